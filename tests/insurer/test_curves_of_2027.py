"""The curves, the volatility adjustment and interest rate risk in whole runs of 2025 and 2027."""

import math
import os
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import udfs
import workbooks
from tests import insurers
from tests.eiopa_example import CRA, CURVES, FORWARDS, MATURITIES, PRINTED, SWAP_RATES, WEIGHTS, YEARS, rounding
from tests.sheets import named_values
from workbooks.readers.curve_file import read_curve
from workbooks.runs.running import calculated, read_case
from workbooks.spreadsheets.insurer.curves import rates_used
from xlcalc.analysis.sensitivities import after_shock
from xlcalc.analysis.sensitivities.reruns import rerun_of
from xlcalc.analysis.sensitivities.shocks import Shock
from xlcalc.errors import WARNING, InputError

NEW, OLD, ALL = "solvency2-2027", "solvency2-2025", np.arange(1, 151)
SWAPS = {
    "market_rates": {"maturity": MATURITIES, "rate": SWAP_RATES, "weight": WEIGHTS},
    "extrapolation": [{"currency": "EUR", "instrument": "swap", "credit_risk_adjustment": CRA}],
}
VA = {"apply_volatility_adjustment": True}
EIOPAS_VA = {"currency": "EUR", "currency_spread": 0.01, "own_portfolio": 0.8}
EIOPAS_VA |= {"asset_pvbp": 10_000 / 0.0085, "liability_pvbp": 20_000 / 0.0085}
DOLLARS, KRONER = {"currency": "USD", "one_euro": 1.2}, {"currency": "DKK", "one_euro": 7.5}
CASH = {"asset_class": "cash", "value": 2000, "issuer": "Bank", "rating": "AA"}


def owed(year, amount=1000, **more):
    return {"line": "other_life", "year": year, "amount": amount} | more


def bond(value, duration, **more):
    return CASH | {"asset_class": "eea_government_bond", "value": value, "duration": duration} | more


def case(rate=0.02, exercise=NEW, settings=None, **tables):
    """Without a `rate` it has no table curve."""
    found = insurers.case(rate, exercise, settings, **{"holdings": [CASH], "obligations": [owed(40)]} | tables)
    return {name: x for name, x in found.items() if name != "curve" or rate is not None or "curve" in tables}


def run(*arguments, **tables):
    return calculated(read_case(case(*arguments, **tables))).fund


def curves(found, currency="EUR"):
    return {name.replace("basic_", ""): rates for name, rates in rates_used(found, currency).items()}


def said(found, words):
    return [note for note in found.ledger.notes if words in note]


def flat(currency, rate=0.02):
    return {"currency": [currency] * 60, "maturity": list(range(1, 61)), "rate": [rate] * 60}


def of_functions(name):
    return udfs.EIOPA_MARKET_CURVE(MATURITIES, SWAP_RATES, WEIGHTS, ALL, "swap", CRA, None, None, *CURVES[name], NEW)


def published():
    return {"maturity": ALL, "rate": of_functions("basic").round(5)}


def in_a_run():
    """The curve with the notional adjustment is the one of an insurer whose ratio is 1."""
    whole = [{"currency": "EUR", "currency_spread": 0.01, "sensitivity_ratio": 1}]
    notional = curves(run(None, NEW, VA, volatility=whole, **SWAPS))["va"]
    return curves(run(None, NEW, VA, volatility=[EIOPAS_VA], **SWAPS)) | {"cssr": notional}


def test_eiopas_printed_rates_from_its_swap_rates():
    for name, rates in in_a_run().items():
        assert rates[np.array(YEARS) - 1] == approx(PRINTED[name], abs=rounding(name)), name


def test_all_of_eiopas_rates():
    if not (path := os.environ.get("XLCALC_EIOPA_EXAMPLE")):
        pytest.skip("XLCALC_EIOPA_EXAMPLE does not name a copy of eiopa_2026.toml (see docs/testing.md)")
    printed, ours = tomllib.loads(Path(path).read_text())["expected"], in_a_run()
    for name in CURVES:
        assert len(printed[name]) == 150
        gaps = [np.abs(rates - printed[name]).max() for rates in (of_functions(name), ours[name])]
        print(f"{name}: {gaps[0] * 1e4:.3f} bp by the function, {gaps[1] * 1e4:.3f} bp in a run")
        assert max(gaps) <= rounding(name), name
    rounded = udfs.EIOPA_ALTERNATIVE_CURVE(printed["basic"], 20, ALL, FORWARDS[None], 0.033, 0.11, NEW)
    for name in ("cssr", "va"):
        adjusted = udfs.EIOPA_ALTERNATIVE_VA_CURVE(rounded, CURVES[name][0], 20, ALL, 0.11, 0.33, NEW)
        assert adjusted == approx(printed[name], abs=rounding("basic")), name


