"""What an amendment of the law does to one insurer or group: both ends side by side, and the changes one by one.

The runs are the caller's, since a group's case is itself calculated under the law that it is read for.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlcalc.analysis.comparison import FIGURES, in_order, moved, put_results
from xlcalc.case import Case
from xlcalc.errors import InputError, warning
from xlcalc.exercises import Exercise, changes, load
from xlcalc.figure import Figure
from xlcalc.insurer import group
from xlcalc.insurer.own_funds import put_ratio
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Ledger
from xlcalc.ledger.materiality import MATERIAL
from xlcalc.lines_of_business import SCENARIOS

IMPACT = "impact"
BEFORE, AFTER, DIFFERENCE = (f"{IMPACT}.{x}" for x in ("before", "after", "difference"))
OF_A_STEP = ("technical_provisions", "own_funds", "scr")
RATIOS = {"solvency_ratio": ("own_funds", "scr"), "mcr_ratio": ("own_funds.mcr", "mcr")}
ORDER_MATTERS = (
    "The order matters: each change is added to those above it, so another order would give other steps to the same "
    "end."
)
# Columns that replace a calculation which the law changes.
_IN_PLACE_OF_OURS = (
    ("risk_margin_projection", "scr", "the future SCRs of the risk margin"),
    ("holdings", "deducted_share", "what is deducted of those participations"),
    ("catastrophe_zones", "region_loss", "that region's catastrophe loss"),
    ("catastrophe_treaties", "net", "that scenario's catastrophe charge"),
    ("derivatives", "own_lgd", "those contracts' loss given default"),
    ("reinsurers", "mitigation", "that reinsurer's risk-mitigating effect"),
)
_RATE_SCENARIOS = [SCENARIOS.index(name) for name in ("interest_up", "interest_down")]
_OTHER = "other"
_NOISE = 1e-12  # of the size of the figures, below which a step is only rounding


class Stage(NamedTuple):
    """What is kept of one run. `calculated` has our own values, also where another was entered."""

    figures: Mapping[str, Figure]
    calculated: Mapping[str, Any]

    @classmethod
    def of(cls, ledger: Ledger) -> "Stage":
        return cls(ledger.figures, ledger.calculated)


class Step(NamedTuple):
    name: str
    label: str
    paragraph: str
    is_on: bool = True
    has_effect: bool = True

    @property
    def key(self) -> str:
        return f"{IMPACT}.change.{self.name}"

    def effect(self, figure: str = "solvency_ratio") -> str:
        return f"{self.key}.effect" + f".{figure}" * (figure in OF_A_STEP)


@dataclass(frozen=True)
class Way:
    """From the law `before` to the law `after`. `figures` are those that both ends have."""

    before: Exercise
    after: Exercise
    figures: tuple[str, ...]
    steps: tuple[Step, ...]
    is_group: bool

    @property
    def moving(self) -> list[Step]:
        return [x for x in self.steps if x.has_effect]

    @property
    def remarks(self) -> list[str]:
        """What a reader of the waterfall must know."""
        still = "; ".join(x.label for x in self.steps if x.is_on and not x.has_effect)
        off = "; ".join(x.label for x in self.steps if not x.is_on and not x.has_effect)
        whose = "group's" if self.is_group else "insurer's"
        remarks = {
            ORDER_MATTERS: len(self.moving) > 1,
            f"No effect on this {whose} provisions, own funds or SCR, with the inputs that it gives: {still}.": still,
            f"Switched off in {self.after.name}: {off}.": off,
            "The ratio is the group's, by consolidation. The modules are of its consolidated data.": self.is_group,
        }
        return [text for text, applies in remarks.items() if applies]


def own_values(exercise: Exercise) -> list[str]:
    """The keys of the parameters that a user's file sets, and that belong to no change."""
    built_in, baseline = load(exercise.base).parameters, load(exercise["review.baseline"].value)
    differing = (key for key, x in built_in.items() if x.value != exercise.parameters[key].value)
    return [key for key in differing if key in baseline and not changes.owners(exercise, key)]


def law_before(exercise: Exercise) -> Exercise:
    """A user's own date or curve is no change of the law, so it stands at both ends."""
    baseline = load(exercise["review.baseline"].value)
    own = {key: exercise.parameters[key] for key in own_values(exercise)}
    return baseline.with_parameters(own) if own else baseline


def faults(case: Case) -> Iterator[InputError]:
    for key in (f"{x}.{ratio}" for x in (PREFIX, group.PREFIX) for ratio in RATIOS):
        if key in case.entered:
            yield InputError(f"settings.{key}", "is entered, so no change could move it. Remove the entry.")


