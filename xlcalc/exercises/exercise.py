"""An exercise in memory, and its parameters by the names that a user types."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xlcalc.errors import InputError, nearest, shown
from xlcalc.exercises import methods
from xlcalc.figure import Figure, given


@dataclass(frozen=True)
class Parameter:
    """One figure or table. An axis is a list of labels, or the key of the parameter whose values label it."""

    key: str
    value: Any
    unit: str
    label: str
    paragraph: str
    rows: tuple[str, ...] | str = ()
    columns: tuple[str, ...] | str = ()
    choices: tuple[str, ...] = ()
    switches: tuple[str, ...] = ()  # of a proposed change: how the keys start that go back to the baseline without it


@dataclass(frozen=True, eq=False)
class Exercise:
    name: str
    title: str
    document: str
    parameters: dict[str, Parameter]
    paragraphs: dict[str, str]
    base: str = ""  # the built-in exercise that it is, or that it goes back to
    calculations: frozenset[str] = frozenset()  # its programme, its methods, and the calculations in them
    built_in: Callable[[], Iterable["Exercise"]] = field(default=tuple, repr=False)  # for an error's cure
    interpretations: str = "interpretations.md"  # the page with our readings of its document
    _figures: dict[str, Figure] = field(default_factory=dict, repr=False)

    def __contains__(self, key: str) -> bool:
        return key in self.parameters

    def __getitem__(self, key: str) -> Figure:
        if key not in self._figures:
            if key not in self.parameters:
                others = ", ".join(other.name for other in self.built_in() if key in other)
                cure = f"Use: {others}." if others else nearest(key, self.parameters)
                raise InputError("exercise", f"{self.name} has no parameter {key}. {cure}")
            parameter = self.parameters[key]
            value = parameter.value
            if isinstance(value, list):
                value = np.array(value, dtype=object if parameter.unit == "text" else float)
                value.flags.writeable = False  # every call shares it
            self._figures[key] = Figure(parameter.key, value, parameter.paragraph, origin="parameter")
        return self._figures[key]

    @property
    def unwatched(self) -> "Exercise":
        """For what is cached or only checked: a run's audit trail does not see what is read from this one."""
        return self

    def unless(self, name: str, value: Any, key: str) -> Figure:
        """The caller's value where there is one, else the exercise's."""
        return self[key] if value is None else given(name, value)

    def applies(self, method: str) -> bool:
        """Whether the exercise has a method, or a calculation that is part of one."""
        if method in self.calculations:
            return True
        if method not in methods.known():
            raise LookupError(f"{method} is not declared in needs.toml. {nearest(method, sorted(methods.known()))}")
        return False

    def require(self, method: str) -> None:
        if not self.applies(method):
            others = ", ".join(other.name for other in self.built_in() if other.applies(method))
            raise InputError("exercise", f"{self.name} does not have the calculation {method}. Use: {others}.")

    def cite(self, calculation: str) -> str:
        """The paragraph that prescribes a calculation. The loader has made sure that each of its own has one."""
        self.require(calculation)
        return self.paragraphs[calculation]

    def with_parameters(self, parameters: Mapping[str, Parameter]) -> "Exercise":
        """With these added, or in place of its own. Nothing is checked."""
        return replace(self, parameters={**self.parameters, **parameters}, _figures={})

    def substituting(self, parameters: Mapping[str, str], calculations: Mapping[str, str]) -> "Exercise":
        """With each of these names standing for the parameter or calculation that it is mapped to."""
        return replace(
            self,
            parameters=self.parameters | {key: self.parameters[other] for key, other in parameters.items()},
            paragraphs=self.paragraphs | {name: self.cite(other) for name, other in calculations.items()},
            calculations=self.calculations.union(calculations),
            _figures={},
        )

    def labels(self, axis: tuple[str, ...] | str) -> tuple[Any, ...]:
        return tuple(self.parameters[axis].value) if isinstance(axis, str) else axis


def parameter(name: str, exercise: Exercise) -> Figure:
    key = name.lower()
    if key not in exercise:
        cure = nearest(key, exercise.parameters)
        raise InputError("name", f"{shown(name)} is not a parameter of {exercise.name}. {cure}")
    if exercise.parameters[key].value == []:
        raise InputError("name", f"{exercise.name} leaves {key} empty. Give it in an exercise file of your own.")
    return exercise[key]
