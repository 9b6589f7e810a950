"""Reads a case and checks all of it, so that the user gets every fault in one report."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np

from workbooks.case import acknowledgements, entities, given_settings, stated_settings
from workbooks.case.absent_columns import absent_columns
from workbooks.case.bank_curves import with_its_cure
from workbooks.case.case_tables import CaseTables
from workbooks.case.given_settings import Enterable, GivenSettings, Overrides
from workbooks.case.guesses import guesses
from workbooks.case.mapped_table import Reading
from workbooks.case.mapping_draft import with_drafts
from workbooks.case.plausibility import lives, measures, rates, results, rows, statements
from workbooks.case.settings import SETTINGS, settings_of
from workbooks.case.sources import CaseSource, Sources, sources_of
from workbooks.case.tables import TABLES, is_read_by
from workbooks.case.to_replace import last_years
from workbooks.case.unknown_tables import read_synonyms, unknown_tables
from workbooks.readers.table import Table
from xlcalc import exercises
from xlcalc.case import Case
from xlcalc.errors import WARNING, Faults, InputError, warning
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure
from xlcalc.ledger import Ledger
from xlcalc.ledger.materiality import caution
from xlcalc.programmes import Outcome, calculate, later_faults, programme_faults


@dataclass
class ReadCase:
    case: Case
    exercise: Exercise
    sources: Sources
    given: GivenSettings
    tables: dict[str, Table] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    composed: set[str] = field(default_factory=set)  # tables that no one file holds
    rearranged: set[str] = field(default_factory=set)  # tables whose rows are not those of their files
    is_exercise_chosen: bool = True
    counted_from_dates: set[tuple[str, str]] = field(default_factory=set)  # tables, each with such a column
    has_bank_curve: bool = False
    typed_entities: list[str] = field(default_factory=list)

    def calculated(self) -> Outcome:
        try:
            with np.errstate(all="ignore"):
                outcome = calculate(self.case, self.exercise)
        except InputError as error:
            raise Faults([self.located(fault) for fault in Faults([error]).faults]) from None
        for text in (*guesses(outcome.ledger, self.tables), *results.warnings(outcome.ledger)):
            outcome.ledger.note(text)
        return outcome

    def located(self, error: InputError) -> InputError:
        """A fault at `table.column` or `settings.name`, with the file's name and row."""
        error = with_its_cure(error) if self.has_bank_curve else error
        name, _, column = error.where.partition(".")
        if name == "settings":
            return self.given.fault(column, error.problem)
        if name not in TABLES:
            return error
        table = self.tables.get(name)
        if table:
            return table.fault(column, error.row - 1 if error.row else None, error.problem)
        place = f"{self.sources.name}, {name}"
        return InputError(f"{place}, column {column}" if column else place, error.problem)


def read_and_check(
    source: CaseSource,
    enterable: Enterable,
    exercise: "str | os.PathLike[str] | Exercise | None" = None,
    files: Mapping[str, Path] | None = None,
    as_group: bool = True,
    stated_day: tuple[date, str] | None = None,
    overrides: Overrides | None = None,
) -> ReadCase:
    """`files` replace the case's tables of those names."""
    sources = sources_of(source)
    given = given_settings.read(sources, enterable, overrides)
    if stated_day:
        given.adopt("valuation_date", *stated_day)
    for table, path in (files or {}).items():
        sources.use_file(table, path)
        if sources.workbook:
            sources.displaced.pop(table, None)
    renamed = read_synonyms(sources)
    faults = [*sources.faults, *given.faults]
    try:
        chosen = exercises.load(exercise or given.exercise(sources.folder))
    except InputError as error:
        if exercise:
            raise
        faults.append(given.fault("exercise", error.problem) if error.where == "exercise" else error)
        chosen = exercises.load()

    day = given.values.get("valuation_date", chosen["valuation_date"].value)
    reading = Reading(sources, given.values, given.values.get("currency"), day, chosen)
    tables = CaseTables(reading, chosen)
    tables.read_all()
    if other_day := stated_settings.other_day(reading, given):  # on which ages and classes depend
        return read_and_check(source, enterable, exercise, files, as_group, other_day, overrides)
    improves = bool(tables.rows["mortality"]["improvement"].any())
    tables.notes += stated_settings.settle(reading, given, improves, stated_day[1] if stated_day else None)
    typed_entities = []
    if is_read_by("entities", chosen):
        typed_entities = entities.fill_in(tables, partial(_solo, enterable, chosen) if as_group else _not_in_an_entity)
    case = Case(_settings(given, chosen, tables.currency), tables.rows, given.entered)
    read = ReadCase(case, chosen, sources, given, tables.read, inputs=sources.inputs(), composed=tables.composed)
    read.rearranged = tables.rearranged | tables.composed
    read.is_exercise_chosen = bool(exercise) or "exercise" in given.values
    read.counted_from_dates = reading.counted_from_dates
    read.has_bank_curve = reading.has_bank_curve
    read.typed_entities = typed_entities
    names = {path.name for path in read.inputs}
    faults += [fault for label, fault in sources.slips.items() if label not in names]
    strangers = list(unknown_tables(sources, case, chosen, tables.unread, given.is_ours))
    faults += [fault for fault in strangers if isinstance(fault, InputError)]
    faults += [fault if isinstance(fault, Faults) else read.located(fault) for fault in tables.faults]
    faults += _cross_faults(read, tables.unread, faults)
    if faults:
        raise Faults(with_drafts(faults, sources, reading.currency, day))
    read.notes = [*renamed, *_notes(read), *tables.notes, *(text for text in strangers if isinstance(text, str))]
    read.notes += [
        *statements.warnings(reading.statements, case["currency"], case["valuation_date"]),
        *_suspicions(read),
    ]
    read.notes += last_years(case, chosen, given.answers)
    return read


