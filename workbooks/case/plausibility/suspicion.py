"""What the checks of this package give."""

from typing import NamedTuple

import numpy as np

from udfs.arguments import Argument, Number
from workbooks.case.tables import TABLES
from xlcalc import units
from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.grouping import is_constant


class Suspicion(NamedTuple):
    """`name` is what it is printed and acknowledged under. `at` is placed as a fault is. One not material is a note."""

    name: str
    at: InputError
    is_material: bool = True


def at_cell(place: str, index: int | np.integer, problem: str, is_material: bool = True) -> Suspicion:
    return Suspicion(place, InputError(place, problem, int(index) + 1), is_material)


def is_amount(column: Argument) -> bool:
    return isinstance(column, Number) and column.unit.high >= units.LARGEST


def amounts_of(case: Case, table: str) -> dict[str, np.ndarray]:
    """The columns of amounts that the table has, with blanks as zeros, also where a blank is no limit."""
    given = {x.name: case.tables[table][x.name] for x in TABLES[table].columns if is_amount(x)}
    return {name: np.nan_to_num(column, posinf=0) for name, column in given.items() if not is_constant(column)}


def share_of(case: Case, table: str, chosen: np.ndarray) -> float:
    """The most that those rows have of any column of amounts. In a table without amounts, any row may matter."""
    sizes = [np.abs(column) for column in amounts_of(case, table).values()]
    return max((float(x.sum(where=chosen) / total) for x in sizes if (total := x.sum())), default=1.0)
