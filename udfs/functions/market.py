"""Market risk."""

from dataclasses import replace

from udfs.arguments import Choice, Flag, Number, Rates, Text, column
from udfs.declaration import Declaration, named_functions
from udfs.functions.curves import DIRECTION, INFLATION_LINKED
from udfs.functions.spread import RATING, SOLVENCY_RATIO, VALUE
from udfs.shorthand import choice_column, flag_column, optional
from xlcalc import units
from xlcalc.curves import shocks
from xlcalc.scr.market import concentration, currency, equity, interest, liquidity, long_term, total

NAME = Text("name", "The counterparty's group, or the building. Rows with one name are one exposure", by_row=True)
_TOTAL_ASSETS = Number("total_assets", "All assets in the sub-module, with government bonds", units.AMOUNT)
_KIND = choice_column(
    "kind",
    "bond (default), equity, covered, property, eea_government, other_government, guaranteed_deposit, "
    "financial (an unrated, compliant bank), regional_government (unlisted), or a kind of securitisation",
    concentration.KINDS,
)
_ADJUSTMENT = optional(
    "symmetric_adjustment", "Default: the exercise's. Solvency II needs that of the month", equity.ADJUSTMENT
)
_EQUITIES = [
    choice_column("kind", f"type_1 (default), {', '.join(equity.TYPES[1:])}", equity.TYPES),
    choice_column("treatment", f"standard (default), {', '.join(equity.TREATMENTS[1:])}", equity.TREATMENTS),
    _ADJUSTMENT,
    optional("transitional_weight", "The weight of the standard fall in a transitional one", units.SHARE),
]
ONE_EURO = units.Unit("fine", 1e-9, 1e6, "a number above 0")
_CHARGES = [Number(risk, f"The charge for {risk} risk", units.AMOUNT) for risk in total.RISKS]
_ILLIQUIDITY = optional("illiquidity", "The charge for illiquidity premium risk, if the exercise has one", units.AMOUNT)

EIOPA_INTEREST_LOSS = Declaration(
    interest.loss_by_position,
    "Each position's loss under a rate shock, as a zero-coupon bond of the same duration. A gain is negative",
    "SCR.5.44",
    column("value", "Market values. Liabilities are negative", units.SIGNED_AMOUNT),
    column("duration", "Modified durations in years", units.YEARS),
    Rates(),
    DIRECTION,
    INFLATION_LINKED,
).for_example((1020.1, 2, 0, "up"), 20.1, "1020.1 − 1020.1/1.01²")

EIOPA_INTEREST_LINKED = Declaration(
    interest.linked_charge,
    "One direction's interest rate risk for a fund with inflation-linked obligations",
    "SCR.5.39",
    Number("real_loss", "The loss under the shock to real rates", units.SIGNED_AMOUNT),
    Number("inflation_loss", "The loss under the shock to inflation", units.SIGNED_AMOUNT),
).for_example((30, 40), 50, "√(30² + 40²)")

EIOPA_EQUITY_SCR = Declaration(
    equity.equity_scr,
    "The capital requirement for equity risk",
    "SCR.5.52-55",
    Number("type_1", "Exposure to equities listed in the EEA or OECD", units.SIGNED_AMOUNT),
    optional("type_2", "Exposure to other equities and alternative investments", units.SIGNED_AMOUNT),
    _ADJUSTMENT,
).for_example((1000, 500), (418**2 + 1.5 * 418 * 259 + 259**2) ** 0.5, "√(418² + 2·0.75·418·259 + 259²)")

EIOPA_PROPERTY_SCR = Declaration(
    equity.property_scr,
    "The capital requirement for property risk",
    "SCR.5.64-65",
    Number("value", "Exposure to property", units.SIGNED_AMOUNT),
).for_example((400,), 100, "25% of 400")

EIOPA_CURRENCY_SCR = Declaration(
    currency.currency_scr,
    "The capital requirement for currency risk",
    "SCR.5.75-82",
    Text("currency", "Each position's currency", by_row=True),
    column("exposure", "Its value in local currency. Liabilities and hedges are negative", units.SIGNED_AMOUNT),
    Text("local_currency", "The currency of the fund's accounts, spelt as in the positions"),
).for_example((["EUR", "USD", "USD", "GBP"], [900, 300, -100, -40], "EUR"), 60, "25% · (200 + 40)")

