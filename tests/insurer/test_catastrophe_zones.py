"""Runs on the published zones, the simplifications of Art. 90b and 90c, and the changes of 2027, by hand."""

from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx

from tests.insurer.test_catastrophe import KEY, charges, layer, pair, risk, tables
from tests.insurers import case, disagreements, results
from xlcalc import exercises
from xlcalc.errors import InputError
from xlcalc.exercises import changes

TODAY, LATER = "solvency2-2025", "solvency2-2027"
CHANGES = ("flood", "hail", "other_perils", "man_made")


def row(peril, region, insured, **more):
    return {"peril": peril, "region": region, "property": insured} | more


def notes(exercise, **short):
    return "\n".join(results(exercise=exercise, **tables(**short)).notes)


DANISH = [row("flood", "DK", 3e6, postcode=9000), row("flood", "dk", 1e6, zone=1), row("flood", "DK", 2e6, postcode=80)]


def test_postcodes_and_zones_add_up_and_take_the_published_figures():
    """Zones 1 and 3 have the weights 1.4 and 1.7, and the correlation 0.75."""
    assert charges(LATER, zones=DANISH)["flood"] == approx(1.1 * 400 * sqrt(5.6**2 + 1.5 * 5.6 * 3.4 + 3.4**2))


def test_a_region_of_2027_has_no_charge_today_and_the_run_warns():
    given = tables(zones=DANISH, treaties=[layer("flood", 1, 2, region="DK")])
    found = results(exercise=TODAY, **given)
    assert found[KEY] == 0
    (warning,) = (x for x in found.notes if "NO charge" in x)
    assert warning.startswith("Warning") and "row 1, 2, 3" in warning and "6,000,000" in warning and LATER in warning


def test_own_figures_win_and_are_told():
    rows = [*DANISH, row("flood", "DK", 0, zone=3, weight=2), row("flood", "DK", 0, zone="01", weight=1.4)]
    found = results(exercise=LATER, **tables(zones=rows, correlations=[pair("flood", "DK", 3, 1, 0)]))
    assert found[f"{KEY}.flood"] == approx(1.1 * 400 * hypot(5.6, 4))
    told = "\n".join(found.notes)
    assert "differ from Annex X: zone 3 has 2 for 1.7." in told
    assert "differ from Annex XXIV: zones 1 and 3 have 0 for 0.75." in told


def test_an_own_zone_stands_beside_published_ones_that_are_named():
    rows = [row("windstorm", "GB", 1e6, postcode="AB1 2CD"), row("windstorm", "GB", 1e6, zone="rig", weight=1.2)]
    found = charges("solvency2", zones=rows, correlations=[pair("windstorm", "UK", "ab", "rig", 0)])
    assert found["windstorm"] == approx(1.2 * 1700 * 1.5)
    with pytest.raises(InputError, match="no correlation between RIG and 1"):
        charges("solvency2", zones=rows)


def test_romania_goes_by_county_today_and_by_postcode_in_2027():
    rows = [row(peril, "RO", 1e6, administrative_unit="Buzău", postcode=120001) for peril in ("earthquake", "flood")]
    assert charges(TODAY, zones=rows)["earthquake"] == approx(17_000 * 4.0)  # zone 10
    assert charges(LATER, zones=rows)["flood"] == approx(1.1 * 1300 * 0.7)  # zone 11


def test_small_countries_and_undivided_regions():
    rows = [row("windstorm", "MC", 1e6), row("windstorm", "FR", 1e6, postcode=6000), row("windstorm", "IS", 2e6)]
    assert charges(TODAY, zones=rows)["windstorm"] == approx(1.2 * hypot(1200 * 0.6 * 2, 600))


