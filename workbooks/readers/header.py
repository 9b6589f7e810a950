"""Finding a table's header, and the column that each heading stands for."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

from udfs.arguments import Argument, Number
from workbooks.readers.notation import CURRENCY, written
from workbooks.readers.sheet import Row, Sheet, filled
from xlcalc import units
from xlcalc.errors import Faults, InputError, shown

# From a row's headings: the columns to look for, and aliases. An alias of "" marks a heading that is left out, and
# one of WATCHED a heading that is no column, but whose cells are wanted: they come under WATCHED and the heading.
# That key as an alias names the required column that the heading probably means.
Layout = Callable[[list[str]], tuple[Sequence[Argument], Mapping[str, str]]]

ROWS_SEARCHED = 100
WATCHED = "?"
_ALIKE = 0.82
# Usual headings that are no short form of the columns that start like them.
_OF_THEIR_OWN = ("region", "regional", "program", "programme", "public", "senior")
_POWERS = {
    -2: r"%|per ?cent(?:age)?|pct|prozent",
    -3: r"‰|per ?mille?|promille|per 1[,. ]?000",
    -4: r"bps?|basis points?",
    3: rf"thousands?|['’]?000s?|tsd|k|[kt]{CURRENCY}|{CURRENCY}k",
    6: rf"millions?|mio|mln|mn|m|m{CURRENCY}|{CURRENCY}m",
    9: r"billions?|bn|mrd",
}
_NEUTRAL = rf"{CURRENCY}|in|of|years?|yrs?|y|jahre?n?|decimals?|p\.? ?a|per year|optional|required|units?|amount|number"
_BARE_UNIT = (
    rf"{CURRENCY}(?: ?['’]?000s?| (?:[km]|mn|mio|bn|thousands?|millions?))?|[kmt]{CURRENCY}|thousands|millions"
    r"|pct|bps?|years"
)
_WITH_UNIT = re.compile(rf"(.+?)\s*(?:[(\[](.*)[)\]]|(?:\bin )?([%‰])|[ _](?:in[ _])?({_BARE_UNIT}))", re.I)


@dataclass
class Header:
    """`places` and `powers` give each column's index in a row, and the power of ten that its heading states."""

    sheet: Sheet
    row: Row
    above: list[Row]
    columns: Sequence[Argument] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    below: list[Row] = field(default_factory=list)  # the footer
    unit_row: dict[str, str] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)
    powers: dict[str, int] = field(default_factory=dict)
    rivals: list[tuple[str, int]] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def fit(self) -> tuple[bool, int]:
        return bool(self.places) and not self.missing, len(self.places)

    def unused(self) -> list[str]:
        used = set(self.places.values())
        return [text_of(cell) for index, cell in enumerate(self.row.cells) if cell != "" and index not in used]

    def watched(self) -> dict[str, int]:
        used = set(self.places.values())
        texts = {text_of(cell): at for at, cell in enumerate(self.row.cells) if at not in used}
        return {WATCHED + text: at for text, at in texts.items() if self.aliases.get(text) == WATCHED}


