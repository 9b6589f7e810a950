"""Market risk under the law of 2025 and of 2027, on cases worked by hand from the printed articles."""

from datetime import date

import pytest
from pytest import approx

import udfs
from tests.insurer.test_market import figures, held, owed
from tests.insurers import case, disagreements
from tests.report.test_allocation import check
from workbooks.runs.running import read_case, run
from xlcalc.errors import InputError

TODAY, LATER = "solvency2-2025", "solvency2-2027"
NEUTRAL = {"symmetric_adjustment": 0.0}
SAFE = held("eea_government_bond", 900, duration=0)


def of(exercise, *holdings, settings=None, **tables):
    return figures(exercise, settings=NEUTRAL | (settings or {}), holdings=list(holdings), **tables)


def both(key, *holdings, **more):
    return [of(exercise, *holdings, **more)[key] for exercise in (TODAY, LATER)]


@pytest.mark.parametrize(
    ("kind", "first_years", "at_25"),
    [
        ("sts_senior", [0.7, 0.9, 1.4, 2.5, 4.5, 7.5, 7.5], [13.5, 15, 18, 32.5, 49, 66, 66]),
        ("sts_non_senior", [2, 2.6, 4, 7.1, 12.7, 21.3, 21.3], [31.8, 36.3, 51.2, 92.8, 100, 100, 100]),
        ("securitisation_senior", [2.7, 3.3, 4.4, 7.5, 14.3, 23.5, 100], [67.5, 82.5, 100, 100, 100, 100, 100]),
        ("securitisation_2", [7.4, 9, 12, 18.8, 38.9, 63.8, 100], [100] * 7),
    ],
)
def test_the_securitisation_tables_of_2027(kind, first_years, at_25):
    def stresses(years):
        return 100 * udfs.EIOPA_SPREAD_STRESS(list(range(7)), years, kind, None, LATER)

    assert stresses(0.5) == approx(first_years) and stresses(25) == approx(at_25)
    for edge in (5, 10, 15, 20):  # each band starts where the last one ends, but for the rounding in print
        assert stresses(edge + 1e-9) == approx(stresses(edge), abs=0.21)


def test_an_exercise_gives_its_own_number_or_none():
    assert udfs.EIOPA_SPREAD_STRESS("AAA", 2, "securitisation_senior", None, TODAY) == approx(0.25)
    assert udfs.EIOPA_SPREAD_STRESS("NR", 2, "sts_non_senior", None, LATER) == approx(0.15)
    assert [udfs.EIOPA_SYMMETRIC_ADJUSTMENT(x, 100, LATER) for x in (50, 132, 150)] == approx([-0.13, 0.12, 0.13])
    assert udfs.EIOPA_EQUITY_STRESS("infrastructure", None, 0.13, None, LATER) == approx(0.3 + 0.77 * 0.13)
    totals = [udfs.EIOPA_MARKET_SCR(30, 0, 0, 40, 0, 0, "down", None, x) ** 2 for x in (TODAY, LATER)]
    assert totals == approx([2500 + 1200, 2500 + 600])
    assert udfs.EIOPA_LIQUIDITY_BUFFER(1000, 600, 100, 100, 40, 60, None, None, None, LATER) == approx(0.83)
    for call, cause in (
        (lambda: udfs.EIOPA_EQUITY_STRESS("type_1", None, 0.12, None, TODAY), "allows 10%"),
        (lambda: udfs.EIOPA_EQUITY_STRESS("type_1", "transitional", 0, 1, TODAY), "does not have transitional"),
        (lambda: udfs.EIOPA_SPREAD_STRESS("A", 2, "regional_government", None, "solvency2"), "has no table"),
        (lambda: udfs.EIOPA_CONCENTRATION_SCR("X", 1, "A", 9, "regional_government", "solvency2"), "has no rule"),
        (lambda: udfs.EIOPA_LIQUIDITY_BUFFER(1, 1, 1, 0, 0, 0, 0.2, None, None, LATER), "its own haircuts"),
        (lambda: udfs.EIOPA_SPREAD_GUARANTEE(0.1, 0.2, None, TODAY), "Use: solvency2-2027"),
    ):
        with pytest.raises(InputError, match=cause):
            call()


