"""Whatever a host or a Python caller passes, as plain cells: None, float, str, bool or date."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlcalc.errors import InputError, shown

# Excel's errors reach Python as text (#N/A, Err:502) or as these COM codes.
_ERROR_TEXT = re.compile(r"#[A-Z/0_]+[!?]?|Err:\d{3}")
ERROR_CODES = range(-2146826288, -2146826200)
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SERIAL_ZERO = date(1899, 12, 30)
# A lower number is far more likely an age or a year of birth than a day before October 1905.
_LOWEST_SERIAL = 2101
_SINGLE = (str, float, int, type(None))
_NUMBERS = (int, Real, Decimal)
_NOT_NUMBERS = (bool, np.timedelta64)

Cells = Sequence[Any] | np.ndarray


def is_range(value: Any) -> bool:
    return not isinstance(value, _SINGLE) and (isinstance(value, list | tuple | range) or np.ndim(value) > 0)


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_missing(cell: Any) -> bool:
    """Blank, or the NaN, NA or NaT that pandas puts for a blank."""
    return is_blank(cell) or type(cell).__name__ == "NAType" or (not is_range(cell) and bool(cell != cell))


def error_problem(cell: Any) -> str | None:
    if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell.strip()):
        return f"holds the error {cell.strip()}. Mend that cell first."
    if type(cell) in (int, float) and ERROR_CODES.start <= cell < ERROR_CODES.stop and cell == int(cell):
        return "holds an error value, such as #SPILL!. Mend that cell first."
    return None


def rows_of(name: str, value: Any) -> list[Sequence[Any]]:
    """A range as its rows. A flat list is a column."""
    cells: Any = (
        value if isinstance(value, list | tuple | range) else np.asarray(_unmasked(value), dtype=object).tolist()
    )
    if not any(map(is_range, cells)):
        return [(cell,) for cell in cells]
    if not all(is_range(row) and len(row) == len(cells[0]) for row in cells):
        raise InputError(name, "has rows of different lengths. Give a rectangular range.")
    return [list(row) for row in cells]


def line(name: str, value: Any) -> Cells:
    """The cells of one row, one column or one cell."""
    if not is_range(value):
        return (value[()] if isinstance(value, np.ndarray) else value,)
    if isinstance(value, list | tuple):
        if not value or not is_range(value[0]):
            return value
        if len(value) == 1:
            return line(name, value[0])
        try:
            return [cell for (cell,) in value] if all(type(row) is not str for row in value) else _not_a_line(name)
        except (TypeError, ValueError):
            return _not_a_line(name)
    array = np.asarray(_unmasked(value))
    if sum(size > 1 for size in array.shape) > 1:
        return _not_a_line(name)
    array = array.ravel()
    if array.dtype.kind == "M":
        array = array.astype("datetime64[D]")
    if array.dtype.kind == "m":  # tolist would turn a span of time into a count of nanoseconds
        return list(array)
    return array if array.dtype.kind in "fiu" else array.tolist()


def _unmasked(value: Any) -> Any:
    """A masked entry is a blank. numpy's own conversion would bring back the number under the mask."""
    return np.array(value.tolist(), dtype=object) if isinstance(value, np.ndarray) and hasattr(value, "mask") else value


def _not_a_line(name: str) -> Cells:
    raise InputError(name, "has several rows and several columns. Give one column or one row.")


def filled_length(cells: Cells) -> int:
    """The length without the blank cells at the end, which a generous range or a whole column brings."""
    length = len(cells)
    while length and is_blank(cells[length - 1]):
        length -= 1
    return length


def as_number(cell: Any) -> float | None:
    if type(cell) is float:
        return cell
    if isinstance(cell, _NUMBERS) and not isinstance(cell, _NOT_NUMBERS):
        try:
            return float(cell)
        except OverflowError:
            return float("inf")
    return None


def not_a_number(cell: Any, wanted: str) -> str:
    if is_blank(cell):
        return f"is blank. Give {wanted}."
    what = "text" if isinstance(cell, str) else "not a number"
    return error_problem(cell) or f"{shown(cell)} is {what}. Give {wanted}."


def as_date(cell: Any) -> date | None:
    """A date, a serial number, or text that can be read in one way only."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[D]").item()
    if isinstance(cell, datetime):
        return None if cell != cell else cell.date()
    if isinstance(cell, date):
        return cell
    serial = as_number(cell)
    if serial is not None:
        return _SERIAL_ZERO + timedelta(int(serial)) if _LOWEST_SERIAL <= serial < 110_000 else None
    return _written_date(cell.strip()) if isinstance(cell, str) else None


def _written_date(text: str) -> date | None:
    if _ISO_DATE.fullmatch(text):  # the commonest spelling, without the work below
        with suppress(ValueError):
            return date.fromisoformat(text)
    text = re.sub(r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z)?$", "", text)
    words = " ".join(re.split(r"[-/.,\s]+", text)).strip()
    if usual := re.fullmatch(r"([0-9]{4}) ([0-9]{2}) ([0-9]{2})|(1[3-9]|[23][0-9]) ([0-9]{2}) ([0-9]{4})", words):
        try:  # without strptime, which takes seconds for a fund's dates of birth
            return date(*map(int, usual.group(1, 2, 3) if usual[1] else usual.group(6, 5, 4)))
        except ValueError:
            return None
    spellings = ["%Y %m %d", "%d %m %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"]
    if "." not in text:  # nobody writes month.day.year
        spellings.append("%m %d %Y")
    if re.fullmatch(r"\d{8}", text):
        spellings = ["%Y%m%d"]
    readings = set()
    for spelling in spellings:
        try:
            readings.add(datetime.strptime(words, spelling).date())
        except ValueError:
            continue
    return readings.pop() if len(readings) == 1 else None
