"""A quick pass of scripts/compare.py against the package solvency2, which runs in a process of its own."""

import pytest
from comparisons import peer, with_solvency2
from comparisons.cases import Case
from comparisons.law import LATER, TODAY, Law
from comparisons.verdict import Comparison, judge

from xlcalc.exercises import load

SEED = 2019
EVERY = {(name, x.name): x for name in (TODAY, LATER) for x in with_solvency2.under(name)}


@pytest.fixture(scope="module")
def laws():
    if not peer.is_installed():
        pytest.skip(peer.ABSENT)
    with peer.Peer() as process:
        yield {name: Law(name, load(name), process) for name in (TODAY, LATER)}


@pytest.mark.parametrize(("name", "comparison"), EVERY)
def test_no_difference_is_unexplained(laws, name, comparison):
    verdict = judge(EVERY[name, comparison], laws[name], SEED, None)
    assert verdict.cases and not verdict.unexplained


@pytest.mark.parametrize(
    ("name", "change", "comparison"),
    [
        (TODAY, "life.revision = 0.0301", "Tables: single figures"),
        (TODAY, "default.lgd.cleared = 0.181", "Default: reinsurance and derivatives"),
        (LATER, "risk_margin.least_weight = 0.501", "Risk margin"),
        (LATER, "changes.mcr_factors = false", "MCR"),
        (LATER, "changes.flood = false", "Tables: weights of zones"),
    ],
)
def test_a_changed_parameter_is_caught(laws, tmp_path, name, change, comparison):
    file = tmp_path / "changed.toml"
    file.write_text(f'extends = "{name}"\n{change}\n')
    changed = Law(name, load(file), laws[name].peer)
    assert any("Case(" in text for text in judge(EVERY[name, comparison], changed, SEED, None).unexplained)


@pytest.mark.parametrize(
    ("case", "is_explained"),
    [
        (Case(None, [1, 2], [1, 2]), True),
        (Case(None, [1, 2], [1, 2.00000001]), False),
        (Case(None, [1, 1], 1), False),
        (Case(None, [], []), False),
        (Case(None, float("nan"), float("nan")), False),
        (Case(None, 1, "REVIEW_REQUIRED"), False),
        (Case(None, 1, 2).settled("a reading", 2), True),
        (Case(None, 1, 3).settled("a reading", 2), False),
        (Case(None, 1, 1).settled("a refusal", "REVIEW_REQUIRED"), False),
    ],
)
def test_a_settlement_explains_only_what_it_states(case, is_explained):
    verdict = judge(Comparison("made up", lambda *_: case), None, SEED, 1)
    assert (not verdict.unexplained) is is_explained
