"""Expected values are worked from the Regulation's factors, without the code."""

from math import sqrt

import pytest

from tests.reporting.filings import Filed, M, cells, tiny

SHOCK = (20, 30, 40, 50, 70, 60, 80)  # assets and liabilities before; after; net and gross charges


def near(*amounts):
    return pytest.approx([None if x is None else x * M for x in amounts], abs=1.01)


@pytest.fixture(scope="module")
def fire():
    return Filed(tiny())


# A point on rates: the bond of 2 years loses 1 - 1.01^-2, and the claims of next year gain 1 - 1.01^-1.
BOND, CLAIMS = 100 / 1.01**2, 20 / 1.01
RATES, EQUITY, PROPERTY = (100 - BOND) - (20 - CLAIMS), 0.39, 1.0
MARKET = sqrt(RATES**2 + EQUITY**2 + PROPERTY**2 + 1.5 * EQUITY * PROPERTY)
DEFAULT, NON_LIFE, OPERATIONAL = 0.15 * 10, 3 * 0.1 * 20, 0.03 * 50
BASIC = sqrt(MARKET**2 + DEFAULT**2 + NON_LIFE**2 + 0.5 * MARKET * (DEFAULT + NON_LIFE) + DEFAULT * NON_LIFE)
SCR = BASIC + OPERATIONAL
LINEAR = 0.094 * 20 + 0.075 * 40
MCR = 0.45 * SCR


def test_the_balance_sheet_shows_a_debt_as_a_liability(fire):
    assert fire.column("S.02.01", 10, 60, 70, 80, 110, 140, 360, 500) == near(4, 101, 0, 1, 100, 10, 115)
    assert fire.column("S.02.01", 10, 510, 540, 550, 840, 870, 880, 900, 1000) == near(21, 20, 1, 3, 8, 2, 34, 81)


def test_the_risk_modules(fire):
    assert fire.row("S.26.01 R0120", *SHOCK) == near(100, 20, BOND, CLAIMS, CLAIMS, RATES, RATES)
    assert fire.row("S.26.01 R0210", *SHOCK) == near(1, 0, 0.61, 0, 0, EQUITY, EQUITY)
    assert fire.row("S.26.01 R0300", *SHOCK) == near(4, 0, 3, 0, 0, 1, 1)
    assert fire.column("S.26.01", 80, 700, 800) == near(MARKET - RATES - EQUITY - PROPERTY, MARKET)
    assert fire.row("S.26.02 R0320", 50) + fire.row("S.26.02 R0400", 70, 80) == near(10, DEFAULT, DEFAULT)
    assert fire.row("S.26.05 R0130", 60, 70, 90) + fire.row("S.26.05 R0700", 160) == near(0, 20, 20, NON_LIFE)
    assert fire.row("S.26.05 R0130", 20, 80) + fire.row("S.26.05 R0230", 20) == [None, 1, 0.1]
    assert fire.column("S.26.06", 20, 120, 130, 220, 260, 310, 340) == near(20, 0.6, 50, 1.5, 0.3 * BASIC, 1.5)


def test_the_scr_and_the_mcr(fire):
    lost = BASIC - MARKET - DEFAULT - NON_LIFE
    assert fire.column("S.25.01", 40, 10, 20, 50, 60, 100) == near(MARKET, DEFAULT, NON_LIFE, lost, BASIC)
    assert fire.column("S.25.01", 100, 130, 140, 150, 200, 220) == near(OPERATIONAL, 0, 0, SCR, SCR)
    assert fire.row("S.28.01 R0080", 20, 30) == near(20, 40)
    assert fire.column("S.28.01", 70, 300, 320, 330, 350, 400) == near(LINEAR, MCR, 0.25 * SCR, 2.7, MCR)
    assert "S.28.02" not in fire.templates.names


def test_own_funds(fire):
    assert fire.column("S.23.01", 60, 700, 720, 760) == near(81, 1, 80)
    assert fire.row("S.23.01 R0290", 10, 20, 30, 40, 50) == near(88, 80, 0, 8, 0)
    assert fire.row("S.23.01 R0540", 10, 20, 40) == near(80 + SCR / 2, 80, SCR / 2)
    assert fire.row("S.23.01 R0550", 10, 20, 40) == near(80 + MCR / 5, 80, MCR / 5)
    assert fire.column("S.23.01", 10, 620, 640) == pytest.approx([80 / SCR + 0.5, 80 / MCR + 0.2], abs=1e-6)
    assert fire.failed == []


