"""Currency risk: the worse direction of each foreign currency, chosen by the net loss. Arrays are by currency."""

from dataclasses import dataclass, replace

import numpy as np

from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.figure import Figure, Floats
from xlcalc.insurer.market.exposure import Exposure, Hedges, ProvisionRise
from xlcalc.ledger import Traced
from xlcalc.lines_of_business import PARTS
from xlcalc.scr.market.currency import currency_shocks
from xlcalc.valuation import hedging, pricing
from xlcalc.valuation.market import Market
from xlcalc.valuation.positions import Positions


@dataclass(frozen=True)
class CurrencyScenario:
    """What it costs when every foreign currency moves in one direction."""

    assets: Floats
    by_contract: Floats
    provisions: ProvisionRise


@dataclass(frozen=True)
class CurrencyRisk:
    exposure: Exposure
    shocks: Floats
    open_assets: Floats
    provisions: Floats  # less recoverables
    scenarios: Traced[list[CurrencyScenario]]  # in the order of DIRECTIONS

    @classmethod
    def of(cls, exposure: Exposure) -> "CurrencyRisk":
        flows, local, contracts = exposure.obligations.rows, exposure.today.currency, exposure.derivatives
        shocks = exposure.ledger.traced(
            lambda: exposure.cite_parameters(currency_shocks(exposure.currencies, local, exposure.exercise))
        )
        foreign, values = flows.currency != local, np.zeros(len(flows.line))
        # These bear no currency risk, so they are valued outside the scope.
        values[~foreign] = np.subtract(*exposure.obligations.values(flows.where(~foreign)))

        def both_directions() -> list[CurrencyScenario]:
            size = shocks.read()
            values[foreign] = np.subtract(*exposure.obligations.values(flows.where(foreign)))
            scenarios = [_scenario(exposure, x, size if x == "up" else -size, values) for x in DIRECTIONS]
            hedging.cite_contracts(exposure.ledger, contracts, contracts.currency_numbers(exposure.currencies) > 0)
            exposure.at.setting("currency")
            return scenarios

        scenarios, own = exposure.ledger.traced(both_directions), exposure.own
        open_assets = exposure.by_currency(own, own.value * (1 - own.hedged_share))
        provisions = exposure.owed_by_currency(
            flows.currency, values * (1 - exposure.link.flows_following(flows.line, flows.part))
        )
        return cls(exposure, shocks.value, open_assets, provisions, scenarios)

    def by_direction(self, hedges: Hedges = True) -> Floats:
        """By direction; then the loss on assets, and the gross and the net rise in provisions; then by currency."""
        exposure, foreign = self.exposure, np.arange(len(self.shocks)) > 0
        moves = [
            [
                x.assets + exposure.by_currency(exposure.derivatives, x.by_contract * hedges),
                x.provisions.gross,
                x.provisions.net,
            ]
            for x in self.scenarios.value
        ]
        return foreign * np.array(moves)

    def worse(self, hedges: Hedges) -> tuple[Floats, np.ndarray]:
        """Each currency's three amounts in its worse direction, and whether that is its rise."""
        moves = self.by_direction(hedges)
        (gross_up, net_up), (gross_down, net_down) = np.maximum(moves[:, :1] + moves[:, 1:], 0)
        is_up = np.where(net_up == net_down, gross_up > gross_down, net_up > net_down)
        return np.where(is_up, moves[0], moves[1]), is_up

    def charges(self, hedges: Hedges = True) -> tuple[Floats, Floats]:
        """Gross and net."""
        assets, gross, net = self.worse(hedges)[0]
        return np.maximum(assets + gross, 0), np.maximum(assets + net, 0)

    def slopes(self, hedges: Hedges) -> Floats:
        """Of the gross charge, in the open assets."""
        return np.where(self.worse(hedges)[1], -self.shocks, self.shocks) * (self.charges(hedges)[0] > 0)

    def losses(self, hedges: Hedges = True) -> list[Figure]:
        def totals_over_currencies() -> dict[str, float]:
            (assets, gross_rise, net_rise), (gross, net) = self.worse(hedges)[0], self.charges(hedges)
            held = {"open assets": self.open_assets, "provisions less recoverables": self.provisions}
            charged = {"shock": self.shocks, "gross charge after hedges": gross, "net charge": net}
            self.exposure.show_by_currency(held | charged)
            self.scenarios.read()
            return ProvisionRise(gross_rise, net_rise).totals_with_assets("currency", assets, currencies_offset=False)

        return self.exposure.losses("currency", totals_over_currencies)


def _scenario(exposure: Exposure, direction: str, change: Floats, values: Floats) -> CurrencyScenario:
    """`change` is each currency's relative one, and `values` are the obligations' less their recoverables."""
    market = replace(exposure.today, exchange_rates=dict(zip(exposure.currencies, change.tolist(), strict=True)))
    flows = exposure.obligations.rows
    following, assets = exposure.link.flows_following(flows.line, flows.part), _loss_on(exposure, exposure.own, market)
    modelled = exposure.provision_rise(f"currency_{direction}")
    if modelled.share_of_units:
        assets += modelled.share_of_units * _loss_on(exposure, exposure.units, market)
    if not (modelled.are_modelled and modelled.share_of_units):
        values = values * (1 - following)
    # Discretionary benefits keep their value in the gross charge, in whichever currency they are paid.
    guaranteed = exposure.owed_by_currency(flows.currency, values * (flows.part != PARTS.index("discretionary")))
    provisions = exposure.owed_by_currency(flows.currency, values)
    # The scenario moves all currencies at once, so they share what it does to obligations in the local one.
    size = np.abs(assets + change * provisions)
    weight = size / (size.sum() or 1)
    gross, net = (
        rise * (1 + change) + rise[0] * weight + change * before
        for rise, before in ((modelled.gross, guaranteed), (modelled.net, provisions))
    )
    by_contract = hedging.counted_loss(exposure.derivatives, market, exposure.exercise)
    return CurrencyScenario(assets, by_contract, ProvisionRise(gross, net))


def _loss_on(exposure: Exposure, positions: Positions, market: Market) -> Floats:
    exposure.cite(positions, positions.currency_numbers(exposure.currencies) > 0)
    return -exposure.by_currency(positions, pricing.gain(positions, market))
