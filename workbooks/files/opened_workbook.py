"""A workbook as a user has left it: its formulas, its saved values and its named cells."""

import io
import warnings
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from workbooks.files import progress
from workbooks.files.named_cells import destinations
from workbooks.files.names import EXERCISE_FILE, FORMAT
from workbooks.files.source import damaged, opened, unknown_format
from xlcalc import __version__, exercises
from xlcalc.errors import InputError

MOST_CELLS = 20_000_000
Sheets = dict[str, dict[tuple[int, int], Any]]


class Place(NamedTuple):
    """Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{self.sheet}!{xl_col_to_name(self.column - 1)}{self.row}"


class Formula(str):
    """A cell's formula, as opposed to text that starts with '='."""


class ErrorValue(str):
    pass


class OpenedWorkbook:
    def __init__(self, path: Path) -> None:
        self.path, self.content = path, opened(path).content
        if not self.content.startswith(b"PK") or path.suffix.lower() in (".xlsb", ".ods", ".zip"):
            raise InputError(str(path), "is not an xlsx or xlsm workbook. Save it as one.")
        self.names: dict[str, tuple[Place, Place]] = {}
        self.percent: set[Place] = set()
        self.author: str | None = None
        try:
            with warnings.catch_warnings(action="ignore"), progress.step(f"Reading {path.name}"):
                self.typed, self.saved = self._read(values=False), self._read(values=True)
        except InputError:
            raise
        except Exception:  # openpyxl has no one error for a damaged file
            raise damaged(str(path)) from None
        version = self.named("xlcalc.format")
        if version not in (None, FORMAT):
            raise unknown_format(str(path), version, FORMAT)

    def _read(self, values: bool) -> Sheets:
        import openpyxl  # which is slow to import
        from openpyxl.utils import range_boundaries

        book = openpyxl.load_workbook(io.BytesIO(self.content), read_only=True, data_only=values)
        self.author = book.properties.creator
        sheets: Sheets = {}
        count = 0
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            cells = sheets[sheet.title] = {}
            for row in sheet.iter_rows():
                if (count := count + len(row)) > MOST_CELLS:
                    raise InputError(str(self.path), f"has over {MOST_CELLS:,} cells. Split it.")
                for cell in (cell for cell in row if cell.value is not None):
                    kind = {"f": Formula, "e": ErrorValue}.get(cell.data_type)
                    cells[cell.row, cell.column] = kind(getattr(cell.value, "text", cell.value)) if kind else cell.value
                    if values and cell.data_type == "n" and "%" in cell.number_format:
                        self.percent.add(Place(sheet.title, cell.row, cell.column))
        for name, definition in book.defined_names.items() if "xlcalc.kind" in book.defined_names else ():
            for title, address in () if "#REF!" in definition.value else destinations(definition):
                left, top, right, bottom = range_boundaries(address.replace("$", ""))
                if title in sheets and top and left:
                    self.names[name] = Place(title, top, left), Place(title, bottom, right)
        return sheets

    def at(self, place: Place) -> Any:
        """The saved value, or the formula itself where it has none."""
        position = place.row, place.column
        return self.saved[place.sheet].get(position, self.typed[place.sheet].get(position))

    def is_formula(self, place: Place) -> bool:
        return isinstance(self.typed[place.sheet].get((place.row, place.column)), Formula)

    def named(self, name: str) -> Any:
        return self.at(self.names[name][0]) if name in self.names else None

    @property
    def other_release(self) -> str:
        """The version of xlcalc that wrote it, if that is not this one."""
        place = self.names["xlcalc.format"][0] if "xlcalc.format" in self.names else None
        row = (x for (row, _), x in self.typed[place.sheet].items() if row == place.row) if place else ()
        written = next((x.split()[1] for x in row if isinstance(x, str) and x.startswith("xlcalc ")), __version__)
        return written * (written != __version__)

    def places(self, name: str, to_the_end: bool = False) -> Iterator[Place]:
        """A named range's cells, row by row; with `to_the_end`, those below it too."""
        first, last = self.names[name]
        bottom = max(last.row, self._last_rows[first.sheet]) if to_the_end else last.row
        for row in range(first.row, bottom + 1):
            yield from (Place(first.sheet, row, column) for column in range(first.column, last.column + 1))

    @cached_property
    def _last_rows(self) -> dict[str, int]:
        return {title: max((row for row, _ in cells), default=0) for title, cells in self.typed.items()}

    @property
    def kind(self) -> str | None:
        """None for a workbook that xlcalc did not write."""
        return self.named("xlcalc.kind")

    def exercise(self) -> exercises.Exercise | None:
        """None if it was built for a user's exercise whose file has not travelled with it."""
        name = str(self.named("xlcalc.exercise"))
        if name in exercises.built_in():
            return exercises.load(name)
        for folder in self.path.resolve().parents[:3]:  # helper tabs lie one or two folders down
            if (folder / EXERCISE_FILE).is_file() and (found := exercises.load(folder / EXERCISE_FILE)).name == name:
                return found
        return None

    def changed_parameters(self, exercise: exercises.Exercise) -> Iterator[tuple[str, Place, Any, Any]]:
        """The figures on the Parameters sheet that are no longer the exercise's: key, place, theirs and ours."""
        for key in (key for key in exercise.parameters if key in self.names):
            values = np.array(exercise.parameters[key].value, dtype=object).ravel()
            for place, ours in zip(self.places(key), values, strict=False):
                theirs = self.at(place)
                theirs = theirs.date() if isinstance(theirs, datetime) else theirs
                is_flag_saved_as_formula = isinstance(ours, bool) and str(theirs) == f"={ours}()".upper()
                close = type(theirs) in (int, float) and type(ours) in (int, float) and abs(theirs - ours) < 1e-14
                if theirs != ours and not close and not is_flag_saved_as_formula:
                    yield key, place, theirs, ours
