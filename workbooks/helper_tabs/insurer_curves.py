"""The curve workbook of an insurer: the basic curve under the rate shocks."""

from collections.abc import Sequence

import numpy as np

from udfs.arguments import Number
from workbooks.helper_tabs import extrapolated_shocks
from workbooks.helper_tabs.curve_sheet import YEARS, curve_sheet, line_charts, maturity_column
from workbooks.helper_tabs.interpolation import interpolated
from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Column, Form, Listing, Note, Overview
from xlcalc import units
from xlcalc.curves.shocks import DIRECTIONS, SHIFT_COLUMNS, SHIFTS_PUBLISHED, are_extrapolated, shift_table
from xlcalc.exercises import Exercise

MATURITIES_SHOWN = (1, 5, 10, 20, 30, 50)
_SHIFTS = {
    "relative_up": ("Relative rise", units.RATIO),
    "shift_up": ("Further rise", units.SPREAD),
    "relative_down": ("Relative fall", units.SHARE),
    "shift_down": ("Further fall", units.SPREAD),
}


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    """`shifts`, where given, holds the review's shocks for the curve's currency."""
    curve, shifted = inputs.get("rates"), exercise["interest.method"].value == "shift"
    filled = 0 if curve is None else YEARS if curve.flat else len(curve.rates)
    years = max(filled, YEARS)
    series = {"Basic": "curve.rate", "Up": "shocks.up", "Down": "shocks.down"}
    charts, drawn = line_charts("rates", filled, {"Spot rates under the shocks": series})
    shown = [
        (f"Year {year}", "rate", [f'IF({year}<=curve.rows,INDEX({x},{year}),"")' for x in series.values()])
        for year in MATURITIES_SHOWN
    ]
    note = "Paste the basic risk-free rates into the sheet Curve" + ", and the shocks into Shifts" * shifted + "."
    terms = extrapolated_shocks.terms(inputs, exercise, with_adjustment=True)
    names = [[f"{x.lower()}_{year}" for x in series] for year in MATURITIES_SHOWN] if terms else ()
    summary = [Note(note), Overview("spot", "Spot rates", list(series), shown, names=names), *charts, *terms]
    return [
        Form("Curves", "Interest rates under the shocks", summary, (40, 21, 21, 21, 40)),
        curve_sheet(curve, years),
        *shock_sheets(inputs, years, exercise, with_adjustment=True),
        *drawn,
    ]


def shock_sheets(inputs: Inputs, years: int, exercise: Exercise, with_adjustment: bool = False) -> list[Listing]:
    """`shocks.up` and `shocks.down`, from `curve.rate`."""
    if are_extrapolated(exercise):
        return extrapolated_shocks.sheets(inputs, years, exercise, with_adjustment)
    shifted = exercise["interest.method"].value == "shift"
    shifts = [_shifts(inputs.get("shifts") or shift_table(exercise), years)] if shifted else []
    return [*shifts, _shocks(years, exercise)]


def _shifts(table: Inputs, years: int) -> Listing:
    maturities = np.arange(1, years + 1)

    def by_year(name: str) -> Sequence[float]:
        if not table:
            return ()
        order = np.argsort(table[SHIFT_COLUMNS[0]])
        return np.interp(maturities, table[SHIFT_COLUMNS[0]][order], table[name][order]).tolist()

    columns = [
        maturity_column(years),
        *(
            Column(name, label, Number(name, f"The size of the {label.lower()}", unit), by_year(name))
            for name, (label, unit) in _SHIFTS.items()
        ),
    ]
    note = f"From year 1, without gaps. {SHIFTS_PUBLISHED} has them."
    return Listing("Shifts", "shifts", "The new shocks", note, columns, years, unbroken=True)


def _shocks(years: int, exercise: Exercise) -> Listing:
    def column(name: str, label: str, formula: str, style: str = "rate") -> Column:
        return Column(name, label, formula=f'IF([maturity]<=curve.rows,{formula},"")', style=style, width=18)

    def shift(name: str) -> str:
        return f"IF([maturity]<=shifts.rows,INDEX(shifts.{name},[maturity]),NA())"

    method = exercise["interest.method"].value
    rise, fall = (interpolated("[maturity]", "interest.maturities", f"interest.{side}") for side in DIRECTIONS)
    up, down = "[rate]+MAX([rate]*[rise],interest.least_rise)", "[rate]+MAX([rate],0)*[fall]"
    further = []
    if method == "least_fall":
        up, down = "[rate]*(1+[rise])", "MAX(0,MIN([rate]*(1+[fall]),[rate]-interest.least_fall))"
        further = [column("linked_down", "Down, for index-linked bonds", "[rate]*(1+[fall])")]
    elif method == "shift":
        rise, fall = shift("relative_up"), shift("relative_down")
        up, down = f"[rate]*(1+[rise])+{shift('shift_up')}", f"[rate]*(1+[fall])-{shift('shift_down')}"
        further = [column("floored", "Down, with the floor", "MAX([down],MIN([rate],interest.floor))")]
    columns = [
        maturity_column(years),
        column("rate", "Basic", "INDEX(curve.rate,[maturity])"),
        column("rise", "Relative change, up", rise, "share"),
        column("fall", "Relative change, down", f"-{fall}", "share"),
        column("up", "Up", up),
        column("down", "Down", down),
        *further,
    ]
    note = (
        f"The shocks of {exercise.cite('rate_shift' if method == 'shift' else 'rate_shock')}. "
        "Any premium or adjustment is added to the shocked rates unchanged."
    )
    return Listing("Shocks", "shocks", "Spot rates under the shocks", note, columns, years, checked=False)