def put_impact(ledger: Ledger, before: Exercise, first: Stage, stages: Sequence[Stage]) -> Way:
    """`first` is the run under the law `before`, and `stages` are those of the exercises `on_the_way`."""
    exercise = ledger.exercise.unwatched
    paragraph, is_group = exercise.cite(IMPACT), bool(ledger.case.size("entities"))
    reported = [_reported(ledger, x, is_group) for x in (first, *stages)]
    start, end = ledger.section(BEFORE), ledger.section(AFTER)
    for at, figures in ((start, reported[0]), (end, reported[-1])):
        put_results(at, figures, paragraph)
        if not is_group:
            put_ratio(at, "mcr_ratio", *RATIOS["mcr_ratio"])
    keys = (*reported[0], *(ratio for ratio, (_, requirement) in RATIOS.items() if requirement in reported[0]))
    for key in keys:
        ledger.section(DIFFERENCE).put(key, lambda: moved(start, end, key), paragraph)

    flags = {name: exercise.parameters[changes.PREFIX + name] for name in in_order(exercise)}
    every = [Step(_OTHER, "Differences outside the changes", paragraph)]
    every += [Step(name, x.label, x.paragraph, x.value) for name, x in flags.items()]
    steps, last = [], start
    for step, old, new in zip(every, reported, reported[1:], strict=False):
        step = step._replace(has_effect=_differ([old[x].value for x in OF_A_STEP], [new[x].value for x in OF_A_STEP]))
        if step.name == _OTHER:  # the first change must not take the blame for it
            if not step.has_effect:
                continue
            cause = f"With every change off, {exercise.name} does not give the results of {before.name}."
            ledger.warn("exercise", f"{cause} The first step shows the gap. Look for an input that only one reads.")
        at = ledger.section(step.key)
        put_results(at, {key: new[key] for key in OF_A_STEP}, step.paragraph)
        at.put("effect", lambda: moved(last, at, "solvency_ratio"), step.paragraph)
        for key in OF_A_STEP:
            at.put(f"effect.{key}", lambda: moved(last, at, key), step.paragraph)
        steps.append(step)
        last = at
    ledger.notes += _frozen(ledger.case, [x.label for x in flags.values()], stages)
    _caution_on_taxes(ledger)
    return Way(before, exercise, keys, tuple(steps), is_group)


def _differ(old: Sequence[float], new: Sequence[float]) -> bool:
    return bool(np.abs(np.subtract(new, old)).max() > _NOISE * np.abs([*old, *new]).max())


def _reported(ledger: Ledger, stage: Stage, is_group: bool) -> dict[str, Figure]:
    """A group's risk margin is the sum of its entities' own, and it has a floor in place of an MCR."""
    own = {key: stage.figures[f"{PREFIX}.{key}"] for key in FIGURES}
    if not is_group:
        return own
    margin = stage.figures[f"{group.PREFIX}.risk_margin"]

    def with_its_margin(key: str, sign: int) -> Figure:
        def amount() -> float:
            return ledger.read(own[key]) + sign * (ledger.read(margin) - ledger.read(own["risk_margin"]))

        return ledger.working(f"{key.replace('_', ' ')}, with the group's risk margin", amount, margin.paragraph)

    return (
        {key: own[key] for key in FIGURES[: FIGURES.index("scr")]}
        | {key: with_its_margin(key, sign) for key, sign in (("technical_provisions", 1), ("excess_of_assets", -1))}
        | {"risk_margin": margin, "scr.consolidated": own["scr"]}
        | {key: stage.figures[f"{group.PREFIX}.{key}"] for key in ("scr.floor", "scr", "own_funds")}
    )


def _frozen(case: Case, labels: Sequence[str], stages: Sequence[Stage]) -> Iterator[str]:
    """A figure of the user's own is the same under both laws, whatever the law does to it."""
    for key in (key for key in case.entered if key in stages[-1].figures):
        ours = [x.calculated.get(key) for x in stages]
        hidden = [
            label
            for label, old, new in zip(labels, ours, ours[1:], strict=False)
            if (_differ([old], [new]) if isinstance(old, float) and isinstance(new, float) else old != new)
        ]
        which = f" These would move the calculated figure: {'; '.join(hidden)}." * bool(hidden)
        cure = "Remove the entry, or compare two cases, each with its own figure, with xlcalc change."
        yield warning(key, f"Your figure stands under both laws, so no change moves it.{which} {cure}")
    for table, column, what in _IN_PLACE_OF_OURS:
        if not np.isnan(case.tables[table][column]).all():
            yield warning(table, f"Your figures in {column} stand under both laws, so they hide changes to {what}.")
    if np.isin(case.tables["shocked_obligations"]["scenario"], _RATE_SCENARIOS).any():
        cause = "Your cash flows after a rate shock stand under both laws, though the shocks change."
        yield warning("shocked_obligations", f"{cause} Only their discounting follows the new shocks.")
    if case.size("ring_fenced_funds"):
        text = "They stand under both laws, so changes to the SCR's modules do NOT reach the SCR."
        if stages[-1].figures[f"{PREFIX}.ring_fenced.scr"].value is None:
            text = "They give today's SCR, so the step for matching portfolios also has the changes to its modules."
        yield warning("ring_fenced_losses", text)


def _caution_on_taxes(ledger: Ledger) -> None:
    case, figures = ledger.case, ledger.figures
    tax = abs(case["tax_rate"] * figures[f"{DIFFERENCE}.excess_of_assets"].value)
    if case["tax_base"] is None and tax > MATERIAL * abs(figures[f"{AFTER}.own_funds"].value):
        cause = f"Deferred taxes stand under both laws, so the change in own funds is before some {tax:,.0f} of tax."
        ledger.warn("tax_base", f"{cause} Give tax_base, and they follow the balance sheet.")


def frozen_entities(names: Sequence[str]) -> Iterator[str]:
    if names:
        cause = f"Figures that are typed or entered for {', '.join(names)} stand under both laws: no change moves them."
        cure = "Leave scr, own_funds, mcr and risk_margin blank, and name each entity's own case, without entries."
        yield warning("entities", f"{cause} {cure}")
