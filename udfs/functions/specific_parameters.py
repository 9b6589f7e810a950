"""Undertaking-specific parameters."""

import math

from udfs.arguments import Choice, Number, Series, Triangle, column
from udfs.declaration import Declaration, named_functions
from udfs.functions.non_life import LINE_HELP
from udfs.shorthand import optional
from xlcalc import units
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.non_life import revision, specific, triangle

_LINE = Choice("line", LINE_HELP, LIKE_NON_LIFE)
_YEARS = Number("years", "The number of years that the data cover", units.WHOLE_YEARS)
_PREMIUMS = column("premiums", "The premiums earned in each accident year")
_STANDARD = optional(
    "standard",
    "The parameter that is replaced. Default: the line's, net of reinsurance. From 2027, give it for premium "
    "risk where that depends on your reinsurance",
    units.VOLATILITY,
)
_TRIANGLE = Triangle(
    "triangle",
    "Cumulative payments without headers: accident years down, oldest first, and development across",
    units.AMOUNT,
)
# Only the first development varies, so the error is the last year's: σ² = 4 and 100 × 4 × (1 + 100 / 400) = 500.
_PAID = [
    [100, 230, 230, 230, 230],
    [100, 190, 190, 190, None],
    [100, 190, 190, None, None],
    [100, 190, None, None, None],
    [100, None, None, None, None],
]

EIOPA_CREDIBILITY = Declaration(
    specific.credibility, "The weight of an insurer's own estimate", "QIS5 SCR.10.10, Annex XVII G", _LINE, _YEARS
).for_example(("liability", 8, "qis5"), 0.59, "Printed in SCR.10.10")

EIOPA_USP_PREMIUM = Declaration(
    specific.premium_sd,
    "A specific standard deviation for premium risk from past losses, after credibility",
    "QIS5 SCR.10.16-26, Annex XVII B",
    _LINE,
    _PREMIUMS,
    column("losses", "Each accident year's ultimate claims, as estimated at its end"),
    optional("volume", "QIS5: the volume measure for premium risk now", units.AMOUNT),
    Choice(
        "method",
        "QIS5: least_squares (method 1, the default) or lognormal (method 2). Solvency II has only quadratic",
        specific.METHODS,
        optional=True,
    ),
    _STANDARD,
).for_example(
    ("fire", [100] * 5, [60, 80, 70, 60, 80], 400, None, None, "qis5"),
    0.083,
    "By hand: β = 1, so 34% × 1 ÷ √400 + 66% × 10%",
)

EIOPA_USP_PREMIUM_CLAIMS = Declaration(
    specific.premium_sd_from_claims,
    "A specific standard deviation for premium risk from the number and size of claims, after credibility",
    "QIS5 SCR.10.28-31, method 3",
    _LINE,
    _PREMIUMS,
    column("counts", "The number of claims in each year"),
    Number("claim_mean", "The average claim", units.AMOUNT),
    Number("claim_sd", "The standard deviation of a claim", units.AMOUNT),
    Number("volume", "The volume measure for premium risk now", units.AMOUNT),
    column("expected_counts", "The number expected beforehand. Default: in proportion to premiums", blank=math.nan),
    _STANDARD,
).for_example(
    ("fire", [1000] * 5, [100] * 5, 3, 4, 1000, None, None, "qis5"),
    0.083,
    "By hand: 34% × √(100 × (3² + 4²)) ÷ 1000 + 66% × 10%",
)

EIOPA_USP_RESERVE = Declaration(
    specific.reserve_sd,
    "A specific standard deviation for reserve risk from past run-off, after credibility",
    "QIS5 SCR.10.40-46, Annex XVII C",
    _LINE,
    column("opening", "The best estimate of claims outstanding at the start of each year"),
    column("outcomes", "For the same claims: the year's payments plus the best estimate at its end"),
    optional("volume", "QIS5: the best estimate of claims outstanding now", units.AMOUNT),
    _STANDARD,
).for_example(
    ("fire", [100] * 5, [90, 110, 100, 90, 110], 400, None, "qis5"),
    0.0896,
    "By hand: β = 1, so 34% × 1 ÷ √400 + 66% × 11%",
)

EIOPA_ONE_YEAR_RESERVE_ERROR = Declaration(
    triangle.one_year_error,
    "The standard error of a chain ladder's claims development result over one year, by Merz and Wüthrich",
    "QIS5 SCR.10.48, Annex XVII D",
    _TRIANGLE,
).for_example((_PAID, "qis5"), math.sqrt(500), "By hand: √(100 × 4 × (1 + 100 ÷ 400))")

EIOPA_USP_RESERVE_TRIANGLE = Declaration(
    specific.reserve_sd_from_triangle,
    "A specific standard deviation for reserve risk from a triangle of payments, after credibility",
    "QIS5 SCR.10.48-54, Annex XVII D",
    _LINE,
    _TRIANGLE,
    optional(
        "volume",
        "QIS5 method 2: the best estimate of claims outstanding. Default: the chain ladder's reserve",
        units.AMOUNT,
    ),
    _STANDARD,
).for_example(
    ("fire", _PAID, None, None, "solvency2"),
    0.34 * math.sqrt(500) / 100 + 0.066,
    "By hand: 34% × √500 ÷ 100 + 66% × 10%",
)

EIOPA_USP_EXCESS_OF_LOSS = Declaration(
    specific.excess_of_loss_adjustment,
    "A specific adjustment for excess of loss reinsurance, after credibility",
    "Annex XVII F1",
    _LINE,
    Series("claims", "The ultimate amount of each claim", units.AMOUNT),
    _YEARS,
    Number("retention", "The retention on each claim", units.AMOUNT),
    optional("limit", "The top of the layer: retention plus cover. Default: unlimited", units.AMOUNT),
).for_example(
    ("fire", [10, 20, 90], 10, 50, None, "solvency2"), 0.644135809801, "By numerical integration of the lognormal"
)

EIOPA_USP_REVISION = Declaration(
    revision.revision_shock,
    "A specific shock for revision risk",
    "QIS5 SCR.10.59-60, Annex XVII E",
    Number("count_mean", "The average number of increases in annuities a year", units.AMOUNT),
    Number("count_sd", "The standard deviation of that number", units.AMOUNT),
    Number("increase_mean", "The average increase", units.AMOUNT),
    Number("increase_sd", "The standard deviation of an increase", units.AMOUNT),
    optional("years", "Solvency II: the number of years that the data cover", units.WHOLE_YEARS),
    optional("standard", "Solvency II: the shock that is replaced, of life or of health", units.SHARE),
).for_example(
    (0.004, 0.1, 50, 20, 5, 0.03, "solvency2"), 0.0198, "By hand: no increase in over 99.5% of years, so 66% × 3%"
)

FUNCTIONS = named_functions(globals())
