"""A comparison, and what comes of making it many times."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice
from typing import Any
from zlib import crc32

import numpy as np

from comparisons.cases import Case
from comparisons.law import LATER, TODAY, Law
from comparisons.peer import Refusal
from xlcalc.errors import InputError

TOLERANCE = 1e-9
_SMALL = 1e-3  # below it, gaps are absolute: a difference of two equal amounts is rarely exactly nil


@dataclass(frozen=True)
class Comparison:
    """`compare` takes the law, a random generator and one of the cells: the table's entries or the rule's branches."""

    name: str
    compare: Callable[..., Case]
    cells: Sequence[Any] | Callable[[Law], Sequence[Any]] = (None,)
    laws: tuple[str, ...] = (TODAY, LATER)
    quick: int | None = 1  # cases in a quick pass, or None for every cell
    is_random: bool = True


@dataclass
class Verdict:
    cases: int = 0
    worst: float = 0
    settled: Counter[str] = field(default_factory=Counter)
    unexplained: list[str] = field(default_factory=list)


def gap(ours: Any, theirs: Any) -> float:
    """The largest relative difference. Words must be the same."""
    first, second = np.ravel(ours), np.ravel(theirs)
    if first.shape != second.shape or not first.size:
        return np.inf
    if first.dtype.kind in "UO" or second.dtype.kind in "UO":
        return 0 if first.tolist() == second.tolist() else np.inf
    first, second = first.astype(float), second.astype(float)
    gaps = abs(first - second) / np.maximum(np.maximum(abs(first), abs(second)), _SMALL)
    return float(np.nan_to_num(gaps, nan=np.inf).max())


def judge(comparison: Comparison, law: Law | None, seed: int, cases: int | None) -> Verdict:
    """On every cell and at least that many cases. Without a number, it is a quick pass over a sample."""
    random = np.random.default_rng([seed, crc32(f"{law and law.name} {comparison.name}".encode())])
    cells = list(comparison.cells(law) if callable(comparison.cells) else comparison.cells)
    count = (comparison.quick or len(cells)) if cases is None else max(cases * comparison.is_random, len(cells))
    verdict = Verdict(count)
    for index in islice(cycle(random.permutation(len(cells))), count):
        try:
            case = comparison.compare(law, random, cells[index])
        except (Refusal, InputError) as error:
            verdict.unexplained.append(f"{cells[index]}: no result. {error}")
            continue
        verdict.worst = max(verdict.worst, left := gap(case.expected, case.theirs))
        if left > TOLERANCE:
            verdict.unexplained.append(f"{cells[index]}: {case}")
        elif gap(case.ours, case.theirs) > TOLERANCE:
            verdict.settled[case.settlement] += 1
    return verdict
