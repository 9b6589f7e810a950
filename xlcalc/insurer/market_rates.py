"""How a currency's curve is extrapolated from 2027, from as much of the market's data as the case has."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows, filled, where
from xlcalc.curves import alternative, bootstrap, market_curve
from xlcalc.curves.discounting import Curve
from xlcalc.curves.market_curve import Extrapolation
from xlcalc.errors import InputError, each, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.grouping import by_name, repeats
from xlcalc.insurer.by_currency import MONTHLY, given_for, needed_for
from xlcalc.ledger import Ledger
from xlcalc.valuation.curves import LONGEST

TABLE = "market_rates"
_FAR_APART = 1e-4  # between two rates that should be the same but for their rounding
_BY_INTERPOLATION = 1e-3  # more than two ways to join the liquid rates can explain


def rows_of(rows: Rows, currency: str, local: str) -> np.ndarray:
    """In the order of their maturities."""
    own = np.flatnonzero(np.where(rows["currency"] == "", local, rows["currency"]) == currency)
    return own[np.argsort(rows["maturity"][own], kind="stable")]


def follows_the_euro(currency: str, exercise: Exercise) -> bool:
    return currency == "EUR" or currency in exercise["extrapolation.pegged"].value


class MarketRates:
    """`extrapolation` is None if the whole curve counts as liquid. `basic` is as long as the `given` curve.

    A curve that `is_final` is taken as it is. `doubts` matter only for what is paid after the first smoothing point,
    and `warnings` always do. `source` says where the last liquid forward rate comes from.
    """

    def __init__(self, ledger: Ledger, currency: str, given: Curve, is_final: bool) -> None:
        self._ledger, self._exercise, self._currency, self._given = ledger, ledger.exercise, currency, given
        self.doubts: list[str] = []
        self.warnings: list[str] = []
        self.source = ""
        self.extrapolation: Extrapolation | None = None
        self.basic, self._liquid = given.rates, given
        self._row, self._rows = self._own_rows()
        self.point, self.is_assumed = self._first_smoothing_point()
        is_quoted = bool(np.isfinite(self._rows["rate"]).any())
        if self.point is None or (self.point >= len(given.rates) and (is_final or not is_quoted)):
            return
        ufr, speed = self._ufr(), self._speed(ledger.setting("phase_in_extrapolation"))
        maturities, weights = self._liquid_points(self.point)
        years = np.arange(1.0, len(given.rates) + 1)
        if is_quoted:
            rates, self.source = self._spot_rates(), TABLE
            forward = market_curve.weighted_forward(maturities, rates, weights, self._exercise)
            if not is_final:
                self._liquid = Curve(bootstrap.between(maturities, rates, np.arange(1.0, self.point + 1)))
        else:
            forward, is_final = self._forward_without_rates(maturities, weights, ufr, speed, is_final)
            rates = market_curve.rates_behind(given, maturities, weights, forward, self._exercise)
        self.extrapolation = Extrapolation(maturities, rates, weights, forward, ufr, speed)
        ledger.read(Figure(f"last liquid forward rate ({currency})", forward, self._exercise.cite("liquid_forward")))
        extrapolated = self.extrapolation.basic(self._liquid, years, self._exercise).value
        if not is_final:
            self.basic = extrapolated
        elif np.abs(extrapolated - given.rates).max() > _FAR_APART:
            self.doubts.append(
                f"alternative_rate of {currency} is used as it is, although it is not extrapolated from year "
                f"{self.point} to a UFR of {ufr:.2%} at a speed of {speed:.1%}. Check those, or leave the column out."
            )
        if is_quoted and not is_final:
            self._doubt_old_ufr(ufr)
        if self.is_assumed:  # a long Smith-Wilson curve may well pass for one that is extrapolated already
            self.doubts.append(
                f"The last liquid point of {currency}, {self.point} years, is taken as its first smoothing point. "
                "Give smoothing_point in extrapolation."
            )

    @property
    def quotes(self) -> Floats:
        """The rates of market_rates as given, which for a pegged currency may be the euro's."""
        return self._rows["rate"]

    def shift(self, direction: str) -> Figure | None:
        """What a shock adds to the rates of years 1, 2, ..."""
        years = np.arange(1.0, LONGEST + 1)
        return self.extrapolation and self.extrapolation.shift(self._liquid, direction, years, self._exercise)

    def _own_rows(self) -> tuple[np.ndarray, Rows]:
        """A pegged currency without any takes the euro's: their rates too, if it says what to take off them."""
        ledger, case, currency = self._ledger, self._ledger.case, self._currency
        row = rows_of(case.tables[TABLE], currency, case["currency"])
        if len(row) or not follows_the_euro(currency, self._exercise):
            return row, where(ledger.table(TABLE, row), row)
        row = rows_of(case.tables[TABLE], "EUR", case["currency"])
        rows = where(ledger.table(TABLE, row), row)
        if self._of_currency("credit_risk_adjustment") is not None and self._of_currency("last_liquid_forward") is None:
            return row, rows
        if rows["maturity"].max(initial=0) > len(self._given.rates):  # so the curve cannot stand in for their rates
            return row[:0], where(rows, row[:0])
        return row, rows | {"rate": np.full(len(row), np.nan)}

    def _of_currency(self, column: str) -> float | None:
        return given_for(self._ledger, "extrapolation", self._currency, column)

    def _first_smoothing_point(self) -> tuple[int | None, bool]:
        """And whether that is an assumption."""
        rows, stated = self._rows, self._of_currency("smoothing_point")
        if (rows["weight"] > 0).any():
            stated = rows["maturity"][rows["weight"] > 0][0]
        if follows_the_euro(self._currency, self._exercise):
            usual = self._exercise["extrapolation.smoothing_point"]
            if stated not in (None, usual.value):
                self.warnings.append(
                    f"The first smoothing point of {self._currency} is taken as {stated:g} years, and not as the "
                    f"euro's {usual.value}. Check the first weight, and smoothing_point."
                )
            stated = stated or usual.value
        if stated:
            return int(stated), False
        if last := self._of_currency("last_liquid_point"):
            return int(last), True
        self.doubts.append(
            f"The first smoothing point of {self._currency} is not known, so its curve stays as given, and takes the "
            "shocks of liquid rates at every maturity. Give smoothing_point and ufr in extrapolation."
        )
        return None, False

    def _ufr(self) -> float:
        if (stated := self._of_currency("ufr")) is None and follows_the_euro(self._currency, self._exercise):
            return float(self._exercise["curves.ufr"].value)
        return needed_for(self._ledger, "extrapolation", self._currency, "ufr", MONTHLY) if stated is None else stated

    def _doubt_old_ufr(self, ufr: float) -> None:
        day = self._exercise.unwatched["valuation_date"].value
        if self._of_currency("ufr") is None and self._ledger.case["valuation_date"].year != day.year:
            text = (
                f"The UFR of {self._currency} is taken as {ufr:.2%}, which is that of {day}, and can change each year."
            )
            self.doubts.append(f"{text} Give ufr in extrapolation.")

    def _speed(self, is_phased_in: bool) -> float:
        year = self._ledger.setting("valuation_date").year if is_phased_in else None
        return float(alternative.convergence_speed(self._currency, year, self._exercise).value)

    def _liquid_points(self, point: int) -> tuple[Floats, Floats]:
        maturities, weights = self._rows["maturity"], filled(self._rows["weight"], 0)
        if np.isfinite(self._rows["rate"]).any():
            if point not in maturities:
                cause = f"has no row for {point} years, the first smoothing point of {self._currency}."
                raise InputError(f"{TABLE}.maturity", f"{cause} Add it.", int(self._row[0]) + 1)
        else:
            earlier = [] if (maturities < point).any() or point == 1 else [self._point_before(point)]
            if earlier and weights.any() and not follows_the_euro(self._currency, self._exercise):
                self.doubts.append(
                    f"{TABLE} has no maturity of {self._currency} before year {point}, so its first forward rate is "
                    f"taken from year {point - 1}. Add the liquid maturity before that point, without a weight."
                )
            weight_at = dict(zip(maturities.tolist(), weights.tolist(), strict=True))
            maturities = np.union1d(maturities, [*earlier, point])
            weights = np.array([weight_at.get(x, 0.0) for x in maturities.tolist()])
            if maturities[-1] > len(self._given.rates):
                cause = f"is beyond the {self._currency} curve, which ends at year {len(self._given.rates)}."
                raise InputError(f"{TABLE}.maturity", f"{cause} Give the rates too.", int(self._row[-1]) + 1)
        if weights.any():
            return maturities, weights
        self.doubts.append(
            f"{TABLE} has no weights for {self._currency}, so the forward rate from year "
            f"{maturities[maturities < point].max(initial=0):g} to {point} has all the weight in the extrapolation, "
            f"its shocks and its volatility adjustment ({self._exercise.cite('liquid_forward')}). That is right only "
            "if no longer swap is liquid. Give EIOPA's liquid maturities there, with their weights and rates."
        )
        return maturities, 1.0 * (maturities == point)

    def _point_before(self, point: int) -> float:
        if not follows_the_euro(self._currency, self._exercise):
            return point - 1.0
        return min(float(self._exercise["extrapolation.point_before"].value), point - 1.0)

    def _spot_rates(self) -> Floats:
        rows, currency = self._rows, self._currency
        instrument, cra = conventions(self._ledger.case.tables["extrapolation"], currency)
        try:
            rates = bootstrap.spot_rates(
                rows["maturity"], rows["rate"], rows["maturity"], instrument, cra, self._exercise
            )
        except InputError as error:
            raise InputError(f"{TABLE}.rate", error.problem, int(self._row[(error.row or 1) - 1]) + 1) from None
        self._compare_with_curve(rates.value, instrument, cra)
        return rates.value

    def _compare_with_curve(self, spot: Floats, instrument: str, cra: float) -> None:
        """The market's rates replace the curve, so they should be the ones that it was made from."""
        maturities, given, currency = self._rows["maturity"], self._given, self._currency
        years = np.arange(1.0, min(self.point or 0, len(given.rates)) + 1)
        shared = maturities <= years[-1]
        gaps = (self._rows["rate"] - cra)[shared] - bootstrap.quoted_on(given, maturities[shared], instrument)
        between = bootstrap.between(maturities, spot, years) - given.spot(len(years))
        if np.abs(gaps).max(initial=0) > _FAR_APART:
            year, gap = maturities[np.abs(gaps).argmax()], np.abs(gaps).max()
            cure = "Check that both are of the same date, and check instrument and credit_risk_adjustment."
        elif np.abs(between).max() > _BY_INTERPOLATION:
            year, gap = years[np.abs(between).argmax()], np.abs(between).max()
            cure = "Give every liquid maturity, and not only the long ones."
        else:
            return
        self.warnings.append(
            f"The {currency} rates of {TABLE} replace the curve, and differ from it by {gap * 1e4:.1f} bp at year "
            f"{year:g}. {cure}"
        )

    def _forward_without_rates(
        self, maturities: Floats, weights: Floats, ufr: float, speed: float, is_final: bool
    ) -> tuple[float, bool]:
        """And whether the curve is extrapolated already, as it should be."""
        given, point, currency = self._given, self.point or 0, self._currency
        if (stated := self._of_currency("last_liquid_forward")) is not None:
            self.source = "last_liquid_forward"
            return stated, is_final
        # A published curve has the final speed, even for an insurer that phases the method in.
        for published in dict.fromkeys((speed, self._speed(False))):
            implied, gap = alternative.implied_forward(given, point, ufr, published)
            if gap <= market_curve.ROUNDING and (is_final or len(given.rates) >= point + market_curve.LEAST_TAIL):
                self.source = "the curve, which is extrapolated already"
                return implied, published == speed
        if is_final:
            self.source = "alternative_rate"
            return alternative.implied_forward(given, point, ufr, speed)[0], True
        self.source = "the curve's own forward rates"
        last = max(self._of_currency("last_liquid_point") or 0, point)
        if maturities[weights > 0][-1] > last or not (self._rows["weight"] > 0).any():
            self.doubts.insert(
                0,
                f"The {currency} curve is extrapolated anew from year {point}, to a UFR of {ufr:.2%}, and {TABLE} "
                "has no rates for that. If the curve follows the rules of 2027 already, give its ufr in extrapolation.",
            )
        own = given.factors_at(maturities) ** (-1 / maturities) - 1
        return market_curve.weighted_forward(maturities, own, weights, self._exercise), False


