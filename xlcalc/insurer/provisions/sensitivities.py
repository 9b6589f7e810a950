"""How far the bonds and the best estimate in a currency move with the notional volatility adjustment of 2027."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlcalc.curves.discounting import Curve
from xlcalc.curves.sensitivity_ratio import notional_adjustment
from xlcalc.errors import InputError
from xlcalc.figure import Figure, Floats
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.insurer.market_rates import follows_the_euro
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LINES
from xlcalc.valuation import pricing
from xlcalc.valuation.market import Market, Quotes

_SHORT = 0.02  # years. A value for one basis point gives a far shorter duration still


def fixed_income(undertaking: Undertaking, currency: str) -> np.ndarray:
    """Which of its own positions are bonds, loans and securitisations outside the matching portfolios."""
    held = undertaking.positions
    fixed = held.has_duration & ~held.is_class("deposit", "guaranteed_deposit") & ~held.bears("debt")
    fixed &= held.matching_portfolio == ""
    return fixed & (np.where(held.currency == "", undertaking.obligations.local, held.currency) == currency)


class Sensitivities:
    """Of one currency, or of the euro and those pegged to it together. A PVBP is a fall divided by the `rise`."""

    def __init__(self, undertaking: Undertaking, rows: CashFlows, currency: str) -> None:
        self._undertaking, self._ledger, self._rows, self._currency = undertaking, undertaking.ledger, rows, currency
        self.of_bonuses = 0.0  # the part of the obligations' calculated PVBP

    def _currencies(self) -> list[str]:
        exercise, undertaking = self._ledger.exercise, self._undertaking
        if not (self._ledger.setting("joint_sensitivity_ratio") and follows_the_euro(self._currency, exercise)):
            return [self._currency]
        present = {
            undertaking.obligations.local,
            *undertaking.positions.currency.tolist(),
            *self._rows.currency.tolist(),
        }
        return sorted(code for code in present if follows_the_euro(code, exercise))

    def _given(self, currency: str, column: str) -> Any:
        return given_for(self._ledger, "volatility", currency, column)

    def given_ratio(self) -> float | None:
        given = {self._given(code, "sensitivity_ratio") for code in self._currencies()} - {None}
        if len(given) > 1:
            cause = "differs between the euro and its pegged currency, but joint_sensitivity_ratio is TRUE."
            raise InputError("volatility.sensitivity_ratio", f"{cause} Give one ratio.")
        return next(iter(given), None)

    def notional(self) -> Figure:
        spreads = {code: self._given(code, "currency_spread") for code in self._currencies()}
        for code in (code for code, spread in spreads.items() if spread is None):
            cause = f"is needed for {code} too, as joint_sensitivity_ratio takes the larger of the two."
            raise InputError("volatility.currency_spread", f"{cause} Give it.")
        return notional_adjustment(max(spreads.values()), self._ledger.exercise)

    def of_assets(self, rise: float) -> float:
        return sum(self._unless_given(code, "asset_pvbp", self._fall_in_bonds, rise) for code in self._currencies())

    def of_obligations(self, rise: float) -> float:
        fall = self._fall_in_best_estimate
        return sum(self._unless_given(code, "liability_pvbp", fall, rise) for code in self._currencies())

    def _unless_given(self, currency: str, column: str, fall: Callable[[str, float], float], rise: float) -> float:
        own = self._given(currency, column)
        if own is None:
            return fall(currency, rise) / rise
        if column == "asset_pvbp":
            bonds = self._undertaking.positions.value.sum(where=fixed_income(self._undertaking, currency))
            self._query(currency, column, own, float(bonds), "bonds")
        else:
            rows = self._rows.where((self._rows.currency == currency) & (self._rows.line != LINES.index("unit_linked")))
            self._query(currency, column, own, float(rows.amount.sum()), "cash flows")
        return float(own)

    def _query(self, currency: str, column: str, own: float, amount: float, what: str) -> None:
        """Models give a PVBP for one basis point, or with the sign of the change in value."""
        if own and amount > 0 and own < _SHORT * amount:
            text = (
                f"{column} of {currency} is {own:,.0f}, for {what} of {amount:,.0f}. Give the fall in value divided by "
                "the rise in rates, which is about the value times its duration: 10,000 times the fall for 1 bp."
            )
            self._ledger.warn("volatility", text)

    def _curve(self, currency: str) -> Curve:
        """The insurer's own stands in for a missing one, where it only sets a bond's convexity."""
        has_curve = currency in self._ledger.case.tables["foreign_curves"]["currency"]
        return self._undertaking.obligations.discounting.curve(currency if has_curve else "")

    def _fall_in_bonds(self, currency: str, rise: float) -> float:
        undertaking = self._undertaking
        bonds = undertaking.positions.where(fixed_income(undertaking, currency))
        bonds.cite(self._ledger)
        if not len(bonds):
            return 0.0
        wider = Market(undertaking.obligations.local, self._curve, positions=Quotes(rise), standard_formula=False)
        return -float(pricing.gain(bonds, wider).sum())

    def _fall_in_best_estimate(self, currency: str, rise: float) -> float:
        obligations = self._undertaking.obligations
        rows = self._rows.where(self._rows.currency == currency)
        obligations.cite(rows)
        if not len(rows):
            return 0.0
        structure = obligations.discounting.structure(currency)
        basic = structure.basic
        raised, years = Curve(basic.rates + structure.volatility_addition(rise)), len(basic.rates)
        fall = (basic.factors(years) - raised.factors(years))[rows.year.astype(np.intp) - 1]
        falls = rows.amount * (1 - self._share_following_units(rows)) * fall
        self.of_bonuses += float(falls.sum(where=rows.is_part("discretionary"))) / rise
        return float(falls.sum())

    def _share_following_units(self, rows: CashFlows) -> Floats:
        """Benefits that are worth what their units are worth do not depend on the discount rates."""
        undertaking, line = self._undertaking, LINES.index("unit_linked")
        if not (is_linked := rows.line == line).any():
            return np.zeros(len(rows))
        units, obligations = undertaking.unit_linked, undertaking.obligations
        backing = units.cited_value(self._ledger, units.pure_dc) - self._ledger.setting("provisions_as_a_whole")
        linked = obligations.rows.where(obligations.rows.line == line)
        obligations.cite(linked)
        owed = float(linked.amount @ obligations.discounting.factors(linked, None, 0.0))
        return is_linked * (min(max(backing, 0.0) / owed, 1.0) if owed > 0 else 0.0)
