"""The sheets of the best estimate and of the adjustments to its curves."""

from collections.abc import Sequence
from typing import Any

from workbooks.helper_tabs.sensitivity_ratio import sensitivity_ratio, whole_basis_points
from workbooks.helper_tabs.tab import Inputs
from workbooks.helper_tabs.volatility import ratio_4, ratio_5
from workbooks.layout import Column, Heading, Listing
from workbooks.spreadsheets.insurer.curves import curve_tabs, curves_used
from workbooks.spreadsheets.insurer.sheets import Sheets, page
from workbooks.spreadsheets.shared.line import Line, Page, number_or, total
from xlcalc import units
from xlcalc.curves.discounting import Curve
from xlcalc.curves.volatility import CATEGORIES
from xlcalc.exercises import Exercise
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.provisions import NON_LIFE_PARTS
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.term_structures import is_alternative
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE, LINES, label
from xlcalc.valuation.curves import by_maturity

SIGNED = units.SIGNED_AMOUNT
_RATIOS = {
    "general": ("Before the insurer's own ratios", units.ADJUSTMENT),
    "asset_pvbp": ("PVBP of fixed income assets", units.AMOUNT),
    "liability_pvbp": ("PVBP of the net best estimate", SIGNED),
    **{f"category_{name}": (f"Best estimate of category {name.upper()}", SIGNED) for name in CATEGORIES},
    "overshooting_ratio": ("Application ratio 4", units.SHARE),
    "illiquidity_ratio": ("Application ratio 5", units.SHARE),
    "country": ("Macroeconomic adjustment", units.ADJUSTMENT),
}
_PARTS = {
    "general": ("Currency adjustment, at a sensitivity ratio of 1", units.ADJUSTMENT),
    "macro": ("Macro adjustment, at a sensitivity ratio of 1", units.ADJUSTMENT),
    "notional": ("Notional adjustment", units.ADJUSTMENT),
    "given_ratio": ("The ratio in the table volatility, if any", units.SHARE),
    "asset_pvbp": ("PVBP of fixed income assets", SIGNED),
    "liability_pvbp": ("PVBP of the best estimate", SIGNED),
    "sensitivity_ratio": ("Credit spread sensitivity ratio", units.SHARE),
}


def _pages(exercise: Exercise) -> list[Page]:
    def valued(key: str, text: str) -> Line:
        return Line(key, text, unit=SIGNED)

    lines: list[Line | Heading] = [
        Heading("All lines, before reinsurance"),
        Line("best_estimate", "Best estimate", total(f"best_estimate.{x}" for x in LINES), SIGNED, result=True),
        valued("discretionary", "Of which future discretionary benefits"),
        Line("best_estimate.basic", "For comparison: at the basic risk-free rates", unit=SIGNED),
        Line("as_a_whole", "Provisions valued as a whole", "settings.provisions_as_a_whole", result=True),
        *(_volatility(exercise) if exercise.applies("volatility_amount") else ()),
        Heading("Life, and health similar to life"),
        *(valued(f"best_estimate.{line}", label(line)) for line in LIKE_LIFE),
        Heading("Non-life, and other health"),
    ]
    for line in LIKE_NON_LIFE:
        parts = {f"best_estimate.{line}.{part}": f"    {part.capitalize()} provision" for part in NON_LIFE_PARTS}
        lines += [Line(f"best_estimate.{line}", label(line), total(parts), SIGNED), *map(valued, parts, parts.values())]
    return [page("Best estimate", "Best estimate", lines)]


def _volatility(exercise: Exercise) -> list[Line | Heading]:
    heading = Heading("Volatility adjustment, in the insurer's currency")
    if exercise.applies("sensitivity_ratio"):
        return [heading, *_by_sensitivity()]
    if not exercise.applies("volatility_specific"):
        return [heading, Line("volatility_adjustment", "Volatility adjustment", unit=units.ADJUSTMENT)]
    formulas = {
        "overshooting_ratio": ratio_4("@.volatility.asset_pvbp", "@.volatility.liability_pvbp"),
        "illiquidity_ratio": ratio_5([f"@.volatility.category_{name}" for name in CATEGORIES]),
    }
    own = "@.volatility.general*@.volatility.overshooting_ratio*@.volatility.illiquidity_ratio+@.volatility.country"

    def specific(formula: str, otherwise: str = '"n/a"') -> str:
        return formula and f"IF(ISTEXT(@.volatility.general),{otherwise},{formula})"

    return [
        heading,
        Line("volatility_adjustment", "Volatility adjustment", specific(own, "@.volatility.uniform"), units.ADJUSTMENT),
        Line("volatility.uniform", "The published one, where that applies", unit=units.ADJUSTMENT),
        *(
            Line(f"volatility.{key}", text, specific(formulas.get(key, "")), unit)
            for key, (text, unit) in _RATIOS.items()
        ),
    ]


