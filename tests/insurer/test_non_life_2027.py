"""Non-proportional reinsurance in premium and reserve risk from 2027."""

import pytest
from pytest import approx

import udfs
from tests.insurer.test_default import contracts, flow, premium, reinsurer
from tests.insurers import case, disagreements, results
from workbooks.helper_tabs import TABS
from workbooks.runs.running import calculated, read_case
from workbooks.spreadsheets.insurer.book import tab_inputs
from xlcalc.errors import InputError
from xlcalc.exercises import load

TODAY, LATER = "solvency2-2025", "solvency2-2027"
CHARGE = "insurer.scr.non_life.premium_reserve"
TWO = [reinsurer(), reinsurer("Other")]


def warned(found, words):
    return any(words in text for text in found.warnings)


@pytest.mark.parametrize(
    ("exercise", "terms", "factor", "asked"),
    [
        (TODAY, {"non_proportional": "no"}, 0.8, False),
        (LATER, {}, 1, True),
        (LATER, {"non_proportional": False}, 1, False),
        (LATER, {"non_proportional": "yes"}, 0.8, False),
        (LATER, {"adjustment": 0.7}, 0.7, False),
    ],
)
def test_the_adjustment_needs_a_cover_in_place(exercise, terms, factor, asked):
    found = results(0, exercise, premiums=premium(1200, 1000), non_life_terms=[{"line": "fire", **terms}])
    assert found[CHARGE] == approx(3 * 0.08 * factor * 1000)
    assert warned(found, "is there non-proportional reinsurance for fire?") == asked


def test_todays_law_notes_that_it_does_not_ask():
    found = results(0, TODAY, premiums=premium(1200, 1000), non_life_terms=[{"line": "fire", "non_proportional": True}])
    assert any(f"have a non_proportional, which {TODAY} does not use" in text for text in found.notes)


def test_the_adjustment_is_lost_with_the_reinsurer_that_gives_the_cover():
    covers = [
        {"reinsurer": "Re", "line": "fire", "premium": 50, "non_proportional": True},
        {"reinsurer": "Other", "line": "fire", "premium": 150},
    ]
    found = contracts(0, LATER, premiums=premium(1200, 1000), reinsurers=TWO, reinsurance_covers=covers)
    assert found["mitigation"] == approx([0.24 * 1050 - 0.192 * 1000, 0.192 * 150])


@pytest.mark.parametrize(("recognised", "factor"), [(0, 1), (0.5, 0.8)])
def test_a_cover_that_is_not_recognised_earns_no_adjustment(recognised, factor):
    covers = [{"reinsurer": "Re", "line": "fire", "premium": 200, "non_proportional": True}]
    weak = [reinsurer() | {"recognised": recognised}]
    found = results(0, LATER, premiums=premium(1200, 1000), reinsurers=weak, reinsurance_covers=covers)
    assert (found[CHARGE], warned(found, "is not recognised")) == (approx(240 * factor), factor == 1)


def test_the_functions_ask_for_the_adjustment():
    with pytest.raises(InputError, match=r"adjustment.*Give 0\.8 if"):
        udfs.EIOPA_PREMIUM_RESERVE_SCR("fire", 1000, 0, exercise=LATER)
    with pytest.raises(InputError, match=r"standard.*0\.064 with.*0\.08 without"):
        udfs.EIOPA_USP_PREMIUM("fire", [100] * 5, [60, 80, 70, 60, 80], exercise=LATER)
    assert udfs.EIOPA_PREMIUM_RESERVE_SCR("fire", 1000, 0, None, 1, exercise=LATER) == approx(240)
    assert udfs.EIOPA_PREMIUM_RESERVE_SCR("fire", 0, 1000, 0.6, None, None, 0.05, LATER) == approx(150 * 0.9)


@pytest.mark.parametrize(
    ("line", "terms", "factor"),
    [
        ("fire", (1100, 500, None, None, None), 1 - 200 / 300),  # at the highest attachment point
        ("fire", (1101, 500, None, 30, None), 1),
        ("fire", (900, 500, None, None, None), 0),
        ("fire", (1000, 10, None, 40, None), 1.1),
        ("fire", (1000, 150, None, -40, None), 0.5),
        ("fire", (420, 500, None, None, 400), 1 - 100 / 300),
        ("fire", ([1000, 1060], [60, 120], [1, 0.5], None, None), 1 - 120 / 300),
        ("income_protection", (1140, 500, 0.5, None, None), 1 - 140 / 420),
    ],
)
def test_the_factor_by_hand(line, terms, factor):
    assert udfs.EIOPA_ADVERSE_DEVELOPMENT_FACTOR(line, 1000, *terms, LATER) == approx(factor)


