"""Catastrophe charges of a run, against hand calculations."""

import json
import math
from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx

from tests.insurers import case, disagreements, results
from workbooks.examples import FOLDER
from workbooks.results import as_json
from workbooks.runs.running import run
from xlcalc.errors import InputError
from xlcalc.scr.catastrophe import largest_risks, natural, premiums

KEY = "insurer.scr.non_life.catastrophe"


def tables(**short):
    return {f"catastrophe_{name}": rows for name, rows in short.items()}


def charges(exercise="qis5", settings=None, **short):
    found = results(exercise=exercise, settings=settings, **tables(**short))
    return {key.removeprefix(KEY).lstrip("."): value for key, value in found.items() if key.startswith(KEY)}


def zone(peril, region, insured, **more):
    return {"peril": peril, "region": region, "property": insured, "weight": 1} | more


def own(peril, region, loss):
    return {"peril": peril, "region": region, "region_loss": loss}


def risk(kind, insured, **more):
    return {"kind": kind, "sum_insured": insured} | more


def premium(kind, amount, **more):
    return {"kind": kind, "written": amount, "earned": amount} | more


def pair(kind, region, first, second, correlation):
    return {"kind": kind, "region": region, "first": first, "second": second, "correlation": correlation}


def layer(kind, retention, limit, **more):
    return {"kind": kind, "retention": retention, "limit": limit} | more


@pytest.mark.parametrize("exercise", ["qis5", "solvency2"])
def test_no_exposure_has_no_charge(exercise):
    assert {x for key, x in charges(exercise).items() if not key.endswith(("diversification", "one_euro"))} == {0}


@pytest.mark.parametrize(("exercise", "factor", "motor"), [("qis5", 0.001, 2), ("solvency2", 0.002, 1.5)])
def test_zones_add_up_are_weighted_and_correlated(exercise, factor, motor):
    zones = [
        zone("flood", "de", 600, zone="01", weight=2, marine=100, region_factor=0.001),
        zone("flood", "DE", 300, zone=1, weight=None),
        zone("flood", "DE", 1000, zone=2, motor=1000),
        zone("flood", "DE", 500, zone=3),
    ]
    correlations = [pair("flood", "DE", 2, 1, 0.5), pair("flood", "DE", None, None, 0), pair("flood", "DE", 1, 9, 1)]
    second = 1000 + motor * 1000
    expected = 1.1 * factor * sqrt(2000**2 + 2000 * second + second**2 + 500**2)
    assert charges(exercise, zones=zones, correlations=correlations)["flood"] == approx(expected)


def test_regions_are_netted_before_or_after_their_aggregation():
    zones = [own("windstorm", "DE", 30), own("windstorm", "NL", 50)]
    by_region = charges(zones=zones, treaties=[layer("windstorm", 10, 100, region="NL", reinstatements=1)])
    assert by_region["windstorm.gross"] == approx(1.2 * 70)
    assert by_region["windstorm"] == approx(sqrt(36**2 + 36 * 20 + 20**2))
    # Scenario A is 56 and 28; B is 70 and 14. Without reinstatement the layer pays 40 in each.
    assert charges(zones=zones, treaties=[layer("windstorm", 20, 60)])["windstorm"] == approx(44)
    entered = charges(zones=zones, treaties=[{"kind": "windstorm", "region": "DE", "net": 0}])
    assert entered["windstorm"] == approx(60)


@pytest.mark.parametrize(("exercise", "cross"), [("qis5", 0.5 * 120 * 110 + 0.5 * 120 * 120), ("solvency2", 0)])
def test_perils(exercise, cross):
    zones = [own(peril, "FR", 100) for peril in ("windstorm", "earthquake", "flood", "hail", "subsidence")]
    assert charges(exercise, zones=zones)[""] == approx(sqrt(2 * 120**2 + 110**2 + 2 * 100**2 + cross))


