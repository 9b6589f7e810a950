"""The inputs of counterparty default risk."""

from udfs.arguments import Rating
from workbooks.case.columns import ID, NONE, TableKind, choice, flag, number, text
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import flag_setting
from xlcalc.insurer.default.derivatives import CLEARINGS
from xlcalc.insurer.default.financing import TRANSACTIONS
from xlcalc.insurer.default.holdings import DEBTORS, LOAN_STATUSES
from xlcalc.lines_of_business import LINES
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.probability import ISSUER_TYPES
from xlcalc.units import AMOUNT, RATIO, SHARE

_DEBTOR_HELP = (
    "Who owes a receivable. cedant: a deposit with one. commitment: called up but unpaid. "
    "financing: it is listed in that table"
)
_POSITION = (
    choice("debtor", _DEBTOR_HELP, DEBTORS, 0),
    number("guarantee_share", "Solvency II: a mortgage loan's public guarantee, divided by its value", RATIO, 0.0),
    flag("provisional_guarantee", "Review and 2027: TRUE if that guarantee qualifies only by a provisional payment"),
    choice("loan_status", "Review and 2027: the state of a loan", LOAN_STATUSES, 0),
    number("recovery_share", "A forborne or defaulted loan's discounted recoveries, divided by its value", RATIO, NONE),
)
_CATASTROPHE_HELP = "Its share of all that reinsurance takes off catastrophe risk: health's, for a health line"
_CEDANTS_HELP = "TRUE to keep cedants and unpaid commitments in type 1, however many names"
_SIMPLIFIED_HELP = "TRUE for the higher multiple of σ in both bands"
_REPOS_HELP = "TRUE to treat repos and securities lending as type 1 before 2027 too, as EIOPA's guideline does"
_BY_EXPOSURE_HELP = "TRUE to share out one risk-mitigating effect by the exposures of all reinsurers and derivatives"
_CLEARING_HELP = (
    "Solvency II. margined: under Art. 11 of EMIR. cleared: as a client under Art. 192a(1). cleared_omnibus: under "
    "Art. 192a(2). clearing_member: directly with a qualifying central counterparty. Blank: uncleared"
)
_FINANCING = (
    ID,
    text("counterparty", "The counterparty's group"),
    Rating(by_row=True, blank=UNRATED),
    choice("kind", "The transaction. A default fund is that of a qualifying central counterparty", TRANSACTIONS),
    number("value", "The value of the cash or securities that you lent, or of the contribution", AMOUNT),
    number("collateral", "The risk-adjusted value of the cash or securities that you received", AMOUNT, 0.0),
    text("netting_set", "The netting agreement that covers it. Blank: it is not netted", optional=True),
    choice("issuer_type", "bank and the insurers must meet their capital requirements", ISSUER_TYPES, 0),
    number("solvency_ratio", "Of an unrated insurer: 1.5 for 150%", RATIO, NONE),
)

INPUTS = Inputs(
    tables={
        "reinsurance_covers": TableKind(
            "Reinsurance covers",
            "Each non-life reinsurer's part in each line. Catastrophe cover that no row takes is the riskiest one's.",
            (
                text("reinsurer", "As in reinsurers", optional=True),
                choice("line", "A non-life or non-SLT health line", LINES),
                number("premium", "What its premiums take off the line's premium volume", AMOUNT),
                number("catastrophe_share", _CATASTROPHE_HELP, SHARE, 0.0),
                flag("non_proportional", "2027: TRUE if the cover is non-proportional reinsurance of premium risk"),
            ),
        ),
        "financing": TableKind(
            "Financing",
            "Repos, securities lending and default fund contributions. They add to the SCR, not to the balance sheet.",
            _FINANCING,
            needs="financing_exposures",
        ),
    },
    settings=(flag_setting("default_type_1_simplified", _SIMPLIFIED_HELP, "default_type_1_simple"),),
    revalued=(
        flag_setting("many_cedants_type_1", _CEDANTS_HELP, "default_types"),
        flag_setting("repos_type_1", _REPOS_HELP, "financing_exposures"),
        flag_setting("mitigation_by_exposure", _BY_EXPOSURE_HELP, "mitigation_by_exposure"),
    ),
    columns={
        "holdings": _POSITION,
        "look_through": _POSITION,
        "derivatives": (
            flag("not_netted", "TRUE if a negative value could not be set off on the counterparty's default"),
            number("own_lgd", "Your own loss given default, in place of the formula's", AMOUNT, NONE),
            choice("clearing", _CLEARING_HELP, CLEARINGS, -1),
            number(
                "collateral_value",
                "If cleared or margined: the market value of collateral. Blank: collateral",
                AMOUNT,
                NONE,
            ),
            text("netting_set", "Where a counterparty has several netting agreements: the contract's", optional=True),
        ),
    },
)
