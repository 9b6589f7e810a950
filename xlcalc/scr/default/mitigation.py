"""The risk-mitigating effect of reinsurance by formula, and how much of a weak reinsurer's cover counts."""

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.scr.aggregation import aggregate

_EFFECT = "risk-mitigating effect"


def by_line(
    catastrophe: Floats,
    premium: Floats,
    recoverables: Floats,
    premium_sd: Floats,
    reserve_sd: Floats,
    exercise: Exercise,
) -> Figure:
    """Of one reinsurer, with an entry for each line that it covers."""
    paragraph = exercise.cite("mitigation_by_line")
    multiple, cross = exercise["default.mitigation.multiple"], exercise["default.mitigation.cross_term"]
    p, r = premium_sd * premium, reserve_sd * recoverables
    squares = catastrophe**2 + multiple.value**2 * (p**2 + r**2) + cross.value * p * r
    lines = Figure("effect in each line", np.sqrt(squares), paragraph, (multiple, cross))
    return Figure(_EFFECT, float(lines.value.sum()), paragraph, (lines,))


def shared(effect: float, recoverables: Floats, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("mitigation_shared")
    if not recoverables.any():
        raise InputError("recoverables", "are all zero, so they share out nothing. Give each reinsurer's.")
    return Figure(_EFFECT, effect * recoverables / recoverables.sum(), paragraph)


def by_exposure(without: float, with_covers: float, exposure: Floats, exercise: Exercise) -> Figure:
    """From the basic SCR without and with all covers and derivatives. Neither has default risk in it."""
    paragraph, size = exercise.cite("mitigation_by_exposure"), np.abs(exposure)
    if not size.any():
        raise InputError("exposure", "is zero in every row, so it shares out nothing. Give each counterparty's.")
    total = Figure("total risk-mitigating effect", max(without - with_covers, 0.0), paragraph)
    return Figure(_EFFECT, total.value * size / size.sum(), paragraph, (total,))


def in_one_line(catastrophe: Floats, premium: Floats, recoverables: Floats, sd: Floats, exercise: Exercise) -> Figure:
    """`catastrophe` and `premium` are what each arrangement takes off that charge and off the premium volume."""
    paragraph = exercise.cite("mitigation_in_one_line")
    multiple, cross = (exercise[f"default.one_line.{name}"] for name in ("multiple", "cross_term"))
    spread = sd * (premium + recoverables)
    squares = catastrophe**2 + (multiple.value * spread) ** 2 + cross.value * spread * catastrophe
    return Figure(_EFFECT, np.sqrt(squares), paragraph, (multiple, cross))


def proportional(recoverables: Floats, net_best_estimate: float, scr: float, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("mitigation_proportional")
    if not net_best_estimate:
        raise InputError("net_best_estimate", "is zero, where the simplification has no value. Recalculate the charge.")
    return Figure(_EFFECT, recoverables / net_best_estimate * scr, paragraph)


def combined(underwriting: float, market: float, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("mitigation_combined")
    return aggregate(_EFFECT, [underwriting, market], exercise["default.mitigation.correlation"], paragraph)


def recognised(exposure: float, collateral: float, solvency_ratio: float | None, exercise: Exercise) -> Figure:
    """`solvency_ratio` is that of a reinsurer that is about to meet its SCR again. The larger ground counts."""
    paragraph = exercise.cite("reinsurance_recognised")
    grounds = [Figure("share that collateral covers", collateral / exposure if exposure else 1.0, paragraph)]
    if solvency_ratio is not None:
        source = exercise.cite("recovery_plan_recognised")
        grounds.append(Figure("share of its SCR that is met", solvency_ratio, source))
    return Figure("share recognised", min(max(x.value for x in grounds), 1.0), paragraph, tuple(grounds))
