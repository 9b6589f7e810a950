"""Each currency's basic curve, and what the illiquidity premium, a volatility adjustment or a shock of 2027 adds."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcalc.case import Case, Rows, filled, stacked, where
from xlcalc.curves import adjustments, alternative, shocks
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError, warning
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.insurer.by_currency import MONTHLY, REVIEW, given_for, needed_for
from xlcalc.insurer.market_rates import MarketRates, follows_the_euro
from xlcalc.insurer.smith_wilson_curve import Terms, quotes_of, terms_of, usual_period
from xlcalc.ledger import Ledger, Traced, Trial
from xlcalc.valuation.curves import LONGEST, by_maturity

_LONG_YEARS, _LONG_SHARE = 20, 0.02  # with less than this share so late, the extrapolation hardly matters


def is_alternative(exercise: Exercise) -> bool:
    return "extrapolation.method" in exercise and exercise["extrapolation.method"].value == "alternative"


class TermStructure:
    def __init__(self, ledger: Ledger, currency: str) -> None:
        self._ledger, self.currency = ledger, currency
        is_local = currency == ledger.case["currency"]
        self._table = "curve" if is_local else "foreign_curves"
        rows = ledger.case.tables[self._table]
        ledger.table(self._table, None if is_local else rows["currency"] == currency)
        self._rows: Rows = rows if is_local else where(rows, rows["currency"] == currency)
        if not len(self._rows["rate"]):
            raise InputError("foreign_curves", f"has no curve for {currency}, in which there are obligations. Add it.")
        self._name = "curve.rate" if is_local else f"foreign_curves ({currency})"
        self._current = by_maturity(self._rows, "rate")
        self.is_from_market = alternative.is_from_market(ledger.exercise)
        self._alternative = self.market.basic if self.is_from_market else self._alternative_rates()
        self._shifts: dict[str, Traced[Figure | None]] = {}

    @property
    def market(self) -> MarketRates:
        """For an exercise that extrapolates the curve, or only its shocks, from the market's rates."""
        return self._market.read()

    @cached_property
    def _market(self) -> Traced[MarketRates]:
        published = self._published_alternative()
        curve = Curve(self._current if published is None else published, name=self._name)
        return self._ledger.traced(lambda: MarketRates(self._ledger, self.currency, curve, published is not None))

    def _published_alternative(self) -> Floats | None:
        rates = by_maturity(self._rows, "alternative_rate")
        return Curve(rates, name=f"{self._table}.alternative_rate").spot(len(self._current)) if len(rates) else None

    def shocked(self, direction: str, maturity: Floats, rate: Floats) -> Figure:
        """By the rules of 2027, from today's basic `rate` at each maturity."""
        ledger, market = self._ledger, self.market
        liquid = shocks.liquid_shock(maturity, rate, direction, ledger.exercise)
        if direction not in self._shifts:
            self._shifts[direction] = ledger.traced(lambda: market.shift(direction))
        if (shift := self._shifts[direction].read()) is None:
            return liquid
        later = rate + np.interp(maturity, np.arange(1, LONGEST + 1), shift.value)
        both = liquid._replace(value=np.where(maturity > (market.point or LONGEST), later, liquid.value))
        return shocks.above_floor(maturity, both, direction, ledger.exercise)

    @property
    def basic(self) -> Curve:
        return Curve(self._current if self._alternative is None else self._alternative, name=self._name)

    def illiquidity_premium(self) -> Floats:
        given = by_maturity(self._rows, "illiquidity_premium")
        if not len(given):
            cause = f"is needed to discount the obligations in {self.currency}."
            cure = "Give the QIS5 package's curve with 100% of the premium less that without any, or 0 for none."
            cure += " Beside EIOPA's monthly file, put it in a table curve." * (self._table == "curve")
            raise InputError(f"{self._table}.illiquidity_premium", f"{cause} {cure}")
        return np.pad(given, (0, len(self._current) - len(given)))

    def published_adjustment(self) -> float | None:
        adjusted = by_maturity(self._rows, "rate_with_va")
        return round(float(adjusted[0] - self._current[0]), 12) if len(adjusted) else None

    def volatility_addition(self, adjustment: float) -> Floats:
        """The adjustment applies to the liquid rates, and fades out as they are extrapolated again."""
        basic, exercise = self.basic, self._ledger.exercise
        years = np.arange(1.0, len(basic.rates) + 1)
        if not adjustment:
            return 0 * years
        if self.is_from_market:
            return self._compounded(adjustment, years) - basic.rates
        if self._alternative is not None:
            point, speed, weight = map(self._needed, ("smoothing_point", "speed", "forward_weight"))
            rates = alternative.with_volatility_adjustment(basic, adjustment, point, years, speed, weight, exercise)
            return rates.value - basic.rates
        if adjustment == self.published_adjustment():
            published = Curve(by_maturity(self._rows, "rate_with_va"), name=f"{self._table}.rate_with_va")
            return published.spot(len(years)) - basic.rates
        last, period, ufr = self._of_smith_wilson()
        rates = adjustments.with_volatility_adjustment(
            basic, adjustment, min(last, len(years)), years, ufr, last + period, exercise
        )
        return rates.value - basic.rates

    def _compounded(self, adjustment: float, years: Floats) -> Floats:
        basic, extrapolation = self.basic, self.market.extrapolation
        if extrapolation is None:
            return basic.rates + adjustment * (1 + basic.rates)
        return extrapolation.adjusted(basic, adjustment, years, self._ledger.exercise).value

    def _of_smith_wilson(self) -> Terms:
        """A case that has what the rules of 2027 need, needs no more for an adjustment on the old curve."""
        ledger, exercise, case = self._ledger, self._ledger.exercise, self._ledger.case
        last, period, ufr = (given_for(ledger, "extrapolation", self.currency, name) for name in Terms._fields)
        if None in (last, period, ufr) and exercise.applies("market_rates"):
            if quotes := quotes_of(case.tables, self.currency, case["currency"]):
                ledger.table("market_rates")
                return terms_of(quotes, case.tables["extrapolation"], self.currency, exercise)
            if exercise.applies("bootstrap"):
                new = self.market.extrapolation  # without which all of the curve is liquid, and the UFR has no part
                last, ufr = (last or new.point, new.ufr) if new else (len(self._current), float(self._current[-1]))
                return Terms(last, period or usual_period(last, exercise), ufr)
        return Terms._make(self._needed(name, MONTHLY) for name in Terms._fields)

    def _alternative_rates(self) -> Floats | None:
        ledger, exercise = self._ledger, self._ledger.exercise
        if not is_alternative(exercise):
            return None
        paragraph = exercise.cite("alternative_extrapolation")
        ledger.read(exercise["extrapolation.method"])
        published = self._published_alternative()
        forward = given_for(ledger, "extrapolation", self.currency, "last_liquid_forward")
        if published is not None and forward is not None:
            cause = f"is given for {self.currency}, and so is {self._table}.alternative_rate."
            raise InputError("extrapolation.last_liquid_forward", f"{cause} Keep one.")
        if published is not None:
            return published
        if forward is None:
            cure = f"If EIOPA's file Technical Information has one, give it as {self._table}.alternative_rate."
            text = f"There is NO alternative curve for {self.currency}, so its curve stays ({paragraph}). {cure}"
            ledger.note(warning("extrapolation", text) if self._has_long_obligations() else text)
            return None
        point, ufr, speed = map(self._needed, ("smoothing_point", "ufr", "speed"))
        current, years = Curve(self._current, name=self._name), np.arange(1.0, len(self._current) + 1)
        return ledger.read(alternative.spot_rates(current, point, years, forward, ufr, speed, exercise))

    def _needed(self, column: str, source: str = REVIEW) -> float:
        return needed_for(self._ledger, "extrapolation", self.currency, column, source)

    def _has_long_obligations(self) -> bool:
        case = self._ledger.case
        rows, local = case.tables["obligations"], self.currency == case["currency"]
        size = np.abs(rows["amount"]) * ((rows["currency"] == self.currency) | ((rows["currency"] == "") & local))
        late = size.sum(where=rows["year"] > _LONG_YEARS) > _LONG_SHARE * np.abs(rows["amount"]).sum()
        return bool(late or (local and case.size("policies")))


