from argparse import Namespace
from pathlib import Path

from workbooks import examples
from workbooks.addins import addin_files
from workbooks.command.printing import print_notes
from workbooks.examples.supervisor import illustrative_return
from workbooks.files import progress
from workbooks.files.names import TEMPLATES_WORKBOOK
from workbooks.files.output import check_targets, write_files
from workbooks.files.source import opened
from workbooks.outputs import summary_of
from workbooks.runs import running
from workbooks.runs.impact import check_folder as check_impact
from workbooks.runs.impact import impact, read_both
from workbooks.runs.running import read_case
from xlcalc.analysis.impact import AFTER, BEFORE
from xlcalc.errors import InputError


def run(options: Namespace) -> None:
    folder = options.folder
    shipped = sorted(x for kind in ("csv", "xlsx") for x in examples.FOLDER.glob(f"*/*.{kind}"))
    own = {x.relative_to(examples.FOLDER).as_posix(): x.read_bytes() for x in shipped}
    own["template/return.xlsx"] = illustrative_return()
    copies = {folder / "examples" / name: content for name, content in own.items()}
    for path, content in copies.items():
        if path.is_file() and path.read_bytes() != content:
            raise InputError(str(path), "differs from the example, and would be overwritten. Choose another folder.")
    others = examples.MEMBERS | examples.HEDGED | examples.STRESS_TESTS | examples.INSURERS
    for name, (case, exercise) in {"": (examples.FUNDS[0], None), **others}.items():
        running.check_folder(read_case(examples.FOLDER / case, exercise), folder / name)
    _check_insurer(folder, options.template)
    files = copies | {folder / "add-ins" / name: content for name, content in addin_files().items()}
    check_targets(files)
    write_files(files)

    insurer = folder / "examples" / examples.COMPOSITE
    running.run(insurer, folder / examples.TODAY, template=options.template)  # first, as the user's file may be refused
    results = running.run(folder / "examples" / examples.FUNDS[0], folder)
    print_notes(results.warnings)
    print("An illustrative fund: every figure is made up.\n")
    print(summary_of(results))
    print(f"\nOpen {results.files[0]}. Beside it are the report, the helper tabs, the add-ins and the examples.")
    print("A fund with a full member file, a hedged fund and the other exercises follow:", flush=True)
    for name, (case, exercise) in others.items():
        with progress.as_one_step(f"Writing {name}"):
            running.run(folder / "examples" / case, folder / name, exercise)
        print(f"  {folder / name}", flush=True)
    with progress.as_one_step(f"Writing {examples.IMPACT}"):
        moved = impact(insurer, folder / examples.IMPACT)
    old, new = (moved[f"{end}.solvency_ratio"] for end in (BEFORE, AFTER))
    copy = f" and {options.template.name}" if options.template else ""
    print("An illustrative insurer at the end of 2025:")
    print(f"  {folder / examples.TODAY}: its run, with its reporting templates in {TEMPLATES_WORKBOOK}{copy}")
    print(f"  {folder / examples.IMPACT}: the rules of 2027, which take its solvency ratio from {old:.1%} to {new:.1%}")


def _check_insurer(folder: Path, template: Path | None) -> None:
    both = read_both(examples.FOLDER / examples.COMPOSITE, None)
    if template:
        opened(template)
    running.check_folder(both.before, folder / examples.TODAY, template=template, is_published=bool(template))
    check_impact(both, folder / examples.IMPACT)
