"""The impact of an amendment of the law, from files to files."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

from workbooks.audit.record import read_record
from workbooks.case import given_settings
from workbooks.case.acknowledgements import SETTING, acknowledged
from workbooks.case.mapping_draft import Draft
from workbooks.case.reading import ReadCase
from workbooks.case.sources import CaseSource, sources_of
from workbooks.files import progress
from workbooks.files.memory import Memory, remembering
from workbooks.files.names import AUDIT_WORKBOOK, IMPACT_PAGE, IMPACT_WORKBOOK, RECORD, RESULTS
from workbooks.files.output import check_targets, write_files
from workbooks.files.paths import is_same_file
from workbooks.files.replacing import recorded_hashes
from workbooks.files.seal import sealed
from workbooks.files.swap import recover
from workbooks.impact_results import Impact
from workbooks.results import as_json
from workbooks.runs.change import case_source
from workbooks.runs.running import FilePath, calculated, enterable, notes_of, read_case, results_of
from xlcalc.analysis.comparison import in_order, on_the_way
from xlcalc.analysis.impact import IMPACT, Stage, faults, frozen_entities, law_before, own_values, put_impact
from xlcalc.errors import WARNING, Faults, InputError, warning
from xlcalc.exercises import Exercise, built_in, changes, load
from xlcalc.ledger import Ledger
from xlcalc.programmes import sector_of

T = TypeVar("T")
_AMOUNTS = re.compile(r"\d{1,3}(?:,\d{3})+")


class Both(NamedTuple):
    """One case, as each law reads it. `notes` are about the choice of exercise."""

    source: CaseSource
    before: ReadCase
    after: ReadCase
    notes: list[str]


def impact(case: CaseSource, out: FilePath | None = None, exercise: FilePath | Exercise | None = None) -> Impact:
    """`case` is as for `run`, or the folder of a run. With `out`, the workbook, the page and the results go there.

    `exercise` is a file that extends the built-in exercise of the new law, such as one with a change switched off.
    """
    for path in (x for x in (out, case) if isinstance(x, str | os.PathLike)):
        recover(path)
    source = case_source(case)
    try:
        both = read_both(source, exercise)
    except Faults as error:
        if out is None:
            raise
        raise Faults([fault.saved() if isinstance(fault, Draft) else fault for fault in error.faults]) from None
    if out is None:
        return compared(both)
    check_folder(both, Path(out))
    results = compared(both)
    _write(both, results, Path(out))
    return results


def is_of_an_impact(keys: Iterable[str]) -> bool:
    return any(key.startswith(f"{IMPACT}.") for key in keys)


def check_folder(both: Both, folder: Path) -> None:
    """Refuses one in which a user's work, or the record of a run, would be replaced."""
    from workbooks.runs.package import exercise_file  # the sheets are slow to import

    if isinstance(both.source, Path) and is_same_file(both.source, folder):
        cause = "is the case's own folder, where results would be taken for tables."
        raise InputError(str(folder), f"{cause} Choose another.")
    if recorded_hashes(folder) is not None and not is_of_an_impact(read_record(folder).trail.results):
        cause = "holds a run, whose results and record would be lost."
        raise InputError(str(folder), f"{cause} Choose another folder, such as {folder / IMPACT}.")
    planned = dict.fromkeys([IMPACT_WORKBOOK, IMPACT_PAGE, RESULTS, AUDIT_WORKBOOK, RECORD])
    planned |= exercise_file(both.after.exercise)
    check_targets({folder / name: content for name, content in planned.items()}, both.after.inputs)


def read_both(source: CaseSource, exercise: FilePath | Exercise | None) -> Both:
    """The faults of both laws come in one report."""
    after, notes = _law_after(source, exercise)
    before = law_before(after)
    old, new = _under_both({x.name: partial(read_case, source, x) for x in (before, after)})
    if found := [new.located(fault) for fault in faults(new.case)]:
        raise Faults(found)
    if own := ", ".join(own_values(after)):
        notes.append(f"These values of {after.name} belong to no change, and so stand under both laws: {own}.")
    return Both(source, old, new, notes)


def _law_after(source: CaseSource, exercise: FilePath | Exercise | None) -> tuple[Exercise, list[str]]:
    """The one that is asked for, or else the case's own if that is of the new law, or else the latest built-in one."""
    latest = [x for x in map(load, built_in()) if x.applies(IMPACT)][-1]
    if exercise is not None:
        if not (chosen := load(exercise)).applies(IMPACT):
            cure = f"Give {latest.name} or a file that extends it, or leave it out."
            raise InputError("exercise", f"{chosen.name} is not an amendment whose impact xlcalc can show. {cure}")
        return chosen, []
    sources = sources_of(source)
    given = given_settings.read(sources, enterable)
    if "exercise" not in given.values:
        return latest, []
    try:
        own = load(given.exercise(sources.folder))
    except InputError as error:
        raise given.fault("exercise", error.problem) if error.where == "exercise" else error from None
    if sector_of(own) != sector_of(latest):
        cure = f"The impact is that of {latest.name} on {sector_of(latest).name}."
        raise given.fault("exercise", f"is {own.name}, which is for {sector_of(own).name}. {cure}")
    before = law_before(latest)
    if own.applies(IMPACT) or own is before:
        return own if own.applies(IMPACT) else latest, []
    text = f"The case's own exercise is {own.name}. The impact starts from {before.name}, whose results may differ."
    cure = f"For the figures of your file to count, give --exercise a file that sets them and extends {latest.name}."
    return latest, [text if own.name in built_in() else warning("exercise", f"{text} {cure}")]