def test_provisions_and_their_shocks_are_on_eiopas_curves(input_workbook):
    source = case(None, NEW, VA, obligations=[owed(50)], volatility=[EIOPAS_VA], **SWAPS)
    found = workbooks.run(source)
    value = {name: 1000 / (1 + rates[YEARS.index(50)]) ** 50 for name, rates in PRINTED.items()}
    assert (found["insurer.volatility.notional"], found["insurer.volatility_adjustment"]) == (0.0085, 0.0034)
    assert found["insurer.best_estimate"] == approx(value["va"], rel=3e-4)
    assert found["insurer.best_estimate.basic"] == approx(value["basic"], rel=3e-4)
    assert found["insurer.scr.interest"] == approx(value["down_va"] - value["va"], rel=1e-3)
    assert found["insurer.market.interest_up.obligations"] == approx(value["up_va"] - value["va"], rel=1e-3)
    cells = named_values(input_workbook(source))
    assert (cells["insurer.volatility.sensitivity_ratio"], cells["insurer.volatility_adjustment"]) == approx(
        (0.5, 0.0034)
    )
    assert cells["curves_used.down_va"] == approx(of_functions("down_va").tolist())


def test_a_published_curve_is_kept_and_gives_back_its_forward_rate():
    weights = {"maturity": MATURITIES[-6:], "weight": WEIGHTS[-6:]}
    found = run(None, NEW, VA, curve=published(), market_rates=weights, volatility=[EIOPAS_VA])
    assert curves(found)["basic"].tolist() == published()["rate"].tolist()
    for name, rates in curves(found).items():
        assert rates == approx(of_functions(name), abs=1e-5), name
    assert said(found, "3.2249% from the curve, which is extrapolated already")
    assert not said(found, "market_rates:")
    bare = run(None, curve=published())
    assert curves(bare)["basic"].tolist() == published()["rate"].tolist()
    assert said(bare, "has no weights for EUR")[0].startswith(WARNING)


def by_hand(year, at_20, forward, ufr=0.033, speed=0.11):
    """A discount factor."""
    later, ultimate = year - 20, math.log(1 + ufr)
    return (
        math.exp(-ultimate * later - (forward - ultimate) * (1 - math.exp(-speed * later)) / speed) / (1 + at_20) ** 20
    )


def test_a_plain_curve_is_extrapolated_from_one_forward_rate_with_a_warning():
    found = run()
    today = 1000 * by_hand(40, 0.02, math.log(1.02))
    forward = (20 * math.log(1 + 0.01 - 0.005) - 15 * math.log(1 + 0.011 - 0.0057)) / 5
    assert found.at["best_estimate"] == approx(today)
    assert found.at["scr.interest"] == approx(1000 * by_hand(40, 0.005, forward, 0.0315) - today)
    (warning,) = said(found, "market_rates:")
    assert warning.startswith(WARNING)
    assert f"best estimate by about {today * 0.005 * (1 - math.exp(-2.2)) / 0.11:.0f}." in warning


@pytest.mark.parametrize("years", [20, 60])
def test_nothing_is_missing_where_nothing_lies_beyond_the_first_smoothing_point(years):
    found = run(curve={"maturity": ALL[:years], "rate": [0.02] * years}, obligations=[owed(10), owed(20)])
    today = 1000 / 1.02**10 + 1000 / 1.02**20
    assert found.at["best_estimate"] == approx(today)
    assert found.at["scr.interest"] == approx(1000 / 1.0059**10 + 1000 / 1.005**20 - today)
    assert not said(found, "market_rates")


