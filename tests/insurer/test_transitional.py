"""The transitional measures and the reference undertaking's rates, by hand."""

from datetime import date

import pytest
from pytest import approx

import udfs
from tests.insurers import case, disagreements, results
from workbooks import run
from workbooks.helper_tabs import TABS
from workbooks.runs.running import calculated, read_case
from workbooks.spreadsheets.insurer.book import tab_inputs
from xlcalc.errors import InputError
from xlcalc.reporting.templates import filled_templates

LAW = "solvency2-2025"
CASH = [
    {"id": "bund", "asset_class": "eea_government_bond", "value": 1200, "duration": 0, "issuer": "DE", "rating": "AAA"}
]
OWED = [
    {"line": "other_life", "year": 2, "amount": 600},
    {"line": "with_profit", "part": "guaranteed", "year": 2, "amount": 400},
]
DAY_ONE = [
    {"line": "other_life", "solvency_2": 820, "solvency_1": 700},
    {"line": "with_profit", "solvency_2": 540, "solvency_1": 500},
]
# A basic SCR of 100 and a risk margin of 30.
FIXED = {"valuation_date": "2025-12-31", "one_euro": 1e-6, "insurer.scr.basic": 100, "insurer.risk_margin": 30}
ADMISSIBLE = {
    "discounting": [{"line": "other_life", "transitional": True}],
    "transitional_rates": [{"currency": "EUR", "solvency_1_rate": 0.036}],
}


def deducting(**settings):
    return case(0.0, LAW, FIXED | settings, holdings=CASH, obligations=OWED, transitional_provisions=DAY_ONE)


def figures(source):
    found = run(source)
    return {key.removeprefix("insurer."): found[key] for key in found}


def test_the_portion_steps_down_on_each_first_of_january():
    days = [(2015, 6, 30), (2016, 12, 31), (2017, 1, 1), (2025, 12, 31), (2026, 1, 1), (2031, 12, 31), (2032, 1, 1)]
    found = [udfs.EIOPA_TRANSITIONAL_DEDUCTION(1160, 1000, date(*day), None, LAW) for day in days]
    assert found == approx([160, 160, 150, 70, 60, 10, 0])
    assert udfs.EIOPA_TRANSITIONAL_DEDUCTION(1160, 1000, date(2025, 12, 31), 50, LAW) == 50


def test_the_deduction_takes_the_risk_margin_first_and_then_lowers_operational_risk_and_the_mcr():
    found = figures(deducting())
    assert [found[f"transitional.{x}"] for x in ("provisions", "provisions.with_profit", "beyond_margin")] == approx(
        [70, 17.5, 40]
    )
    assert found["technical_provisions"] == approx(1000 + 30 - 70)
    assert found["scr"] == approx(100 + 0.0045 * 960)
    assert found["mcr.linear"] == approx(0.021 * 570 + 0.037 * 390)
    assert found["solvency_ratio"] == approx(240 / 104.32)
    without = [found[f"without_transitionals.{x}"] for x in ("technical_provisions", "own_funds", "scr", "mcr")]
    assert without == approx([1030, 170, 104.5, 0.021 * 600 + 0.037 * 400])


def test_a_deduction_within_the_risk_margin_moves_no_requirement():
    found = figures(deducting(transitional_limit=25))
    assert [found[x] for x in ("own_funds", "scr", "mcr.linear")] == approx([195, 104.5, 27.4])
    assert figures(deducting(transitional_portion=0.25))["transitional.provisions"] == approx(40)


@pytest.mark.parametrize("taxes", [{"tax_base": 160}, {"deferred_tax_liabilities": 20}])
def test_the_deferred_taxes_on_the_deduction_go_with_it(taxes):
    found = figures(deducting(tax_rate=0.25, **taxes))
    assert [found[x] for x in ("own_funds", "scr")] == approx([220, 104.32 - 20])
    assert [found[f"without_transitionals.{x}"] for x in ("own_funds", "scr")] == approx([167.5, 104.5 - 2.5])


def test_the_transitional_rate_stands_in_the_shocks_and_replaces_the_volatility_adjustment():
    tables = {"holdings": CASH, "obligations": OWED, **ADMISSIBLE}
    found = figures(case(0.02, LAW, {"valuation_date": "2025-12-31"}, **tables))
    assert found["transitional.rate_adjustment"] == approx(0.007)
    assert found["best_estimate"] == approx(600 / 1.027**2 + 400 / 1.02**2)
    assert found["transitional.rates"] == approx(600 / 1.02**2 - 600 / 1.027**2)
    assert found["scr.interest.down"] == approx(600 / 1.014**2 + 400 / 1.007**2 - found["best_estimate"])  # by 65%
    plain = figures(case(0.02, LAW, holdings=CASH, obligations=OWED))
    assert found["risk_margin"] == approx(plain["risk_margin"], rel=1e-12)
    assert found["without_transitionals.solvency_ratio"] == approx(plain["solvency_ratio"])
    assert plain["without_transitionals.scr"] is None

    curve = {"maturity": list(range(1, 61)), "rate": [0.02] * 60, "rate_with_va": [0.024] * 60}
    for day, rate in (("2025-12-31", 0.02 + 7 / 16 * 0.012), ("2032-01-01", 0.024)):
        settings = {"valuation_date": day, "apply_volatility_adjustment": True}
        found = figures(case(0.02, LAW, settings, curve=curve, **tables))
        assert found["best_estimate"] == approx(600 / (1 + rate) ** 2 + 400 / 1.024**2)


