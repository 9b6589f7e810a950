"""The transitional measures on technical provisions and on the risk-free rates."""

from datetime import date

from xlcalc.curves.adjustments import single_rate
from xlcalc.curves.discounting import Curve, present_value
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats


def portion(day: date, exercise: Exercise) -> Figure:
    """It steps down on each 1 January, so a year's last day still has that year's portion."""
    paragraph = exercise.cite("transitional_portion")
    start, end = exercise["transitional.start"], exercise["transitional.end"]
    left = (end.value.year - day.year) / max(end.value.year - start.value.year, 1)
    return Figure("portion", min(max(left, 0.0), 1.0), paragraph, (start, end))


def deduction(difference: float, share: float, limit: float | None, exercise: Exercise) -> Figure:
    """`difference` is that of day one, and `share` today's portion of it."""
    value = share * max(difference, 0.0)
    value = value if limit is None else min(value, limit)
    return Figure("transitional deduction", value, exercise.cite("transitional_provisions"))


def deduction_at(solvency_2: float, solvency_1: float, day: date, limit: float | None, exercise: Exercise) -> Figure:
    share = portion(day, exercise)
    return deduction(solvency_2 - solvency_1, share.value, limit, exercise).using(share)


def effective_rate(cash_flows: Floats, best_estimate: float, exercise: Exercise) -> Figure:
    rate = single_rate(cash_flows, best_estimate, "cash_flows")
    return Figure("annual effective rate", rate, exercise.cite("transitional_rates"))


def rate_adjustment(solvency_1_rate: float, effective: float, share: float, exercise: Exercise) -> Figure:
    value = share * (solvency_1_rate - effective)
    return Figure("transitional adjustment", value, exercise.cite("transitional_rates"))


def rate_adjustment_at(
    solvency_1_rate: float, cash_flows: Floats, curve: Curve, day: date, exercise: Exercise
) -> Figure:
    share, best_estimate = portion(day, exercise), present_value(cash_flows, curve, exercise)
    effective = effective_rate(cash_flows, best_estimate.value, exercise).using(best_estimate)
    return rate_adjustment(solvency_1_rate, effective.value, share.value, exercise).using(effective, share)