COVER = {"line": "fire", "reinsurer": "Re", "attachment": 1050, "cover": 200, "cession": 0.8, "additional_premium": 10}
RUN_OFF = {"obligations": [flow("fire", 1200, 200, "Other")], "reinsurers": TWO}


def test_the_factor_is_on_undiscounted_claims_and_lowers_the_risk_margin():
    today, later = (results(0.25, x, **RUN_OFF, adverse_development_covers=[COVER]) for x in (TODAY, LATER))
    assert [today[CHARGE], later[CHARGE]] == approx([0.3 * 800, 0.15 * 800])
    bare = results(0.25, LATER, **RUN_OFF)
    assert later["insurer.risk_margin"] < 0.6 * bare["insurer.risk_margin"]


@pytest.mark.parametrize(("recognised", "charge"), [(0, 300), (0.5, 300 - (160 - 10) / 2)])
def test_the_premium_counts_only_as_far_as_the_cover(recognised, charge):
    tables = RUN_OFF | {"reinsurers": [reinsurer() | {"recognised": recognised}, reinsurer("Other")]}
    assert results(0, LATER, **tables, adverse_development_covers=[COVER])[CHARGE] == approx(charge)


def test_the_cover_is_lost_with_its_reinsurer():
    assert contracts(0, LATER, **RUN_OFF, adverse_development_covers=[COVER])["mitigation"] == approx([150, 0.15 * 200])


@pytest.mark.parametrize(
    ("cover", "tables", "charge", "words"),
    [
        ({"attachment": 1101}, {}, 300, "so it does NOT count"),
        ({"attachment": 1095}, {}, 150, "would shut it out"),
        ({"attachment": 850}, {}, 150, "so 120 of its recovery is expected anyway"),
        ({"cover": 0.2}, {}, 309.84, "RAISE its reserve risk by 3.3%"),
        ({}, {"non_life_terms": [{"line": "fire", "reserve_sd": 0.09}]}, 270, "left out for fire"),
    ],
)
def test_a_cover_that_may_not_count_is_warned_of(cover, tables, charge, words):
    found = results(0, LATER, **RUN_OFF, **tables, adverse_development_covers=[COVER | cover])
    assert (found[CHARGE], warned(found, words)) == (approx(charge), True)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"adverse_development_covers": [COVER, COVER | {"attachment": 1090}]}, "adds up to more than 1"),
        ({"adverse_development_covers": [COVER | {"group": "Homes"}]}, "Give the group's undiscounted"),
        ({"adverse_development_covers": [COVER | {"reinsurer": "Nobody"}]}, "is not in the table reinsurers"),
        ({"non_life_terms": [{"line": "fire", "adjustment": 0.7, "non_proportional": "no"}]}, "Correct one of them"),
    ],
)
def test_faults(tables, message):
    with pytest.raises(InputError, match=message):
        results(0, LATER, **RUN_OFF, **tables)


def test_the_workbook_and_the_tab_agree():
    lines = ("fire", "liability", "motor_liability", "medical_expense")
    source = case(
        0.02,
        LATER,
        obligations=[flow(line, 1200, 200, "Other") for line in lines],
        reinsurers=TWO,
        premiums=[premium(1200, 1000)[0] | {"line": line} for line in lines],
        non_life_terms=[{"line": "fire", "non_proportional": "yes"}, {"line": "liability", "non_proportional": "no"}],
        adverse_development_covers=[
            COVER,
            COVER | {"line": "liability", "attachment": 2000},
            COVER | {"line": "medical_expense", "group": "Old", "group_best_estimate": 400, "attachment": 410},
        ],
    )
    assert disagreements(source) == {}
    run = calculated(read_case(source)).fund
    cells = TABS["premium_reserve"].workbook(tab_inputs(run)["premium_reserve"], load(LATER)).values
    assert [cells["non_life"], cells["health"]] == approx(
        [run.at[f"scr.{x}.premium_reserve"] for x in ("non_life", "health.non_slt")]
    )


def test_non_proportional_property_reinsurance_diversifies_over_regions_from_2027():
    found = [udfs.EIOPA_PREMIUM_RESERVE_SCR("np_property", 1000, 0, 0.5, exercise=x) for x in (TODAY, LATER)]
    assert found == approx([510, 510 * 0.875])
