"""Spread risk on bonds, structured products and credit derivatives, less the rise in the matching adjustment."""

from dataclasses import dataclass, replace

import numpy as np

from xlcalc.curves.adjustments import matching_adjustment
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.errors import InputError
from xlcalc.figure import Figure, Floats
from xlcalc.grouping import by_name, totals
from xlcalc.insurer.market.exposure import Exposure, Hedges
from xlcalc.insurer.market.spread_stress import StressedBonds, loss_by_pool, stressed_bonds
from xlcalc.insurer.undertaking import SMALL_FALL
from xlcalc.ledger import Traced
from xlcalc.ratings import UNRATED
from xlcalc.scr.market.spread import ALL_KINDS
from xlcalc.valuation import hedging
from xlcalc.valuation.basis import Basis
from xlcalc.valuation.derivatives import Derivatives
from xlcalc.valuation.pricing import discount_factors

_CALCULATIONS = {"standard": "spread_bonds", "simplified": "spread_simple", "captive": "spread_captive"}
_INFRASTRUCTURE = [number for number, kind in enumerate(ALL_KINDS) if kind.startswith("infrastructure")]


@dataclass(frozen=True)
class CreditDerivatives:
    """A contract either protects a holding, or bears the shock to its underlying's spread. Losses are by contract."""

    loss_on_protection: Floats
    not_protecting: Derivatives  # each with the part of its notional that protects no holding
    loss_by_direction: list[Floats]


@dataclass(frozen=True)
class SpreadRisk:
    exposure: Exposure
    bonds: Traced[StressedBonds]
    unhedged: list[Figure]
    derivatives: Traced[CreditDerivatives]

    @classmethod
    def of(cls, exposure: Exposure) -> "SpreadRisk":
        ledger, exercise = exposure.ledger, exposure.exercise
        stressed = ledger.traced(lambda: stressed_bonds(exposure, exposure.own))
        bonds, held = stressed.value, stressed.value.positions

        def cite(chosen: np.ndarray) -> None:
            exposure.cite(held, chosen)
            if chosen.any():
                stressed.read()

        def loss_on(chosen: np.ndarray) -> float:
            for name, column in (("id", held.id), ("value", held.value), ("stress", bonds.stress)):
                ledger.read(Figure(f"{name} by position", column[chosen]))
            cite(chosen)
            return max(float(bonds.loss[chosen].sum()), 0.0)

        def by_underlying() -> dict[str, float]:
            exposure.cite(held, bonds.is_securitisation)
            return {"market.spread.underlying": max(loss_by_pool(exposure, bonds).sum(), 0.0)}

        def of_matching_portfolios() -> dict[str, float]:
            cite(bonds.is_matched)
            return {"market.spread.matching": -_fall_in_matched_provisions(exposure, bonds)}

        tranches, method = bonds.is_securitisation, _CALCULATIONS[ledger.case["spread_method"]]
        unhedged = exposure.losses(method, lambda: {"scr.spread.bonds": loss_on(~tranches)})
        unhedged += exposure.losses("spread_securitisations", lambda: {"market.spread.direct": loss_on(tranches)})
        for calculation, loss in (("spread_underlying", by_underlying), ("spread_matching", of_matching_portfolios)):
            if exercise.applies(calculation):
                unhedged += exposure.losses(calculation, loss)
        unhedged += exposure.losses("spread_bonds", lambda: _provisions(exposure))
        return cls(exposure, stressed, unhedged, ledger.traced(lambda: _credit_derivatives(exposure, bonds)))

    def losses(self, hedges: Hedges = True) -> list[Figure]:
        def in_worse_direction() -> dict[str, float]:
            losses = [(loss * hedges).sum() for loss in self.derivatives.read().loss_by_direction]
            return {"scr.spread.credit_derivatives": max(0.0, *losses)}

        def on_protection() -> dict[str, float]:
            contracts, _ = self.derivatives.read(), self.bonds.read()
            return {"market.spread.protection": (contracts.loss_on_protection * hedges).sum()}

        return [
            *self.unhedged,
            *self.exposure.losses("spread_derivatives", in_worse_direction),
            *self.exposure.losses("financial_mitigation", on_protection),
        ]


def _provisions(exposure: Exposure) -> dict[str, float]:
    rise = exposure.provision_rise("spread")
    if not rise.share_of_units:
        return rise.totals("spread")
    units = stressed_bonds(exposure, exposure.units)
    exposure.cite(units.positions)
    return rise.totals("spread", units.loss.sum())