EIOPA_CONCENTRATION_SCR = Declaration(
    concentration.concentration_scr,
    "The capital requirement for market risk concentrations",
    "SCR.5.118-146",
    NAME,
    VALUE,
    RATING,
    _TOTAL_ASSETS,
    _KIND,
).for_example(
    (["Bank", "Bank", "Tower"], [30, 25, 133 + 1 / 3], ["AA", "AA", "NR"], 1000, ["bond", "bond", "property"]),
    5,
    "√((12% · (55 − 30))² + (12% · (133⅓ − 100))²)",
)

EIOPA_CONCENTRATION_FACTOR = Declaration(
    concentration.insurer_factor, "The concentration risk factor of an unrated insurer", "SCR.5.133-134", SOLVENCY_RATIO
).for_example((1.11,), 0.4575, "Midway between 64.5% and 27%")

EIOPA_MARKET_SCR = Declaration(
    total.market_scr,
    "The capital requirement for market risk",
    "SCR.5.4-5",
    *_CHARGES,
    Choice("direction", "The rate shock that gave the interest charge: up or down", DIRECTION.choices),
    _ILLIQUIDITY,
).for_example((30, 50, 0, 0, 24, 0, "down"), 74, "√(30² + 2·0.5·30·50 + 50² + 24²)")

EIOPA_MARKET_UP_DOWN = Declaration(
    total.market_of_both,
    "Market risk from both interest charges. QIS5 takes the larger aggregate, and Solvency II the larger charge",
    "QIS5 SCR.5.5, Solvency II Art. 164-165",
    *(Number(f"interest_{side}", f"The charge if rates go {side}", units.AMOUNT) for side in shocks.DIRECTIONS),
    *_CHARGES[1:],
    _ILLIQUIDITY,
).for_example((40, 30, 50, 0, 0, 0, 0, 0, "qis5"), 70, "√(30² + 2·0.5·30·50 + 50²), which is above √(40² + 50²)")

EIOPA_INTEREST_CAPTIVE = Declaration(
    interest.captive_loss,
    "A captive's loss in one currency under a rate shock, by the simplification. A gain is negative",
    "QIS5 SCR.14.11-16, Solvency II Art. 103",
    column("value", "Market values. Provisions and other liabilities are negative", units.SIGNED_AMOUNT),
    column("years", "A line's modified duration, or any other item's maturity", units.YEARS),
    Rates(),
    DIRECTION,
    flag_column("provision", "TRUE for the best estimate of a line of business"),
).for_example(([1000, -500], [6, 3], 0.02, "up", [False, True], "qis5"), 49.4, "2% · (1000 · 7 · 49% − 500 · 3 · 64%)")

EIOPA_RATE_SHIFT = Declaration(
    shocks.shifted_rate,
    "The rate after the review's shock: rate · (1 ± relative) ± shift, from EIOPA's Technical Information",
    "Review 2020, 73, 166",
    column("rate", "The rates before the shock", units.RATE),
    column("relative", "The size of the relative shock at each maturity", units.RATIO),
    column("shift", "The size of the further shift at each maturity", units.SPREAD),
    DIRECTION,
    Flag("floored", "TRUE for the side calculation with a floor", optional=True),
).for_example(
    ([0.02, -0.01], 0.5, 0.009, "down", True, "review-2020"), [0.001, -0.0125], "2%/2 − 0.9%; −1.4% is floored"
)

EIOPA_EQUITY_STRESS = Declaration(
    equity.equity_stress,
    "The relative fall in value of each equity investment",
    "QIS5 SCR.5.33-42, Solvency II Art. 169-173",
    replace(_EQUITIES[0], help=", ".join(equity.TYPES), optional=False),
    *_EQUITIES[1:],
).for_example(
    (["type_2", "infrastructure", "type_1"], ["standard", "standard", "strategic"], -0.05, None, "solvency2"),
    [0.44, 0.2615, 0.22],
    "49% − 5%; 30% − 77% · 5%; 22%",
)

EIOPA_EQUITY_PORTFOLIO = Declaration(
    equity.portfolio_scr,
    "The capital requirement for equity risk, with strategic, duration-based, long-term and infrastructure equities",
    "QIS5 SCR.5.30-42, Solvency II Art. 168-173",
    VALUE,
    *_EQUITIES,
).for_example(
    ([1000, 500, 100], "type_1", ["standard", "strategic", "duration_based"], None, None, "qis5"),
    432,
    "1000 · 30% + 500 · 22% + 100 · 22%",
)

