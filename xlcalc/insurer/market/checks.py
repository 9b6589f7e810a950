"""What must hold between the holdings, the derivatives and the other inputs of market risk."""

from collections.abc import Iterator

import numpy as np

from xlcalc import lines_of_business
from xlcalc.case import Case, Rows, where
from xlcalc.curves.shocks import SHIFTS_PUBLISHED, shift_table
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.grouping import by_name, repeats, totals
from xlcalc.insurer.market.columns import EQUITY_TREATMENTS, PARTICIPATIONS, SCENARIOS, STS
from xlcalc.insurer.market.equity_shocks import BEFORE_LIMITS, NO_ADJUSTMENT, PUBLISHED_ROUNDING, narrowest_limit
from xlcalc.ledger import Ledger
from xlcalc.scr.market import spread
from xlcalc.valuation.asset_classes import is_class, treated
from xlcalc.valuation.checks import SHARES_TOLERANCE
from xlcalc.valuation.derivatives import KINDS as DERIVATIVES
from xlcalc.valuation.terms.given import has_terms

Faults = Iterator[InputError]
_POSITIONS = ("holdings", "look_through")
# The method that reads each of these columns.
_READ_BY = {
    "regional_government": "regional_governments",
    "plain_unrated": "unrated_simplified",
    "older_type_1": "older_securitisations",
    "senior_tranche": "senior_securitisations",
    "public_guarantee": "public_guarantees",
    "programme_reduction": "legislative_programmes",
    "long_term_backing": "liquidity_buffer",
}


def faults(case: Case, exercise: Exercise) -> Faults:
    for table in _POSITIONS:
        yield from _positions(case, table, exercise)
    yield from _symmetric_adjustment(case, exercise)
    yield from _programmes(case, exercise)
    yield from _protection(case)
    yield from _unit_linked(case)
    if exercise.applies("spread_underlying"):
        yield from _pools(case.tables["securitised_pools"])
    if exercise["interest.method"].value == "shift":
        yield from _shifts(case, exercise)


def note_unused_columns(ledger: Ledger) -> None:
    exercise = ledger.exercise
    is_current = exercise.applies("market_rules_in_force")
    for table in _POSITIONS:
        rows = ledger.case.tables[table]
        unused = {f"a {x}": rows[x] > 0 for x, method in _READ_BY.items() if not exercise.applies(method)}
        if is_current:
            transitional = rows["equity_treatment"] == EQUITY_TREATMENTS.index("transitional")
            unused["a transitional equity_treatment"] = transitional
            if transitional.any():
                _doubt_transitional(ledger, table)
            if "a public_guarantee" in unused:  # a full one counts already
                unused["a public_guarantee"] &= rows["public_guarantee"] < 1
        else:
            unused.pop("a long_term_backing", None)  # the review's comparison runs these cases under its baseline
        for what, chosen in unused.items():
            if chosen.any():
                text = f"have {what}, which {exercise.name} does not use"
                ledger.row_notes.append((table, np.flatnonzero(chosen).tolist(), text))


def _doubt_transitional(ledger: Ledger, table: str) -> None:
    """The exercise is the law from a few weeks before that measure ended, and those take in a year end."""
    until, first = (ledger.exercise.unwatched[x] for x in ("equity.transitional_until", "law.first_day"))
    if first.value <= ledger.case["valuation_date"] <= until.value:
        cause = f"Transitional equities take the standard fall here, but have a lower one up to {until.value}"
        ledger.warn(table, f"{cause} ({until.paragraph}). Run solvency2 for their charge, and enter it.")


def _symmetric_adjustment(case: Case, exercise: Exercise) -> Faults:
    """The plain case, so that it comes with the other faults. The calculation finds the rest."""
    rows = case.tables["holdings"]
    plain = is_class(rows, "equity_type_1", "equity_type_2") & (rows["value"] > 0)
    plain &= ~rows["pure_dc"] & (rows["equity_treatment"] <= 0) & (rows["participation"] <= 0)
    plain &= rows["long_term_backing"] <= 0
    is_missing = "equity.symmetric_adjustment" not in exercise and case["symmetric_adjustment"] is None
    if exercise.applies("adjustment_before_limits") and (raw := case[BEFORE_LIMITS]) is not None:
        limit, published = narrowest_limit(exercise), case["symmetric_adjustment"]
        if published is not None and np.ptp(np.clip([raw, published], -limit, limit)) > PUBLISHED_ROUNDING:
            cause = f"is {raw:.2%}, which does not give the symmetric_adjustment of {published:.2%}."
            yield InputError(f"settings.{BEFORE_LIMITS}", f"{cause} Give both for the same day, or only one.")
    elif is_missing and plain.any() and not case.entered:
        yield InputError("settings.symmetric_adjustment", NO_ADJUSTMENT)


