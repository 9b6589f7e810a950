"""The capital requirement for type 1 and type 2 exposures."""

import math

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.grouping import by_name, totals
from xlcalc.scr.aggregation import aggregate

MOST_PROBABILITIES = 5000  # the variance has a term for every pair
DECIMALS = 15  # weighted averages of one probability differ in their last digits


def single_names(name: np.ndarray, lgd: Floats, pd: Floats) -> tuple[Floats, Floats]:
    """Each independent counterparty's loss given default, and its probability weighted by it (SCR.6.25, SCR.6.46)."""
    _, index = by_name(name)
    total = totals(index, lgd)
    held = total > 0
    return total[held], totals(index, lgd * pd)[held] / total[held]


def by_probability(lgd: Floats, pd: Floats) -> tuple[Floats, Floats, Floats]:
    """For single names: the distinct probabilities, with the sum of the losses and of their squares for each."""
    probabilities, index = np.unique(pd.round(DECIMALS), return_inverse=True)
    if len(probabilities) > MOST_PROBABILITIES:
        raise InputError("pd", f"has over {MOST_PROBABILITIES:,} different values. Round them.")
    return probabilities, totals(index, lgd), totals(index, lgd**2)


def type_1_scr(name: np.ndarray, lgd: Floats, pd: Floats, exercise: Exercise) -> Figure:
    return type_1_of_single_names(*single_names(name, lgd, pd), exercise)


def simple_type_1_scr(name: np.ndarray, lgd: Floats, pd: Floats, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("default_type_1_simple")
    lgd, pd = single_names(name, lgd, pd)
    sd, limit = deviation(lgd, pd, exercise), exercise["default.high_limit"]
    if sd.value > limit.value * lgd.sum():
        cause = f"gives a standard deviation above {limit.value:.0%} of the total, where {paragraph} does not apply."
        raise InputError("pd", f"{cause} Use EIOPA_DEFAULT_TYPE1.")
    return type_1_charge(sd, Figure("total loss given default", float(lgd.sum()), paragraph), exercise, simplified=True)


def type_1_of_single_names(lgd: Floats, pd: Floats, exercise: Exercise) -> Figure:
    sd = deviation(lgd, pd, exercise)
    return type_1_charge(sd, Figure("total loss given default", float(lgd.sum()), sd.paragraph), exercise)


def deviation(lgd: Floats, pd: Floats, exercise: Exercise) -> Figure:
    """Of the loss on these single names."""
    paragraph = exercise.cite("default_type_1")
    inter, intra = exercise["default.inter"], exercise["default.intra"]
    risky = pd.round(DECIMALS) > 0  # a probability that rounds to nil would make the variance 0/0
    p, total, squares = by_probability(lgd[risky], pd[risky])
    pairs, own = variance_terms(p, p, exercise)
    between = Figure("variance between names", float(total @ pairs @ total), paragraph, (inter,))
    within = Figure("variance within names", float(own @ squares), paragraph, (intra,))
    return Figure("standard deviation", math.sqrt(between.value + within.value), paragraph, (between, within))


def variance_terms(p: Floats, others: Floats, exercise: Exercise) -> tuple[Floats, Floats]:
    """For each probability: its term with each of the `others`, and its own."""
    inter, intra, spread = exercise["default.inter"].value, exercise["default.intra"].value, p * (1 - p)
    pairs = np.outer(spread, others * (1 - others)) / (inter * np.add.outer(p, others) - np.outer(p, others))
    return pairs, intra * spread / (2 * inter - p)


def type_1_charge(sd: Figure, total_lgd: Figure, exercise: Exercise, simplified: bool = False) -> Figure:
    """`total_lgd` is the total loss given default. The simplification does without the low band."""
    paragraph = exercise.cite("default_type_1_simple" if simplified else "default_type_1")
    for band in ("high",) if simplified else ("low", "high"):
        limit, multiple = exercise[f"default.{band}_limit"], exercise[f"default.{band}_multiple"]
        if sd.value <= limit.value * total_lgd.value:
            return Figure("type 1 exposures", multiple.value * sd.value, paragraph, (sd, total_lgd, limit, multiple))
    return Figure("type 1 exposures", total_lgd.value, paragraph, (sd, total_lgd, limit))


def charge_on(lgd: Floats, pd: Floats, exercise: Exercise) -> float:
    """Of these single names alone."""
    return float(type_1_of_single_names(lgd, pd, exercise).value)


def type_2_scr(lgd: float, overdue: float | None, exercise: Exercise) -> Figure:
    usual, late = exercise["default.type_2"], exercise["default.overdue"]
    value = usual.value * lgd + late.value * (overdue or 0.0)
    return Figure("type 2 exposures", value, exercise.cite("default_type_2"), (usual, late))


def type_2_with_impaired(lgd: float, overdue: float | None, impaired: float, exercise: Exercise) -> Figure:
    """Where defaulted and forborne loans have a shock of their own."""
    exercise.require("impaired_in_full")
    others, shock = type_2_scr(lgd, overdue, exercise), exercise["default.impaired.shock"]
    return others._replace(value=others.value + shock.value * impaired).using(shock)


def default_scr(type_1: float, type_2: float, exercise: Exercise) -> Figure:
    correlation = exercise["default.correlation"]
    return aggregate("counterparty default risk", [type_1, type_2], correlation, exercise.cite("default"))
