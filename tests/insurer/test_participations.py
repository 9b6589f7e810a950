"""The deduction of financial participations (Art. 68), by hand. Unrestricted tier 1 is 1,000, so the limit is 100."""

import pytest
from pytest import approx

from tests.insurers import case, disagreements
from workbooks import run
from xlcalc.errors import InputError

TODAY, LATER = "solvency2-2025", "solvency2-2027"


def bank(issuer, value, **more):
    return {"asset_class": "equity_type_2", "issuer": issuer, "value": value, "participation": "financial"} | more


def capital(issuer, value, tier):
    return bank(issuer, value, asset_class="corporate_bond", duration=5, own_funds_tier=tier)


def insurer(*banks, exercise=TODAY, **settings):
    issued = sum(value for name, value in settings.items() if name.startswith("subordinated"))
    rest = {"asset_class": "eea_government_bond", "issuer": "DE", "duration": 0}
    rows = [*banks, rest | {"value": 1000 + issued - sum(x["value"] for x in banks)}]
    rows = [{"id": f"row {number}", "rating": "A"} | row for number, row in enumerate(rows)]
    return case(0.0, exercise, {"symmetric_adjustment": 0, "one_euro": 1e-6} | settings, holdings=rows)


def test_a_large_one_goes_in_full_the_others_pro_rata_and_only_the_rest_bears_market_risk():
    found = run(insurer(bank("A", 70), bank("a", 50), bank("B", 90), bank("C", 60)))
    assert found["insurer.participations.limit"] == approx(100)
    assert found["insurer.participations.financial"] == approx(120 + 50)
    assert found["insurer.own_funds"] == approx(830)
    assert found["insurer.scr.equity"] == approx(0.49 * 100)


def test_the_limit_follows_own_funds():
    assert run(insurer(bank("A", 100)))["insurer.participations.financial"] == 0
    found = run(insurer(bank("A", 100), own_funds_deductions=5))
    assert found["insurer.participations.financial"] == approx(100)
    assert any("the deductions are 100 here and 0 there" in text for text in found.warnings)


def test_each_tier_comes_off_its_like_and_any_excess_off_a_better_one():
    banks = bank("A", 50), capital("A", 30, "additional_tier_1"), capital("A", 40, "tier_2")
    source = insurer(*banks, subordinated_tier_1=35, subordinated_tier_2=25)
    found = run(source)
    tiers = [found[f"insurer.available.{tier}"] for tier in ("unrestricted", "restricted", "tier_2")]
    assert tiers == approx([1000 - 50 - (30 + 15 - 35), 0, 0])
    assert found["insurer.scr.market"] == 0
    assert disagreements(source) == {}


@pytest.mark.parametrize(
    ("status", "today", "later"),
    [("strategic", 200, 200), ("method_1", 0, 200), ("permission", 200, 0), ("both", 0, 0)],
)
def test_what_exempts_a_strategic_one_changes_in_2027(status, today, later):
    for exercise, deducted in ((TODAY, today), (LATER, later)):
        source = insurer(bank("A", 200, strategic_status=status), exercise=exercise)
        source["settings"]["insurer.scr.interest"] = 0
        found = run(source)
        assert found["insurer.participations.financial"] == approx(deducted)
        assert found["insurer.scr.equity"] == approx(0.22 * (200 - deducted))


def test_a_given_share_stands_and_its_position_counts_towards_the_limit():
    found = run(insurer(bank("A", 90, deducted_share=0.5), bank("B", 60)))
    assert found["insurer.participations.financial"] == approx(45 + 20)


def test_a_bond_needs_its_tier_and_only_a_financial_participation_has_one():
    with pytest.raises(InputError, match="own_funds_tier.*is blank"):
        run(insurer(capital("A", 50, None)))
    with pytest.raises(InputError, match="only for a financial participation"):
        run(insurer(bank("A", 50, participation="strategic", strategic_status="both")))
