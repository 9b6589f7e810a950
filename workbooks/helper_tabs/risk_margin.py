"""The helper tab for the risk margin, at each level of the hierarchy."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Number, Series
from workbooks.helper_tabs.aggregation_steps import aggregated
from workbooks.helper_tabs.curve_sheet import YEARS, curve_sheet, factor
from workbooks.helper_tabs.tab import HelperTab, Inputs, arguments_of, drawn, known, result_of
from workbooks.layout import Block, Chart, Column, Entry, Form, Heading, Listing, Note, Step
from xlcalc import units
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.risk_margin import risks

_OF_ANY_EXERCISE = ("market", "default", "pension", "life", "health", "non_life", "operational")
ARGUMENTS = (
    arguments_of(
        udfs.EIOPA_RISK_MARGIN,
        udfs.EIOPA_RISK_MARGIN_PROPORTIONAL,
        udfs.EIOPA_RISK_MARGIN_DURATION,
        udfs.EIOPA_RISK_MARGIN_PERCENT,
    )
    | {x: Number(x, f"The charge for {x} risk at time 0, after the transfer", units.AMOUNT) for x in _OF_ANY_EXERCISE}
    | {f"{x}_driver": Series(f"{x}_driver", "What the charge runs off with", units.AMOUNT) for x in _OF_ANY_EXERCISE}
)
LABELS = {
    "full": "1. Every future SCR",
    "by_risk": "2. Each risk with its driver",
    "proportional": "3. In proportion to the best estimate",
    "by_duration": "4. From the duration",
    "by_percentage": "5. A percentage of the best estimate",
}
_AT_BASIC_RATES = "Give all figures at the basic rates, without a volatility, matching or transitional adjustment."


def percent_weight(exercise: Exercise) -> str:
    return "" if exercise.applies("own_percentage") else weight("1", exercise)


def weight(time: str, exercise: Exercise) -> str:
    """The end of a product, where the exercise lets later years count for less."""
    return f"*MAX(risk_margin.decay^({time}),risk_margin.least_weight)" * ("risk_margin.decay" in exercise)


def _is_projection(inputs: Inputs) -> bool:
    """A lone SCR beside a simplification's inputs is SCR(0), not a run-off of one year."""
    return "scr" in inputs and (len(inputs["scr"]) > 1 or not {"best_estimates", "duration"} & set(inputs))


def _drivers(inputs: Inputs, exercise: Exercise) -> np.ndarray:
    columns = [inputs.get(f"{risk}_driver", ()) for risk in risks(exercise)]
    years = max(map(len, columns))
    return np.column_stack([np.pad(np.asarray(column, float), (0, years - len(column))) for column in columns])


