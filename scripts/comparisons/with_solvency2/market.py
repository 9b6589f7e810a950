"""Market risk, but for the rate shocks."""

from typing import Any

import numpy as np
from numpy.random import Generator

from comparisons.cases import MARKET, Case, amounts, chance, charges, duration, one_of, rating
from comparisons.law import LATER, Law, or_refusal
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import COMPLIANT, STEPS, affirmed, numbered, stepped
from xlcalc.ratings import UNRATED

_EQUITIES = ("type_1", "type_2", "infrastructure", "infrastructure_corporate")
_LEVELS = {
    "cash": "cash",
    "level_1": "level1_other",
    "level_2a": "level2a",
    "securitisation": "level2b_securitisation",
    "level_2b": "level2b_other",
}
_BOND, _SPECIFIC, _SECURITISED = "bond_spread_stress", "specific_exposure_spread_stress", "securitisation_spread_stress"
_RATED, _NONE = range(UNRATED), [UNRATED]
_BANDS = (0, 1), (1, 5), (5, 10), (10, 15), (15, 20), (20, 120)


def symmetric_adjustment(law: Law, random: Generator, rise: float) -> Case:
    average = random.uniform(50, 500)
    current = average * (1 + rise + random.uniform(-0.1, 0.1))
    own = law.ours("SYMMETRIC_ADJUSTMENT", current, average)
    return Case((current, average), own, law.theirs("symmetric_adjustment", current, average))


def _equity_shock(law: Law, kind: str, treatment: str, adjustment: float) -> float:
    if treatment != "duration_based":
        return law.theirs(
            "equity_shock", kind.replace("type_", "type") if treatment == "standard" else treatment, adjustment
        )
    approval = {"treatment": "article304", "approval_date": "2020-01-01"}
    approval |= affirmed("life_insurer continuing_approved_scope" * law.is_later)
    approval |= {"approval_reference": "given", "qualification_reference": "given"}
    return law.theirs("equity_shock", kind.replace("type_", "type"), adjustment, duration_based=approval)


def equity(law: Law, random: Generator, _: None) -> Case:
    limit = 0.13 if law.is_later else 0.1
    adjustment, values = random.uniform(-limit, limit), amounts(random, 4)
    treatments = [one_of(random, ("standard", "standard", "strategic", "long_term", "duration_based")) for _ in values]
    shocks = [_equity_shock(law, *terms, adjustment) for terms in zip(_EQUITIES, treatments, strict=True)]
    losses = {kind.replace("type_", "type"): x for kind, x in zip(_EQUITIES, np.multiply(values, shocks), strict=True)}
    own = law.ours("EQUITY_PORTFOLIO", values, list(_EQUITIES), treatments, adjustment)
    return Case((values, treatments, adjustment), own, law.theirs("aggregate_risk", losses, "equity"))


def negative_equity(law: Law, random: Generator, liability: str) -> Case:
    owed, held = sorted(amounts(random, 2))
    rows = [{"value": held}, {"value": -owed, "negative_value": liability}]
    found = law.run(
        holdings=[row | {"asset_class": "equity_type_2", "issuer": name} for name, row in numbered(rows).items()]
    )
    shock = law.theirs("equity_shock", "type2", 0)
    terms = {"short_position": False, "losses_can_exceed_investment": liability == "unlimited"}
    other = sum(law.theirs("equity_stress_amount_2027", row["value"], shock, **terms) for row in rows)
    return Case(rows, found["scr.equity"], other)


def _long_term_test(law: Law, method: str, inputs: dict[str, Any]) -> dict[str, Any]:
    """The package only has these tests inside the shock, which it refuses if they fail."""
    conditions = affirmed(
        "subset_identified_and_separately_managed board_approved_strategy strategy_frequently_reviewed_and_in_orsa "
        "eea_oecd_listing_or_domicile policies_demonstrate_intention_and_capacity adequately_diversified "
        "no_participations method_scope_appropriate consistent_method_or_prior_supervisory_justification"
    )
    terms = {"conditions": conditions, "committed_average_holding_years": 6, "assessment_level": "investment"}
    terms |= {"fund": None, "previous_breach": None, "avoidance_method": method}
    terms["avoidance_inputs"] = inputs | {"valuation_reference": "given"}
    route = {"route": "long_term", "qualification_reference": "given", "inputs": terms}
    found = law.answer("equity_shock", "long_term", 0, classification=route)
    return found["details"]["classification"]["screen"]["avoidance"]


