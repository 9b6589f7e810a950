"""A pandas DataFrame, or a dict of lists, as a sheet."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from udfs.cells import is_missing, is_range
from workbooks.readers.encoding import plain
from workbooks.readers.sheet import Block, Row, Sheet
from xlcalc.errors import InputError


class Frame(Sheet):
    """The header is row 0, so that the data count from 1."""

    def __init__(self, name: str, frame: Any) -> None:
        self.source = name
        if hasattr(frame, "reset_index") and any(level and level not in frame for level in frame.index.names):
            frame = frame.reset_index()
        if not isinstance(frame, Mapping) and not hasattr(frame, "columns"):
            raise InputError(name, f"is a {type(frame).__name__}. Give a DataFrame, or a dict of lists.")
        self._headings = [str(heading).strip() for heading, _ in frame.items()]
        self._columns = [self._cells(str(heading), cells) for heading, cells in frame.items()]
        if len(set(map(len, self._columns))) > 1:
            counts = ", ".join(f"{h} has {len(c)}" for h, c in zip(self._headings, self._columns, strict=True))
            raise InputError(name, f"has columns of different lengths: {counts}. Give one entry for each row.")

    def _cells(self, heading: str, column: Any) -> list[Any]:
        if not is_range(column):
            raise InputError(
                f"{self.source}, column {heading}", "is one value. Give a list with an entry for each row."
            )
        if getattr(getattr(column, "dtype", None), "kind", "") == "M":
            column = np.asarray(column, dtype="datetime64[s]")
        cells = column.tolist() if hasattr(column, "tolist") else list(column)
        if any(map(is_range, cells)) or any(isinstance(cell, dict | set) for cell in cells):
            raise InputError(f"{self.source}, column {heading}", "has a list in a cell. Give one value for each row.")
        return [plain(cell).strip() if isinstance(cell, str) else "" if is_missing(cell) else cell for cell in cells]

    def top(self, count: int) -> list[Row]:
        return [Row(0, self._headings)] if self._headings else []

    def blocks(self, after: int, width: int, numeric: set[int], dates: Collection[int] = ()) -> Iterator[Block]:
        count = len(self._columns[0])
        yield Block(np.arange(1, count + 1), np.full(count, width), list(self._columns))
