"""One table of a case in our own columns, whatever layout its files have."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from udfs.arguments import Argument, Number
from workbooks.case import manager_amounts, manager_rows, positions, translation
from workbooks.case.absent_columns import absent_columns
from workbooks.case.birth_dates import derive_ages
from workbooks.case.headings import BIRTH_DATES, POSITIONS, Headings, all_columns, alternative
from workbooks.case.holding_layouts import says_base_currency, spelt
from workbooks.case.joining import beside, stacked
from workbooks.case.later_columns import later_columns
from workbooks.case.mapping import FileMapping, read_mapping
from workbooks.case.member_groups import take_group, with_heading
from workbooks.case.member_rows import derive_pensions, drop_labels, drop_unused_terms, place_statuses
from workbooks.case.open_derivatives import derive_contracts
from workbooks.case.payment_dates import derive_years
from workbooks.case.plausibility.statements import DATED, Statement, statement
from workbooks.case.sources import Reader, Sources
from workbooks.case.tables import TABLES, columns_of, is_read_by
from workbooks.case.template_bonds import take_listed_terms, take_tripartite_terms
from workbooks.case.terms import derive_terms, drop_foreign_nominal
from workbooks.case.tripartite_legs import split_legs, stated_unit
from workbooks.case.unknown_columns import unknown_columns
from workbooks.files.memory import remembered
from workbooks.readers.amounts import is_currency
from workbooks.readers.header import Layout, letters
from workbooks.readers.stated import valuation_dates
from workbooks.readers.table import NoRows, Table, read_table
from xlcalc import units
from xlcalc.errors import Faults, InputError, shown, warning
from xlcalc.exercises import Exercise


@dataclass
class Reading:
    """`currency` is the setting, if given. The currencies that files state are compared once the fund's is known."""

    sources: Sources
    settings: dict[str, Any]
    currency: str | None
    day: date
    exercise: Exercise
    # What the files say of a setting: by its name, each value with its place.
    said: dict[str, dict[Any, str]] = field(default_factory=dict)
    curve_day: date | None = None  # of EIOPA's file
    has_bank_curve: bool = False
    has_dated_terms: bool = False
    has_birth_dates: bool = False
    has_payment_dates: bool = False
    counted_from_dates: set[tuple[str, str]] = field(default_factory=set)  # tables, each with such a column
    stated: list[tuple[str, str, str, bool]] = field(default_factory=list)  # table, place, currency, is converted
    unstated: list[tuple[str, set[Any]]] = field(default_factory=list)  # place, and the currencies of its rows
    contracts: dict[str, list[Table]] = field(default_factory=dict)  # the derivatives in other tables' files
    statements: list[Statement] = field(default_factory=list)
    funds: dict[str, bool] | None = None  # the ids of the units held, and whether the fund bears all their risk

    def says(self, setting: str, value: Any, place: str) -> None:
        self.said.setdefault(setting, {}).setdefault(value, place)

    def currency_faults(self, own: str) -> list[InputError]:
        faults = []
        for name, place, stated, converted in self.stated:
            if converted and stated == own:
                faults.append(InputError(place, f"has an exchange_rate, but is in the fund's own {own}. Remove it."))
            elif not converted and not is_currency(stated, own):
                cure = f"Mend the setting currency, or give value_currency and exchange_rate in {name}_mapping.toml."
                faults.append(InputError(place, f"is in {stated}, and the fund's currency is {own}. {cure}"))
        return faults

    def currency_notes(self, own: str) -> list[str]:
        return [
            warning(
                "holdings",
                f"{place}: taken to be in {own}, also for the rows in {', '.join(foreign)}. Check that none is local, "
                f"and head the column value ({own}).",
            )
            for place, held in self.unstated
            if (foreign := sorted({str(code).upper() for code in held if code} - {own}))
        ]


