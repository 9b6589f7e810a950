"""What reinsurers owe, by line and part, less the losses expected from their default."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlcalc.case import Case, Rows, filled
from xlcalc.errors import InputError, nearest, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats, Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.insurer.reinsurers import TABLE, is_weak, place_in, recognised_share, standing, usual_terms
from xlcalc.insurer.undertaking import PREFIX, Undertaking
from xlcalc.lines_of_business import LIKE_NON_LIFE, LINES
from xlcalc.ratings import UNRATED
from xlcalc.valuation.table import Table

_CEDING = {
    **dict.fromkeys(("obligations", "shocked_obligations", "revised_obligations"), "ceded"),
    "policies": "ceded_share",
}


@dataclass(frozen=True, eq=False)
class Recoverables(Table):
    """A row for each line, reinsurer and part. `value` is after the `adjustment` for the reinsurer's default."""

    line: Ints
    reinsurer: Ints
    claims: np.ndarray
    before_default: Floats
    adjustment: Floats
    value: Floats
    recognised: Floats


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    rows = case.tables[TABLE]
    index = by_name(rows["reinsurer"])[1]
    weak = (
        f"is blank, and the reinsurer shows neither the rating nor the solvency that "
        f"{exercise.cite('reinsurance_recognised')} asks for. Give its solvency_ratio or issuer_type, or the share of "
        "its cover that counts: 0, or EIOPA_REINSURANCE_RECOGNISED."
    )
    for column, wrong, problem in (
        ("reinsurer", index <= np.maximum.accumulate(np.append(-1, index))[:-1], "comes twice. Give each one row."),
        (
            "guarantor",
            (rows["guarantor"] == "") & ((rows["guarantor_rating"] != UNRATED) | (rows["guarantor_type"] > 0)),
            "is blank. Name who is rated.",
        ),
        ("recognised", is_weak(rows, exercise) & np.isnan(rows["recognised"]), weak),
    ):
        yield from (InputError(f"{TABLE}.{column}", problem, int(row) + 1) for row in np.flatnonzero(wrong))
    if exercise.applies("reinsurers_in_breach"):
        yield from _beyond_the_breach(rows, exercise)
    for table, column in _CEDING.items():
        yield from unknown_reinsurers(case, table, "reinsurer", case.tables[table][column] != 0)


def _beyond_the_breach(rows: Rows, exercise: Exercise) -> Iterator[InputError]:
    """Without collateral, a cover counts at most as far as the SCR is met, and not at all below the MCR."""
    payer = standing(rows)
    most = np.where(payer.below_mcr, 0.0, filled(payer.solvency_ratio, 1.0))
    for row in np.flatnonzero(is_weak(rows, exercise) & (rows["collateral"] == 0) & (rows["recognised"] > most)):
        cause = f"is more than {exercise.cite('reinsurers_in_breach')} allows for this reinsurer without collateral."
        yield InputError(f"{TABLE}.recognised", f"{cause} Give at most {most[row]:.4g}.", int(row) + 1)


def unknown_reinsurers(case: Case, table: str, column: str, needed: np.ndarray) -> Iterator[InputError]:
    """One fault for each name, at its first row."""
    reinsurers, rows = case.tables[TABLE], np.flatnonzero(needed)
    names = case.tables[table][column]
    rows = rows[place_in(reinsurers, names[rows]) < 0]
    for row in rows[np.unique(by_name(names[rows])[1], return_index=True)[1]]:
        name, known = str(names[row]), [x for x in reinsurers["reinsurer"].tolist() if x]
        cure = nearest(name, known) if name and known else "Name the reinsurer, and give it a row with its rating."
        cause = f"{shown(name)} is not in the table reinsurers." if name else "is blank, so it is not in reinsurers."
        yield InputError(f"{table}.{column}", f"{cause} {cure}", int(row) + 1)


def reinsurance_recoverables(undertaking: Undertaking) -> Recoverables:
    at, obligations, owed = undertaking.at, undertaking.obligations, _owed(undertaking)
    paragraph = at.cite("recoverables_by_line")

    def add_up(key: str, amounts: Floats, lines: Iterable[int], paragraph: str = paragraph) -> None:
        with at.figure(f"recoverables.{key}", paragraph) as figure:
            rows, name = obligations.rows, "value of each ceded payment, after expected default"
            ceded = rows.where((rows.ceded != 0) & np.isin(rows.line, list(lines)) & (len(amounts) > 0))
            if len(ceded.line):
                at.ledger.read(at.ledger.working(name, lambda: obligations.values(ceded)[1]))
            else:
                obligations.cite(ceded)
            figure.result = amounts.sum()

    for number, line in enumerate(LINES):
        own = owed.where(owed.line == number)
        if line not in LIKE_NON_LIFE:
            add_up(line, own.value, [number])
            continue
        add_up(f"{line}.claims", own.value[own.claims], [number])
        add_up(f"{line}.premium", own.value[~own.claims], [number])
        key = f"recoverables.{line}"
        at.put(key, partial(at.total, f"{key}.claims", f"{key}.premium"), paragraph)
        unrecognised = own.value * own.claims * (1 - own.recognised)
        add_up(f"{line}.unrecognised", unrecognised, [number], at.cite("reinsurance_recognised"))
    at.put("recoverables", lambda: at.total(*(f"recoverables.{line}" for line in LINES)), paragraph)
    add_up("default_adjustment", owed.adjustment, range(len(LINES)), at.cite("recoverables"))
    at.put("recoverables.before_default", lambda: at["recoverables"] - at["recoverables.default_adjustment"], paragraph)
    _doubts(undertaking, owed)
    return owed


def _doubts(undertaking: Undertaking, owed: Recoverables) -> None:
    ledger = undertaking.ledger
    for name in ("default_adjustment", "before_default"):
        if (key := f"{PREFIX}.recoverables.{name}") in ledger.case.entered:
            gap = abs(ledger.case.entered[key] - ledger.calculated[key])
            undertaking.doubt(f"settings.{key}", "this entry moves NO recoverable. Enter the lines.", gap)
    for name, figure in usual_terms(ledger.case.tables[TABLE], ledger.exercise).items():
        if (blank := np.isnan(ledger.case.tables[TABLE][name])[owed.reinsurer]).any():
            text = f"the default adjustment takes a blank {name} from {figure.paragraph}."
            undertaking.doubt(TABLE, text, -owed.adjustment[blank].sum())


def _owed(undertaking: Undertaking) -> Recoverables:
    """A reinsurer's default never gains the insurer anything."""
    ledger, obligations = undertaking.ledger, undertaking.obligations
    rows = obligations.rows.where(obligations.rows.ceded != 0)
    reinsurer = place_in(ledger.table(TABLE), rows.reinsurer)
    claims = (rows.line < len(LIKE_NON_LIFE)) & rows.is_part("claims")
    first, group = groups([rows.line, reinsurer, ~claims])
    before = totals(group, rows.ceded * obligations.discounting.factors(rows))
    adjustment = np.minimum(totals(group, obligations.values(rows)[1]) - before, 0)
    recognised = recognised_share(ledger, rows)[first]
    return Recoverables(
        rows.line[first], reinsurer[first], claims[first], before, adjustment, before + adjustment, recognised
    )
