"""What only the reporting templates read. None of it moves a result."""

from udfs.arguments import Choice
from workbooks.case.columns import NONE, TableKind, choice, number, text
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import Setting
from xlcalc.reporting.items import ITEMS, UNITS
from xlcalc.units import SIGNED_AMOUNT

_UNITS_HELP = f"For the reporting templates: {', '.join(UNITS)}. Blank: by one_euro in euros, and else units"

INPUTS = Inputs(
    tables={
        "template_cells": TableKind(
            "Template cells",
            "Cells of the reporting templates that only you know, such as the share capital. They move no result.",
            (
                text("template", "Its code, such as S.23.01"),
                text("row", "The row's code, such as R0010"),
                text("column", "The column's code, such as C0020"),
                number("value", "An amount in the case's units, or a ratio as a decimal", SIGNED_AMOUNT, NONE),
                text("text", "Or: the words of a cell that takes no number", optional=True),
            ),
            needs="reporting_templates",
        )
    },
    revalued=(Setting(Choice("amounts_in", _UNITS_HELP, tuple(UNITS)), "reporting_templates"),),
    columns={"holdings": (choice("reported_as", "Its row of S.02.01. Blank: by its CIC or its class", ITEMS, -1),)},
)