def _programmes(case: Case, exercise: Exercise) -> Faults:
    counts = exercise.applies("legislative_programmes") and exercise["equity.programme.counts"].value
    if (
        counts
        and case["programme_own_funds"] is None
        and any(case.tables[x]["programme_reduction"].any() for x in _POSITIONS)
    ):
        cause = f"is needed, as holdings have a programme_reduction ({exercise['equity.programme.limit'].paragraph})."
        yield InputError("settings.programme_own_funds", f"{cause} Give the eligible own funds that cover the SCR.")


def _among(names: np.ndarray, known: np.ndarray) -> np.ndarray:
    index = by_name(np.concatenate([known, names]))[1]
    return np.isin(index[len(known) :], index[: len(known)])


def _positions(case: Case, table: str, exercise: Exercise) -> Faults:
    rows = case.tables[table]
    own = ~rows["pure_dc"] if table == "holdings" else np.ones(case.size(table), bool)

    def of(*risks: str) -> np.ndarray:
        return treated(rows["asset_class"], "risk", *risks)

    financial, excluded = (rows["participation"] == PARTICIPATIONS.index(x) for x in ("financial", "excluded"))
    equities, securitised = of("equity_1", "equity_2"), of(*spread.SECURITISATIONS)
    for column, fitting, what in (
        ("equity_treatment", equities, "equities and funds"),
        ("long_term_backing", equities, "equities and funds"),
        ("infrastructure", equities | of("bond"), "equities, corporate bonds and loans"),
        ("sts", of("securitisation_1", "securitisation_2"), "securitisation_1 and securitisation_2"),
        ("qualifying_rmbs", securitised, "securitisations"),
        ("regional_government", of("bond", "covered", "eea_government"), "bonds and loans in the EEA"),
        ("plain_unrated", is_class(rows, "corporate_bond", "covered_bond", "other_government_bond"), "bonds"),
        ("senior_tranche", securitised, "securitisations"),
        ("older_type_1", of("securitisation_1"), "securitisation_1"),
        ("public_guarantee", of(*spread.KINDS), "bonds, loans and securitisations"),
        ("programme_reduction", equities, "equities and funds"),
        ("negative_value", equities, "equities and funds"),
    ):
        yield from each(f"{table}.{column}", (rows[column] > 0) & ~fitting, f"is only for {what}. Leave it blank.")
    whole, partial = rows["public_guarantee"] == 1, (rows["public_guarantee"] > 0) & (rows["public_guarantee"] < 1)
    problem = "is a full guarantee. Give the class eea_government_bond instead, with the guarantor's country."
    yield from each(f"{table}.public_guarantee", whole & of(*spread.KINDS) & ~securitised, problem)
    problem = "is partial, and only a full guarantee of a securitisation counts. Give 1, or leave it blank."
    yield from each(f"{table}.public_guarantee", partial & securitised, problem)
    problem = "is TRUE, though sts is non_senior. Mend one of them."
    yield from each(
        f"{table}.senior_tranche", rows["senior_tranche"] & (rows["sts"] == STS.index("non_senior")), problem
    )
    problem = "is only for a strategic participation, if for any. Value a financial or excluded one at zero or more."
    yield from each(f"{table}.negative_value", (rows["negative_value"] > 0) & (financial | excluded), problem)
    is_fund = is_class(rows, "fund") & _among(rows["id"], case.tables["look_through"]["fund"])
    problem = "is given for a fund that is looked through. Give it on the fund's rows in look_through."
    for column in ("participation", "infrastructure", "intra_group", "negative_value"):
        yield from each(f"{table}.{column}", is_fund & (rows[column] > 0), problem)
    problem = "is only for a financial participation. Leave it blank."
    yield from each(f"{table}.deducted_share", (rows["deducted_share"] > 0) & ~financial, problem)
    if "market.financial_deducted" not in exercise and not exercise.applies("participation_thresholds"):
        paragraph = exercise.cite("market_participations")
        problem = f"is blank. Give the share of this financial participation that is deducted ({paragraph}), or 0."
        yield from each(f"{table}.deducted_share", financial & np.isnan(rows["deducted_share"]), problem)
    if "market.excluded_participation" not in exercise:
        problem = f"is that of an excluded participation, which {exercise.name} values at zero (Art. 13(2)). Give 0."
        column = "value" if table == "holdings" else "share"
        yield from each(f"{table}.{column}", (rows[column] > 0) & excluded, problem)
    if case["captive_interest"]:
        lacking = own & treated(rows["asset_class"], "has_duration", True) & np.isnan(rows["years_to_maturity"])
        lacking &= ~has_terms(case, table)
        yield from each(f"{table}.years_to_maturity", lacking, "is blank, and captive_interest needs it. Fill it in.")
    if exercise.applies("spread_underlying"):
        problem = (
            f"has no rows in securitised_pools, which {exercise.cite('spread_underlying')} needs for every "
            "securitisation. Give its attachment and detachment points, and its pool's tenure and ratings."
        )
        has_pool = _among(rows["id"], case.tables["securitised_pools"]["id"])
        yield from each(f"{table}.id", own & securitised & ~has_pool, problem)
    if exercise.applies("spread_matching"):
        named = rows["matching_portfolio"]
        unknown = (named != "") & ~_among(named, case.tables["matching_portfolios"]["portfolio"])
        yield from each(f"{table}.matching_portfolio", unknown, "is not in matching_portfolios. Check both.")