@pytest.mark.parametrize(("day", "speed"), [("2025-12-31", 0.2), ("2027-12-31", 0.2), ("2029-01-01", 0.164)])
def test_the_phasing_in(day, speed):
    found = run(settings={"phase_in_extrapolation": True, "valuation_date": day})
    assert found.at["best_estimate"] == approx(1000 * by_hand(40, 0.02, math.log(1.02), speed=speed))


def test_a_published_curve_is_phased_in_from_its_own_forward_rate():
    found = run(None, settings={"phase_in_extrapolation": True}, curve=published())
    assert found.at["best_estimate"] == approx(1000 * by_hand(40, 0.03209, 0.032249, speed=0.2), rel=2e-5)


def test_each_currency_has_its_own_extrapolation():
    terms = [{"currency": "SEK", "ufr": 0.04, "instrument": "zero", "credit_risk_adjustment": 0}]
    krona = {"currency": ["SEK"] * 2, "maturity": [10, 20], "rate": [0.02, 0.02], "weight": [0, 1]}
    rows = [owed(40, currency="SEK"), owed(40, currency="USD")]
    found = run(obligations=rows, market_rates=krona, extrapolation=terms, foreign_curves=flat("USD"))
    assert found.at["best_estimate"] == approx(1000 * by_hand(40, 0.02, math.log(1.02), 0.04, 0.4) + 1000 / 1.02**40)
    assert curves(found, "USD")["down"][39] == approx(0.02 * 0.43 - 0.003)
    assert [note.startswith(WARNING) for note in said(found, "market_rates:")] == [True]
    assert said(found, "first smoothing point of USD is not known")


def test_the_krone_takes_the_euros_market_rates_less_its_own_adjustment():
    terms = [*SWAPS["extrapolation"], {"currency": "DKK", "instrument": "swap", "credit_risk_adjustment": 0.0011}]
    rates = udfs.EIOPA_MARKET_CURVE(MATURITIES, SWAP_RATES, WEIGHTS, ALL[:60], "swap", 0.0011, exercise=NEW)
    old = flat("DKK") | {"rate": [*rates[:20], *[0.04] * 40]}
    tables = SWAPS | {"extrapolation": terms, "foreign_curves": old, "obligations": [owed(40, currency="DKK")]}
    assert curves(run(None, **tables), "DKK")["basic"] == approx(rates)


def test_a_bond_and_a_swap_move_exactly_with_the_obligations_that_they_match():
    factor = (1 + of_functions("basic")) ** -ALL
    zero = bond(1000 * factor[39], None, nominal=1000, coupon=0, maturity=40)
    value = 1000 * (0.03 * factor[:45].sum() + factor[44] - 1)
    swap = {"kind": "interest_swap", "counterparty": "Bank", "rating": "AA", "notional": 1000, "value": value}
    swap |= {"fixed_rate": 0.03, "maturity": 45, "frequency": 1}
    rows = [owed(40), owed(45), *(owed(year, 30) for year in range(1, 46))]
    found = run(None, holdings=[CASH, zero], derivatives=[swap], obligations=rows, **SWAPS)
    for side in ("up", "down"):
        rise = found.at[f"market.interest_{side}.obligations"]
        assert abs(rise) > 200
        assert found.at[f"market.interest_{side}.assets"] == approx(-rise, rel=1e-7)


def test_a_matching_adjustment_is_on_the_new_curve_and_stays_under_the_shock():
    portfolio = [{"portfolio": "P", "assets": 1000 / 1.045**50, "fundamental_spread": 0.002}]
    products = [{"line": "other_life", "portfolio": "P"}]
    found = run(None, obligations=[owed(50)], matching_portfolios=portfolio, discounting=products, **SWAPS)
    basic, down = (PRINTED[name][YEARS.index(50)] for name in ("basic", "down"))
    assert found.at["best_estimate"] == approx(1000 / 1.043**50)
    assert found.at["scr.interest"] == approx(1000 / (1.043 + down - basic) ** 50 - 1000 / 1.043**50, rel=1e-3)


def test_a_captives_long_provisions_take_the_extrapolated_shock():
    found = run(None, settings={"captive_interest": True}, obligations=[owed(50)], **SWAPS)
    basic, down = of_functions("basic"), of_functions("down")
    duration = 50 / (1 + basic[49])
    fall = np.interp(duration, ALL, basic - down)
    assert found.at["scr.interest"] == approx(found.at["best_estimate"] * duration * fall)


