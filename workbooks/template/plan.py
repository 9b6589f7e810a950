"""Which cell gets which value, with every reason why one may not."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time

from workbooks.template.addresses import address
from workbooks.template.book import Book, Place, Stored
from workbooks.template.dependents import Dependents
from workbooks.template.entries import Entry, entry_of, to_store
from workbooks.template.evaluation import Evaluation, Unknown
from workbooks.template.guards import obstacle
from workbooks.template.sheet import Cell, Sheet
from workbooks.template.targets import Targets
from workbooks.template.validation import Rule, rules_of
from workbooks.template.values import Value
from xlcalc.errors import Faults, InputError, shown

_NEAR_NUMBER = re.compile(r"[-+(~<>]? ?\d[\d.,' ]*\S{0,3}|nan|-?inf", re.IGNORECASE)


@dataclass(frozen=True)
class Planned:
    given: Value
    entry: Entry
    stored: Stored


class Plan:
    """Raises Faults. If it fills `as_far_as_possible`, it leaves those values out, and any for a crossed-out cell."""

    def __init__(self, book: Book, values: list[Value], as_far_as_possible: bool = False) -> None:
        self._as_far_as_possible = as_far_as_possible
        self._book, self._targets, self._dependents = book, Targets(book), Dependents(book)
        self._template = Evaluation(book, {}, ())
        self._rules: dict[Sheet, list[Rule]] = {}
        self._faults: list[InputError] = []
        self.cells: dict[Place, Planned] = {}
        self.notes: list[str] = []
        self.left_out: dict[str, str] = {}
        self.not_found: set[str] = set()
        self.kept: dict[str, Stored] = {}
        for value in values:
            try:
                self._add(value)
            except InputError as error:
                if error.where == book.name:
                    raise
                self._refuse(value, error.problem)
        self.stale: dict[Place, Cell] = self._dependents.stale(self.cells)
        self._validate()
        if forbidden := [place for place, planned in self.cells.items() if planned.given.target in self.left_out]:
            self.cells = {place: planned for place, planned in self.cells.items() if place not in forbidden}
            self.stale = self._dependents.stale(self.cells)
        if self._faults:
            raise Faults(sorted(self._faults, key=lambda fault: fault.row or 0))

    def _refuse(self, given: Value, problem: str) -> None:
        if self._as_far_as_possible:
            self.left_out[given.target] = problem
        else:
            self._faults.append(given.fault(problem))

    def _add(self, given: Value) -> None:
        self.not_found.add(given.target)
        place = self._targets.place(given.target)
        self.not_found.discard(given.target)
        if problem := obstacle(self._book, place, self._dependents.formulas[place[0]]):
            raise InputError("target", f"{_cell(place)} {problem}")
        if given.left_because:
            self.kept[given.target] = self._book.stored(*place)
            if not self._as_far_as_possible:
                self._note(given, f"{given.left_because}, so {_cell(place)} is left as it is.")
            return
        if self._as_far_as_possible and self._book.format(*place).is_crossed_out:
            raise InputError("target", f"{_cell(place)} is crossed out.")
        planned = self._planned(given, place)
        first = self.cells.setdefault(place, planned)
        if (type(first.stored), first.stored) != (type(planned.stored), planned.stored):
            other = f"row {first.given.row}" if first.given.row else first.given.target
            entry = "a blank" if first.entry is None else shown(first.entry)
            raise InputError("target", f"{_cell(place)} already gets {entry} from {other}. Give it one value.")

    def _planned(self, given: Value, place: Place) -> Planned:
        format, rules = self._book.format(*place), self._rules_at(place)
        wants_date = format.is_date or any(rule.wants_date for rule in rules)
        entry = entry_of(given, format.is_text or self._is_listed_text(given, place, rules), wants_date)
        if isinstance(entry, date | time) and not format.is_date:
            # A date format would change the styles, and without one a date shows as a number such as 45657.
            as_text = not wants_date and not self._dependents.is_read(place)
            how = "is written as text" if as_text else "shows as its serial number"
            self._note(given, f"{_cell(place)} has no date format, so {entry} {how}.")
            entry = str(entry) if as_text else entry
        if (
            given.style
            and not format.is_text
            and _is_near_number(given.value, entry)
            and self._dependents.is_read(place)
        ):
            self._note(
                given, f"{shown(entry)} is no number and is written as text, which a sum of {_cell(place)} skips."
            )
        if format.is_crossed_out and entry is not None:
            self._note(given, f"{_cell(place)} is crossed out in the template. Check that it is to be reported.")
        return Planned(given, entry, to_store(entry, self._book.from_1904))

    def _is_listed_text(self, given: Value, place: Place, rules: list[Rule]) -> bool:
        """A list in cells may hold 1.10 or TRUE as text."""
        for rule in rules if isinstance(given.value, str) else ():
            with suppress(Unknown):
                if rule.kind == "list" and not rule.formulas[0].startswith('"'):
                    return given.value in rule.choices(place, self._template)
        return False

    def _rules_at(self, place: Place) -> list[Rule]:
        sheet, position = place
        if sheet not in self._rules:
            self._rules[sheet] = rules_of(sheet)
        return [rule for rule in self._rules[sheet] if any(area.holds(position) for area in rule.areas)]

    def _validate(self) -> None:
        filled = Evaluation(self._book, {place: planned.stored for place, planned in self.cells.items()}, self.stale)
        for place, planned in self.cells.items():
            for rule in self._rules_at(place) if planned.stored is not None else ():
                validation, value = f"the validation of {_cell(place)}", shown(planned.entry)
                try:
                    cure = rule.objection(self._book, place, filled)
                except Unknown:
                    formulas = ", ".join(rule.formulas)[:200]
                    self._note(planned.given, f"{validation} ({formulas}) cannot be evaluated. Check {value} in Excel.")
                    continue
                if cure and rule.warns:
                    self._note(planned.given, f"{validation} warns of {value}, which is written all the same. {cure}")
                elif cure:
                    self._refuse(planned.given, f"{validation} forbids {value}. {cure}")

    def _note(self, given: Value, text: str) -> None:
        self.notes.append(str(given.fault(text)))


def _is_near_number(given: object, entry: Entry) -> bool:
    """Such as 1.2m, 1,5x or nan. Text that was marked with ' differs from what was given."""
    return isinstance(entry, str) and entry == given and bool(_NEAR_NUMBER.fullmatch(entry))


def _cell(place: Place) -> str:
    return f"cell {address(place[1])} of sheet {place[0].title}"
