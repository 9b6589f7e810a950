"""Spot rates from swap rates or zero-coupon rates, with a constant forward rate between their maturities."""

import math

import numpy as np

from xlcalc.curves.discounting import Curve
from xlcalc.curves.smith_wilson import COUPONS_A_YEAR
from xlcalc.errors import InputError, refuse, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

INSTRUMENTS = tuple(COUPONS_A_YEAR)
_NEWTON_STEPS = 50
_WIDEST_FORWARD = 1.0


def spot_rates(
    maturities: Floats, rates: Floats, at: Floats, instrument: str, cra: float | None, exercise: Exercise
) -> Figure:
    """The rate is level before the first maturity, and there is none after the last."""
    paragraph = exercise.cite("bootstrap")
    check_rising(maturities)
    cure = "EIOPA_MARKET_CURVE extrapolates."
    refuse("at", at > maturities[-1], f"lies beyond the last maturity, {shown(maturities[-1])}. {cure}")
    coupons, adjusted = COUPONS_A_YEAR[instrument], rates - (cra or 0.0)
    growth = _of_swaps(maturities, adjusted, coupons) if coupons else maturities * np.log1p(adjusted)
    liquid = Figure("spot rates at the liquid maturities", np.expm1(growth / maturities), paragraph)
    return Figure("spot rates", between(maturities, liquid.value, at), paragraph, (liquid,))


def between(maturities: Floats, spot: Floats, at: Floats) -> Floats:
    return np.expm1(np.interp(at, np.append(0, maturities), np.append(0, maturities * np.log1p(spot))) / at)


def quoted_on(curve: Curve, maturities: Floats, instrument: str) -> Floats:
    """The par swap rates, or the zero-coupon rates, that a curve gives for whole years."""
    coupons, years = COUPONS_A_YEAR[instrument], maturities.astype(np.intp)
    if not coupons or not len(years):
        return curve.rates[years - 1]
    factors = curve.factors_at(np.arange(1, years.max() * coupons + 1) / coupons)
    return (coupons * (1 - factors) / factors.cumsum())[years * coupons - 1]


def check_rising(maturities: Floats) -> None:
    for row in np.flatnonzero(np.diff(maturities) <= 0):
        raise InputError("maturities", "does not rise from the row above. Sort them, each once.", int(row) + 2)


def _of_swaps(maturities: Floats, rates: Floats, coupons: int) -> Floats:
    """The logarithm of growth to each maturity, at which each swap is worth par."""
    periods = np.diff(maturities * coupons, prepend=0)
    refuse("maturities", np.abs(periods - periods.round()) > 1e-9, "is no coupon date. Give whole periods.")
    growth, annuity, found = 0.0, 0.0, []
    for row, (count, coupon) in enumerate(zip(periods.round().tolist(), (rates / coupons).tolist(), strict=True)):
        # What is left of the swap is a bond that starts at the maturity before, and its yield is the forward rate.
        dates, factor = np.arange(1, count + 1), math.exp(-growth)
        forward = _continuous_yield(dates, coupon, (1 - coupon * annuity) / factor)
        if not abs(forward * coupons) < _WIDEST_FORWARD:
            raise InputError("rates", "is too far from the rates above it to give a forward rate. Check it.", row + 1)
        annuity += factor * float(np.exp(-forward * dates).sum())
        found.append(growth := growth + forward * count)
    return np.array(found)


def _continuous_yield(dates: Floats, coupon: float, price: float) -> float:
    """For one period. NaN if there is none."""
    flows, rate = coupon + (dates == dates[-1]), math.log1p(coupon)
    for _ in range(_NEWTON_STEPS if price > 0 else 0):
        values = flows * np.exp(-rate * dates)
        rate += (step := float((values.sum() - price) / (values @ dates)))
        if abs(step) < 1e-14:
            return rate
        if not abs(rate) < _WIDEST_FORWARD:
            break
    return math.nan
