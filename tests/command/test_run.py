import shutil

import openpyxl
import pandas as pd
import pytest

from tests.funds import TINY
from workbooks.examples import FOLDER


@pytest.fixture
def case(tmp_path):
    return shutil.copytree(FOLDER / "surplus", tmp_path / "case")


def replace(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def test_building_twice_gives_the_same_bytes(xlcalc, tmp_path):
    def built(folder):
        assert xlcalc("build", "iorp-2015", folder).status == 0
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}

    first = built(tmp_path / "first")
    assert len(first) == 10
    assert built(tmp_path / "second") == first


def test_every_fault_is_in_one_report_and_nothing_is_written(xlcalc, case, tmp_path):
    replace(case / "holdings.csv", "AAA,13", "AAAA,13")
    replace(case / "holdings.csv", "AA,10", "AA,")
    replace(case / "holdings.csv", "property", "propperty")
    replace(case / "members.csv", "Aged 46,46", "Aged 46,30")
    replace(case / "members.csv", "Aged 48,48", "Aged 48,n/a")
    replace(case / "curve.csv", "\n7,", "\n8,")
    replace(case / "settings.csv", "contributions,", "contribution,")
    replace(case / "settings.csv", "mix_other,0.2", "mix_other,20")
    run = xlcalc("run", case, "--out", tmp_path / "out", "--json")
    assert (run.status, run.out) == (2, "")
    for fault in (
        "holdings.csv, column rating, row 3: 'AAAA'",
        "holdings.csv, column duration, row 4: is blank",
        "holdings.csv, column asset_class, row 21: 'propperty' is not known. Did you mean property?",
        "members.csv, column age, row 2: is outside the mortality table",
        "members.csv, column age, row 3: 'n/a' is text",
        "curve.csv, column maturity, row 8: maturity 7 is missing",
        "settings.csv, column name, row 6: 'contribution' is not a setting or a figure. Did you mean contributions?",
        "settings.csv, column value, row 10: mix_other: 20 looks like a percentage",
    ):
        assert fault in run.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda case: (case / "members.csv").rename(case / "member.csv"), "member.csv: is not the name of a table"),
        (lambda case: shutil.copy(case / "curve.csv", case / "Curve.txt"), "has both Curve.txt and curve.csv"),
        (lambda case: (case / "mortality.csv").unlink(), "mortality: is missing"),
        (lambda case: (case / "curve.csv").unlink(), "curve: is missing"),
        (lambda case: replace(case / "holdings.csv", ",rating,", ",grade_,"), "column rating: is missing"),
        (lambda case: replace(case / "holdings.csv", "13,EUR", "13,Euro"), "not a currency code"),
        (lambda case: replace(case / "settings.csv", "currency,EUR", "sponsor_rating,A"), "sponsor is none, but"),
        (
            lambda case: replace(case / "settings.csv", "currency,EUR", "sponsor,unlimited"),
            "sponsor_max_support is needed",
        ),
        (lambda case: replace(case / "settings.csv", "iorp-2015", "iorp-2016"), "row 3: exercise: 'iorp-2016'"),
    ],
)
def test_a_table_or_setting_that_is_lost_is_a_fault(xlcalc, case, change, message):
    change(case)
    run = xlcalc("run", case)
    assert run.status == 2
    assert message in run.err


def test_an_input_workbook_of_the_users_own_is_not_overwritten(xlcalc, tmp_path):
    with pd.ExcelWriter(tmp_path / "input.xlsx") as book:
        for name, columns in TINY.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    content = (tmp_path / "input.xlsx").read_bytes()
    assert "never overwritten" in xlcalc("run", tmp_path / "input.xlsx", "--out", tmp_path).err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]


def test_a_run_ends_in_the_supervisors_own_workbook(xlcalc, case, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Return"
    book.save(tmp_path / "return.xlsx")
    (tmp_path / "map.csv").write_text("target,key,scale\nReturn!B2,level_a.investments,0.001\n")
    theirs = ("--template", tmp_path / "return.xlsx", "--map", tmp_path / "map.csv")
    assert xlcalc("run", case, "--out", tmp_path / "out", *theirs).status == 0
    assert openpyxl.load_workbook(tmp_path / "out" / "return.xlsx")["Return"]["B2"].value == 286_000
    assert "needs a map under iorp-2015" in xlcalc("run", case, "--out", tmp_path / "out", *theirs[:2]).err
