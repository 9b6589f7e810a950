"""The steps from one case to another, and the one step that each input belongs to."""

from collections import Counter
from dataclasses import replace

import numpy as np

from xlcalc.case import Case, Rows
from xlcalc.figure import Ints

ROLL_FORWARD = ("time", "cash_flows")
BY_INPUTS = ("curve", "inflation", "mortality", "membership", "investments", "sponsor", "rules")
STEPS = (*ROLL_FORWARD, *BY_INPUTS, "unexplained")
OTHERWISE = "rules"  # the step of whatever is not listed here


def _by_name(**names: str) -> dict[str, str]:
    return {name: step for step, own in names.items() for name in own.split()}


TABLES = _by_name(
    curve="curve foreign_curves option_prices economic_scenarios volatility extrapolation interest_shocks market_rates",
    mortality="mortality decrements",
    membership="""members cash_flows recoverables obligations shocked_obligations revised_obligations policies
        discounting life_simplifications health_countries health_benefits health_covers premiums premium_layers
        reinsurers reinsurance_covers catastrophe_zones catastrophe_risks catastrophe_vehicles catastrophe_premiums
        catastrophe_treaties ring_fenced_funds ring_fenced_losses risk_margin_projection risk_margin_lines entities
        adverse_development_covers dc_members dc_career dc_contributions""",
    investments="""holdings look_through derivatives position_flows exposures securitised_pools matching_portfolios
        financing dc_assets dc_allocation""",
    sponsor="sponsor_cash_flows employers",
    rules="""policy scenarios non_life_terms catastrophe_correlations to_replace transitional_provisions
        transitional_rates template_cells""",
)
# Those that do not go with their table.
COLUMNS = {
    "curve": {"inflation": "inflation"},
    "members": _by_name(mortality="mortality_table partner_mortality_table mortality_factor age_shift"),
    "policies": {"lapse_rate": "mortality"},
}
SETTINGS = _by_name(
    time="valuation_date",
    curve="""volatility_adjustment national_rate national_spread rate_volatility mean_reversion
        equity_volatility property_volatility rate_equity_correlation rate_property_correlation
        equity_property_correlation""",
    inflation="""inflation real_wage_growth salary_indexation inflation_volatility life_expense_inflation
        rate_inflation_correlation equity_inflation_correlation property_inflation_correlation""",
    mortality="mortality_year mortality_factor age_shift average_mortality",
    membership="""reported_provisions reported_rate reported_duration revision_provisions national_provisions
        matched_assets fundamental_spread contributions previous_contributions dc_contributions
        previous_dc_contributions dc_expenses unit_linked_expenses total_capital_at_risk unit_linked_guaranteed_share
        credit_net_premium credit_loss_ratio""",
    investments="""mix_government mix_corporate mix_financial mix_other other_liabilities surplus_funds
        deferred_tax_assets deferred_tax_liabilities deferred_tax tax_base provisions_as_a_whole symmetric_adjustment
        symmetric_adjustment_before_limits forced_selling_test programme_own_funds
        equity_premium property_premium reference_market_risk""",
    sponsor="""sponsor sponsor_rating sponsor_pd sponsor_max_support sponsor_limit sponsor_wealth sponsor_wealth_share
        sponsor_accounted sponsor_share sponsor_cash_flow sponsor_service_cost sponsor_net_assets sponsor_strength
        sponsor_period sponsor_duration sponsor_recovery sponsor_correlation sponsor_can_withdraw sponsor_yearly_limit
        sponsor_equity_correlation protection_coverage contingent_assets subordinated_loans subordinated_tier_1
        subordinated_tier_2 subordinated_tier_3 equity_tier_1 equity_tier_2 equity_tier_3 ancillary_tier_2
        ancillary_tier_3 own_funds_deductions""",
)
# An entered figure goes by the first word of its key that is here.
_WORDS = _by_name(
    curve="one_year_rate volatility_adjustment",
    mortality="longevity mortality",
    membership="""best_estimate discretionary recoverables duration net_duration run_off provisions national
        technical_provisions pension life health non_life catastrophe lapse disability expense revision""",
    investments="""investments assets financial_assets other_assets intangible_assets unit_linked_assets pure_dc
        as_a_whole other_liabilities deferred_tax_assets deferred_tax_liabilities risk_premium market interest up down
        equity equity_1 equity_2 property spread concentration currency foreign default intangible""",
    sponsor="sponsor sponsor_support protection_scheme contingent_assets subordinated",
)


