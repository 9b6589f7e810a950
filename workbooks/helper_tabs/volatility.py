"""The helper tab for an insurer's own volatility adjustment in one currency."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Number
from workbooks.helper_tabs.tab import SPARE_ROWS, HelperTab, Inputs, arguments_of
from workbooks.layout import Block, Column, Entry, Form, Heading, Listing, Note, Step
from xlcalc import units
from xlcalc.curves import volatility
from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise

_SPREAD, _AVERAGE, _GOVERNMENT = udfs.EIOPA_VA_RISK_CORRECTION.arguments[:-1]
PORTFOLIO = {
    "Weight": Number("weight", "The class's share of the whole portfolio", units.SHARE, by_row=True),
    "Spread": replace(_SPREAD, name="class_spread"),
    "Long-term average": _AVERAGE,
    "EEA government": _GOVERNMENT,
}
_ONCE = arguments_of(udfs.EIOPA_VA_SPECIFIC, udfs.EIOPA_VA_RATIO_4, udfs.EIOPA_VA_RATIO_5)
_CATEGORIES = [f"category_{name}" for name in volatility.CATEGORIES]


def ratio_4(assets: str, liabilities: str) -> str:
    return f"IF({liabilities}>0,MIN({assets}/{liabilities},1),0)"


def ratio_5(amounts: list[str]) -> str:
    weighted = "+".join(f"INDEX(volatility.illiquidity_factors,{i})*{x}" for i, x in enumerate(amounts, 1))
    whole = "+".join(amounts)
    return f"MAX(IF({whole}=0,0,MIN(({weighted})/({whole}),1)),volatility.least_illiquidity_ratio)"


def _of_portfolio(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if "weight" not in inputs:
        return {}
    weight, spread = inputs["weight"], inputs["class_spread"]
    if not 0 < weight.sum() <= 1 + 1e-9:
        raise InputError("weight", f"adds up to {shown(weight.sum())}. Give shares of the whole portfolio.")
    government = inputs.get("government", np.zeros(len(weight), bool))
    correction = volatility.risk_correction(spread, inputs["long_term_spread"], government, exercise).value
    scale = volatility.scaling_factor(float(weight.sum()), 0.0, exercise).value
    return {"spread": float(weight @ (spread - correction)), "scale": scale}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    found = _of_portfolio(inputs, exercise)
    if "asset_pvbp" in inputs and "liability_pvbp" in inputs:
        found["ratio_4"] = volatility.overshooting_ratio(inputs["asset_pvbp"], inputs["liability_pvbp"], exercise).value
    if set(_CATEGORIES) & set(inputs):
        first, second, third = (inputs.get(name, 0.0) for name in _CATEGORIES)
        found["ratio_5"] = volatility.illiquidity_ratio(first, second, third, exercise).value
    names = ("spread", "scale", "ratio_4", "ratio_5")
    if set(names) - {*found, *inputs}:
        return {}
    used = {name: (found | inputs)[name] for name in names}
    figure = volatility.specific_adjustment(**used, country=inputs.get("country"), exercise=exercise)
    return {"adjustment": figure.value} | used


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def entry(name: str, label: str, calculation: str, default: str = "") -> Entry:
        return Entry(name, label, _ONCE[name], inputs.get(name), default, exercise.cite(calculation))

    def of_portfolio(formula: str) -> str:
        return f"IF(AND(portfolio.rows>0,SUM(portfolio.weight)<=1.000000001),{formula},NA())"

    paragraph = exercise.cite("volatility_specific")
    given = ",".join(f"input.{name}" for name in _CATEGORIES)
    corrected = of_portfolio("SUM(portfolio.corrected)")
    scale = of_portfolio("1/SUM(portfolio.weight)")
    mismatch = f"IF(COUNT(asset_pvbp,liability_pvbp)=2,{ratio_4('asset_pvbp', 'liability_pvbp')},NA())"
    illiquidity = f"IF(COUNT({given})>0,{ratio_5(_CATEGORIES)},NA())"
    blocks: list[Block] = [
        Note("For one currency. A figure that you type in replaces the one that would be derived."),
        Heading("Result"),
        Step("adjustment", "Volatility adjustment", "general*ratio_4*ratio_5+country", "adjustment", paragraph, True),
        Step("general", "Before your ratios", "volatility.application_ratio*scale*spread", "adjustment", paragraph),
        Heading("The representative portfolio"),
        entry("spread", "Risk-corrected spread (blank: from the next sheet)", "risk_correction", corrected),
        entry("scale", "Scaling factor (blank: from the next sheet)", "volatility_scale", scale),
        entry("country", "Macroeconomic adjustment", "volatility_country", "0"),
        Heading("The mismatch of assets and obligations"),
        entry("asset_pvbp", "PVBP of fixed income assets", "asset_pvbp", '"none"'),
        entry("liability_pvbp", "PVBP of the net best estimate", "liability_pvbp", '"none"'),
        entry("ratio_4", "Application ratio 4", "overshooting_ratio", mismatch),
        Heading("The illiquidity of the obligations"),
        *(
            entry(key, f"Best estimate of category {name.upper()}", "illiquidity_category", "0")
            for key, name in zip(_CATEGORIES, volatility.CATEGORIES, strict=True)
        ),
        entry("ratio_5", "Application ratio 5", "illiquidity_ratio", illiquidity),
    ]
    below, above = (f'INDEX(volatility.risk_correction,IF([government]="yes",1,2),{column})' for column in (1, 2))
    spread, average = "MAX([class_spread],0)", "MAX([long_term_spread],0)"
    correction = f"{below}*MIN({spread},{average})+{above}*MAX({spread}-{average},0)"
    columns = [
        *(Column(x.name, label, x, inputs.get(x.name, ())) for label, x in PORTFOLIO.items()),
        Column("correction", "Risk correction", formula=correction, style="rate"),
        Column("corrected", "Weighted, after it", formula="[weight]*([class_spread]-[correction])", style="rate"),
    ]
    note = f"One row for each class of fixed income ({exercise.cite('risk_correction')})."
    rows = len(inputs.get("weight", ())) + SPARE_ROWS // 4
    return [
        Form("Volatility adjustment", "Volatility adjustment", blocks),
        Listing("Portfolio", "portfolio", "The representative portfolio", note, columns, rows),
    ]


TAB = HelperTab(
    "volatility_adjustment",
    "Volatility adjustment",
    [*_ONCE.values(), *PORTFOLIO.values()],
    calculate,
    sheets,
    "spread and scale, or weight, class_spread and long_term_spread; ratio_4, or asset_pvbp and liability_pvbp; and "
    "ratio_5, or category_i, category_ii and category_iii",
    requires="volatility_specific",
)
