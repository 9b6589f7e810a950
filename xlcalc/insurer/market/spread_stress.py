"""The share of its value that each bond, loan and securitisation loses when spreads widen."""

from dataclasses import dataclass, replace

import numpy as np

from xlcalc.case import filled, where
from xlcalc.figure import Floats, Ints
from xlcalc.grouping import by_name
from xlcalc.insurer.market.columns import OLDER_TYPE_1
from xlcalc.insurer.market.exposure import Exposure
from xlcalc.insurer.market.special_bonds import is_regional
from xlcalc.scr.default.probability import SUPERVISED
from xlcalc.scr.market import spread
from xlcalc.scr.market.spread import ALL_KINDS, IS_SECURITISATION
from xlcalc.valuation.positions import Positions


@dataclass(frozen=True)
class StressedBonds:
    """The `positions` have the rating, solvency ratio, collateral and guarantee that count in this exercise."""

    positions: Positions
    kind: Ints  # among ALL_KINDS
    is_matched: np.ndarray  # it is in a matching adjustment portfolio
    stress: Floats
    loss: Floats

    @property
    def is_securitisation(self) -> np.ndarray:
        return IS_SECURITISATION[self.kind]


def stressed_bonds(exposure: Exposure, positions: Positions) -> StressedBonds:
    at, exercise, held = exposure.at, exposure.exercise, positions.with_spread_risk()
    method = at.setting("spread_method")
    is_matched = (held.matching_portfolio != "") & exercise.applies("spread_matching")
    kind, ratio, rating = _kinds(exposure, held, is_matched), np.full(len(held), np.nan), held.rating
    if exercise.applies("spread_insurer"):
        assumed = np.where(np.isin(held.issuer_type, SUPERVISED), at.parameter("spread.financial_ratio"), np.nan)
        ratio = filled(held.solvency_ratio, assumed)
    if method == "captive":
        rating = exposure.cite_parameters(spread.captive_steps(rating, kind, exercise))
    collateral = held.collateral_share * exercise.applies("spread_collateral")
    usual = spread.spread_stress(rating, held.duration, kind, collateral, exercise)
    stress = exposure.cite_parameters(spread.with_insurers(usual, rating, held.duration, kind, ratio, exercise))
    free = np.zeros(len(held))
    if held.public_guarantee.any() and exercise.applies("public_guarantees"):
        free = exposure.cite_parameters(spread.guaranteed_share(held.public_guarantee, kind, exercise))
    if method == "simplified":
        charged = ~IS_SECURITISATION[kind] & (kind != ALL_KINDS.index("eea_government"))
        charged &= held.value >= 0  # a short position would gain by the long ones' duration, so it keeps its own stress
        simple = spread.spread_simple(held.value * (1 - free) * charged, rating, held.duration, None, exercise)
        stress = np.where(charged, exposure.cite_parameters(simple.step("stress by step"))[rating], stress)
    stress = stress * (1 - free)
    held = replace(held, rating=rating, solvency_ratio=ratio, collateral_share=collateral, public_guarantee=free)
    return StressedBonds(held, kind, is_matched, stress, exposure.loss_on_fall(held, stress))


def _kinds(exposure: Exposure, held: Positions, is_matched: np.ndarray) -> Ints:
    """STS securitisations and infrastructure are kinds of their own, where the exercise has them."""
    kind = held.spread_kind
    if not exposure.exercise.applies("further_bond_types"):
        return kind
    is_sts = (held.sts > 0) & held.bears("securitisation_1", "securitisation_2")
    is_ordinary = is_matched & (held.rating <= exposure.at.parameter("spread.infrastructure.matched_worst_step"))
    is_infrastructure = (held.infrastructure > 0) & held.bears("bond") & ~is_ordinary
    kind = np.where(is_sts, ALL_KINDS.index("sts_senior") + held.sts - 1, kind)
    kind = np.where(is_infrastructure, ALL_KINDS.index("infrastructure") + held.infrastructure - 1, kind)
    if not exposure.exercise.applies("market_rules_in_force"):
        return kind
    type_1 = held.bears("securitisation_1") & ~is_sts
    older, lapsed = type_1 & (held.older_type_1 > 0), _has_lapsed(exposure, held)
    special = {
        "regional_government": is_regional(held, "unlisted") & held.bears("bond"),
        "guaranteed_securitisation": (held.public_guarantee == 1) & (is_sts | (type_1 & ~lapsed)),
        "securitisation_older": older & ~lapsed,
        "securitisation_senior": older | (held.senior_tranche & held.bears("securitisation_2") & ~is_sts),
    }
    return np.select(list(special.values()), [ALL_KINDS.index(name) for name in special], kind)


def _has_lapsed(exposure: Exposure, held: Positions) -> np.ndarray:
    """Residential loans that miss the limits on their loan-to-value were of type 1 only until a date."""
    at, residential = exposure.at, held.older_type_1 == OLDER_TYPE_1.index("residential")
    if not residential.any():
        return residential
    is_in_time = at.setting("valuation_date") <= at.parameter("spread.older.residential_until")
    return residential & (not (at.parameter("spread.older.residential") and is_in_time))


def loss_by_pool(exposure: Exposure, bonds: StressedBonds) -> Floats:
    """By position: what a securitisation loses by the assets in its pool, and nil for the others."""
    pools, is_tranche = exposure.ledger.table("securitised_pools"), bonds.is_securitisation
    names, tranche = by_name(pools["id"])
    first = where(pools, np.unique(tranche, return_index=True)[1])
    parts = pools["rating"], pools["share"], pools["tenure"], first["attachment"], first["detachment"]
    by_pool = exposure.cite_parameters(spread.tranche_stress(tranche, *parts, exposure.exercise))
    pool = by_name(np.concatenate([np.array(names, dtype=object), bonds.positions.id[is_tranche]]))[1][len(names) :]
    # Only a unit-linked tranche can lack its pool. It then takes the loss by its own rating.
    stress = np.zeros(len(is_tranche))
    stress[is_tranche] = filled(np.append(by_pool, np.nan)[np.minimum(pool, len(names))], bonds.stress[is_tranche])
    return exposure.loss_on_fall(bonds.positions, stress)
