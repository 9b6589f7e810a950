"""What adverse development covers take off the standard deviation for reserve risk."""

import numpy as np

from xlcalc.errors import InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE


def highest_attachment(line: str, best_estimate: Floats, exercise: Exercise) -> Floats:
    """A cover that attaches above this does not count."""
    sd = exercise["premium_reserve.reserve_sd"].value[LIKE_NON_LIFE.index(line)]
    # A hair more, so that rounding does not shut out a cover that was placed at the very limit.
    return np.asarray(best_estimate * (1 + sd) * (1 + 1e-12))


def reserve_adjustment(
    line: str,
    best_estimate: float,
    attachment: Floats,
    cover: Floats,
    cession: Floats,
    additional_premium: Floats,
    group_best_estimate: Floats,
    exercise: Exercise,
) -> Figure:
    """From all covers of one line. The best estimates are nominal and net, and a group's is NaN for the whole line."""
    paragraph = exercise.cite("adverse_development" if line in NON_LIFE else "health_adverse_development")
    if best_estimate <= 0:
        raise InputError("best_estimate", "is zero. Give the line's undiscounted claims provision, net of reinsurance.")
    refuse("group_best_estimate", group_best_estimate > best_estimate, "is above the line's. Give the group's part.")
    table, multiple = exercise["premium_reserve.reserve_sd"], exercise["premium_reserve.development_multiple"]
    shock, covered = (
        multiple.value * table.value[LIKE_NON_LIFE.index(line)],
        np.fmin(group_best_estimate, best_estimate),
    )
    counts = attachment <= highest_attachment(line, covered, exercise)
    recovery = np.where(counts, np.clip(covered * (1 + shock) - attachment, 0, cover), 0.0)
    relief = float(np.sum(counts * (recovery * cession - np.maximum(additional_premium, 0))))
    loss = Figure("loss in the reserve risk scenario", float(shock * best_estimate), paragraph, (table, multiple))
    steps = (loss, Figure("recovery", recovery, paragraph), Figure("ceded, less the premium", relief, paragraph))
    factor = max(1 - relief / loss.value, 0.0) if loss.value else 1.0
    return Figure("adjustment for adverse development covers", factor, paragraph, steps)
