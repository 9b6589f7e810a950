"""The columns on counterparties and covers that only some exercises read."""

import numpy as np

from xlcalc.ledger import Ledger

# By table and column: the method that reads it, or for a rule of 2027 another that only that law has.
_READ_BY = {
    ("derivatives", "clearing"): "cleared_derivatives",
    ("derivatives", "collateral_value"): "cleared_derivatives",
    ("reinsurers", "simplified_lgd"): "default_type_1_simple",
    ("reinsurers", "last_resort"): "mitigation_by_exposure",
    ("reinsurance_covers", "non_proportional"): "adverse_development",
    ("non_life_terms", "non_proportional"): "adverse_development",
}


def note_unused(ledger: Ledger) -> None:
    for (table, column), method in _READ_BY.items():
        if not ledger.exercise.applies(method) and len(rows := np.flatnonzero(ledger.case.tables[table][column] > 0)):
            ledger.row_notes.append(
                (table, rows.tolist(), f"have a {column}, which {ledger.exercise.name} does not use")
            )
