"""The function reference, from the declarations."""

import re
from datetime import date
from typing import Any

from udfs.arguments import Argument, Choice, ExerciseName, Number
from udfs.declaration import WorksheetFunction
from udfs.hosts.answers import WHY, WHY_CELL_HELP, WHY_HELP
from workbooks.what_if import ALL_TOPICS
from xlcalc import exercises

PREAMBLE = f"""\
# Worksheet functions

The functions have the same names and arguments in [Excel](excel.md), [LibreOffice](libreoffice.md) and Python.
They have not been run in Excel. Paragraph numbers are those of {exercises.load().document}, and
[Interpretations](interpretations.md) gives our reading where that text is unclear.

`scripts/write-docs` writes this page from the declarations in `udfs/functions`. One function runs a whole case, and
has [a page of its own](what-if.md).

## Conventions

| Subject | Rule |
|---|---|
| Decimals | Rates, shares and probabilities are decimals: 0.042 for 4.2%. Amounts are in any one unit |
| Ranges | A range is one row or one column, unless a table is asked for. Arguments marked *by row* run side by side, \
and a single cell stands for every row |
| Blanks | Arguments in [brackets] may be left out or blank. Blank rows at the end of a range are ignored. \
Any other blank is an error, except a rating |
| Ratings | A long-term grade (`AA-`, `Baa2`) or a credit quality step from 0 to 6. A blank or `NR` is unrated. \
Of several in one cell (`AA; A1; BBB`) the second best counts |
| `exercise` | The optional last argument of every function but `{WHY}`, left out below. \
{ExerciseName().help} |
| Errors | Bad input gives an error value, and [`{WHY}`](#{WHY.lower()}) gives the reason |
| Examples | They use English separators: `{{1;2}}` is a column and `{{1,2}}` a row. Results are shown to ten digits |

A Python call returns a number, flag, text or date for one cell, a one-dimensional NumPy array for a column, and a
two-dimensional one for a table. It takes lists, arrays and pandas columns, and raises `udfs.InputError` on bad input.

```python
import udfs

udfs.EIOPA_SPREAD_STRESS("BBB", 7.5)  # 0.1625
udfs.EIOPA_SPREAD_STRESS.explain("BBB", 7.5)  # the value with its steps and their paragraphs
```"""

_REPEATED = re.compile(r"\| `(name|value)(?!1`)\d+`")  # a what-if's further pairs are like its first
_WHY = f"""\
## Errors

### {WHY}

`{WHY}(cell)`

{WHY_HELP}. It exists in spreadsheets only.

| Argument | Meaning |
|---|---|
| `cell` | {WHY_CELL_HELP} |

`={WHY}(B2)` gives the argument at fault in B2, the cause and the cure."""


def page() -> str:
    contents = [
        f"| {topic} | {', '.join(f'[{x.name}](#{x.name.lower()})' for x in functions)} |"
        for topic, functions in ALL_TOPICS.items()
    ]
    parts = [PREAMBLE, "## Contents", "\n".join(["| Topic | Functions |", "|---|---|", *contents])]
    for topic, functions in ALL_TOPICS.items():
        parts += [f"## {topic}", *map(_entry, functions)]
    return "\n\n".join([*parts, _WHY]) + "\n"


def _entry(function: WorksheetFunction) -> str:
    arguments = [x for x in function.arguments if not isinstance(x, ExerciseName)]
    signature = ", ".join(f"[{x.name}]" if x.optional else x.name for x in arguments)
    rows = [f"| `{x.name}`{' *by row*' * x.by_row} | {escaped(x.help)} | {escaped(accepted(x))} |" for x in arguments]
    rows = [row for row in rows if not _REPEATED.match(row)]
    example = function.example
    formula = f"={function.name}({', '.join(_literal(x, 15) for x in example.arguments)})"
    return "\n\n".join(
        [
            f"### {function.name}",
            f"`{function.name}({signature})`",
            f"{escaped(function.help)}.",
            "\n".join(["| Argument | Meaning | Values |", "|---|---|---|", *rows]),
            f"`{formula}` gives `{_literal(example.expected, 10)}`. Check: {escaped(example.source)}.",
        ]
    )


def accepted(argument: Argument) -> str:
    if isinstance(argument, Choice):
        return ", ".join(argument.choices)
    return (
        argument.unit.wanted
        if isinstance(argument, Number)
        else type(argument).__name__.lower().replace("argument", "any")
    )


def _literal(value: Any, digits: int) -> str:
    """As it is typed in a formula."""
    if isinstance(value, list):
        rows = (row if isinstance(row, list) else [row] for row in value)
        return "{" + ";".join(",".join(_literal(cell, digits) for cell in row) for row in rows) + "}"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, date):
        return f"DATE({value.year},{value.month},{value.day})"
    return "" if value is None else f"{value:.{digits}g}"


def escaped(words: str) -> str:
    return re.sub(r"([|*<])", r"\\\1", words)
