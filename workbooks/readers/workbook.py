"""The sheets of a workbook, or of any file that holds a table."""

import io
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from workbooks.files.memory import remembered
from workbooks.files.source import ENCRYPTED, SAVE_AS, Source, damaged
from workbooks.readers import unseen
from workbooks.readers.delimited import splittings
from workbooks.readers.encoding import plain
from workbooks.readers.sheet import Block, Row, Sheet, Unread, filled
from xlcalc.errors import InputError, shown

T = TypeVar("T")
_MERGED = "is merged with the number above, which may or may not count for this row too. Unmerge the cells."


class Worksheet(Sheet):
    def __init__(self, file: Source, book: Any, title: str, hidden: bool) -> None:
        self._file, self._book, self.title, self.hidden = file, book, title, hidden
        self.source = f"{file.name}, sheet {title}"

    @cached_property
    def cells(self) -> list[list[Any]]:
        """All rows from A1, of equal length."""
        marks = _guarded(self.source, lambda: unseen.marks(self._file, self.title))
        merged = self._file.kind != "ods"  # whose merged cells the library cannot tell
        sheet = _guarded(self.source, lambda: self._book.get_sheet_by_name(self.title, load_merged_cells=merged))
        rows = _guarded(self.source, lambda: sheet.to_python(skip_empty_area=False))
        if marks:
            height, width = (max(place[axis] for place in marks) + 1 for axis in (0, 1))
            width = max(width, len(rows[0]) if rows else 0)
            unseen.check_size(self.source, max(height, len(rows)), width)
            rows += [[] for _ in range(height - len(rows))]
            rows = [row + [""] * (width - len(row)) for row in rows]
        for row in rows:
            row[:] = [plain(cell).strip() if type(cell) is str and cell else cell for cell in row]
        for (down, across), mark in marks.items():
            rows[down][across] = mark
        for (top, left), (bottom, _) in (sheet.merged_cell_ranges or ()) if merged else ():
            for row in rows[top + 1 : bottom + 1]:
                if left < len(row) and row[left] == "":
                    above = rows[top][left]
                    row[left] = Unread("#MERGED", _MERGED) if type(above) in (int, float) else above
        return rows

    def top(self, count: int) -> list[Row]:
        return list(islice((Row(index + 1, row) for index, row in enumerate(self.cells) if filled(row)), count))

    def blocks(self, after: int, width: int, numeric: set[int], dates: Collection[int] = ()) -> Iterator[Block]:
        yield Block.of(range(after + 1, len(self.cells) + 1), self.cells[after:], width)

    def percent_rows(self, column: int) -> set[int] | None:
        return _guarded(self.source, lambda: unseen.percent_rows(self._file, self.title, column))


def worksheets(source: Source) -> list[Worksheet]:
    return remembered(("worksheets", source.name), lambda: _worksheets(source), list)


def _worksheets(source: Source) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _guarded(source.name, lambda: unseen.check_before_opening(source))
    book = _guarded(source.name, lambda: CalamineWorkbook.from_filelike(io.BytesIO(source.content)))
    return [
        Worksheet(source, book, sheet.name, sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def unzipped(source: Source) -> Source:
    """The one file in a zip archive. Any other file is itself."""
    if source.kind != "zip":
        return source
    names = members(source)
    if len(names) != 1:
        listed = ", ".join(names[:10]) or "nothing"
        raise InputError(source.name, f"is a zip archive that holds {listed}. Unpack it and give one file.")
    return source.member(names[0])


def members(source: Source) -> list[str]:
    """The files of a zip archive, without those that macOS and Excel leave beside them."""
    return [name for name in source.parts() if not name.endswith("/") and name.split("/")[-1][:1] not in ".~"]


def sheets_of(source: Source, title: str | None = None) -> Sequence[Sheet]:
    """A workbook's sheets, or a text file under each separator that it may have."""
    source = unzipped(source)
    if source.kind == "text":
        return splittings(source)
    if not source.is_workbook:
        what = "a zip archive inside another" if source.kind == "zip" else "XML or a web page"
        raise InputError(source.name, f"is {what}, not a table. {SAVE_AS}")
    sheets = worksheets(source)
    if title is None:
        return sheets
    named = [sheet for sheet in sheets if sheet.title == title] or [
        sheet for sheet in sheets if _letters(sheet.title) == _letters(title)
    ]
    if len(named) != 1:
        titles = ", ".join(sheet.title for sheet in sheets[:30])
        raise InputError(source.name, f"has no sheet {shown(title)}. Use one of: {titles}.")
    return named


def _letters(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))


def _guarded(name: str, read: Callable[[], T]) -> T:
    try:
        return read()
    except (InputError, KeyboardInterrupt, SystemExit, ImportError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        if "password" in str(error).lower() or "encrypted" in str(error).lower():
            raise InputError(name, ENCRYPTED) from None
        raise damaged(name) from None
