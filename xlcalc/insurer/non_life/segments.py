"""What the case's tables say about each line: its premiums by region, its own parameters and its reinsurance."""

from dataclasses import dataclass

import numpy as np

from xlcalc.case import Case, Rows, filled, where
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import groups, totals
from xlcalc.insurer import reinsurers
from xlcalc.insurer.non_life import development
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.non_life.premium_reserve import premium_volume

COUNT = len(LIKE_NON_LIFE)
_OWN = ("adjustment", "gross_premium_sd", "premium_sd", "reserve_sd", "equalised_premium_sd", "equalised_reserve_sd")
# In the order of capital_reduction's arguments.
LAYER = ("line", "gross_premium", "reinsurance_premium", "retention", "cover", "cession", "loss_count", "loss_size")
LATER = {"written": ("existing_later",), "earned": ("existing_later", "future_later", "multi_year_later")}


@dataclass(frozen=True)
class Terms:
    """By line: the insurer's own parameters, or NaN, and the shares of its business that are equalised."""

    adjustment: Floats
    gross_premium_sd: Floats
    premium_sd: Floats
    reserve_sd: Floats
    equalised_premium_sd: Floats
    equalised_reserve_sd: Floats
    equalised_premium: Floats
    equalised_reserve: Floats
    non_proportional: Floats  # 1 if such reinsurance is in place, 0 if not, and NaN if the case does not show it


@dataclass(frozen=True)
class Regions:
    """Each region of a line, with its premium volume and its share of the line's claims provision."""

    line: Ints
    region: Floats
    premium: Floats
    share: Floats


@dataclass(frozen=True)
class Segments:
    """`volume` is each line's volume of net premiums. `layers` and `developments` are the covers that count."""

    volume: Figure
    terms: Terms
    regions: Regions
    layers: Rows
    developments: Rows


def non_life_rows(premiums: Rows) -> np.ndarray:
    return (premiums["line"] >= 0) & (premiums["line"] < COUNT)


def segments_of(case: Case, exercise: Exercise) -> Segments:
    rows, given = where(case.tables["premiums"], non_life_rows(case.tables["premiums"])), case.tables["non_life_terms"]
    line, equalised = rows["line"].astype(int), rows["equalised"].astype(int)

    def by_line(name: str) -> Floats:
        values = np.full(COUNT, np.nan)
        values[given["line"].astype(int)] = given[name]
        return values

    limited = by_line("limited") == 1
    volume = _volumes(rows, line, limited, exercise)
    split = _volumes(rows, line * 2 + equalised, limited.repeat(2), exercise).value.reshape(COUNT, 2)
    claims = filled(rows["claims_provision"], 0.0)
    weights = np.where(totals(line, claims, COUNT)[line] > 0, claims, 1.0)
    share = weights / totals(line, weights, COUNT)[line]
    stated = by_line("non_proportional")
    unshown = np.where(stated >= 0, stated, np.where(shows_cover(case), 0.0, np.nan))
    terms = Terms(
        **{name: by_line(name) for name in _OWN},
        equalised_premium=split[:, 1] / np.where(split.any(1), split.sum(1), 1),
        equalised_reserve=totals(line, share * equalised, COUNT),
        non_proportional=np.where(shows_cover(case, recognised_covers(case, exercise)), 1.0, unshown),
    )
    first, region = groups([line, filled(rows["region"], 0)])
    premium = _volumes(rows, region, limited[line[first]], exercise).value
    regions = Regions(line[first], rows["region"][first], premium, totals(region, share))

    layers = case.tables["premium_layers"]
    is_gross = (np.isnan(terms.premium_sd) & np.isnan(terms.adjustment))[layers["line"].astype(int)]
    counts = is_gross & bool(exercise["premium_reserve.recognises_layers"].value)
    layers = where(layers | {"line": layers["line"].astype(int)}, counts)
    return Segments(volume, terms, regions, layers, development.covers_of(case, exercise))


def recognised_covers(case: Case, exercise: Exercise) -> np.ndarray:
    """Marks the rows of reinsurance_covers that lower the SCR at all."""
    payers, names = case.tables[reinsurers.TABLE], case.tables["reinsurance_covers"]["reinsurer"]
    return np.asarray(reinsurers.recognised(payers, exercise)[reinsurers.place_in(payers, names)] > 0)


def shows_cover(case: Case, counted: np.ndarray | bool = True) -> np.ndarray:
    """By line: a `counted` row of the covers is non-proportional, or the line has its own adjustment for that."""
    covers, terms = case.tables["reinsurance_covers"], case.tables["non_life_terms"]
    lines = np.append(covers["line"][covers["non_proportional"] & counted], terms["line"][terms["adjustment"] < 1])
    return np.isin(np.arange(COUNT), lines)


def _volumes(rows: Rows, group: Ints, limited: np.ndarray, exercise: Exercise) -> Figure:
    """One case serves every exercise, so the columns that the basis does not count are left out."""
    basis = exercise["premium_reserve.basis"].value
    counted = (basis, "earned_next", f"{basis}_next", *LATER[basis])

    def total(name: str) -> Floats:
        return totals(group, filled(rows[name], 0.0) * (name in counted), len(limited))

    later = total("existing_later"), total("future_later"), total("multi_year_later")
    return premium_volume(total(basis), total("earned_next"), total("written_next"), *later, limited, exercise)
