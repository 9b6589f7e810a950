"""Premium and reserve risk, of non-life lines and of health lines that are not similar to life."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts, chance, one_of
from comparisons.law import LATER, Law
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import HEALTH, NON_LIFE, numbered

_COVERED = "motor_liability", "fire", "liability"
_EVIDENCE = dict.fromkeys(("board_decision", "controls", "supervisory_notification"), "given")


def _segment(line: str) -> tuple[str, str]:
    """The package's module and segment."""
    return ("health", str(HEALTH.index(line) + 1)) if line in HEALTH else ("nonlife", str(NON_LIFE.index(line) + 1))


def charge(law: Law, rows: dict[str, tuple], covered: set[str], factors: dict[str, float]) -> float:
    """Of the lines' volumes and diversification, with their non-proportional and adverse development covers."""
    lines = HEALTH if set(rows) <= set(HEALTH) else NON_LIFE
    names = "premium_volume", "reserve_volume", "geographic_diversification"
    segments = numbered(dict(zip(names, rows.get(line, (0, 0, 1)), strict=True)) for line in lines)
    named = {"reserve_adjustments": numbered(factors.get(line, 1) for line in lines), "adjustment_reference": "given"}
    if lines is HEALTH:
        named = {"uses_usp": False, "uses_hres": False} | (named if law.is_later else {})
        return law.theirs("health_premium_reserve_risk", segments, **named)
    named |= {"premium_nonproportional_cover": numbered(line in covered for line in lines), "uses_usp": False}
    return law.theirs("premium_reserve_risk", segments, **(named if law.is_later else {}))


def volume(law: Law, random: Generator, limited: bool) -> Case:
    last, coming, existing, short, long = amounts(random, 5)
    method = {"method": "management_cap", "cap_evidence": _EVIDENCE} if limited else {"method": "standard"}
    other = law.theirs("nonlife_premium_volume", coming, last, existing, short, long, **method)
    own = law.ours("PREMIUM_VOLUME", last, coming, None, existing, short, long, limited)
    return Case((last, coming, existing, short, long), own, other)


def sub_module(law: Law, random: Generator, lines: list[str]) -> Case:
    fixed = {"credit", "np_casualty", "np_marine", "np_health", *(() if law.is_later else ("np_property",))}
    rows = {line: (*amounts(random, 2), 1 if line in fixed else random.uniform(0.2, 1)) for line in lines}
    covered = {line for line in _COVERED if chance(random)}
    adjustment = [0.8 if line in covered else 1 for line in lines] if law.is_later else None
    own = law.ours("PREMIUM_RESERVE_SCR", lines, *map(list, zip(*rows.values(), strict=True)), adjustment)
    return Case((rows, covered), own, charge(law, rows, covered, {}))


def captive(law: Law, random: Generator, _: None) -> Case:
    lines = random.choice(NON_LIFE, 3, replace=False).tolist()
    premiums, reserves = amounts(random, 3), amounts(random, 3)
    each = {
        x: law.theirs("captive_nonlife_segment", *terms) for x, *terms in zip(lines, premiums, reserves, strict=True)
    }
    other = law.theirs("captive_nonlife_aggregation", numbered(each.get(line, 0) for line in NON_LIFE))
    return Case((lines, premiums, reserves), law.ours("PREMIUM_RESERVE_CAPTIVE", lines, premiums, reserves), other)


def _cover(random: Generator, claims: float) -> dict[str, float]:
    """One that attaches within the smallest standard deviation of the claims."""
    attachment, cover, premium = claims * random.uniform([0.8, 0.02, 0], [1.05, 0.8, 0.03])
    return {
        "attachment": attachment,
        "cover": cover,
        "cession": one_of(random, (1, random.random())),
        "additional_premium": premium,
    }


def _development_factor(law: Law, line: str, claims: float, cover: dict[str, float]) -> float:
    module, segment = _segment(line)
    recovery = law.theirs(f"{module}_adc_recovery_2027", segment, claims, cover["attachment"], cover["cover"])
    terms = recovery, cover["cession"], cover["additional_premium"]
    return law.theirs(f"{module}_adc_reserve_factor_2027", segment, claims, *terms)


def adverse_development(law: Law, random: Generator, line: str) -> Case:
    claims = amounts(random, 1)[0]
    cover = _cover(random, claims)
    own = law.ours("ADVERSE_DEVELOPMENT_FACTOR", line, claims, **cover)
    return Case((claims, cover), own, _development_factor(law, line, claims, cover))


