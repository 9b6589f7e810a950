"""The board's page on what an amendment of the law does to an insurer."""

from workbooks.impact_results import HEADINGS, Impact, Line
from workbooks.report import doubts, notes, page
from workbooks.report.blocks import Row, aside, section, table, tile, tiles, waterfall
from workbooks.report.figures import Figures
from workbooks.report.markup import Content, Html, tag, theirs
from workbooks.spreadsheets.insurer.comparison import label_of
from xlcalc.analysis.impact import AFTER, BEFORE, DIFFERENCE, RATIOS

_RATIO = "solvency_ratio"
_ENDS = {BEFORE: "Today", AFTER: "New rules"}


def figures_of(results: Impact) -> Figures:
    size = max(abs(results[f"{end}.{key}"]) for end in _ENDS for key in HEADINGS)
    return Figures(results, results.currency, size)


def impact_page(results: Impact) -> bytes:
    figures = figures_of(results)
    main = doubts.warnings(results), _position(results, figures), _steps(results, figures), _sides(results, figures)
    return page(results.name, results.way.after, f"Valued at {results.day}", figures, (main, notes(results)))


def _position(results: Impact, figures: Figures) -> Html:
    def headline(label: str, key: str) -> Html:
        old, new = (figures.shown(f"{end}.{key}", "percent" if key in RATIOS else "money") for end in _ENDS)
        value = results[f"{AFTER}.{key}"]
        return tile(label, new, ["Today: ", old], key in RATIOS and value is not None and value < 1)

    labels = {_RATIO: "Solvency ratio", "own_funds": "Eligible own funds", "scr": "Capital required (SCR)"}
    labels |= {} if results.way.is_group else {"mcr_ratio": "MCR ratio"}
    laws = ["Today is ", results.way.before.title, ". Both laws are applied to the same date, business and markets."]
    return section(
        "What the new rules do",
        _lead(results, figures),
        tiles(*(headline(label, key) for key, label in labels.items())),
        aside(laws),
    )


def _lead(results: Impact, figures: Figures) -> Html | None:
    way = results.way
    if None in (results[x] for x in (f"{DIFFERENCE}.{_RATIO}", *(step.effect() for step in way.moving))):
        return None
    old, new = (figures.shown(f"{end}.{_RATIO}") for end in _ENDS)
    whose = "group's" if way.is_group else "insurer's"
    words: list[Content] = [
        f"Under the new rules, the {whose} solvency ratio would be ",
        new,
        ". Today it is ",
        old,
        ".",
    ]
    for sign, name in ((1, "gain"), (-1, "loss")):
        step = max(way.moving, key=lambda x: sign * results[x.effect()], default=None)
        if step and sign * results[step.effect()] > 0:
            words += [f" The largest {name} is ", figures.shown(step.effect(), "points"), f" points ({step.label})."]
    return doubts.lead(figures, *words)


def _steps(results: Impact, figures: Figures) -> Html:
    steps = results.way.moving
    first, last = ((label, f"{end}.{_RATIO}") for end, label in _ENDS.items())
    ends = [Row(label, [figures.shown(f"{end}.{key}") for key in HEADINGS], "total") for end, label in _ENDS.items()]
    rows = [
        Row([x.label, " ", tag("small", theirs(x.paragraph))], [figures.shown(x.effect(y), "change") for y in HEADINGS])
        for x in steps
    ]
    effects = [first, *((x.label, x.effect()) for x in steps), last]
    return section(
        "From today's ratio to the new one",
        waterfall(figures, "One change at a time", ("Effect, points", "Solvency ratio"), effects, ratio=True),
        [aside(theirs(text)) for text in results.way.remarks],
        tag("h3", "The amounts behind each step"),
        table(figures.unit_name, list(HEADINGS.values()), [ends[0], *rows, ends[1]]),
    )


def _sides(results: Impact, figures: Figures) -> Html:
    def row(line: Line) -> Row:
        level, change = ("percent", "points") if line.key in RATIOS else ("amount", "change")
        cells = [*(figures.shown(line.formula(end), level) for end in _ENDS)]
        cells.append(figures.shown(line.formula(DIFFERENCE), change))
        return Row(line.label or label_of(line.key), cells, "total" * line.is_total)

    return section(
        "Both laws side by side",
        [
            (tag("h3", title), table(figures.unit_name, [*_ENDS.values(), "Change"], list(map(row, lines))))
            for title, lines in results.tables().items()
        ],
    )
