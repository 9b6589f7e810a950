"""Premium and reserve risk: the lines' volumes and standard deviations, and from those the charge."""

import math
from statistics import NormalDist

import numpy as np

from xlcalc.errors import InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import repeats
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE
from xlcalc.scr.aggregation import aggregate
from xlcalc.scr.rules import has_rule

# By basis: last year's premiums, and the estimates for next year's.
PREMIUMS = {"written": ("written", "written_next", "earned_next"), "earned": ("earned", "earned_next")}
FIRST_HEALTH = len(NON_LIFE)


def premium_volume(
    last: Floats,
    earned_next: Floats,
    written_next: Floats,
    existing_later: Floats,
    future_later: Floats,
    multi_year_later: Floats,
    limited: np.ndarray,
    exercise: Exercise,
) -> Figure:
    """`last` is written or earned, as the exercise's basis is. What the basis does not count is NaN or zero."""
    paragraph, basis = exercise.cite("premium_volume"), exercise["premium_reserve.basis"]
    steps = [basis]
    if basis.value == "written":
        refuse("written_next", np.isnan(written_next), f"is needed in {exercise.name} ({paragraph}). Give it.")
        coming, later = np.maximum(earned_next, written_next), existing_later
        unknown = {"future_later": future_later, "multi_year_later": multi_year_later}
    else:
        steps.append(share := exercise["premium_reserve.multi_year_share"])
        coming, later = earned_next, existing_later + future_later + share.value * multi_year_later
        unknown = {"written_next": written_next}
    for name, amounts in unknown.items():
        refuse(name, amounts > 0, f"is no part of the volume in {exercise.name} ({paragraph}). Leave it out.")
    year = np.where(limited, coming, np.maximum(coming, last))
    steps += [Figure("premiums of one year", year, paragraph), Figure("later premiums", later, paragraph)]
    return Figure("volume for premium risk", year + later, paragraph, tuple(steps))


def diversification(premium: Floats, reserve: Floats, exercise: Exercise) -> Figure:
    """One line's Herfindahl index, from its volumes in each region."""
    paragraph, volumes = exercise.cite("geographical_diversification"), premium + reserve
    shares = volumes / volumes.sum() if volumes.any() else np.ones(1)
    by_region = Figure("shares", shares, paragraph)
    return Figure("geographical diversification", float(shares @ shares), paragraph, (by_region,))


def line_volume(premium: Floats, reserve: Floats, spread: Floats, exercise: Exercise) -> Figure:
    """`spread` is the factor for geographical diversification."""
    share = exercise["premium_reserve.diversifiable"]
    volume = (premium + reserve) * (1 - share.value + share.value * spread)
    return Figure("volume of the line", volume, exercise.cite("line_volume"), (share,))


def _together(premium: Floats, reserve: Floats, exercise: Exercise) -> Floats:
    correlation = exercise["premium_reserve.within_line"].value
    return np.sqrt(np.maximum(premium**2 + 2 * correlation * premium * reserve + reserve**2, 0))


def line_sd(premium: Floats, reserve: Floats, premium_sd: Floats, reserve_sd: Floats, exercise: Exercise) -> Figure:
    volume = premium + reserve
    sd = _together(premium * premium_sd, reserve * reserve_sd, exercise) / np.where(volume > 0, volume, 1)
    steps = (exercise["premium_reserve.within_line"],)
    return Figure("standard deviation of the line", sd, exercise.cite("line_sd"), steps)


def combined_sd(line: Ints, volume: Floats, sd: Floats, total: float, exercise: Exercise) -> Figure:
    """The lines are all non-life or all health, and `total` is the volume of them all."""
    health = line[0] >= FIRST_HEALTH
    correlation = exercise["premium_reserve.health_correlation" if health else "premium_reserve.correlation"]
    amounts = np.bincount(line - health * FIRST_HEALTH, volume * sd, len(correlation.value))
    paragraph = exercise.cite("health_premium_reserve" if health else "combined_sd")
    spread = aggregate("standard deviation as an amount", amounts.tolist(), correlation, paragraph)
    return Figure("combined standard deviation", spread.value / total if total else 0.0, paragraph, (spread,))


def charge_factor(sd: float, exercise: Exercise) -> Figure:
    """The charge on a unit of volume."""
    paragraph, method = exercise.cite("premium_reserve"), exercise["premium_reserve.method"]
    if method.value == "multiple":
        multiple = exercise["premium_reserve.multiple"]
        return Figure("charge on a unit of volume", multiple.value * sd, paragraph, (method, multiple))
    confidence = exercise["premium_reserve.confidence"]
    if not 0.5 < confidence.value < 1:
        raise InputError(confidence.name, "is not between 0.5 and 1. Give a quantile such as 0.995.")
    variance = math.log1p(sd * sd)
    factor = math.expm1(NormalDist().inv_cdf(confidence.value) * math.sqrt(variance) - variance / 2)
    return Figure("charge on a unit of volume", max(factor, 0.0), paragraph, (method, confidence))