def run(law: Law, random: Generator, line: str) -> Case:
    """One line in three regions, at a rate of nil. From 2027 it has an adverse development cover."""
    (module, segment), premiums, claims = _segment(line), np.array(amounts(random, 3)), np.array(amounts(random, 3))
    regions, covered = (
        random.choice(range(1, 19), 3, replace=False).tolist(),
        {line} & set(_COVERED) if chance(random) else set(),
    )
    rows = [
        {"line": line, "region": region, "claims_provision": owed}
        | dict.fromkeys(("gross_earned", "gross_earned_previous", "written", "earned", "earned_next"), premium)
        for region, premium, owed in zip(regions, premiums, claims, strict=True)
    ]
    tables = {"premiums": rows, "obligations": [{"line": line, "part": "claims", "year": 1, "amount": claims.sum()}]}
    factors = {}
    if law.is_later:
        cover = _cover(random, claims.sum())
        factors[line] = _development_factor(law, line, claims.sum(), cover)
        tables["adverse_development_covers"] = [cover | {"line": line, "reinsurer": "Re"}]
        tables["reinsurers"] = [{"reinsurer": "Re", "rating": "AA"}]
        tables["non_life_terms"] = [{"line": line, "non_proportional": "yes" if covered else "no"}]
    volumes = {str(region): {"premium_volume": 0, "reserve_volume": 0} for region in range(1, 19)}
    for region, premium, owed in zip(regions, premiums, claims, strict=True):
        volumes[str(region)] = {"premium_volume": premium, "reserve_volume": owed}
    named = {"risk_type": "health_nslt" if module == "health" else module, "segment": segment, "uses_usp": False}
    spread = law.theirs("premium_reserve_diversification", **named, method="calculated", regional_volumes=volumes)
    other = charge(law, {line: (premiums.sum(), claims.sum(), spread)}, covered, factors)
    key = "scr.health.non_slt.premium_reserve" if module == "health" else "scr.non_life.premium_reserve"
    return Case(tables, law.run(**tables)[key], other)


def _credibility(law: Law, line: str, years: int, method: str) -> float:
    module, segment = _segment(line)
    named = {"method": method, "risk_module": "health_nslt" if module == "health" else module, "segment": segment}
    return law.theirs("usp_credibility_factor", years, **named)


def specific_reserve(law: Law, random: Generator, line: str) -> Case:
    years, standard = int(random.integers(5, 17)), random.uniform(0.05, 0.2)
    paid = np.cumsum(random.lognormal(5, 0.3, (years, years)) * 0.7 ** np.arange(years), axis=1)
    rows = [row[: years - age].tolist() for age, row in enumerate(paid)]
    estimate, weight = law.theirs("usp_reserve2_estimate", rows), _credibility(law, line, years, "reserve_2")
    triangle = [row + [None] * (years - len(row)) for row in rows]
    own = law.ours("USP_RESERVE_TRIANGLE", line, triangle, None, standard)
    return Case((rows, standard), own, law.theirs("usp_reserve2_credibility_blend", estimate, standard, weight))


def specific_excess(law: Law, random: Generator, is_limited: bool) -> Case:
    claims, years, retention = amounts(random, 40), int(random.integers(5, 17)), random.uniform(20, 200)
    limit = retention * random.uniform(1.5, 10) if is_limited else None
    estimate = law.theirs("usp_excess_of_loss_estimate", claims, retention, upper_limit=limit)
    weight = _credibility(law, "marine", years, "nonproportional_1")
    other = law.theirs("usp_nonproportional_credibility_blend", estimate, 1, weight, method="nonproportional_1")
    return Case(
        (claims, years, retention, limit),
        law.ours("USP_EXCESS_OF_LOSS", "marine", claims, years, retention, limit),
        other,
    )


COMPARISONS = [
    Comparison("Premium and reserve: volume", volume, (False, True)),
    Comparison("Premium and reserve: the sub-modules", sub_module, (NON_LIFE, HEALTH), quick=None),
    Comparison("Premium and reserve: captives", captive),
    Comparison("Premium and reserve: adverse development", adverse_development, NON_LIFE + HEALTH, (LATER,)),
    Comparison("Premium and reserve: regions and covers, in a run", run, NON_LIFE + HEALTH),
    Comparison("Specific parameters: reserve risk from a triangle", specific_reserve, NON_LIFE + HEALTH),
    Comparison("Specific parameters: excess of loss", specific_excess, (False, True)),
]
