"""Parameters specific to an insurer: its own estimate, blended with the standard one by credibility."""

import math
from statistics import NormalDist

import numpy as np

from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, given
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.non_life import fits
from xlcalc.scr.non_life.triangle import RESERVE, one_year_error
from xlcalc.scr.rules import has_rule

METHODS = ("least_squares", "lognormal", "quadratic")
MOST_YEARS = 150


def credibility(line: str | None, years: float, exercise: Exercise, counted: str = "years") -> Figure:
    """`counted` is the argument that gave the years. Revision risk has no line."""
    paragraph, fewest = exercise.cite("usp_credibility"), exercise["usp.least_years"]
    if not fewest.value <= years <= MOST_YEARS:
        raise InputError(counted, f"covers {years:g} year(s). Give from {fewest.value} ({paragraph}) to {MOST_YEARS}.")
    slow = line is not None and exercise["usp.long_tail"].value[LIKE_NON_LIFE.index(line)]
    table = exercise["usp.long_credibility" if slow else "usp.credibility"]
    factor = table.value[min(int(years - fewest.value), len(table.value) - 1)]
    return Figure("credibility", float(factor), paragraph, (given("years", years), fewest, table))


def blended(name: str, estimate: Figure, weight: Figure, standard: Figure) -> Figure:
    value = weight.value * estimate.value + (1 - weight.value) * standard.value
    return Figure(name, value, estimate.paragraph, (estimate, weight, standard))


def _standard(own: float | None, line: str, exercise: Exercise, *keys: str) -> Figure:
    """The product of the line's parameters, unless the caller gives another figure to replace."""
    if own is not None:
        return given("standard", own)
    tables = tuple(exercise[f"premium_reserve.{key}"] for key in keys)
    value = math.prod(float(table.value[LIKE_NON_LIFE.index(line)]) for table in tables)
    return Figure("standard parameter", value, tables[0].paragraph, tables)


def _net_standard(own: float | None, line: str, exercise: Exercise) -> Figure:
    """For premium risk. It is not known where the adjustment depends on the insurer's reinsurance."""
    usual = _standard(own, line, exercise, "premium_sd", "adjustment")
    if own is None and has_rule(exercise, "premium_reserve.needs_cover"):
        gross = _standard(None, line, exercise, "premium_sd")
        if usual.value != gross.value:
            cure = f"Give {usual.value:.4g} with non-proportional reinsurance in place, and {gross.value:.4g} without."
            raise InputError("standard", f"is needed for {line} ({exercise.cite('premium_sd')}). {cure}")
    return usual


def _positive(**columns: Floats) -> None:
    for name, column in columns.items():
        for row in np.flatnonzero(~(column > 0)):
            raise InputError(name, "is zero or blank. The method needs a figure above zero in each row.", int(row) + 1)


def _fitted(
    method: str, volumes: Floats, outcomes: Floats, ratio: float, volume: float | None, paragraph: str
) -> Figure:
    """`ratio` is the expected ratio of outcome to volume, which only least squares takes as known."""
    if method == "quadratic":
        if volume is not None:
            raise InputError("volume", f"is no part of this method ({paragraph}). Leave it out.")
        fit = fits.lognormal(volumes, outcomes, True, paragraph)
        return Figure("own estimate", fit.value * math.sqrt((len(volumes) + 1) / (len(volumes) - 1)), paragraph, (fit,))
    if not volume:
        raise InputError("volume", f"is needed ({paragraph}). Give the line's volume measure now, above zero.")
    if method == "least_squares":
        fit = fits.least_squares(volumes, outcomes, ratio, paragraph)
        return Figure("own estimate", fit.value / math.sqrt(volume), paragraph, (fit,))
    fit = fits.lognormal(volumes, outcomes, False, paragraph)
    return Figure("own estimate", fit.value * math.sqrt(volumes.mean() / volume), paragraph, (fit,))


def premium_sd(
    line: str,
    premiums: Floats,
    losses: Floats,
    volume: float | None,
    method: str | None,
    standard: float | None,
    exercise: Exercise,
) -> Figure:
    paragraph, methods = exercise.cite("usp_premium"), list(exercise["usp.premium_methods"].value)
    method = method or next(iter(methods), "")
    if method not in methods:
        raise InputError("method", f"{exercise.name} does not have {shown(method)}. Use: {', '.join(methods)}.")
    weight = credibility(line, len(premiums), exercise, "premiums")
    _positive(premiums=premiums, **({} if method == "least_squares" else {"losses": losses}))
    estimate = _fitted(method, premiums, losses, losses.sum() / premiums.sum(), volume, paragraph)
    usual = _net_standard(standard, line, exercise)
    return blended("standard deviation for premium risk", estimate, weight, usual)


