"""The curve workbook: Levels A and B, their shocks, and inflation."""

from collections.abc import Sequence

import udfs
from udfs.arguments import Number, Rates, Series
from workbooks.helper_tabs import extrapolated_shocks, insurer_curves
from workbooks.helper_tabs.curve_sheet import YEARS, line_charts, maturity_column
from workbooks.helper_tabs.interpolation import interpolated
from workbooks.helper_tabs.tab import HelperTab, Inputs, arguments_of, known, result_of
from workbooks.layout import Block, Column, Entry, Form, Heading, Listing, Note, Overview, Step
from xlcalc import units
from xlcalc.curves.shocks import are_extrapolated
from xlcalc.exercises import Exercise

_MIX = arguments_of(udfs.EIOPA_RISK_PREMIUM)
ARGUMENTS = _MIX | {
    "rates": Rates(),
    "inflation": Series("inflation", "The annual spot rate of inflation", units.RATE),
    "rates_with_va": Series("rates_with_va", "The annual spot rate with the volatility adjustment", units.RATE),
    "real_wage_growth": Number("real_wage_growth", "Yearly growth of wages above prices", units.RATE),
}
_MIX_LABELS = ("Government bonds", "Non-financial corporate bonds", "Financial corporate bonds", "Other investments")


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if are_extrapolated(exercise):
        return extrapolated_shocks.shown_rates(inputs, insurer_curves.MATURITIES_SHOWN, exercise)
    return known({"risk_premium": result_of(udfs.EIOPA_RISK_PREMIUM, inputs, exercise)})


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    if not exercise.applies("inflation_shock"):
        return insurer_curves.sheets(inputs, exercise)
    curve = inputs.get("rates")
    rates = [] if curve is None else list(curve.spot(YEARS) if curve.flat else curve.rates)
    inflation, with_va = ([] if inputs.get(x) is None else list(inputs[x]) for x in ("inflation", "rates_with_va"))
    years = max(len(rates), len(inflation), len(with_va), YEARS)

    # A blank workbook has every chart. A filled one has those that it has the figures for.
    levels = {"Level A": "curve.rate"}
    if not rates or calculate(inputs, exercise):
        levels["Level B"] = "curve.level_b"
    shocks = {"Level A": "curve.rate", "Up": "shocks.up", "Down": "shocks.down"}
    charts, drawn = line_charts("rates", len(rates), {"Spot rates": levels, "Level A under the rate shocks": shocks})
    if inflation or not rates:
        prices = {"Inflation": "prices.inflation", "Up": "prices.up", "Down": "prices.down"}
        more = line_charts("inflation", min(len(inflation), len(rates)), {"Inflation under the shocks": prices})
        charts, drawn = charts + more[0], drawn + more[1]
    return [
        Form("Curves", "Interest rate and inflation curves", [*_summary(inputs), *charts]),
        _levels(rates, years),
        _shocks(years),
        _inflation(inflation, years),
        _with_va(with_va, years),
        *drawn,
    ]


def _summary(inputs: Inputs) -> list[Block]:
    def at(year: int, column: str) -> str:
        return f'IF({year}<=curve.rows,INDEX(curve.{column},{year}),"")'

    # A class left blank beside others is not taken as nil.
    unused = "AND(" + ",".join(f'TRIM(input.{name}&"")=""' for name in _MIX) + ")"
    mix = [
        Entry(name, label, argument, inputs.get(name), f'IF({unused},"none",NA())', "HBS.10.38-40")
        for (name, argument), label in zip(_MIX.items(), _MIX_LABELS, strict=True)
    ]
    weighted = "+".join(f"{name}*INDEX(expected_return.premium,{index})" for index, name in enumerate(_MIX, 1))
    whole = "+".join(_MIX)
    premium = f'IF({unused},"not filled",IF({whole}>0,({weighted})/({whole}),NA()))'
    growth = "real_wage_growth"
    shown = [
        (f"Year {year}", "rate", [at(year, "rate"), at(year, "level_b")]) for year in insurer_curves.MATURITIES_SHOWN
    ]
    return [
        Note("Paste the risk-free rates into the sheet Rates. Level B needs the asset mix, with 0 for an empty class."),
        Heading("The strategic asset mix, in shares or amounts"),
        *mix,
        Step("risk_premium", "Risk premium of Level B", premium, "rate", "HBS.10.41", True),
        Heading("Wages"),
        Entry(growth, "Real wage growth", ARGUMENTS[growth], inputs.get(growth), '"none"', "HBS.10.48"),
        Overview("spot", "Spot rates", ["Level A", "Level B"], shown),
    ]


def _level_b(formula: str) -> str:
    return f'IF(risk_premium="not filled","",{formula})'


