"""How much of a participation in a bank or other financial institution comes off own funds."""

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats


def limit(tier_1: float, exercise: Exercise) -> Figure:
    """`tier_1` is unrestricted, and before this deduction."""
    paragraph, threshold = exercise.cite("participation_thresholds"), exercise["participations.threshold"]
    return Figure("limit", threshold.value * max(tier_1, 0.0), paragraph, (threshold,))


def deducted_shares(value: Floats, most: float, exercise: Exercise) -> Figure:
    """By institution. One above the limit goes in full, and the others share the excess of their total."""
    large = value > most * (1 + 1e-12)
    others = float(value.sum(where=~large))
    shares = np.where(large, 1.0, max(others - most, 0.0) / (others or 1.0))
    return Figure("share deducted", shares, exercise.cite("participation_thresholds"))


def deductions(value: Floats, tier_1: float, exercise: Exercise) -> Figure:
    most = limit(tier_1, exercise)
    shares = deducted_shares(value, most.value, exercise)
    return Figure("deduction by institution", value * shares.value, shares.paragraph, (most, shares))
