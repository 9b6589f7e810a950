"""Which published zone a row lies in: by its number, its postcode or its administrative unit."""

import re
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from xlcalc.errors import Faults, InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Ints
from xlcalc.grouping import distinct, groups
from xlcalc.scr.catastrophe import postcodes
from xlcalc.scr.catastrophe.annexes import Zones, Zoning, folded

UNIT = "administrative_unit"
BY_PLACE, BY_NUMBER, IN_GROUP, IN_TWO_ZONES = range(4)
_RANGE = re.compile(r"(\d{1,3}) ?(?:-|to) ?(\d{1,3})")
_OVERSEAS = "Guadeloupe, Martinique, Saint Martin and Réunion are the regions GU, MA, SM and RE."
_SAN_MARINO = re.compile(r"\D*4789\d")


class Locations(NamedTuple):
    """Columns of text. `country` is the region's code, or that of a country within it."""

    country: np.ndarray
    zone: np.ndarray
    postcode: np.ndarray
    unit: np.ndarray


class Placed(NamedTuple):
    """Each row's zone from 0, and `how` it was found. `short` and `full` are as in Postcodes."""

    zone: Ints
    how: Ints
    short: np.ndarray
    full: int


def placed(rows: Locations, zones: Zones, exercise: Exercise) -> Placed:
    """Of several zones, a row takes the one with the highest weight. Raises a fault for each row that has none."""
    zoning, count = zones.zoning, len(rows.zone)
    if not (zoning.postcodes or zoning.units):
        return _undivided(rows, zoning)
    column, texts = ("postcode", rows.postcode) if zoning.postcodes else (UNIT, _units(rows, zoning))
    found = postcodes.read(texts, zoning) if zoning.postcodes else _read_units(texts, zoning)
    is_given, is_group = texts != "", np.array([len(x) > 1 for x in found.zones])[found.place]
    if is_group.any():
        spelt, position = distinct(texts[is_group].tolist())
        is_group[is_group] = np.array([bool(re.search(r"[;+]|\d[ -]*[xX*]", x)) for x in spelt])[position]
    named = (distinct(x.tolist())[1] for x in (rows.country, rows.zone))
    first, kind = groups([*named, found.place, is_given, is_group])

    zone, how, problems = np.zeros(len(first), np.intp), np.zeros(len(first), np.intp), {}
    for index, row in enumerate(first.tolist()):
        try:
            if rows.country[row] in zoning.includes:
                among: tuple[int, ...] = (zoning.includes[rows.country[row]] - 1,)
            elif is_given[row]:
                among = _agreed(found.zones[found.place[row]], rows.zone[row], column, zoning)
                how[index] = BY_PLACE if len(among) == 1 else IN_GROUP if is_group[row] else IN_TWO_ZONES
            else:
                among = _numbered(rows.zone[row], column, zoning)
                how[index] = IN_GROUP if len(among) > 1 else BY_NUMBER if rows.zone[row].isdecimal() else BY_PLACE
            if how[index] == IN_GROUP and not exercise.applies("catastrophe_zone_groups"):
                problem = f"is a group of zones, which {exercise.name} does not have. Give one zone in each row."
                raise InputError(column if is_given[row] else "zone", problem)
            zone[index] = max(among, key=lambda x: zones.weight[x])
        except InputError as error:
            problems[index] = error
    if problems:
        faults, cures = [], dict[str, str]()
        for row in np.flatnonzero(np.isin(kind, list(problems))).tolist():
            fault, text = problems[int(kind[row])], texts[row]
            if not fault.problem and text not in cures:
                cures[text] = _no_zone(text, zoning)
            faults.append(InputError(fault.where, fault.problem or cures[text], row + 1))
        raise Faults(faults)
    is_own_country = (
        np.isin(rows.country[first], list(zoning.includes))[kind] if zoning.includes else np.zeros(count, bool)
    )
    return Placed(zone[kind], how[kind], found.short & ~is_own_country, found.full)


def zone_named(name: str, zoning: Zoning) -> int | None:
    """The one zone that a number or a name stands for."""
    word = folded(name)
    if word.isdecimal():
        is_number = name.isdecimal() and 1 <= int(word[:9]) <= len(zoning.labels) and not zoning.is_renumbered
        return int(word) - 1 if is_number else None
    if word.isalpha() and word.upper() in zoning.of_area:
        return zoning.of_area[word.upper()][0]
    return zoning.of_unit.get(word)


