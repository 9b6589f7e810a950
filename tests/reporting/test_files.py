"""The run's own two files, EIOPA's workbook, and users' copies of it."""

import csv
import io
import re

import openpyxl
import pytest
import xlsxwriter

from tests.libreoffice import converted
from tests.reporting.filings import Filed, M, cells, tiny
from workbooks.checking.verifying import verify
from workbooks.examples import FOLDER
from workbooks.reporting.published import filled_copy
from workbooks.reporting.workbook import templates_workbook
from workbooks.runs.running import calculated, read_case, run
from workbooks.runs.templates import template_files
from xlcalc.errors import InputError
from xlcalc.reporting.layout import PLACES, TITLES


@pytest.fixture(scope="module")
def composite():
    return Filed(run=calculated(read_case(FOLDER / "composite_insurer", "solvency2-2025")).fund)


@pytest.fixture(scope="module")
def published(public_data, composite):
    """The rows of each filled sheet, as openpyxl reads them."""
    content, notes = filled_copy(next(public_data.glob("templates/*.xlsx")), composite.templates)
    assert notes == []
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    return {name: list(book[f"{name}.01"].iter_rows()) for name in TITLES}


def by_labels(rows, label, heading, occurrence=0):
    """The cell to the right of a printed label, under the nearest such heading. It uses no code."""
    down = [n for n, row in enumerate(rows) if label in (x.value for x in row)][occurrence]
    across = next(n for row in reversed(rows[:down]) for n, x in enumerate(row) if x.value == heading)
    return rows[down][across].value


@pytest.mark.filterwarnings("ignore:Data Validation")
def test_the_results_stand_beside_eiopas_own_labels(published, composite):
    net, gross = "Net solvency capital requirement", "Gross solvency capital requirement"
    expected = {
        ("S.02.01", "Total assets", "Solvency II value"): "total_assets",
        ("S.02.01", "Excess of assets over liabilities", "Solvency II value"): "excess_of_assets",
        ("S.02.01", "Deferred tax liabilities", "Solvency II value"): "deferred_tax_liabilities",
        ("S.23.01", "Total eligible own funds to meet the MCR", "Tier 2"): "own_funds.mcr.tier_2",
        ("S.25.01", "Life underwriting risk", gross): "scr.life",
        ("S.25.01", "Loss-absorbing capacity of deferred taxes", "Value"): "scr.adjustment.taxes",
        ("S.26.01", "Property risk", net, 1): "scr.net.property",
        ("S.26.01", "interest rate down shock", gross, 1): "scr.interest.down",
        ("S.26.02", "Type 2 exposures", gross): "scr.default.type_2",
        ("S.26.03", "mass lapse risk", gross, 1): "scr.life.lapse.mass",
        ("S.26.05", "Motor, other classes", "Vres"): "premium_reserve.other_motor.reserve_volume",
        ("S.26.06", "Total capital requirement for operational risk", "Capital requirement"): "scr.operational",
        ("S.28.02", "Notional MCR", "Life activities"): "mcr.notional.life",
        ("S.28.02", "Minimum Capital Requirement", "Value"): "mcr",
    }
    for (name, *labels), key in expected.items():
        assert by_labels(published[name], *labels) == round(composite.run.at[key]), key
    ratio = by_labels(published["S.23.01"], "Ratio of Eligible own funds to SCR", "Total")
    assert ratio == pytest.approx(composite.run.at["solvency_ratio"], abs=1e-6)
    assert published["S.25.01"][6][1].value == "s2c_AO:x0 (No)"


@pytest.mark.filterwarnings("ignore:Data Validation")
def test_our_open_cells_are_those_that_eiopa_does_not_cross_out(published, composite):
    found = {}
    for name, rows in published.items():
        for row in rows:
            codes = {x.value: n for n, x in enumerate(row) if re.fullmatch(r"[RC]\d{4}", str(x.value))}
            if any(code[0] == "C" for code in codes):
                columns = codes
            elif codes:
                opened = {code: row[n] for code, n in columns.items() if not row[n].border.diagonalUp}
                found |= {f"{name} {min(codes)}:{code}": cell.value for code, cell in opened.items()}
    assert found.keys() == set(map(str, PLACES))
    filled = {name: value if isinstance(value, float) else str(value) for name, value in composite.values.items()}
    assert {name: value for name, value in found.items() if value is not None} == filled


def users_copy(path, *lines):
    """Some rows of S.02.01 and nothing else."""
    with xlsxwriter.Workbook(path) as book:
        sheet, crossed = book.add_worksheet("Our balance sheet"), book.add_format({"diag_type": 3, "diag_border": 1})
        for row, line in enumerate((["S.02.01.01.01"], [None, "C0010", "C0020"], *lines)):
            sheet.write_row(row, 0, line)
            if line[0] == "R0110":
                sheet.write_blank(row, 1, None, crossed)
            if line[0] == "R0360":
                sheet.data_validation(row, 1, row, 1, {"validate": "decimal", "criteria": "<", "value": 5})
    return path


