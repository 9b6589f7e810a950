"""The alternative extrapolation: forward rates that move from the last liquid one to the UFR at a set speed."""

import math

import numpy as np

from xlcalc.curves.bootstrap import check_rising
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError, refuse, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats


def is_from_market(exercise: Exercise) -> bool:
    """Whether the method is the one that became law, and not the review's draft of it."""
    return "extrapolation.method" in exercise and exercise["extrapolation.method"].value == "market"


def convergence_speed(currency: str | None, phase_in_year: float | None, exercise: Exercise) -> Figure:
    """A year before the phasing-in starts counts as its first."""
    paragraph, faster = exercise.cite("convergence_speed"), exercise["extrapolation.faster_currencies"]
    if currency and not (len(currency) == 3 and currency.isalpha()):
        raise InputError("currency", f"{shown(currency)} is not a currency code. Give three letters, such as SEK.")
    kind = "faster_" * ((currency or "").upper() in faster.value)
    final = exercise[f"extrapolation.{kind}speed"]
    if phase_in_year is None:
        return Figure("speed of convergence", float(final.value), paragraph, (faster, final))
    first, years = exercise[f"extrapolation.{kind}first_speed"], exercise["extrapolation.phase_in_years"]
    value = float(np.interp(phase_in_year, years.value, [first.value, final.value]))
    return Figure("speed of convergence", value, exercise.cite("phase_in"), (faster, first, final, years))


def last_liquid_forward(maturities: Floats, rates: Floats, weights: Floats, point: float, exercise: Exercise) -> Figure:
    """Continuously compounded. The weight at the point is that of the forward rate from the maturity before it."""
    paragraph = exercise.cite("alternative_extrapolation")
    check_rising(maturities)
    if point not in maturities:
        raise InputError("smoothing_point", f"{shown(point)} is not among the maturities. Give its rate too.")
    refuse("weights", (maturities < point) & (weights > 0), "lies before the first smoothing point. Give it 0.")
    if abs(weights.sum() - 1) > 1e-6:
        raise InputError("weights", f"add up to {shown(weights.sum())}. Make them add up to 1.")
    times, growth = np.append(0, maturities), np.append(0, maturities * np.log1p(rates))
    end = np.flatnonzero(times >= point)
    start = np.where(end == end[0], end[0] - 1, end[0])
    forwards = Figure("forward rates", (growth[end] - growth[start]) / (times[end] - times[start]), paragraph)
    return Figure("last liquid forward rate", float(weights[end - 1] @ forwards.value), paragraph, (forwards,))


def spot_rates(
    curve: Curve, point: float, at: Floats, forward: float, ufr: float, speed: float, exercise: Exercise
) -> Figure:
    paragraph = exercise.cite("alternative_extrapolation")
    beyond, ultimate = np.maximum(at - point, 0), math.log1p(ufr)
    liquid = -np.log(curve.factors_at(np.minimum(at, point)))
    weighted = Figure("years at the last liquid forward rate", liquid_years(beyond, speed), paragraph)
    growth = liquid + ultimate * beyond + (forward - ultimate) * weighted.value
    return Figure("spot rates", np.expm1(growth / at), paragraph, (weighted,))


def with_volatility_adjustment(
    curve: Curve, adjustment: float, point: float, at: Floats, speed: float, weight: float, exercise: Exercise
) -> Figure:
    """`curve` is extrapolated already. Its last liquid forward rate rises by `weight` times the adjustment."""
    paragraph, liquid = exercise.cite("alternative_extrapolation"), np.minimum(at, point)
    further = weight * liquid_years(at - liquid, speed)
    if is_from_market(exercise):  # it is compounded with each liquid forward rate
        growth = math.log1p(adjustment) * (liquid + further) - np.log(curve.factors_at(at))
    else:
        raised = Curve(curve.spot(math.ceil(liquid.max())) + adjustment)
        growth = np.log(curve.factors_at(liquid) / raised.factors_at(liquid) / curve.factors_at(at))
        growth += adjustment * further
    return Figure("rates with the volatility adjustment", np.expm1(growth / at), paragraph)


def implied_forward(curve: Curve, point: int, ufr: float, speed: float) -> tuple[float, float]:
    """The last liquid forward rate that fits the curve's later rates best, and the widest gap that it leaves."""
    years = np.arange(point + 1.0, len(curve.rates) + 1)
    beyond, ultimate = years - point, math.log1p(ufr)
    excess = np.log1p(curve.rates[point:]) - (point * math.log1p(curve.rates[point - 1]) + ultimate * beyond) / years
    slope = liquid_years(beyond, speed) / years
    above = float(excess @ slope / (slope @ slope))
    return ultimate + above, float(np.abs(excess - above * slope).max())


def liquid_years(beyond: Floats, speed: float) -> Floats:
    """The weight of the last liquid forward rate, added up over the years beyond the first smoothing point."""
    return -np.expm1(-speed * beyond) / speed
