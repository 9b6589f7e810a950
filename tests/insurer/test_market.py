"""Market risk in an insurer's run, on cases worked by hand."""

import math

import pytest
from pytest import approx

from tests.insurers import case, disagreements, results
from workbooks.runs.running import calculated, read_case

BOTH = pytest.mark.parametrize("exercise", ["qis5", "solvency2"])
ADJUSTED = {"symmetric_adjustment": -0.09}  # which gives QIS5's falls of 30% and 40%


def held(asset_class, value, **more):
    return {
        "id": "",
        "issuer": asset_class,
        "asset_class": asset_class,
        "value": value,
        "rating": None,
        "duration": None,
    } | more


def bond(value, years, rate=0.0, **more):
    """A riskless zero-coupon bond that is repaid after that many years."""
    return held("eea_government_bond", value, duration=years / (1 + rate), **more)


def owed(amount, year=1, line="other_life", **more):
    return {"line": line, "year": year, "amount": amount} | more


def contract(kind, notional, **more):
    return {"counterparty": "Bank", "rating": "A", "kind": kind, "value": 0, "notional": notional} | more


def flat(currency, rate):
    return {"currency": [currency] * 60, "maturity": list(range(1, 61)), "rate": [rate] * 60}


def figures(exercise="qis5", rate=0.0, settings=None, **tables):
    found = results(rate, exercise, ADJUSTED | (settings or {}), **tables)
    return {key.removeprefix("insurer."): value for key, value in found.items()} | {"notes": " ".join(found.notes)}


def pair(first, second, correlation):
    return math.sqrt(first**2 + 2 * correlation * first * second + second**2)


def test_the_asset_side():
    holdings = [held("cash", 100), held("property", 50), held("receivable", 7), held("intangible", 3)]
    holdings.append(held("equity_type_1", 400, unit_linked=True))
    future = contract("equity_future", 0, value=-4)
    found = figures(settings={"provisions_as_a_whole": 400}, holdings=holdings, derivatives=[future])
    keys = "investments", "other_assets", "intangible_assets", "unit_linked_assets", "scr.equity", "scr.property"
    assert [found[key] for key in keys] == approx([146, 10, 3, 400, 0, 12.5])


@pytest.mark.parametrize(("exercise", "up", "down"), [("qis5", 0.0284, 0.01), ("solvency2", 0.03, 0.0138)])
def test_obligations_less_recoverables_against_bonds(exercise, up, down):
    def value(rate):
        return 1000 / (1 + rate) ** 10

    found = figures(exercise, 0.02, obligations=[owed(1000, 10)])
    assert (found["scr.interest.up"], found["scr.interest.down"]) == approx((0, value(down) - value(0.02)))
    assert found["scr.interest.direction"] == "down"
    assert found["scr.market"] == found["scr.interest"] == found["scr.net.interest"] == found["scr.interest.down"]

    # A modified duration of 10 is a term of 10.2 years, and takes the shock of year 10.
    found = figures(exercise, 0.02, holdings=[held("eea_government_bond", 500, duration=10)])
    assert found["scr.interest"] == found["scr.interest.up"] == approx(500 * (1 - (1.02 / (1 + up)) ** 10.2))


@pytest.mark.parametrize(("exercise", "offset"), [("qis5", 1), ("solvency2", 0)])
def test_currencies_offset_each_other_only_in_qis5(exercise, offset):
    tables = {"holdings": [bond(1000, 1, 0.04)], "obligations": [owed(416, currency="USD")]}
    found = figures(exercise, 0.04, foreign_curves=flat("USD", 0.04), **tables)
    rise, fall = 1 - 1.04 / 1.068, 1.04 / 1.01 - 1
    assert found["scr.interest.up"] == approx((1000 - 400 * offset) * rise)
    assert found["scr.interest.down"] == approx(400 * fall * (1 - offset))
    assert found["scr.currency"] == approx(100)


@pytest.mark.parametrize(("exercise", "direction"), [("qis5", "down"), ("solvency2", "up")])
def test_qis5_takes_the_larger_aggregate_and_solvency2_the_larger_charge(exercise, direction):
    entered = {f"insurer.{scr}.interest.{x}": y for scr in ("scr", "scr.net") for x, y in (("up", 40), ("down", 30))}
    found = figures(exercise, settings=entered | {"insurer.scr.equity": 50, "insurer.scr.net.equity": 0})
    assert found["scr.interest.direction"] == direction
    assert found["scr.market"] == approx(70 if exercise == "qis5" else math.hypot(40, 50))
    assert found["scr.net.market"] == approx(40)