def test_qis5_takes_the_correlations_of_a_region_that_it_does_not_print():
    zones = [own("windstorm", "SE", 30), own("windstorm", "GB", 50)]
    assert charges(zones=zones, correlations=[pair("windstorm", None, "GB", "se", 0.5)])["windstorm"] == approx(84)


def test_potential_losses_single_zones_and_other_regions():
    found = charges(
        "solvency2",
        zones=[
            zone("earthquake", "MT", 3000, weight=None),
            zone("subsidence", "FR", 1e6, weight=2, potential_loss=700),
            zone("hail", "CZ", 1e5, motor=2e4, potential_loss=1000),
        ],
        premiums=[premium("factor_earthquake", 20, region=x) for x in (5, 6, 3, None)],
    )
    # Region 3 does not diversify, and the blank one joins the largest: (40² + 20²) ÷ 60².
    assert found["earthquake"] == approx(hypot(30, 1.2 * (0.5 * 5 / 9 + 0.5) * 80))
    assert (found["subsidence"], found["hail"]) == approx((700, 1.2 * 0.00045 * 2e5))


def test_the_printed_marine_collision():
    """SCR.9.132: 100 deaths at 2, 950 injuries at 3 and pollution of 550 come to 3,600."""
    rows = [
        risk("tanker", 0, name="T", liability=2 * 100),
        risk("tanker", 0, name="t", liability=3 * 950, pollution=550),
    ]
    assert charges(risks=rows)["marine"] == approx(3600)


def test_vessels():
    rows = [
        risk("tanker", 10, liability=50, pollution=5),
        risk("tanker", 20, liability=10, pollution=10, ceded=20),
        risk("cruise_ship", 100, liability=100, ceded=150),
        risk("vessel", 70),
        risk("vessel", 900, vessel_value=249_999),
        risk("platform", 40),
    ]
    qis5, solvency2 = charges(risks=rows), charges("solvency2", risks=rows)
    assert (qis5["vessel.gross"], qis5["vessel"]) == approx((20 + 50 + 10 + 100, 10 + 50 + 5 + 25))
    assert (solvency2["vessel.gross"], solvency2["marine"]) == approx((200, hypot(70, 40)))


def test_the_largest_fire_risk_is_chosen_gross_in_qis5_and_net_in_solvency2():
    rows = [risk("fire_concentration", 100, ceded=90), risk("fire_concentration", 40), risk("fire_single", 500)]
    assert charges(risks=rows)["fire"] == approx(10)
    found = charges("solvency2", risks=rows, treaties=[{"kind": "fire", "quota_share": 0.25}])
    assert (found["fire.gross"], found["fire"]) == approx((100, 30))


def test_the_simpler_options_for_fire_and_terrorism():
    rows = [risk("fire_residential", 3e6), risk("fire_commercial", 2e6), risk("fire_industrial", 1e6)]
    rows += [risk("fire_single", 1000), *(risk("capital_city", x) for x in range(1, 8))]
    found = charges(risks=rows)
    assert (found["fire"], found["terrorism"]) == approx((120 + 200 + 730, 12.5))
    found = charges(risks=[*rows, risk("fire_single", 2000), risk("terrorism_concentration", 8)])
    assert found["man_made"] == approx(hypot(2000, 4))


def test_aviation():
    rows = [
        risk("aircraft", 50, liability=50, ceded=80, schedule="A"),
        risk("aircraft", 30, schedule="A"),
        risk("aircraft", 10, liability=5, schedule="C"),
    ]
    found = charges(risks=rows, treaties=[layer("aviation", 0, 8)])
    assert (found["aviation.gross"], found["aviation"]) == approx((115, 30 + 15 - 8))
    assert charges("solvency2", risks=rows)["aviation"] == approx(30)


