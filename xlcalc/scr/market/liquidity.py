"""The liquidity buffer that lets equities behind non-life obligations count as long-term."""

from collections.abc import Sequence

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, given
from xlcalc.scr.market import long_term

LEVELS = ("level_1", "level_2a", "covered", "rmbs", "level_2b")
# The haircuts that the exercise leaves to the user.
OWN_HAIRCUTS = LEVELS[1:-1]
# The Regulation's class of each level, where rmbs stands for the STS securitisations.
REGULATION_CLASSES = ("level_1", "level_2a", "level_2a", "securitisation", "level_2b")
HAIRCUTS_PUBLISHED = "The table in paragraph 96 of EIOPA-BoS-20/107 has it."


def liquid_assets(values: Sequence[float], haircuts: Sequence[float | None], exercise: Exercise) -> Figure:
    """`values` are in the order of LEVELS, and `haircuts` in that of OWN_HAIRCUTS."""
    if exercise.applies("forced_sales"):
        for level in (x for x, haircut in zip(OWN_HAIRCUTS, haircuts, strict=True) if haircut is not None):
            raise InputError(f"{level}_haircut", f"is not used: {exercise.name} has its own haircuts. Leave it out.")
        classes = np.array([long_term.CLASSES.index(x) for x in REGULATION_CLASSES])
        return long_term.liquid_assets(np.array(values), classes, np.zeros(len(classes), bool), None, exercise)
    paragraph, cuts = exercise.cite("liquidity_buffer"), [exercise["liquidity.haircut.level_1"]]
    for level, value, haircut in zip(OWN_HAIRCUTS, values[1:], haircuts, strict=False):
        if value and haircut is None:
            raise InputError(f"{level}_haircut", f"is needed, as there are such assets. {HAIRCUTS_PUBLISHED}")
        cuts.append(given(f"{level}_haircut", haircut or 0.0))
    cuts.append(exercise["liquidity.haircut.level_2b"])
    first, second, *rest = (value * (1 - cut.value) for value, cut in zip(values, cuts, strict=True))
    before_limits = Figure("after haircuts", first + second + sum(rest), paragraph, tuple(cuts))
    # A limit on a share of the stock is a limit on the stock, given the assets outside that share.
    limits = exercise["liquidity.level_2_limit"], exercise["liquidity.level_2b_limit"]
    most = [others / (1 - x.value) for others, x in zip((first, first + second), limits, strict=True) if x.value < 1]
    return Figure("high-quality liquid assets", min([before_limits.value, *most]), paragraph, (before_limits, *limits))


def liquidity_buffer(
    best_estimate: float,
    level_1: float,
    level_2a: float | None,
    covered: float | None,
    rmbs: float | None,
    level_2b: float | None,
    level_2a_haircut: float | None,
    covered_haircut: float | None,
    rmbs_haircut: float | None,
    exercise: Exercise,
) -> Figure:
    values = [value or 0.0 for value in (level_1, level_2a, covered, rmbs, level_2b)]
    stock = liquid_assets(values, (level_2a_haircut, covered_haircut, rmbs_haircut), exercise)
    if best_estimate <= 0:
        raise InputError("best_estimate", "is zero. Give the non-life best estimate, net of reinsurance.")
    return Figure("liquidity buffer", stock.value / best_estimate, stock.paragraph, (stock,))
