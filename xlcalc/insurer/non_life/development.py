"""A line's adverse development covers in a run."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows, filled, where
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure
from xlcalc.grouping import by_name, groups
from xlcalc.insurer import reinsurers
from xlcalc.insurer.undertaking import Undertaking, is_entered
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE
from xlcalc.scr.non_life.development import highest_attachment, reserve_adjustment
from xlcalc.scr.rules import has_rule
from xlcalc.valuation.checks import SHARES_TOLERANCE

TABLE = "adverse_development_covers"
TERMS = ("attachment", "cover", "cession", "additional_premium", "group_best_estimate")
_NEAR = 0.02  # of the highest attachment point
_FAR_BELOW = 0.01  # of the claims, as a ratio or an amount in thousands is


def faults(rows: Rows) -> Iterator[InputError]:
    problem = "is a life line. Give a non-life or non-SLT health one."
    yield from each(f"{TABLE}.line", rows["line"] >= len(LIKE_NON_LIFE), problem)
    named, valued = rows["group"] != "", ~np.isnan(rows["group_best_estimate"])
    problem = "is blank. Give the group's undiscounted net claims provision, or clear group for the whole line."
    yield from each(f"{TABLE}.group_best_estimate", named & ~valued, problem)
    yield from each(f"{TABLE}.group", valued & ~named, "is blank. Name the group that group_best_estimate is for.")
    first, group = groups([rows["line"], by_name(rows["group"])[1]])
    estimate, start = np.nan_to_num(rows["group_best_estimate"]), rows["attachment"]
    problem = "differs from the group's first row. Give the same in all of its rows."
    yield from each(f"{TABLE}.group_best_estimate", named & valued & (estimate != estimate[first][group]), problem)
    beside = (group[:, None] == group) & (start[:, None] >= start) & (start[:, None] < start + rows["cover"])
    problem = "adds up to more than 1 with the other covers of these claims. Give each reinsurer's share of the layer."
    yield from each(f"{TABLE}.cession", beside @ rows["cession"] > 1 + SHARES_TOLERANCE, problem)


def covers_of(case: Case, exercise: Exercise) -> Rows:
    """Those that the exercise recognises. A weak reinsurer's cession and premium count as far as its cover does."""
    rows, payers = case.tables[TABLE], case.tables[reinsurers.TABLE]
    rows = where(rows, np.full(case.size(TABLE), has_rule(exercise, "premium_reserve.development_covers")))
    share = reinsurers.recognised(payers, exercise)[reinsurers.place_in(payers, rows["reinsurer"])]
    return rows | {"line": rows["line"].astype(int)} | {x: rows[x] * share for x in ("cession", "additional_premium")}


def paragraph_of(at: Section, line: str) -> str:
    return at.cite("adverse_development" if line in NON_LIFE else "health_adverse_development")


def put_adjustment(undertaking: Undertaking, covers: Rows, index: int) -> None:
    at, line, flows = undertaking.at, LIKE_NON_LIFE[index], undertaking.obligations.rows
    key, paragraph = f"premium_reserve.{line}", paragraph_of(at, line)
    with at.figure(f"{key}.nominal_claims", paragraph) as figure:
        claims = flows.where((flows.line == index) & flows.is_part("claims"))
        undertaking.obligations.cite(claims)
        figure.result = max(claims.amount.sum() - claims.ceded @ reinsurers.recognised_share(at.ledger, claims), 0.0)
    with at.figure(f"{key}.reserve_adjustment", paragraph) as figure:
        if at.parameter("premium_reserve.development_covers"):
            at.ledger.table(TABLE, at.ledger.case.tables[TABLE]["line"] == index)
        figure.result = adjustment(at, where(covers, covers["line"] == index), line)


def adjustment(at: Section, covers: Rows, line: str) -> Figure:
    """From these covers of the line. A group is never larger than its line."""
    if not (len(covers["line"]) and (nominal := at[f"premium_reserve.{line}.nominal_claims"])):
        return Figure("no adjustment", 1.0, paragraph_of(at, line))
    attachment, cover, cession, premium, group = (covers[name] for name in TERMS)
    return reserve_adjustment(
        line, nominal, attachment, cover, cession, premium, np.minimum(group, nominal), at.exercise
    )


