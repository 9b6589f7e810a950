"""The demo, and the manual's commands as a new user would type them after it."""

import json
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import workbooks
from tests.open_xml import schema_errors
from tests.sheets import error_cells, named_values
from workbooks.examples import COMPOSITE, IMPACT, INSURERS, TODAY

ROOT = Path(__file__).parents[2]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Written by the wheel, outside the checkout."""
    home = tmp_path_factory.mktemp("user")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home], cwd=ROOT, check=True)
    (wheel,) = home.glob("xlcalc-*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(home / "site")
    script = "import sys, workbooks.command as c; print(c.__file__); sys.exit(c.main(['demo', '../demo']))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=home / "site", text=True)
    assert printed.startswith(str(home / "site"))
    return home / "demo", printed


def test_the_demo_writes_everything_and_its_tabs_repeat_the_run(xlcalc, demo):
    folder, printed = demo
    results = json.loads((folder / "results.json").read_text())
    for key in ("sponsor_support", "risk_margin", "scr.spread", "scr.longevity"):
        assert f"{results[f'level_a.{key}']:,.2f}" in printed
    assert {path.name for path in (folder / "add-ins").iterdir()} == {
        "xlcalc.xlam",
        "xlcalc.oxt",
        "self-check.xlsx",
        "mac-and-web",
    }
    for tab, cell, key in [
        ("sponsor", "simplification_1", "level_a.sponsor_support"),
        ("sponsor", "maximum", "level_a.sponsor.maximum"),
        ("protection-scheme", "protection", "level_a.protection_scheme"),
        ("risk-margin", "proportional", "level_a.risk_margin"),
        ("spread", "spread_risk", "level_a.scr.spread"),
        ("concentration", "concentration_risk", "level_a.scr.concentration"),
        ("default", "default_risk", "level_a.scr.default"),
        ("longevity", "longevity_risk", "level_a.scr.longevity"),
        ("level-b/risk-margin", "proportional", "level_b.risk_margin"),
        ("level-b/longevity", "longevity_risk", "level_b.scr.longevity"),
    ]:
        content = (folder / "helper-tabs" / f"{tab}.xlsx").read_bytes()
        assert named_values(content)[cell] == pytest.approx(results[key], rel=1e-9), tab
        assert error_cells(content) == []
    assert xlcalc("run", folder / "examples" / "deficit", "--json").json == results
    assert sorted(path.name for path in folder.glob("stress-*/[di]*.xlsx")) == ["dc.xlsx", "input.xlsx", "input.xlsx"]


@pytest.mark.parametrize("name", [*INSURERS, TODAY])
def test_an_insurers_workbooks_have_no_error_cell(demo, name):
    books = [path for path in (demo[0] / name).rglob("*.xlsx") if path.name != "audit.xlsx"]
    assert len(books) > 3
    assert {path.name: cells for path in books if (cells := error_cells(path.read_bytes()))} == {}


def test_the_insurer_of_today_has_its_templates_and_its_impact(demo):
    folder, printed = demo
    run, moved = (json.loads((folder / name / "results.json").read_text()) for name in (TODAY, IMPACT))
    assert moved["impact.before.solvency_ratio"] == run["insurer.solvency_ratio"]
    assert f"from {run['insurer.solvency_ratio']:.1%} to {moved['impact.after.solvency_ratio']:.1%}" in printed
    plain = workbooks.run(folder / "examples" / COMPOSITE, exercise="solvency2-2027")
    assert 1.5 < moved["impact.after.solvency_ratio"] == plain["insurer.solvency_ratio"] < 2.6
    effects = [moved[f"impact.change.{x['name']}.effect"] for x in moved["changes"] if x["has_effect"]]
    assert len(effects) > 10
    assert sum(effects) == pytest.approx(moved["impact.difference.solvency_ratio"], abs=1e-12)
    assert (folder / TODAY / "templates.xlsx").is_file()
    assert run["warnings"] == moved["warnings"] == []


def test_a_template_that_is_not_there_stops_the_demo_before_it_writes(xlcalc, tmp_path):
    assert "absent.xlsx" in xlcalc("demo", tmp_path / "demo", "--template", tmp_path / "absent.xlsx").err
    assert not (tmp_path / "demo").exists()


@pytest.mark.parametrize(
    "name", ["input.xlsx", "stress-2022/audit.xlsx", "helper-tabs/sponsor.xlsx", "helper-tabs/spread.xlsx"]
)
def test_the_open_xml_sdk_finds_no_error(demo, name):
    assert schema_errors(demo[0] / name) == []
    assert name != "input.xlsx" or "xl/charts/chart1.xml" in zipfile.ZipFile(demo[0] / name).namelist()


def test_the_manuals_commands(xlcalc, demo, monkeypatch):
    monkeypatch.chdir(demo[0].parent)
    blocks = [x for page in MANUAL for x in re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)]
    lines = (tuple(shlex.split(line, comments=True)) for block in blocks for line in block.splitlines())
    commands = dict.fromkeys(words[1:] for words in lines if words[:1] == ("xlcalc",) and words[1] != "demo")
    assert len(commands) > 12
    del commands["impact", f"demo/examples/{COMPOSITE}", "--out", "impact"]  # which is what the demo has run
    for command in commands:
        # The demo has written these runs' files already, so unless another command reads them, calculating will do.
        if command[0] == "run" and command[-2] == "--out" and sum(command[-1] in x[1:] for x in commands) == 1:
            command = command[:-2] if command[1].startswith("demo/") and "--template" not in command else command
        answer = xlcalc(*command)
        assert answer.status == 0, (command, answer.err)
    returned = named_values(Path("final/return.xlsx"))
    assert returned["fund"] == "Illustrative fund"
    assert schema_errors("final/return.xlsx") == []
