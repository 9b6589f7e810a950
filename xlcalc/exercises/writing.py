"""An exercise as the text of a file."""

import json
from dataclasses import replace
from datetime import date
from typing import Any

from xlcalc.exercises.exercise import Exercise, Parameter
from xlcalc.exercises.loader import load
from xlcalc.exercises.parsing import FORMAT

_PER_LINE = 10
# What most often changes from one year to the next.
_USUAL = ("risk_margin.cost_of_capital", "curves.ufr", "equity.symmetric_adjustment", "longevity.shock")


def toml_value(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list) and value and isinstance(value[0], list):
        return "[\n" + "".join(f"    {toml_value(row)},\n" for row in value) + "]"
    if isinstance(value, list) and len(value) > _PER_LINE:
        lines = (toml_value(value[start : start + _PER_LINE])[1:-1] for start in range(0, len(value), _PER_LINE))
        return "[\n" + "".join(f"    {line},\n" for line in lines) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")


def self_contained(exercise: Exercise) -> str:
    """One file that gives the same exercise, whatever chain of files it came from."""
    base = load(exercise.base)
    head = {"format": FORMAT, "name": exercise.name, "title": exercise.title, "document": exercise.document}
    lines = [f"{key} = {toml_value(value)}" for key, value in (head | {"extends": base.name}).items()]
    # The switch of a change brings back the old law's values, which a user's file may not be able to state.
    switched = tuple(start for x in exercise.parameters.values() if x.value is False for start in x.switches)
    for key, parameter in exercise.parameters.items():
        if not key.startswith(switched) and parameter != base.parameters[key]:
            paragraph, value = toml_value(parameter.paragraph), toml_value(parameter.value)
            lines += ["", f"[{key}]", f"paragraph = {paragraph}", f"value = {value}"]
    return "\n".join(lines) + "\n"


def described(parameter: Parameter) -> str:
    return f"# {parameter.label} ({parameter.paragraph})\n{parameter.key} = {toml_value(parameter.value)}\n"


def starter(name: str, parent: Exercise, extends: str, changes: dict[str, Any]) -> str:
    """A short file to edit. Its keys are dotted, so that a line works wherever it is put."""
    head = {"format": FORMAT, "name": name, "title": name, "extends": extends}
    parts = [
        "# An xlcalc exercise. Whatever is not set here is inherited, and `xlcalc parameters` lists all of it.\n"
        '# Rates and shares are decimals. To cite a source: key = { value = 0.05, paragraph = "..." }\n'
        + "".join(f"{key} = {toml_value(value)}\n" for key, value in head.items())
    ]
    if "valuation_date" not in changes:
        parts.append(described(parent.parameters["valuation_date"]))
    parts += [described(replace(parent.parameters[key], value=x, paragraph="new")) for key, x in changes.items()]
    examples = [parent.parameters[key] for key in _USUAL if key in parent and key not in changes]
    if "curve.rates" not in changes:
        examples.append(replace(parent.parameters["curve.rates"], value=[0.01, 0.012, 0.014]))
    parts += [described(parameter).replace(f"\n{parameter.key}", f"\n# {parameter.key}") for parameter in examples]
    return "\n".join(parts)
