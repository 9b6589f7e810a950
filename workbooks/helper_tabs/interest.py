"""The helper tab that values one bond and one swap, before and after the rate shocks."""

import math
from dataclasses import replace

import udfs
from udfs.arguments import Rates, amount
from workbooks.helper_tabs import extrapolated_shocks
from workbooks.helper_tabs.curve_sheet import YEARS, curve_sheet
from workbooks.helper_tabs.extrapolated_shocks import shocked_curve
from workbooks.helper_tabs.insurer_curves import shock_sheets
from workbooks.helper_tabs.tab import HelperTab, Inputs, arguments_of
from workbooks.layout import Column, Entry, Form, Heading, Listing, Note, Overview, Step
from workbooks.layout.blocks import Block
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.instruments.flows import JUST_PAID

_OF_FUNCTIONS = arguments_of(udfs.EIOPA_BOND_PRICE, udfs.EIOPA_SWAP_VALUE) | {
    "nominal": amount("nominal", "The amount repaid at maturity")
}
# By instrument, each input's label and what stands in for a blank.
_TERMS = {
    "bond": {
        "nominal": ("Nominal", ""),
        "coupon": ("Coupon", ""),
        "bond_maturity": ("Years to maturity", ""),
        "bond_frequency": ("Coupons a year", "1"),
        "spread": ("Spread", "0"),
    },
    "swap": {
        "notional": ("Notional", ""),
        "fixed_rate": ("Fixed rate", ""),
        "swap_maturity": ("Years to maturity", ""),
        "swap_frequency": ("Fixed payments a year", "1"),
        "start": ("Years to the start", "0"),
    },
}
ARGUMENTS = {
    name: replace(_OF_FUNCTIONS[name.removeprefix(f"{instrument}_")], name=name, by_row=False)
    for instrument, terms in _TERMS.items()
    for name in terms
}
# Each market's suffix, with its title and its spot rates.
_MARKETS = {"": ("Today", "curve.rate"), ".up": ("Rates up", "shocks.up"), ".down": ("Rates down", "shocks.down")}
_ROWS = 120


def _is_given(instrument: str, inputs: Inputs) -> bool:
    terms = _TERMS[instrument]
    if inputs.keys().isdisjoint(terms):
        return False
    for name, (_, default) in terms.items():
        if name not in inputs and not default:
            raise InputError(name, f"is missing, but the {instrument} has other terms. Give it too.")
    return True


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    given = [instrument for instrument in _TERMS if _is_given(instrument, inputs)]
    if not given or "rates" not in inputs:
        return {}
    rates = inputs["rates"].spot(math.ceil(max(inputs[f"{instrument}_maturity"] for instrument in given)))
    curves, results = [rates, *(shocked_curve(inputs, len(rates), side, exercise) for side in DIRECTIONS)], {}
    for instrument in given:
        size, rate, maturity, frequency, last = map(inputs.get, _TERMS[instrument])
        for suffix, curve in zip(_MARKETS, curves, strict=True):
            results[instrument + suffix] = (
                size * udfs.EIOPA_BOND_PRICE(rate, maturity, curve, last, frequency, exercise)
                if instrument == "bond"
                else udfs.EIOPA_SWAP_VALUE(size, rate, maturity, curve, frequency, last, exercise)
            )
    return results


def _factor(time: str, rates: str) -> str:
    """Log-linear between the whole years on either side."""
    year = f"MAX(-INT(-{time}),1)"
    before = f"(1+INDEX({rates},MAX({year}-1,1)))^((1-{year})*({year}-{time}))"
    return f"{before}*(1+INDEX({rates},{year}))^(-{year}*({time}-{year}+1))"


def _count(instrument: str, start: str) -> Step:
    maturity, frequency = f"{instrument}_maturity", f"{instrument}_frequency"
    count = f"MAX(-INT(-({maturity}-{start}-{JUST_PAID:.12f})*{frequency}),1)"
    possible = ",".join(f"{frequency}={x}" for x in (1, 2, 4, 12))
    fits = f"OR({possible}),{maturity}>{start},{maturity}<=curve.rows,{count}<=ROWS({instrument}_flows.number)"
    return Step(f"{instrument}.payments", "Payments to come", f"IF(AND({fits}),{count},NA())", "count")


