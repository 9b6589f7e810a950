"""Our own workbook of the templates: a sheet for each, with live sums, the checks, and what is left to do."""

import io
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks.layout import styles
from workbooks.layout.grid import lines_needed
from xlcalc.errors import WARNING
from xlcalc.reporting.filing import GIVEN, Choice
from xlcalc.reporting.layout import AMOUNT, RATIO, TABLES, TITLES, WORDS, YEARS, Row, Table, kind_of
from xlcalc.reporting.templates import Outcome, Templates, cells_in_words
from xlcalc.reporting.terms import Cell, Operation

_FORMATS = {AMOUNT: "#,##0", RATIO: "0.0000%", YEARS: "0.00", WORDS: "@"}
_RATIOS_OF_COVER = ("R0620", "R0640")
_CODE_WIDTH, _LABEL_WIDTH, _VALUE_WIDTH, _WORDS_WIDTH = 8, 44, 17, 30
_FIRST_ROW, _FIRST_VALUE = 3, 2
_WIDEST_UPRIGHT, _ROWS_PER_WIDTH = 170, 0.23  # in characters; the rows of a landscape page that is so many wide
_HOLDS, _FAILS, _OPEN = "holds", "FAILS", "open"
_LINE = {"bottom": 1, "bottom_color": styles.RULE, "valign": "vcenter"}
_LOOKS: dict[str, dict[str, Any]] = {
    "filled": _LINE,
    "sum": _LINE | {"bg_color": styles.PALE},
    "given": _LINE | {"font_color": "#0000CC"},
    "left": styles.ROLES["input"],
    "closed": {"bg_color": "#F3F3F3"},
}
_KEY = {
    "filled": "From the run. templates.csv names the result. A blank is not to be reported",
    "sum": "A live formula over other cells",
    "given": f"From your table {GIVEN}",
    "left": "Left for you. The sheet To do says why",
    "closed": "Takes no entry",
}
_ABOUT = (
    "This is xlcalc's own layout, with its own labels. It uses the codes of Implementing Regulation (EU) 2023/894 "
    "and of EIOPA's taxonomy 2.8.2. It is not a submission, and EIOPA has not seen or endorsed it."
)