@pytest.mark.parametrize(
    ("standing", "country", "currency", "spread", "concentration"),
    [
        ("listed", "DE", "EUR", 0, [0, 0]),
        ("by_country", "FR", "EUR", 0, [0, 0]),
        ("listed", "SE", "EUR", 12, [0.73 * 85] * 2),  # not in its state's own currency
        ("unlisted", "IT", "EUR", 4.4, [0.12 * 85, 0.12 * 70]),
        ("by_country", "IT", "USD", 4.4, [0.12 * 85, 0.12 * 70]),
        ("unlisted", "CA", "EUR", 12, [0.73 * 85] * 2),
    ],
)
def test_regional_governments(standing, country, currency, spread, concentration):
    loan = held("loan", 100, duration=4, regional_government=standing, country=country, currency=currency)
    for exercise, loss in zip((TODAY, LATER), concentration, strict=True):
        found = of(exercise, SAFE, loan)
        assert (found["scr.spread"], found["scr.concentration"]) == approx((spread, loss))


def test_a_guaranteed_bond_joins_its_issuers_average_from_2027():
    own = held("corporate_bond", 50, duration=1, rating="BBB")
    found = both("scr.concentration", SAFE, own, own | {"regional_government": "unlisted"})
    assert found == approx([35 * (0.27**2 + 0.12**2) ** 0.5, 0.21 * 70])


def test_earlier_exercises_say_that_they_do_not_use_a_column():
    found = of("solvency2", held("loan", 100, duration=4, regional_government="listed"))
    assert found["scr.spread"] == approx(12) and "regional_government, which solvency2 does not use" in found["notes"]


def test_a_cic_marks_a_regional_government(tmp_path):
    (tmp_path / "holdings.csv").write_text(
        "C0040,C0170,C0200,C0270,C0280,C0290,C0294,C0340,C0360\n"
        "A,100,Bavaria,DE,EUR,DE13,,0,4\n"
        "B,100,Milan,IT,EUR,IT14,,3,4\n"
        "C,100,A syndicate,FR,EUR,FR14,2 - Not listed in Implementing Regulation (EU) 2015/2011,3,4\n"
        "D,100,Madeira,PT,EUR,PT13,1 - Listed in Implementing Regulation (EU) 2015/2011,3,4\n"
    )
    (tmp_path / "curve.csv").write_text("maturity,rate\n" + "".join(f"{x},0.02\n" for x in range(1, 61)))
    (tmp_path / "settings.toml").write_text('currency = "EUR"\n')
    found = [run(tmp_path, exercise=x)["insurer.scr.spread"] for x in (TODAY, "solvency2")]
    assert found == approx([2 * 4.4, 3.6 + 3 * 10])


def test_another_states_step_is_one_better_from_2027():
    state = held("other_government_bond", 100, duration=1, rating="BB")
    today, later = (of(x, SAFE, state) for x in (TODAY, LATER))
    assert (today["scr.concentration"], later["scr.concentration"]) == approx((0.27 * 85, 0.21 * 85))
    assert today["scr.spread"] == later["scr.spread"] and "With its own step" in later["notes"]


@pytest.mark.parametrize(("rated", "stress", "factor"), [(400, 0.05, 0.27), (399, 0.06, 0.73)])
def test_plain_unrated_bonds_take_step_3_if_80_per_cent_are_rated(rated, stress, factor):
    plain = held("corporate_bond", 100, duration=2, plain_unrated=True, issuer="Plain")
    bank = held("corporate_bond", 10, duration=2, plain_unrated=True, issuer="Bank", issuer_type="bank")
    others = [held("covered_bond", rated / 4, duration=2, rating="AAA", issuer=x) for x in "abcd"]
    found = of(TODAY, plain, bank, *others, SAFE | {"value": 890 - rated})
    of_bank = 2 * (0.045 - 0.02 * 5 / 27)  # a ratio of 100%, between 95% and 122%
    assert found["scr.spread"] == approx(100 * stress + 10 * of_bank + rated * 0.014)
    assert found["scr.concentration"] == approx(factor * 85) and "stay unrated" in found["notes"]


@pytest.mark.parametrize(
    ("asset_class", "more", "today", "later"),
    [
        ("securitisation_2", {}, 26.8, 18),
        ("securitisation_2", {"senior_tranche": True}, 26.8, 6.6),
        ("securitisation_2", {"senior_tranche": True, "sts": "senior"}, 2.4, 1.8),
        ("securitisation_1", {}, 2.4, 1.8),
        ("securitisation_1", {"rating": "BB"}, 100, 28.6),
        ("securitisation_1", {"older_type_1": "before_2015"}, 6, 6),
        ("securitisation_1", {"older_type_1": "residential"}, 6, 6.6),
        ("securitisation_2", {"public_guarantee": 1}, 26.8, 0),
        ("securitisation_2", {"public_guarantee": 1, "sts": "non_senior"}, 0, 0),
        ("corporate_bond", {"public_guarantee": 0.05}, 2.2, 2.09),
        ("corporate_bond", {"public_guarantee": 0.049}, 2.2, 2.2),
    ],
)
def test_securitisations_and_guarantees(asset_class, more, today, later):
    assert both("scr.spread", held(asset_class, 100, duration=2, rating="AA") | more) == approx([today, later])


