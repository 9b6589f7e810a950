"""The risk margin: the cost of holding the SCR until the obligations have run off, and its simplifications."""

import numpy as np

from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.lines_of_business import LIKE_NON_LIFE


def risks(exercise: Exercise) -> tuple[str, ...]:
    return (*exercise.labels(exercise.parameters["scr.correlation"].rows), "operational")


def cost_of_capital(scr: Floats, curve: Curve, exercise: Exercise) -> Figure:
    """`scr` holds SCR(0), SCR(1), ...; each year's cost is paid at its end."""
    paragraph, rate = exercise.cite("risk_margin"), exercise["risk_margin.cost_of_capital"]
    discounted = Figure("discounted SCRs", scr * curve.factors(len(scr)), paragraph)
    discounted = _weighted(discounted, np.arange(len(scr)), exercise)
    return Figure("risk margin", float(rate.value * discounted.value.sum()), paragraph, (rate, discounted))


def diversified(charges: Floats, correlation: Floats) -> Floats:
    """The basic SCR at each time, from a row of charges for each."""
    return np.sqrt(((charges @ correlation) * charges).sum(axis=1))


def by_risk(scr: Floats, drivers: Floats, curve: Curve, exercise: Exercise) -> Figure:
    """The charges for `risks` each run off with their own column of `drivers`, and are aggregated year by year."""
    paragraph, correlation, names = exercise.cite("risk_margin_by_risk"), exercise["scr.correlation"], risks(exercise)
    for name, count in (("scr", len(scr)), ("drivers", drivers.shape[1])):
        if count != len(names):
            raise InputError(name, f"covers {count} risk(s). Give {len(names)}, in the order {', '.join(names)}.")
    held = scr > 0
    charges = Figure("projected charges", scr[held] * _run_off("drivers", drivers[:, held]), paragraph)
    every = np.zeros_like(drivers)
    every[:, held] = charges.value
    totals = diversified(every[:, :-1], correlation.value) + every[:, -1]
    projected = Figure("projected SCRs", totals, paragraph, (charges, correlation))
    return cost_of_capital(projected.value, curve, exercise).using(projected)


def proportional(scr: float, best_estimates: Floats, curve: Curve, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("risk_margin_proportional")
    projected = Figure("projected SCRs", scr * _run_off("best_estimates", best_estimates), paragraph)
    return cost_of_capital(projected.value, curve, exercise).using(projected)


def by_duration(scr: float, duration: float, rate: float, exercise: Exercise) -> Figure:
    paragraph, cost = exercise.cite("risk_margin_duration"), exercise["risk_margin.cost_of_capital"]
    value = cost.value / (1 + rate) * duration * scr
    return _weighted(Figure("risk margin", value, paragraph, (cost,)), duration / 2, exercise)


def by_percentage(best_estimate: float, percent: float | None, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("risk_margin_percent")
    if percent is None and "risk_margin.percent" not in exercise:
        printed = exercise.applies("risk_margin_percentages")
        cure = "EIOPA_RISK_MARGIN_PERCENTAGE gives it for a non-life line." if printed else "Give your own."
        raise InputError("percent", f"is needed, as {exercise.name} has no single percentage. {cure}")
    share = exercise.unless("percentage", percent, "risk_margin.percent")
    margin = Figure("risk margin", share.value * best_estimate, paragraph, (share,))
    return margin if exercise.applies("own_percentage") else _weighted(margin, 1, exercise)


def line_percentage(line: Ints, exercise: Exercise) -> Figure:
    """`line` counts in LIKE_NON_LIFE."""
    paragraph, table = exercise.cite("risk_margin_percentages"), exercise["risk_margin.percentages"]
    rows = exercise.labels(exercise.parameters[table.name].rows)
    return Figure("percentage", table.value[[rows.index(x) for x in LIKE_NON_LIFE]][line], paragraph, (table,))


def reserve_risk(deviation: float, claims_provisions: Floats, exercise: Exercise) -> Figure:
    """Non-life underwriting risk in the years when no premiums are left."""
    paragraph, multiple = exercise.cite("risk_margin_reserve"), exercise["risk_margin.reserve_multiple"]
    return Figure("non-life risk", multiple.value * deviation * claims_provisions, paragraph, (multiple,))


def unavoidable_market(
    best_estimate: float, duration: float, longest: float, fall: float, exercise: Exercise
) -> Figure:
    """The sum of all years' charges for the interest rate risk that no instrument is long enough to match."""
    paragraph, beyond = exercise.cite("risk_margin_market"), max(duration - longest, 0.0)
    return Figure("unavoidable market risk", max(best_estimate * beyond * (beyond + 1) / 2 * fall, 0.0), paragraph)


def market_margin(best_estimate: float, duration: float, longest: float, fall: float, exercise: Exercise) -> Figure:
    charges = unavoidable_market(best_estimate, duration, longest, fall, exercise)
    cost = exercise["risk_margin.cost_of_capital"]
    return Figure("risk margin for market risk", cost.value * charges.value, charges.paragraph, (cost, charges))


def during_the_year(risk_margin: float, at_start: float, now: float, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("risk_margin_interim")
    return Figure("risk margin", risk_margin * _run_off("at_start", np.array([at_start, now]))[1], paragraph)


def allocated(risk_margin: float, contribution: Floats, exercise: Exercise) -> Figure:
    """In proportion to each segment's contribution to the SCR over the lifetime of the obligations."""
    paragraph = exercise.cite("risk_margin_allocation")
    if not contribution.any():
        raise InputError("contribution", "is zero for every segment, so there are no shares. Give at least one.")
    shares = Figure("shares", contribution / contribution.sum(), paragraph)
    return Figure("risk margin by segment", risk_margin * shares.value, paragraph, (shares,))


def _weighted(figure: Figure, time: Floats | Ints | float, exercise: Exercise) -> Figure:
    """Later years count for less, where the exercise says so."""
    if "risk_margin.decay" not in exercise:
        return figure
    decay, least = exercise["risk_margin.decay"], exercise["risk_margin.least_weight"]
    weight = Figure("weight", np.maximum(decay.value**time, least.value), decay.paragraph, (decay, least))
    return figure._replace(value=figure.value * weight.value).using(weight)


def _run_off(name: str, volumes: Floats) -> Floats:
    if not np.all(volumes[0]):
        raise InputError(name, "is zero at time 0, so later years cannot be scaled by it. Start with today's value.", 1)
    return volumes / volumes[0]
