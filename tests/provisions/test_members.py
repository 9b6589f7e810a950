"""Whole runs on random members with every feature, against a loop over each member and month."""

import numpy as np
import pytest

import workbooks
from tests.provisions import by_loop
from tests.provisions.by_loop import KINDS, YEARS
from tests.provisions.random_funds import INFLATION, MATURITIES, RATES, TIME, Fund, by_month
from xlcalc.provisions.pensions import chances
from xlcalc.valuation.lives import lives_of
from xlcalc.valuation.membership import Membership

FUTURE = {"accrual_years": 3, "contribution_rate": 0.2, "member_expense": 4}
MONTHLY, ADVANCE = {"payments_per_year": 12}, {"payment_timing": "advance"}
FUNDS = {
    "yearly, at whole ages": Fund(1, FUTURE | {"salary_indexation": "price"}, whole=True),
    "monthly in advance": Fund(2, MONTHLY | ADVANCE | FUTURE | {"salary_indexation": "wage"}, by_year=True, people=6),
    "quarterly, with volatility": Fund(3, {"payments_per_year": 4, "increase_month": 4, "inflation_volatility": 0.015}),
}
CHIEF = FUNDS["monthly in advance"]
LEVELS = {"level_a": 0, "level_b": 0.03}  # the fund holds equities alone
# The rise and the fall in per cent at 1 to 20 years, and at 90.
SHOCKS = {
    "up": [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20],
    "down": [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20],
}
each_fund = pytest.mark.parametrize("fund", FUNDS.values(), ids=FUNDS)
each_level = pytest.mark.parametrize("level", LEVELS)


def approx(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9)


def by_kind(results, prefix):
    return [results[f"{prefix}.{kind}"] for kind in KINDS]


def modified_duration(payments, rates):
    """Each payment's time is divided by one plus the spot rate of the year that it belongs to."""
    return np.sum([x @ (TIME * by_month(rates)) / (1 + rate) for x, rate in zip(payments, rates, strict=True)]) / (
        payments.sum(axis=0) @ by_month(rates)
    )


def by_year(fund, payments):
    """A row for each year, with the payments that belong to it."""
    year = np.floor(TIME) if fund.basis().in_advance else np.maximum(np.ceil(TIME) - 1, 0)
    return (year == np.arange(YEARS)[:, None]) * payments.sum(axis=0)


def membership(fund, **settings):
    case = workbooks.runs.running.read_case(fund.case(**settings), None).case
    return Membership(case), lives_of(case), (1 + INFLATION) ** MATURITIES, (1 + RATES) ** -MATURITIES


@each_fund
@each_level
def test_best_estimate(fund, level):
    assert by_kind(fund.results, f"{level}.best_estimate") == approx(fund.payments() @ by_month(RATES + LEVELS[level]))


