"""How much higher each line's standard deviations would be without its non-proportional reinsurance."""

import numpy as np

from xlcalc.case import filled, where
from xlcalc.figure import Floats
from xlcalc.insurer.non_life import development
from xlcalc.insurer.non_life.segments import COUNT, Segments
from xlcalc.insurer.undertaking import is_entered
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.rules import has_rule


def _is_calculated(at: Section, own: Floats, name: str) -> np.ndarray:
    entered = np.array([is_entered(at.ledger.case, f"premium_reserve.{line}.{name}") for line in LIKE_NON_LIFE])
    return np.asarray(np.isnan(own) & ~entered)


def premium_sd_relief(at: Section, segments: Segments) -> Floats:
    """Nil where the adjustment is granted with or without a cover."""
    terms = segments.terms
    if not has_rule(at.exercise, "premium_reserve.needs_cover"):
        return np.zeros(COUNT)
    standard = at.parameter("premium_reserve.premium_sd") * (1 - terms.equalised_premium)
    adjustment = filled(terms.adjustment, at.parameter("premium_reserve.adjustment"))
    is_adjusted = (terms.non_proportional == 1) & _is_calculated(at, terms.premium_sd, "premium_sd")
    return np.asarray(filled(terms.gross_premium_sd, standard) * (1 - adjustment) * is_adjusted)


def reserve_sd_relief(at: Section, segments: Segments, lost: np.ndarray) -> Floats:
    """`lost` marks the adverse development covers that are taken away."""
    covers, terms, found = segments.developments, segments.terms, np.zeros(COUNT)
    for index in np.unique(covers["line"][lost]):
        line = LIKE_NON_LIFE[index]
        left = development.adjustment(at, where(covers, (covers["line"] == index) & ~lost), line).value
        standard = at.parameter("premium_reserve.reserve_sd")[index] * (1 - terms.equalised_reserve[index])
        found[index] = standard * (left - at[f"premium_reserve.{line}.reserve_adjustment"])
    return found * _is_calculated(at, terms.reserve_sd, "reserve_sd")
