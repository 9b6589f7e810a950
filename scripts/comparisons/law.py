"""One set of rules, as xlcalc and the package solvency2 each have it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import udfs
import workbooks
from comparisons.peer import Peer, Refusal
from xlcalc.exercises import Exercise

TODAY, LATER = "solvency2-2025", "solvency2-2027"
_PROFILES = {
    TODAY: ("EU-S2-DOCUMENTS-2024-2025-v0.1", "2025-12-31"),
    LATER: ("EU-S2-DOCUMENTS-2027-v0.1", "2027-12-31"),
}
_KNOWN = "2026-09-23"  # the package's latest text
Rows = list[dict[str, Any]]


@dataclass
class Law:
    name: str
    exercise: Exercise
    peer: Peer

    @property
    def is_later(self) -> bool:
        return self.name == LATER

    @cached_property
    def tables(self) -> dict[str, Any]:
        """The package's data for this law."""
        files = self.peer.files
        return {name: files[name + "_2027" * self.is_later] for name in files if not name.endswith("_2027")}

    def labels(self, key: str) -> list[Any]:
        """Those of our table's rows."""
        return list(self.exercise.labels(self.exercise.parameters[key].rows))

    def ours(self, function: str, *arguments: Any, **named: Any) -> Any:
        call = udfs.FUNCTIONS[f"EIOPA_{function}"]
        takes_exercise = any(argument.name == "exercise" for argument in call.arguments)
        return call(*arguments, **named | ({"exercise": self.exercise} if takes_exercise else {}))

    def run(self, settings: dict[str, Any] | None = None, rates: Sequence[float] = (0,) * 60, **tables: Rows) -> dict:
        """The results of a small insurer, by their keys after `insurer.`"""
        case = {
            name: {key: [row.get(key) for row in rows] for key in dict.fromkeys(key for row in rows for key in row)}
            for name, rows in tables.items()
            if rows
        }
        case["curve"] = {"maturity": list(range(1, len(rates) + 1)), "rate": list(rates)}
        usual = {"currency": "EUR", "symmetric_adjustment": 0, "valuation_date": _PROFILES[self.name][1]}
        results = workbooks.run(case | {"settings": usual | (settings or {})}, exercise=self.exercise)
        return {key.removeprefix("insurer."): value for key, value in results.items()}

    def answer(self, function: str, *arguments: Any, on: str = "", local: str = "EUR", **named: Any) -> dict[str, Any]:
        """The package's value and details, on a valuation date and in a local currency."""
        profile, day = _PROFILES[self.name]
        return self.peer.ask(function, arguments, named, [on or day, max(on or day, _KNOWN), local, profile])

    def theirs(self, function: str, *arguments: Any, **named: Any) -> Any:
        return self.answer(function, *arguments, **named)["value"]


def or_refusal(calculate: Callable[[], Any]) -> Any:
    """The package's result, or the code with which it declines to give one."""
    try:
        return calculate()
    except Refusal as refusal:
        return refusal.code
