"""The curves of 2027: market rates to the first smoothing point, and extrapolated before and after a shock."""

import math
from typing import NamedTuple

import numpy as np

from xlcalc.curves import alternative, bootstrap, shocks
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

# EIOPA prints five decimals. The rate at the first smoothing point is rounded too, and every later one rests on it.
ROUNDING = 1.1e-5
LEAST_TAIL = 10  # fewer years beyond the first smoothing point cannot show how a curve was extrapolated


class Extrapolation(NamedTuple):
    """`rates` are the spot rates at the liquid `maturities`. The first that has a weight is the first smoothing point.

    `forward` is the last liquid forward rate, continuously compounded.
    """

    maturities: Floats
    rates: Floats
    weights: Floats
    forward: float
    ufr: float
    speed: float

    @property
    def point(self) -> int:
        return first_smoothing_point(self.maturities, self.weights)

    @property
    def first_weight(self) -> float:
        return float(self.weights[self.weights > 0][0])

    def basic(self, curve: Curve, at: Floats, exercise: Exercise) -> Figure:
        return alternative.spot_rates(curve, self.point, at, self.forward, self.ufr, self.speed, exercise)

    def shocked(self, curve: Curve, direction: str, at: Floats, exercise: Exercise) -> Figure:
        paragraph, point = exercise.cite("shock_extrapolation"), self.point
        liquid = shocks.liquid_shock(np.arange(1.0, point + 1), curve.spot(point), direction, exercise)
        moved = shocks.liquid_shock(self.maturities, self.rates, direction, exercise).value
        before, after = (weighted_forward(self.maturities, x, self.weights, exercise) for x in (self.rates, moved))
        forward = Figure("shocked last liquid forward rate", self.forward + after - before, paragraph)
        step = exercise["interest.ufr_shift"]
        ufr = Figure("shocked UFR", self.ufr + step.value * (1 if direction == "up" else -1), paragraph, (step,))
        rates = alternative.spot_rates(Curve(liquid.value), point, at, forward.value, ufr.value, self.speed, exercise)
        shocked = Figure("shocked rates", rates.value, paragraph, (liquid, forward, ufr))
        return shocks.above_floor(at, shocked, direction, exercise)

    def shift(self, curve: Curve, direction: str, at: Floats, exercise: Exercise) -> Figure:
        """What the shock adds. A curve that was rounded, or extrapolated in the old way, can take it too."""
        shocked = self.shocked(curve, direction, at, exercise)
        return shocked._replace(value=shocked.value - self.basic(curve, at, exercise).value)

    def adjusted(self, curve: Curve, adjustment: float, at: Floats, exercise: Exercise) -> Figure:
        """`curve` is extrapolated already, and may be a shocked one."""
        terms = self.point, at, self.speed, self.first_weight
        return alternative.with_volatility_adjustment(curve, adjustment, *terms, exercise)


def first_smoothing_point(maturities: Floats, weights: Floats) -> int:
    if not weights.any():
        raise InputError("weights", "are all nil. Give the first smoothing point its weight, which may be 1.")
    row = int(np.argmax(weights > 0))
    if maturities[row] % 1:
        raise InputError("maturities", "is the first smoothing point, by its weight. Give whole years.", row + 1)
    return int(maturities[row])


def check_row_before(maturities: Floats, weights: Floats, name: str = "maturities") -> None:
    """Without that row, the forward rate into the first smoothing point would run from today."""
    if weights[0] > 0 and maturities[0] > 1:
        cause = "is the first smoothing point, whose forward rate starts at the liquid maturity before it."
        raise InputError(name, f"{cause} Add that maturity above, with a weight of 0.", 1)


def given_forward(maturities: Floats, rates: Floats, weights: Floats, point: float, exercise: Exercise) -> Figure:
    """The last liquid forward rate, from rows that are only the end of a curve."""
    forward = alternative.last_liquid_forward(maturities, rates, weights, point, exercise)
    if alternative.is_from_market(exercise):
        check_row_before(maturities, weights)
    return forward


def weighted_forward(maturities: Floats, rates: Floats, weights: Floats, exercise: Exercise) -> float:
    point = first_smoothing_point(maturities, weights)
    return float(alternative.last_liquid_forward(maturities, rates, weights, point, exercise).value)


def rates_behind(curve: Curve, maturities: Floats, weights: Floats, forward: float, exercise: Exercise) -> Floats:
    """Stand-ins for the market's rates, which an extrapolated curve no longer shows beyond its first smoothing point.

    The curve's forward rates from that point move alike, until they give the last liquid forward rate.
    """
    point, growth = first_smoothing_point(maturities, weights), -np.log(curve.factors_at(maturities))
    if later := weights.sum(where=maturities > point):
        gap = forward - weighted_forward(maturities, np.expm1(growth / maturities), weights, exercise)
        growth += gap / later * np.maximum(maturities - point, 0)
    return np.expm1(growth / maturities)


