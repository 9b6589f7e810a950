"""The checks hold on sound insurers and fail on wrong figures. The user's own cells and entries take part."""

import pytest

from tests.insurers import case
from tests.laws.random_insurers import random_insurer
from tests.reporting.filings import Filed, M, cells, solved, tiny
from xlcalc.errors import InputError
from xlcalc.reporting.balance_sheet import BY_CLASS
from xlcalc.valuation.asset_classes import CLASSES


@pytest.mark.parametrize("exercise", ["solvency2", "solvency2-2025", "solvency2-2027"])
def test_every_check_holds_for_a_random_composite(exercise):
    filed = Filed(case(**random_insurer(1, exercise)))
    assert filed.failed == [] and sum(x.holds is True for x in filed.templates.outcomes) > 200


@pytest.fixture(scope="module")
def run():
    return solved(tiny())


@pytest.mark.parametrize(
    ("key", "failed"),
    [
        ("total_assets", ["S.02.01 R0500:C0010", "S.02.01 R1000:C0010"]),
        ("risk_margin.fire", ["S.02.01 R0900:C0010"]),
        ("available.tier_2", ["S.23.01 R0290:C0040"]),
        ("scr.equity.type_1", ["S.26.01 R0200:C0080", "S.26.01 R0210:C0080"]),
        ("scr.market", ["S.25.01 R0100:C0040", "S.26.01 R0800:C0080"]),
        ("mcr.written.fire", ["S.28.01 R0010:C0010"]),
    ],
)
def test_a_figure_that_is_a_hundred_euros_off_fails_its_checks(run, monkeypatch, key, failed):
    figure = run.ledger.figures[f"insurer.{key}"]
    monkeypatch.setitem(run.ledger.figures, f"insurer.{key}", figure._replace(value=figure.value + 100))
    filed = Filed(run=run)
    assert sorted(filed.failed) == failed
    assert filed.templates.notes[0].startswith(f"Warning: templates: {filed.failed[0]} is ")


def test_the_users_cells_split_the_settings_and_leave_the_totals():
    own = cells(
        ("S.23.01 R0010:C0020", 30 * M),
        ("S.23.01.01.02 r0720:c0060", 1 * M),
        ("S.02.01 R0820:C0010", 2 * M),
        ("S.26.02 R0110:C0030", "=1+1"),
    )
    filed = Filed(tiny(template_cells=own))
    assert filed.column("S.23.01", 10, 10, 130, 290) == [30 * M, 50 * M, 88 * M]
    assert filed.column("S.02.01", 10, 750, 820, 840, 880, 900) == [0, 2 * M, 3 * M, 0, 34 * M]
    assert filed.values["S.26.02 R0110:C0030"] == "=1+1" and filed.templates.notes == []


def test_a_users_cell_that_does_not_add_up_is_a_warning_that_names_the_cells():
    statutory = ("S.02.01 R0100:C0020", 5), ("S.02.01 R0110:C0020", 1)
    filed = Filed(tiny(template_cells=cells(("S.02.01 R0820:C0010", 2.5 * M), *statutory)))
    assert filed.failed == ["S.02.01 R0100:C0020", "S.02.01 R0880:C0010"]
    assert "R0100:C0020 is 5, and should be 1 by R0110:C0020, R0120:C0020." in filed.notes
    assert "R0880:C0010 is -500,000, and should be at least 0." in filed.notes


@pytest.mark.parametrize(
    ("cell", "value", "fault"),
    [
        ("S.99.01 R0010:C0010", 1, "is not a template that a run fills"),
        ("S.02.01 R0015:C0010", 1, "is not a row of S.02.01"),
        ("S.02.01 R0010:C0010", 1, "is crossed out, or is not in the template. That row has C0020"),
        ("S.02.01 R0030:C0020", "many", "is needed for S.02.01 R0030:C0020, and text must be blank"),
    ],
)
def test_a_cell_that_cannot_be_filled_is_refused(cell, value, fault):
    with pytest.raises(InputError, match=fault):
        Filed(tiny(template_cells=cells((cell, value))))


