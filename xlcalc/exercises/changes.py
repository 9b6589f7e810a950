"""An exercise that proposes changes to the one that it extends, with some of them left out."""

from collections.abc import Collection
from dataclasses import replace

from xlcalc.exercises.exercise import Exercise
from xlcalc.exercises.methods import CHANGES

PREFIX = f"{CHANGES}."


def proposed(exercise: Exercise) -> list[str]:
    """The names of the changes, in the order of the file."""
    return [key.removeprefix(PREFIX) for key in exercise.parameters if key.startswith(PREFIX)]


def label(exercise: Exercise, name: str) -> str:
    return exercise.parameters[PREFIX + name].label


def owners(exercise: Exercise, key: str) -> list[str]:
    """The changes that switch a parameter."""
    return [name for name in proposed(exercise) if key.startswith(exercise.parameters[PREFIX + name].switches)]


def without(exercise: Exercise, names: Collection[str], baseline: Exercise) -> Exercise:
    parameters = dict(exercise.parameters)
    for name in names:
        change = parameters[PREFIX + name] = replace(parameters[PREFIX + name], value=False)
        parameters |= {key: x for key, x in baseline.parameters.items() if key.startswith(change.switches)}
    return exercise.with_parameters(parameters)
