"""What the commands print."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

from xlcalc.errors import FAULTS_SHOWN, WARNING

if TYPE_CHECKING:
    from workbooks.change_results import Change
    from workbooks.impact_results import Impact

Compared = TypeVar("Compared", "Change", "Impact")


def print_amounts(amounts: Mapping[str, float]) -> None:
    width = max(map(len, amounts))
    for label, amount in amounts.items():
        print(f"{label:<{width}}  {amount:>22,.{6 if 0 < abs(amount) < 1 else 2}f}")


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows]


def print_notes(notes: Iterable[str]) -> None:
    """Warnings first."""
    for note in sorted(notes, key=lambda note: not note.startswith(WARNING)):
        print(note if note.startswith(WARNING) else f"Note: {note}", file=sys.stderr)


def print_outcome(results: Compared, summary: Callable[[Compared], str], options: Namespace) -> None:
    """Of a command that compares two runs, and has the options --json and --out."""
    from workbooks.results import as_json  # which the quick commands need not import

    print_notes(results.notes)
    if options.json:
        print(as_json(results.as_json()))
        return
    print(summary(results))
    if results.files:
        print(f"\nWrote {', '.join(x.name for x in results.files)} to {options.out}.")
    if results.warnings:
        print(f"Do not rely on these figures before settling the {len(results.warnings)} warning(s).")


def print_findings(heading: str, findings: Sequence[object]) -> None:
    more = [f"and {len(findings) - FAULTS_SHOWN:,} more; --json lists all."] * (len(findings) > FAULTS_SHOWN)
    print(f"xlcalc: {heading}:", *findings[:FAULTS_SHOWN], *more, sep="\n- ", file=sys.stderr)
