"""The six laws of a whole run, on random insurers under each exercise."""

import math
import random
import re
from functools import cache
from itertools import product

import pytest
from pytest import approx

from tests.insurers import case, disagreements
from tests.laws.random_insurers import (
    MILLION,
    changed,
    direction,
    figures,
    random_insurer,
    scaled,
    solved,
    with_rows,
    with_settings,
)
from xlcalc.lines_of_business import SCENARIOS

OLDER, NEWER = ("qis5", "solvency2", "review-2020"), ("solvency2-2025", "solvency2-2027")
TABLES = ("holdings", "derivatives", "obligations", "shocked_obligations", "premiums", "reinsurers")
RESULTS = ("scr", "scr.basic", "scr.net.basic", "risk_margin", "excess_of_assets", "own_funds", "mcr")
SEEDS = pytest.mark.parametrize(("seed", "exercise"), [*product(range(2), OLDER), *product([0], NEWER)])


@cache
def drawn(seed, exercise):
    insurer = random_insurer(seed, exercise)
    return insurer, figures(insurer)


def only(found, keys=RESULTS):
    return {key: found[key] for key in keys}


def in_scenario(insurer, scenario):
    """The insurer whose obligations are those of that scenario."""
    rows = [row for row in insurer["shocked_obligations"] if row["scenario"] == scenario]
    replaced = {(row["product"], row["part"]) for row in rows}
    kept = [row for row in insurer["obligations"] if (row["product"], row["part"]) not in replaced]
    return insurer | {"obligations": kept + [{x: row[x] for x in row if x != "scenario"} for row in rows]}


def fall_in_excess(before, after):
    """A scenario leaves the risk margin as it is (Art. 83(1); SCR.1.3)."""
    return before["excess_of_assets"] + before["risk_margin"] - after["excess_of_assets"] - after["risk_margin"]


# 1. No jumps


@SEEDS
def test_a_small_change_in_every_amount_moves_no_result_by_much(seed, exercise):
    (insurer, before), draw = drawn(seed, exercise), random.Random(seed)
    for table in TABLES:
        insurer = changed(insurer, table, lambda row: scaled(row, 1 + draw.uniform(-1e-6, 1e-6)))
    assert only(figures(insurer)) == approx(only(before), rel=1e-4)


@SEEDS
def test_what_is_worth_almost_nothing_changes_almost_nothing(seed, exercise):
    insurer, before = drawn(seed, exercise)
    cent = {"issuer": "New", "value": 0.01, "rating": "B", "duration": 30}
    insurer = with_rows(
        insurer,
        "holdings",
        cent | {"asset_class": "corporate_bond", "currency": "GBP"},
        cent | {"asset_class": "corporate_bond", "unit_linked": True},
    )
    for line, part in (("unit_linked", "guaranteed"), ("other_life", "discretionary"), ("health_slt", "expense")):
        insurer = with_rows(insurer, "obligations", {"line": line, "part": part, "year": 50, "amount": 0.01})
    insurer = with_rows(insurer, "derivatives", scaled(insurer["derivatives"][0], 1e-10) | {"counterparty": "Other"})
    assert only(figures(insurer)) == approx(only(before), rel=1e-6)


@SEEDS
def test_no_jump_where_unit_linked_assets_pass_their_provisions(seed, exercise):
    insurer, before = drawn(seed, exercise)
    below, above = (
        figures(with_settings(insurer, provisions_as_a_whole=before["unit_linked_assets"] + x)) for x in (-1, 1)
    )
    assert only(below) == approx(only(above), rel=1e-6)


@pytest.mark.parametrize("exercise", [*OLDER, "solvency2-2027"])  # 2025 has the correlations of solvency2
def test_where_the_direction_of_rates_turns_a_jump_comes_with_both_sides(exercise):
    insurer = drawn(0, exercise)[0]

    def hedged(notional):
        return changed(insurer, "derivatives", lambda row: row | {"notional": notional, "duration": 15})

    low, high = -2000 * MILLION, 2000 * MILLION
    assert [direction(hedged(x)) for x in (low, high)] == ["down", "up"]
    for _ in range(15):
        middle = (low + high) / 2
        low, high = (middle, high) if direction(hedged(middle)) == "down" else (low, middle)
    sides = solved(hedged(low)), solved(hedged(high))
    jumps = sides[0][0]["scr"] != approx(sides[1][0]["scr"], rel=0.011)
    assert jumps or exercise != "solvency2"  # or the test would show nothing
    for (here, warnings), (there, _) in (sides, sides[::-1]):
        if jumps:
            (warning,) = (x for x in warnings if "near a threshold. Rates" in x)
            stated = re.search(r"the SCR is ([\d,]+) here and ([\d,]+) there", warning).groups()
            assert [float(x.replace(",", "")) for x in stated] == approx([here["scr"], there["scr"]], rel=1e-3)


# 2. Harm does not help


