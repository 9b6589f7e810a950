"""Risk margin."""

from udfs.arguments import Choice, Grid, Number, Rates, Series
from udfs.declaration import Declaration, named_functions
from udfs.shorthand import optional
from xlcalc import risk_margin, units
from xlcalc.lines_of_business import LIKE_NON_LIFE

_SCR = Number("scr", "The SCR of the reference fund or undertaking at time 0", units.AMOUNT)

EIOPA_RISK_MARGIN = Declaration(
    risk_margin.cost_of_capital,
    "The risk margin: the cost of capital on projected SCRs",
    "HBS.6.7; QIS5 TP.5.9; Art. 37; review 67",
    Series("scr", "The SCR of the reference fund or undertaking at times 0, 1, 2, ...", units.AMOUNT),
    Rates(),
).for_example(([102, 53.045], [0.02, 0.03]), 9, "6% · (102/1.02 + 53.045/1.03²)")

EIOPA_RISK_MARGIN_BY_RISK = Declaration(
    risk_margin.by_risk,
    "The risk margin where each risk's charge runs off with its own driver",
    "HBS.6.11; QIS5 TP.5.56",
    Series(
        "scr", "At time 0: market, default, pension (an insurer: life, health, non-life) and operational", units.AMOUNT
    ),
    Grid("drivers", "One column for each risk, one row for each time 0, 1, 2, ...", units.AMOUNT),
    Rates(),
).for_example(([0, 20, 30, 10], [[0, 5, 8, 2], [0, 0, 4, 1]], 0), 4.2, "6% · (√(20² + 0.5·20·30 + 30²) + 10 + 15 + 5)")

EIOPA_RISK_MARGIN_PROPORTIONAL = Declaration(
    risk_margin.proportional,
    "The risk margin where the SCR runs off with the best estimate",
    "HBS.6.12; QIS5 TP.5.41",
    _SCR,
    Series("best_estimates", "The best estimate net of reinsurance at times 0, 1, 2, ...", units.AMOUNT),
    Rates(),
).for_example((100, [1000, 500], 0.25), 6.72, "6% · (100·0.8 + 50·0.64)")

EIOPA_RISK_MARGIN_DURATION = Declaration(
    risk_margin.by_duration,
    "The risk margin from the duration of the obligations",
    "HBS.6.13; QIS5 TP.5.49",
    _SCR,
    Number("duration", "The modified duration of the obligations, net of reinsurance", units.YEARS),
    Number("rate", "The one-year risk-free rate", units.RATE),
).for_example((102, 15, 0.02), 90, "6% / 1.02 · 15 · 102")

EIOPA_RISK_MARGIN_PERCENT = Declaration(
    risk_margin.by_percentage,
    "The risk margin as a fixed share of the best estimate",
    "HBS.6.9; QIS5 TP.5.53",
    Number("best_estimate", "The best estimate net of reinsurance", units.AMOUNT),
    optional(
        "percent", "The share, as a decimal, calibrated to the exercise's rules. Default: its own, if any", units.SHARE
    ),
).for_example((1000,), 80, "8% of 1000")

EIOPA_RISK_MARGIN_ALLOCATE = Declaration(
    risk_margin.allocated,
    "The risk margin, split over segments",
    "HBS.6.8; QIS5 TP.5.28",
    Number("risk_margin", "The risk margin of the whole business", units.AMOUNT),
    Series("contribution", "Each segment's contribution to the SCR over its lifetime", units.AMOUNT),
).for_example((80, [10, 30]), [20, 60], "One quarter and three quarters")

EIOPA_RISK_MARGIN_PERCENTAGE = Declaration(
    risk_margin.line_percentage,
    "A non-life line's percentage, for EIOPA_RISK_MARGIN_PERCENT",
    "QIS5 TP.5.55",
    Choice("non_life_line", "The line of business, such as motor_liability", LIKE_NON_LIFE, by_row=True),
).for_example((["fire", "np_casualty"], "qis5"), [0.055, 0.17], "The table of TP.5.55")

EIOPA_RISK_MARGIN_RESERVE_SCR = Declaration(
    risk_margin.reserve_risk,
    "The future charges for non-life underwriting risk, once no premiums are left",
    "QIS5 TP.5.64",
    Number("deviation", "The standard deviation of reserve risk, over all lines", units.VOLATILITY),
    Series("claims_provisions", "The claims provision net of reinsurance at each time", units.AMOUNT),
).for_example((0.1, [200, 50], "qis5"), [60, 15], "3 · 10% of each")

EIOPA_RISK_MARGIN_MARKET = Declaration(
    risk_margin.market_margin,
    "What unavoidable interest rate risk adds to the risk margin, in one currency",
    "QIS5 TP.5.71",
    Number("best_estimate", "The best estimate net of reinsurance", units.SIGNED_AMOUNT),
    Number("duration", "Its modified duration", units.YEARS),
    Number("longest", "The longest duration of risk-free instruments", units.PERIOD),
    Number("fall", "The fall in the rate of that maturity under the downward shock", units.SPREAD),
).for_example((1000, 34, 30, 0.012, "qis5"), 7.2, "6% · 0.5 · 1000 · 4 · 5 · 1.2%")

EIOPA_RISK_MARGIN_INTERIM = Declaration(
    risk_margin.during_the_year,
    "The risk margin during the year, from that at its start",
    "Art. 59",
    Number("risk_margin", "The risk margin at the start of the year", units.AMOUNT),
    Number("at_start", "The best estimate net of reinsurance then", units.AMOUNT),
    Number("now", "The same now", units.AMOUNT),
).for_example((40, 1000, 950, "solvency2"), 38, "40 · 950 / 1000")

FUNCTIONS = named_functions(globals())
