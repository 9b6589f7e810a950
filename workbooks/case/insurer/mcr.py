"""The facts that the MCR depends on."""

from udfs.arguments import Choice
from udfs.functions.market import ONE_EURO
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import Setting, number_setting
from xlcalc import mcr, units

_KIND = f"For the MCR's floor: {', '.join(mcr.KINDS)}. Liability is any of the classes 10 to 15. Blank: by the lines"
_GUARANTEED = "The share of unit-linked provisions that has guarantees"

INPUTS = Inputs(
    settings=(
        number_setting("total_capital_at_risk", units.AMOUNT, "Of all life contracts, for the MCR", "mcr_life", 0.0),
        number_setting("unit_linked_guaranteed_share", units.SHARE, _GUARANTEED, "mcr_life", 0.0).dated(),
        number_setting(
            "one_euro", ONE_EURO, "A euro in the case's amounts: 0.001 for thousands of euros", "insurer_mcr"
        ).dated(),
    ),
    revalued=(Setting(Choice("insurer_kind", _KIND, tuple(mcr.KINDS)), "insurer_mcr"),),
)
