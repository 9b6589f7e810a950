"""Says on standard error what a command is busy with. Calls from Python stay silent."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xlcalc.stochastic.progress import watcher

LONG = 30  # seconds of processor time
_BAR = 20  # characters


class _Display:
    """A terminal gets one line that is rewritten and then wiped. A log gets a line a step, once the work is long."""

    def __init__(self) -> None:
        self._started, self._steps, self._width = time.process_time(), list[str](), 0
        self._is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._made = self._expected = 0  # projections, in the step in hand

    def begin(self, text: str) -> None:
        self._steps.append("".join(filter(str.isprintable, text)))
        if self._is_terminal:
            self._rewrite()
        elif time.process_time() - self._started >= LONG:
            print(f"{self._steps[-1]}...", file=sys.stderr, flush=True)

    def end(self) -> None:
        self._steps.pop()
        self._made = self._expected = 0
        if self._is_terminal:
            self._rewrite()

    def expect(self, projections: int) -> None:
        self._expected += projections

    def projected(self) -> None:
        self._made += 1
        if self._is_terminal and self._steps:
            self._rewrite()

    def _bar(self) -> str:
        """The total is an estimate, so the bar is never full before the step ends."""
        total = max(self._expected, self._made + 1)
        filled = "#" * (_BAR * self._made // total)
        return f" [{filled:-<{_BAR}}] {self._made} of about {total} projections" if self._made else ""

    def _rewrite(self) -> None:
        line = f"{self._steps[-1]}...{self._bar()}"[: shutil.get_terminal_size().columns - 1] if self._steps else ""
        print(line.ljust(self._width), end="\r", file=sys.stderr, flush=True)
        self._width = len(line)


_display = ContextVar[_Display | None]("progress", default=None)


@contextmanager
def shown(with_bar: bool = True) -> Iterator[None]:
    token, watching = _display.set(display := _Display()), watcher.set(display if with_bar else None)
    try:
        yield
    finally:
        watcher.reset(watching)
        _display.reset(token)


@contextmanager
def step(text: str) -> Iterator[None]:
    """Nothing else may be printed inside a step."""
    if (display := _display.get()) is None:
        yield
        return
    display.begin(text)
    try:
        yield
    finally:
        display.end()


@contextmanager
def as_one_step(text: str) -> Iterator[None]:
    """For one of many whole runs, whose own steps would flood a log."""
    with step(text):
        token = _display.set(None)
        try:
            yield
        finally:
            _display.reset(token)
