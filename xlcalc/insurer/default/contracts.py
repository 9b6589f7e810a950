"""The type 1 exposures whose loss given default follows from a formula."""

from dataclasses import dataclass

import numpy as np

from xlcalc.case import filled
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.scr.default.loss_given_default import loss_given_default
from xlcalc.valuation.table import Table


@dataclass(frozen=True, eq=False)
class Contracts(Table):
    """A row for each reinsurer or netting set, with the terms of its loss given default."""

    counterparty: np.ndarray
    name: np.ndarray  # the single name that it belongs to
    kind: Ints
    value: Floats
    mitigation: Floats  # the risk-mitigating effect
    life_mitigation: Floats  # the part of that on life and SLT health risk
    collateral: Floats
    full_collateral: np.ndarray
    own_lgd: Floats
    pd: Floats

    @classmethod
    def plain(cls, name: np.ndarray, kind: Ints, value: Floats, collateral: Floats, pd: Floats) -> "Contracts":
        """Without a risk-mitigating effect, and each a single name of its own."""
        nil = np.zeros(len(name))
        return cls(name, name, kind, value, nil, nil, collateral, nil > 0, nil + np.nan, pd)

    def lgd_by_formula(self, exercise: Exercise) -> Figure:
        terms = self.kind, self.value, self.mitigation, self.collateral, self.full_collateral
        return loss_given_default(*terms, exercise)

    def lgd(self, exercise: Exercise) -> Floats:
        return filled(self.own_lgd, self.lgd_by_formula(exercise).value)
