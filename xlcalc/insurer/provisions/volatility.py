"""The volatility adjustment of each currency. That of the insurer's own currency is among the results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from xlcalc.case import filled
from xlcalc.curves import volatility
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.figure import Figure, Floats
from xlcalc.grouping import totals
from xlcalc.insurer.by_currency import given_for, needed_for
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.insurer.provisions.currency_figures import CurrencyFigures
from xlcalc.insurer.provisions.own_adjustment import Parts, can_be_calculated, doubt_missing_spread, put_own_adjustment
from xlcalc.insurer.provisions.sensitivities import fixed_income
from xlcalc.insurer.reinsurers import received_share
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LIKE_NON_LIFE

_BASIS_POINT = 1e-4

_BY_CATEGORY = 0.0005  # about what another category does to the adjustment, to judge what is at stake


class Ratios(NamedTuple):
    """What one currency's own adjustment is made from.

    A PVBP is the fall in value divided by the rise in rates. `overshooting_ratio` is application ratio 4, and
    `illiquidity_ratio` is ratio 5. `general` is the adjustment before both.
    """

    general: float
    asset_pvbp: float
    liability_pvbp: float
    category_i: float
    category_ii: float
    category_iii: float
    overshooting_ratio: float
    illiquidity_ratio: float
    country: float


@dataclass(frozen=True)
class VolatilityAdjustments:
    """By currency. One with an adjustment of the insurer's own has the review's `ratios`, or the `parts` of 2027."""

    sizes: dict[str, float]
    ratios: dict[str, Ratios]
    parts: dict[str, Parts]


def volatility_adjustments(undertaking: Undertaking) -> VolatilityAdjustments:
    at, obligations = undertaking.at, undertaking.obligations
    found = VolatilityAdjustments({}, {}, {})
    if not at.exercise.applies("volatility_amount"):
        return found
    # Obligations with the transitional rate count too: their bonds do, and their effective rate has the adjustment.
    rows = obligations.rows.where(obligations.discounting.portfolio(obligations.rows) < 0)
    applied = set(rows.currency.tolist()) if at.setting("apply_volatility_adjustment") else set()
    for currency in sorted(applied | {obligations.local}):
        own = _InCurrency(undertaking, rows, currency, currency in applied)
        if own.parts:
            found.parts[currency] = own.parts
        found.sizes[currency] = own.adjustment.value
        if own.ratios:
            found.ratios[currency] = own.ratios
        if own.adjustment.value:
            name, paragraph = f"addition to the {currency} curve", at.cite("volatility_adjustment")
            obligations.discounting.volatility[currency] = at.ledger.working(name, own.addition, paragraph)
    return found


class _InCurrency(CurrencyFigures):
    def __init__(self, undertaking: Undertaking, rows: CashFlows, currency: str, is_applied: bool) -> None:
        """`rows` are all the obligations that may take an adjustment, in any currency."""
        super().__init__(undertaking, currency)
        self._rows = rows.where(rows.currency == currency)
        self.ratios: Ratios | None = None
        self.parts: Parts | None = None
        exercise = self._at.exercise
        has_spread = self._at.ledger.traced(lambda: is_applied and can_be_calculated(self._at.ledger, currency))
        is_specific = has_spread.value or (is_applied and volatility.is_specific(exercise))

        def uniform() -> float:
            self._at.setting("apply_volatility_adjustment")
            if is_applied and exercise.applies("sensitivity_ratio"):
                has_spread.read()
            return _uniform(undertaking, currency) if is_applied and not is_specific else 0.0

        if exercise.applies("sensitivity_ratio"):
            self.put("volatility.uniform", uniform, "volatility_amount")
            if is_specific:
                self.adjustment, self.parts = put_own_adjustment(undertaking, self, rows, currency)
                return
            self.adjustment = self._as_published(Parts, "own_adjustment")
            if is_applied and volatility.is_by_sensitivity(exercise):
                doubt_missing_spread(undertaking, self._rows, currency, self.adjustment.value)
            return
        if not exercise.applies("volatility_specific"):
            self.adjustment = self.put("volatility_adjustment", uniform, "volatility_amount")
            return
        self.put("volatility.uniform", uniform, "volatility_amount")
        if is_specific:
            self.ratios = self._ratios()
            self.adjustment = self.put("volatility_adjustment", self._specific, "volatility_specific")
            return
        self.adjustment = self._as_published(Ratios, "volatility_specific")

    def addition(self) -> Floats:
        structure = self._undertaking.obligations.discounting.structure(self._currency)
        return structure.volatility_addition(self._at.ledger.read(self.adjustment))

    def _as_published(self, unused: type[Ratios] | type[Parts], calculation: str) -> Figure:
        for key in unused._fields:
            self.put(f"volatility.{key}", lambda: None, calculation)
        return self.put("volatility_adjustment", lambda: self["uniform"], "volatility_amount")

    def _specific(self) -> float:
        return float(self["general"] * self["overshooting_ratio"] * self["illiquidity_ratio"] + self["country"])

    def _ratios(self) -> Ratios:
        undertaking, rows, currency = self._undertaking, self._rows, self._currency
        ledger, exercise = undertaking.ledger, self._at.exercise
        first, second, third = categories = [f"category_{name}" for name in volatility.CATEGORIES]
        by_category = ledger.traced(lambda: dict(zip(categories, _by_category(undertaking, rows), strict=True)))

        def put(key: str, calculation: str, calculate: Callable[[], Any]) -> None:
            self.put(f"volatility.{key}", calculate, calculation)

        def general() -> Figure:
            spread, scale = (needed_for(ledger, "volatility", currency, name) for name in ("spread", "scale"))
            return volatility.before_ratios(spread, scale, exercise)

        put("general", "volatility_specific", general)
        put("asset_pvbp", "asset_pvbp", lambda: _asset_pvbp(undertaking, currency))
        put(
            "liability_pvbp",
            "liability_pvbp",
            lambda: _liability_pvbp(undertaking, rows, currency, self["general"] or _BASIS_POINT),
        )
        for name in categories:
            put(name, "illiquidity_category", partial(lambda x: by_category.read()[x], name))
        put(
            "overshooting_ratio",
            "overshooting_ratio",
            lambda: volatility.overshooting_ratio(self["asset_pvbp"], self["liability_pvbp"], exercise),
        )
        put(
            "illiquidity_ratio",
            "illiquidity_ratio",
            lambda: volatility.illiquidity_ratio(self[first], self[second], self[third], exercise),
        )
        put("country", "volatility_country", lambda: given_for(ledger, "volatility", currency, "country") or 0.0)
        return Ratios._make(self[key] for key in Ratios._fields)


def _uniform(undertaking: Undertaking, currency: str) -> float:
    size = given_for(undertaking.ledger, "volatility", currency, "adjustment")
    size = undertaking.obligations.discounting.structure(currency).published_adjustment() if size is None else size
    if size is None and volatility.is_by_sensitivity(undertaking.ledger.exercise):
        cure = "Give the risk-corrected spread that EIOPA publishes, or 0 for no adjustment."
        raise InputError("volatility.currency_spread", f"is needed for {currency}. {cure}")
    if size is None:
        cure = "Give it, with 0 for none; or give the curve a column rate_with_va; or name EIOPA's monthly file."
        raise InputError("volatility.adjustment", f"is needed for {currency}. {cure}")
    return size


def _asset_pvbp(undertaking: Undertaking, currency: str) -> float:
    ledger = undertaking.ledger
    if (own := given_for(ledger, "volatility", currency, "asset_pvbp")) is not None:
        return own
    pvbp = pvbp_by_position(undertaking, currency)
    undertaking.positions.cite(ledger, pvbp != 0)
    return max(float(pvbp.sum()), 0.0)


def pvbp_by_position(undertaking: Undertaking, currency: str) -> Floats:
    held = undertaking.positions
    return held.value * filled(held.duration, 0) * fixed_income(undertaking, currency)


def _liability_pvbp(undertaking: Undertaking, rows: CashFlows, currency: str, rise: float) -> float:
    ledger = undertaking.ledger
    if (own := given_for(ledger, "volatility", currency, "liability_pvbp")) is not None:
        return own
    undertaking.obligations.cite(rows)
    structure = undertaking.obligations.discounting.structure(currency)
    basic = structure.basic
    raised, years = Curve(basic.rates + structure.volatility_addition(rise)), len(basic.rates)
    fall = (basic.factors(years) - raised.factors(years))[rows.year.astype(np.intp) - 1]
    return float((rows.amount - rows.ceded * received_share(ledger, rows)) @ fall / rise)


def _by_category(undertaking: Undertaking, rows: CashFlows) -> np.ndarray:
    obligations, lowest = undertaking.obligations, len(volatility.CATEGORIES) - 1
    obligations.cite(rows)
    category = obligations.discounting.attribute(rows, "category", -1)
    values = rows.amount * obligations.discounting.factors(rows, None, 0.0)
    if (blank := (category < 0) & (rows.line >= len(LIKE_NON_LIFE))).any():
        paragraph = undertaking.at.cite("illiquidity_category")
        text = f"Life products without a category in discounting count as III ({paragraph})."
        at_stake = _BY_CATEGORY * (values * rows.year).sum(where=blank)
        undertaking.doubt("discounting", text, at_stake, "own_funds")
    return totals(np.where(category < 0, lowest, category), values, lowest + 1)