def _solo(enterable: Enterable, exercise: Exercise, path: Path) -> tuple[Ledger, list[Path]]:
    read = read_and_check(path, enterable, exercise, as_group=False)
    ledger = read.calculated().ledger
    ledger.notes += [note for note in read.notes if note.startswith(WARNING)]
    ledger.notes = acknowledgements.acknowledged(ledger.notes, read.case[acknowledgements.SETTING])
    return ledger, read.inputs


def _not_in_an_entity(path: Path) -> tuple[Ledger, list[Path]]:
    raise InputError(str(path), "is named by an entity's own case. List all entities in the group's table instead.")


def _settings(given: GivenSettings, exercise: Exercise, currency: str | None) -> dict[str, Figure]:
    figures = {}
    for name, setting in (SETTINGS | settings_of(exercise)).items():
        default = exercise[setting.parameter].value if setting.parameter in exercise else setting.default
        value = given.values.get(name, default)
        figures[name] = Figure(
            f"settings.{name}", value, setting.paragraph, (), "input" if name in given.values else "default"
        )
    figures["currency"] = figures["currency"]._replace(value=currency)
    return figures


def _cross_faults(read: ReadCase, unread: set[str], earlier: list[InputError]) -> list[InputError]:
    case, found = read.case, []
    if not case.size("curve"):
        found.append(InputError("curve", "is missing. Add a table with the columns maturity and rate."))
    if case["currency"] is None:
        found.append(InputError("settings.currency", "is needed, as the holdings are in several. Give the fund's own."))
    skipped = {f"settings.{name}" for name in read.given.unreadable}
    if "holdings" in unread:
        skipped.add("look_through.fund")
    for name, table in read.tables.items():
        absent = absent_columns(name, table, "position_flows" in read.tables)
        found += absent
        skipped |= {f"{name}.{fault.where.rpartition(' ')[2]}" for fault in absent}
    found += [fault for fault in programme_faults(case, read.exercise) if fault.where not in skipped]
    found += [*rates.faults(case), *lives.faults(case)]
    if not read.given.unreadable and not unread:  # else a setting that could not be read would seem to be missing
        found += later_faults(case, read.exercise, bool(earlier or found))
    known = {(fault.where, fault.row) for fault in Faults(earlier).faults} if earlier else set()
    located = [read.located(fault) for fault in found if fault.where.partition(".")[0] not in unread]
    return [fault for fault in located if (fault.where, fault.row) not in known]


def _notes(read: ReadCase) -> list[str]:
    case, ours = read.case, read.given.is_ours
    notes = [note for table in read.tables.values() for note in table.notes if not (ours and "header is row" in note)]
    notes += [] if ours else read.given.notes
    notes += read.given.adopted
    unused = [name for name in read.sources.strangers if not any(name == file.name for file in read.inputs)]
    for name in (name for name in TABLES if name in read.sources.files and name not in read.tables):
        text = f"{read.sources.files[name]} has no rows, so the case has no {name}."
        notes.append(
            warning(name, f"{text} Export it again, or remove it.") if is_read_by(name, read.exercise) else text
        )
    if unused and not ours:
        notes.append(f"{read.sources.name}: ignored {', '.join(unused)}.")
    if case["valuation_date"] != read.exercise["valuation_date"].value:
        notes.append(
            f"The valuation date is {case['valuation_date']}, and the exercise's is "
            f"{read.exercise['valuation_date'].value}."
        )
    if not (case.entered or case.size("holdings") or case.size("dc_members")):
        notes.append(warning("holdings", "The case has NO holdings. Add a table holdings."))
    if "holdings" in read.tables and (blank := np.count_nonzero(case.tables["holdings"]["currency"] == "")):
        notes.append(f"holdings: {blank:,} row(s) have no currency, and count as {case['currency']}.")
    if "members" in read.tables and "start_age" not in read.tables["members"].cells:
        notes.append("members: there is no column start_age, so every pension counts as in payment.")
    return notes


def _suspicions(read: ReadCase) -> Iterator[str]:
    case = read.case
    tables = {name: table for name, table in read.tables.items() if is_read_by(name, read.exercise)}
    of_rates = *rates.suspicions(case, tables), *measures.suspicions(case, read.exercise, tables)
    for found in (*of_rates, *lives.suspicions(case), *rows.suspicions(case, tables)):
        yield caution(found.is_material, found.name, str(read.located(found.at)))
