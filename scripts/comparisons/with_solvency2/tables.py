"""Every figure, table and matrix that both of us have, cell by cell. The zones' are with the catastrophes."""

from typing import Any

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case
from comparisons.law import Law
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import EVENTS, HEALTH, LIABILITY, MCR_LINES, MODULES, NON_LIFE, PERILS
from xlcalc.ratings import UNRATED

# Our key, and the package's name for the figure or for the figures of a list.
_FIGURES = """
catastrophe.credit.exposures credit_cat_exposure_count
catastrophe.credit.maximum_loss credit_cat_default_fraction
catastrophe.diversification.weight nonprop_property_div_weight
catastrophe.fire.homes simplified_fire_residential_multiplier
catastrophe.fire.lowest_market_share simplified_fire_market_share_floor
catastrophe.liability.claim_multiple liability_claim_limit_multiplier
catastrophe.motor.high_limit motor_cat_limit_threshold
catastrophe.recession.ratio credit_cat_recession_fraction
catastrophe.vessel.lowest_value marine_vessel_minimum_value
concentration.captive_threshold captive_concentration_threshold
concentration.covered_threshold concentration_covered_threshold
concentration.property_factor concentration_property_factor
concentration.property_threshold concentration_property_threshold
concentration.unrated_step concentration_residual_quality
credit_risk_adjustment.least rfr_cra_floor
credit_risk_adjustment.most rfr_cra_cap
credit_risk_adjustment.share rfr_cra_multiplier
currency.shock currency_standard
default.collateral.at_custodian simplified_collateral_third_party_failed_factor
default.collateral.custodian_share default_collateral_third_party_haircut
default.collateral.remote simplified_collateral_full_factor
default.high_limit default_boundary_high
default.high_multiple default_multiplier_high
default.inter default_inter_scale
default.intra default_intra_numerator
default.lgd.mortgage default_lgd_mortgage_weight
default.lgd.simplified_reinsurance simplified_reinsurance_lgd_weight
default.low_limit default_boundary_low
default.low_multiple default_multiplier_low
default.most_type_1_names default_type1_single_name_limit
default.one_line.cross_term single_segment_mitigation_interaction
default.one_line.multiple single_segment_mitigation_premium_multiplier
default.overdue default_overdue
default.pool.decay default_pool_risk_share_decay
default.pool.ratio_cap default_pool_solvency_cap
default.type_2 default_other
equity.adjustment.growth sa_offset
equity.adjustment.limit sa_limit
equity.adjustment.share sa_scale
health.catastrophe.pandemic_disabled health_pandemic_income_factor
health.catastrophe.pandemic_ill health_pandemic_symptomatic_share
health.slt.disability_first_year health_income_first_year
health.slt.disability_later health_income_later_years
health.slt.disability_recovery health_income_recovery
health.slt.expense health_expense
health.slt.expense_inflation health_expense_inflation
health.slt.lapse health_lapse_relative
health.slt.lapse_greatest_fall health_lapse_down_cap
health.slt.lapse_mass health_mass_lapse
health.slt.lapse_up_rate simplified_102_up_minimum
health.slt.longevity health_longevity
health.slt.medical health_medical_payment_change
health.slt.medical_inflation health_medical_inflation_change
health.slt.mortality health_mortality
health.slt.revision health_revision
intangible.shock intangible
life.catastrophe life_cat
life.disability_first_year disability_first_year
life.disability_growth simplified_93_growth
life.disability_later disability_later_years
life.disability_recovery disability_recovery
life.expense life_expense
life.expense_inflation expense_inflation
life.lapse lapse_relative
life.lapse_down_rate simplified_95_down_minimum
life.lapse_greatest_fall lapse_down_cap
life.lapse_mass mass_lapse_standard
life.lapse_mass_non_retail mass_lapse_special
life.lapse_up_rate simplified_95_up_minimum
life.mortality mortality
life.revision life_revision
longevity.mortality_growth simplified_92_growth
longevity.shock longevity
look_through.target_limit lookthrough_grouping_limit
matching.government_floor rfr_fs_floor_eu_central
matching.mortality_limit rfr_ma_mortality_be_limit
matching.other_floor rfr_fs_floor_other
mcr.absolute_floor mcr_amcr_nonlife_standard mcr_amcr_nonlife_classes_10_to_15 mcr_amcr_life mcr_amcr_reinsurance \
    mcr_amcr_captive_reinsurance
mcr.cap mcr_cap
mcr.floor mcr_floor
non_life_lapse.health_mass health_nslt_lapse_share
non_life_lapse.mass nonlife_lapse_share
operational.cap op_cap
operational.contributions op_life_premium
operational.expenses op_ul_expense
operational.growth op_growth_threshold
operational.non_life_premiums op_nonlife_premium
operational.non_life_provisions op_nonlife_tp
operational.provisions op_life_tp
own_funds.least_tier_1.mcr own_funds_mcr_tier1_min
own_funds.least_tier_1.scr own_funds_scr_tier1_min
own_funds.restricted_limit own_funds_restricted_tier1_max
own_funds.tier_3_limit own_funds_scr_tier3_strict_max
participations.threshold own_funds_financial_participation_threshold
premium_reserve.captive_correlation captive_nonlife_sum_weight
premium_reserve.captive_factor captive_nonlife_factor
premium_reserve.diversifiable geography_weight
premium_reserve.equalised_floor health_hres_floor_fraction
premium_reserve.multi_year_share nonlife_future_long_premium_weight
premium_reserve.multiple premium_reserve_multiplier
property.shock property
recoverables.simple_loss reinsurance_simplified_default_factor
recoverables.worst_step mitigation_non_equivalent_max_cqs
risk_margin.cost_of_capital cost_of_capital
spread.captive.step captive_spread_assumed_quality
spread.collateral_weight bond_spread_full_collateral_factor
spread.derivatives.fall credit_spread_tightening
spread.financial_ratio financial_issuer_assumed_solvency_ratio
spread.least_duration bond_spread_minimum_duration
spread.unrated_securitisation securitisation_residual_stress
spread.unrated_simplified.least_rated unrated_bond_simplification_rated_share
usp.least_years usp_lognormal_minimum_years
usp.revision_confidence usp_revision_quantile_probability
"""
_FIGURES_TODAY = """
catastrophe.motor.counted_in_full motor_cat_count_cap
catastrophe.motor.limit_failure motor_cat_low_weight
catastrophe.motor.lowest motor_cat_floor
catastrophe.motor.multiple motor_cat_multiplier
interest.least_rise interest_up_floor
smith_wilson.earliest_point rfr_sw_convergence_point
smith_wilson.lowest_alpha rfr_sw_alpha_floor
smith_wilson.period rfr_sw_convergence_period
smith_wilson.tolerance rfr_sw_convergence_tolerance
volatility.application_ratio rfr_va_factor
volatility.country_multiple rfr_va_currency_multiplier
volatility.country_threshold rfr_va_country_threshold
"""
_FIGURES_LATER = """
concentration.government_notches concentration_sovereign_improvement
concentration.regional_step concentration_regional_quality
default.impaired.least_loss default_defaulted_loan_floor
default.impaired.shock default_defaulted_forborne
default.lgd.default_fund default_ccp_prefunded
default.lgd.mortgage_floor default_lgd_mortgage_floor
default.lgd.unfunded_default_fund default_ccp_unfunded
equity.long_term_charge long_term_equity_illiquid_risk_ratio
equity.long_term_duration long_term_equity_illiquid_duration
equity.programme.limit equity_programme_eligible_funds_limit
extrapolation.faster_first_speed rfr_extrapolation_phase_start_sek
extrapolation.faster_speed rfr_extrapolation_alpha_sek
extrapolation.first_speed rfr_extrapolation_phase_start_other
extrapolation.phase_in_years rfr_extrapolation_phase_start_year rfr_extrapolation_phase_end_year
extrapolation.speed rfr_extrapolation_alpha_other
interest.floor_maturities interest_2027_floor_short_end interest_2027_floor_long_start
interest.floors interest_2027_floor_short interest_2027_floor_long
interest.ufr_shift interest_2027_ufr_shift
liquidity.fund_limit long_term_equity_fund_cap_eur
liquidity.haircut.other_reinsurance long_term_equity_other_reinsurance_haircut
liquidity.haircut.reinsurance long_term_equity_qualified_reinsurance_haircut
liquidity.least_buffer long_term_equity_liquidity_buffer
liquidity.level_2_limit long_term_equity_level2_cap
liquidity.level_2b_limit long_term_equity_level2b_cap
premium_reserve.development_multiple nonlife_adc_stress_multiplier
risk_margin.decay risk_margin_time_decay
risk_margin.least_weight risk_margin_time_floor
spread.guarantee.least partial_public_guarantee_minimum_first_loss
volatility.application_ratio rfr_va_transmission
volatility.greatest_own_portfolio rfr_firm_adjustment_cap
volatility.macro.multiple rfr_macro_euro_multiplier
volatility.macro.threshold rfr_macro_activation_threshold
volatility.macro.width rfr_macro_activation_width
volatility.risk_correction rfr_rc_eea_government_first rfr_rc_eea_government_second rfr_rc_eea_government_third \
    rfr_rc_other_first rfr_rc_other_second rfr_rc_other_third
volatility.risk_correction_cap rfr_rc_eea_government_cap rfr_rc_other_cap
"""
# The package's matrix, our key, and our rows in its order where it numbers them.
_MATRICES = {
    "bscr": ("scr.correlation", None),
    "market_up": ("market.correlation_up", None),
    "market_down": ("market.correlation_down", None),
    "life": ("life.correlation", None),
    "health": ("health.correlation", None),
    "health_slt": ("health.slt.correlation", None),
    "nonlife": ("non_life.correlation", None),
    "natural_cat": ("catastrophe.correlation", None),
    "nonlife_segments": ("premium_reserve.correlation", NON_LIFE),
    "health_segments": ("premium_reserve.health_correlation", HEALTH),
    "liability_cat": ("catastrophe.liability.correlation", LIABILITY),
}
# The package's tables of a + b · (duration − start), and ours.
_SPREADS = {
    "bond_spread_rated": "bond",
    "bond_spread_unrated": "unrated",
    "specific_spread_covered": "covered",
    "specific_spread_sovereign": "other_government",
    "specific_spread_infrastructure": "infrastructure",
    "specific_spread_infrastructure_corporate": "infrastructure_corporate",
    "securitisation_sts_senior": "sts_senior",
    "securitisation_sts_senior_unrated": "sts_unrated",
    "securitisation_sts_non_senior": "sts_non_senior",
}


