"""Counterparty default risk under the law in force, and under that of 2027."""

import math

import numpy as np
import pytest
from pytest import approx

import udfs
from tests.insurer.test_default import contracts, default, flow, holding, reinsurer, sd, swap
from tests.insurers import case, disagreements, results
from workbooks.helper_tabs import TABS
from workbooks.runs.running import calculated, read_case
from workbooks.spreadsheets.insurer.book import tab_inputs
from xlcalc.errors import InputError
from xlcalc.exercises import load
from xlcalc.scr.default.loss_given_default import KINDS

TODAY, LATER = "solvency2-2025", "solvency2-2027"
DOLLARS = [holding("corporate_bond", 1000, rating="AAA", currency="USD", duration=0, rate_duration=0)]


def forward(value, notional, **more):
    return swap(value, kind="currency_forward", notional=notional, currency="USD", **more)


def said(found, words):
    return any(words in text for text in found.notes)


@pytest.mark.parametrize(
    ("kind", "today", "later"),
    [
        ("cleared", 0.18 * 120 - 0.5 * 0.18 * 20, None),
        ("cleared_omnibus", 0.16 * 120 - 0.5 * 0.16 * 20, None),
        ("margined", 0.9 * 120 - 0.5 * 0.9 * 20, None),
        ("derivative", 0.9 * 140 - 0.9 * 20, None),
        ("clearing_member", 0.9 * 140 - 0.9 * 20, 0.18 * 120 - 0.5 * 0.18 * 20),
        ("encumbered_reinsurance", 0.9 * 120 - 0.5 * 20, 0.9 * 120 - 0.9 * 20),
        ("simplified_reinsurance", 0.9 * 120 - 0.5 * 20, None),
        ("repo", 80, None),
        ("default_fund", 100, 18),
        ("unfunded_default_fund", 100, 0),
    ],
)
def test_each_kind_has_its_formula(kind, today, later):
    found = [udfs.EIOPA_LGD(kind, 100, 40, 20, None, exercise) for exercise in (TODAY, LATER)]
    assert found == approx([today, today if later is None else later])


def test_collateral_in_full_is_still_halved_on_a_margined_derivative():
    assert udfs.EIOPA_LGD("margined", 100, 0, 60, True, TODAY) == approx(90 - 30)


def test_an_exercise_refuses_the_kinds_that_it_lacks():
    with pytest.raises(InputError, match="is cleared, which qis5 does not have"):
        udfs.EIOPA_LGD("cleared", 100, exercise="qis5")


def test_an_encumbered_member_of_a_pool_keeps_the_factor_f():
    assert udfs.EIOPA_POOL_LGD(400, 0.25, 20, 30, True, None, None, LATER) == approx(0.9 * 120 - 15)


def test_the_floor_on_a_mortgage_loan_is_on_its_unguaranteed_part():
    loans = [100] * 3, [200, 200, 50], [0, 40, 10]
    assert udfs.EIOPA_MORTGAGE_LGD(*loans, TODAY) == approx([0, 0, 50])
    assert udfs.EIOPA_MORTGAGE_LGD(*loans, LATER) == approx([5, 3, 50])
    assert udfs.EIOPA_MORTGAGE_LGD(100, 0, 120, LATER) == 0
    assert udfs.EIOPA_LGD("mortgage", 100, None, 200, None, LATER) == approx(5)


def test_impaired_loans_have_no_multiple_and_no_formula_before_2027():
    assert udfs.EIOPA_IMPAIRED_LOAN_LGD(100, [50, 90], LATER) == approx([50, 36])
    for call in (
        lambda: udfs.EIOPA_IMPAIRED_LOAN_LGD(100, 50, TODAY),
        lambda: udfs.EIOPA_DEFAULT_TYPE2_IMPAIRED(1, 1, 1, TODAY),
    ):
        with pytest.raises(InputError, match=LATER):
            call()


