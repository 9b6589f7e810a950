"""The transitional deduction from technical provisions, and the insurer's position without either measure."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from xlcalc.case import Case, where
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.grouping import repeats
from xlcalc.insurer.undertaking import PREFIX, Undertaking, is_entered
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import MATERIAL, caution
from xlcalc.lines_of_business import LIKE_LIFE, LINES
from xlcalc.own_funds.eligibility import Tiers
from xlcalc.provisions import transitional

METHOD = "transitional_measures"
PROVISIONS, RATES = "transitional_provisions", "transitional_rates"
WITHOUT = ("technical_provisions", "own_funds", "scr", "solvency_ratio", "own_funds.mcr", "mcr", "mcr_ratio")
# What the position without the measures is calculated from.
_BEHIND = (
    *("technical_provisions", "deferred_tax_liabilities", "scr.basic", "scr.operational", "scr.adjustment.tax_limit"),
    *("scr", "mcr.linear", "mcr.absolute_floor", *(f"available.{tier}" for tier in Tiers._fields)),
)


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    if not exercise.applies(METHOD):
        return
    if case.size(PROVISIONS) and case.size(RATES):
        cause = f"cannot be used together with {RATES} ({exercise.cite('without_transitionals')})."
        yield InputError(PROVISIONS, f"{cause} Keep the measure that is approved.")
    for table, column in ((PROVISIONS, "line"), (RATES, "currency")):
        yield from each(f"{table}.{column}", repeats(case.tables[table][column]), "comes twice. Keep one row.")
    rows = case.tables[PROVISIONS]
    if rows["solvency_2"].sum() < rows["solvency_1"].sum():
        problem = "adds up to less than solvency_1, so there is nothing to deduct. Check that they are not swapped."
        yield InputError(f"{PROVISIONS}.solvency_2", problem)
    most = transitional.portion(case["valuation_date"], exercise.unwatched)
    if (case["transitional_portion"] or 0.0) > most.value + 1e-9:
        cause = f"is above {most.value:.2%}, the most at {case['valuation_date']} ({most.paragraph})."
        yield InputError("settings.transitional_portion", f"{cause} Leave it blank for that.")
    if case["transitional_portion"] is not None and case.size(RATES):
        yield InputError("settings.transitional_portion", f"is only for {PROVISIONS}. Leave it blank.")
    rows = case.tables["discounting"]
    marked, column = rows["transitional"], "discounting.transitional"
    if marked.any() and not case.size(RATES):
        yield InputError(column, f"needs the table {RATES}. Give the rate of Solvency I there.")
    if case.size(RATES) and not marked.any():
        yield InputError(RATES, "has no obligations to apply to. Mark them in the column transitional of discounting.")
    paragraph = exercise.cite("transitional_rates")
    problem = f"is not possible in a matching portfolio ({paragraph}). Keep one of the two."
    yield from each(column, marked & (rows["portfolio"] != ""), problem)
    is_life = np.isin(rows["line"], [LINES.index(line) for line in LIKE_LIFE])
    yield from each(column, marked & ~is_life, f"is only for life obligations ({paragraph}). Leave it blank.")


def put_portion(at: Section) -> None:
    with at.figure("transitional.portion", at.cite("transitional_portion")) as figure:
        own = at.setting("transitional_portion")
        figure.result = transitional.portion(at.setting("valuation_date"), at.exercise) if own is None else own


def put_deduction(at: Section) -> None:
    """It comes off the risk margin first. Only the rest lowers the volumes of operational risk and the MCR."""
    if not at.exercise.applies(METHOD):
        return
    paragraph, lines = at.cite("transitional_provisions"), at.ledger.case.tables[PROVISIONS]["line"]
    for number, line in enumerate(LINES):
        with at.figure(f"transitional.day_one.{line}", paragraph) as figure:
            rows = at.ledger.table(PROVISIONS, lines == number)
            figure.result = (rows["solvency_2"] - rows["solvency_1"]).sum(where=lines == number)
    at.put("transitional.day_one", lambda: at.total(*(f"transitional.day_one.{x}" for x in LINES)), paragraph)
    with at.figure("transitional.provisions") as figure:
        terms = at["transitional.day_one"], at["transitional.portion"], at.setting("transitional_limit")
        figure.result = transitional.deduction(*terms, at.exercise)
    with at.figure("transitional.beyond_margin", at.cite("transitional_volumes")) as figure:
        figure.result = max(at["transitional.provisions"] - at["risk_margin"], 0.0)
    for key, calculation in (("provisions", "transitional_provisions"), ("beyond_margin", "transitional_volumes")):
        for line in LINES:
            with at.figure(f"transitional.{key}.{line}", at.cite(calculation)) as figure:
                whole, own = at["transitional.day_one"], at[f"transitional.day_one.{line}"]
                figure.result = at[f"transitional.{key}"] * own / whole if whole else 0.0


def off_best_estimate(at: Section, *lines: str) -> float:
    return at.total(*(f"transitional.beyond_margin.{x}" for x in lines)) if at.exercise.applies(METHOD) else 0.0


def is_used(at: Section) -> bool:
    return at.exercise.applies(METHOD) and bool(at.peek("transitional.provisions") or at.peek("transitional.rates"))


def put_without(undertaking: Undertaking, rerun: Callable[[Case], Section]) -> None:
    at, ledger = undertaking.at, undertaking.ledger
    if not at.exercise.applies(METHOD):
        if ledger.case.tables["discounting"]["transitional"].any():
            ledger.note(f"{at.exercise.name} does not use the column transitional of discounting.")
        return
    other = rerun(_without_measures(at)) if is_used(at) else None
    for key in WITHOUT:
        with at.figure(f"without_transitionals.{key}", at.cite("without_transitionals")) as figure:
            at.total("transitional.provisions", "transitional.rates")
            if other:
                at.total(*_BEHIND), at.setting("tax_rate"), at.setting("deferred_tax")
                figure.result = other.peek(key)
    if other:
        _tell(undertaking)


def _without_measures(at: Section) -> Case:
    """The deferred tax liabilities that the measures gave rise to go with them. No new tax asset is recognised."""
    case, none = at.ledger.case, np.zeros(0, np.intp)
    entered = {key: x for key, x in case.entered.items() if not key.startswith(f"{PREFIX}.transitional.")}
    relief, owed = (
        at.peek("transitional.provisions") + at.peek("transitional.rates"),
        at.peek("deferred_tax_liabilities"),
    )
    fall = min(case["tax_rate"] * relief, owed)
    if case["tax_base"] is None or is_entered(case, "deferred_tax_liabilities"):
        entered[f"{PREFIX}.deferred_tax_liabilities"] = owed - fall
    shown = case.settings["deferred_tax"]._replace(value=max(case["deferred_tax"] - max(fall, 0.0), 0.0))
    tables = {name: where(case.tables[name], none) for name in (PROVISIONS, RATES)}
    return replace(case, settings=case.settings | {"deferred_tax": shown}, tables=case.tables | tables, entered=entered)


def _tell(undertaking: Undertaking) -> None:
    at, ledger, case = undertaking.at, undertaking.ledger, undertaking.ledger.case
    table = RATES if case.size(RATES) else PROVISIONS
    share, relief = at.peek("transitional.portion"), at.peek("transitional.provisions") + at.peek("transitional.rates")
    if (ratio := at.peek("without_transitionals.solvency_ratio")) is not None:
        text = (
            f"The transitional measure lowers net provisions by {relief:,.0f}, at a portion of {share:.2%} that falls "
            f"on each 1 January. Without it, the solvency ratio is {ratio:.1%}."
        )
        ledger.note(caution(ratio < 1, table, text))
    if relief < 0:
        ledger.warn(RATES, "The transitional rate RAISES the provisions. Check solvency_1_rate.")
    if case.settings["valuation_date"].origin == "default":
        ledger.warn(
            "valuation_date", f"It is not set, so the transitional portion is that of {case['valuation_date']}."
        )
    if (beyond := at.peek("transitional.beyond_margin")) and not at.peek("transitional.day_one"):
        text = (
            f"The deduction belongs to no line, so it lowers neither the MCR nor operational risk. Give {PROVISIONS}."
        )
        undertaking.doubt(PROVISIONS, text, at.parameter("mcr.life.other") * beyond, "mcr")
    for line in LINES:
        held = at.total(f"best_estimate.{line}", f"risk_margin.{line}") + at["as_a_whole"] * (line == "unit_linked")
        if (own := at.peek(f"transitional.provisions.{line}")) > max(held, 0.0):
            text = f"The deduction on {line}, {own:,.0f}, is MORE than its provisions. Check the line and the amounts."
            undertaking.doubt(PROVISIONS, text, own, "own_funds")
    stay = ["technical_provisions", "total_liabilities", "excess_of_assets", "available.unrestricted", "own_funds"]
    stay += ("best_estimate", *(f"best_estimate.{line}" for line in LIKE_LIFE)) * (table == RATES)
    if abs(relief) > MATERIAL * abs(at.peek("own_funds")) and (keys := [x for x in stay if is_entered(case, x)]):
        text = (
            f"The figures without the measure keep your entry for {', '.join(keys)}, and so may still have it in them."
        )
        ledger.warn(table, text)
