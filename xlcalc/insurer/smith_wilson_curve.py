"""The curve of the law before 2027, for a case that has only the market's rates."""

from typing import NamedTuple

import numpy as np

from xlcalc.case import Rows, where
from xlcalc.curves import alternative, smith_wilson
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.insurer.by_currency import MONTHLY
from xlcalc.insurer.market_rates import TABLE, conventions, follows_the_euro, rows_of
from xlcalc.valuation.curves import LONGEST


class Terms(NamedTuple):
    """By the names of their columns in the table extrapolation."""

    last_liquid_point: float
    convergence_period: float
    ufr: float


def quotes_of(tables: dict[str, Rows], currency: str, local: str) -> Rows | None:
    """The currency's rows of market_rates, if they have any rate."""
    quotes = where(tables[TABLE], rows_of(tables[TABLE], currency, local))
    return quotes if np.isfinite(quotes["rate"]).any() else None


def usual_period(last_liquid_point: float, exercise: Exercise) -> float:
    period, earliest = (exercise[f"smith_wilson.{key}"].value for key in ("period", "earliest_point"))
    return float(max(period, earliest - last_liquid_point))


def terms_of(quotes: Rows, extrapolation: Rows, currency: str, exercise: Exercise) -> Terms:
    own = where(extrapolation, extrapolation["currency"] == currency)
    given = {name: float(x) for name in (*Terms._fields, "smoothing_point") for x in own[name] if np.isfinite(x)}
    if follows_the_euro(currency, exercise):
        last, ufr = (exercise[key].value for key in ("extrapolation.smoothing_point", "curves.ufr"))
        given = {"last_liquid_point": last, "ufr": ufr} | given
    elif alternative.is_from_market(exercise):  # where this curve only stands in
        points = [*quotes["maturity"][quotes["weight"] > 0].tolist(), *filter(None, [given.get("smoothing_point")])]
        given = ({"last_liquid_point": points[0]} if points else {}) | given
    for name in (name for name in ("ufr", "last_liquid_point") if name not in given):
        raise InputError(f"extrapolation.{name}", f"is needed to make the {currency} curve from {TABLE}. {MONTHLY}")
    last = given["last_liquid_point"]
    return Terms(last, given.get("convergence_period") or usual_period(last, exercise), given["ufr"])


def spot_rates(quotes: Rows, extrapolation: Rows, currency: str, exercise: Exercise) -> Floats:
    instrument, cra = conventions(extrapolation, currency)
    last, period, ufr = terms_of(quotes, extrapolation, currency, exercise)
    liquid = where(quotes, quotes["maturity"] <= last)
    if last not in liquid["maturity"]:
        raise InputError(TABLE, f"has no row for {last:g} years, the last liquid point of {currency}. Add it.")
    try:
        market = liquid["maturity"], liquid["rate"], np.arange(1.0, LONGEST + 1)
        return smith_wilson.spot_rates(*market, ufr, None, instrument, cra, last + period, exercise).value
    except InputError as error:
        raise InputError(TABLE, f"gives no {currency} curve: its {error.where} {error.problem}") from None
