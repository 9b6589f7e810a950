"""Whatever a case was read from, its filled workbook is the same case; and nothing but InputError comes out."""

import random

import numpy as np
import openpyxl
import pytest

from tests.case.test_holdings import ASSETS, CODES, CUSTODIAN, DUTCH, MAPPING, TRIPARTITE
from workbooks.case import contents
from workbooks.runs.running import read_case
from xlcalc.errors import InputError

LIVES = {
    "members_csv": "birth_date,sex,pension\n1954-06-30,F,10\n1953-06-30,M,20\n",
    "mortality_csv": "age,men,women\n60,0.2,0.1\n61,0.3,0.2\n62,1,1\n",
    "improvement_csv": "age,improvement\n60,0.01\n61,0.01\n62,0\n",
    "inflation_csv": "maturity,rate\n1,0.01\n",
}
FILES = '[[files]]\nfile = "a.csv"\n' + MAPPING.replace("\n[", "\n[files.") + '[[files]]\nfile = "b.csv"\n'


@pytest.mark.parametrize("most_rows", [5000, 1])
def test_the_workbook_is_the_same_case(folder, input_workbook, tmp_path, monkeypatch, most_rows):
    monkeypatch.setattr(contents, "MOST_ROWS", most_rows)
    settings = {"currency": "EUR", "inflation_file": "inflation.csv"}
    case = folder(settings, a_csv=DUTCH, b_csv=CUSTODIAN, holdings_mapping_toml=FILES, **LIVES)
    (tmp_path / "input.xlsx").write_bytes(input_workbook(case))
    before, after = read_case(case).case, read_case(tmp_path / "input.xlsx").case
    assert before.size("holdings") == 6 and before.settings.keys() == after.settings.keys()
    np.testing.assert_equal(
        *(
            {name: {x: y.tolist() for x, y in rows.items()} for name, rows in one.tables.items()}
            for one in (before, after)
        )
    )


def test_a_formula_without_a_value_is_no_blank(folder, input_workbook, tmp_path):
    path = tmp_path / "input.xlsx"
    path.write_bytes(input_workbook(folder({"currency": "EUR"}, holdings_csv=CUSTODIAN)))
    book = openpyxl.load_workbook(path)
    names = [f"case.holdings.{name}" for name in ("id", "rating", "hedged_share", "pure_dc", "issuer_type")]
    names += [f"input.settings.{name}" for name in ("fund", "other_liabilities", "sponsor_rating", "valuation_date")]
    for name in [*names, "input.level_a.risk_margin"]:
        sheet, cells = next(book.defined_names[name].destinations)
        book[sheet][cells.split(":")[0].replace("$", "")] = "=1+1"
    book.save(path)
    with pytest.raises(InputError) as raised:
        read_case(path)
    assert ["formula without" in fault.problem for fault in raised.value.faults] == [True] * 10


def mangled(text, chance):
    junk = [
        "",
        ",",
        ";",
        "\n",
        '"',
        "*",
        "-1",
        "1e999",
        "nan",
        "#N/A",
        "true",
        "[]",
        "{}",
        "0",
        "XL11",
        "\0",
        "é",
        "1950",
    ]
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        cells = text.split(mark := chance.choice(",;\n="))
        cells[chance.randrange(len(cells))] = chance.choice(junk + cells)
        cut = text[:start] + chance.choice(junk) + text[start + chance.randint(0, 6) :]
        text = chance.choice([mark.join(cells), mark.join(cells), cut])
    return text


def test_only_input_errors_come_out(folder, rounds=150):
    chance, outcomes = random.Random(4), set()
    settings = "name,value\ncurrency,EUR\nholdings_file,c.csv\nmortality_file,mortality.csv\nimprovement_choice,\n"
    for _ in range(rounds):
        files = {"settings_csv": settings, "c_csv": chance.choice([TRIPARTITE, CUSTODIAN, CODES + ASSETS]), **LIVES}
        files |= {"holdings_mapping_toml": "ignore = 'x'", "curve_csv": "maturity,rate\n1,0\n2,0\n3,0\n"}
        if chance.random() < 0.4:
            files |= {"c_csv": DUTCH, "holdings_mapping_toml": MAPPING}
        name = chance.choice([*files, "c_csv", "c_csv", "holdings_mapping_toml"])
        try:
            outcomes.add(bool(read_case(folder(**files | {name: mangled(files[name], chance)}))))
        except InputError as error:
            outcomes.add(not str(error))
    assert outcomes == {True, False}


@pytest.mark.parametrize(("choice", "stays"), [({}, True), ({"male_mortality_choice": "men"}, False)])
def test_a_long_table_by_year_stays_in_its_file_if_its_name_is_enough(
    folder, input_workbook, tmp_path, monkeypatch, choice, stays
):
    monkeypatch.setattr(contents, "MOST_ROWS", 5)
    rows = [f"{year},{age},{q},{q / 2}" for year in (2015, 2016) for age, q in ((60, year / 1e4), (61, 0.3), (62, 0.9))]
    lives = {"members_csv": LIVES["members_csv"], "mortality_csv": "\n".join(["year,age,men,women", *rows])}
    case = folder({"currency": "EUR"} | choice, **lives)
    (tmp_path / "input.xlsx").write_bytes(input_workbook(case))
    before, after = read_case(case), read_case(tmp_path / "input.xlsx")
    assert bool(after.sources.paths("mortality")) == stays
    assert before.case.size("mortality") == 12
    np.testing.assert_equal(
        *({x: y.tolist() for x, y in one.case.tables["mortality"].items()} for one in (before, after))
    )
