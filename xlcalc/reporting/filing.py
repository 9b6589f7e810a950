"""The cells of one insurer's templates while they are filled, and the checks on them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX, is_entered
from xlcalc.reporting.layout import AMOUNT, PLACES, WORDS, kind_of
from xlcalc.reporting.terms import NIL, Cell, Constant, Rounded, Term, total

GIVEN = "template_cells"
_DECIMALS = 6  # of all but amounts, which are whole


class Choice(NamedTuple):
    """An option of a closed list, with its code in EIOPA's taxonomy."""

    code: str
    words: str

    def __str__(self) -> str:
        return f"{self.code} ({self.words})"


NOT_USED, USED = Choice("s2c_AP:x34", "Simplifications not used"), Choice("s2c_AP:x33", "Simplifications used")


@dataclass(frozen=True)
class Entry:
    """A cell has a `value` from its `source`, or follows from others by its `term`.

    With neither it is left for the user, and `source` says why. One that `may_be_nil` counts as nil until then.
    """

    source: str
    value: float | str | Choice | None = None
    term: Term | None = None
    may_be_nil: bool = False


class Check(NamedTuple):
    """`cell` equals `term`, or stands to it as `sign` says."""

    words: str
    cell: Cell
    term: Term
    sign: str = "="


def rounded(number: float, kind: str) -> float:
    """Halves go away from zero, as in a spreadsheet."""
    scale = 1 if kind == AMOUNT else 10**_DECIMALS
    return math.copysign(math.floor(abs(number) * scale + 0.5), number) / scale + 0.0


class Filing:
    """`unit` is the currency units in one of the case's. An open cell without an entry is not to be reported."""

    def __init__(self, run: Solvency, unit: float, given: dict[Cell, Entry]) -> None:
        self.run, self.unit, self.given = run, unit, given
        self.entries = dict(given)
        self.checks: list[Check] = []
        self.notes: list[str] = []
        self.entered = ""  # a figure that stands in for the calculation of the cells in hand

    def is_unknown(self, cell: Cell) -> bool:
        entry = self.entries.get(cell)
        if entry is None or entry.value is not None:
            return False
        return any(map(self.is_unknown, entry.term.cells())) if entry.term else not entry.may_be_nil

    def number(self, cell: Cell) -> Rounded:
        """A blank is nil."""
        entry, kind = self.entries.get(cell), kind_of(cell)
        half = 0.5 if kind == AMOUNT else 0.5 / 10**_DECIMALS
        if entry and entry.term:
            value, error = entry.term.value(self.number)
            return Rounded(rounded(value, kind), error + half * (value != rounded(value, kind)))
        return Rounded(entry.value, half) if entry and isinstance(entry.value, float) else Rounded(0.0)

    def is_blank(self, cells: Iterable[Cell]) -> bool:
        return not any(map(self.has_value, cells))

    def has_value(self, cell: Cell) -> bool:
        """A sum that is nil has none while one of its parts is left for the user."""
        entry = self.entries.get(cell)
        if entry is None or entry.term is None:
            return entry is not None and entry.value is not None
        is_left = (x in self.entries and not self.has_value(x) for x in entry.term.cells())
        return not self.is_unknown(cell) and (self.number(cell).value != 0 or not any(is_left))


