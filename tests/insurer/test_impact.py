"""One insurer under today's law and that of 2027."""

import json
import math
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from pytest import approx

import workbooks
from tests.insurers import case
from tests.open_xml import schema_errors
from tests.sheets import error_cells, named_values
from workbooks.checking import check
from workbooks.checking.migration import Changes, _Carrier
from workbooks.examples import COMPOSITE, FOLDER
from workbooks.files.opened_workbook import OpenedWorkbook
from workbooks.files.seal import unsealed
from workbooks.readers.curve_file import read_curve
from workbooks.runs.impact import read_both
from xlcalc.analysis.comparison import FIGURES
from xlcalc.analysis.impact import OF_A_STEP
from xlcalc.errors import InputError
from xlcalc.exercises import changes, load
from xlcalc.exercises.loader import with_values

LAWS = {"before": "solvency2-2025", "after": "solvency2-2027"}
ORDER = changes.proposed(load(LAWS["after"]))
# A change that is off needs no run of its own.
OFF = [f"changes.{name} = false" for name in ORDER if name != "securitisations"]
ONE = with_values(load(LAWS["after"]), {"changes": {name: name == "securitisations" for name in ORDER}}, "one")
SOME = ("extrapolation", "expenses", "interest_shocks", "securitisations")  # the demo's test has all of them
NOTES = {"issuer": "Trust", "asset_class": "securitisation_1", "value": 1000, "rating": "AAA", "sts": "senior"}
NOTES |= {"duration": 4, "rate_duration": 0}


def tiny(settings=None, exercise="solvency2-2025", **tables):
    given = {"valuation_date": "2025-12-31", "one_euro": 1e-6, "insurer.scr.concentration": 0} | (settings or {})
    return case(0.0, exercise, {key: x for key, x in given.items() if x is not None}, **{"holdings": [NOTES]} | tables)


def quick(source, out=None):
    return workbooks.impact(source, out, ONE)


def exercise_file(folder, *lines):
    (folder / "mine.toml").write_text("\n".join(['extends = "solvency2-2027"', *lines]))
    return folder / "mine.toml"


def only(folder, *names):
    return exercise_file(folder, *(f"changes.{name} = false" for name in ORDER if name not in names))


def warnings_on(name, results):
    return [text for text in results.warnings if text.startswith(f"Warning: {name}: ")]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    home = tmp_path_factory.mktemp("impact")
    return home / "out", workbooks.impact(FOLDER / COMPOSITE, home / "out", only(home, *SOME))


def test_a_senior_securitisation_by_hand():
    """Art. 178(3): 1.0% for each year of duration becomes 0.7%."""
    got = workbooks.impact(tiny())
    assert (got["impact.before.scr"], got["impact.after.scr"]) == approx((40, 28))
    assert got["impact.change.securitisations.effect"] == approx(1000 / 28 - 1000 / 40)
    assert [got[f"impact.change.securitisations.effect.{key}"] for key in OF_A_STEP] == approx([0, 0, -12])
    assert [step.name for step in got.way.moving] == ["securitisations"]


@pytest.mark.parametrize("end", LAWS)
def test_each_end_is_the_plain_run_exactly(written, end):
    law, keys = getattr(written[1].way, end), (*FIGURES, "solvency_ratio", "mcr_ratio")
    plain = workbooks.run(FOLDER / COMPOSITE, exercise=law)
    assert [written[1][f"impact.{end}.{key}"] for key in keys] == [plain[f"insurer.{key}"] for key in keys]
    assert not any(key.startswith("impact.") for key in plain)


def test_the_steps_add_up(written):
    got = written[1]
    assert [step.name for step in got.way.steps] == ORDER
    for key in (*OF_A_STEP, "solvency_ratio"):
        added = math.fsum([got[f"impact.before.{key}"], *(got[step.effect(key)] for step in got.way.steps)])
        assert added == approx(got[f"impact.after.{key}"], rel=1e-15)


def test_a_step_is_the_run_without_the_later_changes(written, tmp_path):
    plain = workbooks.run(FOLDER / COMPOSITE, exercise=only(tmp_path, *SOME[:-1]))
    for key in (*OF_A_STEP, "solvency_ratio"):
        assert written[1][f"impact.change.interest_shocks.{key}"] == plain[f"insurer.{key}"]