def test_what_the_case_cannot_give_is_blank_and_a_default_is_told(fire):
    blanks = {"S.02.01 R0500:C0020", "S.02.01 R0820:C0010", "S.23.01 R0010:C0010", "S.23.01 R0780:C0060"}
    assert blanks <= fire.left.keys() - fire.values.keys()
    assert "2,000,000 of other_liabilities is of no stated kind, and is put in R0880" in fire.notes
    assert "the reconciliation reserve of 80,000,000 includes the share capital" in fire.notes


@pytest.fixture(scope="module")
def composite():
    """The same, with savings whose bonuses fall with equities, annuities, and unit-linked business."""
    savings = {"line": "with_profit", "product": "Savings", "year": 1}
    annuities = {"line": "other_life", "product": "Annuities", "year": 1, "part": "guaranteed"}
    owed = [
        {"line": "fire", "year": 1, "amount": 20 * M},
        savings | {"part": "guaranteed", "amount": 30 * M},
        savings | {"part": "discretionary", "amount": 5 * M},
        annuities | {"amount": 10 * M, "ceded": 2 * M},
        {"line": "non_life_annuities", "year": 1, "amount": 3 * M},
    ]
    shocked = [
        savings | {"scenario": "equity_1", "part": "discretionary", "amount": 4.9 * M},
        annuities | {"scenario": "longevity", "amount": 11 * M, "ceded": 2.2 * M},
    ]
    units = [{"issuer": "Units", "asset_class": "equity_type_1", "value": 10 * M, "unit_linked": True}]
    settings = {"provisions_as_a_whole": 10 * M, "total_capital_at_risk": 100 * M}
    return Filed(tiny(settings=settings, holdings=units, obligations=owed, shocked_obligations=shocked))


def test_unit_linked_business_stands_on_both_sides_and_bonuses_make_the_net_charge(composite):
    assert composite.row("S.26.01 R0210", *SHOCK) == near(11, 45, 6.71, 41.0, 41.1, 0.29, 0.39)
    assert composite.column("S.02.01", 10, 110, 220, 330, 670, 700) == near(1, 10, 2, 48, 10)
    assert composite.column("S.25.01", 100, 460) == near(5)


def test_a_life_shock_has_only_the_products_that_it_hits_net_of_reinsurance(composite):
    assert composite.row("S.26.03 R0200", *SHOCK) == near(0, 8, 0, 8.8, 8.8, 0.8, 0.8)
    assert composite.row("S.26.03 R0100", *SHOCK) == near(0, 0, 0, 0, 0, 0, 0)


def test_a_composite_has_its_annuities_from_non_life_in_that_activity(composite):
    life, annuities = 0.037 * 30 - 0.052 * 5 + 0.007 * 10 + 0.021 * 8 + 0.0007 * 100, 0.021 * 3
    assert composite.column("S.28.02", 110, 210, 220, 230, 240) == near(30, 5, 10, 8)
    assert composite.row("S.28.02 R0240", 90) + composite.row("S.28.02 R0200", 70, 80) == near(3, annuities, life)
    assert composite.row("S.28.02 R0500", 140, 150) == near(LINEAR + annuities, life)
    assert composite.row("S.28.02 R0550", 140, 150) == near(2.7, 4.0)
    assert composite.row("S.28.02 R0560", 150) == near(4.0)
    assert "S.28.01" not in composite.templates.names and composite.failed == []


def test_a_currency_stands_in_the_row_of_its_worse_direction():
    dollars = {"issuer": "Bank", "asset_class": "cash", "value": 8 * M, "rating": "A", "currency": "USD"}
    pounds = {"issuer": "Lender", "asset_class": "payable", "value": -4 * M, "currency": "GBP"}
    filed = Filed(tiny(holdings=[dollars, pounds]))
    assert filed.row("S.26.01 R0620", *SHOCK) == near(8, 0, 6, 0, 0, 2, 2)
    assert filed.row("S.26.01 R0610", *SHOCK) == near(0, 4, 0, 5, 5, 1, 1)
    assert filed.row("S.26.02 R0110", 20, 50, 60) == ["Bank", 8 * M, 0.0005]


def test_a_hedge_changes_sides_with_its_value():
    future = {"counterparty": "Bank", "rating": "A", "kind": "equity_future", "notional": -0.5 * M, "value": -0.1 * M}
    filed = Filed(tiny(derivatives=[future]))
    assert filed.row("S.26.01 R0210", *SHOCK) == near(1, 0.1, 0.61 + 0.095, 0, 0, 0.195, 0.195)


