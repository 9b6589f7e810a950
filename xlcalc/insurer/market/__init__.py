"""An insurer's market risk.

Each sub-module values the `Exposure` on the markets of its scenarios, and gives the losses as figures. The module
`charges` then turns those into the capital charges.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlcalc.figure import Figure
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.market import forced_sales, long_term, side_results, special_bonds
from xlcalc.insurer.market.assets import with_risk_class
from xlcalc.insurer.market.charges import put_by_currency, put_charges
from xlcalc.insurer.market.checks import faults, note_unused_columns
from xlcalc.insurer.market.concentration import ConcentrationRisk
from xlcalc.insurer.market.currencies import CurrencyRisk
from xlcalc.insurer.market.equities import EquityAndPropertyRisk
from xlcalc.insurer.market.equity_shocks import put_equity_shocks
from xlcalc.insurer.market.exposure import Exposure, Hedges
from xlcalc.insurer.market.interest import InterestRateRisk
from xlcalc.insurer.market.rate_shocks import RateShocks
from xlcalc.insurer.market.spread import SpreadRisk
from xlcalc.insurer.provisions.volatility import VolatilityAdjustments
from xlcalc.insurer.undertaking import LARGE_FALL, Undertaking
from xlcalc.ledger import Ledger, Section
from xlcalc.ratings import UNRATED
from xlcalc.valuation.hedging import has_weak_counterparty

__all__ = ["MarketRisk", "faults", "market_risk"]


@dataclass(frozen=True)
class MarketRisk:
    exposure: Exposure
    interest: InterestRateRisk
    equity_and_property: EquityAndPropertyRisk
    spread: SpreadRisk
    concentration: ConcentrationRisk
    currency: CurrencyRisk

    def put_losses_and_charges(self, at: Section, hedges: Hedges = True) -> None:
        for risk in (self.interest, self.equity_and_property, self.spread, self.concentration, self.currency):
            for loss in risk.losses(hedges):
                with at.figure(loss.name) as figure:
                    figure.result = loss
        put_by_currency(at)
        put_charges(at)

    def hedging(self) -> Hedging:
        return Hedging(self._charge_without_entries)

    def _charge_without_entries(self, hedges: Hedges) -> Figure:
        ledger, prefix = self.exposure.ledger, self.exposure.at.prefix
        trial = Ledger(replace(ledger.case, entered={}), ledger.exercise)
        trial.figures = dict(ledger.figures)
        self.put_losses_and_charges(trial.section(prefix), hedges)
        return trial.figures[f"{prefix}.scr.market"]


def market_risk(undertaking: Undertaking, volatility: VolatilityAdjustments) -> MarketRisk:
    at, exercise = undertaking.at, undertaking.ledger.exercise
    note_unused_columns(at.ledger)
    put_equity_shocks(undertaking)
    if exercise.applies("liquidity_own_haircuts"):
        long_term.put_tests(undertaking)
    if exercise.applies("forced_sales"):
        forced_sales.put_tests(undertaking)
    if exercise.applies("unrated_simplified"):
        special_bonds.put_simplification(undertaking, with_risk_class(at.ledger, undertaking.positions))
    if exercise.applies("illiquidity_risk"):
        _put_illiquidity(undertaking)
    exposure = Exposure(undertaking)
    risk = MarketRisk(
        exposure,
        InterestRateRisk.of(exposure, RateShocks(exposure)),
        EquityAndPropertyRisk.of(exposure),
        SpreadRisk.of(exposure),
        ConcentrationRisk.of(exposure),
        CurrencyRisk.of(exposure),
    )
    risk.put_losses_and_charges(at)
    _doubt_weak_counterparties(exposure)
    for name, calculation in side_results.OTHER_SHOCKS.items():
        if exercise.applies(calculation):
            side_results.put_other_shocks(exposure, name)
    if exercise.applies("dynamic_va"):
        side_results.put_dynamic_va(risk.spread, volatility)
    return risk


def _put_illiquidity(undertaking: Undertaking) -> None:
    at, obligations, paragraph = undertaking.at, undertaking.obligations, undertaking.at.cite("illiquidity_risk")
    premium_left = at.ledger.traced(lambda: 1 - at.parameter("market.illiquidity_fall"))
    rise = at.ledger.traced(lambda: obligations.change("illiquidity", premium=premium_left.read()))
    at.put("market.illiquidity.obligations", lambda: rise.read().gross.sum(), paragraph)
    at.put("market.illiquidity.discretionary", lambda: (rise.read().net - rise.read().gross).sum(), paragraph)


def _doubt_weak_counterparties(exposure: Exposure) -> None:
    contracts, exercise = exposure.derivatives, exposure.exercise
    if count := np.count_nonzero(weak := has_weak_counterparty(contracts, exercise)):
        text = (
            f"{count:,} derivative(s) are with a weak or unrated counterparty, and their gains count only up to its "
            f"collateral ({exercise['mitigation.worst_step'].paragraph})."
        )
        unrated = np.abs(contracts.notional).sum(where=weak & (contracts.rating == UNRATED))
        exposure.undertaking.doubt("derivatives", text, LARGE_FALL * unrated)