def test_the_net_charge_picks_the_direction():
    flows = [owed(0, line="with_profit"), owed(100, line="with_profit", part="discretionary")]
    shocked = [
        flows[0] | {"scenario": "interest_down", "amount": 5},
        flows[1] | {"scenario": "interest_up", "amount": 93.93},
    ]
    found = figures("solvency2", holdings=[bond(1010, 1)], obligations=flows, shocked_obligations=shocked)
    assert [found[f"scr.{key}"] for key in ("interest.up", "net.interest.up", "interest.down")] == approx([10, 3, 5])
    assert (found["scr.interest.direction"], found["scr.interest"]) == ("down", approx(5))


def test_illiquidity_premium_risk():
    curve = {"maturity": [1, 2], "rate": [0.03] * 2, "illiquidity_premium": [0.02] * 2}
    found = figures(curve=curve, obligations=[owed(1000, 2)])
    assert found["scr.illiquidity"] == approx(1000 / 1.0335**2 - 1000 / 1.04**2)  # half the premium, then 35% of that
    assert figures("solvency2", obligations=[owed(1000, 2)])["scr.illiquidity"] == 0


@BOTH
def test_equity_treatments(exercise):
    holdings = [
        held("equity_type_1", 1000),
        held("equity_type_1", 100, equity_treatment="long_term"),
        held("equity_type_2", 200, participation="strategic"),
        held("equity_type_2", 50, infrastructure="project"),
        held("fund", 300, id="Pensions", equity_treatment="duration_based"),
    ]
    contents = [{"fund": "Pensions", "issuer": "Listed", "asset_class": "equity_type_1", "share": 1}]
    found = figures(exercise, holdings=holdings, look_through=contents)
    expected = {"qis5": pair(330, 64, 0.75) + 66, "solvency2": pair(388, 44 + 50 * (0.3 - 0.77 * 0.09), 0.75)}
    assert found["scr.equity"] == approx(expected[exercise])


def test_the_transitional_measure_needs_its_weight():
    holdings = [held("equity_type_1", 100, equity_treatment="transitional")]
    assert figures("solvency2", 0, {"equity_transitional_weight": 0.25}, holdings=holdings)["scr.equity"] == approx(24)
    with pytest.raises(ValueError, match="equity_transitional_weight is needed"):
        figures("solvency2", holdings=holdings)
    with pytest.raises(ValueError, match="symmetric_adjustment is needed.*every month"):
        results(0, "solvency2", holdings=[held("equity_type_1", 100)])


def test_participations():
    financial = held("equity_type_2", 100, participation="financial", currency="USD")
    found = figures(
        holdings=[financial, held("equity_type_2", 40, participation="excluded"), held("property", 8, intra_group=True)]
    )
    keys = "participations.financial", "scr.participations", "scr.equity", "scr.currency", "scr.concentration"
    assert [found[key] for key in keys] == approx([100, 40, 0, 0, 0])
    assert found["scr.market"] == found["scr.net.market"] == approx(42)

    found = figures("solvency2", holdings=[financial | {"deducted_share": 0.75}])
    assert [found[key] for key in keys[:4]] == approx([75, 0, 10, 6.25])


@BOTH
def test_bonuses_absorb_and_guarantees_add(exercise):
    flows = [owed(500, line="with_profit"), owed(100, line="with_profit", part="discretionary")]
    shocked = [
        row | {"scenario": scenario, "amount": amount}
        for scenario in ("equity_1", "property", "spread")
        for row, amount in zip(flows, (502, 80), strict=True)
    ]
    holdings = [held("equity_type_1", 100), held("property", 40), held("corporate_bond", 1000, rating="A", duration=2)]
    found = figures(exercise, holdings=holdings, obligations=flows, shocked_obligations=shocked)
    charges = [found[f"{scr}.{risk}"] for risk in ("equity", "property", "spread") for scr in ("scr", "scr.net")]
    assert charges == approx([32, 12, 12, 0, 30, 10])


