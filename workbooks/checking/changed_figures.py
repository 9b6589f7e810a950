"""The recorded results that come out differently now, with those that a reader looks for first."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlcalc.analysis.audit.trail import shown
from xlcalc.programmes import PROGRAMMES

AGREEMENT = 1e-9
_SHEETS = [prefix for programme in PROGRAMMES for prefix in programme.prefixes]
_HEADLINES = (
    *("solvency_ratio", "funding_ratio", "own_funds", "excess_of_assets", "scr", "surplus", "mcr", "mcr_ratio"),
    *("best_estimate", "risk_margin", "sponsor_support", "protection_scheme", "reductions", "replacement_rate"),
)
_HEADLINE = re.compile(
    rf"(level_[ab]|baseline|group|insurer|impact\.(before|after)|(scenario|review|dc\.member_\d+)\.[^.]+)\.({'|'.join(_HEADLINES)})"
    r"|example_\d\.(scr|surplus)"
)


@dataclass(frozen=True)
class ChangedFigure:
    """None is a figure that does not apply. One that `is_gone` is no longer a result at all."""

    key: str
    old: Any
    new: Any
    is_gone: bool

    @property
    def is_headline(self) -> bool:
        return bool(_HEADLINE.fullmatch(self.key))

    def __str__(self) -> str:
        old, new, change = self._shown(self.old), "no result" if self.is_gone else self._shown(self.new), ""
        if old == new:
            old, new = repr(self.old), repr(self.new)
        if isinstance(self.old, float) and isinstance(self.new, float) and self.old * self.new > 0:
            share = (self.new - self.old) / abs(self.old)
            change = f" ({share:+,.2%})" * (5e-5 <= abs(share) < 1000 and not self.key.endswith("_ratio"))
        return f"{self.key} was {old}, and is now {new}{change}."

    def _shown(self, value: Any) -> str:
        if not isinstance(value, float):
            return shown(value)
        if self.key.endswith(("funding_ratio", "solvency_ratio", "mcr_ratio", "replacement_rate")):
            return f"{value:.2%}"
        return f"{value:,.2f}" if abs(value) >= 10 else shown(value)


def changed_figures(recorded: Mapping[str, Any], results: Mapping[str, Any]) -> list[ChangedFigure]:
    scale = max((abs(value) for value in recorded.values() if isinstance(value, float)), default=0.0)
    changed = [
        ChangedFigure(key, old, results.get(key), key not in results)
        for key, old in recorded.items()
        if key not in results or not _same(old, results[key], scale)
    ]
    return sorted(changed, key=_place)


def _place(figure: ChangedFigure) -> tuple[bool, int, str, int]:
    kind = next((n for n, start in enumerate(_SHEETS) if figure.key.startswith(start)), len(_SHEETS))
    sheet, _, name = figure.key.rpartition(".")
    return (False, kind, sheet, _HEADLINES.index(name)) if figure.is_headline else (True, kind, figure.key, 0)


def _same(before: Any, now: Any, scale: float) -> bool:
    """A difference of large amounts carries their rounding."""
    if isinstance(before, float) and isinstance(now, float):
        return math.isclose(before, now, rel_tol=AGREEMENT, abs_tol=min(scale * 1e-14, 1e-4))
    return bool(before == now)
