"""The register of programmes: what each kind of exercise checks and calculates. An exercise file names its own."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from xlcalc.analysis import comparison
from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise, built_in, load
from xlcalc.insurer import run as insurer
from xlcalc.insurer.solvency import Solvency
from xlcalc.ledger import Ledger
from xlcalc.pension import dc
from xlcalc.pension.assessment import Assessment, assess
from xlcalc.pension.assessment.frameworks import not_inherited
from xlcalc.pension.projected.policy import under_its_policy
from xlcalc.pension.setting_checks import setting_faults
from xlcalc.pension.stress import checks
from xlcalc.pension.stress.run import StressTest, stress
from xlcalc.reporting import given as template_inputs
from xlcalc.valuation.checks import table_faults

Checks = Callable[[Case, Exercise], Iterable[InputError]]


@dataclass(frozen=True)
class Sector:
    """Whose case it is. Each table and setting is declared for a sector, and its programmes share them.

    `undertaking` is the setting that names the one whose case it is, and `obligations` are the tables of what it owes.
    """

    name: str
    undertaking: str
    obligations: tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    """`fund` is None for a case that has only DC members."""

    ledger: Ledger
    fund: Assessment | StressTest | Solvency | None = None


@dataclass(frozen=True)
class Programme:
    """Its results' keys start with its `prefixes`. One that `follows` another adds to that one's run, in the exercises
    that have a method of its name.

    Its checks need ever more of the case: `faults` take whatever could be read, `faults_once_read` need every table and
    setting, and `faults_once_sound` need a case in which nothing else is wrong.
    """

    name: str
    sector: Sector
    prefixes: tuple[str, ...]
    calculate: Callable[[Outcome], Outcome]
    faults: Checks = lambda case, exercise: ()
    faults_once_read: Checks = lambda case, exercise: ()
    faults_once_sound: Checks = lambda case, exercise: ()
    has_work: Callable[[Case, Exercise], bool] = lambda case, exercise: True
    follows: str = ""


def _assess(start: Outcome) -> Outcome:
    case, notes = under_its_policy(start.ledger.case)
    assessment = assess(case, start.ledger.exercise)
    assessment.ledger.notes += notes
    if unseen := not_inherited(start.ledger.case.entered):
        cure = "Enter theirs too, or enter its parts."
        assessment.ledger.note(f"The examples derive {', '.join(unseen)} afresh, without your entry. {cure}")
    return Outcome(assessment.ledger, assessment)


def _stress(start: Outcome) -> Outcome:
    start.ledger.case, notes = under_its_policy(start.ledger.case)
    start.ledger.notes += notes
    return Outcome(start.ledger, stress(start.ledger))


def _has_fund(case: Case, exercise: Exercise) -> bool:
    if not (DC_TOOL in programmes_of(exercise) and DC_TOOL.has_work(case, exercise)):
        return True
    tables = ("holdings", "cash_flows", "members")
    return bool(any(map(case.size, tables)) or case["reported_provisions"] or case.entered)


def _project(outcome: Outcome) -> Outcome:
    dc.project(outcome.ledger)
    return outcome


def _compare(outcome: Outcome) -> Outcome:
    comparison.compare_scenarios(outcome.ledger)
    return outcome


PENSION_FUNDS = Sector("pension funds", "fund", ("cash_flows", "members", "dc_members"))
INSURERS = Sector("insurers", "insurer", ("obligations", "policies"))
SECTORS = (PENSION_FUNDS, INSURERS)

PROGRAMMES = (
    ASSESSMENT := Programme(
        "assessment",
        PENSION_FUNDS,
        ("level_", "example_", "sensitivity.", "hedge.", "stochastic."),
        _assess,
        faults_once_read=lambda case, _: setting_faults(case),
    ),
    STRESS_TEST := Programme(
        "stress_test",
        PENSION_FUNDS,
        ("baseline.", "scenario.", "stochastic."),
        _stress,
        faults=checks.faults,
        faults_once_read=lambda case, _: setting_faults(case),
        has_work=_has_fund,
    ),
    DC_TOOL := Programme(
        "dc_tool",
        PENSION_FUNDS,
        ("dc.",),
        _project,
        faults=lambda case, _: dc.faults(case),
        has_work=lambda case, _: bool(case.size("dc_members")),
        follows=STRESS_TEST.name,
    ),
    INSURER := Programme(
        "insurer",
        INSURERS,
        ("group.", "insurer."),
        lambda start: Outcome(start.ledger, insurer.solvency(start.ledger)),
        faults_once_read=template_inputs.faults,
        faults_once_sound=insurer.faults,
    ),
    COMPARISON := Programme(
        "comparison", INSURERS, ("review.",), _compare, faults_once_sound=comparison.faults, follows=INSURER.name
    ),
)


def _family(exercise: Exercise) -> list[Programme]:
    return [x for x in PROGRAMMES if exercise["programme"].value in (x.name, x.follows)]


def programmes_of(exercise: Exercise, case: Case | None = None) -> list[Programme]:
    """The one that the exercise names, then those that follow it. With a case, only those that it gives work to."""
    own = [x for x in _family(exercise) if not x.follows or exercise.applies(x.name)]
    return [x for x in own if case is None or x.has_work(case, exercise)]


def exercises_of(programme: Programme) -> list[Exercise]:
    """The built-in ones."""
    return [x for x in map(load, built_in()) if programme in programmes_of(x)]


def sector_of(exercise: Exercise) -> Sector:
    return _family(exercise)[0].sector


def prefixes(exercise: Exercise) -> tuple[str, ...]:
    """How the keys start that the exercise's programme, or one that may follow it, can give."""
    return tuple(prefix for x in _family(exercise) for prefix in x.prefixes)


def programme_faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    yield from _other_sector(case, exercise)
    yield from table_faults(case, baskets=exercise.applies("printed_scenarios"))
    for programme in programmes_of(exercise):
        yield from programme.faults(case, exercise)


def _other_sector(case: Case, exercise: Exercise) -> Iterator[InputError]:
    """Obligations that only another sector's exercises read would be valued at nothing."""
    own, held = sector_of(exercise), {x: [name for name in x.obligations if case.size(name)] for x in SECTORS}
    for other in (x for x in SECTORS if held[x] and not held[own]):
        cause = f"is a table of {other.name}, and the exercise {exercise.name} is for {own.name}."
        yield InputError(held[other][0], f"{cause} Name another with --exercise; xlcalc exercises lists them.")


def later_faults(case: Case, exercise: Exercise, has_faults: bool) -> Iterator[InputError]:
    """For a case whose tables and settings could all be read."""
    programmes = programmes_of(exercise)
    yield from (fault for x in programmes for fault in x.faults_once_read(case, exercise))
    if not has_faults:
        yield from {str(fault): fault for x in programmes for fault in x.faults_once_sound(case, exercise)}.values()


def calculate(case: Case, exercise: Exercise) -> Outcome:
    outcome = Outcome(Ledger(case, exercise))
    for programme in programmes_of(exercise, case):
        outcome = programme.calculate(outcome)
    return outcome
