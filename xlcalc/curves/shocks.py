"""The upward and downward shocks to interest rates."""

from collections.abc import Mapping

import numpy as np

from xlcalc.errors import InputError, refuse
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

DIRECTIONS = ("up", "down")
SHIFT_COLUMNS = ("maturity", "relative_up", "shift_up", "relative_down", "shift_down")
SHIFTS_PUBLISHED = "EIOPA's file Technical Information for the holistic impact assessment"


def are_extrapolated(exercise: Exercise) -> bool:
    """Whether the tables hold only as far as the first smoothing point."""
    return bool(exercise["interest.method"].value == "extrapolated")


def shocked_rate(
    maturity: Floats, rate: Floats, direction: str, inflation_linked: bool | None, exercise: Exercise
) -> Figure:
    exercise.require("rate_shock_linked" if inflation_linked else "rate_shock")
    if are_extrapolated(exercise):
        point = exercise["extrapolation.smoothing_point"]
        cause = (
            f"lies beyond the euro's first smoothing point of {point.value} years, where the shocks are extrapolated"
        )
        cure = "Use EIOPA_SHOCKED_CURVE, which takes the whole curve."
        refuse("maturity", maturity > point.value, f"{cause} ({exercise.cite('shock_extrapolation')}). {cure}")
        return liquid_shock(maturity, rate, direction, exercise)
    if exercise["interest.method"].value != "shift":
        return scaled_rate(maturity, rate, direction, inflation_linked, exercise)
    if not (table := shift_table(exercise)):
        cure = "Give them to EIOPA_RATE_SHIFT, or as interest.shift in an exercise file of your own."
        raise InputError("exercise", f"{exercise.name} leaves its rate shocks to {SHIFTS_PUBLISHED}. {cure}")
    shocked = shifted_by_table(maturity, rate, direction, table, exercise)
    return shocked.using(*(exercise[f"interest.shift.{column}"] for column in SHIFT_COLUMNS))


def relative_shock(maturity: Floats, direction: str, paragraph: str, exercise: Exercise) -> Figure:
    maturities, table = exercise["interest.maturities"], exercise[f"interest.{direction}"]
    return Figure("relative shock", np.interp(maturity, maturities.value, table.value), paragraph, (maturities, table))


def scaled_rate(
    maturity: Floats, rate: Floats, direction: str, inflation_linked: bool | None, exercise: Exercise
) -> Figure:
    """By the tables of relative shocks, with the exercise's least rise or least fall."""
    paragraph = exercise.cite("rate_shock_linked" if inflation_linked else "rate_shock")
    relative = relative_shock(maturity, direction, paragraph, exercise)
    if exercise["interest.method"].value == "least_fall":
        change = Figure("change", rate * relative.value * (1 if direction == "up" else -1), paragraph, (relative,))
        if direction == "down" and not inflation_linked:
            least = exercise["interest.least_fall"]
            change = change._replace(value=np.maximum(np.minimum(change.value, -least.value), -rate)).using(least)
        return Figure("shocked rate", rate + change.value, paragraph, (change,))

    if inflation_linked:
        share = exercise["interest.linked_share"]
        relative = Figure("scaled relative shock", share.value * relative.value, paragraph, (share, relative))
    if direction == "up":
        least = exercise["interest.linked_least_rise" if inflation_linked else "interest.least_rise"]
        change = Figure("change", np.maximum(rate * relative.value, least.value), paragraph, (relative, least))
    else:
        change = Figure("change", -np.maximum(rate, 0) * relative.value, paragraph, (relative,))
    return Figure("shocked rate", rate + change.value, paragraph, (change,))


def liquid_shock(maturity: Floats, rate: Floats, direction: str, exercise: Exercise) -> Figure:
    """For a rate that comes from the market: a share of it, and a shift."""
    paragraph = exercise.cite("liquid_shock")
    relative = relative_shock(maturity, direction, paragraph, exercise)
    maturities, table = exercise["interest.shift_maturities"], exercise[f"interest.shift_{direction}"]
    shift = Figure("shift", np.interp(maturity, maturities.value, table.value), paragraph, (maturities, table))
    change = (rate * relative.value + shift.value) * (1 if direction == "up" else -1)
    return above_floor(
        maturity, Figure("shocked rate", rate + change, paragraph, (relative, shift)), direction, exercise
    )


def above_floor(maturity: Floats, shocked: Figure, direction: str, exercise: Exercise) -> Figure:
    if direction == "up":
        return shocked
    maturities, floors = exercise["interest.floor_maturities"], exercise["interest.floors"]
    floor = Figure("floor", np.interp(maturity, maturities.value, floors.value), floors.paragraph, (maturities, floors))
    return shocked._replace(value=np.maximum(shocked.value, floor.value)).using(floor)


def shifted_rate(
    rate: Floats, relative: Floats, shift: Floats, direction: str, floored: bool | None, exercise: Exercise
) -> Figure:
    """`relative` and `shift` are the sizes of the move, in either direction."""
    paragraph = exercise.cite("rate_shift")
    change = Figure("change", (rate * relative + shift) * (1 if direction == "up" else -1), paragraph)
    shocked = Figure("shocked rate", rate + change.value, paragraph, (change,))
    return floored_rate(rate, shocked, exercise) if floored else shocked


def floored_rate(rate: Floats, shocked: Figure, exercise: Exercise) -> Figure:
    """The floor stops a fall, and lifts no rate that is below it already."""
    paragraph, floor = exercise.cite("interest_floor"), exercise["interest.floor"]
    return Figure("floored rate", np.maximum(shocked.value, np.minimum(rate, floor.value)), paragraph, (shocked, floor))


def shifted_by_table(
    maturity: Floats, rate: Floats, direction: str, table: Mapping[str, Floats], exercise: Exercise
) -> Figure:
    """Straight between the table's maturities, and level beyond them."""
    order = np.argsort(table["maturity"])
    relative, shift = (
        np.interp(maturity, table["maturity"][order], table[f"{part}_{direction}"][order])
        for part in ("relative", "shift")
    )
    return shifted_rate(rate, relative, shift, direction, False, exercise)


def shift_table(exercise: Exercise) -> dict[str, Floats]:
    """The shocks that a user's exercise file gives for every currency, or nothing."""
    table = {column: exercise[f"interest.shift.{column}"].value for column in SHIFT_COLUMNS}
    count = len(table["maturity"])
    if any(len(column) != count for column in table.values()) or len(set(table["maturity"])) != count:
        raise InputError(f"{exercise.name}, interest.shift", "needs each maturity once, and four shocks for each.")
    return table if count else {}
