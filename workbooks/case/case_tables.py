"""Reads each of a case's tables, in the order in which they depend on each other, and converts its cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from udfs.arguments import Argument, Number
from udfs.cells import Cells
from workbooks.case import curves
from workbooks.case.fund_contracts import scale_to_units
from workbooks.case.joining import stacked
from workbooks.case.life_tables import is_of_one_file, life_table
from workbooks.case.mapped_table import Reading, mapped_table
from workbooks.case.tables import TABLES
from workbooks.readers.curve_file import CurveFile
from workbooks.readers.table import NoRows, Table
from xlcalc.case import Rows
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.ledger.materiality import MATERIAL, caution
from xlcalc.valuation.asset_classes import is_class


@dataclass
class CaseTables:
    """`currency` is the fund's: the setting, or the holdings' if they have only one."""

    reading: Reading
    exercise: Exercise
    read: dict[str, Table] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    composed: set[str] = field(default_factory=set)
    rearranged: set[str] = field(default_factory=set)
    faults: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    currency: str | None = None

    def read_all(self) -> None:
        for name in (name for name in TABLES if name not in ("curve", "mortality", "foreign_curves")):
            with self._guarded(name):
                table = mapped_table(name, self.reading)
                if name == "look_through" and name in self.reading.contracts:
                    self._scale_legs(table)
                self._take(name, self._with_legs(table) if name == "derivatives" else table)
                if name == "holdings":
                    self.reading.funds = _funds(self.rows[name])
        with self._guarded("mortality"):
            table, is_rearranged = life_table(self.reading)
            self._take("mortality", table, is_rearranged and not is_of_one_file(self.reading))
            self.rearranged |= {"mortality"} if is_rearranged else set()
        held = self._currencies("holdings")
        self.currency = self.reading.currency or (min(held, default="EUR") if len(held) < 2 else None)
        self._curves()
        if self.currency:
            self.faults += self.reading.currency_faults(self.currency)
            self.notes += self.reading.currency_notes(self.currency)
        self._displaced()
        self.read = {name: self.read[name] for name in TABLES if name in self.read}
        self.rows = {name: self.rows[name] for name in TABLES}
        for name, table in self.read.items():
            table.cells = {key: _at_rest(cells, self.rows[name].get(key)) for key, cells in table.cells.items()}

    def _scale_legs(self, contents: Table | None) -> None:
        parts, holdings = self.reading.contracts["look_through"], self.read.get("holdings")
        if "holdings" in self.unread:  # which is a fault of its own
            del self.reading.contracts["look_through"]
            self.unread.add("look_through")
        elif not (holdings and contents):
            raise parts[0].fault("", 0, "is a derivative of a fund that is not held, or has nothing else. Remove it.")
        else:
            scale_to_units(parts, holdings, contents, self.reading.day)
            if not self.faults:  # which would be told twice
                self._take("holdings", holdings)

    def _with_legs(self, own: Table | None) -> Table | None:
        """The derivatives, with those that the files of holdings and look_through list."""
        found = {name: parts for name, parts in self.reading.contracts.items() if name not in self.unread}
        if not found:
            return own
        parts = [part for tables in found.values() for part in tables]
        for part in parts:
            del part.cells["fund"]
            if own:
                text = f"{part.source} gives derivatives too. Check that none of them is also in {own.source}."
                part.notes.append(text)
        self.composed |= {"derivatives", *found}
        return stacked([*([own] if own else []), *parts])

    def _curves(self) -> None:
        file = None
        with self._guarded("curve"):
            file = curves.published_file(self.reading)
            if file and not self.currency:  # which is a fault of its own
                self.unread.add("curve")
            if file:
                table = curves.own_curve(file, self.reading, self.currency) if self.currency else None
                is_published = True
            else:
                own, is_published = curves.unpublished(self.reading, self.currency)
                table = self._own_or_the_exercises(own)
                if table is None and self._has_market_rates:
                    table = curves.from_market_rates(self.rows, self.currency or "", self.currency or "", self.exercise)
                    is_published = bool(table)
            has_more = bool(table and curves.add_own_columns(table, self.reading, is_published, self.currency))
            self._take("curve", table, has_more or is_published)
            if table and "curve" not in self.reading.sources.readers:
                self.composed.add("curve")
        with self._guarded("foreign_curves"):
            table = given = mapped_table("foreign_curves", self.reading)
            if file and self.currency:
                others = self._currencies("holdings", "look_through", "derivatives", "obligations")
                others |= self._currencies("market_rates") if self._has_market_rates else set()
                others -= {self.currency}
                table = curves.with_foreign(file, given, others, self.exercise.applies("volatility_amount"))
            if self._has_market_rates:
                table = curves.with_market_curves(table, self.rows, self.currency or "", self.exercise)
            self._take("foreign_curves", table, table is not given)
            if file and self.currency and self.exercise.applies("market_rates"):
                self._take_published_terms(file, self.currency, given)

    @property
    def _has_market_rates(self) -> bool:
        """And nothing wrong with them, or with anything else so far."""
        return self.exercise.applies("market_rates") and "market_rates" in self.read and not self.faults

    def _take_published_terms(self, file: CurveFile, currency: str, own_curves: Table | None) -> None:
        own = {str(code).upper() for code in own_curves.cells["currency"]} if own_curves else set()
        names = {currency: self.reading.settings.get("curve_name", currency)}
        names |= {code: code for code in sorted(self._currencies("foreign_curves") - own) if file.has(code)}
        if not self.faults:  # which would be told twice
            table = curves.with_published_terms(file, self.read.get("extrapolation"), self.rows["extrapolation"], names)
            self._take("extrapolation", table, True)

    def _own_or_the_exercises(self, own: Table | None) -> Table | None:
        rates, name = self.exercise["curve.rates"].value, self.exercise.name
        if not len(rates):
            return own
        if own is None:
            years = np.arange(1, len(rates) + 1)
            return Table(f"{name}, curve.rates", years, {"maturity": 1.0 * years, "rate": rates})
        given = self._values(own, TABLES["curve"].columns[1])
        if not np.array_equal(given, rates):
            text = f"The case's own curve is used, and it differs from that of {name}."
            own.notes.append(caution(_moves(given, rates), "curve", text))
        return own

    def _displaced(self) -> None:
        """Rows that were typed into a workbook must not give way to a file unseen."""
        sources = self.reading.sources
        for name in (name for name in sources.displaced if name in TABLES and name not in self.unread):
            try:
                where = sources.displaced[name](TABLES[name].columns).source
            except NoRows:
                continue
            except InputError as error:
                where = error.where
            if sources.workbook:
                self.faults.append(InputError(where, f"has rows, and a setting names a file for {name} too. Keep one."))
            else:
                self.notes.append(f"{where}: ignored, as a setting names another file for {name}.")

    def _currencies(self, *names: str) -> set[str]:
        return {code for name in names for code in set(self.rows[name]["currency"].tolist())} - {""}

    def _take(self, name: str, table: Table | None, composed: bool = False) -> None:
        if table:
            self.read[name] = table
            self.composed |= {name} if composed else set()
        self.rows[name] = {column.name: self._values(table, column) for column in TABLES[name].columns}

    @contextmanager
    def _guarded(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.append(error)
            self.unread.add(name)
            self._take(name, None)

    def _values(self, table: Table | None, column: Argument) -> np.ndarray:
        """A faulty cell reads as blank, so that the checks across cells can still run."""
        kind: Any = (
            object if isinstance(column.blank, str) else float if isinstance(column, Number) else type(column.blank)
        )
        if table is None or column.name not in table.cells:
            # One cell stands for the whole of an absent column, which therefore cannot be written to.
            return np.broadcast_to(np.array([column.blank], dtype=kind), len(table or ()))
        try:
            values = table.values([column])[column.name]
        except InputError as error:
            self.faults.append(error)
            values = column.column(table.cells[column.name])[0]
            if isinstance(column, Number):
                values[column.unit.refuses(values)] = column.blank
        return values.astype(kind, copy=False)


def _funds(holdings: Rows) -> dict[str, bool]:
    units = is_class(holdings, "fund") & (holdings["id"] != "")
    borne_by_others = set(holdings["id"][units & holdings["pure_dc"]].tolist())
    return {own: own not in borne_by_others for own in holdings["id"][units].tolist()}


def _at_rest(cells: Cells, values: np.ndarray | None) -> Cells:
    """Numbers are not held twice, and the garbage collector searches a tuple of texts only once."""
    if not isinstance(cells, np.ndarray):
        return tuple(cells)
    return values if values is not None and cells.dtype == values.dtype and np.array_equal(cells, values) else cells


def _moves(rates: np.ndarray, others: np.ndarray) -> bool:
    """Whether a discount factor differs by a per cent, in the years that both curves have."""
    years = np.arange(1, min(len(rates), len(others)) + 1)
    with np.errstate(all="ignore"):
        ratios = ((1 + rates[: len(years)]) / (1 + others[: len(years)])) ** years
    return bool((np.abs(ratios - 1) >= MATERIAL).any())
