"""Whose default loses a cover that the case gives to no reinsurer."""

from math import sqrt

import pytest
from pytest import approx

from tests.insurers import case, disagreements, results

pytestmark = pytest.mark.parametrize("exercise", ["qis5", "solvency2", "review-2020"])
WEAKER, STRONGER = {"reinsurer": "Weaker", "rating": "BBB"}, {"reinsurer": "Stronger", "rating": "AAA"}
COVER = {
    "catastrophe_risks": [{"kind": "fire_concentration", "sum_insured": 100e6}],
    "catastrophe_treaties": [{"kind": "fire", "retention": 5e6, "limit": 100e6}],
}


def charge(pd, exercise):
    """Half of the effect is lost. The Regulation counts only half of the effect in the first place."""
    return 3 * sqrt(pd * (1 - pd)) * (95e6 / 2 if exercise == "qis5" else 95e6 / 4)


def owed(reinsurer, amount):
    return [{"line": "fire", "year": 1, "amount": amount, "ceded": amount, "reinsurer": reinsurer}]


def about_owners(found):
    return [x for x in found.warnings if "reinsurance_covers" in x]


@pytest.mark.parametrize("recoverables", [{}, {"obligations": owed("Weaker", 100)}])
def test_the_only_reinsurer_gives_the_cover_whatever_it_owes(exercise, recoverables):
    found = results(0, exercise, **COVER, **recoverables, reinsurers=[WEAKER])
    assert found["insurer.scr.default"] == approx(charge(0.0024, exercise), rel=1e-4)
    assert not about_owners(found)


def test_unrelated_recoverables_do_not_move_the_cover_to_a_better_reinsurer(exercise):
    found = results(0, exercise, **COVER, obligations=owed("Stronger", 1e4), reinsurers=[STRONGER, WEAKER])
    assert found["insurer.scr.default"] == approx(charge(0.0024, exercise), rel=1e-4)
    (warning,) = about_owners(found)
    assert "taken to be Weaker" in warning
    assert f"{found['insurer.scr.default']:,.0f}" in warning


def test_the_table_of_covers_says_whose_it_is(exercise):
    covers = [{"reinsurer": "Stronger", "line": "fire", "premium": 0, "catastrophe_share": 1}]
    found = results(0, exercise, **COVER, reinsurers=[STRONGER, WEAKER], reinsurance_covers=covers)
    assert found["insurer.scr.default"] == approx(charge(0.00002, exercise))
    assert not about_owners(found)


def test_a_share_that_no_row_takes_is_not_dropped(exercise):
    covers = [{"reinsurer": "Weaker", "line": "fire", "premium": 0, "catastrophe_share": 0.4}]
    found = results(0, exercise, **COVER, reinsurers=[WEAKER], reinsurance_covers=covers)
    assert found["insurer.scr.default"] == approx(charge(0.0024, exercise))


def test_without_reinsurers_a_treaty_is_an_unrated_reinsurers(exercise):
    found = results(0, exercise, **COVER)
    # σ is above a fifth of the loss given default, so all of that is charged.
    assert found["insurer.scr.default"] == approx(95e6 / 2 if exercise == "qis5" else 95e6 / 4)
    assert any("UNRATED" in x and "Whose is it?" in x for x in found.warnings)
    assert exercise != "solvency2" or disagreements(case(0, exercise, **COVER)) == {}


def test_ceded_premiums_have_an_owner_without_recoverables_too(exercise):
    net = dict.fromkeys(("written", "earned", "written_next", "earned_next"), 40e6)
    premiums = [{"line": "legal", "gross_earned": 100e6, "gross_earned_previous": 100e6, **net}]
    without, found = (results(0, exercise, premiums=premiums, **x) for x in ({}, {"reinsurers": [WEAKER]}))
    effect = found["insurer.scr.non_life"] * 60 / 40
    assert found["insurer.scr.default"] == approx(charge(0.0024, exercise) * effect / 95e6)
    assert without["insurer.scr.default"] == 0
    assert any("60,000,000 of ceded legal premiums" in x for x in without.warnings)


@pytest.mark.parametrize(("given", "doubted"), [(10e6, True), (85e6, False)])
def test_ceded_premiums_that_the_rows_leave_out_are_named(exercise, given, doubted):
    net = dict.fromkeys(("written", "written_next", "earned", "earned_next"), 1e6)
    premiums = [{"line": "fire", "gross_earned": 101e6, "gross_earned_previous": 101e6} | net]
    covers = [{"reinsurer": "Weaker", "line": "fire", "premium": given}]
    found = results(0, exercise, premiums=premiums, reinsurers=[WEAKER], reinsurance_covers=covers)
    assert ["leave out 90,000,000 of the premiums" in x for x in about_owners(found)] == [True] * doubted
