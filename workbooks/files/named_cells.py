"""The cells of one of our own workbooks, by their defined names."""

import io
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from workbooks.files.memory import remembered
from workbooks.files.names import FORMAT
from workbooks.files.source import damaged, opened, unknown_format
from xlcalc.errors import InputError

_ONE_AREA = re.compile(r"(?:'([^']+)'|(\w+))!(\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?)")


class NamedCell(NamedTuple):
    place: str
    value: Any


def destinations(definition: Any) -> Iterable[tuple[str, str]]:
    """A defined name's sheets and addresses. openpyxl would parse each of our thousands as a formula."""
    if area := _ONE_AREA.fullmatch(definition.value):
        return [(area[1] or area[2], area[3])]
    return list(definition.destinations)


def named_cells(path: Path, *prefixes: str, formulas: bool = False) -> dict[str, NamedCell]:
    """The single cells whose names start with a prefix. Empty for a workbook that xlcalc did not write."""
    return remembered(("named cells", path, prefixes, formulas), lambda: _named_cells(path, prefixes, formulas))


def _named_cells(path: Path, prefixes: tuple[str, ...], formulas: bool) -> dict[str, NamedCell]:
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple

    source = opened(path)
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=not formulas)
            if "xlcalc.format" not in book.defined_names:
                return {}
            cells, sheets = {}, {}
            for name, definition in book.defined_names.items():
                if not name.startswith(("xlcalc.", *prefixes)):
                    continue
                if "#REF!" in definition.value:
                    raise InputError(
                        f"{path}, {name}", "has lost its cell: a row or sheet was deleted. Use xlcalc migrate."
                    )
                for sheet, address in destinations(definition):
                    if ":" not in address:
                        if sheet not in sheets:
                            sheets[sheet] = dict(enumerate(book[sheet].iter_rows(min_row=1, values_only=True), 1))
                        row, column = coordinate_to_tuple(address.replace("$", ""))
                        value = (*sheets[sheet].get(row, ()), *[None] * column)[column - 1]
                        cells[name] = NamedCell(f"{sheet}!{address.replace('$', '')}", value)
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        raise damaged(str(path)) from None
    version = cells["xlcalc.format"].value
    if version != FORMAT:
        raise unknown_format(str(path), version, FORMAT)
    return cells
