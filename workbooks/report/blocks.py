"""The parts that every kind of report is built from."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from workbooks.report.charts import Axis, gain_or_loss, swatch
from workbooks.report.figures import Figures
from workbooks.report.markup import Content, Html, tag

Lines = Sequence[tuple[str, str]]  # labels, with formulas in which @ stands for a column's prefix
_COLUMNS = 4  # of figures, which is what a phone can show


class Row(NamedTuple):
    label: Content
    cells: Sequence[Content]
    style: str = ""


def section(title: str, *content: Content) -> Html:
    return tag("section", tag("h2", title), content)


def aside(*content: Content) -> Html:
    return tag("p.aside", content)


def _table_row(row: Row, styles: Sequence[str]) -> Html:
    cells = [tag(f"td.{style}", cell) for style, cell in zip(styles, row.cells, strict=True)]
    return tag(f"tr.{row.style}", tag("th", row.label, scope="row"), cells)


def table(corner: str, headings: Sequence[str], rows: Sequence[Row], wide: Collection[str] = ()) -> Html:
    """A column without a heading holds bars. A narrow screen leaves out the `wide` ones."""
    styles = ["chart" if not x else "wide" * (x in wide) for x in headings]
    head = [tag(f"th.{style}", x, scope="col") for style, x in zip(styles, headings, strict=True)]
    body = [_table_row(row, styles) for row in rows]
    return tag("table", tag("thead", tag("tr", tag("th", corner, scope="col"), head)), tag("tbody", body))


def tile(label: Content, value: Content, beside: Content = None, alarming: bool = False) -> Html:
    return tag(
        f"div.tile.{'alarming' * alarming}", tag("div.label", label), tag("div.value", value), tag("div", beside)
    )


def tiles(*content: Content) -> Html:
    return tag("div.tiles", content)


def side_by_side(
    figures: Figures,
    columns: dict[str, str],
    lines: Lines,
    totals: Collection[str],
    colours: dict[str, str] | None = None,
) -> list[Html]:
    """`columns` has a heading for each prefix. Lines that are nil throughout are left out."""
    kept = [x for x in lines if x[0] in totals or figures.has_any(x[1].replace("@", prefix) for prefix in columns)]
    count = -(-len(columns) // _COLUMNS)
    size, tables = -(-len(columns) // count), []
    for start in range(0, len(columns), size):
        prefixes = list(columns)[start : start + size]
        rows = [
            Row(
                [swatch(colours.get(label, "blank")) if colours and label not in totals else None, label],
                [figures.shown(formula.replace("@", prefix)) for prefix in prefixes],
                "total" * (label in totals),
            )
            for label, formula in kept
        ]
        tables.append(table(figures.unit_name, [columns[x] for x in prefixes], rows))
    return tables


def balance_sheet(figures: Figures, columns: dict[str, str], lines: Lines, totals: Collection[str]) -> list[Html]:
    """The first column is drawn too. Each side of `lines` ends in one of the `totals`."""
    prefix, sides, colours = next(iter(columns)), [], dict[str, str]()
    ends = [index for index, (label, _) in enumerate(lines) if label in totals][:2]
    for side, own in (("asset", lines[: ends[0]]), ("liability", lines[ends[0] + 1 : ends[1]])):
        sizes = {label: figures[formula.replace("@", prefix)] for label, formula in own}
        drawn = {label: size for label, size in sizes.items() if size > 0}
        colours |= {label: f"{side}{number}" for number, label in enumerate(drawn)}
        if drawn:  # what is negative comes off the largest item
            drawn[max(drawn, key=drawn.__getitem__)] += sum(x for x in sizes.values() if x < 0)
        sides.append([(size, colours[label]) for label, size in drawn.items()])
    axis = Axis(sum(size for size, _ in side) for side in sides)
    bars = [
        [tag("span", name), axis.stack(side), figures.shown(lines[end][1].replace("@", prefix))]
        for name, side, end in zip(("Assets", "Liabilities"), sides, ends, strict=True)
    ]
    return [tag("div.sides", bars), *side_by_side(figures, columns, lines, totals, colours)]


def waterfall(figures: Figures, corner: str, headings: tuple[str, str], steps: Lines, ratio: bool = False) -> Html:
    """The first and last of the `steps` are levels, and the others the changes between them.

    A ratio's bars start from its first level, as the changes would be slivers beside the whole of it.
    """
    first, last = steps[0][1], steps[-1][1]
    levels = [0.0 if ratio else figures[first] or 0.0]
    for _, formula in steps[1:-1]:
        levels.append(levels[-1] + (figures[formula] or 0.0))
    axis, rows = Axis([*levels, None if ratio else figures[last]]), []
    for index, (label, formula) in enumerate(steps):
        if ratio and index == 0:
            rows.append(Row(label, [axis.bar(None), None, figures.shown(formula)], "total"))
        elif ratio and index == len(steps) - 1:
            whole = None if None in (figures[first], figures[last]) else figures.shown(f"{last}-{first}", "points")
            rows.append(Row(label, [axis.bar(levels[-1]), whole, figures.shown(formula)], "total"))
        elif index in (0, len(steps) - 1):
            rows.append(Row(label, [axis.bar(figures[formula]), None, figures.shown(formula)], "total"))
        else:
            bar = axis.bar(levels[index], gain_or_loss(figures[formula]), levels[index - 1])
            rows.append(Row(label, [bar, figures.shown(formula, "points" if ratio else "change"), None]))
    return tag("div.waterfall", table(corner, ["", *headings], rows))
