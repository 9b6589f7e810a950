"""The rates at which each of an insurer's obligations is discounted."""

from typing import Any

import numpy as np

from xlcalc.case import Rows
from xlcalc.curves.adjustments import illiquidity_share
from xlcalc.curves.discounting import Curve
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import by_name
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.insurer.term_structures import TermStructure
from xlcalc.ledger import Ledger, Traced
from xlcalc.lines_of_business import LINES
from xlcalc.valuation.basis import Basis
from xlcalc.valuation.market import Market
from xlcalc.valuation.pricing import discount_factors


class Discounting:
    """The provisions module sets the adjustments, as they depend on the obligations and the assets.

    `volatility` holds what is added to each year's rate, by currency. `matching` holds each matching adjustment, by
    its portfolio's row in the table matching_portfolios. `transitional` holds the adjustment of Art. 308c, by currency.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self.local = ledger, ledger.case["currency"]
        self.volatility: dict[str, Figure] = {}
        self.matching: dict[int, Figure] = {}
        self.transitional: dict[str, Figure] = {}
        self._structures: dict[str, Traced[TermStructure]] = {}

    @property
    def currencies(self) -> list[str]:
        """Those whose curves have been asked for so far."""
        return sorted(self._structures)

    def structure(self, currency: str = "") -> TermStructure:
        currency = currency or self.local
        if currency not in self._structures:
            self._structures[currency] = self._ledger.traced(lambda: TermStructure(self._ledger, currency))
        return self._structures[currency].read()

    def curve(self, currency: str = "") -> Curve:
        """The basic risk-free curve."""
        return self.structure(currency).basic

    def factors(self, rows: CashFlows, market: Market | None = None, premium: float = 1.0) -> Floats:
        """The discount factor of each row of obligations.

        `premium` multiplies whatever the exercise adds to the basic curve, after any shock in the `market`.
        """
        if not len(rows):
            return np.zeros(0)
        basis = Basis(premium * self._additions(rows, market) if premium else 0.0)
        return discount_factors(rows.payments, basis, market or Market(self.local, self.curve))

    def volatility_on(self, market: Market | None, currency: str) -> Floats:
        """From 2027 the adjustment is compounded with the basic rates, so it adds more to a higher one."""
        added: Floats = self._ledger.read(self.volatility[currency])
        if market is None or not market.rate_shift or not (structure := self.structure(currency)).is_from_market:
            return added
        return added * (1 + market.spot(len(added), currency)) / (1 + structure.basic.rates)

    def attribute(self, rows: CashFlows, column: str, blank: Any) -> np.ndarray:
        """What the table discounting says of each row's product."""
        table = self._ledger.table("discounting")
        return np.append(table[column], np.array([blank], table[column].dtype))[described_by(table, rows)]

    def portfolio(self, rows: CashFlows) -> Ints:
        """Each row's place in the table matching_portfolios, or -1."""
        if not self._ledger.exercise.applies("matching_portfolio"):
            return np.full(len(rows.year), -1)
        table, names = self._ledger.table("discounting"), self._ledger.table("matching_portfolios")["portfolio"]
        places = {name.lower(): place for place, name in enumerate(names.tolist())}
        return np.array([*(places.get(name.lower(), -1) for name in table["portfolio"]), -1])[described_by(table, rows)]

    def is_admissible(self, rows: CashFlows) -> np.ndarray:
        """Whether each row takes the transitional adjustment, in place of any volatility adjustment."""
        case, exercise = self._ledger.case, self._ledger.exercise.unwatched
        is_used = exercise.applies("transitional_rates") and case.size("transitional_rates")
        if is_used and case["valuation_date"] < exercise["transitional.end"].value:
            return self.attribute(rows, "transitional", False)
        return np.zeros(len(rows), bool)

    def _additions(self, rows: CashFlows, market: Market | None) -> Floats:
        ledger, added = self._ledger, np.zeros(len(rows.year))
        has_premium = ledger.exercise.applies("illiquidity_premium") and len(added)
        for currency in sorted(set(rows.currency.tolist())):
            own = np.flatnonzero(rows.currency == currency)
            year = rows.year[own].astype(np.intp)
            if has_premium or currency in self.volatility:
                self.curve(currency).spot(int(year.max()))  # refuses a curve that ends too early
            if has_premium:
                added[own] = self.structure(currency).illiquidity_premium()[year - 1]
            elif currency in self.volatility:
                added[own] = self.volatility_on(market, currency)[year - 1]
        if has_premium:
            with_profit, illiquid = rows.line == LINES.index("with_profit"), self.attribute(rows, "illiquid", False)
            shares = illiquidity_share(with_profit, illiquid, ledger.exercise)
            ledger.read(*shares.steps)
            added *= shares.value
        portfolio = self.portfolio(rows) if self.matching else np.array([], np.intp)
        for place, adjustment in self.matching.items():
            if (matched := portfolio == place).any():
                added[matched] = ledger.read(adjustment)
        for currency, adjustment in self.transitional.items():
            if (admissible := self.is_admissible(rows) & (rows.currency == currency)).any():
                added[admissible] = ledger.read(adjustment)
        return added


def described_by(table: Rows, rows: CashFlows) -> Ints:
    """For each row, the table's row of its line and product, or else of its line and no product, or else -1."""
    count = len(table["line"])
    if not count:
        return np.full(len(rows.line), -1)
    names, product = by_name(np.concatenate([np.array([""], object), table["product"], rows.product]))
    found = np.full((len(names), len(LINES)), -1)
    found[product[1 : count + 1], table["line"]] = np.arange(count)
    return np.where(found < 0, found[0], found)[product[count + 1 :], rows.line]
