"""What the commands print."""

import sys
from collections.abc import Iterable, Mapping, Sequence

from xlcalc.errors import FAULTS_SHOWN, WARNING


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


def print_findings(heading: str, findings: Sequence[object]) -> None:
    more = [f"and {len(findings) - FAULTS_SHOWN:,} more; --json lists all."] * (len(findings) > FAULTS_SHOWN)
    print(f"xlcalc: {heading}:", *findings[:FAULTS_SHOWN], *more, sep="\n- ", file=sys.stderr)
