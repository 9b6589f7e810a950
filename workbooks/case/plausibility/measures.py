"""An insurer's figures for its curve and its measures that look as if they were in another unit."""

from collections.abc import Collection, Iterator

import numpy as np

from workbooks.case.plausibility.suspicion import Suspicion, at_cell
from workbooks.case.settings import settings_of
from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.insurer.transitional import PROVISIONS

# These limits are our own judgement, and no regulation's.
_WIDE_SPREAD = 0.02
_SMALL_RATIO = 0.1
_LONG, _STEP = 10, 0.01  # beyond ten years, neighbouring rates lie within a point
_APART = 3


def suspicions(case: Case, exercise: Exercise, tables: Collection[str]) -> Iterator[Suspicion]:
    if "volatility" in tables and exercise.applies("joint_sensitivity_ratio"):
        yield from _spreads(case)
    if "market_rates" in tables:
        yield from _long_rates(case)
    if "transitional_limit" in settings_of(exercise):
        yield from _deduction(case)


def _spreads(case: Case) -> Iterator[Suspicion]:
    rows = case.tables["volatility"]
    for name in ("currency_spread", "country_spread"):
        # A country's spread can be far above its currency's. The check of every rate has the widest ones.
        wide = _WIDE_SPREAD * (1 if name == "currency_spread" else _APART)
        for at in np.flatnonzero((rows[name] > wide) & (rows[name] <= 0.15)):
            cause = f"is {rows[name][at]:g}, which means {rows[name][at] * 1e4:,.0f} basis points."
            yield at_cell(f"volatility.{name}", at, f"{cause} Check its decimal point: 35 basis points are 0.0035.")
    for at in np.flatnonzero(rows["own_portfolio"] < _SMALL_RATIO):
        cause = f"is {rows['own_portfolio'][at]:g}, which leaves almost no adjustment."
        yield at_cell("volatility.own_portfolio", at, f"{cause} Divide your portfolio's spread by the currency's.")


def _long_rates(case: Case) -> Iterator[Suspicion]:
    """The curve has nothing to compare them with, as it is extrapolated there."""
    rows = case.tables["market_rates"]
    codes = np.where(rows["currency"] == "", case["currency"], rows["currency"])
    for code in sorted(set(codes.tolist())):
        own = np.flatnonzero((codes == code) & (rows["maturity"] >= _LONG))
        own = own[np.argsort(rows["maturity"][own])]
        rates, years = rows["rate"][own], rows["maturity"][own]
        for at in np.flatnonzero(np.abs(np.diff(rates)) > _STEP)[:1] + 1:
            cause = f"is {rates[at]:.2%}, after {rates[at - 1]:.2%} at year {years[at - 1]:g}."
            yield at_cell("market_rates.rate", own[at], f"{cause} Check the sign and the decimal point of both.")


def _deduction(case: Case) -> Iterator[Suspicion]:
    rows = case.tables[PROVISIONS]
    new, old = rows["solvency_2"], rows["solvency_1"]
    for at in np.flatnonzero(np.maximum(new, old) > _APART * np.abs(np.minimum(new, old))):
        cause = f"is {old[at]:,.0f}, and solvency_2 is {new[at]:,.0f}."
        cure = "Check that both are the line's whole provisions, in the case's unit."
        yield at_cell(f"{PROVISIONS}.solvency_1", at, f"{cause} {cure}")
    for name in ("transitional_limit", "transitional_portion"):
        if case[name] is not None and not case.size(PROVISIONS) and not case.entered:
            yield Suspicion(name, InputError(f"settings.{name}", f"has NO effect without the table {PROVISIONS}."))
    if (limit := case["transitional_limit"]) and limit <= 1 and (new - old).sum() > 1000:
        problem = f"is {limit:g}, which leaves almost no deduction. Give an amount, or a share as transitional_portion."
        yield Suspicion("transitional_limit", InputError("settings.transitional_limit", problem))
