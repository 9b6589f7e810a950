"""Everything that users' programs, workbooks and files rely on, one line each.

`python -m tests.promises.public` adds new lines to the snapshot. It never removes one.
"""

import inspect
from argparse import _SubParsersAction
from pathlib import Path

import workbooks
from udfs.arguments import Choice
from workbooks.case.settings import settings_of
from workbooks.case.tables import TABLES
from workbooks.command.parser import parser
from workbooks.examples import COMPOSITE, FOLDER, RUNS
from workbooks.helper_tabs import TABS
from workbooks.template import fill_file
from workbooks.what_if import ALL_FUNCTIONS
from xlcalc import exercises
from xlcalc.exercises import changes, load

SNAPSHOT = Path(__file__).with_name("public.txt")


def _argument(owner, argument):
    if argument.optional and argument.blank is not None and argument.blank == argument.blank:
        is_word = isinstance(argument, Choice) and argument.blank >= 0
        yield f"{owner} {argument.name} blank {argument.choices[argument.blank] if is_word else argument.blank!r}"
    if isinstance(argument, Choice):
        yield from (f"{owner} {argument.name} takes {word}" for word in argument.choices)


def _functions():
    for name, function in ALL_FUNCTIONS.items():
        yield f"function {name}({', '.join(x.name + '?' * x.optional for x in function.arguments)})"
        for argument in function.arguments:
            yield from _argument(f"function {name}", argument)
    for function in (workbooks.run, fill_file):
        for place, x in enumerate(inspect.signature(function).parameters.values(), 1):
            default = "" if x.default is x.empty else f" = {x.default!r}"
            yield f"python {function.__name__} {'keyword' if x.kind is x.KEYWORD_ONLY else place} {x.name}{default}"


def _commands():
    (commands,) = (action for action in parser()._actions if isinstance(action, _SubParsersAction))
    for name, command in commands.choices.items():
        yield " ".join([f"command {name}", *(x.metavar or x.dest for x in command._actions if not x.option_strings)])
        for action in command._actions:
            yield from (
                f"command {name} {flag} = {action.default}" for flag in action.option_strings if action.dest != "help"
            )
    for name, tab in TABS.items():
        yield from (f"helper {name} {argument.name}" for argument in tab.arguments)


def _cases():
    yield f"exercise default {exercises.DEFAULT}"
    for exercise in map(exercises.load, exercises.built_in()):
        yield from (f"parameter {exercise.name} {key}" for key in exercise.parameters)
        for name, setting in settings_of(exercise).items():
            yield f"setting {exercise.name} {name} = {setting.parameter or setting.default}"
            yield from _argument("setting", setting.argument)
    for name, table in TABLES.items():
        for column in table.columns:
            yield f"table {name} {column.name}{'?' * column.optional}"
            yield from _argument(f"table {name}", column)


def _results():
    for example, exercise in RUNS:
        yield from (f"result {exercise} {key}" for key in workbooks.run(FOLDER / example, exercise=exercise).as_json())
    law = load("solvency2-2027")
    unchanged = changes.without(law, changes.proposed(law), load("solvency2-2025"))  # the same keys from two runs
    yield from (f"result impact {key}" for key in workbooks.impact(FOLDER / COMPOSITE, exercise=unchanged).as_json())


def public():
    return {*_functions(), *_commands(), *_cases(), *_results()}


def promised():
    return set(SNAPSHOT.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    SNAPSHOT.touch()
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(public() | promised())), encoding="utf-8")
