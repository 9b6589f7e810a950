"""Which heading gives which column: by the mapping file, by a template, or by the usual spellings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from udfs.arguments import Argument, Date, Number, Text
from workbooks.case import holding_layouts, manager_layouts
from workbooks.case.columns import Currency
from workbooks.case.further_columns import FURTHER, given_as, may_mean
from workbooks.case.later_columns import Later
from workbooks.case.mapping import FileMapping
from workbooks.case.member_rows import PENSION_TERMS
from workbooks.case.tables import TABLES, of_column
from workbooks.case.term_columns import TERM_COLUMNS
from workbooks.case.unknown_columns import may_be
from workbooks.readers.header import WATCHED, is_near, letters, without_unit
from workbooks.readers.stated import Q_OF_A_YEAR
from xlcalc import units

POSITIONS = ("holdings", "look_through")
_BASE_CURRENCY = Currency("base_currency", "", by_row=True, optional=True, blank="")


def _texts(*names: str) -> list[Argument]:
    return [Text(name, "", by_row=True, optional=True, blank="") for name in names]


def _amount(name: str) -> Number:
    return Number(name, "", units.SIGNED_AMOUNT, by_row=True, optional=True, blank=float("nan"))


# Columns that a file may have beside the table's own, from which the table's own are derived.
_OF_POSITIONS = (
    *_texts("issuer_country", "authority_listed", "coupon_type", "side", "redemption_date", "option_volatility"),
    *_texts(*holding_layouts.TERM_FIELDS, "field_24"),
    _amount("par_amount"),
    Number("spread_duration", "", units.YEARS, by_row=True, optional=True, blank=float("nan")),
    _BASE_CURRENCY,
)
_PER_CENT = units.Unit("weight", -1000, 1000, "a decimal, or per cent")
_OF_EXPORTS = (
    *_texts("name", "kind", "sector", "location", "exchange"),
    *map(_amount, ("market_value", "exposure", "quantity")),
    *(Number(x, "", _PER_CENT, by_row=True, optional=True, blank=float("nan")) for x in ("weight", "stated_coupon")),
    Date("redemption", "", by_row=True, optional=True),
)
BIRTH_DATES = {"birth_date": "age", "partner_birth_date": "partner_age"}
_DERIVED_FROM = {"age": "birth_date", "year": "date"}
_EXTRA: dict[str, Sequence[Argument]] = {
    **dict.fromkeys(POSITIONS, _OF_POSITIONS),
    "derivatives": [
        *_texts("cic", "buyer_or_seller", "unit_linked", "initial_date", "end_date"),
        _amount("contract_amount"),
        Number("stated_duration", "", units.YEARS, by_row=True, optional=True, blank=float("nan")),
        Number("exchange_rate", "", units.RATIO, by_row=True, optional=True, blank=float("nan")),
    ],
    "members": [Date(name, "", by_row=True, optional=True) for name in BIRTH_DATES],
    "cash_flows": [Date("date", "", by_row=True, optional=True)],
}
_SPELLINGS = {
    "members": {
        "birth_date": "birth date, date of birth, dob, born",
        "partner_birth_date": "partner birth date, partner date of birth, partner dob",
        "sex": "gender",
    },
    "cash_flows": {"date": "date, payment date, pay date, due date, cash flow date, Datum"},
    "mortality": {"q": "qx", "sex": "gender"},
    "curve": {"maturity": "term, tenor", "rate": "spot rate, zero rate"},
}
_SPOUSE_BORN = "spouse birth date, spouse date of birth, spouse dob"


def is_dated_q(heading: str) -> bool:
    return heading[:1] in "qQ" and bool(Q_OF_A_YEAR.fullmatch(heading))


def all_columns(table: str) -> list[Argument]:
    return [*TABLES[table].columns, *_EXTRA.get(table, ()), *[_BASE_CURRENCY] * _lacks_currency(table)]


def _lacks_currency(table: str) -> bool:
    """In such a table, a file's column of currencies can only be that of the amounts."""
    columns = TABLES[table].columns
    has_amounts = any(isinstance(x, Number) and x.unit in (units.AMOUNT, units.SIGNED_AMOUNT) for x in columns)
    return has_amounts and table not in POSITIONS and all(x.name != "currency" for x in columns)