EIOPA_SYMMETRIC_ADJUSTMENT = Declaration(
    equity.symmetric_adjustment,
    "The symmetric adjustment of the equity shock",
    "Solvency II Art. 172",
    Number("current", "The level of the equity index", units.AMOUNT),
    Number("average", "Its average daily level over the last 36 months", units.AMOUNT),
).for_example((120, 100, "solvency2"), 0.06, "½ · (20% − 8%)")

EIOPA_CONCENTRATION_CAPTIVE = Declaration(
    concentration.captive_scr,
    "A captive's concentration risk, with the higher threshold for well-rated banks and cash pools",
    "QIS5 SCR.14.20, Solvency II Art. 106",
    NAME,
    VALUE,
    RATING,
    _TOTAL_ASSETS,
    Flag("bank", "TRUE for a bank outside the group, or for the group's cash pool", by_row=True, blank=False),
    _KIND,
).for_example(("Bank", 200, "AA", 1000, True, None, "qis5"), 6, "12% · (200 − 150)")

EIOPA_LIQUIDITY_BUFFER = Declaration(
    liquidity.liquidity_buffer,
    "High-quality liquid assets over the non-life best estimate. From 1, equities behind it may be long-term",
    "Review 2020, 93-96; Solvency II from 2027, Art. 171b",
    Number(
        "best_estimate", "The non-life best estimate, net of reinsurance. From 2027, after its haircuts", units.AMOUNT
    ),
    Number("level_1", "Cash and exempt government bonds", units.AMOUNT),
    optional("level_2a", "Non-financial bonds and loans of steps 0 and 1", units.AMOUNT),
    optional("covered", "Covered bonds of steps 0 and 1, from outside the group", units.AMOUNT),
    optional(
        "rmbs", "Qualifying residential mortgage-backed securities. From 2027, liquid STS securitisations", units.AMOUNT
    ),
    optional(
        "level_2b", "Non-financial bonds and loans of steps 2 and 3. From 2027, also listed equities", units.AMOUNT
    ),
    *(
        optional(f"{level}_haircut", f"The review needs it with {level}: see its paragraph 96", units.SHARE)
        for level in liquidity.OWN_HAIRCUTS
    ),
).for_example(
    (800, 850, 0, 0, 0, 400, None, None, None, "review-2020"), 1.25, "850 + 150, as level 2B stops at 15%; / 800"
)

EIOPA_LIQUID_ASSETS = Declaration(
    long_term.liquid_assets,
    "The liquid assets of the buffer for long-term equity, within their limits and after their haircuts",
    "Solvency II from 2027, Art. 171b(4)-(6)",
    VALUE,
    Choice("level", ", ".join(long_term.CLASSES), long_term.CLASSES, by_row=True),
    flag_column("in_fund", "TRUE if it is held through a fund"),
    optional("one_euro", "A euro in these amounts, for the limit on funds. Default: 1", ONE_EURO),
).for_example(
    ([850, 400], ["level_1", "level_2b"], [True, False], None, "solvency2-2027"),
    882.5,
    "850 · 95% + 150 · 50%, as level 2B stops at 15%",
)

EIOPA_LONG_TERM_LIMIT = Declaration(
    long_term.limit_by_groups,
    "The most equity that illiquid life obligations allow to be long-term",
    "Solvency II from 2027, Art. 171b(2)",
    column("best_estimate", "Of each homogeneous risk group of life obligations", units.SIGNED_AMOUNT),
    column("duration", "Its Macaulay duration in years", units.YEARS),
    column("mortality", "Its charge for mortality risk"),
    column("lapse", "Its charge for a permanent rise in lapses"),
    Number("equities", "All equities behind the life obligations", units.AMOUNT),
).for_example(([600, 400], [12, 11], 0, [0, 25], 200, "solvency2-2027"), 120, "200 · 600/1000, as 25 is over 5% of 400")

EIOPA_EQUITY_PROGRAMME = Declaration(
    equity.programme_stress,
    "Each equity's relative fall under a legislative programme, which counts up to a share of the own funds",
    "Solvency II from 2027, Art. 173",
    column("stress", "The fall without it", units.SHARE),
    VALUE,
    column("reduction", "The programme's quantified reduction in risk, or 0", units.SHARE),
    Number("own_funds", "The eligible own funds", units.AMOUNT),
).for_example((0.49, 200, 0.2, 1000, "solvency2-2027"), 0.441, "49% · (1 − 20% · 100/200)")

FUNCTIONS = named_functions(globals())