def _levels(rates: Sequence[float], years: int) -> Listing:
    level_b_factor = _level_b("(1+[level_b])^(-[maturity])")
    columns = [
        maturity_column(years),
        Column("rate", "Level A spot rate", Number("rate", "The basic risk-free spot rate", units.RATE), rates),
        Column("factor", "Level A discount factor", formula="(1+[rate])^(-[maturity])", style="fine", width=16),
        Column("level_b", "Level B spot rate", formula=_level_b("[rate]+risk_premium"), style="rate"),
        Column("level_b_factor", "Level B discount factor", formula=level_b_factor, style="fine", width=16),
    ]
    note = "Annual spot rates from year 1, without gaps. Level B adds the risk premium to each (HBS.10.41)."
    return Listing("Rates", "curve", "Level A and Level B", note, columns, years, unbroken=True)


def _shocks(years: int) -> Listing:
    def column(name: str, label: str, formula: str, style: str = "rate") -> Column:
        return Column(name, label, formula=f'IF([maturity]<=curve.rows,{formula},"")', style=style)

    def relative(direction: str) -> str:
        return interpolated("[maturity]", "interest.maturities", f"interest.{direction}")

    share = "interest.linked_share"
    shocked = [
        ("up", "up", "[rate]+MAX([rate]*[rise],interest.least_rise)"),
        ("down", "down", "[rate]+MAX([rate],0)*[fall]"),
        ("linked_up", "up, inflation-linked", f"[rate]+MAX([rate]*{share}*[rise],interest.linked_least_rise)"),
        ("linked_down", "down, inflation-linked", f"[rate]+MAX([rate],0)*{share}*[fall]"),
    ]
    columns = [
        maturity_column(years),
        column("rate", "Level A", "INDEX(curve.rate,[maturity])"),
        column("rise", "Relative change, up", relative("up"), "share"),
        column("fall", "Relative change, down", f"-{relative('down')}", "share"),
        *(column(name, f"Level A {label}", formula) for name, label, formula in shocked),
        *(column(f"level_b_{x}", f"Level B {label}", _level_b(f"[{x}]+risk_premium")) for x, label, _ in shocked),
    ]
    note = (
        "The shocks of SCR.5.24-27, and the smaller ones for a fund with inflation-linked obligations (SCR.5.35-38). "
        "Level B is the shocked Level A plus the unchanged risk premium."
    )
    return Listing("Shocks", "shocks", "Spot rates under the shocks", note, columns, years, checked=False)


def _inflation(inflation: Sequence[float], years: int) -> Listing:
    def shocked(direction: str) -> list[Column]:
        change = f"INDEX(shocks.linked_{direction},[maturity])-INDEX(curve.rate,[maturity])"
        rate = f'IF([maturity]<=curve.rows,[inflation]+{change},"")'
        index = f'IF([maturity]<=curve.rows,(1+[{direction}])^[maturity],"")'
        return [
            Column(direction, f"Inflation, {direction}", formula=rate, style="rate"),
            Column(f"index_{direction}", f"Price index, {direction}", formula=index, style="fine"),
        ]

    wages = 'IF(real_wage_growth="none","",[index]*(1+real_wage_growth)^[maturity])'
    columns = [
        maturity_column(years),
        Column("inflation", "Spot rate of inflation", ARGUMENTS["inflation"], inflation),
        Column("index", "Price index", formula="(1+[inflation])^[maturity]", style="fine"),
        Column("wage_index", "Wage index", formula=wages, style="fine"),
        *shocked("up"),
        *shocked("down"),
    ]
    note = (
        "From year 1, without gaps; the indices are 1 today. The wage index needs the real wage growth (HBS.10.48). "
        "A shock moves inflation by as much as the nominal rate (SCR.5.37), so it ends where the rates end."
    )
    return Listing("Inflation", "prices", "Prices and wages", note, columns, years, unbroken=True)


def _with_va(rates: Sequence[float], years: int) -> Listing:
    above = 'IF([maturity]<=curve.rows,[rate]-INDEX(curve.rate,[maturity]),"")'
    columns = [
        maturity_column(years),
        Column("rate", "Spot rate", ARGUMENTS["rates_with_va"], rates),
        Column("factor", "Discount factor", formula="(1+[rate])^(-[maturity])", style="fine"),
        Column("above", "Above Level A", formula=above, style="rate"),
    ]
    note = "Only for the sensitivity analysis of the best estimate (HBS.10.2-3). From year 1, without gaps."
    return Listing("With VA", "with_va", "With the volatility adjustment", note, columns, years, unbroken=True)


TAB = HelperTab(
    "curves", "Curves", list(ARGUMENTS.values()), calculate, sheets, "rates", {"rate": "rates"}, requires="rate_shock"
)
