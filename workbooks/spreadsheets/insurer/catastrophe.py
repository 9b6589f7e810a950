"""The sheets of catastrophe risk. Treaties are a table of the case, so a net loss comes from the run."""

from collections.abc import Callable, Sequence
from textwrap import shorten

from udfs.functions.catastrophe import ONE_EURO
from workbooks.helper_tabs.aggregation_steps import aggregated
from workbooks.layout import Column, Heading, Listing, Step
from workbooks.spreadsheets.insurer.sheets import Sheets, listing, page
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, Page, setting_or
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.insurer.catastrophe import MAN_MADE
from xlcalc.insurer.catastrophe.charges import key
from xlcalc.insurer.solvency import Solvency
from xlcalc.scr.catastrophe.natural import PERILS
from xlcalc.scr.catastrophe.premiums import DIVERSIFIED, FACTOR_METHOD, LIABILITY_FACTORS, OTHER, kinds_in

_LABELS = {
    "": "Non-life catastrophe risk",
    "natural": "Natural catastrophes",
    "man_made": "Man-made catastrophes",
    "other": "Business without a scenario",
    "motor": "Motor vehicle liability",
    "vessel": "Vessel collision",
    "platform": "Offshore platform",
    "credit": "Credit and suretyship",
    "credit_default": "Large credit defaults",
    "credit_recession": "Recession",
    "employers_liability": "Employers' liability",
    "directors_liability": "Directors' and officers' liability",
    "transport": "Marine, aviation and transport",
}
_PLACE_WIDTH = 40
_ZONE_COLUMNS = (
    ("peril", "Peril", "text"),
    ("region", "Region", "text"),
    ("zone", "Zone", "text"),
    ("place", "Postcodes or unit", "text"),
    ("source", "Weight from", "text"),
    ("weight", "Weight", "factor"),
    ("insured", "Sum insured", "amount"),
    ("loss", "Weighted loss", "amount"),
)


def _label(name: str) -> str:
    if name.startswith("factor_"):
        return f"{_label(name.removeprefix('factor_'))}, by factor"
    if name.endswith(".regions"):
        return f"{_label(name.removesuffix('.regions'))}, in the listed regions"
    return _LABELS.get(name, name.replace("np_", "non-proportional ").replace("_", " ").capitalize())


def _cell(*parts: str) -> str:
    return f"@.{key(*parts)}"


def _gross(name: str, formula: str = "") -> Line:
    return Line(key(name, "gross"), f"{_label(name)}: gross", formula)


def _net(name: str) -> Line:
    return Line(key(name), f"{_label(name)}: net")


def _scenario(name: str) -> Lines:
    return [_gross(name), _net(name)]


def _root(charges: Sequence[str]) -> str:
    return f"SQRT({'+'.join(f'({charge})^2' for charge in charges)})"


def _total(name: str, parts: Sequence[str], formula: Callable[[list[str]], str] = _root) -> Lines:
    return [
        _gross(name, formula([_cell(part, "gross") for part in parts])),
        Line(key(name), f"{_label(name)}: net", formula([_cell(part) for part in parts]), result=True),
    ]


def _premium(kind: str) -> Line:
    return Line(key(kind, "premium"), f"{_label(kind)}: premiums")


def _by_factor(kind: str, table: str, exercise: Exercise) -> Lines:
    loss = f"INDEX({table},{kinds_in(table, exercise).index(kind) + 1})*{_cell(kind, 'premium')}"
    if table != DIVERSIFIED:
        return [_premium(kind), _gross(kind, loss)]
    spread = Line(key(kind, "diversification"), f"{_label(kind)}: diversification", unit=units.SHARE)
    relief = f"catastrophe.diversification.weight*(1-{_cell(kind, 'diversification')})"
    return [_premium(kind), spread, _gross(kind, f"{loss}*(1-{relief})")]