def test_a_group_of_zones_takes_its_highest_weight():
    """Belgium's zones have 0.9, 1.0, 0.9, 0.9, 1.0, 1.0, 1.2, 1.6 and 1.1."""
    for place, weight in (({"zone": "all"}, 1.6), ({"zone": "1-4; 9"}, 1.1), ({"postcode": "1000+7000"}, 1.2)):
        assert charges(TODAY, zones=[row("windstorm", "BE", 1e6, **place)])["windstorm"] == approx(1920 * weight)
    rows = [row("windstorm", "AT", 1e6, postcode="4xxx"), row("windstorm", "AT", 1e6, postcode=4720)]
    found = results(exercise=TODAY, **tables(zones=rows))
    assert found[f"{KEY}.windstorm"] == approx(1.2 * 600 * 3.2 * 2)
    assert any("row 1: these are groups of zones" in x for x in found.notes)


def test_a_postcode_in_two_zones_takes_the_higher_weight_unless_the_zone_is_given():
    rows = [row("earthquake", "SI", 100, postcode=5271), row("earthquake", "SI", 100, postcode=5271, zone=10)]
    assert [charges(TODAY, zones=[x])["earthquake"] for x in rows] == approx([1.4, 1.3])


def test_short_italian_postcodes_follow_the_others():
    rome = [row("earthquake", "IT", 1e6, postcode=x) for x in (184, 187, 10)]
    assert charges(TODAY, zones=rome)["earthquake"] == approx(7700 * 3 * 4.3)
    turin = [row("earthquake", "IT", 1e6, postcode=x) for x in ("10xxx", "10*", 10)]
    assert charges(TODAY, zones=turin)["earthquake"] == approx(7700 * 3 * 1.9)
    assert "Warning: catastrophe_zones: catastrophe_zones, row 2: these are read as areas" in notes(
        TODAY, zones=rome[1:]
    )


def test_zone_numbers_that_may_be_postcodes_are_queried():
    """Zone 10 of Germany has the weight 0.7, and the area 10, which is zone 9, has 0.5."""
    assert "is then 350, and not 490." in notes(TODAY, zones=[row("windstorm", "DE", 1e6, zone=10)])
    assert "by their numbers" not in notes(TODAY, zones=[row("windstorm", "DE", 1e6, zone=x) for x in (10, 11)])


@pytest.mark.parametrize(
    ("exercise", "place", "message"),
    [
        (TODAY, ("flood", "DE", {"zone": 99}), "zone, row 2: '99' is not a zone of DE.*give the postcode"),
        (TODAY, ("flood", "DE", {"zone": 3, "postcode": 80331}), "zone, row 2: is 3, but the postcode lies in zone 76"),
        (TODAY, ("flood", "CH", {"postcode": 8001}), "administrative_unit, row 2: is blank.*not by postcodes"),
        (TODAY, ("flood", "RO", {"postcode": 10011}), "administrative_unit, row 2: is blank"),
        (LATER, ("flood", "RO", {"zone": 10}), "postcode, row 2: is blank. RO has new zones"),
        (TODAY, ("hail", "GB", {"postcode": "S1 2HE"}), "row 2.*go into catastrophe_premiums"),
        ("solvency2", ("flood", "DE", {"zone": "all"}), "group of zones, which solvency2 does not have"),
    ],
)
def test_bad_places(exercise, place, message):
    with pytest.raises(InputError, match=message):
        charges(exercise, zones=[row("flood", "DE", 1, postcode=80331), row(*place[:2], 1, **place[2])])


def test_each_row_without_a_zone_is_named():
    with pytest.raises(InputError, match=r"(?s)3 faults.*row 1: '5000'.*row 3: '62111'.*row 4: '5000'"):
        charges(TODAY, zones=[row("flood", "DE", 1, postcode=x) for x in (5000, 80331, 62111, 5000)])


def test_a_policy_file_gives_what_its_totals_give():
    random, areas = np.random.default_rng(2), np.array([1, 9, 20, 50, 99])
    area, insured = random.choice(areas, 20_000), random.uniform(1e5, 1e6, 20_000)
    postcodes = (area * 1000 + random.integers(0, 1000, 20_000)).tolist()
    policies = {"peril": ["flood"] * 20_000, "region": ["DE"] * 20_000, "postcode": postcodes, "property": insured}
    sums = [
        row("flood", "DE", insured[area == x].sum(), zone=n) for x, n in zip(areas, (1, 8, 18, 47, 95), strict=True)
    ]
    assert charges(TODAY, zones=policies)["flood"] == approx(charges(TODAY, zones=sums)["flood"])


