"""What a shock does to the tables behind the provisions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlcalc.analysis.sensitivities.shocks import Shock, Unsupported
from xlcalc.case import Case, Rows, filled
from xlcalc.exercises import Exercise
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.term_structures import with_basic_curves, with_stated_ufr
from xlcalc.lines_of_business import SCENARIOS
from xlcalc.valuation import pricing
from xlcalc.valuation.basis import Basis
from xlcalc.valuation.flows import ObligationFlows
from xlcalc.valuation.market import Market, parallel
from xlcalc.valuation.obligations import unshocked_pensions
from xlcalc.valuation.positions import Positions

Tables = dict[str, Rows]
_CURVE = ("rate", "rate_with_va", "alternative_rate")
# The ultimate forward rate moves too, or a curve that is extrapolated again would return to it.
_RATES = {
    "curve": _CURVE,
    "foreign_curves": _CURVE,
    "extrapolation": ("ufr", "last_liquid_forward"),
    "market_rates": ("rate",),
}


def shifted_curves(case: Case, shift: float, exercise: Exercise) -> Tables:
    case = with_stated_ufr(with_basic_curves(case, exercise), exercise) if shift else case
    return {
        name: {column: x + shift if column in rates else x for column, x in case.tables[name].items()}
        for name, rates in _RATES.items()
    }


def _mortality(case: Case, change: float) -> Tables:
    return {"mortality": case.tables["mortality"] | {"q": np.minimum(case.tables["mortality"]["q"] * (1 + change), 1)}}


def longer_pensions(case: Case, change: float, exercise: Exercise) -> Tables:
    """Members are projected again. Cash flows move their share of the way to their shocked amounts."""
    flows = case.tables["cash_flows"]
    if unshocked_pensions(flows).any() or case["reported_provisions"] is not None:
        raise Unsupported("Some pensions are given as fixed amounts, with no lives behind them to project again.")
    if not (usual := exercise["longevity.shock"].value):
        raise Unsupported("The exercise has no longevity shock.")
    if not case.size("members") and np.isnan(flows["shocked_amount"]).all():
        raise Unsupported("The case has no members.")
    tables = _mortality(case, change)
    for name in ("cash_flows", "recoverables"):
        rows = case.tables[name]
        rise = -change / usual * filled(rows["shocked_amount"] - rows["amount"], 0)
        tables[name] = rows | {column: rows[column] + rise for column in ("amount", "shocked_amount")}
    return tables


def longer_policies(case: Case, change: float) -> Tables:
    scenarios = [SCENARIOS.index(name) for name in ("longevity", "mortality")]
    if any(
        np.isin(case.tables[x]["scenario"], scenarios).any() for x in ("shocked_obligations", "life_simplifications")
    ):
        raise Unsupported("Some life business is given as cash flows, with no lives behind them to project again.")
    if not case.size("policies"):
        raise Unsupported("The case has no policies on lives.")
    return _mortality(case, change)


def unit_linked(run: Solvency, shock: Shock, growth: float) -> Iterator[tuple[str, Rows]]:
    """The part of these obligations that follows its assets gains `growth` in value, whatever the curve does."""
    case = run.ledger.case
    today = Market(case["currency"], run.undertaking.obligations.discounting.curve)
    shocked = replace(today, rate_shift=parallel(shock.rate))
    for name in ("obligations", "shocked_obligations", "revised_obligations"):
        rows = case.tables[name]
        following = run.market.exposure.link.flows_following(rows["line"], rows["part"])
        factor, own = np.ones(len(rows["line"])), np.flatnonzero(following)
        flows = ObligationFlows(rows["year"][own].astype(np.intp), rows["amount"][own], currency=rows["currency"][own])
        before, after = (pricing.discount_factors(flows, Basis(), market) for market in (today, shocked))
        factor[own] = 1 + following[own] * ((1 + growth) * before / after - 1)
        yield name, rows | {column: rows[column] * factor for column in ("amount", "ceded")}


def matching_portfolios(case: Case, before: Positions, after: Positions, shock: Shock) -> Rows:
    """A portfolio's assets move as the holdings that name it do."""
    table = case.tables["matching_portfolios"]
    assets = table["assets"].copy()
    for place, name in enumerate(table["portfolio"]):
        own = np.char.lower(before.matching_portfolio.astype(str)) == name.lower()
        if before.value[own].any():
            assets[place] *= after.value[own].sum() / before.value[own].sum()
        elif shock.rate or shock.spread:
            raise Unsupported(f"No holding names {name} as its matching_portfolio, so its assets cannot be repriced.")
    return table | {"assets": assets}
