"""The one reader of tables: find the header, take the rows below it, read the numbers, set the totals aside."""

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import chain, compress
from operator import iadd
from pathlib import Path
from typing import Any

import numpy as np

from udfs.arguments import Argument, Number
from udfs.cells import Cells
from workbooks.files import progress
from workbooks.files.source import Source, opened
from workbooks.readers import header as headers
from workbooks.readers.amounts import stated_currency
from workbooks.readers.body import Body, NoRows, body_of
from workbooks.readers.frame import Frame
from workbooks.readers.header import Header, Layout, text_of
from workbooks.readers.numbers import NumberColumn, Style, read_numbers, unpacked, unscaled_percentages
from workbooks.readers.remarks import Remark, doubted_share, remarked_power, remarks_of
from workbooks.readers.sheet import Sheet, filled
from workbooks.readers.totals import Totals
from workbooks.readers.words import word_cells
from workbooks.readers.workbook import sheets_of, unzipped, worksheets
from xlcalc.errors import Faults, InputError, shown

__all__ = ["NoRows", "Table", "frame_table", "header_of", "read_table", "sheet_names", "source_table"]
_FLOAT_OR_BLANK = {float, type(None)}


@dataclass(eq=False)
class Table:
    """`rows` is each data row's number in the file. `notes` says what was skipped, ignored or scaled.

    `headings`, `powers` and `currencies` say what the file calls each column, and what unit it states for it. A table
    that was joined from several files has in `parts` the index of each file's first row, and its name.
    """

    source: str
    rows: np.ndarray
    cells: dict[str, Cells]
    notes: list[str] = field(default_factory=list)
    style: Style = Style()
    headings: dict[str, str] = field(default_factory=dict)
    powers: dict[str, int] = field(default_factory=dict)
    currencies: dict[str, str] = field(default_factory=dict)
    parts: list[tuple[int, str]] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    borrowed: dict[str, str] = field(default_factory=dict)  # the file of each column that another file gave
    title: str = ""  # the text above and below it

    def __len__(self) -> int:
        return len(self.rows)

    def copy(self) -> "Table":
        """One whose columns and notes may be changed."""
        return replace(deepcopy(replace(self, cells={})), cells={key: copy(x) for key, x in self.cells.items()})

    def fault(self, column: str, index: int | None, problem: str) -> InputError:
        """At a cell, by its index among the data rows."""
        if index is None or index >= len(self):
            return InputError(f"{self.source}, column {column}" if column else self.source, problem)
        source = next((name for first, name in reversed(self.parts) if first <= index), self.source)
        return InputError(f"{source}, column {column}" if column else source, problem, int(self.rows[index]))

    def number(self, text: Any) -> float | None:
        """A cell as a number in this file's style, or None. Raises InputError if it could be two numbers."""
        return self.style.number(self.source, text)

    def values(self, columns: Sequence[Argument]) -> dict[str, np.ndarray]:
        values, faults = {}, []
        for column in columns:
            if column.name in self.cells:
                values[column.name], found = self._checked(column)
                faults += found
            elif column.optional:
                kind = float if isinstance(column, Number) else object if isinstance(column.blank, str) else None
                values[column.name] = np.repeat(np.array([column.blank], dtype=kind), len(self))
            else:
                faults.append(InputError(self.source, f"has no column {column.name}. Add it."))
        if faults:
            raise Faults(sorted(faults, key=lambda fault: fault.row or 0))
        return values

    def located(self, error: InputError) -> InputError:
        """A calculation's error about a column, with the file's name and row."""
        if isinstance(error, Faults):
            return Faults([self.located(fault) for fault in error.faults])
        if error.where not in self.cells:
            return error
        return self.fault(error.where, error.row - 1 if error.row else None, error.problem)

    def _checked(self, column: Argument) -> tuple[np.ndarray, list[InputError]]:
        cells = self.cells[column.name]
        if type(column) is Argument:
            return np.fromiter(cells, object, len(cells)), []
        is_floats = isinstance(cells, np.ndarray) and cells.dtype == float
        if isinstance(column, Number) and column.optional and (is_floats or set(map(type, cells)) <= _FLOAT_OR_BLANK):
            cells = np.array(cells, dtype=float)
            # Checking a million blanks one by one would be as slow. Excel's error codes are below -1e9.
            if not column.unit.refuses(cells[~(blank := np.isnan(cells))]).any() and not (cells < -1e9).any():
                return np.where(blank, column.blank, cells), []
        values, faults = column.column(cells)
        return values, [
            self.fault(column.name, index, getattr(cells[index], "problem", problem)) for index, problem in faults
        ]


def read_table(
    path: Path,
    columns: Sequence[Argument],
    sheet: str | None = None,
    aliases: Mapping[str, str] = {},
    layout: Layout | None = None,
) -> Table:
    """`aliases` maps other spellings of a heading to a column's name. A text file has no use for `sheet`."""
    with progress.step(f"Reading {Path(path).name}"):
        return _table(_chosen_header(opened(path), columns, sheet, aliases, layout))


def header_of(path: Path, columns: Sequence[Argument], layout: Layout | None = None) -> Header:
    """The row that comes nearest to a header, even if it lacks columns."""
    return _chosen_header(opened(path), columns, None, {}, layout)


def source_table(source: Source, columns: Sequence[Argument], aliases: Mapping[str, str] = {}) -> Table:
    """For a file that is already open."""
    return _table(_chosen_header(source, columns, None, aliases))


def frame_table(
    name: str, frame: Any, columns: Sequence[Argument], aliases: Mapping[str, str] = {}, layout: Layout | None = None
) -> Table:
    header = headers.best_header(Frame(name, frame), columns, aliases, layout)
    if header is None:
        raise NoRows(name, "has no columns. Give a table with named columns.")
    return _table(header)


