"""The simplification that shares out one risk-mitigating effect by the exposures at default."""

from dataclasses import replace

import numpy as np

from xlcalc.figure import Ints
from xlcalc.grouping import totals
from xlcalc.insurer.default.contracts import Contracts
from xlcalc.insurer.default.mitigation import life_charges
from xlcalc.insurer.default.non_life_covers import Reinsured, non_life_charges
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.reinsurers import TABLE
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.aggregation import aggregate
from xlcalc.scr.default import mitigation
from xlcalc.scr.default.capital import charge_on, single_names
from xlcalc.scr.default.loss_given_default import REINSURANCE, is_kind
from xlcalc.scr.modules import risks_of
from xlcalc.scr.rules import has_rule

SETTING = "mitigation_by_exposure"


def is_chosen(ledger: Ledger) -> bool:
    return has_rule(ledger.exercise, "default.mitigation_by_exposure") and bool(ledger.setting(SETTING))


def with_shared_effect(
    undertaking: Undertaking, contracts: Contracts, reinsured: Reinsured, hedging: Hedging, sets: Ints
) -> Contracts:
    """`contracts` are the reinsurers and the derivatives, with their effects in full. An own figure stays."""
    ledger, exercise, owed = undertaking.ledger, undertaking.ledger.exercise, reinsured.recoverables
    paragraph, count = exercise.cite(SETTING), ledger.case.size(TABLE)
    of_reinsurer = is_kind(contracts.kind, *REINSURANCE)
    exposure, stays = np.where(of_reinsurer, 0.0, contracts.value), of_reinsurer.copy()
    exposure[:count] = totals(owed.reinsurer, owed.value, count)
    stays[:count] = ~np.isnan(ledger.table(TABLE)["mitigation"])
    if not exposure.any():
        ledger.note(f"No reinsurer or derivative has an exposure to share an effect by, so {paragraph} is not used.")
        return contracts

    def basic_scr(covered: bool) -> float:
        life, slt = life_charges(undertaking, np.full(count, not covered))
        non_life, health = non_life_charges(undertaking, reinsured, slt, covered)
        market = hedging.charge_with((sets < 0) | covered).value
        modules = {"market": market, "default": 0.0, "life": life, "health": health, "non_life": non_life}
        charges = [modules[risk] for risk in risks_of("scr.correlation", exercise)]
        return float(aggregate("basic SCR", charges, exercise["scr.correlation"], paragraph).value)

    without = ledger.working("basic SCR without covers, derivatives or default", lambda: basic_scr(False), paragraph)
    covered = ledger.working("basic SCR without default", lambda: basic_scr(True), paragraph)
    shared = ledger.read(mitigation.by_exposure(ledger.read(without), ledger.read(covered), exposure, exercise))
    effect, in_full = np.where(stays, contracts.mitigation, shared), contracts.mitigation
    of_life = contracts.life_mitigation / np.where(in_full > 0, in_full, 1)
    simplified = replace(contracts, mitigation=effect, life_mitigation=effect * of_life)

    def charge(rows: Contracts) -> float:
        return charge_on(*single_names(rows.name, rows.lgd(exercise), rows.pd), exercise)

    if (here := charge(simplified)) < (there := charge(contracts)):
        text = f"{paragraph} gives reinsurers and derivatives a charge of {here:,.0f}, and Art. 196 {there:,.0f}."
        undertaking.doubt(f"settings.{SETTING}", f"{text} Check that it is proportionate.", there - here)
    return simplified
