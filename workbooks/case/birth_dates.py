"""Ages from dates of birth."""

from datetime import date
from typing import Any

import numpy as np

from udfs.arguments import Date
from udfs.cells import Cells
from workbooks.case.headings import BIRTH_DATES
from workbooks.readers.sheet import Unread
from workbooks.readers.table import Table
from xlcalc import units
from xlcalc.errors import InputError
from xlcalc.figure import Ints
from xlcalc.grouping import distinct, groups

_DATE = Date("", "")


def derive_ages(table: Table, day: date, to_nearest_month: bool) -> None:
    """An age that is given counts; the date fills the blanks."""
    for column, age in BIRTH_DATES.items():
        if column not in table.cells:
            continue
        # However many members there are, a century has few days.
        cells, index = _days(table.cells.pop(column))
        ages = {cell: _born(cell, day) for cell in cells}
        dates = {cell: born for cell, born in ages.items() if isinstance(born, date)}
        ages.update(zip(dates, _ages(list(dates.values()), day, to_nearest_month), strict=True))
        are_numbers = all(type(x) is float for x in ages.values())
        derived = np.fromiter(ages.values(), float if are_numbers else object, len(ages))[index]
        where = ", where it is blank," if age in table.cells else ""
        if age in table.cells:
            both = zip(table.cells[age], derived.tolist(), strict=True)
            table.cells[age] = [x if given is None else given for given, x in both]
        else:
            table.cells[age] = derived if are_numbers else derived.tolist()
        what = "the time, to the nearest month," if to_nearest_month else "the years completed"
        table.notes.append(f"{table.source}: {age}{where} is {what} from {column} to {day}.")


def _days(cells: Cells) -> tuple[list[Any], Ints]:
    """As `distinct`. The reader keeps one copy of each day, and telling copies apart is quicker than reading them."""
    cells = cells if isinstance(cells, list) else list(cells)
    first, copy = groups([np.fromiter(map(id, cells), np.int64, len(cells))])
    days, index = distinct([cells[at] for at in first.tolist()])
    return days, index[copy]


def _born(cell: Any, day: date) -> Any:
    if cell is None or isinstance(cell, Unread):
        return cell
    if isinstance(cell, int | float) and 1800 <= cell <= day.year:  # as Excel's serial number, a day around 1905
        return Unread(f"year {cell}", f"the date of birth {cell:g} looks like a year. Give the whole date, or the age.")
    try:
        return _DATE.one(cell)
    except InputError as error:
        return Unread(f"date {cell}", f"the date of birth {error.problem}")


def _ages(born: list[date], day: date, to_nearest_month: bool) -> list[Any]:
    year, month, of_month = np.array([(x.year, x.month, x.day) for x in born], int).reshape(-1, 3).T
    months, days = 12 * (day.year - year) + day.month - month, day.day - of_month
    completed = (months - (days < 0)) // 12
    ages = ((months + (days > 15) - (days < -15)) / 12 if to_nearest_month else 1.0 * completed).tolist()
    for at in np.flatnonzero(units.AGE.refuses(1.0 * completed)):
        problem = f"the date of birth {born[at]} gives an age of {completed[at]} on {day}. Check its year."
        ages[at] = Unread(str(born[at]), problem)
    return list(ages)
