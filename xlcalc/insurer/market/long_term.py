"""The tests that equities must pass to be long-term under the review's criteria."""

import numpy as np

from xlcalc.errors import InputError
from xlcalc.figure import Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.insurer.market.columns import EQUITY_TREATMENTS, LONG_TERM_BACKINGS
from xlcalc.insurer.undertaking import SMALL_FALL, Undertaking
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.default.probability import ISSUER_TYPES
from xlcalc.scr.market import liquidity
from xlcalc.scr.market.liquidity import LEVELS, OWN_HAIRCUTS
from xlcalc.valuation.positions import Positions

NOT_FINANCIAL = [ISSUER_TYPES.index(name) for name in ("other", "government")]


def put_tests(undertaking: Undertaking) -> None:
    at, held, paragraph = undertaking.at, undertaking.positions, undertaking.at.cite("liquidity_buffer")
    with at.figure("long_term.life_duration", at.exercise["equity.long_term_duration"].paragraph) as figure:
        figure.result = _longest_duration(undertaking)
        at.parameter("equity.long_term_duration")
    backing = backing_non_life(undertaking, held)
    levels = at.ledger.traced(lambda: _levels(at, backing))
    for number, name in enumerate(LEVELS):
        with at.figure(f"long_term.{name}", paragraph) as figure:
            backing.cite(at.ledger, levels.value == number)
            figure.result = max(backing.value.sum(where=levels.read() == number), 0.0)
    with at.figure("long_term.best_estimate", paragraph) as figure:
        figure.result = sum(at[f"best_estimate.{line}"] - at[f"recoverables.{line}"] for line in LIKE_NON_LIFE)
    with at.figure("long_term.liquid_assets", paragraph) as figure:
        values, haircuts = [at[f"long_term.{x}"] for x in LEVELS], [at.setting(f"{x}_haircut") for x in OWN_HAIRCUTS]
        try:
            figure.result = liquidity.liquid_assets(values, haircuts, at.exercise)
        except InputError as error:
            if (held.long_term_backing == LONG_TERM_BACKINGS.index("non_life")).any():
                raise InputError(f"settings.{error.where}", error.problem) from None
    with at.figure("long_term.buffer", paragraph) as figure:
        liquid, owed = at["long_term.liquid_assets"], at["long_term.best_estimate"]
        figure.result = liquid / owed if liquid is not None and owed > 0 else None
    if at.parameter("equity.long_term_criteria") == "amended":
        doubt_lost_treatment(undertaking)


def backing_non_life(undertaking: Undertaking, held: Positions) -> Positions:
    has_life = (undertaking.obligations.rows.line >= len(LIKE_NON_LIFE)).any()
    return held.where(held.backs_non_life | (not has_life))


def doubt_lost_treatment(undertaking: Undertaking) -> None:
    held = undertaking.positions
    if (lost := (held.equity_treatment == EQUITY_TREATMENTS.index("long_term")) & (held.long_term_backing == 0)).any():
        text = "Long-term equities without a long_term_backing lose that treatment under the new criteria."
        undertaking.doubt("holdings", text, SMALL_FALL * held.value.sum(where=lost))


def _longest_duration(undertaking: Undertaking) -> float:
    """The Macaulay duration of the longest life product in category I."""
    obligations = undertaking.obligations
    rows = obligations.rows.where(obligations.rows.line >= len(LIKE_NON_LIFE))
    rows = rows.where(obligations.discounting.attribute(rows, "category", -1) == 0)
    value, product = obligations.values(rows)[0], groups([rows.line, by_name(rows.product)[1]])[1]
    estimate, weighted = totals(product, value), totals(product, value * rows.year)
    return float((weighted[estimate > 0] / estimate[estimate > 0]).max(initial=0))


def _levels(at: Section, held: Positions) -> Ints:
    """Each row's position in LEVELS, or -1."""
    high, middling = (held.rating <= at.parameter(f"liquidity.{x}_worst_step") for x in ("level_2a", "level_2b"))
    bond = held.is_class("corporate_bond", "loan", "other_government_bond") & np.isin(held.issuer_type, NOT_FINANCIAL)
    conditions = {
        "level_1": held.is_class("cash", "eea_government_bond"),
        "level_2a": bond & high,
        "covered": held.is_class("covered_bond") & high & ~held.intra_group,
        "rmbs": held.qualifying_rmbs,
        "level_2b": bond & middling,
    }
    return np.select([conditions[level] for level in LEVELS], list(range(len(LEVELS))), -1)


def qualifying(at: Section, held: Positions) -> np.ndarray:
    """Among equities. Those that control a company of the group never qualify."""
    backing, passed = held.long_term_backing, dict[str, bool]()
    if (backing == LONG_TERM_BACKINGS.index("life")).any():
        passed["life"] = at["long_term.life_duration"] > at.parameter("equity.long_term_duration")
    if (backing == LONG_TERM_BACKINGS.index("non_life")).any():
        buffer = at["long_term.buffer"]
        passed["non_life"] = buffer is not None and buffer >= at.parameter("liquidity.least_buffer")
    reasons = {"life": "no life product of category I is long enough", "non_life": "the liquidity buffer is too small"}
    for name, reason in reasons.items():
        if not passed.get(name, True):
            at.ledger.note(f"Equities with the long_term_backing {name} are not long-term: {reason}.")
    return np.array([passed.get(name, False) for name in LONG_TERM_BACKINGS])[backing] & ~held.intra_group