def premium_reserve_scr(
    line: Ints,
    premium: Floats,
    reserve: Floats,
    spread: Floats,
    adjustment: Floats,
    premium_sd: Floats,
    reserve_sd: Floats,
    exercise: Exercise,
) -> Figure:
    """NaN takes the exercise's value. `premium_sd` is after any adjustment."""
    health = line >= FIRST_HEALTH
    paragraph = exercise.cite("health_premium_reserve" if health[0] else "premium_reserve")
    _once_each(line)
    if health.any() != health.all():
        cure = "Give non-life and health lines in separate formulas: they are separate sub-modules."
        raise InputError("line", f"mixes the two. {cure}", int((health != health[0]).argmax()) + 1)
    own = ~np.isnan(adjustment)
    for wrong, problem in (
        (~np.isnan(premium_sd), "cannot go with premium_sd, which is after reinsurance. Give one of them."),
        (exercise["premium_reserve.adjustable"].value[line] == 0, f"does not apply to this line in {exercise.name}."),
    ):
        if (own & wrong).any():
            raise InputError("adjustment", problem, int((own & wrong).argmax()) + 1)
    standard = [exercise[f"premium_reserve.{x}"] for x in ("premium_sd", "adjustment", "reserve_sd", "diversified")]
    gross, usual, of_reserves, diversified = (figure.value[line] for figure in standard)
    specific = np.abs(premium_sd - gross * usual) > 1e-12
    if has_rule(exercise, "premium_reserve.needs_cover"):
        specific &= np.abs(premium_sd - gross) > 1e-12
        for row in np.flatnonzero(~own & np.isnan(premium_sd) & (usual < 1) & (premium > 0)):
            cure = f"Give {usual[row]:g} if non-proportional reinsurance is in place for the line, and 1 if not."
            raise InputError("adjustment", f"is needed ({exercise.cite('premium_sd')}). {cure}", int(row) + 1)
    # The figure of an adverse development cover, or of a health line's equalisation system, keeps the diversification.
    if not has_rule(exercise, "premium_reserve.development_covers"):
        specific |= np.abs(reserve_sd - of_reserves) > 1e-12
    for row in np.flatnonzero(specific & ~health & (diversified > 0) & (spread < 1)):
        cause = f"is lost with a specific standard deviation ({exercise.cite('geographical_diversification')})."
        raise InputError("diversification", f"{cause} Leave it blank.", int(row) + 1)
    premium_sd = np.where(np.isnan(premium_sd), gross * np.where(own, adjustment, usual), premium_sd)
    reserve_sd = np.where(np.isnan(reserve_sd), of_reserves, reserve_sd)

    volumes = line_volume(premium, reserve, np.where(diversified, spread, 1), exercise)
    sds = line_sd(premium, reserve, premium_sd, reserve_sd, exercise).using(*standard)
    total = Figure("volume", float(volumes.value.sum()), volumes.paragraph, (volumes,))
    sd = combined_sd(line, volumes.value, sds.value, total.value, exercise).using(sds)
    factor = charge_factor(sd.value, exercise)
    return Figure("premium and reserve risk", factor.value * total.value, paragraph, (total, sd, factor))


def captive_scr(line: Ints, premium: Floats, reserve: Floats, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("captive_premium_reserve")
    _once_each(line)
    if (health := line >= FIRST_HEALTH).any():
        problem = "is a health line, which the simplification does not cover. Use EIOPA_PREMIUM_RESERVE_SCR."
        raise InputError("line", problem, int(health.argmax()) + 1)
    factor, correlation = exercise["premium_reserve.captive_factor"], exercise["premium_reserve.captive_correlation"]
    charges = factor.value * _together(premium, reserve, exercise)
    total = math.sqrt((1 - correlation.value) * (charges @ charges) + correlation.value * charges.sum() ** 2)
    by_line = Figure("charge of the line", charges, paragraph, (factor, exercise["premium_reserve.within_line"]))
    return Figure("premium and reserve risk of a captive", total, paragraph, (by_line, correlation))


def _once_each(line: Ints) -> None:
    for row in np.flatnonzero(repeats(line)):
        problem = f"{LIKE_NON_LIFE[line[row]]} is there twice. Give one row for each line."
        raise InputError("line", problem, int(row) + 1)