def text_of(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


@lru_cache(maxsize=4096)
def letters(text: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if sign.isalnum() or sign in "%‰")


@lru_cache(maxsize=4096)
def power_of(unit: str) -> int | None:
    """The power of ten in a unit such as 'EUR m' or '%'. None for one that is not known, such as 'months'."""
    total, unit = 0, re.sub(r"(?<!\d)(?:[x×] ?1[,. ]?)?000[,.'’ ]?000(?!\d)", " million ", unit)
    unit = re.sub(rf"(?:[x×] ?1[,. ]?|({CURRENCY}))000(?![,. ]?\d)", r"\1 000", unit, flags=re.IGNORECASE)
    for power, pattern in _POWERS.items():
        edge = r"(?<![^\W_])(?:{0})(?![^\W_])" + ("|%" if power == -2 else "")
        unit, count = re.subn(edge.format(pattern), " ", unit, flags=re.IGNORECASE)
        if power > 0 and (count > 1 or (count and total)):  # EUR m (million) is not a million millions
            return None
        total += power if count else 0
    rest = re.sub(rf"(?<![^\W_])(?:{_NEUTRAL})(?![^\W_])", " ", unit, flags=re.IGNORECASE)
    return None if any(map(str.isalnum, rest)) else total


@lru_cache(maxsize=4096)
def without_unit(heading: str) -> str:
    """A unit that is not known, such as 'months' or 'local', stays."""
    parts = _WITH_UNIT.fullmatch(heading.rstrip("*: "))
    return parts[1] if parts and power_of(unit_of(heading)) is not None else heading


def unit_of(heading: str) -> str:
    parts = _WITH_UNIT.fullmatch(heading.rstrip("*: "))
    return (parts[2] or parts[3] or parts[4] or "") if parts else ""


def best_header(
    sheet: Sheet, columns: Sequence[Argument], aliases: Mapping[str, str], layout: Layout | None = None
) -> Header | None:
    """The first row that names the most columns."""
    rows = sheet.top(ROWS_SEARCHED)
    best = None
    for index, row in enumerate(rows):
        if layout:
            columns, aliases = layout([text_of(x) for x in row.cells if isinstance(x, str) and 0 < len(x) < 200])
        header = _matched(Header(sheet, row, rows[:index], columns, aliases))
        if (
            best is None
            or header.fit > best.fit
            or (not best.places and _wider(row, best.row))
            or header.fit == best.fit
            and _has_codes(header)
            and not _has_codes(best)
        ):
            best = header
        if len(best.places) == len(best.columns) or (best.fit[0] and _has_number(row) and len(best.places) > 1):
            break
    return best


def check(header: Header) -> None:
    source, number, columns, aliases = header.sheet.source, header.row.number, header.columns, header.aliases
    unused = [text for text in header.unused() if aliases.get(text) != ""]
    problems = []
    for name, index in header.rivals:
        first, second = (
            f"{shown(text_of(header.row.cells[at]))} (column {at + 1})" for at in (header.places[name], index)
        )
        problems.append(f"{first} and {second} both give {name}. Remove or rename one.")
    spellings = {column.name: [column.name] for column in columns if column.name not in header.places}
    for alias, name in aliases.items():
        spellings.get(name, []).extend([] if alias.startswith(WATCHED) else [alias])
    near = {name: text for name in spellings for text in unused if is_near(text, spellings[name])}
    if header.missing or not header.places:
        found = [text_of(cell)[:40] for cell in filled(header.row.cells)]
        wanted = header.missing or [column.name for column in columns]
        likely = {meant: text for text in unused if (meant := aliases.get(WATCHED + text))} | near
        guesses = "".join(f" Is {shown(likely[name])} meant as {name}?" for name in wanted if name in likely)
        cure = "Add or rename a column." if header.places else "Put a row of column names above the data."
        listed = ", ".join(found[:40]) + (", ..." if len(found) > 40 else "")
        problems.append(f"has no column {', '.join(wanted)}. The columns found are: {listed}.{guesses} {cure}")
    for name, text in near.items():
        if name not in header.missing:
            cure = f"Rename it {name} if it is that column, or to something unlike it if it is not."
            problems.append(f"{shown(text)} is nearly {name}, and ignoring it could change the result. {cure}")
    if problems:
        raise Faults([InputError(source, problem, number) for problem in problems])


def _names(columns: Sequence[Argument], aliases: Mapping[str, str]) -> dict[str, Argument]:
    by_name = {column.name: column for column in columns}
    names = {letters(name): column for name, column in by_name.items()}
    return names | {
        letters(alias): by_name[name] for alias, name in aliases.items() if name in by_name and alias[:1] != WATCHED
    }


def _matched(header: Header) -> Header:
    columns, names = header.columns, _names(header.columns, header.aliases)
    found: dict[str, list[tuple[bool, int, int]]] = {}
    for index, cell in enumerate(header.row.cells):
        text = text_of(cell) if isinstance(cell, str) and len(cell) < 200 else ""
        if text and header.aliases.get(text) != "" and (meaning := _meaning(text, names)):
            column, power = meaning
            found.setdefault(column.name, []).append((letters(cell) != letters(column.name), index, power))
    for column in columns:
        if column.name not in found:
            header.missing += [] if column.optional else [column.name]
            continue
        (indirect, place, power), *others = sorted(found[column.name])
        header.places[column.name], header.powers[column.name] = place, power
        # An id beside an ISIN is usual. Of two amounts or two ratings, either could be meant.
        lenient = not indirect and type(column).__name__ == "Text"
        header.rivals += [(column.name, index) for other, index, _ in others if not (lenient and other)]
    return header


def _meaning(text: str, names: dict[str, Argument]) -> tuple[Argument, int] | None:
    parts = _WITH_UNIT.fullmatch(text.rstrip("*: "))
    power = power_of(unit_of(text))
    if column := names.get(letters(text)):
        return _in_unit(column, power or 0)
    if parts and (column := names.get(letters(parts[1]))):
        return _in_unit(column, power)
    return None


def _in_unit(column: Argument, power: int | None) -> tuple[Argument, int] | None:
    """Only amounts come in millions: a duration (m) is in months. A value (%) is a weight, and no amount."""
    if not isinstance(column, Number):
        return column, 0
    is_amount = column.unit.high >= units.LARGEST
    if power is None or (power > 0 and not is_amount) or (power < 0 and (is_amount or in_years(column))):
        return None
    return column, power


def in_years(column: Number) -> bool:
    return "years" in column.unit.wanted


def is_near(text: str, spellings: list[str]) -> bool:
    return _is_near(text, tuple(spellings))


@lru_cache(maxsize=8192)
def _is_near(text: str, spellings: tuple[str, ...]) -> bool:
    heading = letters(re.sub(r"[(\[].*|%", "", text[:200]))
    words = {letters(word) for word in re.split(r"[\W_]+", text[:200])}
    for position, spelling in enumerate(spellings):
        name = letters(spelling)
        swapped = len(name) > 3 and sorted(heading) == sorted(name)
        if heading == name or swapped or (len(name) > 3 and _is_alike(heading, name)):
            return True
        # 'collateral' for collateral_share, and 'credit rating' for rating. The age is not the start_age.
        own = [letters(word) for word in spelling.split("_")]
        shortened = len(heading) > 4 and name.startswith(heading) and heading not in _OF_THEIR_OWN
        qualified = len(name) > 3 and words >= set(own) and letters(re.split(r"[\W_]+", text.strip())[-1]) in own
        if not position and (shortened or qualified):
            return True
    return False


def _is_alike(heading: str, name: str) -> bool:
    if 2 * min(len(heading), len(name)) < _ALIKE * (len(heading) + len(name)) - 1:  # their lengths rule it out
        return False
    return SequenceMatcher(None, heading, name).ratio() >= _ALIKE


def _has_codes(header: Header) -> bool:
    """A supervisory template has a row of codes such as C0170 below its labels, and the data starts below that."""
    return sum(bool(re.fullmatch(r"C\d{4}", text_of(header.row.cells[at]))) for at in header.places.values()) > 1


def _has_number(row: Row) -> bool:
    return any(written(cell) if isinstance(cell, str) else isinstance(cell, float) for cell in row.cells)


def _wider(row: Row, other: Row) -> bool:
    return len(filled(row.cells)) > len(filled(other.cells)) and not _has_number(row)
