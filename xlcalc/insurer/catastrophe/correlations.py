"""The case's own correlations: between zones, further regions, or liability groups."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from xlcalc.case import Case
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints, given
from xlcalc.grouping import by_name, groups
from xlcalc.scr.catastrophe.annexes import Zones
from xlcalc.scr.catastrophe.locations import zone_named
from xlcalc.scr.catastrophe.natural import PERILS, region_code

TABLE = "catastrophe_correlations"
KINDS = (*PERILS, "liability")


def codes(names: np.ndarray) -> np.ndarray:
    """One spelling for each zone or group. A spreadsheet turns the postal code 01 into 1."""
    spelt, position = by_name(names)
    joined = (re.sub(r"[\s-]+", "_", name) for name in spelt)
    return np.array([re.sub(r"^0+(?=\d)", "", name).upper() for name in joined], dtype=str)[position]


def region_codes(names: np.ndarray) -> np.ndarray:
    spelt, position = by_name(names)
    return np.array([region_code(name) for name in spelt], dtype=str)[position]


class Correlations:
    """A row without `first` and `second` stands for every pair that no other row names."""

    def __init__(self, case: Case) -> None:
        table = case.tables[TABLE]
        self.kind, self.region, self.value = table["kind"], region_codes(table["region"]), table["correlation"]
        of_regions = (self.region == "") & (self.kind != KINDS.index("liability"))
        self.first, self.second = (
            np.where(of_regions, region_codes(table[x]), codes(table[x])) for x in ("first", "second")
        )

    def matrix(self, kind: str, region: str, names: Sequence[str], source: str, known: Floats | None = None) -> Figure:
        """`known` has NaN for the pairs that the case must give."""
        matrix = np.where(np.eye(len(names)), 1.0, np.nan) if known is None else known.copy()
        self._fill(matrix, kind, region, {name.upper(): index for index, name in enumerate(names) if name})
        return _complete(matrix, names, f"{kind} in {region}" if region else kind, source)

    def between_zones(
        self, peril: str, region: str, names: Sequence[str], position: Ints, published: Zones | None, source: str
    ) -> Figure:
        """The case's own, and else the `published`, among which a zone has a `position` of 0 or more."""
        if published is None:
            return self.matrix(peril, region, names, source)
        matrix, rows = np.where(np.eye(len(names)), 1.0, np.nan), self._rows(peril, region)
        place = {name: index for index, name in enumerate(names) if name}
        for name in {*self.first[rows].tolist(), *self.second[rows].tolist()} - place.keys():
            if (zone := zone_named(name, published.zoning)) is not None and zone in position:
                place[name] = position.tolist().index(zone)
        self._fill(matrix, peril, region, place)
        printed, is_known = published.correlations(position), position >= 0
        if is_known.all() and np.isnan(matrix).sum() == len(names) * (len(names) - 1):
            return printed
        matrix = np.where(np.isnan(matrix) & np.outer(is_known, is_known), printed.value, matrix)
        return _complete(matrix, names, f"{peril} in {region}", source)

    def _rows(self, kind: str, region: str) -> np.ndarray:
        return np.asarray((self.kind == KINDS.index(kind)) & (self.region == region))

    def _fill(self, matrix: Floats, kind: str, region: str, place: dict[str, int]) -> None:
        rows = self._rows(kind, region)
        first, second = (
            np.array([place.get(name, -1) for name in x[rows].tolist()], dtype=int) for x in (self.first, self.second)
        )
        wanted = (first >= 0) & (second >= 0)
        wanted[wanted] = np.isnan(matrix[first[wanted], second[wanted]])
        matrix[first[wanted], second[wanted]] = matrix[second[wanted], first[wanted]] = self.value[rows][wanted]
        if (others := rows & (self.first == "") & (self.second == "")).any():
            matrix[np.isnan(matrix)] = self.value[others][0]


def _complete(matrix: Floats, names: Sequence[str], what: str, source: str) -> Figure:
    if len(missing := np.argwhere(np.triu(np.isnan(matrix)))):
        pair = " and ".join(names[index] or "the blank zone" for index in missing[0])
        more = f", nor for {len(missing) - 1:,} other pair(s)" * (len(missing) > 1)
        raise InputError(TABLE, f"has no correlation between {pair} for {what}{more}. See {source}.")
    return given(TABLE, matrix)


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    table = Correlations(case)
    swapped = table.first > table.second
    pair = [np.where(swapped, table.second, table.first), np.where(swapped, table.first, table.second)]
    first, group = groups([table.kind, table.region, *pair])
    named, earlier = table.first != "", table.value[first[group]]
    problem = "and first must both be given, or both be blank for all other pairs."
    yield from each(f"{TABLE}.second", named != (table.second != ""), problem)
    on_diagonal, differs = named & (table.first == table.second), np.abs(table.value - earlier) > 0
    yield from each(f"{TABLE}.correlation", on_diagonal & (table.value < 1), "must be 1 on the diagonal.")
    yield from each(f"{TABLE}.correlation", differs, "differs from an earlier row for that pair. Give one.")
    is_liability = table.kind == KINDS.index("liability")
    yield from each(f"{TABLE}.region", is_liability & (table.region != ""), "must be blank for liability.")
