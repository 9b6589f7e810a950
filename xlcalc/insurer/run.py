"""An insurer's run, from the best estimate to the solvency ratio."""

from collections.abc import Iterator
from dataclasses import replace

from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.insurer import (
    balance_sheet,
    capital,
    catastrophe,
    dates,
    default,
    doubts,
    group,
    life,
    market,
    mcr,
    non_life,
    own_funds,
    provisions,
    recoverables,
    risk_margin,
    stressed,
    thresholds,
    transitional,
)
from xlcalc.insurer.catastrophe.perils import Region
from xlcalc.insurer.curve_doubts import doubt_curves
from xlcalc.insurer.default.type_1 import Type1
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.market import participations
from xlcalc.insurer.market.assets import put_assets
from xlcalc.insurer.market.columns import OF_A_FUND
from xlcalc.insurer.market.unit_linked import with_surplus
from xlcalc.insurer.non_life.segments import Segments
from xlcalc.insurer.obligations import Obligations
from xlcalc.insurer.risk_margin.reference import Levels
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger, Section, Trial
from xlcalc.ledger.materiality import Doubt, tell
from xlcalc.valuation.positions import Positions
from xlcalc.valuation.sign_cautions import caution_on_signs
from xlcalc.valuation.term_cautions import caution_on_terms

_RISKS = (market, life, non_life, catastrophe, default)
_OVERALL = (capital, risk_margin, balance_sheet, mcr, own_funds, group)


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    """A fault's place is `table.column` or `settings.name`, and its row counts from 1."""
    for module in (provisions, transitional, recoverables, participations, *_RISKS, *_OVERALL):
        yield from module.faults(case, exercise)


def solvency(ledger: Ledger, earlier: Obligations | None = None) -> Solvency:
    """The case must have passed `faults`. A trial is quicker with the `earlier` obligations of its run."""
    held = Positions.of(ledger.case, OF_A_FUND)
    owed = Obligations(ledger, earlier)
    undertaking = Undertaking(ledger, owed, held.where(~held.pure_dc), held.where(held.pure_dc))

    def rerun(case: Case) -> Section:
        return solvency(Trial(case, ledger.exercise), owed).at

    volatility = provisions.best_estimate(undertaking)
    ceded = recoverables.reinsurance_recoverables(undertaking)
    participations.put_limit(undertaking, rerun)
    put_assets(undertaking)
    undertaking = with_surplus(undertaking)

    market_risk = market.market_risk(undertaking, volatility)
    hedging = market_risk.hedging()
    life_risk, segments, regions, type_1 = _other_risks(undertaking, hedging, ceded)

    # The transitional deduction and the adjustment for deferred taxes both need the risk margin.
    run_off, levels = risk_margin.risk_margin_by_level(
        undertaking, life_risk, segments, type_1, lambda: _at_basic_rates(undertaking, hedging)
    )
    transitional.put_deduction(undertaking.at)
    capital.operational_risk(undertaking)
    balance_sheet.excess_of_assets(undertaking)
    ring_fenced = capital.capital_requirement(undertaking, market_risk)
    mcr.minimum_capital_requirement(undertaking)
    own_funds.eligible_own_funds(undertaking)
    group.group_solvency(undertaking)

    run = Solvency(
        undertaking, volatility, ceded, market_risk, life_risk, segments, regions, type_1, ring_fenced, run_off, levels
    )
    caution_on_terms(ledger, held)
    caution_on_signs(ledger, held)
    near: list[Doubt] = []
    if not isinstance(ledger, Trial):
        stressed.stressed_balance_sheets(undertaking)
        transitional.put_without(undertaking, rerun)
        doubts.raise_doubts(undertaking)
        doubt_curves(undertaking)
        dates.tell_of_other_law(ledger)
        near += thresholds.near_thresholds(run, rerun)
    tell([*near, *undertaking.doubts], run.at)
    return run


def _other_risks(
    undertaking: Undertaking, hedging: Hedging, ceded: recoverables.Recoverables
) -> tuple[life.LifeRisk, Segments, tuple[Region, ...], Type1]:
    """All that the risk margin needs."""
    life_risk = life.life_and_health_risk(undertaking)
    segments = non_life.non_life_risk(undertaking)
    regions = catastrophe.catastrophe_risk(undertaking)
    type_1 = default.default_risk(undertaking, hedging, default.Reinsured(ceded, life_risk, segments))
    capital.basic_scr(undertaking.at)
    capital.operational_charges(undertaking.at)
    return life_risk, segments, regions, type_1


def _at_basic_rates(undertaking: Undertaking, hedging: Hedging) -> Levels:
    """A trial, as far as the risk margin, in which nothing is added to the curves. Market risk stays the run's."""
    trial = Trial(undertaking.ledger.case, undertaking.ledger.exercise)
    trial.figures = dict(undertaking.ledger.figures)
    plain = replace(undertaking, ledger=trial, obligations=Obligations(trial, undertaking.obligations), doubts=[])
    provisions.put_values(plain)
    life_risk, segments, _, type_1 = _other_risks(plain, hedging, recoverables.reinsurance_recoverables(plain))
    return Levels(plain.at, risk_margin.put_levels(plain, life_risk, segments, type_1).value)
