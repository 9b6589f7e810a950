"""The sheet that an insurer's board reads first."""

from collections.abc import Mapping, Sequence

from workbooks.layout import Block, Chart, Form, Note, Overview
from workbooks.spreadsheets.shared.summary import side_by_side
from xlcalc.exercises import Exercise
from xlcalc.insurer import transitional
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Ledger

POSITION = (
    ("Own funds eligible for the SCR", "@.own_funds"),
    ("Solvency capital requirement (SCR)", "@.scr"),
    ("Solvency ratio", "@.solvency_ratio"),
    ("Own funds eligible for the MCR", "@.own_funds.mcr"),
    ("Minimum capital requirement (MCR)", "@.mcr"),
    ("MCR ratio", "@.mcr_ratio"),
)
BALANCE_SHEET = (
    ("Investments", "@.investments"),
    ("Unit-linked assets", "@.unit_linked_assets"),
    ("Recoverables from reinsurers", "@.recoverables"),
    ("Other assets", "@.total_assets-@.investments-@.unit_linked_assets-@.recoverables"),
    ("Total assets", "@.total_assets"),
    ("Best estimate", "@.best_estimate"),
    ("Provisions calculated as a whole", "@.as_a_whole"),
    ("Risk margin", "@.risk_margin"),
    ("Other liabilities", "@.total_liabilities-@.technical_provisions"),
    ("Total liabilities", "@.total_liabilities"),
    ("Excess of assets over liabilities", "@.excess_of_assets"),
)
_DEDUCTION = "@.technical_provisions-@.best_estimate-@.as_a_whole-@.risk_margin"
_MODULES = (
    ("Market", "@.scr.market"),
    ("Counterparty default", "@.scr.default"),
    ("Life", "@.scr.life"),
    ("Health", "@.scr.health"),
    ("Non-life", "@.scr.non_life"),
    ("Intangible assets", "@.scr.intangible"),
    ("Operational", "@.scr.operational"),
)
_ALONE, _GROUP = {"": PREFIX}, {"Consolidation": "group", "Aggregation": "group.aggregation"}
WITH_AND_WITHOUT = {"With transitional": PREFIX, "Without": f"{PREFIX}.without_transitionals"}
_TOTALS = ("Solvency ratio", "Total assets", "Total liabilities", "Sum of the charges", "SCR")


def _overview(name: str, title: str, rows: Sequence[tuple[str, str]], columns: Mapping[str, str] = _ALONE) -> Overview:
    """`columns` has the prefix of each column's figures, by its heading."""
    return Overview(f"summary.{name}", title, list(columns), side_by_side(rows, list(columns.values())), _TOTALS)


def balance_sheet_of(exercise: Exercise) -> Sequence[tuple[str, str]]:
    place = [label for label, _ in BALANCE_SHEET].index("Other liabilities")
    deduction = [("Transitional deduction", _DEDUCTION)] * exercise.applies(transitional.METHOD)
    return (*BALANCE_SHEET[:place], *deduction, *BALANCE_SHEET[place:])


def summary_sheet(insurer: str, ledger: Ledger) -> Form:
    is_group, items = bool(ledger.case.size("entities")), balance_sheet_of(ledger.exercise)
    added = "+".join(formula for _, formula in _MODULES)
    requirement = (
        *_MODULES,
        ("Sum of the charges", added),
        ("Diversification", f"@.scr.basic+@.scr.operational-({added})"),
        ("Absorbed by technical provisions", "@.scr.adjustment.provisions"),
        ("Absorbed by deferred taxes", "@.scr.adjustment.taxes"),
        ("Ring-fencing", "@.scr-@.scr.diversified"),
        ("SCR", "@.scr"),
    )
    of_group = _overview("position", "Where the group stands", POSITION[:3], _GROUP)
    alone = WITH_AND_WITHOUT if transitional.is_used(ledger.section(PREFIX)) else _ALONE
    blocks: list[Block] = [
        Note("The solvency ratio sets eligible own funds against the SCR. The later sheets show every step."),
        of_group if is_group else _overview("position", "Where the insurer stands", POSITION, alone),
        _overview("balance_sheet", "Consolidated balance sheet" if is_group else "Balance sheet", items),
        _overview("scr", f"What the SCR{' on the consolidated data' * is_group} is made of", requirement),
        Chart("Gross charges by risk", "bar", "summary.scr.column_0", {"Charge": "summary.scr.column_1"}, beside=5),
    ]
    return Form(
        "Summary",
        f"{insurer}: summary" if insurer else "Summary",
        blocks,
        (58, *[23] * (2 if is_group else len(alone))),
    )
