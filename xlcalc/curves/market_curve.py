"""The curves of 2027: market rates to the first smoothing point, and extrapolated before and after a shock."""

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
    curve = Curve(curve.spot(max(len(curve.rates), point + LEAST_TAIL, int(np.ceil(maturities.max())))))
    implied, gap = alternative.implied_forward(curve, point, ultimate.value, alpha.value)
    if gap > ROUNDING:
        cause = f"are not extrapolated from year {point} with that UFR and speed: they miss by {gap * 1e4:.1f} bp."
        raise InputError("rates", f"{cause} Check those, or give the market's rates to EIOPA_MARKET_CURVE.")
    liquid = rates_behind(curve, maturities, weights, implied, exercise)
    extrapolation = Extrapolation(maturities, liquid, weights, implied, ultimate.value, alpha.value)
    forward = Figure("last liquid forward rate", implied)
    return _whole(extrapolation, curve, at, adjustment, direction, exercise).using(forward, ultimate, alpha)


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
