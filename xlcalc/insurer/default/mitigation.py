"""How much higher underwriting risk would be without each reinsurer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from xlcalc.case import filled
from xlcalc.figure import Floats
from xlcalc.insurer.default.non_life_covers import Reinsured, non_life_effects
from xlcalc.insurer.default.owners import charge_by_owner, with_owner, without_reinsurers
from xlcalc.insurer.life import LifeRisk
from xlcalc.insurer.life.charges import module_charges
from xlcalc.insurer.life.losses import SIMPLIFIED, Losses
from xlcalc.insurer.life.modules import MODULES
from xlcalc.insurer.reinsurers import TABLE, place_in
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.modules import health_scr


def effects(undertaking: Undertaking, reinsured: Reinsured, charge: Callable[[Floats], float]) -> tuple[Floats, Floats]:
    """By row of the table reinsurers: the whole effect, or the insurer's own figure, and its life part.

    `charge` gives the reinsurers' type 1 charge for a set of whole effects.
    """
    ledger = undertaking.ledger
    own, paragraph = ledger.table(TABLE)["mitigation"], ledger.exercise.cite("reinsurance_mitigation")
    if not np.isnan(own).any():
        return np.asarray(own), np.zeros(len(own))
    life = ledger.working(
        "risk-mitigating effects, life and SLT health", partial(_life_effects, undertaking, reinsured.life), paragraph
    )

    def of_non_life() -> Floats:
        found = non_life_effects(undertaking, reinsured)
        return with_owner(undertaking, found, lambda x: charge(filled(own, life.value + x)))

    non_life = ledger.working("risk-mitigating effects, non-life", of_non_life, paragraph)
    return filled(own, ledger.read(life) + ledger.read(non_life)), life.value


def effect_of_stand_in(undertaking: Undertaking, reinsured: Reinsured) -> float:
    """For a case without reinsurers."""
    ledger = undertaking.ledger
    effect = ledger.working(
        "risk-mitigating effect of an unnamed reinsurer",
        lambda: without_reinsurers(undertaking, non_life_effects(undertaking, reinsured)),
        ledger.exercise.cite("reinsurance_mitigation"),
    )
    return float(ledger.read(effect))


def _life_effects(undertaking: Undertaking, life: LifeRisk) -> Floats:
    ledger = undertaking.ledger
    reinsurers, covering = ledger.table(TABLE), set[int]()
    for rows in (undertaking.obligations.rows.columns(), ledger.table("shocked_obligations")):
        names = rows["reinsurer"][(rows["ceded"] != 0) & (rows["line"] >= len(LIKE_NON_LIFE))]
        covering |= set(place_in(reinsurers, names).tolist())
    found = np.zeros(len(reinsurers["reinsurer"]))
    if wanted := [place for place in sorted(covering) if np.isnan(reinsurers["mitigation"][place])]:
        covered = _life_risk(undertaking, -1)
        found[wanted] = [max(_life_risk(undertaking, place) - covered, 0.0) for place in wanted]
        _doubt_simplifications(undertaking, life, wanted)
    return found


def _doubt_simplifications(undertaking: Undertaking, life: LifeRisk, wanted: list[int]) -> None:
    """A simplification is net of reinsurance, so a reinsurer of its product may give more than the scenarios show."""
    rows, reinsurers = undertaking.obligations.rows, undertaking.ledger.case.tables[TABLE]
    rows = rows.where(rows.ceded != 0)
    rows = rows.where(np.isin(place_in(reinsurers, rows.reinsurer), wanted))
    ceded = {(line, name.lower()) for line, name in zip(rows.line.tolist(), rows.product.tolist(), strict=True)}
    ceded |= {(line, "") for line, _ in ceded}
    losses = [x for x in life.losses if x.source == SIMPLIFIED and (x.line, x.product.lower()) in ceded]
    if net := sum(x.gross for x in losses):
        undertaking.doubt(
            TABLE,
            "a life reinsurer's risk-mitigating effect leaves out the risks in life_simplifications. If it covers "
            "those, give its mitigation.",
            float(charge_by_owner(undertaking.ledger, net)[wanted].max()),
        )


def _life_risk(undertaking: Undertaking, without: int) -> float:
    """Life plus health risk, if that reinsurer pays nothing more in any scenario."""
    at = undertaking.at
    life, slt = life_charges(undertaking, np.arange(at.ledger.case.size(TABLE)) == without)
    return float(life + health_scr(slt, at["scr.health.non_slt"], at["scr.health.catastrophe"], at.exercise).value)


def life_charges(undertaking: Undertaking, without: np.ndarray) -> tuple[float, float]:
    """Life and SLT health risk, if the marked reinsurers pay nothing more in any scenario. Entries play no part."""
    ledger = undertaking.ledger
    rows = ledger.case.tables[TABLE]
    left = {"recognised": np.where(without, 0.0, rows["recognised"]), "last_resort": rows["last_resort"] & ~without}
    trial = Ledger(replace(ledger.case, tables=ledger.case.tables | {TABLE: rows | left}, entered={}), ledger.exercise)
    other = replace(undertaking, ledger=trial, obligations=undertaking.obligations.on(trial))
    losses = Losses(other)
    for module in MODULES:
        module_charges(other.at, module, losses)
    risks = trial.working("life and health risk", lambda: np.array([other.at["scr.life"], other.at["scr.health.slt"]]))
    ledger.read_sources(risks)
    return float(risks.value[0]), float(risks.value[1])