def from_market(
    maturities: Floats,
    rates: Floats,
    weights: Floats,
    at: Floats,
    instrument: str,
    cra: float | None,
    ufr: float | None,
    speed: float | None,
    adjustment: float | None,
    direction: str | None,
    exercise: Exercise,
) -> Figure:
    liquid = bootstrap.spot_rates(maturities, rates, maturities, instrument, cra, exercise)
    _require(direction, exercise)
    forward = Figure("last liquid forward rate", weighted_forward(maturities, liquid.value, weights, exercise))
    ultimate, alpha = exercise.unless("UFR", ufr, "curves.ufr"), exercise.unless("speed", speed, "extrapolation.speed")
    extrapolation = Extrapolation(maturities, liquid.value, weights, forward.value, ultimate.value, alpha.value)
    curve = Curve(bootstrap.between(maturities, liquid.value, np.arange(1.0, extrapolation.point + 1)))
    return _whole(extrapolation, curve, at, adjustment, direction, exercise).using(liquid, forward, ultimate, alpha)


def from_published(
    curve: Curve,
    maturities: Floats,
    weights: Floats,
    at: Floats,
    direction: str,
    ufr: float | None,
    speed: float | None,
    adjustment: float | None,
    exercise: Exercise,
) -> Figure:
    """`curve` is extrapolated already, and gives back its last liquid forward rate."""
    _require(direction, exercise)
    ultimate, alpha = exercise.unless("UFR", ufr, "curves.ufr"), exercise.unless("speed", speed, "extrapolation.speed")
    point = first_smoothing_point(maturities, weights)
    if at.max() > point:
        check_row_before(maturities, weights)
        implied, published = _recovered(curve, maturities, weights, ultimate.value, alpha.value, exercise)
    else:  # where nothing rests on the extrapolation
        implied, published = math.log1p(ultimate.value), alpha.value
    years = np.arange(1.0, max(np.ceil(maturities.max()), point) + 1)
    curve = Curve(alternative.spot_rates(curve, point, years, implied, ultimate.value, published, exercise).value)
    liquid = rates_behind(curve, maturities, weights, implied, exercise)
    extrapolation = Extrapolation(maturities, liquid, weights, implied, ultimate.value, alpha.value)
    forward = Figure("last liquid forward rate", implied)
    return _whole(extrapolation, curve, at, adjustment, direction, exercise).using(forward, ultimate, alpha)


def _recovered(
    curve: Curve, maturities: Floats, weights: Floats, ufr: float, speed: float, exercise: Exercise
) -> tuple[float, float]:
    """The last liquid forward rate of a published curve, and the speed that it was published with."""
    point = first_smoothing_point(maturities, weights)
    curve = Curve(curve.spot(point + LEAST_TAIL)) if curve.flat else curve
    if len(curve.rates) == point and not weights[maturities > point].any():
        liquid = maturities <= point
        rates = curve.factors_at(maturities[liquid]) ** (-1 / maturities[liquid]) - 1
        return weighted_forward(maturities[liquid], rates, weights[liquid], exercise), speed
    if len(curve.rates) < point + LEAST_TAIL:
        cause = f"end at year {len(curve.rates)}, too early to show their last liquid forward rate."
        cure = f"Give them to year {point + LEAST_TAIL}, or give the market's rates to EIOPA_MARKET_CURVE."
        raise InputError("rates", f"{cause} {cure}")
    gaps = []
    # A published curve has the final speed, even for an insurer that phases the method in.
    speeds = [[exercise[f"extrapolation.{kind}{x}speed"].value for x in ("", "first_")] for kind in ("", "faster_")]
    for published in (speed, *(final for final, first in speeds if final < speed <= first)):
        implied, gap = alternative.implied_forward(curve, point, ufr, published)
        if gap <= ROUNDING:
            return implied, published
        gaps.append(gap)
    cause = f"are not extrapolated from year {point} with that UFR and speed: they miss by {min(gaps) * 1e4:.1f} bp."
    raise InputError("rates", f"{cause} Check those, or give the market's rates to EIOPA_MARKET_CURVE.")


def _require(direction: str | None, exercise: Exercise) -> None:
    """An exercise file of a user's may have switched a change off."""
    exercise.require("shock_extrapolation")
    if not alternative.is_from_market(exercise) or (direction and not shocks.are_extrapolated(exercise)):
        raise InputError("exercise", f"{exercise.name} has the old extrapolation or shocks. Use {exercise.base}.")


def _whole(
    extrapolation: Extrapolation,
    curve: Curve,
    at: Floats,
    adjustment: float | None,
    direction: str | None,
    exercise: Exercise,
) -> Figure:
    def rates(times: Floats) -> Figure:
        if direction:
            return extrapolation.shocked(curve, direction, times, exercise)
        return extrapolation.basic(curve, times, exercise)

    if not adjustment:
        return rates(at)
    before, unit = rates(at), extrapolation.adjusted(Curve(np.zeros(1), flat=True), adjustment, at, exercise)
    return unit._replace(value=before.value + (1 + before.value) * unit.value).using(before)
