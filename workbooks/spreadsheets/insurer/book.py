"""The sheets of an insurer's input spreadsheet."""

from functools import cache
from typing import Any

from udfs.arguments import Argument
from workbooks.case.contents import Contents
from workbooks.files.opened_workbook import OpenedWorkbook
from workbooks.helper_tabs import ALL_TABS, tab_file
from workbooks.helper_tabs.tab import FilledTabs, Inputs
from workbooks.layout import Form, Listing
from workbooks.spreadsheets.insurer import summary
from workbooks.spreadsheets.insurer.balance_sheet.pages import SHEETS as BALANCE_SHEET
from workbooks.spreadsheets.insurer.balance_sheet.stressed import stressed_sheet
from workbooks.spreadsheets.insurer.capital import SHEETS as CAPITAL
from workbooks.spreadsheets.insurer.catastrophe import SHEETS as CATASTROPHE
from workbooks.spreadsheets.insurer.default.pages import SHEETS as DEFAULT
from workbooks.spreadsheets.insurer.group import SHEETS as GROUP
from workbooks.spreadsheets.insurer.life.pages import SHEETS as LIFE
from workbooks.spreadsheets.insurer.market.pages import SHEETS as MARKET
from workbooks.spreadsheets.insurer.mcr import SHEETS as MCR
from workbooks.spreadsheets.insurer.non_life.pages import SHEETS as NON_LIFE
from workbooks.spreadsheets.insurer.own_funds import SHEETS as OWN_FUNDS
from workbooks.spreadsheets.insurer.provisions import SHEETS as PROVISIONS
from workbooks.spreadsheets.insurer.recoverables import SHEETS as RECOVERABLES
from workbooks.spreadsheets.insurer.risk_margin.pages import SHEETS as RISK_MARGIN
from workbooks.spreadsheets.insurer.transitional import SHEETS as TRANSITIONAL
from workbooks.spreadsheets.shared.book import Figures
from workbooks.spreadsheets.shared.line import Page, enterable_on
from workbooks.spreadsheets.shared.pages import page_sheet
from workbooks.spreadsheets.shared.status import Need
from xlcalc.exercises import Exercise
from xlcalc.insurer import group
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Ledger
from xlcalc.programmes import INSURER, exercises_of

_OVERALL = (BALANCE_SHEET, CAPITAL, OWN_FUNDS, MCR)
_RISKS = (MARKET, DEFAULT, LIFE, NON_LIFE, CATASTROPHE)
_ALL = (*_OVERALL, PROVISIONS, RECOVERABLES, RISK_MARGIN, TRANSITIONAL, *_RISKS, GROUP)
_NEEDS = (Need(("obligations", "policies")), Need(("mortality",), given="policies"))
# Sheets that apply only if one of these tables has rows, or one of these figures is not nil.
_ONLY_WITH = {
    ("Ring-fencing",): ("ring_fenced_funds",),
    ("Transitional measures",): ("transitional_provisions", "transitional_rates", "transitional.provisions"),
    ("Reinsurance", "Recoverables by reinsurer"): ("reinsurers", "recoverables"),
    ("Life",): ("scr.life", "policies"),
    ("Health",): ("scr.health", "health_countries"),
    ("Life and health losses",): ("scr.life", "scr.health.slt", "policies", "shocked_obligations"),
    ("Premium and reserve", "Non-life lines", "Non-life regions"): ("scr.non_life", "scr.health.non_slt"),
    ("Non-life layers",): ("premium_layers",),
    ("Non-life catastrophe", "Natural catastrophe", "Man-made catastrophe"): ("scr.non_life",),
}


def insurer_figures(run: Solvency, contents: Contents, blank: bool) -> Figures:
    ledger, sheets = run.ledger, list[Form | Listing]()
    for module in _ALL:
        sheets += [page_sheet(page, ledger, blank) for page in module.pages(ledger.exercise) if _applies(page, ledger)]
        sheets += module.listings(run)
        if module is CAPITAL:
            sheets.append(stressed_sheet(ledger.exercise))
    front = summary.summary_sheet(contents.settings.get("insurer", ""), ledger)
    return Figures([front], sheets, headline=f"{PREFIX}.own_funds+{PREFIX}.scr", needs=_NEEDS, unused=_unused(ledger))


def _unused(ledger: Ledger) -> list[str]:
    def is_used(name: str) -> bool:
        figure = ledger.figures.get(f"{PREFIX}.{name}")
        return bool(ledger.case.size(name) if name in ledger.case.tables else figure and figure.value)

    return [sheet for sheets, names in _ONLY_WITH.items() if not any(map(is_used, names)) for sheet in sheets]


def _applies(page: Page, ledger: Ledger) -> bool:
    return page.prefixes[0] != group.PREFIX or bool(ledger.case.size("entities"))


def empty_group(book: OpenedWorkbook, exercise: Exercise) -> dict[str, Any]:
    """A parent with nothing, which gives a blank workbook the group's sheets if `book` has them."""
    if f"{group.PREFIX}.scr" not in book.names or not exercise.applies("group_scr"):
        return {}
    amounts = {name: [0.0] for name in ("scr", "own_funds", "mcr", "risk_margin")}
    return {"entities": {"name": ["Not run yet"], "role": ["parent"], **amounts}}


def tab_inputs(run: Solvency) -> dict[str, Inputs]:
    return {name: inputs for module in _ALL for name, inputs in module.tabs(run).items()}


def filled_tabs(run: Solvency) -> FilledTabs:
    return {tab_file(name): (ALL_TABS[name], inputs) for name, inputs in tab_inputs(run).items()}


@cache
def enterable() -> dict[str, Argument]:
    return enterable_on(page for x in exercises_of(INSURER) for module in _ALL for page in module.pages(x))
