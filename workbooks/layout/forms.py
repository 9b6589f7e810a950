"""Gives addresses to a sheet of labelled lines: label, entry, value, paragraph and help, side by side."""

from collections.abc import Sequence
from itertools import accumulate
from textwrap import shorten

from xlsxwriter.utility import xl_rowcol_to_cell

from udfs.arguments import Choice, Flag, Rating
from workbooks.layout import blocks, validation
from workbooks.layout.grid import Area, Cell, Grid, lines_needed

LABEL, ENTRY, VALUE, PARAGRAPH, HELP = range(5)
SUBTITLE = "about.subtitle"
CHART_ROWS = 17
_TALLEST_ROW = 27  # lines, in Excel's limit of 409 points
_SMALL_TYPE = 1.2  # its characters in one unit of a column's width


def place_form(form: blocks.Form, subtitle: str) -> Grid:
    grid = Grid(form.name, list(form.widths), frozen_columns=form.frozen_columns)
    grid.put(0, 0, Cell(form.title, "title"))
    if not form.banner:
        grid.across(1, Cell(subtitle, "subtitle"), len(form.widths))
    row = 2
    first = next((block for block in form.blocks if isinstance(block, blocks.Heading | blocks.Overview)), None)
    for index, block in enumerate(form.blocks):
        if block is first and form.warnings:
            _warnings(grid, row, form.warnings)
        if isinstance(block, blocks.Heading):
            row = _heading(grid, row + 1, block, _has_entries(form.blocks[index + 1 :]))
        else:
            row = _block(grid, row, block)
    if form.banner:  # in the subtitle's row, so that a sound sheet has no gap
        below = grid.announce(1, form.banner, min(len(form.widths), 6), SUBTITLE)
        grid.looks.append((below, f"AND({form.banner.is_stale},ISERROR(A3))", "faded"))
        grid.frozen_rows = 2
    return grid


def _warnings(grid: Grid, row: int, warnings: Sequence[str]) -> None:
    """All in one cell, so that no figure changes its address. The name tells a check that the cell is ours."""
    width = sum(grid.widths) - 2  # less the indent
    texts = [shorten(text, int(width * _TALLEST_ROW / 2), placeholder=" …") for text in warnings]
    heights = list(accumulate(lines_needed(text, width) for text in texts))
    count = sum(height <= _TALLEST_ROW - 2 for height in heights)
    lines = ["Read first. The last run warns of what could move these figures by a per cent or more.", *texts[:count]]
    if lines[1:] != list(warnings):
        lines.append(f"The report has all {len(warnings)} warning(s) in full.")
    height = heights[count - 1] + len(lines) - count
    grid.across(row, Cell("\n".join(lines), "warnings"), len(grid.widths), height)
    grid.names.append((f"warnings.{grid.name.lower()}", Area(row, 0, row, 0)))


def _has_entries(following: Sequence[blocks.Block]) -> bool:
    for block in following:
        if isinstance(block, blocks.Heading | blocks.Entry):
            return isinstance(block, blocks.Entry)
    return False


def _heading(grid: Grid, row: int, heading: blocks.Heading, entries: bool) -> int:
    for column in range(len(grid.widths)):
        grid.put(row, column, Cell(None, "heading"))
    grid.put(row, LABEL, Cell(heading.text, "heading"))
    for column, title in enumerate(heading.titles or ("Your entry", "Value used") * entries, ENTRY):
        is_right = column in (ENTRY, VALUE) and not heading.flush_left
        grid.put(row, column, Cell(title, "heading right" if is_right else "heading inset"))
    return row + 1


def _block(grid: Grid, row: int, block: blocks.Block) -> int:
    """Places the block, and gives the next free row."""
    match block:
        case blocks.Note(text=text, formula=formula):
            cell = Cell(text, "warning" if formula else "note", formula=formula)
            grid.across(row, cell, len(grid.widths), 2 if formula else 0)
        case blocks.Fact():
            _fact(grid, row, block)
        case blocks.Link():
            _link(grid, row, block)
        case blocks.Entry():
            _entry(grid, row, block)
        case blocks.Question():
            _label(grid, row, block.text, block.paragraph)
            grid.put(row, ENTRY, Cell(block.answer, "answer", "text"), f"input.{block.name}")
            grid.merged.append(Area(row, ENTRY, row, VALUE))
            grid.fit(row, 4)
        case blocks.Step():
            _label(grid, row, block.label, block.paragraph, "result" if block.result else "label")
            grid.put(
                row, VALUE, Cell(None, "result" if block.result else "step", block.style, block.formula), block.name
            )
        case blocks.Stored():
            _label(grid, row, block.label, block.paragraph)
            grid.put(row, VALUE, Cell(block.value, "step", block.style), block.name)
        case blocks.Matrix():
            return _matrix(grid, row, block)
        case blocks.Overview():
            return _overview(grid, row + 1, block)
        case blocks.Chart():
            grid.charts.append((block.beside or row + 1, block))
            return row if block.beside else row + 1 + CHART_ROWS
    return row + 1


def _fact(grid: Grid, row: int, fact: blocks.Fact) -> None:
    here, formula = Area(row, 0, row, 0), fact.formula
    if fact.otherwise:
        grid.looks.append((here, f'{formula}=""', "calm"))
        formula = f'IF({formula}="","{fact.otherwise}",{formula})'
    grid.across(row, Cell(fact.text or None, fact.role, formula=formula), len(grid.widths), 2 * bool(fact.otherwise))
    grid.names.append((fact.name, here))


