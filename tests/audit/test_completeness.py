"""Whatever moves a result stands in its tree, and each step has the value that was used."""

import csv
import os
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest

from tests.audit.nudging import Trials, leaves, results_of
from tests.funds import fund
from workbooks.examples import FOLDER, RUNS
from workbooks.runs.running import read_case
from xlcalc.analysis import comparison
from xlcalc.sponsor import simulation
from xlcalc.valuation.obligations import Obligations

EXHAUSTIVE = bool(os.environ.get("XLCALC_EXHAUSTIVE"))
OTHER_RUNS = [
    *((example, "solvency2") for example in ("life_insurer", "non_life_insurer")),
    ("non_life_insurer", "review-2020"),
]
# For the runs that are too slow to have all their trials every time.
MOST_TRIALS = {
    **{(example, "iorp-2015"): 8 for example in ("deficit", "conditional", "surplus")},
    ("members", "iorp-2015"): 6,
    ("hedged", "iorp-2015"): 8,
    ("stochastic", "iorp-2015"): 2,
    ("deficit", "iorp-stress-2015"): 4,
    ("transition", "iorp-stress-2022"): 8,
    ("life_insurer", "qis5"): 4,
    ("life_insurer", "solvency2"): 6,
    ("non_life_insurer", "qis5"): 12,
    ("group", "qis5"): 3,
    ("life_insurer", "review-2020"): 4,
    ("composite_insurer", "solvency2-2025"): 4,
    ("composite_insurer", "solvency2-2027"): 4,
}


@pytest.fixture(autouse=True, scope="module")
def short_simulations():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulation, "PATHS", 100)
        yield


@cache
def run(example, name):
    read = read_case(fund(example, paths=100) if example == "stochastic" else FOLDER / example, name)
    return read.case, read.exercise, results_of(read.case, read.exercise)


def gaps(trials, most=None):
    """A few keys of the first trial that shows any, each with a source that it lacks."""
    for chosen, _ in islice(trials.plan(), most):
        if keys := trials.unexplained(chosen):
            return {key: trials.culprit(chosen, key) for key in sorted(keys, key=trials.keys.index)[:2]}
    return {}


def steps_of(results):
    found, waiting = {}, list(results.values())
    while waiting:
        if id(figure := waiting.pop()) not in found:
            found[id(figure)] = figure
            waiting += figure.steps
    return list(found.values())


@pytest.mark.parametrize(("example", "name"), [*RUNS, *OTHER_RUNS * EXHAUSTIVE])
def test_every_result_names_all_that_moves_it(example, name, monkeypatch):
    if not EXHAUSTIVE:  # a dozen further runs, whose results it only reads
        monkeypatch.setattr(comparison, "compare_scenarios", lambda ledger: None)
    assert gaps(Trials(*run(example, name)[:2]), None if EXHAUSTIVE else MOST_TRIALS.get((example, name))) == {}


def test_the_reviews_baseline_cites_the_published_adjustment():
    read = read_case(FOLDER / "life_insurer", "review-2020")
    results = results_of(read.case, read.exercise)
    assert ("volatility", 0) in leaves(results["review.baseline.best_estimate"], {})


def test_a_lost_source_is_found(monkeypatch):
    monkeypatch.setattr(Obligations, "cite_members", lambda self: None)
    found = gaps(Trials(*run("surplus", "iorp-2015")[:2]))
    assert found["level_a.best_estimate.unconditional"][0] in ("members", "mortality")


@pytest.mark.parametrize(("example", "name"), RUNS)
def test_every_result_ends_in_inputs_parameters_or_a_reason(example, name):
    case, exercise, results = run(example, name)
    steps, known = steps_of(results), {}
    assert [key for key, figure in results.items() if not figure.steps] == []
    assert [key for key, figure in results.items() if figure.value and not leaves(figure, known)] == []
    if not exercise.applies("comparison"):  # which shows the same keys and parameters in its other scenarios
        assert [x.name for x in steps if x.name in results and x is not results[x.name]] == []
        of_file = [x for x in steps if x.origin == "parameter" and " " not in x.name]  # no annex or single cell
        assert [x.name for x in of_file if x.value is not exercise[x.name].value] == []
    given = [x for x in steps if x.origin == "input" and x.name.startswith("settings.")]
    assert [x.name for x in given if x.value != case[x.name.removeprefix("settings.")]] == []


