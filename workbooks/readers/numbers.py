"""Columns of numbers, and the decimal mark that their file uses."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from udfs.cells import as_number
from workbooks.readers.notation import written
from workbooks.readers.sheet import Unread
from xlcalc.errors import InputError, shown
from xlcalc.figure import Floats

# Many cells as one text with a line each, which takes a tenth of the memory; or the cells themselves.
Chunk = str | Sequence[Any] | np.ndarray
_TENOR = re.compile(r"([0-9]{1,3}) ?Y", re.IGNORECASE)  # as swap rates are quoted
_THREE_PLACES = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")  # proves nothing, and is quick to see
_NAMES = {".": "point", ",": "comma"}


def packed(cells: Any) -> Chunk:
    """As one text if the cells hold only digits, signs and one kind of mark."""
    if isinstance(cells, np.ndarray):
        return cells
    try:
        text = "\n".join(cells)
    except TypeError:
        return cells
    rest = text.encode(errors="replace").translate(None, b"0123456789+-eE")
    marks = rest.translate(None, b"\n")
    bare = len(rest) - len(marks) == len(cells) - 1 and marks in (b"." * len(marks), b"," * len(marks))
    return text if bare else cells


def unpacked(chunk: Chunk) -> Sequence[Any]:
    return chunk.split("\n") if isinstance(chunk, str) else chunk.tolist() if isinstance(chunk, np.ndarray) else chunk


@dataclass
class NumberColumn:
    """`power` of ten comes from the header. `small` says that no value can reach a thousand."""

    chunks: list[Chunk]
    power: int = 0
    small: bool = False
    years: bool = False
    # Filled by `read`: NaN stands for a blank, and for each cell of `others`.
    values: Floats = field(default_factory=lambda: np.empty(0))
    others: dict[int, Any] = field(default_factory=dict)
    currency: str = ""
    sign: str = ""  # the currency, or the sign as written if several currencies share it

    def proven_mark(self) -> str | None:
        """The decimal mark of the first cell that can be read in one way only."""
        for _, text in self._marked():
            if not _THREE_PLACES.fullmatch(text) and (number := written(text)) and number.proves:
                return number.proves
        return None

    def likely_mark(self) -> str | None:
        """No duration is 4,125 years, and no rate is 1,234%."""
        for _, text in self._marked():
            if (number := written(text)) and number.ambiguous and (self.small or number.scaled):
                return "." if "." in text else ","
        return None

    def first_ambiguous(self, marks: str) -> tuple[int, str] | None:
        for index, text in self._marked():
            if any(mark in text for mark in marks) and (number := written(text)) and number.ambiguous:
                return index, text
        return None

    def read(self, mark: str) -> None:
        parts, start = [np.empty(0)], 0
        for chunk in self.chunks:
            numbers = self._at_once(chunk, mark)
            parts.append(self._one_by_one(unpacked(chunk), mark, start) if numbers is None else numbers)
            start += len(parts[-1])
        self.values, self.chunks = np.concatenate(parts), []

    def cells(self, keep: np.ndarray | slice = slice(None)) -> Any:
        """An array if all are numbers. Otherwise a list, with None for a blank."""
        if not np.isnan(self.values[keep]).any():
            return self.values[keep]
        cells = self.values.astype(object)
        cells[np.isnan(self.values)] = None
        for index, cell in self.others.items():
            cells[index] = cell
        return cells[keep].tolist()

    def first(self) -> tuple[int, Any] | None:
        """The first cell that is filled, before `read`."""
        cells = (cell for chunk in self.chunks for cell in unpacked(chunk))
        return next(((index, cell) for index, cell in enumerate(cells) if cell != "" and cell == cell), None)

    def refuse(self, index: int, cell: Any, problem: str) -> None:
        self.values = self.values.copy()
        self.values[index], self.others[index] = np.nan, Unread(f"{cell}?", problem)

    def _marked(self) -> Iterator[tuple[int, str]]:
        start = 0
        for chunk in self.chunks:
            if isinstance(chunk, np.ndarray):
                start += len(chunk)
                continue
            if isinstance(chunk, str) and "." not in chunk and "," not in chunk:
                start += chunk.count("\n") + 1
                continue
            cells = unpacked(chunk)
            for index, cell in enumerate(cells, start):
                if isinstance(cell, str) and ("." in cell or "," in cell):
                    yield index, cell
            start += len(cells)

    def _at_once(self, chunk: Chunk, mark: str) -> Floats | None:
        if not isinstance(chunk, str):
            if not self.power and (isinstance(chunk, np.ndarray) or set(map(type, chunk)) <= {float}):
                return np.asarray(chunk, dtype=float)
            return None
        if ("," if mark == "." else ".") in chunk:
            return None
        cells = chunk.replace(",", ".").split("\n")
        if self.power or not all(cells):
            exponent = f"e{self.power}" if self.power else ""
            cells = [cell + exponent if cell else "nan" for cell in cells]
        try:
            return np.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            return None

    def _one_by_one(self, cells: Sequence[Any], mark: str, start: int) -> Floats:
        numbers = np.full(len(cells), np.nan)
        for index, cell in enumerate(cells):
            value = self._text(cell, mark) if isinstance(cell, str) else self._stored(cell)
            if isinstance(value, float):
                numbers[index] = value
            elif value != "":
                self.others[start + index] = value
        return numbers

    def _stored(self, cell: Any) -> Any:
        number = as_number(cell)
        return cell if number is None else shifted(number, self.power)

    def _text(self, text: str, mark: str) -> float | str:
        number = written(text, self.power) if text else None
        if number is None:
            return float(tenor[1]) if self.years and (tenor := _TENOR.fullmatch(text)) else text
        if self.years and number.scaled:
            return Unread(text, f"{shown(text)} is not a number of years. Write it without its sign.")
        value = number.under(mark)
        if value is None:
            cause = f"{shown(text)} does not fit the decimal {_NAMES[mark]} of the numbers above it."
            return Unread(text, f"{cause} Write all numbers of a column in one way.")
        if number.currency and not self.currency:
            shared = re.search(r"(?<!US)\$|¥", text, re.IGNORECASE)
            self.currency, self.sign = number.currency, shared[0] if shared else number.currency
        if number.currency and number.currency != self.currency:
            cause = f"{shown(text)} is in another currency than the {self.currency} above it."
            return Unread(text, f"{cause} Give all amounts in one currency.")
        return value


def unscaled_percentages(cells: Sequence[Any], rows: np.ndarray, formatted: set[int] | None) -> list[Any]:
    """For a heading in per cent. A cell that is formatted to show 4.2% holds 0.042, and must not be divided again."""
    result = list(cells)
    for index, cell in enumerate(cells):
        if type(cell) in (int, float) and formatted is None:
            cause = f"{shown(cell)} is under a heading in per cent, and may be a decimal that is shown as one."
            result[index] = Unread(f"{shown(cell)}?", f"{cause} Save the workbook as xlsx.")
        elif type(cell) in (int, float) and formatted and rows[index] in formatted:
            result[index] = shifted(cell, 2)
    return result


def shifted(number: float, power: int) -> float:
    """Times a power of ten, as if the decimal mark were moved."""
    if not power or not np.isfinite(number):
        return number
    digits, _, exponent = repr(float(number)).partition("e")
    return float(f"{digits}e{int(exponent or 0) + power}")


@dataclass(frozen=True)
class Style:
    """How a file writes numbers. A mark in `doubtful` may be decimal or stand between thousands."""

    mark: str = "."
    doubtful: str = ""

    @classmethod
    def of(cls, proven: set[str], columns: Sequence[NumberColumn], separator: str | None) -> "Style":
        if not proven:
            proven = {mark for column in columns if (mark := column.likely_mark())}
        if len(proven) == 1:
            return cls(min(proven))
        # Semicolons prove nothing: they come with the decimal comma, but also from Switzerland and from databases.
        return cls(".") if not proven and separator == "," else cls(".", ".,")

    def number(self, source: str, cell: Any) -> float | None:
        if not isinstance(cell, str):
            return as_number(cell)
        number = written(cell)
        if number is None:
            return None
        if number.ambiguous and any(mark in cell for mark in self.doubtful):
            raise InputError(source, ambiguity(cell))
        return number.under(number.proves or self.mark)


def read_numbers(
    source: str, rows: np.ndarray, columns: dict[str, NumberColumn], mixed: list[NumberColumn], separator: str | None
) -> Style:
    """Reads `columns`. Those in `mixed` hold words too, and only give evidence."""
    own = {name: column.proven_mark() for name, column in columns.items()}
    proven = {mark for mark in [*own.values(), *(column.proven_mark() for column in mixed)] if mark}
    style = Style.of(proven, [*columns.values(), *mixed], separator)
    for name, column in columns.items():
        mark = own[name] or (column.likely_mark() if style.doubtful else None)
        if not mark and style.doubtful and (found := column.first_ambiguous(style.doubtful)):
            raise InputError(f"{source}, column {name}", ambiguity(found[1]), int(rows[found[0]]))
        column.read(mark or style.mark)
    return style


def ambiguity(text: str) -> str:
    digits = re.sub(r"[^\d.,]", "", text)
    mark = "." if "." in digits else ","
    whole = digits.replace(mark, "")
    cause = f"{shown(text)} is ambiguous: nothing in the file shows whether its {_NAMES[mark]} is the decimal mark."
    return f"{cause} Write {whole} if it stands between thousands, or {digits}0 if it is decimal."