def test_a_users_copy_takes_what_it_can_and_says_what_it_lacks(tmp_path):
    lines = ["R0140", None, 7], ["R0110"], ["R0360"], ["R0820", 5], ["R0500", "=B3+B4"]
    content, notes = filled_copy(users_copy(tmp_path / "ours.xlsx", *lines), Filed(tiny()).templates)
    rows = list(openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(min_row=3, min_col=2, values_only=True))
    assert rows == [(100 * M, 7), (None, None), (None, None), (5, None), ("=B3+B4", None)]
    kept, refused, gaps, lacking = notes
    assert kept.startswith("Warning: templates: ours.xlsx already has values in S.02.01 R0820:C0010, where")
    assert refused.startswith("Warning: templates: ours.xlsx does not take 3 value(s).")
    assert all(cause in refused for cause in ("is crossed out", "forbids 10000000", "holds a formula"))
    assert gaps.startswith("Warning: templates: ours.xlsx lacks") and "S.02.01.01.01!R0030:C0010" in gaps
    assert lacking.startswith("ours.xlsx has no table of S.23.01.01, S.25.01.01, S.26.01.01")


def test_a_run_records_its_templates_and_never_replaces_a_changed_one(tmp_path):
    source, out = tiny(template_cells=cells(("S.23.01 R0010:C0020", 30 * M))), tmp_path / "out"
    results = run(source, out, template=users_copy(tmp_path / "ours.xlsx", ["R1000"]))
    assert {"templates.xlsx", "templates.csv", "ours.xlsx"} <= {path.name for path in results.files}
    assert openpyxl.load_workbook(out / "ours.xlsx").active["B3"].value == 81 * M
    rows = list(csv.reader((out / "templates.csv").read_text("utf-8-sig").splitlines()))
    assert ["S.02.01.01.01", "R1000", "C0010", "81000000", "insurer.excess_of_assets"] in rows
    assert ["S.02.01.01.01", "R1000", "C0020", "", "Left for you. A case has no statutory accounts."] in rows
    # The input workbook carries the inputs of the templates.
    assert Filed(run=calculated(read_case(out / "input.xlsx")).fund).values == Filed(source).values
    for name in ("templates.csv", "templates.xlsx"):
        with (out / name).open("ab") as file:
            file.write(b"mine")
    assert verify(out).differences == [f"The output templates.{x} has changed." for x in ("xlsx", "csv")]
    with pytest.raises(InputError, match="templates.xlsx"):
        run(source, out)
    assert (out / "templates.csv").read_bytes().endswith(b"mine")


def test_what_needs_a_map_is_refused_before_anything_is_written(tmp_path):
    copy = users_copy(tmp_path / "ours.xlsx", ["R9990"])
    for source, exercise, fault in (
        (FOLDER / "group", "solvency2", "The solo templates are not filled for a group"),
        (tiny("review-2020"), "review-2020", "needs a map under review-2020"),
        (tiny(), "solvency2", "has none of the tables"),
        (tiny(template_cells=cells(("S.02.01 R0015:C0010", 1))), "solvency2", "template_cells, column row, row"),
    ):
        with pytest.raises(InputError, match=fault):
            run(source, tmp_path / "out", exercise, template=copy)
    assert not (tmp_path / "out").exists()


def test_a_group_is_told_that_it_has_no_solo_templates():
    ours, _, notes = template_files(read_case(FOLDER / "group", "solvency2-2025"), None, None)
    assert not ours and notes[0].startswith("The solo templates are not filled for a group")


def test_wide_templates_print_across_and_break_between_tables(composite):
    book = openpyxl.load_workbook(io.BytesIO(templates_workbook(composite.templates, "Composite")))
    assert [book[x].page_setup.orientation for x in ("S.02.01", "S.26.05")] == ["portrait", "landscape"]
    health = book["S.26.04"]
    assert {"(S.26.04.01." in health.cell(x.id + 1, 1).value for x in health.row_breaks.brk} == {True}


def test_libreoffice_gives_the_same_sums_and_checks_and_follows_a_change(tmp_path, composite):
    (tmp_path / "ours.xlsx").write_bytes(templates_workbook(composite.templates, "Test"))
    book = openpyxl.load_workbook(tmp_path / "ours.xlsx")
    next(row for row in book["S.02.01"].iter_rows() if row[0].value == "R0140")[2].value += 1000
    book.save(tmp_path / "changed.xlsx")
    saved = converted([tmp_path / "ours.xlsx", tmp_path / "changed.xlsx"], tmp_path / "saved")
    cached, same, changed = (
        {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path, data_only=True)}
        for path in (tmp_path / "ours.xlsx", *saved)
    )
    for title, rows in cached.items():
        assert [x for row in same[title] for x in row if x not in (None, "")] == pytest.approx(
            [x for row in rows for x in row if x not in (None, "")], abs=1e-3
        )
    assert [row[:2] for row in changed["Checks"] if row[7] == "FAILS"] == [("S.02.01", "R0500:C0010")]
    assert next(row[4] for row in changed["About"] if row[0] == "S.02.01") == 1
