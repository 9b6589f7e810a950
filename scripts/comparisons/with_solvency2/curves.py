"""Risk-free curves, their adjustments and their shocks."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts, chance, one_of
from comparisons.law import LATER, TODAY, Law
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import affirmed, numbered

_FREQUENCIES = {"zero": None, "swap": 1, "swap_semiannual": 2, "swap_quarterly": 4}


def market_rates(random: Generator, maturities: list[int]) -> np.ndarray:
    """From negative to high, rising or falling."""
    short, slope = random.uniform(-0.012, 0.045), random.uniform(-0.005, 0.02)
    return short + slope * (1 - np.exp(-np.array(maturities) / 8)) + random.normal(0, 0.0002, len(maturities))


def _some(random: Generator, years: object) -> list[int]:
    return [year for year in years if chance(random, 0.6)]


def _years(random: Generator, point: int) -> list[int]:
    """Around the last liquid point, far beyond it, and a few others."""
    return sorted({1, point, point + 1, 150, *random.integers(2, [point, point, 70, 150]).tolist()})


def credit_risk(law: Law, random: Generator, level: float) -> Case:
    differences = level + random.uniform(-0.0005, 0.0005, 12)
    other = law.theirs("rfr_credit_risk_adjustment", differences.mean())
    return Case(differences, law.ours("CREDIT_RISK_ADJUSTMENT", differences), other)


def smith_wilson(law: Law, random: Generator, instrument: str) -> Case:
    maturities, ufr = [*_some(random, range(1, 20)), 20], random.uniform(0.03, 0.042)
    rates, years = market_rates(random, maturities), _years(random, 20)
    if instrument == "zero":
        terms = maturities, np.diag((1 + rates) ** np.array(maturities))
    else:
        dates = np.arange(1, 21)[:, None]
        terms = dates.ravel(), (dates <= maturities) * rates + (dates == maturities)
    found = law.answer("rfr_smith_wilson_spot", *terms, [1] * len(rates), 1, ufr=ufr, output_maturities=years)
    own = law.ours("SMITH_WILSON", maturities, rates, years, ufr, None, instrument)
    return Case((maturities, rates, ufr), own, [x["annual_spot"] for x in found["details"]["curve"]])


def _phasing(year: int | None) -> dict[str, object]:
    return {"phase_in": True, "approval_reference": "given", "on": f"{year}-12-31"} if year else {"phase_in": False}


def speed(law: Law, _: Generator, cell: tuple[str, int | None]) -> Case:
    currency, year = cell
    other = law.theirs("rfr_extrapolation_alpha_2027", local=currency, **_phasing(year))
    return Case(cell, law.ours("CONVERGENCE_SPEED", currency, year), other)


def _curve(law: Law, rates: dict[int, float], point: int, years: list[int], **named: object) -> list[float]:
    found = law.answer("rfr_curve_spot_2027", rates, point, 1, output_maturities=years, **named)
    return [x["annual_spot"] for x in found["details"]["curve"]]


def market_curve(law: Law, random: Generator, curve: str) -> Case:
    """The bootstrap, the last liquid forward rate and the extrapolation, to 150 years."""
    instrument = one_of(random, _FREQUENCIES)
    currency, point = one_of(random, (("EUR", 20), ("EUR", 20), ("SEK", 10), ("USD", 30), ("GBP", 50)))
    beyond = _some(random, range(point + 5, 51, 5)) if chance(random, 0.7) else []
    maturities, years = [1, *_some(random, range(2, point)), point, *beyond], _years(random, point)
    rates, notionals = market_rates(random, maturities), np.array(amounts(random, 1 + len(beyond)))
    ufr, cra, year = random.uniform(0.028, 0.042), one_of(random, (0, 0.001)), one_of(random, (None, 2027, 2030))
    adjustment = int(random.integers(-10, 60)) / 10_000 if curve == "adjusted" else None
    direction, alpha = curve if curve in ("up", "down") else None, law.ours("CONVERGENCE_SPEED", currency, year)

    def ours(maturities: list[int], rates: np.ndarray, instrument: str, cra: float) -> np.ndarray:
        weights = [0] * (len(maturities) - len(notionals)) + list(notionals / notionals.sum())
        terms = instrument, cra, ufr, alpha, adjustment, direction
        return law.ours("MARKET_CURVE", maturities, rates, weights, years, *terms)

    inputs = instrument, currency, maturities, rates, notionals, ufr, cra, year, adjustment
    own = ours(maturities, rates, instrument, cra)
    named = {"average_notionals": dict(zip([point, *beyond], notionals, strict=True)) if beyond else None}
    named |= _phasing(year) | {"local": currency, "ufr": ufr, "instrument_kind": "zero_coupon"}
    quoted = named | ({"instrument_kind": "par_swap", "coupon_frequency": x} if (x := _FREQUENCIES[instrument]) else {})
    given = dict(zip(maturities, rates - cra, strict=True))
    if direction == "up":
        # It has no curve after a rise, so it extrapolates its own spot rates as its own table raises them.
        spots = law.answer("rfr_curve_spot_2027", given, point, 1, **quoted)["details"]["bootstrapped_market_spots"]
        shocks = law.tables["profile"]["tables"]["interest_2027_up"]["rows"]
        raised = {m: spots[str(m)] * (1 + relative) + shift for m, relative, shift in shocks if m in given}
        named["ufr"] = law.theirs("interest_ufr_stress_2027", ufr, "up")
        kept = np.array([year in given or year > point for year in years])
        return Case(inputs, own[kept], _curve(law, raised, point, np.array(years)[kept], **named))
    other = _curve(law, given, point, years, volatility_adjustment=adjustment, interest_stress=direction, **quoted)
    if not direction:
        return Case(inputs, own, other)
    every = [*range(1, point + 1), *beyond]
    spots = law.ours("BOOTSTRAP", maturities, rates, every, instrument, cra)
    return Case(inputs, own, other).settled("shocked forward rate", ours(every, spots, "zero", 0))


def shocked(law: Law, rate: float, maturity: float, direction: str) -> float:
    """From 2027 the package has the terms of a rise, but not its formula."""
    if not law.is_later:
        return law.theirs("interest_stress", rate, maturity, direction)
    if direction == "down":
        return law.theirs("interest_down_stress_2027", rate, maturity, 20)
    relative = law.theirs("interest_relative_factor_2027", maturity, "up")
    return rate * (1 + relative) + law.theirs("interest_additive_shift_2027", maturity, "up")


def rate_shock(law: Law, random: Generator, cell: tuple[str, float]) -> Case:
    direction, maturity = cell
    rate = one_of(random, random.uniform([-0.02, -0.005, 0.01], [-0.005, 0.01, 0.08]))
    return Case(rate, law.ours("RATE_SHOCK", maturity, rate, direction), shocked(law, rate, maturity, direction))


def _shocked_maturities(law: Law) -> list[tuple[str, float]]:
    maturities = [*range(1, 21), 1.5, 7.25, 19.9, *(() if law.is_later else (0.3, 21, 55, 90, 120))]
    return [(direction, maturity) for direction in ("up", "down") for maturity in maturities]


def adjustment(law: Law, random: Generator, country: float | None) -> Case:
    weights, spreads = random.uniform(0.1, 0.5, 2), random.uniform(-0.002, 0.02, 2)
    own = [law.ours("VA_SPREAD", weights[0], spreads[0], weights[1], spreads[1])]
    other = [law.theirs("rfr_reference_portfolio_spread", *weights, *spreads)]
    spread, country = random.uniform(-0.001, 0.008), country and country * random.uniform(0.9, 1.1)
    own.append(law.ours("VA", spread, country))
    other.append(law.theirs("rfr_volatility_adjustment", spread, bool(country), country_spread=country))
    return Case((weights, spreads, spread, country), own, other)


def risk_correction(law: Law, random: Generator, cell: tuple[str, float]) -> Case:
    kind, multiple = cell
    average = random.uniform(0.002, 0.02)
    spread = average * (multiple + random.random())
    own = law.ours("VA_RISK_CORRECTION", spread, average, kind == "eea_government")
    return Case((spread, average), own, law.theirs("rfr_risk_correction_2027", spread, average, kind))


def sensitivity(law: Law, random: Generator, ratio: float) -> Case:
    owed = amounts(random, 1)[0]
    held = owed * ratio * random.uniform(0.6, 1.4)
    return Case(
        (held, owed), law.ours("VA_SENSITIVITY", held, owed), law.theirs("rfr_credit_spread_sensitivity", held, owed)
    )


def own_adjustment(law: Law, random: Generator, cell: tuple[str, float]) -> Case:
    kind, level = cell
    spread, ratio, level = random.uniform(0.001, 0.006), random.random(), level * random.uniform(0.97, 1.03)
    firm, macro, more = None, 0, {}
    if kind == "own_portfolio":
        earlier = {"reference_spread": spread, "undertaking_spread": spread * 1.1}
        conditions = affirmed(
            "data_quality_sufficient same_calculation_method application_currently_permitted "
            "history_periods_qualified macro_adjustment_not_applied"
        )
        history = [earlier | {"period_id": name, "undertaking_spread": spread * 0.9} for name in "ABCD"]
        firm = {"undertaking_spread": spread * level, "mode": "initial", "approval_reference": "given"}
        firm, more = firm | {"conditions": conditions, "history": history}, {"own_portfolio": level}
    elif kind == "country":
        more = {"country_spread": level, "debt_share": random.uniform(0.65, 0.8)}
        factor = law.theirs("rfr_macro_country_factor", *more.values())
        terms = level, spread, ratio, factor
        macro = law.theirs("rfr_macro_volatility_adjustment", *terms, undertaking_specific_adjustment_applies=False)
    other = law.theirs("rfr_volatility_adjustment_2027", spread, ratio, firm_adjustment=firm) + macro
    # Its curve takes whole basis points, and leaves the rounding to its caller.
    return Case((spread, ratio, more), law.ours("VA_OWN", spread, ratio, **more), round(other, 4))


def matching(law: Law, random: Generator, government: bool) -> Case:
    average, default, downgrade = random.uniform(0, [0.02, 0.003, 0.003])
    terms = average, "eu_central" if government else "other", True
    fundamental = law.theirs("rfr_fundamental_spread", *terms, default_spread=default, downgrade_spread=downgrade)
    flows, rate = amounts(random, 12), random.uniform(0, 0.04)
    assets = law.ours("PRESENT_VALUE", flows, rate) * random.uniform(0.8, 0.95)
    dated = numbered({"amount": amount, "time_years": year} for year, amount in enumerate(flows, 1))
    other = law.theirs(
        "rfr_matching_adjustment", law.theirs("rfr_equivalent_annual_rate", dated, assets), rate, default
    )
    own = law.ours("FUNDAMENTAL_SPREAD", average, default, downgrade, government)
    own = own, law.ours("MATCHING_ADJUSTMENT", flows, assets, rate, default)
    return Case((average, default, downgrade, flows, rate, assets), own, (fundamental, other))


_CURVES = "basic", "adjusted", "up", "down"
_SPEEDS = [(currency, year) for currency in ("EUR", "SEK", "USD") for year in (None, *range(2027, 2034))]
_CORRECTIONS = [(kind, multiple) for kind in ("eea_government", "other") for multiple in (-1, 0, 1, 2, 5)]
_OWN = [("plain", 0), ("own_portfolio", 0.8), ("own_portfolio", 1.2), *(("country", x) for x in (0.005, 0.01, 0.02))]
COMPARISONS = [
    Comparison("Curves: credit risk adjustment", credit_risk, (0, 0.004, 0.01)),
    Comparison("Curves: Smith-Wilson", smith_wilson, ("zero", "swap"), (TODAY,)),
    Comparison("Curves: speed of convergence", speed, _SPEEDS, (LATER,), is_random=False),
    Comparison("Curves: from market rates, adjusted and shocked", market_curve, _CURVES, (LATER,), quick=None),
    Comparison("Curves: rate shocks", rate_shock, _shocked_maturities, quick=4),
    Comparison("Curves: volatility adjustment", adjustment, (None, 0.007, 0.0085, 0.02), (TODAY,), quick=4),
    Comparison("Curves: risk correction", risk_correction, _CORRECTIONS, (LATER,), quick=None),
    Comparison("Curves: sensitivity ratio", sensitivity, (0, 0.5, 2), (LATER,), quick=None),
    Comparison("Curves: own volatility adjustment", own_adjustment, _OWN, (LATER,), quick=None),
    Comparison("Curves: matching adjustment", matching, (False, True)),
]