def test_cleared_contracts_are_sets_of_their_own_with_fixed_probabilities():
    rows = [
        swap(100, clearing="cleared", collateral=30, collateral_value=40),
        swap(-20, clearing="cleared"),
        swap(50, clearing="cleared_omnibus"),
        swap(70, clearing="clearing_member", collateral=10, collateral_value=20),
    ]
    today, later = (contracts(0, exercise, derivatives=rows) for exercise in (TODAY, LATER))
    assert [KINDS[x] for x in today["kind"]] == ["cleared", "cleared_omnibus", "derivative"]
    assert [*today["value"], *today["collateral"], *today["pd"]] == approx([80, 50, 70, 40, 0, 10, 2e-5, 1e-4, 5e-4])
    assert [*later["value"], *later["collateral"], *later["pd"]] == approx([150, 50, 60, 0, 2e-5, 1e-4])


@pytest.mark.parametrize(
    ("apart", "lgd"), [({}, 0.9 * 100), ({"not_netted": True}, 0.9 * 150), ({"netting_set": "B"}, 0.9 * 150)]
)
def test_only_an_agreement_nets_the_hedges_effects(apart, lgd):
    """Of 1000 in dollars, 600 are sold and 200 bought back. Without the sale, 25% of 600 more is at risk."""
    found = results(
        0,
        TODAY,
        holdings=[holding("cash", 1000, issuer_type="government", currency="USD")],
        derivatives=[forward(0, -600), forward(0, 200, **apart)],
    )
    assert default(found, "type_1.lgd") == approx([1000 + lgd])


FINANCING = [
    {"counterparty": "Bank", "rating": "A", "kind": "repo", "value": 100, "collateral": 90, "netting_set": "GMRA"},
    {
        "counterparty": "Bank",
        "rating": "A",
        "kind": "reverse_repo",
        "value": 50,
        "collateral": 54,
        "netting_set": "GMRA",
    },
    {"counterparty": "Bank", "rating": "A", "kind": "securities_lending", "value": 30, "collateral": 40},
    {"counterparty": "House", "rating": "AA", "kind": "default_fund", "value": 200},
    {"counterparty": "House", "rating": "AA", "kind": "unfunded_default_fund", "value": 300},
]
LENT = [holding("receivable", 50, "Bank", debtor="financing")]


@pytest.mark.parametrize(
    ("exercise", "settings", "type_1", "type_2"),
    [(TODAY, {}, 300, 180 + 200), (TODAY, {"repos_type_1": True}, 6 + 300, 200), (LATER, {}, 6 + 36, 0)],
)
def test_repos_and_default_funds(exercise, settings, type_1, type_2):
    found = results(0, exercise, settings, financing=FINANCING, holdings=LENT)
    assert default(found, "type_1.lgd", "type_2", "reinsurance") == approx([type_1, 0.15 * type_2, 0])
    assert said(found, "set repos_type_1") == (type_2 > 200)


def test_a_default_fund_has_the_probability_of_a_cleared_derivative():
    assert default(results(0, LATER, financing=FINANCING[3:]), "type_1.sd") == approx([sd(36, 0.00002)])


LOANS = [
    holding("loan", 100, loan_status="forborne", recovery_share=0.9, rating="B"),
    holding("mortgage_loan", 200, loan_status="defaulted", recovery_share=0.25, collateral_share=2),
    holding("mortgage_loan", 100, collateral_share=0.5, guarantee_share=0.58, provisional_guarantee=True),
]


def test_rated_and_mortgage_loans_that_are_impaired_lose_all_their_lgd_from_2027():
    today, later = (results(0, exercise, holdings=LOANS) for exercise in (TODAY, LATER))
    assert [today["insurer.scr.spread"], *default(today, "type_2")] == approx([15, 0.15 * 60])
    assert [later["insurer.scr.spread"], *default(later, "type_2")] == approx([0, 36 + 150 + 0.15 * 0.05 * 42])
    assert later["insurer.scr.concentration"] == 0 < today["insurer.scr.concentration"]


CEDED = {"obligations": [flow("fire", 1000, 400)]}


