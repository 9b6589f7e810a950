"""Values into a template: plan, patch the sheets concerned, copy the rest."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workbooks.files.output import check_targets, write_files
from workbooks.files.replacing import Proof
from workbooks.files.seal import sealed, sealed_by
from workbooks.files.source import damaged
from workbooks.template.addresses import Position, address
from workbooks.template.book import WORKBOOK, Book, Stored
from workbooks.template.entries import Entry, as_shown
from workbooks.template.patching import patched
from workbooks.template.plan import Plan
from workbooks.template.sheet import Cell, Sheet
from workbooks.template.values import Value, given_values, read_values
from xlcalc.errors import InputError

FilePath = str | os.PathLike[str]
_ENDINGS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xlam")


@dataclass(frozen=True)
class Change:
    """None is a blank."""

    target: str
    sheet: str
    cell: str
    old: Entry
    new: Entry


@dataclass(frozen=True)
class Filled:
    """`recalculated` counts the calculated cells that depend on the changes. Show the `notes` to the user.

    By target, `left_out` says why a value could not go in, as when its cell was `not_found`. `kept` is what a cell
    holds that was left as it is.
    """

    content: bytes
    changes: list[Change]
    notes: list[str]
    recalculated: int
    left_out: dict[str, str] = field(default_factory=dict)
    not_found: set[str] = field(default_factory=set)
    kept: dict[str, Stored] = field(default_factory=dict)


def fill(template: Path, values: Sequence[Value], as_far_as_possible: bool = False) -> Filled:
    """Writes no file. Raises Faults with every value that cannot go in, unless it fills `as_far_as_possible`."""
    try:
        return _filled(Book(Path(template)), values, as_far_as_possible)
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError, StopIteration, RecursionError):
        # Well-formed XML can still lack an attribute, or hold words where the format has a number.
        raise damaged(str(template)) from None


def fill_file(template: FilePath, values: Any, out: FilePath | None) -> Filled:
    """`values` is the path of a table, a dict by target, or a DataFrame. Without `out`, nothing is written."""
    inputs = [Path(template)]
    if isinstance(values, str | os.PathLike):
        inputs.append(Path(values))
        values = read_values(inputs[1])
    if out is None:
        return fill(inputs[0], given_values(values))
    check_output_name(inputs[0], Path(out))
    proof = untouched_copy(inputs[0], Path(out))
    check_targets({Path(out): None}, inputs, proof)
    filled = fill(inputs[0], given_values(values))
    write_files({Path(out): filled.content}, inputs, proof)
    return filled


def untouched_copy(template: Path, out: Path) -> Proof:
    """Shows that `out` is the template itself, or a filled copy that no one has changed."""

    def proof(path: Path, content: bytes) -> bool:
        if path != out:
            return False
        if sealed_by(content) == "fill":
            return True
        return Book(template).parts.is_copied_as(content)  # xlcalc 0.1.0 sealed nothing

    return proof


def check_output_name(template: Path, out: Path) -> None:
    ending = template.suffix.lower()
    if ending in _ENDINGS and out.suffix.lower() != ending and not os.path.isdir(out):
        raise InputError(str(out), f"would not open, as it holds a copy of an {ending} file. End its name in {ending}.")


def _filled(book: Book, values: Sequence[Value], as_far_as_possible: bool) -> Filled:
    plan = Plan(book, list(values), as_far_as_possible)
    new: dict[Sheet, dict[Position, Stored]] = defaultdict(dict)
    stale: dict[Sheet, list[Cell]] = defaultdict(list)
    changes = []
    for (sheet, position), planned in plan.cells.items():
        new[sheet][position] = planned.stored
        old = as_shown(book.stored(sheet, position), book.format(sheet, position).is_date, book.from_1904)
        changes.append(Change(planned.given.target, sheet.title, address(position), old, planned.entry))
    for (sheet, _), cell in plan.stale.items():
        stale[sheet].append(cell)
    parts = {sheet.part: patched(sheet, new[sheet], stale[sheet]) for sheet in {*new, *stale}}
    notes = [*getattr(values, "notes", ()), *plan.notes]
    if changes:
        parts[WORKBOOK] = book.set_to_recalculate()
        if book.is_manual and plan.stale:
            notes.append(f"{book.name}: is set to manual calculation. Press F9 if a formula shows no value.")
        if book.parts.has_folder("xl/pivotCache/"):
            notes.append(f"{book.name}: has pivot tables, which show their old figures until you refresh them.")
    return Filled(
        sealed(book.parts.copy_with(parts), "fill"),
        changes,
        notes,
        len(plan.stale),
        plan.left_out,
        plan.not_found,
        plan.kept,
    )
