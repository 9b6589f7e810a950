"""The same insurer under the law as it stood and under changes to it, one change at a time."""

from collections.abc import Iterator, Mapping

from xlcalc.case import Case
from xlcalc.errors import WARNING, InputError, warning
from xlcalc.exercises import Exercise, changes, load
from xlcalc.figure import Figure
from xlcalc.insurer import run
from xlcalc.insurer.own_funds import put_ratio
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Ledger, Section

REVIEW = "review"
SCENARIOS = ("baseline", "scenario_1", "scenario_2")
# What is reported for each scenario, and for each step from the first to the second.
FIGURES = (
    *("best_estimate", "as_a_whole", "risk_margin", "technical_provisions", "excess_of_assets"),
    *(f"scr.{x}" for x in ("interest", "equity", "property", "spread", "concentration", "currency", "market")),
    *(f"scr.{x}" for x in ("default", "life", "health", "non_life", "intangible", "basic", "operational")),
    *("scr.adjustment.provisions", "scr.adjustment.taxes", "scr", "own_funds", "mcr", "own_funds.mcr"),
)
OF_A_STEP = ("own_funds", "scr")


def in_order(exercise: Exercise) -> list[str]:
    """What scenario 2 leaves out comes last, so that it is a step on the way."""
    last = list(exercise["review.not_in_scenario_2"].value) if exercise.applies("comparison") else []
    return sorted(changes.proposed(exercise), key=last.__contains__)


def on_the_way(exercise: Exercise) -> list[Exercise]:
    """With no change, with the first, with the first two, and so on. The last is the exercise itself."""
    order, baseline = in_order(exercise), load(exercise["review.baseline"].value)
    return [*(changes.without(exercise, order[count:], baseline) for count in range(len(order))), exercise]


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    """The baseline may need inputs that the proposals do not."""
    return run.faults(case, on_the_way(exercise)[0])


def compare_scenarios(ledger: Ledger) -> None:
    exercise = ledger.exercise.unwatched
    paragraph, order = exercise.cite("comparison"), in_order(exercise)
    steps = [*(run.solvency(Ledger(ledger.case, x)).ledger for x in on_the_way(exercise)[:-1]), ledger]
    second = sum(name not in exercise["review.not_in_scenario_2"].value for name in order)

    for name, source in zip(SCENARIOS, (steps[0], ledger, steps[second]), strict=True):
        at = ledger.section(f"{REVIEW}.{name}")
        put_results(at, _figures(source, FIGURES), paragraph)
        put_ratio(at, "mcr_ratio", "own_funds.mcr", "mcr")
        for text in source.notes:
            where, _, said = text.removeprefix(WARNING).partition(": ") if text.startswith(WARNING) else ("", "", text)
            if not any(note.endswith(said) and (note.startswith(WARNING) or not where) for note in ledger.notes):
                said = f"{name.replace('_', ' ').capitalize()}: {said}"
                ledger.note(warning(where, said) if where else said)
        ledger.defaults = source.defaults | ledger.defaults

    before = ledger.section(f"{REVIEW}.{SCENARIOS[0]}")
    for name, source in zip(order, steps[1:], strict=True):
        at, paragraph = ledger.section(f"{REVIEW}.change.{name}"), exercise[changes.PREFIX + name].paragraph
        put_results(at, _figures(source, OF_A_STEP), paragraph)
        at.put("effect", lambda: moved(before, at, "solvency_ratio"), paragraph)
        before = at
    if entered := [key for key in ledger.case.entered if key.startswith(f"{PREFIX}.")]:
        text = f"Your figures for {', '.join(entered)} stand in every scenario, so no change moves them."
        ledger.warn("settings", text)
    if ledger.case.size("ring_fenced_funds"):
        text = "ring_fenced_losses stands in every scenario, so changes to the SCR's modules do NOT reach the SCR."
        ledger.warn("ring_fenced_losses", text)


def _figures(source: Ledger, keys: tuple[str, ...]) -> dict[str, Figure]:
    return {key: source.figures[f"{PREFIX}.{key}"] for key in keys}


def put_results(at: Section, figures: Mapping[str, Figure], paragraph: str) -> None:
    """Those of another run, with their solvency ratio."""
    for key, figure in figures.items():
        at.put(key, lambda: at.ledger.read(figure), paragraph)
    put_ratio(at, "solvency_ratio", "own_funds", "scr")


def moved(before: Section, after: Section, key: str) -> float | None:
    old, new = before[key], after[key]
    return None if old is None or new is None else new - old
