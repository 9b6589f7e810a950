"""The insurer's reinsurers."""

from udfs.arguments import Rating
from workbooks.case.columns import NONE, TableKind, choice, flag, number, text
from workbooks.case.insurer.parts import Inputs
from xlcalc import units
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.probability import ISSUER_TYPES

_COLUMNS = (
    text("reinsurer", "As the obligations name it. Blank: for the ceded amounts that name none", optional=True),
    text("group", "The group that it is one single name with. Blank: itself", optional=True),
    Rating(by_row=True, blank=UNRATED),
    choice("issuer_type", "insurer or equivalent_insurer if it meets its capital requirements", ISSUER_TYPES, 0),
    number("solvency_ratio", "Its own funds divided by its SCR: 1.5 for 150%", units.RATIO, NONE),
    flag("below_mcr", "TRUE if it does not meet its MCR"),
    number("pd", "Your own yearly probability of default, for the default adjustment alone", units.PROBABILITY, NONE),
    number("recovery", "Your own recovery rate for that, with any collateral", units.SHARE, NONE),
    number("recognised", "For weak or finite cover: the share of it that lowers the SCR", units.SHARE, NONE),
    number("mitigation", "Your own figure for its risk-mitigating effect", units.AMOUNT, NONE),
    number("collateral", "The risk-adjusted value of its collateral", units.AMOUNT, 0.0),
    flag("full_collateral", "Not in QIS5: TRUE if the collateral does not lower your claim in an insolvency"),
    flag("encumbered", "TRUE if 60% or more of its assets are pledged"),
    number("set_off", "What you owe it and could set off on its default", units.AMOUNT, 0.0),
    text("guarantor", "The group that takes its place by a full guarantee, letter of credit or cut-through", True),
    Rating("guarantor_rating", "That guarantor's rating", by_row=True, optional=True, blank=UNRATED),
    choice("guarantor_type", "That guarantor's issuer_type, such as government or bank", ISSUER_TYPES, 0),
    flag("simplified_lgd", "Solvency II: TRUE for the simplified loss given default of Art. 112a"),
    flag(
        "last_resort", "2027: TRUE for a Member State's scheme as reinsurer of last resort, whose cover counts in full"
    ),
)

INPUTS = Inputs(
    tables={"reinsurers": TableKind("Reinsurers", "One row for each reinsurer or special purpose vehicle.", _COLUMNS)}
)
