"""Carries a filled workbook's inputs into a new one, by name, and says what has no place there."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from udfs.arguments import Argument, Choice, Flag, Rating
from udfs.cells import as_date, is_blank
from workbooks.case.contents import Contents
from workbooks.case.dated import DATED_SETTINGS, DATED_TABLES
from workbooks.case.tables import TABLES
from workbooks.checking import formulas
from workbooks.checking.reference import reference_book
from workbooks.files.opened_workbook import ErrorValue, Formula, OpenedWorkbook, Place
from workbooks.files.paths import rebased
from workbooks.layout import Block, Book, Column, Entry, Form, Listing, Question, build
from workbooks.runs.package import KINDS, blank_book
from xlcalc import exercises
from xlcalc.errors import Faults, InputError, shown

SPARE_ROWS = 25
# These belong to the year, and the new exercise sets them.
_EXERCISE, _DATE = "input.settings.exercise", "input.settings.valuation_date"
_DATED_SETTINGS = ("curve_file", *DATED_SETTINGS)
_DATED_TABLES = [name for name in DATED_TABLES if name != "curve"]  # which has a note of its own


@dataclass
class Migration:
    content: bytes = b""
    carried: int = 0
    left_behind: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Changes:
    """Settings, and tables by column, that take the place of the old workbook's. None leaves a setting blank."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, list[Any]]] = field(default_factory=dict)
    room: Contents | None = None  # as `blank_book` takes it
    folder: Path | None = None  # where the new workbook goes, from which it names its files


def migrate(old_path: Path, new: str | Path, folder: Path) -> tuple[Migration, exercises.Exercise]:
    """`new` is a blank workbook or an exercise. The result is built afresh, so its tables have room for every row."""
    old = OpenedWorkbook(old_path)
    if old.kind not in KINDS:
        raise InputError(str(old_path), "was not made by xlcalc, so its inputs are not known. Use xlcalc fill.")
    target = OpenedWorkbook(Path(new)) if str(new).lower().endswith((".xlsx", ".xlsm")) else None
    exercise = target.exercise() if target else exercises.load(new)
    if target and target.kind != old.kind:
        raise InputError(str(new), f"is not the same kind of workbook as {old_path} ({old.kind}). Give one that is.")
    if exercise is None:
        raise InputError(str(new), "has no exercise.toml beside it. Give the exercise file in its place.")
    return carried(old, target, exercise, Changes(folder=folder)), exercise


def carried(
    old: OpenedWorkbook, target: OpenedWorkbook | None, exercise: exercises.Exercise, changes: Changes
) -> Migration:
    old_blank = reference_book(old, old.exercise() or exercise)
    if moved := list(formulas.changed_headings(old, old_blank)):
        raise Faults([InputError(f"{old.path}, {finding.place}", finding.problem) for finding in moved])
    carrier = _Carrier(old, target, exercise, changes)
    book = blank_book(str(old.kind), exercise, old, changes.room)
    sheets = [carrier.form(sheet) if isinstance(sheet, Form) else carrier.listing(sheet) for sheet in book.sheets]
    carrier.report(old_blank)
    carrier.migration.content = build(replace(book, sheets=sheets)).content
    return carrier.migration