def test_the_euro_and_the_krone_may_have_one_charge():
    tables = {"holdings": [bond(1000 / 1.02**10, None, nominal=1000, coupon=0, maturity=10)]}
    tables |= {"obligations": [owed(10, 900, currency="DKK")], "foreign_curves": flat("DKK")}
    apart, joint = (workbooks.run(case(settings={"joint_interest_risk": x}, **tables)) for x in (False, True))
    up, down = 1 / 1.02**10 - 1 / 1.0365**10, 1 / 1.0059**10 - 1 / 1.02**10
    assert (apart["insurer.scr.interest.up"], apart["insurer.scr.interest.down"]) == approx((1000 * up, 900 * down))
    assert (joint["insurer.scr.interest.up"], joint["insurer.scr.interest.down"]) == approx((100 * up, 0))


def zero_coupon(amount, years, **more):
    return bond(amount / 1.02**years, None, nominal=amount, coupon=0, maturity=years, **more)


def spread(currency="EUR", size=0.01, **more):
    return {"currency": currency, "currency_spread": size} | more


def test_the_sensitivity_ratio_from_the_cases_own_bonds_and_obligations():
    others = [bond(500, 1, asset_class="deposit"), bond(300, 9, pure_dc=True), bond(200, 9, currency="USD")]
    rows = [owed(15), {"line": "unit_linked", "year": 5, "amount": 300}]
    source = case(0.02, NEW, VA, holdings=[zero_coupon(1000, 5), *others], obligations=rows, volatility=[spread()])
    found = run(0.02, NEW, VA, holdings=[zero_coupon(1000, 5)], obligations=rows[:1], volatility=[spread()])
    assets, obligations = 1000 / 1.02**5 - 1000 / 1.0285**5, 1000 / 1.02**15 - 1000 / (1.02 * 1.0085) ** 15
    assert found.at["volatility.asset_pvbp"] == approx(assets / 0.0085)
    assert found.at["volatility.liability_pvbp"] == approx(obligations / 0.0085)
    assert found.at["volatility_adjustment"] == round(0.0085 * assets / obligations, 4) == 0.0035
    assert found.at["best_estimate"] == approx(1000 / (1.02 * 1.0035) ** 15)
    # Deposits, other currencies and both sides of the unit-linked business stay out of it.
    assert workbooks.run(source)["insurer.volatility.sensitivity_ratio"] == approx(assets / obligations)


def test_the_macro_adjustment_and_a_given_ratio():
    row = spread(sensitivity_ratio=0.6, country_spread=0.025, debt_share=0.3)
    assert run(0.02, NEW, VA, volatility=[row]).at["volatility_adjustment"] == 0.0082  # 85% · 60% · (1% + 1.2% / 2)


def test_the_euro_and_the_krone_may_have_one_ratio():
    tables = {"holdings": [zero_coupon(1000, 10)], "obligations": [owed(10), owed(10, currency="DKK")]}
    tables |= {"foreign_curves": flat("DKK"), "volatility": [spread(size=0.004), spread("DKK")]}
    apart, joint = (run(0.02, NEW, VA | {"joint_sensitivity_ratio": x}, **tables) for x in (False, True))
    assert apart.volatility.sizes == {"DKK": 0, "EUR": 0.0033}
    ratio = (1 / 1.02**10 - 1 / 1.0285**10) / (2 / 1.02**10 - 2 / (1.02 * 1.0085) ** 10)
    assert [x.sensitivity_ratio for x in joint.volatility.parts.values()] == approx([ratio, ratio])
    assert joint.volatility.sizes == {"DKK": 0.0042, "EUR": 0.0017}


def test_the_workbook_has_an_adjustment_for_each_currency(input_workbook):
    tables = {"obligations": [owed(10), owed(10, currency="DKK")], "foreign_curves": flat("DKK")}
    tables["volatility"] = [spread(sensitivity_ratio=0.4), spread("DKK", sensitivity_ratio=0.8)]
    cells = named_values(input_workbook(case(0.02, NEW, VA, **tables)))
    assert cells["insurer.best_estimate"] == approx(1000 / (1.02 * 1.0034) ** 10 + 1000 / (1.02 * 1.0068) ** 10)
    assert cells["volatility_by_currency.currency"] == ["DKK", "EUR"]


