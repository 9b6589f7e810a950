"""What a run under the rules of 2027 assumed about each curve, and how much that could move."""

import numpy as np

from xlcalc.case import filled
from xlcalc.curves import alternative, shocks
from xlcalc.curves.market_curve import Extrapolation, weighted_forward
from xlcalc.figure import Floats
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.market_rates import TABLE, MarketRates
from xlcalc.insurer.undertaking import Undertaking

# Orders of size for what is at stake. No result rests on them.
_OFF_BY = 0.005  # how far one forward rate may lie from the weighted average of all the liquid ones
_EARLY_POINT = 10  # the last liquid point of many currencies


def doubt_curves(undertaking: Undertaking) -> None:
    """After the market's scenarios, which ask for every curve that anything depends on."""
    ledger, discounting = undertaking.ledger, undertaking.obligations.discounting
    if not (alternative.is_from_market(ledger.exercise) or shocks.are_extrapolated(ledger.exercise)):
        if ledger.exercise.applies("market_rates") and ledger.case.size(TABLE):
            ledger.note(f"Before 2027, {TABLE} serves only to make a curve that the case does not have.")
        return
    for currency in discounting.currencies:
        market = discounting.structure(currency).market
        for text in market.warnings:
            ledger.warn(TABLE, text)
        _note_basis(undertaking, currency, market)
        if market.doubts:
            _doubt(undertaking, currency, market)


def _doubt(undertaking: Undertaking, currency: str, market: MarketRates) -> None:
    owed, held = _at_stake(undertaking, currency, market)
    earlier, by_point = _by_earlier_point(undertaking, currency, market)
    moves = [f"the best estimate by about {abs(owed):,.0f}"] * bool(owed)
    moves += [f"the shocked value of the bonds and swaps by up to {held:,.0f}"] * bool(held)
    point = market.point or _EARLY_POINT
    sizes = [f"Half a point on the forward rate at year {point} moves {', and '.join(moves)}."] * bool(moves)
    if by_point:
        sizes.append(
            f"With a first smoothing point of {earlier} years, the obligations would rise by about "
            f"{abs(by_point):,.0f} {'less' if by_point > 0 else 'more'} when rates fall."
        )
    if sizes:
        undertaking.doubt(TABLE, " ".join([*market.doubts, *sizes]), max(abs(owed), held, abs(by_point)))


def _note_basis(undertaking: Undertaking, currency: str, market: MarketRates) -> None:
    ledger, new = undertaking.ledger, market.extrapolation
    if new is None:
        return
    ledger.note(
        f"The {currency} extrapolation starts at year {new.point}, with a last liquid forward rate of "
        f"{new.forward:.4%} from {market.source}. It goes to a UFR of {new.ufr:.2%} at a speed of {new.speed:.1%}."
    )
    for column in ("speed", "forward_weight"):
        if given_for(ledger, "extrapolation", currency, column) is not None:
            ledger.note(f"extrapolation.{column} is of the 2020 review, and {ledger.exercise.name} makes NO use of it.")


def _by_earlier_point(undertaking: Undertaking, currency: str, market: MarketRates) -> tuple[int, float]:
    """Liquid rates fall far more than extrapolated ones, so a guess at the point matters most for the shocks."""
    exercise, obligations = undertaking.ledger.exercise, undertaking.obligations
    point = int(exercise["extrapolation.smoothing_point"].value) if market.point else _EARLY_POINT
    structure = obligations.discounting.structure(currency)
    curve, rows = structure.basic, obligations.rows.where(obligations.rows.currency == currency)
    is_guessed = market.point is None or (market.is_assumed and market.point > point)
    if not (is_guessed and shocks.are_extrapolated(exercise) and (rows.year > point).any()):
        return point, 0.0
    years, liquid, weights = np.arange(1.0, len(curve.rates) + 1), np.array([point - 1.0, point]), np.array([0.0, 1.0])
    rates = curve.rates[point - 2 : point]
    ufr = market.extrapolation.ufr if market.extrapolation else float(curve.rates[-1])
    speed = alternative.convergence_speed(currency, None, exercise).value
    other = Extrapolation(liquid, rates, weights, weighted_forward(liquid, rates, weights, exercise), ufr, speed)
    here = structure.shocked("down", years, curve.rates).value
    there = curve.rates + other.shift(curve, "down", years, exercise).value
    more = (1 + here) ** -years - (1 + there) ** -years
    return point, float(rows.amount @ (more * (years > point))[rows.year.astype(np.intp) - 1])


def _at_stake(undertaking: Undertaking, currency: str, market: MarketRates) -> tuple[float, float]:
    """In the best estimate, and in the bonds and swaps."""
    obligations, held, contracts = (
        undertaking.obligations,
        undertaking.positions,
        undertaking.ledger.case.tables["derivatives"],
    )
    speed = alternative.convergence_speed(currency, None, undertaking.ledger.exercise).value

    def exposed(codes: np.ndarray, years: Floats) -> Floats:
        own = np.where(codes == "", obligations.local, codes) == currency
        return own * _OFF_BY * alternative.liquid_years(np.maximum(years - (market.point or _EARLY_POINT), 0), speed)

    rows = obligations.rows
    owed = (rows.amount * obligations.discounting.factors(rows, None, 0.0)) @ exposed(rows.currency, 1.0 * rows.year)
    last = np.where(held.has_terms, filled(held.years_to_maturity, 0), held.rate_years)
    bonds = np.abs(held.value) @ exposed(held.currency, last)
    ends = filled(contracts["maturity"], filled(contracts["duration"], 0))
    swaps = np.abs(filled(contracts["notional"], 0)) @ exposed(contracts["currency"], ends)
    return float(owed), float(bonds + swaps)