def _value(law: Law, key: str, labels: list | None = None) -> Any:
    value = np.asarray(law.exercise[key].value)
    return value if labels is None else value[[law.labels(key).index(label) for label in labels]]


def _rows(law: Law, table: str) -> list[list]:
    return law.tables["profile"]["tables"][table]["rows"]


def _figures(law: Law) -> list[list[str]]:
    lines = _FIGURES + (_FIGURES_LATER if law.is_later else _FIGURES_TODAY)
    return [line.split() for line in lines.splitlines() if line]


def figure(law: Law, _: Generator, cell: list[str]) -> Case:
    key, *names = cell
    return Case(key, _value(law, key), [law.tables["profile"]["scalars"][name]["value"] for name in names])


def _matrix(law: Law, key: str, labels: list[str], other: list[list[float]]) -> Case:
    order = [law.labels(key).index(label) for label in labels]
    return Case(key, _value(law, key)[np.ix_(order, order)] if len(order) == len(law.labels(key)) else [], other)


def matrix(law: Law, _: Generator, name: str) -> Case:
    (key, labels), other = _MATRICES[name], law.tables["profile"]["matrices"][name]
    ours = {MODULES.get(label, label): label for label in law.labels(key)}
    return _matrix(law, key, labels or [ours[label] for label in other["labels"]], other["values"])


