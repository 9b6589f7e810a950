"""Faults that show only where two features meet."""

import pytest
from pytest import approx

from tests.insurer.test_curves_of_2027 import CASH, NEW, VA, case, owed
from tests.reporting.filings import Filed, M, solved, tiny
from tests.sheets import named_values
from xlcalc.errors import InputError

MATCHED = {
    "discounting": [{"line": "other_life", "product": "Annuities", "portfolio": "MP"}],
    "matching_portfolios": [{"portfolio": "MP", "assets": 200, "fundamental_spread": 0}],
}


def test_a_shared_mitigating_effect_makes_no_circle_in_the_workbook(input_workbook):
    future = {"counterparty": "Bank", "rating": "A", "kind": "equity_future", "value": M, "notional": -M}
    bank = {"issuer": "Own bank", "asset_class": "equity_type_1", "value": 20 * M, "participation": "financial"}
    source = tiny(NEW, {"mitigation_by_exposure": True, "insurer.risk_margin": None}, [bank], derivatives=[future])
    assert named_values(input_workbook(source))["insurer.own_funds"] == approx(solved(source).at["own_funds"])


@pytest.mark.parametrize(
    ("settings", "tables"),
    [(VA, {"volatility": [{"currency": "EUR", "currency_spread": 0.003, "sensitivity_ratio": 1}]}), ({}, MATCHED)],
)
def test_policies_that_outlive_the_curve_are_a_fault_of_the_curve(settings, tables):
    tables = tables | {
        "curve": {"maturity": list(range(1, 61)), "rate": [0.02] * 60},
        "mortality": {"age": list(range(30, 111)), "q": [0.01] * 81},
        "policies": [{"line": "other_life", "product": "Annuities", "age": 40, "annuity": 10}],
    }
    with pytest.raises(InputError, match="curve ends at year 60") as refusal:
        solved(case(None, NEW, settings, obligations=[owed(1, product="Other")], **tables))
    assert refusal.value.where == "curve.rate"


def test_assets_that_a_spread_shock_leaves_too_small_are_named():
    bonds = [CASH | {"asset_class": "corporate_bond", "rating": "BBB", "duration": 10, "matching_portfolio": "MP"}]
    with pytest.raises(InputError, match="after the spread shock") as refusal:
        solved(case(0.02, NEW, holdings=bonds, obligations=[owed(1, 380, product="Annuities")], **MATCHED))
    assert refusal.value.where == "matching_portfolios.assets"


def test_each_activitys_other_life_provisions_stop_at_nil(input_workbook):
    owing = [owed(1, -2 * M), owed(1, 9 * M, line="non_life_annuities"), owed(1, 20 * M, line="fire")]
    source = tiny(settings={"insurer_kind": "composite"}, obligations=owing)
    at, cells = solved(source).at, named_values(input_workbook(source))
    assert at["mcr.linear.life"] == approx(0.021 * 7 * M)  # Art. 251 nets them
    assert at["mcr.activity.non_life"] == approx(at["mcr.linear.non_life"] + 0.021 * 9 * M)  # Art. 252 does not
    assert [at["mcr.activity.life"], cells["insurer.mcr.activity.life"]] == approx([0, 0], abs=1e-6)
    filed = Filed(source)
    assert filed.failed == ["S.28.02 R0300:C0130"] and "so R0300 is below their sum" in filed.notes