def premium_sd_from_claims(
    line: str,
    premiums: Floats,
    counts: Floats,
    claim_mean: float,
    claim_sd: float,
    volume: float,
    expected_counts: Floats,
    standard: float | None,
    exercise: Exercise,
) -> Figure:
    paragraph = exercise.cite("usp_premium_claims")
    weight = credibility(line, len(premiums), exercise, "premiums")
    _positive(premiums=premiums, volume=np.array([volume]))
    if not counts.any():
        raise InputError("counts", "are all zero. Give the number of claims in each year.")
    frequency = counts.sum() / premiums.sum()
    expected = frequency * premiums if np.isnan(expected_counts).all() else expected_counts
    _positive(expected_counts=expected)
    factor, count = fits.frequency_variance(counts, expected, paragraph), frequency * volume
    variance = (claim_mean * count) ** 2 * factor.value + count * (claim_mean**2 + claim_sd**2)
    steps = (Figure("expected number of claims", count, paragraph), factor)
    estimate = Figure("own estimate", math.sqrt(variance) / volume, paragraph, steps)
    usual = _net_standard(standard, line, exercise)
    return blended("standard deviation for premium risk", estimate, weight, usual)


def reserve_sd(
    line: str, opening: Floats, outcomes: Floats, volume: float | None, standard: float | None, exercise: Exercise
) -> Figure:
    paragraph, method = exercise.cite("usp_reserve"), exercise["usp.reserve_method"]
    weight = credibility(line, len(opening), exercise, "opening")
    _positive(opening=opening, **({} if method.value == "least_squares" else {"outcomes": outcomes}))
    estimate = _fitted(method.value, opening, outcomes, 1.0, volume, paragraph).using(method)
    usual = _standard(standard, line, exercise, "reserve_sd")
    return blended("standard deviation for reserve risk", estimate, weight, usual)


def reserve_sd_from_triangle(
    line: str, paid: Floats, volume: float | None, standard: float | None, exercise: Exercise
) -> Figure:
    error = one_year_error(paid, exercise)
    if volume is not None and not exercise.applies("usp_triangle_provision"):
        raise InputError("volume", f"{exercise.name} divides by the chain ladder's own reserve. Leave it out.")
    reserve = error.step(RESERVE) if volume is None else given("volume", volume)
    if reserve.value <= 0:
        where = "triangle" if volume is None else "volume"
        raise InputError(where, f"gives a reserve of {shown(reserve.value)}. The method needs one above zero.")
    estimate = Figure("own estimate", error.value / reserve.value, error.paragraph, (error, reserve))
    weight = credibility(line, len(paid), exercise, "triangle")
    usual = _standard(standard, line, exercise, "reserve_sd")
    return blended("standard deviation for reserve risk", estimate, weight, usual)


def excess_of_loss_adjustment(
    line: str, claims: Floats, years: float, retention: float, limit: float | None, exercise: Exercise
) -> Figure:
    """`limit` is the claim at which the cover is used up, so it includes the retention."""
    paragraph = exercise.cite("usp_excess_of_loss")
    weight = credibility(line, years, exercise)
    _positive(retention=np.array([retention]))
    if limit is not None and limit <= retention:
        raise InputError("limit", "is not above the retention. Give the top of the layer: retention plus cover.")
    mean, second = float(claims.mean()), float((claims**2).mean())
    if second <= mean**2 * (1 + 1e-9):
        raise InputError("claims", "are all the same, so no lognormal fits them. Give each claim's ultimate amount.")
    sigma = math.sqrt(math.log(second) - 2 * math.log(mean))

    def capped(power: int, moment: float, cap: float) -> float:
        z = (math.log(cap) - math.log(mean)) / sigma + sigma / 2
        return moment * NormalDist().cdf(z - power * sigma) + cap**power * NormalDist().cdf(-z)

    kept = capped(2, second, retention)
    if limit is not None:
        kept += second - capped(2, second, limit) + 2 * (limit - retention) * (capped(1, mean, limit) - mean)
    steps = (Figure("mean claim", mean, paragraph), Figure("second moment", second, paragraph))
    estimate = Figure("own estimate", math.sqrt(max(kept, 0.0) / second), paragraph, steps)
    usual = _standard(None, line, exercise, "adjustment")
    return blended("adjustment for non-proportional reinsurance", estimate, weight, usual)