def liquidity_buffer(law: Law, random: Generator, mix: str) -> Case:
    sizes = {
        "within limits": (40, 40, 15, 4, 4),
        "much level 2": (5, 5, 60, 2, 2),
        "much level 2B": (30, 30, 2, 25, 25),
    }
    direct, in_funds = random.uniform(0.7, 1.3, (2, 5)) * sizes[mix]
    owed = random.uniform(20, 60)
    given = {
        "direct_assets": dict(zip(_LEVELS.values(), direct, strict=True)),
        "fund_assets": dict(zip(_LEVELS.values(), in_funds, strict=True)),
        "gross_best_estimate": owed,
        "qualified_recoveries": 0,
        "other_recoveries": 0,
        "asset_qualification_reference": "given",
    }
    liquid = law.ours("LIQUID_ASSETS", [*direct, *in_funds], [*_LEVELS] * 2, [False] * 5 + [True] * 5)
    case = Case(
        given, liquid / owed, or_refusal(lambda: _long_term_test(law, "nonlife_buffer", given)["liquidity_buffer"])
    )
    if mix != "within limits":
        return case.settled("assets beyond the limits", "REVIEW_REQUIRED")
    cash, level_1, level_2a, securitised, level_2b = direct
    alone = _long_term_test(law, "nonlife_buffer", given | {"fund_assets": dict.fromkeys(_LEVELS.values(), 0)})
    own = law.ours("LIQUIDITY_BUFFER", owed, cash + level_1, level_2a, None, securitised, level_2b)
    return Case(given, (case.ours, own), (case.theirs, alone["liquidity_buffer"]))


def illiquid_obligations(law: Law, random: Generator, _: None) -> Case:
    """The first group is illiquid, and the others may fail any of the three tests."""
    owed, years = np.array(amounts(random, 6)), [12, *random.uniform(7, 16, 5)]
    mortality, lapse = owed * np.c_[[0.01, 0.01], random.uniform(0, 0.065, (2, 5))]
    groups = numbered(
        {"macaulay_duration": n, "best_estimate": x, "article75_value": x}
        | {"risks": {"mortality": q, "lapse_up": w, "health_mortality": 0, "health_lapse_up": 0}}
        for x, n, q, w in zip(owed, years, mortality, lapse, strict=True)
    )
    equities = owed.sum() * random.uniform(0.1, 2)
    given = {"groups": groups, "total_life_best_estimate": owed.sum()}
    found = _long_term_test(
        law, "life_illiquid", given | {"long_term_equity_value": 1e-6, "long_term_equity_share": 1e-6}
    )
    other = min(found["illiquid_value"], found["share_limit"] * equities)
    return Case((given, equities), law.ours("LONG_TERM_LIMIT", owed, years, mortality, lapse, equities), other)


def property_and_currency(law: Law, random: Generator, pair: tuple[str, str]) -> Case:
    local, foreign = pair
    building, exposure = amounts(random, 2) * np.array([1, one_of(random, (-1, 1))])
    own = law.ours("PROPERTY_SCR", building), law.ours("CURRENCY_SCR", foreign, exposure, local)
    direction = "down" if exposure > 0 else "up"
    if foreign == "USD":
        rate = law.theirs("currency_rate_stress", 1, direction=direction, local=local)
    else:
        rate = or_refusal(lambda: law.theirs("currency_peg_rate_stress", 1, foreign, direction=direction, local=local))
    if foreign != "USD" and law.is_later:
        return Case(pair, own, rate).settled("no pegs in 2027", "UNSUPPORTED_RULESET")
    return Case(
        (building, exposure), own, (building - law.theirs("property_value_stress", building), exposure * (1 - rate))
    )


