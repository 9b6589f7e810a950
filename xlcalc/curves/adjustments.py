"""What is added to the basic curve, such as Level B's risk premium, and what is taken off the swap rates behind it."""

import numpy as np

from xlcalc.curves.alternative import is_from_market
from xlcalc.curves.discounting import Curve, present_value
from xlcalc.curves.smith_wilson import spot_rates
from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.units import RATE

CLASSES = ("government", "corporate", "financial", "other")


def with_volatility_adjustment(
    curve: Curve,
    adjustment: float,
    last_liquid_point: float,
    at: Floats,
    ufr: float | None,
    convergence_point: float | None,
    exercise: Exercise,
) -> Figure:
    """The liquid rates rise by the adjustment, and are extrapolated again to the same UFR."""
    paragraph, ultimate = exercise.cite("volatility_adjustment"), exercise.unless("UFR", ufr, "curves.ufr")
    if is_from_market(exercise):
        raise InputError("exercise", f"{exercise.name} has left Smith-Wilson. Use EIOPA_ALTERNATIVE_VA_CURVE.")
    liquid = curve.spot(int(last_liquid_point)) + adjustment
    maturities = np.arange(1.0, len(liquid) + 1)
    rates = spot_rates(maturities, liquid, at, ultimate.value, None, "zero", None, convergence_point, exercise)
    return Figure("rates with the volatility adjustment", rates.value, paragraph, (rates, ultimate))


def matching_adjustment(
    cash_flows: Floats, assets: float, curve: Curve, residual_spread: float, exercise: Exercise
) -> Figure:
    paragraph, best_estimate = exercise.cite("matching_adjustment"), present_value(cash_flows, curve, exercise)
    on_assets = Figure("yield of the assigned assets", single_rate(cash_flows, assets, "assets"), paragraph)
    rate = single_rate(cash_flows, best_estimate.value, "rates")
    risk_free = Figure("single risk-free rate", rate, paragraph, (best_estimate,))
    adjustment = on_assets.value - risk_free.value - residual_spread
    return Figure("matching adjustment", adjustment, paragraph, (on_assets, risk_free))


def single_rate(cash_flows: Floats, value: float, name: str) -> float:
    def excess(rate: float) -> float:
        return float(cash_flows @ (1 + rate) ** -np.arange(1.0, len(cash_flows) + 1)) - value

    if not excess(RATE.low) >= 0 >= excess(RATE.high) or not cash_flows.any():
        raise InputError(name, "match the cash flows at no plausible rate. Check that both are in the same unit.")
    low, high = RATE.low, RATE.high
    while high - low > 1e-15:  # by halves, so that the worksheet functions need no library but numpy
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    return (low + high) / 2


def fundamental_spread(
    long_term_spread: Floats, default: Floats, downgrade: Floats, government: np.ndarray, exercise: Exercise
) -> Figure:
    paragraph = exercise.cite("fundamental_spread")
    lower, higher = exercise["matching.government_floor"], exercise["matching.other_floor"]
    share = np.where(government, lower.value, higher.value)
    floor = Figure("floor", share * long_term_spread, paragraph, (lower, higher))
    return Figure("fundamental spread", np.maximum(default + downgrade, floor.value), paragraph, (floor,))


def passes_mortality_test(best_estimate: float, permanent: float, catastrophe: float, exercise: Exercise) -> Figure:
    """From the rises in the best estimate under the two shocks of HBS.10.24."""
    paragraph, limit = exercise.cite("matching_mortality"), exercise["matching.mortality_limit"]
    is_met = max(permanent, catastrophe) <= limit.value * best_estimate
    return Figure("mortality condition", is_met, paragraph, (limit,))


def credit_risk_adjustment(differences: Floats, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("credit_risk_adjustment")
    share, least, most = (exercise[f"credit_risk_adjustment.{key}"] for key in ("share", "least", "most"))
    value = min(max(share.value * float(differences.mean()), least.value), most.value)
    return Figure("credit risk adjustment", value, paragraph, (share, least, most))


def illiquidity_share(with_profit: np.ndarray, illiquid: np.ndarray, exercise: Exercise) -> Figure:
    """The share of the illiquidity premium that each obligation is discounted with."""
    paragraph, shares = exercise.cite("illiquidity_premium"), exercise["illiquidity_premium.shares"]
    bucket = np.where(illiquid, 0, np.where(with_profit, 1, 2))
    return Figure("share of the illiquidity premium", shares.value[bucket], paragraph, (shares,))


def risk_premium(government: float, corporate: float, financial: float, other: float, exercise: Exercise) -> Figure:
    """The mix may be in shares or in amounts."""
    paragraph, premiums = exercise.cite("expected_return"), exercise["expected_return.premium"]
    mix = (government, corporate, financial, other)
    if sum(mix) <= 0:
        raise InputError("government", f"and the other classes add up to {shown(sum(mix))}. Give the asset mix.")
    return Figure("risk premium", float(premiums.value @ mix / sum(mix)), paragraph, (premiums,))
