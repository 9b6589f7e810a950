"""The case's own cells, and the unit of its amounts."""

import math
import re
from collections.abc import Iterator

from xlcalc.case import Case
from xlcalc.errors import Faults, InputError, shown, warning
from xlcalc.exercises import Exercise
from xlcalc.reporting.filing import GIVEN, Entry, rounded
from xlcalc.reporting.items import UNITS
from xlcalc.reporting.layout import AMOUNT, PLACES, TITLES, WORDS, kind_of
from xlcalc.reporting.terms import Cell

_DEAREST_CURRENCY = 0.1  # a euro buys more than this of every currency


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    if exercise.applies("reporting_templates"):
        for read in (unit_of, lambda case: given_cells(case, 1.0)):
            try:
                read(case)
            except InputError as error:
                yield from Faults([error]).faults


def unit_of(case: Case) -> tuple[float, list[str]]:
    """The currency units in one of the case's, and what is to be said about that."""
    stated, euro, currency = case["amounts_in"], case["one_euro"] or 1.0, case["currency"]
    if currency == "EUR":
        if stated and not math.isclose(UNITS[stated] * euro, 1.0):
            problem = (
                f"is {stated}, but a euro is {euro:g} in the case's amounts. Set one_euro to {1 / UNITS[stated]:g}."
            )
            raise InputError("settings.amounts_in", problem)
        return 1 / euro, []
    if stated:
        return UNITS[stated], []
    text = f"The templates take the amounts to be in whole {currency}. If they are not, set amounts_in."
    return 1.0, [warning("amounts_in", text) if euro < _DEAREST_CURRENCY else text]


def given_cells(case: Case, unit: float) -> dict[Cell, Entry]:
    """Raises Faults."""
    rows, entries, faults = case.tables[GIVEN], dict[Cell, Entry](), list[InputError]()
    columns = (rows[name].tolist() for name in ("template", "row", "column", "value", "text"))
    for number, (template, row, column, value, text) in enumerate(zip(*columns, strict=True), 1):
        cell = Cell(re.sub(r"(\.\d\d\.\d\d)(\.\d\d)+$", r"\1", template.upper()), row.upper(), column.upper())
        if found := next(_faults(cell, value, text, cell in entries), None):
            faults.append(InputError(f"{GIVEN}.{found[0]}", found[1], number))
        elif (kind := kind_of(cell)) == WORDS:
            entries[cell] = Entry(GIVEN, text)
        else:
            entries[cell] = Entry(GIVEN, rounded(value * (unit if kind == AMOUNT else 1), kind))
    if faults:
        raise Faults(faults)
    return entries


def _faults(cell: Cell, value: float, text: str, is_repeated: bool) -> Iterator[tuple[str, str]]:
    if cell.template not in TITLES:
        yield "template", f"{shown(cell.template)} is not a template that a run fills. Use: {', '.join(TITLES)}."
    opened = [x.column for x in PLACES if (x.template, x.row) == (cell.template, cell.row)]
    if not opened:
        yield "row", f"{shown(cell.row)} is not a row of {cell.template}. Give a code such as R0010."
    if cell not in PLACES:
        yield "column", f"{cell} is crossed out, or is not in the template. That row has {', '.join(opened)}."
    if is_repeated:
        yield "row", f"{cell} comes twice. Give it once."
    wanted, other = ("text", "value") if kind_of(cell) == WORDS else ("value", "text")
    filled = {"value": not math.isnan(value), "text": bool(text)}
    if not filled[wanted] or filled[other]:
        yield wanted, f"is needed for {cell}, and {other} must be blank."
