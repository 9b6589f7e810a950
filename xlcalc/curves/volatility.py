"""The size of the volatility adjustment: the same for all insurers, or each one's own by its application ratios."""

import numpy as np

from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

CATEGORIES = ("i", "ii", "iii")
_NO_BONDS = "is zero, as is government_weight. Give the shares of the bonds."


def is_specific(exercise: Exercise) -> bool:
    return "volatility.method" in exercise and exercise["volatility.method"].value == "specific"


def is_by_sensitivity(exercise: Exercise) -> bool:
    return "volatility.method" in exercise and exercise["volatility.method"].value == "sensitivity"


def reference_spread(
    government_weight: float, government_spread: float, other_weight: float, other_spread: float, exercise: Exercise
) -> Figure:
    paragraph = exercise.cite("reference_spread")
    bonds = _bond_weight(government_weight, other_weight)
    if not is_by_sensitivity(exercise):
        value = government_weight * max(government_spread, 0.0) + other_weight * max(other_spread, 0.0)
    elif bonds:  # the weights are shares of the fixed income alone, and a spread may be negative
        value = (government_weight * government_spread + other_weight * other_spread) / bonds
    else:
        raise InputError("other_weight", _NO_BONDS)
    return Figure("spread of the reference portfolio", value, paragraph)


def uniform_adjustment(spread: float, country_spread: float | None, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("volatility_amount")
    if is_specific(exercise) or is_by_sensitivity(exercise):
        other = "EIOPA_VA_SPECIFIC" if is_specific(exercise) else "EIOPA_VA_OWN"
        raise InputError("exercise", f"{exercise.name} gives each insurer its own adjustment. Use {other}.")
    ratio, threshold, multiple = (
        exercise[f"volatility.{key}"] for key in ("application_ratio", "country_threshold", "country_multiple")
    )
    country = country_spread or 0.0
    excess = max(country - multiple.value * spread, 0.0) if country > threshold.value else 0.0
    increase = Figure("country increase", excess, paragraph, (threshold, multiple))
    return Figure("volatility adjustment", ratio.value * (spread + excess), paragraph, (ratio, increase))


def risk_correction(spread: Floats, long_term_spread: Floats, government: np.ndarray, exercise: Exercise) -> Figure:
    paragraph, shares = exercise.cite("risk_correction"), exercise["volatility.risk_correction"]
    kind = np.where(government, 0, 1)
    current, average = np.maximum(spread, 0), np.maximum(long_term_spread, 0)
    # Each band starts at a multiple of the average, and the last has no end.
    steps = np.diff(shares.value[kind], prepend=0).T
    value = sum(step * np.maximum(current - band * average, 0) for band, step in enumerate(steps))
    if "volatility.risk_correction_cap" not in exercise:
        return Figure("risk correction", value, paragraph, (shares,))
    caps = exercise["volatility.risk_correction_cap"]
    return Figure("risk correction", np.minimum(value, caps.value[kind] * average), paragraph, (shares, caps))


def scaling_factor(government_weight: float, other_weight: float, exercise: Exercise) -> Figure:
    paragraph, weight = exercise.cite("volatility_scale"), _bond_weight(government_weight, other_weight)
    if not weight:
        raise InputError("other_weight", _NO_BONDS)
    return Figure("scaling factor", 1 / weight, paragraph)


def overshooting_ratio(asset_pvbp: float, liability_pvbp: float, exercise: Exercise) -> Figure:
    """Application ratio 4."""
    value = min(asset_pvbp / liability_pvbp, 1.0) if liability_pvbp > 0 else 0.0
    return Figure("application ratio 4", value, exercise.cite("overshooting_ratio"))


def illiquidity_category(
    surrender_risk: np.ndarray, mortality_impact: Floats, lapse_impact: Floats, exercise: Exercise
) -> Figure:
    paragraph, limit = exercise.cite("illiquidity_category"), exercise["volatility.low_impact"]
    is_low = np.maximum(np.abs(mortality_impact), np.abs(lapse_impact)) < limit.value
    category = np.where(is_low, np.where(surrender_risk, 2.0, 1.0), 3.0)
    return Figure("illiquidity category", category, paragraph, (limit,))


def illiquidity_ratio(first: float, second: float, third: float, exercise: Exercise) -> Figure:
    """Application ratio 5, from the best estimates of the three categories."""
    paragraph = exercise.cite("illiquidity_ratio")
    factors, floor = exercise["volatility.illiquidity_factors"], exercise["volatility.least_illiquidity_ratio"]
    amounts = np.array([first, second, third])
    average = float(amounts @ factors.value / amounts.sum()) if amounts.sum() else 0.0
    return Figure("application ratio 5", max(min(average, 1.0), floor.value), paragraph, (factors, floor))


def before_ratios(spread: float, scale: float, exercise: Exercise) -> Figure:
    """The part of the adjustment that is the same for every insurer."""
    paragraph, ratio = exercise.cite("volatility_specific"), exercise["volatility.application_ratio"]
    return Figure("adjustment before the insurer's ratios", ratio.value * scale * spread, paragraph, (ratio,))


def specific_adjustment(
    spread: float, scale: float, ratio_4: float, ratio_5: float, country: float | None, exercise: Exercise
) -> Figure:
    common = before_ratios(spread, scale, exercise)
    value = common.value * ratio_4 * ratio_5 + (country or 0.0)
    return Figure("volatility adjustment", value, common.paragraph, (common,))


def _bond_weight(government: float, other: float) -> float:
    if government + other > 1 + 1e-9:
        cause = f"and government_weight add up to {shown(government + other)}."
        raise InputError("other_weight", f"{cause} Give shares of the whole portfolio.")
    return government + other
