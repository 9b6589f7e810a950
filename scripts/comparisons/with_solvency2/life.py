"""Life risk, health risk that is similar to it, and health catastrophes."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts
from comparisons.law import Law, or_refusal
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import EVENTS, PROPORTIONATE, numbered


def mortality(law: Law, random: Generator, is_whole: bool) -> Case:
    years, q = int(random.integers(1, 20)), random.uniform(0, 0.05)
    at_risk, rates, duration = amounts(random, years), random.uniform(-0.005, 0.05, years), years - 0.4 * (not is_whole)
    terms = at_risk, rates, q, duration
    other = or_refusal(lambda: law.theirs("simplified_mortality_risk", *terms, kind="life", **PROPORTIONATE))
    case = Case(terms, law.ours("MORTALITY_SIMPLE", at_risk, q, duration, rates), other)
    return case if is_whole else case.settled("broken duration", "REVIEW_REQUIRED")


def simplifications(law: Law, random: Generator, risk: str) -> Case:
    (first, second, owed), years = amounts(random, 3), random.uniform(1, 25)
    rate, later, ending = random.uniform(0, [0.05, 0.05, 0.3])

    def theirs(name: str, *terms: object, **named: str) -> float:
        return law.theirs(f"simplified_{name}", *terms, **named, **PROPORTIONATE)

    if risk == "longevity":
        own, other = (
            law.ours("LONGEVITY_SIMPLE", owed, rate, years),
            theirs("longevity_risk", rate, years, owed, kind="life"),
        )
    elif risk == "disability":
        own = law.ours("DISABILITY_SIMPLE", first, second, rate, later, years, ending, owed)
        other = theirs("disability_risk", first, second, rate, later, ending, years, owed, kind="life")
    elif risk == "catastrophe":
        own, other = law.ours("CATASTROPHE_SIMPLE", first), theirs("life_catastrophe_risk", first)
    else:
        own = law.ours("EXPENSE_SIMPLE" if risk == "life_expense" else "MEDICAL_SIMPLE", first, years, rate)
        other = theirs("expense_risk", first, years, rate, kind=risk)
    return Case((first, second, owed, years, rate, later, ending), own, other)


def lapse(law: Law, random: Generator, cell: tuple[bool, str]) -> Case:
    (is_health, direction), rate, years, strain = cell, random.random(), random.uniform(1, 20), amounts(random, 1)[0]
    module = "health" if is_health else "life"
    if direction == "mass":
        categories = ["termination_159_6_a"] * 2 if is_health else ["standard_142_6_b", "special_142_6_a"]
        other = [strain * law.theirs(f"{module}_mass_lapse_factor", category) for category in categories]
        return Case(strain, [law.ours("MASS_LAPSE", strain, x, is_health) for x in (False, True)], other)
    if direction.startswith("rate"):
        named = {"option_kind": "termination", "selected": True}
        other = law.theirs(f"{module}_lapse_option_stress", rate, direction[5:], **named)
        return Case(rate, law.ours("OPTION_RATE", rate, direction[5:], is_health), other)
    strain *= 1 if direction == "up" else -1
    contracts = {"A": {"termination_payment_net": 1e4 + strain, "technical_provisions_excluding_rm": 1e4}}
    named = {"kind": "health_slt" if is_health else "life", "direction": direction} | PROPORTIONATE
    other = or_refusal(lambda: law.theirs("simplified_lapse_risk", contracts, rate, years, **named))
    case = Case((strain, rate, years), law.ours("LAPSE_SIMPLE", strain, rate, years, direction, is_health), other)
    return case if direction == "up" else case.settled("sign of a fall in lapses", "REVIEW_REQUIRED")


def _countries(law: Law) -> list[tuple[str, str]]:
    """Each with its segment of Annex XVI."""
    segments = [row[0] for row in law.tables["profile"]["tables"]["health_mass_accident_regions"]["rows"]]
    return [(country, segment) for segment in segments for country in segment.split("_")]


def health_catastrophe(law: Law, random: Generator, cell: tuple[str, str]) -> Case:
    (country, segment), persons = cell, int(random.integers(1, 5000))
    benefits, costs, income = amounts(random, 4), amounts(random, 3), amounts(random, 1)[0] * 1e5
    by_event = dict(zip(EVENTS.values(), benefits, strict=True))
    care = dict(zip(("hospital", "general_practitioner", "no_formal_care"), costs, strict=True))
    ill = numbered([{"persons": persons, "medical_cost": law.theirs("health_pandemic_medical_cost", care)}])
    other = (
        law.theirs("health_mass_accident_loss", segment, by_event),
        law.theirs("health_accident_concentration_loss", persons, by_event),
        law.theirs("health_pandemic_loss", income, ill),
    )
    own = (
        law.ours("HEALTH_MASS_ACCIDENT", country, list(EVENTS), benefits),
        law.ours("HEALTH_CONCENTRATION", persons, list(EVENTS), benefits),
        law.ours("HEALTH_PANDEMIC", income, persons, *costs),
    )
    return Case((persons, benefits, costs, income), np.ravel(own), other)


_RISKS = "longevity", "disability", "catastrophe", "life_expense", "health_medical"
_LAPSES = [(is_health, x) for is_health in (False, True) for x in ("up", "down", "mass", "rate up", "rate down")]
COMPARISONS = [
    Comparison("Life: simplified mortality risk", mortality, (True, True, True, False), quick=3),
    Comparison("Life and health: other simplifications", simplifications, _RISKS, quick=None),
    Comparison("Life and health: lapses", lapse, _LAPSES, quick=4),
    Comparison("Health: catastrophes", health_catastrophe, _countries),
]
