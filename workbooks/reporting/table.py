"""Every cell of the templates as a row of a flat file."""

from workbooks.files.csv_file import typed_csv_file
from xlcalc.reporting.filing import Choice
from xlcalc.reporting.layout import PLACES
from xlcalc.reporting.templates import Templates

_HEADINGS = ("table", "row", "column", "value", "source")


def cells_file(templates: Templates) -> bytes:
    """A cell that is left for the user has no value, and its source says why."""
    rows: list[tuple[str, str, str, float | str | None, str]] = []
    for cell, entry in templates.entries.items():
        value = templates.values.get(cell)
        source = f"Left for you. {templates.left[cell]}" if value is None else entry.source
        rows.append(
            (PLACES[cell][0].code, cell.row, cell.column, str(value) if isinstance(value, Choice) else value, source)
        )
    rows += [
        (table, code, "", str(choice), "the choice above the table") for (table, code), choice in templates.axes.items()
    ]
    rows.sort(key=lambda row: row[0])
    return typed_csv_file(dict(zip(_HEADINGS, zip(*rows, strict=True), strict=True)))
