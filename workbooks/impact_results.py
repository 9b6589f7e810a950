"""What the comparison of two laws gives."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from workbooks.results import Results
from xlcalc.analysis.impact import AFTER, BEFORE, RATIOS, Way

HEADINGS = {"technical_provisions": "Technical provisions", "own_funds": "Own funds", "scr": "SCR"}
_PROVISIONS = ("best_estimate", "as_a_whole", "risk_margin")
_MARKET = tuple(f"scr.{x}" for x in ("interest", "equity", "property", "spread", "concentration", "currency"))
_MODULES = tuple(f"scr.{x}" for x in ("market", "default", "life", "health", "non_life", "intangible"))
_TO_THE_SCR = tuple(f"scr.{x}" for x in ("basic", "operational", "adjustment.provisions", "adjustment.taxes"))
_NOISE = 1e-9


class Line(NamedTuple):
    """A figure, or with a `label` what is left of it after its `parts`."""

    key: str
    is_total: bool = False
    label: str = ""
    parts: tuple[str, ...] = ()

    def formula(self, prefix: str) -> str:
        return "-".join(f"{prefix}.{key}" for key in (self.key, *self.parts))


def _adding_up(key: str, parts: tuple[str, ...], rest: str) -> list[Line]:
    return [*map(Line, parts), Line(key, False, rest, parts), Line(key, True)]


@dataclass(frozen=True, eq=False)
class Impact(Results):
    """`way` has the two laws and the steps between them. `name` is the insurer's."""

    way: Way = field(kw_only=True, repr=False)
    name: str = field(kw_only=True)
    day: date = field(kw_only=True)
    currency: str = field(kw_only=True)

    @property
    def laws(self) -> tuple[str, str]:
        return self.way.before.name, self.way.after.name

    def as_json(self) -> dict[str, Any]:
        steps = [step._asdict() for step in self.way.steps]
        return {"exercise_before": self.laws[0], "changes": steps} | super().as_json()

    def tables(self) -> dict[str, list[Line]]:
        """Both ends side by side, by title, without the lines that are nil at both."""
        scr = "scr.consolidated" if self.way.is_group else "scr"
        position = ("own_funds", "scr", "solvency_ratio", "own_funds.mcr", "mcr", "mcr_ratio", "scr.floor")
        tables = {
            "Position": [Line(key, key in RATIOS) for key in position],
            "Balance sheet": [
                *_adding_up("technical_provisions", _PROVISIONS, "Deductions and entries"),
                Line("excess_of_assets", True),
            ],
            "What the SCR is made of": [
                *_adding_up("scr.basic", _MODULES, "Diversification"),
                *_adding_up(scr, _TO_THE_SCR, "Ring-fencing, add-ons and entries")[1:],
                *_adding_up("scr", (scr,), "Other entities, and the floor")[1:] * self.way.is_group,
            ],
            "Market risk": _adding_up("scr.market", _MARKET, "Diversification"),
        }
        return {title: [x for x in lines if self._is_worth_showing(x)] for title, lines in tables.items()}

    def _is_worth_showing(self, line: Line) -> bool:
        def is_left(end: str) -> bool:
            whole = self[f"{end}.{line.key}"]
            return bool(abs(whole - sum(self[f"{end}.{x}"] for x in line.parts)) > _NOISE * abs(whole))

        return line.key in self.way.figures and (line.is_total or is_left(BEFORE) or is_left(AFTER))
