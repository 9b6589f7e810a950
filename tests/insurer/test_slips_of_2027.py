"""Slips in the inputs of today's law and that of 2027, each made in the illustrative composite insurer."""

import re
import shutil

import pytest

import workbooks
from workbooks.examples import COMPOSITE, FOLDER
from workbooks.runs.running import read_case
from workbooks.spreadsheets.shared.basis import _curve
from xlcalc.errors import InputError

VOLATILITY = "currency,currency_spread,own_portfolio,asset_pvbp,liability_pvbp\nEUR,"
DAY_ONE = "line,solvency_2,solvency_1\nother_life,900000000,"


def run_with(folder, exercise="solvency2-2027", **tables):
    """A table is its text, or the text to replace in it and the new one."""
    shutil.copytree(FOLDER / COMPOSITE, folder, dirs_exist_ok=True)
    for name, text in tables.items():
        file = folder / f"{name}.csv"
        file.write_text(text if isinstance(text, str) else file.read_text().replace(*text))
    return workbooks.run(folder, exercise=exercise)


def test_figures_in_another_unit_get_a_warning_each(tmp_path):
    got = run_with(
        tmp_path,
        volatility=VOLATILITY + "0.035,0.004,900000,-12000000000",
        market_rates=("\n50,0.03", "\n50,0.003"),
        transitional_provisions=DAY_ONE + "800000",
        settings=("tax_rate,", "transitional_limit,0.5\ntax_rate,"),
        adverse_development_covers="line,reinsurer,attachment,cover\nmotor_liability,Alder Re,1.05,0.2",
        holdings=("unlisted_equity,,", "unlisted_equity,non_life,"),
        catastrophe_zones=("motor\n", "motor\nwindstorm,DE,80331,,1000000\n"),
    )
    for words in (
        "currency_spread, row 2: is 0.035, which means 350 basis points",
        "own_portfolio, row 2: is 0.004",
        "asset_pvbp of EUR is 900,000",
        "liability_pvbp of EUR is -12,000,000,000",
        "market_rates.csv, column rate, row 18: is 0.3",
        "solvency_1, row 2: is 800,000, and solvency_2 is 900,000,000",
        "transitional_limit is 0.5",
        "FAR BELOW its claims",
    ):
        assert any(words in text for text in got.warnings), words
    for words in ("no asset has backs_non_life", "row 2: these have no sum insured that counts"):
        assert any(words in text for text in got.notes), words


def test_the_same_figures_get_none_when_they_are_right(tmp_path):
    got = run_with(
        tmp_path,
        volatility=VOLATILITY + "0.0035,1.02,9000000000,12000000000",
        market_rates=("maturity,rate,weight", "Tenor,Swap rate,LLFR weight"),
        transitional_provisions=DAY_ONE + "800000000",
        settings=("tax_rate,", "transitional_limit,40000000\ntax_rate,"),
        adverse_development_covers="line,reinsurer,attachment,cover\nmotor_liability,Alder Re,180000000,20000000",
    )
    assert got.warnings == []


@pytest.mark.parametrize("setting", ["transitional_portion,0.3", "transitional_limit,40000000"])
def test_a_term_of_the_deduction_without_its_table_gets_a_warning(tmp_path, setting):
    (text,) = run_with(tmp_path, "solvency2-2025", settings=("tax_rate,", f"{setting}\ntax_rate,")).warnings
    assert "NO effect without the table transitional_provisions" in text


def test_the_example_runs_under_the_law_of_2019_with_a_warning_on_its_date(tmp_path):
    (text,) = run_with(tmp_path, "solvency2").warnings
    assert text.startswith("Warning: valuation_date: ")


@pytest.mark.parametrize(("exercise", "is_remade"), [("solvency2-2025", False), ("solvency2-2027", True)])
def test_the_summary_does_not_pass_off_the_given_curve_as_the_one_used(exercise, is_remade):
    read = read_case(FOLDER / COMPOSITE, exercise)
    assert ("Curves used" in _curve(read.case, read.exercise)) == is_remade


def test_swap_rates_may_have_their_tenors_as_quoted(tmp_path):
    shutil.copytree(FOLDER / COMPOSITE, tmp_path, dirs_exist_ok=True)
    (file := tmp_path / "market_rates.csv").write_text(re.sub(r"\n(\d+),", r"\n\1Y,", file.read_text()))
    assert read_case(tmp_path).case.tables["market_rates"]["maturity"][[0, -1]].tolist() == [1, 50]
    file.write_text(file.read_text().replace("\n1Y,", "\n6M,"))
    with pytest.raises(InputError, match="'6M' is text"):
        read_case(tmp_path)