def test_the_older_residential_factors_end_with_2025():
    position = held("securitisation_1", 100, duration=2, rating="AA", older_type_1="residential")
    assert of(TODAY, position, settings={"valuation_date": date(2026, 3, 31)})["scr.spread"] == approx(26.8)


def test_the_symmetric_adjustment_before_its_limits():
    shares = held("equity_type_1", 100, equity_treatment="transitional")
    for raw, published, falls in ((0.115, 0.1, [49, 50.5]), (-0.2, None, [29, 26]), (0.04, 0.04, [43, 43])):
        settings = {"symmetric_adjustment_before_limits": raw, "symmetric_adjustment": published}
        assert both("scr.equity", shares, settings=settings) == approx(falls)
    assert "is the old limit" in of(LATER, shares, settings={"symmetric_adjustment": 0.1})["notes"]
    assert of(LATER, shares, settings={"symmetric_adjustment": 0.12})["scr.equity"] == approx(51)
    with pytest.raises(InputError, match="Give a figure beyond the limit as symmetric_adjustment_before_limits"):
        of(TODAY, shares, settings={"symmetric_adjustment": 0.12})
    with pytest.raises(InputError, match=r"does not give the symmetric_adjustment of 0\.00%"):
        of(LATER, shares, settings={"symmetric_adjustment_before_limits": 0.12})


@pytest.mark.parametrize(
    ("kind", "today", "later"), [("short", 80, 80), ("limited", 100, 100), ("unlimited", 100, 120)]
)
def test_equities_with_a_negative_value(kind, today, later):
    rows = SAFE, held("equity_type_2", 100), held("equity_type_2", -20, negative_value=kind)
    found = [of(x, *rows) for x in (TODAY, LATER)]
    assert [x["scr.equity"] for x in found] == approx([0.49 * today, 0.49 * later])
    assert [x["scr.concentration"] for x in found] == approx([0.73 * (80 - 0.015 * 980), 0.73 * 85])
    assert ("are short positions" in found[1]["notes"]) == (kind == "short")


def test_a_subsidiary_can_be_worth_less_than_nothing():
    owing = held("equity_type_2", -50, negative_value="unlimited", participation="strategic")
    assert both("scr.equity", SAFE, owing) == approx([0, 11])


def test_legislative_programmes_count_up_to_a_tenth_of_the_own_funds():
    fund = held("equity_type_2", 100, programme_reduction=0.2)
    rows = SAFE, fund, fund | {"long_term_backing": "life"}
    settings = {"programme_own_funds": 500, "forced_selling_test": "passed"}
    later = of(LATER, *rows, settings=settings)
    assert later["scr.equity"] == approx((49 + 22) * (1 - 0.2 * 50 / 200))
    assert "eligible own funds are 1,100" in later["notes"]
    assert of(LATER, *rows, settings=settings | {"programme_own_funds": 5000})["scr.equity"] == approx(71 * 0.8)
    assert of(TODAY, *rows, settings=settings)["scr.equity"] == approx(98)
    with pytest.raises(InputError, match="programme_own_funds"):
        of(LATER, *rows)


def life(claimed, lapse=10, year=10, **more):
    """Of 1,000 owed, only the annuities can be illiquid."""
    obligations = [owed(600, year, product="Annuities"), owed(400, 3, product="Savings")]
    shocked = [owed(600 + lapse, year, product="Annuities", scenario="lapse_up")]
    rows = SAFE, held("equity_type_1", claimed, long_term_backing="life"), held("equity_type_1", 200 - claimed)
    return of(LATER, *rows, obligations=obligations, shocked_obligations=shocked, **more)


def test_the_illiquid_liabilities_test():
    passed = life(120)
    assert (passed["long_term.life_limit"], passed["scr.equity"]) == approx((120, 0.22 * 120 + 0.39 * 80))
    assert "would turn the test of long-term equity" in passed["notes"]
    for failed in (
        life(121),
        life(50, lapse=30),
        life(50, year=9),
        life(50, settings={"forced_selling_test": "failed"}),
    ):
        assert failed["scr.equity"] == approx(78) and "are NOT long-term" in failed["notes"]
    assert life(200, settings={"forced_selling_test": "passed"})["scr.equity"] == approx(44)


