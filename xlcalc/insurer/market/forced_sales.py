"""Whether the insurer can avoid forced sales of its long-term equity, by the Regulation's tests."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import totals
from xlcalc.insurer.life.losses import SIMPLIFIED, Loss, Losses, products
from xlcalc.insurer.life.modules import MODULES
from xlcalc.insurer.market.assets import is_participation, with_risk_class
from xlcalc.insurer.market.columns import EQUITY_TREATMENTS, LONG_TERM_BACKINGS, STS
from xlcalc.insurer.market.long_term import NOT_FINANCIAL, backing_non_life, doubt_lost_treatment
from xlcalc.insurer.reinsurers import recognised_share
from xlcalc.insurer.undertaking import SMALL_FALL, Undertaking
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import NEAR
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE, LINES
from xlcalc.scr.market import long_term
from xlcalc.scr.market.long_term import CLASSES
from xlcalc.valuation.positions import Positions

# Each key of the liquid assets, with its class and whether funds hold it.
LIQUID = {f"long_term.{'funds.' * x}{name}": (name, x) for x in (False, True) for name in CLASSES}
_ROUNDING = 1e-9  # all of the equities may be long-term when all of the obligations are illiquid
_SHOWN = 5
_IN_A_GROUP = (
    "The long_term_backing {backing} is tested on the consolidated data, but a group may count only what its entities "
    "treat as long-term ({paragraph}). Mark just those equities, and set forced_selling_test to passed."
)


class RiskGroups(NamedTuple):
    """Each life product stands for a homogeneous risk group. A charge is NaN if the case says nothing about it."""

    name: np.ndarray
    best_estimate: Floats
    duration: Floats
    mortality: Floats
    lapse: Floats

    def illiquid(self, at: Section, stretch: float = 1.0) -> Figure:
        """`stretch` makes the durations longer and the charges smaller."""
        charges = (np.nan_to_num(x) / stretch for x in (self.mortality, self.lapse))
        duration = self.duration * stretch
        return long_term.illiquid_liabilities(self.best_estimate, duration, next(charges), next(charges), at.exercise)


def are_in_force(at: Section) -> bool:
    return at.exercise.applies("forced_sales") and at.parameter("equity.long_term_criteria") == "forced_sales"


def put_tests(undertaking: Undertaking) -> None:
    at, held = undertaking.at, with_risk_class(undertaking.ledger, undertaking.positions)
    groups = _put_life_test(undertaking, held)
    _put_buffer(undertaking, backing_non_life(undertaking, held))
    if are_in_force(at):
        doubt_lost_treatment(undertaking)
        _doubt_claims(undertaking, groups)


def _is_claimed(held: Positions, backing: str) -> np.ndarray:
    has_own = is_participation(held, "strategic") | (held.equity_treatment == EQUITY_TREATMENTS.index("duration_based"))
    is_equity = held.bears("equity_1", "equity_2") & (held.value > 0)
    return (held.long_term_backing == LONG_TERM_BACKINGS.index(backing)) & is_equity & ~has_own


def _put_life_test(undertaking: Undertaking, held: Positions) -> RiskGroups:
    at, paragraph = undertaking.at, undertaking.at.cite("illiquid_liabilities")
    with at.figure("long_term.illiquid_liabilities", paragraph) as figure:
        groups = _risk_groups(undertaking)
        labels = "product", "best estimate", "Macaulay duration", "mortality charge", "lapse charge"
        for label, values in zip(labels, (groups.name, *map(np.nan_to_num, groups[1:])), strict=True):
            at.ledger.read(Figure(f"{label} by group", values))
        figure.result = groups.illiquid(at)
    at.put("long_term.life_best_estimate", lambda: at.total(*(f"best_estimate.{x}" for x in LIKE_LIFE)), paragraph)
    claimed = _is_claimed(held, "life")
    of_life = ~held.backs_non_life & (held.long_term_backing != LONG_TERM_BACKINGS.index("non_life"))
    equities = claimed | (of_life & held.is_class("equity_type_1", "equity_type_2", "fund") & (held.value > 0))
    at.put("long_term.life_equities", lambda: held.cited_value(at.ledger, equities), paragraph)
    at.put("long_term.life_claimed", lambda: held.cited_value(at.ledger, claimed), paragraph)
    with at.figure("long_term.life_limit", paragraph) as figure:
        illiquid, owed, whole = (
            at[f"long_term.{x}"] for x in ("illiquid_liabilities", "life_best_estimate", "life_equities")
        )
        figure.result = long_term.life_limit(illiquid, owed, whole, at.exercise)
    return groups


def _risk_groups(undertaking: Undertaking) -> RiskGroups:
    obligations, losses = undertaking.obligations, Losses(undertaking)
    rows = obligations.rows.where(obligations.rows.line >= len(LIKE_NON_LIFE))
    (names, group), value = products(rows.line, rows.product), obligations.values(rows)[0]
    estimate, weighted = (totals(group, x, len(names)) for x in (value, value * rows.year))
    duration = np.divide(weighted, estimate, out=np.zeros(len(names)), where=estimate > 0)
    mortality, lapse = (
        _by_group(names, estimate, [x for module in MODULES for x in losses.of(module, scenario)])
        for scenario in ("mortality", "lapse_up")
    )
    labels = np.array([name or LINES[line] for line, name in names], object)
    return RiskGroups(labels, estimate, duration, mortality, lapse)


def _by_group(names: list[tuple[int, str]], estimate: Floats, losses: list[Loss]) -> Floats:
    """A simplification for the rest of a line is shared by best estimate."""
    place = {(line, name.lower()): number for number, (line, name) in enumerate(names)}
    charge, lines = np.full(len(names), np.nan), np.array([line for line, _ in names])
    for_the_rest = [x for x in losses if x.source == SIMPLIFIED and not x.product]
    for loss in losses:
        if loss not in for_the_rest and (number := place.get((loss.line, loss.product.lower()))) is not None:
            charge[number] = np.nan_to_num(charge[number]) + loss.gross
    without = np.isnan(charge) & (estimate > 0)
    for loss in for_the_rest:
        rest = without & (lines == loss.line)
        charge[rest] = np.nan_to_num(charge[rest]) + loss.gross * estimate[rest] / estimate[rest].sum()
    return charge


def _put_buffer(undertaking: Undertaking, held: Positions) -> None:
    at, obligations, paragraph = undertaking.at, undertaking.obligations, undertaking.at.cite("liquidity_buffer")
    classes = at.ledger.traced(lambda: _classes(at, held))

    def value_of(name: str, in_fund: bool) -> float:
        chosen = (classes.read() == CLASSES.index(name)) & ((held.content >= 0) == in_fund)
        return max(held.cited_value(at.ledger, chosen), 0.0)

    for key, kind in LIQUID.items():
        at.put(key, partial(value_of, *kind), paragraph)
    with at.figure("long_term.liquid_assets", paragraph) as figure:
        values, in_fund = np.array([at[key] for key in LIQUID]), np.array([x for _, x in LIQUID.values()])
        levels = np.array([CLASSES.index(name) for name, _ in LIQUID.values()])
        figure.result = long_term.liquid_assets(values, levels, in_fund, at.setting("one_euro"), at.exercise)
    at.put("long_term.recoverables", lambda: at.total(*(f"recoverables.{x}" for x in LIKE_NON_LIFE)), paragraph)
    with at.figure("long_term.unrecognised_recoverables", paragraph) as figure:
        rows = obligations.rows.where((obligations.rows.line < len(LIKE_NON_LIFE)) & (obligations.rows.ceded != 0))
        figure.result = max(obligations.values(rows)[1] @ (1 - recognised_share(at.ledger, rows)), 0.0)
    with at.figure("long_term.best_estimate", paragraph) as figure:
        ceded, weak = at["long_term.recoverables"], at["long_term.unrecognised_recoverables"]
        cut = at.parameter("liquidity.haircut.reinsurance") * max(ceded - weak, 0.0)
        cut += at.parameter("liquidity.haircut.other_reinsurance") * weak
        figure.result = at.total(*(f"best_estimate.{x}" for x in LIKE_NON_LIFE)) - ceded + cut
    with at.figure("long_term.buffer", paragraph) as figure:
        liquid, owed = at["long_term.liquid_assets"], at["long_term.best_estimate"]
        figure.result = liquid / owed if owed > 0 else None


def _classes(at: Section, held: Positions) -> Ints:
    """Each row's position in CLASSES, or -1."""
    high, middling = (held.rating <= at.parameter(f"liquidity.{x}_worst_step") for x in ("level_2a", "level_2b"))
    is_ordinary, outside = np.isin(held.issuer_type, NOT_FINANCIAL), ~held.intra_group
    bond = held.is_class("corporate_bond", "loan", "other_government_bond") & is_ordinary
    listed = held.is_class("equity_type_1") & is_ordinary & (held.participation == 0) & (held.long_term_backing == 0)
    conditions = {
        "cash": held.is_class("cash"),
        "level_1": held.is_class("eea_government_bond", "guaranteed_securitisation") | (held.public_guarantee == 1),
        "level_2a": high & (bond | (held.is_class("covered_bond") & outside)),
        "securitisation": (held.sts > 0) & (high | (held.sts == STS.index("senior"))) & outside,
        "level_2b": (bond & middling) | listed,
    }
    return np.select([conditions[name] for name in CLASSES], list(range(len(CLASSES))), -1)