def _under_both(work: dict[str, Callable[[], T]]) -> list[T]:
    """`work` is by the name of its law. A fault of one law alone says so."""
    done, found = [], dict[str, dict[str, InputError]]()
    for law, one in work.items():
        try:
            done.append(one())
        except InputError as error:
            for fault in Faults([error]).faults:
                found.setdefault(str(fault), {})[law] = fault
    if found:
        firsts = ((len(laws) == len(work), *next(iter(laws.items()))) for laws in found.values())
        raise Faults([fault if is_common else _marked(fault, f"Only under {law}") for is_common, law, fault in firsts])
    return done


def _marked(fault: InputError, mark: str) -> InputError:
    return InputError(fault.where, f"{fault.problem} [{mark}]", fault.row)


def compared(both: Both) -> Impact:
    """Each end is a whole run, so it is exactly what `run` gives."""
    reads, exercise, case = (both.before, both.after), both.after.exercise, both.after.case
    outcomes = _under_both({x.exercise.name: partial(calculated, x) for x in reads})
    first, last = (Stage.of(x.ledger) for x in outcomes)
    ledger = Ledger(case, exercise)
    with remembering(Memory()):  # the files are parsed once for all steps
        stages = _stages(both.source, exercise, last)
    way = put_impact(ledger, both.before.exercise, first, stages)
    ends = list(zip(reads, outcomes, strict=True))
    said = _by_law({read.exercise.name: notes_of(read, outcome.ledger) for read, outcome in ends})
    notes = [*ledger.notes, *frozen_entities(both.after.typed_entities), *both.notes, *said]
    old, new = (results_of(*end) for end in ends)
    return Impact(
        exercise.name,
        dict(sorted(ledger.figures.items())),
        new.entered,
        dict(sorted((old.defaults | new.defaults).items())),
        acknowledged(notes, case[SETTING]),
        way=way,
        name=case[sector_of(exercise).undertaking] or "",
        day=case["valuation_date"],
        currency=case["currency"],
    )


def _stages(source: CaseSource, exercise: Exercise, last: Stage) -> list[Stage]:
    """One for each exercise on the way. The case is read again, as a group's entities depend on the rules."""
    stages = [last]
    for name, (without, with_it) in reversed(
        list(zip(in_order(exercise), pairwise(on_the_way(exercise)), strict=True))
    ):
        flag = changes.PREFIX + name
        if all(x == with_it.parameters.get(key) for key, x in without.parameters.items() if key != flag):
            stages.insert(0, stages[0])  # the change is off already
            continue
        try:
            with progress.as_one_step(f"Valuing the changes, {len(stages)} of {len(in_order(exercise))}"):
                stages.insert(0, Stage.of(read_case(source, without).calculated().ledger))
        except InputError as error:
            mark = f"Before the change: {changes.label(exercise, name)}"
            raise Faults([_marked(x, mark) for x in Faults([error]).faults]) from None
    return stages


def _by_law(notes: dict[str, list[str]]) -> Iterator[str]:
    """The mark comes last, so that a warning is acknowledged by the same words as in a run."""
    (before, old), (after, new) = notes.items()
    # A message that both laws give with their own amounts is told once. An input that the new law reads is not unused.
    restated = {_AMOUNTS.sub("", text): text for text in new if text not in old}
    twins = {text: twin for text in old if text not in new and (twin := restated.pop(_AMOUNTS.sub("", text), None))}
    for text in dict.fromkeys(twins.get(text, text) for text in (*old, *new)):
        if text in twins.values():
            yield f"{text} [Under both laws, with the amounts of {after}]"
        elif text in old and text in new:
            yield f"{text} [Under both laws]" if text.startswith(WARNING) else text
        elif text.startswith(law := before if text in old else after):
            yield text
        elif not (text.endswith(f"which {before} does not use.") and text.replace(before, after) not in new):
            yield f"{text} [Only under {law}]"


def _write(both: Both, results: Impact, folder: Path) -> None:
    from workbooks.audit.files import audit_files
    from workbooks.report.impact import impact_page
    from workbooks.runs.package import exercise_file
    from workbooks.spreadsheets.insurer.impact import impact_workbook

    built, inputs = impact_workbook(results), list(dict.fromkeys([*both.after.inputs, *both.before.inputs]))
    ours = {IMPACT_WORKBOOK: sealed(built.content, IMPACT), IMPACT_PAGE: impact_page(results)}
    ours |= {RESULTS: (as_json(results.as_json()) + "\n").encode()} | exercise_file(both.after.exercise)
    source = both.source if isinstance(both.source, Path) else None
    ours |= audit_files(both.after, results, folder, source, None, inputs, ours, {IMPACT_WORKBOOK: built})
    files = {folder / name: content for name, content in ours.items()}
    write_files(files, inputs)
    results.files.extend(files)
