"""The published zones with their weights and correlations. A file is read when it is first needed."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from xlcalc import exercises
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

_FOLDER = Path(exercises.__file__).with_name("zones")
_CORRELATIONS = {"0": 0.0, "1": 0.25, "2": 0.5, "3": 0.75, "4": 1.0, "8": 0.8}
_ANNEXES = {"windstorm": "XXII", "earthquake": "XXIII", "flood": "XXIV", "hail": "XXV", "subsidence": "XXVI"}


@dataclass(frozen=True, eq=False)
class Zoning:
    """How Annex IX divides a region. zones.toml explains the fields. Here zones count from 0."""

    region: str
    is_renumbered: bool  # its numbers meant other zones in an earlier law
    postcodes: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    includes: dict[str, int] = field(default_factory=dict)
    digits: int = 0
    further_digits: int = 0
    prefixes: list[str] = field(default_factory=list)
    stands_for: dict[str, str] = field(default_factory=dict)

    @cached_property
    def labels(self) -> list[str]:
        return [" ".join(x.split()) for x in self.postcodes] or [x.partition("|")[0] for x in self.units] or [""]

    @cached_property
    def of_area(self) -> dict[str, tuple[int, ...]]:
        """An area is the start of a postcode. The annex has a few in two zones."""
        found: dict[str, tuple[int, ...]] = {}
        for zone, areas in enumerate(self.postcodes):
            for area in areas.split():
                found[area] = (*found.get(area, ()), zone)
        return found

    @cached_property
    def of_unit(self) -> dict[str, int]:
        return {folded(name): zone for zone, names in enumerate(self.units) for name in names.split("|")}

    @cached_property
    def width(self) -> int:
        """How many digits make an area."""
        return max(map(len, self.of_area), default=0)


class Zones(NamedTuple):
    """A region's zones for one peril."""

    peril: str
    zoning: Zoning
    weight: Floats
    correlation: Floats

    def weights(self, zones: np.ndarray) -> Figure:
        name = f"weights of the {self.peril} zones in {self.zoning.region}"
        return Figure(name, self.weight[zones], "Annex X", origin="parameter")

    def correlations(self, zones: np.ndarray) -> Figure:
        name, annex = f"correlations between the {self.peril} zones in {self.zoning.region}", _ANNEXES[self.peril]
        return Figure(name, self.correlation[np.ix_(zones, zones)], f"Annex {annex}", origin="parameter")


def published(peril: str, region: str, exercise: Exercise) -> Zones | None:
    if not exercise.applies("catastrophe_zone_tables"):
        return None
    if region in exercise["catastrophe.single_zone"].value:
        return Zones(peril, Zoning(region, False), np.ones(1), np.ones((1, 1)))
    return _zones(peril, region, exercise[f"catastrophe.{peril}.zones"].value)


def host(country: str, exercise: Exercise) -> str:
    """The region that a country belongs to, as Monaco does to FR."""
    if not exercise.applies("catastrophe_zone_tables"):
        return country
    return next((region for region, x in _zonings().items() if country in x.get("includes", ())), country)


def folded(name: str) -> str:
    """A name without its case, accents, punctuation and leading zeros."""
    plain = unicodedata.normalize("NFKD", name.casefold().replace("đ", "d"))
    return re.sub(r"^0+(?=\d)", "", "".join(filter(str.isalnum, plain)))


@cache
def _zones(peril: str, region: str, edition: str) -> Zones | None:
    later, tables = f"{region} {edition}", _tables(peril)
    if (table := tables.get(later, tables.get(region))) is None:
        return None
    lines = [line.split() for line in table.strip().splitlines()]
    weight, matrix = np.array([float(line[1]) for line in lines]), np.empty((len(lines), len(lines)))
    for zone, (_, _, digits) in enumerate(lines):
        matrix[zone, : zone + 1] = matrix[: zone + 1, zone] = [_CORRELATIONS[digit] for digit in digits]
    weight.flags.writeable = matrix.flags.writeable = False  # every call shares them
    return Zones(peril, _zoning(later if later in _zonings() else region), weight, matrix)


@cache
def _zoning(section: str) -> Zoning:
    region, _, year = section.partition(" ")
    return Zoning(region, bool(year), **_zonings()[section])


@cache
def _tables(peril: str) -> dict[str, str]:
    parts = re.split(r"^\[(.+)\]$", (_FOLDER / f"{peril}.txt").read_text(encoding="utf-8"), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@cache
def _zonings() -> dict[str, dict[str, Any]]:
    return tomllib.loads((_FOLDER / "zones.toml").read_text(encoding="utf-8"))
