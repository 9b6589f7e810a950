"""Compares xlcalc with the packages solvency2 and solvency2sf, on seeded random inputs.

The first needs `scripts/install-peer`, and the second `pip install ".[compare]"`. A difference that docs/benchmark.md
does not settle gives exit status 1.
"""

import argparse
import sys
from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec

from comparisons import peer, with_solvency2
from comparisons.law import LATER, TODAY, Law
from comparisons.verdict import Comparison, judge

from xlcalc import exercises

# The exercise solvency2 is compared with solvency2sf, and the later ones with the package solvency2.
EXERCISES = (TODAY, LATER, "solvency2")


def comparisons(name: str) -> Iterator[tuple[str, Law | None, Comparison]]:
    if name == "solvency2":
        from comparisons import with_solvency2sf

        yield from ((f"solvency2sf {version('solvency2sf')}", None, x) for x in with_solvency2sf.COMPARISONS)
        return
    with peer.Peer() as process:
        law = Law(name, exercises.load(name), process)
        package = f"solvency2 {process.ask('version')['value']}"
        yield from ((package, law, x) for x in with_solvency2.under(name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2019)
    parser.add_argument("--cases", type=int, default=50, help="for each comparison, or more if it has more cells")
    parser.add_argument("--exercise", choices=EXERCISES, action="append", help="default: all")
    parser.add_argument("--only", default="", help="the comparisons with this word in their name")
    options = parser.parse_args()
    if options.cases < 1 or options.seed < 0:
        parser.error("give at least one case, and a seed that is not negative")
    names = options.exercise or EXERCISES
    if {TODAY, LATER} & set(names) and not peer.is_installed():
        sys.exit(peer.ABSENT)
    if "solvency2" in names and not find_spec("solvency2sf"):
        sys.exit('The package solvency2sf is not installed. Run: pip install ".[compare]"')

    print("| Exercise | Package | Calculation | Cases | Worst unexplained gap | Settled differences (cases) |")
    print("|---" * 6 + "|")
    made, unexplained = 0, []
    for name in names:
        for package, law, comparison in comparisons(name):
            if options.only.lower() not in comparison.name.lower():
                continue
            verdict = judge(comparison, law, options.seed, options.cases)
            settled = ", ".join(f"{cause} ({count})" for cause, count in sorted(verdict.settled.items()))
            cells = name, package, comparison.name, verdict.cases, f"{verdict.worst:.1e}", settled or "None"
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            made += verdict.cases
            if wrong := verdict.unexplained:
                unexplained.append(f"{name}, {comparison.name}: {len(wrong)} unexplained, such as {wrong[0]}")
    if not made:
        parser.error(f"no comparison has {options.only} in its name")
    print(f"\n{made:,} cases. Comparisons with an unexplained difference: {len(unexplained)}.")
    for line in unexplained:
        print(line, file=sys.stderr)
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
