"""The cash flows of an insurer's obligations, and how they are discounted."""

from workbooks.case.columns import NONE, Currency, TableKind, choice, flag, number, text
from workbooks.case.guess import ColumnGuess
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import flag_setting, number_setting
from xlcalc.curves.bootstrap import INSTRUMENTS
from xlcalc.curves.volatility import CATEGORIES
from xlcalc.insurer.obligations import REVISIONS
from xlcalc.lines_of_business import LINES, PARTS, SCENARIOS
from xlcalc.units import ADJUSTMENT, ALPHA, AMOUNT, RATE, RATIO, SHARE, SIGNED_AMOUNT, SPREAD, WHOLE_YEARS

_CASH_FLOW = (
    choice("line", "The line of business", LINES),
    text("product", "A homogeneous group of policies within the line", optional=True),
    choice("part", "Blank: claims for a non-life line, and guaranteed for a life one", PARTS, -1),
    number("year", "1 for the first year after the valuation date. Paid at its end", WHOLE_YEARS),
    number("amount", "The expected payment, in the insurer's currency", SIGNED_AMOUNT),
    number("ceded", "The part of it that reinsurers pay, before their default", SIGNED_AMOUNT, 0.0),
    text("reinsurer", "Who pays the ceded part, as named in reinsurers", optional=True),
    Currency("currency", "The currency it is owed in. Blank: the insurer's", by_row=True, optional=True, blank=""),
)
_CURRENCY = Currency("currency", "The currency code", by_row=True, blank="")
_PREMIUM_HELP = "QIS5: the rate with 100% of the premium, less the basic rate. Nil after the last year filled"
_CURVES = (
    number("illiquidity_premium", _PREMIUM_HELP, ADJUSTMENT, NONE),
    number("alternative_rate", "2020 review, 2027: the published basic rate by the new extrapolation", RATE, NONE),
)
_ALL_GUARANTEED = ColumnGuess(
    "part",
    "all benefits with profits count as guaranteed, and absorb no loss. Give each row's part.",
    lambda case: case.tables["obligations"]["line"] == LINES.index("with_profit"),
    "amount",
)
_PUBLISHED_HELP = "As published, with any country increase: 0.0007 for 7 bp. Blank: from the curve's rate_with_va"
_ASSET_PVBP_HELP = "The fall in fixed income assets, divided by the rise in spreads. Blank: from the holdings"
_LIABILITY_PVBP_HELP = "The same of the best estimate, net in the review and gross in 2027. Blank: from the obligations"
_OWN_PORTFOLIO_HELP = "2027, if approved: your own portfolio's risk-corrected spread, divided by the currency's"
_VOLATILITY = (
    _CURRENCY,
    number("adjustment", _PUBLISHED_HELP, ADJUSTMENT, NONE),
    number("spread", "Review: the representative portfolio's risk-corrected spread", ADJUSTMENT, NONE),
    number("scale", "Its scaling factor", RATIO, NONE),
    number("country", "Review: the macroeconomic adjustment to add. Blank: none", ADJUSTMENT, NONE),
    number("asset_pvbp", _ASSET_PVBP_HELP, AMOUNT, NONE),
    number("liability_pvbp", _LIABILITY_PVBP_HELP, SIGNED_AMOUNT, NONE),
    number("currency_spread", "2027: the currency's risk-corrected spread, as EIOPA publishes it", ADJUSTMENT, NONE),
    number("sensitivity_ratio", "2027: your credit spread sensitivity ratio. Blank: from the PVBPs", SHARE, NONE),
    number("own_portfolio", _OWN_PORTFOLIO_HELP, RATIO, NONE),
    number("country_spread", "2027, euro: your country's risk-corrected spread, for the macro part", RATE, NONE),
    number("debt_share", "Beside it: the share of debt in the assets of that country's portfolio", SHARE, NONE),
)
_FORWARD_HELP = "The last liquid forward rate, continuously compounded, unless the curve has alternative_rate"
_EXTRAPOLATION = (
    _CURRENCY,
    number("ufr", "The ultimate forward rate, such as 0.039", RATE, NONE),
    number("last_liquid_point", "Smith-Wilson: the last liquid maturity", WHOLE_YEARS, NONE),
    number("convergence_period", "Smith-Wilson: years from there to convergence", WHOLE_YEARS, NONE),
    number("smoothing_point", "Review, 2027: the first smoothing point", WHOLE_YEARS, NONE),
    number("speed", "Review: the speed of convergence, as a decimal", ALPHA, NONE),
    number("last_liquid_forward", _FORWARD_HELP, RATE, NONE),
    number("forward_weight", "Review: the share of a volatility adjustment that this rate takes", SHARE, NONE),
    choice("instrument", "What the rates of market_rates are. A swap has yearly coupons", INSTRUMENTS, -1),
    number("credit_risk_adjustment", "What is taken off them: 0.001 for 10 bp, or 0", ADJUSTMENT, NONE),
)
_MARKET_RATE_HELP = "The swap rate, or the zero-coupon rate, before the credit risk adjustment"
_WEIGHT_HELP = "Its weight in the last liquid forward rate. The first is at the smoothing point"
_MARKET_RATES = (
    Currency("currency", "The currency code. Blank: the insurer's", by_row=True, optional=True, blank=""),
    number("maturity", "A liquid maturity, in whole years", WHOLE_YEARS).also_called("tenor, term"),
    number("rate", _MARKET_RATE_HELP, RATE, NONE).also_called("swap rate, par rate, par swap rate"),
    number("weight", _WEIGHT_HELP, SHARE, NONE).also_called("weights, LLFR weight, LLFR weights"),
)
_PHASE_IN_HELP = "TRUE if you may phase the new extrapolation in. Before 2027, the speed is that of 2027"
_JOINT_HELP = "TRUE for one {} for the euro and a Member State's currency that is pegged to it"
_WHOLE_HELP = "Unit-linked benefits valued at the market value of their units. Leave them out of the obligations"
_WITH_VA = number("rate_with_va", "The spot rate with the volatility adjustment", RATE, NONE)
_APPLY_HELP = "TRUE to discount with the volatility adjustment"