def regions(law: Law, _: Generator, cell: tuple[str, str]) -> Case:
    peril, part = cell
    key = f"catastrophe.{peril}.{part}"
    if peril == "subsidence" and not law.is_later:
        return Case(
            key, _value(law, key), law.tables["catastrophe_weights"]["special_factors"]["subsidence/FR"]["value"]
        )
    other = law.tables["catastrophe_regions"]["perils"][peril]
    if part == "factors":
        return Case(key, _value(law, key), [other["factors"].get(region, np.nan) for region in law.labels(key)])
    labels = ["SM" if label == "ST" else label for label in other["matrix"]["labels"]]
    return _matrix(law, key, labels, other["matrix"]["values"])


def _regional(law: Law) -> list[tuple[str, str]]:
    cells = [(peril, part) for peril in PERILS for part in ("factors", "correlation")]
    return cells if law.is_later else cells[:-1]


def spread_table(law: Law, _: Generator, table: str) -> Case:
    bands, a, b = (_value(law, f"spread.{_SPREADS[table]}.{part}") for part in ("bands", "a", "b"))
    own, other = [], []
    for row in _rows(law, table):
        steps, (start, _, *terms) = (row[0].split("_"), row[1:5]) if a.ndim == 2 else ([None], row[:4])
        for step in steps:
            at = (bands.tolist().index(start), *([] if step is None else [int(step)]))
            own, other = [*own, a[at], b[at]], other + terms
    return Case(table, own if len(own) == 2 * a.size else [], other)


