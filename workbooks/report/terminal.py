"""The few figures that a run prints: rows of a label and its cells. A row without a label is a heading."""

from collections.abc import Iterator

from workbooks.results import NOT_APPLICABLE, Results
from xlcalc.analysis.comparison import REVIEW, SCENARIOS
from xlcalc.insurer import group
from xlcalc.insurer.undertaking import PREFIX

Row = tuple[str, list[str]]
COLUMN_WIDTH = 19
_OF_A_FUND = {
    "Investments": "investments",
    "Sponsor support": "sponsor_support",
    "Protection scheme": "protection_scheme",
    "Best estimate": "best_estimate",
    "Risk margin": "risk_margin",
    "Benefit reductions": "reductions",
    "Excess of assets": "excess_of_assets",
    "  its standard error": "stochastic.standard_error.excess_of_assets",
    "Spread risk": "scr.spread",
    "Longevity risk": "scr.longevity",
    "Gross SCR": "scr.gross",
    "SCR": "scr",
    "Surplus over the SCR": "surplus",
}
_OF_AN_INSURER = {
    "Best estimate": "best_estimate",
    "Risk margin": "risk_margin",
    "Excess of assets": "excess_of_assets",
    "Basic SCR": "scr.basic",
    "SCR": "scr",
    "MCR": "mcr",
    "Eligible own funds": "own_funds",
}


def of_a_fund(results: Results) -> Iterator[Row]:
    sheets = [key.removesuffix(".net_assets") for key in results if key.endswith(".net_assets")]
    sheets = [x for x in sheets if f"{x}.funding_ratio" in results]  # not the sheet after each shock of the SCR
    return _side_by_side(results, sheets, _OF_A_FUND, "funding_ratio")


def of_an_insurer(results: Results) -> Iterator[Row]:
    """The scenarios of a review, where it has them."""
    scenarios = [x for x in (f"{REVIEW}.{name}" for name in SCENARIOS) if f"{x}.scr" in results]
    sheets = [x for x in scenarios or (PREFIX, group.PREFIX) if results.get(f"{x}.scr") is not None]
    yield from _side_by_side(results, sheets, _OF_AN_INSURER, "solvency_ratio")
    if (without := results.get(f"{PREFIX}.without_transitionals.solvency_ratio")) is not None:
        yield "  without transitional", [f"{without:.1%}"]


def of_dc_members(results: Results) -> Iterator[Row]:
    members = [key.removesuffix(".id") for key in results if key.startswith("dc.") and key.endswith(".id")]
    yield "Replacement rate", [results[f"{x}.id"][:COLUMN_WIDTH] for x in members]
    for key in (x for x in results if x.startswith(f"{members[0]}.") and x.endswith(".replacement_rate")):
        rates = (results[x + key.removeprefix(members[0])] for x in members)
        yield key.split(".")[2].replace("_", " ").capitalize(), [f"{rate:.1%}" for rate in rates]


def _side_by_side(results: Results, sheets: list[str], amounts: dict[str, str], ratio: str) -> Iterator[Row]:
    yield "", [x.rpartition(".")[2].replace("_", " ").title() for x in sheets]
    for label, key in amounts.items():
        if f"{sheets[0]}.{key}" in results:
            values = (results.get(f"{x}.{key}") for x in sheets)
            yield label, ["" if x is None else f"{round(x, 2) + 0.0:,.2f}" for x in values]
    ratios = (results[f"{x}.{ratio}"] for x in sheets)
    yield ratio.replace("_", " ").capitalize(), [NOT_APPLICABLE if x is None else f"{x:.1%}" for x in ratios]