def sheet_names(path: Path) -> list[str]:
    """Empty for a file that is not a workbook."""
    source = unzipped(opened(path))
    return [sheet.title for sheet in worksheets(source)] if source.is_workbook else []


def _chosen_header(
    source: Source,
    columns: Sequence[Argument],
    title: str | None,
    aliases: Mapping[str, str],
    layout: Layout | None = None,
) -> Header:
    sheets: Sequence[Sheet] = sheets_of(source, title)
    found: list[Header] = []
    for sheet in sheets:
        if not _is_outdone(sheet, found) and (header := headers.best_header(sheet, columns, aliases, layout)):
            found.append(header)
    if not found:
        raise NoRows(sheets[0].source if len(sheets) == 1 else source.name, "is empty. Fill it in, or export it again.")
    if found[0].sheet.separator is not None:
        # A separator that is not in the header is none: in a file of one column, 1,5 is one number.
        split = [header for header in found if len(header.row.cells) > 1 or header is found[-1]]
        return max(split, key=lambda header: header.fit)
    fitting = [header for header in found if header.fit[0]]
    fitting = [header for header in fitting if not header.sheet.hidden] or fitting
    if len(fitting) > 1:
        titles = ", ".join(header.sheet.title for header in fitting[:30])
        raise InputError(source.name, f"has several sheets that fit: {titles}. Name the sheet, or keep only one.")
    return fitting[0] if fitting else max(found, key=lambda header: header.fit)


def _is_outdone(splitting: Sheet, found: list[Header]) -> bool:
    """Under a wrong separator no row is a header, so all would be tried. But a cell names one column at most."""
    named = max((len(header.places) for header in found if header.fit[0]), default=0)
    if splitting.separator is None or named < 2:
        return False
    return all(len(row.cells) <= named for row in splitting.top(headers.ROWS_SEARCHED))


def _table(header: Header) -> Table:
    headers.check(header)
    columns = header.columns
    sheet, present = header.sheet, [column for column in columns if column.name in header.places]
    body = body_of(header, columns)
    remarks, numeric = remarks_of(header), [column for column in present if isinstance(column, Number)]
    scaled = {column.name: remark for column in numeric if (remark := remarked_power(header, column, remarks))}
    header.powers |= {name: remark.power for name, remark in scaled.items()}
    numbers = {column.name: _number_column(column, header, body) for column in numeric}
    firsts = {column.name: (column, first) for column in numeric if remarks and (first := numbers[column.name].first())}
    mixed = [NumberColumn(body.chunks[column.name]) for column in present if type(column) is Argument]
    style = read_numbers(sheet.source, body.rows, numbers, mixed, sheet.separator)
    for name, (number, (index, cell)) in firsts.items():
        if problem := doubted_share(header, number, remarks, cell, int(body.rows[index])):
            numbers[name].refuse(index, cell, problem)
    totals = Totals(header, columns, numbers, len(body.rows))
    totals.sort(body.labelled, body.blanks)
    if totals.faults:
        raise Faults(totals.faults)
    keep = np.ones(len(body.rows), bool)
    keep[totals.skipped] = False
    if not keep.any():
        raise NoRows(sheet.source, "has a total but no rows. Fill in the table, or export it again.")
    cells: dict[str, Cells] = {}
    for column in present:
        if column.name in numbers:
            cells[column.name] = numbers[column.name].cells(keep)
        else:
            entries: list[Any] = reduce(iadd, body.chunks.pop(column.name), [])
            cells[column.name] = word_cells(column, list(compress(entries, keep)) if totals.skipped else entries)
    for key, chunks in body.chunks.items():
        cells[key] = list(compress(chain.from_iterable(chunks), keep))
    headings = {name: text_of(header.row.cells[place]) for name, place in header.places.items()}
    currencies = {
        name: code
        for name in numbers
        if (code := stated_currency(header, name, numbers[name].sign, scaled[name].unit if name in scaled else ""))
    }
    notes = _notes(header, scaled) + body.notes + totals.notes
    title = "; ".join(" ".join(map(text_of, filled(row.cells)))[:300] for row in (*header.above, *header.below[:20]))
    return Table(
        sheet.source,
        body.rows[keep],
        cells,
        notes,
        style,
        headings,
        header.powers,
        currencies,
        remarks=remarks,
        title=title,
    )


def _number_column(column: Number, header: Header, body: Body) -> NumberColumn:
    chunks, power = body.chunks.pop(column.name), header.powers[column.name]
    if power == -2 and header.sheet.title:
        percent_rows = header.sheet.percent_rows(header.places[column.name])
        chunks = [unscaled_percentages(unpacked(chunks[0]), body.rows, percent_rows)]
    return NumberColumn(chunks, power, small=column.unit.high <= 1000, years=headers.in_years(column))


def _notes(header: Header, scaled: dict[str, Remark]) -> list[str]:
    source, notes = header.sheet.source, list(header.sheet.notes)
    if header.above:
        notes.append(f"{source}: the header is row {header.row.number}, and the text above it was skipped.")
    if unused := header.unused():
        more = f" and {len(unused) - 40} more" if len(unused) > 40 else ""
        notes.append(f"{source}: ignored the column(s) {', '.join(unused[:40])}{more}.")
    for name, power in header.powers.items():
        if power:
            change = f"{'multiplied' if power > 0 else 'divided'} by {10 ** abs(power):,}"
            why = shown(scaled[name].text) if name in scaled else "its stated unit"
            notes.append(f"{source}, column {name}: {change}, as {why} asks.")
    return notes
