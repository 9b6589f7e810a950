"""Text split into cells at a separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from workbooks.files.source import Source
from workbooks.readers.encoding import decoded
from workbooks.readers.recurring import Recurring
from workbooks.readers.sheet import Block, Row, Sheet
from xlcalc.errors import InputError

ONE_COLUMN = "\x1f"  # a separator that no table holds
SPACES = " "
MOST_LINES = 10_000_000
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_CHUNK = 2**16  # characters; small enough for the processor's cache
_LARGE = 2**22  # characters from which pandas is worth its import
_LONGEST_LINE = 2**20
_QUOTED_NUMBER = re.compile(r"""\"(?!,)[^"\n\d]{0,6}\d[\d.' \xa0\u202f]{0,30},\d""")


class Delimited(Sheet):
    separator: str

    def __init__(self, source: str, text: str, separator: str, notes: Sequence[str] = ()) -> None:
        self.source, self.text, self.separator, self.notes = source, text, separator, notes

    def top(self, count: int) -> list[Row]:
        rows: list[Row] = []
        for first, chunk in self._chunks():
            for row in self._rows(first, chunk):
                if any(row.cells):
                    rows.append(row)
                    if len(rows) == count:
                        return rows
        return rows

    def blocks(self, after: int, width: int, numeric: set[int], dates: Collection[int] = ()) -> Iterator[Block]:
        # Between commas, and with no comma in a quoted number, the decimal mark can only be the point.
        pointed = self.separator == "," and ('"' not in self.text or not _QUOTED_NUMBER.search(self.text))
        typed = bool(pointed and numeric and len(self.text) > _LARGE)
        days = {place: Recurring() for place in dates}
        for first, chunk in self._chunks(_LARGE // 4 if typed else _CHUNK):
            block = self._typed(first, chunk, width, numeric, days) if typed and first > after else None
            if not block:
                block = self._regular(first, chunk, width)
                if block is None:
                    rows = [row for row in self._rows(first, chunk, width) if row.number > after]
                    block = Block.of([row.number for row in rows], [row.cells for row in rows], width)
                for place, known in days.items():
                    block.columns[place] = known.of_texts(block.columns[place])
            yield block if not len(block) or block.numbers[0] > after else block.only(block.numbers > after)

    def regularity(self) -> int:
        """How many of the first rows have the same count of cells, more than one."""
        try:
            counts = Counter(len(row.cells) for row in self.top(60) if len(row.cells) > 1)
        except InputError:
            return 0
        return max(counts.values(), default=0)

    def _chunks(self, size: int = _CHUNK) -> Iterator[tuple[int, str]]:
        """Whole lines, with the number of the first. The header and the footer are in short chunks of their own."""
        text, start, number = self.text, 0, 1
        while start < len(text):
            left = len(text) - start
            step = min(size, left - _CHUNK) if start else _CHUNK
            end = len(text) if left < 2 * _CHUNK else self._line_end(start + step)
            if text.find('"', start, end) >= 0 and text.count('"', start, end) % 2:  # inside a cell of several lines
                end = self._line_end(closing) if (closing := self._closing(end)) >= 0 else end
            chunk = text[start:end] if text[end - 1] == "\n" else text[start:end] + "\n"
            if len(chunk) > size + _LONGEST_LINE:
                raise InputError(self.source, "has a line of over a million characters. Check that it is a table.")
            yield number, chunk
            start, number = end, number + chunk.count("\n")

    def _line_end(self, position: int) -> int:
        return self.text.find("\n", position) + 1 or len(self.text)

    def _closing(self, position: int) -> int:
        """A place on the first line, not far on, that closes an open quote."""
        limit = min(position + _CHUNK, len(self.text))
        while position < limit:
            end = self._line_end(position)
            if self.text.count('"', position, end) % 2:
                return position
            position = end
        return -1

    def _typed(self, first: int, chunk: str, width: int, numeric: set[int], days: dict[int, Recurring]) -> Block | None:
        """The quickest way, for lines that all have `width` cells and plain numbers, or blanks as NaN."""
        import pandas as pd

        if '"' in chunk and (chunk.count('"') % 2 or '="' in chunk):
            return None
        texts = [place for place in range(width) if place not in numeric]
        options: dict[str, Any] = {"skip_blank_lines": False, "skipinitialspace": True, "low_memory": False}
        options |= {"keep_default_na": False, "na_values": {place: [""] for place in numeric}}
        options["dtype"] = {place: days[place].read_as if place in days else object for place in texts}
        try:
            frame = pd.read_csv(io.BytesIO(chunk.encode()), header=None, **options)
        except (ValueError, OverflowError):
            return None
        if frame.shape != (chunk.count("\n"), width) or any(frame[place].dtype.kind not in "fi" for place in numeric):
            return None
        columns: list[Any] = [_cells(frame[place], place in numeric, days.get(place)) for place in range(width)]
        if any(cells is None for cells in columns):  # and those dates are read as text from now on
            return self._typed(first, chunk, width, numeric, days)
        numbers = np.array([columns[place] for place in numeric])
        if np.isinf(numbers).any() or np.isnan(numbers).all(axis=0).any():  # a row without numbers may be no data
            return None
        # pandas pads a short row without a word
        if not all(columns[-1]) if width - 1 in texts else np.isnan(columns[-1]).any():
            quoted = sum("".join(columns[place]).count(",") for place in texts) if '"' in chunk else 0
            if chunk.count(",") - quoted != len(frame) * (width - 1):
                return None
        if not chunk.isascii() or any(space in chunk for space in " \t\v\f"):
            for place in texts:
                columns[place] = list(map(str.strip, columns[place]))
        return Block(np.arange(first, first + len(frame)), np.full(len(frame), width, np.int32), columns)

    def _regular(self, first: int, chunk: str, width: int) -> Block | None:
        """The quick way, for lines without quotes that all have `width` cells."""
        mark = self.separator
        if '"' in chunk or mark == SPACES:
            return None
        marked = chunk.replace("\n", f"{mark}\n{mark}")
        count = (len(marked) - len(chunk)) // 2
        cells = marked.split(mark)
        if len(cells) != count * (width + 1) + 1 or cells[width :: width + 1].count("\n") != count:
            return None
        columns: list[Sequence[str]] = [cells[column : -1 : width + 1] for column in range(width)]
        if not chunk.isascii() or " " in chunk or (mark != "\t" and "\t" in chunk):
            columns = [list(map(str.strip, column)) for column in columns]
        return Block(np.arange(first, first + count), np.full(count, width, np.int32), columns)

    def _rows(self, first: int, chunk: str, width: int = 0) -> Iterator[Row]:
        if self.separator == SPACES:
            chunk = re.sub(r"[ \t]+(?=\n)", "", re.sub(r"[ \t]+", " ", chunk))
        if '="' in chunk:  # ="007" is how exports keep Excel from dropping zeros
            chunk = re.sub(rf'(^|{re.escape(self.separator)})=("[^"\n]*")', r"\1\2", chunk, flags=re.MULTILINE)
        lines = [line + "\n" for line in chunk.split("\n")[:-1]]
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        done = 0
        try:
            for cells in reader:
                if width and (reader.line_num > done + 1 or (cells and cells[-1].endswith("\n"))):
                    self._check_quotes(first + done, lines[done : reader.line_num], width)
                yield Row(first + done, list(map(str.strip, cells)))
                done = reader.line_num
        except csv.Error:
            raise self._open_quote(first + done) from None

    def _check_quotes(self, number: int, lines: list[str], width: int) -> None:
        """A quote that is never closed would swallow the rows below it."""
        whole_rows = sum(line.count(self.separator) >= width - 1 and not self._is_prose(line) for line in lines)
        if whole_rows > 1 or sum(line.count('"') for line in lines) % 2:
            raise self._open_quote(number)

    def _is_prose(self, line: str) -> bool:
        """A paragraph of a disclaimer may have as many commas as a row, but each has a space after it."""
        text = line.rstrip(f"{self.separator}\n")
        return self.separator == "," and text.count(" ") > 50 and text.count(", ") > 0.9 * text.count(",")

    def _open_quote(self, number: int) -> InputError:
        cause = 'has a quotation mark (") that is not closed on its line, or a cell that is far too long.'
        return InputError(self.source, f"{cause} Close or remove it, or export the file again.", number)


def _cells(column: Any, is_numeric: bool, days: Recurring | None) -> Any:
    """From a column that pandas read."""
    if is_numeric:
        return column.to_numpy(float, copy=True)
    if days is None:
        return column.tolist()
    return days.of_texts(column.tolist()) if days.read_as is object else days.of_bytes(column.to_numpy())


def splittings(source: Source) -> list[Delimited]:
    """The file under each separator that it may have, the most regular first."""
    text, notes = decoded(source)
    if len(text) > MOST_LINES and (lines := text.count("\n")) > MOST_LINES:
        cure = "Add up the rows that differ only in their amount."
        raise InputError(source.name, f"has {lines:,} lines, and the limit is {MOST_LINES:,}. {cure}")
    if stated := re.match(r'"?sep=([^\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        mark = stated[1] if stated[1] != '"' else ","
        return [Delimited(source.name, text[stated.end() :], mark, notes)]
    start = text[:_CHUNK]
    sheets = [Delimited(source.name, text, mark, notes) for mark in _SEPARATORS if mark in start]
    # Names hold spaces and numbers hold commas, so those two must be clearly more regular to come first.
    weights = {SPACES: 0.5, ",": 0.8}
    sheets.sort(key=lambda sheet: -sheet.regularity() * weights.get(sheet.separator, 1))
    return [*sheets, Delimited(source.name, text, ONE_COLUMN, notes)]
