"""Where in a case's files an input stands."""

import os

import numpy as np

from workbooks.case.reading import ReadCase
from xlcalc.figure import Figure

MOST_RANGES = 40


def place_of(figure: Figure, read: ReadCase) -> str:
    """Empty for an input that came from no file or table."""
    if figure.origin == "table":
        own_table, _, column = figure.name.partition(".")
        table = read.tables.get(own_table)
        if table is None or not len(figure.value):
            return ""
        if column in table.borrowed:
            return _short(table.borrowed[column], read)
        chosen = np.arange(len(table)) if isinstance(figure.value, range) else figure.value
        parts = table.parts or [(0, table.source)]
        ends = [first for first, _ in parts[1:]] + [len(table)]
        files = (
            (name, chosen[(chosen >= first) & (chosen < end)]) for (first, name), end in zip(parts, ends, strict=True)
        )
        if own_table in read.rearranged:
            return "; ".join(_short(name, read) for name, own in files if len(own))
        return "; ".join(f"{_short(name, read)}, {_ranges(table.rows[own])}" for name, own in files if len(own))
    if figure.origin == "input" and not figure.name.startswith("settings."):  # an argument, whatever its name
        return ""
    where, row = read.given.places.get(figure.name.removeprefix("settings."), ("", None))
    return _short(where, read).removesuffix(", column value") + (f", row {row}" if row else "")


def _short(source: str, read: ReadCase) -> str:
    """A source may be several files."""
    folder = f"{read.sources.folder}{os.sep}"
    return source.removeprefix(folder).replace(f" and {folder}", " and ")


def _ranges(rows: np.ndarray) -> str:
    starts = np.flatnonzero(np.diff(rows, prepend=-1) != 1)
    ends = np.append(starts[1:], len(rows)) - 1
    shown = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(rows[starts[:MOST_RANGES]], rows[ends], strict=False)]
    more = f" and {len(rows) - starts[MOST_RANGES]:,} more" if len(starts) > MOST_RANGES else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(shown)}{more}"
