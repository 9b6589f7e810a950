"""Every difference of 2027 from today's law is one change, which can be switched off."""

import pytest

import workbooks
from workbooks.examples import COMPOSITE, FOLDER
from workbooks.runs.running import read_case
from xlcalc.exercises import changes, load
from xlcalc.exercises.writing import self_contained
from xlcalc.insurer.run import faults, solvency
from xlcalc.ledger import Trial

OLD, NEW = load("solvency2-2025"), load("solvency2-2027")
ORDER = changes.proposed(NEW)
# The days on which a law applies decide a warning, and no figure.
OF_BOTH = {key: x for key, x in OLD.parameters.items() if not key.startswith("law.")}


def switched_off(folder, names):
    lines = ['extends = "solvency2-2027"', *(f"changes.{name} = false" for name in names)]
    (folder / "fewer.toml").write_text("\n".join(lines))
    return folder / "fewer.toml"


def test_every_parameter_that_differs_belongs_to_exactly_one_change():
    differing = [key for key, x in OF_BOTH.items() if key not in NEW or NEW.parameters[key].value != x.value]
    owners = {key: changes.owners(NEW, key) for key in differing}
    assert {key: names for key, names in owners.items() if len(names) != 1} == {}
    assert set(ORDER) - {name for (name,) in owners.values()} == set()  # and no change is empty


@pytest.mark.parametrize("example", [COMPOSITE, "life_insurer", "non_life_insurer"])
def test_with_every_change_off_the_results_are_those_of_2025_exactly(example, tmp_path):
    law, none = (workbooks.run(FOLDER / example, exercise=x) for x in (OLD, switched_off(tmp_path, ORDER)))
    assert len(law) > 300
    assert {key: (value, none.get(key)) for key, value in law.items() if none.get(key) != value} == {}


@pytest.fixture(scope="module")
def case():
    return read_case(FOLDER / COMPOSITE, NEW).case


@pytest.mark.parametrize("name", ORDER)
def test_each_change_can_be_off_alone(case, name, tmp_path):
    fewer = load(switched_off(tmp_path, [name]))
    for key, parameter in OF_BOTH.items():
        source = parameter if name in changes.owners(NEW, key) else NEW.parameters.get(key)
        assert fewer.parameters[key].value == source.value if source else key not in fewer, key
    (tmp_path / "copy.toml").write_text(self_contained(fewer), encoding="utf-8")  # as a run keeps it
    assert load(tmp_path / "copy.toml").parameters == fewer.parameters
    assert list(faults(case, fewer)) == []
    assert 1.2 < solvency(Trial(case, fewer)).at["solvency_ratio"] < 3
