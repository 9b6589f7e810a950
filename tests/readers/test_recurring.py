"""A long file's dates take a quicker way, and must come out as a short file's do."""

from datetime import date, timedelta

import numpy as np
import pytest

from udfs.arguments import Date, Number
from workbooks.readers import delimited, recurring
from workbooks.readers.table import read_table
from xlcalc import units

COLUMNS = Number("pension", "", units.AMOUNT), Date("born", "", optional=True)
DAYS = [date(1940, 1, 1) + timedelta(37 * row % 9000) for row in range(30_000)]


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d.%m.%Y ", "%d/%m/%Y", "%Y-%m-%d 00:00:00", "%d %B %Y"])
def test_dates_in_a_long_file(tmp_path, monkeypatch, spelling):
    monkeypatch.setattr(delimited, "_LARGE", 2**18)
    days = [None if row % 1000 == 999 else day for row, day in enumerate(DAYS)]
    (path := tmp_path / "members.csv").write_text(
        "pension,born\n" + "".join(f"100.5,{day.strftime(spelling) if day else ''}\n" for day in days)
    )
    cells = read_table(path, COLUMNS).cells["born"]
    meant = {cell: cell and COLUMNS[1].one(cell) for cell in set(cells)}
    assert [meant[cell] for cell in cells] == days


def test_two_texts_with_one_key_are_not_confused(monkeypatch):
    monkeypatch.setattr(recurring, "_ODD", np.uint64(0))
    known = recurring.Recurring()
    assert known.of_bytes(np.array([b"1950-01-02", b"1950-01-03"])) == ["1950-01-02", "1950-01-03"]
    assert known.of_bytes(np.array([b"1960-01-02"])) is None