def _spread_cells(law: Law) -> list[tuple]:
    """Our kind and step, the package's function and category, and a band of durations."""
    tables = (
        ("bond", _RATED, _BOND, "rated"),
        ("bond", _NONE, _BOND, "unrated_unsecured"),
        ("covered", range(2), _SPECIFIC, "covered_bond"),
        ("other_government", _RATED, _SPECIFIC, "sovereign_rated"),
        ("regional_government", _NONE, _SPECIFIC, "regional_local"),
        ("infrastructure", range(4), _SPECIFIC, "infrastructure_rated"),
        ("infrastructure", _NONE, _SPECIFIC, "infrastructure_unrated"),
        ("infrastructure_corporate", range(4), _SPECIFIC, "infrastructure_corporate_rated"),
        ("infrastructure_corporate", _NONE, _SPECIFIC, "infrastructure_corporate_unrated"),
        ("sts_senior", _RATED, _SECURITISED, "sts_senior_rated"),
        ("sts_senior", _NONE, _SECURITISED, "sts_senior_unrated"),
        ("sts_non_senior", _RATED, _SECURITISED, "sts_non_senior_rated"),
        ("sts_non_senior", _NONE, _SECURITISED, "sts_non_senior_unrated"),
        ("securitisation_senior", _RATED, _SECURITISED, "other_senior_rated" if law.is_later else "other_rated"),
        ("securitisation_2", _RATED, _SECURITISED, "other_non_senior_rated" if law.is_later else "other_rated"),
        ("securitisation_2", _NONE, _SECURITISED, "residual"),
        ("resecuritisation", _RATED, _SECURITISED, "resecuritisation_rated"),
        ("securitisation_1", range(4), _SECURITISED, "legacy_type1_178a_1"),
        ("securitisation_older", range(4), _SECURITISED, "legacy_type1_178a_3"),
    )
    return [(kind, step, *names, band) for kind, steps, *names in tables for step in steps for band in _BANDS]


_TRANSITIONS = {
    "securitisation_1": affirmed(
        "issued_before_2019 qualified_under_2018_article177_2 no_new_or_replaced_underlying_after_2018"
    ),
    "securitisation_older": {"issue_date": "2014-12-31", "qualified_under_2018_article177_4": True},
}


def spread(law: Law, random: Generator, cell: tuple) -> Case:
    kind, step, function, category, band = cell
    years = band[1] if chance(random, 0.25) else random.uniform(*band)
    more = {"transition": _TRANSITIONS[kind]} if kind in _TRANSITIONS else {}
    other = or_refusal(lambda: law.theirs(function, years, category=category, **stepped(step), **more))
    case = Case(years, law.ours("SPREAD_STRESS", rating(step), years, kind), other)
    return case.settled("no covered bonds in 2027", "REVIEW_REQUIRED") if kind == "covered" and law.is_later else case


def secured_spread(law: Law, random: Generator, _: None) -> Case:
    years, share = duration(random), random.uniform(0.3, 1.2)
    other = law.theirs("secured_bond_spread_stress", law.theirs(_BOND, years, category="unrated_unsecured"), 1, share)
    return Case((years, share), law.ours("SPREAD_STRESS", "NR", years, "bond", share), other)


def insurer_spread(law: Law, random: Generator, _: None) -> Case:
    years, ratio = duration(random), random.uniform(0.5, 2.2)
    other = law.theirs("insurer_solvency_spread_stress", years, ratio)
    return Case((years, ratio), law.ours("SPREAD_INSURER", ratio, years), other)


def derivative_spread(law: Law, random: Generator, cell: tuple[int, str]) -> Case:
    (step, direction), level = cell, random.uniform(0, 0.1)
    category = {"category": "unrated" if step == UNRATED else "rated"} | stepped(step)
    other = law.theirs("credit_spread_stress", level, "widening" if direction == "up" else "tightening", **category)
    return Case(level, law.ours("SPREAD_SHOCK", rating(step), level, direction), other)


def simple_spread(law: Law, random: Generator, _: None) -> Case:
    values, years, guarantees = amounts(random, 8), random.uniform(0.3, 40, 8), random.uniform(0, 5)
    names = [*map(str, _RATED), "unrated"]
    buckets = {
        name: {"market_value": x, "modified_duration": n} for name, x, n in zip(names, values, years, strict=True)
    }
    own = law.ours("SPREAD_SIMPLE", values, list(map(rating, STEPS)), years, guarantees)
    captive = law.ours("SPREAD_CAPTIVE", 1, "NR", years[0])
    other = (
        law.theirs("simplified_bond_spread_risk", buckets, guarantees),
        law.theirs(_BOND, years[0], category="captive"),
    )
    return Case((buckets, guarantees), (own, captive), other)


