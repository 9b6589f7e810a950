"""The concentration and default tabs, recalculated by LibreOffice on changed, faulty and long tables."""

import numpy as np
import pytest

import udfs
from tests.libreoffice import converted
from tests.sheets import changed, named_values
from workbooks import examples
from workbooks.helper_tabs import TABS
from workbooks.helper_tabs.from_file import read_inputs
from workbooks.helper_tabs.single_names import MOST_ROWS
from xlcalc.exercises import load
from xlcalc.scr.default.loss_given_default import KINDS as DEFAULT_KINDS
from xlcalc.scr.market import concentration

KINDS = concentration.KINDS[: concentration.KINDS.index("regional_government")]  # those of a pension fund
RANDOM = np.random.default_rng(118)
# Wildcards, criteria and numbers are names like any other. Case and spaces make no other name.
NAMES = [
    "Bank",
    " BANK ",
    "bank\u00a0",
    "B*",
    "B?nk",
    "~*",
    ">0",
    "<>",
    "007",
    "7",
    7,
    "Électric",
    "ÉLECTRIC",
    "x" * 300,
]
RATINGS = [None, "NR", "AAA", "AA", "A-", "Baa2", 4, "B"]


def drawn(choices, count=100):
    return [choices[i] for i in RANDOM.integers(0, len(choices), count)]


def columns(**given):
    return {f"exposures.{name}": values for name, values in given.items()}


def holdings(count):
    return {
        "name": drawn(NAMES, count),
        "value": RANDOM.uniform(0, 1e7, count).tolist(),
        "rating": drawn(RATINGS, count),
        "kind": drawn([None, "Covered", *KINDS], count),
    }


def counterparties(ratings):
    kind = drawn(DEFAULT_KINDS[: DEFAULT_KINDS.index("sponsor") + 1])
    return {
        "name": drawn(NAMES),
        "rating": drawn(ratings),
        "kind": kind,
        "value": RANDOM.uniform(-2e5, 1e6, 100).tolist(),
        "mitigation": [None if x in ("other", "mortgage") else 2e5 for x in kind],
        "collateral": [None if x in ("other", "sponsor") else 3e5 for x in kind],
        "full_collateral": drawn([None, "yes", "no"]),
    }


HOLDINGS = [holdings(100), holdings(25)]
COUNTERPARTIES = [counterparties(RATINGS[1:]), counterparties(["AAA", "A"])]
NO_ROWS = dict.fromkeys(("name", "pd", "rating", "lgd", "value", "kind", "mitigation", "collateral"), [])
CHANGES = {
    **{
        f"holdings_{n}": ("concentration", columns(**rows, solvency_ratio=[]) | {"input.total_assets": None})
        for n, rows in enumerate(HOLDINGS)
    },
    "by_hand": (
        "concentration",
        columns(
            name=["Half", "Half", "Weak", "Between", "Strong", "Bank"],
            value=[57.5, 57.5, 115, 115, 115, 115],
            rating=["A", "BBB"],
            kind=[None] * 5 + ["financial"],
            solvency_ratio=[None, None, 0.5, 1.11, 3],
        ),
    ),
    **{f"counterparties_{n}": ("default", columns(**NO_ROWS | rows)) for n, rows in enumerate(COUNTERPARTIES)},
    "middle_band": ("default", columns(**NO_ROWS | {"name": ["X", "Y"], "lgd": [100, 0], "pd": [0.012, 0.5]})),
    "top_band": ("default", columns(**NO_ROWS | {"name": ["X", "State"], "lgd": [100, 5], "pd": [0.2, 0]})),
    "type_2_alone": ("default", columns(**NO_ROWS)),
}
FAULTS = [
    ("concentration", columns(name={3: None})),
    ("concentration", columns(value={0: "210"})),
    ("concentration", columns(rating={3: "A*"})),
    ("concentration", columns(solvency_ratio={9: 160})),
    ("concentration", columns(name={30: "Half filled"})),
    ("concentration", columns(check={3: None}, charge={3: None})),  # an inserted row
    ("concentration", {"input.total_assets": 600}),
    ("default", columns(rating={0: None})),
    ("default", columns(value={0: None})),
    ("default", columns(lgd={0: 0.45})),
    ("default", columns(kind={1: None})),
    ("default", columns(pd={5: 4.2})),
    ("default", {"input.overdue": "1"}),
]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder, filled = tmp_path_factory.mktemp("names"), {}
    for name in ("concentration", "default"):
        inputs, _ = read_inputs(TABS[name], examples.FOLDER / "helper_tabs" / f"{name}.csv")
        filled[name] = TABS[name].workbook(inputs, load()).content
    cases = CHANGES | dict(enumerate(FAULTS))
    paths = [changed(filled[tab], folder / f"{key}.xlsx", changes) for key, (tab, changes) in cases.items()]
    return dict(zip(cases, map(named_values, converted(paths, folder / "out")), strict=True))


