"""What a run gives."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from xlcalc.errors import WARNING
from xlcalc.figure import Figure

NOT_APPLICABLE = "n/a"
TO_CHECK, ENTERED = "To check", "Figures entered"
Remarks = Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True, eq=False)
class Results(Mapping[str, Any]):
    """Values by their dotted keys. None is a figure that does not apply.

    `entered` has, for each figure that the fund entered, the value that xlcalc calculated for it.
    `notes` has all that the run has to say, with the warnings first. `programmes` are those that it ran.
    """

    exercise: str
    figures: dict[str, Figure] = field(repr=False)
    entered: dict[str, Any]
    defaults: dict[str, Any]
    notes: list[str]
    files: list[Path] = field(default_factory=list)
    programmes: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return [note for note in self.notes if note.startswith(WARNING)]

    def __getitem__(self, key: str) -> Any:
        return self.figures[key].value

    def __iter__(self) -> Iterator[str]:
        return iter(self.figures)

    def __len__(self) -> int:
        return len(self.figures)

    def as_json(self) -> dict[str, Any]:
        """Every result key has a dot, and no other key has."""
        about = {"exercise": self.exercise, "entered": self.entered, "defaults": self.defaults, "notes": self.notes}
        return {"warnings": self.warnings} | about | dict(self)


def remarks_of(results: Results) -> Remarks:
    theirs = {key: _shown(results[key]) if key in results else "entered" for key in results.entered}
    entered = [f"{key} is {theirs[key]}. Calculated: {_shown(ours)}." for key, ours in results.entered.items()]
    defaults = [f"{name}: {_shown(value)}" for name, value in results.defaults.items()]
    warnings = results.warnings
    notes = [note for note in results.notes if note not in warnings]
    first = [("Warnings", warnings)] if warnings else []
    return [*first, (TO_CHECK, notes), (ENTERED, entered), ("Defaults used", defaults)]


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.10g}" if isinstance(value, float) else NOT_APPLICABLE if value is None else str(value)


def as_json(content: Any) -> str:
    return json.dumps(content, indent=2, allow_nan=False, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
