"""Rules that only later exercises know of."""

from xlcalc.exercises import Exercise


def has_rule(exercise: Exercise, flag: str) -> bool:
    """Whether the exercise has this parameter, and it is true."""
    return flag in exercise and bool(exercise[flag].value)