def test_credit():
    rows = [risk("credit", 500, name="P"), risk("credit", 500, name="Q", group="P"), risk("credit", 2000, ceded=1900)]
    rows += [risk("credit", 600), risk("credit", 400)]
    given = {"risks": rows, "premiums": [premium("credit_recession", 100)]}
    found = charges(settings={"credit_loss_ratio": 0.75, "credit_net_premium": 50}, **given)
    assert (found["credit.gross"], found["credit"]) == approx((hypot(3600 * 0.1008, 150), hypot(2000 * 0.1008, 75)))
    found = charges("solvency2", treaties=[layer("credit_default", 50, 500, reinstatements=1)], **given)
    assert (found["credit_default.gross"], found["credit"]) == approx((300, hypot(100, 100)))


def test_liability():
    rows = [premium("professional_liability", 40, limit=10), premium("directors_liability", 10)]
    found = charges(premiums=rows, correlations=[pair("liability", None, "Directors liability", rows[0]["kind"], 0.3)])
    assert found["liability"] == approx(sqrt(50**2 + 0.6 * 50 * 20 + 20**2))
    # 40 ÷ 11.5 gives four claims of 10, and the layer leaves 4 of each.
    found = charges("solvency2", premiums=rows, treaties=[layer(rows[0]["kind"], 4, 10, reinstatements=9)])
    assert (found["liability.gross"], found["liability"]) == approx((sqrt(40**2 + 40 * 16 + 16**2), sqrt(3 * 16**2)))
    rows = [premium("general_liability", 23, limit=10)]
    found = charges("solvency2", premiums=rows, treaties=[layer(rows[0]["kind"], 1, 20, reinstatements=9)])
    assert found["liability"] == approx(3)  # the lowest integer that exceeds 2


def test_motor_in_another_currency():
    rows = [{"vehicles": 10_000}, {"vehicles": 100_000, "limit": 240e6}]
    found = charges("solvency2", {"currency": "SEK", "one_euro": 10}, vehicles=rows)
    assert found["motor"] == approx(500_000 * sqrt(10_000 + 5_000 + 19_000))
    found = charges("qis5", {"currency": "SEK", "one_euro": 10}, vehicles=[{"vehicles": 3e6}])
    assert found["motor"] == approx(2750e6 * sqrt(0.01 * math.log(0.95) / math.log(0.995)))


def test_the_factor_method():
    events = ("windstorm", "flood", "earthquake", "hail", "fire", "motor", "liability", "credit")
    kinds = [*(f"factor_{x}" for x in events), "transport", "miscellaneous", "np_property", "np_transport"]
    rows = [premium(kind, 100) for kind in (*kinds, "np_casualty", "np_liability", "np_credit")]
    found = charges(premiums=rows, treaties=[{"kind": "np_property", "quota_share": 0.5}])
    rest = (30, 40, 85, 139, 40, 500, 350)
    assert found["gross"] == approx(hypot(hypot(175, 113, 120, 175) + 500, *rest))
    assert found[""] == approx(hypot(hypot(175, 113, 120, 175) + 250, *rest))


def test_article_119():
    kinds = ("transport", "np_transport", "miscellaneous", "np_casualty", "np_credit", "np_property")
    found = charges(
        "solvency2",
        zones=[own("earthquake", "GR", 50)],
        risks=[risk("platform", 70)],
        premiums=[premium(kind, 100) for kind in kinds],
        treaties=[{"kind": "other", "quota_share": 0.5}],
    )
    assert found[""] == approx(hypot(50 + 250, 70, hypot(350, 40, 250, 250) / 2))


def test_an_entered_gross_loss_is_netted():
    entered = {f"{KEY}.{name}.gross": 240 for name in ("windstorm", "hail", "fire", "platform")}
    treaties = [layer(x, 10, 1000, reinstatements=1) for x in ("hail", "platform")]
    found = charges(
        settings=entered,
        zones=[own("windstorm", "DE", 50)],
        risks=[risk("fire_concentration", 100, ceded=50)],
        treaties=[*treaties, {"kind": "windstorm", "region": "DE", "quota_share": 0.25}],
    )
    assert [found[x] for x in ("windstorm", "hail", "fire", "platform")] == approx([180, 20, 120, 10])


