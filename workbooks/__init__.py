"""Every file: readers, generated workbooks, add-ins and the command. `workbooks.run(case)` is a whole assessment."""

from typing import Any

__all__ = ["EIOPA_WHAT_IF", "change", "impact", "run"]


def __getattr__(name: str) -> Any:
    if name == "run":  # imported late, so that a command which does not need it starts quickly
        from workbooks.runs.running import run

        return run
    if name == "change":
        from workbooks.runs.change import change

        return change
    if name == "impact":
        from workbooks.runs.impact import impact

        return impact
    if name == "EIOPA_WHAT_IF":
        from workbooks.what_if import EIOPA_WHAT_IF

        return EIOPA_WHAT_IF
    raise AttributeError(f"module 'workbooks' has no attribute {name!r}")