def test_unit_linked_obligations_follow_their_assets_unless_modelled():
    units = {"holdings": [held("equity_type_1", 1000, unit_linked=True, currency="USD")]}
    flow = owed(1000, 10, "unit_linked")
    found = figures("solvency2", 0.02, obligations=[flow | {"amount": 1000 * 1.02**10}], **units)
    assert found["scr.market"] == approx(0, abs=1e-9) and "move exactly with their assets" in found["notes"]

    shocked = [flow | {"scenario": "equity_1", "amount": 720}, flow | {"scenario": "currency_down", "amount": 760}]
    found = figures("solvency2", obligations=[flow], shocked_obligations=shocked, **units)
    assert (found["scr.equity"], found["scr.currency"]) == approx((20, 10))

    # With the units valued as a whole, the cash flows are only the charges, and their change is all there is.
    charges = {"obligations": [flow | {"amount": -50}], "shocked_obligations": [shocked[0] | {"amount": -35}]}
    assert figures("solvency2", 0, {"provisions_as_a_whole": 1000}, **charges, **units)["scr.equity"] == approx(15)


FEES = [owed(-2e6, year, "unit_linked") for year in range(1, 11)]
FEES_VALUE = 2e6 * (1 - 1.02**-10) / 0.02
AS_A_WHOLE = {"provisions_as_a_whole": 1e8, "symmetric_adjustment": 0}


def test_future_charges_fall_with_the_fund_unless_they_are_fixed_fees():
    holdings = [bond(5e6, 0), held("equity_type_1", 1e8, unit_linked=True)]
    found = figures("solvency2", 0.02, AS_A_WHOLE, holdings=holdings, obligations=FEES)
    assert found["scr.market"] == found["scr.equity"] == approx(0.39 * FEES_VALUE)
    assert "Warning: shocked_obligations: Future charges on unit-linked business, worth 17,965,170" in found["notes"]

    # Expenses are owed whatever the fund does, even where they use up all the charges.
    expenses = [owed(3e6, year, "unit_linked", part="expense") for year in range(1, 11)]
    found = figures("solvency2", 0.02, AS_A_WHOLE, holdings=holdings, obligations=FEES + expenses)
    assert found["scr.equity"] == approx(0.39 * FEES_VALUE) and found["scr.interest.down"] > 0

    fixed = [row | {"scenario": "equity_1"} for row in FEES]
    found = figures("solvency2", 0.02, AS_A_WHOLE, holdings=holdings, obligations=FEES, shocked_obligations=fixed)
    assert found["scr.equity"] == 0


@BOTH
def test_charges_on_units_bear_the_same_market_risk_in_either_form(exercise):
    units = [held("equity_type_2", 3e7, currency="USD"), held("property", 2e7), held("corporate_bond", 1e7, rating="A")]
    holdings = [row | {"unit_linked": True} for row in (*units, held("corporate_bond", 4e7, rating="A", duration=6))]
    payment = owed((1e8 - FEES_VALUE) * 1.02**10, 10, "unit_linked")
    apart = figures(exercise, 0.02, AS_A_WHOLE, holdings=holdings, obligations=FEES)
    together = figures(exercise, 0.02, {"symmetric_adjustment": 0}, holdings=holdings, obligations=[payment])
    for risk in ("interest.up", "equity", "property", "spread", "currency"):
        assert apart[f"scr.{risk}"] == approx(together[f"scr.{risk}"]) and apart[f"scr.{risk}"] > 0
    assert "future charges follow have no duration" in apart["notes"]


@BOTH
def test_currency_positions_with_pegs_and_forwards(exercise):
    holdings = [held("cash", 1000, currency="DKK"), held("cash", 400, currency="USD", hedged_share=0.5)]
    forwards = [contract("currency_forward", -120, currency="USD", months=6)]
    found = figures(exercise, holdings=holdings, derivatives=forwards)
    assert found["scr.currency"] == approx({"qis5": 22.5, "solvency2": 3.9}[exercise] + 50 - 15)


def test_structured_products_take_the_worse_shock_as_a_whole():
    holdings = [held("securitisation_2", 100, id=name, rating="BBB", duration=4) for name in ("Senior", "Junior")]
    pool = {"tenure": 3, "rating": "BBB"}
    pools = [
        pool | {"id": "junior", "attachment": 0.05, "detachment": 0.15},
        pool | {"id": "Senior", "attachment": 0.15, "detachment": 1},
    ]
    found = figures(holdings=holdings, securitised_pools=pools)
    assert [found[key] for key in ("market.spread.direct", "market.spread.underlying", "scr.spread")] == approx(
        [20, 46, 46]
    )


