"""An analysis of change from files to files."""

import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from workbooks.case.reading import ReadCase
from workbooks.case.sources import CaseSource
from workbooks.change_results import Change, members_file
from workbooks.files import progress
from workbooks.files.names import CHANGE_MEMBERS, CHANGE_PAGE, CHANGE_RESULTS, CHANGE_WORKBOOK, INPUT_WORKBOOK, RESULTS
from workbooks.files.output import check_targets, write_files
from workbooks.files.replacing import Proof
from workbooks.files.seal import sealed
from workbooks.results import as_json
from workbooks.runs.running import FilePath, calculated, read_case, results_of
from xlcalc.analysis.change import LONGEST_PERIOD, End, analyse
from xlcalc.analysis.change.fund import Fund
from xlcalc.analysis.change.insurer import Insurer
from xlcalc.analysis.change.period import years_between
from xlcalc.analysis.change.rolling import Valued, Valuer
from xlcalc.case import Case
from xlcalc.errors import WARNING, InputError
from xlcalc.exercises import Exercise
from xlcalc.exercises.writing import self_contained
from xlcalc.programmes import DC_TOOL, INSURERS, later_faults, programme_faults, programmes_of, sector_of

_HASHES = "sha256"
_LARGEST = 1e18


def change(
    old: CaseSource,
    new: CaseSource,
    out: FilePath | None = None,
    exercise: FilePath | Exercise | None = None,
    *,
    cash_flow: float | None = None,
) -> Change:
    """Each case is as for `run`, or the folder of a run. With `out`, the workbook, the page and the results go there.

    `exercise` stands for that of both cases. `cash_flow` is what the assets really received between the two dates,
    less what they paid out, without any investment income.
    """
    sources = [case_source(x) for x in (old, new)]
    first, second = (read_case(x, exercise) for x in sources)
    _check_pair(first, second)
    if cash_flow is not None and not abs(cash_flow) < _LARGEST:
        raise InputError("--cash-flow", f"is {cash_flow}. Give an amount in the cases' currency.")
    if cash_flow is not None and first.case["valuation_date"] == second.case["valuation_date"]:
        raise InputError("--cash-flow", "is of a period, and both cases have the same valuation_date. Leave it out.")
    inputs, folder = [*first.inputs, *second.inputs], None if out is None else Path(out)
    if folder:
        if any(isinstance(x, Path) and x.is_dir() and folder.is_dir() and x.samefile(folder) for x in sources):
            raise InputError(
                str(out), "is a case's own folder, where results would be taken for tables. Choose another."
            )
        names = [CHANGE_WORKBOOK, CHANGE_PAGE, CHANGE_RESULTS]
        names += [CHANGE_MEMBERS] * any(x.case.size("members") for x in (first, second))
        check_targets(dict.fromkeys(folder / name for name in names), inputs, _as_written(folder))
    result = _analysed(first, second, cash_flow)
    if folder:
        _write(result, folder, inputs)
    return result


def case_source(case: CaseSource) -> CaseSource:
    """A run's folder stands for its input workbook."""
    if not isinstance(case, str | os.PathLike):
        return case
    path = Path(case)
    is_run = os.path.isfile(path / RESULTS) and os.path.isfile(path / INPUT_WORKBOOK)
    if path.name == RESULTS:
        raise InputError(str(path), "has results, and no inputs to revalue. Give the folder that it is in.")
    return path / INPUT_WORKBOOK if is_run else path


def _check_pair(old: ReadCase, new: ReadCase) -> None:
    both = f"{old.sources.name} and {new.sources.name}"
    for read in (old, new):
        if programmes_of(read.exercise, read.case) == [DC_TOOL]:
            raise InputError(read.sources.name, "has only DC members, and so no balance sheet. Use xlcalc diff.")
    if programmes_of(old.exercise)[0] != programmes_of(new.exercise)[0]:
        cause = f"are under {old.exercise.name} and {new.exercise.name}, which have different results."
        raise InputError(both, f"{cause} Give two cases of one kind, or name one exercise with --exercise.")
    if old.case["currency"] != new.case["currency"]:
        raise InputError(both, f"are in {old.case['currency']} and {new.case['currency']}. Give both in one currency.")
    start, end = (x.case["valuation_date"] for x in (old, new))
    if end < start:
        raise InputError(both, f"are valued at {start} and {end}. Give the earlier one first.")
    if years_between(start, end) > LONGEST_PERIOD:
        cause = f"are valued at {start} and {end}, more than {LONGEST_PERIOD} years apart."
        raise InputError(both, f"{cause} Check that each has its valuation_date.")


