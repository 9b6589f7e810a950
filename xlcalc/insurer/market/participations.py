"""The part of each financial participation that is deducted from own funds, and so bears no market risk."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from xlcalc.case import Case, filled
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats, Ints
from xlcalc.grouping import by_name, totals
from xlcalc.insurer.market.columns import PARTICIPATIONS
from xlcalc.insurer.undertaking import PREFIX, Undertaking, is_entered
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import NEAR
from xlcalc.own_funds import participations
from xlcalc.units import LARGEST
from xlcalc.valuation.asset_classes import treated
from xlcalc.valuation.positions import Positions

TIERS = ("common_equity", "additional_tier_1", "tier_2")
STATUSES = ("none", "strategic", "method_1", "permission", "both")
# The insurer's own items that each lower tier of an institution's capital comes off.
LOWER_TIERS = {"restricted": "additional_tier_1", "tier_2": "tier_2"}
_FINANCIAL = PARTICIPATIONS.index("financial")
_LIMIT = "participations.limit"


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    for table in ("holdings", "look_through"):
        rows = case.tables[table]
        financial, problem = rows["participation"] == _FINANCIAL, "is only for a financial participation."
        for column, given in (("own_funds_tier", 0), ("strategic_status", 1)):
            yield from each(f"{table}.{column}", (rows[column] >= given) & ~financial, f"{problem} Leave it blank.")
        if exercise.applies("participation_thresholds"):
            debt = financial & np.isnan(rows["deducted_share"]) & treated(rows["asset_class"], "has_duration", True)
            cure = f"Give its tier in the institution's capital ({exercise.cite('participation_tiers')})"
            problem = f"is blank. {cure}, or leave participation blank if it is no part of that capital."
            yield from each(f"{table}.own_funds_tier", debt & (rows["own_funds_tier"] < 0), problem)


def put_limit(undertaking: Undertaking, rerun: Callable[[Case], Section]) -> None:
    """Market risk needs the limit before own funds are known. A trial finds them, as no deduction moves them."""
    at, held, case = undertaking.at, undertaking.positions, undertaking.ledger.case
    if not at.exercise.applies("participation_thresholds"):
        if ((held.own_funds_tier >= 0) | (held.strategic_status > 0)).any():
            at.ledger.note(f"{at.exercise.name} does not use the columns own_funds_tier and strategic_status.")
        return
    with at.figure(_LIMIT, at.cite("participation_thresholds")) as figure:
        if _is_calculated(held).any() and not is_entered(case, _LIMIT):
            trial = rerun(replace(case, entered=case.entered | {f"{PREFIX}.{_LIMIT}": LARGEST}))
            name = "unrestricted tier 1 before the deduction"
            tier_1 = at.ledger.working(
                name, lambda: trial.peek("available.before_participations"), at.cite("own_funds")
            )
            figure.result = participations.limit(at.ledger.read(tier_1), at.exercise)
        else:
            at.ledger.because("no deducted share is calculated from own funds")
    for key, tier in LOWER_TIERS.items():
        with at.figure(f"participations.{key}", at.cite("participation_tiers")) as figure:
            own = held.own_funds_tier == TIERS.index(tier)
            held.cite_rows(at.ledger, own)
            figure.result = (held.value * own) @ deducted_shares(at, held) if own.any() else 0.0
    if _is_calculated(held).any():
        _raise_doubts(undertaking)


def deducted_shares(at: Section, held: Positions) -> Floats:
    """By position. A share that the case gives stands, and its position still counts towards the limit."""
    financial, exercise = held.participation == _FINANCIAL, at.exercise
    if "market.financial_deducted" in exercise and financial.any():
        return financial * at.parameter("market.financial_deducted")
    found = np.zeros(len(held))
    if exercise.applies("participation_thresholds") and _is_calculated(held).any():
        counted, _, institution, value = _by_institution(at, held)
        found[counted] = at.ledger.read(participations.deducted_shares(value, at[_LIMIT], exercise))[institution]
    return financial * filled(held.deducted_share, found)


def with_strategic(held: Positions, exercise: Exercise) -> Positions:
    """What is left of a strategic financial participation falls as any strategic one does."""
    if not exercise.applies("participation_thresholds"):
        return held
    kind = np.where(held.strategic_status > 0, PARTICIPATIONS.index("strategic"), held.participation)
    return replace(held, participation=kind)


def _is_calculated(held: Positions) -> np.ndarray:
    return (held.participation == _FINANCIAL) & np.isnan(held.deducted_share) & ~held.pure_dc


def _by_institution(at: Section, held: Positions) -> tuple[np.ndarray, list[str], Ints, Floats]:
    """The positions that are not exempt, the institutions, each such position's institution, and their values."""
    exempt = np.isin(
        held.strategic_status, [STATUSES.index(x) for x in (at.parameter("participations.exempt"), "both")]
    )
    counted = (held.participation == _FINANCIAL) & ~exempt & ~held.pure_dc
    held.cite_rows(at.ledger, counted)
    names, institution = by_name(held.issuer[counted])
    return counted, names, institution, totals(institution, held.value[counted], len(names))


def _raise_doubts(undertaking: Undertaking) -> None:
    at = undertaking.at
    most, (_, names, _, value) = at.peek(_LIMIT), _by_institution(at, undertaking.positions)
    for name, amount in zip(names, value, strict=True):
        if abs(amount - most) <= NEAR * most:
            here, there = (
                value @ participations.deducted_shares(value, x, at.exercise).value
                for x in (most, amount * (1 - 1e-9) if amount <= most else amount)
            )
            text = (
                f"The insurer is near a threshold. The participation in {name} is {amount:,.0f}, and one above "
                f"{most:,.0f} is deducted in full ({at.cite('participation_thresholds')}): the deductions are "
                f"{here:,.0f} here and {there:,.0f} there."
            )
            undertaking.doubt("holdings", text, there - here, "own_funds")
