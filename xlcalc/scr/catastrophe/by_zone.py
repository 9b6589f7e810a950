"""A region's loss, zones, weights and correlations from the published tables alone."""

import numpy as np

from xlcalc.errors import InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.scr.catastrophe import annexes, natural
from xlcalc.scr.catastrophe.annexes import Zones
from xlcalc.scr.catastrophe.locations import Locations, placed

_SHORT = "may be a postcode that has lost its zeros. Write it in full, as 00010, or write an area as 10xxx."


def region_loss(
    peril: str,
    region: str,
    buildings: Floats,
    postcode: np.ndarray,
    zone: np.ndarray,
    unit: np.ndarray,
    marine: Floats,
    motor: Floats,
    potential: Floats,
    exercise: Exercise,
) -> Figure:
    """Rows of one zone add up."""
    zones = _published(peril, region, exercise)
    found = placed(Locations(np.full(len(zone), natural.region_code(region)), zone, postcode, unit), zones, exercise)
    if found.full:
        refuse("postcode", found.short, _SHORT)
    first, group = groups([found.zone])
    present = found.zone[first]
    insured = natural.sum_insured(peril, [totals(group, x) for x in (buildings, marine, motor)], exercise)
    factor, weights = natural.region_factor(peril, zones.zoning.region, None, exercise), zones.weights(present)
    limits, matrix = totals(group, potential), zones.correlations(present)
    return natural.specified_loss(peril, insured, weights.value, limits, factor, matrix, exercise).using(weights)


def zone_of(peril: str, region: np.ndarray, location: np.ndarray, exercise: Exercise) -> Figure:
    """A `location` is a postcode or an administrative unit, whichever its region goes by."""
    names, position = by_name(region)
    numbers = np.zeros(len(region))
    for index, name in enumerate(names):
        rows = np.flatnonzero(position == index)
        own, country = location[rows], np.full(len(rows), natural.region_code(name))
        try:
            zones = _published(peril, name, exercise)
            found = placed(Locations(country, np.full(len(rows), ""), own, own), zones, exercise)
            refuse("location", found.short, _SHORT)
        except InputError as error:
            where = error.where if error.where in ("region", "exercise") else "location"
            row = int(rows[(error.row or 1) - 1]) + 1 if where != "exercise" and len(region) > 1 else None
            raise InputError(where, error.problem, row) from None
        numbers[rows] = found.zone + 1
    return Figure("zone", numbers, exercise.cite("catastrophe_zone_tables"), (exercise[f"catastrophe.{peril}.zones"],))


def zone_weights(peril: str, region: str, zone: Floats | None, exercise: Exercise) -> Figure:
    zones = _published(peril, region, exercise)
    return zones.weights(_positions(zone, zones))


def zone_correlations(peril: str, region: str, zone: Floats | None, exercise: Exercise) -> Figure:
    zones = _published(peril, region, exercise)
    return zones.correlations(_positions(zone, zones))


def _positions(zone: Floats | None, zones: Zones) -> Ints:
    count = len(zones.weight)
    if zone is None:
        return np.arange(count)
    refuse("zone", (zone < 1) | (zone > count), f"is no zone of {zones.zoning.region}. Give 1 to {count}.")
    return zone.astype(np.intp) - 1


def _published(peril: str, country: str, exercise: Exercise) -> Zones:
    exercise.require("catastrophe_zone_tables")
    region = annexes.host(natural.region_code(country), exercise)
    if region not in natural.regions_of(peril, exercise):
        raise InputError("region", natural.unknown_region(peril, region, exercise))
    if (zones := annexes.published(peril, region, exercise)) is None:
        raise InputError("region", f"{region} has no published {peril} zones. Use EIOPA_CAT_REGION_LOSS.")
    return zones
