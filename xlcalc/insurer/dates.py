"""Whether the exercise is the law at the valuation date."""

from datetime import date

from xlcalc.exercises import Exercise
from xlcalc.ledger import Ledger


def tell_of_other_law(ledger: Ledger) -> None:
    exercise, setting = ledger.exercise, ledger.case.settings["valuation_date"]
    if not _is_dated(exercise) or _is_in_force(exercise, day := setting.value):
        return
    first = exercise["law.first_day"]
    others = [x.name for x in exercise.built_in() if _is_dated(x) and _is_in_force(x, day)]
    cure = (
        f"The law of that date is {' or '.join(others)}." if others else "No built-in exercise is the law of that date."
    )
    if day >= first.value:
        last = exercise["law.last_day"]
        text = f"It is {day}, and {exercise.name} is the law only up to {last.value} ({last.paragraph})."
        ledger.warn("valuation_date", f"{text} {cure}")
        return
    text = f"It is {day}, and {exercise.name} is the law only from {first.value} ({first.paragraph})."
    if exercise.applies("changes"):  # looking ahead is what it is for
        if setting.origin != "default":
            ledger.note(f"valuation_date: {text} The results show the future law on today's figures. {cure}")
    elif others:
        ledger.warn("valuation_date", f"{text} {cure}")
    else:
        ledger.note(f"valuation_date: {text} {cure}")


def _is_dated(exercise: Exercise) -> bool:
    """An exercise with a prescribed date is a study, and no law."""
    return exercise.applies("dated_law") and exercise["reporting_date"].value == "any"


def _is_in_force(exercise: Exercise, day: date) -> bool:
    has_ended = exercise.applies("superseded") and day > exercise["law.last_day"].value
    return bool(day >= exercise["law.first_day"].value) and not has_ended
