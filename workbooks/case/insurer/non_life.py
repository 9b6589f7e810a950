"""Premiums, and the other inputs of premium and reserve risk."""

from dataclasses import dataclass
from typing import Any

from udfs.arguments import Choice, Flag
from udfs.functions.non_life import DEVELOPMENT_COVER, LAYER
from workbooks.case.columns import NONE, TableKind, choice, flag, number, text
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import flag_setting
from xlcalc.lines_of_business import LINES
from xlcalc.units import AMOUNT, COUNT, SHARE, SIGNED_AMOUNT, VOLATILITY


@dataclass(frozen=True)
class _Answer(Choice):
    """A flag whose blank is neither yes nor no."""

    def one(self, value: Any) -> Any:
        return super().one(self.choices[Flag(self.name, self.help).one(value)])


_IN_PLACE_HELP = "2027: whether non-proportional reinsurance of the line's premium risk is in place"
_LINE = choice("line", "The line of business", LINES)
_LATER = {
    "existing_later": "existing contracts earn after the next 12 months",
    "future_later": "next year's contracts of up to a year earn after their first 12 months. Not in QIS5",
    "multi_year_later": "next year's longer contracts earn after the next 12 months, in full. Not in QIS5",
}
_PROVISION_HELP = (
    "For a line split by region or equalisation: the row's net claims provision. Only the proportions count"
)
_PREMIUMS = (
    _LINE,
    number("gross_earned", "Earned in the last 12 months", AMOUNT),
    number("gross_earned_previous", "Earned in the 12 months before those", AMOUNT),
    number("written", "Non-life: written in the last 12 months", SIGNED_AMOUNT, NONE),
    number("earned", "Non-life: earned in the last 12 months", AMOUNT, NONE),
    number("written_next", "Non-life: to be written in the next 12 months", AMOUNT, NONE),
    number("earned_next", "Non-life: to be earned in the next 12 months", AMOUNT, NONE),
    *(number(name, f"Non-life: the present value of what {x}", AMOUNT, NONE) for name, x in _LATER.items()),
    number("region", "Non-life: its number in QIS5 Annex M or in Annex III. Blank: one region", COUNT, NONE),
    flag("equalised", "Non-SLT health: TRUE for business under a risk equalisation system"),
    number("claims_provision", _PROVISION_HELP, AMOUNT, NONE),
)
_TERMS = (
    _LINE,
    flag("limited", "TRUE if the insurer has bound itself to next year's premiums, so that last year's do not count"),
    number("adjustment", "For non-proportional reinsurance: by QIS5 Annex N, or a specific one", SHARE, NONE),
    number("premium_sd", "A specific standard deviation for net premium risk, after credibility", VOLATILITY, NONE),
    number("gross_premium_sd", "The same for gross premium risk. Not in QIS5", VOLATILITY, NONE),
    number("reserve_sd", "The same for reserve risk", VOLATILITY, NONE),
    number("equalised_premium_sd", "The equalisation system's published one for premium risk", VOLATILITY, NONE),
    number("equalised_reserve_sd", "The same for reserve risk", VOLATILITY, NONE),
    _Answer("non_proportional", _IN_PLACE_HELP, ("no", "yes"), by_row=True, optional=True, blank=-1),
)
_CAPTIVE_HELP = "TRUE for a captive that uses the simplification of non-life premium and reserve risk"

INPUTS = Inputs(
    tables={
        "premiums": TableKind(
            "Premiums",
            "For life lines too. A line may have several rows. Amounts are net of reinsurance, unless called gross.",
            _PREMIUMS,
        ),
        "non_life_terms": TableKind(
            "Non-life terms",
            "One row for each non-life or non-SLT health line that departs from the standard. A blank keeps that.",
            _TERMS,
            needs="premium_reserve",
        ),
        "premium_layers": TableKind(
            "Premium layers",
            "One row for each layer of non-proportional reinsurance of premium risk. Leave out catastrophe covers.",
            (_LINE, text("group", "The group of policies that the layer covers", optional=True), *LAYER),
            needs="np_reinsurance",
        ),
        "adverse_development_covers": TableKind(
            "Adverse development covers",
            "One row for each reinsurer's share of a cover of claims outstanding. Amounts are undiscounted.",
            (
                _LINE,
                text("reinsurer", "As in reinsurers", optional=True),
                text("group", "The group of policies that it covers. Blank: the whole line", optional=True),
                *DEVELOPMENT_COVER,
            ),
            needs="adverse_development",
        ),
    },
    settings=[flag_setting("captive_premium_reserve", _CAPTIVE_HELP, "captive_premium_reserve")],
)
