"""The rows below a header, without those that are not data: empty rows, units, repeated headers and footers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from udfs.arguments import Argument, Choice, Date, Number
from workbooks.readers.header import Header, power_of, text_of
from workbooks.readers.notation import written
from workbooks.readers.numbers import Chunk, packed
from workbooks.readers.sheet import Block, Row, Unread, filled
from workbooks.readers.totals import label_of, label_rows
from xlcalc.errors import FAULTS_SHOWN, Faults, InputError, shown

_FOOTER = re.compile(
    r"(\*|#\s|//|```|©|-{3}|={3}|\(?\d+ (rows?|records?)\b|[^\d:]{2,40}:(\s|$)|end$|(sources?|notes?|quelle|generated"
    r"|exported|printed|created|confidential|disclaimer|copyright|page \d+|end of|all (amounts|figures|values))\b)",
    re.IGNORECASE,
)


class NoRows(InputError):
    """A header with nothing below it. A caller for whom the table is optional can catch this."""


@dataclass
class Body:
    """`labelled` holds, by index, the whole of each row that may be a total. `blanks` counts by column."""

    rows: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))
    chunks: dict[str, list[Chunk]] = field(default_factory=dict)
    labelled: dict[int, Row] = field(default_factory=dict)
    blanks: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def body_of(header: Header, columns: Sequence[Argument]) -> Body:
    """Adds the units of a row below the header to `header.powers`."""
    source, width = header.sheet.source, len(header.row.cells)
    numeric = {column.name for column in columns if isinstance(column, Number) and column.name in header.places}
    places = header.places | header.watched()
    body = Body(chunks={name: [] for name in places}, blanks=[0] * width)
    dates = {header.places[x.name] for x in columns if isinstance(x, Date) and x.name in header.places}
    plain = {header.places[name] for name in numeric if not header.powers[name]}
    numbers, lengths, spilling, count = [], [], [], 0
    for block, is_last in _filled_blocks(header, plain, dates - plain):
        if not count:
            block = _without_units(block, header, numeric, body.notes)
        block = _without_headers(block, header, body.notes)
        if is_last:
            block = _without_footer(block, header, numeric, body.notes)
        if not len(block):
            continue
        for name, place in places.items():
            cells = block.columns[place]
            body.chunks[name].append(packed(cells) if name in numeric else _shared(cells))
        for place, cells in block.texts().items():
            if place < width and not all(cells):
                body.blanks[place] += cells.count("")
        for place in set(range(width)) - set(block.texts()):
            body.blanks[place] += int(np.isnan(block.columns[place]).sum())
        indexes = {*label_rows(block), *([len(block) - 1] if is_last else [])}
        body.labelled.update((count + index, block.row(index)) for index in sorted(indexes))
        spilling.append(any(map(filled, block.columns[width:])))
        numbers.append(block.numbers)
        lengths.append(block.lengths)
        count += len(block)
    if not count:
        raise NoRows(source, "has a header but no rows below it. Fill in the table, or export it again.")
    body.rows = np.concatenate(numbers)
    _check_lengths(header, body, np.concatenate(lengths), any(spilling))
    for place, heading in enumerate(header.row.cells):
        if heading == "" and body.blanks[place] < count:
            body.notes.append(f"{source}: column {place + 1} has no heading and was ignored.")
    return body


def _filled_blocks(header: Header, numeric: set[int], dates: set[int]) -> Iterator[tuple[Block, bool]]:
    held = None
    for block in header.sheet.blocks(header.row.number, len(header.row.cells), numeric, dates):
        if len(block.texts()) == len(block.columns) and not any(map(all, block.columns)):
            block = block.only(
                np.array([cells.count("") < len(cells) for cells in zip(*block.columns, strict=True)], bool)
            )
        if len(block):
            if held is not None:
                yield held, False
            held = block
    if held is not None:
        yield held, True


def _shared(cells: Sequence[Any]) -> Sequence[Any]:
    """A column of few distinct words keeps one copy of each."""
    if (
        len(cells) > 200
        and len(set(cells[:200])) < 100 < len(set(map(id, cells[:200])))
        and set(map(type, cells)) == {str}
    ):
        words = {word: word for word in set(cells)}
        return list(map(words.__getitem__, cells))
    return cells


def _without_units(block: Block, header: Header, numeric: set[str], notes: list[str]) -> Block:
    row = block.row(0)
    units = {name: row.cells[header.places[name]] for name in numeric}
    if not all(isinstance(cell, str) and not isinstance(cell, Unread) for cell in row.cells):
        return block
    powers = {name: power_of(unit) for name, unit in units.items()}
    worded = any(units.values())
    ruled = all(re.fullmatch(r":?[-=]{2,}[-= ]*:?", cell) for cell in filled(row.cells))
    # A name in a text column makes it a data row with faults, not a row of units.
    bare = all(power_of(cell) is not None or re.fullmatch(r"[(\[].*[)\]]|text|date", cell, re.I) for cell in row.cells)
    bare = bare and not any(cell.startswith("#") for cell in row.cells)
    if not ruled and not (worded and bare and None not in powers.values() and not any(map(written, row.cells))):
        return block
    header.unit_row = units
    for name, power in powers.items():
        header.powers[name] = header.powers[name] or power or 0
    notes.append(f"{header.sheet.source}, row {row.number}: taken as the columns' units, not as data.")
    return block.only(np.arange(len(block)) > 0)


def _without_headers(block: Block, header: Header, notes: list[str]) -> Block:
    places = list(header.places.values())
    if header.row.cells[places[0]] not in block.texts().get(places[0], ()):
        return block
    headings = [header.row.cells[place] for place in places]
    repeats = np.array([list(cells) == headings for cells in zip(*(block.columns[at] for at in places), strict=True)])
    notes += [
        f"{header.sheet.source}, row {row}: repeats the header and was skipped." for row in block.numbers[repeats]
    ]
    return block.only(~repeats)


def _without_footer(block: Block, header: Header, numeric: set[str], notes: list[str]) -> Block:
    """Text below the table is a footer if it reads like one, or is set off. Otherwise it is a half-filled row."""
    start = end = len(block)
    while start and _may_be_footer(block.row(start - 1), header, numeric):
        start -= 1
    for index in range(start, end):
        row = block.row(index)
        first, *rest = filled(row.cells)
        above = block.row(index - 1) if index else header.row
        set_off = row.number > above.number + 1 or any(label_of(cell) == "bare" for cell in above.cells)
        prose = len(first.split()) > (1 if set_off else 4) and not rest and bool(filled(row.cells[:2]))
        if _FOOTER.match(first) or (prose and (set_off or first.endswith("."))):
            header.below = list(map(block.row, range(index, end)))
            notes += [
                f"{header.sheet.source}, row {below.number}: {shown(text_of(filled(below.cells)[0]))} is below the "
                "table and was skipped."
                for below in header.below
            ]
            return block.only(np.arange(end) < index)
    return block


def _may_be_footer(row: Row, header: Header, numeric: set[str]) -> bool:
    first, *rest = filled(row.cells)
    if not isinstance(first, str) or written(first) or re.match(r"#[A-Z]", first):
        return False
    if not rest:
        return True
    amounts = [row.cells[header.places[name]] for name in numeric]
    has_number = any(written(cell) if isinstance(cell, str) else True for cell in amounts)
    is_record = len(rest) + 1 >= len(filled(header.row.cells)) and not numeric
    if is_record or not _FOOTER.match(first) or _has_keyword(row, header):
        return False
    return first.endswith(":") or not has_number


def _has_keyword(row: Row, header: Header) -> bool:
    """A class or the like in its own column makes it a row of the table, whatever its name."""
    return any(
        row.cells[place] != "" and not list(column.column([row.cells[place]])[1])
        for column in header.columns
        if isinstance(column, Choice) and (place := header.places.get(column.name)) is not None
    )


def _check_lengths(header: Header, body: Body, lengths: np.ndarray, spilling: bool) -> None:
    """A cell too many or too few moves the others into the wrong columns."""
    if header.sheet.separator is None:
        return
    width = len(header.row.cells)
    named = max(place for place, heading in enumerate(header.row.cells) if heading != "") + 1
    ragged = (lengths < named) | (lengths > width)
    for index, row in body.labelled.items():  # a total often stops at its last figure
        if lengths[index] < named and any(label_of(cell) == "bare" for cell in row.cells):
            ragged[index] = False
    if not ragged.any() or (not spilling and lengths.min() == lengths.max() > width):
        return
    faults = []
    for index in np.flatnonzero(ragged)[: 5 * FAULTS_SHOWN]:
        cure = (
            f"Put quotes around any name or number that holds {shown(header.sheet.separator)}."
            if lengths[index] > width
            else "Give every cell, even a blank one, and check that the file is not cut short."
        )
        cause = f"has {lengths[index]} cell(s), and the header has {named}."
        faults.append(InputError(header.sheet.source, f"{cause} {cure}", int(body.rows[index])))
    raise Faults(faults)