def templates_workbook(templates: Templates, subject: str) -> bytes:
    """`subject` names the insurer, the date and the rules."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": "Reporting templates", "author": "xlcalc", "created": datetime(2000, 1, 1)})
        writer = _Writer(book, templates, f"{subject}. Amounts are in {templates.currency}.")
        writer.about()
        for name in templates.names:
            writer.template(name)
        writer.checks()
        writer.to_do()
    return buffer.getvalue()


def _tables(name: str) -> list[tuple[int, Table]]:
    """Each with the row of its caption, which two rows of headings follow."""
    placed, top = [], _FIRST_ROW
    for table in (x for x in TABLES if x.template == name):
        placed.append((top, table))
        top += len(table.rows) + 4
    return placed


def _set_up_pages(sheet: Any, tables: Sequence[tuple[int, Table]], width: int) -> None:
    """One upright page. A template that would be too small on it lies across, with whole tables on each page."""
    sheet.set_margins(0.4, 0.4, 0.5, 0.5)
    if width <= _WIDEST_UPRIGHT:
        sheet.set_portrait()
        sheet.fit_to_pages(1, 1)
        return
    starts = [0]
    for top, table in tables[1:]:
        if top + 3 + len(table.rows) - starts[-1] > width * _ROWS_PER_WIDTH:
            starts.append(top)
    sheet.set_h_pagebreaks(starts[1:])


@cache
def _positions() -> dict[Cell, tuple[int, int]]:
    return {
        Cell(name, row.code, column.code): (down, across)
        for name in TITLES
        for top, table in _tables(name)
        for down, row in enumerate(table.rows, top + 3)
        for across, column in enumerate(table.columns, _FIRST_VALUE)
    }


def _address(seen_from: str, cell: Cell) -> str:
    return f"'{cell.template}'!" * (cell.template != seen_from) + xl_rowcol_to_cell(*_positions()[cell])


def _number_format(cell: Cell) -> str:
    return "0.0%" if cell.template == "S.23.01" and cell.row in _RATIOS_OF_COVER else _FORMATS[kind_of(cell)]


class _Writer:
    def __init__(self, book: Any, templates: Templates, subject: str) -> None:
        self.book, self.templates, self.subject = book, templates, subject
        self.look: Callable[..., Any] = cache(self._look)

    def _look(self, role: str, **more: Any) -> Any:
        return self.book.add_format((_LOOKS.get(role) or styles.cell_format(role, "text")) | more)

    def _sheet(self, name: str, title: str, widths: Sequence[int], tab: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(styles.TABS[tab])
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        if sum(widths) > 125:
            sheet.set_landscape()
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_row(0, 24)
        sheet.write_string(0, 0, title, self.look("title"))
        self._across(sheet, 1, self.subject, "subtitle", widths)
        return sheet

    def _across(self, sheet: Any, row: int, text: str, role: str, widths: Sequence[int]) -> None:
        sheet.merge_range(row, 0, row, len(widths) - 1, "", self.look(role))
        sheet.write_string(row, 0, _as_text(text), self.look(role))
        sheet.set_row(row, min(15 * lines_needed(text, sum(widths)) + 3, 409))

    def _headings(self, sheet: Any, row: int, labels: Sequence[str], numbers: Sequence[int] = ()) -> None:
        for column, label in enumerate(labels):
            sheet.write_string(row, column, label, self.look("heading right" if column in numbers else "heading"))

    def about(self) -> None:
        widths = (16, 44, 12, 14, 14)
        sheet, templates = self._sheet("About", "Reporting templates", widths, "start"), self.templates
        self._across(sheet, 2, _ABOUT, "note", widths)
        self._headings(sheet, 4, ("Template", "Subject", "Cells filled", "Left for you", "Checks failed"), (2, 3, 4))
        last = _FIRST_ROW + 1 + len(templates.outcomes)
        for row, name in enumerate(templates.names, 5):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", self.look("way"), name)
            sheet.write_string(row, 1, TITLES[name], self.look("label"))
            for column, cells in ((2, templates.values), (3, templates.left)):
                sheet.write_number(row, column, sum(x.template == name for x in cells), self.look("step"))
            failed = sum(x.holds is False and x.check.cell.template == name for x in templates.outcomes)
            formula = f'COUNTIFS(Checks!A5:A{last},"{name}",Checks!H5:H{last},"{_FAILS}")'
            sheet.write_formula(row, 4, formula, self.look("step"), failed)
        self._highlight(sheet, (5, 4, row, 4), {"criteria": ">", "value": 0}, "alarm")
        for row, (role, meaning) in enumerate(_KEY.items(), row + 2):  # noqa: B020
            sheet.write(row, 0, None if role in ("left", "closed") else 1234, self.look(role, num_format="#,##0"))
            sheet.write_string(row, 1, meaning, self.look("remark"))
        for row, note in enumerate(templates.notes, row + 2):  # noqa: B020
            self._across(sheet, row, note, "warning" if note.startswith(WARNING) else "note", widths)

    def _highlight(self, sheet: Any, area: tuple[int, ...], rule: dict[str, Any], look: str) -> None:
        sheet.conditional_format(
            *area, rule | {"type": "cell", "format": self.book.add_format(styles.CONDITIONAL[look])}
        )

    def template(self, name: str) -> None:
        tables = _tables(name)
        widths = [_CODE_WIDTH, _LABEL_WIDTH, *[_VALUE_WIDTH] * max(len(table.columns) for _, table in tables)]
        if any(WORDS in row.kinds.get(table.columns[0].code, "") for _, table in tables for row in table.rows):
            widths[_FIRST_VALUE] = _WORDS_WIDTH
        sheet = self._sheet(name, f"{name}  {TITLES[name]}", widths, "result")
        _set_up_pages(sheet, tables, sum(widths))
        for top, table in tables:
            sheet.write_string(top, 0, f"{table.title} ({table.code})", self.look("caption", text_wrap=False))
            labels = [column.label for column in table.columns]
            self._headings(sheet, top + 1, ("Row", "", *labels), range(_FIRST_VALUE, len(widths)))
            sheet.set_row(top + 1, 15 * max(map(lines_needed, labels, widths[_FIRST_VALUE:])) + 3)
            for across, code in enumerate(("", "", *(column.code for column in table.columns))):
                sheet.write_string(top + 2, across, code, self.look("axis"))
            for down, row in enumerate(table.rows, top + 3):
                self._row(sheet, down, table, row)

    def _row(self, sheet: Any, down: int, table: Table, row: Row) -> None:
        is_total = not row.level and any(x.level for x in table.rows)
        sheet.write_string(down, 0, row.code, self.look("filled", font_color=styles.GREY))
        sheet.write_string(down, 1, row.label, self.look("filled", indent=2 * row.level, bold=is_total))
        for across, column in enumerate(table.columns, _FIRST_VALUE):
            if column.code in row.kinds:
                self._cell(sheet, Cell(table.template, row.code, column.code), is_total)
            else:
                sheet.write_blank(down, across, None, self.look("closed"))

    def _cell(self, sheet: Any, cell: Cell, is_total: bool) -> None:
        at, entry, value = _positions()[cell], self.templates.entries.get(cell), self.templates.values.get(cell)
        look = partial(self.look, num_format=_number_format(cell), bold=is_total, align="right")
        if entry and entry.term and cell not in self.templates.unknown:
            formula = entry.term.formula(partial(_address, cell.template))
            if any(isinstance(x, Operation) and x.name in ("*", "/") for x in entry.term.walk()):
                formula = f"ROUND({formula},0)"
            # A sum of blanks shows as a blank.
            sheet.write_formula(
                *at, formula, look("sum") if value is not None else look("sum", num_format="#,##0;-#,##0;"), value or 0
            )
        elif entry is None or value is None:
            sheet.write_blank(*at, None, look("left" if entry else "filled"))
        elif isinstance(value, float):
            sheet.write_number(*at, value, look("given" if entry.source == GIVEN else "filled"))
        else:
            text = value.words if isinstance(value, Choice) else value
            sheet.write_string(
                *at, _as_text(text), look("given" if entry.source == GIVEN else "filled", text_wrap=True)
            )
            if at[1] == _FIRST_VALUE:
                sheet.set_row(at[0], 15 * lines_needed(text, _WORDS_WIDTH))

    def checks(self) -> None:
        widths = (9, 14, 58, 44, 16, 16, 10, 8)
        sheet, outcomes = self._sheet("Checks", "Checks", widths, "calculation"), self.templates.outcomes
        text = "A check holds if rounding explains the difference. It is open while one of its cells is left for you."
        self._across(sheet, 2, text, "note", widths)
        labels = "Template", "Cell", "Check", "Against", "The cell", "The others give", "Rounding", "Result"
        self._headings(sheet, _FIRST_ROW, labels, (4, 5, 6, 7))
        sheet.freeze_panes(_FIRST_ROW + 1, 0)
        sheet.repeat_rows(_FIRST_ROW)
        sheet.autofilter(_FIRST_ROW, 0, _FIRST_ROW + len(outcomes), len(widths) - 1)
        for row, outcome in enumerate(outcomes, _FIRST_ROW + 1):
            cell = outcome.check.cell
            texts = cell.template, f"{cell.row}:{cell.column}", outcome.check.words, cells_in_words(outcome.check)
            for column, text in enumerate(texts):
                sheet.write_string(row, column, text, self.look("label"))
            sheet.set_row(row, 15 * max(map(lines_needed, texts, widths)) + 2)
            self._check(sheet, row, outcome)
        self._highlight(sheet, (_FIRST_ROW + 1, 7, row, 7), {"criteria": "==", "value": f'"{_FAILS}"'}, "alarm")

    def _check(self, sheet: Any, row: int, outcome: Outcome) -> None:
        check, address, number = outcome.check, partial(_address, "Checks"), row + 1
        look = self.look("filled", num_format=_number_format(check.cell))
        sheet.write_formula(row, 4, f"N({address(check.cell)})", look, outcome.found)
        sheet.write_formula(row, 5, check.term.formula(address), look, outcome.expected)
        sheet.write_number(
            row,
            6,
            outcome.tolerance,
            self.look("filled", num_format="#,##0.0" if kind_of(check.cell) == AMOUNT else "0.0000%"),
        )
        excess = f"ABS(E{number}-F{number})" if check.sign == "=" else f"F{number}-E{number}"
        verdict = f'IF({excess}<=G{number},"{_HOLDS}","{_FAILS}")'
        if blanks := [address(x) for x in (check.cell, *check.term.cells()) if x in self.templates.unknown]:
            verdict = f'IF(COUNT({",".join(blanks)})<{len(blanks)},"{_OPEN}",{verdict})'
        result = _OPEN if outcome.holds is None else _HOLDS if outcome.holds else _FAILS
        sheet.write_formula(row, 7, verdict, self.look("step"), result)

    def to_do(self) -> None:
        widths = (9, 62, 70)
        sheet = self._sheet("To do", "Cells that are left for you", widths, "input")
        text = f"Give them in the case's table {GIVEN}, so that the next run has them, and its sums follow."
        self._across(sheet, 2, text, "note", widths)
        self._headings(sheet, _FIRST_ROW, ("Template", "Cells", "Why"))
        grouped: dict[tuple[str, str], list[Cell]] = defaultdict(list)
        for cell, why in self.templates.left.items():
            if self.templates.entries[cell].term is None:
                grouped[cell.template, why].append(cell)
        for row, ((name, why), cells) in enumerate(grouped.items(), _FIRST_ROW + 1):
            listed = ", ".join(f"{x.row}:{x.column}" for x in cells)
            if len(cells) > 30 and len({x.column for x in cells}) == 1:
                listed = f"{len(cells)} cells of the column {cells[0].column}"
            for column, text in enumerate(texts := (name, listed, why)):
                sheet.write_string(row, column, text, self.look("label"))
            sheet.set_row(row, min(15 * max(map(lines_needed, texts, widths)) + 3, 409))


def _as_text(text: str) -> str:
    """XlsxWriter would copy text between these tags into the file as markup."""
    return f" {text}" if text.startswith("<r>") else text
