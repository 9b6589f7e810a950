"""The helper tab for the liquidity buffer of long-term equity."""

from collections.abc import Sequence

import udfs
from workbooks.helper_tabs import liquid_assets
from workbooks.helper_tabs.tab import HelperTab, Inputs, arguments_of, known, result_of
from workbooks.layout import Block, Entry, Form, Heading, Listing, Note, Step
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.scr.market.liquidity import LEVELS, OWN_HAIRCUTS

ARGUMENTS = arguments_of(udfs.EIOPA_LIQUIDITY_BUFFER)
LABELS = {
    "level_1": "Level 1: cash and exempt government bonds",
    "level_2a": "Level 2A: non-financial bonds, steps 0 and 1",
    "covered": "Level 2B: covered bonds, steps 0 and 1",
    "rmbs": "Level 2B: qualifying RMBS",
    "level_2b": "Level 2B: non-financial bonds, steps 2 and 3",
}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if exercise.applies("forced_sales"):
        return liquid_assets.calculate(inputs, exercise)
    for name in sorted(inputs.keys() & (liquid_assets.ARGUMENTS.keys() - ARGUMENTS.keys())):
        raise InputError(name, f"is not an input of {exercise.name}. Leave it out.")
    return known({"buffer": result_of(udfs.EIOPA_LIQUIDITY_BUFFER, inputs, exercise)})


def after_haircut(level: str, value: str, own_haircut: str) -> str:
    haircut = own_haircut if level in OWN_HAIRCUTS else f"liquidity.haircut.{level}"
    return f"IF({value}=0,0,{value}*(1-{haircut}))"


def stock(amounts: Sequence[str]) -> str:
    """From the amounts after their haircuts, in the order of LEVELS."""
    whole = "+".join(amounts)
    limits = {"liquidity.level_2_limit": amounts[0], "liquidity.level_2b_limit": "+".join(amounts[:2])}
    return f"MIN({whole}," + ",".join(f"IF({x}<1,({others})/(1-{x}),{whole})" for x, others in limits.items()) + ")"


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    if exercise.applies("forced_sales"):
        return liquid_assets.sheets(inputs, exercise)
    paragraph = exercise.cite("liquidity_buffer")

    def entry(name: str, label: str, default: str = "") -> Entry:
        return Entry(name, label, ARGUMENTS[name], inputs.get(name), default, paragraph)

    verdict = 'IF(buffer>=liquidity.least_buffer,"yes","no")'
    within_limits = stock([f"{x}.left" for x in LEVELS])
    blocks: list[Block] = [
        Note(
            "Give the assets that back the non-life obligations. A haircut is needed only where there are such assets."
        ),
        Heading("Result"),
        Step("buffer", "Liquidity buffer", "liquid_assets/best_estimate", "ratio", paragraph, True),
        Step("is_sufficient", "Is it enough for long-term equity?", verdict, "text", paragraph),
        Heading("Inputs"),
        entry("best_estimate", "Non-life best estimate, net of reinsurance"),
        *(entry(level, LABELS[level], "0" * (level != LEVELS[0])) for level in LEVELS),
        *(
            entry(f"{x}_haircut", f"Haircut on {LABELS[x].partition(': ')[2]}", f'IF({x}=0,"none",NA())')
            for x in OWN_HAIRCUTS
        ),
        Heading("After haircuts"),
        *(Step(f"{x}.left", LABELS[x], after_haircut(x, x, f"{x}_haircut"), paragraph=paragraph) for x in LEVELS),
        Step("liquid_assets", "High-quality liquid assets, within the limits", within_limits, paragraph=paragraph),
    ]
    return [Form("Liquidity buffer", "The liquidity buffer for long-term equity", blocks)]


_NEEDS = "best_estimate and level_1"
_OF_EITHER = list((liquid_assets.ARGUMENTS | ARGUMENTS).values())
TAB = HelperTab("liquidity_buffer", "Liquidity buffer", _OF_EITHER, calculate, sheets, _NEEDS)