def _link(grid: Grid, row: int, link: blocks.Link) -> None:
    way = Cell(link.sheet, "label") if link.is_hidden else Cell(link.sheet, "way", link=f"internal:'{link.sheet}'!A1")
    grid.put(row, LABEL, way)
    for column in range(1, len(grid.widths)):
        grid.put(row, column, Cell(link.texts[column - 1] if column <= len(link.texts) else None, "label inset"))
    grid.fit(row, lines_needed(link.texts[0], grid.widths[1]))
    if link.formula:
        column = len(link.texts) + 1
        grid.put(row, column, Cell(None, "label inset", formula=link.formula), link.name)
        if link.alarm:
            grid.looks.append((Area(row, column, row, column), link.alarm, "alarm"))


def _label(grid: Grid, row: int, label: str, paragraph: str, role: str = "label") -> None:
    grid.put(row, LABEL, Cell(label, role + " left" if role == "result" else role))
    grid.put(row, ENTRY, Cell(None, role))
    grid.put(row, PARAGRAPH, Cell(paragraph, "source"))
    grid.fit(row, max(lines_needed(label, grid.widths[LABEL]), lines_needed(paragraph, grid.widths[PARAGRAPH])))


def _entry(grid: Grid, row: int, entry: blocks.Entry) -> None:
    argument, typed = entry.argument, xl_rowcol_to_cell(row, ENTRY)
    override = entry if isinstance(entry, blocks.Override) else None
    style = override.style if override else validation.style_of(argument)
    result = bool(override and override.result)
    _label(grid, row, entry.label, entry.paragraph, "result" if result else "label")
    if override and override.explained_in:
        link = f"external:{override.explained_in}#{entry.name}"
        # LibreOffice does not wrap a link. The block that it leads to has the whole text.
        text = shorten(entry.paragraph, int(grid.widths[PARAGRAPH] * _SMALL_TYPE), placeholder=" …")
        grid.put(row, PARAGRAPH, Cell(text or "Steps", "link", link=link))
    role = "override right" if override else "input right"
    grid.put(row, ENTRY, Cell(validation.as_typed(argument, entry.value), role, style), f"input.{entry.name}")
    grid.validations.append((Area(row, ENTRY, row, ENTRY), validation.rule(argument)))

    style, role = "step" if isinstance(argument, Rating) else style, "result" if result else "step"
    if override and override.shown:
        grid.put(row, VALUE, Cell(None, role, style, override.shown))
    else:
        grid.put(row, VALUE, Cell(None, role, style, value_used(entry, typed)), entry.name)
    if not override:
        grid.put(row, HELP, Cell(validation.help_of(argument), "source"))
        grid.fit(row, lines_needed(argument.help, grid.widths[HELP] * 1.1))
    elif override.stored is not None:
        grid.put(row, HELP, Cell(override.stored, "stored", style), f"run.{entry.name}")


def value_used(entry: blocks.Entry, typed: str) -> str:
    """The formula of the checked value, with `typed` for the input cell."""
    argument = entry.argument
    used = f"TRIM({typed})" if isinstance(argument, Choice | Flag) else typed
    used = validation.step_of(typed) if isinstance(argument, Rating) else used
    blank = f"ISBLANK({typed})" if isinstance(entry, blocks.Override) else validation.is_blank(typed)
    return f"IF({blank},{entry.default or 'NA()'},IF({validation.is_valid(argument, typed)},{used},NA()))"


def _matrix(grid: Grid, row: int, matrix: blocks.Matrix) -> int:
    if len(matrix.values) == len(matrix.values[0]) == 1 and not matrix.rows:
        grid.put(row, 0, Cell(matrix.label, "label"))
        grid.put(row, 1, Cell(matrix.values[0][0], "step", matrix.style), matrix.name)
        grid.put(row, 2, Cell(f"{matrix.paragraph}  ·  {matrix.name}", "remark"))
        grid.fit(row, lines_needed(matrix.label, grid.widths[0]))
        return row + 1
    grid.put(row + 1, 0, Cell(matrix.label, "caption"))
    grid.put(row + 1, 2, Cell(f"{matrix.paragraph}  ·  {matrix.name}", "remark"))
    grid.fit(row + 1, lines_needed(matrix.label, grid.widths[0] * 0.95))
    row += 2
    if matrix.columns:
        for column, label in enumerate(matrix.columns):
            grid.put(row, 1 + column, Cell(label, "axis", "plain"))
        row += 1
    for offset, values in enumerate(matrix.values):
        grid.put(row + offset, 0, Cell(matrix.rows[offset] if matrix.rows else None, "axis", "plain"))
        for column, value in enumerate(values):
            grid.put(row + offset, 1 + column, Cell(value, "step", matrix.style))
    grid.names.append((matrix.name, Area(row, 1, row + len(matrix.values) - 1, len(matrix.values[0]))))
    return row + len(matrix.values) + 1


def _overview(grid: Grid, row: int, overview: blocks.Overview) -> int:
    grid.put(row, 0, Cell(overview.title, "heading"))
    for column, label in enumerate(overview.columns, 1):
        grid.put(row, column, Cell(label, "heading right"))
    for offset, (label, style, formulas) in enumerate(overview.rows, 1):
        total = label in overview.totals
        grid.put(row + offset, 0, Cell(label, "result left" if total else "label"))
        grid.fit(row + offset, lines_needed(label, grid.widths[0]))
        for column, formula in enumerate(formulas, 1):
            name = overview.names[offset - 1][column - 1] if overview.names else ""
            own = overview.styles.get(column - 1, style)
            grid.put(row + offset, column, Cell(None, "result" if total else "step", own, formula), name)
    # A chart draws the rows down to the first total.
    drawn = next((index for index, line in enumerate(overview.rows) if line[0] in overview.totals), len(overview.rows))
    for column in range(len(overview.columns) + 1):
        grid.names.append((f"{overview.name}.column_{column}", Area(row + 1, column, row + max(drawn, 1), column)))
    return row + len(overview.rows) + 1