def _check_whole(inputs: Inputs, exercise: Exercise) -> None:
    """A level that is half given must not pass as nil, nor give way to a cruder one."""
    for risk in _OF_ANY_EXERCISE:
        if risk not in risks(exercise) and {risk, f"{risk}_driver"} & set(inputs):
            cure = f"Use: {', '.join(risks(exercise))}."
            raise InputError(risk if risk in inputs else f"{risk}_driver", f"is no risk of {exercise.name}. {cure}")
        if np.any(inputs.get(f"{risk}_driver", 0)) and risk not in inputs:
            raise InputError(f"{risk}_driver", f"has no charge to run off. Give the column {risk}, with 0 if none.")
    if "rates" not in inputs and ({"scr", "duration"} & set(inputs) or len(_drivers(inputs, exercise))):
        raise InputError("rates", "is needed to discount the cost of capital. Give it as a column, or with --rates.")
    if "duration" in inputs and "scr" not in inputs:
        raise InputError("duration", "needs the SCR at time 0. Give the column scr.")


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    _check_whole(inputs, exercise)
    today = inputs | ({"scr": inputs["scr"][0]} if "scr" in inputs else {})
    if "rates" in inputs:
        today["rate"] = inputs["rates"].spot(1)[0]
    if "best_estimates" in inputs and ("percent" in inputs or "risk_margin.percent" in exercise):
        today.setdefault("best_estimate", inputs["best_estimates"][0])
    charges = {"scr": np.array([inputs.get(x, 0.0) for x in risks(exercise)]), "drivers": _drivers(inputs, exercise)}
    by_risk = result_of(udfs.EIOPA_RISK_MARGIN_BY_RISK, inputs | charges, exercise) if len(charges["drivers"]) else None
    results = {
        "full": result_of(udfs.EIOPA_RISK_MARGIN, inputs, exercise) if _is_projection(inputs) else None,
        "by_risk": by_risk,
        "proportional": result_of(udfs.EIOPA_RISK_MARGIN_PROPORTIONAL, today, exercise),
        "by_duration": result_of(udfs.EIOPA_RISK_MARGIN_DURATION, today, exercise),
        "by_percentage": result_of(udfs.EIOPA_RISK_MARGIN_PERCENT, today, exercise),
    }
    return known(results)


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def entry(name: str, label: str, default: str = "", paragraph: str = "") -> Entry:
        return Entry(name, label, ARGUMENTS[name], inputs.get(name), default, paragraph)

    def cite(method: str) -> str:
        return exercise.cite(f"risk_margin_{method}")

    def level(name: str, formula: str, paragraph: str) -> Step:
        return Step(name, LABELS[name], formula, paragraph=paragraph, result=True)

    def total(table: str) -> str:
        return f'IF({table}.rows>0,SUM({table}.cost),"not filled")'

    def projection(sheet: str, name: str, title: str, columns: list[Column]) -> Listing:
        time = Column("time", "Time", values=range(years), style="count")
        cost = f"risk_margin.cost_of_capital*[scr]*{factor('[time]+1')}{weight('[time]', exercise)}"
        columns = [time, *columns, Column("cost", "Discounted cost of capital", formula=cost)]
        note = f"From time 0, without gaps. Each year's cost is paid at its end ({exercise.cite('risk_margin')})."
        return Listing(sheet, name, title, note, columns, years, unbroken=True)

    scr = inputs.get("scr", ())
    projected = list(scr) if _is_projection(inputs) else []
    best_estimates, drivers = list(inputs.get("best_estimates", ())), _drivers(inputs, exercise)
    years = max(len(projected), len(best_estimates), len(drivers), YEARS)
    today = replace(ARGUMENTS["best_estimate"], help="Blank: the first of the projected SCRs")
    by_duration = f"risk_margin.cost_of_capital/(1+rate)*duration*scr{weight('duration/2', exercise)}"
    by_duration = f'IF(duration="none","not filled",{by_duration})'
    unfilled = 'OR(best_estimate="none",percent="none")'
    by_percentage = f'IF({unfilled},"not filled",percent*best_estimate{percent_weight(exercise)})'
    percent = "risk_margin.percent" if "risk_margin.percent" in exercise else '"none"'
    first_estimate = _first("run_off.best_estimate")
    blocks: list[Block] = [
        Note(f"Use the first level that you have the data for ({cite('by_risk')}). One with a bad input shows #N/A."),
        *[Note(_AT_BASIC_RATES)] * exercise.applies("reference_at_basic_rates"),
        Heading("Risk margin, by level of the hierarchy"),
        level("full", total("projected"), exercise.cite("risk_margin")),
        level("by_risk", total("drivers"), cite("by_risk")),
        level("proportional", total("run_off"), cite("proportional")),
        level("by_duration", by_duration, cite("duration")),
        level("by_percentage", by_percentage, cite("percent")),
        Heading("Inputs for levels 3 to 5"),
        Entry("scr", "SCR at time 0", today, scr[0] if len(scr) and not projected else None, _first("projected.scr")),
        entry("best_estimate", "Best estimate (blank: from the run-off)", first_estimate, cite("percent")),
        entry("duration", "Modified duration", '"none"', cite("duration")),
        Step("rate", "One-year rate, from the curve", _first("curve.rate"), "rate", cite("duration")),
        entry("percent", "Percentage", percent, cite("percent")),
        Heading("Inputs for level 2: the charges at time 0"),
        *(entry(x, f"{_words(x)} risk", f"IF(SUM(drivers.{x})>0,NA(),0)", cite("by_risk")) for x in risks(exercise)),
        Chart("The SCR over time", "line", "projected.time.drawn", _series(projected, best_estimates), axis="Year"),
    ]
    shown = max(len(projected), len(best_estimates)) or YEARS // 2
    scrs = projection("SCRs", "projected", "Level 1: projected SCRs", [_amounts("scr", "SCR", projected)])
    run_off = projection("Run-off", "run_off", "Level 3: the run-off", _proportional(best_estimates))
    return [
        Form("Risk margin", "Risk margin", blocks),
        drawn(scrs, shown + 1, "time", "scr"),
        projection("Drivers", "drivers", "Level 2: each risk's driver", _by_risk(drivers, risks(exercise))),
        drawn(run_off, shown + 1, "scr"),
        curve_sheet(inputs.get("rates"), years),
    ]


def _series(projected: list[float], best_estimates: list[float]) -> dict[str, str]:
    series = {"Projected": "projected.scr.drawn"} if projected or not best_estimates else {}
    return series | (
        {"In proportion to the best estimate": "run_off.scr.drawn"} if best_estimates or not projected else {}
    )


def _words(risk: str) -> str:
    return risk.replace("_", "-").capitalize()


def _first(column: str) -> str:
    return f'IF({column.split(".")[0]}.rows>0,INDEX({column},1),"none")'


def _amounts(name: str, label: str, values: list[float]) -> Column:
    return Column(name, label, Number(name, f"{label} at that time", units.AMOUNT), values)


def _proportional(best_estimates: list[float]) -> list[Column]:
    scr = Column("scr", "SCR", formula="scr*[best_estimate]/INDEX(run_off.best_estimate,1)")
    return [_amounts("best_estimate", "Best estimate", best_estimates), scr]


def _by_risk(drivers: np.ndarray, names: tuple[str, ...]) -> list[Column]:
    given = [_amounts(risk, f"{_words(risk)} driver", list(drivers[:, i])) for i, risk in enumerate(names)]
    charges = [
        Column(
            f"{risk}_charge", f"{_words(risk)} risk", formula=f"IF({risk}=0,0,{risk}*[{risk}]/INDEX(drivers.{risk},1))"
        )
        for risk in names
    ]
    basic = aggregated([f"[{risk}_charge]" for risk in names[:-1]], "scr.correlation")
    return [*given, *charges, Column("scr", "SCR", formula=f"{basic}+[operational_charge]")]


del ARGUMENTS["rate"]  # a column of that name is the curve, whose first year the duration method takes
_NEEDS = "scr and rates; or scr, best_estimates and rates; or scr, duration and rate; or best_estimate"
TAB = HelperTab("risk_margin", "Risk margin", list(ARGUMENTS.values()), calculate, sheets, _NEEDS, {"rate": "rates"})