def test_the_example_on_eiopas_own_file(public_data, tmp_path):
    shutil.copytree(FOLDER / COMPOSITE, tmp_path / "case", ignore=shutil.ignore_patterns("*.xlsx"))
    real, settings = public_data / "curves/EIOPA_RFR_20251231_Term_Structures.xlsx", tmp_path / "case/settings.csv"
    settings.write_text(re.sub(r"Illustrative_RFR.*", real.as_posix(), settings.read_text()))
    factors = (1 + read_curve(real, "Euro").rates) ** -np.arange(1, 151)
    swaps = (1 - factors) / factors.cumsum() + 0.001  # the par rates of that curve, before the credit risk adjustment
    made_up = tmp_path / "case/market_rates.csv"
    made_up.write_text(re.sub(r"\n(\d+),[^,]*", lambda x: f"\n{x[1]},{swaps[int(x[1]) - 1]}", made_up.read_text()))
    for law in LAWS.values():
        got, example = (workbooks.run(x, exercise=law) for x in (tmp_path / "case", FOLDER / COMPOSITE))
        assert got.warnings == example.warnings == []
        # The made-up rates are close to the real ones.
        assert 0 < abs(got["insurer.solvency_ratio"] - example["insurer.solvency_ratio"]) < 0.1


def test_the_workbook_draws_only_the_changes_that_count(written):
    folder, got = written
    cells, still = named_values(folder / "impact.xlsx"), [x for x in got.way.steps if not x.has_effect]
    assert {key: cells[key] for key in got} == approx(dict(got))
    assert cells["waterfall.label"] == [
        LAWS["before"],
        *(changes.label(got.way.after, x) for x in SOME if x != "expenses"),
        "Whole change",
    ]
    assert cells["waterfall.end"][-2:] == approx([got["impact.difference.solvency_ratio"]] * 2)
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(folder / "impact.xlsx").namelist()
    assert error_cells((folder / "impact.xlsx").read_bytes()) == []
    page = (folder / "impact.html").read_text("utf-8")
    assert "The order matters" in page
    assert still and [step.label for step in still if step.effect() in page or step.label not in page] == []


def test_the_open_xml_sdk_finds_no_error(written):
    assert schema_errors(written[0] / "impact.xlsx") == []


def test_explain(written, xlcalc):
    folder, got = written
    explained = xlcalc("explain", folder, "impact.change.securitisations.effect.scr").out
    assert f"= {got['impact.change.securitisations.scr']:,.2f} - " in explained
    assert "insurer.scr.market" in xlcalc("explain", folder, "impact.before.scr", "--all").out


def save(folder, source):
    folder.mkdir()
    for name, columns in source.items():
        rows = (
            [("name", "value"), *columns.items()]
            if name == "settings"
            else [columns, *zip(*columns.values(), strict=True)]
        )
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return folder


def test_the_command_with_changes_off(tmp_path, xlcalc):
    source, out = save(tmp_path / "case", tiny()), tmp_path / "out"
    command = ("impact", source, "--out", out, "--exercise", exercise_file(tmp_path, *OFF))
    assert re.search(r"Securitisations +0.00 +0.00 +-12.00 .*Switched off in mine: Extrap", xlcalc(*command).out, re.S)
    printed = xlcalc(*command, "--json").json
    assert printed == json.loads((out / "results.json").read_text())
    assert printed["impact.after.scr"] == approx(28)
    assert xlcalc("verify", out).status == 0

    (source / "holdings.csv").write_text((source / "holdings.csv").read_text().replace("1000", "2000"))
    assert "impact.after.scr was 28.00, and is now 56.00" in xlcalc("verify", out).err
    (out / "impact.html").write_text("Mine")
    assert "impact.html: has changed since xlcalc wrote it" in xlcalc(*command).err
    assert (out / "impact.html").read_text() == "Mine"
    assert "is the case's own folder" in xlcalc("impact", source, "--out", source).err
    shutil.rmtree(source)
    assert "impact.xlsx cannot be run in its place" in xlcalc("verify", out).err


def test_the_record_of_a_run_is_not_replaced(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "promises/format-1/audit.json", tmp_path)
    with pytest.raises(InputError, match="holds a run"):
        workbooks.impact(tiny(), tmp_path)


