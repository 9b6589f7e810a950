"""The SCR as a whole, the risk margin, the transitional measures, own funds and the MCR."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import SLT, Case, amounts, chance, charges, one_of
from comparisons.law import TODAY, Law, or_refusal
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import MCR_LINES, MODULES, PERILS, affirmed, numbered

_AGGREGATES = {
    "life": ("LIFE_SCR", (*SLT, "catastrophe")),
    "health_slt": ("HEALTH_SLT_SCR", SLT),
    "health": ("HEALTH_SCR", ("slt", "non_slt", "catastrophe")),
    "health_cat": ("HEALTH_CATASTROPHE_SCR", ("accident", "concentration", "pandemic")),
    "nonlife": ("NON_LIFE_SCR", ("premium_reserve", "catastrophe", "lapse")),
    "natural_cat": ("CAT_NATURAL_SCR", PERILS),
    "nonlife_cat": ("CAT_SCR", ("natural", "man_made", "other", "np_property")),
}
_RISKS = MODULES | {
    "accident": "mass_accident",
    "concentration": "accident_concentration",
    "np_property": "nonprop_property",
}
_FLOORS = {
    "non_life": ("nonlife", False),
    "liability": ("nonlife", True),
    "life": ("life", None),
    "reinsurer": ("reinsurance", None),
    "captive_reinsurer": ("captive_reinsurance", None),
}
_STABLE = "proportionality_satisfied risk_profile_stable_or_deviation_immaterial"


def aggregation(law: Law, random: Generator, matrix: str) -> Case:
    function, names = _AGGREGATES[matrix]
    given = charges(random, names)
    other = law.theirs("aggregate_risk", {_RISKS.get(name, name): x for name, x in given.items()}, matrix)
    return Case(given, law.ours(function, **given), other)


def basic_scr(law: Law, random: Generator, _: None) -> Case:
    given, intangible = charges(random, ("market", "default", "life", "health", "non_life")), random.uniform(0, 10)
    modules = {MODULES.get(name, name): x for name, x in given.items()}
    other = law.theirs("basic_scr", modules, law.theirs("intangible_risk", intangible))
    own = law.ours("INSURER_BASIC_SCR", **given, intangible=law.ours("INTANGIBLE_SCR", intangible))
    return Case((given, intangible), own, other)


def operational(law: Law, random: Generator, branch: str) -> Case:
    life, non_life, linked, linked_before, linked_provisions, expenses = amounts(random, 6)
    before = np.array([life, non_life]) * random.uniform(0.5, 1.2, 2)
    provisions = (life + non_life) * random.uniform([-3, -1], [10, 2]) * (10 if branch == "provisions" else 0.2)
    basic = (life + non_life) * (0.05 if branch == "cap" else 100)
    earned = life + linked, linked, non_life, before[0] + linked_before, linked_before, before[1]
    terms = basic, *earned, provisions[0] + linked_provisions, linked_provisions, provisions[1], expenses
    own = law.ours(
        "INSURER_OPERATIONAL_SCR", basic, provisions[0], life, before[0], provisions[1], non_life, before[1], expenses
    )
    return Case(terms, own, law.theirs("operational_risk", *terms))


def adjustment(law: Law, random: Generator, _: None) -> Case:
    """The package leaves the taxes after the loss to its caller: here it uses up deferred tax liabilities."""
    basic = amounts(random, 1)[0]
    net, charge, discretionary, liabilities = basic * random.uniform([0.3, 0, 0, 0], [1.1, 0.3, 0.7, 0.4])
    provisions, rate = law.theirs("lac_tp", basic, net, discretionary), random.uniform(0, 0.35)
    loss = law.theirs("lac_dt_stress_amount", basic, charge, provisions)
    taxes = law.theirs("lac_dt", 0, liabilities, 0, max(liabilities - rate * loss, 0))
    terms = basic, net, charge, discretionary, rate, liabilities
    other = law.theirs("scr_standard_formula", basic, charge, provisions, taxes)
    return Case(terms, basic + charge + law.ours("INSURER_ADJUSTMENT", *terms), other)


def risk_margin(law: Law, random: Generator, years: int) -> Case:
    future, rates = amounts(random, years), random.uniform(-0.01, 0.06, years)
    return Case((future, rates), law.ours("RISK_MARGIN", future, rates), law.theirs("risk_margin", future, rates, True))


def simple_margin(law: Law, random: Generator, method: str) -> Case:
    scr, rate = amounts(random, 1)[0], random.uniform(0, 0.05)
    if method == "proportional":
        owed = sorted(amounts(random, 3), reverse=True)
        conditions = affirmed(
            f"{_STABLE} all_net_best_estimates_nonnegative" + " lambda_not_double_counted" * law.is_later
        )
        future = [scr, *(law.theirs("risk_margin_proportional_scr", scr, owed[0], x, conditions) for x in owed[1:])]
        other = law.theirs("risk_margin", future, [rate] * 3, True)
        return Case((scr, owed, rate), law.ours("RISK_MARGIN_PROPORTIONAL", scr, owed, rate), other)
    conditions = affirmed(f"{_STABLE} duration_basis_qualified life_insurance_scope")
    flows = amounts(random, int(random.integers(1, 40)))
    years = law.ours("DURATION", flows, rate)
    own = law.ours("RISK_MARGIN_DURATION", scr, years, rate)
    if not law.is_later:
        return Case((scr, years, rate), own, law.theirs("risk_margin_duration", scr, years, rate, conditions))
    conditions |= affirmed(
        "all_net_best_estimates_nonnegative no_material_options_guarantees "
        "deterministic_cashflows_without_options_or_rate_dependency"
    )
    case = Case((scr, flows, rate), own, law.theirs("risk_margin_adjusted_duration_2027", scr, flows, rate, conditions))
    owed = [law.ours("PRESENT_VALUE", flows[time:], rate) for time in range(len(flows))]
    return case.settled("weight of each cash flow", law.ours("RISK_MARGIN_PROPORTIONAL", scr, owed, rate))


def transitional(law: Law, random: Generator, year: int) -> Case:
    day, (old, new) = f"{year}-{one_of(random, ('01-30', '06-30', '12-31'))}", sorted(amounts(random, 2))
    limit, approved = one_of(random, (None, (new - old) * random.uniform(0, 0.5))), {"on": day}
    named = {"supervisory_deduction_limit": limit, "risk_free_transition_used": False} | approved
    left = law.theirs("technical_provisions_transitional_value", new, new, old, **named)
    flows, rates, legacy = amounts(random, 15), np.sort(random.uniform(0, 0.03, 15)), random.uniform(0.03, 0.045)
    dated = numbered({"amount": amount, "time_years": time} for time, amount in enumerate(flows, 1))
    effective = law.theirs("rfr_equivalent_annual_rate", dated, law.ours("PRESENT_VALUE", flows, rates))
    named = {"matching_adjustment_used": False, "technical_provisions_transition_used": False} | approved
    other = left, law.theirs("rfr_transitional_spot_rate", 0.02, legacy, effective, **named)

    def own(day: str) -> tuple[float, float]:
        deduction = law.ours("TRANSITIONAL_DEDUCTION", new, old, day, limit)
        return new - deduction, 0.02 + law.ours("TRANSITIONAL_RATE", legacy, flows, rates, day)

    case = Case((day, new, old, limit, flows, rates, legacy), own(day), other)
    return case.settled("31 December", own(f"{year + 1}-01-01")) if day.endswith("12-31") else case


def participations(law: Law, random: Generator, _: None) -> Case:
    funds = amounts(random, 1)[0]
    values = funds * random.uniform(0, 0.14, random.integers(1, 6))
    found = law.answer("own_funds_financial_participation_deduction", numbered(values), funds)
    other = [x["deduction"] for x in found["details"]["participations"].values()]
    return Case((values, funds), law.ours("PARTICIPATION_DEDUCTION", values, funds), other)


def other_funds(law: Law, random: Generator, _: None) -> Case:
    provisions, paid_up, (funds, notional) = *random.uniform(0, 100, (2, 4)), amounts(random, 2)
    groups = numbered(
        {"with_future_premiums": x, "without_future_premiums": y} for x, y in zip(provisions, paid_up, strict=True)
    )
    own = law.ours("EPIFP", provisions, paid_up), law.ours("RING_FENCED_OWN_FUNDS", funds, notional)
    restricted = law.theirs("own_funds_restricted_deduction", funds, "ring_fenced", False, notional_scr=notional)
    return Case(
        (groups, funds, notional), own, (law.theirs("own_funds_expected_future_premium_profit", groups), restricted)
    )


def tiers(law: Law, random: Generator, covering: str) -> Case:
    """The package only says whether a mix of tiers may cover a requirement. It gets the best one, and we must agree
    on whether that is enough."""
    needed = amounts(random, 1)[0]
    free, restricted, second, third = needed * random.uniform([0.3, 0, 0, 0], [0.8, 0.3, 0.6, 0.3])
    eligible = law.ours("OWN_FUNDS", needed, free, restricted, second, third, covering=covering)
    short = 1 - 1e-6  # its limits are strict
    counted = min(restricted, free / 4 * short)
    first, spare = free + counted, restricted - counted  # what exceeds its limit counts in tier 2
    if first >= needed:
        first, counted = needed, counted * needed / first
    lower = min(second + spare, needed - first)
    rest = (lower, needed - first - lower) if covering == "scr" else (needed - first,)
    mix = [round(1e9 * x) for x in (first, counted, *rest)]  # whole numbers add up exactly
    is_held = needed - first - lower <= (third if covering == "scr" else 0)
    verdict = or_refusal(lambda: law.theirs(f"own_funds_{covering}_allocation", sum(mix) - mix[1], *mix))
    if isinstance(verdict, str) and verdict != "INELIGIBLE_ALLOCATION":
        return Case(mix, eligible, verdict)
    return Case((needed, free, restricted, second, third), eligible >= needed, is_held and not isinstance(verdict, str))


def mcr(law: Law, random: Generator, kind: str) -> Case:
    size = 10 ** random.uniform(3.5, 6)
    provisions, premiums = size * random.uniform(-10, 100, (2, 16))
    life = size * np.array(amounts(random, 5)) * [3, 0.2, 1, 1, 30]
    segments = numbered(
        {"technical_provisions": x, "written_premiums": y} for x, y in zip(provisions, premiums, strict=True)
    )
    parts = dict(zip(("guaranteed", "discretionary", "unit_linked", "other", "capital_at_risk"), life, strict=True))
    own = [
        law.ours("MCR_NON_LIFE", MCR_LINES, provisions, premiums),
        law.ours("MCR_LIFE", *life),
        law.ours("MCR_FLOOR", kind),
    ]
    other = [
        law.theirs("mcr_nonlife", segments),
        law.theirs("mcr_life", parts),
        law.theirs("mcr_absolute_floor", *_FLOORS[kind]),
    ]
    scr = (own[0] + own[1]) * random.uniform(1.5, 5)
    own.append(law.ours("INSURER_MCR", own[0] + own[1], scr, own[2]))
    other.append(law.theirs("mcr_combined", other[0] + other[1], scr, other[2]))
    if chance(random):
        notional = law.theirs("mcr_notional_scr", other[0], other[1], scr, "life")
        other.append(law.theirs("mcr_notional_requirement", other[1], notional, 0, other[2] / 10))
        own.append(law.ours("MCR_NOTIONAL", own[1], own[0], scr, own[2] / 10))
    return Case((provisions, premiums, life, scr), own, other)


COMPARISONS = [
    Comparison("Aggregation: underwriting", aggregation, list(_AGGREGATES), quick=None),
    Comparison("Aggregation: basic SCR", basic_scr),
    Comparison("Operational risk", operational, ("premiums", "provisions", "cap"), quick=None),
    Comparison("Adjustment for loss absorption", adjustment),
    Comparison("Risk margin", risk_margin, (3, 60), quick=None),
    Comparison("Risk margin: simplifications", simple_margin, ("proportional", "duration"), quick=None),
    Comparison(
        "Transitional measures", transitional, lambda law: (2025, 2026) if law.name == TODAY else range(2027, 2032)
    ),
    Comparison("Own funds: financial participations", participations),
    Comparison("Own funds: future profits and ring-fenced funds", other_funds),
    Comparison("Own funds: limits on tiers", tiers, ("scr", "mcr"), quick=4),
    Comparison("MCR", mcr, list(_FLOORS)),
]