def _faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    found = list(programme_faults(case, exercise))
    yield from found
    yield from later_faults(case, exercise, bool(found))


def _run(read: ReadCase, keys: tuple[str, ...]) -> tuple[Valued, list[str]]:
    """The two ends are whole runs, so that the walk is held to their figures and passes on their warnings."""
    outcome = calculated(read)
    results, members = results_of(read, outcome), getattr(outcome.fund, "members", {})
    by_member = next(iter(members.values())).values if members else None
    valued = Valued({key: results[key] for key in keys}, lambda: by_member)
    return valued, [text.removeprefix(WARNING) for text in results.warnings]


def _analysed(old: ReadCase, new: ReadCase, cash_flow: float | None) -> Change:
    is_insurer = sector_of(old.exercise) == INSURERS
    valuer: Valuer = Insurer() if is_insurer else Fund(old.exercise, old.case, new.case)
    is_same = self_contained(old.exercise) == self_contained(new.exercise)
    ends, warnings = [], []
    for read in (old, new):
        valued, own = _run(read, valuer.keys)
        ends.append(End(read.case, old.exercise if is_same else read.exercise, valued))
        warnings.append(own)
    with progress.step("Revaluing at each step"), np.errstate(all="ignore"):
        walk = analyse(ends[0], ends[1], valuer, _faults, cash_flow)
    notes = list(walk.notes)
    for text in dict.fromkeys([*warnings[1], *warnings[0]]):
        whose = "both cases" if all(text in x for x in warnings) else "new case" if text in warnings[1] else "old case"
        notes.append(f"{WARNING}{whose}, {text}")
    if not walk.years:
        notes.append("Both cases have the same valuation date, so nothing is rolled forward.")
    notes.sort(key=lambda note: not note.startswith(WARNING))
    name = new.case[sector_of(new.exercise).undertaking] or ""
    dates = old.case["valuation_date"], new.case["valuation_date"]
    return Change(walk, name, dates, (old.exercise, new.exercise), new.case["currency"], is_insurer, notes)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _record(content: dict[str, object], hashes: dict[str, str]) -> bytes:
    """The results, with the hashes that show later whether they and the files beside them are still as written."""
    own = _hash(as_json(content | {_HASHES: hashes}).encode())
    return (as_json(content | {_HASHES: hashes | {CHANGE_RESULTS: own}}) + "\n").encode()


def _as_written(folder: Path) -> Proof:
    def proof(path: Path, content: bytes) -> bool:
        try:
            record = json.loads((folder / CHANGE_RESULTS).read_bytes())
            hashes = {name: own for name, own in record.pop(_HASHES).items() if name != CHANGE_RESULTS}
            return content == _record(record, hashes) or hashes.get(path.name) == _hash(content)
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return False

    return proof


def _write(result: Change, folder: Path, inputs: list[Path]) -> None:
    from workbooks.report.change import change_page  # the sheets are slow to import
    from workbooks.spreadsheets.change import change_workbook

    files = {CHANGE_WORKBOOK: sealed(change_workbook(result), "change"), CHANGE_PAGE: change_page(result)}
    if result.walk.members:
        files[CHANGE_MEMBERS] = members_file(result.walk.members)
    elif (folder / CHANGE_MEMBERS).exists():
        result.notes.append(f"{folder / CHANGE_MEMBERS} is NOT of this analysis, and was left as it was.")
    files[CHANGE_RESULTS] = _record(result.as_json(), {name: _hash(content) for name, content in files.items()})
    write_files({folder / name: content for name, content in files.items()}, inputs, _as_written(folder))
    result.files.extend(folder / name for name in files)
