"""The exposures to equity and property, and what derivatives and obligations do when those fall."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlcalc.figure import Figure, Floats, Ints
from xlcalc.insurer.market import forced_sales, long_term, programmes
from xlcalc.insurer.market.assets import is_participation
from xlcalc.insurer.market.columns import EQUITY_TREATMENTS, NEGATIVE_VALUES
from xlcalc.insurer.market.equity_shocks import shock_of, standard_shock
from xlcalc.insurer.market.exposure import Exposure, Hedges
from xlcalc.ledger import Section, Traced
from xlcalc.scr.market import equity
from xlcalc.scr.market.equity import TREATMENTS, TYPES
from xlcalc.valuation import hedging
from xlcalc.valuation.derivatives import ON_EQUITIES
from xlcalc.valuation.market import Quotes
from xlcalc.valuation.positions import Positions

Categories = dict[tuple[str, str], np.ndarray]  # for each type and treatment, which equities have it


@dataclass(frozen=True)
class EquityAndPropertyRisk:
    """The exposures are results that the insurer may enter, so `charges` applies the falls to them."""

    exposure: Exposure
    equities: Positions
    categories: Categories
    relief: dict[str, Floats]  # under legislative programmes: for each type, what each position adds at the margin
    unhedged: list[Figure]
    loss_by_contract: Traced[Floats]

    @classmethod
    def of(cls, exposure: Exposure) -> "EquityAndPropertyRisk":
        own, is_property = exposure.own, exposure.own.bears("property")
        at_risk = exposure.ledger.traced(lambda: _equities_at_risk(exposure.at, own))
        equities = at_risk.value
        categories = exposure.ledger.traced(lambda: _categories(exposure.at, at_risk.read()))
        relief = _put_programmes(exposure, equities, categories)

        def equities_held(name: str, treatment: str) -> dict[str, float]:
            exposure.cite(equities, categories.value[name, treatment])
            return {f"market.equity.{name}.{treatment}": equities.value.sum(where=categories.read()[name, treatment])}

        def property_held() -> dict[str, float]:
            exposure.cite(own, is_property)
            return {"market.property.exposure": own.value.sum(where=is_property)}

        unhedged = [
            *(x for category in categories.value for x in exposure.losses("equity", partial(equities_held, *category))),
            *exposure.losses("equity", lambda: _provisions_after_equity_fall(exposure, "equity_1", TYPES[:1])),
            *exposure.losses("equity", lambda: _provisions_after_equity_fall(exposure, "equity_2", TYPES[1:])),
            *exposure.losses("property", property_held),
            *exposure.losses("property", lambda: _provisions_after_property_fall(exposure)),
        ]
        contracts = exposure.ledger.traced(lambda: _loss_by_contract(exposure))
        return cls(exposure, equities, categories.value, relief, unhedged, contracts)

    def losses(self, hedges: Hedges = True) -> list[Figure]:
        return self.unhedged + self.exposure.losses(
            "financial_mitigation",
            lambda: {"market.equity_1.derivatives": (self.loss_by_contract.read() * hedges).sum()},
        )


def _equities_at_risk(at: Section, held: Positions) -> Positions:
    """An investment that is worth less than nothing is no short position, so it never gains by a fall."""
    equities = held.where(held.bears("equity_1", "equity_2"))
    if not (negative := (equities.value < 0) & (equities.negative_value > 0)).any():
        return equities
    in_full = at.exercise.applies("market_rules_in_force") and at.parameter("equity.negative_in_full")
    unlimited = (equities.negative_value == NEGATIVE_VALUES.index("unlimited")) & in_full
    return replace(equities, value=np.where(negative, np.abs(equities.value) * unlimited, equities.value))


def _put_programmes(exposure: Exposure, equities: Positions, categories: Traced[Categories]) -> dict[str, Floats]:
    at, relief = exposure.at, dict[str, Floats]()
    if not at.exercise.applies("legislative_programmes"):
        return relief
    paragraph, chosen = at.cite("legislative_programmes"), programmes.is_under_a_programme(equities)
    at.put(programmes.KEY, lambda: equities.cited_value(at.ledger, chosen), paragraph)
    for name in equity.types_of(at.exercise):
        with at.figure(f"market.equity.{name}.relief", paragraph) as figure:
            relief[name] = np.zeros(len(equities))
            equities.cite_rows(at.ledger, chosen)
            freed = equities.value * programmes.reductions(at, equities)
            for treatment in equity.treatments_of(at.exercise):
                if (own := freed * categories.value[name, treatment]).any():
                    categories.read()
                    relief[name] += own * at.ledger.read(shock_of(at, name, treatment))
            figure.result = relief[name].sum()
        if figure.result and programmes.is_over_the_limit(at):  # a position then takes relief from the others
            relief[name] -= figure.result * equities.value * chosen / equities.value.sum(where=chosen)
    return relief


def unit_linked_equities(exposure: Exposure) -> tuple[Positions, Categories]:
    units = _equities_at_risk(exposure.at, exposure.units)
    return units, _categories(exposure.at, units)


def _provisions_after_equity_fall(exposure: Exposure, scenario: str, types: tuple[str, ...]) -> dict[str, float]:
    rise = exposure.provision_rise(scenario)
    if not rise.share_of_units:
        return rise.totals(scenario)
    units, categories = unit_linked_equities(exposure)
    fall = np.zeros(len(units))
    exposure.cite(units)
    for (name, treatment), chosen in categories.items():
        if name in types and units.value.sum(where=chosen):
            fall[chosen] = exposure.cite_parameters(shock_of(exposure.at, name, treatment))
    return rise.totals(scenario, exposure.loss_on_fall(units, fall).sum())


def _provisions_after_property_fall(exposure: Exposure) -> dict[str, float]:
    rise = exposure.provision_rise("property")
    if not rise.share_of_units:
        return rise.totals("property")
    exposure.cite(units := exposure.units.where(exposure.units.bears("property")))
    return rise.totals("property", exposure.loss_on_fall(units, exposure.at.parameter("property.shock")).sum())


def _loss_by_contract(exposure: Exposure) -> Floats:
    """Futures and options are on type 1 equities."""
    contracts, on_equities = exposure.derivatives, exposure.derivatives.among(*ON_EQUITIES)
    hedging.cite_contracts(exposure.ledger, contracts, on_equities)
    if not contracts.notional[on_equities].any():
        return np.zeros(len(contracts))
    market = replace(exposure.today, derivatives=Quotes(price=-standard_shock(exposure.at, TYPES[0]) * on_equities))
    return hedging.counted_loss(contracts, market, exposure.exercise)


def _categories(at: Section, equities: Positions) -> Categories:
    types, kind = equity.types_of(at.exercise), equities.bears("equity_2").astype(np.intp)
    if len(types) == len(TYPES):
        kind = np.where(equities.infrastructure > 0, equities.infrastructure + 1, kind)
    treatment = _treatments(at, equities)
    return {
        (name, how): (kind == number) & (treatment == TREATMENTS.index(how))
        for number, name in enumerate(types)
        for how in equity.treatments_of(at.exercise)
    }


def _treatments(at: Section, equities: Positions) -> Ints:
    """A treatment that the exercise does not have is the standard one."""
    known = equity.treatments_of(at.exercise)
    treatment = np.array([TREATMENTS.index(x) * (x in known) for x in EQUITY_TREATMENTS])[equities.equity_treatment]
    may_change = treatment != TREATMENTS.index("duration_based")
    if "long_term" in known and (criteria := at.parameter("equity.long_term_criteria")) != "original":
        tests = long_term if criteria == "amended" else forced_sales
        treatment[treatment == TREATMENTS.index("long_term")] = TREATMENTS.index("standard")
        treatment[tests.qualifying(at, equities) & may_change] = TREATMENTS.index("long_term")
    treatment[is_participation(equities, "strategic") & may_change] = TREATMENTS.index("strategic")
    return treatment
