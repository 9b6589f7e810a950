"""The report on an insurer or a group."""

from workbooks.report.blocks import aside, balance_sheet, section, side_by_side, tile, tiles, waterfall
from workbooks.report.capital import capital
from workbooks.report.contributors import contributors
from workbooks.report.doubts import lead, verb
from workbooks.report.figures import Figures
from workbooks.report.markup import Html, tag
from workbooks.report.sensitivities import sensitivities
from workbooks.spreadsheets.insurer import summary
from workbooks.spreadsheets.insurer.capital import risk_label
from xlcalc.analysis.allocation.insurer import contributions, held_fixed
from xlcalc.analysis.comparison import REVIEW, SCENARIOS, in_order
from xlcalc.analysis.sensitivities import sensitivities as recalculated
from xlcalc.analysis.sensitivities.reruns import InsurerRerun
from xlcalc.exercises import Exercise, changes
from xlcalc.insurer import group, transitional
from xlcalc.insurer.capital.tree import totals_of
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.programmes import COMPARISON

_TOTALS = ("Solvency ratio", "MCR ratio", "Total assets", "Total liabilities", "Excess of assets over liabilities")
_TO_THE_SCR = (
    ("Operational risk", "@.scr.operational"),
    ("Absorbed by technical provisions", "@.scr.adjustment.provisions"),
    ("Absorbed by deferred taxes", "@.scr.adjustment.taxes"),
    (
        "Ring-fencing and entries",
        "@.scr-@.scr.basic-@.scr.operational-@.scr.adjustment.provisions-@.scr.adjustment.taxes",
    ),
    ("Solvency capital requirement (SCR)", "@.scr"),
)
_SENSITIVE = {"solvency_ratio": "Solvency ratio", "own_funds": "Own funds", "scr": "SCR"}
_UNCHANGED = (
    "So do the market data behind the volatility and symmetric adjustments. No bonus is cut. "
    "Unit-linked obligations follow their assets. Deferred taxes move only if tax_base is set."
)


def sections(run: Solvency, figures: Figures) -> list[Html | None]:
    at, exercise = run.at, run.ledger.exercise
    is_group, is_review = f"{group.PREFIX}.scr" in figures.results, COMPARISON.name in figures.results.programmes
    remarks = ["What is not from holdings comes from the obligations, the derivatives and the reinsurers."]
    if len(run.undertaking.unit_linked):
        remarks.append("It includes the unit-linked assets, which move with their obligations.")
    remarks += [f"It also includes what holdings do to {x}." for x in held_fixed(run)]
    return [
        _group(figures) if is_group else _position(figures, is_review),
        _review(figures, exercise) if is_review else None,
        _without_transitionals(figures) if transitional.is_used(at) else None,
        section(
            "The consolidated balance sheet" if is_group else "The balance sheet",
            balance_sheet(
                figures, {PREFIX: "Scenario 1" if is_review else "Value"}, summary.balance_sheet_of(exercise), _TOTALS
            ),
        ),
        capital(
            figures, at, totals_of, {PREFIX: "Alone"}, lambda risk: risk_label(risk.rpartition(".")[2]), _TO_THE_SCR
        ),
        contributors(figures, at, run.undertaking.positions, contributions(run), remarks),
        sensitivities(figures, PREFIX, recalculated(InsurerRerun(run)), _SENSITIVE, _UNCHANGED),
    ]


def _ratio(figures: Figures, label: str, prefix: str, ratio: str, beside: tuple[str, str] | None = None) -> Html:
    value = figures[f"{prefix}.{ratio}"]
    below = [beside[0], figures.shown(beside[1], "money")] if beside else "Own funds over the SCR"
    return tile(label, figures.shown(f"{prefix}.{ratio}"), below, value is not None and value < 1)


def _lead(figures: Figures, prefix: str, opening: str) -> Html:
    surplus = f"{prefix}.own_funds-{prefix}.scr"
    covered = figures[surplus] >= 0
    compare = verb(figures, "exceed", "appear to exceed") if covered else "fall short of"
    gap = figures.shown(surplus if covered else f"{prefix}.scr-{prefix}.own_funds", "money")
    return lead(figures, f"{opening} eligible own funds ", f"{compare} the solvency capital requirement by ", gap, ".")


def _headlines(figures: Figures, prefix: str) -> list[Html]:
    return [
        _ratio(figures, "Solvency ratio", prefix, "solvency_ratio"),
        tile("Eligible own funds", figures.shown(f"{prefix}.own_funds", "money"), "To cover the SCR"),
        tile("Capital required (SCR)", figures.shown(f"{prefix}.scr", "money"), "By the standard formula"),
    ]


def _position(figures: Figures, is_review: bool) -> Html:
    opening = "With every proposed change (scenario 1), the insurer's" if is_review else "The insurer's"
    mcr = _ratio(figures, "MCR ratio", PREFIX, "mcr_ratio", ("MCR: ", f"{PREFIX}.mcr"))
    return section("Where the insurer stands", _lead(figures, PREFIX, opening), tiles(_headlines(figures, PREFIX), mcr))


def _without_transitionals(figures: Figures) -> Html:
    lines = [("Technical provisions", "@.technical_provisions"), *summary.POSITION]
    return section(
        "Without the transitional measure",
        side_by_side(figures, {prefix: name for name, prefix in summary.WITH_AND_WITHOUT.items()}, lines, _TOTALS),
        aside("The measure falls on each 1 January until it ends. The rest of this report includes it."),
    )


def _group(figures: Figures) -> Html:
    methods = {group.PREFIX: "Consolidation", f"{group.PREFIX}.aggregation": "Deduction and aggregation"}
    return section(
        "Where the group stands",
        _lead(figures, group.PREFIX, "By consolidation, the group's"),
        tiles(_headlines(figures, group.PREFIX)),
        side_by_side(figures, methods, summary.POSITION[:3], _TOTALS),
        aside(
            "The rest of this report takes the consolidated data as one entity. The entities' own figures are inputs, "
            "so the group's ratios have no sensitivities."
        ),
    )


def _review(figures: Figures, exercise: Exercise) -> Html:
    columns = {f"{REVIEW}.{name}": name.replace("_", " ").capitalize() for name in SCENARIOS}
    (first, before), (last, after), _ = columns.items()
    effects = [(changes.label(exercise, x), f"{REVIEW}.change.{x}.effect") for x in in_order(exercise)]
    moving = [(label, key) for label, key in effects if figures[key] is None or abs(figures[key]) > 1e-12]
    still = [label for label, key in effects if (label, key) not in moving]
    steps = [(before, f"{first}.solvency_ratio"), *moving, (after, f"{last}.solvency_ratio")]
    lines = [("Technical provisions", "@.technical_provisions"), *summary.POSITION]
    return section(
        "The proposals against the baseline",
        tag("p", "Scenario 1 has every proposed change, and scenario 2 all but the new interest rate shocks."),
        side_by_side(figures, columns, lines, _TOTALS),
        waterfall(figures, "One change at a time", ("Effect, points", "Solvency ratio"), steps, ratio=True),
        aside(
            "A change's effect depends on those before it. ",
            f"Without effect here, or without data (see the notes): {'; '.join(still)}. " if still else None,
            "The rest of this report is scenario 1.",
        ),
    )
