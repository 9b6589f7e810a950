"""Equity and property risk."""

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.scr.aggregation import aggregate
from xlcalc.units import Unit

# All but the first are aggregated as type 2.
TYPES = ("type_1", "type_2", "infrastructure", "infrastructure_corporate")
# Each but the first and the last has a fall of its own. A transitional one lies between the first and the third.
TREATMENTS = ("standard", "strategic", "duration_based", "long_term", "transitional")
ADJUSTMENT_PUBLISHED = "EIOPA publishes it every month, as the symmetric adjustment of the equity capital charge."
ADJUSTMENT = Unit("change", -0.25, 0.25, "a decimal such as -0.05 for minus 5%", decimal=True)
BEFORE_LIMITS = Unit("change", -0.6, 0.6, ADJUSTMENT.wanted, decimal=True)


def types_of(exercise: Exercise) -> tuple[str, ...]:
    return tuple(name for name in TYPES if f"equity.{name}" in exercise)


def treatments_of(exercise: Exercise) -> tuple[str, ...]:
    own = [name for name in TREATMENTS[1:-1] if f"equity.{name}" in exercise]
    return (TREATMENTS[0], *own, *TREATMENTS[-1:] * exercise.applies("equity_transitional"))


def symmetric_adjustment(current: float, average: float, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("symmetric_adjustment")
    share, growth = (exercise[f"equity.adjustment.{name}"] for name in ("share", "growth"))
    if average <= 0:
        raise InputError("average", "is zero. Give the index's average daily level over the last 36 months.")
    raw = Figure("before the limits", share.value * (current / average - 1 - growth.value), paragraph, (share, growth))
    return within_limits(raw, exercise)


def within_limits(raw: Figure, exercise: Exercise) -> Figure:
    paragraph, limit = exercise.cite("symmetric_adjustment"), exercise["equity.adjustment.limit"]
    return Figure("symmetric adjustment", min(max(raw.value, -limit.value), limit.value), paragraph, (raw, limit))


def equity_shock(equity_type: int, exercise: Exercise, adjustment: float | None = None) -> Figure:
    """The standard fall. Types count from 1, in the order of TYPES."""
    paragraph, name = exercise.cite("equity"), TYPES[equity_type - 1]
    if adjustment is None and "equity.symmetric_adjustment" not in exercise:
        raise InputError("symmetric_adjustment", f"is needed for {exercise.name}. {ADJUSTMENT_PUBLISHED}")
    if adjustment and "equity.adjustment.limit" in exercise:
        limit = exercise["equity.adjustment.limit"]
        if abs(adjustment) > limit.value:
            cause = f"is {adjustment:.2%}, and {limit.paragraph} allows {limit.value:.0%} either way."
            raise InputError("symmetric_adjustment", f"{cause} {ADJUSTMENT_PUBLISHED}")
    steps = [exercise[f"equity.{name}"], exercise.unless("adjustment", adjustment, "equity.symmetric_adjustment")]
    moved = steps[1].value
    if (key := f"equity.adjustment.{name}") in exercise:
        steps.append(exercise[key])
        moved *= exercise[key].value
    value = min(max(steps[0].value + moved, 0.0), 1.0)
    return Figure(f"fall in {name.replace('_', ' ')} equities", value, paragraph, tuple(steps))


def treated_shock(treatment: str, standard: float, weight: float, exercise: Exercise) -> Figure:
    """`weight` is that of the standard fall under the transitional measure."""
    if treatment == "standard":
        return Figure("standard fall", standard, exercise.cite("equity"))
    if treatment != "transitional":
        return exercise[f"equity.{treatment}"]
    paragraph, low = exercise.cite("equity_transitional"), exercise["equity.duration_based"]
    return Figure("transitional fall", weight * standard + (1 - weight) * low.value, paragraph, (low,))


def equity_stress(
    kind: Ints, treatment: Ints, adjustment: float | None, weight: float | None, exercise: Exercise
) -> Figure:
    """The relative fall in each position's value."""
    paragraph, stress, sources = exercise.cite("equity"), np.zeros(len(kind)), list[Figure]()
    for one, how in sorted(set(zip(kind.tolist(), treatment.tolist(), strict=True))):
        rows = (kind == one) & (treatment == how)
        for argument, word, known in (("kind", TYPES[one], types_of), ("treatment", TREATMENTS[how], treatments_of)):
            if word not in known(exercise):
                cure = f"Use one of: {', '.join(known(exercise))}."
                raise InputError(argument, f"{exercise.name} does not have {word}. {cure}", int(rows.argmax()) + 1)
        if TREATMENTS[how] == "transitional" and weight is None:
            raise InputError("transitional_weight", "is needed for transitional equities. Give a decimal from 0 to 1.")
        standard = [equity_shock(one + 1, exercise, adjustment)] if how in (0, len(TREATMENTS) - 1) else []
        fall = treated_shock(TREATMENTS[how], sum(x.value for x in standard), weight or 0.0, exercise)
        stress[rows] = fall.value
        sources += [*standard, fall]
    return Figure("fall in value", stress, paragraph, tuple(sources))


def share_within_limit(invested: float, own_funds: float, exercise: Exercise) -> Figure:
    """Of the equities under legislative programmes."""
    paragraph, limit = exercise.cite("legislative_programmes"), exercise["equity.programme.limit"]
    share = min(limit.value * max(own_funds, 0.0) / invested, 1.0) if invested > 0 else 1.0
    return Figure("share within the limit", share, paragraph, (limit,))


def programme_stress(stress: Floats, value: Floats, reduction: Floats, own_funds: float, exercise: Exercise) -> Figure:
    share = share_within_limit(float(value.sum(where=reduction > 0)), own_funds, exercise)
    counts = exercise["equity.programme.counts"]
    fall = stress * (1 - counts.value * share.value * reduction)
    return Figure("fall in value", fall, share.paragraph, (share, counts))


def equity_charge(type_1_loss: float, type_2_loss: float, exercise: Exercise) -> Figure:
    charges = [max(type_1_loss, 0.0), max(type_2_loss, 0.0)]
    return aggregate("equity risk", charges, exercise["equity.correlation"], exercise.cite("equity"))


def equity_scr(type_1: float, type_2: float | None, adjustment: float | None, exercise: Exercise) -> Figure:
    first, second = equity_shock(1, exercise, adjustment), equity_shock(2, exercise, adjustment)
    return equity_charge(first.value * type_1, second.value * (type_2 or 0.0), exercise).using(first, second)


def portfolio_scr(
    value: Floats, kind: Ints, treatment: Ints, adjustment: float | None, weight: float | None, exercise: Exercise
) -> Figure:
    stress = equity_stress(kind, treatment, adjustment, weight, exercise)
    loss, apart = value * stress.value, (treatment == TREATMENTS.index("duration_based")) & stands_apart(exercise)
    risk = equity_charge(loss.sum(where=~apart & (kind == 0)), loss.sum(where=~apart & (kind > 0)), exercise)
    return risk._replace(value=risk.value + float(loss.sum(where=apart))).using(stress)


def stands_apart(exercise: Exercise) -> bool:
    """Whether the duration-based charge is added after the aggregation of the two types."""
    return "equity.duration_based_apart" in exercise and bool(exercise["equity.duration_based_apart"].value)


def property_scr(value: float, exercise: Exercise) -> Figure:
    paragraph, shock = exercise.cite("property"), exercise["property.shock"]
    return Figure("property risk", max(shock.value * value, 0.0), paragraph, (shock,))