def _passes(at: Section, backing: str) -> bool:
    if (declared := at.setting("forced_selling_test")) != "not_used":
        return bool(declared == "passed")
    if backing == "life":
        return bool(at["long_term.life_claimed"] <= at["long_term.life_limit"] * (1 + _ROUNDING))
    buffer = at["long_term.buffer"]
    return buffer is not None and bool(buffer > at.parameter("liquidity.least_buffer"))


def qualifying(at: Section, held: Positions) -> np.ndarray:
    """Among equities."""
    passed = [n in held.long_term_backing and n > 0 and _passes(at, x) for n, x in enumerate(LONG_TERM_BACKINGS)]
    return np.array(passed)[held.long_term_backing]


def _doubt_claims(undertaking: Undertaking, groups: RiskGroups) -> None:
    at, held, case = undertaking.at, undertaking.positions, undertaking.ledger.case
    is_declared, buffer = case["forced_selling_test"] != "not_used", at.peek("long_term.buffer")
    limit, size = at.peek("long_term.life_limit"), "not defined" if buffer is None else f"only {buffer:.1%}"
    reasons = {
        "life": f"the illiquid liabilities allow a claim of {limit:,.0f} at most ({at.cite('illiquid_liabilities')})",
        "non_life": f"the liquidity buffer is {size} ({at.cite('liquidity_buffer')})",
    }
    if not len(backing_non_life(undertaking, held)):
        reasons["non_life"] = "no asset has backs_non_life, so the liquidity buffer is nil. Mark the non-life assets"
    for backing, reason in reasons.items():
        if not (claimed := held.value.sum(where=_is_claimed(held, backing))):
            continue
        texts = []
        if not _passes(at, backing):
            why = f"the forced selling test has failed ({at.cite('forced_selling')})" if is_declared else reason
            texts.append(f"Equities of {claimed:,.0f} with the long_term_backing {backing} are NOT long-term: {why}.")
        elif not is_declared:
            texts += _life_premises(at, groups) if backing == "life" else _buffer_premises(undertaking)
        if case.size("entities") and not is_declared:
            texts.append(_IN_A_GROUP.format(backing=backing, paragraph=at.cite("long_term_in_groups")))
        for text in texts:
            undertaking.doubt("holdings", text, SMALL_FALL * claimed)


