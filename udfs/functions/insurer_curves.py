"""Insurers: curves and their adjustments."""

from dataclasses import replace

from udfs.arguments import Choice, Flag, Number, Rates, Series, Text, column
from udfs.arguments.numbers import Weights
from udfs.declaration import Declaration, named_functions
from udfs.functions.curves import AT, DIRECTION
from udfs.shorthand import flag_column, optional
from xlcalc import units
from xlcalc.curves import adjustments, alternative, bootstrap, market_curve, sensitivity_ratio, volatility

_2027 = "solvency2-2027"
_YEAR = units.Unit("count", 2000, 2200, "a year, such as 2027", whole=True)
_POINT = Number("smoothing_point", "The first smoothing point, in years", units.WHOLE_YEARS)
_SPEED = Number("speed", "The speed of convergence, as a decimal", units.ALPHA)
_GOVERNMENT = Number("government_weight", "Government bonds, as a share of the portfolio", units.SHARE)
_OTHER = Number("other_weight", "Other bonds, loans and securitisations, as a share of it", units.SHARE)
_SPREAD = Number("spread", "The risk-corrected spread of the currency's portfolio", units.RATE)


EIOPA_ILLIQUIDITY_SHARE = Declaration(
    adjustments.illiquidity_share,
    "The share of the illiquidity premium that a contract is discounted with",
    "QIS5 TP.3.5-7",
    Flag("with_profit", "TRUE for life insurance with profit participation", by_row=True, blank=False),
    flag_column("illiquid", "TRUE if it has only longevity and expense risk, no surrender risk and no future premiums"),
).for_example(([True, True, False], [True, False, False], "qis5"), [1, 0.75, 0.5], "TP.3.5, TP.3.6 and TP.3.7")

EIOPA_CREDIT_RISK_ADJUSTMENT = Declaration(
    adjustments.credit_risk_adjustment,
    "What is taken off the swap rates for credit risk",
    "Art. 45",
    Series("differences", "Over one year: the floating rate less the overnight indexed swap rate", units.ADJUSTMENT),
).for_example(([0.002, 0.004], "solvency2"), 0.0015, "Half of 30 bp")

EIOPA_VA_SPREAD = Declaration(
    volatility.reference_spread,
    "The spread of a reference portfolio. With risk corrections for the spreads: its risk correction",
    "Art. 50",
    _GOVERNMENT,
    Number("government_spread", "Their average spread", units.RATE),
    _OTHER,
    Number("other_spread", "Their average spread", units.RATE),
).for_example((0.3, -0.001, 0.4, 0.01, "solvency2"), 0.004, "0.3 · 0 + 0.4 · 1%")

EIOPA_VA = Declaration(
    volatility.uniform_adjustment,
    "The volatility adjustment before 2027, with the country increase",
    "Directive 2009/138/EC Art. 77d",
    _SPREAD,
    optional("country_spread", "The same of the country's portfolio", units.RATE),
).for_example((0.004, 0.012, "solvency2"), 0.0052, "65% · (0.4% + 1.2% − 2 · 0.4%)")

EIOPA_VA_RISK_CORRECTION = Declaration(
    volatility.risk_correction,
    "The part of each spread that pays for credit risk",
    "review 61-62; 2027: Art. 51",
    column("spread", "The average spread of a class of bonds", units.RATE),
    column("long_term_spread", "Its long-term average", units.RATE),
    flag_column("government", "TRUE for the government bonds of EEA countries"),
).for_example((0.03, 0.01, [True, False], "review-2020"), [0.007, 0.013], "30% · 1% + 20% · 2%; 50% · 1% + 40% · 2%")

EIOPA_VA_SCALE = Declaration(
    volatility.scaling_factor,
    "The factor that brings a representative portfolio's fixed income to a weight of 1",
    "review 59",
    _GOVERNMENT,
    _OTHER,
).for_example((0.3, 0.5, "review-2020"), 1.25, "1 / 0.8")

EIOPA_VA_RATIO_4 = Declaration(
    volatility.overshooting_ratio,
    "Application ratio 4, for the mismatch of fixed income assets and obligations in a currency",
    "review 31",
    Number("asset_pvbp", "The fall in the assets' value, divided by the rise in spreads", units.AMOUNT),
    Number("liability_pvbp", "The fall in the net best estimate, divided by the same rise", units.SIGNED_AMOUNT),
).for_example((6000, 8000, "review-2020"), 0.75, "6000 / 8000")