@SEEDS
def test_a_loss_never_raises_the_excess_of_assets(seed, exercise):
    (insurer, before), draw = drawn(seed, exercise), random.Random(seed)
    for table, factor in (("holdings", 0.7), ("holdings", 0.99), ("obligations", 1.2), ("obligations", 1.01)):
        hit = draw.choice(insurer[table])
        worse = changed(insurer, table, lambda row, hit=hit, factor=factor: scaled(row, factor) if row is hit else row)
        assert figures(worse)["excess_of_assets"] < before["excess_of_assets"]


@SEEDS
def test_a_worse_scenario_never_lowers_its_charge(seed, exercise):
    insurer, before = drawn(seed, exercise)
    after = figures(changed(insurer, "shocked_obligations", lambda row: scaled(row, 1.02)))
    net = [key for key in before if re.fullmatch(r"scr\.net\.(interest\.\w+|equity|property|spread|life.*)", key)]
    assert [key for key in net if after[key] < before[key] - 1e-3] == []
    assert after["scr.life.longevity"] > before["scr.life.longevity"]


# 3. Protection does not harm


@SEEDS
def test_more_protection_never_lowers_the_excess_or_raises_the_scr(seed, exercise):
    insurer, before = drawn(seed, exercise)
    for better in (
        changed(insurer, "shocked_obligations", lambda x: scaled(x, 0.98) if x["part"] == "discretionary" else x),
        changed(insurer, "reinsurers", lambda row: scaled(row, 3)),
        changed(insurer, "reinsurers", lambda row: row | {"rating": "AAA"}),
        with_settings(insurer, tax_rate=0.3, deferred_tax=100 * MILLION),
    ):
        after = figures(better)
        assert after["excess_of_assets"] >= before["excess_of_assets"] - 1e-3
        assert after["scr"] <= before["scr"] + 1e-3


@SEEDS
def test_more_reinsurance_never_lowers_the_excess(seed, exercise):
    insurer, before = drawn(seed, exercise)
    for table in ("obligations", "shocked_obligations"):
        insurer = changed(insurer, table, lambda row: row | {"ceded": 1.5 * row["ceded"]} if "ceded" in row else row)
    assert figures(insurer)["excess_of_assets"] > before["excess_of_assets"]


# 4. What is left out does not count


@SEEDS
def test_gross_sheets_do_not_move_with_bonuses_or_taxes(seed, exercise):
    insurer, before = drawn(seed, exercise)
    rows = [row for row in insurer["shocked_obligations"] if row["part"] != "discretionary"]
    after = figures(with_settings(insurer | {"shocked_obligations": rows}, tax_rate=0.4))
    sheets = [key for key in before if re.fullmatch(r"stressed\..*\.(assets|guaranteed)", key) and "default" not in key]
    gross = [*sheets, *(f"scr.{x}" for x in ("interest.up", "interest.down", "equity", "property", "spread", "life"))]
    assert only(after, gross) == approx(only(before, gross), rel=1e-9)
    assert after["scr.net.basic"] != before["scr.net.basic"]


@SEEDS
def test_assets_at_the_policyholders_risk_move_no_charge(seed, exercise):
    insurer = with_settings(
        drawn(seed, exercise)[0], provisions_as_a_whole=drawn(seed, exercise)[1]["unit_linked_assets"]
    )
    moved = changed(insurer, "holdings", lambda x: x | {"asset_class": "property"} if x.get("unit_linked") else x)
    assert only(figures(moved)) == approx(only(figures(insurer)), rel=1e-9)


# 5. One shock, one loss


@SEEDS
def test_a_net_charge_is_the_loss_of_the_insurer_after_that_shock(seed, exercise):
    insurer, before = drawn(seed, exercise)
    adjustment, backed = insurer["settings"]["symmetric_adjustment"], insurer["settings"]["provisions_as_a_whole"]
    for scenario, key, asset_class, fall in (
        ("equity_1", "equity.type_1", "equity_type_1", 0.39 + adjustment),
        ("equity_2", "equity.type_2", "equity_type_2", 0.49 + adjustment),
        ("property", "property", "property", 0.25),
        ("longevity", "life.longevity", "", 0),
    ):
        if exercise == "qis5" and "equity" in key:
            fall = {"equity_1": 0.3, "equity_2": 0.4}[scenario]  # SCR.5.34
        rows = [scaled(x, 1 - fall * (x["asset_class"] == asset_class)) for x in insurer["holdings"]]
        stressed = in_scenario(insurer, scenario) | {"holdings": rows}
        after = figures(with_settings(stressed, provisions_as_a_whole=backed * (1 - fall * (scenario == "equity_1"))))
        loss = fall_in_excess(before, after)
        assert before["excess_of_assets"] - before[f"stressed.{key}.net_excess"] == approx(loss, rel=1e-9)
        assert before[f"scr.net.{key}"] == approx(max(loss, 0), rel=1e-9)


def raised_before_2027(rate, exercise):
    rises = {1: 0.7, 2: 0.7, 5: 0.55, 6: 0.52, 10: 0.42, 12: 0.37, 25: 0.26, 30: 0.25}  # SCR.5.21
    if "solvency2" in exercise:  # Art. 166 runs straight from 26% at 20 years to 20% at 90
        rises |= {year: 0.26 - 0.06 * (year - 20) / 70 for year in (25, 30)}
    least = 0 if exercise == "qis5" else 0.01
    return [rate + max(rate * rises.get(year, 0) * (exercise != "review-2020"), least) for year in range(1, 61)]


