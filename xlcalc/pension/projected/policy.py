"""A case's policy: what must hold in its table, and what it leaves open."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlcalc.case import Case
from xlcalc.curves.adjustments import CLASSES
from xlcalc.errors import InputError, warning
from xlcalc.ledger import Ledger
from xlcalc.pension.mechanisms.balance_sheet import is_stochastic
from xlcalc.pension.mechanisms.cautions import given
from xlcalc.provisions.benefits import CUTS, INDEXATIONS, KINDS
from xlcalc.stochastic.fund import FLEXIBLE, Promises
from xlcalc.stochastic.policy import ACTIONS, IN_FULL, Policy

_OF_A_POLICY = ("target_funding_ratio", "no_negative_indexation")
_ONLY_STOCHASTIC: tuple[str, ...] = ("policy", *_OF_A_POLICY, "sponsor_yearly_limit", "sponsor_equity_correlation")
_ONLY_STOCHASTIC += ("economic_scenarios", "option_prices", "equity_premium", "property_premium")
_METHODS = (".balancing_item", ".sponsor.method", ".approach")


def policy_of(ledger: Ledger) -> Policy:
    rows = ledger.table("policy")
    if not len(rows["funding_ratio"]):
        return Policy()
    policy = Policy.of(rows["funding_ratio"], {x: rows[x] for x in ACTIONS}, ledger.setting("target_funding_ratio"))
    return replace(policy, follows_deflation=not ledger.setting("no_negative_indexation"))


def _does(case: Case, action: str) -> bool:
    return bool((case.tables["policy"][action] > 0).any())


def _unmarked(case: Case) -> dict[str, np.ndarray]:
    """The pensions without any increase, if the policy indexes and no row says which benefits it means."""
    flows, members = case.tables["cash_flows"], case.tables["members"]
    is_marked = np.isin(flows["benefit"], range(1, len(KINDS))).any() or any(
        (rows["indexation_benefit"] > 0).any() for rows in (flows, members)
    )
    if is_marked or not (is_stochastic(case) and _does(case, "indexation")):
        return {}
    level = {
        "cash_flows": (flows["indexation"] == 0) & (flows["benefit"] == 0) & (flows["amount"] > 0),
        "members": (members["indexation"] == 0) & (members["increase"] == 0) & (members["deferred_indexation"] <= 0),
    }
    return {table: rows for table, rows in level.items() if rows.any()}


def under_its_policy(case: Case) -> tuple[Case, list[str]]:
    """The case in which those pensions are indexed conditionally, and what the run must say of that."""
    if not (unmarked := _unmarked(case)):
        return case, list(_unused(case))
    marks = {"indexation": INDEXATIONS.index("price"), "indexation_benefit": KINDS.index("conditional")}
    tables = dict(case.tables)
    for table, rows in unmarked.items():
        own = tables[table]
        tables[table] = own | {x: np.where(rows, mark, own[x]).astype(own[x].dtype) for x, mark in marks.items()}
    text = (
        f"no row says which benefits it is for, so every pension in {' and '.join(unmarked)} that has no increase "
        "follows prices, as a conditional benefit. Mark the rows with indexation and indexation_benefit."
    )
    return replace(case, tables=tables), [warning("policy.indexation", text)]


def policy_faults(case: Case) -> Iterator[InputError]:
    ratios = case.tables["policy"]["funding_ratio"]
    if len(repeated := np.flatnonzero(np.diff(np.sort(ratios)) == 0)):
        cause = f"has {np.sort(ratios)[repeated[0]]:g} twice."
        yield InputError("policy.funding_ratio", f"{cause} For a step, give two that are close, such as 1.099 and 1.1.")
    if not is_stochastic(case):
        return
    for action, names, cure in (
        ("reduction", [f"{cut}_limit" for cut in CUTS], "the share of benefits that may be cut. 1 is no limit"),
        ("sponsor_share", ["sponsor"], "and the sponsor's rating and means"),
        ("refund", ["sponsor_can_withdraw"], "as TRUE"),
        ("scheme_share", ["protection_coverage"], "the share of benefits that the scheme guarantees"),
    ):
        if _does(case, action) and not given(case, *names):
            yield InputError(f"policy.{action}", f"needs the setting {' or '.join(names)}. Give it, {cure}.")
    if _unmarked(case) and case["inflation"] is None and np.isnan(case.tables["curve"]["inflation"]).all():
        yield InputError(
            "settings.inflation", "is needed for the policy's indexation. Give it, or a column in the curve."
        )
    for key in case.entered:
        if key.endswith(_METHODS):
            yield InputError(f"settings.{key}", "cannot be entered, as the valuation is stochastic. Remove the entry.")


def _unused(case: Case) -> Iterator[str]:
    if not is_stochastic(case) and (idle := given(case, *_ONLY_STOCHASTIC)):
        text = f"it is deterministic, so nothing follows from {', '.join(idle)}. Set it to stochastic to use that."
        yield warning("valuation", text) if not given(case, "valuation") else f"valuation: {text}"


def cautions_on_the_policy(case: Case, policy: Policy, promises: Promises) -> Iterator[str]:
    if in_full := [kind for kind in promises.flexible if policy.granted(kind) is IN_FULL]:
        text = f"no column says when {' or '.join(in_full)} benefits are granted, so they are paid on every path"
        yield warning("policy", f"{text} and absorb no loss. Give a policy with the column indexation.")
    if not promises.flexible and any(_does(case, x) for x in ("indexation", "catch_up", *FLEXIBLE[1:])):
        text = "every benefit is unconditional, so the policy has none to grant."
        yield warning("policy.indexation", f"{text} Mark conditional increases with indexation_benefit.")
    for table in ("cash_flows", "members"):
        rows = case.tables[table]
        is_ruled = np.isin(rows["indexation_benefit"], [KINDS.index(x) for x in FLEXIBLE if x not in in_full])
        if (is_ruled & (rows["indexation"] > 0) & (rows["indexation_share"] < 1)).any():
            text = "it is the most that the policy can grant, and the policy's shares apply to it."
            yield warning(f"{table}.indexation_share", f"{text} If it is only what you expect, leave it blank.")
    for action, is_allowed, cause in (
        ("reduction", any(case[f"{cut}_limit"] for cut in CUTS), "ex_ante_limit and ex_post_limit are 0"),
        ("sponsor_share", case["sponsor"] != "none", "sponsor is none"),
        ("refund", case["sponsor_can_withdraw"] and case["sponsor"] != "none", "no sponsor can withdraw"),
        ("scheme_share", case["protection_coverage"], "protection_coverage is 0"),
    ):
        if _does(case, action) and not is_allowed:
            yield warning(f"policy.{action}", f"it has no effect, because {cause}.")
    if not case.size("policy"):
        for name in given(case, *_OF_A_POLICY):
            yield warning(name, "it has no effect without the table policy.")
    if given(case, *(f"mix_{name}" for name in CLASSES)):
        yield "The mix_ settings set only Level B's rate. The mix projected is stochastic.equity_share and its like."
    for name, usual in (("benefits_absorb", "all"), ("loss_absorption", "automatic")):
        if case[name] not in (usual, "specific"):
            yield warning(name, "the projection does not follow it. The policy decides what absorbs each loss.")