def test_concentration_on_awkward_names_of_every_kind(books):
    for n, rows in enumerate(HOLDINGS):
        expected = udfs.EIOPA_CONCENTRATION_SCR(**rows, total_assets=sum(rows["value"]))
        assert books[f"holdings_{n}"]["concentration_risk"] == pytest.approx(expected, rel=1e-9)


def test_concentration_by_hand(books):
    # Each name is 100 above 1.5% of 1000. A step of 2.5 is 3, and 111% lies midway between 64.5% and 27%.
    cells, charges = books["by_hand"], [73, 64.5, 45.75, 27, 12]
    assert cells["largest.name"][:6] == ["Weak", "Bank", "Between", "Half", "Strong", None]
    assert cells["largest.charge"][:5] == pytest.approx(charges)
    assert cells["concentration_risk"] == pytest.approx(np.linalg.norm(charges))


def test_default_on_awkward_names_of_every_kind(books):
    for n, rows in enumerate(COUNTERPARTIES):
        lgd = udfs.EIOPA_LGD(*list(rows.values())[2:])
        type_1 = udfs.EIOPA_DEFAULT_TYPE1(rows["name"], lgd, udfs.EIOPA_COUNTERPARTY_PD(rows["rating"]))
        cells = books[f"counterparties_{n}"]
        assert cells["exposures.loss"][:100] == pytest.approx(lgd.tolist(), rel=1e-9)
        assert cells["default_risk"] == pytest.approx((type_1**2 + 1.5 * type_1 * 3 + 3**2) ** 0.5, rel=1e-9)


def test_default_by_hand(books):
    assert books["middle_band"]["type_1"] == pytest.approx(5 * 100 * (0.012 * 0.988) ** 0.5)
    assert books["top_band"]["type_1"] == pytest.approx(105)
    assert books["type_2_alone"]["default_risk"] == pytest.approx(0.15 * 14 + 0.9 * 1)


@pytest.mark.parametrize("index", range(len(FAULTS)))
def test_a_bad_or_half_filled_row_is_an_error(books, index):
    assert books[index][f"{FAULTS[index][0]}_risk"] == "#N/A"


def test_long_tables_are_written_short_with_the_same_total(tmp_path):
    random, count, exercise = np.random.default_rng(5), 3 * MOST_ROWS, load()
    many = np.array([f"Name {n}" for n in random.integers(0, 2 * MOST_ROWS, count)], object)
    name = np.where(random.random(count) < 0.4, random.choice(["One", "ONE", "Two", "Three"], count), many)
    value, rating, kind = random.uniform(0, 1e6, count), random.integers(0, 7, count), random.integers(0, 11, count)
    few, pd = np.array([x[:6] for x in name], object), random.choice([0, 0.0005, 0.042], count)
    by_name = np.sort(pd)[many.argsort().argsort()]  # few probabilities, as ratings give
    held = {"name": name, "value": value, "rating": rating, "kind": kind, "total_assets": value.sum() * 1.1}
    contents = [
        TABS["concentration"].workbook(held, exercise).content,
        TABS["default"].workbook({"name": few, "lgd": value, "pd": pd}, exercise).content,
        TABS["default"].workbook({"name": many, "lgd": value, "pd": by_name}, exercise).content,
    ]
    expected = [
        udfs.EIOPA_CONCENTRATION_SCR(name, value, rating, held["total_assets"], np.array(KINDS)[kind]),
        udfs.EIOPA_DEFAULT_TYPE1(few, value, pd),
        udfs.EIOPA_DEFAULT_TYPE1(many, value, by_name),
    ]
    paths = [changed(content, tmp_path / f"{n}.xlsx") for n, content in enumerate(contents)]
    paths.append(changed(contents[0], tmp_path / "lowered.xlsx", {"concentration.property_threshold": 1e-6}))
    *recalculated, lowered = map(named_values, converted(paths, tmp_path / "out"))
    for cells, key, total in zip(recalculated, ("concentration_risk", "type_1", "type_1"), expected, strict=True):
        assert total > 0
        assert cells["exposures.rows"] < MOST_ROWS
        assert cells[key] == pytest.approx(total, rel=1e-11)
    assert lowered["concentration_risk"] == "#N/A"