def _name_charge(law: Law, kind: str, rows: list[tuple[float, int, str]], assets: float) -> float:
    def quality(step: int, own: str) -> float:
        category = "rated" if step != UNRATED else "residual"
        if own == "financial" and step == UNRATED:
            category = "unrated_compliant_credit_financial"
        elif law.is_later:
            category = {"other_government": "sovereign_domestic_rated", "regional_government": "regional_local"}.get(
                own, category
            )
        return law.theirs("concentration_credit_quality", category, **stepped(step))

    qualities = numbered({"value": value, "quality": quality(step, own)} for value, step, own in rows)
    step = stepped(int(law.theirs("concentration_single_name_quality", qualities)))
    factors = {"other_government": "sovereign"} | ({} if law.is_later else {"regional_government": "regional_local"})
    factor = factors.get(kind, "standard")
    threshold = law.theirs("concentration_threshold", "covered_bond" if kind == "covered" else "standard", **step)
    excess = law.theirs("concentration_excess", sum(row[0] for row in rows), assets, threshold)
    share = law.theirs("concentration_factor", factor, **({} if factor == "regional_local" else step))
    return law.theirs("concentration_asset_loss", excess, share)


def concentration(law: Law, random: Generator, cell: tuple[str, int]) -> Case:
    """A name of that kind and step, which may have a second exposure, beside a building."""
    kind, step = cell
    rows = [(amounts(random, 1)[0], step, kind)]
    if kind == "bond" and chance(random):
        rows.append((amounts(random, 1)[0], one_of(random, STEPS), one_of(random, ("bond", "financial"))))
    held = sum(row[0] for row in rows)
    building, assets = held * random.uniform(0.5, 2), held * random.uniform(3, 12)
    excess = law.theirs("concentration_excess", building, assets, law.theirs("concentration_threshold", "property"))
    losses = [_name_charge(law, kind, rows, assets), excess * law.theirs("concentration_factor", "property")]
    values, steps, kinds = map(list, zip(*rows, (building, UNRATED, "property"), strict=True))
    own = law.ours("CONCENTRATION_SCR", ["A"] * len(rows) + ["B"], values, list(map(rating, steps)), assets, kinds)
    return Case((rows, building, assets), own, law.theirs("concentration_risk", numbered(losses)))


def insurer_concentration(law: Law, random: Generator, _: None) -> Case:
    ratio = random.uniform(0.5, 2.2)
    quality = law.theirs("concentration_credit_quality", "unrated_insurer", solvency_ratio=ratio, **COMPLIANT)
    step = law.theirs("concentration_single_name_quality", {"bond": {"value": 1, "quality": quality}})
    other = law.theirs("concentration_factor", "standard", **stepped(int(step)))
    return Case(ratio, law.ours("CONCENTRATION_FACTOR", ratio), other)


def aggregation(law: Law, random: Generator, direction: str) -> Case:
    others, (less, more) = charges(random, MARKET[1:]), sorted(amounts(random, 2))
    rates = {"up": less, "down": less} | {direction: more}
    other = law.theirs("market_risk_from_interest_scenarios", others, {"EUR": rates}, {"EUR": rates})
    return Case((others, rates), law.ours("MARKET_UP_DOWN", rates["up"], rates["down"], **others), other)


_PAIRS = [("EUR", "USD"), ("DKK", "USD"), ("EUR", "DKK"), ("DKK", "EUR"), ("EUR", "XOF"), ("XAF", "KMF")]
_NAMES = [
    *(("bond", step) for step in STEPS),
    *(("other_government", step) for step in _RATED),
    *(("covered", step) for step in range(2)),
    *((kind, UNRATED) for kind in ("financial", "regional_government")),
]
_MIXES = "within limits", "much level 2", "much level 2B"
COMPARISONS = [
    Comparison("Equity: symmetric adjustment", symmetric_adjustment, (-0.4, 0.08, 0.5), quick=None),
    Comparison("Equity: the sub-module", equity),
    Comparison("Equity: negative values, in a run", negative_equity, ("limited", "unlimited"), (LATER,)),
    Comparison("Equity: liquidity buffer", liquidity_buffer, _MIXES, (LATER,), quick=None),
    Comparison("Equity: illiquid obligations", illiquid_obligations, laws=(LATER,)),
    Comparison("Property and currency", property_and_currency, _PAIRS),
    Comparison("Spread: every table", spread, _spread_cells, quick=8),
    Comparison("Spread: collateral", secured_spread),
    Comparison("Spread: unrated insurers", insurer_spread),
    Comparison("Spread: credit derivatives", derivative_spread, [(step, x) for step in STEPS for x in ("up", "down")]),
    Comparison("Spread: simplifications", simple_spread),
    Comparison("Concentration", concentration, _NAMES),
    Comparison("Concentration: unrated insurers", insurer_concentration),
    Comparison("Aggregation: market", aggregation, ("up", "down"), quick=None),
]