def of_column(table: str, column: str) -> str:
    return COLUMNS.get(table, {}).get(column, TABLES.get(table, OTHERWISE))


def of_setting(name: str) -> str:
    return SETTINGS.get(name, OTHERWISE)


def of_entry(key: str) -> str:
    return next((_WORDS[word] for word in key.split(".")[1:] if word in _WORDS), OTHERWISE)


def _is_same(first: np.ndarray, second: np.ndarray) -> bool:
    return first is second or np.array_equal(first, second, equal_nan=first.dtype.kind == second.dtype.kind == "f")


def differing(first: Case, second: Case) -> list[str]:
    """The tables, settings and entered figures that are not the same. A column that has its own step is named."""
    found = []
    for table, rows in second.tables.items():
        if table == "to_replace":  # a rolled case's list, which moves no figure
            continue
        columns = [name for name in rows if name in first.tables[table]]
        changed = [name for name in columns if not _is_same(first.tables[table][name], rows[name])]
        is_apart = all(name in COLUMNS.get(table, ()) for name in changed)
        found += [f"{table}.{name}" for name in changed] if is_apart else [table]
    found += [name for name in second.settings if first[name] != second[name]]
    return found + [key for key in first.entered | second.entered if first.entered.get(key) != second.entered.get(key)]


def inputs_of(step: str, old: Case, new: Case) -> list[str]:
    """Those of that step which differ."""
    names = differing(old, with_step(old, step, old, new))
    return [x for x in names if x.partition(".")[0] not in COLUMNS or of_column(*x.partition(".")[::2]) == step]


def with_step(case: Case, step: str, old: Case, new: Case) -> Case:
    """`case`, which lies between the `old` and the `new`, with the new inputs of that step."""
    tables = {name: new.tables[name] for name in new.tables if TABLES.get(name, OTHERWISE) == step}
    if step in ("curve", "inflation"):
        rates, prices = (new, case) if step == "curve" else (case, new)
        tables["curve"] = _with_inflation(rates.tables["curve"], prices.tables["curve"])
    for table in ("members", "policies"):
        if columns := [name for name, own in COLUMNS[table].items() if own == step]:
            tables[table] = _with_columns(case.tables[table], columns, old.tables[table], new.tables[table])
    settings = {name: figure for name, figure in new.settings.items() if of_setting(name) == step}
    entered = {key: value for key, value in case.entered.items() if of_entry(key) != step}
    entered |= {key: value for key, value in new.entered.items() if of_entry(key) == step}
    return Case(case.settings | settings, case.tables | tables, entered)


def with_values(case: Case, **settings: object) -> Case:
    changed = {name: case.settings[name]._replace(value=value) for name, value in settings.items()}
    return replace(case, settings=case.settings | changed)


def with_tables(case: Case, **tables: Rows) -> Case:
    return replace(case, tables=case.tables | tables)


def _with_inflation(rates: Rows, prices: Rows) -> Rows:
    by_maturity = dict(zip(prices["maturity"].tolist(), prices["inflation"].tolist(), strict=True))
    return rates | {"inflation": np.array([by_maturity.get(x, np.nan) for x in rates["maturity"].tolist()])}


def _with_columns(rows: Rows, columns: list[str], old: Rows, new: Rows) -> Rows:
    """Each row that comes from the old table takes these columns from the new row that has its id."""
    changed = [name for name in columns if not _is_same(old[name], new[name])]
    if rows is new or not (changed and len(new["id"])):
        return rows
    at = _same_rows(old, new)[rows.get("origin", slice(None))]
    is_found = (at >= 0) & ~rows.get("is_partner", np.zeros(1, bool))
    return rows | {name: np.where(is_found, new[name][at], rows[name]) for name in changed}


def _same_rows(old: Rows, new: Rows) -> Ints:
    """For each old row, the new one or -1. Rows without an id go by their order, if there are as many as before."""

    def keys(rows: Rows) -> list[tuple[str, str, int]]:
        seen, found = Counter[tuple[str, str]](), []
        for own, tranche in zip(rows["id"].tolist(), rows.get("tranche", rows["id"]).tolist(), strict=True):
            seen[name := (own.lower(), tranche.lower())] += 1
            found.append((*name, seen[name]))
        return found

    is_in_order = np.count_nonzero(old["id"] == "") == np.count_nonzero(new["id"] == "")
    places = {key: row for row, key in enumerate(keys(new)) if key[0] or is_in_order}
    return np.array([places.get(key, -1) for key in keys(old)], np.intp)
