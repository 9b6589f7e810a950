"""The helper tab for the alternative extrapolation, beside the curve that it replaces."""

import re
from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Argument
from workbooks.helper_tabs.curve_sheet import YEARS, curve_sheet, factor
from workbooks.helper_tabs.extrapolated_shocks import FIRST_WEIGHT, FIRST_WEIGHTED, HAS_ROW_BEFORE, weighted_maturity
from workbooks.helper_tabs.interpolation import interpolated
from workbooks.helper_tabs.tab import SPARE_ROWS, HelperTab, Inputs, arguments_of, drawn
from workbooks.layout import Block, Chart, Column, Entry, Form, Heading, Listing, Note, Step
from xlcalc.curves import alternative, bootstrap
from xlcalc.curves.bootstrap import INSTRUMENTS
from xlcalc.curves.discounting import Curve
from xlcalc.curves.market_curve import check_row_before, first_smoothing_point
from xlcalc.curves.smith_wilson import COUPONS_A_YEAR
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise

_MATURITY, _RATE, _WEIGHT = udfs.EIOPA_LAST_LIQUID_FORWARD.arguments[:3]
_OF_MARKET = {name: arguments_of(udfs.EIOPA_BOOTSTRAP)[name] for name in ("instrument", "cra")}
_LIQUID: dict[str, Argument] = {
    "Maturity": replace(_MATURITY, name="liquid_maturity"),
    "Spot rate": replace(_RATE, name="liquid_rate"),
    "Weight": replace(_WEIGHT, name="weight"),
}
_ONCE = arguments_of(udfs.EIOPA_ALTERNATIVE_CURVE, udfs.EIOPA_ALTERNATIVE_VA_CURVE)
del _ONCE["at"]
_SHOWN = (60, 30, 100)
_FROM_CURVE = "Put the current curve on the sheet Curve. It is kept up to the first smoothing point."
_FROM_MARKET = (
    "Put the market's rates on the next sheet. A curve on the sheet Curve replaces them as far as it is liquid."
)
_COUPONS = "".join(f'IF(instrument="{x}",{n},' for x, n in COUPONS_A_YEAR.items()) + "NA()" + ")" * len(COUPONS_A_YEAR)
_DEFAULTS = {
    "smoothing_point": FIRST_WEIGHTED,
    "ufr": "curves.ufr",
    "speed": "extrapolation.speed",
    "forward_weight": f"IF(adjustment=0,0,IF(liquid.rows>0,{FIRST_WEIGHT},NA()))",
}


