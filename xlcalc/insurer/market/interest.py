"""Interest rate risk, currency by currency."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlcalc.curves.shocks import DIRECTIONS, are_extrapolated
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import groups, totals
from xlcalc.instruments.bonds import rate_at
from xlcalc.insurer.market.exposure import Exposure, Hedges, ProvisionRise
from xlcalc.insurer.market.rate_shocks import RateShocks
from xlcalc.insurer.market_rates import follows_the_euro
from xlcalc.ledger import Traced
from xlcalc.scr.market.interest import captive_loss
from xlcalc.valuation import hedging, pricing


@dataclass(frozen=True)
class RateScenario:
    """What one direction costs."""

    by_position: Floats  # on the insurer's own
    by_contract: Floats
    assets: Floats  # by currency, with its share of the unit-linked ones
    provisions: ProvisionRise
    currencies_offset: bool
    on_local_legs: Floats  # the part of a forward's loss that belongs to the local currency
    charged_as: Ints  # by currency: the one in whose charge it counts


@dataclass(frozen=True)
class InterestRateRisk:
    exposure: Exposure
    shocks: RateShocks
    scenarios: dict[str, Traced[RateScenario]]

    @classmethod
    def of(cls, exposure: Exposure, shocks: RateShocks) -> "InterestRateRisk":
        if exposure.at.setting("captive_interest") and shocks.are_shifts:
            exposure.ledger.note("captive_interest keeps the relative shocks of Art. 103, and ignores the new ones.")
        return cls(exposure, shocks, {x: exposure.ledger.traced(partial(_scenario, shocks, x)) for x in DIRECTIONS})

    def loss_on_swaps(self, direction: str, hedges: Hedges = True) -> Floats:
        """By currency."""
        scenario = self.scenarios[direction].value
        local = scenario.on_local_legs * hedges
        losses = self.exposure.by_currency(self.exposure.derivatives, scenario.by_contract * hedges - local)
        losses[0] += local.sum()
        return losses

    def is_charged(self, direction: str, hedges: Hedges) -> np.ndarray:
        """By currency: whether its loss counts in the gross charge."""
        scenario = self.scenarios[direction].value
        loss = scenario.assets + self.loss_on_swaps(direction, hedges) + scenario.provisions.gross
        joint = totals(scenario.charged_as, loss, len(loss))[scenario.charged_as]
        return np.broadcast_to((loss.sum() if scenario.currencies_offset else joint) > 0, len(loss))

    def losses(self, hedges: Hedges = True) -> list[Figure]:
        return [loss for direction in DIRECTIONS for loss in self.losses_in(direction, hedges)]

    def losses_in(self, direction: str, hedges: Hedges = True) -> list[Figure]:
        def totals_over_currencies() -> dict[str, float]:
            scenario, swaps = self.scenarios[direction].value, self.loss_on_swaps(direction, hedges)
            self.exposure.show_by_currency(
                {
                    "loss on assets": scenario.assets,
                    "loss on swaps": swaps,
                    "rise in provisions less recoverables": scenario.provisions.gross,
                    "the same with discretionary benefits": scenario.provisions.net,
                }
            )
            rise = self.scenarios[direction].read().provisions
            assets, gross, net = (
                totals(scenario.charged_as, x, len(swaps)) for x in (scenario.assets + swaps, rise.gross, rise.net)
            )
            return replace(rise, gross=gross, net=net).totals_with_assets(
                f"interest_{direction}", assets, scenario.currencies_offset
            )

        calculation = "interest_captive" if self.exposure.ledger.case["captive_interest"] else "interest"
        return self.exposure.losses(calculation, totals_over_currencies)


def _scenario(shocks: RateShocks, direction: str) -> RateScenario:
    exposure, market = shocks.exposure, shocks.market(direction)
    at, own, units, contracts = exposure.at, exposure.own, exposure.units, exposure.derivatives
    offset, is_captive = at.parameter("interest.currencies_offset"), at.setting("captive_interest")
    at.parameter("interest.method")
    charged_as = _charged_as(exposure)
    hedging.cite_contracts(at.ledger, contracts, contracts.rate_years != 0)
    # Both legs of an inflation swap take the shock to nominal rates.
    swaps = hedging.counted_loss(contracts, replace(market, real_rate_shift=None), at.exercise)
    local_legs = -pricing.local_leg_gain(contracts, market)
    if is_captive:
        bonds, provisions = _captive_bonds(shocks, direction), _captive_provisions(shocks, direction)
        return RateScenario(bonds, swaps, exposure.by_currency(own, bonds), provisions, offset, local_legs, charged_as)

    provisions = exposure.provision_rise(f"interest_{direction}", market)
    exposure.cite(own, own.rate_years > 0)
    bonds = -pricing.gain(own, market)
    assets = exposure.by_currency(own, bonds)
    if provisions.share_of_units:
        exposure.cite(units, units.rate_years > 0)
        assets -= provisions.share_of_units * exposure.by_currency(units, pricing.gain(units, market))
    return RateScenario(bonds, swaps, assets, provisions, offset, local_legs, charged_as)


def _charged_as(exposure: Exposure) -> Ints:
    """The euro and a Member State's currency that is pegged to it may have one charge (Art. 165(1))."""
    place = np.arange(len(exposure.currencies))
    if are_extrapolated(exposure.exercise) and exposure.at.setting("joint_interest_risk"):
        joint = np.array([follows_the_euro(code, exposure.exercise) for code in exposure.currencies])
        place[joint] = joint.argmax()
    return place


def _captive_bonds(shocks: RateShocks, direction: str) -> Floats:
    """The simplification gives each bond the duration of its band of maturities (Art. 103)."""
    exposure = shocks.exposure
    own, losses = exposure.own, np.zeros(len(exposure.own))
    exposure.cite(own, own.has_duration)
    for currency, rows in own.rows_by_currency(exposure.today.currency).items():
        if len(bonds := rows[own.has_duration[rows]]):
            terms = own.value[bonds], own.years_to_maturity[bonds], exposure.today.risk_free(currency)
            shift = shocks.shift_in(currency, direction)
            loss = captive_loss(*terms, direction, np.zeros(len(bonds), bool), exposure.exercise, shift)
            losses[bonds] = exposure.cite_parameters(loss.step("loss by item"))
    return losses


def _captive_provisions(shocks: RateShocks, direction: str) -> ProvisionRise:
    """The simplification moves each line's best estimate by its modified duration."""
    exposure = shocks.exposure
    flows, rise = exposure.obligations.rows, np.zeros(len(exposure.currencies))
    owed, ceded = exposure.obligations.values(flows)
    value = (owed - ceded) * (1 - exposure.link.lines_following(flows.line))
    for currency in sorted(set(flows.currency.tolist())):
        paid, curve = flows.currency == currency, exposure.today.risk_free(currency)
        year, line = flows.year[paid], groups([flows.line[paid]])[1]
        estimate, weighted = totals(line, value[paid]), totals(line, value[paid] * year / (1 + rate_at(year, curve)))
        duration = np.divide(weighted, estimate, out=np.zeros(len(estimate)), where=estimate != 0)
        is_provision, shift = np.ones(len(estimate), bool), shocks.shift_in(currency, direction)
        loss = captive_loss(-estimate, duration, curve, direction, is_provision, exposure.exercise, shift)
        rise[exposure.currencies.index(currency)] = exposure.cite_parameters(loss)
    return ProvisionRise(rise, rise)