TWO_ZONES = [zone("hail", "DE", 100, zone=x, region_factor=0.01) for x in "ab"]
THREE_ZONES = [zone("hail", "DE", 100, zone=x) for x in "abc"]
LIABILITIES = [premium("general_liability", 1), premium("employers_liability", 1)]
WINDY = [own("windstorm", "DE", 1)]


@pytest.mark.parametrize(
    ("exercise", "given", "message"),
    [
        ("qis5", {"zones": [zone("hail", "DE", 1)]}, r"region_factor.*hail in DE.*Annex L\.5"),
        ("qis5", {"zones": TWO_ZONES}, "between A and B for hail in DE.*parameters for non life"),
        ("qis5", {"zones": [*WINDY, own("windstorm", "SE", 1)]}, "between DE and SE for windstorm.*Annex L"),
        ("qis5", {"zones": [own("flood", "Germany", 1)]}, "two letters"),
        ("qis5", {"zones": [zone("hail", "DE", 1, region_factor=0.16)]}, "looks like a percentage"),
        ("qis5", {"premiums": LIABILITIES}, "employers_liability and general_liability.*Annex L"),
        ("qis5", {"premiums": [premium("credit_recession", 1)]}, "credit_loss_ratio.*is needed"),
        ("qis5", {"premiums": [{"kind": "transport", "earned": 1}]}, "written.*qis5 needs it"),
        ("qis5", {"risks": [risk("aircraft", 1)]}, "schedule.*Give A, B or C"),
        ("qis5", {"risks": [risk("platform", 1, ceded=2)]}, "ceded.*exceeds"),
        ("qis5", {"vehicles": [{"vehicles": 1, "country": "Malta"}]}, "two letters"),
        ("qis5", {"vehicles": [{"vehicles": 1}], "settings": {"currency": "GBP"}}, "one_euro is needed"),
        ("qis5", {"treaties": [layer("fire", 10, 10)]}, "not above the retention"),
        ("qis5", {"treaties": [layer("fire", 0, 20), layer("fire", 10, 30)]}, "overlap"),
        ("qis5", {"treaties": [layer("fire", 0, 20, net=1)]}, "beside the terms"),
        ("qis5", {"treaties": [{"kind": "fire", "quota_share": x} for x in (0.1, 0.2)]}, "differs between"),
        ("qis5", {"treaties": [layer("windstorm", 0, 1, region="FR")], "zones": WINDY}, "FR has no windstorm row"),
        ("qis5", {"treaties": [layer("windstorm", 0, 1, region=x) for x in ("DE", None)], "zones": WINDY}, "mixture"),
        ("solvency2", {"zones": [zone("hail", "DE", 1, weight=None)]}, "postcode.*Annex IX divides DE"),
        ("solvency2", {"zones": [zone("hail", "DE", 1, weight=x) for x in (1, 2)]}, "weight.*differs"),
        ("solvency2", {"zones": [own("hail", "US", 1)]}, "not among the hail regions.*catastrophe_premiums"),
        ("solvency2", {"zones": THREE_ZONES}, "2 other pair.*Annexes XXII to XXVI"),
        ("solvency2", {"zones": THREE_ZONES, "correlations": [pair("hail", "DE", None, None, -1)]}, "negative sum"),
        ("solvency2", {"correlations": [pair("hail", "DE", 1, 2, 0), pair("hail", "DE", 2, 1, 1)]}, "differs from"),
        ("solvency2", {"premiums": [premium("factor_fire", 1)]}, "solvency2 has no factor for factor_fire"),
        ("solvency2", {"premiums": [premium("general_liability", 1e9, limit=1)]}, "over 100,000 claims"),
        ("solvency2", {"risks": [risk("fire_single", 1)]}, "no fire_concentration"),
    ],
)
def test_bad_input(exercise, given, message):
    with pytest.raises(InputError, match=message):
        charges(exercise, **given)


