"""The chance that each benefit is due, by pension (down) and date (across), for a batch of pensions at a time."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlcalc.figure import Floats, Ints
from xlcalc.grouping import groups
from xlcalc.provisions.pensions.amounts import Benefit
from xlcalc.provisions.pensions.members import ACTIVE, Scheme
from xlcalc.provisions.pensions.model_points import Ages, ModelPoints
from xlcalc.provisions.survival import Lives, evenly_within_years

_CELLS = 150_000  # projected at once, so that they stay in the processor's cache
_POINTS = 30_000  # likewise
_STRUCK = 25  # the dates within which a catastrophe has struck a life of any month
_MANY_LIVES = 100  # fewer are quicker date by date
# By months since the last birthday (down): the weight of three successive year ends in each month of a year.
_MONTHS_ON = np.add.outer(np.arange(13), np.arange(12))[:, :, None]
_BETWEEN_YEAR_ENDS = np.maximum(1 - np.abs(_MONTHS_ON / 12 - np.arange(3)), 0).reshape(13, 36)


class Due(NamedTuple):
    benefit: Benefit
    amount: Floats  # by point, in today's money
    chance: Floats  # times the part of a year that is paid for, and any fixed increase that holds throughout


class _ByDate(NamedTuple):
    """Some lives' chances of being alive (down), by date."""

    alive: Floats

    def by_life(self, amounts: Floats) -> Floats:
        """Each row of `amounts` by date, summed with each life's chances."""
        return amounts @ self.alive.T

    def by_date(self, amounts: Floats) -> Floats:
        """Each row of `amounts` by life, summed with each date's chances."""
        return amounts @ self.alive


class _ByYearEnd(NamedTuple):
    """The same sums over monthly dates. A chance is linear between year ends, so twelve months' lives share those."""

    ends: Floats  # by year (down): the chances at three successive year ends, for each age in years
    age: Ints  # each life's, among those
    months: Ints  # since its last birthday
    spared: Floats  # by a catastrophe, once that has passed
    early: Floats  # what the first dates' chances have beyond that

    def by_life(self, amounts: Floats) -> Floats:
        rows, years = len(amounts), len(self.ends)
        by_month = np.zeros((rows, 12, years))
        by_month[:, :, :-1] = amounts[:, :-1].reshape(rows, -1, 12).transpose(0, 2, 1)
        by_month[:, 0, -1] = amounts[:, -1]
        sums = _BETWEEN_YEAR_ENDS @ (by_month.reshape(-1, years) @ self.ends).reshape(rows, 36, -1)
        return np.asarray(sums[:, self.months, self.age] * self.spared + amounts[:, :_STRUCK] @ self.early.T)

    def by_date(self, amounts: Floats) -> Floats:
        rows, years = len(amounts), len(self.ends)
        by_age = np.zeros((rows, 13, self.age.max() + 1))
        by_age[:, self.months, self.age] = amounts * self.spared
        by_month = (_BETWEEN_YEAR_ENDS.T @ by_age).reshape(12 * rows, -1) @ self.ends.T
        sums = by_month.reshape(rows, 12, years).transpose(0, 2, 1).reshape(rows, -1)[:, :-11]
        sums[:, :_STRUCK] += amounts @ self.early
        return np.asarray(sums)