def _natural(exercise: Exercise) -> Lines:
    lines: Lines = []
    for peril in PERILS:
        lines.append(Heading(_label(peril)))
        if (elsewhere := f"factor_{peril}") in kinds_in(DIVERSIFIED, exercise):
            lines += [*_scenario(f"{peril}.regions"), *_by_factor(elsewhere, DIVERSIFIED, exercise), _net(elsewhere)]
            lines += _total(peril, (f"{peril}.regions", elsewhere))
        else:
            lines += _scenario(peril)
    together = _total("natural", PERILS, lambda x: aggregated(x, "catastrophe.correlation"))
    return [*lines, Heading("All perils"), *together]


def _euro() -> Line:
    listed = "COUNT(case.catastrophe_vehicles.vehicles)+COUNT(case.catastrophe_risks.vessel_value)"
    formula = f"IF({listed}>0,{setting_or('one_euro', '1')},1)"
    label = "One euro, where vehicles or vessels' values are listed"
    return Line(key("one_euro"), label, formula, ONE_EURO, style="fine")


def _motor(exercise: Exercise) -> Lines:
    if exercise["catastrophe.motor.method"].value == "pareto":
        return [_euro(), *_scenario("motor")]
    high, low, own = _cell("motor.vehicles_high"), _cell("motor.vehicles_low"), "catastrophe.motor"
    counted = f"{high}+{low}-(1-{own}.limit_failure)*MAX({low}-{own}.counted_in_full,0)"
    loss = f"({high}+{low}>0)*MAX({own}.lowest,{own}.multiple*SQRT({counted}))*{setting_or('one_euro', '1')}"
    limits = {"high": "high", "low": "lower"}
    vehicles = [Line(key(f"motor.vehicles_{x}"), f"Vehicles with a {word} policy limit") for x, word in limits.items()]
    return [_euro(), *vehicles, _gross("motor", loss), _net("motor")]


def _fire(exercise: Exercise) -> Lines:
    if not exercise.applies("catastrophe_fire_simplified"):
        return _scenario("fire")
    share = f"MAX(catastrophe.fire.lowest_market_share,{setting_or('residential_market_share', '0')})"
    exposure = f"{setting_or('residential_sum_insured', '0')}*catastrophe.fire.homes*{share}"
    return [Line(key("fire.residential"), "Residential exposure by market share", exposure), *_scenario("fire")]


def _liability(exercise: Exercise) -> Lines:
    groups, by_group = kinds_in(LIABILITY_FACTORS, exercise), exercise.applies("catastrophe_liability_claims")
    lines = [x for kind in groups for x in (*_by_factor(kind, LIABILITY_FACTORS, exercise), *[_net(kind)] * by_group)]
    if by_group:
        return lines + _total("liability", groups, lambda x: aggregated(x, "catastrophe.liability.correlation"))
    return [*lines, *_scenario("liability")]


def _credit(exercise: Exercise) -> Lines:
    name, own = "credit_recession", "catastrophe.recession"
    ratio = f"{own}.ratio"
    if exercise.applies("catastrophe_dampening"):
        ratio = f"MIN(MAX({ratio}-{setting_or('credit_loss_ratio', '0')},{own}.lowest),{own}.highest)"
    recession = [_premium(name), _gross(name, f"{ratio}*{_cell(name, 'premium')}"), _net(name)]
    return [*_scenario("credit_default"), *recession, *_total("credit", ("credit_default", name))]


def _man_made(exercise: Exercise) -> Lines:
    names = [name for name in MAN_MADE if exercise.applies(f"catastrophe_{name}")]
    sections = {
        "motor": _motor(exercise),
        "marine": [*_scenario("vessel"), *_scenario("platform"), *_total("marine", ("vessel", "platform"))],
        "fire": _fire(exercise),
        "liability": _liability(exercise),
        "credit": _credit(exercise),
    }
    lines = [line for name in names for line in (Heading(_label(name)), *sections.get(name, _scenario(name)))]
    return [*lines, Heading("All scenarios"), *_total("man_made", names)]


