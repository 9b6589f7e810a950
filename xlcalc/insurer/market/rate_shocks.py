"""The markets after a rise or a fall in interest rates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlcalc.case import Rows, where
from xlcalc.curves import shocks
from xlcalc.figure import Floats
from xlcalc.insurer.market.columns import CALIBRATIONS
from xlcalc.insurer.market.exposure import Exposure
from xlcalc.valuation.market import Market


@dataclass(frozen=True)
class RateShocks:
    """Another `calibration`, or a floor under the shocked rates, gives one of the review's side calculations."""

    exposure: Exposure
    calibration: str = CALIBRATIONS[0]
    floored: bool = False

    @property
    def are_shifts(self) -> bool:
        """Whether the review's shifts replace the relative shocks."""
        return bool(self.exposure.at.parameter("interest.method") == "shift")

    def market(self, direction: str, share: float = 1.0) -> Market:
        """The equivalent scenario takes only a `share` of the shock."""
        market = replace(self.exposure.today, rate_shift=partial(self._change, direction, share, False))
        if self.exposure.exercise.applies("rate_shock_linked"):
            return replace(market, real_rate_shift=partial(self._change, direction, share, True))
        return market

    def shift_in(self, currency: str, direction: str) -> Callable[[Floats, Floats], Floats]:
        """From maturities and today's rates there, to what the shock adds."""
        return partial(self._change, direction, 1.0, False, currency)

    def shifts(self, currency: str) -> Rows:
        """The currency's rows of interest_shocks, or else the exercise's own, if it has any."""
        table = self.exposure.ledger.table("interest_shocks")
        own = np.where(table["currency"] == "", self.exposure.today.currency, table["currency"]) == currency
        for calibration in (self.calibration, CALIBRATIONS[0]):
            if (chosen := own & (table["calibration"] == CALIBRATIONS.index(calibration))).any():
                return where(table, chosen)
        for column in shocks.SHIFT_COLUMNS:
            self.exposure.at.parameter(f"interest.shift.{column}")
        return shocks.shift_table(self.exposure.exercise)

    def _change(
        self, direction: str, share: float, is_real: bool, currency: str, maturity: Floats, rate: Floats
    ) -> Floats:
        exposure, exercise = self.exposure, self.exposure.exercise
        if shocks.are_extrapolated(exercise):
            has_curve = currency in exposure.ledger.case.tables["foreign_curves"]["currency"]
            structure = exposure.obligations.discounting.structure(currency if has_curve else "")
            shocked = structure.shocked(direction, maturity, rate)
        elif self.are_shifts and (table := self.shifts(currency)):
            shocked = shocks.shifted_by_table(maturity, rate, direction, table, exercise)
        else:
            shocked = shocks.scaled_rate(maturity, rate, direction, is_real, exercise)
            if self.are_shifts:
                self._doubt_missing_shifts(currency)
        if self.floored:
            shocked = shocks.floored_rate(rate, shocked, exercise)
        return share * (exposure.cite_parameters(shocked) - rate)

    def _doubt_missing_shifts(self, currency: str) -> None:
        """EIOPA gives none for some currencies, but hardly for the insurer's own."""
        exposure = self.exposure
        text = f"interest_shocks has no rows for {currency}, which keeps its shocks ({exposure.at.cite('rate_shift')})."
        at_stake = exposure.value_of_a_point(currency) if currency == exposure.today.currency else 0.0
        exposure.undertaking.doubt("interest_shocks", text, at_stake)
