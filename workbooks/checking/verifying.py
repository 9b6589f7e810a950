"""Runs a recorded case again, and says what differs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from workbooks.audit.record import Record, file_digest, parameters_digest, read_record
from workbooks.case.reading import ReadCase
from workbooks.checking.changed_figures import ChangedFigure, changed_figures
from workbooks.files.names import DC_WORKBOOK, EXERCISE_FILE, IMPACT_WORKBOOK, INPUT_WORKBOOK
from workbooks.files.paths import relative
from workbooks.files.strangers import strangers
from workbooks.results import Results
from workbooks.runs.impact import compared, is_of_an_impact, read_both
from workbooks.runs.running import calculated, read_case, results_of
from xlcalc import __version__, exercises
from xlcalc.errors import InputError


class Verdict(NamedTuple):
    """`reproduced` counts the results that came out the same. Notes are no differences.

    `faults` are changed files, and a refusal of the case. `cause` says why figures differ or the case is refused.
    `new_figures` are results that the run did not have. They contradict nothing in it, so they are no differences.
    """

    reproduced: int
    faults: list[str]
    figures: list[ChangedFigure]
    new_figures: dict[str, Any]
    cause: str
    notes: list[str]

    @property
    def differences(self) -> list[str]:
        return [*self.faults, *map(str, self.figures)]


def verify(folder: Path) -> Verdict:
    record = read_record(folder)
    folder = folder if folder.is_dir() else folder.parent
    notes = [f"The run was made by xlcalc {record.version}, and this is {__version__}."] * (
        record.version != __version__
    )
    faults = [*_files(folder, record.inputs, "input"), *_files(folder, record.outputs, "output")]
    with suppress(OSError):  # a folder that may be read but not listed
        if others := strangers(folder, [*record.inputs, *record.outputs]):
            notes.append(f"These are in the folder, but are NOT of this run: {', '.join(others)}.")
    is_impact = is_of_an_impact(record.trail.results)
    only = IMPACT_WORKBOOK if is_impact else DC_WORKBOOK
    if not _is_at_hand(folder, record) and record.outputs.keys() & {INPUT_WORKBOOK, only} == {only}:
        return Verdict(0, [*faults, _no_case(record, only)], [], {}, "", notes)
    is_unchanged = _has_its_inputs(folder, record)
    try:
        read, results = _again(folder, record, notes, is_impact)
    except InputError as error:
        cause = _cause(record, is_unchanged, is_refused=True)
        return Verdict(0, [*faults, f"The case can no longer be run: {error}"], [], {}, cause, notes)
    if parameters_digest(read.exercise) != record.parameters:
        notes.append(f"The parameters of {record.exercise} are not all as they were.")
    new = {relative(path, folder) for path in read.inputs} - record.inputs.keys() - record.outputs.keys()
    faults += [f"The input {name} is new." for name in sorted(new)]
    if record.version != __version__:
        notes += results.warnings  # of which whoever signed the run may never have been told

    recorded = {key: record.trail.steps[position].value for key, position in record.trail.results.items()}
    figures = changed_figures(recorded, results)
    cause = _cause(record, is_unchanged and not new, is_refused=False) if figures else ""
    new_figures = {key: results[key] for key in sorted(results.keys() - recorded.keys())}
    return Verdict(len(recorded) - len(figures), faults, figures, new_figures, cause, notes)


def _has_its_inputs(folder: Path, record: Record) -> bool:
    """Whether what is run again is what was run then: the case's own files, or else their untouched copy."""
    needed = {name: found for name, found in record.outputs.items() if name == EXERCISE_FILE}
    if _is_at_hand(folder, record):
        needed |= record.inputs
    else:
        needed |= {name: found for name, found in record.inputs.items() if (folder / name).exists()}
        needed[INPUT_WORKBOOK] = record.outputs.get(INPUT_WORKBOOK, "")
    return all(file_digest(folder / name) == found for name, found in needed.items())


def _cause(record: Record, is_unchanged: bool, is_refused: bool) -> str:
    then, now = ([int(x) for x in re.findall(r"\d{1,9}", version)] for version in (record.version, __version__))
    if not is_unchanged:
        other = f" So has xlcalc, since {record.version}: restore the inputs to see what that alone does."
        return f"The inputs have changed since the run.{other * (then != now)}"
    if then > now:
        return f"The inputs are unchanged, but this xlcalc is older than the run's. Upgrade it to {record.version}."
    if then == now and is_refused:
        return "The recorded inputs and xlcalc's version are unchanged. Look for a file that was added or moved."
    if then == now:
        return "The inputs and xlcalc's version are unchanged, so the results should be too. Please report this."
    if is_refused:
        return (
            f"The recorded inputs are unchanged, but xlcalc {__version__} refuses a case that {record.version} ran, "
            "so no recorded figure is confirmed. Keep a copy of the case, mend it, and verify again."
        )
    return (
        f"The inputs are unchanged. The figures differ because xlcalc's calculation was corrected after "
        f"{record.version}. Keep this folder, and run the case into a new one."
    )


def _files(folder: Path, digests: dict[str, str], kind: str) -> Iterator[str]:
    for name, recorded in digests.items():
        if (found := file_digest(folder / name)) != recorded:
            yield f"The {kind} {name} {'has changed' if found else 'is missing'}."


def _again(folder: Path, record: Record, notes: list[str], is_impact: bool) -> tuple[ReadCase, Results]:
    exercise = record.exercise if record.exercise in exercises.built_in() else folder / EXERCISE_FILE
    if is_impact:
        both = read_both(folder / (record.case or ""), exercise)
        return both.after, compared(both)
    read = _case(folder, record, exercise, notes)
    return read, results_of(read, calculated(read))


def _case(folder: Path, record: Record, exercise: str | Path, notes: list[str]) -> ReadCase:
    if record.case is not None and _is_at_hand(folder, record):
        return read_case(
            folder / record.case, exercise, {"scenarios": folder / record.scenarios} if record.scenarios else {}
        )
    notes.append(f"The case's own files are not at hand, so its copy in {INPUT_WORKBOOK} was run.")
    return read_case(folder / INPUT_WORKBOOK, exercise)


def _is_at_hand(folder: Path, record: Record) -> bool:
    return record.case is not None and (folder / record.case).exists()


def _no_case(record: Record, workbook: str) -> str:
    no_copy = f"{workbook} cannot be run in its place, so no recorded figure is confirmed."
    if record.case is None:
        return f"The case came from Python, and has no files. {no_copy} Save its tables as files, and run those."
    return f"The case is gone from {record.case}. {no_copy} Put the case back, and verify again."
