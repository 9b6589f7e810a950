"""A case's mortality table from files in any known format, by sex, with its improvement scale."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from udfs.arguments import Argument, Text
from workbooks.case.further_columns import FURTHER
from workbooks.case.headings import is_dated_q
from workbooks.case.holding_layouts import spelt
from workbooks.case.improvement import TRANSITION, blended, projected
from workbooks.case.mapped_table import Reading, mapped_table
from workbooks.case.tables import TABLES
from workbooks.readers.header import text_of
from workbooks.readers.mortality import ByAge, has_blocks, has_improvement, read_rates, read_scale
from workbooks.readers.stated import base_year
from workbooks.readers.table import NoRows, Table
from xlcalc.case import SEXES
from xlcalc.errors import InputError, warning
from xlcalc.grouping import by_name
from xlcalc.valuation.life_bases import ROLES
from xlcalc.valuation.lives import first_projected_year

_COLUMNS = TABLES["mortality"].columns
_AGE, _Q, _, _IMPROVEMENT = _COLUMNS[:4]
_PROBED = {"age": "age", "q": "q, qx", "year": "year, base year, mortality year"} | {
    name: f"{name}, {same}" for name, (same, _) in FURTHER["mortality"].items() if name != "year"
}
_PROBED["year"] += f", {FURTHER['mortality']['year'][0]}"
_WORDS = {"male": ("male", "males", "men", "m"), "female": ("female", "females", "women", "f")}
_WIDE_ALIASES = {
    spelling: f"{sex}{suffix}"
    for sex, words in _WORDS.items()
    for suffix, kinds in (("", ("", "q", "qx")), ("_improvement", ("improvement",)))
    for word in words
    for kind in kinds
    for spelling in (f"{kind} {word}", f"{word} {kind}")
}
_WIDE = (
    _AGE,
    *(replace(_Q, name=sex) for sex in SEXES),
    *(replace(_IMPROVEMENT, name=name) for name in ("improvement", *(f"{sex}_improvement" for sex in SEXES))),
)


def life_table(reading: Reading) -> tuple[Table | None, bool]:
    """Also whether it was put together here, and is not simply the rows of a plain table."""
    is_chosen = _is_set("mortality", reading, common_file=False) or _roles(reading)
    plain = not is_chosen and _is_plain(reading)
    table = mapped_table("mortality", reading) if plain else (not is_chosen and _wide(reading)) or _from_files(reading)
    for needed, names in (
        ("improvement_file", ["target_improvement_choice"]),
        ("target_improvement_choice", TRANSITION),
    ):
        is_there = _is_set("improvement", reading) if needed == "improvement_file" else needed in reading.settings
        for name in (name for name in names if name in reading.settings and not is_there):
            raise InputError(f"settings.{name}", f"has no effect without {needed}. Give both, or neither.")
    if table and table.headings:
        _note_year(table, reading)
        if any(table.source.startswith(f"{path}, sheet ") for path in reading.sources.paths("mortality")):
            table = replace(table, notes=[*table.notes, f"The mortality is from {table.source}."])
    if not _is_set("improvement", reading):
        return table, not plain
    if table is None:
        raise InputError("mortality", "is missing, and the improvement scale needs it. Add it.")
    return _improved(table, reading), True


def is_of_one_file(reading: Reading) -> bool:
    """Whether naming that file is enough to read the same table again."""
    is_chosen = _is_set("mortality", reading, common_file=False) or _roles(reading) or _is_set("improvement", reading)
    return not is_chosen and len(reading.sources.paths("mortality")) == 1


def _note_year(table: Table, reading: Reading) -> None:
    """Of a table in our own layout: from its title, the heading of q, or a column that has one year throughout."""
    try:
        column = set(_probed(reading).cells.get("year", ())) - {None}
    except InputError:
        column = set()
    label = text_of(column.pop()) if len(column) == 1 else table.headings.get("q", "")
    if year := base_year(label, table.title):
        reading.says("mortality_year", year, table.source)


def _probed(reading: Reading) -> Table:
    if "mortality" not in reading.sources.readers:
        raise NoRows("mortality", "is named by its mapping.")
    return reading.sources.readers["mortality"](_COLUMNS, layout=_probe)


def _is_set(what: str, reading: Reading, common_file: bool = True) -> bool:
    prefixes = ("", *(f"{sex}_" for sex in SEXES))
    files = any(f"{prefix}{what}" in reading.sources.readers for prefix in prefixes[0 if common_file else 1 :])
    return files or any(f"{prefix}{what}_choice" in reading.settings for prefix in prefixes)


def _roles(reading: Reading) -> dict[str, str]:
    return {x: reading.settings[key] for x in ROLES if (key := f"{x}_mortality_choice") in reading.settings}


def _is_plain(reading: Reading) -> bool:
    """A table that has our further columns is never handed to a reader that would pass over them."""
    sources = reading.sources
    if "mortality" not in sources.readers or "mortality" in sources.mappings or len(sources.paths("mortality")) > 1:
        return True
    try:
        table = _probed(reading)
    except NoRows:
        return True
    except InputError as error:
        if "and the header has" in error.problem:  # a ragged row of a plain table
            return not any(map(has_blocks, sources.paths("mortality")))
        return not sources.paths("mortality") and _wide(reading) is None
    if table.cells.keys() & {"improvement", "experience_factor"} or not sources.paths("mortality"):
        return True
    if len(set(table.cells.get("table", ()))) > 1:
        return True
    if len(set(table.cells.get("year", ()))) > 1:
        return False
    if any(cell is None for name in ("age", "q") for cell in table.cells[name]):
        return not any(map(has_blocks, sources.paths("mortality")))
    # The other readers also take a table per mille, or one that ends at 110+.
    return _succeeds(lambda: table.values([_AGE, _Q])) or not _succeeds(lambda: _from_files(reading))


def _probe(row: list[str]) -> tuple[list[Argument], dict[str, str]]:
    """Leaves a slip in a heading to the reading that follows, and so takes anything like improvement for it."""
    aliases = {text: "improvement" if "improv" in text.lower() else "" for text in row}
    aliases |= {text: name for name, words in _PROBED.items() for text in spelt(row, words)}
    dated = list(filter(is_dated_q, row))
    if len(dated) == 1 and "improvement" in aliases.values() and "q" not in aliases.values():
        aliases[dated[0]] = "q"
    return [_AGE, _Q, *(Text(name, "", optional=True) for name in ("improvement", *FURTHER["mortality"]))], aliases


def _succeeds(read: Callable[[], object]) -> bool:
    try:
        read()
    except InputError:
        return False
    return True


def _wide(reading: Reading) -> Table | None:
    """A column for each sex. A file without improvements is left to the reader of mortality, which knows more."""
    sources = reading.sources
    try:
        wide = sources.readers["mortality"](_WIDE, aliases=_WIDE_ALIASES)
    except InputError as error:
        if re.search(r"is nearly \w*improvement", str(error)):  # the other readers would pass over that column
            raise
        return None
    improves = any("improvement" in name for name in wide.cells)
    if sources.paths("mortality") and not improves:
        return None
    values = wide.values(_WIDE)
    cells: dict[str, Any] = {
        "age": np.tile(values["age"], 2),
        "q": np.concatenate([values[sex] for sex in SEXES]),
        "sex": [sex for sex in SEXES for _ in wide.rows],
    }
    if improves:
        names = (own if (own := f"{sex}_improvement") in wide.cells else "improvement" for sex in SEXES)
        cells["improvement"] = np.concatenate([values[name] for name in names])
    return Table(wide.source, np.tile(wide.rows, 2), cells, wide.notes, headings=wide.headings, title=wide.title)


def _from_files(reading: Reading) -> Table:
    notes: list[str] = []
    read, roles = partial(read_rates, year=first_projected_year(reading.day)), _roles(reading)
    tables = {}
    # With a choice for pensioners, nobody needs a table for everybody else.
    if "pensioner" not in roles or any(f"{x}mortality_choice" in reading.settings for x in ("", "male_", "female_")):
        tables = {("", sex): x for sex, x in _by_sex("mortality", read, reading, notes).items()}
    for role, choice in roles.items():
        own = replace(reading, settings={"mortality_choice": choice})
        tables |= {(role, sex): x for sex, x in _by_sex("mortality", read, own, notes, f"{role} ").items()}
    paths = list(
        dict.fromkeys(
            x for name in ("", *(f"{sex}_" for sex in SEXES)) for x in reading.sources.paths(f"{name}mortality")
        )
    )
    years = [table.year for table in tables.values() if not table.is_by_year]
    if all(years):  # one sex's year says nothing of the other's
        for year in years:
            reading.says("mortality_year", year, " and ".join(map(str, paths)))
    if not _is_set("improvement", reading):
        notes += [
            warning("improvement_file", f"{x} also holds an improvement scale. To use it, set improvement_file.")
            for x in paths
            if has_improvement(x)
        ]
    cells = _joined([_long(table, sex=sex, table=role or None) for (role, sex), table in tables.items()])
    return Table(" and ".join(map(str, paths)), np.arange(1, len(cells["q"]) + 1), cells, notes)


def _long(rates: ByAge, **others: Any) -> dict[str, list[Any]]:
    """A row for each age and year. One of the `others` is one value, one for each age (down), or one for each rate."""
    years = (rates.year or 0) + np.arange(rates.values.shape[1], dtype=float) if rates.is_by_year else None
    columns = {"age": rates.ages[:, None], "q": rates.values, "year": years} | others
    return {name: np.broadcast_to(np.array(x), rates.values.shape).ravel().tolist() for name, x in columns.items()}


def _joined(parts: list[dict[str, list[Any]]]) -> dict[str, Any]:
    cells = {name: [cell for part in parts for cell in part[name]] for name in parts[0]}
    return {name: column for name, column in cells.items() if any(cell is not None for cell in column)}


def _by_sex(
    what: str, read: Callable[[Path, str | None], ByAge], reading: Reading, notes: list[str], kind: str = ""
) -> dict[str | None, ByAge]:
    """Under None if one table is for both sexes."""
    sources, settings = reading.sources, reading.settings

    def file_of(sex: str | None) -> Path | None:
        return next(iter(sources.paths(f"{sex}_{what}") or sources.paths(what)), None)

    def noted(sex: str | None, path: Path, choice: str | None) -> ByAge:
        table = read(path, choice)
        notes.append(f"The {kind}{what} of {f'{sex}s' if sex else 'both sexes'} is from {table.origin}.")
        return table

    def of_sex(sex: str, other: str, path: Path) -> ByAge:
        if f"{sex}_{what}_choice" in settings:
            return noted(sex, path, settings[f"{sex}_{what}_choice"])
        try:
            return noted(sex, path, f"{sex} {choice or ''}".strip())
        except InputError:
            if not sources.paths(f"{sex}_{what}"):
                raise
        if _succeeds(lambda: read(path, f"{other} {choice or ''}")):
            raise InputError(
                str(path), f"is marked {other}, and is given for {sex}s. Swap the files, or set {sex}_{what}_choice."
            )
        return noted(sex, path, choice)

    choice, first = settings.get(f"{what}_choice"), None
    paths = {sex: path for sex in SEXES if (path := file_of(sex))}
    if not paths or any(f"{sex}_{what}_choice" in settings for sex in SEXES if sex not in paths):
        raise InputError(f"settings.{what}_file", "is needed with a choice. Name the file to choose from.")
    if not any(sources.paths(f"{sex}_{what}") or f"{sex}_{what}_choice" in settings for sex in SEXES):
        try:
            return {None: noted(None, paths[SEXES[0]], choice)}
        except InputError as error:
            first = error
    try:
        return {sex: of_sex(sex, SEXES[1 - SEXES.index(sex)], path) for sex, path in paths.items()}
    except InputError as error:
        error = first if first and ("Choose one of" in error.problem or "Choose one of" not in first.problem) else error
        cure = f" Give it as the setting {what}_choice, or one for each sex." * ("Choose one of" in error.problem)
        raise (InputError(error.where, error.problem + cure, error.row) if cure else error) from None


def _improved(table: Table, reading: Reading) -> Table:
    if any(cell is not None for cell in table.cells.get("improvement", ())):
        raise InputError(table.source, "has a column improvement, and the case names a scale too. Give it once.")
    values, notes = table.values(_COLUMNS), list(table.notes)
    if not np.isnan(values["year"]).all():
        raise InputError(table.source, "is by calendar year, and the case names a scale too. Give the trend once.")
    scales, (names, of_row) = _scales(reading, notes), by_name(values["table"])
    parts, index = [], []
    for (number, name), sex in product(
        enumerate(names), SEXES if None not in scales or (values["sex"] >= 0).any() else (None,)
    ):
        own = np.flatnonzero((of_row == number) & (values["sex"] == (SEXES.index(sex) if sex else -1)))
        own = own if len(own) else np.flatnonzero((of_row == number) & (values["sex"] < 0))
        if not len(own):
            continue
        scale = scales.get(sex) or scales.get(None)
        if scale is None:
            raise InputError(f"settings.{sex}_improvement_file", "is needed, as the other sex has a scale. Give it.")
        _check_reach(scale, values["age"][own], f" for {sex}s" if sex else "", notes)
        own = own[values["age"][own] >= scale.first_age]
        at = values["age"][own].astype(int) - scale.first_age
        rates = scale.values.take(at, axis=0, mode="clip") * (at < len(scale.values))[:, None]
        q, now = values["q"][own, None], first_projected_year(reading.day)
        if scale.is_by_year:
            q, rates = projected(q[:, 0], _base_year(reading), rates, scale.year or 0, now)
        factor = values["experience_factor"][own, None] if "experience_factor" in table.cells else None
        others = {"sex": sex, "table": name or None, "improvement": rates, "experience_factor": factor}
        parts.append(_long(ByAge(0, q, now), age=values["age"][own, None], **others))
        index.append(own.repeat(q.shape[1]))
    files = (x for sex in ("", *(f"{sex}_" for sex in SEXES)) for x in reading.sources.paths(f"{sex}improvement"))
    borrowed = {"improvement": " and ".join(dict.fromkeys(map(str, files)))}
    return Table(table.source, table.rows[np.concatenate(index)], _joined(parts), notes, borrowed=borrowed)


def _scales(reading: Reading, notes: list[str]) -> dict[str | None, ByAge]:
    scales = _by_sex("improvement", read_scale, reading, notes)
    if choice := reading.settings.get("target_improvement_choice"):
        own = replace(reading, settings={"improvement_choice": choice})
        targets = _by_sex("improvement", read_scale, own, notes, "target ")
        if targets.keys() != scales.keys():
            raise InputError("settings.target_improvement_choice", "must be for the same sexes as the start trend.")
        return {sex: blended(scale, targets[sex], reading.settings) for sex, scale in scales.items()}
    if any("starttrend" in str(x).lower() for key, x in reading.settings.items() if key.endswith("improvement_choice")):
        text = f"The start trend holds for ever. Give target_improvement_choice, {' and '.join(TRANSITION)}."
        notes.append(warning("improvement_choice", text))
    return scales


def _base_year(reading: Reading) -> int:
    stated = list(reading.said.get("mortality_year", {}))
    if "mortality_year" not in reading.settings and len(stated) != 1:
        cause = "is needed, as the improvement differs by calendar year."
        raise InputError("settings.mortality_year", f"{cause} Give the year that the mortality table is for.")
    return int(reading.settings.get("mortality_year") or stated[0])


def _check_reach(scale: ByAge, ages: np.ndarray, whose: str, notes: list[str]) -> None:
    first, last = scale.first_age, int(scale.ages[-1])
    if first > ages.max() or (last < ages.max() - 1 and scale.values[-1].any()):
        cause = f"runs from age {first} to {last}{whose}, and the mortality table to {ages.max():g}."
        raise InputError("settings.improvement_file", f"{cause} Give the scale every age.")
    if first > ages.min():
        notes.append(f"The mortality table{whose} starts at age {first}, where its improvement scale does.")
    if last < ages.max() - 1:
        notes.append(f"The improvement scale{whose} ends with 0 at age {last}, which holds for the ages above.")