def _protection(case: Case) -> Faults:
    rows = case.tables["derivatives"]
    if not (named := rows["protects"] != "").any():
        return
    bought = (rows["kind"] == DERIVATIVES.index("credit")) & (rows["notional"] < 0)
    problem = "is only for credit protection bought, whose notional is negative. Leave it blank."
    yield from each("derivatives.protects", named & ~bought, problem)
    tables = [case.tables[table] for table in _POSITIONS]
    bonds = np.concatenate([x["id"][treated(x["asset_class"], "risk", *spread.KINDS)] for x in tables])
    problem = "is not the id of a bond, loan or securitisation that is held. Check both."
    yield from each("derivatives.protects", named & bought & ~_among(rows["protects"], bonds), problem)


def _unit_linked(case: Case) -> Faults:
    """The assets are not told apart by product, so a scenario revalues all products or none."""
    holdings, line = case.tables["holdings"], lines_of_business.LINES.index("unit_linked")
    base, shocked = (
        where(x, x["line"] == line) for x in map(case.tables.get, ("obligations", "shocked_obligations")) if x
    )
    modelled = [x for x in SCENARIOS if (shocked["scenario"] == lines_of_business.SCENARIOS.index(x)).any()]
    for scenario in modelled if holdings["pure_dc"].any() else ():
        given = shocked["product"][shocked["scenario"] == lines_of_business.SCENARIOS.index(scenario)]
        if len(missing := base["product"][~_among(base["product"], given)]):
            cause = f"has {scenario} for some unit-linked products, but not for {missing[0] or 'that without a name'}."
            yield InputError("shocked_obligations", f"{cause} Give it for all of them, as they share their assets.")
    if {"interest_up", "interest_down", "spread"} & set(modelled):
        bonds = holdings["pure_dc"] & treated(holdings["asset_class"], "has_duration", True)
        problem = "is blank. Shocked unit-linked obligations need it for their bonds."
        yield from each(
            "holdings.duration", bonds & np.isnan(holdings["duration"]) & ~has_terms(case, "holdings"), problem
        )


def _pools(rows: Rows) -> Faults:
    names, tranche = by_name(rows["id"])
    first = np.unique(tranche, return_index=True)[1]
    problem = "is not above the attachment point. Give both as shares of the pool."
    yield from each("securitised_pools.detachment", rows["detachment"] <= rows["attachment"], problem)
    for column in ("attachment", "detachment"):
        differs = rows[column] != rows[column][first][tranche]
        yield from each(f"securitised_pools.{column}", differs, "differs from this tranche's first row. Give it one.")
    for name, row, total in zip(names, first, totals(tranche, rows["share"]), strict=True):
        if abs(total - 1) > SHARES_TOLERANCE:
            problem = f"adds up to {total:.4g} for {name}. The shares must add up to 1."
            yield InputError("securitised_pools.share", problem, int(row) + 1)


def _shifts(case: Case, exercise: Exercise) -> Faults:
    rows = case.tables["interest_shocks"]
    currency = np.where(rows["currency"] == "", case["currency"], rows["currency"])
    repeated = repeats(by_name(currency)[1], rows["calibration"], rows["maturity"])
    yield from each("interest_shocks.maturity", repeated, "comes twice for this currency. Give one row for each.")
    # Rows for any currency show that the table has been seen to: the others then keep their shocks.
    sensitive = any(treated(case.tables[x]["asset_class"], "has_duration", True).any() for x in _POSITIONS)
    sensitive = sensitive or any(case.size(x) for x in ("obligations", "policies", "derivatives") if x in case.tables)
    if sensitive and not (rows["calibration"] == 0).any() and not shift_table(exercise):
        cause = f"is needed, as the specifications do not print the new rate shocks ({exercise.cite('rate_shift')})."
        yield InputError("interest_shocks", f"{cause} Take them from {SHIFTS_PUBLISHED}.")
