"""One compared result, of one figure or several, and the random inputs that the packages get."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from xlcalc.ratings import UNRATED

MARKET = ("interest", "equity", "property", "spread", "concentration", "currency")
SLT = ("mortality", "longevity", "disability", "expense", "revision", "lapse")


@dataclass
class Case:
    """A settlement must say what the package gives instead, so that it hides no other difference."""

    inputs: Any
    ours: Any
    theirs: Any
    settlement: str = ""
    instead: Any = np.nan

    @property
    def expected(self) -> Any:
        return self.instead if self.settlement else self.ours

    def settled(self, settlement: str, instead: Any) -> "Case":
        return Case(self.inputs, self.ours, self.theirs, settlement, instead)


def rating(step: int) -> int | str:
    return "NR" if step == UNRATED else step


def one_of(random: Generator, options: Any) -> Any:
    return list(options)[random.integers(len(options))]


def chance(random: Generator, probability: float = 0.5) -> bool:
    return bool(random.random() < probability)


def duration(random: Generator) -> float:
    """Often below the floor, on the edge of a band, or long enough for the cap."""
    return float(one_of(random, [*random.uniform(0, [1, 25, 25, 25, 25, 120]), 5 * random.integers(1, 5)]))


def amounts(random: Generator, count: int) -> list[float]:
    """Of very different sizes."""
    return random.lognormal(3, 1.5, count).tolist()


def charges(random: Generator, names: tuple[str, ...]) -> dict[str, float]:
    return dict(zip(names, amounts(random, len(names)), strict=True))
