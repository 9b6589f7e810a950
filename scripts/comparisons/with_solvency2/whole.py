"""A small insurer from its tables to its SCR and MCR, against the package's formulas chained together."""

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts
from comparisons.law import Law
from comparisons.verdict import Comparison
from comparisons.with_solvency2 import curves, non_life
from comparisons.with_solvency2.terms import MCR_LINES, numbered, stepped
from xlcalc.ratings import UNRATED


def insurer(law: Law, random: Generator, line: str) -> Case:
    """Its government bonds are so large that no name is a concentration, and no asset moves with the rates."""
    shares, building, bond, claims, premium, previous = 1e6 * np.array(amounts(random, 6))
    rates, year = curves.market_rates(random, list(range(1, 61))), int(random.integers(1, 21))
    step, years, adjustment = int(random.integers(UNRATED)), random.uniform(1, 25), random.uniform(-0.1, 0.1)
    fixed = {"duration": years, "rate_duration": 0}
    holdings = [
        {"asset_class": "equity_type_1", "issuer": "A", "value": shares, "currency": "USD"},
        {"asset_class": "property", "issuer": "B", "value": building},
        {"asset_class": "corporate_bond", "issuer": "C", "value": bond, "rating": step} | fixed,
        {"asset_class": "eea_government_bond", "issuer": "D", "value": 100 * (shares + building + bond + claims)}
        | fixed,
    ]
    premiums = dict.fromkeys(("gross_earned", "written", "earned", "earned_next"), premium)
    tables = {
        "holdings": holdings,
        "obligations": [{"line": line, "part": "claims", "year": year, "amount": claims}],
        "premiums": [premiums | {"line": line, "gross_earned_previous": previous}],
        "non_life_terms": [{"line": line, "non_proportional": "yes"}] * law.is_later,
    }
    settings = {"symmetric_adjustment": adjustment, "one_euro": 1, "insurer_kind": "liability"}
    found = law.run(settings, rates, **tables)

    owed = claims / (1 + rates[year - 1]) ** year
    shocked = {x: curves.shocked(law, rates[year - 1], year, x) for x in ("up", "down")}
    interest = {"EUR": {x: max(claims / (1 + rate) ** year - owed, 0) for x, rate in shocked.items()}}
    others = {
        "equity": shares * law.theirs("equity_shock", "type1", adjustment),
        "property": building - law.theirs("property_value_stress", building),
        "spread": bond * law.theirs("bond_spread_stress", years, category="rated", **stepped(step)),
        "currency": shares * (1 - law.theirs("currency_rate_stress", 1, direction="down")),
        "concentration": 0,
    }
    tie = {"tie_break": "down"} if not any(interest["EUR"].values()) else {}
    market = law.theirs("market_risk_from_interest_scenarios", others, interest, interest, **tie)
    underwriting = non_life.charge(law, {line: (premium, owed, 1)}, {line}, {})
    modules = {"market": market, "nonlife": underwriting, "default": 0, "life": 0, "health": 0}
    basic = law.theirs("basic_scr", modules, 0)
    operational = law.theirs("operational_risk", basic, 0, 0, premium, 0, 0, previous, 0, 0, owed, 0)
    scr = law.theirs("scr_standard_formula", basic, operational, 0, 0)
    segments = (
        {"technical_provisions": owed * (x == line), "written_premiums": premium * (x == line)} for x in MCR_LINES
    )
    floor = law.theirs("mcr_absolute_floor", "nonlife", True)
    mcr = law.theirs("mcr_combined", law.theirs("mcr_nonlife", numbered(segments)), scr, floor)
    own = [found[key] for key in ("scr.market", "scr.basic", "scr", "mcr")]
    return Case((tables, settings, rates[year - 1]), own, [market, basic, scr, mcr])


COMPARISONS = [Comparison("The SCR and MCR, in a run", insurer, ("motor_liability", "fire", "liability"))]
