"""A file that a release has read is not refused for a heading that resembles a later column."""

import pytest

from tests.funds import fund
from tests.insurers import case
from workbooks.runs.running import read_case
from xlcalc.errors import InputError

HELD = {"issuer": ["Firm"], "asset_class": ["property"], "value": [100]}
ALIKE = {x: ["theirs"] for x in ("Strategic", "Own funds", "Negative", "Public guarantor", "Reported", "Reported at")}
SWAP = {"counterparty": ["Bank"], "rating": ["A"], "kind": ["interest_swap"], "value": [1], "notional": [100]}
SWAP |= {"duration": [5]}


def test_a_pension_fund_has_none_of_the_insurers_later_columns():
    held = HELD | ALIKE | {"Reported as": ["AFS"], "Public guarantee": ["Yes"]}
    read = read_case(fund("surplus") | {"holdings": held, "derivatives": SWAP | {"Clearing": ["LCH"]}}).case
    assert (read.size("holdings"), read.size("derivatives")) == (1, 1)


@pytest.mark.parametrize("exercise", ["qis5", "solvency2"])
def test_an_older_exercise_finds_them_only_by_name(exercise):
    held = read_case(case(0.0, exercise, holdings=HELD | ALIKE | {"Reported as": ["own_use_property"]})).case
    assert held.tables["holdings"]["reported_as"][0] >= 0
    assert read_case(case(0.0, exercise, holdings=HELD | ALIKE)).case.size("holdings") == 1


def test_the_later_law_refuses_a_likeness_that_could_move_a_result():
    with pytest.raises(InputError, match="'Strategic' is nearly strategic_status") as refusal:
        read_case(case(0.0, "solvency2-2025", holdings=HELD | ALIKE))
    assert "reported_as" not in str(refusal.value)