def _life_premises(at: Section, groups: RiskGroups) -> Iterator[str]:
    by_group = groups.illiquid(at).step("illiquid best estimate by group").value
    if len(names := groups.name[(by_group > 0) & np.isnan(groups.lapse)]):
        yield (
            f"Long-term equity rests on {', '.join(names[:_SHOWN])} being illiquid, and the case has no lapse_up "
            "scenario for them. Give it, or an amount of 0 in life_simplifications if they cannot lapse."
        )


def _buffer_premises(undertaking: Undertaking) -> Iterator[str]:
    at, case = undertaking.at, undertaking.ledger.case
    in_funds = sum(at.peek(key) for key, (_, in_fund) in LIQUID.items() if in_fund)
    if in_funds and case["one_euro"] is None and case["currency"] != "EUR":
        yield f"one_euro is not set, so the liquidity buffer takes its limit on funds to be in {case['currency']}."
    below_level_1 = sum(at.peek(key) for key, (name, _) in LIQUID.items() if name.startswith("level_2"))
    if below_level_1 and not undertaking.positions.issuer_type.any():
        yield "No holding has an issuer_type, so the liquidity buffer takes none as a bank's or an insurer's. Give it."


def near_limits(undertaking: Undertaking) -> Iterator[tuple[str, dict[str, float | str]]]:
    """Each test that is only just passed or failed, with the figures of its other side."""
    at, held = undertaking.at, undertaking.positions
    if not are_in_force(at) or at.ledger.case["forced_selling_test"] != "not_used":
        return
    if claimed := at.peek("long_term.life_claimed"):
        groups, passed = _risk_groups(undertaking), _passes(at, "life")
        stretch = 1 - NEAR if passed else 1 + NEAR
        owed, equities = at.peek("long_term.life_best_estimate"), at.peek("long_term.life_equities")
        illiquid = groups.illiquid(at, stretch).value
        limit = long_term.life_limit(illiquid, owed, equities, at.exercise).value
        # A share of all the obligations cannot slip below that of all the equities.
        limit *= 1 if illiquid >= owed * (1 - _ROUNDING) and limit < illiquid * (1 - NEAR) else stretch
        if (claimed <= limit * (1 + _ROUNDING)) != passed:
            text = f"A small change would turn the test of long-term equity ({at.cite('illiquid_liabilities')})"
            yield text, {"long_term.life_limit": limit}
    buffer, least = at.peek("long_term.buffer"), at.exercise["liquidity.least_buffer"]
    if _is_claimed(held, "non_life").any() and buffer and abs(buffer - least.value) <= NEAR * least.value:
        text = f"long_term.buffer is {buffer:.4g}, and long-term equity needs over {least.value:g} ({least.paragraph})"
        yield text, {"long_term.buffer": least.value * (1 - NEAR if buffer > least.value else 1 + NEAR)}