def alternative(name: str, number: int) -> str:
    """The name under which a column's second, third, ... heading is read."""
    return f"{name} ({number + 1})" if number else name


@dataclass(frozen=True)
class Headings:
    """A `Layout` for the table reader. With `partial`, the file has only some of the columns, and an id."""

    table: str
    mapping: FileMapping
    currency: str | None
    partial: bool = False
    later: Later = Later()  # noqa: RUF009

    def __call__(self, row: list[str]) -> tuple[list[Argument], dict[str, str]]:
        mapping, passed_over = self.mapping, self._passed_over(row)
        own = {column.name: column for column in TABLES[self.table].columns if column.name not in passed_over}
        names = {letters(name): name for name in own}
        ignored = set(map(letters, [*mapping.ignore, *self._rival_terms(row)]))
        aliases = {text: "" for text in row if letters(text) in ignored}
        named = {letters(text) for texts in mapping.columns.values() for text in texts}
        free = [text for text in row if letters(text) not in ignored | named]
        is_export = self.table in POSITIONS and manager_layouts.is_export(row)
        exported, unused = (
            manager_layouts.export_headings(free, self.table, mapping.constants) if is_export else ({}, [])
        )
        aliases |= dict.fromkeys(unused, "")
        free = [text for text in free if text not in unused and [[text]] not in exported.values()]
        found, closed = self._known(free)
        found = exported | found
        found |= {} if closed else self._synonyms(free, found)
        taken = {text for groups in found.values() for texts in groups for text in texts}
        further = dict(given_as(self.table, [text for text in free if text not in taken]))
        found |= {name: [texts] for name, texts in further.items() if texts and name not in mapping.constants}
        absent = FURTHER.get(self.table, {}).keys() - further.keys() - mapping.columns.keys()
        for text in free:
            meant = names.get(letters(without_unit(text)))
            if meant in mapping.columns or (closed and not meant):
                aliases[text] = ""
        for name, texts in mapping.columns.items():
            found[name] = [[text for text in row if letters(text) == letters(wanted)] for wanted in texts]

        columns = []
        for column in (*all_columns(self.table), *(_OF_EXPORTS if is_export else ())):
            name, groups = column.name, found.get(column.name, [])
            supplied = name in mapping.constants or name in mapping.defaults or (self.partial and name != "id")
            derived = _DERIVED_FROM.get(name) in found or self._shares_a_heading(name)
            derived |= closed and name in ("kind", "notional")
            derived |= is_export and name in ("fund", "asset_class", "value", "share")
            if self.table == "members" and name == "pension":
                derived |= all(x not in absent or x in mapping.constants for x in PENSION_TERMS)
            if (name in own or groups) and name not in absent and name not in passed_over:
                columns.append(replace(column, optional=True) if supplied or derived else column)
            columns += [replace(column, name=alternative(name, at), optional=True) for at in range(1, len(groups))]
            for at, texts in enumerate(groups):
                aliases |= {text: aliases.get(text) or alternative(name, at) for text in texts}
        for text in (text for text in free if not closed and text not in aliases and letters(text) not in names):
            aliases |= {text: WATCHED} if absent.intersection(may_mean(text, self.table)) else {}
            for column in (
                column
                for column in own.values()
                if column.name not in FURTHER.get(self.table, ()) and may_be(text, self.table, column)
            ):
                aliases |= {text: WATCHED} if column.optional else {WATCHED + text: column.name}
        terms = [column.name for column in self._spare_terms(row)]
        for text in (text for text in free if text not in aliases and letters(without_unit(text)) not in names):
            aliases |= {text: ""} if any(is_near(text, [name]) for name in terms) else {}
        return columns, aliases

    def _passed_over(self, row: list[str]) -> set[str]:
        mapping, bare = self.mapping, [*row, *map(without_unit, row)]
        unnamed = {
            name
            for name in self.later.only_by_name
            if not any(holding_layouts.spelt(bare, x) for x in (name, of_column(self.table, name).same) if x)
        }
        return {*self.later.unread, *unnamed} - {*mapping.columns, *mapping.constants, *mapping.defaults}

    def _spare_terms(self, row: list[str]) -> Sequence[Argument]:
        """A table that can do without terms is not refused for a heading that could be one of them."""
        needs_them = self.table in POSITIONS and not any("dur" in text.lower() for text in row)
        return () if needs_them else TERM_COLUMNS.get(self.table, ())

    def _rival_terms(self, row: list[str]) -> list[str]:
        """Of several headings for one term, all but the one that is spelt as ours or that the mapping names."""
        mapped, rivals = {letters(text) for texts in self.mapping.columns.values() for text in texts}, []
        for name in (column.name for column in self._spare_terms(row)):
            for spellings in filter(None, (name, of_column(self.table, name).same)):
                if len(texts := holding_layouts.spelt(row, spellings)) > 1:
                    rivals += [text for text in texts if letters(text) not in {letters(name), *mapped}]
        return rivals

    def _synonyms(self, row: list[str], found: holding_layouts.Found) -> holding_layouts.Found:
        """Only for a column that nothing else gives: beside start_age, a retirement age is something else."""
        mapping, names = self.mapping, [column.name for column in TABLES[self.table].columns]
        given = {"", *found, *mapping.columns, *mapping.constants, *(x for x in names if holding_layouts.spelt(row, x))}
        given |= {age for born, age in BIRTH_DATES.items() if born in given}
        free = [text for text in row if not any(text in texts for groups in found.values() for texts in groups)]
        return {
            name: [texts]
            for name in names
            if name not in given
            and (other := of_column(self.table, name)).same
            and other.only_beside in given
            and (texts := holding_layouts.spelt(free, other.same))
        }

    def _shares_a_heading(self, name: str) -> bool:
        """The reader gives a heading to one column, and the others get a copy."""
        others = {letters(text) for key, texts in self.mapping.columns.items() if key != name for text in texts}
        return any(letters(text) in others for text in self.mapping.columns.get(name, ()))

    def _gives(self, row: list[str], *names: str) -> bool:
        mapped = {*self.mapping.columns, *self.mapping.constants}
        return all(name in mapped or holding_layouts.spelt(row, name) for name in names)

    def _known(self, row: list[str]) -> tuple[holding_layouts.Found, bool]:
        if self.table in POSITIONS:
            return holding_layouts.recognised(row, self.table, self.mapping.value_currency or self.currency)
        may_be_listed = self.table == "derivatives" and not self._gives(row, "kind", "notional", "value")
        if may_be_listed and (found := holding_layouts.open_derivatives(row)):
            return found, True
        groups = {name: holding_layouts.spelt(row, words) for name, words in _SPELLINGS.get(self.table, {}).items()}
        if self.table == "mortality":
            groups["q"] = groups["q"] or ([] if holding_layouts.spelt(row, "q") else list(filter(is_dated_q, row)))
        if self.table == "members" and holding_layouts.spelt(row, "survivor share"):
            has_own = groups["partner_birth_date"] or holding_layouts.spelt(row, "partner age")
            groups["partner_birth_date"] += [] if has_own else holding_layouts.spelt(row, _SPOUSE_BORN)
        if self.table == "cash_flows" and len(groups["date"]) > 1:
            groups["date"] = holding_layouts.spelt(row, "date")[:1]
        if _lacks_currency(self.table):
            groups["base_currency"] = holding_layouts.spelt(row, "currency, ccy, currency code")
        return {name: [texts] for name, texts in groups.items() if texts}, False
