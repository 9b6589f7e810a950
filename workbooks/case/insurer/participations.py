"""What the deduction of financial participations needs to know of a holding."""

from workbooks.case.columns import choice
from workbooks.case.insurer.parts import Inputs
from xlcalc.insurer.market.participations import STATUSES, TIERS

_TIER_HELP = "From 2025: a financial participation's tier in that institution's capital. Blank: common_equity"
_STATUS_HELP = (
    "From 2025: a financial participation that is strategic. It is not deducted today with method_1 of Directive "
    "2002/87/EC, and from 2027 with the supervisor's permission"
)
_COLUMNS = (choice("own_funds_tier", _TIER_HELP, TIERS, -1), choice("strategic_status", _STATUS_HELP, STATUSES, 0))

INPUTS = Inputs(columns={"holdings": _COLUMNS, "look_through": _COLUMNS})
