"""The three scenarios of a review side by side, and the way from the baseline to the proposals."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from udfs.arguments import Argument
from workbooks.case.contents import Contents
from workbooks.layout import Block, Chart, Form, Heading, Listing, Note, Overview
from workbooks.layout.waterfall import waterfall
from workbooks.spreadsheets.insurer.sheets import page, ratio_line
from workbooks.spreadsheets.shared.book import Figures
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, Page, enterable_on
from workbooks.spreadsheets.shared.pages import page_sheet
from workbooks.spreadsheets.shared.summary import side_by_side
from xlcalc import units
from xlcalc.analysis.comparison import FIGURES, OF_A_STEP, REVIEW, SCENARIOS, in_order
from xlcalc.exercises import Exercise, changes
from xlcalc.insurer.solvency import Solvency
from xlcalc.programmes import COMPARISON, exercises_of

# A sheet cannot run another scenario, so it shows them only while scenario 1 is as it was.
_WHILE = ("#.own_funds", "#.scr", "#.mcr")
LABELS = {
    "best_estimate": "Best estimate",
    "as_a_whole": "Provisions calculated as a whole",
    "risk_margin": "Risk margin",
    "technical_provisions": "Technical provisions",
    "excess_of_assets": "Excess of assets over liabilities",
    "scr.interest": "Interest rate risk",
    "scr.default": "Counterparty default risk",
    "scr.non_life": "Non-life risk",
    "scr.intangible": "Intangible asset risk",
    "scr.basic": "Basic SCR",
    "scr.adjustment.provisions": "Absorbed by technical provisions",
    "scr.adjustment.taxes": "Absorbed by deferred taxes",
    "scr.consolidated": "SCR on the consolidated data",
    "scr.floor": "Floor of the group's SCR",
    "scr": "SCR",
    "own_funds": "Own funds eligible for the SCR",
    "mcr": "MCR",
    "own_funds.mcr": "Own funds eligible for the MCR",
    "solvency_ratio": "Solvency ratio",
    "mcr_ratio": "MCR ratio",
}


def label_of(key: str) -> str:
    return LABELS.get(key) or f"{key.removeprefix('scr.').capitalize()} risk"


def _title(scenario: str) -> str:
    return scenario.replace("_", " ").capitalize()


def difference(before: str, after: str) -> str:
    """Either may be words, where there is no such figure."""
    return f"IF(ISTEXT({before}),{before},IF(ISTEXT({after}),{after},{after}-{before}))"


def ratio_waterfall(name: str, steps: Sequence[tuple[str, str]], beside: int = 0) -> tuple[Listing, Chart]:
    """`steps` are labels and names: the first ratio, the effects on it, and the last ratio."""
    moves = [(label, f'IF(ISTEXT({x}),IF({x}="{NOT_APPLICABLE}",0,NA()),{x})') for label, x in steps]
    table, chart = waterfall("Waterfall", name, "Solvency ratio, one change at a time", moves, beside, "percent")
    return table, replace(chart, kind="bar waterfall", height=480)  # the names of the changes are long


def comparison_figures(run: Solvency, contents: Contents, blank: bool) -> Figures:
    ledger = run.ledger
    overview, steps = sheets(ledger.exercise)
    return Figures([overview], [*(page_sheet(x, ledger, blank) for x in pages(ledger.exercise)), steps])


@cache
def enterable() -> dict[str, Argument]:
    return enterable_on(x for exercise in exercises_of(COMPARISON) for x in pages(exercise))


def pages(exercise: Exercise) -> list[Page]:
    scenarios: Lines = []
    for name in SCENARIOS:
        scenarios += [Heading(_title(name)), *_lines(name, FIGURES), _ratio(name, "mcr_ratio", "own_funds.mcr", "mcr")]
    steps: Lines = []
    before = f"@.{SCENARIOS[0]}.solvency_ratio"
    for name in in_order(exercise):
        after = f"@.change.{name}.solvency_ratio"
        steps += [
            Heading(f"With this too: {changes.label(exercise, name)}"),
            *_lines(f"change.{name}", OF_A_STEP),
            Line(f"change.{name}.effect", "Change in the ratio", difference(before, after), units.COVER),
        ]
        before = after
    return [
        page("Three scenarios", "The three scenarios", scenarios, REVIEW),
        page("Changes", "One change after another", steps, REVIEW),
    ]


def _lines(prefix: str, keys: tuple[str, ...]) -> list[Line]:
    figures = [Line(f"{prefix}.{key}", label_of(key), unit=units.SIGNED_AMOUNT, reads=_WHILE) for key in keys]
    return [*figures, _ratio(prefix, "solvency_ratio", "own_funds", "scr")]


def _ratio(prefix: str, key: str, funds: str, requirement: str) -> Line:
    return ratio_line(f"{prefix}.{key}", label_of(key), f"@.{prefix}.{funds}", f"@.{prefix}.{requirement}")


def sheets(exercise: Exercise) -> tuple[Form, Listing]:
    def overview(name: str, title: str, keys: tuple[str, ...]) -> Overview:
        rows = side_by_side(((label_of(key), f"@.{key}") for key in keys), [f"{REVIEW}.{x}" for x in SCENARIOS])
        totals = [label_of(key) for key in ("solvency_ratio", "technical_provisions", "scr.market", "scr.basic", "scr")]
        return Overview(f"comparison.{name}", title, [_title(x) for x in SCENARIOS], rows, totals)

    order = [(changes.label(exercise, name), f"{REVIEW}.change.{name}") for name in in_order(exercise)]
    first, last = (f"{REVIEW}.{name}.solvency_ratio" for name in SCENARIOS[:2])
    steps = [("Baseline", first), *((label, f"{key}.effect") for label, key in order), ("Scenario 1", last)]
    table, chart = ratio_waterfall("comparison.waterfall", steps, beside=5)
    effects = [(label, "percent", [f"{key}.effect", f"{key}.solvency_ratio"]) for label, key in order]
    scr = FIGURES[FIGURES.index("scr.interest") : FIGURES.index("scr") + 1]
    blocks: list[Block] = [
        Note(
            "Scenario 1 has every change, and scenario 2 all but the new interest rate shocks. The other sheets show "
            "scenario 1. A change's effect depends on those before it."
        ),
        overview("position", "Position", ("own_funds", "scr", "solvency_ratio", "own_funds.mcr", "mcr", "mcr_ratio")),
        Overview("comparison.changes", "Each change in turn", ["Effect", "Solvency ratio"], effects),
        overview("balance_sheet", "Balance sheet", FIGURES[: FIGURES.index("scr.interest")]),
        overview("scr", "What the SCR is made of", scr),
        chart,
    ]
    return Form("Comparison", "The baseline against the proposals", blocks, (46, 19, 19, 19)), table