def _from_market(inputs: Inputs, exercise: Exercise) -> Inputs:
    """With all that the law of 2027 and the market's rates supply."""
    found = {"ufr": exercise["curves.ufr"].value, "speed": exercise["extrapolation.speed"].value} | inputs
    if "weight" not in inputs:
        return {"smoothing_point": exercise["extrapolation.smoothing_point"].value} | found
    if "instrument" not in inputs:
        raise InputError("instrument", f"is needed, to say what liquid_rate holds. Use: {', '.join(INSTRUMENTS)}.")
    maturities, quotes, weights = (inputs[x.name] for x in _LIQUID.values())
    spot = bootstrap.spot_rates(maturities, quotes, maturities, inputs["instrument"], inputs.get("cra"), exercise).value
    point = first_smoothing_point(maturities, weights)
    if "rates" in inputs and "forward" not in inputs:
        check_row_before(maturities, weights, "liquid_maturity")
    curve = Curve(bootstrap.between(maturities, spot, np.arange(1.0, maturities[-1] // 1 + 1)))
    usual = {"smoothing_point": point, "forward_weight": weights[weights > 0][0], "rates": curve}
    return usual | found | {"liquid_rate": spot}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if alternative.is_from_market(exercise):
        inputs = _from_market(inputs, exercise)
    for name in sorted(_OF_MARKET.keys() & inputs.keys()) if not alternative.is_from_market(exercise) else ():
        raise InputError(name, f"is for the rules of 2027, and {exercise.name} takes spot rates. Leave it out.")
    if {"rates", "smoothing_point", "ufr", "speed"} - set(inputs) or not {"forward", "weight"} & set(inputs):
        return {}
    point, speed, years = inputs["smoothing_point"], inputs["speed"], np.arange(1.0, YEARS + 1)
    forward = inputs.get("forward")
    if forward is None:
        maturities, rates, weights = (inputs[x.name] for x in _LIQUID.values())
        forward = alternative.last_liquid_forward(maturities, rates, weights, point, exercise).value
    basic = alternative.spot_rates(inputs["rates"], point, years, forward, inputs["ufr"], speed, exercise).value
    found = {f"rate_{year}": basic[year - 1] for year in _SHOWN} | {"forward": forward}
    if inputs.get("adjustment"):
        if "forward_weight" not in inputs:
            raise InputError("adjustment", "needs the column forward_weight too. Give it.")
        curve = replace(inputs["rates"], rates=basic, flat=False)
        adjusted = alternative.with_volatility_adjustment(
            curve, inputs["adjustment"], point, years, speed, inputs["forward_weight"], exercise
        )
        found |= {f"rate_with_va_{year}": adjusted.value[year - 1] for year in _SHOWN}
    return found


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    paragraph, is_law = exercise.cite("alternative_extrapolation"), alternative.is_from_market(exercise)
    defaults = _DEFAULTS if is_law else {}

    def entry(name: str, label: str, default: str = "") -> Entry:
        argument = (_ONCE | _OF_MARKET)[name]
        return Entry(name, label, argument, inputs.get(name), defaults.get(name, default), paragraph)

    usable = "AND(liquid.rows>0,ABS(SUM(liquid.weight)-1)<=0.000001,COUNTIF(liquid.liquid_maturity,smoothing_point)=1)"
    series = {"As given": "curve.rate.drawn", "Alternative": "alternative.rate.drawn"}
    if is_law:
        usable = f"AND({usable},OR(curve.rows=0,{HAS_ROW_BEFORE}))"
        series = {"Basic": "alternative.rate.drawn", "With the adjustment": "alternative.rate_with_va.drawn"}
    last_forward = f"IF({usable},SUM(liquid.part),NA())"
    blocks: list[Block] = [
        Note(_FROM_MARKET if is_law else _FROM_CURVE),
        Heading("Spot rates"),
        *(
            Step(f"{name}_{year}", f"{label} {year}", f"INDEX(alternative.{name},{year})", "rate", paragraph, True)
            for name, label in (("rate", "Year"), ("rate_with_va", "With the volatility adjustment, year"))
            for year in sorted(_SHOWN)
        ),
        Heading("Inputs"),
        *([entry("instrument", "What the liquid rates are"), entry("cra", "Credit risk adjustment", "0")] * is_law),
        *[Step("coupons", "Coupons a year", _COUPONS, "count", paragraph)] * is_law,
        entry("smoothing_point", "First smoothing point"),
        entry("ufr", "Ultimate forward rate"),
        entry("speed", "Speed of convergence"),
        entry("forward", "Last liquid forward rate (blank: from the next sheet)", last_forward),
        entry("adjustment", "Volatility adjustment", "0"),
        entry("forward_weight", "Its share in the last liquid forward rate", "IF(adjustment=0,0,NA())"),
        Chart("Spot rates", "line", "alternative.maturity.drawn", series, "rate", "Maturity"),
    ]
    return [
        Form("Extrapolation", "Alternative extrapolation", blocks),
        _liquid(inputs, is_law),
        drawn(curve_sheet(inputs.get("rates")), YEARS, "rate"),
        drawn(_alternative(paragraph, is_law), YEARS, "maturity", "rate", *["rate_with_va"] * is_law),
    ]


def _bootstrapped() -> list[Column]:
    """What is left of a swap at the maturity above is a bond, whose yield is the forward rate."""

    def column(name: str, label: str, formula: str) -> Column:
        first = re.sub(r"\[\w+:above]", "0", formula)
        return Column(name, label, formula=formula, first=first if first != formula else "", style="fine", width=16)

    price = "(1-[coupon]*[annuity:above])*EXP([growth:above])"
    annuity = "IF(ABS([yield])<0.0000001,[periods]*(1-([periods]+1)*[yield]/2),(1-(1+[yield])^(-[periods]))/[yield])"
    growth = "IF(coupons=0,[liquid_maturity]*LN(1+[coupon]),[growth:above]+[periods]*LN(1+[yield]))"
    return [
        column("coupon", "Adjusted, per period", "([liquid_rate]-cra)/MAX(coupons,1)"),
        column("periods", "Further coupons", "([liquid_maturity]-[liquid_maturity:above])*coupons"),
        column("yield", "Their forward rate", f"IF(coupons=0,0,RATE([periods],[coupon],-{price},1))"),
        column("annuity", "Annuity so far", f"[annuity:above]+EXP(-[growth:above])*{annuity}"),
        column("growth", "Logarithm of growth", growth),
    ]


def _liquid(inputs: Inputs, is_law: bool) -> Listing:
    rules = {"liquid_maturity": ("[liquid_maturity]>[liquid_maturity:above]", "Sort the maturities")}
    if not is_law:  # where the weights say which the point is
        rules["weight"] = ("OR([weight]=0,[liquid_maturity]>=smoothing_point)", "Give 0 before the point")
    at_point = "SUMIF(liquid.liquid_maturity,smoothing_point,liquid.growth)"
    beyond = f"([growth]-{at_point})/([liquid_maturity]-smoothing_point)"
    step = "([growth]-[growth:above])/([liquid_maturity]-[liquid_maturity:above])"
    forward = f"IF([liquid_maturity]>smoothing_point,{beyond},{step})"
    growth = Column("growth", "Logarithm of growth", formula="[liquid_maturity]*LN(1+[liquid_rate])", style="fine")
    labels = {"Spot rate": "Market rate"} if is_law else {}
    columns = [
        *(
            Column(x.name, labels.get(label, label), x, inputs.get(x.name, ()), rule=rules.get(x.name))
            for label, x in _LIQUID.items()
        ),
        *(_bootstrapped() if is_law else [growth]),
        Column("forward", "Forward rate", formula=forward, first="[growth]/[liquid_maturity]", style="rate"),
        Column("part", "Weighted", formula="[weight]*[forward]", style="rate"),
        *[weighted_maturity()] * is_law,
    ]
    note = "Market rates, from the liquid maturity before the first smoothing point. The weights add up to 1."
    if is_law:
        note = "Every liquid maturity, in order. The weights are 0 before the first smoothing point, and add up to 1."
    rows = len(inputs.get("weight", ())) + SPARE_ROWS // (3 if is_law else 10)
    return Listing("Liquid rates", "liquid", "The last liquid forward rate", note, columns, rows, unbroken=True)


def _alternative(paragraph: str, is_law: bool) -> Listing:
    beyond = "([maturity]-[liquid])"
    further = f"LN(1+ufr)*({beyond}-[years])+forward*[years]"
    raised = "[liquid]*LN(1+INDEX(curve.rate,[liquid])+adjustment)+[further]+forward_weight*adjustment*[years]"
    liquid = f"-LN({factor('[liquid]')})"
    if is_law:
        between = interpolated("[liquid]", "liquid.liquid_maturity", "liquid.growth")
        early = "[liquid]*INDEX(liquid.growth,1)/INDEX(liquid.liquid_maturity,1)"
        last = "SUMIF(liquid.liquid_maturity,[liquid],liquid.growth)"
        between = f"IF([liquid]<INDEX(liquid.liquid_maturity,1),{early},IF([liquid]=smoothing_point,{last},{between}))"
        liquid = f"IF(curve.rows>0,{liquid},IF(liquid.rows>0,{between},NA()))"
        raised = "[maturity]*LN(1+[rate])+LN(1+adjustment)*([liquid]+forward_weight*[years])"
    with_va = f"IF(ISNUMBER([rate]),EXP(({raised})/[maturity])-1,NA())"
    columns = [
        Column("maturity", "Maturity", values=range(1, YEARS + 1), style="count"),
        Column("liquid", "Liquid years", formula="MIN([maturity],smoothing_point)", style="count"),
        Column("years", "Years at the liquid forward", formula=f"(1-EXP(-speed*{beyond}))/speed", style="years"),
        Column("further", "Logarithm of later growth", formula=further, style="fine"),
        Column("rate", "Spot rate", formula=f"EXP(([further]+{liquid})/[maturity])-1".replace("+-", "-"), style="rate"),
        Column("rate_with_va", "With the adjustment", formula=with_va, style="rate"),
    ]
    note = f"Forward rates move from the last liquid one to the ultimate one ({paragraph})."
    return Listing("Alternative curve", "alternative", "The alternative curve", note, columns, YEARS, checked=False)


_NEEDS = "rates, smoothing_point, ufr and speed; and forward, or liquid_maturity, liquid_rate and weight"
_NEEDS += ". From 2027, those three and instrument are enough"
_ARGUMENTS = [*_ONCE.values(), *_LIQUID.values(), *_OF_MARKET.values()]
TAB = HelperTab(
    "alternative_extrapolation", "Alternative extrapolation", _ARGUMENTS, calculate, sheets, _NEEDS, {"rate": "rates"}
)
