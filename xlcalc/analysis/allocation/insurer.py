"""An insurer's positions in its gross basic SCR."""

import numpy as np

from xlcalc.analysis.allocation.by_risk import slopes_of
from xlcalc.analysis.allocation.single_names import before_netting, concentration_parts, deviation_slopes
from xlcalc.analysis.allocation.slopes import (
    Parts,
    by_position,
    copied,
    if_a_loss,
    once_a_run,
    through,
    without_entries,
)
from xlcalc.figure import Floats
from xlcalc.insurer import reinsurers
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.capital.tree import totals_of
from xlcalc.insurer.default import by_exposure, put_both_types, type_2
from xlcalc.insurer.default.derivatives import without_set
from xlcalc.insurer.default.holdings import is_owed_by, is_type_1_receivable
from xlcalc.insurer.market.assets import is_participation
from xlcalc.insurer.market.charges import put_charges
from xlcalc.insurer.market.exposure import Hedges
from xlcalc.insurer.market.spread_stress import loss_by_pool
from xlcalc.insurer.provisions.volatility import pvbp_by_position
from xlcalc.insurer.run import solvency
from xlcalc.insurer.solvency import Solvency
from xlcalc.ledger import Section
from xlcalc.scr.aggregation import intangible_scr
from xlcalc.scr.default.loss_given_default import loss_given_default
from xlcalc.valuation.positions import Positions


@once_a_run
def contributions(run: Solvency) -> Floats:
    """By row of the undertaking's positions."""
    at, held, market = copied(run.at, {}), run.undertaking.positions, _MarketParts(run)
    slopes = slopes_of(at, totals_of)
    found = slopes["market"] * through(at, put_charges, "scr.market", market.parts(True))
    if _is_calculated(at, "intangible_assets", "scr.intangible"):
        intangible = held.value * held.bears("intangible")
        found += slopes["intangible"] * intangible_scr(1.0, at.exercise).value * intangible
    parts = {"scr.default.type_1": _type_1(at, run, market), "scr.default.type_2": _type_2(at, held)}
    found += slopes["default"] * through(at, put_both_types, "scr.default", parts)
    return found + _through_the_adjustment(at, run)


def held_fixed(run: Solvency) -> list[str]:
    """What the holdings also move in this case, and their contributions leave out."""
    case, local = run.ledger.case, run.undertaking.obligations.local
    foreign = [x.overshooting_ratio for currency, x in run.volatility.ratios.items() if currency != local]
    limit = run.ledger.figures.get(f"{run.at.prefix}.participations.limit")
    found = {
        "the deducted part of financial participations": getattr(limit, "value", None) is not None,
        "the matching adjustment": bool(run.undertaking.obligations.discounting.matching),
        "the volatility adjustment of other currencies": min(foreign, default=1) < 1,
        "the simplified risk-mitigating effect": by_exposure.is_chosen(run.ledger),
        "the volatility adjustment, which moves in whole basis points": any(
            x.asset_pvbp is not None and x.sensitivity_ratio < 1 for x in run.volatility.parts.values()
        ),
        "the share of credit protection that is used": (case.tables["derivatives"]["protects"] != "").any(),
    }
    return [text for text, applies in found.items() if applies]


def _through_the_adjustment(at: Section, run: Solvency) -> Floats | float:
    """Where the volatility adjustment is cut for too few bonds, a bond raises it, and so moves the provisions."""
    local = run.undertaking.obligations.local
    ratios = run.volatility.ratios.get(local)
    is_cut = ratios and ratios.overshooting_ratio < 1
    if not is_cut or given_for(at.ledger, "volatility", local, "asset_pvbp") is not None:
        return 0.0
    parts = {"volatility.asset_pvbp": pvbp_by_position(run.undertaking, local)}
    return through(at, lambda trial: solvency(trial.ledger), "scr.basic", parts)


def _is_calculated(at: Section, *keys: str) -> bool:
    return at.ledger.case.entered.keys().isdisjoint(f"{at.prefix}.{key}" for key in keys)


def _type_2(at: Section, held: Positions) -> Floats:
    found = np.zeros(len(held))
    for kind in type_2.kinds_of(at.exercise):
        owed, lgd = type_2.loss_given_default_on(kind, at.ledger, held)
        shock = at.exercise[type_2.shock_on(kind, at.exercise)].value
        found += shock * by_position(owed, lgd.value, held) * _is_calculated(at, f"scr.default.type_2.{kind}")
    return found


