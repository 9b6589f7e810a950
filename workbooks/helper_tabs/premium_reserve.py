"""The helper tab for premium and reserve risk."""

from dataclasses import replace

import numpy as np

import udfs
from workbooks.helper_tabs import premium_reserve_steps as steps
from workbooks.helper_tabs.premium_reserve_steps import own_or, standard
from workbooks.helper_tabs.tab import HelperTab, Inputs, arguments_of, known, result_of
from workbooks.layout import Block, Column, Form, Heading, Listing, Note, Step
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.scr.rules import has_rule

ARGUMENTS = arguments_of(udfs.EIOPA_PREMIUM_RESERVE_SCR)
NUMBER = Column("number", "Number", formula="MATCH(TRIM([line]),list.line,0)", style="count")
_LABELS = (
    "Line",
    "Premium volume",
    "Reserve volume",
    "Geographical factor",
    "Adjustment",
    "Own premium σ",
    "Own reserve σ",
)


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if "line" not in inputs:
        return {}
    results: dict[str, float | None] = {}
    for name, function, health in (
        ("non_life", udfs.EIOPA_PREMIUM_RESERVE_SCR, False),
        ("health", udfs.EIOPA_PREMIUM_RESERVE_SCR, True),
        ("captive", udfs.EIOPA_PREMIUM_RESERVE_CAPTIVE, False),
    ):
        rows = np.flatnonzero((inputs["line"] >= steps.LAST_NON_LIFE) == health)
        chosen = {x: inputs[x][rows] if x in inputs else np.full(len(rows), np.nan) for x in ARGUMENTS}
        try:
            results[name] = result_of(function, chosen, exercise) if len(rows) else None
        except InputError as error:
            raise InputError(error.where, error.problem, error.row and int(rows[error.row - 1]) + 1) from None
    return known(results)


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    blocks: list[Block] = [
        Note("List the lines on the next sheet. One bad or half-filled row turns the totals into #N/A.")
    ]
    for name, title, health in (("non_life", "Non-life", False), ("health", "Non-SLT health", True)):
        volume, sd = f"{name}.volume", f"{name}.sd"
        cited = [
            exercise.cite("health_premium_reserve" if health else x)
            for x in ("line_volume", "combined_sd", "premium_reserve")
        ]
        of_lines = f"IF(lines.rows>0,{steps.sum_of('lines', 'volume', health)},NA())"
        blocks += [
            Heading(title),
            Step(volume, "Volume", of_lines, "amount", cited[0]),
            Step(sd, "Combined standard deviation", steps.combined_sd("lines", volume, health), "volatility", cited[1]),
            Step(name, "Premium and reserve risk", steps.charge(sd, volume, exercise), "amount", cited[2], True),
        ]
    simplified = f"IF(lines.rows>0,{steps.captive('lines')},NA())"
    captive = exercise.cite("captive_premium_reserve")
    blocks += [
        Heading("The simplification for captives"),
        Step("captive", "Non-life premium and reserve risk", simplified, paragraph=captive),
    ]
    return [Form("Premium and reserve", "Premium and reserve risk", blocks), _lines(inputs, exercise)]


def _lines(inputs: Inputs, exercise: Exercise) -> Listing:
    adjustable = f"INDEX(premium_reserve.adjustable,{NUMBER.formula})>0"
    rules = {
        "line": ("AND([line]=TRIM([line]),COUNTIF(lines.line,[line])=1)", "Give it once, without spaces"),
        "adjustment": (f"OR(COUNT([adjustment])=0,AND(COUNT([premium_sd])=0,{adjustable}))", "Clear the adjustment"),
    }
    if needs_cover := has_rule(exercise, "premium_reserve.needs_cover"):
        is_one = f"INDEX(premium_reserve.adjustment,{NUMBER.formula})=1"
        answered = f"OR(COUNT([adjustment],[premium_sd])>0,N([premium_volume])=0,{is_one})"
        rules["premium_volume"] = (answered, "Give the adjustment: 0.8 or 1")
    given = [
        Column(name, label, argument, inputs.get(name, ()), rule=rules.get(name))
        for (name, argument), label in zip(ARGUMENTS.items(), _LABELS, strict=True)
    ]
    given[3] = replace(given[3], width=15)
    premium_sd = own_or("premium_sd", f"{standard('premium_sd')}*{own_or('adjustment', standard('adjustment'))}")
    factor = f"IF({standard('diversified')}>0,{own_or('diversification', '1')},1)"
    volumes = "[premium_volume]", "[reserve_volume]"
    line_sd = steps.line_sd(*volumes, "[of_premium]", "[of_reserve]")
    calculated = [
        NUMBER,
        Column("of_premium", "Premium σ", formula=premium_sd, style="volatility"),
        Column("of_reserve", "Reserve σ", formula=own_or("reserve_sd", standard("reserve_sd")), style="volatility"),
        Column("sd", "σ of the line", formula=line_sd, style="volatility"),
        Column("volume", "Volume of the line", formula=steps.line_volume(*volumes, factor)),
        Column("spread", "σ × volume", formula="[sd]*[volume]"),
        steps.variance_column("lines"),
        steps.captive_column(*volumes),
    ]
    note = (
        "One row for each line. A blank factor is 1, and a blank adjustment or σ is the exercise's. With a σ that is "
        f"specific to the insurer, leave the factor blank ({exercise.cite('geographical_diversification')})."
    )
    if needs_cover:
        note += " Motor liability, fire and liability need the adjustment: 0.8 with non-proportional cover, or else 1."
    return Listing("Lines", "lines", "Lines of business", note, [*given, *calculated], len(LIKE_NON_LIFE))


_NEEDS = "line, premium_volume and reserve_volume"
TAB = HelperTab("premium_reserve", "Premium and reserve risk", list(ARGUMENTS.values()), calculate, sheets, _NEEDS)