def _factor_method(exercise: Exercise) -> Lines:
    kinds = kinds_in(FACTOR_METHOD, exercise)

    def total(cells: list[str]) -> str:
        left = dict(zip(kinds, cells, strict=True))
        direct = _root([left.pop(f"factor_{event}") for event in ("windstorm", "flood", "earthquake", "fire")])
        paired = [f"{direct}+{left.pop('np_property')}", f"{left.pop('transport')}+{left.pop('np_transport')}"]
        return _root([*paired, *left.values()])

    lines = [line for kind in kinds for line in (*_by_factor(kind, FACTOR_METHOD, exercise), _net(kind))]
    return [Heading("The factor method"), *lines, *_total("other", kinds, total)]


def _other(exercise: Exercise) -> Lines:
    kinds = kinds_in(OTHER, exercise)
    first, second, *rest = (_cell(kind, "gross") for kind in kinds)
    return [
        Heading(_label("np_property")),
        *_by_factor("np_property", DIVERSIFIED, exercise),
        _net("np_property"),
        Heading(_label("other")),
        *(line for kind in kinds for line in _by_factor(kind, OTHER, exercise)),
        _gross("other", _root([f"{first}+{second}", *rest])),
        _net("other"),
    ]


def _pages(exercise: Exercise) -> list[Page]:
    by_factors = FACTOR_METHOD in exercise
    parts = ("man_made", "other", "natural", *["np_property"] * (not by_factors))
    whole: Lines = [
        Heading("The sub-module"),
        *(Step(f"@.work.catastrophe.{x}", f"{_label(x)}: net", _cell(x)) for x in sorted(parts)),
        *_total("", parts, lambda x: _root([*x[:2], "+".join(x[2:])])),
        *(_factor_method if by_factors else _other)(exercise),
    ]
    return [
        page("Non-life catastrophe", "Non-life catastrophe risk", whole),
        page("Natural catastrophe", "Natural catastrophe risk", _natural(exercise)),
        page("Man-made catastrophe", "Man-made catastrophe risk", _man_made(exercise)),
    ]


def _listings(run: Solvency) -> list[Listing]:
    if not (regions := run.regions):
        return []
    columns = [
        Column("peril", "Peril", values=[_label(x.peril) for x in regions], style="text"),
        Column("region", "Region", values=[x.code for x in regions], style="text"),
        Column("loss", "Specified loss", values=[x.loss for x in regions]),
        Column("gross", "Gross charge", values=[x.gross for x in regions]),
        Column("net", "Net charge", values=[NOT_APPLICABLE if x.net is None else x.net for x in regions]),
    ]
    note = "From the last run. Where one programme covers all regions of a peril, only their total is netted."
    by_region = listing("Perils by region", "perils_by_region", "Natural catastrophes by region", columns, note)
    return [by_region, *_by_zone(run)]


def _by_zone(run: Solvency) -> list[Listing]:
    """Only where a run has placed rows in published zones: the case shows the others as they are."""
    rows = []
    for region in run.regions:
        zoned, published = region.exposure.zoned, region.exposure.published
        if zoned and published and zoned.position.max() >= 0:
            for zone, position in enumerate(zoned.position.tolist()):
                place = (
                    shorten(published.zoning.labels[position], _PLACE_WIDTH - 4, placeholder=" ...")
                    if position >= 0
                    else ""
                )
                is_printed = position >= 0 and zoned.weight[zone] == published.weight[position]
                texts = (
                    _label(region.peril),
                    region.code,
                    zoned.names[zone],
                    place,
                    "Annex X" if is_printed else "Yours",
                )
                rows.append((*texts, *(float(x[zone]) for x in (zoned.weight, zoned.insured, zoned.loss))))
    if not rows:
        return []
    columns = [
        Column(name, title, values=list(values), style=style, width=_PLACE_WIDTH * (name == "place"))
        for (name, title, style), values in zip(_ZONE_COLUMNS, zip(*rows, strict=True), strict=True)
    ]
    note = "From the last run. Vehicles count in the sum insured by their multiple for the peril."
    return [listing("Perils by zone", "perils_by_zone", "Natural catastrophes by zone", columns, note)]


SHEETS = Sheets(_pages, _listings)
