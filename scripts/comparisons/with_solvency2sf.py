"""The package solvency2sf. It takes one row for each name, and has no STS or infrastructure tables."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from solvency2sf import aggregation, default, mkt

import udfs
from comparisons.cases import MARKET, SLT, Case, amounts, charges, duration, one_of, rating
from comparisons.verdict import Comparison
from xlcalc.ratings import UNRATED

_SPREAD_TYPES = {
    "bond": "bonds",
    "eea_government": "gov_eea",
    "other_government": "gov_non_eea",
    "securitisation_2": "sec_type2",
    "resecuritisation": "resec",
}
_NAME_TYPES = {
    "bond": "standard",
    "eea_government": "gov_eea",
    "other_government": "gov_non_eea",
    "covered": "standard",
    "property": "single_property",
    "financial": "unrated_credit_financial",
}


def ours(function: str, *arguments: Any, **named: Any) -> Any:
    return udfs.FUNCTIONS[f"EIOPA_{function}"](*arguments, **named, exercise="solvency2")


def spread(random: Generator) -> Case:
    kind, years = one_of(random, _SPREAD_TYPES), duration(random)
    step = int(random.integers(UNRATED + ("securitisation" not in kind)))  # it has no unrated securitisations

    def stress(years: float, step: int = step) -> float:
        return ours("SPREAD_STRESS", rating(step), years, kind)

    case = Case((kind, step, years), stress(years), mkt.f_up(step, years, _SPREAD_TYPES[kind]))
    if kind == "other_government" and step == UNRATED:
        case, step = case.settled("unrated government", stress(years, 5)), 5
    if years < 1:
        return case.settled(case.settlement or "no floor", stress(1, step) * years)
    if kind == "other_government" and years > 10:
        slope = (stress(10, step) - stress(5, step)) / 5
        return case.settled(case.settlement or "long government", min(stress(10, step) + slope * (years - 10), 1))
    if kind == "bond" and ((step == 1 and years >= 10) or (step == 4 and years > 20)):
        return case.settled("first table", min(stress(min(years, 25)) + 0.005 * max(years - 25, 0) - 0.001, 1))
    if kind == "bond" and step == UNRATED and 15 <= years < 20:
        return case.settled("unrated band", stress(10) + 0.0116 * (years - 15))
    return case


def spread_total(random: Generator) -> Case:
    """Of positions on whose stresses we agree."""
    value, steps, years = amounts(random, 6), random.integers(UNRATED, size=6).tolist(), random.uniform(1, 10, 6)
    kinds, count = ["bond"] * 4 + ["securitisation_2"] * 2, one_of(random, (4, 6))
    frame = pd.DataFrame({"mv": value, "cc_step": steps, "duration": years})
    securities = frame[4:].assign(type="sec_type2") if count > 4 else None

    def charge(count: int) -> float:
        return ours("SPREAD_SCR", value[:count], steps[:count], years[:count].tolist(), kinds[:count])

    case = Case(frame[:count], charge(count), mkt.spread(frame[:4].assign(exposure_type="bonds"), securities))
    return case if securities is None else case.settled("securitisations", 2 * charge(4))


def concentration(random: Generator) -> Case:
    """The first name may be of any kind."""
    value, steps = amounts(random, 8), random.integers(UNRATED + 1, size=8).tolist()
    kinds = [one_of(random, _NAME_TYPES), *(one_of(random, list(_NAME_TYPES)[:3]) for _ in value[1:])]
    steps[0] = {"property": 0, "financial": UNRATED}.get(kinds[0], steps[0])

    def charge(kind: str, count: int = 8) -> float:
        rows = list("ABCDEFGH"), value, list(map(rating, steps)), [kind, *kinds[1:]]
        name, amount, ratings, own = (column[:count] for column in rows)
        return ours("CONCENTRATION_SCR", name, amount, ratings, sum(value), own)

    frame = pd.DataFrame({"mv": value, "cc_step": steps, "exposure_type": [_NAME_TYPES[kind] for kind in kinds]})
    case = Case((value, steps, kinds), charge(kinds[0]), mkt.concentration(frame))
    if kinds[0] == "property" or (kinds[0] == "covered" and steps[0] <= 1):
        return case.settled("thresholds", charge("bond"))
    if kinds[0] == "financial":
        bank = charge("financial", 1) * 0.645 / 0.73
        return case.settled("unrated bank", float(np.hypot(bank, charge("eea_government"))))
    return case


def default_risk(random: Generator) -> Case:
    """Of reinsurers and banks, without collateral, which it lacks."""
    count, (usual, overdue) = random.integers(1, 7), amounts(random, 2)
    value, steps, bank = amounts(random, count), random.integers(UNRATED, size=count), random.random(count) < 0.5
    effect = (amounts(random, count) * ~bank).tolist()
    first = pd.DataFrame({"balance": value, "mitigation": effect, "rating": steps, "category": np.where(bank, 3, 1)})
    second = pd.DataFrame({"balance": {"overdue_more3m": overdue, "other": usual}})
    lgd = ours("LGD", np.where(bank, "other", "reinsurance").tolist(), value, effect)
    type_1 = ours("DEFAULT_TYPE1", list("ABCDEF"[:count]), lgd, ours("COUNTERPARTY_PD", steps.tolist()))
    own = ours("DEFAULT_SCR", type_1, ours("DEFAULT_TYPE2", usual, overdue))
    return Case((value, effect, steps, bank, usual, overdue), own, default.scr_def(first, second)[0])


def aggregated(random: Generator) -> Case:
    function, matrix, names, more = one_of(
        random,
        (
            ("MARKET_SCR", "mkt_up", MARKET, {"direction": "up"}),
            ("MARKET_SCR", "mkt_down", MARKET, {"direction": "down"}),
            ("HEALTH_SLT_SCR", "h_slt", SLT, {}),
            ("HEALTH_SCR", "h_uw", ("non_slt", "slt", "catastrophe"), {}),
            ("NON_LIFE_SCR", "nl_uw", ("premium_reserve", "catastrophe", "lapse"), {}),
            ("INSURER_BASIC_SCR", "bscr", ("market", "default", "life", "health", "non_life"), {}),
        ),
    )
    given = charges(random, names)
    other = aggregation.scr_agg(np.array(list(given.values())), matrix)
    return Case((matrix, given), ours(function, **given, **more), other)


_BY_NAME = {
    "Spread: stresses": spread,
    "Spread: the sub-module": spread_total,
    "Concentration": concentration,
    "Default: the module": default_risk,
    "Aggregation": aggregated,
}
COMPARISONS = [Comparison(name, lambda _, random, __, x=x: x(random)) for name, x in _BY_NAME.items()]
