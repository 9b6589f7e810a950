"""Cells as a file holds them, before any is given a meaning. A blank is the empty text."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, zip_longest
from typing import Any, NamedTuple

import numpy as np


class Row(NamedTuple):
    number: int
    cells: Sequence[Any]


class Unread(str):
    """A cell that stays text for a reason that its text does not show."""

    problem: str

    def __new__(cls, text: str, problem: str = "") -> "Unread":
        cell = super().__new__(cls, text)
        cell.problem = problem
        return cell


@dataclass
class Block:
    """Successive rows, held by column. `lengths` is each row's count of cells before padding."""

    numbers: np.ndarray
    lengths: np.ndarray
    columns: list[Any]  # each a sequence of cells, or an array of floats with NaN for a blank

    @classmethod
    def of(cls, numbers: Sequence[int], rows: Sequence[Sequence[Any]], width: int) -> "Block":
        lengths = np.fromiter(map(len, rows), np.int32, len(rows))
        if len(rows) and lengths.max() > width + 1:  # one long row must not widen all the others
            rows = [[*row[:width], next((cell for cell in row[width:] if cell != ""), "")] for row in rows]
        columns: list[Sequence[Any]] = list(zip_longest(*rows, fillvalue=""))
        columns += [("",) * len(rows)] * (width - len(columns))
        return cls(np.array(numbers, dtype=np.int64), lengths, columns)

    def __len__(self) -> int:
        return len(self.numbers)

    def texts(self) -> dict[int, Sequence[Any]]:
        """The columns that can hold something other than numbers, by place."""
        return {place: cells for place, cells in enumerate(self.columns) if not isinstance(cells, np.ndarray)}

    def row(self, index: int) -> Row:
        return Row(int(self.numbers[index]), [_cells(column[index : index + 1])[0] for column in self.columns])

    def only(self, keep: np.ndarray) -> "Block":
        flags = keep.tolist()
        return Block(
            self.numbers[keep], self.lengths[keep], [list(compress(_cells(cells), flags)) for cells in self.columns]
        )


def _cells(column: Any) -> Sequence[Any]:
    return ["" if cell != cell else cell for cell in column.tolist()] if isinstance(column, np.ndarray) else column


class Sheet:
    """A sheet of a workbook, or a text file split at one separator."""

    source: str
    title = ""
    separator: str | None = None
    hidden = False
    notes: Sequence[str] = ()

    def top(self, count: int) -> list[Row]:
        """The first rows that are not empty."""
        raise NotImplementedError

    def blocks(self, after: int, width: int, numeric: set[int], dates: Collection[int] = ()) -> Iterator[Block]:
        """Every row below row number `after`, padded to `width`. The `numeric` columns may come as floats."""
        raise NotImplementedError

    def percent_rows(self, column: int) -> set[int] | None:
        """The rows whose cell in this column is formatted as a percentage, or None if that is not known."""
        return set()


def filled(cells: Sequence[Any]) -> list[Any]:
    return [cell for cell in cells if cell != ""]
