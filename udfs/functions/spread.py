"""Spread risk."""

from udfs.arguments import Number, Rating, column
from udfs.declaration import Declaration, named_functions
from udfs.functions.curves import DIRECTION
from udfs.shorthand import choice_column, flag_column, optional
from xlcalc import units
from xlcalc.scr.market import spread

VALUE = column("value", "Market values")
SIGNED_VALUE = column("value", "Market values. A short position is negative", units.SIGNED_AMOUNT)
RATING = Rating(by_row=True)
_DURATION = column("duration", "Modified durations in years", units.YEARS)
_SPREAD = column("spread", "The underlying instruments' credit spreads", units.SPREAD)
_KIND = choice_column(
    "kind",
    f"bond (default), {', '.join(spread.KINDS[1:])}. Solvency II has more, such as sts_senior and infrastructure",
    spread.ALL_KINDS,
)
SOLVENCY_RATIO = column("solvency_ratio", "Eligible own funds divided by the SCR: 1.5 for 150%", units.RATIO)
GUARANTEE = column("public_guarantee", "The share under a public first-loss guarantee", units.SHARE, blank=0.0)
_POSITION = [
    RATING,
    _DURATION,
    _KIND,
    column(
        "collateral_share",
        "For an unrated bond, the collateral's risk-adjusted value divided by the bond's value",
        units.RATIO,
        blank=0.0,
    ),
]

EIOPA_SPREAD_STRESS = Declaration(
    spread.spread_stress, "The relative fall in value of each bond, loan or securitisation", "SCR.5.91-114", *_POSITION
).for_example(("BBB", 7.5), 0.1625, "12.5% + 1.5% · 2.5")

EIOPA_SPREAD_SCR = Declaration(
    spread.spread_scr,
    "The capital requirement for spread risk on bonds, loans and securitisations. Under QIS5, a securitisation takes "
    "its direct shock here: compare EIOPA_SPREAD_UNDERLYING",
    "SCR.5.91-114",
    SIGNED_VALUE,
    *_POSITION,
).for_example(
    ([1000, 500, 200], ["BBB", "AAA", "NR"], [7.5, 4, 2], ["bond", "covered", "bond"]),
    188.5,
    "1000 · 16.25% + 500 · 2.8% + 200 · 6%",
)

EIOPA_SPREAD_SIMPLE = Declaration(
    spread.spread_simple,
    "Spread risk on bonds and loans by the simplification, with one average duration for each step",
    "SCR.5.116-117",
    VALUE,
    RATING,
    _DURATION,
    optional("unit_linked", "The rise in provisions for guarantees where members bear the risk", units.AMOUNT),
).for_example(([1000, 200], ["BBB", "NR"], [7.5, 2]), 199.5, "1000 · 7.5 · 2.5% + 200 · 2 · 3%")

EIOPA_SPREAD_SHOCK = Declaration(
    spread.shocked_spread,
    "The shocked credit spread, to revalue a credit derivative in your own model",
    "SCR.5.104-106",
    RATING,
    _SPREAD,
    DIRECTION,
).for_example(("A", 0.01, "up"), 0.036, "1% + 2.6 points")

EIOPA_SPREAD_DERIVATIVES = Declaration(
    spread.derivatives_scr,
    "Spread risk on credit derivatives, revalued by their spread durations",
    "SCR.5.104-107",
    column("notional", "Positive for protection sold, negative for protection bought", units.SIGNED_AMOUNT),
    RATING,
    column("duration", "Spread durations in years", units.YEARS),
    _SPREAD,
    flag_column("exempt", "TRUE for a hedge or an exempt underlying"),
).for_example(([1000, -200], ["A", "BBB"], [4, 5], [0.01, 0.02]), 59, "1000 · 4 · 2.6% − 200 · 5 · 4.5%")

EIOPA_SPREAD_UNDERLYING = Declaration(
    spread.underlying_stress,
    "The relative fall in one tranche of a structured product, under the shock to the assets in its pool",
    "QIS5 SCR.5.92-93",
    RATING,
    column("share", "Each rating's share or amount of the pool"),
    Number("tenure", "The average tenure of the assets, in years", units.YEARS),
    Number("attachment", "The share of the pool that is lost before the tranche loses", units.SHARE),
    Number("detachment", "The share of the pool at which the whole tranche is lost", units.SHARE),
).for_example((["A", "BBB"], [0.5, 0.5], 5, 0.05, 0.15, "qis5"), 0.48, "((6.5% + 13.1%)/2 − 5%) / (15% − 5%)")

EIOPA_SPREAD_INSURER = Declaration(
    spread.insurer_stress,
    "The relative fall in each bond of an unrated insurer. An unrated, compliant bank has a ratio of 1",
    "Solvency II Art. 180(4)-(8)",
    SOLVENCY_RATIO,
    _DURATION,
).for_example((0.85, 4, "solvency2"), 0.24, "Midway between 4 · 4.5% and 4 · 7.5%")

EIOPA_SPREAD_CAPTIVE = Declaration(
    spread.captive_scr,
    "A captive's spread risk, with its bonds taken as BBB",
    "QIS5 SCR.14.17-18, Solvency II Art. 105",
    VALUE,
    RATING,
    _DURATION,
    _KIND,
).for_example(([1000, 100], ["AA", "BB"], 4, None, "qis5"), 118, "1000 · 4 · 2.5% + 100 · 4 · 4.5%")

EIOPA_SPREAD_GUARANTEE = Declaration(
    spread.with_guarantee,
    "Each position's stress after a public guarantee. That of a securitisation counts only if it is full",
    "Solvency II from 2027, Art. 180(2), (10)",
    column("stress", "The stress without it", units.SHARE),
    GUARANTEE,
    _KIND,
).for_example((0.15, [0.2, 0.04], None, "solvency2-2027"), [0.12, 0.15], "15% · (1 − 20%); below 5% nothing counts")

EIOPA_SPREAD_DYNAMIC_VA = Declaration(
    spread.with_dynamic_va,
    "Each bond's stress after the dynamic volatility adjustment",
    "Review 2020, 148-155",
    column("stress", "The stress without it", units.SHARE),
    RATING,
    column("illiquidity_ratio", "Application ratio 5 of the bond's currency", units.SHARE),
    column("liability_pvbp", "The PVBP of the best estimate in that currency", units.SIGNED_AMOUNT),
    column("asset_pvbp", "The PVBP of the fixed income assets in that currency"),
).for_example((0.07, "A", 0.8, 50, 100, "review-2020"), 0.0581, "7% · (1 − 42.5% · 0.8 · 0.5)")

FUNCTIONS = named_functions(globals())