def raise_doubts(undertaking: Undertaking, covers: Rows, own_sd: np.ndarray) -> None:
    """`own_sd` marks the lines whose reserve risk has a specific standard deviation."""
    at, case = undertaking.at, undertaking.ledger.case
    for index in np.unique(covers["line"]):
        line, rows = LIKE_NON_LIFE[index], where(covers, covers["line"] == index)
        key, paragraph, ceded = f"premium_reserve.{line}", paragraph_of(at, line), rows["cover"] * rows["cession"]
        nominal, factor = at[f"{key}.nominal_claims"], at[f"{key}.reserve_adjustment"]
        shock = at.parameter("premium_reserve.development_multiple") * at.parameter("premium_reserve.reserve_sd")[index]
        at_stake = min(ceded.sum(), shock * at[f"{key}.reserve_volume"])
        cure = f"Enter {at.prefix}.{key}.nominal_claims."
        if own_sd[index] or (line in NON_LIFE and case["captive_premium_reserve"]):
            text = f"left out for {line}, whose reserve risk does not take the standard deviation of the annex."
            undertaking.doubt(TABLE, text, at_stake)
            continue
        if not nominal:
            undertaking.doubt(TABLE, f"left out for {line}, which has no claims among the cash flows. {cure}", at_stake)
            continue
        provisions = f"best_estimate.{line}.claims", f"recoverables.{line}.claims"
        if is_entered(case, *provisions) and not is_entered(case, f"{key}.nominal_claims"):
            text = f"the covers of {line} are measured against its cash flows, NOT the provision entered. {cure}"
            undertaking.doubt(TABLE, text, at_stake)
        first = groups([by_name(rows["group"])[1]])[0]
        if (together := np.nansum(rows["group_best_estimate"][first])) > nominal * (1 + SHARES_TOLERANCE):
            text = f"the groups of {line} have {together:,.0f} of claims, and the whole line only {nominal:,.0f}."
            undertaking.doubt(TABLE, f"{text} Give them undiscounted and net of all reinsurance.", at_stake)
        claims = np.minimum(filled(rows["group_best_estimate"], nominal), nominal)
        for row in np.flatnonzero(rows["attachment"] + rows["cover"] < _FAR_BELOW * claims):
            end = rows["attachment"][row] + rows["cover"][row]
            text = f"a cover of {line} ends at {end:,.2f}, FAR BELOW its claims of {claims[row]:,.0f}."
            cure = "Give attachment and cover as amounts in the case's unit."
            undertaking.doubt(TABLE, f"{text} {cure}", shock * at[f"{key}.reserve_volume"])
        if used := float(np.clip(claims - rows["attachment"], 0, rows["cover"]) @ rows["cession"]):
            text = f"a cover of {line} attaches below the net claims, so {used:,.0f} of its recovery is expected anyway"
            cure = "Put that in the recoverables, and give only the layer above the best estimate."
            undertaking.doubt(TABLE, f"{text}, and yet lowers reserve risk. {cure}", min(used, at_stake))
        if factor > 1:
            text = f"the covers of {line} cost more than they pay, so they RAISE its reserve risk by {factor - 1:.1%}."
            rise = shock * at[f"{key}.reserve_volume"] * (factor - 1)
            undertaking.doubt(TABLE, f"{text} Check cover and additional_premium.", rise)
        highest = highest_attachment(line, claims, at.exercise)
        for row in np.flatnonzero(rows["attachment"] > (1 - _NEAR) * highest):
            start, limit = rows["attachment"][row], highest[row]
            verdict = "so it does NOT count" if start > limit else "so a slightly smaller provision would shut it out"
            text = f"a cover of {line} attaches at {start:,.0f}, and {paragraph} allows up to {limit:,.0f}, {verdict}."
            undertaking.doubt(TABLE, text, min(ceded[row], at_stake * (factor if start > limit else 1 - factor)))
