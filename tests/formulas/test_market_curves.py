"""The curves, shocks and volatility adjustment of 2027 as worksheet functions."""

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

import udfs
from tests.eiopa_example import CRA, CURVES, FORWARDS, MATURITIES, PRINTED, SWAP_RATES, WEIGHTS, YEARS, rounding
from xlcalc.errors import InputError

NEW, OLD, ALL = "solvency2-2027", "solvency2-2025", np.arange(1, 151)


def example(at, adjustment=None, direction=None, **changed):
    given = {"maturities": MATURITIES, "rates": SWAP_RATES, "weights": WEIGHTS, "instrument": "swap", "cra": CRA}
    given |= {"at": at, "adjustment": adjustment, "direction": direction, "exercise": NEW}
    return udfs.EIOPA_MARKET_CURVE.explain(**given | changed)


@pytest.mark.parametrize("name", CURVES)
def test_eiopas_printed_rates(name):
    assert example(YEARS, *CURVES[name]).value == approx(PRINTED[name], abs=rounding(name))


def test_eiopas_last_liquid_forward_rates_to_all_their_digits():
    assert example(1).step("last liquid forward rate").value == approx(FORWARDS[None], abs=1e-14)
    for side in ("up", "down"):
        assert example(1, 0, side).step("shocked last liquid forward rate").value == approx(FORWARDS[side], abs=1e-14)


def test_eiopas_adjustment():
    assert udfs.EIOPA_VA_NOTIONAL(0.01, NEW) == 0.0085
    ratio = udfs.EIOPA_VA_SENSITIVITY((500_000 - 490_000) / 0.0085, (870_000 - 850_000) / 0.0085, NEW)
    assert ratio == approx(0.5)
    assert udfs.EIOPA_VA_OWN(0.01, ratio, 0.8, exercise=NEW) == 0.0034
    macro = udfs.EIOPA_VA_OWN.explain(0.01, ratio, None, 0.014, 0.5, NEW)
    assert macro.step("country adjustment factor").value == approx(1 / 3)


def test_the_steps_one_by_one_give_the_same_curves():
    spot = udfs.EIOPA_BOOTSTRAP(MATURITIES, SWAP_RATES, ALL[:50], "swap", CRA, NEW)
    forward = udfs.EIOPA_LAST_LIQUID_FORWARD(MATURITIES, spot[np.array(MATURITIES) - 1], WEIGHTS, 20, NEW)
    speed = udfs.EIOPA_CONVERGENCE_SPEED("EUR", None, NEW)
    basic = udfs.EIOPA_ALTERNATIVE_CURVE(spot, 20, YEARS, forward, 0.033, speed, NEW)
    assert basic == approx(PRINTED["basic"], abs=0.5e-5)
    rounded = udfs.EIOPA_ALTERNATIVE_CURVE(spot.round(5), 20, ALL, forward, 0.033, speed, NEW)
    for name in ("cssr", "va"):  # from the rounded liquid rates, as EIOPA does
        adjusted = udfs.EIOPA_ALTERNATIVE_VA_CURVE(rounded, CURVES[name][0], 20, YEARS, speed, 0.33, NEW)
        assert adjusted == approx(PRINTED[name], abs=0.5e-5)


@pytest.mark.parametrize("name", ["up", "up_va", "down", "down_va"])
def test_a_published_curve_and_the_weights_give_the_shocks(name):
    adjustment, side = CURVES[name]
    published = example(ALL).value.round(5)
    found = udfs.EIOPA_SHOCKED_CURVE(published, MATURITIES[-6:], WEIGHTS[-6:], YEARS, side, None, None, adjustment, NEW)
    assert found == approx(PRINTED[name], abs=1.5e-5)


def test_a_weight_may_be_blank():
    found = example(YEARS, weights=[x or None for x in WEIGHTS]).value
    assert found == approx(PRINTED["basic"], abs=rounding("basic"))


def test_a_published_curve_may_be_short_or_phased_in():
    published, liquid = example(ALL).value.round(5), (MATURITIES[-6:], WEIGHTS[-6:])
    found = udfs.EIOPA_SHOCKED_CURVE(published[:40], *liquid, YEARS, "down", exercise=NEW)
    assert found == approx(PRINTED["down"], abs=1.5e-5)
    found = udfs.EIOPA_SHOCKED_CURVE(published, *liquid, YEARS, "down", None, 0.2, None, NEW)
    assert found == approx(example(YEARS, None, "down", speed=0.2).value, abs=1e-5)
    assert udfs.EIOPA_SHOCKED_CURVE(0.02, *liquid, 20, "down", exercise=NEW) == approx(0.02 * 0.5 - 0.005)


