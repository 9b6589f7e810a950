"""How much of each tier may cover the SCR and the MCR."""

from typing import NamedTuple

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

REQUIREMENTS = ("scr", "mcr")


class Tiers(NamedTuple):
    """What is available. Tiers 2 and 3 are basic own funds, without the ancillary ones."""

    unrestricted: float
    restricted: float
    tier_2: float
    tier_3: float
    ancillary_2: float
    ancillary_3: float


def eligible(tiers: Tiers, requirement: float, covering: str, exercise: Exercise) -> Figure:
    """The steps are the eligible amounts of tiers 1, 2 and 3."""
    paragraph, share = exercise.cite("eligibility"), exercise["own_funds.restricted_limit"]
    room = max(tiers.unrestricted, 0.0) * share.value / (1 - share.value) if share.value < 1 else tiers.restricted
    restricted = min(tiers.restricted, room)
    least, tier_3_limit = exercise[f"own_funds.least_tier_1.{covering}"], exercise["own_funds.tier_3_limit"]
    lower, for_scr = (1 - least.value) * requirement, covering == "scr"
    second = min(tiers.tier_2 + tiers.restricted - restricted + tiers.ancillary_2 * for_scr, lower)
    third = min(tiers.tier_3 + tiers.ancillary_3, tier_3_limit.value * requirement, lower - second) if for_scr else 0.0
    steps = (
        Figure("tier 1", tiers.unrestricted + restricted, paragraph, (share,)),
        Figure("tier 2", second, paragraph, (least,)),
        Figure("tier 3", third, paragraph, (least, tier_3_limit)),
    )
    return Figure("eligible own funds", sum(step.value for step in steps), paragraph, steps)


def eligible_own_funds(
    requirement: float,
    unrestricted: float,
    restricted: float | None,
    tier_2: float | None,
    tier_3: float | None,
    ancillary_2: float | None,
    ancillary_3: float | None,
    covering: str | None,
    exercise: Exercise,
) -> Figure:
    lower = (x or 0.0 for x in (restricted, tier_2, tier_3, ancillary_2, ancillary_3))
    return eligible(Tiers(unrestricted, *lower), requirement, covering or REQUIREMENTS[0], exercise)


def future_profits(provisions: Floats, paid_up_provisions: Floats, exercise: Exercise) -> Figure:
    """EPIFP. It is part of the excess of assets, and is only reported apart."""
    paragraph = exercise.cite("future_profits")
    offset = [exercise["own_funds.future_profits_offset"]] if exercise.applies("amendable_own_funds") else []
    least = -np.inf if offset and offset[0].value else 0.0
    groups = Figure("by risk group", np.maximum(paid_up_provisions - provisions, least), paragraph, tuple(offset))
    return Figure("expected profits in future premiums", float(groups.value.sum()), paragraph, (groups,))