class Form:
    """One template of a filing. A cell is named "R0010:C0020", or by its row alone in the form's usual `column`."""

    def __init__(self, filing: Filing, template: str, column: str = "") -> None:
        self.filing, self.template, self.column = filing, template, column
        self.run, self.at = filing.run, filing.run.at
        self.case, self.exercise = self.at.ledger.case, self.at.exercise

    def under(self, column: str) -> "Form":
        return Form(self.filing, self.template, column)

    def __getitem__(self, name: str) -> Cell:
        row, _, column = name.partition(":")
        if (cell := Cell(self.template, row, column or self.column)) not in PLACES:
            raise LookupError(f"{cell} is crossed out, or is not in the template")
        return cell

    def has(self, name: str) -> bool:
        return Cell(self.template, name, self.column) in PLACES

    def total(self, names: Iterable[str]) -> Term:
        return total(self[name] for name in names)

    def has_result(self, key: str) -> bool:
        return f"{PREFIX}.{key}" in self.at.ledger.figures

    def result_or_nil(self, key: str) -> float:
        """For a figure that only some exercises have."""
        return (self.at[key] or 0.0) if self.has_result(key) else 0.0

    def amount(self, number: float) -> Term:
        """An amount of the case, as a term."""
        return Constant(rounded(number * self.filing.unit, AMOUNT), 0.5)

    def shown(self, number: float) -> str:
        return f"{number * self.filing.unit:,.0f}"

    def _enter(self, name: str, entry: Entry) -> None:
        if self.filing.entered and entry.source.removeprefix(f"{PREFIX}.") not in self._entered():
            entry = Entry(f"The case enters {PREFIX}.{self.filing.entered}, and not what lies behind it.")
        if self[name] not in self.filing.given:
            self.filing.entries[self[name]] = entry

    def _entered(self) -> set[str]:
        return {key.removeprefix(f"{PREFIX}.") for key in self.case.entered}

    def put(self, name: str, value: Any, source: str) -> None:
        """An amount is in the case's units. None is not reported."""
        if value is None:
            return
        if (kind := kind_of(self[name])) != WORDS:
            value = rounded(float(value) * (self.filing.unit if kind == AMOUNT else 1), kind)
        self._enter(name, Entry(source, value))

    def result(self, name: str, key: str) -> None:
        self.put(name, self.at[key], f"{PREFIX}.{key}")

    def setting(self, name: str, setting: str) -> None:
        self.put(name, self.case[setting], f"settings.{setting}")

    def derive(self, name: str, term: Term, words: str = "the sum of its parts") -> None:
        """A user's own value for the cell is checked against the term."""
        self._enter(name, Entry(words, term=term))
        if self[name] in self.filing.given:
            self.check(f"It is {words}", name, term)

    def leave(self, names: Iterable[str], why: str, may_be_nil: bool = False) -> None:
        for name in names:
            self._enter(name, Entry(why, may_be_nil=may_be_nil))

    def check(self, words: str, name: str, term: Term = NIL, sign: str = "=") -> None:
        self.filing.checks.append(Check(words, self[name], term, sign))

    def note(self, text: str) -> None:
        self.filing.notes.append(f"{self.template}: {text}")

    def split(self, amount: float, setting: str, usual: str, others: Sequence[str], beside: float = 0.0) -> None:
        """A setting that the template shows by kind. What the `others` do not hold goes into the `usual` cell.

        They also hold an amount `beside` the setting.
        """
        whole = self.amount(amount + beside)
        rest = whole - self.total(others)
        self.derive(usual, rest, f"settings.{setting}, less its other kinds")
        self.check(f"The kinds of {setting} are no more than it", usual, NIL, ">=")
        left = rest.value(self.filing.number)
        is_open = left.value > left.error and self[usual] not in self.filing.given
        for name in (name for name in others if self[name] not in self.filing.entries):
            if is_open:
                self.leave([name], f"The case does not say how much of {setting} is of this kind.", may_be_nil=True)
            else:
                self.put(name, 0.0, f"settings.{setting} has none of this kind")
        if is_open:
            cell = self[usual]
            place = f"{cell.row}:{cell.column} ({PLACES[cell][1].label.removeprefix('Less ').lower()})"
            self.note(
                f"{left.value:,.0f} of {setting} is of no stated kind, and is put in {place}. Split it in {GIVEN}."
            )

    @contextmanager
    def unless_entered(self, *charges: str) -> Iterator[None]:
        """The cells that are filled within explain these charges. If one is entered, they are left for the user."""
        keys = (f"scr.{basis}{charge}" for charge in charges for basis in ("", "net.", "absorbed."))
        before = self.filing.entered
        self.filing.entered = next((key for key in keys if is_entered(self.case, key)), before)
        yield
        self.filing.entered = before