def mapped_table(name: str, reading: Reading) -> Table | None:
    """None for a table that the case does not have, or that has no rows."""
    sources = reading.sources
    path = sources.mappings.get(name)
    parts: list[tuple[Reader, FileMapping]] = []
    mappings = read_mapping(path, all_columns(name)) if path else [FileMapping()]
    for mapping in mappings:
        files = [mapping.file] if mapping.file else sources.paths(name)
        sources.also_read += [*files, *([mapping.details] if mapping.details else [])]
        sheet = mapping.sheet or reading.settings.get(f"{name}_sheet")
        readers: list[Reader] = [partial(read_table, file, sheet=sheet) for file in files]
        parts += [(reader, mapping) for reader in readers or filter(None, [sources.readers.get(name)])]
    if mappings[0].file:
        sources.named_by_mapping.add(name)
        if name in sources.readers and name not in sources.files:
            sources.displaced[name] = sources.readers[name]
    if path:
        _check_files(name, path, mappings, sources)
    tables, faults = [], []
    for reader, mapping in parts:
        try:
            tables.append(_part(name, reader, mapping, reading))
        except NoRows as error:
            faults += [InputError(error.where, error.problem)] * (len(parts) > 1 or bool(path))
        except InputError as error:
            faults.append(error)
    if faults:
        raise Faults(faults)
    if len(tables) > 1:
        _check_parts(name, tables)
    return stacked(tables) if tables else None


def _check_files(name: str, path: Path, mappings: list[FileMapping], sources: Sources) -> None:
    named = {mapping.file.resolve() for mapping in mappings if mapping.file and mapping.file.exists()}
    if not mappings[0].file and name not in sources.readers:
        raise InputError(str(path), f'has no table to map. Add a line file = "name", or the setting {name}_file.')
    for file in sources.paths(name) if named else ():
        if not file.exists() or file.resolve() not in named:
            raise InputError(str(path), f"names its own files, and not {file.name}. List that file, or remove it.")


def _check_parts(name: str, tables: list[Table]) -> None:
    """A column that one file lacks is blank there, which must not pass for unrated."""
    faults = [fault for table in tables for fault in absent_columns(name, table)]
    sources = [table.source for table in tables]
    for at, table in enumerate(tables):
        if any(np.intersect1d(table.rows, x.rows).size for x in tables[:at] if x.source == table.source):
            faults.append(InputError(sources[at], f"is named twice for {name}, and would count twice. Name it once."))
    if faults:
        raise Faults(faults)


def _part(name: str, reader: Reader, mapping: FileMapping, reading: Reading) -> Table:
    table = _read(name, reader, mapping, reading)
    if mapping.details:
        table = beside(
            table, _read(name, partial(read_table, mapping.details, sheet=mapping.details_sheet), mapping, reading)
        )
    _note_synonyms(name, table, mapping)
    for day in valuation_dates(table.title) if name in DATED else ():
        reading.says("valuation_date", day, table.source)
    _copy_shared_headings(table, mapping)
    is_export = name in POSITIONS and bool({"name", "kind", "weight", "exposure"} & table.cells.keys())
    if is_export:
        _prepare_export(name, table, mapping, reading)
    elif name in POSITIONS:
        positions.keep_listings(table)
        if name == "holdings" and reading.exercise.applies("reporting_templates"):
            positions.keep_reported_items(table)
    reading.statements.append(statement(name, table, mapping.scale, bool(mapping.value_currency)))
    for section in ("skip", "values", "scale"):
        for column in getattr(mapping, section).keys() - table.cells.keys():
            raise InputError(
                f"{mapping.source}, {section}.{column}", f"is no column of {table.source}. Map or remove it."
            )
    for column, patterns in mapping.skip.items():
        for key in _alternatives(table, column):
            translation.skip_rows(table, key, patterns, mapping)
    for column, new in mapping.values.items():
        for key in _alternatives(table, column):
            translation.translate(table, key, new, mapping)
    for column in all_columns(name):
        if keys := _alternatives(table, column.name):
            table.cells[column.name] = _chosen(name, table, keys, mapping)
    for key, factor in mapping.scale.items():
        if table.powers.get(key):
            raise InputError(f"{mapping.source}, scale.{key}", "repeats the unit that the file states. Remove it.")
        translation.scale(table, key, factor, f"as {mapping.source} asks")
    drop_foreign_nominal(name, table, mapping.value_currency or reading.currency)
    _convert(name, table, mapping, reading)
    translation.supply(table, mapping)
    if is_export:
        _derive_export(name, table, reading)
    if name in POSITIONS:
        _derive_positions(name, table, mapping, reading)
    elif name == "derivatives" and {"cic", "buyer_or_seller", "contract_amount"} & table.cells.keys():
        derive_contracts(table, reading.currency, reading.day, mapping.scale.get("value", 1.0))
    elif name == "members":
        reading.has_birth_dates |= "birth_date" in table.cells
        reading.counted_from_dates |= {(name, age) for born, age in BIRTH_DATES.items() if born in table.cells}
        derive_ages(table, reading.day, reading.settings.get("age_basis") == "nearest_month")
        drop_unused_terms(table)
        derive_pensions(table)
        place_statuses(table)
        if wanted := reading.settings.get("members_by"):
            take_group(table, wanted, mapping, reading.sources.workbook is not None)
    elif name == "cash_flows" and "date" in table.cells:
        reading.has_payment_dates = True
        reading.counted_from_dates.add((name, "year"))
        derive_years(table, reading.day)
    elif name == "mortality":
        drop_labels(table)
    reading.has_dated_terms |= derive_terms(name, table, reading.day)
    if faults := list(unknown_columns(name, table, _defaulted(name, reading), reading.currency, reading.day)):
        raise Faults(faults)
    own = [column.name for column in TABLES[name].columns]
    if lacking := [x.name for x in TABLES[name].columns if not x.optional and x.name not in table.cells]:
        raise InputError(table.source, f"has no column {', '.join(lacking)}. {_mapping_cure(name)}")
    table.cells = {key: table.cells[key] for key in own if key in table.cells}
    return table


