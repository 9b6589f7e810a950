"""The inputs of the transitional measures."""

from workbooks.case.columns import NONE, Currency, TableKind, choice, number
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import number_setting
from xlcalc.insurer.transitional import PROVISIONS, RATES
from xlcalc.lines_of_business import LINES
from xlcalc.units import AMOUNT, RATE, SHARE, SIGNED_AMOUNT

_EFFECTIVE_HELP = "The single rate that gives their best estimate. Blank: from the obligations and today's curve"
_LIMIT_HELP = "The most that the supervisor lets the transitional deduction be at this date. Blank: no limit"
_PORTION_HELP = "The portion of the day-one difference that you deduct. Blank: the most that the date allows"

INPUTS = Inputs(
    tables={
        PROVISIONS: TableKind(
            "Transitional provisions",
            "The provisions of day one, or as last recalculated, net of reinsurance, for the lines with an approval.",
            (
                choice("line", "The line of business", LINES),
                number("solvency_2", "Its technical provisions under Solvency II", SIGNED_AMOUNT),
                number("solvency_1", "Those under Solvency I", SIGNED_AMOUNT),
            ),
            needs="transitional_provisions",
        ),
        RATES: TableKind(
            "Transitional rates",
            "One row for each currency of the obligations that the table discounting marks as transitional.",
            (
                Currency("currency", "The currency code", by_row=True, blank=""),
                number("solvency_1_rate", "Their rate of interest on the last day of Solvency I", RATE),
                number("effective_rate", _EFFECTIVE_HELP, RATE, NONE),
            ),
            needs="transitional_rates",
        ),
    },
    settings=[number_setting("transitional_limit", AMOUNT, _LIMIT_HELP, "transitional_provisions").dated()],
    revalued=[number_setting("transitional_portion", SHARE, _PORTION_HELP, "transitional_portion").dated()],
)
