"""The sheet of the risk margin, and its helper tab."""

import numpy as np

from workbooks.helper_tabs.aggregation_steps import pair
from workbooks.helper_tabs.risk_margin import LABELS, percent_weight, weight
from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Heading, Step
from workbooks.spreadsheets.insurer.risk_margin.workings import listings
from workbooks.spreadsheets.insurer.sheets import Sheets, page
from workbooks.spreadsheets.shared.line import Line, Lines, Page
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.insurer.risk_margin import AUTOMATIC, LEVELS, WITH_MARKET
from xlcalc.insurer.risk_margin.reference import projected_scr
from xlcalc.insurer.solvency import Solvency
from xlcalc.lines_of_business import LINES, label

_COST, _SCR, _DURATION = "risk_margin.cost_of_capital", "@.risk_margin.scr", "@.risk_margin.net_duration"


def _current(formula: str) -> str:
    """The run-off is that of the last run."""
    return f"IF(case.current,{formula},NA())"


def _levels(exercise: Exercise) -> list[Line]:
    def cost(column: str) -> str:
        return f"{_COST}*SUMPRODUCT(margin.{column},margin.weighted)"

    today, first = "INDEX(margin.scr,1)", "INDEX(margin.best_estimate,1)"
    size = "MAX(MAX(margin.best_estimate),-MIN(margin.best_estimate))*1E-12"
    by_duration = f"{_COST}*INDEX(margin.factor,1)*{_DURATION}*{_SCR}{weight(f'{_DURATION}/2', exercise)}"
    cases = {
        "full": ("COUNT(margin.own)>0", cost("own")),
        "by_risk": (f"OR({today}>0,{_SCR}=0)", f"IF({_SCR}=0,0,{_SCR}/{today}*{cost('scr')})"),
        "proportional": (
            f"AND({first}>{size},MIN(margin.best_estimate)>=-{size})",
            f"{_SCR}/{first}*{cost('best_estimate')}",
        ),
        "duration": (f"NOT(ISTEXT({_DURATION}))", by_duration),
        "percent": ("SUM(by_line.unusable)=0", f"SUM(by_line.by_percent){percent_weight(exercise)}"),
    }
    market = f"+{_COST}*@.risk_margin.unavoidable_market" * (exercise.applies("risk_margin_market"))
    return [
        Line(f"risk_margin.{level}", text, _current(f'IF({applies},{formula}{market * (level in WITH_MARKET)},"n/a")'))
        for (level, (applies, formula)), text in zip(cases.items(), LABELS.values(), strict=True)
    ]


def _pages(exercise: Exercise) -> list[Page]:
    chosen = f"@.risk_margin.{AUTOMATIC[-1]}"
    for level in reversed(AUTOMATIC[:-1]):
        chosen = f"IF(ISTEXT(@.risk_margin.{level}),{chosen},@.risk_margin.{level})"
    for level in LEVELS:
        chosen = f'IF(settings.risk_margin_level="{level}",@.risk_margin.{level},{chosen})'
    paragraph = exercise.cite("reference_undertaking")
    parts = {"basic": "Basic SCR", "operational": "Operational risk", "adjustment": "Adjustment for provisions"}
    default = pair("@.scr.default.reinsurance", "@.risk_margin.debtors", "default.correlation")
    market = Line("risk_margin.unavoidable_market", "Unmatched interest rate risk, added up over the years")
    is_plain = exercise.applies("reference_at_basic_rates")
    plain = Line("risk_margin.basic_rates", "Added by taking the charges at the basic rates", unit=units.SIGNED_AMOUNT)
    lines: Lines = [
        Heading("By level of the hierarchy"),
        Line("risk_margin", "Risk margin", chosen + "+@.risk_margin.basic_rates" * is_plain, result=True),
        *_levels(exercise),
        *[plain] * is_plain,
        Heading("The reference undertaking at time 0"),
        Line("risk_margin.market", "Market risk that it cannot avoid", "settings.reference_market_risk"),
        Line("risk_margin.debtors", "Default of intermediaries and policyholders"),
        Line("risk_margin.default", "Default risk, with that of reinsurers", default),
        *(
            Step(f"margin_today.{key}", text, _current(f"INDEX(margin.{key},1)"), paragraph=paragraph)
            for key, text in parts.items()
        ),
        Line("risk_margin.scr", "SCR", _current("INDEX(margin.scr,1)"), result=True),
        Step("margin_today.years", "Years of run-off, from the last run", "COUNT(margin.time)", "count"),
        Line("risk_margin.net_duration", "Modified duration of the net obligations", unit=units.YEARS),
        *[market] * (exercise.applies("risk_margin_market")),
        Heading("By line of business"),
        *(
            Line(f"risk_margin.{line}", label(line), f"@.risk_margin*INDEX(by_line.share,{row})")
            for row, line in enumerate(LINES, 1)
        ),
    ]
    return [page("Risk margin", "Risk margin", lines)]


def _tabs(run: Solvency) -> dict[str, Inputs]:
    at, run_off = run.levels
    scr = run_off.scr
    if scr is None:
        scr = projected_scr(at, run_off).value
        scr = scr * at["risk_margin.scr"] / scr[0] if scr[0] else np.array([at["risk_margin.scr"]])
    inputs = {"scr": scr, "rates": run_off.curve}
    if run_off.is_proportional:
        inputs["best_estimates"] = np.maximum(run_off.best_estimates, 0)
    if at["risk_margin.net_duration"] is not None:
        inputs["duration"] = at["risk_margin.net_duration"]
    return {"risk_margin": inputs}


SHEETS = Sheets(_pages, listings, _tabs)
