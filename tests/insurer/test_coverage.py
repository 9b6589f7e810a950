"""Everything that the insurers' coverage pages name exists, and they name every section."""

import re
from pathlib import Path

import pytest

import udfs
import workbooks
from workbooks.examples import FOLDER

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / f"coverage-{name}.md").read_text(encoding="utf-8")


def sections(name):
    return " ".join(re.findall(r"^\| (.*?) \|", page(name), re.MULTILINE))


@pytest.mark.parametrize(("name", "exercise"), [("qis5", "qis5"), ("solvency2", "review-2020")])
def test_every_function_result_key_and_test_exists(name, exercise):
    keys = {key for case in ("life_insurer", "group") for key in workbooks.run(FOLDER / case, exercise=exercise)}
    if name == "solvency2":
        keys |= set(workbooks.run(FOLDER / "composite_insurer", exercise="solvency2-2027"))
    named = set(re.findall(r"`((?:EIOPA_|insurer\.|group\.|review\.|tests/)[^`]+)`", page(name)))
    assert len(named) > 120
    assert {x for x in named - keys - udfs.FUNCTIONS.keys() if not (ROOT / x).is_file()} == set()


def test_every_chapter_of_qis5_has_a_row():
    chapters = [
        f"{part}.{n}"
        for part, last in (("V", 2), ("SCR", 15), ("MCR", 6), ("OF", 4), ("G", 8))
        for n in range(1, last + 1)
    ]
    assert [x for x in chapters if not re.search(rf"\b{re.escape(x)}\b", sections("qis5"))] == []


@pytest.mark.parametrize(("source", "numbers"), [("Review", range(1, 171)), ("Art.", range(7, 382))])
def test_every_paragraph_of_the_review_and_article_of_the_regulation_has_a_row(source, numbers):
    listed = set()
    for cited in re.findall(
        rf"(?<!Directive ){re.escape(source)},? ([-\d\w(), ]+?)(?=;| [A-Z]|$)", sections("solvency2")
    ):
        for first, last in re.findall(r"(\d+)[a-z]?(?:-(\d+))?", re.sub(r"-?\(\w+\)", "", cited)):
            listed |= set(range(int(first), int(last or first) + 1))
    assert sorted(set(numbers) - listed) == []