EIOPA_VA_CATEGORY = Declaration(
    volatility.illiquidity_category,
    "The category of illiquidity, 1 to 3, of each group of life obligations. Non-life ones are in 3",
    "review 42-52",
    Flag("surrender_risk", "TRUE if a surrender can ever cause a loss of own funds", by_row=True, blank=False),
    column("mortality_impact", "The relative change in the best estimate by mortality", units.CHANGE),
    column("lapse_impact", "The same by a permanent rise in lapses", units.CHANGE),
).for_example(([False, True, True], 0.01, [0, 0.04, 0.05], "review-2020"), [1, 2, 3], "The table of paragraph 52")

EIOPA_VA_RATIO_5 = Declaration(
    volatility.illiquidity_ratio,
    "Application ratio 5, for the illiquidity of the obligations in a currency",
    "review 52-55",
    *(
        Number(f"category_{name}", f"The best estimate of category {name.upper()}", units.SIGNED_AMOUNT)
        for name in volatility.CATEGORIES
    ),
).for_example((300, 200, 500, "review-2020"), 0.75, "(300 + 75% · 200 + 60% · 500) / 1000")

EIOPA_VA_SPECIFIC = Declaration(
    volatility.specific_adjustment,
    "An insurer's own volatility adjustment in a currency",
    "review 58",
    _SPREAD,
    Number("scale", "Its scaling factor", units.RATIO),
    Number("ratio_4", "Application ratio 4", units.SHARE),
    Number("ratio_5", "Application ratio 5", units.SHARE),
    optional("country", "The macroeconomic adjustment to add. Default: none", units.ADJUSTMENT),
).for_example((0.004, 1.25, 0.8, 0.75, None, "review-2020"), 0.00255, "85% · 80% · 75% · 1.25 · 0.4%")

EIOPA_LAST_LIQUID_FORWARD = Declaration(
    market_curve.given_forward,
    "The continuously compounded forward rate from which the alternative extrapolation starts",
    "review 21; 2027: Art. 46",
    column("maturities", "The liquid maturities, before and beyond the smoothing point", units.PERIOD),
    column("rates", "Their annual spot rates", units.RATE),
    Weights(
        "weights",
        "0 before the point. At it: of the forward rate from the row above. Beyond it: of the one from the point",
        units.SHARE,
        by_row=True,
    ),
    _POINT,
).for_example(([15, 20, 30], [0, 0, 0.01], [0, 0.5, 0.5], 20, "review-2020"), 0.014925496279752125, "0.5 · 3 ln 1.01")

EIOPA_ALTERNATIVE_CURVE = Declaration(
    alternative.spot_rates,
    "Annual spot rates by the alternative extrapolation",
    "review 21; 2027: Art. 46",
    Rates(),
    _POINT,
    AT,
    Number("forward", "The last liquid forward rate, continuously compounded", units.RATE),
    Number("ufr", "The ultimate forward rate, such as 0.039", units.RATE),
    _SPEED,
).for_example(
    (0, 20, [20, 30], 0.03, 0, 0.1, "review-2020"), [0, 0.0063412265722], "exp(0.03 · (1 − 1/e)/0.1 / 30) − 1"
)

EIOPA_ALTERNATIVE_VA_CURVE = Declaration(
    alternative.with_volatility_adjustment,
    "The rates of the alternative extrapolation, with a volatility adjustment",
    "review 21, 34; 2027: Art. 46(1c)",
    Rates(),
    Number("adjustment", "The volatility adjustment: 0.0021 for 21 bp", units.ADJUSTMENT),
    _POINT,
    AT,
    _SPEED,
    Number("forward_weight", "The share of the adjustment that the last liquid forward rate takes", units.SHARE),
).for_example((0, 0.0201, 20, [5, 40], 0.1, 0, "review-2020"), [0.0201, 0.01], "1.0201^(20/40) − 1")

_LIQUID = column("maturities", "The liquid maturities in years, in order", units.PERIOD)
_QUOTES = column("rates", "Their par swap rates, or zero-coupon rates", units.RATE)
_WEIGHTS = Weights(
    "weights",
    "Their weights in the last liquid forward rate: 0 or blank before the first smoothing point",
    units.SHARE,
    by_row=True,
)
_INSTRUMENT = (
    Choice("instrument", "swap (yearly coupons), swap_semiannual, swap_quarterly or zero", bootstrap.INSTRUMENTS),
    optional("cra", "Credit risk adjustment taken off the rates: 0.001 for 10 bp. Default: none", units.ADJUSTMENT),
)
_TERMS = (
    optional("ufr", "The ultimate forward rate. Default: the exercise's for the euro", units.RATE),
    optional("speed", "As EIOPA_CONVERGENCE_SPEED gives it. Default: the euro's, without phasing-in", units.ALPHA),
    optional("adjustment", "The volatility adjustment: 0.0021 for 21 bp. Default: none", units.ADJUSTMENT),
)