def test_solvency2s_special_bonds():
    holdings = [
        held("corporate_bond", 100, rating="A", duration=2, infrastructure="corporate"),
        held("securitisation_2", 100, rating="A", duration=2, sts="non_senior"),
        held("corporate_bond", 100, duration=2, issuer_type="insurer", solvency_ratio=1.75),
        held("deposit", 270, duration=1, issuer_type="bank"),
        held("loan", 100, duration=2, collateral_share=1),
    ]
    assert figures("solvency2", holdings=holdings)["scr.spread"] == approx(2.1 + 9.2 + 2.8 + 11.15 + 3)


@pytest.mark.parametrize(("method", "charge"), [("standard", 1.1 + 9.9), ("simplified", 9.9 + 0.55), ("captive", 25)])
def test_the_spread_methods(method, charge):
    holdings = [held("corporate_bond", 100, rating="AA", duration=years) for years in (0.5, 9)] + [bond(900, 5)]
    assert figures(settings={"spread_method": method}, holdings=holdings)["scr.spread"] == approx(charge)


def test_credit_protection():
    credit = contract("credit", -150, duration=4, spread=0.01, reference_rating="BBB", protects="b1")
    tables = {"holdings": [held("corporate_bond", 100, id="B1", rating="BBB", duration=4)]}
    found = figures(derivatives=[credit | {"no_restructuring": True}], **tables)
    assert found["market.spread.protection"] == approx(-6)
    assert found["scr.spread"] == approx(4 + 50 * 4 * 0.0075)  # the 50 that protect nothing lose if spreads fall
    assert figures(derivatives=[credit | {"rating": "BB", "collateral": 2}], **tables)["market.spread.protection"] == -2


def test_each_counterpartys_mitigation():
    contracts = [contract("equity_put", 400, strike=0.9, value=10), contract("equity_future", 100, counterparty="Long")]
    source = case(holdings=[held("equity_type_1", 1000, intra_group=True)], derivatives=contracts)
    outcome = calculated(read_case(source))
    assert outcome.ledger.figures["insurer.scr.equity"].value == approx(300 - 70 + 30)
    sets = outcome.fund.default.contracts
    assert dict(zip(map(str.lower, sets.name), sets.mitigation, strict=True)) == approx({"bank": 70, "long": 0})


@BOTH
def test_concentration_and_captives(exercise):
    holdings = [held("deposit", 200, rating="AA", duration=1, issuer_type="bank"), bond(800, 1), held("cash", 5000)]
    holdings.append(held("loan", 3000, duration=1, intra_group=True))
    assert figures(exercise, holdings=holdings)["scr.concentration"] == approx(170 * 0.12)
    assert figures(exercise, 0, {"captive_concentration": True}, holdings=holdings)["scr.concentration"] == approx(6)


@BOTH
def test_a_captives_interest_rate_risk(exercise):
    tables = {"holdings": [bond(1000, 1, years_to_maturity=3)], "obligations": [owed(500 * 1.25**5, 5, "fire")]}
    found = figures(exercise, 0.25, {"captive_interest": True}, **tables)
    assert found["scr.interest.up"] == approx((1000 - 500) * 4 * 0.25 * 0.59)  # both durations are 4
    assert found["scr.interest.down"] == 0


def test_the_matching_adjustment_rises_with_spreads():
    tables = {
        "holdings": [held("corporate_bond", 1000 / 1.02**5, rating="A", duration=5, matching_portfolio="Annuities")],
        "obligations": [owed(1000, 5)],
        "discounting": [{"line": "other_life", "portfolio": "Annuities"}],
        "matching_portfolios": [{"portfolio": "Annuities", "assets": 1000 / 1.02**5, "fundamental_spread": 0.005}],
    }
    found = figures("solvency2", **tables)
    after = 1.02 / 0.93**0.2 - 0.005 - 0.6 * 0.014
    assert found["market.spread.matching"] == approx(1000 / after**5 - 1000 / 1.015**5)
    assert found["scr.spread"] == approx(70 / 1.02**5 + found["market.spread.matching"])


def shifts(currency=None, **more):
    return {
        "currency": currency,
        "maturity": 1,
        "relative_up": 0.5,
        "shift_up": 0.02,
        "relative_down": 0.5,
        "shift_down": 0.02,
    } | more