INPUTS = Inputs(
    tables={
        "obligations": TableKind(
            "Obligations",
            "Expected payments less premiums, from your own projection, before reinsurance and not discounted.",
            _CASH_FLOW,
            guesses=(_ALL_GUARANTEED,),
        ),
        "shocked_obligations": TableKind(
            "Shocked obligations",
            "Your projection in a scenario. It replaces the obligations of the same line, product and part.",
            (choice("scenario", "The scenario", SCENARIOS), *_CASH_FLOW),
        ),
        "revised_obligations": TableKind(
            "Revised obligations",
            "Your projection under each revised rule alone. It replaces the same line, product and part.",
            (choice("revision", "The rule that is revised", REVISIONS), *_CASH_FLOW),
            needs="revised_obligations",
        ),
        "discounting": TableKind(
            "Discounting",
            "Products that are discounted in their own way.",
            (
                _CASH_FLOW[0],
                text("product", "As named in the obligations. Blank: the rest of the line", optional=True),
                flag("illiquid", "QIS5: TRUE if it meets TP.3.5, and takes the whole illiquidity premium"),
                text("portfolio", "Its portfolio in matching_portfolios, if it has one", optional=True),
                flag("transitional", "From 2025: TRUE if it is admissible, and takes the rate of transitional_rates"),
                choice("category", "2020 review: its category of illiquidity. Blank: iii", CATEGORIES, -1),
            ),
        ),
        "matching_portfolios": TableKind(
            "Matching portfolios",
            "Each portfolio that has a matching adjustment. The table discounting assigns products to it.",
            (
                text("portfolio", "Its name"),
                number("assets", "The value of the assigned assets needed to replicate its cash flows", AMOUNT),
                number("fundamental_spread", "The part of it not yet taken out of their cash flows", SPREAD),
            ),
            needs="matching_portfolio",
            is_dated=True,
        ),
        "volatility": TableKind(
            "Volatility adjustment",
            "One row for each currency. Until 2027 the Regulation reads only the column adjustment.",
            _VOLATILITY,
            needs="volatility_amount",
            is_dated=True,
        ),
        "extrapolation": TableKind(
            "Extrapolation",
            "One row for each currency whose curve xlcalc must extrapolate. A run asks for the columns that it needs.",
            _EXTRAPOLATION,
            needs="volatility_amount",
            is_dated=True,
        ),
        "market_rates": TableKind(
            "Market rates",
            "The liquid maturities of each currency, from which the curves of 2027 and their shocks are extrapolated.",
            _MARKET_RATES,
            needs="market_rates",
            is_dated=True,
        ),
    },
    settings=[number_setting("provisions_as_a_whole", AMOUNT, _WHOLE_HELP, "as_a_whole", 0.0)],
    revalued=[
        flag_setting("apply_volatility_adjustment", _APPLY_HELP, "volatility_amount"),
        flag_setting("phase_in_extrapolation", _PHASE_IN_HELP, "phase_in"),
        flag_setting("joint_sensitivity_ratio", _JOINT_HELP.format("sensitivity ratio"), "joint_sensitivity_ratio"),
        flag_setting("joint_interest_risk", _JOINT_HELP.format("interest rate charge"), "joint_interest_risk"),
    ],
    columns={"curve": _CURVES, "foreign_curves": (_WITH_VA, *_CURVES)},
)