def conventions(extrapolation: Rows, currency: str) -> tuple[str, float]:
    """What a currency's market rates are, and what is taken off them. Neither has a default that is safe."""
    own = where(extrapolation, extrapolation["currency"] == currency)
    for column, is_given in (
        ("instrument", own["instrument"] >= 0),
        ("credit_risk_adjustment", np.isfinite(own["credit_risk_adjustment"])),
    ):
        if not is_given.any():
            raise InputError(f"extrapolation.{column}", f"is needed for the {currency} rates of {TABLE}. {MONTHLY}")
    return bootstrap.INSTRUMENTS[own["instrument"][0]], float(own["credit_risk_adjustment"][0])


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    rows, stated = case.tables[TABLE], case.tables["extrapolation"]
    currencies = np.where(rows["currency"] == "", case["currency"], rows["currency"])
    repeated = repeats(by_name(currencies)[1], rows["maturity"])
    yield from each(f"{TABLE}.maturity", repeated, "comes twice for this currency. Give one row for each.")
    served = {case["currency"], *case.tables["foreign_curves"]["currency"].tolist()}
    served |= {"EUR"} if any(follows_the_euro(code, exercise) for code in served) else set()
    for currency in dict.fromkeys(currencies.tolist()):
        own = currencies == currency
        row, blank, weights = int(own.argmax()) + 1, np.isnan(rows["rate"]), filled(rows["weight"], 0) * own
        if currency not in served and blank[own].all():
            yield InputError(f"{TABLE}.currency", f"{currency} has no curve in foreign_curves. Add it.", row)
        if not blank[own].all():
            problem = "is blank, but other maturities have a rate. Give it, or leave out a maturity that is not liquid."
            yield from each(f"{TABLE}.rate", own & blank, problem)
            if np.isfinite(stated["last_liquid_forward"][stated["currency"] == currency]).any():
                cause = f"is given for {currency}, and so are the rates of {TABLE}, from which it follows."
                yield InputError("extrapolation.last_liquid_forward", f"{cause} Keep one.")
        if weights.any() and abs(weights.sum() - 1) > 1e-6:
            problem = f"adds up to {shown(weights.sum())} for {currency}. Make the weights add up to 1."
            yield InputError(f"{TABLE}.weight", problem, int(np.argmax(weights > 0)) + 1)
        if weights.any():
            first = rows["maturity"][weights > 0].min()
            wrong = (stated["currency"] == currency) & (np.abs(stated["smoothing_point"] - first) > 0)
            problem = f"is not {first:g}, the first maturity with a weight in {TABLE}. Make them agree."
            yield from each("extrapolation.smoothing_point", wrong, problem)