def _type_1(at: Section, run: Solvency, market: "_MarketParts") -> Floats:
    exposures, held, exercise, key = run.default, run.undertaking.positions, at.exercise, "scr.default.type_1"
    contracts, count, found = exposures.contracts, len(exposures.contracts), np.zeros(len(held))
    if not at[f"{key}.sd"]:
        return found
    if at[key] == at[f"{key}.lgd"]:
        slopes = np.full(len(exposures.all.lgd), float(_is_calculated(at, f"{key}.lgd")))
    else:
        slopes = at[key] / at[f"{key}.sd"] * deviation_slopes(exposures.all, exercise) * _is_calculated(at, f"{key}.sd")
    own = np.flatnonzero(held.is_class("cash") | is_type_1_receivable(at.ledger, held))
    found[own] = (slopes[count:] * exposures.others.lgd)[: len(own)]

    # A contract's loss is a share of what is owed and, for derivatives, one of the market risk that they take away.
    none, weights = np.zeros(count), slopes[:count] * (exposures.contract_lgd > 0) * np.isnan(contracts.own_lgd)
    of_value, of_effect = (
        weights * loss_given_default(contracts.kind, none + x, none + 1 - x, none, none > 0, exercise).value
        for x in (1, 0)
    )
    debts = np.flatnonzero(is_owed_by(held, "reinsurer"))
    reinsurer = reinsurers.place_in(at.ledger.case.tables[reinsurers.TABLE], held.issuer[debts])
    found[debts] += of_value[reinsurer] * held.value[debts]
    first = len(exposures.of_reinsurers.name)
    hedging = np.flatnonzero((of_effect * contracts.mitigation)[first:])
    if len(hedging) and not by_exposure.is_chosen(at.ledger):
        hedged = market.contributions(True)
        for number in hedging.tolist():
            left = ~without_set(at.ledger, exposures.netting_sets, number)
            found += of_effect[first + number] * (market.contributions(left) - hedged)
    return found


class _MarketParts:
    def __init__(self, run: Solvency) -> None:
        self._run, held, risk = run, run.undertaking.positions, run.market
        own, equities = risk.exposure.own, risk.equity_and_property.equities
        bonds, names = risk.spread.bonds.value, risk.concentration.assets
        concentration = concentration_parts(
            names.positions, names.kind, risk.concentration.loss_on_assets, run.ledger.exercise, names.captive_bank
        )
        concentration = before_netting(concentration, names.positions, names.before_netting)
        parts = {
            f"market.equity.{name}.{treatment}": (equities, equities.value * chosen)
            for (name, treatment), chosen in risk.equity_and_property.categories.items()
        } | {
            "market.property.exposure": (own, own.value * own.bears("property")),
            "scr.spread.bonds": (bonds.positions, if_a_loss(bonds.loss * ~bonds.is_securitisation)),
            "market.spread.direct": (bonds.positions, if_a_loss(bonds.loss * bonds.is_securitisation)),
            "market.concentration.assets": (names.positions, concentration),
            "participations.excluded": (held, held.value * is_participation(held, "excluded")),
        }
        parts |= {f"market.equity.{name}.relief": (equities, x) for name, x in risk.equity_and_property.relief.items()}
        if run.ledger.exercise.applies("spread_underlying"):
            parts["market.spread.underlying"] = bonds.positions, if_a_loss(loss_by_pool(risk.exposure, bonds))
        self._unhedged = {key: by_position(some, amounts, held) for key, (some, amounts) in parts.items()}

    def parts(self, hedges: Hedges) -> Parts:
        risk, own = self._run.market, self._run.market.exposure.own
        currency = own.currency_numbers(risk.exposure.currencies)
        parts = {
            f"scr.interest.{side}": scenario.value.by_position * risk.interest.is_charged(side, hedges)[currency]
            for side, scenario in risk.interest.scenarios.items()
        }
        parts["scr.currency"] = risk.currency.slopes(hedges)[currency] * own.value * (1 - own.hedged_share)
        return self._unhedged | {key: by_position(own, x, self._run.undertaking.positions) for key, x in parts.items()}

    def contributions(self, hedges: Hedges) -> Floats:
        """To market risk with these derivatives alone, and no entries."""
        at = without_entries(self._run.at)
        self._run.market.put_losses_and_charges(at, hedges)
        return through(at, put_charges, "scr.market", self.parts(hedges))