def _payments(instrument: str, inputs: Inputs, payment: str, factor: str, note: str) -> Listing:
    """`factor` makes the factor that discounts a payment from the risk-free one, which stands in its braces."""
    count = f"{instrument}.payments"
    rows = max(_ROWS, math.ceil(inputs.get(f"{instrument}_maturity", 0) * inputs.get(f"{instrument}_frequency", 1)))

    def column(name: str, label: str, formula: str, style: str) -> Column:
        return Column(name, label, formula=f'IF([number]<=IFERROR({count},0),{formula},"")', style=style, width=16)

    columns = [
        Column("number", "Payment", values=range(1, rows + 1), style="count"),
        column("time", "Years from today", f"{instrument}_maturity-({count}-[number])/{instrument}_frequency", "fine"),
        column("amount", "Amount", payment, "amount"),
    ]
    for suffix, (title, rates) in _MARKETS.items():
        free = f"factor{suffix.replace('.', '_')}"
        columns += [
            column(free, f"{title}: risk-free factor", _factor("[time]", rates), "fine"),
            column(_value(suffix), f"{title}: value", f"[amount]*{factor.format(f'[{free}]')}", "amount"),
        ]
    title = instrument.capitalize()
    return Listing(title, f"{instrument}_flows", f"The {instrument}'s payments", note, columns, rows, checked=False)


def _value(suffix: str) -> str:
    return f"value{suffix.replace('.', '_')}"


def _total(instrument: str, suffix: str) -> str:
    return f"IF({instrument}.payments>0,SUM({instrument}_flows.{_value(suffix)}),NA())"


def _floating_leg(rates: str) -> str:
    return f"IF(swap.payments>0,-notional*({_factor('start', rates)}-{_factor('swap_maturity', rates)}),NA())"


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def entries(instrument: str) -> list[Block]:
        terms = _TERMS[instrument].items()
        return [Entry(name, label, ARGUMENTS[name], inputs.get(name), default) for name, (label, default) in terms]

    titles = [title for title, _ in _MARKETS.values()]
    values = {
        "bond": ("Bond, with accrued interest", [_total("bond", x) for x in _MARKETS]),
        "fixed_leg": ("Swap's fixed leg", [_total("swap", x) for x in _MARKETS]),
        "floating_leg": ("Swap's floating leg", [_floating_leg(rates) for _, rates in _MARKETS.values()]),
        "swap": ("Swap", [f"fixed_leg{x}+floating_leg{x}" for x in _MARKETS]),
    }
    rows = [(label, "amount", formulas) for label, formulas in values.values()]
    gains = [(x.capitalize(), "amount", [f"{x}.{side}-{x}" for side in DIRECTIONS]) for x in _TERMS]
    blocks: list[Block] = [
        Note(
            "Fill the yellow cells and the sheet Curve. A result shows #N/A while an input is missing or bad, the "
            "curve ends before maturity, or there are more payments than rows for them."
        ),
        Overview("values", "Value", titles, rows, names=[[name + x for x in _MARKETS] for name in values]),
        Overview("gains", f"Gain under the shocks of {exercise.cite('rate_shock')}", titles[1:], gains),
        Heading("The bond"),
        *entries("bond"),
        _count("bond", "0"),
        Heading("The swap"),
        *entries("swap"),
        _count("swap", "start"),
        *extrapolated_shocks.terms(inputs, exercise),
    ]
    coupon = "nominal*(coupon/bond_frequency+IF([number]=bond.payments,1,0))"
    fixed = "notional*fixed_rate*IF([number]=1,[time]-start,1/swap_frequency)"
    of_bond = "Dates count back from maturity. The spread is added to the annual spot rate at each of them."
    of_swap = "The fixed leg. Dates count back from maturity, so the first period may be short."
    return [
        Form("Interest", "A bond and a swap under the rate shocks", blocks, (46, 21, 21, 21, 62)),
        curve_sheet(inputs.get("rates")),
        *shock_sheets(inputs, YEARS, exercise),
        _payments("bond", inputs, coupon, "({}^(-1/[time])+spread)^(-[time])", of_bond),
        _payments("swap", inputs, fixed, "{}", of_swap),
    ]


TAB = HelperTab(
    "interest",
    "A bond and a swap",
    [*ARGUMENTS.values(), Rates(), *extrapolated_shocks.ARGUMENTS.values()],
    calculate,
    sheets,
    "rates, with nominal, coupon and bond_maturity, or with notional, fixed_rate and swap_maturity",
    {"rate": "rates"},
    requires="rate_shock",
)