def test_the_reference_undertaking_has_no_volatility_adjustment():
    curve = {"maturity": list(range(1, 61)), "rate": [0.0] * 60, "rate_with_va": [0.01] * 60}
    owed = [{"line": "other_life", "year": 10, "amount": 1000}]
    tables = {"curve": curve, "holdings": CASH, "obligations": owed}
    tables["shocked_obligations"] = [owed[0] | {"scenario": "longevity", "amount": 1100}]
    settings = {"apply_volatility_adjustment": True, "risk_margin_level": "proportional"}
    source = case(0.0, LAW, settings, **tables)
    found = run(source)
    assert found["insurer.risk_margin"] == approx(0.06 * 10 * (100 + 4.5))
    assert any("with the best estimate, and gives 63." in x for x in found.warnings)  # and 57 with the adjustment
    assert disagreements(source) == {}


@pytest.mark.parametrize("level", ["by_risk", "proportional"])
def test_the_helper_tab_has_the_margin_at_the_basic_rates(level):
    curve = {"maturity": list(range(1, 61)), "rate": [0.0] * 60, "rate_with_va": [0.01] * 60}
    owed = [{"line": "other_life", "year": 10, "amount": 1000}]
    tables = {"curve": curve, "holdings": CASH, "obligations": owed}
    tables["shocked_obligations"] = [owed[0] | {"scenario": "revision", "amount": 1100}]
    outcome = calculated(
        read_case(case(0.0, LAW, {"apply_volatility_adjustment": True, "risk_margin_level": level}, **tables))
    )
    margin = 0.06 * 10 * (100 + 4.5)  # both charges last for the ten years
    assert outcome.ledger.figures["insurer.risk_margin"].value == approx(margin)
    tab = TABS["risk_margin"].calculate(tab_inputs(outcome.fund)["risk_margin"], outcome.ledger.exercise)
    assert [tab["full"], tab["proportional"]] == approx([margin, margin])


def test_the_workbook_agrees():
    assert disagreements(deducting(tax_rate=0.25, tax_base=160, transitional_limit=65)) == {}


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ({}, ADMISSIBLE | {"transitional_provisions": DAY_ONE}, "cannot be used together"),
        ({}, {"transitional_provisions": DAY_ONE[:1] * 2}, "comes twice"),
        ({}, {"transitional_provisions": [{"line": "fire", "solvency_2": 1, "solvency_1": 2}]}, "not swapped"),
        ({"transitional_portion": 0.5}, {"transitional_provisions": DAY_ONE}, "above 43.75%"),
        ({}, {"discounting": ADMISSIBLE["discounting"]}, "needs the table transitional_rates"),
        ({}, {"transitional_rates": ADMISSIBLE["transitional_rates"]}, "no obligations to apply to"),
        ({}, ADMISSIBLE | {"transitional_rates": [{"currency": "USD", "solvency_1_rate": 0.03}]}, "no row for EUR"),
    ],
)
def test_what_the_law_does_not_allow_is_refused(settings, tables, message):
    with pytest.raises(InputError, match=message):
        results(0.0, LAW, settings, holdings=CASH, obligations=OWED, **tables)


def test_warnings():
    tables = {"holdings": [CASH[0] | {"value": 1100}], "obligations": OWED}
    settings = {key: x for key, x in FIXED.items() if key != "valuation_date"}
    other = {"line": "fire", "solvency_2": 50, "solvency_1": 0}
    warnings = " ".join(results(0.0, LAW, settings, transitional_provisions=[*DAY_ONE, other], **tables).warnings)
    assert "Without it, the solvency ratio is 67.0%" in warnings
    assert "the transitional portion is that of 2025-12-31" in warnings
    assert "The deduction on fire, 22, is MORE than its provisions" in warnings


def test_the_reported_balance_sheet_takes_no_more_off_a_risk_margin_than_there_is():
    source = deducting(one_euro=1, **{"insurer.risk_margin.other_life": 4, "insurer.risk_margin.with_profit": 6})
    cells = filled_templates(calculated(read_case(source)).fund).values
    found = {x.row: value for x, value in cells.items() if x.template == "S.02.01" and x.column == "C0010"}
    assert [found["R0670"], found["R0680"]] == approx([1000 - 60, 0])