def test_what_the_adjustment_had_to_assume_is_told():
    found = run(0.02, NEW, VA, obligations=[owed(15)], volatility=[{"currency": "EUR", "adjustment": 0.0014}])
    assert found.at["best_estimate"] == approx(1000 / (1.02 * 1.0014) ** 15)
    assert said(found, "adjustment of 2027 is NOT calculated")[0].startswith(WARNING)
    rows = [owed(15, line="with_profit", part=part) for part in ("guaranteed", "discretionary")]
    found = run(0.02, NEW, VA, holdings=[zero_coupon(1800, 5)], obligations=rows, volatility=[spread()])
    assert f"would be {2 * found.at['volatility.sensitivity_ratio']:.1%}" in said(found, "discretionary cash flows")[0]


@pytest.mark.parametrize("off", ["extrapolation", "volatility_adjustment", "interest_shocks"])
def test_each_change_can_be_off_alone(off, tmp_path):
    (path := tmp_path / "fewer.toml").write_text(f'extends = "{NEW}"\nchanges.{off} = false')
    tables = SWAPS | {"volatility": [EIOPAS_VA | {"adjustment": 0.0014}]}
    found = curves(run(None, path, VA, **tables))
    if off == "extrapolation":  # the old curve, which each shock moves by as much as it moves the new one
        old = udfs.EIOPA_SMITH_WILSON(MATURITIES[:15], SWAP_RATES[:15], ALL, 0.033, None, "swap", CRA, exercise=OLD)
        assert found["basic"] == approx(old)
        assert (found["down"] - old)[20:] == approx((of_functions("down") - of_functions("basic"))[20:])
        assert found["va"] == approx(udfs.EIOPA_VA_CURVE(old, 0.0034, 20, ALL, None, None, OLD))
    elif off == "volatility_adjustment":
        assert found["up_va"][:20] == approx((1 + of_functions("up")[:20]) * 1.0014 - 1)
    else:
        assert found["up"] == approx(udfs.EIOPA_RATE_SHOCK(ALL, of_functions("basic"), "up", None, OLD))
        assert found["va"] == approx(of_functions("va"))


@pytest.mark.parametrize("tables", [lambda: SWAPS, lambda: {"curve": published()}])
def test_the_reports_sensitivity_moves_the_whole_curve(tables):
    found = run(None, **tables())
    after = after_shock(rerun_of(found), Shock("rates", rate=0.005))
    assert after["best_estimate"] == approx(1000 / (1.005 + curves(found)["basic"][39]) ** 40)


@pytest.mark.parametrize("terms", [[], [{"currency": "EUR", "smoothing_point": 20}]])
def test_a_sensitivity_moves_the_default_ufr_too(terms):
    """A flat curve at the UFR stays flat, so its shock is that of a flat curve half a point higher."""
    after = after_shock(rerun_of(run(0.033, **({"extrapolation": terms} if terms else {}))), Shock("rates", rate=0.005))
    at_15, at_20 = 0.038 * 0.55 - 0.0057, 0.038 * 0.5 - 0.005
    forward = (20 * math.log(1 + at_20) - 15 * math.log(1 + at_15)) / 5
    assert after["scr.interest"] == approx(1000 * by_hand(40, at_20, forward, 0.0365) - 1000 / 1.038**40)


def test_a_sensitivity_moves_the_default_ufr_of_todays_adjustment():
    tables = quotes(rate=[0.033 + CRA] * 2) | {"volatility": [{"currency": "EUR", "adjustment": 1e-9}]}
    after = after_shock(rerun_of(run(None, OLD, VA, **tables)), Shock("rates", rate=0.005))
    assert after["best_estimate"] == approx(1000 / 1.038**40)


def test_a_sensitivity_moves_a_swap_on_the_curve_of_the_obligations():
    factor = np.array([1.02**-year if year <= 20 else by_hand(year, 0.02, math.log(1.02)) for year in range(1, 51)])
    swap = {"kind": "interest_swap", "counterparty": "Bank", "rating": "AA", "notional": 1000, "maturity": 50}
    swap |= {"fixed_rate": 0.03, "value": 1000 * (0.03 * factor.sum() + factor[-1] - 1)}
    found = run(derivatives=[swap], obligations=[owed(50), *(owed(year, 30) for year in range(1, 51))])
    after = after_shock(rerun_of(found), Shock("rates", rate=-0.005))
    rise = after["best_estimate"] - found.at["best_estimate"]
    assert rise > 100
    assert after["total_assets"] - found.at["total_assets"] == approx(rise)


