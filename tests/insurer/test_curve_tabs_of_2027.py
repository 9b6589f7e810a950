"""The helper tabs for the curves, shocks and volatility adjustment of 2027, recalculated by LibreOffice."""

import numpy as np
import pytest
from pytest import approx

import udfs
from tests.eiopa_example import CRA, MATURITIES, PRINTED, SWAP_RATES, WEIGHTS, YEARS, rounding
from tests.insurer.test_curves_of_2027 import (
    ALL,
    EIOPAS_VA,
    KRONER,
    NEW,
    SWAPS,
    VA,
    curves,
    of_functions,
    published,
    run,
)
from tests.libreoffice import converted
from tests.sheets import changed, error_cells, named_values
from workbooks import examples
from workbooks.helper_tabs import ALL_TABS
from workbooks.spreadsheets.insurer.book import tab_inputs
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.exercises import load

NAMES = ("curves", "alternative_extrapolation", "sensitivity_ratio")
COLUMNS = {"basic": "rate", "va": "rate_va"} | {x: x for x in ("up", "down", "up_va", "down_va")}


def filled(found):
    inputs = tab_inputs(found)
    return {name: ALL_TABS[name].workbook(inputs[name], load(NEW)).content for name in NAMES if name in inputs}


def test_a_runs_tabs_on_changed_inputs(tmp_path):
    books = filled(run(None, NEW, VA, volatility=[EIOPAS_VA], **SWAPS))
    assert [error_cells(book) for book in books.values()] == [[], [], []]
    without_rates = {"liquid.liquid_rate": dict.fromkeys(range(19)), "input.forward": None}
    portfolio = {"weight": [0.3, 0.5], "class_spread": [0.025, 0.05], "long_term_spread": [0.01, 0.01]}
    portfolio = {f"portfolio.{name}": x for name, x in (portfolio | {"government": ["yes", "no"]}).items()}
    macro = {"input.own_portfolio": None, "input.country_spread": 0.025, "input.debt_share": 0.3}
    cases = [
        (NAMES[0], {}),
        (NAMES[0], without_rates | {"curve.rate": of_functions("basic").round(5).tolist()}),
        (NAMES[0], {"input.forward": None, "liquid.weight": {14: 0.1}}),
        (NAMES[1], {}),
        (NAMES[1], {"input.instrument": "swap_quarterly", "input.cra": 0.03, "input.speed": 0.4}),
        (NAMES[1], {"input.instrument": "zero"}),
        (NAMES[2], portfolio | {"input.spread": None}),
        (NAMES[2], macro),
        (NAMES[2], {"input.country_spread": 0.025, "input.debt_share": 0.3}),
    ]
    paths = [changed(books[name], tmp_path / f"{i}.xlsx", cells) for i, (name, cells) in enumerate(cases)]
    shocks, of_curve, bad_weights, swaps, quarterly, zeros, *adjustments = map(
        named_values, converted(paths, tmp_path / "out")
    )

    for name, column in COLUMNS.items():
        assert np.take(shocks[f"shocks.{column}"], np.array(YEARS) - 1) == approx(PRINTED[name], abs=rounding(name))
        assert of_curve[f"shocks.{column}"] == approx(of_functions(name).tolist(), abs=1e-5)
    assert bad_weights["up_30"] == "#N/A"
    assert swaps["alternative.rate_with_va"] == approx(of_functions("va").tolist(), rel=1e-9)
    for cells, terms in ((quarterly, ("swap_quarterly", 0.03, None, 0.4)), (zeros, ("zero", CRA))):
        expected = udfs.EIOPA_MARKET_CURVE(MATURITIES, SWAP_RATES, WEIGHTS, ALL, *terms, exercise=NEW)
        assert cells["alternative.rate"] == approx(expected.tolist(), abs=1e-10)
    spread = (0.3 * (0.025 - 0.00575) + 0.5 * (0.05 - 0.0125)) / 0.8
    assert [x["adjustment"] for x in adjustments] == [approx(round(0.34 * spread, 4)), approx(0.0068), "#N/A"]


