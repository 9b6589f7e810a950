"""A group's solo figures, from a run of each entity's own case."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from workbooks.case.case_tables import CaseTables
from xlcalc.case import Rows
from xlcalc.errors import WARNING, InputError, warning
from xlcalc.insurer.group import has_role
from xlcalc.ledger import Ledger

_KEYS = {name: name for name in ("scr", "own_funds", "mcr", "risk_margin")} | {"tax_relief": "scr.adjustment.taxes"}
SoloRun = Callable[[Path], tuple[Ledger, list[Path]]]


def _of_entity(name: str, note: str) -> str:
    return warning(name, note.removeprefix(WARNING)) if note.startswith(WARNING) else f"{name}: {note}"


def _typed(rows: Rows) -> list[str]:
    """The insurers with a solo figure that no run gives. A holding company has no SCR, and a bank has its own law."""
    is_typed = np.any([~np.isnan(rows[name]) for name in ("scr", "own_funds", "mcr", "risk_margin")], axis=0)
    return list(rows["name"][is_typed & (rows["scr"] != 0) & ~has_role(rows, "other_financial")])


def fill_in(tables: CaseTables, solo: SoloRun) -> list[str]:
    """The figures become cells of the table, so the group's workbook runs again without the entities' files.

    Gives the insurers with a figure of the user's own, be it typed in the table or entered in their case.
    """
    rows, table, sources = tables.rows["entities"], tables.read.get("entities"), tables.reading.sources
    wanted = (rows["case"] != "") & np.any([np.isnan(rows[name]) for name in _KEYS], axis=0)
    own = _typed(rows)
    if table is None or not wanted.any():
        return own
    rows |= {name: rows[name].copy() for name in _KEYS}
    for row in np.flatnonzero(wanted).tolist():
        try:
            ledger, inputs = solo(sources.folder / rows["case"][row])
            if ledger.case["currency"] != tables.currency:
                cause = f"is in {ledger.case['currency']}, and the group in {tables.currency}."
                raise InputError(rows["case"][row], f"{cause} Give its figures in the group's currency instead.")
        except InputError as error:
            tables.faults += [table.fault("case", row, "names a case that cannot be used."), error]
            tables.unread.add("entities")
            continue
        sources.also_read += inputs
        own += [rows["name"][row]] * bool(ledger.case.entered)
        tables.notes += [_of_entity(rows["name"][row], note) for note in ledger.notes]
        for name, key in _KEYS.items():
            if np.isnan(rows[name][row]):
                value = ledger.figures[f"insurer.{key}"].value
                rows[name][row] = -value + 0.0 if name == "tax_relief" else value
    for name in _KEYS:
        table.cells[name] = rows[name]
    tables.composed.add("entities")
    return list(dict.fromkeys(own))