def zones_at(text: str, zoning: Zoning) -> tuple[int, ...]:
    """Those of a postcode or of an administrative unit, whichever the region goes by."""
    if zoning.postcodes:
        return postcodes.zones_of(text, zoning)
    names = [folded(name) for name in postcodes.SEPARATOR.split(text)]
    return tuple(sorted({zoning.of_unit[x] for x in names})) if set(names) <= zoning.of_unit.keys() else ()


def _undivided(rows: Locations, zoning: Zoning) -> Placed:
    if zoning.region == "SM":
        problem = "lies in San Marino, but SM is Saint Martin. Give the region IT."
        wrong = [row for row, text in enumerate(rows.postcode.tolist(), 1) if _SAN_MARINO.fullmatch(text)]
        if wrong:
            raise Faults([InputError("postcode", problem, row) for row in wrong])
    zeros = np.zeros(len(rows.zone), np.intp)
    return Placed(zeros, zeros, zeros > 0, 0)


def _units(rows: Locations, zoning: Zoning) -> np.ndarray:
    """The annex calls Ireland's county codes postcodes."""
    if zoning.region != "IE":
        return rows.unit
    texts, position = distinct(rows.postcode.tolist())
    is_county = np.array([bool(zones_at(text, zoning)) for text in texts])[position]
    return np.where(is_county & (rows.unit == ""), rows.postcode, rows.unit)


def _read_units(units: np.ndarray, zoning: Zoning) -> postcodes.Postcodes:
    texts, position = distinct(units.tolist())
    zones, place = distinct([zones_at(text, zoning) for text in texts])
    return postcodes.Postcodes(zones, place[position], np.zeros(len(position), dtype=bool), 0)


def _agreed(among: tuple[int, ...], zone: str, column: str, zoning: Zoning) -> tuple[int, ...]:
    """A `zone` beside a postcode or unit may be the user's own label, but must not name another zone."""
    if not among:
        raise InputError(column, "")  # each row gets a message of its own
    if (stated := zone_named(zone, zoning)) is None or set(among) <= set(zones_at(zone, zoning)):
        return among
    if stated not in among:
        raise InputError("zone", f"is {zone}, but the {column} lies in zone {among[0] + 1}. Leave one of them blank.")
    return (stated,)


def _numbered(zone: str, column: str, zoning: Zoning) -> tuple[int, ...]:
    region, count = zoning.region, len(zoning.labels)
    if not zone:
        by = "postcodes" if zoning.postcodes else "administrative units, and not by postcodes"
        other = "" if zoning.is_renumbered else ", or the zone's number as zone"
        raise InputError(column, f"is blank. Annex IX divides {region} by {by}. Give it{other}.")
    if zone.lower() == "all":
        return tuple(range(count))
    if zoning.is_renumbered:
        cause = f"{region} has new zones, by postcodes, so a zone's number would mean another place than before."
        raise InputError(column, f"is blank. {cause} Give the postcode, or its first {zoning.width} digits.")
    among = set[int]()
    for part in map(str.strip, postcodes.SEPARATOR.split(zone)):
        span = _RANGE.fullmatch(part)
        ends = [zone_named(x, zoning) for x in (span.groups() if span else (part, part))]
        if ends[0] is None or ends[1] is None or ends[0] > ends[1]:
            cure = f"Give a number from 1 to {count}, or give the {column} instead. A zone of your own needs a weight."
            raise InputError("zone", f"{shown(zone)} is not a zone of {region} in Annex IX. {cure}")
        among.update(range(ends[0], ends[1] + 1))
    return tuple(sorted(among))


def _no_zone(text: str, zoning: Zoning) -> str:
    cause = f"{shown(text)} has no zone of {zoning.region} in Annex IX."
    if zoning.postcodes:
        is_overseas = zoning.region == "FR" and text.startswith("97")
        return f"{cause} {_OVERSEAS if is_overseas else 'Correct it, or leave it blank and give the zone.'}"
    if close := get_close_matches(folded(text[:50]), zoning.of_unit, n=1, cutoff=0.75):
        return f"{cause} Did you mean {zoning.labels[zoning.of_unit[close[0]]]}?"
    return f"{cause} Use one of: {', '.join(zoning.labels)}."
