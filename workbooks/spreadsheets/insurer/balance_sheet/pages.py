"""The sheet of the balance sheet."""

from workbooks.layout import Heading, Step
from workbooks.spreadsheets.insurer.sheets import Sheets, page, repeated
from workbooks.spreadsheets.shared.line import Line, Page, total
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.insurer.balance_sheet import ASSETS, PROVISIONS, SUBORDINATED

SIGNED = units.SIGNED_AMOUNT
_LABELS = {
    "unit_linked_assets": "Unit-linked assets",
    "recoverables": "Recoverables from reinsurers",
    "as_a_whole": "Provisions calculated as a whole",
}


def _pages(exercise: Exercise) -> list[Page]:
    def shown(keys: tuple[str, ...]) -> list[Step]:
        return [repeated("balance_sheet", key, _LABELS.get(key, key.replace("_", " ").capitalize())) for key in keys]

    owed = total(("technical_provisions", "subordinated", "other_liabilities"))
    on_excess = f"settings.tax_rate*MAX({total(ASSETS)}-({owed})-settings.tax_base,0)"
    taxes = f"IF(ISTEXT(settings.tax_base),settings.deferred_tax_liabilities,{on_excess})"
    excess = "@.total_assets-@.total_liabilities"
    has_deduction = exercise.applies("transitional_measures")
    provisions = total(PROVISIONS) + "-@.transitional.provisions" * has_deduction
    lines: list[Line | Step | Heading] = [
        Heading("Assets"),
        *shown(ASSETS),
        Line("deferred_tax_assets", "Deferred tax assets", "settings.deferred_tax_assets"),
        Line("total_assets", "Total assets", total((*ASSETS, "deferred_tax_assets")), SIGNED, True),
        Heading("Liabilities"),
        *shown(PROVISIONS),
        *[repeated("balance_sheet", "transitional.provisions", "Less the transitional deduction")] * has_deduction,
        Line("technical_provisions", "Technical provisions", provisions, SIGNED, True),
        Line("subordinated", "Subordinated liabilities", total(SUBORDINATED, "settings")),
        Line("other_liabilities", "Other liabilities", "settings.other_liabilities"),
        Line("deferred_tax_liabilities", "Deferred tax liabilities", taxes),
        Line("total_liabilities", "Total liabilities", f"{owed}+@.deferred_tax_liabilities", SIGNED, True),
        Line("excess_of_assets", "Excess of assets over liabilities", excess, SIGNED, True),
    ]
    return [page("Balance sheet", "Balance sheet", lines)]


SHEETS = Sheets(_pages)