def test_the_new_rate_shocks_and_their_side_calculations():
    tables = {
        "obligations": [owed(1010), owed(1010, currency="USD"), owed(1010, currency="SEK")],
        "foreign_curves": {key: [*usd, *flat("SEK", 0.01)[key]] for key, usd in flat("USD", 0.01).items()},
        "interest_shocks": [
            shifts(),
            shifts("SEK", shift_down=0.005),
            shifts("SEK", shift_down=0, calibration="smoothing_point"),
        ],
    }
    found = figures("review-2020", 0.01, **tables)

    def loss(*rates):
        return sum(1010 / (1 + rate) - 1000 for rate in rates)

    assert found["scr.interest"] == approx(loss(-0.015, 0.0025, 0))  # the dollar keeps its shock
    assert found["scr.interest_floor"] == approx(loss(-0.0125, 0.0025, 0))
    assert found["scr.interest_smoothing_point"] == approx(loss(-0.015, 0.0025, 0.005))
    assert found["scr.interest_floor.market"] == approx(pair(found["scr.interest_floor"], 500, 0.25))
    assert (
        found["review.scenario_2.scr.interest"] == found["review.baseline.scr.interest"] == approx(loss(*[0.0025] * 3))
    )


@pytest.mark.parametrize(("year", "category", "fall"), [(13, "i", 22), (12, "i", 30), (13, "ii", 30)])
def test_long_term_equity_behind_life_obligations(year, category, fall):
    holdings = [held("equity_type_1", 100, long_term_backing="life")]
    holdings.append(
        held("equity_type_1", 1000, long_term_backing="life", equity_treatment="long_term", intra_group=True)
    )
    tables = {"obligations": [owed(100, year)], "discounting": [{"line": "other_life", "category": category}]}
    found = figures("review-2020", holdings=holdings, **tables)
    assert (found["scr.equity"], found["review.baseline.scr.equity"]) == approx((fall + 300, 30 + 220))


@pytest.mark.parametrize(("claims", "fall"), [(1000, 22), (1001, 30)])
def test_long_term_equity_behind_non_life_obligations(claims, fall):
    holdings = [held("equity_type_1", 100, long_term_backing="non_life"), held("cash", 870)]
    holdings += [held("corporate_bond", 100, rating=x, duration=1) for x in ("AA", "BBB", "BB")]
    holdings.append(held("corporate_bond", 100, rating="AA", duration=1, issuer_type="bank"))
    tables = {"holdings": holdings, "obligations": [owed(claims, line="fire")]}
    found = figures("review-2020", 0, {"level_2a_haircut": 0.2}, **tables)
    assert (found["long_term.buffer"], found["scr.equity"]) == approx((1000 / claims, fall))
    with pytest.raises(ValueError, match="level_2a_haircut is needed.*paragraph 96"):
        figures("review-2020", **tables)


def test_the_dynamic_va():
    holdings = [held("corporate_bond", 1000, rating="AA", duration=4, currency=code) for code in ("EUR", "USD")]
    holdings.append(held("securitisation_2", 100, rating="AAA", duration=1))
    given = {"currency": "EUR", "adjustment": 0, "spread": 0, "scale": 1, "asset_pvbp": 100, "liability_pvbp": 50}
    tables = {"holdings": holdings, "obligations": [owed(100, line="fire")], "volatility": [given]}
    found = figures("review-2020", 0, {"apply_volatility_adjustment": True}, **tables)
    relief = 44 * 0.425 * found["volatility.illiquidity_ratio"] * 0.5
    assert (found["scr.spread"], found["scr.dynamic_va.spread"]) == approx((100.5, 100.5 - relief))
    assert relief > 5 and found["scr.dynamic_va.market"] < found["scr.market"]
    assert figures("review-2020", holdings=holdings)["scr.dynamic_va.spread"] is None


UNITS = [owed(1, line="unit_linked", product=name) for name in ("Growth", "Income")]


