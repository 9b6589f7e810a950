"""The columns, tables and settings of market risk."""

from udfs.arguments import Rating
from workbooks.case.columns import NONE, Currency, TableKind, choice, flag, number, text
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import choice_setting, flag_setting, number_setting
from xlcalc.insurer.market import columns
from xlcalc.ratings import UNRATED
from xlcalc.scr.market.equity import ADJUSTMENT, BEFORE_LIMITS
from xlcalc.scr.market.liquidity import OWN_HAIRCUTS
from xlcalc.units import AMOUNT, RATIO, SHARE, SPREAD, YEARS

_PARTICIPATION_HELP = "strategic; financial for a bank or the like; excluded if outside group supervision"
_BACKING_HELP = "Review and 2027: the obligations behind an equity or fund that meets the new long-term criteria"
_REGIONAL_HELP = (
    "From 2025: a regional government or local authority owes or fully guarantees it, and is listed or unlisted in "
    "Implementing Regulation 2015/2011. by_country leaves that to its country"
)
_OLDER_HELP = "From 2025: a securitisation_1 under Art. 178a(3), before_2015, or under Art. 178a(4), residential"
_GUARANTEE_HELP = (
    "2027: the share under a public first-loss guarantee. 1 for a securitisation that the EIB or EIF covers"
)
_NEGATIVE_HELP = "For an equity worth less than nothing: short, or an investment with limited or unlimited liability"
_POSITION = (
    choice("participation", _PARTICIPATION_HELP, columns.PARTICIPATIONS, 0),
    number(
        "deducted_share",
        "The part of a financial participation that Art. 68 deducts. Blank: calculated, from 2025",
        SHARE,
        NONE,
    ),
    flag("intra_group", "TRUE for a company of the group, or a captive's pool, that is exempt from concentration risk"),
    choice("equity_treatment", "The approach that you may apply to this equity or fund", columns.EQUITY_TREATMENTS, 0),
    choice("infrastructure", "Solvency II: qualifying under Art. 164a or 164b", columns.INFRASTRUCTURE, 0),
    choice("sts", "Solvency II: a simple, transparent and standardised securitisation", columns.STS, 0),
    text("matching_portfolio", "Solvency II: the matching portfolio that the bond is assigned to", optional=True),
    number("years_to_maturity", "Needed for captive_interest", YEARS, NONE),
    flag("cash_pool", "For captive_concentration: TRUE if the issuer manages the group's cash"),
    choice("long_term_backing", _BACKING_HELP, columns.LONG_TERM_BACKINGS, 0),
    flag("backs_non_life", "Review and 2027: TRUE if it backs non-life obligations. Without life ones, all do"),
    flag("qualifying_rmbs", "Review: TRUE for a residential mortgage-backed security that counts as liquid"),
    choice("regional_government", _REGIONAL_HELP, columns.REGIONAL, 0),
    flag("plain_unrated", "From 2025: TRUE for an unrated bond that is to take step 3 under Art. 105a"),
    flag("senior_tranche", "2027: TRUE for the senior tranche of a securitisation_2 that is not STS"),
    choice("older_type_1", _OLDER_HELP, columns.OLDER_TYPE_1, 0),
    number("public_guarantee", _GUARANTEE_HELP, SHARE, 0.0),
    number("programme_reduction", "2027: the reduction in risk under an approved legislative programme", SHARE, 0.0),
    choice("negative_value", _NEGATIVE_HELP, columns.NEGATIVE_VALUES, 0),
)
_LIQUID = ("non-financial bonds of steps 0 and 1", "covered bonds of steps 0 and 1", "qualifying RMBS")
_WEIGHT_HELP = "The weight of the standard fall in transitional equities"
_ADJUSTMENT_HELP = "As EIOPA publishes it for the month"
_BEFORE_LIMITS_HELP = "The symmetric adjustment before its limits, in place of the published one"
_FORCED_HELP = "The result of your own forced selling test, in place of the two tests of Art. 171b"
_PROGRAMME_HELP = "The eligible own funds that limit the equities under legislative programmes"
_CAPTIVE_INTEREST_HELP = "TRUE for the captives' simplification of interest rate risk"
_CAPTIVE_THRESHOLD_HELP = "TRUE for the captives' threshold on banks and cash pools"

INPUTS = Inputs(
    tables={
        "securitised_pools": TableKind(
            "Securitised pools",
            "What lies under each securitisation: one row for each rating in its pool (SCR.5.92-93).",
            (
                text("id", "The id of the securitisation in the holdings"),
                number("attachment", "The share of the pool that is lost before the tranche loses", SHARE),
                number("detachment", "The share of the pool at which the whole tranche is lost", SHARE),
                number("tenure", "The average tenure of the assets, in years", YEARS),
                Rating(by_row=True, blank=UNRATED),
                number("share", "The share of the pool with that rating. Blank: all", SHARE, 1.0),
            ),
            needs="spread_underlying",
        ),
        "interest_shocks": TableKind(
            "Interest shocks",
            "From EIOPA's file Technical Information. Up: rate × (1 + relative) + shift. Down: rate × (1 − relative) "
            "− shift. Shocks run straight between maturities. A currency without rows keeps its shocks.",
            (
                Currency("currency", "Blank: the insurer's", by_row=True, optional=True, blank=""),
                number("maturity", "In years", YEARS),
                number("relative_up", "The relative rise", RATIO),
                number("shift_up", "The further rise", SPREAD),
                number("relative_down", "The size of the relative fall", SHARE),
                number("shift_down", "The size of the further fall", SPREAD),
                choice("calibration", "smoothing_point for the side calculation of 169", columns.CALIBRATIONS, 0),
            ),
            needs="rate_shift",
            is_dated=True,
        ),
    },
    revalued=(
        choice_setting("spread_method", columns.SPREAD_METHODS, "Spread risk on bonds and loans", "spread_simple"),
        flag_setting("captive_interest", _CAPTIVE_INTEREST_HELP, "interest_captive"),
        flag_setting("captive_concentration", _CAPTIVE_THRESHOLD_HELP, "concentration_captive"),
        choice_setting("forced_selling_test", columns.FORCED_SELLING, _FORCED_HELP, "forced_selling").dated(),
        number_setting("programme_own_funds", AMOUNT, _PROGRAMME_HELP, "legislative_programmes").dated(),
    ),
    settings=(
        number_setting("symmetric_adjustment", ADJUSTMENT, _ADJUSTMENT_HELP, "symmetric_adjustment")
        .dated()
        .also_called("equity dampener"),
        number_setting(
            "symmetric_adjustment_before_limits", BEFORE_LIMITS, _BEFORE_LIMITS_HELP, "adjustment_before_limits"
        ).dated(),
        number_setting("equity_transitional_weight", SHARE, _WEIGHT_HELP, "equity_transitional").dated(),
        *(
            number_setting(f"{level}_haircut", SHARE, f"The liquidity haircut on {assets}", "liquidity_own_haircuts")
            for level, assets in zip(OWN_HAIRCUTS, _LIQUID, strict=True)
        ),
    ),
    columns={
        "holdings": _POSITION,
        "look_through": _POSITION,
        "derivatives": (
            text("protects", "For credit protection bought: the id of the holding that it covers", optional=True),
            flag("no_restructuring", "TRUE if that protection does not cover a restructuring"),
        ),
    },
)
