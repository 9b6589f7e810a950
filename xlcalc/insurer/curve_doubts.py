"""What a run under the rules of 2027 assumed about each curve, and how much that could move."""

import numpy as np

from xlcalc.case import filled
from xlcalc.curves import alternative, shocks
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
        owed, held = _at_stake(undertaking, currency, market)
        if market.doubts and (owed or held):
            moves = [f"the best estimate by about {abs(owed):,.0f}"] * bool(owed)
            moves += [f"the shocked value of the bonds and swaps by up to {held:,.0f}"] * bool(held)
            point = market.point or _EARLY_POINT
            size = f"Half a point on the forward rate at year {point} moves {', and '.join(moves)}."
            undertaking.doubt(TABLE, " ".join([*market.doubts, size]), max(abs(owed), held))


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