@pytest.mark.parametrize(("rate", "years", "currency"), [(-0.011, 60, "EUR"), (0.02, 12, "EUR"), (0.02, 60, "USD")])
def test_the_curve_workbook_repeats_a_run_that_had_only_a_curve(rate, years, currency):
    tables = {"curve": {"maturity": ALL[:years], "rate": [rate] * years}}
    tables |= {"obligations": [{"line": "other_life", "year": 10, "amount": 100}]}
    settings = VA | {"currency": currency, "one_euro": 1}
    found = run(None, NEW, settings, volatility=[EIOPAS_VA | {"currency": currency}], **tables)
    cells = named_values(filled(found)["curves"])
    for name, rates in curves(found, currency).items():
        assert cells[f"shocks.{COLUMNS[name]}"][:years] == approx(rates.tolist(), abs=1e-12), name


def test_a_danish_insurers_tab_has_the_euros_swap_rates():
    terms = [SWAPS["extrapolation"][0] | {"currency": code} for code in ("EUR", "DKK")]
    tables = {"market_rates": SWAPS["market_rates"] | {"currency": ["EUR"] * 19}, "extrapolation": terms}
    cells = named_values(filled(run(None, NEW, KRONER, curve=published(), **tables))[NAMES[1]])
    assert np.take(cells["alternative.rate"], np.array(YEARS) - 1) == approx(PRINTED["basic"], abs=rounding("basic"))


def test_the_tabs_need_the_liquid_maturity_before_the_first_smoothing_point(tmp_path):
    given = {"rates": Curve(np.full(60, 0.033)), "liquid_maturity": np.array([15.0, 20]), "weight": np.array([0.0, 1])}
    tabs = {NAMES[0]: given, NAMES[1]: given | {"liquid_rate": np.full(2, 0.033), "instrument": "zero"}}
    late, paths = {"liquid_maturity": [20.0, 30.0], "weight": [0.5, 0.5]}, []
    for name, inputs in tabs.items():
        book = ALL_TABS[name].workbook(inputs, load(NEW)).content
        assert error_cells(book) == []
        paths.append(changed(book, tmp_path / f"{name}.xlsx", {f"liquid.{key}": x for key, x in late.items()}))
        with pytest.raises(InputError, match="maturity before it"):
            ALL_TABS[name].workbook(inputs | {key: np.array(x) for key, x in late.items()}, load(NEW))
    shocks, basic = map(named_values, converted(paths, tmp_path / "out"))
    assert (shocks["up_30"], basic["rate_30"]) == ("#N/A", "#N/A")


def test_the_interest_tab_needs_the_weights_for_a_long_bond():
    tab, bond = ALL_TABS["interest"], {"rates": Curve(of_functions("basic")), "nominal": 100, "coupon": 0}
    weights = {"liquid_maturity": np.array(MATURITIES[-6:], float), "weight": np.array(WEIGHTS[-6:])}
    cells = tab.workbook(bond | weights | {"bond_maturity": 50}, load(NEW)).values
    assert cells["bond.down"] == approx(100 / (1 + PRINTED["down"][YEARS.index(50)]) ** 50, rel=5e-4)
    assert tab.workbook(bond | {"bond_maturity": 20}, load(NEW)).values["bond.up"] == approx(
        100 / 1.04891**20, rel=1e-4
    )
    with pytest.raises(InputError, match=r"weight.*extrapolated beyond year 20"):
        tab.calculate(bond | {"bond_maturity": 21}, load(NEW))


def test_the_commands(xlcalc, tmp_path):
    rows = [f"{x},{y},{z},swap,{CRA}" for x, y, z in zip(MATURITIES, SWAP_RATES, WEIGHTS, strict=True)]
    (tmp_path / "swaps.csv").write_text("\n".join(["liquid_maturity,liquid_rate,weight,instrument,cra", *rows]))
    found = xlcalc("helper", "alternative_extrapolation", tmp_path / "swaps.csv", "--exercise", NEW, "--json")
    assert found.json["result"] == approx(0.03266, abs=0.5e-5)  # EIOPA's rate of year 60
    path = examples.FOLDER / "helper_tabs" / "sensitivity_ratio.csv"
    spread = (0.2 * 0.0007 + 0.12 * (0.009 - 0.0025) + 0.25 * 0.0025 + 0.15 * (0.014 - 0.0068)) / 0.72
    found = xlcalc("helper", "sensitivity_ratio", path, "--exercise", NEW, "--json")
    assert found.json["result"] == approx(round(0.85 * 9.5 / 13 * spread, 4))
