"""The insurers' market risk tabs, recalculated by LibreOffice, against the calculations."""

import numpy as np
import pytest
from pytest import approx

import udfs
from tests.libreoffice import converted
from tests.sheets import changed, error_cells, named_values
from workbooks import examples
from workbooks.helper_tabs import TABS, curves
from workbooks.helper_tabs.from_file import read_inputs
from workbooks.runs.running import calculated, read_case
from workbooks.spreadsheets.insurer.market.workings import tab_inputs
from xlcalc.curves.discounting import Curve
from xlcalc.exercises import load
from xlcalc.scr.market import concentration, spread

RANDOM = np.random.default_rng(2010)
RATES = [-0.02, -0.004, 0.002, 0.009, 0.03, *[0.04] * 35]
SHIFTS = {
    "maturity": [1, 21],
    "relative_up": [0.6, 0.2],
    "shift_up": [0.02, 0],
    "relative_down": [0.4, 0.2],
    "shift_down": [0.01, 0],
}


def positions(exercise, count):
    kinds = len(spread.kinds_of(exercise))
    rows = np.arange(count)
    inputs = {"value": RANDOM.uniform(1, 100, count), "kind": rows % kinds, "rating": rows // kinds % 8}
    inputs |= {"duration": RANDOM.uniform(0, 1, count) ** 2 * 60, "collateral_share": np.zeros(count)}
    if exercise.applies("spread_insurer"):
        inputs["collateral_share"] = RANDOM.choice([0, 0.9, 1.1], count)
        inputs["solvency_ratio"] = RANDOM.choice([np.nan, 0.5, 0.8, 1, 1.5, 1.96, 2.5], count)
        if exercise.applies("public_guarantees"):
            inputs["public_guarantee"] = RANDOM.choice([0, 0, 0.04, 0.3, 1], count)
        return inputs
    pools = {"name": np.array(["One", "Two", "one"], object), "value": np.array([9000.0, 500, 9000])}
    pools |= {"attachment": np.array([0.05, 0.3, 0.05]), "detachment": np.array([0.2, 1, 0.2])}
    return inputs | {
        "pools": pools
        | {"tenure": np.array([2.0, 1, 9]), "rating": np.array([3, 0, 7]), "share": np.array([0.7, 1, 0.3])}
    }


def names(count=120):
    name = RANDOM.integers(0, 40, count)
    inputs = {"name": name.astype(str).astype(object), "value": RANDOM.uniform(0, 1, count) ** 6 * 1000}
    inputs |= {"rating": RANDOM.choice([0, 1, 2, 3, 5, 7, 7], count), "captive_bank": name % 3 == 0}
    inputs["kind"] = RANDOM.choice([0, 0, 1, 1, 2, 3, 7, 8, 9, concentration.KINDS.index("financial")], count)
    return inputs | {"solvency_ratio": RANDOM.choice([np.nan, np.nan, 0.9, 1.1, 1.5, 2], count)}


def test_libreoffice_gives_the_same(tmp_path):
    cases = []
    for exercise in map(load, ("qis5", "solvency2")):
        cases += [(TABS["spread"], positions(exercise, 200), exercise), (TABS["concentration"], names(), exercise)]
    review = load("review-2020")
    for name in ("liquidity_buffer", "dynamic_va"):
        cases.append((TABS[name], read_inputs(TABS[name], examples.FOLDER / "helper_tabs" / f"{name}.csv")[0], review))
    given = {"rates": Curve(np.array(RATES)), "shifts": {name: np.array(x) for name, x in SHIFTS.items()}}
    cases += [(curves.TAB, given, load(name)) for name in ("qis5", "solvency2", "review-2020")]
    contents = [tab.workbook(inputs, exercise).content for tab, inputs, exercise in cases]
    assert not any(map(error_cells, contents))
    paths = [changed(content, tmp_path / f"{number}.xlsx") for number, content in enumerate(contents)]
    sheets = [named_values(path) for path in converted(paths, tmp_path / "out")]

    for (tab, inputs, exercise), cells in zip(cases[:-3], sheets, strict=False):
        expected = tab.calculate(inputs, exercise)
        assert {name: cells[name] for name in expected} == approx(expected, rel=1e-9) and all(expected.values())
    assert sheets[0]["underlying"] == approx(9000 * (0.7 * 0.096 + 0.3 * 0.235 - 0.05) / 0.15)
    assert sheets[4]["buffer"] == approx((500 + 19.2 + 56 + 33) / 550)
    for name, cells in zip(("qis5", "solvency2"), sheets[-3:], strict=False):
        for side in ("up", "down"):
            assert cells[f"shocks.{side}"][:40] == approx(
                udfs.EIOPA_RATE_SHOCK(list(range(1, 41)), RATES, side, None, name)
            )
    shifted = [sheets[-1][f"shocks.{column}"][:2] for column in ("up", "down", "floored")]
    assert np.array(shifted) == approx(np.array([[-0.012, 0.01268], [-0.022, -0.01194], [-0.02, -0.01194]]))


@pytest.mark.parametrize("name", ["qis5", "solvency2"])
def test_long_tables_are_grouped_without_changing_the_total(name):
    exercise = load(name)
    for tab, inputs, key in (
        (TABS["spread"], positions(exercise, 2100), "spread_risk"),
        (TABS["concentration"], names(1100), "concentration_risk"),
    ):
        if tab.name == "spread":
            inputs["kind"] %= 2
        else:
            inputs |= {
                "rating": inputs["rating"] // 4 * 7,
                "kind": inputs["kind"] * 0,
                "value": inputs["value"] * (1 + inputs["captive_bank"] * 9),
            }
        assert tab.workbook(inputs, exercise).values[key] == approx(tab.calculate(inputs, exercise)[key])


@pytest.mark.parametrize("exercise", ["qis5", "review-2020"])
def test_the_tabs_repeat_the_run(exercise):
    outcome = calculated(read_case(examples.FOLDER / "life_insurer", exercise))
    inputs, figures = tab_inputs(outcome.fund), outcome.ledger.figures
    pairs = [
        ("spread", "spread_risk", "scr.spread"),
        ("concentration", "concentration_risk", "market.concentration.assets"),
    ]
    for name, cell, key in pairs:
        assert TABS[name].calculate(inputs[name], load(exercise))[cell] == approx(figures[f"insurer.{key}"].value)
    if "dynamic_va" in inputs:
        found = TABS["dynamic_va"].calculate(inputs["dynamic_va"], load(exercise))
        assert found["without"] - found["with_dynamic_va"] == approx(figures["insurer.dynamic_va.relief"].value)


def test_the_tabs_of_2025_and_2027_in_libreoffice(tmp_path):
    cases, later = [], load("solvency2-2027")
    for exercise in (load("solvency2-2025"), later):
        exposures = names(60)
        exposures["kind"][::3] = concentration.KINDS.index("regional_government")
        exposures["kind"][1::5] = concentration.KINDS.index("other_government")
        exposures["value"] = RANDOM.uniform(20, 100, 60)
        cases += [(TABS["spread"], positions(exercise, 120), exercise), (TABS["concentration"], exposures, exercise)]
    liquid = {"best_estimate": 1000.0, "level_1": 500.0, "funds_level_1": 300.0, "one_euro": 3e-7}
    cases.append((TABS["liquidity_buffer"], liquid | {"covered": 200.0, "rmbs": 50.0, "level_2b": 500.0}, later))
    contents = [tab.workbook(inputs, exercise).content for tab, inputs, exercise in cases]
    paths = [changed(content, tmp_path / f"{number}.xlsx") for number, content in enumerate(contents)]
    sheets = [named_values(path) for path in converted(paths, tmp_path / "out")]
    for (tab, inputs, exercise), cells in zip(cases, sheets, strict=True):
        expected = tab.calculate(inputs, exercise)
        assert {name: cells[name] for name in expected} == approx(expected, rel=1e-9) and all(expected.values())
    assert sheets[-1]["buffer"] == approx(0.9)  # 500 + 150 · 95% + 200 · 85% + 50 · 75% + 100 · 50%
