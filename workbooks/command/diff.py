from argparse import Namespace
from typing import Any

from workbooks.results import as_json
from workbooks.runs.differences import differences, is_results

_HEADLINES = ("best_estimate", "excess_of_assets", "own_funds", "funding_ratio", "scr", "solvency_ratio")
_LEADING = [
    f"{x}.{key}"
    for x in ("level_a", "baseline", "insurer", "group", "impact.before", "impact.after")
    for key in _HEADLINES
]


def run(options: Namespace) -> None:
    changes = differences(options.a, options.b)
    if options.json:
        print(as_json({key: {"a": a, "b": b} for key, (a, b) in changes.items()}))
        return
    leading = {key: changes[key] for key in _LEADING if key in changes and is_results(options.a)}
    way = "To see why the headline figures moved, step by step: xlcalc change OLD NEW --out DIR"
    if leading:
        print("Headline figures")
        _print(leading)
        print(f"\n{way}\n\nAll other differences")
    _print({key: pair for key, pair in changes.items() if key not in leading})
    print(f"{len(changes)} difference(s).", *[way] * bool(leading), sep="\n")


def _print(changes: dict[str, tuple[Any, Any]]) -> None:
    width = max(map(len, changes), default=0)
    for key, (a, b) in changes.items():
        change = f"  ({b / a - 1:+.2%})" if type(a) is float and type(b) is float and a * b > 0 else ""
        print(f"{key:<{width}}  {_shown(a):>20} -> {_shown(b)}{change}")


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:.10g}"
    return "none" if value is None else str(value)