class _Survival:
    """Of some lives, as a share of those who reached their last birthday."""

    def __init__(self, lives: Lives, ages: Ages, years: int, step: int) -> None:
        first, self._birthday = groups([ages.table, ages.years])
        by_year = lives.survival(ages.table[first], ages.years[first], years + 1)
        self._by_date, self._offset = evenly_within_years(by_year, 12 // step), ages.months // step
        self._year_ends = np.column_stack([np.ones(len(first)), by_year, np.zeros(len(first))])
        self._dying, self._catastrophe, self._step = 1 - by_year[self._birthday, 0], lives.first_year, step
        self._years = ages.years.astype(float)
        self.years_left = lives.last_ages[ages.table] - ages.years + 1

    def today(self, life: Ints, age: Floats) -> Floats:
        """At an exact age within the life's year of age."""
        return np.asarray(1 - (age - self._years[life]) * self._dying[life])

    def by_date(self, life: Ints | slice, dates: int) -> Floats:
        alive = sliding_window_view(self._by_date, dates, axis=1)[self._birthday[life], self._offset[life]]
        if self._catastrophe and self._offset[life].any():
            spared = self._spared(life, dates)
            alive[:, :_STRUCK] *= spared
            alive[:, _STRUCK:] *= spared[:, -1:]
        return alive

    def _spared(self, life: Ints | slice, dates: int) -> Floats:
        """A catastrophe lasts twelve months, so the next year of age bears the part that this one is too short for."""
        since_birthday = self._step / 12 * self._offset[life, None]
        passed = np.clip(since_birthday + self._step / 12 * np.arange(min(dates, _STRUCK)) - 1, 0, 1)
        return np.asarray(1 - self._catastrophe * since_birthday * passed)

    def of(self, life: Ints, dates: int) -> _ByDate | _ByYearEnd:
        if self._step > 1 or dates <= _STRUCK or len(life) < _MANY_LIVES:
            return _ByDate(self.by_date(life, dates))
        years, (ages, age) = dates // 12 + 1, np.unique(self._birthday[life], return_inverse=True)
        ends = sliding_window_view(self._year_ends[ages, : years + 2], years, axis=1).transpose(2, 1, 0)
        spared = self._spared(life, dates)
        early = self.by_date(life, _STRUCK) * (1 - spared[:, -1:] / spared)
        return _ByYearEnd(ends.reshape(years, -1), age, self._offset[life], spared[:, -1], early)


class Chances:
    """Of these points, on those `lives`, at dates that are `months` from the valuation date."""

    def __init__(self, points: ModelPoints, scheme: Scheme, lives: Lives, months: Ints) -> None:
        self.points, self.scheme, self.months = points, scheme, months
        self.step, years = int(months[1]), int(months[-1]) // 12
        self.own = _Survival(lives, points.pensions.life, years, self.step)
        self.partners = _Survival(lives, points.partners, years, self.step)

    def batches(self, by_member: bool = False) -> Iterator["Batch"]:
        """Most of the work `by_member` is done for each point, so then a batch has few of those too."""
        size, count = max(_CELLS // len(self.months), 1), len(self.points.pensions.start)
        firsts = sorted({*range(0, count, size), *(self.points.pension[::_POINTS].tolist() if by_member else ())})
        for first, end in pairwise([*firsts, count]):
            yield Batch(self, slice(first, end))


class Batch:
    """Some of the pensions, and the points that have them. `pension` is each point's row."""

    def __init__(self, of: Chances, rows: slice) -> None:
        points, self._of = of.points, of
        own = slice(*np.searchsorted(points.pension, np.array([rows.start, rows.stop], points.pension.dtype)))
        self._pensions, self._who = points.pensions.among(rows), points.particulars.among(own)
        self.terms, self.points = self._pensions.terms, own
        # As the usual integer, to which every look-up would convert them again.
        self.pension, self._partner = points.pension[own].astype(np.intp), points.partner[own].astype(np.intp)
        self._has_partner = self._who.survivor_pensions > 0
        # Each life is known to be alive today, part of the way through its year of age.
        self._weight = points.weight[own] / of.own.today(self.pension, self._who.age)
        self.pension -= rows.start

        # Nothing is due once the youngest of them has died and the last guarantee has been paid.
        lifetimes = of.own.years_left[rows], of.partners.years_left[self._partner[self._has_partner]]
        years = max(int(x.max(initial=0)) for x in (*lifetimes, self._pensions.guarantee_end // 12 + 2))
        self._months = of.months[: 12 // of.step * years + 1]
        self.dates = len(self._months)
        self._alive = of.own.by_date(rows, self.dates)

    def partners(self) -> tuple[Ints, _ByDate | _ByYearEnd]:
        """Each point's partner, and the partners' chances of being alive."""
        is_used = np.bincount(self._partner) > 0
        return np.cumsum(is_used)[self._partner] - 1, self._of.partners.of(np.flatnonzero(is_used), self.dates)

    def benefits(self) -> Iterator[Due]:
        """A survivor's chance is that of the member's death, and leaves out the partner's own life."""
        who, start = self._who, self._pensions.start
        pension, lump_sum = self._weight * who.pension, self._weight * who.lump_sum
        yield Due(Benefit.PENSION, pension, self._from_start_age())
        if lump_sum.any():
            growth = self._growth(self._of.scheme.increases_in_force(self._months))
            yield Due(Benefit.LUMP_SUM, lump_sum, self._at_start * (self._months == start[:, None]) * growth)
        if (self._of.points.terms.status[self.terms] == ACTIVE).any():
            yield Due(Benefit.EARLY_PENSION, pension, self._alive * self._from_today)
            if lump_sum.any():
                yield Due(Benefit.EARLY_LUMP_SUM, lump_sum, self._alive * (self._months % 12 == 0))
        if self._has_partner.any():
            today = self._of.partners.today(self._partner, who.partner_age)
            yield Due(Benefit.SURVIVOR, self._weight * who.survivor_pensions / today, self._after_death())

    @cached_property
    def _at_start(self) -> Floats:
        start = self._pensions.start[:, None]
        date = np.minimum(start // self._of.step, self.dates - 1)
        return np.asarray(np.take_along_axis(self._alive, date, axis=1) * (start <= self._months[-1]))

    def _from_start_age(self) -> Floats:
        pensions, alive = self._pensions, self._alive
        chance = self._instalments(pensions.start, pensions.end)
        chance *= alive
        if (pensions.guarantee_end > pensions.start).any():
            guaranteed = self._instalments(pensions.start, np.minimum(pensions.guarantee_end, pensions.end))
            chance += (self._at_start - alive) * guaranteed
        return chance

    def _after_death(self) -> Floats:
        alive, early = self._alive, self._pensions.early_survivor_part[:, None]
        dead = (1 - early) * (alive[:, :1] - alive)
        if (early != 0.5).any():  # a death before the start age leaves another share
            dead += (2 * early - 1) * (alive[:, :1] - np.maximum(alive, self._at_start))
        dead *= self._from_today
        return np.asarray(dead)

    @cached_property
    def _from_today(self) -> Floats:
        return self._instalments(np.zeros_like(self._pensions.start), self._pensions.end)

    def _growth(self, increases: Ints) -> Floats:
        rates, row = np.unique(self._pensions.increase, return_inverse=True)
        return np.asarray(((1 + rates[:, None]) ** np.arange(increases[-1] + 1))[:, increases][row])

    @cached_property
    def _increased(self) -> Floats:
        return self._growth(self._of.scheme.increases_by(self._months))

    def _instalments(self, start: Ints, end: Ints) -> Floats:
        """Of a yearly pension of 1 between those dates. A last period that is cut short is paid in part."""
        step, period = self._of.step, self._of.scheme.period
        delay = period * (not self._of.scheme.in_advance)
        # One series of instalments, moved along to each start.
        series = np.zeros(2 * self.dates)
        series[self.dates + delay // step :: period // step] = period / 12
        paid = sliding_window_view(series, self.dates)[np.maximum(self.dates - start // step, 0)]
        if len(ending := np.flatnonzero(end < self._months[-1] + period)):
            paid[ending] *= np.clip((end[ending, None] + delay - self._months) / period, 0, 1)
        if self._pensions.increase.any():
            paid *= self._increased
        return paid
