"""Expected benefit payments by kind and date, from cash flows and from members, at any prices."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlcalc.figure import Floats, Ints
from xlcalc.grouping import groups, totals

KINDS = ("unconditional", "conditional", "mixed", "discretionary")
CUTS = ("ex_ante", "ex_post")  # the reductions that need no default of the sponsor
REDUCTIONS = ("sponsor_default", *CUTS)
INDEXATIONS = ("none", "price", "wage")


class Payments(Protocol):
    """Each date has its `time` from the valuation date, and the `year` that it belongs to, from 1."""

    @property
    def time(self) -> Floats: ...
    @property
    def year(self) -> Ints: ...
    @property
    def linked(self) -> np.ndarray:
        """For each kind, whether it depends on inflation."""

    def payments(self, prices: Floats) -> Floats:
        """Kinds down, dates across. `prices` is the price index by year."""


def between_year_ends(at_year_ends: Floats, time: Floats, year: Ints) -> Floats:
    """Of a price index or of discount factors, which start from 1 and are log-linear within a year."""
    at_end = at_year_ends[year - 1]
    return at_end * (at_end / np.append(1.0, at_year_ends)[year - 1]) ** (time - year)


@dataclass(frozen=True, eq=False)
class CashFlows:
    """A payment is `fixed` + `real` * the price index of its date."""

    time: Floats
    year: Ints
    fixed: Floats
    real: Floats

    @classmethod
    def of(
        cls, time: Floats, year: Ints, amount: Floats, kind: Ints, index_share: Floats, index_kind: Ints, wages: Floats
    ) -> "CashFlows":
        """Amounts in today's money. `index_share` of the rise in the index is granted, as a benefit of `index_kind`."""
        first, date = groups([year, time])

        def by_kind_and_date(kinds: Ints, amounts: Floats) -> Floats:
            return totals(kinds * len(first) + date, amounts, len(KINDS) * len(first)).reshape(len(KINDS), len(first))

        indexed = amount * index_share
        fixed = by_kind_and_date(kind, amount) - by_kind_and_date(index_kind, indexed)
        return cls(time[first], year[first], fixed, by_kind_and_date(index_kind, indexed * wages))

    @property
    def linked(self) -> np.ndarray:
        return np.asarray(self.real.any(axis=1))

    def payments(self, prices: Floats) -> Floats:
        return self.fixed + self.real * between_year_ends(prices, self.time, self.year)


@dataclass(frozen=True, eq=False)
class Scaled:
    """Those payments times a factor: one for all, or one for each date."""

    of: Payments
    factor: Floats | float

    @property
    def time(self) -> Floats:
        return self.of.time

    @property
    def year(self) -> Ints:
        return self.of.year

    @property
    def linked(self) -> np.ndarray:
        return self.of.linked

    def payments(self, prices: Floats) -> Floats:
        return self.of.payments(prices) * self.factor


@dataclass(frozen=True)
class Benefits:
    """Several streams of payments together. What they give has the kinds down and the years across."""

    years: int
    parts: tuple[Payments, ...] = ()

    def __add__(self, other: "Benefits") -> "Benefits":
        return Benefits(self.years, (*self.parts, *other.parts))

    def linked(self) -> np.ndarray:
        return np.any([np.zeros(len(KINDS), bool), *(part.linked for part in self.parts)], axis=0)

    def payments(self, prices: Floats) -> Floats:
        """The money that is paid in each year."""
        return self.at_year_ends(prices, np.ones(self.years))

    def at_year_ends(self, prices: Floats, discount: Floats, times_earliness: bool = False) -> Floats:
        """With interest to the end of their years, so that the yearly `discount` factors give their exact value.

        With `times_earliness`, each is weighted by the part of its year that is left, for a duration.
        """
        by_year = np.zeros((len(KINDS), self.years))
        for part in self.parts:
            time, year = part.time, part.year
            weight = between_year_ends(discount, time, year) / discount[year - 1] * (year - time) ** times_earliness
            by_year += [totals(year - 1, own, self.years) for own in part.payments(prices) * weight]
        return by_year
