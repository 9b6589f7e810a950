"""An insurer's own volatility adjustment in one currency, under the rules of 2027."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from xlcalc.curves import sensitivity_ratio, volatility
from xlcalc.figure import Figure
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.insurer.provisions.currency_figures import CurrencyFigures
from xlcalc.insurer.provisions.sensitivities import Sensitivities, fixed_income
from xlcalc.insurer.undertaking import Undertaking, is_entered
from xlcalc.ledger import Ledger

_BY_METHOD = 0.002  # about what the rules of 2027 do to the adjustment, to judge what is at stake


class Parts(NamedTuple):
    """What one currency's adjustment is made from under the rules of 2027.

    `general` and `macro` are its two parts at a sensitivity ratio of 1. Beside a `given_ratio` there are no PVBPs.
    """

    general: float
    macro: float
    notional: float
    given_ratio: float | None
    asset_pvbp: float | None
    liability_pvbp: float | None
    sensitivity_ratio: float


def can_be_calculated(ledger: Ledger, currency: str) -> bool:
    if not volatility.is_by_sensitivity(ledger.exercise):
        return False
    return given_for(ledger, "volatility", currency, "currency_spread") is not None


def put_own_adjustment(
    undertaking: Undertaking, figures: CurrencyFigures, rows: CashFlows, currency: str
) -> tuple[Figure, Parts]:
    """`rows` are all the obligations that may take an adjustment, in any currency."""
    exercise, given = undertaking.ledger.exercise, partial(given_for, undertaking.ledger, "volatility", currency)
    moves = Sensitivities(undertaking, rows, currency)

    def put(key: str, calculation: str, calculate: Callable[[], Any]) -> None:
        figures.put(f"volatility.{key}", calculate, calculation)

    def general() -> Figure:
        return sensitivity_ratio.currency_adjustment(given("currency_spread"), 1.0, given("own_portfolio"), exercise)

    def macro() -> Figure | float:
        if (country := given("country_spread")) is None:
            return 0.0
        return sensitivity_ratio.macro_adjustment(given("currency_spread"), 1.0, country, given("debt_share"), exercise)

    def pvbp(calculate: Callable[[float], float]) -> float | None:
        if figures["given_ratio"] is not None:
            return None
        return calculate(figures["notional"] or 1 / sensitivity_ratio.BASIS_POINTS)

    def ratio() -> Figure | float:
        if (own := figures["given_ratio"]) is not None:
            return float(own)
        return sensitivity_ratio.sensitivity_ratio(figures["asset_pvbp"], figures["liability_pvbp"], exercise)

    def adjustment() -> float:
        exact = figures["sensitivity_ratio"] * (figures["general"] + figures["macro"])
        return sensitivity_ratio.in_whole_basis_points(exact)

    put("general", "currency_adjustment", general)
    put("macro", "macro_adjustment", macro)
    put("notional", "notional_adjustment", moves.notional)
    put("given_ratio", "sensitivity_ratio", moves.given_ratio)
    put("asset_pvbp", "sensitivity_of_assets", lambda: pvbp(moves.of_assets))
    put("liability_pvbp", "sensitivity_of_obligations", lambda: pvbp(moves.of_obligations))
    put("sensitivity_ratio", "sensitivity_ratio", ratio)
    parts = Parts._make(figures[key] for key in Parts._fields)
    _doubt_fixed_bonuses(undertaking, currency, parts, moves.of_bonuses)
    _doubt_unnamed_bonds(undertaking, currency, parts)
    return figures.put("volatility_adjustment", adjustment, "own_adjustment"), parts


def doubt_missing_spread(undertaking: Undertaking, rows: CashFlows, currency: str, stand_in: float) -> None:
    if currency == undertaking.obligations.local and is_entered(undertaking.ledger.case, "volatility_adjustment"):
        return
    text = (
        f"volatility has no currency_spread for {currency}, so the adjustment of 2027 is NOT calculated "
        f"({undertaking.at.cite('own_adjustment')}), and the given one of {stand_in * 1e4:g} bp stands in. Give the "
        "risk-corrected spread that EIOPA publishes."
    )
    values = rows.amount * undertaking.obligations.discounting.factors(rows, None, 0.0)
    undertaking.doubt("volatility", text, _BY_METHOD * float(values @ rows.year), "own_funds")


def _doubt_fixed_bonuses(undertaking: Undertaking, currency: str, parts: Parts, of_bonuses: float) -> None:
    if not of_bonuses or parts.sensitivity_ratio == 1 or parts.asset_pvbp is None or parts.liability_pvbp is None:
        return
    owed, exercise = parts.liability_pvbp, undertaking.ledger.exercise
    highest = sensitivity_ratio.sensitivity_ratio(parts.asset_pvbp, owed - of_bonuses, exercise).value
    text = (
        f"The sensitivity ratio of {currency}, {parts.sensitivity_ratio:.1%}, keeps the discretionary cash flows as "
        f"they are. It would be {highest:.1%} if they kept their value instead. Give your model's liability_pvbp "
        f"({exercise.cite('sensitivity_of_obligations')})."
    )
    at_stake = (highest - parts.sensitivity_ratio) * (parts.general + parts.macro) * owed
    undertaking.doubt("volatility", text, at_stake, "own_funds")


def _doubt_unnamed_bonds(undertaking: Undertaking, currency: str, parts: Parts) -> None:
    """A matching portfolio's obligations are out of the ratio, so its bonds must be too."""
    ledger, held, rows = undertaking.ledger, undertaking.positions, undertaking.obligations.rows
    if not (parts.asset_pvbp and parts.liability_pvbp and ledger.case.size("matching_portfolios")):
        return
    table, named = ledger.case.tables["matching_portfolios"], {x.lower() for x in held.matching_portfolio.tolist()}
    places = set(undertaking.obligations.discounting.portfolio(rows)[rows.currency == currency].tolist()) - {-1}
    unnamed = sorted(place for place in places if table["portfolio"][place].lower() not in named)
    bonds = float(held.value.sum(where=fixed_income(undertaking, currency)))
    if not unnamed or bonds <= 0 or given_for(ledger, "volatility", currency, "asset_pvbp") is not None:
        return
    rest = parts.asset_pvbp * max(1 - float(table["assets"][unnamed].sum()) / bonds, 0.0)
    lower = sensitivity_ratio.sensitivity_ratio(rest, parts.liability_pvbp, ledger.exercise).value
    if lower < parts.sensitivity_ratio:
        text = (
            f"No bond names {', '.join(table['portfolio'][unnamed])} as its matching_portfolio, so the sensitivity "
            f"ratio of {currency}, {parts.sensitivity_ratio:.1%}, counts the portfolio's bonds and not its "
            f"obligations. It would be about {lower:.1%} without them. Name the portfolio in holdings."
        )
        at_stake = (parts.sensitivity_ratio - lower) * (parts.general + parts.macro) * parts.liability_pvbp
        undertaking.doubt("volatility", text, at_stake, "own_funds")
