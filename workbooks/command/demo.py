from argparse import Namespace

from workbooks import examples
from workbooks.addins import addin_files
from workbooks.command.printing import print_notes
from workbooks.examples.supervisor import illustrative_return
from workbooks.files.output import check_targets, write_files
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
    others = examples.MEMBERS | examples.HEDGED | examples.STRESS_TESTS | examples.INSURERS | examples.TODAY
    for name, (case, exercise) in {"": (examples.FUNDS[0], None), **others}.items():
        running.check_folder(read_case(examples.FOLDER / case, exercise), folder / name)
    check_impact(read_both(examples.FOLDER / examples.COMPOSITE, None), folder / examples.IMPACT)
    files = copies | {folder / "add-ins" / name: content for name, content in addin_files().items()}
    check_targets(files)
    write_files(files)

    results = running.run(folder / "examples" / examples.FUNDS[0], folder)
    print_notes(results.warnings)
    print("An illustrative fund: every figure is made up.\n")
    print(summary_of(results))
    print(f"\nOpen {results.files[0]}. Beside it are the report, the helper tabs, the add-ins and the examples.")
    print("A fund with a full member file, a hedged fund and the other exercises follow:", flush=True)
    for name, (case, exercise) in others.items():
        running.run(folder / "examples" / case, folder / name, exercise)
        print(f"  {folder / name}", flush=True)
    moved = impact(folder / "examples" / examples.COMPOSITE, folder / examples.IMPACT)
    old, new = (moved[f"{end}.solvency_ratio"] for end in (BEFORE, AFTER))
    print(f"  {folder / examples.IMPACT}: the rules of 2027 take that insurer's ratio from {old:.1%} to {new:.1%}")
