"""Replaces units of funds by what the funds hold (SCR.5.8-13)."""

from collections.abc import Sequence

import numpy as np

from xlcalc.case import Rows, where
from xlcalc.errors import InputError
from xlcalc.grouping import by_name, is_constant, taken, totals
from xlcalc.ledger import Ledger
from xlcalc.valuation.asset_classes import CLASSES

DEEPEST = 20
MOST_POSITIONS = 5_000_000
UNIDENTIFIED = "(issuers not identified)"  # one single name between them (SCR.5.127)
_FUND = CLASSES.index("fund")


def looked_through(holdings: Rows, contents: Rows, inherited: Sequence[str] = ()) -> Rows:
    """A fund is known by its id. Its currency hedge covers whatever the underlying holdings leave unhedged.

    In the `inherited` columns, the fund's entry stands for a blank one. The column `holding` is the row of `holdings`
    that a position comes from, `content` its row of `contents` or -1, and `position` its own row.
    """
    own = np.arange(len(holdings["value"]))
    positions = holdings | {"target": np.zeros(len(own), bool), "holding": own, "content": np.full(len(own), -1)}
    funds, fund_of = by_name(contents["fund"])
    if not funds:
        return positions | {"position": own}
    number = {name.lower(): index for index, name in enumerate(funds)}
    share = contents["share"] / totals(fund_of, contents["share"])[fund_of]
    order = np.argsort(fund_of, kind="stable")
    counts = np.bincount(fund_of)
    starts = np.cumsum(counts) - counts
    for _ in range(DEEPEST):
        units = np.flatnonzero(positions["asset_class"] == _FUND)
        fund = np.array([number.get(name.lower(), -1) for name in positions["id"][units]], dtype=np.intp)
        units, fund = units[fund >= 0], fund[fund >= 0]
        if not len(units):
            return positions | {"position": np.arange(len(positions["value"]))}
        if len(positions["value"]) + counts[fund].sum() > MOST_POSITIONS:
            raise InputError("look_through", f"gives over {MOST_POSITIONS:,} positions. Merge units of the same fund.")
        parent = np.repeat(units, counts[fund])
        rows = np.concatenate([order[starts[one] : starts[one] + counts[one]] for one in fund])
        inner = where(contents, rows)
        inner["value"] = positions["value"][parent] * share[rows]
        inner["pure_dc"], inner["holding"] = positions["pure_dc"][parent], positions["holding"][parent]
        inner["content"] = rows
        if (is_short := positions["value"][parent] < 0).any():
            inner["nominal"] = np.where(is_short, -inner["nominal"], inner["nominal"])
        inner["target"] = inner["target"] | positions["target"][parent]
        inner["hedged_share"] = 1 - (1 - inner["hedged_share"]) * (1 - positions["hedged_share"][parent])
        for name in ("currency", *inherited):
            inner[name] = np.where(inner[name].astype(bool), inner[name], positions[name][parent])
        inner["issuer"] = np.where(inner["issuer"] == "", UNIDENTIFIED, inner["issuer"])
        inner |= {name: positions[name][parent] for name in positions.keys() - inner.keys()}  # said of the units
        positions = {name: _replaced(column, units, inner[name]) for name, column in positions.items()}
    raise InputError("look_through.fund", f"has funds that hold each other, or over {DEEPEST} layers. Break the chain.")


def _replaced(column: np.ndarray, units: np.ndarray, inner: np.ndarray) -> np.ndarray:
    if is_constant(column) and is_constant(inner) and repr(column[0]) == repr(inner[0]):  # also of NaN
        return taken(column, np.zeros(len(column) - len(units) + len(inner), np.intp))
    return np.concatenate([np.delete(column, units), inner])


def cite_positions(ledger: Ledger, positions: Rows, chosen: np.ndarray | slice = slice(None)) -> None:
    """Makes the rows behind the chosen positions steps of the figure in hand, with those of any funds in between."""
    ledger.table("holdings", positions["holding"][chosen])
    contents, rows = ledger.case.tables["look_through"], positions["content"][chosen]
    if not (rows >= 0).any():
        return
    used = np.zeros(len(contents["fund"]), bool)
    used[rows[rows >= 0]] = True
    if len(inner := np.flatnonzero(contents["asset_class"] == _FUND)):
        number = by_name(np.concatenate([contents["fund"], contents["id"][inner]]))[1]
        while (reached := np.isin(number[len(used) :], number[: len(used)][used]) & ~used[inner]).any():
            used[inner[reached]] = True
    ledger.table("look_through", used)
