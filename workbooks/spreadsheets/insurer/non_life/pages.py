"""The sheet of premium, reserve and lapse risk."""

import numpy as np

from workbooks.helper_tabs import premium_reserve_steps as steps
from workbooks.helper_tabs.aggregation_steps import pair
from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Heading
from workbooks.spreadsheets.insurer.non_life.listings import SEGMENTS, listings, reserve_adjustment
from workbooks.spreadsheets.insurer.sheets import Sheets, page
from workbooks.spreadsheets.shared.line import Line, Page, total
from xlcalc import units
from xlcalc.case import filled
from xlcalc.exercises import Exercise
from xlcalc.insurer.non_life.lapse import MODULES, PERMANENT
from xlcalc.insurer.non_life.segments import LAYER
from xlcalc.insurer.solvency import Solvency
from xlcalc.lines_of_business import LIKE_NON_LIFE, label
from xlcalc.scr.rules import has_rule

_TITLES = ("Your entry", "Value used", "", "From the last run")


def _premium_reserve(module: str, exercise: Exercise) -> list[Line]:
    key, health = f"scr.{module}.premium_reserve", module != "non_life"
    charge = steps.charge(f"@.{key}.sd", f"@.{key}.volume", exercise)
    if not health:
        charge = f'IF(settings.captive_premium_reserve="yes",{steps.captive(SEGMENTS)},{charge})'
    sd = steps.combined_sd(SEGMENTS, f"@.{key}.volume", health)
    return [
        Line(f"{key}.volume", "Volume", total(f"premium_reserve.{line}.volume" for line in MODULES[module][0])),
        Line(f"{key}.sd", "Combined standard deviation", sd, units.VOLATILITY),
        Line(key, "Premium and reserve risk", charge, result=True),
    ]


def _lapse(module: str, exercise: Exercise) -> list[Line]:
    key, share = f"scr.{module}.lapse", MODULES[module][2]
    permanent = PERMANENT if exercise["non_life_lapse.permanent"].value else ()
    return [
        *(Line(f"{key}.{direction}", f"Lapse rates move {direction}") for direction in permanent),
        Line(f"{key}.modelled", "Mass lapse of products with shocked cash flows"),
        Line(f"{key}.profit", "Profit in the other products' premium provisions"),
        Line(f"{key}.mass", "Mass lapse", f"@.{key}.modelled+{share}*@.{key}.profit"),
        Line(key, "Lapse risk", f"MAX({','.join(f'@.{key}.{x}' for x in (*permanent, 'mass'))})", result=True),
    ]


def _line(number: int, line: str, exercise: Exercise) -> list[Line | Heading]:
    key = f"premium_reserve.{line}"
    premium, reserve = f"@.{key}.premium_volume", f"@.{key}.reserve_volume"

    def listed(column: str) -> str:
        return f"IF(case.current,INDEX({SEGMENTS}.{column},{number}),NA())"

    claims = f"MAX(@.best_estimate.{line}.claims-@.recoverables.{line}.claims+@.recoverables.{line}.unrecognised,0)"
    sd = steps.line_sd(premium, reserve, f"@.{key}.premium_sd", f"@.{key}.reserve_sd")
    factor = reserve_adjustment(number, f"@.{key}.nominal_claims")
    developments = [
        Line(f"{key}.nominal_claims", "Net claims outstanding, undiscounted"),
        Line(f"{key}.reserve_adjustment", "Adjustment for adverse development covers", factor, units.RATIO),
    ]
    return [
        Heading(label(line)),
        Line(f"{key}.premium_volume", "Volume for premium risk", listed("premium")),
        Line(f"{key}.reserve_volume", "Volume for reserve risk", claims),
        Line(f"{key}.premium_sd", "Standard deviation for premium risk", listed("of_premium"), units.VOLATILITY),
        *developments * exercise.applies("adverse_development"),
        Line(f"{key}.reserve_sd", "Standard deviation for reserve risk", listed("of_reserve"), units.VOLATILITY),
        Line(f"{key}.diversification", "Geographical factor", listed("diversification"), units.SHARE),
        Line(f"{key}.volume", "Volume", steps.line_volume(premium, reserve, f"@.{key}.diversification")),
        Line(f"{key}.sd", "Standard deviation", sd, units.VOLATILITY),
    ]


def _pages(exercise: Exercise) -> list[Page]:
    health = "@.scr.health.non_slt"
    non_slt = pair(f"{health}.premium_reserve", f"{health}.lapse", "premium_reserve.non_slt_correlation")
    lines: list[Line | Heading] = [
        Heading("Non-life", _TITLES),
        *_premium_reserve("non_life", exercise),
        *_lapse("non_life", exercise),
        Heading("Non-SLT health", _TITLES),
        *_premium_reserve("health.non_slt", exercise),
        *_lapse("health.non_slt", exercise),
        Line("scr.health.non_slt", "Non-SLT health risk", non_slt, result=True),
        *(x for number, line in enumerate(LIKE_NON_LIFE, 1) for x in _line(number, line, exercise)),
    ]
    return [page("Premium and reserve", "Premium, reserve and lapse risk", lines)]


def _tabs(run: Solvency) -> dict[str, Inputs]:
    at, layers = run.at, run.non_life.layers
    columns = {
        name: np.array([at.peek(f"premium_reserve.{line}.{name}") for line in LIKE_NON_LIFE])
        for name in ("premium_volume", "reserve_volume", "diversification", "premium_sd", "reserve_sd")
    }
    gross, adjustment, of_reserve = (
        at.parameter(f"premium_reserve.{x}") for x in ("premium_sd", "adjustment", "reserve_sd")
    )
    stated = np.full(len(gross), np.nan)
    if has_rule(at.exercise, "premium_reserve.needs_cover"):
        stated = np.where(adjustment < 1, np.where(run.non_life.terms.non_proportional == 1, adjustment, 1), np.nan)
        adjustment = filled(stated, adjustment)
    for name, usual in (("premium_sd", gross * adjustment), ("reserve_sd", of_reserve)):
        columns[name] = np.where(columns[name] == usual, np.nan, columns[name])  # blank, to follow the parameters
    held = np.flatnonzero(columns["premium_volume"] + columns["reserve_volume"])
    columns["adjustment"] = np.where(np.isnan(columns["premium_sd"]), stated, np.nan)
    lines = {name: x[held] for name, x in columns.items()} | {"line": held}
    tabs = {
        "premium_reserve": lines,
        "np_reinsurance": {name: layers[name] for name in LAYER} | {"id": layers["group"]},
    }
    return {name: inputs for name, inputs in tabs.items() if len(inputs["line"])}


SHEETS = Sheets(_pages, listings, _tabs)