def _credit_derivatives(exposure: Exposure, bonds: StressedBonds) -> CreditDerivatives:
    contracts, exercise = exposure.derivatives, exposure.exercise
    loss, protecting = _protection(exposure, bonds)
    rest = replace(contracts, notional=contracts.notional * (1 - protecting))
    markets = (hedging.credit_shock(exposure.today, rest, direction, exercise) for direction in DIRECTIONS)
    losses = [hedging.counted_loss(rest, market, exercise) for market in markets]
    hedging.cite_contracts(exposure.ledger, contracts, contracts.among("credit"))
    return CreditDerivatives(loss, rest, losses)


def _protection(exposure: Exposure, bonds: StressedBonds) -> tuple[Floats, Floats]:
    """Each contract's loss, which is minus that on what it protects, and the share of it that protects a holding."""
    contracts, held = exposure.derivatives, bonds.positions
    bought = np.maximum(-contracts.notional_of("credit"), 0) * (contracts.protects != "")
    if not bought.any():
        return bought, bought
    ids, number = by_name(np.concatenate([contracts.protects, held.id]))
    protected, of_position = np.split(number, [len(bought)])
    exposure.cite(held, np.isin(of_position, protected[bought > 0]))
    value, loss = (totals(of_position, amounts, len(ids))[protected] for amounts in (held.value, bonds.loss))
    value = np.maximum(value, 0)  # a short position leaves nothing to protect
    used = np.divide(value, np.maximum(totals(protected, bought)[protected], value), out=0 * bought, where=bought > 0)
    gain = np.divide(bought * used * loss, value, out=0 * bought, where=value > 0)
    if "mitigation.without_restructuring" in exposure.exercise:
        gain *= np.where(contracts.no_restructuring, exposure.at.parameter("mitigation.without_restructuring"), 1)
    elif (contracts.no_restructuring & (gain > 0)).any():
        text = "Credit protection without cover for restructuring counts in full in this exercise."
        exposure.undertaking.doubt("derivatives", text, gain.sum(where=contracts.no_restructuring))
    return hedging.counted(contracts, -gain, exposure.exercise), used


def _fall_in_matched_provisions(exposure: Exposure, bonds: StressedBonds) -> float:
    """Net of reinsurance."""
    at, obligations, discounting = exposure.at, exposure.obligations, exposure.obligations.discounting
    table, held, matched = at.ledger.table("matching_portfolios"), bonds.positions, np.flatnonzero(bonds.is_matched)
    count, fall = len(table["portfolio"]), 0.0
    portfolio = by_name(np.concatenate([table["portfolio"], held.matching_portfolio[matched]]))[1][count:]
    for place, adjustment in discounting.matching.items():
        assigned = matched[portfolio == place]
        value, loss = held.value[assigned], bonds.loss[assigned]
        if not value.any():
            text = (
                f"No bond names {table['portfolio'][place]} as its matching_portfolio, so its matching adjustment "
                f"does not rise with spreads ({at.cite('spread_matching')})."
            )
            exposure.undertaking.doubt("holdings", text, SMALL_FALL * table["assets"][place])
            continue
        step = np.where(np.isin(bonds.kind[assigned], _INFRASTRUCTURE), UNRATED, held.rating[assigned])
        years = np.maximum(held.duration[assigned], at.parameter("spread.least_duration"))
        # Each asset's rise in spread is its stress over its duration, and counts by its value times that duration.
        rise = loss @ at.parameter("spread.matching_reduction")[step] / (value @ years)
        assets, spread = table["assets"][place] * (1 - loss.sum() / value.sum()), table["fundamental_spread"][place]

        rows = obligations.rows.where(discounting.portfolio(obligations.rows) == place)
        flows = rows.payments
        by_year, curve = totals(flows.year - 1, flows.fixed), discounting.curve(rows.currency[0])
        try:
            shocked = matching_adjustment(by_year, assets, curve, spread + rise, at.exercise)
        except InputError as error:
            raise InputError(
                "matching_portfolios.assets", f"after the spread shock {error.problem}", place + 1
            ) from None
        before, after = (discount_factors(flows, Basis(x.value), exposure.today) for x in (adjustment, shocked))
        fall += float(np.subtract(*obligations.values(rows)) @ (1 - after / before))
    return fall
