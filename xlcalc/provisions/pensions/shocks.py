"""A shock to mortality counts only for the people whose value it raises (SCR.7.14)."""

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlcalc.figure import Floats, Ints
from xlcalc.grouping import totals
from xlcalc.provisions.pensions.expected import Expected
from xlcalc.provisions.pensions.members import ACTIVE
from xlcalc.provisions.pensions.projection import Projection
from xlcalc.provisions.survival import Lives

_GENERATION = 50  # years


class _Change(NamedTuple):
    """In each row's person's value, at the first prices and discount factors that were asked for."""

    gains: np.ndarray
    balance: Floats  # the gap between gains and losses over their sum, on the person's pensions and the partner's
    prices: Floats
    discount: Floats


class MortalityShocks:
    """`person` tells, for each row of the projection's members, whose it is. Without it, each row is a person."""

    def __init__(self, projection: Projection, person: Ints | None) -> None:
        self._projection, self._person = projection, person
        self._changes: dict[Hashable, _Change] = {}
        self._unshocked: dict[Hashable, Floats] = {}

    def rise(self, lives: Lives, shocked: Lives, prices: Floats, discount: Floats) -> Expected:
        """The change in payments. `prices` and `discount` are by year."""
        gains = self._gainers(lives, shocked, prices, discount)
        after, before = (self._projection.expected(x, len(prices), gains) for x in (shocked, lives))
        return after - before

    def _by_person(self, amounts: Floats) -> Floats:
        return amounts if self._person is None else totals(self._person, amounts)[self._person]

    @cached_property
    def _cuts_both_ways(self) -> np.ndarray:
        """For anyone else, a longer life raises every payment."""
        members = self._projection.members
        before_start = (members.early_survivor_pension > 0) & (members.start_age > members.age)
        # A death can also add a survivor's pension to a guaranteed one, or replace a commuted or reduced one by more.
        adds = (members.survivor_pension > members.pension) | (members.guarantee_years > 0) | (members.status == ACTIVE)
        return self._by_person(members.is_contribution | before_start | (members.has_partner & adds)) > 0

    def _gainers(self, lives: Lives, shocked: Lives, prices: Floats, discount: Floats) -> np.ndarray:
        is_open, lives_longer = self._cuts_both_ways, shocked.scale < lives.scale
        if lives_longer and shocked.first_year > lives.first_year:
            is_open = np.ones_like(is_open)
        if not is_open.any():
            return np.full(len(is_open), lives_longer)
        if (key := (lives.fingerprint, shocked.fingerprint, len(prices))) not in self._changes:
            change = self._change(lives, shocked, prices, discount, is_open)
            net, gross = self._by_person(change[0] + change[1]), self._by_person(abs(change[0]) + abs(change[1]))
            balance = np.divide(net, gross, out=np.ones(len(net), np.float32), where=gross > 0)
            self._changes[key] = _Change(np.where(is_open, balance >= 0, lives_longer), abs(balance), prices, discount)
        first = self._changes[key]
        gains = first.gains.copy()
        if (close := first.balance < _margin(first, prices, discount)).any():
            change = self._change(lives, shocked, prices, discount, close)
            gains[close] = self._by_person(change.sum(axis=0))[close] >= 0
        return gains

    def _change(self, lives: Lives, shocked: Lives, prices: Floats, discount: Floats, chosen: np.ndarray) -> Floats:
        projection = self._projection
        by_date = projection.by_date(discount)
        if (key := (lives.fingerprint, prices.tobytes(), discount.tobytes(), chosen.tobytes())) not in self._unshocked:
            self._unshocked = {key: projection.values(lives, prices, by_date, chosen)}
        change = projection.values(shocked, prices, by_date, chosen)
        change -= self._unshocked[key]
        return change


def _margin(first: _Change, prices: Floats, discount: Floats) -> float:
    """Another market can change the answer only where gains and losses cancel to within this share of their sum.

    That takes the most by which it tilts the value of one year's payments against another's, within a generation.
    """
    moves = np.log([discount / first.discount, discount * prices / (first.discount * first.prices)])
    tilt = np.ptp(moves[:, :_GENERATION])
    return float(np.tanh(tilt / 2))
