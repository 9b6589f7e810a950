"""The workbook of an impact. Each run's figures are stored, and the ratios, steps and sums are native formulas."""

from collections.abc import Iterator
from dataclasses import replace

from workbooks.helper_tabs.tab import check_agreement
from workbooks.impact_results import HEADINGS, Impact, Line
from workbooks.layout import Block, Book, Built, Form, Heading, Listing, Note, Overview, Step, Stored, build
from workbooks.results import NOT_APPLICABLE, remarks_of
from workbooks.spreadsheets.insurer.comparison import difference, label_of, ratio_waterfall
from workbooks.spreadsheets.insurer.sheets import ratio_line
from xlcalc.analysis.impact import AFTER, BEFORE, DIFFERENCE, IMPACT, OF_A_STEP, RATIOS

_TITLE = "Impact of the new rules"
_RATIO = "solvency_ratio"
_WIDTHS = (46, 19, 16, 16, 16)


def impact_workbook(results: Impact) -> Built:
    way, (before, after) = results.way, results.laws
    about = f"From {before} to {after}, at {results.day}, in {results.currency}. A ratio changes in percentage points."
    summary: list[Block] = [Note(about), _steps(results), *map(Note, way.remarks)]
    behind: list[Listing] = []
    if all(results[f"{x}.{_RATIO}"] is not None for x in (BEFORE, *(step.key for step in way.steps))):
        effects = ((step.label, step.effect()) for step in way.moving)
        # From nil, as the steps would be slivers beside the ratio itself.
        steps = [(before, "0"), *effects, ("Whole change", f"{DIFFERENCE}.{_RATIO}")]
        table, chart = ratio_waterfall("waterfall", steps, beside=4)
        summary.append(replace(chart, title="Change in the solvency ratio, step by step", height=140 + 22 * len(steps)))
        behind.append(table)
    notes: list[Block] = []
    for title, lines in remarks_of(results):
        notes += [Heading(title), *map(Note, lines or ["None."])]
    title = f"{results.name}: {_TITLE.lower()}" if results.name else _TITLE
    stored = Note("The amounts are stored from the runs. To change an input, change the case and run the impact again.")
    sheets: list[Form | Listing] = [
        Form("Summary", title, summary, _WIDTHS, warnings=results.warnings),
        Form("Side by side", "Both laws side by side", [Note(about), *_side_by_side(results)], _WIDTHS[:4]),
        Form("Notes", "Notes", notes, (130,)),
        Form("Figures", "The figures of each run", [stored, *_figures(results)], (62, 4, 21, 44)),
        *behind,
    ]
    built = build(Book(IMPACT, _TITLE, way.after, sheets))
    expected = {key: NOT_APPLICABLE if value is None else value for key, value in results.items()}
    check_agreement(_TITLE, expected, built.values, max(abs(x or 0.0) for x in results.values()))
    return built


def _style(key: str) -> str:
    return "percent" if key in RATIOS else "whole_amount"


def _steps(results: Impact) -> Overview:
    """The last row is the sum of those above it."""
    keys, steps, (before, after) = (*OF_A_STEP, _RATIO), results.way.moving, results.laws

    def total(key: str) -> str:
        added = "+".join([f"{BEFORE}.{key}", *(step.effect(key) for step in steps)])
        is_defined = None not in (results[x] for x in (f"{BEFORE}.{key}", *(step.effect(key) for step in steps)))
        return added if is_defined else f"{AFTER}.{key}"

    rows = [
        (before, [f"{BEFORE}.{key}" for key in keys]),
        *((step.label, [step.effect(key) for key in keys]) for step in steps),
        (after, [total(key) for key in keys]),
        ("Whole change", [f"{DIFFERENCE}.{key}" for key in keys]),
    ]
    styled = [(label, "whole_amount", formulas) for label, formulas in rows]
    headings = [*HEADINGS.values(), label_of(_RATIO)]
    return Overview(
        "steps", "Each change in turn", headings, styled, (before, after), styles={len(keys) - 1: "percent"}
    )


def _side_by_side(results: Impact) -> Iterator[Overview]:
    def label(line: Line) -> str:
        return line.label or label_of(line.key)

    for number, (title, lines) in enumerate(results.tables().items(), 1):
        rows = [(label(x), _style(x.key), [x.formula(end) for end in (BEFORE, AFTER, DIFFERENCE)]) for x in lines]
        totals = [label(x) for x in lines if x.is_total]
        yield Overview(f"sides.table_{number}", title, [*results.laws, "Change"], rows, totals)


def _figures(results: Impact) -> Iterator[Block]:
    def levels(prefix: str, keys: tuple[str, ...]) -> Iterator[Block]:
        for key in keys:
            name, label = f"{prefix}.{key}", label_of(key)
            if key in RATIOS:
                formula = ratio_line(name, label, *(f"{prefix}.{x}" for x in RATIOS[key])).formula
                yield Step(name, label, formula, "cover", results.figures[name].paragraph, result=True)
            else:
                yield Stored(name, label, results[name], "signed_amount", results.figures[name].paragraph)

    def change(name: str, key: str, old: str, new: str) -> Step:
        formula = difference(f"{old}.{key}", f"{new}.{key}") if key in RATIOS else f"{new}.{key}-{old}.{key}"
        style = "cover" if key in RATIOS else "signed_amount"
        return Step(name, f"{label_of(key)}: change", formula, style, results.figures[name].paragraph)

    way, last = results.way, BEFORE
    for prefix, law in zip((BEFORE, AFTER), results.laws, strict=True):
        yield Heading(f"Under {law}")
        yield from levels(prefix, way.figures)
    yield Heading("All changes together")
    yield from (change(f"{DIFFERENCE}.{key}", key, BEFORE, AFTER) for key in way.figures)
    for step in way.steps:
        yield Heading(f"With this too: {step.label}")
        yield from levels(step.key, (*OF_A_STEP, _RATIO))
        yield from (change(step.effect(key), key, last, step.key) for key in (*OF_A_STEP, _RATIO))
        last = step.key