def test_equities_and_bonds_by_kind():
    def held(asset_class, value, **more):
        return {"issuer": f"{asset_class} {value}", "asset_class": asset_class, "value": value * M} | more

    bond = {"rating": "AAA", "duration": 2}
    holdings = [
        held("equity_type_2", 10, participation="strategic"),
        held("equity_type_2", 20, infrastructure="project"),
        held("equity_type_1", 5, equity_treatment="long_term"),
        held("corporate_bond", 10, **bond),
        held("corporate_bond", 20, infrastructure="project", **bond),
        held("securitisation_1", 10, sts="senior", **bond),
    ]
    filed = Filed(tiny(holdings=holdings))
    assert filed.column("S.26.01", 40, 221, 231, 270, 296) == near(0.61, 5 * 0.78, 7.8, 14)
    assert filed.column("S.26.01", 80, 210, 250, 292) == near(0.39 + 1.1, 2.2, 6)
    assert filed.column("S.26.01", 80, 412, 413, 461, 400) == near(0.18, 0.256, 0.2, 0.636)
    assert filed.column("S.26.01", 20, 410) == near(30)  # the state's bond is exempt
    assert filed.column("S.02.01", 10, 90, 120, 150, 170) == near(10, 20, 30, 10)
    assert filed.failed == []


def test_simplifications_give_their_inputs_and_no_values_before_and_after():
    row = {"scenario": "mortality", "line": "other_life"}
    simple = [
        row | {"product": "A", "amount": 100 * M, "rate": 0.001, "duration": 4},
        row | {"product": "B", "amount": 300 * M, "rate": 0.003, "duration": 8},
        {"scenario": "lapse_down", "line": "other_life", "amount": 2 * M, "rate": 0.05, "duration": 5},
        {"scenario": "longevity", "line": "other_life", "amount": 0},
    ]
    bond = {"issuer": "Firm", "asset_class": "corporate_bond", "rating": "A"}
    bonds = [bond | {"value": 1 * M, "duration": 2}, bond | {"value": 3 * M, "duration": 4}]
    terms = [{"line": "fire", "gross_premium_sd": 0.06, "reserve_sd": 0.05}]
    settings = {"spread_method": "simplified"}
    filed = Filed(tiny(settings=settings, holdings=bonds, life_simplifications=simple, non_life_terms=terms))
    assert filed.row("S.26.07 R0100", 120, 160, 180) == [400 * M, 0.0025, 7]
    assert filed.row("S.26.07 R0140", 140) == [-2 * M]
    assert filed.column("S.26.07", 30, 10, 20) == [4 * M, 3.5]
    assert filed.row("S.26.01 R0410", 20, 80) == [None, 4 * M * 3.5 * 0.014]
    assert filed.row("S.26.03 R0100", 20, 30) == [None, None]
    lists = [str(x) for x in (*filed.column("S.26.03", 10, 10, 20, 40), *filed.column("S.26.01", 10, 12))]
    assert lists == ["s2c_AP:x33 (Simplifications used)", "s2c_AP:x34 (Simplifications not used)", "1", "1"]
    assert [str(x) for x in filed.row("S.26.05 R0130", 20, 30, 50)] == ["0.06", "s2c_AP:x19 (USP gross)", "0.05"]
    assert filed.failed == []


def test_the_transitional_deduction_comes_off_the_risk_margin_first():
    deduction = [{"line": "fire", "solvency_2": 21 * M, "solvency_1": 5 * M}]  # 7/16 of 16 during 2025
    filed = Filed(tiny(transitional_provisions=deduction))
    assert filed.column("S.02.01", 10, 540, 550, 1000) == near(14, 0, 88)
    assert filed.row("S.28.01 R0080", 20) + filed.row("S.26.06 R0120", 20) == near(14, 14)
    assert filed.failed == []


def test_a_financial_participation_is_deducted_after_the_reconciliation_reserve():
    bank = {"issuer": "Bank", "asset_class": "equity_type_2", "value": 30 * M, "participation": "financial"}
    filed = Filed(tiny(holdings=[bank]))
    assert filed.column("S.23.01", 20, 130, 230, 290) == near(110, 30, 80)
    assert filed.failed == []


def test_deferred_taxes_absorb_first_by_their_liabilities():
    filed = Filed(tiny(settings={"tax_rate": 0.3, "deferred_tax_liabilities": 1 * M, "deferred_tax": 2 * M}))
    assert filed.column("S.25.01", 130, 640, 650, 660, 690) == near(-2, -1, None, -0.3 * SCR)
    assert "S.25.01 R0660:C0130" in filed.left and filed.failed == []


def test_ring_fenced_funds_add_what_they_lose_of_diversification():
    funds = [{"fund": "Fund", "own_funds": 9 * M, "discretionary": 1 * M}, {"fund": "Rest", "kind": "remaining"}]
    losses = [
        {"fund": "Fund", "risk": "equity", "loss": 5 * M, "net_loss": 3 * M},
        {"fund": "Rest", "risk": "non_life", "loss": 6 * M},
        {"fund": "Rest", "risk": "operational", "loss": 1.5 * M},
    ]
    filed = Filed(tiny(ring_fenced_funds=funds, ring_fenced_losses=losses))
    assert filed.column("S.25.01", 100, 120, 140, 200, 410, 420) == near(11 - BASIC, -1, 11.5, 7.5, 4)
    assert filed.row("S.23.01 R0740", 60) == near(5)
    modules = filed.column("S.25.01", 40, 10, 20, 50)
    assert filed.column("S.25.01", 50, 10, 20, 50) == near(*(x / M * (11 / BASIC - 1) for x in modules))
    assert filed.failed == []


