"""What market risk hands over to counterparty default risk."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcalc.figure import Figure


@dataclass(frozen=True)
class Hedging:
    """`charge_with` gives gross market risk with the marked rows of the table derivatives. It ignores entries."""

    charge_with: Callable[[np.ndarray | bool], Figure]

    @cached_property
    def market_risk(self) -> Figure:
        return self.charge_with(True)

    def effect(self, contracts: np.ndarray) -> float:
        """The rise in market risk without the marked contracts."""
        return max(float(self.charge_with(~contracts).value - self.market_risk.value), 0.0)