def test_rows_that_do_not_count_are_reported():
    given = tables(risks=[risk("capital_city", 1)], treaties=[layer("terrorism", 0, 1)])
    notes = " ".join(results(exercise="solvency2", **given).notes)
    assert "no scenario of solvency2 strikes" in notes and "lower no charge" in notes


def test_business_without_a_charge_is_reported():
    lines = [{"line": x, "gross_earned": 1, "gross_earned_previous": 1} for x in ("fire", "credit")]
    lines = [x | dict.fromkeys(("written", "earned", "written_next", "earned_next"), 1) for x in lines]
    notes = results(premiums=lines, **tables(risks=[risk("fire_concentration", 1)])).notes
    assert any("no catastrophe charge, for: natural perils; terrorism; credit." in note for note in notes)


def test_the_review_changes_nothing():
    baseline, review = (run(FOLDER / "non_life_insurer", exercise=x) for x in ("solvency2", "review-2020"))
    keys = [key for key in baseline if key.startswith(KEY)]
    assert f"{KEY}.windstorm.regions" in keys
    assert 0 < baseline[KEY] < baseline[f"{KEY}.gross"]
    assert [review[key] for key in keys] == [baseline[key] for key in keys]


@pytest.mark.parametrize("exercise", ["qis5", "solvency2"])
def test_the_workbook_agrees(exercise):
    amounts = iter(np.random.default_rng(1).uniform(1e6, 9e6, 200).tolist())
    kinds = premiums.KINDS if exercise == "qis5" else premiums.KINDS[:-4]
    given = tables(
        zones=[own(peril, "FR", next(amounts)) for peril in natural.PERILS],
        correlations=[pair("liability", None, None, None, 0.25)],
        risks=[risk(kind, next(amounts), ceded=1e5, schedule="B") for kind in largest_risks.KINDS],
        vehicles=[{"vehicles": 9e3}, {"vehicles": 1e5, "limit": 1e6}],
        premiums=[premium(kind, next(amounts), region=region) for kind in kinds for region in (5, 9)],
        treaties=[layer(kind, 1e5, 1e6) for kind in ("hail", "motor", "other", *kinds)],
    )
    settings = {"currency": "CHF", "one_euro": 1.5} | ({"credit_loss_ratio": 0.6} if exercise == "qis5" else {})
    assert disagreements(case(exercise=exercise, settings=settings, **given)) == {}


@pytest.mark.parametrize("exercise", ["qis5", "solvency2"])
def test_missing_terrorism_and_vehicle_damage_are_noted(exercise):
    amounts = dict.fromkeys(("gross_earned", "gross_earned_previous", "written", "earned"), 1)
    rows = [{"line": x, "written_next": 1, "earned_next": 1} | amounts for x in ("fire", "other_motor")]
    notes = " ".join(results(0.0, exercise, premiums=rows).notes)
    assert "flood or hail" in notes
    assert ("terrorism" in notes) == (exercise == "qis5")


@pytest.mark.filterwarnings("error")
def test_blank_limits_are_unlimited_in_the_results_that_are_saved():
    vehicles = [{"vehicles": 20_000}, {"vehicles": 10_000}, {"vehicles": 10_000, "limit": 5e6}]
    premiums = [{"kind": kind, "earned": 1e6} for kind in ("general_liability", "directors_liability")]
    found = results(0, "solvency2", {"currency": "EUR"}, catastrophe_vehicles=vehicles, catastrophe_premiums=premiums)
    assert found["insurer.scr.non_life.catastrophe.motor"] == approx(50_000 * 200)
    saved = json.loads(as_json(found.as_json()))["defaults"]
    assert saved["catastrophe_vehicles.limit"] == saved["catastrophe_premiums.limit"] == "unlimited"
