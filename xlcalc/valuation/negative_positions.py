"""Rows with a negative value: debts, which bear only rate and currency risk, and short positions in securities."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows
from xlcalc.errors import InputError, each
from xlcalc.figure import Floats, Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.scr.market.concentration import EXEMPT, KINDS, POOLS
from xlcalc.valuation.asset_classes import CLASSES, is_class, treated
from xlcalc.valuation.look_through import UNIDENTIFIED

# Nobody can sell these short, so a negative one is money that is owed.
_NO_SECURITIES = (
    *("cash", "deposit", "guaranteed_deposit", "loan", "mortgage_loan"),
    *("receivable", "overdue_receivable", "intangible", "other"),
)
_DEBTS = ("payable", "borrowing")
_APART = [KINDS.index(name) for name in (*POOLS, *EXEMPT, "guaranteed_securitisation") if name in KINDS]
_ONLY_OF_ASSETS = ("participation", "equity_treatment", "matching_portfolio")


def is_debt(rows: Rows, amount: str = "value") -> np.ndarray:
    return is_class(rows, *_DEBTS) | ((rows[amount] < 0) & is_class(rows, *_NO_SECURITIES))


def with_debts(positions: Rows) -> Rows:
    """Each debt gets the class payable, or borrowing if it has a duration, and so offsets no asset's charge."""
    if not (owed := is_debt(positions)).any():
        return positions
    payable, borrowing = map(CLASSES.index, _DEBTS)
    debts = np.where(treated(positions["asset_class"], "has_duration", True), borrowing, payable)
    return positions | {
        "asset_class": np.where(owed, debts, positions["asset_class"]),
        "debtor": np.where(owed, 0, positions["debtor"]),
    }


def netting_sets(issuer: np.ndarray, kind: Ints, value: Floats) -> Ints:
    """For concentration risk: a name's exposures that are pooled. A short position without a name stands apart."""
    is_unnamed = (value < 0) & np.isin(issuer, ["", UNIDENTIFIED])
    return groups([by_name(issuer)[1], np.where(np.isin(kind, _APART), kind, -1), is_unnamed])[1]


def net_of_short_positions(sets: Ints, value: Floats) -> Floats:
    """A set's short positions come off its long ones in proportion, down to nothing, and count as nil themselves."""
    long = np.maximum(value, 0)
    net, gross = np.maximum(totals(sets, value), 0)[sets], totals(sets, long)[sets]
    return long * np.divide(net, gross, out=np.zeros(len(value)), where=gross > 0)


def sign_faults(case: Case) -> Iterator[InputError]:
    yield from _totals(case)
    for table, amount in (("holdings", "value"), ("look_through", "share")):
        rows = case.tables[table]
        problem = "is positive, though the class is one of debts. Give what is owed as a negative number."
        yield from each(f"{table}.{amount}", is_class(rows, *_DEBTS) & (rows[amount] > 0), problem)
        for column in _ONLY_OF_ASSETS:
            problem = f"is only for assets, and the {amount} is negative. Leave it blank, or mend the sign."
            is_owed = (rows[amount] < 0) & (rows["negative_value"] == 0)  # an equity can be worth less than nothing
            yield from each(f"{table}.{column}", is_owed & rows[column].astype(bool), problem)


def _totals(case: Case) -> Iterator[InputError]:
    """Single rows may be owed or sold short. A portfolio that is worth less than nothing is a slip."""
    rows = case.tables["holdings"]
    for chosen, which in ((~rows["pure_dc"], ""), (rows["pure_dc"], " in the rows marked pure_dc or unit_linked")):
        value = rows["value"] * chosen
        # The cash that a fund owes as collateral stands against its derivatives.
        beside = 0.0 if which else max(float(case.tables["derivatives"]["value"].sum()), 0.0)
        if value.sum() + beside < -1e-12 * np.abs(value).sum():
            cure = "Give assets as positive amounts, and only what is owed or sold short as negative ones."
            yield InputError("holdings.value", f"adds up to {value.sum():,.2f}{which}. {cure}", int(value.argmin()) + 1)
