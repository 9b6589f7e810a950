"""What counterparty default risk needs of a case, beyond the limits of single values."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.figure import Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.insurer.default.financing import REPOS
from xlcalc.insurer.default.financing import TABLE as FINANCING
from xlcalc.insurer.default.holdings import DEBTORS, are_impaired_loans
from xlcalc.insurer.default.owners import COVERS
from xlcalc.insurer.non_life.development import TABLE as DEVELOPMENT
from xlcalc.insurer.recoverables import unknown_reinsurers
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE
from xlcalc.valuation.asset_classes import is_class
from xlcalc.valuation.checks import SHARES_TOLERANCE


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    yield from _covers(case)
    for table in ("holdings", "look_through"):
        yield from _positions(case, table, exercise)
    rows = case.tables["derivatives"]
    index, blank = by_name(rows["counterparty"])[1], np.isnan(rows["own_lgd"])
    problem = "is blank, though another contract of this counterparty has one. Give it for all of them, or for none."
    yield from each("derivatives.own_lgd", blank & np.isin(index, index[~blank]), problem)
    problem = "is below collateral, which is its risk-adjusted value. Give the market value, or leave it blank."
    yield from each("derivatives.collateral_value", rows["collateral_value"] < rows["collateral"], problem)
    yield from _financing(case.tables[FINANCING])


def _financing(rows: Rows) -> Iterator[InputError]:
    problem = "does not count against a contribution to a default fund. Leave it blank."
    yield from each(f"{FINANCING}.collateral", (rows["kind"] >= len(REPOS)) & (rows["collateral"] > 0), problem)
    first, index = groups([by_name(rows["counterparty"])[1]])
    for column in ("rating", "issuer_type", "solvency_ratio"):
        values = np.nan_to_num(rows[column].astype(float), nan=-1)
        problem = "differs from the counterparty's first row. Give the same in all of its rows."
        yield from each(f"{FINANCING}.{column}", values != values[first][index], problem)


def _listed_in_financing(holdings: Rows, claims: Ints, listed: Rows) -> Iterator[InputError]:
    """A claim is charged only through that table, so the table must hold at least as much of it."""
    index = by_name(np.concatenate([holdings["issuer"][claims], listed["counterparty"]]))[1]
    missing = totals(index, np.concatenate([holdings["value"][claims], -listed["value"] * (1 + SHARES_TOLERANCE)]))
    problem = f"is financing, but the table {FINANCING} lists less for this issuer. Give the transaction a row there."
    yield from (
        InputError("holdings.debtor", problem, int(row) + 1) for row in claims[missing[index[: len(claims)]] > 0]
    )


def _covers(case: Case) -> Iterator[InputError]:
    rows = case.tables[COVERS]
    yield from unknown_reinsurers(case, COVERS, "reinsurer", rows["line"] >= 0)
    yield from unknown_reinsurers(case, DEVELOPMENT, "reinsurer", case.tables[DEVELOPMENT]["line"] >= 0)
    problem = "is a life line, whose reinsurance follows from the ceded cash flows. Take the row out."
    yield from each(f"{COVERS}.line", rows["line"] >= len(LIKE_NON_LIFE), problem)
    health = rows["line"] >= len(NON_LIFE)
    for name, own in (("non-life", ~health), ("health", health)):
        if (total := rows["catastrophe_share"][own].sum()) > 1 + SHARES_TOLERANCE:
            problem = f"adds up to {total:.4g} in the {name} lines. Give 1 in all."
            yield InputError(f"{COVERS}.catastrophe_share", problem)


def _positions(case: Case, table: str, exercise: Exercise) -> Iterator[InputError]:
    rows = case.tables[table]
    owed_by = {debtor: rows["debtor"] == number for number, debtor in enumerate(DEBTORS)}
    for column, classes in (("guarantee_share", ["mortgage_loan"]), ("loan_status", ["loan", "mortgage_loan"])):
        problem = f"is only for the class {' or '.join(classes)}. Leave it blank, or change the class."
        yield from each(f"{table}.{column}", (rows[column] > 0) & ~is_class(rows, *classes), problem)
    owed = is_class(rows, "receivable") | (is_class(rows, "overdue_receivable") & owed_by["intermediary"])
    problem = "is only for the class receivable. Leave it blank, or change the class."
    yield from each(f"{table}.debtor", (rows["debtor"] > 0) & ~owed, problem)
    named = owed_by["cedant"] | owed_by["commitment"]
    yield from each(f"{table}.issuer", named & (rows["issuer"] == ""), "is blank. Name the debtor's group.")
    yield from unknown_reinsurers(case, table, "issuer", owed_by["reinsurer"])
    if table == "look_through":
        for debtor in ("reinsurer", "financing"):
            problem = f"is {debtor}, but a fund's receivables are not the insurer's. Leave it blank."
            yield from each(f"{table}.debtor", owed_by[debtor], problem)
    elif exercise.applies("financing_exposures"):
        yield from _listed_in_financing(rows, np.flatnonzero(owed_by["financing"]), case.tables[FINANCING])
    problem = "is blank. Give the present value of the debt recoveries, divided by the value of the loan."
    impaired = are_impaired_loans(rows["asset_class"], rows["loan_status"], rows["rating"], exercise)
    yield from each(f"{table}.recovery_share", impaired & np.isnan(rows["recovery_share"]), problem)