def raised_from_2027(rate):
    """Art. 166(2) in the years that count, and then Art. 166(2a) with the random insurer's weights."""
    shares = {1: 0.61, 2: 0.53, 5: 0.45, 6: 0.41, 10: 0.3, 12: 0.3, 15: 0.28, 20: 0.25, 30: 0.2}
    points = {1: 214, 2: 186, 5: 158, 6: 144, 10: 105, 12: 105, 15: 98, 20: 88, 30: 69}
    growth = {x: x * math.log1p(rate * (1 + shares.get(x, 0)) + points.get(x, 0) / 1e4) for x in range(1, 31)}
    forward, ultimate = 0.4 * (growth[20] - growth[15]) / 5 + 0.6 * (growth[30] - growth[20]) / 10, math.log(1.0345)
    for later in range(1, 41):
        growth[20 + later] = growth[20] + ultimate * later + (forward - ultimate) * -math.expm1(-0.11 * later) / 0.11
    return [math.expm1(x / year) for year, x in growth.items()]


@SEEDS
def test_the_provisions_of_a_rate_scenario_are_those_on_the_shocked_curve(seed, exercise):
    insurer, before = drawn(seed, exercise)
    if exercise == "solvency2-2027":
        # A scenario leaves the sensitivity ratio as it is, and alternative_rate is not extrapolated again.
        adjustment = {"currency": "EUR", "currency_spread": 0.005, "sensitivity_ratio": 0.8}
        insurer = with_settings(insurer | {"volatility": [adjustment]}, apply_volatility_adjustment=True)
        before = figures(insurer)
        up = dict.fromkeys(("rate", "alternative_rate"), raised_from_2027(insurer["rate"]))
    else:
        up = {"rate": raised_before_2027(insurer["rate"], exercise)}
    after = figures(in_scenario(insurer, "interest_up") | {"curve": {"maturity": list(range(1, 61))} | up})
    for item in ("guaranteed", "discretionary"):
        assert before[f"stressed.interest.up.{item}"] == approx(after[f"stressed.baseline.{item}"], rel=1e-9)


@SEEDS
def test_each_charge_is_the_fall_in_its_stressed_sheet(seed, exercise):
    found = drawn(seed, exercise)[1]
    keys = [x[1] for key in found if (x := re.fullmatch(r"stressed\.(.*)\.net_excess", key))]
    assert len(keys) > 20 and found["stressed.baseline.excess"] == approx(found["excess_of_assets"])
    for key in keys:
        for scr, excess, uncounted in (("scr", "excess", "uncounted"), ("scr.net", "net_excess", "uncounted_net")):
            fall = found["excess_of_assets"] - found[f"stressed.{key}.{excess}"]
            in_other_currencies = found.get(f"market.{key.replace('.', '_')}.{uncounted}", 0)
            assert found[f"{scr}.{key}"] == approx(max(fall, 0) + in_other_currencies, abs=1e-3), key


@pytest.mark.parametrize("exercise", [*OLDER, "solvency2-2027"])
def test_the_workbook_gives_the_same(exercise):
    assert disagreements(case(**random_insurer(0, exercise))) == {}


# 6. Form does not matter


@SEEDS
def test_scaling_all_amounts_scales_the_results(seed, exercise):
    insurer, before = drawn(seed, exercise)
    for table in TABLES:
        insurer = changed(insurer, table, lambda row: scaled(row, 1e-3))
    after = figures(insurer | {"settings": scaled(insurer["settings"], 1e-3)})
    assert only(after) == approx({key: before[key] * 1e-3 for key in RESULTS}, rel=1e-9)


@SEEDS
def test_shuffling_and_splitting_rows_changes_nothing(seed, exercise):
    (insurer, before), draw = drawn(seed, exercise), random.Random(seed)
    for table in TABLES[:-1]:
        rows = [scaled(row, share) for row in insurer[table] for share in (0.3, 0.7)]
        insurer = insurer | {table: draw.sample(rows, len(rows))}
    assert figures(insurer) == approx(before, rel=1e-9, abs=1e-3)


@SEEDS
def test_a_shocked_row_that_repeats_the_unshocked_one_changes_nothing(seed, exercise):
    insurer, before = drawn(seed, exercise)
    given = {(row["scenario"], row["part"]) for row in insurer["shocked_obligations"] if row["product"] == "Savings"}
    savings = [row for row in insurer["obligations"] if row["product"] == "Savings" and row["part"] != "expense"]
    # Rows under `equivalent` say that nothing is absorbed in it, which is not what leaving them out says.
    scenarios = [x for x in SCENARIOS if x not in ("equivalent", "medical_up", "medical_down")]
    repeated = [row | {"scenario": x} for x in scenarios for row in savings if (x, row["part"]) not in given]
    assert figures(with_rows(insurer, "shocked_obligations", *repeated)) == approx(before, rel=1e-9, abs=1e-3)
