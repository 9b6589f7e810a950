"""A case's curves from EIOPA's monthly file, and its own columns beside them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from udfs.arguments import Argument
from workbooks.case import bank_curves
from workbooks.case.joining import stacked
from workbooks.case.mapped_table import Reading, mapped_table
from workbooks.case.sources import Reader
from workbooks.case.tables import TABLES
from workbooks.files.source import opened
from workbooks.readers.curve_file import CurveFile, PublishedCurve, curve_sheets
from workbooks.readers.table import NoRows, Table
from xlcalc.case import Rows
from xlcalc.curves.smith_wilson import COUPONS_A_YEAR
from xlcalc.errors import Faults, InputError, warning
from xlcalc.exercises import Exercise
from xlcalc.insurer import smith_wilson_curve

_MATURITY, _, _INFLATION = TABLES["curve"].columns[:3]
_UNPUBLISHED = [x for x in TABLES["curve"].columns if x.name not in ("maturity", "rate", "rate_with_va")]


def published_file(reading: Reading) -> CurveFile | None:
    """None unless the case's curve is in EIOPA's file."""
    paths = reading.sources.paths("curve")
    source = opened(paths[0]) if len(paths) == 1 else None
    if source and (sheets := curve_sheets(source)):
        for name in (x for x in ("curve_convention", "curve_extrapolation") if x in reading.settings):
            raise InputError(f"settings.{name}", "is for a central bank's file, and this is EIOPA's. Remove it.")
        return CurveFile(source, sheets)
    return None


def unpublished(reading: Reading, currency: str | None) -> tuple[Table | None, bool]:
    """The curve that is not from EIOPA's file, and whether it is from a central bank's."""
    if found := bank_curves.history(reading, "curve"):
        return bank_curves.rates(found, reading, currency or found[0].currency or ""), True
    if "curve_name" in reading.settings:
        raise InputError("settings.curve_name", "picks a curve of EIOPA's file, but there is none. Set curve_file.")
    return mapped_table("curve", reading), False


def own_curve(file: CurveFile, reading: Reading, currency: str) -> Table:
    name = reading.settings.get("curve_name", currency)
    curve = file.basic(name)
    table = _table(file, curve, {})
    table.notes.append(f"The curve is {curve.name} of {curve.date}, from {file.name}.")
    reading.says("valuation_date", curve.date, file.name)
    reading.curve_day = curve.date
    if curve.date != reading.day:
        cause = f"The curve is of {curve.date}, and the valuation date is {reading.day}."
        table.notes.append(warning("curve", f"{cause} Give that date's file, or mend valuation_date."))
    if not file.has(currency) or not np.array_equal(file.basic(currency).rates, curve.rates):
        cause = f"The curve {curve.name} is not EIOPA's curve for {currency}, the fund's currency."
        table.notes.append(warning("curve_name", cause))
    if "volatility_adjustment" not in reading.settings and (adjusted := file.with_va(name)):
        table.cells["rate_with_va"] = adjusted.rates
    return table


def with_foreign(file: CurveFile, given: Table | None, currencies: set[str], with_va: bool) -> Table | None:
    """The case's own foreign curves, and EIOPA's for those of the `currencies` that it lacks."""
    have = {str(code).upper() for code in given.cells["currency"]} if given else set()
    added = {
        code: _table(file, file.basic(code), {"currency": code}) for code in sorted(currencies - have) if file.has(code)
    }
    if not added:
        return given
    for code in added if with_va else ():
        if adjusted := file.with_va(code):
            added[code].cells["rate_with_va"] = adjusted.rates
    table = stacked([*([given] if given else []), *added.values()])
    table.notes.append(f"The foreign curves for {', '.join(added)} are from {file.name}.")
    return table


def from_market_rates(rows: dict[str, Rows], currency: str, local: str, exercise: Exercise) -> Table | None:
    """For a currency of which the case has the market's rates, and no curve."""
    if (quotes := smith_wilson_curve.quotes_of(rows, currency, local)) is None:
        return None
    if np.isnan(quotes["rate"]).any() or len(set(quotes["maturity"].tolist())) < len(quotes["rate"]):
        raise InputError("market_rates", f"gives no {currency} curve. Give each maturity once, with its rate.")
    rates = smith_wilson_curve.spot_rates(quotes, rows["extrapolation"], currency, exercise)
    last, _, ufr = smith_wilson_curve.terms_of(quotes, rows["extrapolation"], currency, exercise)
    years = np.arange(1, len(rates) + 1)
    cells: dict[str, Any] = {"maturity": 1.0 * years, "rate": rates}
    cells |= {} if currency == local else {"currency": [currency] * len(years)}
    note = (
        f"For the rules before 2027, the {currency} curve is made from market_rates as far as year {last:g}, by "
        f"Smith-Wilson with a UFR of {ufr:.2%}."
    )
    return Table(f"market_rates, as the {currency} curve", years, cells, [note])


