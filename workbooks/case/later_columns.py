"""Columns that came with the later law of Solvency II, in tables that users had already.

Their files may have headings such as Strategic or Reported for something else, and those must go on being read.
"""

from typing import NamedTuple

from xlcalc.exercises import Exercise
from xlcalc.programmes import INSURERS, sector_of

_OF_POSITIONS = (
    *("regional_government", "plain_unrated", "senior_tranche", "older_type_1", "public_guarantee"),
    *("programme_reduction", "negative_value", "own_funds_tier", "strategic_status"),
)
_LATER = {
    "holdings": (*_OF_POSITIONS, "reported_as"),
    "look_through": _OF_POSITIONS,
    "derivatives": ("clearing", "collateral_value", "netting_set"),
    "reinsurers": ("guarantor_type", "simplified_lgd", "last_resort"),
    "reinsurance_covers": ("non_proportional",),
    "non_life_terms": ("non_proportional",),
    "discounting": ("transitional",),
    "catastrophe_zones": ("postcode", "administrative_unit"),
    "extrapolation": ("instrument", "credit_risk_adjustment"),
    "volatility": ("currency_spread", "sensitivity_ratio", "own_portfolio", "country_spread", "debt_share"),
}
_MOVES_NO_RESULT = ("reported_as",)


class Later(NamedTuple):
    """The columns that are not looked for, and those that are only found under their own names."""

    unread: tuple[str, ...] = ()
    only_by_name: tuple[str, ...] = ()


def later_columns(table: str, exercise: Exercise) -> Later:
    names = _LATER.get(table, ())
    if sector_of(exercise) != INSURERS:
        return Later(unread=names)
    is_current = exercise.applies("market_rules_in_force")
    return Later(only_by_name=tuple(x for x in names if not is_current or x in _MOVES_NO_RESULT))