@pytest.mark.parametrize(("share", "gross", "net"), [(0.01, 60, 25), (0.2, 100, 100)])
def test_the_simplified_fire_risk_is_at_least_the_residential_exposure(share, gross, net):
    settings = {"residential_sum_insured": 1, "residential_market_share": share}
    found = charges(
        TODAY, settings, risks=[risk("fire_concentration", 60, ceded=40)], treaties=[layer("fire", 10, 200)]
    )
    assert (found["fire.gross"], found["fire"]) == approx((gross, net))


def test_the_simplified_fire_risk_needs_both_settings():
    with pytest.raises(InputError, match="residential_market_share.*is needed"):
        charges(TODAY, {"residential_sum_insured": 1})


MAN_MADE = {
    "vehicles": [{"vehicles": 10_000}, {"vehicles": 100_000, "limit": 30e6}],
    "risks": [
        *(risk("fire_concentration", x, ceded=ceded) for x, ceded in ((100, 90), (40, 10), (70, 40))),
        risk("vessel", 900, vessel_value=300_000),
        risk("vessel", 500, ceded=450),
        risk("vessel", 80),
        *(risk("credit", x, ceded=ceded) for x, ceded in ((1000, 990), (100, 0), (50, 0))),
    ],
}


def test_man_made_catastrophes_in_2027():
    names = ("motor", "vessel", "vessel.gross", "fire", "fire.gross", "credit_default.gross")
    today, later = (charges(x, **MAN_MADE) for x in (TODAY, LATER))
    assert [today[x] for x in names] == approx([50_000 * sqrt(110_000), 900, 900, 30, 100, 110])
    # Two fire concentrations keep 30, and the larger of them counts.
    assert [later[x] for x in names] == approx([67_500 * sqrt(34_000), 80, 80, 30, 70, 110])
    assert "default risk rests, is 70 here and about 40 there" in notes(LATER, **MAN_MADE)
    assert charges(LATER, vehicles=[{"vehicles": 1}])["motor"] == 8.1e6


ALL_PERILS = [
    row("windstorm", "PL", 1e9, postcode="00-950"),
    row("earthquake", "RO", 1e8, administrative_unit="Buzau", postcode=120001),
    row("flood", "NL", 1e9, postcode="1012 AB"),
    row("flood", "BE", 1e9, zone="all"),
    row("hail", "DE", 1e9, postcode=1067, motor=1e8),
    row("subsidence", "BE", 1e9, postcode=9000),
    row("subsidence", "FR", 1e9, postcode=31000),
]


def test_subsidence_in_two_regions():
    assert charges(LATER, zones=ALL_PERILS)["subsidence"] == approx(hypot(2e5 * 1.2, 6e5 * 6.3))


def test_each_change_has_its_own_parameters_and_together_they_are_all():
    today, later = exercises.load(TODAY), exercises.load(LATER)
    differing = [
        key for key, x in later.parameters.items() if key.startswith("catastrophe.") and x != today.parameters[key]
    ]
    switches = [later.parameters[changes.PREFIX + name].switches for name in CHANGES]
    assert differing and {sum(x.startswith(own) for own in switches) for x in differing} == {1}


def test_with_a_change_off_its_perils_are_todays(tmp_path):
    (path := tmp_path / "mine.toml").write_text(f'extends = "{LATER}"\nchanges.flood = false\n')
    today, later, mine = (charges(x, zones=ALL_PERILS) for x in (TODAY, LATER, path))
    assert mine["flood"] == today["flood"] != later["flood"] and mine["hail"] == later["hail"] != today["hail"]


@pytest.mark.parametrize("exercise", [TODAY, LATER])
def test_the_workbook_agrees(exercise):
    settings = {"residential_sum_insured": 2e5, "residential_market_share": 0.07}
    found = disagreements(case(exercise=exercise, settings=settings, **tables(zones=ALL_PERILS, **MAN_MADE)))
    assert {key: x for key, x in found.items() if key.startswith(KEY)} == {}
