"""The man-made scenarios that strike an insurer's largest risks."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.scr.rules import has_rule

FIRE_SUMS = ("fire_residential", "fire_commercial", "fire_industrial")
VESSELS = ("tanker", "cruise_ship", "vessel")
SCHEDULES = ("a", "b", "c")
_SAME_RISK = "catastrophe.same_risk_gross"
_SINGLE_RISKS = {
    "fire": ("fire_concentration",),
    "vessel": VESSELS,
    "platform": ("platform",),
    "aviation": ("aircraft",),
}
KINDS = (
    *("fire_concentration", "fire_single", *FIRE_SUMS),
    *("terrorism_concentration", "capital_city", *VESSELS, "platform", "aircraft", "credit"),
)


class Risks(NamedTuple):
    """One row is one risk. `covers` has a column each for the sum insured, liability and pollution.

    `kept` is the share that is left after the reinsurance of that risk alone. `group` numbers the credit groups.
    """

    kind: Ints
    covers: Floats
    kept: Floats
    schedule: Ints
    group: Ints

    def of(self, *kinds: str) -> np.ndarray:
        return np.isin(self.kind, [KINDS.index(kind) for kind in kinds])

    @property
    def insured(self) -> Floats:
        return self.covers.sum(axis=1)


class Struck(NamedTuple):
    """`gross` is the loss without any reinsurance. `events` are net of each risk's own, for a treaty to apply to."""

    gross: Figure
    events: Floats


def struck(scenario: str, risks: Risks, exercise: Exercise) -> Struck:
    chosen_net = exercise["catastrophe.chosen_net"]
    by_net, whole = scenario in chosen_net.value, risks._replace(kept=np.ones(len(risks.kept)))
    if by_net and scenario in _SINGLE_RISKS and has_rule(exercise, _SAME_RISK):
        whole = _chosen_net(scenario, risks)
    gross = SCENARIOS[scenario](whole, False, exercise)
    events = SCENARIOS[scenario](risks, by_net, exercise).value
    return Struck(gross._replace(value=float(gross.value.sum())).using(chosen_net), events)


def kinds_read(exercise: Exercise) -> list[str]:
    unread = () if exercise.applies("catastrophe_fire_sums") else ("fire_single", *FIRE_SUMS)
    terrorism = () if exercise.applies("catastrophe_terrorism") else ("terrorism_concentration", "capital_city")
    others = ("vessel",) * (exercise["catastrophe.vessel.method"].value == "collision")
    return [kind for kind in KINDS if kind not in (*unread, *terrorism, *others)]


def fire_by_sums(residential: float, commercial: float, industrial: float, single: float, exercise: Exercise) -> Figure:
    paragraph, factors = exercise.cite("catastrophe_fire_sums"), exercise["catastrophe.fire.factors"]
    market = Figure("share of a market loss", factors.value @ [residential, commercial, industrial], paragraph)
    return Figure("fire loss", max(single, market.value), paragraph, (market, factors))


def residential_fire(average: float, market_share: Floats, exercise: Exercise) -> Figure:
    """The exposure that a share of the market implies."""
    paragraph = exercise.cite("catastrophe_fire_simplified")
    homes, lowest = used = exercise["catastrophe.fire.homes"], exercise["catastrophe.fire.lowest_market_share"]
    exposure = average * homes.value * max(lowest.value, *market_share)
    return Figure("residential exposure by market share", float(exposure), paragraph, used)


def simplified_fire(perimeters: Floats, average: float, market_share: Floats, exercise: Exercise) -> Figure:
    floor = residential_fire(average, market_share, exercise)
    largest = Figure("largest exposure within a perimeter", float(perimeters.max()), floor.paragraph)
    return Figure("fire risk", max(largest.value, floor.value), floor.paragraph, (largest, floor))


def credit_default(exposures: Floats, exercise: Exercise) -> Figure:
    """The loss on each of the largest exposures."""
    paragraph = exercise.cite("catastrophe_credit_default")
    count, loss, recourse = used = [
        exercise[f"catastrophe.credit.{x}"] for x in ("exposures", "maximum_loss", "recourse")
    ]
    largest = np.sort(exposures)[::-1][: int(count.value)]
    return Figure("large credit defaults", largest * loss.value * (1 - recourse.value), paragraph, tuple(used))