def _prepare_export(name: str, table: Table, mapping: FileMapping, reading: Reading) -> None:
    manager_amounts.take_amounts(name, table, mapping, reading.day)
    manager_rows.take_kinds(table, mapping)
    if name == "look_through":
        manager_amounts.note_day(table, reading.day)
        if "fund" not in {*table.cells, *mapping.constants, *mapping.defaults}:
            manager_amounts.take_fund(table, reading.funds)
    elif day := manager_amounts.stated_day(table):
        reading.says("valuation_date", day, table.source)


def _derive_export(name: str, table: Table, reading: Reading) -> None:
    at_risk = {fund.lower() for fund, is_borne in (reading.funds or {}).items() if is_borne}
    if name == "holdings":
        amount, has_futures = "value", not any(table.cells.get("pure_dc", ()))
    else:
        amount, has_futures = "share", {str(fund).lower() for fund in table.cells["fund"]} <= at_risk
    if futures := manager_rows.derive_export(table, amount, reading.currency, reading.day, has_futures):
        reading.contracts.setdefault(name, []).append(futures)


def _derive_positions(name: str, table: Table, mapping: FileMapping, reading: Reading) -> None:
    day, amount = reading.day, "value" if name == "holdings" else "share"
    scale = mapping.scale.get("value", 1.0) * (mapping.exchange_rate or 1.0)
    is_tripartite = "field_22" in table.cells
    unit = stated_unit(table, day) if is_tripartite else None
    legs = split_legs(table, day, amount, reading.currency) if is_tripartite else None
    if reading.exercise.applies("regional_governments"):
        positions.mark_regional_governments(table)
    positions.derive(table, reading.currency, day, "value" in mapping.scale)
    if is_tripartite:
        unit = take_tripartite_terms(table, day, amount, unit)
    elif {"redemption_date", "par_amount"} & table.cells.keys():
        take_listed_terms(table, day, scale)
    if legs and len(contracts := replace(legs, unit=unit, scale=scale).contracts()):
        reading.contracts.setdefault(name, []).append(contracts)
    elif legs:
        table.notes += contracts.notes


def _defaulted(name: str, reading: Reading) -> list[Argument]:
    """The columns that the run would take a default for, if the table lacked them."""
    has_scale = any("improvement" in key for key in (*reading.sources.readers, *reading.settings))
    columns = columns_of(name, reading.exercise) if is_read_by(name, reading.exercise) else ()
    return [column for column in columns if not (has_scale and column.name == "improvement")]


def _note_synonyms(name: str, table: Table, mapping: FileMapping) -> None:
    own = {column.name for column in all_columns(name)}
    read = [
        f"{shown(heading)} as {key}"
        for key, heading in table.headings.items()
        if key in own and key not in mapping.columns and not spelt([heading], key) and not heading[:1].isdigit()
        if letters(heading) != letters(key)
    ]
    table.notes += [f"{table.source}: read {', '.join(read)}."] * bool(read)