def test_an_own_mitigating_effect_may_be_a_simplification():
    own = [{"reinsurer": "Re", "rating": "A", "mitigation": 1 * M}]
    assert "option 3, 4 or 7" in Filed(tiny(reinsurers=own)).notes
    filed = Filed(tiny(reinsurers=own, template_cells=cells(("S.26.02 R0010:C0010", "7"))))
    assert filed.row("S.26.02 R0010", 10) == ["7"] and "option 3" not in filed.notes


def test_the_amounts_that_are_new_in_2027_are_named():
    loan = {"issuer": "Debtor", "asset_class": "loan", "value": 2 * M, "duration": 1, "rating": "NR"}
    holdings = [loan | {"loan_status": "defaulted", "recovery_share": 0.5}]
    filed = Filed(tiny("solvency2-2027", holdings=holdings))
    assert "no rows for what is new in these rules. 1,000,000 of losses on defaulted and forborne" in filed.notes
    assert filed.row("S.26.02 R0320", 50) + filed.row("S.26.02 R0300", 80) == near(11, 2.5)
    assert filed.failed == []


def test_a_matching_portfolio_has_its_provisions_in_the_spread_shock():
    bonds, portfolio = 10 * M, {"portfolio": "Annuities"}
    bond = {"issuer": "Firm", "asset_class": "corporate_bond", "value": bonds, "rating": "A", "duration": 5}
    tables = {
        "obligations": [{"line": "other_life", "year": 5, "amount": bonds * 1.02**5}],
        "discounting": [portfolio | {"line": "other_life"}],
        "matching_portfolios": [portfolio | {"assets": bonds, "fundamental_spread": 0.005}],
    }
    filed = Filed(tiny(holdings=[bond | {"matching_portfolio": "Annuities"}], **tables))
    before, after = (10 * (1.02 / x) ** 5 for x in (1.015, 1.02 / 0.93**0.2 - 0.005 - 0.6 * 0.014))
    charge = 0.7 + after - before
    assert filed.row("S.26.01 R0410", *SHOCK) == near(10, before, 9.3, after, after, charge, charge)
    assert filed.failed == []


def test_unit_linked_bonds_without_a_duration_leave_the_values_after_the_shock_blank():
    units = {"issuer": "Units", "asset_class": "corporate_bond", "value": 5 * M, "rating": "A", "unit_linked": True}
    filed = Filed(tiny(settings={"provisions_as_a_whole": 5 * M}, holdings=[units]))
    assert filed.row("S.26.01 R0120", *SHOCK) == near(105, 25, None, None, None, RATES, RATES)
    assert filed.row("S.26.01 R0410", *SHOCK) == near(5, 5, None, None, None, 0, 0)
    assert "Give their durations" in filed.left["S.26.01 R0410:C0040"] and filed.failed == []


def test_a_captive_and_the_simplification_for_zones():
    zones = [{"peril": "windstorm", "region": "DE", "postcode": x, "property": 9 * M} for x in ("80331", "8xxxx")]
    filed = Filed(tiny(settings={"captive_premium_reserve": True}, catastrophe_zones=zones))
    assert filed.row("S.26.05 R0130", 70, 80, 90) + filed.row("S.26.05 R0300", 100) == near(20, None, 12, 12)
    assert filed.column("S.26.07", 330, 400, 410) == near(9, None) and filed.failed == []


def test_a_revision_shock_is_reported_only_if_it_is_the_insurers_own(fire, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "solvency2-2025"\nlife.revision = 0.02\n')
    filed = Filed(tiny(tmp_path / "own.toml"))
    assert [x.row("S.26.03 R1000", 90) for x in (fire, filed)] == [[None], [0.02]]


def test_a_captives_interest_rate_risk_has_only_its_charges():
    source = tiny(settings={"captive_interest": True})
    source["holdings"]["years_to_maturity"] = source["holdings"]["duration"]
    filed = Filed(source)
    up = filed.run.at["scr.interest.up"]
    assert filed.row("S.26.01 R0120", 20, 80) + filed.row("S.26.07 R0040", 100) == [None, round(up), round(up)]
    assert str(filed.templates.axes["S.26.07.01.03", "Z0040"]) == "s2c_CU:EUR (EUR)"
