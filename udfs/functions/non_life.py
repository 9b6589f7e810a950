"""Non-life premium and reserve risk."""

import math
from typing import Any

from udfs.arguments import Choice, Number, column
from udfs.declaration import Declaration, named_functions
from udfs.shorthand import flag_column
from xlcalc import units
from xlcalc.figure import Figure
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.non_life import development, layers, premium_reserve

LINE_HELP = "The line of business, such as motor_liability, fire, np_property or medical_expense"
_LINE = Choice("line", LINE_HELP, LIKE_NON_LIFE, by_row=True)
_VOLUMES = [
    column("premium_volume", "The volume measure for premium risk"),
    column("reserve_volume", "The best estimate of claims outstanding, net of reinsurance"),
]
LAYER = [
    column("gross_premium", "The gross premium of the group of policies that the layer covers"),
    column("reinsurance_premium", "The premium paid for the layer"),
    column("retention", "Where the layer starts: on the year's losses, or per risk with loss_count and loss_size"),
    column("cover", "The width of the layer over the year, before the cession rate. Blank: unlimited", blank=math.nan),
    column("cession", "The share of the layer that is ceded. Blank: all", units.SHARE, 1.0),
    column("loss_count", "For a retention per risk: the average number of losses a year", blank=math.nan),
    column("loss_size", "For a retention per risk: the average loss", blank=math.nan),
]
DEVELOPMENT_COVER = [
    column("attachment", "The total of the claims still to be paid at which the cover starts"),
    column("cover", "The width of the layer that is still available, before the cession rate"),
    LAYER[4],
    column(
        "additional_premium", "The premium that you would still owe for it in the scenario", units.SIGNED_AMOUNT, 0.0
    ),
    column(
        "group_best_estimate", "For a cover of part of the line: that part's undiscounted net claims", blank=math.nan
    ),
]

EIOPA_PREMIUM_VOLUME = Declaration(
    premium_reserve.premium_volume,
    "Each line's volume measure for premium risk, from net premiums",
    "QIS5 SCR.9.23-24, Art. 116",
    column("last", "Last year's premiums: written in QIS5, earned in Solvency II", units.SIGNED_AMOUNT),
    column("earned_next", "To be earned in the next 12 months"),
    column("written_next", "QIS5: to be written in the next 12 months", blank=math.nan),
    column("existing_later", "The present value of what existing contracts earn after those 12 months", blank=0.0),
    column(
        "future_later", "Solvency II: of what next year's one-year contracts earn after their first year", blank=0.0
    ),
    column("multi_year_later", "Solvency II: of all that next year's longer contracts earn after next year", blank=0.0),
    flag_column("limited", "TRUE if the insurer has bound itself to its estimates"),
).for_example((120, 100, None, 10, 5, 50, None, "solvency2"), 150, "By hand: 120 + 10 + 5 + 30% of 50")

EIOPA_GEOGRAPHICAL_DIVERSIFICATION = Declaration(
    premium_reserve.diversification,
    "One line's factor for geographical diversification, from a row for each region",
    "QIS5 SCR.9.33, Annex III",
    *_VOLUMES,
).for_example(([40, 10], [35, 15], "qis5"), 0.625, "By hand: 0.75² + 0.25²")

EIOPA_PREMIUM_RESERVE_FACTOR = Declaration(
    premium_reserve.charge_factor,
    "The charge for premium and reserve risk on a unit of volume",
    "QIS5 SCR.9.17, Art. 115",
    Number("sd", "The combined standard deviation", units.VOLATILITY),
).for_example((0.1, "qis5"), 0.286553930775, "The 99.5% quantile of scipy's lognormal with mean 1, less 1")

EIOPA_PREMIUM_RESERVE_SCR = Declaration(
    premium_reserve.premium_reserve_scr,
    "Premium and reserve risk of non-life lines, or of non-SLT health lines, from a row for each line",
    "QIS5 SCR.9.16, SCR.8.64, Art. 115, 146",
    _LINE,
    *_VOLUMES,
    column(
        "diversification",
        "The geographical factor. Leave it blank, for 1, where a standard deviation is specific to the insurer",
        units.SHARE,
        1.0,
    ),
    column(
        "adjustment",
        "For non-proportional reinsurance. Blank: the exercise's. From 2027, give 0.8 or 1 where it could be 80%",
        units.SHARE,
        math.nan,
    ),
    column("premium_sd", "Net of reinsurance. Blank: the exercise's, adjusted", units.VOLATILITY, math.nan),
    column(
        "reserve_sd",
        "Net of reinsurance, so after any adverse development cover. Blank: the exercise's",
        units.VOLATILITY,
        math.nan,
    ),
).for_example(
    (["other_motor"], [300], [500], None, None, None, None, "solvency2"),
    168,
    "By hand: 3 × 8% × √(300² + 300 × 500 + 500²)",
)

EIOPA_PREMIUM_RESERVE_CAPTIVE = Declaration(
    premium_reserve.captive_scr,
    "Non-life premium and reserve risk by the captives' simplification, from a row for each line",
    "QIS5 SCR.14.22, Art. 90",
    _LINE,
    *_VOLUMES,
).for_example(
    (["fire", "marine"], [300, 100], [500, 0], "qis5"),
    math.sqrt(197_640),
    "By hand: √(420² + 60² + 2 × 0.35 × 420 × 60)",
)

EIOPA_ADVERSE_DEVELOPMENT_FACTOR = Declaration(
    development.reserve_adjustment,
    "The factor on one line's standard deviation for reserve risk, from a row for each adverse development cover",
    "Art. 117(4)-(5), 148(4)-(5) from 2027",
    Choice("line", LINE_HELP, LIKE_NON_LIFE),
    Number("best_estimate", "The line's undiscounted claims provision, net of all reinsurance", units.AMOUNT),
    *DEVELOPMENT_COVER,
).for_example(
    ("fire", 1000, 1050, 200, 0.8, 10, None, "solvency2-2027"), 0.5, "By hand: 1 − (80% · 200 − 10) ÷ (3 · 10% · 1000)"
)

_EXAMPLE = (["other_motor"], [1000], [40], [1100], [50], None, None, None, "review-2020")

EIOPA_LAYER_REDUCTION = Declaration(
    layers.capital_reduction,
    "What each layer of non-proportional reinsurance takes off the charge for premium risk",
    "2020 review, 108-119",
    _LINE,
    *LAYER,
).for_example(_EXAMPLE, 10, "By hand: the least of 50, 1.51 × 40 and 1240 − 1100, less 40")


def _volume_reduction(*arguments: Any) -> Figure:
    return layers.volume_reduction(arguments[0], layers.capital_reduction(*arguments), arguments[-1])


EIOPA_LAYER_VOLUME_REDUCTION = Declaration(
    _volume_reduction,
    "What each layer takes off the volume for premium risk, which is taken before the layers' premiums",
    "2020 review, 120-122",
    _LINE,
    *LAYER,
).for_example(_EXAMPLE, 10 / 0.24, "By hand: 10 ÷ (3 × 8%)")

FUNCTIONS = named_functions(globals())