@pytest.mark.parametrize("own", ["solvency2", *LAWS.values()])
def test_whatever_the_cases_own_exercise(own):
    both = read_both(tiny(exercise=own), None)
    assert [both.before.exercise.name, both.after.exercise.name] == list(LAWS.values())
    assert any("own exercise is solvency2." in note for note in both.notes) == (own == "solvency2")


def test_a_value_outside_the_changes_stands_under_both_laws(tmp_path):
    house = {"issuer": "House", "asset_class": "property", "value": 100}
    got = workbooks.impact(tiny(holdings=[house], exercise=exercise_file(tmp_path, "property.shock = 0.3", *OFF)))
    assert (got["impact.before.scr"], got["impact.after.scr"]) == approx((30, 30))
    assert any(note.endswith("stand under both laws: property.shock.") for note in got.notes)


def test_a_difference_that_no_change_owns_is_not_blamed_on_the_first(monkeypatch):
    new = load(LAWS["after"])
    monkeypatch.setitem(new.parameters, "property.shock", replace(new.parameters["property.shock"], value=0.3))
    house = {"issuer": "House", "asset_class": "property", "value": 100}
    got = workbooks.impact(tiny(holdings=[house]), exercise=changes.without(new, ORDER, load(LAWS["before"])))
    assert [(step.name, got[step.effect("scr")]) for step in got.way.moving] == [("other", approx(5))]
    assert warnings_on("exercise", got)


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(InputError, match="Give solvency2-2027 or a file that extends it"):
        workbooks.impact(tiny(), exercise="review-2020")
    with pytest.raises(InputError, match="iorp-2015, which is for pension funds"):
        workbooks.impact(tiny(exercise="iorp-2015"))
    with pytest.raises(InputError, match="solvency_ratio is entered, so no change could move it"):
        workbooks.impact(tiny({"insurer.solvency_ratio": 2}))


def test_an_entered_figure_is_warned_of_with_the_change_that_it_hides():
    got = quick(tiny({"insurer.scr.spread": 50}))
    assert got.way.moving == []
    assert "would move the calculated figure: Securitisations." in warnings_on("insurer.scr.spread", got)[0]
    weighed = quick(tiny({"insurer.scr.spread": 50, "acknowledged_warnings": "insurer.scr.spread"}))
    assert warnings_on("insurer.scr.spread", weighed) == []


def test_an_insurer_without_an_scr_has_no_ratio(tmp_path):
    state = {"issuer": "State", "asset_class": "eea_government_bond", "value": 100, "duration": 0, "rating": "AAA"}
    got = quick(tiny(holdings=[state]), tmp_path)
    assert (got["impact.after.solvency_ratio"], got["impact.difference.solvency_ratio"]) == (None, None)
    assert error_cells((tmp_path / "impact.xlsx").read_bytes()) == []


def test_a_groups_entities_are_run_under_each_law(tmp_path):
    save(tmp_path / "solo", tiny())
    typed = {"scr": 0, "own_funds": 1000, "mcr": 0, "risk_margin": 0}
    parent = {"name": "Head", "role": "parent", "share": 1} | typed
    other = {"name": "Cousin", "role": "participation", "share": 0.5, "case": str(tmp_path / "solo")}
    got = quick(tiny(entities=[parent, other]), tmp_path / "out")
    assert (got["impact.before.scr"], got["impact.after.scr"]) == approx((40 + 20, 28 + 14))
    assert got["impact.change.securitisations.effect"] == approx(1500 / 42 - 1500 / 60)
    assert "Cousin" in warnings_on("entities", got)[0]  # whose case enters its concentration risk
    save(tmp_path / "plain", tiny({"insurer.scr.concentration": None}))
    assert warnings_on("entities", quick(tiny(entities=[parent, other | {"case": str(tmp_path / "plain")}]))) == []
    frozen = quick(tiny(entities=[parent, other | typed | {"scr": 40, "case": None}]))
    assert frozen["impact.after.scr"] == approx(28 + 20)
    assert "Cousin" in warnings_on("entities", frozen)[0]