@pytest.mark.parametrize("seed", range(8))
def test_each_members_value_and_service_cost_in_any_scheme(seed):
    pick = np.random.default_rng(seed).choice
    settings = {"payments_per_year": [1, 2, 4, 12][seed % 4], "payment_timing": ["arrears", "advance"][seed // 4 % 2]}
    settings |= {"increase_month": [1, 1, 10, 2, 12, 7][seed - 2]} if seed > 1 else {}
    settings |= FUTURE | {"accrual_years": float(pick([0, 2.5, 40])), "inflation_volatility": float(pick([0, 0.01]))}
    fund = Fund(seed + 10, settings | {"salary_indexation": "wage"}, by_year=seed % 2, whole=seed % 5 == 0, people=6)
    members, *basis = membership(fund)
    assert np.bincount(members.person, members.values(*basis)) == approx(fund.by_person().sum(axis=1) @ by_month(RATES))
    accrual = [by_loop.coming_years_accrual(fund.basis(), row).sum(axis=0) @ by_month(RATES) for row in fund.members]
    assert members.service_cost(*basis) == approx(accrual) and any(accrual)


@each_fund
@each_level
def test_shocks_to_lives_count_for_the_people_whom_they_make_dearer(fund, level):
    rates, results = RATES + LEVELS[level], fund.results
    assert by_kind(results, f"{level}.loss.longevity") == approx(fund.rise(rates, scale=0.8) @ by_month(rates))
    for risk, shock in {"mortality": {"scale": 1.15}, "catastrophe": {"catastrophe": 0.0015}}.items():
        assert results[f"{level}.scr.{risk}"] == approx(fund.rise(rates, **shock).sum(axis=0) @ by_month(rates))


def test_the_floor_is_for_each_person_and_on_each_levels_own_rates():
    """Cover for a young partner makes a longer life cheaper, the more so at the higher rates of Level B."""
    person = {"status": "deferred", "sex": "male", "age": 56.5, "start_age": 68, "partner_age": 54}
    person |= {"partner_sex": "female", "tranche": "pension", "pension": 100}
    cover = person | {"tranche": "cover", "end_age": 68.1, "early_survivor_share": 1}
    sizes = np.geomspace(100, 1000, 12).tolist()
    rows = [row | {"id": f"P{size:.0f}"} for size in sizes for row in (person, cover | {"pension": size})]
    fund = Fund(0, {}, members=rows)
    at_a, at_b = (fund.gainers(RATES + premium, scale=0.8).sum() for premium in LEVELS.values())
    assert 0 < at_b < at_a < len(sizes)
    for level in LEVELS:
        test_shocks_to_lives_count_for_the_people_whom_they_make_dearer(fund, level)
    assert fund.results["level_a.scr.mortality"] > 0


@each_level
def test_expense_charge(level):
    paid = sum(by_loop.expenses(CHIEF.basis(), rows) for rows in CHIEF.people)
    inflation = INFLATION[np.minimum(TIME.astype(int), YEARS - 1)]
    rise = 1.1 * ((1.01 + inflation) / (1 + inflation)) ** TIME - 1
    assert CHIEF.results[f"{level}.scr.expense"] == approx(paid * rise @ by_month(RATES + LEVELS[level]))


def rate_shift(direction, part):
    share = part * np.interp(MATURITIES, [*range(1, 21), 90], SHOCKS[direction]) / 100
    return np.maximum(RATES * share, part * 0.01) if direction == "up" else -RATES * share


@each_fund
@pytest.mark.parametrize("direction", SHOCKS)
def test_interest_and_inflation_shocks(fund, direction):
    whole, part = rate_shift(direction, 1), rate_shift(direction, 0.7)
    shocked = {
        "": (fund.payments(), whole),
        "real_": (fund.payments(), part),
        "inflation_": (fund.payments(inflation=tuple(INFLATION + part)), part),
    }
    for level, premium in LEVELS.items():
        before = fund.payments() @ by_month(RATES + premium)
        for name, (payments, shift) in shocked.items():
            loss = payments @ by_month(RATES + premium + shift) - before
            assert by_kind(fund.results, f"{level}.loss.{name}{direction}") == approx(loss)


def test_a_cap_bites_under_the_shock_though_not_before_it():
    row = {"id": "A", "status": "pensioner", "sex": "male", "age": 60.4, "pension": 100, "indexation": "price"}
    free, capped = (Fund(0, MONTHLY, members=[row | cap]) for cap in ({}, {"indexation_cap": 0.034}))
    assert capped.results["level_a.best_estimate"] == approx(free.results["level_a.best_estimate"])
    key = "level_a.loss.inflation_up.unconditional"
    assert capped.results[key] < free.results[key] - 5
    test_interest_and_inflation_shocks(capped, "up")


@each_fund
@each_level
def test_duration_and_the_risk_margins_run_off(fund, level):
    rates, net = RATES + LEVELS[level], fund.payments()
    paid_in = sum(by_loop.contributions(fund.basis(), rows[0]) for rows in fund.people)
    gross = np.vstack([net, paid_in])
    assert fund.results[f"{level}.duration"] == approx(modified_duration(by_year(fund, gross), rates))
    assert fund.results[f"{level}.net_duration"] == approx(modified_duration(by_year(fund, net), rates))
    values = by_year(fund, net) @ by_month(rates)
    left = [values[year:].sum() / by_month(rates)[12 * year] for year in range(YEARS)]
    assert fund.results[f"{level}.run_off"] == approx(left @ by_month(RATES)[12::12] / left[0])


@pytest.mark.parametrize("national", [{"national_spread": 0.015}, {"national_rate": 0.035}])
def test_the_stress_test_of_2015(national):
    results = workbooks.run(CHIEF.case(**national), exercise="iorp-stress-2015")
    rates, inflation = (
        np.interp(MATURITIES, [1, 2, 3, 5, 7, 10, 20, 30], np.array(printed) / 1e4)
        for printed in ([-54, -58, -59, -56, -60, -55, -70, -73], [164, 101, 85, 85, 64, 41, 21, 14])
    )
    before = CHIEF.payments() @ by_month(RATES)
    assert by_kind(results, "baseline.best_estimate") == approx(before)
    for name, (payments, curve) in {
        "scenario.adverse_2": (CHIEF.payments(inflation=tuple(INFLATION + inflation)), RATES + rates),
        "scenario.longevity": (CHIEF.payments() + CHIEF.rise(RATES, scale=0.8), RATES),
    }.items():
        assert by_kind(results, f"{name}.change.best_estimate") == approx(payments @ by_month(curve) - before)
        if "national_spread" in national:
            provisions = payments[0] @ by_month(curve + 0.015)
        else:  # at a fixed rate, inflation is fixed too
            provisions = (CHIEF.payments() if "adverse" in name else payments)[0] @ 1.035**-TIME
        assert results[f"{name}.national.provisions"] == approx(provisions)


def test_caps_and_floors_against_a_simulation():
    row = {"id": "A", "status": "pensioner", "sex": "female", "age": 56.25, "pension": 100, "indexation": "price"}
    fund = Fund(0, MONTHLY | ADVANCE, members=[row | {"indexation_cap": 0.03, "indexation_floor": 0}])
    inflation = np.random.default_rng(13).normal(fund.basis().inflation, 0.015, (40_000, YEARS))
    levels = np.cumprod(1 + np.clip(inflation, 0, 0.03), axis=1)
    level_pension = by_loop.benefits(fund.basis(), row | {"indexation": "none"})
    yearly = by_year(fund, level_pension) @ by_month(RATES)
    values = yearly[0] + levels[:, :-1] @ yearly[1:]
    error = values.std() / np.sqrt(len(values))
    members, *basis = membership(fund, inflation_volatility=0.015)
    assert members.values(*basis)[0] == pytest.approx(values.mean(), abs=3 * error)
    assert fund.payments().sum(axis=0) @ by_month(RATES) > values.mean() + 100 * error  # the options matter


def test_order_splitting_and_the_size_of_a_batch_change_nothing(monkeypatch):
    monkeypatch.setattr(chances, "_CELLS", 1000)
    fund = FUNDS["quarterly, with volatility"]
    thirds = [row | {x: row[x] / 3 for x in ("pension", "salary", "lump_sum") if x in row} for row in fund.members]
    rows = [row | {"id": f"{row['id']}-{number}"} for number in range(3) for row in thirds[::-1]]
    split = Fund(0, fund.settings, members=rows).results
    for key in ("level_a.best_estimate", "level_b.scr.longevity", "level_a.duration"):
        assert split[key] == approx(fund.results[key])


@pytest.mark.parametrize(("status", "is_paid"), [("deferred", True), ("active", True), ("pensioner", False)])
@pytest.mark.parametrize("age", [65, 66])
def test_only_one_who_has_yet_to_retire_takes_a_lump_sum_today(status, is_paid, age):
    row = {"id": "A", "status": status, "sex": "male", "age": age, "start_age": 65, "pension": 10}
    without, with_it = (membership(Fund(0, {}, members=[row | {"lump_sum": x}])) for x in (0, 50))
    assert with_it[0].values(*with_it[1:]) - without[0].values(*without[1:]) == approx([50 * is_paid])


def test_a_lump_sum_that_is_paid_today_does_not_move_with_rates():
    row = {"id": "A", "status": "deferred", "sex": "male", "age": 65, "start_age": 65, "pension": 10, "lump_sum": 500}
    fund = Fund(0, {}, members=[row])
    test_interest_and_inflation_shocks(fund, "up")
    test_duration_and_the_risk_margins_run_off(fund, "level_a")


@pytest.mark.parametrize(
    ("day", "months"), [("2014-12-31", 3), ("2015-01-01", 3), ("2015-03-31", 12), ("2015-04-05", 12)]
)
def test_the_months_until_an_april_increase(day, months):
    members = membership(CHIEF, valuation_date=day, increase_month=4)[0]
    assert members.scheme.first_increase == months


@pytest.mark.parametrize("catastrophe", [0, 0.05])
def test_many_partners_are_summed_by_year_end_to_the_same_result(monkeypatch, catastrophe):
    def valued():
        members, lives, prices, discount = membership(CHIEF)
        lives = lives.shocked(1, catastrophe)
        payments = members.projection.expected(lives, len(prices)).payments(prices)
        return np.append(members.values(lives, prices, discount), payments)

    by_date = valued()  # which the tests above hold to the loop
    monkeypatch.setattr(chances, "_MANY_LIVES", 0)
    monkeypatch.setattr(chances, "_ByDate", None)
    assert valued() == pytest.approx(by_date, rel=1e-12, abs=1e-11)