@pytest.mark.parametrize(
    ("exercise", "tables", "message"),
    [
        ("qis5", {"holdings": [held("securitisation_1", 1, duration=1)]}, "no rows in securitised_pools"),
        (
            "qis5",
            {
                "securitised_pools": [
                    {"id": "A", "attachment": 0, "detachment": 1, "tenure": 1, "rating": "A", "share": 0.5}
                ]
            },
            "adds up to 0.5",
        ),
        ("qis5", {"holdings": [bond(1, 1, equity_treatment="long_term")]}, "only for equities"),
        ("qis5", {"holdings": [bond(1, 1)], "settings": {"captive_interest": True}}, "captive_interest needs it"),
        ("qis5", {"derivatives": [contract("credit", -1, duration=1, spread=0, protects="X")]}, "not the id of a bond"),
        ("solvency2", {"holdings": [held("equity_type_2", 1, participation="financial")]}, "Art. 68"),
        ("solvency2", {"holdings": [held("equity_type_2", 1, participation="excluded")]}, "values at zero"),
        ("solvency2", {"holdings": [bond(1, 1, matching_portfolio="None such")]}, "not in matching_portfolios"),
        (
            "solvency2",
            {
                "holdings": [bond(1, 1, unit_linked=True)],
                "obligations": UNITS,
                "shocked_obligations": [UNITS[0] | {"scenario": "spread"}],
            },
            "not for Income",
        ),
        (
            "review-2020",
            {"holdings": [bond(1, 1)], "interest_shocks": [shifts(calibration="smoothing_point")]},
            "Technical Information",
        ),
        ("review-2020", {"interest_shocks": [shifts(), shifts("EUR")]}, "comes twice"),
    ],
)
def test_bad_input(exercise, tables, message):
    with pytest.raises(ValueError, match=message):
        figures(exercise, **tables)


@pytest.mark.parametrize("exercise", ["qis5", "review-2020"])
def test_the_workbook_agrees_and_every_figure_has_sources(exercise):
    treatments = "standard", "duration_based", "long_term", "transitional"
    holdings = [held(f"equity_type_{1 + n % 2}", 100 + n, equity_treatment=x) for n, x in enumerate(treatments * 2)]
    holdings += [
        held("equity_type_2", 30, infrastructure=x, long_term_backing="non_life") for x in ("project", "corporate")
    ]
    holdings += [held("property", 90), bond(700, 3), held("covered_bond", 200, rating="AA", duration=6, currency="USD")]
    flows = [owed(900, 15, "with_profit"), owed(200, 9, "with_profit", part="discretionary"), owed(300, 2, "fire")]
    scenarios = "interest_down", "equity_1", "equity_2", "property", "spread", "concentration", "currency_down"
    settings = {"equity_transitional_weight": 0.4, "covered_haircut": 0.3, "insurer.market.property.exposure": 120}
    source = case(
        0.02,
        exercise,
        ADJUSTED | settings,
        holdings=[row | {"backs_non_life": True} for row in holdings],
        obligations=flows,
        shocked_obligations=[flows[1] | {"scenario": name, "amount": 185} for name in scenarios],
        derivatives=[contract("equity_put", 200, strike=0.95, value=4), contract("interest_swap", 100, duration=12)],
        interest_shocks=[shifts(), shifts(shift_down=0, calibration="smoothing_point")],
    )
    assert disagreements(source) == {}
    found = calculated(read_case(source)).ledger.figures
    assert found["insurer.scr.net.market"].value < found["insurer.scr.market"].value
    sources = {step.name for step in found["insurer.scr.market"].walk()}
    assert {"holdings", "obligations", "derivatives", "curve", "property.shock", "equity.type_1"} <= sources


@pytest.mark.parametrize("key", ["interest.up", "interest", "equity.type_2", "equity", "spread", "currency", "market"])
def test_an_entered_gross_charge_carries_into_the_net_one(key):
    found = figures(settings={f"insurer.scr.{key}": 50})
    assert found["scr.market"] == found["scr.net.market"] == approx(50)


def test_a_gain_that_is_shared_with_policyholders_is_no_charge():
    bonus = owed(100, line="with_profit", part="discretionary")
    tables = {"obligations": [bonus], "shocked_obligations": [bonus | {"scenario": "equity_1", "amount": 120}]}
    assert figures(derivatives=[contract("equity_future", -100)], **tables)["scr.net.equity"] == 0


def test_the_list_of_assets_says_which_are_unit_linked():
    words = [1, 2, "1 - Unit-linked or index-linked", "Neither unit-linked nor index-linked"]
    template = {"C0200": ["Tower"] * 4, "C0170": [1, 10, 100, 1000], "asset_class": ["property"] * 4, "C0090": words}
    found = figures(holdings=template)
    assert (found["unit_linked_assets"], found["investments"]) == (101, 1010)