def test_a_group_is_told_that_its_entities_decide_what_is_long_term():
    parent = [{"name": "Parent", "role": "parent", "scr": 90, "own_funds": 100, "mcr": 30, "risk_margin": 1}]
    assert "Art. 336a" in life(120, entities=parent)["notes"]
    assert "Art. 336a" not in life(120)["notes"]
    assert "Art. 336a" not in life(120, entities=parent, settings={"forced_selling_test": "passed"})["notes"]


def test_transitional_equities_get_a_warning_while_that_measure_lasted():
    for day, is_warned in (("2022-12-31", True), ("2023-01-01", False)):
        found = of(TODAY, held("equity_type_1", 100, equity_treatment="transitional"), settings={"valuation_date": day})
        assert found["scr.equity"] == approx(39)
        assert ("a lower one up to 2022-12-31" in found["notes"]) == is_warned


def test_each_law_has_its_own_mark_for_long_term_equity():
    old, new = (
        held("equity_type_1", 100, equity_treatment="long_term"),
        held("equity_type_1", 10, long_term_backing="life"),
    )
    assert both("scr.equity", SAFE, old, new, obligations=[owed(500, 20)]) == approx([22 + 3.9, 39 + 2.2])


def test_the_liquidity_buffer():
    def bond(value, rating, **more):
        return held("corporate_bond", value, duration=1, rating=rating, **more)

    rows = [held("cash", 100, rating="AA"), SAFE | {"value": 400}, held("fund", 300, id="F"), bond(200, "AA")]
    rows += [bond(999, "AA", issuer_type="bank"), bond(999, "BB"), held("equity_type_1", 500)]
    rows += [
        held("securitisation_2", 50, duration=1, sts="senior"),
        held("equity_type_2", 100, long_term_backing="non_life"),
    ]
    inner = [{"fund": "F", "asset_class": "eea_government_bond", "share": 1, "duration": 1, "rating": "AA"}]
    reinsurers = {"reinsurer": ["Re"], "rating": ["AAA"], "pd": [0], "recognised": [0.75]}

    def with_claims(amount):
        claims = [owed(amount, line="fire", ceded=200, reinsurer="Re")]
        more = {"look_through": inner, "obligations": claims, "reinsurers": reinsurers}
        return of(LATER, *rows, settings={"one_euro": 3e-7}, **more)

    # Funds count up to 150, so levels 1 and 2A are 850. Level 2B is then 150: the STS position, and 100 of equities.
    found, liquid = with_claims(1000), 500 + 150 * 0.95 + 200 * 0.85 + 50 * 0.75 + 100 * 0.5
    assert found["long_term.buffer"] == approx(liquid / (1000 - 150 * 0.85 - 50 * 0.5))
    assert found["market.equity.type_2.long_term"] == 100
    assert with_claims(1060)["market.equity.type_2.long_term"] == 0


def test_level_2_assets_stop_at_40_per_cent():
    assert udfs.EIOPA_LIQUID_ASSETS([600, 900, 900], ["cash", "level_2a", "level_2b"], None, None, LATER) == approx(940)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (held("corporate_bond", 1, duration=1, public_guarantee=1), "is a full guarantee"),
        (held("securitisation_2", 1, duration=1, public_guarantee=0.5), "is partial"),
        (held("securitisation_2", 1, duration=1, senior_tranche=True, sts="non_senior"), "though sts is non_senior"),
        (held("loan", 1, duration=1, plain_unrated=True), "is only for bonds"),
        (held("property", 1, regional_government="listed"), "is only for bonds and loans"),
    ],
)
def test_columns_that_do_not_fit_are_refused(row, cause):
    with pytest.raises(InputError, match=cause):
        read_case(case(exercise=LATER, holdings=[row])).calculated()


def test_the_workbook_and_the_allocation_follow():
    rows = [
        held("corporate_bond", 400e6, duration=3, rating="A", public_guarantee=0.2),
        held("corporate_bond", 60e6, duration=4, plain_unrated=True, issuer="Plain"),
        held("loan", 90e6, duration=5, regional_government="unlisted"),
        held("eea_government_bond", 900e6, duration=2),
        held("equity_type_1", 50e6, programme_reduction=0.3, long_term_backing="non_life"),
        held("equity_type_2", 70e6, programme_reduction=0.1),
        held("equity_type_2", -9e6, negative_value="unlimited"),
    ]
    settings = {"symmetric_adjustment_before_limits": 0.2, "symmetric_adjustment": 0.1, "programme_own_funds": 8e8}
    holdings = [row | {"id": str(number)} for number, row in enumerate(rows)]
    source = case(0.02, LATER, settings, holdings=holdings, obligations=[owed(5e8, line="fire")])
    assert not disagreements(source)
    check(source, ids=["0", "2", "4", "5", "6"])