class _Carrier:
    def __init__(
        self, old: OpenedWorkbook, new: OpenedWorkbook | None, exercise: exercises.Exercise, changes: Changes
    ) -> None:
        self._changes = changes
        self._old, self._new, self.migration = old, new, Migration()
        self._seen: set[Place] = set()
        self._columns: set[str] = set()
        self._has_curve = bool(len(exercise["curve.rates"].value))
        before = old.exercise()
        day = as_date(old.named("input.settings.valuation_date")) or (before and before["valuation_date"].value)
        # A law holds for years, so its date is only a default, unless a user's file has set another.
        is_law = "law.first_day" in exercise and not self._has_curve
        is_law &= exercise["valuation_date"].value == exercises.load(exercise.base)["valuation_date"].value
        self._keeps_its_date = is_law and not is_blank(old.named(_DATE)) and (not new or is_blank(new.named(_DATE)))
        self._is_new_year = day != exercise["valuation_date"].value and not self._keeps_its_date

    def _leave(self, place: Place, reason: str) -> None:
        self._seen.add(place)
        self.migration.left_behind.append(f"{place}: {shown(self._old.at(place))} {reason}")

    def _carry(self, place: Place, argument: Argument | None) -> Any:
        value = self._old.at(place)
        if is_blank(value):
            return None
        if isinstance(value, Formula | ErrorValue):
            self._leave(place, "has no value to carry.")
            return None
        if self._old.is_formula(place):
            self.migration.notes.append(f"{place} held a formula. Its value is carried.")
        self._seen.add(place)
        self.migration.carried += 1
        return _as_typed(value, argument)

    def _value(self, name: str, ours: Any, argument: Argument | None) -> Any:
        if (setting := name.removeprefix("input.settings.")) in self._changes.settings:
            self._seen.update(self._old.names[name][:1] if name in self._old.names else ())
            return self._changes.settings[setting]
        theirs = self._new.named(name) if self._new else None
        kept = ours if is_blank(theirs) else _as_typed(theirs, argument)
        if name not in self._old.names or is_blank(self._old.named(name)):
            return kept
        place = self._old.names[name][0]
        if name == _EXERCISE or (name == _DATE and not self._keeps_its_date) or not is_blank(kept):
            self._leave(place, "gives way to the new workbook's own.")
            return kept
        if self._is_new_year and name.removeprefix("input.settings.") in _DATED_SETTINGS:
            self.migration.notes.append(f"{name.removeprefix('input.settings.')} is the OLD date's. Replace it.")
        value = self._carry(place, argument)
        if self._changes.folder and isinstance(value, str) and setting.endswith(("_file", "_mapping")):
            return rebased(value, self._old.path.parent, self._changes.folder)
        return value

    def form(self, form: Form) -> Form:
        blocks: list[Block] = []
        for block in form.blocks:
            if isinstance(block, Entry):
                block = replace(block, value=self._value(f"input.{block.name}", block.value, block.argument))
            elif isinstance(block, Question):
                block = replace(block, answer=self._value(f"input.{block.name}", None, None) or "")
            blocks.append(block)
        return replace(form, blocks=blocks)

    def listing(self, listing: Listing) -> Listing:
        inputs = {f"{listing.name}.{column.name}": column for column in listing.columns if column.argument}
        columns: dict[str, list[Any]] = {name: self._of_new(name, column) for name, column in inputs.items()}
        self._columns.update(inputs)
        occupied = any(columns.values())
        for name, column in inputs.items():
            places = list(self._old.places(name, to_the_end=True)) if name in self._old.names else []
            filled = [place for place in places if not is_blank(self._old.at(place))]
            if listing.sheet in self._changes.tables:
                self._seen.update(filled)
                columns[name] = self._changes.tables[listing.sheet].get(column.name, [])
            elif filled and occupied:
                self._seen.update(filled)
                self.migration.left_behind.append(
                    f"{filled[0]} and below: {column.name} gives way to the new workbook's table."
                )
            elif filled and listing.sheet == "foreign_curves" and self._is_new_year and self._has_curve:
                self._seen.update(filled)
                if column.name == "rate":
                    cure = "Give the new date's, or name EIOPA's file in the setting curve_file."
                    self.migration.left_behind.append(f"{filled[0]} and below: these curves are out of date. {cure}")
            elif filled:
                columns[name] = [
                    self._carry(place, column.argument) for place in places[: places.index(filled[-1]) + 1]
                ]
                if listing.name.endswith("curve") and column.name == "rate" and self._is_new_year:
                    self.migration.notes.append(
                        f"{listing.sheet} holds the OLD curve, as the new exercise has none. Replace it."
                    )
        if self._is_new_year and listing.sheet in _DATED_TABLES and not occupied and any(columns.values()):
            what = "market data" if TABLES[listing.sheet].is_dated else "figures"
            self.migration.notes.append(f"{listing.sheet} holds the OLD date's {what}. Replace it.")
        rows = max(
            listing.rows, *(len(values) + SPARE_ROWS for values in columns.values() if len(values) > listing.rows), 0
        )
        carried = [
            replace(x, values=columns[f"{listing.name}.{x.name}"]) if x.argument else _extended(x, rows)
            for x in listing.columns
        ]
        return replace(listing, columns=carried, rows=rows)

    def _of_new(self, name: str, column: Column) -> list[Any]:
        if not self._new or name not in self._new.names:
            return list(column.values)
        values = [_as_typed(self._new.at(place), column.argument) for place in self._new.places(name, to_the_end=True)]
        while values and is_blank(values[-1]):
            values.pop()
        return values or list(column.values)

    def _is_lost(self, column: str) -> bool:
        if column in self._columns or column not in self._old.names:
            return False
        return not all(is_blank(self._old.at(place)) for place in self._old.places(column, to_the_end=True))

    def report(self, old_blank: Book) -> None:
        """What else the user typed: inputs that are gone, changed formulas and figures, their own cells and sheets."""
        old, left = self._old, self.migration.left_behind
        parameters = formulas.changed_parameters(old, old_blank.exercise) if old.exercise() else ()
        own = [*formulas.changed(old, old_blank), *parameters]
        left += [f"{finding.place}: {finding.problem}" for finding in own]
        for place, what in formulas.additions(old, old_blank):
            if place not in self._seen:
                left.append(f"{place}: {shown(old.at(place))} {what}")
        for table in (sheet for sheet in old_blank.sheets if isinstance(sheet, Listing)):
            if lost := [x.name for x in table.columns if x.argument and self._is_lost(f"{table.name}.{x.name}")]:
                left.append(f"{table.sheet}: the new workbook has no columns for {', '.join(lost)}.")
        for name in (name for name in old.names if name.startswith("input.")):
            if old.names[name][0] not in self._seen and not is_blank(old.named(name)):
                self._leave(
                    old.names[name][0], f"is {name.removeprefix('input.')}, which the new workbook does not have."
                )


def _as_typed(value: Any, argument: Argument | None) -> Any:
    """Even a bad value is carried as it is, so that the new workbook marks it."""
    if isinstance(value, bool) and isinstance(argument, Flag):
        return "yes" if value else "no"
    is_word = isinstance(argument, Rating | Choice | Flag) or not isinstance(value, int | float | str | date)
    return str(value) if is_word and value is not None else value


def _extended(column: Column, rows: int) -> Column:
    """A column of years runs on beside the added rows."""
    values = column.values
    return replace(column, values=range(values.start, values.start + rows)) if isinstance(values, range) else column
