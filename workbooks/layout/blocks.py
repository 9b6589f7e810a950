"""What a workbook is made of. Formulas are written without '=', over defined names, and never hold an address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from udfs.arguments import Argument
from xlcalc.exercises import Exercise


@dataclass(frozen=True)
class Heading:
    """`titles` head the columns after the label. Above entries, they default to the usual two."""

    text: str
    titles: Sequence[str] = ()
    flush_left: bool = False  # of titles above words


@dataclass(frozen=True)
class Note:
    """A paragraph across the sheet. With `formula`, a warning that is empty while all is well."""

    text: str = ""
    formula: str = ""


@dataclass(frozen=True)
class Fact:
    """A named line across the sheet, fixed or calculated. With `otherwise`, an empty result reads so, in green."""

    name: str
    text: str = ""
    formula: str = ""
    role: str = "label"
    otherwise: str = ""


@dataclass(frozen=True)
class Link:
    """A way to another sheet, with a few words beside it, and last the cell `name` with those of `formula`."""

    sheet: str
    texts: Sequence[str]
    formula: str = ""
    name: str = ""
    alarm: str = ""  # the condition under which that cell stands out
    is_hidden: bool = False  # no link can lead to a hidden sheet


@dataclass(frozen=True)
class Banner:
    """A line that stays at the top of a sheet, and says what is wrong with it.

    [below] stands for the cells under it, and [otherwise] for what the row holds while all is well. While the
    condition `is_stale` holds, a listing's figures are struck through.
    """

    formula: str
    is_stale: str


@dataclass(frozen=True)
class Entry:
    """An input cell, named `input.<name>`, and beside it the checked value `<name>`: #N/A if the input is bad.

    `default` is the formula that stands in for a blank. Without one, a blank is bad.
    """

    name: str
    label: str
    argument: Argument
    value: Any = None
    default: str = ""
    paragraph: str = ""


@dataclass(frozen=True)
class Override(Entry):
    """A calculated figure that an entry may replace. `stored`, if any, stands beside it as `run.<name>`.

    Its paragraph leads to the same name in the workbook `explained_in`.
    """

    style: str = "amount"
    result: bool = False
    stored: Any = None
    explained_in: str = ""
    shown: str = ""  # a formula for the value's cell, if the named value stands on another sheet


@dataclass(frozen=True)
class Question:
    """A cell for free text, named `input.<name>`."""

    name: str
    text: str
    paragraph: str
    answer: str = ""


@dataclass(frozen=True)
class Step:
    """A calculated cell. `style` names a number format; a `result` stands out."""

    name: str
    label: str
    formula: str
    style: str = "amount"
    paragraph: str = ""
    result: bool = False


@dataclass(frozen=True)
class Stored:
    """A fixed value."""

    name: str
    label: str
    value: Any
    style: str = "text"
    paragraph: str = ""


@dataclass(frozen=True)
class Matrix:
    """A named rectangle of fixed values."""

    name: str
    label: str
    values: Sequence[Sequence[Any]]
    style: str
    rows: Sequence[Any] = ()
    columns: Sequence[Any] = ()
    paragraph: str = ""


@dataclass(frozen=True)
class Overview:
    """Results side by side. A row is (label, style, one formula for each column); a chart can draw it by `name`."""

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, str, Sequence[str]]]
    totals: Sequence[str] = ()
    names: Sequence[Sequence[str]] = ()  # of the cells, row by row
    styles: Mapping[int, str] = field(default_factory=dict)  # of the columns, from 0, that do not take their row's


@dataclass(frozen=True)
class Chart:
    """`series` maps a legend to a named range; `categories` names the labels."""

    title: str
    kind: str
    categories: str
    series: dict[str, str]
    style: str = "amount"
    axis: str = ""
    height: int = 320
    beside: int = 0  # the row from which it stands to the right of the form, not below it


Block = Heading | Note | Fact | Link | Entry | Question | Step | Stored | Matrix | Overview | Chart


@dataclass(frozen=True)
class Form:
    """A sheet of labelled lines. A run's `warnings` stand in the empty row above its first heading or overview."""

    name: str
    title: str
    blocks: Sequence[Block]
    warnings: Sequence[str] = field(default=(), kw_only=True)
    banner: Banner | None = field(default=None, kw_only=True)
    widths: Sequence[float] = (58, 21, 21, 17, 62)
    frozen_columns: int = 0


@dataclass(frozen=True)
class Column:
    """An input column (`argument`), a calculated one (`formula`) or fixed `values`.

    In a formula, [x] is this row's cell of column x, [x:above] the one above, and [x:rest] this one and all below.
    `first` replaces the formula in the first row. `rule` is a further (condition, message) that a filled row must meet.
    """

    name: str
    label: str
    argument: Argument | None = None
    values: Sequence[Any] = ()
    formula: str = ""
    first: str = ""
    style: str = ""
    width: float = 0
    rule: tuple[str, str] | None = None
    empty: str = '""'  # what a calculated column holds in an empty row; '0' lets formulas multiply the column
    drawn: int = 0  # names that many first rows `<listing>.<column>.drawn`, for a chart without the spare rows


@dataclass(frozen=True)
class Listing:
    """A sheet with one table. Each column is named `<name>.<column>`.

    With `checked`, every row is checked, a faulty row's calculations are #N/A, and `<name>.rows` counts the rows, or
    is #N/A if one is faulty or lies below the table. With `unbroken`, an empty row above a filled one is a fault.
    """

    sheet: str
    name: str
    title: str
    note: str
    columns: Sequence[Column]
    rows: int
    checked: bool = True
    unbroken: bool = False
    banner: Banner | None = None  # in the row that a checked table needs for its count
    is_bare: bool = False  # without cells for its blanks, as nobody looks at it


def sheet_name(sheet: Form | Listing) -> str:
    return sheet.name if isinstance(sheet, Form) else sheet.sheet


@dataclass(frozen=True)
class Book:
    """`kind` tells a reader of the file what it is. The Parameters sheet is added to `sheets`."""

    kind: str
    title: str
    exercise: Exercise
    sheets: Sequence[Form | Listing] = field(default_factory=list)
    hidden: Sequence[str] = ()
    tabs: Mapping[str, str] = field(default_factory=dict)  # the role of each sheet whose tab has a colour