def test_obligations_with_the_transitional_rate_count_in_the_sensitivity_ratio():
    tables = {"holdings": [zero_coupon(1000, 15)], "obligations": [owed(15), owed(15, product="Old")]}
    tables |= {"discounting": [{"line": "other_life", "product": "Old", "transitional": True}]}
    tables |= {"transitional_rates": [{"currency": "EUR", "solvency_1_rate": 0.04}], "volatility": [spread()]}
    found = run(0.02, NEW, VA, **tables)
    ratio = (1 / 1.02**15 - 1 / 1.0285**15) / (2 / 1.02**15 - 2 / (1.02 * 1.0085) ** 15)
    assert found.at["volatility.sensitivity_ratio"] == approx(ratio)
    assert found.at["volatility_adjustment"] == 0.0042


def test_the_ratio_is_queried_if_no_bond_names_a_matching_portfolio():
    tables = {"obligations": [owed(15), owed(15, product="Matched")], "volatility": [spread()]}
    tables |= {"discounting": [{"line": "other_life", "product": "Matched", "portfolio": "P"}]}
    tables |= {"matching_portfolios": [{"portfolio": "P", "assets": 950 / 1.02**15, "fundamental_spread": 0}]}
    matched, other = zero_coupon(950, 15), zero_coupon(500, 15)
    named = run(0.02, NEW, VA, holdings=[CASH, matched | {"matching_portfolio": "P"}, other], **tables)
    (note,) = said(run(0.02, NEW, VA, holdings=[CASH, matched, other], **tables), "and not its obligations")
    assert note.startswith(WARNING)
    assert f"about {named.at['volatility.sensitivity_ratio']:.1%} without them" in note
    assert not said(named, "and not its obligations")


@pytest.mark.parametrize(("terms", "point"), [({}, 10), ({"last_liquid_point": 50}, 20)])
def test_a_guess_at_the_first_smoothing_point_says_what_it_does_to_the_shock(terms, point):
    found = run(0.033, settings=DOLLARS, extrapolation=[{"currency": "USD", "ufr": 0.033} | terms])
    shocks = {9: (0.39, 0.0061), 10: (0.4, 0.0061), 19: (0.49, 0.0052), 20: (0.5, 0.005), 40: (0.57, 0.003)}
    growth = {year: year * math.log(1 + 0.033 * (1 - share) - shift) for year, (share, shift) in shocks.items()}
    forward, ultimate, later = growth[point] - growth[point - 1], math.log(1.0315), 40 - point
    extrapolated = growth[point] + ultimate * later + (forward - ultimate) * (1 - math.exp(-0.11 * later)) / 0.11
    less = 1000 * (math.exp(-growth[40]) - math.exp(-extrapolated))
    (note,) = said(found, "market_rates:")
    assert note.startswith(WARNING)
    assert f"point of {point} years, the obligations would rise by about {less:.0f} less" in note


def test_another_currencys_weights_need_the_maturity_before_them():
    def notes(maturities, weights):
        tables = {"market_rates": {"maturity": maturities, "weight": weights}}
        found = run(0.033, settings=DOLLARS, extrapolation=[{"currency": "USD", "ufr": 0.033}], **tables)
        return said(found, "is taken from year 29")

    assert notes([30], [1]) and not notes([25, 30], [0, 1])


def test_a_danish_insurer_takes_the_euros_weights_without_a_euro_curve():
    weights = {"currency": ["EUR"] * 6, "maturity": MATURITIES[-6:], "weight": WEIGHTS[-6:]}
    found = run(None, settings=KRONER, curve=published(), market_rates=weights)
    assert curves(found, "DKK")["down"][np.array(YEARS) - 1] == approx(PRINTED["down"], abs=1.5e-5)


def test_a_danish_insurer_takes_the_euros_rates_beside_eiopas_file(public_data):
    path = public_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    rows = SWAPS["market_rates"] | {"currency": ["EUR"] * len(MATURITIES)}
    found = run(None, settings=KRONER | {"curve_file": str(path)}, market_rates=rows)
    assert curves(found, "DKK")["basic"][:13] == approx(read_curve(path, "DKK", False).rates[:13], abs=0.5e-5)
    assert said(found, "DKK extrapolation")[0].count("from market_rates") == 1


