"""The scenarios on the largest risks. Rows of one kind with the same name are one risk."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows, where
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.insurer.catastrophe.charges import Charges, key
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Ledger
from xlcalc.scr.catastrophe.largest_risks import (
    FIRE_SUMS,
    KINDS,
    SCENARIOS,
    VESSELS,
    Risks,
    kinds_read,
    residential_fire,
    struck,
)

TABLE = "catastrophe_risks"
_COVERS = ("sum_insured", "liability", "pollution")
_LOWEST_VALUE = "catastrophe.vessel.lowest_value"
_AVERAGE, _SHARE, _RESIDENTIAL = "residential_sum_insured", "residential_market_share", "fire.residential"
_FIRE_OPTION_2 = ("fire_single", *FIRE_SUMS)


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    table = case.tables[TABLE]
    first, risk = _risk_numbers(table)
    group = by_name(table["group"])[1]
    unscheduled = _of(table, "aircraft") & (table["schedule"] < 0) & exercise["catastrophe.aviation.by_schedule"].value
    for column, wrong, problem in (
        ("ceded", table["ceded"] > sum(table[x] for x in _COVERS) * (1 + 1e-12), "exceeds what is insured. Check it."),
        ("schedule", unscheduled, f"is blank. Give A, B or C ({exercise.cite('catastrophe_aviation')})."),
        ("schedule", table["schedule"] != table["schedule"][first[risk]], "differs for one name. Give one."),
        ("group", group != group[first[risk]], "differs for one name. Give the same group in each of its rows."),
    ):
        yield from each(f"{TABLE}.{column}", wrong, problem)
    unread = _of(table, *_FIRE_OPTION_2) & ~_of(table, *kinds_read(exercise))
    if unread.any() and not _of(table, "fire_concentration").any():
        problem = f"is not read by {exercise.name}, and there is no fire_concentration. Give the largest."
        yield InputError(f"{TABLE}.kind", problem, int(unread.argmax()) + 1)
    if exercise.applies("catastrophe_fire_simplified") and (case[_AVERAGE] is None) != (case[_SHARE] is None):
        lacking, other = (_AVERAGE, _SHARE) if case[_AVERAGE] is None else (_SHARE, _AVERAGE)
        paragraph = exercise.cite("catastrophe_fire_simplified")
        yield InputError(f"settings.{lacking}", f"is needed beside {other} ({paragraph}). Give both, or neither.")


def counted(ledger: Ledger) -> tuple[Risks, list[Figure]]:
    """The risks without the vessels that are too small, and the figures that say which those are."""
    exercise, table = ledger.exercise, ledger.case.tables[TABLE]
    small, thresholds = np.zeros(len(table["kind"]), dtype=bool), list[Figure]()
    if _LOWEST_VALUE in exercise:
        thresholds = [exercise[_LOWEST_VALUE], ledger.figures[f"{PREFIX}.{key('one_euro')}"]]
        first, risk = _risk_numbers(table)
        value = np.full(len(first), np.nan)
        np.fmax.at(value, risk, table["vessel_value"])
        small = _of(table, *VESSELS) & (value[risk] < thresholds[0].value * thresholds[1].value)
    return _risks(where(table, ~small)), thresholds


def put_largest_risks(charges: Charges) -> None:
    ledger, exercise = charges.ledger, charges.exercise
    table = ledger.case.tables[TABLE]
    risks, thresholds = counted(ledger)
    if charges.has("fire_simplified"):
        charges.put(_RESIDENTIAL, lambda: _residential(ledger))
    for scenario in filter(charges.has, SCENARIOS):
        with charges.at.figure(key(scenario, "gross")) as figure:
            # Read even if it is zero, so that a sheet can tell when the charge is out of date.
            floor = charges[_RESIDENTIAL] if scenario == "fire" and charges.has("fire_simplified") else 0.0
            gross, events = struck(scenario, risks, exercise)
            ledger.table(TABLE)
            figure.result = gross.using(*thresholds) if scenario == "vessel" else gross
            if floor:
                figure.result = _at_least_residential(charges, gross)
        with charges.at.figure(key(scenario)) as figure:
            ledger.table(TABLE)
            scale = charges.scale(scenario)
            if scale is None or (scale != 1 and floor > gross.value):  # an entered loss that is no risk's
                net = charges.net_of_one_event(scenario)
            else:
                kept = Figure("loss after each risk's own reinsurance", scale * events, gross.paragraph)
                net = charges.net(scenario, kept.value).using(kept)
            is_own = (cover := charges.covers.get((scenario, ""))) and cover.net is not None
            figure.result = _at_least_residential(charges, net) if floor and not is_own else net

    read = _of(table, *kinds_read(exercise))
    charges.note_rows(TABLE, ~read, f"are of a kind that no scenario of {exercise.name} strikes")
    for better, simpler in (("fire_concentration", _FIRE_OPTION_2), ("terrorism_concentration", ("capital_city",))):
        if _of(table, better).any():
            charges.note_rows(TABLE, read & _of(table, *simpler), f"are not used, as a {better} is given")


def _residential(ledger: Ledger) -> Figure:
    """It is zero for an insurer that does not use the simplification."""
    average, share = (ledger.setting(name) or 0.0 for name in (_AVERAGE, _SHARE))
    return residential_fire(average, np.array([share]), ledger.exercise)


def _at_least_residential(charges: Charges, loss: Figure) -> Figure:
    paragraph = charges.exercise.cite("catastrophe_fire_simplified")
    return Figure("fire risk", max(loss.value, charges[_RESIDENTIAL]), paragraph, (loss,))


def _of(table: Rows, *kinds: str) -> np.ndarray:
    return np.isin(table["kind"], [KINDS.index(kind) for kind in kinds])


def _numbered(names: np.ndarray) -> Ints:
    """Each blank stands alone."""
    return np.where(names == "", -1 - np.arange(len(names)), by_name(names)[1])


def _risk_numbers(table: Rows) -> tuple[Ints, Ints]:
    return groups([table["kind"], _numbered(table["name"])])


def _risks(table: Rows) -> Risks:
    first, risk = _risk_numbers(table)
    covers = np.column_stack([totals(risk, table[x]) for x in _COVERS])
    insured = covers.sum(axis=1)
    ceded = np.divide(totals(risk, table["ceded"]), insured, out=np.zeros(len(first)), where=insured > 0)
    # A parent that is insured itself need not name its own group.
    group = groups([_numbered(np.where(table["group"] == "", table["name"], table["group"])[first])])[1]
    return Risks(table["kind"][first], covers, np.maximum(1 - ceded, 0), table["schedule"][first], group)