def with_market_curves(given: Table | None, rows: dict[str, Rows], local: str, exercise: Exercise) -> Table | None:
    have = {str(code).upper() for code in given.cells["currency"]} if given else set()
    codes = sorted(set(rows["market_rates"]["currency"].tolist()) - {"", local, *have})
    added = [table for code in codes if (table := from_market_rates(rows, code, local, exercise))]
    return stacked([*([given] if given else []), *added]) if added else given


def with_published_terms(file: CurveFile, given: Table | None, rows: Rows, names: dict[str, str]) -> Table | None:
    """The table extrapolation, with its blanks filled from the head of each currency's curve, which has these names."""
    codes, added = rows["currency"].tolist(), []
    for currency, name in names.items():
        curve = file.basic(name)
        instrument = next((x for x, count in COUPONS_A_YEAR.items() if count == curve.coupon_frequency), None)
        terms = {
            "ufr": curve.ufr,
            "last_liquid_point": float(curve.last_liquid_point),
            "convergence_period": float(curve.convergence_period),
            "instrument": instrument,
            "credit_risk_adjustment": curve.cra,
        }
        if not given or currency not in codes:
            cells: dict[str, Any] = {key: [x] for key, x in {"currency": currency, **terms}.items()}
            added.append(Table(f"{file.name}, curve {curve.name}", np.ones(1, np.intp), cells))
            continue
        row = codes.index(currency)
        for key, value in terms.items():
            if not (rows[key][row] >= 0 if key == "instrument" else np.isfinite(rows[key][row])):
                column = list(given.cells.get(key, [None] * len(given)))
                given.cells[key] = [None if x != x else x for x in (*column[:row], value, *column[row + 1 :])]
        if abs(rows["ufr"][row] - curve.ufr) > 1e-9:
            text = (
                f"The ufr of {currency} is {rows['ufr'][row]:.2%}, and {file.name} has {curve.ufr:.2%}. Yours is used."
            )
            given.notes.append(warning("extrapolation.ufr", text))
    return stacked([*([given] if given else []), *added]) if added else given


def add_own_columns(curve: Table, reading: Reading, is_published: bool, currency: str | None) -> bool:
    """From a table inflation, and from the table curve that a published file has displaced. True if there are any."""
    sources, aliases = reading.sources, {"term": "maturity", "year": "maturity"}
    found = []
    if dated := bank_curves.history(reading, "inflation"):
        found.append(bank_curves.inflation(dated, reading, currency or dated[0].currency or ""))
    elif "inflation" in sources.readers:
        found += _read(
            sources.readers["inflation"], [replace(_INFLATION, optional=False)], aliases | {"rate": "inflation"}
        )
    if is_published and "curve" in sources.displaced:
        found += (own := _read(sources.displaced.pop("curve"), _UNPUBLISHED, aliases))
        read = ", ".join(column.name for column in _UNPUBLISHED)
        whose = "the central bank's" if reading.has_bank_curve else "EIOPA's"
        curve.notes += [f"{table.source}: the rates are {whose}, so only these are read here: {read}." for table in own]
    given = [(table, column) for table in found for column in _UNPUBLISHED if _has(table, column.name)]
    for table, column in given:
        if _has(curve, column.name):
            raise InputError(found[0].source, f"gives {column.name}, and so does the table curve. Give it once.")
        rates = _by_year(table, column)
        curve.cells[column.name] = [rates.get(year) for year in curve.cells["maturity"]]
        curve.borrowed[column.name] = table.source
    curve.notes += list(dict.fromkeys(note for table, _ in given for note in table.notes))
    return bool(given)


def _has(table: Table, name: str) -> bool:
    return any(cell is not None and cell == cell for cell in table.cells.get(name, ()))


def _read(reader: Reader, columns: Sequence[Argument], aliases: dict[str, str]) -> list[Table]:
    try:
        return [reader([_MATURITY, *columns], aliases=aliases)]
    except NoRows:
        return []


def _by_year(table: Table, column: Argument) -> dict[float, float]:
    values, rates, faults = table.values([_MATURITY, column]), {}, []
    for at, (year, rate) in enumerate(zip(values["maturity"].tolist(), values[column.name].tolist(), strict=True)):
        if year in rates:
            faults.append(table.fault("maturity", at, f"maturity {year:g} comes twice. Give one row for each."))
        rates[year] = rate
    rates = {year: rate for year, rate in rates.items() if rate == rate}
    for year in sorted(set(range(1, int(max(rates, default=0)))) - set(rates))[:1]:
        faults.append(
            table.fault(column.name, None, f"has no rate for maturity {year}. Give one for each year from 1.")
        )
    if faults:
        raise Faults(faults)
    return rates


def _table(file: CurveFile, curve: PublishedCurve, constants: dict[str, str]) -> Table:
    years = np.arange(1, len(curve.rates) + 1)
    cells: dict[str, Any] = {name: [value] * len(years) for name, value in constants.items()}
    return Table(f"{file.name}, curve {curve.name}", years, cells | {"maturity": 1.0 * years, "rate": curve.rates})
