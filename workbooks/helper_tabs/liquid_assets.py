"""The Regulation's liquidity buffer in native formulas, for its helper tab and for the input spreadsheet."""

from collections.abc import Callable

import numpy as np

import udfs
from udfs.arguments import Argument
from udfs.shorthand import optional
from workbooks.helper_tabs.tab import Inputs, arguments_of
from workbooks.layout import Block, Entry, Form, Heading, Listing, Note, Step
from xlcalc import units
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.scr.market.liquidity import OWN_HAIRCUTS
from xlcalc.scr.market.long_term import CLASSES, haircut_key, liquid_assets

LABELS = {
    "cash": "Level 1: cash",
    "level_1": "Level 1: exempt government bonds",
    "level_2a": "Level 2A: covered and non-financial bonds, steps 0 and 1",
    "securitisation": "Level 2B: STS securitisations",
    "level_2b": "Level 2B: non-financial equities, and bonds of steps 2 and 3",
}
_SHORT = {
    "cash": "Cash",
    "level_1": "Other level 1 assets",
    "level_2a": "Level 2A assets",
    "securitisation": "Securitisations",
    "level_2b": "Other level 2B assets",
}
HEADINGS = {False: "Liquid assets held directly", True: "Liquid assets held through funds"}
_HELD = {f"{'funds_' * x}{name}": (name, x) for name in CLASSES for x in (False, True)}
# The review's inputs that have a class here.
_SAME = {"covered": "level_2a", "rmbs": "securitisation"}
ARGUMENTS: dict[str, Argument] = {
    "best_estimate": arguments_of(udfs.EIOPA_LIQUIDITY_BUFFER)["best_estimate"],
    **{key: optional(key, LABELS[name] + ", in funds" * x, units.AMOUNT) for key, (name, x) in _HELD.items()},
    "one_euro": arguments_of(udfs.EIOPA_LIQUID_ASSETS)["one_euro"],
}


def _by_class(inputs: Inputs, exercise: Exercise) -> Inputs:
    for name in (f"{level}_haircut" for level in OWN_HAIRCUTS if f"{level}_haircut" in inputs):
        raise InputError(name, f"is not used: {exercise.name} has its own haircuts. Leave it out.")
    return inputs | {own: inputs.get(own, 0.0) + inputs[other] for other, own in _SAME.items() if other in inputs}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    inputs = _by_class(inputs, exercise)
    if "best_estimate" not in inputs or not inputs.keys() & _HELD.keys():
        return {}
    if not inputs["best_estimate"]:
        raise InputError("best_estimate", "is zero. Give the non-life best estimate, net of reinsurance.")
    values, in_fund = np.array([inputs.get(key, 0.0) for key in _HELD]), np.array([x for _, x in _HELD.values()])
    levels = np.array([CLASSES.index(name) for name, _ in _HELD.values()])
    liquid = liquid_assets(values, levels, in_fund, inputs.get("one_euro"), exercise).value
    return {"buffer": liquid / inputs["best_estimate"], "liquid_assets": liquid}


def within_limits(held: Callable[[str, bool], str], one_euro: str, prefix: str) -> tuple[list[Step], str]:
    """The steps to what counts of each class, and the formula of their sum after haircuts."""
    steps: list[Step] = []

    def step(name: str, label: str, formula: str) -> str:
        steps.append(Step(prefix + name, label, formula))
        return prefix + name

    def fitting(amount: str, room: str, taken: list[str]) -> str:
        return f"MAX(MIN({amount},{'-'.join([room, *taken])}),0)"

    def beside(limit: str, others: list[str]) -> str:
        return f"IF({limit}<1,({'+'.join(others)})*{limit}/(1-{limit}),{'+'.join(held(*x) for x in _HELD.values())})"

    most, funds = (
        step("most_in_funds", "Most that counts through funds", f"liquidity.fund_limit*{one_euro}"),
        dict[str, str](),
    )
    for name in CLASSES:
        label = f"{_SHORT[name]} in funds, within that"
        funds[name] = step(f"funds.{name}", label, fitting(held(name, True), most, list(funds.values())))
    counted = {(name, x): funds[name] if x else held(name, x) for name in CLASSES[:2] for x in (False, True)}
    room = step("level_2", "Most level 2 assets", beside("liquidity.level_2_limit", list(counted.values())))
    for names in (CLASSES[2:3], CLASSES[3:]):
        taken: list[str] = []
        for name in names:
            for x in (False, True):
                label = f"{_SHORT[name]} {'in funds' if x else 'held directly'} that count"
                amount = fitting(funds[name] if x else held(name, x), room, taken)
                counted[name, x] = step(f"counted.{'funds.' * x}{name}", label, amount)
                taken.append(counted[name, x])
        if names[-1] != CLASSES[-1]:
            own = beside("liquidity.level_2b_limit", list(counted.values()))
            room = step("level_2b", "Most level 2B assets", f"MIN({'-'.join([room, *taken])},{own})")
    return steps, "+".join(f"{amount}*(1-{haircut_key(*kind)})" for kind, amount in counted.items())


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    paragraph, inputs = exercise.cite("liquidity_buffer"), _by_class(inputs, exercise)

    def entry(name: str, label: str, default: str = "") -> Entry:
        return Entry(name, label, ARGUMENTS[name], inputs.get(name), default, paragraph)

    steps, whole = within_limits(lambda name, in_fund: f"{'funds_' * in_fund}{name}", "one_euro", "limits.")
    verdict = 'IF(buffer>liquidity.least_buffer,"yes","no")'
    blocks: list[Block] = [
        Note("Give the assets that back the non-life obligations, without the equities that are to be long-term."),
        Heading("Result"),
        Step("buffer", "Liquidity buffer", "liquid_assets/best_estimate", "ratio", paragraph, True),
        Step("is_sufficient", "Is it enough for long-term equity?", verdict, "text", paragraph),
        Step("liquid_assets", "Liquid assets, within the limits and after haircuts", whole, paragraph=paragraph),
        Heading("Inputs"),
        entry("best_estimate", "Non-life best estimate, less reinsurance after its haircuts"),
        entry("one_euro", "A euro in these amounts", "1"),
    ]
    for in_fund, heading in HEADINGS.items():
        blocks += [Heading(heading), *(entry(f"{'funds_' * in_fund}{x}", LABELS[x], "0") for x in CLASSES)]
    blocks += [Heading("Within the limits, before haircuts"), *steps]
    return [Form("Liquidity buffer", "The liquidity buffer for long-term equity", blocks)]
