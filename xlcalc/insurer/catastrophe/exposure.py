"""One region's rows for one peril: their zones, and the case's own weights and correlations over the published."""

from typing import NamedTuple

import numpy as np

from xlcalc.case import Rows, filled
from xlcalc.errors import Faults, InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints, given
from xlcalc.grouping import distinct, groups, totals
from xlcalc.insurer.catastrophe.correlations import Correlations, codes, region_codes
from xlcalc.scr.catastrophe import annexes, locations, natural
from xlcalc.scr.catastrophe.annexes import Zones
from xlcalc.scr.catastrophe.locations import UNIT, Locations, Placed
from xlcalc.scr.catastrophe.natural import INSURED

MOST_ZONES = 1000


class Zoned(NamedTuple):
    """An entry for each zone that has rows. Its `position` among the published ones is -1 if it is the case's own."""

    names: list[str]
    position: Ints
    insured: Floats
    weight: Floats
    correlation: Floats
    loss: Floats


class Exposure(NamedTuple):
    """`zoned` is None if the case gives the region's loss. `placed` is by row, and needs `published` zones."""

    loss: Figure
    zoned: Zoned | None = None
    published: Zones | None = None
    placed: Placed | None = None


def exposure(peril: str, region: str, table: Rows, correlations: Correlations, exercise: Exercise) -> Exposure:
    printed = f"catastrophe.{peril}.factors" in exercise
    if printed and region not in natural.regions_of(peril, exercise):
        cure = "Risks outside the countries of Annex XIII go into catastrophe_premiums."
        raise InputError("region", f"{natural.unknown_region(peril, region, exercise)} {cure}")
    if len(region) != 2 or not region.isalpha():
        raise InputError("region", "is not a region's code. Give two letters, such as DE.")
    whole = np.zeros(len(table["peril"]), dtype=np.intp)
    if not np.isnan(own := _agreed(table, "region_loss", whole)[0]):
        paragraph = exercise.cite(f"catastrophe_{peril}")
        return Exposure(Figure(f"specified {peril} loss", own, paragraph, (given("region_loss", own),)))
    stated = _agreed(table, "region_factor", whole)[0]
    factor = natural.region_factor(peril, region, None if printed or np.isnan(stated) else stated, exercise)

    published = annexes.published(peril, region, exercise)
    own_names, placed = codes(table["zone"]), None
    if published:
        placed = _placed(table, own_names, published, exercise)
        own_names = np.where(placed.zone < 0, own_names, "")
    first, zone = groups([placed.zone if placed else whole, own_names])
    if len(first) > MOST_ZONES:
        problem = f"has {len(first):,} zones in {region}. Give at most {MOST_ZONES:,}: the published ones."
        raise InputError("zone", problem)
    position = placed.zone[first] if placed else np.full(len(first), -1)
    names = [own if x < 0 else str(x + 1) for x, own in zip(position.tolist(), own_names[first].tolist(), strict=True)]

    weights = _weights(_agreed(table, "weight", zone), position, published)
    if len(missing := first[np.isnan(weights.value)]):
        source = exercise["catastrophe.published.weights"].value
        problem = f"is blank. The weights of the zones are published in {source}."
        raise Faults([InputError("weight", problem, int(row) + 1) for row in np.sort(missing)])
    source = exercise["catastrophe.published.correlations"].value
    matrix = correlations.between_zones(peril, region, names, position, published, source)
    insured = natural.sum_insured(peril, [totals(zone, table[x]) for x in INSURED], exercise)
    capped = exercise.applies("catastrophe_potential_loss")
    potential = totals(zone, table["potential_loss"]) if capped else np.full(len(first), np.nan)
    loss = natural.specified_loss(peril, insured, weights.value, potential, factor, matrix, exercise)
    zoned = Zoned(names, position, insured.value, weights.value, matrix.value, loss.step("loss of each zone").value)
    if position.min() >= 0:
        loss = loss.using(Figure("numbers of the zones", position + 1.0, exercise.cite("catastrophe_zone_tables")))
    return Exposure(loss.using(weights) if position.max() >= 0 else loss, zoned, published, placed)


def _placed(table: Rows, names: np.ndarray, published: Zones, exercise: Exercise) -> Placed:
    """A zone of the case's own is -1: one that has a weight, and no published zone's number or name."""
    zoning, is_own = published.zoning, ~np.isnan(table["weight"])
    if zoning.region in exercise["catastrophe.single_zone"].value:
        is_own[:] = False
    elif is_own.any():
        spelt, name = distinct(names.tolist())
        has_place = table["postcode" if zoning.postcodes else UNIT] != ""
        may_be = np.array([locations.zone_named(x, zoning) is None for x in spelt])[name]
        may_be &= ~(has_place & ((names == "") | zoning.is_renumbered))
        is_own = may_be & (np.bincount(name, is_own & may_be)[name] > 0)
    rows = np.flatnonzero(~is_own)
    zone, how, short = np.full(len(names), -1, np.intp), np.zeros(len(names), np.intp), np.zeros(len(names), bool)
    if not len(rows):
        return Placed(zone, how, short, 0)
    located = Locations(region_codes(table["region"][rows]), *(table[x][rows] for x in ("zone", "postcode", UNIT)))
    try:
        zone[rows], how[rows], short[rows], full = locations.placed(located, published, exercise)
    except Faults as error:
        raise Faults([InputError(x.where, x.problem, int(rows[(x.row or 1) - 1]) + 1) for x in error.faults]) from None
    return Placed(zone, how, short, full)


def _weights(own: Floats, position: Ints, published: Zones | None) -> Figure:
    if published is None:
        return given("weight", own)
    printed = published.weights(position)
    weights = filled(own, np.where(position < 0, np.nan, printed.value))
    return printed._replace(value=weights) if np.isnan(own).all() else given("weight", weights)


def _agreed(table: Rows, column: str, group: Ints) -> Floats:
    """A figure that one row may give for its whole zone or region."""
    agreed = np.full(group.max() + 1, np.nan)
    np.fmax.at(agreed, group, table[column])
    what = "zone" if column == "weight" else "region"
    refuse(column, table[column] < agreed[group], f"differs from another row of that peril and {what}. Give one.")
    return agreed