def test_a_scheme_of_last_resort_counts_from_2027():
    scheme = [reinsurer(rating="NR", issuer_type="government", recognised=0, last_resort=True)]
    volumes = [
        results(0, x, **CEDED, reinsurers=scheme)["insurer.premium_reserve.fire.reserve_volume"] for x in (TODAY, LATER)
    ]
    assert volumes == approx([1000, 600])


def test_a_guarantor_has_the_probability_of_its_type():
    rows = [reinsurer(guarantor="State", guarantor_type="government", guarantor_rating="A", simplified_lgd=True)]
    found = contracts(0, TODAY, **CEDED, reinsurers=rows)
    assert (found["pd"][0], KINDS[found["kind"][0]]) == (0, "simplified_reinsurance")


def test_one_effect_shared_by_exposure():
    """Reserve risk is 180 net and 300 gross. The reinsurer owes 400, and the forward is worth -100."""
    held = [holding("cash", 1000, issuer_type="government", currency="USD")]
    tables = {**CEDED, "reinsurers": [reinsurer()], "holdings": held, "derivatives": [forward(-100, -900)]}
    outcome = calculated(read_case(case(0, LATER, {"mitigation_by_exposure": True}, **tables))).fund
    hedged, bare = outcome.at["scr.market"], results(0, LATER, **CEDED, holdings=held)["insurer.scr.market"]
    total = math.sqrt(bare**2 + 0.5 * bare * 300 + 300**2) - math.sqrt(hedged**2 + 0.5 * hedged * 180 + 180**2)
    assert outcome.default.contracts.mitigation == approx([0.8 * total, 0.2 * total])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"holdings": LENT}, "lists less for this issuer"),
        ({"financing": [FINANCING[3] | {"collateral": 1}]}, "does not count against"),
        ({"financing": [FINANCING[0], FINANCING[1] | {"rating": "B"}]}, "differs from the counterparty's first row"),
        ({"derivatives": [swap(1, collateral=2, collateral_value=1)]}, "is below collateral"),
        ({"reinsurers": [reinsurer(solvency_ratio=0.9, recognised=1)]}, "Give at most 0.9"),
        ({"reinsurers": [reinsurer(below_mcr=True, recognised=0.2)]}, "Give at most 0"),
    ],
)
def test_faults(tables, message):
    with pytest.raises(InputError, match=message):
        results(0, TODAY, **tables)


@pytest.mark.parametrize("exercise", [TODAY, LATER])
def test_the_workbook_and_the_tabs_agree(exercise):
    clearings = ("uncleared", "margined", "cleared", "cleared_omnibus", "clearing_member")
    source = case(
        0.01,
        exercise,
        **CEDED,
        reinsurers=[
            reinsurer(encumbered=True, collateral=50),
            reinsurer("Other", simplified_lgd=True, mitigation=30, collateral=5),
        ],
        holdings=[*LOANS, *LENT, *DOLLARS],
        financing=FINANCING,
        derivatives=[forward(50, -150, clearing=x, collateral=8, collateral_value=10) for x in clearings],
    )
    assert disagreements(source) == {}
    run = calculated(read_case(source)).fund
    inputs = tab_inputs(run)
    assert TABS["default"].workbook(inputs["default"], load(exercise)).values["default_risk"] == approx(
        run.at["scr.default"]
    )
    if exercise == LATER:
        cells = TABS["impaired_loans"].workbook(inputs["impaired_loans"], load(exercise)).values
        assert [cells["as_type_2"], cells["as_spread_risk"]] == approx([186, 15])


def test_the_tab_gives_cleared_rows_their_own_probability():
    kinds = [KINDS.index(x) for x in ("clearing_member", "default_fund")]
    rows = {
        "name": np.array(["House"] * 2, object),
        "kind": np.array(kinds),
        "value": np.full(2, 100.0),
        "rating": np.full(2, 3),
    }
    assert TABS["default"].workbook(rows, load(LATER)).values["type_1"] == approx(3 * sd(36, 0.00002))