def _by_sensitivity() -> list[Line]:
    own = whole_basis_points("@.volatility.sensitivity_ratio*(@.volatility.general+@.volatility.macro)")
    ratio = sensitivity_ratio("@.volatility.asset_pvbp", "@.volatility.liability_pvbp")
    ratio = number_or("@.volatility.given_ratio", ratio)
    formulas = {"sensitivity_ratio": f'IF(ISTEXT(@.volatility.general),"n/a",{ratio})'}
    adjustment = f"IF(ISTEXT(@.volatility.general),@.volatility.uniform,{own})"
    return [
        Line("volatility_adjustment", "Volatility adjustment", adjustment, units.ADJUSTMENT),
        Line("volatility.uniform", "The published one, where that applies", unit=units.ADJUSTMENT),
        *(Line(f"volatility.{key}", text, formulas.get(key, ""), unit) for key, (text, unit) in _PARTS.items()),
    ]


def _listing(sheet: str, name: str, columns: Sequence[tuple[str, str, str, list[Any]]]) -> Listing:
    shown = [Column(key, text, values=values, style=style, width=22) for key, text, style, values in columns]
    return Listing(sheet, name, sheet, "From the last run.", shown, len(shown[0].values), checked=False)


def _listings(run: Solvency) -> list[Listing]:
    sheets, discounting = [], run.undertaking.obligations.discounting
    sizes = run.volatility.sizes
    ratios, lines = (run.volatility.parts, _PARTS) if run.volatility.parts else (run.volatility.ratios, _RATIOS)
    if len(sizes) > 1:
        columns: list[tuple[str, str, str, list[Any]]] = [
            ("currency", "Currency", "text", list(sizes)),
            ("adjustment", "Volatility adjustment", "adjustment", list(sizes.values())),
        ]
        for key, (text, unit) in lines.items() if ratios else ():
            columns.append((key, text, unit.name, [getattr(ratios.get(x), key, None) for x in sizes]))
        sheets.append(_listing("Volatility by currency", "volatility_by_currency", columns))
    if figures := list(discounting.matching.values()):
        columns = [
            ("portfolio", "Portfolio", "text", list(run.ledger.case.tables["matching_portfolios"]["portfolio"])),
            ("assets", "Yield of the assigned assets", "rate", [x.steps[0].value for x in figures]),
            ("basic", "Single risk-free rate", "rate", [x.steps[1].value for x in figures]),
            ("adjustment", "Matching adjustment", "rate", [float(x.value) for x in figures]),
        ]
        sheets.append(_listing("Matching adjustments", "by_portfolio", columns))
    return [*sheets, *curves_used(run)]


def _tabs(run: Solvency) -> dict[str, Inputs]:
    ledger, local = run.ledger, run.undertaking.obligations.local
    tabs: dict[str, Inputs] = {}
    if ratios := run.volatility.ratios.get(local):
        own: Inputs = {name: given_for(ledger, "volatility", local, name) for name in ("spread", "scale")}
        own |= {name: x for name, x in ratios._asdict().items() if name.startswith(("category", "country"))}
        own |= {"asset_pvbp": ratios.asset_pvbp, "liability_pvbp": ratios.liability_pvbp}
        for name, key in (("ratio_4", "overshooting_ratio"), ("ratio_5", "illiquidity_ratio")):
            own[name] = ledger.case.entered.get(f"{PREFIX}.volatility.{key}")
        tabs["volatility_adjustment"] = {name: x for name, x in own.items() if x is not None}
    forward = given_for(ledger, "extrapolation", local, "last_liquid_forward")
    if forward is not None and is_alternative(ledger.exercise):
        own = {x: given_for(ledger, "extrapolation", local, x) for x in ("smoothing_point", "ufr", "speed")}
        own |= {"forward": forward, "rates": Curve(by_maturity(ledger.case.tables["curve"], "rate"))}
        tabs["alternative_extrapolation"] = own
    return tabs | curve_tabs(run)


SHEETS = Sheets(_pages, _listings, _tabs)
