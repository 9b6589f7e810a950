"""Equities under legislative programmes, whose fall is lower up to a share of the own funds."""

import numpy as np

from xlcalc.figure import Floats
from xlcalc.insurer.market.columns import EQUITY_TREATMENTS
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.scr.market import equity
from xlcalc.valuation.positions import Positions

KEY = "market.equity.programmes"


def is_under_a_programme(equities: Positions) -> np.ndarray:
    """The duration-based fall is not among those that are reduced."""
    is_standard = equities.equity_treatment != EQUITY_TREATMENTS.index("duration_based")
    return (equities.programme_reduction > 0) & (equities.value > 0) & is_standard


def reductions(at: Section, equities: Positions) -> Floats:
    """The share that comes off each position's fall."""
    chosen = is_under_a_programme(equities)
    if not chosen.any() or not at.parameter("equity.programme.counts"):
        return np.zeros(len(equities))
    share = equity.share_within_limit(at[KEY], at.setting("programme_own_funds"), at.exercise)
    return at.ledger.read(share) * equities.programme_reduction * chosen


def is_over_the_limit(at: Section) -> bool:
    return bool(equity.share_within_limit(at.peek(KEY), at.ledger.case["programme_own_funds"], at.exercise).value < 1)


def doubt_own_funds(undertaking: Undertaking) -> None:
    """The eligible own funds depend on the SCR, so the limit rests on a setting, which the result can now judge."""
    at = undertaking.at
    if not at.exercise.applies("legislative_programmes"):
        return
    if relief := sum(at.peek(f"market.equity.{name}.relief") for name in equity.types_of(at.exercise)):
        given, found = at.ledger.case["programme_own_funds"], at.peek("own_funds")
        used, due = (equity.share_within_limit(at.peek(KEY), x, at.exercise).value for x in (given, found))
        if used and not np.isclose(used, due):
            text = f"it is {given:,.0f}, and the run's eligible own funds are {found:,.0f}. Give those, and run again."
            undertaking.doubt("settings.programme_own_funds", text, relief * abs(due / used - 1))
