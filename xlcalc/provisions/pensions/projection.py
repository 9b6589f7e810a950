"""The payments that members can expect, by date, and their value by member."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from xlcalc.figure import Floats, Ints
from xlcalc.grouping import totals
from xlcalc.provisions.benefits import between_year_ends
from xlcalc.provisions.pensions.amounts import Amount, Amounts, Benefit, amounts, granted
from xlcalc.provisions.pensions.chances import Chances
from xlcalc.provisions.pensions.expected import Expected
from xlcalc.provisions.pensions.granting import Granting
from xlcalc.provisions.pensions.members import Members, Scheme
from xlcalc.provisions.pensions.model_points import Ages, ModelPoints, model_points
from xlcalc.provisions.survival import Lives

_KEPT = 4  # projections on the same lives


class Projection:
    """`years` is how far the dates run. It must reach the `horizon` of the lives that are projected."""

    def __init__(self, members: Members, scheme: Scheme) -> None:
        self.members, self.scheme = members, scheme
        self.points: ModelPoints = model_points(members, scheme)
        self.step = 12 if self.points.is_yearly else 1
        self._known: dict[Hashable, list[tuple[np.ndarray, Expected]]] = {}
        self._counted: tuple[np.ndarray, ModelPoints] | None = None
        self._amounts: dict[bytes, tuple[Amounts, Amounts]] = {}

    def horizon(self, lives: Lives) -> int:
        """The year of the last payment."""
        pensions, partners, last_age = self.points.pensions, self.partners, lives.last_ages
        lifetime = max((last_age[x.table] - x.years).max(initial=0) for x in (pensions.life, partners))
        in_last_year = self.scheme.in_advance or not self.points.is_yearly
        guaranteed = np.minimum(pensions.guarantee_end, pensions.end) - pensions.start
        periods = -(-guaranteed // self.scheme.period)
        last_certain = (pensions.start + periods * self.scheme.period)[guaranteed > 0].max(initial=0)
        return int(max(lifetime + in_last_year, -(-last_certain // 12), 1))

    @cached_property
    def partners(self) -> Ages:
        """The lives that can get a survivor's pension."""
        points = self.points
        return points.partners.among(np.unique(points.partner[points.particulars.survivor_pensions > 0]))

    @cached_property
    def is_at_year_ends(self) -> bool:
        """One who retires today takes a lump sum at once."""
        points = self.points
        paid_today = points.particulars.lump_sum[points.pensions.start[points.pension] == 0]
        return points.is_yearly and not self.scheme.in_advance and not paid_today.any()

    def months(self, years: int) -> Ints:
        return np.arange(0, 12 * years + 1, self.step)

    def by_date(self, discount: Floats) -> Floats:
        """From the factors by year."""
        time = self.months(len(discount)) / 12
        return between_year_ends(discount, time, np.maximum(np.ceil(time), 1).astype(np.intp))

    def _chances(self, lives: Lives, years: int, count: np.ndarray | None) -> Chances:
        if count is None or (count == 1).all():
            return Chances(self.points, self.scheme, lives, self.months(years))
        if self._counted is None or not np.array_equal(self._counted[0], count):  # each shock asks for the same ones
            self._counted = count, self.points.times(count)
        return Chances(self._counted[1], self.scheme, lives, self.months(years))

    def expected(self, lives: Lives, years: int, chosen: np.ndarray | None = None) -> Expected:
        """Of all members, or of those `chosen`.

        A run asks again and again for much the same members, so then only the difference is projected.
        """
        chosen = np.ones(len(self.members), bool) if chosen is None else chosen
        known = self._known.setdefault((lives.fingerprint, years), [])
        nobody = np.zeros_like(chosen), Expected(self, years, {})
        others, theirs = min([nobody, *known], key=lambda one: np.count_nonzero(one[0] != chosen))
        if (others == chosen).all():
            return theirs
        expected = theirs + self._project(lives, years, chosen.astype(np.int8) - others)
        if len(known) < _KEPT:
            known.append((chosen, expected))
        return expected

    def _project(self, lives: Lives, years: int, count: np.ndarray) -> Expected:
        shape, due = (len(self.points.terms.status), len(self.months(years))), dict[Benefit, Floats]()
        for batch in self._chances(lives, years, count).batches():
            terms, pensions = np.unique(batch.terms), len(batch.terms)
            has_terms = (batch.terms == terms[:, None]).astype(float)
            for benefit, amount, chance in batch.benefits():
                if benefit is Benefit.SURVIVOR:
                    partner, alive = batch.partners()
                    partners = partner.max() + 1
                    couples = totals(batch.pension * partners + partner, amount, pensions * partners)
                    by_terms = has_terms @ (alive.by_date(couples.reshape(pensions, -1)) * chance)
                else:
                    by_terms = has_terms * totals(batch.pension, amount, pensions) @ chance
                if benefit not in due:
                    due[benefit] = np.zeros(shape)
                due[benefit][terms, : batch.dates] += by_terms
        return Expected(self, years, due)

    def values(
        self,
        lives: Lives,
        prices: Floats,
        discount: Floats,
        chosen: np.ndarray | None = None,
        granting: Granting | None = None,
    ) -> Floats:
        """Of each member's own pension, and below of the partner's. `prices` are by year, and `discount` by date."""
        chances, reached = self._chances(lives, len(prices), chosen), self.amounts(prices)[1]
        if granting:
            year, bare = Expected(self, len(prices), {}).year, self.amounts(prices)[0]
            by_date = {x: granting.of(bare[x].by_date(), reached[x].by_date(), self.points.terms, year) for x in bare}
            reached = {benefit: Amount(own, np.arange(len(year))) for benefit, own in by_date.items()}
        values = np.zeros((2, len(chances.points.member)))
        for batch in chances.batches(by_member=True):
            terms, row = np.unique(batch.terms, return_inverse=True)
            for benefit, amount, chance in batch.benefits():
                worth = (reached[benefit].by_date(terms, batch.dates) * discount[: batch.dates])[row]
                if benefit is Benefit.SURVIVOR:
                    partner, alive = batch.partners()
                    values[1, batch.points] += amount * alive.by_life(worth * chance)[batch.pension, partner]
                else:
                    values[0, batch.points] += amount * np.einsum("ij,ij->i", worth, chance)[batch.pension]
        return np.array([totals(chances.points.member, own, len(self.members)) for own in values])

    def amounts(self, prices: Floats) -> tuple[Amounts, Amounts]:
        """Without any indexation, and with the share of it that is granted."""
        if (key := prices.tobytes()) not in self._amounts:
            terms, months = self.points.terms, self.months(len(prices))
            full = amounts(terms, self.scheme, prices, months)
            if ((terms.index_share == 1) & (terms.index_kind == 0)).all():
                self._amounts = {key: (full, full)}  # the indexation is unconditional, so it need not be told apart
            else:
                bare = amounts(terms, self.scheme, prices, months, indexed=False)
                self._amounts = {key: (bare, granted(terms, bare, full))}
        return self._amounts[key]
