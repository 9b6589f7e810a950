"""Interest rate risk."""

from collections.abc import Callable

import numpy as np

from xlcalc.curves.discounting import Curve
from xlcalc.curves.shocks import are_extrapolated, relative_shock, shocked_rate
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.instruments.bonds import rate_at, relative_change
from xlcalc.scr.aggregation import aggregate


def loss_by_position(
    value: Floats, duration: Floats, curve: Curve, direction: str, inflation_linked: bool | None, exercise: Exercise
) -> Figure:
    """Each position as a zero-coupon bond of the same modified duration, so that it has convexity like the pensions."""
    paragraph = exercise.cite("interest_by_duration")
    rate = rate_at(duration, curve)
    shocked = _shocked_at("duration", duration, rate, direction, inflation_linked, exercise)
    loss = -value * relative_change(duration, rate, shocked.value - rate)
    return Figure("loss by position", loss, paragraph, (shocked,))


def captive_loss(
    value: Floats,
    years: Floats,
    curve: Curve,
    direction: str,
    is_provision: np.ndarray,
    exercise: Exercise,
    shift: Callable[[Floats, Floats], Floats] | None = None,
) -> Figure:
    """`years` is a provision's modified duration, and any other item's maturity. Liabilities are negative.

    Where shocks are extrapolated, a run gives the `shift` of the rates at any maturities.
    """
    paragraph = exercise.cite("interest_captive")
    bands, durations = exercise["interest.captive.bands"], exercise["interest.captive.duration"]
    simplified = durations.value[np.searchsorted(bands.value, years, side="right") - 1]
    duration = Figure("duration used", np.where(is_provision, years, simplified), paragraph, (bands, durations))
    rate = rate_at(duration.value, curve)
    if not are_extrapolated(exercise):
        shock = relative_shock(duration.value, direction, paragraph, exercise)
        change = rate * shock.value * (1 if direction == "up" else -1)
    else:
        shock = (
            Figure("shocked rate", rate + shift(duration.value, rate), paragraph)
            if shift
            else _shocked_at("years", duration.value, rate, direction, False, exercise)
        )
        change = shock.value - rate
    losses = Figure("loss by item", value * duration.value * change, paragraph, (duration, shock))
    return Figure("loss", float(losses.value.sum()), paragraph, (losses,))


def _shocked_at(
    argument: str, years: Floats, rate: Floats, direction: str, inflation_linked: bool | None, exercise: Exercise
) -> Figure:
    try:
        return shocked_rate(years, rate, direction, inflation_linked, exercise)
    except InputError as error:
        raise InputError(argument if error.where == "maturity" else error.where, error.problem, error.row) from None


def linked_charge(real_loss: float, inflation_loss: float, exercise: Exercise) -> Figure:
    """One direction's charge where obligations are linked to inflation. A gain counts as nil (SCR.1.9)."""
    charges = [max(real_loss, 0.0), max(inflation_loss, 0.0)]
    paragraph = exercise.cite("interest_linked")
    return aggregate("interest rate risk", charges, exercise["interest.inflation_correlation"], paragraph)


def worse_direction(up: float, down: float) -> str:
    return "up" if up > down else "down"  # SCR.5.30