def with_basic_curves(case: Case, exercise: Exercise) -> Case:
    """The case with each curve of 2027 in place of the given one, so that it can be moved like any other."""
    if not alternative.is_from_market(exercise):
        return case
    ledger = Trial(case, exercise)

    def written_out(rows: Rows, currencies: np.ndarray) -> Rows:
        basic = rows["alternative_rate"].copy()
        for currency in set(currencies.tolist()) - {""}:
            own, rates = currencies == currency, TermStructure(ledger, currency).basic.rates
            basic[own] = np.append(rates, np.nan)[np.minimum(rows["maturity"][own].astype(np.intp) - 1, len(rates))]
        rate = filled(basic, rows["rate"])
        return rows | {
            "rate": rate,
            "alternative_rate": basic,
            "rate_with_va": rows["rate_with_va"] - rows["rate"] + rate,
        }

    local, foreign = case.tables["curve"], case.tables["foreign_curves"]
    tables = {
        "curve": written_out(local, np.full(case.size("curve"), case["currency"])),
        "foreign_curves": written_out(
            foreign, np.where(foreign["currency"] == case["currency"], "", foreign["currency"])
        ),
    }
    return replace(case, tables=case.tables | tables)


def with_stated_ufr(case: Case, exercise: Exercise) -> Case:
    """The case with the exercise's UFR written into the table extrapolation, wherever it is the default."""
    if not exercise.applies("market_rates"):
        return case
    rows, ufr = case.tables["extrapolation"], float(exercise["curves.ufr"].value)
    present = {case["currency"], *case.tables["foreign_curves"]["currency"].tolist()}
    following = sorted(code for code in present if follows_the_euro(code, exercise))
    missing = [code for code in following if code not in rows["currency"]]
    blank = {name: np.full(len(missing), np.nan if x.dtype.kind == "f" else -1) for name, x in rows.items()}
    rows = stacked(rows, blank | {"currency": np.array(missing, object)})
    rows["ufr"] = filled(rows["ufr"], np.where(np.isin(rows["currency"], following), ufr, np.nan))
    return replace(case, tables=case.tables | {"extrapolation": rows})