def _read(name: str, reader: Reader, mapping: FileMapping, reading: Reading) -> Table:
    later = later_columns(name, reading.exercise)
    layout: Layout = Headings(name, mapping, reading.currency, bool(mapping.details), later)
    if wanted := name == "members" and reading.settings.get("members_by"):
        layout = with_heading(layout, wanted)
    try:
        read = partial(reader, TABLES[name].columns, layout=layout)
        if read.func is not read_table:
            return read()
        key = (name, read.args[0], read.keywords["sheet"], repr(mapping), reading.currency, wanted, later)
        return remembered(key, read, Table.copy)
    except Faults as error:
        last = error.faults[-1]
        if name == "holdings" and any(x in last.problem for x in ("has no column", "both give")):
            error.faults[-1] = InputError(last.where, f"{last.problem} {_mapping_cure(name)}", last.row)
        raise Faults(error.faults) from None


def _mapping_cure(name: str) -> str:
    details = ' For S.06.02 in two tables, name the second as details = "file".' * (name == "holdings")
    return (
        f"Or keep the file as it is and write {name}_mapping.toml, with the file's headings under [columns], its own "
        f"words under [values.NAME], and what it lacks under [constants].{details}"
    )


def _alternatives(table: Table, column: str) -> list[str]:
    return [key for key in table.cells if key == column or key.startswith(f"{column} (")]


def _copy_shared_headings(table: Table, mapping: FileMapping) -> None:
    """Also finds the headings that the mapping names and the file lacks."""
    keys = {letters(heading): key for key, heading in table.headings.items()}
    for column, headings in mapping.columns.items():
        for at, heading in enumerate(headings):
            if (key := keys.get(letters(heading))) is None:
                cause = f"{shown(heading)} is not a heading of {table.source}."
                raise InputError(f"{mapping.source}, columns.{column}", f"{cause} Check its spelling.")
            if key != (wanted := alternative(column, at)):
                table.cells[wanted], table.headings[wanted] = table.cells[key], table.headings[key]


def _chosen(name: str, table: Table, keys: Sequence[str], mapping: FileMapping) -> Any:
    """A column from its alternatives: the first that is filled, unless the column has a rule of its own."""
    keys = sorted(keys)
    column, alternatives = keys[0], [table.cells.pop(key) for key in keys]
    if column.endswith("rating"):
        listed = len(mapping.columns.get(column, ())) > 1
        return positions.chosen_rating(table, [table.headings[key] for key in keys], alternatives, listed)
    if len(keys) == 1:
        return alternatives[0]
    if column == "asset_class":
        return positions.chosen_class(list(map(list, alternatives)))
    table.notes.append(f"{table.source}: {column} is the first filled of {', '.join(table.headings[x] for x in keys)}.")
    return [next((x for x in row if x is not None), None) for row in zip(*alternatives, strict=True)]


def _convert(name: str, table: Table, mapping: FileMapping, reading: Reading) -> None:
    for column in TABLES[name].columns:
        key = column.name
        if key not in table.cells or not (
            isinstance(column, Number) and column.unit in (units.AMOUNT, units.SIGNED_AMOUNT)
        ):
            continue
        place, heading = f"{table.source}, column {key}", table.headings[key]
        stated = {str(code).upper() for code in table.cells.get("base_currency", ()) if code}
        stated |= {code for at, code in table.currencies.items() if at.split(" (")[0] == key}
        if own := mapping.value_currency:
            for code in (code for code in sorted(stated) if not is_currency(code, own)):
                raise InputError(place, f"is in {code}, but {mapping.source} says {own}. Check which is right.")
            stated = {own}
        reading.stated += [(name, place, code, bool(mapping.exchange_rate)) for code in sorted(stated)]
        if mapping.exchange_rate:
            translation.scale(table, key, mapping.exchange_rate, f"the exchange rate for {own} in {mapping.source}")
        if name == "holdings" and not stated and letters(heading) != key and not says_base_currency(heading):
            reading.unstated.append((f"{table.source}, column {heading}", set(table.cells.get("currency", ()))))
