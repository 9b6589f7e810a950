"""Arguments that hold numbers: one, a series, a curve or a table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from udfs import cells as cell
from udfs.arguments.argument import Argument, Fault, checked
from udfs.cells import Cells
from xlcalc import units
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.figure import Floats
from xlcalc.provisions.mortality import MortalityGrid, MortalityTable
from xlcalc.units import Unit

CALENDAR_YEAR = replace(units.COUNT, low=1800, high=2500, wanted="a calendar year, such as 2025")


@dataclass(frozen=True)
class Number(Argument):
    unit: Unit

    def one(self, value: Any) -> float:
        number = cell.as_number(value)
        if number is None:
            raise InputError(self.name, cell.not_a_number(value, self.unit.wanted))
        if not self.unit.allows(number) or (number < 0 and cell.error_problem(number)):
            raise self._refuse(number, self.unit.problem(number))
        return number

    def throughout(self, value: Any, rows: int) -> Floats:
        return np.array([self._entry(value)], dtype=float).repeat(rows)

    def column(self, cells: Cells) -> tuple[Floats, Iterator[Fault]]:
        if isinstance(cells, np.ndarray) or set(map(type, cells)) <= {float, np.float64}:
            numbers = np.array(cells, dtype=float)
        else:
            numbers = np.array([cell.as_number(entry) for entry in cells], dtype=float)
        suspect = self.unit.refuses(numbers)
        if self.unit.low < cell.ERROR_CODES.start:
            suspect |= (numbers >= cell.ERROR_CODES.start) & (numbers < cell.ERROR_CODES.stop)
        rows = np.flatnonzero(suspect)
        if self.optional:
            left_out = np.array([cell.is_missing(cells[row]) for row in rows.tolist()], dtype=np.bool_)
            numbers[rows[left_out]] = self.blank
            rows = rows[~left_out]
        return numbers, self._faults(cells, rows)

    def _faults(self, cells: Cells, rows: np.ndarray) -> Iterator[Fault]:
        for row in rows:
            try:
                self.one(cells[row])
            except InputError as error:
                yield int(row), error.problem


@dataclass(frozen=True)
class Weights(Number):
    """A range that must be given, although a row without a weight may be blank."""

    def column(self, cells: Cells) -> tuple[Floats, Iterator[Fault]]:
        return column(self.name, self.help, self.unit, blank=0.0).column(cells)


def amount(name: str, help: str, optional: bool = False) -> Number:
    return Number(name, help, units.AMOUNT, optional=optional)


def column(name: str, help: str, unit: Unit = units.AMOUNT, blank: float | None = None) -> Number:
    """A number for each row. One with a `blank` is optional."""
    return Number(name, help, unit, by_row=True, optional=blank is not None, blank=blank)


@dataclass(frozen=True)
class Series(Number):
    """Numbers for successive years, in a row or a column."""

    def read(self, value: Any) -> Any:
        cells = cell.line(self.name, value)
        length = cell.filled_length(cells)
        if not length:
            if self.optional:
                return None
            raise InputError(self.name, f"is blank. Give {self.unit.wanted} in each cell.")
        return checked(Number(self.name, self.help, self.unit), cells[:length], numbered=len(cells) > 1)


@dataclass(frozen=True)
class Rates(Series):
    name: str = "rates"
    help: str = "One flat rate, or the annual spot rates for years 1, 2, ... in a row or a column"
    unit: Unit = units.RATE

    def read(self, value: Any) -> Any:
        rates = super().read(value)
        # One rate above blank cells is a curve that is too short, not a flat rate.
        return None if rates is None else Curve(rates, flat=len(cell.line(self.name, value)) == 1, name=self.name)


@dataclass(frozen=True)
class Grid(Number):
    """A table of numbers. Blank rows at its end are ignored."""

    def read(self, value: Any) -> Any:
        if self.optional and _is_empty(self.name, value):
            return None
        rows = _filled_rows(self.name, value)
        return np.column_stack(
            [
                checked(Number(f"{self.name}, column {index + 1}", "", self.unit), column)
                for index, column in enumerate(zip(*rows, strict=True))
            ]
        )


@dataclass(frozen=True)
class Triangle(Grid):
    """A table whose blank cells are NaN. Blank columns at its end are ignored too."""

    def read(self, value: Any) -> Any:
        columns = list(zip(*_filled_rows(self.name, value), strict=True))
        while all(map(cell.is_blank, columns[-1])):
            columns.pop()
        return np.column_stack(
            [
                checked(Number(f"{self.name}, column {index + 1}", "", self.unit, optional=True, blank=np.nan), column)
                for index, column in enumerate(columns)
            ]
        )


@dataclass(frozen=True)
class Mortality(Argument):
    name: str = "mortality"
    help: str = "Two columns without a header: age, and the probability q of dying at that age"

    def read(self, value: Any) -> Any:
        if isinstance(value, MortalityTable):
            return value
        pair = cell.is_range(value) and len(value) == 2 and not any(map(cell.is_range, value)) and np.ndim(value) == 1
        rows = _filled_rows(self.name, [value] if pair else value)
        if len(rows) == 2 and len(rows[0]) > 2:  # ages across the sheet
            rows = _filled_rows(self.name, list(zip(*rows, strict=True)))
        if len(rows[0]) != 2:
            raise InputError(self.name, f"has {len(rows[0])} column(s). Give two: age and q.")
        ages, q = zip(*rows, strict=True)
        return MortalityTable.from_rows(
            checked(Number(f"{self.name} (age)", "", units.AGE), ages),
            checked(Number(f"{self.name} (q)", "", units.PROBABILITY), q),
        )


@dataclass(frozen=True)
class MortalityByYear(Mortality):
    """Also a grid, which is known by the calendar years in its first row. Its corner is not read."""

    help: str = "Rows of age and q without a header, or a grid of q with ages down and calendar years across"

    def read(self, value: Any) -> Any:
        if isinstance(value, MortalityTable):
            return value
        if self.optional and _is_empty(self.name, value):
            return None
        head, *rows = _filled_rows(self.name, value)
        if not rows or len(head) < 2 or (cell.as_number(head[1]) or 0) < CALENDAR_YEAR.low:
            if len(head) > 2 and len(rows) > 1:
                cure = "Give two, age and q, or a grid whose first row has the calendar years."
                raise InputError(self.name, f"has {len(head)} columns. {cure}")
            return super().read(value)
        ages, *columns = zip(*rows, strict=True)
        while all(map(cell.is_blank, (head[len(columns)], *columns[-1]))):
            columns.pop()
        years = checked(Number(f"{self.name} (year)", "", CALENDAR_YEAR), head[1 : len(columns) + 1], numbered=False)
        for gap in np.flatnonzero(np.diff(years) != 1):
            problem = f"has the year {years[gap + 1]:g} after {years[gap]:g}. Give a column for every year, in order."
            raise InputError(self.name, problem)
        try:
            whole = checked(Number(f"{self.name} (age)", "", units.AGE), ages)
            named = (Number(f"{self.name} (q in {year:g})", "", units.PROBABILITY) for year in years)
            q = np.column_stack([checked(number, column) for number, column in zip(named, columns, strict=True)])
            first_age = MortalityTable.from_rows(whole, q[:, 0]).first_age
        except InputError as error:  # the years take the range's first row
            raise InputError(error.where, error.problem, error.row and error.row + 1) from None
        return MortalityGrid(first_age, q[np.argsort(whole)], int(years[0]))


def _is_empty(name: str, value: Any) -> bool:
    cells = (x for row in cell.rows_of(name, value) for x in row) if cell.is_range(value) else [value]
    return all(map(cell.is_blank, cells))


def _filled_rows(name: str, value: Any) -> list[Any]:
    rows = cell.rows_of(name, value) if cell.is_range(value) else [(value,)]
    while rows and all(map(cell.is_blank, rows[-1])):
        rows.pop()
    if not rows:
        raise InputError(name, "is blank. Give a range of numbers.")
    return rows


@dataclass(frozen=True)
class Frequency(Number):
    """Payments a year."""

    def one(self, value: Any) -> float:
        number = _FREQUENCIES.get(value.strip().lower().replace("_", "-"), value) if isinstance(value, str) else value
        if (number := super().one(number)) not in _FREQUENCIES.values():
            raise self._refuse(value, f"{number:g} payments a year are not possible. Give 1, 2, 4 or 12.")
        return float(number)


_FREQUENCIES = {"yearly": 1, "annual": 1, "annually": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12}