def _spread_tables(law: Law) -> list[str]:
    return [table for table in _SPREADS if not (law.is_later and table == "specific_spread_covered")]


def _lists(law: Law) -> dict[str, Any]:
    """By the package's table: our values for its rows, in its order and without its labels."""

    def value(key: str, labels: list | None = None) -> Any:
        return _value(law, key, labels)

    def columns(*keys: str, labels: list | None = None) -> Any:
        return np.column_stack([value(key, labels) for key in keys])

    def each(start: str, names: str) -> list[float]:
        return [value(f"{start}.{name}") for name in names.split()]

    def labels(table: str) -> list:
        return [row[0] for row in _rows(law, table)]

    by_step = {
        "concentration_factor": "concentration.factor",
        "concentration_sovereign_factor": "concentration.government_factor",
        "concentration_threshold": "concentration.threshold",
        "credit_spread_widening": "spread.derivatives.rise",
        "default_pd_ratings": "default.pd",
        "default_pool_member_ratios": "default.pool.ratios",
        "matching_spread_reduction": "spread.matching_reduction",
        "securitisation_legacy_2018": "spread.securitisation_older",
        "securitisation_resecuritisation": "spread.resecuritisation",
        "simplified_spread_slopes": "spread.simple",
        f"securitisation_other{'_non_senior' * law.is_later}_rated": "spread.securitisation_2",
    } | ({"securitisation_other_senior_rated": "spread.securitisation_senior"} if law.is_later else {})
    sds, weights = (
        ("premium_reserve.premium_sd", "premium_reserve.reserve_sd"),
        value("catastrophe.diversification.weight"),
    )
    lists = {table: value(key)[:UNRATED] for table, key in by_step.items()} | {
        "captive_interest_durations": value("interest.captive.duration"),
        "concentration_solvency_quality": value("concentration.insurer_step", labels("concentration_solvency_quality")),
        "default_pd_solvency": value("default.insurer_pd", labels("default_pd_solvency")),
        "equity": np.column_stack(
            (
                each("equity", "type_1 type_2 infrastructure infrastructure_corporate strategic long_term"),
                [1, 1, *each("equity.adjustment", "infrastructure infrastructure_corporate"), 0, 0],
            )
        ),
        "health_accident_event_weights": value("health.catastrophe.injured", list(EVENTS)),
        "health_mass_accident_regions": value(
            "health.catastrophe.affected", [x[:2] for x in labels("health_mass_accident_regions")]
        ),
        "health_pandemic_care_weights": value("health.catastrophe.care"),
        "health_segments": columns(*sds, labels=HEALTH),
        "liability_cat_factors": value("catastrophe.liability.factors"),
        "mcr_life": each("mcr.life", "guaranteed discretionary unit_linked other capital_at_risk"),
        "mcr_nonlife": value("mcr.factors", MCR_LINES),
        "natural_other_factors": [(x, weights, 1 - weights) for x in value("catastrophe.diversification.factors")[:4]],
        "nonlife_segments": columns(*sds, labels=NON_LIFE),
        "other_nonlife_cat_factors": value("catastrophe.other.factors"),
        "usp_credibility_factors": [
            (years, x) for key in ("usp.long_credibility", "usp.credibility") for years, x in enumerate(value(key), 5)
        ],
    }
    lists |= {
        f"natural_{peril}_events": value(f"catastrophe.{peril}.events") for peril in ("windstorm", "flood", "hail")
    }
    if not law.is_later:
        pegs, shocks = law.labels("currency.peg_shock"), value("currency.peg_shock")
        pairs = [(pegs.index(first), pegs.index(second)) for first, second, _ in _rows(law, "currency_peg_factors")]
        lists["currency_peg_factors"] = [shocks[pair] for pair in pairs]
        return lists | {"interest": columns("interest.up", "interest.down", labels=labels("interest"))}
    for x in ("up", "down"):
        lists[f"interest_2027_{x}"] = columns(f"interest.{x}", f"interest.shift_{x}", labels=list(range(1, 51)))
    levels = "level_1 level_2a securitisation level_2b"
    haircuts = each("liquidity.haircut", f"level_1 {levels}"), each("liquidity.fund_haircut", f"cash {levels}")
    return lists | {"long_term_equity_liquidity_haircuts": np.column_stack(haircuts)}


