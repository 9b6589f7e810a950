"""The report for the board: one page that needs no other file, no script and no network."""

from collections.abc import Callable
from importlib.resources import files

from workbooks.report import doubts
from workbooks.report.blocks import section
from workbooks.report.figures import Figures
from workbooks.report.markup import Content, Html, tag, theirs
from workbooks.results import ENTERED, TO_CHECK, Results, remarks_of
from xlcalc import __version__
from xlcalc.exercises import Exercise
from xlcalc.ledger import Ledger
from xlcalc.programmes import sector_of

_HEAD = """<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
"""
_DISCLAIMER = "Not issued or endorsed by EIOPA."


def report(ledger: Ledger, results: Results, body: Callable[[Figures], list[Html | None]]) -> bytes:
    """`body` gives the programmes' own sections."""
    case, exercise, figures = ledger.case, ledger.exercise, Figures(results, ledger.case["currency"])
    name, day = case[sector_of(exercise).undertaking], case["valuation_date"]
    main = doubts.warnings(results), body(figures), notes(results)
    return page(name, exercise, f"Valued at {day.isoformat()}", figures, main)


def page(name: str, exercise: Exercise, when: str, figures: Figures, main: Content) -> bytes:
    header = tag(
        "header",
        tag("p.kicker", "Report for the board") if name else None,
        tag("h1", theirs(name) if name else "Report for the board"),
        tag("p", theirs(exercise.title), f" · {when} · ", _DISCLAIMER),
    )
    rounding = f". {_DISCLAIMER} Figures are rounded, so a column may not add up in its last digit."
    footer = tag("footer", f"Made by xlcalc {__version__}, following ", theirs(exercise.document), rounding)
    style = Html(files(__name__).joinpath("report.css").read_text(encoding="utf-8"))
    title = tag("title", f"{name or exercise.title}: report for the board")
    head = tag("head", Html(_HEAD), title, tag("style", style))
    body = tag("body", header, tag("main", main), footer, data_unit=f"{figures.unit:.0f}")
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode(errors="replace")


def notes(results: Results) -> Html:
    lists = [
        [tag("h3", title), tag("ul.notes", (tag("li", theirs(line)) for line in lines))]
        for title, lines in remarks_of(results)
        if lines and title in (TO_CHECK, ENTERED)
    ]
    entered = "A figure marked † was entered, not calculated. " if results.entered else None
    defaults = f"Defaults used: {len(results.defaults)}. results.json lists them, with every result of the run."
    return section("Notes on this run", lists, tag("p.aside", entered, defaults))
