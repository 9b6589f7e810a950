"""The MCR, the risk margin and own funds of 2025 and 2027, and the dates between which each exercise is the law."""

import pytest
from pytest import approx

import udfs
from tests.insurer.test_own_funds import FACTORS
from tests.insurers import case, disagreements, results
from workbooks.runs.running import read_case
from xlcalc.errors import WARNING
from xlcalc.insurer.dates import tell_of_other_law
from xlcalc.ledger import Ledger

TODAY, LATER = "solvency2-2025", "solvency2-2027"
OWED = [{"line": "other_life", "year": 20, "amount": 1000}]  # where both laws have the same curve


def test_the_floors_of_the_commissions_notice():
    kinds = ("non_life", "liability", "life", "reinsurer", "captive_reinsurer", "composite")
    for exercise in (TODAY, LATER):
        assert [udfs.EIOPA_MCR_FLOOR(x, exercise) / 1e6 for x in kinds] == [2.7, 4, 4, 3.9, 1.3, 6.7]


def test_annex_xix_stays_until_2027_and_then_has_the_factors_that_the_review_proposed():
    for line, (_, law, review) in FACTORS.items():
        for exercise, printed in ((TODAY, law), (LATER, review or law)):
            assert [udfs.EIOPA_MCR_NON_LIFE(line, *x, exercise) for x in ((100, 0), (0, 100))] == approx(printed)


@pytest.mark.parametrize(("time", "weight"), [(0, 1), (1, 0.96), (2, 0.9216), (16, 0.520403), (17, 0.5), (60, 0.5)])
def test_a_years_weight_in_the_risk_margin(time, weight):
    scr = [0] * time + [100]
    assert udfs.EIOPA_RISK_MARGIN(scr, 0.02, LATER) == approx(4.75 * weight / 1.02 ** (time + 1), rel=1e-6)
    assert udfs.EIOPA_RISK_MARGIN(scr, 0.02, TODAY) == approx(6 / 1.02 ** (time + 1))


def test_every_level_of_a_run_in_2027():
    tables = {"obligations": OWED, "risk_margin_lines": [{"line": "other_life", "percent": 0.05}]}
    tables["risk_margin_projection"] = {"time": [0, 1], "scr": [10, 10]}
    settings = {"insurer.risk_margin.scr": 100, "risk_margin_level": "percent", "insurer.scr.interest": 0}
    found = results(0.0, LATER, settings, **tables)
    years = (1 - 0.96**17) / 0.04 + 3 * 0.5
    levels = {"full": 0.475 * 1.96, "proportional": 4.75 * years, "duration": 4.75 * 20 * 0.96**10, "percent": 50}
    assert {level: found[f"insurer.risk_margin.{level}"] for level in levels} == approx(levels)
    assert any("percentages as they are" in text for text in found.warnings)
    assert disagreements(case(0.0, LATER, settings, **tables)) == {}


def test_loss_making_groups_offset_expected_profits_from_2027():
    assert [udfs.EIOPA_EPIFP([100, 50], [120, 40], x) for x in (TODAY, LATER)] == [20, 10]


def test_an_entity_contributes_at_most_its_own_scr_from_2027():
    found = [udfs.EIOPA_GROUP_UNAVAILABLE([60, 40], [150, 100], [0, 60], 125, [0, 0], x) for x in (TODAY, LATER)]
    assert [list(x) for x in found] == [[0, 60 - 50], [0, 60 - 40]]


@pytest.mark.parametrize(
    ("exercise", "day", "kind", "instead"),
    [
        ("solvency2", None, None, None),
        ("solvency2", "2022-10-18", None, None),
        ("solvency2", "2022-10-19", "warning", TODAY),
        ("solvency2", "2027-03-31", "warning", LATER),
        (TODAY, None, None, None),
        (TODAY, "2022-09-30", "warning", "solvency2"),
        (TODAY, "2027-01-29", None, None),
        (TODAY, "2027-01-30", "warning", LATER),
        (LATER, None, None, None),
        (LATER, "2025-12-31", "note", TODAY),
        (LATER, "2027-01-30", None, None),
        ("review-2020", "2025-12-31", None, None),
    ],
)
def test_a_date_outside_the_law_names_the_exercise_to_use(exercise, day, kind, instead):
    read = read_case(case(0.0, exercise, {"valuation_date": day} if day else {}))
    tell_of_other_law(ledger := Ledger(read.case, read.exercise))
    said = [("warning" if text.startswith(WARNING) else "note", text.rpartition(" ")[2]) for text in ledger.notes]
    assert said == [(kind, f"{instead}.")] * bool(kind)


def test_no_exercise_is_the_law_before_the_amendments_of_2019():
    for exercise in ("solvency2", TODAY):
        read = read_case(case(0.0, exercise, {"valuation_date": "2018-12-31"}))
        tell_of_other_law(ledger := Ledger(read.case, read.exercise))
        assert ledger.notes[0].endswith("No built-in exercise is the law of that date.")


def test_a_run_gives_that_warning():
    assert any(
        "only up to 2022-10-18" in x for x in results(0.0, "solvency2", {"valuation_date": "2025-12-31"}).warnings
    )


def test_matching_portfolios_rejoin_the_insurer_in_2027():
    tables = {
        "obligations": OWED,
        "discounting": [{"line": "other_life", "portfolio": "annuities"}],
        "matching_portfolios": [{"portfolio": "annuities", "assets": 900, "fundamental_spread": 0}],
    }
    settings = {"insurer.scr.basic": 150, "insurer.scr.operational": 0, "insurer.scr.interest": 0}

    def is_warned(exercise, **more):
        return any("no row for annuities" in x for x in results(0.0, exercise, settings, **tables | more).warnings)

    assert [is_warned(x) for x in ("solvency2", TODAY, LATER)] == [True, True, False]
    for name, kind, expected in (("bonus", "ring_fenced", True), ("Annuities", None, False), ("MA", "matching", False)):
        funds = [{"fund": name, "kind": kind, "own_funds": 130}, {"fund": "rest", "kind": "remaining"}]
        losses = [{"fund": x, "risk": "property", "loss": 100} for x in (name, "rest")]
        assert is_warned(TODAY, ring_fenced_funds=funds, ring_fenced_losses=losses) == expected
    tables["ring_fenced_funds"] = [
        {"fund": "annuities", "kind": "matching", "own_funds": 130},
        {"fund": "rest", "kind": "remaining"},
    ]
    tables["ring_fenced_losses"] = [{"fund": x, "risk": "property", "loss": 100} for x in ("annuities", "rest")]
    for exercise, expected in ((TODAY, [200, 30]), (LATER, [150, 0])):
        found = results(0.0, exercise, settings, **tables)
        assert [found["insurer.scr"], found["insurer.ring_fenced.restricted"]] == approx(expected)
    assert disagreements(case(0.0, LATER, settings, **tables)) == {}


def test_revised_expenses_count_from_2027():
    revised = [OWED[0] | {"revision": "expenses", "amount": 1020}]
    found = [
        results(0.0, x, {"insurer.scr.interest": 0}, obligations=OWED, revised_obligations=revised)
        for x in (TODAY, LATER)
    ]
    assert [x["insurer.best_estimate"] for x in found] == approx([1000, 1020])