EIOPA_BOOTSTRAP = Declaration(
    bootstrap.spot_rates,
    "Annual spot rates from market rates, with a constant forward rate between their maturities",
    "2027: Art. 44",
    _LIQUID,
    _QUOTES,
    AT,
    *_INSTRUMENT,
).for_example(([1, 2], [0.001, 0.201], 2, "swap", 0.001, _2027), 0.224744871391589, "0.2 + 1.2 / (1 + r)² = 1")

EIOPA_CONVERGENCE_SPEED = Declaration(
    alternative.convergence_speed,
    "The speed, alpha, at which forward rates go to the ultimate one",
    "2027: Art. 46(1b), 46a",
    Text("currency", "Its code, such as SEK. Default: the euro", optional=True),
    optional("phase_in_year", "The valuation date's year, if you may phase the method in", _YEAR),
).for_example(("SEK", 2029, _2027), 0.58, "70% less two fifths of 30%")

EIOPA_MARKET_CURVE = Declaration(
    market_curve.from_market,
    "The spot rates of 2027 from market rates: basic, with a volatility adjustment, or shocked",
    "2027: Art. 44-46, 166-167",
    _LIQUID,
    _QUOTES,
    _WEIGHTS,
    AT,
    *_INSTRUMENT,
    *_TERMS,
    replace(DIRECTION, help="up or down, for a shocked curve", optional=True),
).for_example(
    ([10, 20], [0, 0], [0, 1], [20, 30], "zero", None, 0.03, 0.1, None, None, _2027),
    [0, 0.003631269023364636],
    "1.03^((10 − (1 − 1/e)/0.1) / 30) − 1",
)

EIOPA_SHOCKED_CURVE = Declaration(
    market_curve.from_published,
    "The shocked spot rates of 2027, from a basic curve that is extrapolated by those rules already",
    "2027: Art. 166-167",
    Rates(),
    replace(_LIQUID, help="The liquid maturities in years, from the one before the first smoothing point"),
    _WEIGHTS,
    AT,
    DIRECTION,
    *_TERMS,
).for_example(
    (0.033, [15, 20], [0, 1], [1, 20], "up", None, None, None, _2027),
    [0.07453, 0.05005],
    "3.3% · 1.61 + 2.14%; 3.3% · 1.25 + 0.88%",
)

EIOPA_VA_NOTIONAL = Declaration(
    sensitivity_ratio.notional_adjustment,
    "The notional volatility adjustment, with which assets and obligations are valued again for their PVBPs",
    "2027: Art. 51a",
    _SPREAD,
).for_example((0.005, _2027), 0.0043, "85% · 50 bp, in whole basis points")

EIOPA_VA_SENSITIVITY = Declaration(
    sensitivity_ratio.sensitivity_ratio,
    "The credit spread sensitivity ratio of a currency",
    "2027: Art. 51a",
    Number("asset_pvbp", "The fall in fixed income assets, divided by the notional adjustment", units.SIGNED_AMOUNT),
    Number("liability_pvbp", "The fall in the best estimate, divided by the same", units.SIGNED_AMOUNT),
).for_example((6000, 8000, _2027), 0.75, "6000 / 8000")

EIOPA_VA_OWN = Declaration(
    sensitivity_ratio.own_adjustment,
    "An insurer's volatility adjustment from 2027, in whole basis points",
    "2027: Directive 2009/138/EC Art. 77d",
    _SPREAD,
    Number("ratio", "The credit spread sensitivity ratio", units.SHARE),
    optional("own_portfolio", "If approved: your portfolio's risk-corrected spread, divided by that one", units.RATIO),
    optional("country_spread", "For the euro's macro adjustment: the country's risk-corrected spread", units.RATE),
    optional("debt_share", "With it: the share of debt in the assets of the country's portfolio", units.SHARE),
).for_example((0.01, 0.5, 0.8, None, None, _2027), 0.0034, "85% · 50% · 80% · 1%")

FUNCTIONS = named_functions(globals())
