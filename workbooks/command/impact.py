from argparse import Namespace

from workbooks.command.printing import aligned, print_outcome
from workbooks.impact_results import HEADINGS, Impact
from workbooks.report.figures import percent, points
from workbooks.report.impact import figures_of
from workbooks.runs.impact import impact
from workbooks.spreadsheets.insurer.comparison import label_of
from xlcalc.analysis.impact import AFTER, BEFORE, DIFFERENCE, RATIOS


def run(options: Namespace) -> None:
    results = impact(options.case, options.out, options.exercise)
    print_outcome(results, summary, options)


def summary(results: Impact) -> str:
    figures, keys = figures_of(results), (*HEADINGS, "solvency_ratio")

    def shown(key: str, formula: str, is_change: bool = False) -> str:
        if key in RATIOS:
            return (points if is_change else percent)(figures[formula])
        return figures.amount(figures[formula], is_change)

    sides = [["", *results.laws, "Change"]]
    for lines in list(results.tables().values())[::2]:
        for line in lines:
            cells = (shown(line.key, line.formula(end), end == DIFFERENCE) for end in (BEFORE, AFTER, DIFFERENCE))
            sides.append([line.label or label_of(line.key), *cells])
        sides.append([""] * len(sides[0]))
    first, last = (
        [law, *(shown(x, f"{end}.{x}") for x in keys)] for law, end in zip(results.laws, (BEFORE, AFTER), strict=True)
    )
    steps = [[step.label, *(shown(x, step.effect(x), True) for x in keys)] for step in results.way.moving]
    waterfall = aligned([["", "Provisions", "Own funds", "SCR", "Ratio"], first, *steps, last])
    title = f"At {results.day}, in {figures.unit_name}. A ratio changes in points."
    text = "\n".join([title, "", *aligned(sides), *waterfall, "", *results.way.remarks])
    return text.replace("\N{MINUS SIGN}", "-").rstrip()