def test_what_lies_behind_an_entered_charge_is_left_for_the_user():
    filed = Filed(tiny(settings={"insurer.scr.equity": 2 * M, "insurer.scr.interest.up": 3 * M}))
    assert filed.column("S.26.01", 80, 100, 120, 200, 210) == [3 * M, 3 * M, 2 * M, None]
    assert "enters insurer.scr.equity" in filed.left["S.26.01 R0210:C0020"]
    assert "S.26.01 R0120:C0040" in filed.left and "S.26.01 R0110:C0040" in filed.values
    assert filed.failed == []


def test_an_entered_total_that_its_parts_do_not_give_is_named():
    filed = Filed(tiny(settings={"insurer.scr.market": 9 * M}))
    assert "S.26.01 R0800:C0080" in filed.failed and "The case enters insurer.scr.market." in filed.notes


def test_an_add_on_is_entered_with_the_scr(run):
    before = run.at["scr"]
    filed = Filed(tiny(settings={"insurer.scr": before + M}, template_cells=cells(("S.25.01 R0211:C0100", M))))
    assert filed.column("S.25.01", 100, 200, 210) == [round(before), M] and filed.failed == []


def test_a_case_in_thousands_gives_whole_euros():
    source = tiny(template_cells=cells(("S.23.01 R0010:C0020", 30 * M)))
    whole = Filed(source)
    for table in ("holdings", "obligations", "premiums", "template_cells"):
        amounts = {"value", "amount", "written", "gross_earned", "gross_earned_previous"} & source[table].keys()
        source[table] |= {name: [x / 1000 for x in source[table][name]] for name in amounts}
    settings = {name: x / 1000 for name, x in source["settings"].items() if isinstance(x, float)}
    source["settings"] |= settings | {"one_euro": 0.001}
    assert Filed(source).values == whole.values


def test_the_unit_of_another_currency_is_stated_or_queried():
    def filed(**settings):
        return Filed(tiny(settings={"currency": "DKK", "one_euro": 0.00746} | settings))

    assert (
        filed().templates.notes[0].startswith("Warning: amounts_in: The templates take the amounts to be in whole DKK")
    )
    assert filed(amounts_in="thousands").values["S.02.01 R0140:C0010"] == 100_000 * M
    with pytest.raises(InputError, match="Set one_euro to 0.001"):
        Filed(tiny(settings={"amounts_in": "thousands"}))


def test_a_cic_gives_the_row_and_funds_are_not_looked_through():
    codes = {"DE31": 1, "XL31": 2, "XT93": 3, "XT91": 4, "DE13": 5, "LU41": 6, "XT86": 7, "DE52": 8, "XT72": 9}
    holdings = {"id": list(codes), "issuer": list(codes), "CIC": list(codes), "value": list(codes.values())}
    holdings |= {"duration": [1] * 9, "rating": ["A"] * 9, "reported_as": [None] * 8 + ["deposit"]}
    inside = {"fund": ["LU41"], "issuer": ["Firm"], "asset_class": ["equity_type_1"], "share": [1]}
    swaps = [{"counterparty": "Bank", "rating": "A", "kind": "interest_swap", "notional": 9, "duration": 1}]
    contracts = [swaps[0] | {"value": 3}, swaps[0] | {"value": -2}]
    filed = Filed(tiny(look_through=inside, derivatives=contracts) | {"holdings": holdings})
    assert filed.column("S.02.01", 10, 110, 120, 60, 80, 140, 180, 240, 160, 200) == list(codes.values())
    assert filed.column("S.02.01", 10, 190, 790, 500) == [3, 2, 48] and "reported_as" not in filed.notes


def test_every_class_has_a_row():
    assert set(BY_CLASS) == set(CLASSES)


@pytest.mark.parametrize(("capital", "is_doubted"), [(40e6, False), (40e9, True)])
def test_share_capital_in_another_unit_gets_a_warning(capital, is_doubted):
    cells = [{"template": "S.23.01", "row": "R0010", "column": "C0020", "value": capital}]
    assert ("S.23.01 R0010:C0020 would be FAR ABOVE" in Filed(tiny(template_cells=cells)).notes) == is_doubted