def rows_under(example, name, key, table):
    return {row for source, row in leaves(run(example, name)[2][key], {}) if source == table}


@pytest.mark.parametrize(
    ("example", "name", "key", "tables"),
    [
        ("deficit", "iorp-2015", "level_a.best_estimate", ("holdings", "look_through", "derivatives")),
        ("deficit", "iorp-2015", "level_a.scr.equity", ("members", "mortality", "curve")),
        ("deficit", "iorp-stress-2015", "scenario.adverse_1.change.best_estimate.unconditional", ("holdings",)),
        ("deficit", "iorp-stress-2015", "scenario.adverse_1.effect.equity", ("members", "curve")),
        ("dc", "iorp-stress-2015", "dc.member_1.baseline.final_salary", ("mortality", "dc_assets")),
        ("life_insurer", "qis5", "insurer.best_estimate", ("holdings", "reinsurers")),
        ("life_insurer", "qis5", "insurer.scr.life", ("holdings", "derivatives")),
        ("non_life_insurer", "qis5", "insurer.scr.property", ("obligations", "premiums")),
    ],
)
def test_a_result_does_not_claim_what_it_does_not_rest_on(example, name, key, tables):
    assert all(run(example, name)[0].size(table) for table in tables)
    assert [table for table in tables if rows_under(example, name, key, table)] == []


@pytest.mark.parametrize(
    ("example", "name", "key", "table", "column", "words"),
    [
        ("deficit", "iorp-2015", "level_a.scr.property", "holdings", "asset_class", {"property"}),
        ("deficit", "iorp-2015", "level_a.loss.equity_1", "holdings", "id", {"Global equity fund"}),
        ("deficit", "iorp-2015", "level_a.loss.equity_1", "look_through", "asset_class", {"equity_type_1"}),
        ("non_life_insurer", "qis5", "insurer.market.property.exposure", "holdings", "asset_class", {"property"}),
        ("non_life_insurer", "qis5", "insurer.best_estimate.fire", "obligations", "line", {"fire"}),
    ],
)
def test_a_result_cites_its_own_rows(example, name, key, table, column, words):
    with (FOLDER / example / f"{table}.csv").open(encoding="utf-8") as file:
        own = {number for number, row in enumerate(csv.DictReader(file)) if row[column] in words}
    assert own
    assert rows_under(example, name, key, table) == own


def test_steps_multiply_out_to_their_results():
    results = run("deficit", "iorp-2015")[2]
    estimate, loss = results["level_b.best_estimate.unconditional"], results["level_a.loss.inflation_up.unconditional"]
    payments, factors = (step.value for step in estimate.steps)
    assert payments @ factors == pytest.approx(estimate.value, rel=1e-12)
    before, payments, factors = (step.value for step in loss.steps)
    assert payments @ factors - before == pytest.approx(loss.value, rel=1e-12)
    charge = results["level_a.scr.property"]
    assert charge.step("value of property").value * charge.step("property.shock").value == pytest.approx(charge.value)


def test_where_an_entry_is_passed_over_the_step_says_so():
    case, exercise, results = run("deficit", "iorp-2015")
    key = "level_a.best_estimate.unconditional"
    step = results_of(replace(case, entered={key: 1.0}), exercise)["level_a.loss.up.unconditional"].steps[0]
    assert (step.name, step.value) == (f"{key}, before your entry", results[key].value)


def test_an_insurers_steps_add_up_to_their_charges():
    results = run("non_life_insurer", "qis5")[2]
    rates, bonds = results["insurer.scr.interest.up"], results["insurer.scr.spread.bonds"]
    assert sum(step.value for step in rates.steps) == pytest.approx(rates.value) and rates.value > 0
    assert sum(step.value.sum() for step in rates.steps[0].steps[:3]) == pytest.approx(rates.value)
    assert bonds.step("value by position").value @ bonds.step("stress by position").value == pytest.approx(bonds.value)
