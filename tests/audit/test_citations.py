"""Whatever a step cites moves it, and stands in the file and row that the trail names."""

import csv
import re
import shutil

import pytest

from tests.audit.citing import Citations
from tests.audit.nudging import results_of
from tests.audit.test_completeness import short_simulations, steps_of  # noqa: F401
from workbooks.audit.places import place_of
from workbooks.examples import FOLDER, RUNS
from workbooks.runs.running import read_case
from xlcalc.analysis import comparison
from xlcalc.case import LEVELS
from xlcalc.ledger import Ledger
from xlcalc.pension.assessment.valuation import value
from xlcalc.valuation.obligations import Obligations

# They choose a branch, which another value need not leave.
THRESHOLDS = {
    "currency": "says which positions are foreign, and which last liquid point holds",
    "curves.last_liquid_point": "says whether inflation is given as far as the liquid rates",
    "look_through": "says of a fund's part whether it is an investment, whatever its share",
}


def first_stage(case, exercise):
    ledger = Ledger(case, exercise)
    value(ledger, LEVELS[1:])
    return ledger.figures


def false_citations(example, name, calculate, is_checked=lambda key: True, rows=3):
    read = read_case(FOLDER / example, name)
    citations = Citations(read.case, read.exercise, calculate, is_checked)
    sources = [source for source in citations.sample(rows) if source[1] not in THRESHOLDS]
    assert len(sources) > 5
    return {source: steps for source in sources if (steps := citations.unmoved(source))}


@pytest.mark.parametrize("example", ["deficit", "conditional", "surplus"])
def test_a_funds_valuation_rests_on_all_that_it_cites(example):
    assert false_citations(example, "iorp-2015", first_stage) == {}


def test_a_stress_tests_changes_rest_on_all_that_they_cite():
    assert false_citations("transition", "iorp-stress-2022", results_of, lambda key: ".change." in key, 2) == {}


def test_the_dc_tool_rests_on_all_that_it_cites():
    assert false_citations("dc", "iorp-stress-2015", results_of, rows=2) == {}


@pytest.mark.parametrize(("example", "name"), [("life_insurer", "review-2020"), ("non_life_insurer", "qis5")])
def test_an_insurers_run_cites_no_table_that_plays_no_part(example, name, monkeypatch):
    monkeypatch.setattr(comparison, "compare_scenarios", lambda ledger: None)
    read = read_case(FOLDER / example, name)
    citations = Citations(read.case, read.exercise, results_of)
    tables = {table for kind, table, _ in citations.citing if kind == "table"}
    assert len(tables) > 5
    assert [table for table in sorted(tables) if not citations.plays_a_part(table)] == []


def test_a_false_citation_is_found(monkeypatch):
    cite = Obligations.cite_members
    monkeypatch.setattr(Obligations, "cite_members", lambda self: (cite(self), self._ledger.table("holdings")))
    assert {table for _, table, _ in false_citations("surplus", "iorp-2015", first_stage, rows=1)} == {"holdings"}


def cited(folder, name=None):
    """The run's sources, each with its place."""
    read = read_case(folder, name)
    steps = steps_of(results_of(read.case, read.exercise))
    return read.case, [(x, place_of(x, read)) for x in steps if x.origin in ("table", "input")]


def lines_at(folder, place):
    file, _, numbers = re.split(r", (rows?) ", place)
    with (folder / file).open(encoding="utf-8") as opened:
        lines = list(csv.DictReader(opened))
    spans = [[int(x) for x in span.split("-")] for span in numbers.split(", ")]
    return [lines[number - 2] for span in spans for number in range(span[0], span[-1] + 1)]


@pytest.mark.parametrize(("example", "name"), [run for run in RUNS if run[1] != "review-2020" and run[0] != "group"])
def test_the_rows_that_are_named_hold_the_values_that_were_used(example, name):
    case, sources = cited(FOLDER / example, name)
    compared = 0
    for place, step in {place: step for step, place in sources if ".csv, row" in place and "more" not in place}.items():
        lines = lines_at(FOLDER / example, place)
        if step.origin == "input":
            assert [line["name"] for line in lines] == [step.name.removeprefix("settings.")]
            continue
        rows = case.tables[step.name.partition(".")[0]]
        for line, row in zip(lines, step.value, strict=True):
            for column in (x for x in rows if rows[x].dtype.kind == "f" and line.get(x)):
                if re.fullmatch(r"\d{4}-\d\d-\d\d", line[column]):  # the case holds it as years
                    continue
                assert float(line[column]) == pytest.approx(rows[column][row]), (place, column)
                compared += 1
    assert compared > 100


def moved_out(folder, table, column, keys):
    """Takes a column out of a table, and gives it a file of its own."""
    with (folder / f"{table}.csv").open(encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    for name, columns in ((table, [x for x in lines[0] if x != column]), (column, [*keys, column])):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(line for line in lines if name == table or line[column])


def test_a_column_from_a_file_of_its_own_names_that_file(tmp_path):
    folder = shutil.copytree(FOLDER / "dc", tmp_path / "dc")
    assert {"curve.inflation": "curve.csv, rows 2-21"}.items() <= {x.name: y for x, y in cited(folder)[1]}.items()
    moved_out(folder, "curve", "inflation", ["maturity"])
    moved_out(folder, "mortality", "improvement", ["sex", "age"])
    (folder / "improvement.csv").write_text("age,improvement\n" + "".join(f"{age},0.01\n" for age in range(121)))
    with (folder / "settings.csv").open("a", encoding="utf-8") as file:
        file.write("improvement_file,improvement.csv\n")
    places = {step.name: place for step, place in cited(folder)[1]}
    assert (places["curve"], places["curve.inflation"]) == ("curve.csv", "inflation.csv")
    assert (places["mortality"], places["mortality.improvement"]) == ("mortality.csv", "improvement.csv")
