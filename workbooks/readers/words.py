"""Columns that are not numbers: names, ratings, flags and dates."""

import re
from datetime import date
from typing import Any

from udfs.arguments import Argument, Date, Flag, Rating
from udfs.cells import as_date

_WHOLE = re.compile(r"\d([.,]0+)?")
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_DAY_OR_MONTH = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})(?:[T ].*)?")


def word_cells(column: Argument, cells: list[Any]) -> list[Any]:
    """With None for a blank. Text stays text, unless the column can hold a number or a date."""
    different = cells
    if isinstance(column, Rating | Flag):
        meant: dict[Any, Any] = {text: float(text[0]) for text in _texts(cells) if _WHOLE.fullmatch(text)}
    elif isinstance(column, Date):
        different = list(set(cells))
        meant = _dates(_texts(different))
        meant |= {cell: str(int(cell)) for cell in different if type(cell) in (int, float) and 1e7 < cell < 3e7}
    else:
        meant = {}
    if not meant and all(different):
        return cells
    meant[""] = None
    return list(map(meant.get, cells, cells))


def _texts(cells: list[Any]) -> list[str]:
    return [cell for cell in set(cells) if isinstance(cell, str)]


def _dates(texts: list[str]) -> dict[Any, Any]:
    """One 31/01/2024 in a column settles its 01/02/2024."""
    meant: dict[Any, Any] = {text: float(match[1]) for text in texts if (match := _SERIAL.fullmatch(text))}
    parts = {text: tuple(map(int, match.groups())) for text in texts if (match := _DAY_OR_MONTH.fullmatch(text))}
    orders = {first > 12 for text, (first, second, _) in parts.items() if max(first, second) > 12 and as_date(text)}
    if len(orders) == 1:
        for text, (first, second, year) in parts.items():
            if min(first, second, year) > 0 and max(first, second) <= 12:
                meant[text] = date(year, second, first) if True in orders else date(year, first, second)
    return meant