def test_market_rates_that_do_not_fit_the_curve_are_queried():
    assert "by 10.0 bp" in said(run(None, curve=published(), **with_cra(0)), "replace the curve")[0]
    long_end = {name: column[-6:] for name, column in SWAPS["market_rates"].items()}
    assert said(run(None, curve=published(), **SWAPS | {"market_rates": long_end}), "every liquid maturity")
    assert not said(run(None, curve=published(), **SWAPS), "market_rates:")
    assert said(run(None, settings={"valuation_date": "2028-12-31"}, **SWAPS), "Give ufr")


def with_cra(cra):
    return SWAPS | {"extrapolation": [SWAPS["extrapolation"][0] | {"credit_risk_adjustment": cra}]}


def quotes(**columns):
    return SWAPS | {"market_rates": {"maturity": [10, 20], "rate": [0.02, 0.02], "weight": [0, 1]} | columns}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_cra(None), "credit_risk_adjustment.*is needed for the EUR rates"),
        (quotes(weight=[0, 0.9]), "weight.*adds up to 0.9"),
        (quotes(rate=[None, 0.02]), "rate.*is blank"),
        (quotes(maturity=[20, 20]), "comes twice"),
        (quotes(maturity=[10, 30], weight=[None, None]), "no row for 20 years"),
        (quotes(maturity=[19, 20], rate=[0.02, 0.3]), "rate.*too far"),
        (quotes(currency=["USD"] * 2, rate=[None, None]), "USD has no curve"),
        ({"volatility": [spread(own_portfolio=1, country_spread=0.02, debt_share=0.5)]}, "Keep one"),
        ({"volatility": [spread(), spread("USD", country_spread=0.02, debt_share=0.5)]}, "only for the euro"),
        ({"volatility": [{"currency": "EUR", "sensitivity_ratio": 0.5}]}, "currency_spread.*is blank"),
        ({}, "currency_spread.*is needed for EUR"),
    ],
)
def test_bad_input(tables, words):
    with pytest.raises(InputError, match=words):
        workbooks.run(case(0.02, NEW, VA if "market_rates" not in tables else {}, **tables))


def test_eiopas_file_of_december_2025_serves_both_exercises(public_data):
    path = public_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    basic, adjusted = (read_curve(path, "EUR", x).rates for x in (False, True))
    settings = VA | {"curve_file": str(path)}
    tables = {"market_rates": SWAPS["market_rates"], "volatility": [EIOPAS_VA], "obligations": [owed(50)]}
    old, new = (run(None, exercise, settings, **tables) for exercise in (OLD, NEW))

    assert (old.at["volatility_adjustment"], old.at["best_estimate"]) == approx(
        (0.0014, 1000 / (1 + adjusted[49]) ** 50)
    )
    assert curves(old)["down_va"][49] == approx(adjusted[49] - basic[49] * (0.29 - 0.09 * 30 / 70))
    for name, rates in curves(new).items():
        assert rates == approx(of_functions(name), abs=1e-12)
    assert not said(new, "market_rates:")
    # The example's swap rates are those of that day, so they give the file's curve too.
    assert curves(run(None, OLD, **SWAPS))["basic"] == approx(basic, abs=0.5e-5)


def test_the_file_gives_each_currencys_terms(public_data):
    path = public_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    found = run(None, NEW, {"curve_file": str(path)}, obligations=[owed(40, currency="CHF")])
    assert said(found, "CHF extrapolation starts at year 10")[0].endswith("UFR of 2.30% at a speed of 11.0%.")
    assert "last liquid point of CHF, 10 years, is taken" in said(found, "market_rates:")[0]


def test_a_workbook_of_2025_keeps_all_that_2027_needs(input_workbook, tmp_path):
    source = case(None, OLD, VA, volatility=[EIOPAS_VA | {"adjustment": 0.0014}], **SWAPS)
    (path := tmp_path / "input.xlsx").write_bytes(input_workbook(source))
    found = calculated(read_case(path, NEW)).fund
    assert curves(found)["down_va"] == approx(of_functions("down_va"), abs=1e-12)
    assert not said(found, "market_rates:")
