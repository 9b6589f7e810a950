"""Writes the example insurer's curve file from its made-up swap rates, in the layout of EIOPA's monthly file.

python scripts/write-example-curves.py
"""

from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter

from workbooks.examples import COMPOSITE, FOLDER
from xlcalc.curves.smith_wilson import lowest_alpha, spot_rates
from xlcalc.exercises import load

FILE = FOLDER / COMPOSITE / "Illustrative_RFR_20251231_Term_Structures.xlsx"
NOTICE = "Illustrative. These rates are made up, and are NOT EIOPA's. Only the layout follows its monthly file."
YEARS = np.arange(1.0, 151)
UFR, CONVERGENCE, CRA, VA = 0.033, 40, 10, 15  # the last two in basis points
LAST_LIQUID_POINT = 20


class Curve(NamedTuple):
    alpha: float
    rates: np.ndarray


def fitted(maturities: np.ndarray, rates: np.ndarray, instrument: str) -> Curve:
    exercise, point = load("solvency2-2025"), maturities[-1] + CONVERGENCE
    alpha = lowest_alpha(maturities, rates, UFR, instrument, None, point, exercise).value
    return Curve(alpha, spot_rates(maturities, rates, YEARS, UFR, alpha, instrument, None, point, exercise).value)


def write_sheet(book: Any, name: str, curve: Curve, va: int | None) -> None:
    sheet, bold, rate = (
        book.add_worksheet(name),
        book.add_format({"bold": True}),
        book.add_format({"num_format": "0.000%"}),
    )
    sheet.set_column(1, 1, 14)
    sheet.set_column(2, 2, 46)
    sheet.write(0, 1, NOTICE, book.add_format({"bold": True, "font_color": "#B00020"}))
    sheet.write(1, 2, "Euro", bold)
    sheet.write(2, 2, f"EUR_31_12_2025_SWP_LLP_{LAST_LIQUID_POINT}_EXT_{CONVERGENCE}_UFR_{100 * UFR:.2f}")
    parameters = {"Coupon_freq": 1, "LLP": LAST_LIQUID_POINT, "Convergence": CONVERGENCE, "UFR": round(100 * UFR, 2)}
    for row, (label, value) in enumerate((parameters | {"alpha": curve.alpha, "CRA": CRA, "VA": va}).items(), 3):
        sheet.write_row(row, 1, [label, value])
    sheet.write_column(10, 1, YEARS)
    sheet.write_column(10, 2, curve.rates.round(5), rate)


def write(path: Path) -> None:
    swaps = np.loadtxt(FILE.with_name("market_rates.csv"), delimiter=",", skiprows=1, usecols=(0, 1))
    maturities, rates = swaps[swaps[:, 0] <= LAST_LIQUID_POINT].T
    basic = fitted(maturities, rates - CRA / 10_000, "swap")
    adjusted = fitted(YEARS[:LAST_LIQUID_POINT], basic.rates[:LAST_LIQUID_POINT] + VA / 10_000, "zero")
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"title": "Illustrative term structures", "created": datetime(2000, 1, 1)})
        write_sheet(book, "RFR_spot_no_VA", basic, None)
        write_sheet(book, "RFR_spot_with_VA", adjusted, VA)


if __name__ == "__main__":
    write(FILE)
