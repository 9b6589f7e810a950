"""Shows whether a change to the code changes anything that users see.

    python scripts/snapshot.py DIR      runs every example into DIR, or, if DIR exists, compares a new run with it

It names each result, each result's steps and each file that differs, and exits with 1 if any does.
"""

import hashlib
import json
import math
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import workbooks
from workbooks.examples import FOLDER, RUNS
from xlcalc.figure import Figure

TOLERANCE = 1e-12
STEPS = "steps.json"


def steps_of(figure: Figure, known: dict[int, str]) -> str:
    """A digest, as a step that many share would be written out many times. `known` has those of the steps, by id."""
    for x in figure.steps:
        if id(x) not in known:
            known[id(x)] = str(x.value) if x.origin == "table" else steps_of(x, known)
    return hashlib.sha256(repr([(x.name, x.paragraph, known[id(x)]) for x in figure.steps]).encode()).hexdigest()


def write(folder: Path) -> None:
    shutil.copytree(FOLDER, folder / "cases", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    for example, exercise in RUNS:
        out = folder / f"{example} {exercise}"
        figures = workbooks.run(folder / "cases" / example, out, exercise).figures
        results = dict.fromkeys(map(id, figures.values()), "")  # which have entries of their own
        (out / STEPS).write_text(json.dumps({key: [x.value, steps_of(x, results)] for key, x in figures.items()}))


def _changed_figures(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    yield from (f"{key} is {'new' if key in new else 'gone'}" for key in sorted(old.keys() ^ new.keys()))
    for key in sorted(old.keys() & new.keys()):
        (before, steps_before), (after, steps_after) = old[key], new[key]
        are_numbers = isinstance(before, float) and isinstance(after, float)
        if before != after and not (are_numbers and math.isclose(before, after, rel_tol=TOLERANCE)):
            yield f"{key} was {before} and is {after}"
        if steps_before != steps_after:
            yield f"{key} has other steps"


def differences(old: Path, new: Path) -> Iterator[str]:
    for name in sorted({x.relative_to(top) for top in (old, new) for x in top.rglob("*") if x.is_file()}):
        before, after = ((top / name).read_bytes() if (top / name).exists() else None for top in (old, new))
        if before and after and name.name == STEPS:
            yield from (f"{name.parent}: {text}" for text in _changed_figures(json.loads(before), json.loads(after)))
        elif before != after:
            yield f"{name} differs"


def main(folder: Path) -> int:
    if not folder.exists():
        write(folder)
        return 0
    with TemporaryDirectory() as scratch:
        write(Path(scratch))
        found = list(differences(folder, Path(scratch)))
    print("\n".join(found) or "Nothing differs.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
