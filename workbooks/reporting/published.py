"""Fills EIOPA's annotated templates, or as much of them as a user's copy has."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from workbooks.template import Filled, Value, fill
from xlcalc.errors import InputError, warning
from xlcalc.reporting.filing import GIVEN, Choice
from xlcalc.reporting.layout import PLACES
from xlcalc.reporting.templates import Templates
from xlcalc.reporting.terms import Cell

_LISTED = 8


def filled_copy(template: Path, templates: Templates) -> tuple[bytes, list[str]]:
    """With the notes on it, warnings first."""
    values = {_target(cell): str(x) if isinstance(x, Choice) else x for cell, x in templates.values.items()}
    values |= {f"{table}!{code}": str(choice) for (table, code), choice in templates.axes.items()}
    blanks = {_target(x): x for x in PLACES if x.template in templates.names and x not in templates.values}
    given = [Value(target, value, template.name) for target, value in values.items()]
    given += [Value(target, None, template.name, left_because="the run has no value") for target in blanks]
    filled = fill(template, given, as_far_as_possible=True)
    if filled.not_found >= values.keys():
        cure = "Give EIOPA's annotated templates 2.8.2 or some of their sheets. Any other workbook needs a map."
        raise InputError(str(template), f"has none of the tables {', '.join(templates.names)}. {cure}")
    notes = [*_kept(template.name, filled, blanks), *_lacking(template.name, filled, values), *filled.notes]
    return filled.content, notes


def _target(cell: Cell) -> str:
    return f"{PLACES[cell][0].code}!{cell.row}:{cell.column}"


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed[:_LISTED]) + f" and {len(listed) - _LISTED} more" * (len(listed) > _LISTED)


def _lacking(name: str, filled: Filled, values: Iterable[str]) -> Iterator[str]:
    """A whole template may be left out on purpose. A part of one leaves its sums wrong."""
    missed = [target for target in values if target in filled.left_out]
    if refused := [f"{x}: {filled.left_out[x]}" for x in missed if x not in filled.not_found]:
        more = f" And {len(refused) - _LISTED} more." * (len(refused) > _LISTED)
        yield warning("templates", f"{name} does not take {len(refused)} value(s). {' '.join(refused[:_LISTED])}{more}")
    present = {target[:7] for target in values if target not in filled.not_found}
    if gaps := [x for x in missed if x in filled.not_found and x[:7] in present]:
        cure = "Check that it is of taxonomy 2.8.2, and has its tables' titles and codes."
        yield warning("templates", f"{name} lacks {len(gaps)} cell(s) of its templates: {_some(gaps)}. {cure}")
    if absent := dict.fromkeys(x[:7] for x in missed if x[:7] not in present):
        yield f"{name} has no table of {', '.join(f'{x}.01' for x in absent)}, so those are not filled in it."


def _kept(name: str, filled: Filled, blanks: dict[str, Cell]) -> Iterator[str]:
    """What the copy already has where the run writes nothing. Only the statutory accounts stand apart from the sums."""
    kept = [blanks[target] for target, old in filled.kept.items() if old is not None]
    if counting := [x for x in kept if (x.template, x.column) != ("S.02.01", "C0020")]:
        cause = f"{name} already has values in {_some(map(str, counting))}, where the run has none."
        cure = f"They are kept, but are NOT in the sums and checks. Clear them, or give them in {GIVEN}."
        yield warning("templates", f"{cause} {cure}")
