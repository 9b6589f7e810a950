"""Members of a pooling arrangement as single names."""

import math

import numpy as np

from xlcalc.errors import InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.loss_given_default import KINDS, loss_given_default

_ROUNDING = 1e-9


def risk_share(own_funds: Floats, share: Floats, step: Ints, solvency_ratio: Floats, exercise: Exercise) -> Figure:
    """A member under the Directive has own funds, and any other a share of the risk. What is not given is NaN."""
    paragraph = exercise.cite("pool_risk_share")
    by_step, decay, cap = (exercise[f"default.pool.{name}"] for name in ("ratios", "decay", "ratio_cap"))
    ratio = np.where(step == UNRATED, solvency_ratio, by_step.value[np.minimum(step, UNRATED - 1)])
    inside = ~np.isnan(own_funds)
    refuse("share", inside != np.isnan(share), "is for a member outside the Directive. Give it or own_funds, not both.")
    refuse("solvency_ratio", ~(ratio > 0), "is needed for an unrated member. Give a ratio above 0.")
    outside = float(share[~inside].sum())
    if outside > 1 + _ROUNDING or (outside < 1 - _ROUNDING and not own_funds[inside].any()):
        raise InputError("share", f"adds up to {outside:.4g}. Give at most 1, and own_funds for the other members.")
    required = (own_funds / ratio)[inside].sum()
    together = (1 - outside) * own_funds[inside].sum() / required if required else 0.0
    of_pool = float(together + (share * ratio)[~inside].sum())
    pooled = Figure("the pool's solvency ratio", of_pool, paragraph, (by_step,))
    factor = math.exp(-decay.value * (min(pooled.value, cap.value) - 1))
    return Figure("risk-share factor", factor, paragraph, (pooled, decay, cap))


def pool_lgd(
    best_estimate: Floats,
    share: Floats,
    mitigation: Floats,
    collateral: Floats,
    encumbered: np.ndarray,
    full_collateral: np.ndarray,
    joint_share: Floats,
    exercise: Exercise,
) -> Figure:
    """`joint_share` is the counterparty's own share where members are liable in full, and otherwise nil."""
    paragraph = exercise.cite("pool_lgd")
    refuse("joint_share", joint_share == 1, "is 1, which leaves no other member. Give the counterparty's share.")
    # An encumbered member keeps the factor F on its collateral, as in the simplification.
    kind = np.where(encumbered, KINDS.index("simplified_reinsurance"), KINDS.index("reinsurance"))
    # The risk-mitigating effect counts in full here, as the recoverables do.
    exposure = share / (1 - joint_share) * best_estimate + mitigation
    lgd = loss_given_default(kind, exposure, np.zeros(len(kind)), collateral, full_collateral, exercise)
    return lgd._replace(paragraph=paragraph)
