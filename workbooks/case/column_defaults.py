"""What the blank cells and absent columns of a case's tables were taken to mean."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from udfs.arguments import Argument, Choice, Flag, Number, Rating
from udfs.cells import Cells, is_missing
from workbooks.case.tables import columns_of, is_read_by
from workbooks.case.term_columns import TERM_COLUMNS
from workbooks.readers.table import Table
from xlcalc.exercises import Exercise
from xlcalc.ratings import UNRATED


def column_defaults(tables: Mapping[str, Table], exercise: Exercise) -> Iterator[tuple[str, Any]]:
    """Each as `table.column`, with its value."""
    for name, table in tables.items():
        unused = () if _has_terms(table) else [column.name for column in TERM_COLUMNS.get(name, ())]
        for column in columns_of(name, exercise) if is_read_by(name, exercise) else ():
            default = None if column.name in unused else _default(column)
            if default is not None and (column.name not in table.cells or _has_blank(table.cells[column.name])):
                yield f"{name}.{column.name}", default


def _default(column: Argument) -> Any:
    """None where a blank stands for no value of its own."""
    if not column.optional:
        return None
    if isinstance(column, Rating):
        return "unrated" if column.blank == UNRATED else None
    if isinstance(column, Choice):
        return column.choices[column.blank] if column.blank >= 0 else None
    if isinstance(column, Number) and math.isinf(column.blank):
        return "unlimited"
    if isinstance(column, Number):
        return None if math.isnan(column.blank) else column.blank
    return column.blank if isinstance(column, Flag) else None


def _has_terms(table: Table) -> bool:
    maturities = table.cells.get("maturity", ())
    if isinstance(maturities, np.ndarray) and maturities.dtype.kind in "fiub":
        return not np.isnan(maturities).all()
    return not all(map(is_missing, set(maturities)))


def _has_blank(cells: Cells) -> bool:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiub":
        return bool(np.isnan(cells).any())
    return any(map(is_missing, set(cells)))
