"""Tables by age as offices publish them: titles, several header rows, and a column for each sex or year."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from workbooks.readers.age_blocks import AGE_HEADING, Block, age_of, blocks_of, cell_at, first_ages, is_number, turned
from workbooks.readers.by_age import SEX_WORDS, AgeSeries, Entries, Kind, words
from workbooks.readers.header import letters, text_of
from workbooks.readers.notation import written
from workbooks.readers.numbers import NumberColumn, packed, read_numbers, unscaled_percentages
from workbooks.readers.sheet import Row, Sheet, filled
from workbooks.readers.totals import label_of
from xlcalc.errors import InputError

MOST_ROWS = 200_000
_OF_BIRTH = {"cohort", "yearofbirth", "birthyear", "geburtsjahr", "geboortejaar", "generation", "anneedenaissance"}
_KEYS = _OF_BIRTH | {
    "annee",
    "sexe",
    "year",
    "jahr",
    "jaar",
    "calendaryear",
    "geslacht",
    "period",
    "sex",
    "gender",
    "geschlecht",
    "country",
    "table",
}
_SYMBOL = re.compile(r"(?<![^\W\d_])([qplLdemTa]) ?[_(]?[xy]\b|(?<![^\W\d_])([qQ])(?![^\W\d_])|^([pl])$")
_EXPECTATION = r"expectan|expectation|erwartung|espérance de vie"
_SCALES = ("exponent", "improvement", "trend")
_KINDS: dict[str, Kind | None] = {
    r"exponent|\bF(_?\d)?\([xy]\)|starttrend|zieltrend|trend.*ordnung": "exponent",
    r"improvement|projection scale|\bscale (MP|AA|BB|G2?)\b": "improvement",
    r"\btrends?\b": "trend",
    r"probabilit\w+ of (death|dying)|death probabilit|sterbewahrscheinlichkeit|quotients? de mortalit": "q",
    r"survivors|überlebende|survivant|\bS\(x\)|number (alive|living)": "l",
    rf"{_EXPECTATION}|\bdeaths\b|gestorbene|exposure|central|force of|\bmu\b": None,
}
_POWERS = {
    -5: r"(per|pour|je|pro) 100[,. ]?000\b|100[,. ]?000 ?[*×x·]? ?q",
    -4: r"(per|pour|je|pro) 10[,. ]?000\b",
    -3: r"‰|(per|pour) ?mille?\b|promille|(per|pour|je|pro|[x×*]) ?1[,. ]?000\b(?![,. ]?\d)"
    r"|\b1[,. ]?000 ?[*×x·]? ?q|per thousand",
    -2: r"(?<!\d)(?<!\d )%|(?<!\d )\bper ?cent\b|\bprozent",
}


@dataclass
class _Column:
    place: int
    age_place: int
    label: str
    kind: Kind | None  # None for a function that is of no use here, such as the expectation of life


def sheet_series(sheet: Sheet) -> list[AgeSeries]:
    """Empty if the sheet has no column of ages."""
    rows = sheet.top(MOST_ROWS + 1)
    across = turned(rows)
    start, places = (0, [0]) if across else first_ages(rows[:100])
    if not places:
        return []
    if len(rows) > MOST_ROWS:
        raise InputError(
            sheet.source, f"has over {MOST_ROWS:,} rows, the limit for tables by age. Keep only one table."
        )
    if across:
        return list(_Layout(sheet, across[0], places, across[1]).series())
    blocks = blocks_of(rows[:start], rows[start:], places[0])
    found = [(block, one) for block in blocks for one in _Layout(sheet, block, places).series()]
    counts = Counter(one.label for _, one in found)
    return [
        replace(one, label=f"{one.label} from row {block.data[0].number}") if counts[one.label] > 1 else one
        for block, one in found
    ]


def _kind(text: str, symbols: bool) -> Kind | None:
    if symbols and (symbol := _SYMBOL.search(text) or _SYMBOL.search(text.lower())):
        known: dict[str, Kind] = {"q": "q", "Q": "q", "p": "p", "l": "l"}
        return known.get(symbol[1] or symbol[2] or symbol[3])
    return next((kind for pattern, kind in _KINDS.items() if re.search(pattern, text, re.IGNORECASE)), "unnamed")


def _power(text: str) -> int:
    return next((power for power, pattern in _POWERS.items() if re.search(pattern, text, re.IGNORECASE)), 0)


class _Layout:
    def __init__(self, sheet: Sheet, block: Block, age_places: list[int], lines: list[int] | None = None) -> None:
        """`lines` has each column's row in the sheet, if that has its ages across."""
        self.sheet, self.age_places, self.lines = sheet, age_places, lines
        above, data, self.caption = block.above, list(block.data), block.caption
        self.headers: list[Row] = []
        headed = [
            x.number for x in above[-12:] if AGE_HEADING.fullmatch(letters(text_of(cell_at(x, age_places[0]))[:40]))
        ]
        for row in above[:-13:-1]:
            beside_ages = any(cell != "" for at, cell in enumerate(row.cells) if at not in (0, *age_places))
            is_title = len(filled(row.cells)) == 1 and not beside_ages and row.number not in headed
            is_inside = headed and row.number >= headed[0]  # blank rows below the ages' heading end nothing
            if self.headers and (is_title or (row.number < self.headers[0].number - 1 and not is_inside)):
                break
            self.headers.insert(0, row)
        titles = above[: len(above) - len(self.headers)]
        notes = []
        while data and not any(map(is_number, data[-1].cells)) and age_of(cell_at(data[-1], age_places[0])) is None:
            notes.append(data.pop())
        self.data = [row for row in data if not any(label_of(cell_at(row, at)) == "bare" for at in age_places)]
        self.title = " ".join(text_of(cell) for row in titles for cell in filled(row.cells))[:2000]
        self.footer = " ".join(text_of(cell) for row in notes for cell in filled(row.cells))[:2000]
        self.width = max((len(row.cells) for row in self.headers or self.data[:1]), default=0)

    def series(self) -> Iterator[AgeSeries]:
        labels = self._labels()
        keys = [at for at, label in enumerate(labels) if letters(label) in _KEYS and at not in self.age_places]
        stubs = [at for at in range(min(self.age_places[0], self.width)) if not labels[at] and self._is_stub(at)]
        groups: dict[str, list[Row]] = {}
        held = dict.fromkeys(stubs, "")
        for row in self.data:
            held = {at: text_of(cell_at(row, at)) or text for at, text in held.items()}
            key = " ".join([self.caption, *held.values(), *(text_of(cell_at(row, at)) for at in keys)])
            groups.setdefault(key.strip(), []).append(row)
        columns = self._columns(labels, keys)
        if len(groups) * len(columns) > MOST_ROWS:
            raise InputError(self.sheet.source, f"holds over {MOST_ROWS:,} tables. Keep only the one that is needed.")
        context = f"{self.sheet.title} {self.title}"
        if any(letters(labels[at]) in _OF_BIRTH for at in keys) or self._starts_in_one_year(columns):
            context += " by year of birth"
        for key, rows in groups.items():
            for column in columns:
                if column.kind:
                    label = f"{key} {column.label}".strip()
                    entries = partial(self._entries, column, rows, alone=len(columns) == 1)
                    source = f"{self.sheet.source}, {'line' if self.lines else 'column'} {column.label}"
                    source += f", under {key}" * bool(key)
                    yield AgeSeries(source, label, context, column.kind, entries, caption=self.caption)

    def _is_stub(self, at: int) -> bool:
        """A column without a heading, which names a sex or a period for its own row and the blank ones below."""
        cells = {text_of(cell) for row in self.data if (cell := cell_at(row, at)) != ""}
        return bool(cells) and all(words(x) & SEX_WORDS or re.match(r"(19|20)\d\d\b", x) for x in sorted(cells)[:2])

    def _starts_in_one_year(self, columns: list[_Column]) -> bool:
        """Each later year's survivors start one age earlier, which only generations do."""
        starts = []
        for column in [column for column in columns if re.fullmatch("[0-9]{4}", column.label)][:3]:
            first = next((row for row in self.data if cell_at(row, column.place) not in ("", 0, "0")), None)
            age = age_of(cell_at(first, column.age_place)) if first else None
            starts.append(None if age is None else int(column.label) + age)
        return len(starts) > 1 and None not in starts and len(set(starts)) == 1

    def _kind_of(self, at: int, label: str, beside_a_scale: bool) -> Kind | None:
        """By its label, or else by the titles. 'Table with trend' above a column of q does not make it a trend."""
        kind = _kind(label, symbols=True)
        if self.headers and kind in _SCALES and _kind(text_of(cell_at(self.headers[-1], at)), symbols=True) == kind:
            return kind
        if kind == "unnamed":
            kind = _kind(self.caption, symbols=False) or "unnamed"
        if kind == "unnamed":
            kind = _kind(f"{self.sheet.title} {self.title}", symbols=False) or "unnamed"
        if kind not in _SCALES:
            return kind
        numbers = (written(text_of(cell_at(row, at))) for row in self.data[:200])
        rates = [number.point or number.comma or 0.0 for number in numbers if number]
        rises = len(rates) > 2 and rates[0] > 0 and all(np.diff(rates[len(rates) // 2 - 1 :]) > 0)
        return "unnamed" if rises and (beside_a_scale or kind == "trend" or 0.2 < rates[-1] <= 1) else kind

    def _labels(self) -> list[str]:
        """A heading in an upper row stands for the columns to its right, as far as the next heading or a gap."""
        parts: list[list[str]] = [[] for _ in range(self.width)]
        for row in self.headers:
            carried = ""
            for at in range(self.width):
                in_use = any(cell_at(other, at) != "" for other in self.headers if other.number > row.number)
                is_new_group = any(
                    cell_at(upper, at) != "" == cell_at(upper, at + 1) and at + 1 < self.width
                    for upper in self.headers
                    if upper.number < row.number
                )
                carried = text_of(cell_at(row, at)) or (carried if in_use and not is_new_group else "")
                if carried and not words(carried) <= words(" ".join(parts[at])) or carried in ("%", "‰"):
                    repeated = words(carried) | {"dataset"}
                    parts[at] = [*(part for part in parts[at] if not words(part) or words(part) - repeated), carried]
                if AGE_HEADING.fullmatch(letters(carried[:40])):
                    carried = ""
        return [" ".join(part)[:200] for part in parts]

    def _columns(self, labels: list[str], keys: list[int]) -> list[_Column]:
        columns = []
        has_numbers = [any(is_number(cell_at(row, at)) for row in self.data) for at in range(len(labels))]
        counts = Counter(label for label, is_used in zip(labels, has_numbers, strict=True) if is_used)
        has_scale = any(_kind(label, symbols=True) in _SCALES for label in counts)
        for at, label in enumerate(labels):
            if at in self.age_places or at in keys or (not label and self.headers and at < self.age_places[0]):
                continue
            kind = _kind(label, symbols=True)
            if not has_numbers[at] and (kind != "q" or counts[label]):  # such as the flags beside a column
                continue
            kind = self._kind_of(at, label, has_scale)
            age_place = max((place for place in self.age_places if place < at), default=self.age_places[0])
            unique = label and counts[label] <= 1
            columns.append(_Column(at, age_place, label if unique else f"{label} column {at + 1}".strip(), kind))
        if any(re.search(r"\b[ql][_(]?y\b", column.label) for column in columns):  # x is a man's age, y a woman's
            columns = [replace(column, label=_with_sex(column.label)) for column in columns]
        for better in ("q", "p"):  # a life table gives the same deaths in several ways
            rests = [_without_symbol(column.label) for column in columns if column.kind == better]
            columns = [
                column
                for column in columns
                if column.kind == better or column.kind not in ("p", "l") or _without_symbol(column.label) not in rests
            ]
        if sum(column.kind == "q" for column in columns) == 1:
            return [column for column in columns if column.kind != "unnamed" or words(column.label) & SEX_WORDS]
        return columns

    @cached_property
    def _evidence(self) -> list[NumberColumn]:
        return [NumberColumn([[cell_at(row, at) for row in self.data[:200]]]) for at in range(min(self.width, 50))]

    def _percentages(self, column: _Column) -> set[int] | None:
        """With ages across, the first age's format counts for its whole row."""
        return self.sheet.percent_rows(1 if self.lines else column.place)

    def _entries(self, column: _Column, rows: list[Row], alone: bool) -> Entries:
        sheet = self.sheet
        headings = " ".join(text_of(cell) for row in self.headers for cell in filled(row.cells))
        if re.search(r"âge atteint dans l.année", f"{self.title} {headings}", re.IGNORECASE):
            cause = "is by the age reached in the year, which is half a year below the age that q is for."
            raise InputError(sheet.source, f"{cause} Give a table by completed years (âge en années révolues).")
        for row in rows:
            if filled(row.cells[self.width :]):
                cure = "Put quotes around numbers with a decimal comma, or separate the cells with semicolons."
                raise InputError(sheet.source, f"has more cells than the header's {self.width}. {cure}", row.number)
        # Beside other tables, one may start later or end earlier. Alone, a blank is a gap.
        used = [index for index, row in enumerate(rows) if alone or cell_at(row, column.place) != ""]
        rows = rows[used[0] : used[-1] + 1] if used else rows
        texts = column.label, self.caption, self.title, self.footer
        power = 0 if column.kind == "l" else next(filter(None, map(_power, texts)), 0)
        numbers = np.array([self.lines[column.place] if self.lines else row.number for row in rows])
        cells = [cell_at(row, column.place) for row in rows]
        if power == -2:
            cells = unscaled_percentages(cells, numbers, self._percentages(column))
        values = NumberColumn([packed(cells)], power, small=column.kind != "l")
        read_numbers(sheet.source, numbers, {column.label: values}, self._evidence, sheet.separator)
        is_years = not power and len(rows) and 1 < values.values[0] < 150
        if column.kind == "unnamed" and is_years and re.search(_EXPECTATION, self.title, re.IGNORECASE):
            raise InputError(sheet.source, "holds expectations of life, not mortality. Give a table of q or l by age.")
        ages = [cell_at(row, column.age_place) for row in rows]
        entries = Entries(
            [(cell or None) if age_of(cell) is None else age_of(cell) for cell in ages],
            values.cells(),
            numbers.tolist(),
            scaled=bool(power),
        )
        if column.kind != "q" and str(ages[0]).startswith(("≤", "<=")) and isinstance(entries.ages[0], float):
            younger = range(int(entries.ages[0]))
            values_below, rows_below = ([part[0]] * len(younger) + list(part) for part in entries[1:3])
            return Entries([*map(float, younger), *entries.ages], values_below, rows_below, entries.scaled)
        return entries


def _without_symbol(label: str) -> set[str]:
    return words(_SYMBOL.sub(" ", re.sub("|".join(_KINDS), " ", label, flags=re.IGNORECASE))) & SEX_WORDS


def _with_sex(label: str) -> str:
    symbol = re.search(r"\b[ql][_(]?([xy])\b", label)
    if not symbol or words(label) & SEX_WORDS:
        return label
    return f"{label} {'male' if symbol[1] == 'x' else 'female'}"
