"""The cells of a table that has one row for each currency."""

from typing import Any

import numpy as np

from xlcalc.errors import InputError
from xlcalc.ledger import Ledger

MONTHLY = "EIOPA's monthly file has it above the curve."
REVIEW = "It is in the file Technical Information of EIOPA's holistic impact assessment."


def given_for(ledger: Ledger, table: str, currency: str, column: str) -> Any:
    """None if it is blank."""
    own = ledger.case.tables[table]["currency"] == currency
    values = ledger.table(table, own)[column][own]
    return float(values[0]) if len(values) and not np.isnan(values[0]) else None


def needed_for(ledger: Ledger, table: str, currency: str, column: str, source: str = REVIEW) -> float:
    value = given_for(ledger, table, currency, column)
    if value is None:
        raise InputError(f"{table}.{column}", f"is needed for {currency}. {source}")
    return value