def test_a_curve_that_ends_with_the_only_weight_needs_no_later_rates():
    forward = (20 * np.log(1.005) - 15 * np.log(1.0053)) / 5
    growth = 20 * np.log(1.005) + 10 * np.log(1.0315) + (forward - np.log(1.0315)) * (1 - np.exp(-1.1)) / 0.11
    found = udfs.EIOPA_SHOCKED_CURVE([0.02] * 20, [15, 20], [0, 1], 30, "down", exercise=NEW)
    assert found == approx(np.expm1(growth / 30))


@pytest.mark.parametrize(("instrument", "coupons"), [("swap", 1), ("swap_semiannual", 2), ("swap_quarterly", 4)])
@pytest.mark.parametrize("level", [-0.03, 0.0, 0.1])
def test_bootstrapping_against_quantlib(instrument, coupons, level):
    maturities, rates = MATURITIES[1:-2], np.array(SWAP_RATES[1:-2]) + level
    today, days, calendar = ql.Date(15, 1, 2027), ql.Thirty360(ql.Thirty360.BondBasis), ql.NullCalendar()
    before, ql.Settings.instance().evaluationDate = ql.Settings.instance().evaluationDate, today
    rules = (
        ql.Period(12 // coupons, ql.Months),
        calendar,
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Forward,
        False,
    )
    par = ql.QuoteHandle(ql.SimpleQuote(100))
    bonds = [
        ql.FixedRateBondHelper(par, 0, 100, ql.Schedule(today, today + ql.Period(n, ql.Years), *rules), [x], days)
        for n, x in zip(maturities, rates.tolist(), strict=True)
    ]
    curve = ql.PiecewiseFlatForward(today, bonds, days)
    theirs = [curve.discount(float(year)) ** (-1 / year) - 1 for year in range(1, 31)]
    ql.Settings.instance().evaluationDate = before
    assert udfs.EIOPA_BOOTSTRAP(maturities, rates, ALL[:30], instrument, None, NEW) == approx(theirs, abs=1e-10)


def test_zero_rates_are_joined_by_constant_forwards():
    found = udfs.EIOPA_BOOTSTRAP([2, 4], [0.011, 0.031], [1, 2, 3, 4], "zero", 0.001, NEW)
    assert found == approx([0.01, 0.01, (1.01 * 1.03**2) ** (1 / 3) - 1, 0.03])


def test_the_speed_by_year():
    years = [2025, 2027, 2028, 2031, 2032, 2040]
    assert [udfs.EIOPA_CONVERGENCE_SPEED("DKK", x, NEW) for x in years] == approx([0.2, 0.2, 0.182, 0.128, 0.11, 0.11])
    assert [udfs.EIOPA_CONVERGENCE_SPEED("sek", x, NEW) for x in (2027, 2030, None)] == approx([0.7, 0.52, 0.4])


def test_the_tables_and_the_floor():
    assert udfs.EIOPA_RATE_SHOCK([0.5, 1.5, 20], 0.02, "up", None, NEW) == approx([0.0536, 0.0514, 0.0338])
    assert udfs.EIOPA_RATE_SHOCK([0.5, 10], [0.02, -0.002], "down", None, NEW) == approx([-0.0032, -0.0073])
    floored = udfs.EIOPA_RATE_SHOCK([1, 7, 13.5, 20], [-0.012, -0.012, -0.01, -0.0085], "down", None, NEW)
    assert floored == approx([-0.0125, -0.0125, -0.0125 + 0.00357 / 2, -0.00893])
    # A curve that is liquid throughout shows the long end: at 55 years the shift is half gone, and at 90 all of it.
    liquid = {"maturities": [100], "rates": [0.02], "weights": [1], "instrument": "zero", "cra": None}
    assert example([55, 90], 0, "up", **liquid).value == approx([0.02 * 1.20875 + 0.00365, 0.024])
    assert example([55, 90], 0, "down", **liquid).value == approx([0.02 * (1 - 0.59375) - 0.0009, 0.016])


def test_the_floor_holds_for_extrapolated_rates_too():
    falling = {"maturities": [19, 20], "rates": [-0.004, -0.012], "weights": [0, 1], "instrument": "zero", "cra": None}
    rates = example(ALL, 0, "down", **falling).value
    assert rates[19:25] == approx(-0.00893)
    assert rates[149] > 0


def test_the_risk_correction_in_three_bands_up_to_its_cap():
    spreads = [-0.01, 0.005, 0.015, 0.025, 0.05]
    assert udfs.EIOPA_VA_RISK_CORRECTION(spreads, 0.01, True, NEW) == approx([0, 0.0015, 0.004, 0.00575, 0.0065])
    assert udfs.EIOPA_VA_RISK_CORRECTION(spreads, 0.01, False, NEW) == approx([0, 0.0025, 0.007, 0.0105, 0.0125])
    assert udfs.EIOPA_VA_RISK_CORRECTION(0.02, -0.001, False, NEW) == 0


def test_the_adjustment():
    assert udfs.EIOPA_VA_SPREAD(0.3, -0.001, 0.5, 0.01, NEW) == approx((-0.0003 + 0.005) / 0.8)
    assert [udfs.EIOPA_VA_SENSITIVITY(*x, NEW) for x in ((5, 4), (-1, 4), (0, 0), (1, -4))] == [1, 0, 1, 1]
    assert [udfs.EIOPA_VA_OWN(x, 0.5, exercise=NEW) for x in (0.01, -0.01)] == [0.0043, -0.0043]  # 42.5 bp
    assert udfs.EIOPA_VA_OWN(0.02, 1, 1.2, exercise=NEW) == 0.0179  # 85% · 105% · 2% = 178.5 bp
    assert udfs.EIOPA_VA_OWN(0.01, 1, None, 0.025, 0.3, NEW) == 0.0136  # 85% · (1% + 1.2% / 2)
    assert udfs.EIOPA_VA_OWN(0.01, 1, None, 0.025, 0.2, NEW) == 0.0085


def test_the_country_threshold_has_fallen_since_2019():
    assert udfs.EIOPA_VA(0.003, 0.009, "solvency2") == approx(0.65 * 0.003)
    assert udfs.EIOPA_VA(0.003, 0.009, OLD) == approx(0.65 * 0.006)
    assert udfs.EIOPA_VA(0.003, 0.0085, OLD) == approx(0.65 * 0.003)


def test_a_captive_takes_the_whole_move():
    assert udfs.EIOPA_INTEREST_CAPTIVE(100, 4, 0.02, "up", False, NEW) == approx(100 * 4 * (0.02 * 0.46 + 0.0161))


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: udfs.EIOPA_RATE_SHOCK([20, 21], 0.02, "up", None, NEW), "EIOPA_SHOCKED_CURVE"),
        (lambda: udfs.EIOPA_INTEREST_LOSS(100, 25, 0.02, "up", None, NEW), "duration.*EIOPA_SHOCKED_CURVE"),
        (lambda: udfs.EIOPA_VA(0.004, None, NEW), "EIOPA_VA_OWN"),
        (lambda: udfs.EIOPA_VA_CURVE(0.02, 0.002, 20, 30, None, None, NEW), "EIOPA_ALTERNATIVE_VA_CURVE"),
        (lambda: udfs.EIOPA_VA_OWN(0.01, 1, 0.9, 0.02, 0.5, NEW), "Keep one"),
        (lambda: udfs.EIOPA_VA_OWN(0.01, 1, None, 0.02, None, NEW), "debt_share.*needs both"),
        (lambda: udfs.EIOPA_SHOCKED_CURVE(0.02, [15, 20], [0, 1], 30, "up", exercise=NEW), "are not extrapolated"),
        (lambda: udfs.EIOPA_SHOCKED_CURVE(0.033, [20, 30], [0.5, 0.5], 30, "up", exercise=NEW), "maturity before it"),
        (lambda: udfs.EIOPA_LAST_LIQUID_FORWARD([20, 30], 0.03, 0.5, 20, NEW), "maturity before it"),
        (lambda: udfs.EIOPA_SHOCKED_CURVE([0.033] * 25, [15, 20], [0, 1], 30, "up", exercise=NEW), "too early"),
        (lambda: udfs.EIOPA_BOOTSTRAP([1, 2], [0.02, 0.02], 3, "swap", None, NEW), "beyond the last maturity"),
        (lambda: udfs.EIOPA_BOOTSTRAP([1, 2.5], [0.02, 0.02], 1, "swap", None, NEW), "no coupon date"),
        (lambda: udfs.EIOPA_BOOTSTRAP([20, 21], [0.02, 0.3], 1, "swap", None, NEW), "too far"),
        (lambda: udfs.EIOPA_CONVERGENCE_SPEED("Sweden", None, NEW), "currency code"),
        (lambda: example(1, weights=[0] * 19), "all nil"),
        (lambda: example(1, weights=[0] * 18 + [0.5]), "add up to 0.5"),
        (lambda: example(1, exercise=OLD), "solvency2-2027"),
    ],
)
def test_what_is_refused(call, said):
    with pytest.raises(InputError, match=said):
        call()
