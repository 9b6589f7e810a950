"""The programmes and methods that an exercise can have, and what each needs of it. needs.toml declares them."""

import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from xlcalc.errors import nearest, shown

CHANGES = "changes"  # the method, and how the keys of its switches start

Stated = Mapping[str, bool | str]  # an exercise file's [methods]
Problems = Iterator[tuple[str, str]]  # each with its place in the file


@dataclass(frozen=True)
class Method:
    citations: Sequence[str] = ()
    parameters: Sequence[str] = ()
    includes: Sequence[str] = ()
    choices: Sequence[str] = ()
    alternative_for: str = ""
    chosen_by: Mapping[str, Sequence[str]] = field(default_factory=dict)


@cache
def declared() -> dict[str, Method]:
    content = tomllib.loads(Path(__file__).with_name("needs.toml").read_text(encoding="utf-8"))
    return {name: Method(**needs) for name, needs in content.items()}


@cache
def known() -> frozenset[str]:
    return calculations(declared())


def calculations(methods: Collection[str]) -> frozenset[str]:
    """The names of these methods and of the calculations in them."""
    return frozenset(methods).union(*(declared()[name].citations for name in methods))


def alternatives(choice: str) -> list[str]:
    return [name for name, method in declared().items() if method.alternative_for == choice]


def statement_problems(stated: Stated) -> Problems:
    choices = [choice for method in declared().values() for choice in method.choices]
    optional = [name for name, method in declared().items() if not (method.alternative_for or method.chosen_by)]
    for name, answer in stated.items():
        if name in choices:
            if answer not in alternatives(name):
                yield f"methods.{name}", f"{shown(answer)} is not known. Use: {', '.join(alternatives(name))}."
        elif name in optional:
            if not isinstance(answer, bool):
                yield f"methods.{name}", f"{shown(answer)} is not true or false."
        elif method := declared().get(name):
            chooser = method.alternative_for or f"the parameter {', '.join(method.chosen_by)}"
            yield f"methods.{name}", f"is one of several alternatives. Choose it with {chooser}."
        else:
            yield f"methods.{name}", f"is not a method. {nearest(name, [*choices, *optional])}"


def of_exercise(stated: Stated, values: Mapping[str, Any]) -> list[str]:
    """Those that it states or that its parameters' `values` choose, and all that come with them."""
    methods = [
        name
        for name, method in declared().items()
        if stated.get(name) or any(values.get(key) in chosen for key, chosen in method.chosen_by.items())
    ]
    for name in methods:  # the list grows meanwhile
        answers = (str(stated[choice]) for choice in declared()[name].choices if choice in stated)
        methods += [other for other in (*declared()[name].includes, *answers) if other not in methods]
    return methods


def unmet_needs(stated: Stated, values: Mapping[str, Any], cited: Collection[str]) -> Problems:
    methods = {name: declared()[name] for name in of_exercise(stated, values)}
    if "programme" not in values:
        yield "programme", "is missing. Say what a run calculates."
        return
    for name, method in methods.items():
        if stated.get(name) is False:
            yield f"methods.{name}", "is false, but comes with another of the exercise's methods. Leave it out."
        for choice in method.choices:
            if choice not in stated:
                yield f"methods.{choice}", f"is missing, and {name} needs it. Use: {', '.join(alternatives(choice))}."
    figures = [key for key in values if not (CHANGES in methods and key.startswith(f"{CHANGES}."))]
    for kind, section, present in (("citations", "paragraphs.", cited), ("parameters", "", figures)):
        needed = {key: name for name, method in methods.items() for key in getattr(method, kind)}
        for key, name in needed.items():
            if key not in present:
                yield section + key, f"is missing, and {name} needs it. Add it."
        for key in (key for key in present if key not in needed):
            owner = next((name for name, method in declared().items() if key in getattr(method, kind)), None)
            cure = f"Choose {owner}, or leave it out." if owner else "Declare it in methods/needs.toml."
            yield section + key, f"belongs to none of the exercise's methods. {cure}"
