"""Where a case's tables are: files in a folder, sheets of a workbook, or DataFrames."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from workbooks.case.tables import TABLES
from workbooks.files.memory import watch
from workbooks.files.names import AUDIT_WORKBOOK, CHANGE_WORKBOOK, IMPACT_WORKBOOK, TEMPLATES_WORKBOOK
from workbooks.readers.table import Table, frame_table, read_table, sheet_names
from xlcalc.errors import InputError

# Files that go into the curve and the mortality table.
LIVES = tuple(f"{sex}{what}" for what in ("mortality", "improvement") for sex in ("", "male_", "female_"))
NAMES = tuple(dict.fromkeys(("settings", *TABLES, "inflation", *LIVES)))
_MAPPINGS = {f"{table}_mapping": table for table in TABLES}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".xml", ".zip")
Reader = Callable[..., Table]  # of the columns, and of `aliases` or a `layout`
CaseSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass
class Sources:
    """`folder` is where the case's relative paths start. `files` has each table's own file, if it has one.

    `more_files` has the others of a table that is in several. `displaced` reads what a setting's file has replaced.
    """

    name: str
    folder: Path
    workbook: Path | None = None
    readers: dict[str, Reader] = field(default_factory=dict)
    files: dict[str, Path] = field(default_factory=dict)
    strangers: dict[str, str] = field(default_factory=dict)  # each file or sheet that is no table, with its name
    faults: list[InputError] = field(default_factory=list)
    slips: dict[str, InputError] = field(default_factory=dict)  # faults, unless a setting names the file
    more_files: dict[str, list[Path]] = field(default_factory=dict)
    mappings: dict[str, Path] = field(default_factory=dict)
    displaced: dict[str, Reader] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    named_by_mapping: set[str] = field(default_factory=set)
    also_read: list[Path] = field(default_factory=list)
    is_in_memory: bool = False

    def use_file(self, table: str, path: Path, *more: Path, sheet: str | None = None) -> None:
        known = [os.path.abspath(file) for file in (path, *more) if "\0" not in str(file)]
        if table in self.readers and not (table in self.files and os.path.abspath(self.files[table]) in known):
            self.displaced[table] = self.readers[table]
            self.also_read += self.paths(table)
        self.files[table], self.more_files[table] = path, list(more)
        self.readers[table] = partial(read_table, path, sheet=sheet)

    def use_frame(self, table: str, frame: Any) -> None:
        """In place of whatever gave the table."""
        for known in (self.files, self.mappings, self.displaced, self.sheets):
            known.pop(table, None)
        self.readers[table] = partial(frame_table, table, frame)

    def paths(self, table: str) -> list[Path]:
        return [self.files[table], *self.more_files[table]] if table in self.files else []

    def inputs(self) -> list[Path]:
        files = [path for table in self.files for path in self.paths(table)] + [*self.mappings.values()]
        return list(dict.fromkeys([*files, *self.also_read, *([self.workbook] if self.workbook else [])]))

    def _match(self, labels: Iterable[tuple[str, str]]) -> dict[str, str]:
        """Each table's label, from (label, name) pairs."""
        known = {_letters(name): name for name in NAMES}
        known |= {_letters("".join(reversed(name.split("_")))): name for name in LIVES}
        found: dict[str, str] = {}
        for label, name in labels:
            table = known.get(_letters(name))
            if table is None:
                self.strangers[label] = name
            elif found.setdefault(table, label) != label:
                self.faults.append(InputError(self.name, f"has both {found[table]} and {label}. Keep one."))
        return found


def _letters(name: str) -> str:
    return re.sub(r"[^a-z]", "", name.lower())


def sources_of(case: CaseSource) -> Sources:
    if isinstance(case, Mapping):
        return _frames(case)
    watch(path := Path(case))
    if path.is_dir():
        return _folder(path)
    if not path.exists():
        raise InputError(str(path), "does not exist. Give a folder of tables, or an input workbook.")
    sheets = sheet_names(path)
    if not sheets:
        raise InputError(str(path), "is not a workbook. Give a folder of tables, or an input workbook.")
    sources = Sources(str(path), path.parent, path)
    for table, sheet in sources._match((sheet, sheet) for sheet in sheets).items():
        sources.readers[table], sources.sheets[table] = partial(read_table, path, sheet=sheet), sheet
    if not sources.readers and path.name in (AUDIT_WORKBOOK, CHANGE_WORKBOOK, IMPACT_WORKBOOK, TEMPLATES_WORKBOOK):
        raise InputError(str(path), "holds results, and no case. Give a folder of tables, or an input workbook.")
    return sources


def _folder(path: Path) -> Sources:
    sources = Sources(str(path), path)
    try:
        everything = sorted(x for x in path.iterdir() if x.name[0] not in ".~")
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror}). Check its permissions.") from None
    mappings = {_letters(name): table for name, table in _MAPPINGS.items()}
    for file in (file for file in everything if file.suffix.lower() == ".toml"):
        if _letters(file.stem) in mappings:
            sources.mappings[mappings[_letters(file.stem)]] = file
        elif "map" in file.stem.lower():
            cure = "Name it after its table, such as holdings_mapping.toml, or name it in the settings."
            sources.slips[file.name] = InputError(str(file), f"would not be read. {cure}")
    files = [file for file in everything if file.suffix.lower() in _SUFFIXES]
    for table, name in sources._match((file.name, file.stem) for file in files).items():
        sources.use_file(table, path / name)
    return sources


def _frames(frames: Mapping[str, Any]) -> Sources:
    sources = Sources("the case", Path(), is_in_memory=True)
    for table, label in sources._match((name, name) for name in frames).items():
        frame = frames[label]
        if table == "settings" and isinstance(frame, Mapping) and set(frame) != {"name", "value"}:
            frame = {"name": list(frame), "value": list(frame.values())}
        if isinstance(frame, str | os.PathLike):
            sources.use_file(table, Path(frame))
        elif frame is not None:
            sources.readers[table] = partial(frame_table, table, frame)
    return sources
