"""One run: read, check, calculate, write."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from udfs.arguments import Argument
from workbooks.case.acknowledgements import SETTING, acknowledged
from workbooks.case.column_defaults import column_defaults
from workbooks.case.mapping_draft import Draft
from workbooks.case.reading import ReadCase, read_and_check
from workbooks.case.sources import CaseSource
from workbooks.case.unused_inputs import unused_inputs
from workbooks.files import progress
from workbooks.files.names import AUDIT_WORKBOOK, EXERCISE_FILE, RECORD, REPORT
from workbooks.files.output import check_targets, write_files
from workbooks.files.paths import is_same_file
from workbooks.files.replacing import Proof, recorded_hashes
from workbooks.files.strangers import of_older_runs
from workbooks.files.swap import recover
from workbooks.results import Results
from workbooks.runs.in_place import TypedWorkbook, own_exercise, typed_workbook
from xlcalc.errors import Faults, InputError
from xlcalc.exercises import Exercise
from xlcalc.ledger import Ledger
from xlcalc.ledger.materiality import caution
from xlcalc.programmes import Outcome, prefixes, programmes_of

FilePath = str | os.PathLike[str]
ROWS_SHOWN = 30


def run(
    case: CaseSource,
    out: FilePath | None = None,
    exercise: FilePath | Exercise | None = None,
    *,
    scenarios: FilePath | None = None,
    template: FilePath | None = None,
    map: FilePath | None = None,
) -> Results:
    """`case` is a folder, an input workbook, or a dict of DataFrames by table. With `out`, the workbooks go there.

    `scenarios` is a file that replaces the case's table of that name. `template` is filled as `map` says. Without a
    map, it is taken for EIOPA's reporting templates.
    """
    if map is not None and template is None:
        raise InputError("template", "goes with a map and a folder to write to. Give all three.")
    if template is not None and out is None:
        raise InputError("template", "goes with a folder to write its copy to. Give one.")
    if out is not None and isinstance(case, str | os.PathLike) and _is_same_folder(Path(case), Path(out)):
        raise InputError(str(out), "is the case's own folder, where results would be taken for tables. Choose another.")
    for path in (x for x in (out, case) if isinstance(x, str | os.PathLike)):
        recover(path)
    typed = None if out is None else typed_workbook(case, Path(out))
    try:
        read = read_case(case, exercise, {} if scenarios is None else {"scenarios": Path(scenarios)})
    except Faults as error:
        if out is None:
            raise
        raise Faults([fault.saved() if isinstance(fault, Draft) else fault for fault in error.faults]) from None
    if out is None:
        return results_of(read, calculated(read))
    from workbooks.audit.files import audit_files  # the sheets are slow to import
    from workbooks.outputs import report_of
    from workbooks.runs.package import exercise_file, filled_package, results_by_member
    from workbooks.runs.positions import results_by_position
    from workbooks.runs.templates import check_needs_no_map, template_files

    published = Path(template) if template is not None and map is None else None
    if published:
        check_needs_no_map(read)
    typed = typed if read.given.is_ours else None  # someone else's input.xlsx stays an input like any other
    inputs = [x for x in read.inputs if not (typed and is_same_file(x, typed.path))]
    edited = own_exercise(read, Path(out), exercise_file(read.exercise).get(EXERCISE_FILE))
    inputs += [Path(x) for x in (template, map, edited) if x]
    proof = check_folder(read, Path(out), inputs, None if template is None else Path(template), typed, bool(published))
    outcome = calculated(read)
    templates, theirs, remarks = template_files(read, outcome, published)
    results = results_of(read, outcome, [*remarks, *(typed.remarks(read) if typed else ())])
    if template is not None and map is not None:
        theirs = _filled_template(Path(template), Path(map), results)
    ours, books = filled_package(read, outcome, results, Path(out), typed.copy if typed else None)
    if edited:
        del ours[EXERCISE_FILE]
    page = report_of(outcome, results)  # its sensitivities need the most memory, so the long files come after it
    ours |= results_by_member(read, outcome, Path(out)) | {REPORT: page}
    ours |= results_by_position(read, outcome, Path(out)) | templates
    source, table = (Path(x) if isinstance(x, str | os.PathLike) else None for x in (case, scenarios))
    copy = (typed.copy, typed.content) if typed else None
    ours |= audit_files(read, results, Path(out), source, table, inputs, ours | theirs, books, copy)
    if clash := theirs.keys() & ours.keys():
        raise InputError(str(template), f"has the name of xlcalc's own {min(clash)}. Rename it.")
    files = {Path(out) / name: content for name, content in (ours | theirs).items()}
    kept = dict([copy] if copy else [])
    moved = write_files(kept | files, inputs, proof, partial(of_older_runs, Path(out), [*files, *kept, *inputs]))
    results.files.extend([*files, *kept])
    if typed and typed.path in files:
        results.notes.extend(typed.sheets_left(files[typed.path]))
    if moved:
        results.notes.append(f"These are of an older run, and were moved aside: {', '.join(str(x) for x in moved)}.")
    if left := [str(x) for x in sorted(Path(out).glob("helper-tabs/**/*.xlsx")) if x not in files]:
        results.notes.append(f"These are NOT of this run, and were left as they were: {', '.join(left)}.")
    return results


def read_case(
    case: CaseSource, exercise: FilePath | Exercise | None = None, files: Mapping[str, Path] | None = None
) -> ReadCase:
    """Read and checked, with the figures that it enters. `files` replace its tables of those names."""
    return read_and_check(case, enterable, exercise, files)


def enterable(key: str) -> Mapping[str, Argument]:
    from workbooks.outputs import enterable as of_its_programme  # most cases enter no figure, and need no sheet

    return of_its_programme(key)


def check_folder(
    read: ReadCase,
    out: Path,
    inputs: Sequence[Path] = (),
    template: Path | None = None,
    typed: TypedWorkbook | None = None,
    is_published: bool = False,
) -> Proof:
    """Refuses a folder in which the run would replace a user's work, or a file that is open.

    Gives the proof for the template's copy, and for the workbook that is run into its own folder. A template that
    `is_published` by EIOPA has no map.
    """
    from workbooks.runs.package import exercise_file, filled_names, members_name
    from workbooks.runs.positions import positions_names
    from workbooks.runs.templates import template_names
    from workbooks.template.filling import untouched_copy

    names = [*filled_names(read, recorded_hashes(out) or ()), REPORT, AUDIT_WORKBOOK, RECORD]
    names += filter(None, [members_name(read, out), template.name if template else ""])
    planned = dict.fromkeys([*names, *positions_names(read, out), *template_names(read, is_published)])
    planned |= exercise_file(read.exercise)
    if own_exercise(read, out, planned.get(EXERCISE_FILE)):
        del planned[EXERCISE_FILE]
    proofs = [untouched_copy(template, out / template.name) if template else None, typed.is_kept if typed else None]

    def proof(path: Path, content: bytes) -> bool:
        return any(one(path, content) for one in proofs if one)

    check_targets({out / name: content for name, content in planned.items()}, inputs, proof)
    return proof


def _is_same_folder(first: Path, second: Path) -> bool:
    return os.path.isdir(first) and os.path.isdir(second) and first.samefile(second)


def _filled_template(template: Path, mapping: Path, results: Results) -> dict[str, bytes]:
    from workbooks.template import fill, mapped_values

    filled = fill(template, mapped_values(mapping, results))
    results.notes.extend(filled.notes)
    return {template.name: filled.content}


def calculated(read: ReadCase) -> Outcome:
    with progress.step("Calculating"):
        outcome = read.calculated()
    for key, value in outcome.ledger.calculated.items():
        if isinstance(value, float) and not np.isfinite(value):
            raise InputError(
                read.sources.name, f"gives no finite value for {key}. Check the size of the amounts and rates."
            )
    own = [key for key in read.case.entered if key.startswith(prefixes(read.exercise))]
    if unknown := [key for key in own if key not in outcome.ledger.figures]:
        raise Faults([read.given.fault(key, "is not a figure of this run. Check its name.") for key in unknown])
    return outcome


def results_of(read: ReadCase, outcome: Outcome, remarks: Iterable[str] = ()) -> Results:
    ledger, exercise = outcome.ledger, read.exercise
    entered = {key: ledger.calculated[key] for key in ledger.figures if key in read.case.entered}
    notes = acknowledged([*notes_of(read, ledger), *remarks], read.case[SETTING])
    defaults = ledger.defaults | (
        {} if "valuation_date" in read.given.values else {"valuation_date": read.case["valuation_date"]}
    )
    defaults |= column_defaults(read.tables, exercise)
    figures, ran = dict(sorted(ledger.figures.items())), tuple(x.name for x in programmes_of(exercise, read.case))
    return Results(exercise.name, figures, entered, dict(sorted(defaults.items())), notes, programmes=ran)


def notes_of(read: ReadCase, ledger: Ledger) -> list[str]:
    """All that a run has to say, before any warning is acknowledged."""
    about_rows = (_about_rows(read, *note) for note in ledger.row_notes)
    return [*read.notes, *ledger.notes, *about_rows, *unused_inputs(read, ledger.figures)]


def _about_rows(read: ReadCase, table: str, rows: list[int], text: str, is_material: bool = False) -> str:
    places = [read.located(InputError(table, text, row + 1)) for row in rows[:ROWS_SHOWN]]
    by_file = {x.where: [str(y.row) for y in places if y.where == x.where] for x in places}
    listed = "; ".join(f"{where}, row {', '.join(numbers)}" for where, numbers in by_file.items())
    more = f" and {len(rows) - ROWS_SHOWN:,} more" * (len(rows) > ROWS_SHOWN)
    return caution(is_material, table, f"{listed}{more}: these {text}.")
