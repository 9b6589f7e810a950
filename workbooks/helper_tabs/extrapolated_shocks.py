"""The rate shocks of 2027, for the tabs that have a basic curve: by the tables, and then extrapolated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Argument
from workbooks.helper_tabs.curve_sheet import maturity_column
from workbooks.helper_tabs.interpolation import interpolated
from workbooks.helper_tabs.tab import SPARE_ROWS, Inputs, arguments_of
from workbooks.layout import Block, Column, Entry, Heading, Listing, Note, Step
from xlcalc.curves import alternative, market_curve, shocks
from xlcalc.curves.discounting import Curve
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats

_OF_FUNCTIONS = arguments_of(udfs.EIOPA_SHOCKED_CURVE, udfs.EIOPA_ALTERNATIVE_CURVE)
_SPOT = replace(udfs.EIOPA_LAST_LIQUID_FORWARD.arguments[1], name="liquid_rate", optional=True, blank=np.nan)
_LIQUID: dict[str, Argument] = {
    "Maturity": replace(_OF_FUNCTIONS["maturities"], name="liquid_maturity"),
    "Weight": replace(_OF_FUNCTIONS["weights"], name="weight"),
    "Market's spot rate, if known": _SPOT,
}
ARGUMENTS = {x.name: x for x in (*_LIQUID.values(), *(_OF_FUNCTIONS[x] for x in ("ufr", "speed", "forward")))}
FIRST_WEIGHTED = "IF(SUM(liquid.weight)>0,MIN(liquid.weighted),extrapolation.smoothing_point)"
FIRST_WEIGHT = "SUMIF(liquid.liquid_maturity,smoothing_point,liquid.weight)"
HAS_ROW_BEFORE = "MIN(liquid.liquid_maturity)<MAX(smoothing_point,2)"
_SIGNS = {"up": "+", "down": "-"}
_EXTRAPOLATES = "AND(liquid.rows>0,curve.rows>smoothing_point)"


def weighted_maturity() -> Column:
    return Column("weighted", "Has a weight", formula='IF([weight]>0,[liquid_maturity],"")', style="count")


def shocked_curve(inputs: Inputs, years: int, direction: str, exercise: Exercise) -> Floats:
    """Under any exercise."""
    at, curve = np.arange(1.0, years + 1), inputs["rates"]
    if not shocks.are_extrapolated(exercise):
        for name in sorted(ARGUMENTS.keys() & inputs.keys()):
            raise InputError(name, f"is for the shocks of 2027, which {exercise.name} does not have. Leave it out.")
        return shocks.shocked_rate(at, curve.spot(years), direction, None, exercise).value
    point = exercise["extrapolation.smoothing_point"].value
    if "weight" in inputs:
        point = market_curve.first_smoothing_point(inputs["liquid_maturity"], inputs["weight"])
    if years <= point:
        return shocks.liquid_shock(at, curve.spot(years), direction, exercise).value
    if "weight" not in inputs:
        cause = f"is needed, as the shocks are extrapolated beyond year {point}."
        raise InputError("weight", f"{cause} Give EIOPA's weights, each beside its liquid_maturity.")
    shift = _extrapolation(inputs, point, exercise).shift(curve, direction, at, exercise)
    return shocks.above_floor(at, Figure("", curve.spot(years) + shift.value), direction, exercise).value


def _extrapolation(inputs: Inputs, point: int, exercise: Exercise) -> market_curve.Extrapolation:
    curve, maturities, weights = inputs["rates"], inputs["liquid_maturity"], inputs["weight"]
    curve = Curve(curve.spot(150)) if curve.flat else curve
    ufr = inputs.get("ufr", exercise["curves.ufr"].value)
    speed = inputs.get("speed", exercise["extrapolation.speed"].value)
    rates, forward = inputs.get("liquid_rate", np.full(len(weights), np.nan)), inputs.get("forward")
    if np.isnan(rates).any() and not np.isnan(rates).all():
        raise InputError("liquid_rate", "is blank in some rows. Give it for every maturity, or for none.")
    if np.isnan(rates).all():
        market_curve.check_row_before(maturities, weights, "liquid_maturity")
        forward = alternative.implied_forward(curve, point, ufr, speed)[0] if forward is None else forward
        rates = market_curve.rates_behind(curve, maturities, weights, forward, exercise)
    elif forward is None:
        forward = market_curve.weighted_forward(maturities, rates, weights, exercise)
    return market_curve.Extrapolation(maturities, rates, weights, forward, ufr, speed)


def shown_rates(inputs: Inputs, years: Sequence[int], exercise: Exercise) -> dict[str, float]:
    if "weight" not in inputs or "rates" not in inputs:
        return {}
    shown = [year for year in years if inputs["rates"].flat or year <= len(inputs["rates"].rates)]
    curves = {side: shocked_curve(inputs, max(shown), side, exercise) for side in shocks.DIRECTIONS}
    return {f"{side}_{year}": float(rates[year - 1]) for side, rates in curves.items() for year in shown}


def terms(inputs: Inputs, exercise: Exercise, with_adjustment: bool = False) -> list[Block]:
    """The rows of the first sheet that `sheets` read."""
    if not shocks.are_extrapolated(exercise):
        return []
    paragraph = exercise.cite("shock_extrapolation")

    def entry(name: str, label: str, default: str) -> Entry:
        return Entry(name, label, _OF_FUNCTIONS[name], inputs.get(name), default, paragraph)

    def step(name: str, label: str, formula: str) -> Step:
        return Step(name, label, f'IF({_EXTRAPOLATES},{formula},"none")', "rate", paragraph)

    def weighted(name: str) -> str:
        return f"SUMPRODUCT(liquid.weight,liquid.{name})"

    def shocked_forward(side: str) -> str:
        return f"IF({usable},forward+{weighted(f'forward_{side}')}-{weighted('forward')},NA())"

    implied = "LN(1+ufr)+SUMPRODUCT(shocks.excess,shocks.slope)/SUMSQ(shocks.slope)"
    forward = f"IF(COUNT(liquid.liquid_rate)=0,{implied},{weighted('given_forward')})"
    has_rates = f"OR(AND(COUNT(liquid.liquid_rate)=0,{HAS_ROW_BEFORE}),COUNT(liquid.liquid_rate)=liquid.rows)"
    usable = f"AND(ABS(SUM(liquid.weight)-1)<=0.000001,{has_rates})"
    later = 'SUMIF(liquid.liquid_maturity,">"&smoothing_point,liquid.weight)'
    gap = f"IF(OR(COUNT(liquid.liquid_rate)>0,{later}=0),0,(forward-{weighted('given_forward')})/{later})"
    return [
        Heading("The extrapolation"),
        Note("Give a curve that is extrapolated by these rules, and its weights on the sheet Liquid rates."),
        Step("smoothing_point", "First smoothing point", FIRST_WEIGHTED, "count", paragraph),
        entry("ufr", "Ultimate forward rate", "curves.ufr"),
        entry("speed", "Speed of convergence", "extrapolation.speed"),
        entry("forward", "Last liquid forward rate", f'IF({_EXTRAPOLATES},IF({usable},{forward},NA()),"none")'),
        *(step(f"forward_{x}", f"That rate, {x}", shocked_forward(x)) for x in _SIGNS),
        step("gap", "Market's later forwards less the curve's", gap),
        *[entry("adjustment", "Volatility adjustment", "0")] * _has_adjustment(exercise, with_adjustment),
    ]


def _has_adjustment(exercise: Exercise, is_wanted: bool) -> bool:
    return is_wanted and alternative.is_from_market(exercise)


def _shocked(maturity: str, rate: str, direction: str) -> str:
    relative = interpolated(maturity, "interest.maturities", f"interest.{direction}")
    shift = interpolated(maturity, "interest.shift_maturities", f"interest.shift_{direction}")
    return _floored(maturity, f"{rate}{_SIGNS[direction]}({rate}*{relative}+{shift})", direction)


def _floored(maturity: str, rate: str, direction: str) -> str:
    floor = interpolated(maturity, "interest.floor_maturities", "interest.floors")
    return rate if direction == "up" else f"MAX({rate},{floor})"


def sheets(inputs: Inputs, years: int, exercise: Exercise, with_adjustment: bool) -> list[Listing]:
    return [_liquid(inputs), _shocks(years, exercise, _has_adjustment(exercise, with_adjustment))]


def _liquid(inputs: Inputs) -> Listing:
    def column(name: str, label: str, formula: str, first: str = "", style: str = "rate") -> Column:
        when = f"IF({_EXTRAPOLATES},{{}},0)".format
        return Column(name, label, formula=when(formula), first=first and when(first), style=style, width=16)

    def forward(name: str, label: str, growth: str) -> Column:
        at_point = f"SUMIF(liquid.liquid_maturity,smoothing_point,liquid.{growth})"
        beyond = f"([{growth}]-{at_point})/([liquid_maturity]-smoothing_point)"
        step = f"([{growth}]-[{growth}:above])/([liquid_maturity]-[liquid_maturity:above])"
        formula = f"IF([liquid_maturity]>smoothing_point,{beyond},{step})"
        return column(name, label, formula, f"[{growth}]/[liquid_maturity]")

    on_curve = (
        "IF(AND([liquid_maturity]<=curve.rows,MOD([liquid_maturity],1)=0),INDEX(curve.rate,[liquid_maturity]),NA())"
    )
    given = f"[liquid_maturity]*LN(1+IF(ISNUMBER([liquid_rate]),[liquid_rate],{on_curve}))"
    order = ("[liquid_maturity]>[liquid_maturity:above]", "Sort the maturities")
    columns = [
        *(
            Column(x.name, label, x, inputs.get(x.name, ()), rule=order if label == "Maturity" else None)
            for label, x in _LIQUID.items()
        ),
        weighted_maturity(),
        column("given", "Logarithm of growth, as given", given, style="fine"),
        forward("given_forward", "Its forward rate", "given"),
        column("growth", "The same, as used", "[given]+gap*MAX([liquid_maturity]-smoothing_point,0)", style="fine"),
        column("rate", "Spot rate", "EXP([growth]/[liquid_maturity])-1"),
        forward("forward", "Forward rate", "growth"),
    ]
    for side in _SIGNS:
        growth = f"[liquid_maturity]*LN(1+{_shocked('[liquid_maturity]', '[rate]', side)})"
        columns += [
            column(f"growth_{side}", f"Logarithm of growth, {side}", growth, style="fine"),
            forward(f"forward_{side}", f"Forward rate, {side}", f"growth_{side}"),
        ]
    note = "From the liquid maturity before the first smoothing point, which has weight 0. The weights add up to 1."
    rows = len(inputs.get("weight", ())) + SPARE_ROWS // 10
    return Listing("Liquid rates", "liquid", "The last liquid forward rate", note, columns, rows, unbroken=True)


def _shocks(years: int, exercise: Exercise, with_adjustment: bool) -> Listing:
    def column(name: str, label: str, formula: str, style: str = "rate", blank: str = '""') -> Column:
        return Column(name, label, formula=f"IF([maturity]<=curve.rows,{formula},{blank})", style=style, width=16)

    def extrapolated(start: str, forward: str, ufr: str) -> str:
        later = f"LN(1+{ufr})*([beyond]-[years])+{forward}*[years]"
        return f"EXP((smoothing_point*LN(1+INDEX({start},smoothing_point))+{later})/[maturity])"

    excess = "LN(1+[rate])-(smoothing_point*LN(1+INDEX(curve.rate,smoothing_point))+LN(1+ufr)*[beyond])/[maturity]"
    columns = [maturity_column(years), column("rate", "Basic", "INDEX(curve.rate,[maturity])")]
    for side, sign in _SIGNS.items():
        after = extrapolated(f"shocks.liquid_{side}", f"forward_{side}", f"ufr{sign}interest.ufr_shift")
        later = f"[rate]+{_floored('[maturity]', f'{after}-1', side)}+1-{extrapolated('curve.rate', 'forward', 'ufr')}"
        later = f"IF(liquid.rows>0,{_floored('[maturity]', later, side)},NA())"
        columns.append(column(side, side.capitalize(), f"IF([beyond]=0,[liquid_{side}],{later})"))
    factor = f"(1+adjustment)^(([maturity]-[beyond]+{FIRST_WEIGHT}*[years])/[maturity])"
    factor = f"IF(AND([beyond]>0,liquid.rows=0,adjustment<>0),NA(),{factor})"
    for name, label in (("rate", "Basic"), ("up", "Up"), ("down", "Down")) if with_adjustment else ():
        columns.append(column(f"{name}_va", f"{label}, with VA", f"(1+[{name}])*{factor}-1"))
    columns += [
        *(column(f"liquid_{x}", f"{x.capitalize()}, if liquid", _shocked("[maturity]", "[rate]", x)) for x in _SIGNS),
        column("beyond", "Years beyond the point", "MAX([maturity]-smoothing_point,0)", "count"),
        column("years", "Years at the liquid forward", "(1-EXP(-speed*[beyond]))/speed", "years"),
        column("slope", "As a share of the maturity", "[years]/[maturity]", "fine", "0"),
        column("excess", "Above the UFR's curve", f"IF([beyond]=0,0,{excess})", "rate", "0"),
    ]
    note = f"The shocks of {exercise.cite('rate_shock')}. A matching adjustment is added to them unchanged."
    return Listing("Shocks", "shocks", "Spot rates under the shocks", note, columns, years, checked=False)
