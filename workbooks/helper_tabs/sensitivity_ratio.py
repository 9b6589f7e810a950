"""The helper tab for the volatility adjustment of 2027 in one currency."""

import numpy as np

import udfs
from workbooks.helper_tabs.tab import SPARE_ROWS, HelperTab, Inputs, arguments_of
from workbooks.helper_tabs.volatility import PORTFOLIO
from workbooks.layout import Block, Column, Entry, Form, Heading, Listing, Note, Step
from xlcalc.curves import sensitivity_ratio as formulas
from xlcalc.curves import volatility
from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise

_ONCE = arguments_of(udfs.EIOPA_VA_OWN, udfs.EIOPA_VA_SENSITIVITY)
_OPTIONAL = ("own_portfolio", "country_spread", "debt_share")


def sensitivity_ratio(assets: str, liabilities: str) -> str:
    return f"IF({liabilities}>0,MAX(MIN({assets}/{liabilities},1),0),1)"


def whole_basis_points(rate: str) -> str:
    return f"ROUND(ROUND({rate}*10000,8),0)/10000"


def _of_portfolio(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if "weight" not in inputs:
        return {}
    weight, spread = inputs["weight"], inputs["class_spread"]
    if not 0 < weight.sum() <= 1 + 1e-9:
        raise InputError("weight", f"adds up to {shown(weight.sum())}. Give shares of the portfolio.")
    government = inputs.get("government", np.zeros(len(weight), bool))
    correction = volatility.risk_correction(spread, inputs["long_term_spread"], government, exercise).value
    return {"spread": float(weight @ (spread - correction) / weight.sum())}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    found = _of_portfolio(inputs, exercise)
    if "asset_pvbp" in inputs and "liability_pvbp" in inputs:
        found["ratio"] = formulas.sensitivity_ratio(inputs["asset_pvbp"], inputs["liability_pvbp"], exercise).value
    if {"spread", "ratio"} - {*found, *inputs}:
        return {}
    spread, ratio = ((found | inputs)[name] for name in ("spread", "ratio"))
    own, country, debt = map(inputs.get, _OPTIONAL)
    adjustment = formulas.own_adjustment(spread, ratio, own, country, debt, exercise).value
    notional = formulas.notional_adjustment(spread, exercise).value
    return {"adjustment": adjustment, "notional": notional, "spread": spread, "ratio": ratio}


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def entry(name: str, label: str, calculation: str, default: str = '"none"') -> Entry:
        return Entry(name, label, _ONCE[name], inputs.get(name), default, exercise.cite(calculation))

    def step(name: str, label: str, formula: str, calculation: str, style: str = "adjustment") -> Step:
        return Step(name, label, formula, style, exercise.cite(calculation), name == "adjustment")

    share, usable = "volatility.application_ratio", "AND(portfolio.rows>0,SUM(portfolio.weight)<=1.000000001)"
    spread = f"IF({usable},SUM(portfolio.corrected)/SUM(portfolio.weight),NA())"
    ratio = f"IF(COUNT(asset_pvbp,liability_pvbp)=2,{sensitivity_ratio('asset_pvbp', 'liability_pvbp')},NA())"
    own = "IF(ISTEXT(own_portfolio),1,MIN(own_portfolio,volatility.greatest_own_portfolio))"
    factor = "MAX(MIN((country_spread*debt_share-volatility.macro.threshold)/volatility.macro.width,1),0)"
    factor = f"IF(AND(ISTEXT(country_spread),ISTEXT(debt_share)),0,IF(ISTEXT(own_portfolio),{factor},NA()))"
    macro = f"IF(factor=0,0,{share}*ratio*MAX(country_spread-volatility.macro.multiple*spread,0)*factor)"
    blocks: list[Block] = [
        Note("For one currency. A figure that you type in replaces the one that would be derived."),
        Heading("Result"),
        step("adjustment", "Volatility adjustment", whole_basis_points("(currency+macro)"), "own_adjustment"),
        step("currency", "Currency adjustment", f"{share}*ratio*spread*{own}", "currency_adjustment"),
        step("macro", "Macro adjustment", macro, "macro_adjustment"),
        Heading("The spread"),
        entry("spread", "Risk-corrected spread (blank: from the next sheet)", "risk_correction", spread),
        entry("own_portfolio", "Your portfolio's spread divided by that, if approved", "currency_adjustment"),
        Heading("The sensitivity of assets and obligations"),
        step(
            "notional",
            "Notional adjustment, to value them with",
            whole_basis_points(f"{share}*spread"),
            "notional_adjustment",
        ),
        entry("asset_pvbp", "PVBP of fixed income assets", "sensitivity_of_assets"),
        entry("liability_pvbp", "PVBP of the best estimate", "sensitivity_of_obligations"),
        entry("ratio", "Credit spread sensitivity ratio", "sensitivity_ratio", ratio),
        Heading("The macro adjustment: for the euro, and not with your own portfolio"),
        entry("country_spread", "The country's risk-corrected spread", "macro_adjustment"),
        entry("debt_share", "The share of debt in its portfolio", "macro_adjustment"),
        step("factor", "Country adjustment factor", factor, "macro_adjustment", "share"),
    ]
    return [Form("Volatility adjustment", "Volatility adjustment", blocks), _portfolio(inputs, exercise)]


def _portfolio(inputs: Inputs, exercise: Exercise) -> Listing:
    kind = 'IF([government]="yes",1,2)'
    first, second, third = (f"INDEX(volatility.risk_correction,{kind},{band})" for band in (1, 2, 3))
    spread, average = "MAX([class_spread],0)", "MAX([long_term_spread],0)"
    bands = (
        f"{first}*MIN({spread},{average})+{second}*MAX(MIN({spread}-{average},{average}),0)"
        f"+{third}*MAX({spread}-2*{average},0)"
    )
    correction = f"MIN({bands},INDEX(volatility.risk_correction_cap,{kind})*{average})"
    columns = [
        *(Column(x.name, label, x, inputs.get(x.name, ())) for label, x in PORTFOLIO.items()),
        Column("correction", "Risk correction", formula=correction, style="rate"),
        Column("corrected", "Weighted, after it", formula="[weight]*([class_spread]-[correction])", style="rate"),
    ]
    note = f"One row for each class of fixed income ({exercise.cite('risk_correction')}). The weights are scaled to 1."
    rows = len(inputs.get("weight", ())) + SPARE_ROWS // 4
    return Listing("Portfolio", "portfolio", "The reference portfolio", note, columns, rows)


TAB = HelperTab(
    "sensitivity_ratio",
    "Volatility adjustment",
    [*_ONCE.values(), *PORTFOLIO.values()],
    calculate,
    sheets,
    "spread, or weight, class_spread and long_term_spread; and ratio, or asset_pvbp and liability_pvbp",
)