def _scattered(law: Law) -> dict[str, tuple[list, list]]:
    """Figures that one of us keeps in a table, and the other apart: ours, and the package's."""
    profile = law.tables["profile"]
    pd, factors, lgd = (
        {row[0]: row[1:] for row in _rows(law, f"default_{name}")}
        for name in ("pd_categories", "collateral_factors", "lgd_coefficients")
    )
    weights = [profile["scalars"][f"natural_{peril}_motor_weight"]["value"] for peril in ("flood", "hail")]
    nodes = _rows(law, "insurer_spread_solvency_nodes")

    def each(start: str, names: str) -> list:
        return [_value(law, f"{start}.{name}") for name in names.split()]

    return {
        "probabilities of default": (
            np.hstack(each("default", "below_mcr_pd cleared_pd cleared_omnibus_pd financial_pd")),
            [pd[x] for x in ("mcr_breach", "cleared_article192_3", "cleared_article192_3a", "unrated_bank")]
            + [pd["equivalent_third_country"]] * 2,
        ),
        "collateral factors": (
            each(
                "default.lgd",
                "reinsurance_collateral cleared_collateral cleared_omnibus_collateral derivative_collateral",
            ),
            [x[0] for x in factors.values()],
        ),
        "losses given default": (
            each("default.lgd", "reinsurance encumbered_reinsurance cleared cleared_omnibus margined derivative"),
            [x[0] for x in lgd.values()],
        ),
        "correlations of two risks": (
            [_value(law, f"{x}correlation") for x in ("equity.", "default.", "premium_reserve.non_slt_")],
            [profile["matrices"][x]["values"][0][1] for x in ("equity", "default", "health_nslt")],
        ),
        "duration-based equity": (
            each("equity", "duration_based") * 4,
            [row[2] for row in _rows(law, "equity_duration") if row[1] == "article304"],
        ),
        "steps of unrated insurers": (
            each("spread", "solvency_ratios insurer_step"),
            [[ratio for ratio, _ in nodes], [int(steps[0]) for _, steps in nodes]],
        ),
        "vehicles in flood and hail": (_value(law, "catastrophe.insured", ["flood", "hail"])[:, 2], weights),
    }


def scattered(law: Law, _: Generator, name: str) -> Case:
    return Case(name, *_scattered(law)[name])


def table(law: Law, _: Generator, name: str) -> Case:
    other = [x for row in _rows(law, name) for x in row[1:] if not isinstance(x, str)]
    return Case(name, _lists(law)[name], other)


_ALL = {"quick": None, "is_random": False}
COMPARISONS = [
    Comparison("Tables: single figures", figure, _figures, **_ALL),
    Comparison("Tables: correlations", matrix, list(_MATRICES), **_ALL),
    Comparison("Tables: spread risk", spread_table, _spread_tables, **_ALL),
    Comparison("Tables: others", table, _lists, **_ALL),
    Comparison("Tables: parts of others", scattered, _scattered, **_ALL),
    Comparison("Tables: regions of each peril", regions, _regional, **_ALL),
]
