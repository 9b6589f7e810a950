"""One figure of the input spreadsheet. In a formula, @ stands for its own prefix and # for its baseline's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from udfs.arguments import Argument, Choice, Number
from workbooks.layout import Heading, Step
from workbooks.results import NOT_APPLICABLE as NOT_APPLICABLE
from xlcalc import units
from xlcalc.units import Unit

FLAG = Unit("count", 0, 1, "1 for yes or 0 for no", whole=True)
NEGATIVE = Unit("signed_amount", -units.LARGEST, 0, "an amount of zero or less")
ENTRY_NOTE = "An entry in the pale column replaces the figure beside it, and all that follows from it."
VALUED_NOTE = "xlcalc run derives these from the case. A fund with its own model enters them in the pale column."
_HELP = "Your own figure, in place of the calculated one. Leave it blank to keep that"


@dataclass(frozen=True)
class Line:
    """Without a formula, the figure comes from the valuation, and the sheet takes it as an input."""

    key: str
    label: str
    formula: str = ""
    unit: Unit | tuple[str, ...] = units.AMOUNT
    result: bool = False
    style: str = ""
    reads: tuple[str, ...] = ()  # for such an input that no other figure needs: the live figures behind it
    reads_run: bool = False  # its formula reads a table that the run stored
    essential: bool = False  # in a blank workbook, nil must not pass for its value: it has none until it is entered
    rests_on: tuple[str, ...] = ()  # counts of changes, which must be nil for what the run stored to hold
    ignores: tuple[str, ...] = ()  # keys that the run read for it, but whose cells follow from its own

    @property
    def argument(self) -> Argument:
        if isinstance(self.unit, Unit):
            return Number(self.key, _HELP, self.unit)
        return Choice(f"{self.key.rpartition('.')[2]}_used", _HELP, self.unit)


Lines = list[Line | Step | Heading]


def total(keys: Iterable[str], prefix: str = "@") -> str:
    return "+".join(f"{prefix}.{key}" for key in keys)


def words(key: str) -> str:
    return key.replace("_", " ")


def setting_or(name: str, otherwise: str) -> str:
    return number_or(f"settings.{name}", otherwise)


def number_or(name: str, otherwise: str) -> str:
    """An error stays an error: only the words for 'not given' fall through."""
    return f"IF(ISTEXT({name}),{otherwise},{name})"


def while_current(formula: str, *rests_on: str) -> str:
    """What the last run stored holds while the case is as it was, and these counts of changes are nil."""
    current = f"AND(case.current,{'+'.join(rests_on)}=0)" if rests_on else "case.current"
    return f"IF({current},{formula},NA())"


class Page(NamedTuple):
    """`prefixes` are what @, # and & stand for. If `traced`, stored figures last only while their sources do."""

    sheet: str
    title: str
    note: str
    lines: Sequence[Line | Step | Heading]
    prefixes: tuple[str, str, str]
    traced: bool = False

    def resolved(self, text: str) -> str:
        for mark, prefix in zip("@#&", self.prefixes, strict=True):
            text = text.replace(f"{mark}.", f"{prefix}.")
        return text


def enterable_on(pages: Iterable[Page]) -> dict[str, Argument]:
    """Each result's key, with what may be entered for it."""
    return {f"{page.prefixes[0]}.{x.key}": x.argument for page in pages for x in page.lines if isinstance(x, Line)}