def _chosen_net(scenario: str, risks: Risks) -> Risks:
    """The risks that are the largest after their own reinsurance, without it. One retention often makes several so."""
    net = np.where(risks.of(*_SINGLE_RISKS[scenario]), risks.insured * risks.kept, -1.0)
    is_largest = net >= net.max(initial=0) - 1e-12 * risks.insured.max(initial=0)
    return risks._replace(covers=risks.covers * is_largest[:, None], kept=np.ones(len(net)))


def _largest(gross: Floats, kept: Floats, by_net: bool, count: int = 1) -> Floats:
    """What is kept of the largest amounts. Of two equal ones, the less reinsured counts."""
    net = gross * kept
    return net[np.lexsort((-net, -net if by_net else -gross))[:count]]


def _of_kind(risks: Risks, rows: np.ndarray, by_net: bool, count: int = 1) -> float:
    return float(_largest(risks.insured[rows], risks.kept[rows], by_net, count).sum())


def _event(scenario: str, loss: float, exercise: Exercise, *steps: Figure) -> Figure:
    return Figure(f"{scenario} loss", np.array([loss]), exercise.cite(f"catastrophe_{scenario}"), steps)


def _fire(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    concentrations, damage = risks.of("fire_concentration"), exercise["catastrophe.fire.damage"]
    if concentrations.any() or not risks.of("fire_single", *FIRE_SUMS).any():
        return _event("fire", damage.value * _of_kind(risks, concentrations, by_net), exercise, damage)
    residential, commercial, industrial = ((risks.insured * risks.kept)[risks.of(x)].sum() for x in FIRE_SUMS)
    loss = fire_by_sums(residential, commercial, industrial, _of_kind(risks, risks.of("fire_single"), by_net), exercise)
    return loss._replace(value=np.array([loss.value]))


def _terrorism(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    damage, count = exercise["catastrophe.terrorism.damage"], exercise["catastrophe.terrorism.risks"]
    concentrations = risks.of("terrorism_concentration")
    if concentrations.any():
        return _event("terrorism", damage.value * _of_kind(risks, concentrations, by_net), exercise, damage)
    insured = _of_kind(risks, risks.of("capital_city"), by_net, int(count.value))
    return _event("terrorism", damage.value * insured, exercise, damage, count)


def _vessel(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    method = exercise["catastrophe.vessel.method"]
    if method.value == "largest":
        return _event("vessel", _of_kind(risks, risks.of(*VESSELS), by_net), exercise, method)
    # A tanker is to blame, so the cruise ship adds its hull alone.
    tankers, cruise_ships = risks.of("tanker"), risks.of("cruise_ship")
    parts = [(tankers, 0), (tankers, 1), (tankers, 2), (cruise_ships, 0)]
    loss = sum(_largest(risks.covers[rows, cover], risks.kept[rows], by_net).sum() for rows, cover in parts)
    return _event("vessel", loss, exercise, method)


def _platform(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    return _event("platform", _of_kind(risks, risks.of("platform"), by_net), exercise)


def _aviation(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    aircraft, by_schedule = risks.of("aircraft"), exercise["catastrophe.aviation.by_schedule"]
    fleets = [aircraft & (risks.schedule == x) for x in range(len(SCHEDULES))] if by_schedule.value else [aircraft]
    return _event("aviation", sum(_of_kind(risks, fleet, by_net) for fleet in fleets), exercise, by_schedule)


def _credit_default(risks: Risks, by_net: bool, exercise: Exercise) -> Figure:
    """An exposure outside any group is a group of its own, so the largest groups never lose less than single names."""
    rows, count = risks.of("credit"), int(exercise["catastrophe.credit.exposures"].value)
    gross, net = (np.bincount(risks.group[rows], x[rows]) for x in (risks.insured, risks.insured * risks.kept))
    kept = np.divide(net, gross, out=np.ones(len(gross)), where=gross > 0)
    return credit_default(_largest(gross.astype(float), kept, by_net, count), exercise)


SCENARIOS: dict[str, Callable[[Risks, bool, Exercise], Figure]] = {
    "fire": _fire,
    "vessel": _vessel,
    "platform": _platform,
    "aviation": _aviation,
    "credit_default": _credit_default,
    "terrorism": _terrorism,
}
