"""An insurer's filled templates, with the outcome of each check and all that is to be said about them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xlcalc.errors import warning
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting import balance_sheet, default, life, market, mcr, non_life, own_funds, scr, simplifications
from xlcalc.reporting.filing import GIVEN, Check, Choice, Entry, Filing
from xlcalc.reporting.given import given_cells, unit_of
from xlcalc.reporting.layout import AMOUNT, PLACES, TITLES, kind_of
from xlcalc.reporting.newer_rules import notes_on_newer_rules
from xlcalc.reporting.shocks import Provisions
from xlcalc.reporting.terms import Cell

_REGULAR = Choice("s2c_AO:x0", "No")  # not an estimate that a supervisor asked for under Art. 112(7) of the Directive
_BY_CURRENCY = "S.26.07.01.03"
_FAR_ABOVE = 3
_LISTED = 12
_FLOATING = 1e-13  # of an amount, which a float cannot hold exactly


class Outcome(NamedTuple):
    """`holds` is None while one of the check's cells is left for the user. Rounding explains the `tolerance`."""

    check: Check
    found: float
    expected: float
    tolerance: float
    holds: bool | None


@dataclass(frozen=True)
class Templates:
    """`values` are the filled cells, with amounts in whole units of the `currency`. `left` says why each blank is one.

    Those that are not `unknown` count as nil in the sums. `axes` are the choices above the tables, by table and
    code. `notes` has the warnings first.
    """

    names: list[str]
    currency: str
    entries: dict[Cell, Entry]
    values: dict[Cell, float | str | Choice]
    left: dict[Cell, str]
    unknown: set[Cell]
    axes: dict[tuple[str, str], Choice]
    outcomes: list[Outcome]
    notes: list[str]


def filled_templates(run: Solvency) -> Templates:
    """The case must have passed `given.faults`."""
    case = run.ledger.case
    unit, notes = unit_of(case)
    filing, provisions = Filing(run, unit, given_cells(case, unit)), Provisions(run)
    balance_sheet.fill(filing)
    own_funds.fill(filing)
    scr.fill(filing)
    market.fill(filing, provisions)
    default.fill(filing)
    life.fill(filing, provisions)
    non_life.fill(filing, provisions)
    simplifications.fill(filing)
    mcr.fill(filing)
    return _finished(filing, [*notes, *filing.notes, *notes_on_newer_rules(filing)])


def _finished(filing: Filing, notes: list[str]) -> Templates:
    case = filing.run.ledger.case
    unused = "S.28.01" if Cell("S.28.02", "R0400", "C0130") in filing.entries else "S.28.02"
    if stray := [str(x) for x in filing.given if x.template == unused]:
        notes.append(warning(GIVEN, f"This insurer does not report {unused}, so {', '.join(stray)} is not used."))
    notes += _in_another_unit(filing)
    entries = {x: filing.entries[x] for x in PLACES if x in filing.entries and x.template != unused}
    values: dict[Cell, float | str | Choice] = {}
    left = {}
    for cell, entry in entries.items():
        if filing.has_value(cell):
            values[cell] = filing.number(cell).value if entry.value is None else entry.value
        else:
            left[cell] = f"It is {entry.source}, once those are filled." if entry.term else entry.source
    tables = dict.fromkeys(PLACES[x][0].code for x in values if x.template.startswith(("S.25", "S.26")))
    axes = {(table, "Z0010"): _REGULAR for table in tables}
    if _BY_CURRENCY in tables:
        axes[_BY_CURRENCY, "Z0040"] = Choice(f"s2c_CU:{case['currency']}", case["currency"])
    order = {cell: number for number, cell in enumerate(PLACES)}
    outcomes = [_outcome(filing, check) for check in sorted(filing.checks, key=lambda x: order[x.cell])]
    failures = [_failure(filing, x) for x in outcomes if x.holds is False]
    names = [name for name in TITLES if name != unused]
    unknown, notes = set(filter(filing.is_unknown, left)), [*failures, *dict.fromkeys(notes)]
    return Templates(names, case["currency"], entries, values, left, unknown, axes, outcomes, notes)


def _in_another_unit(filing: Filing) -> Iterator[str]:
    """The reconciliation reserve takes up any share capital, so no check would fail."""
    assets = filing.number(Cell("S.02.01", "R0500", "C0010")).value
    amounts = [x for x in filing.given if x.template == "S.23.01" and kind_of(x) == AMOUNT and filing.has_value(x)]
    if large := [str(x) for x in amounts if abs(filing.number(x).value) > _FAR_ABOVE * assets > 0]:
        text = f"{', '.join(large)} would be FAR ABOVE the total assets of {assets:,.0f}."
        yield warning(GIVEN, f"{text} Give amounts in the case's units, which the run turns into whole ones.")


def _outcome(filing: Filing, check: Check) -> Outcome:
    found, expected = filing.number(check.cell), check.term.value(filing.number)
    tolerance = found.error + expected.error + _FLOATING * abs(found.value)
    excess = found.value - expected.value
    holds = abs(excess) <= tolerance if check.sign == "=" else excess >= -tolerance
    is_open = any(map(filing.is_unknown, (check.cell, *check.term.cells())))
    return Outcome(check, found.value, expected.value, tolerance, None if is_open else holds)


def cells_in_words(check: Check) -> str:
    """Those that the check's own cell is compared with."""
    names = [str(x).removeprefix(f"{check.cell.template} ") for x in check.term.cells()]
    return ", ".join(names[:_LISTED]) + f" and {len(names) - _LISTED} more" * (len(names) > _LISTED)


def _failure(filing: Filing, outcome: Outcome) -> str:
    check, style = outcome.check, ",.0f" if kind_of(outcome.check.cell) == AMOUNT else ".6f"
    should = f"{'at least ' * (check.sign != '=')}{outcome.expected:{style}}"
    by = f" by {cells}" if (cells := cells_in_words(check)) else ""
    text = f"{check.cell} is {outcome.found:{style}}, and should be {should}{by}. {check.words}."
    return warning("templates", " ".join([text, *_causes(filing, check)]))


def _causes(filing: Filing, check: Check) -> Iterator[str]:
    cells = [check.cell, *check.term.cells()]
    for cell in cells:  # which grows
        term = filing.entries[cell].term if cell in filing.entries else None
        cells += [x for x in (term.cells() if term else ()) if x not in cells]
    sources = {word.rstrip(",") for x in cells if x in filing.entries for word in filing.entries[x].source.split()}
    entered = [key for key in filing.run.ledger.case.entered if key.startswith(PREFIX)]
    if keys := [key for key in entered if key in sources] or entered[:_LISTED]:
        yield f"The case enters {', '.join(keys)}. Enter its parts too, or give their cells in {GIVEN}."
    if GIVEN in sources:
        yield f"Check the cells that {GIVEN} gives."