def test_the_analysis_of_change_puts_it_all_in_the_step_rules():
    got = workbooks.change(*(tiny(exercise=law) for law in LAWS.values()))
    assert (got["change.insurer.scr.rules"], got["change.insurer.scr.unexplained"]) == approx((-12, 0))


@pytest.mark.parametrize(("line", "kept"), [("", "2026-06-30"), ("valuation_date = 2026-12-31", None)])
def test_migrate_keeps_the_date_under_a_law_but_not_under_a_new_year(line, kept, tmp_path):
    name = "input.settings.valuation_date"
    with xlsxwriter.Workbook(tmp_path / "old.xlsx") as book:
        book.add_worksheet("settings").write(0, 0, "2026-06-30")
        book.define_name(name, "=settings!$A$1")
        book.define_name("xlcalc.kind", "=settings!$B$1")
    carrier = _Carrier(OpenedWorkbook(tmp_path / "old.xlsx"), None, load(exercise_file(tmp_path, line)), Changes())
    assert carrier._value(name, None, None) == kept


def test_a_column_that_replaces_a_calculation_is_warned_of():
    got = quick(tiny(catastrophe_zones=[{"peril": "hail", "region": "DE", "region_loss": 100}]))
    assert any("region_loss stand under both laws" in text for text in warnings_on("catastrophe_zones", got))


@pytest.mark.parametrize(("tax_base", "gain"), [(None, 125), (0, 100)])
def test_the_cost_of_capital_by_hand_before_and_after_tax(tax_base, gain, tmp_path):
    """An SCR of 10,000 for one year costs 6% today, and 4.75% from 2027 (Art. 39)."""
    source = tiny({"tax_rate": 0.2, "tax_base": tax_base}, risk_margin_projection=[{"time": 0, "scr": 10_000}])
    got = workbooks.impact(source, exercise=only(tmp_path, "cost_of_capital"))
    assert got["impact.change.cost_of_capital.effect.technical_provisions"] == approx(-125)
    assert got["impact.change.cost_of_capital.effect.own_funds"] == approx(gain)
    assert bool(warnings_on("tax_base", got)) == (tax_base is None)


def test_the_faults_of_both_laws_come_in_one_report():
    share = {"issuer": "Firm", "asset_class": "equity_type_1", "value": 10, "programme_reduction": 0.05}
    zones = [{"peril": "earthquake", "region": "RO", "postcode": "010011", "property": 100}]
    with pytest.raises(InputError) as refusal:
        workbooks.impact(tiny(holdings=[share], catastrophe_zones=zones))
    marks = {fault.problem.rpartition(" [")[2]: str(fault) for fault in refusal.value.faults}
    assert "catastrophe_zones" in marks["Only under solvency2-2025]"]
    assert "programme_own_funds" in marks["Only under solvency2-2027]"]


def test_a_warning_says_which_law_it_is_about(tmp_path):
    fund = {"issuer": "Fund", "asset_class": "fund", "value": 100}
    zones = [{"peril": "flood", "region": "NL", "postcode": "1012", "property": 1e6}]
    source = tiny({"symmetric_adjustment": 0}, holdings=[fund], catastrophe_zones=zones)
    got = workbooks.impact(source, exercise=only(tmp_path, "flood"))
    assert warnings_on("look_through", got)[0].endswith(" [Under both laws]")
    assert any(text.endswith(" [Only under solvency2-2025]") for text in warnings_on("catastrophe_zones", got))
    assert got["impact.change.flood.effect.scr"] > 0


def test_no_note_is_told_twice_or_calls_an_input_of_the_new_law_unused(written):
    notes = written[1].notes
    (charges,) = [text for text in notes if "Future charges" in text]
    assert charges.endswith("[Under both laws, with the amounts of mine]")
    assert not [text for text in notes if "does not use" in text]


def test_check_and_run_know_the_workbook_for_one_of_results(written, tmp_path):
    book = written[0] / "impact.xlsx"
    assert check(book) == ([], ["This workbook holds results, and is exactly as xlcalc wrote it."])
    (tmp_path / "saved.xlsx").write_bytes(unsealed(book.read_bytes()))
    assert "xlcalc verify" in check(tmp_path / "saved.xlsx")[1][0]
    with pytest.raises(InputError, match="holds results, and no case"):
        workbooks.run(book)
