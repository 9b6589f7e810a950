"""From the table of sums insured to the specified loss of each region."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlcalc.case import Case, where
from xlcalc.errors import Faults, InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Ints
from xlcalc.grouping import by_name, distinct, groups
from xlcalc.insurer.catastrophe.correlations import Correlations
from xlcalc.insurer.catastrophe.exposure import Exposure, exposure
from xlcalc.scr.catastrophe import annexes, natural
from xlcalc.scr.catastrophe.natural import PERILS

TABLE = "catastrophe_zones"


def by_region(case: Case, exercise: Exercise, peril: str = "") -> Iterator[tuple[tuple[str, str], Ints]]:
    """The rows of each region, for one peril or for each."""
    table = case.tables[TABLE]
    chosen = np.flatnonzero(table["peril"] == PERILS.index(peril) if peril else table["peril"] >= 0)
    spelt, position = by_name(table["region"][chosen])
    regions, region = distinct([annexes.host(natural.region_code(name), exercise) for name in spelt])
    in_order = np.argsort(np.argsort(regions))[region[position]]
    first, group = groups([table["peril"][chosen], in_order])
    order = chosen[np.argsort(group, kind="stable")]
    for row, rows in zip(first.tolist(), np.split(order, np.bincount(group).cumsum()), strict=False):
        if code := regions[region[position[row]]]:
            yield (PERILS[table["peril"][chosen[row]]], code), rows


def exposures(case: Case, peril: str, exercise: Exercise) -> dict[str, tuple[Ints, Exposure | None]]:
    """By region, with its rows. It is None where the law has no charge."""
    found, wrong, correlations = dict[str, tuple[Ints, Exposure | None]](), [], Correlations(case)
    for (_, region), rows in by_region(case, exercise, peril):
        if natural.is_exempt(peril, region, exercise):
            found[region] = rows, None
            continue
        try:
            found[region] = rows, exposure(peril, region, where(case.tables[TABLE], rows), correlations, exercise)
        except InputError as error:
            wrong += [_located(fault, rows) for fault in Faults([error]).faults]
    if wrong:
        raise Faults(wrong)
    return found


def region_matrix(case: Case, peril: str, regions: Sequence[str], exercise: Exercise) -> Figure:
    """The printed correlations, and the case's for regions that are not printed."""
    printed, key = natural.regions_of(peril, exercise), f"catastrophe.{peril}.correlation"
    matrix = np.where(np.eye(len(regions)), 1.0, np.nan)
    if here := [index for index, region in enumerate(regions) if region in printed]:
        there = [printed.index(regions[index]) for index in here]
        matrix[np.ix_(here, here)] = exercise[key].value[np.ix_(there, there)]
    if not np.isnan(matrix).any():
        if not here:
            return Figure("one region", matrix)
        return Figure("correlations of these regions", matrix, exercise[key].paragraph, (exercise[key],))
    own = Correlations(case).matrix(peril, "", regions, exercise["catastrophe.published.others"].value, matrix)
    return own.using(exercise[key]) if here else own


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    for peril in PERILS:
        try:
            region_matrix(case, peril, [x for x, (_, own) in exposures(case, peril, exercise).items() if own], exercise)
        except InputError as error:
            yield from Faults([error]).faults


def _located(fault: InputError, rows: Ints) -> InputError:
    if fault.where.startswith("catastrophe"):
        return fault
    return InputError(f"{TABLE}.{fault.where}", fault.problem, int(rows[(fault.row or 1) - 1]) + 1)
