"""The helper tab for market risk concentrations."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Argument
from udfs.functions.market import SOLVENCY_RATIO
from udfs.shorthand import choice_column, flag_column
from workbooks.helper_tabs.interpolation import interpolated
from workbooks.helper_tabs.single_names import MOST_ROWS, name_columns, name_total, on_first_row
from workbooks.helper_tabs.tab import SPARE_ROWS, HelperTab, Inputs, arguments_of
from workbooks.layout import Block, Chart, Column, Entry, Form, Heading, Listing, Note, Step, Stored
from workbooks.layout.validation import step_of
from xlcalc.exercises import Exercise
from xlcalc.grouping import by_name, groups, totals
from xlcalc.ratings import UNRATED
from xlcalc.scr.market import concentration
from xlcalc.scr.rules import has_rule

ARGUMENTS: dict[str, Argument] = arguments_of(udfs.EIOPA_CONCENTRATION_SCR) | {
    "solvency_ratio": replace(
        SOLVENCY_RATIO, help="For an unrated insurer only: 1.5 for 150%", optional=True, blank=np.nan
    ),
    "captive_bank": flag_column("captive_bank", "TRUE for a captive's bank or cash pool"),
}
_LABELS = {
    "name": "Name",
    "value": "Value",
    "rating": "Rating",
    "kind": "Kind",
    "solvency_ratio": "Solvency ratio",
    "captive_bank": "Captive's bank",
}
NAMES_KEPT = 100  # of a table that is too long for a sheet
NAMES_DRAWN = 10


def _complete(inputs: Inputs) -> Inputs:
    count = len(inputs["value"])
    absent = {
        "kind": np.zeros(count, np.intp),
        "solvency_ratio": np.full(count, np.nan),
        "captive_bank": np.zeros(count, bool),
    }
    given = {name: value for name, value in inputs.items() if value is not None}
    return absent | {"total_assets": float(inputs["value"].sum())} | given


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if not len(inputs.get("value", ())):
        return {}
    x = _complete(inputs)
    held = x["name"], x["value"], x["rating"], x["total_assets"], x["kind"]
    risk = concentration.concentration_scr(*held, exercise, x["solvency_ratio"], x["captive_bank"])
    return {"concentration_risk": float(risk.value), "total_assets": x["total_assets"]}


def notes(inputs: Inputs) -> list[str]:
    if "total_assets" in inputs:
        return []
    return [f"total_assets is not given, so it is the sum of the values: {inputs['value'].sum():,.2f}."]


def _shortened(inputs: Inputs, exercise: Exercise) -> tuple[Inputs, float, float]:
    """The largest names with their like rows merged, the value of all other rows, and the largest name among those."""
    x = _complete(inputs)
    single = by_name(x["name"])[1] * len(concentration.POOLS) + concentration.pools(x["rating"], x["kind"], exercise)
    counted = ~np.isin(x["kind"], [concentration.KINDS.index(kind) for kind in concentration.exempt_kinds(exercise)])
    exposure = totals(single, x["value"] * counted)
    kept = exposure > concentration.lowest_threshold(exercise) * x["total_assets"]
    kept[np.argsort(-exposure, kind="stable")[:NAMES_KEPT]] = True
    shown = kept[single] & counted
    shown[0] |= not shown.any()  # a table of exempt rows alone is still not a blank one
    rows = {name: x[name][shown] for name in _LABELS}
    if has_rule(exercise, "concentration.equity_unrated"):  # a merged row may lose its kind
        rows["rating"] = np.where(rows["kind"] == concentration.KINDS.index("equity"), UNRATED, rows["rating"])
    ratio = np.nan_to_num(rows["solvency_ratio"], nan=-1)
    # Within a pool, the kind matters only to an unrated bank and to a regional government.
    regional = rows["kind"] == concentration.KINDS.index("regional_government")
    bank = (rows["kind"] == concentration.KINDS.index("financial")) & (rows["rating"] == UNRATED)
    alike = [bank, regional, rows["rating"], ratio, rows["captive_bank"]]
    first, group = groups([-exposure[single[shown]], single[shown], *alike])
    merged = {name: values[first] for name, values in rows.items()} | {"value": totals(group, rows["value"])}
    mixed = totals(group, rows["kind"] != merged["kind"][group]) > 0
    merged["kind"] = [None if blank else kind for blank, kind in zip(mixed, merged["kind"], strict=True)]
    return merged, float(x["value"][~shown].sum()), float(exposure[~kept].max(initial=0))


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    count, rows = len(inputs.get("value", ())), inputs
    listed, sound, left_out = "SUM(exposures.value)", "total_assets*1.000001>=all_exposures", []
    warning, paragraph = '""', exercise.cite("concentration")
    of_excess, of_factor = (exercise[f"concentration.{table}"].paragraph for table in ("threshold", "factor"))
    if count > MOST_ROWS:
        rows, rest, largest = _shortened(inputs, exercise)
        listed += "+left_out"
        lowest = "MIN(concentration.threshold,concentration.covered_threshold,concentration.property_threshold)"
        hidden = f"left_out.largest>{lowest}*total_assets"
        warning = f'IF({hidden},"A name that was left out may now exceed its threshold. Build the tab again.","")'
        sound = f"AND({sound},NOT({hidden}))"
        left_out = _left_out(count, len(rows["value"]), rest, largest)
    too_low = "The total assets are less than the exposures. Give all assets in the sub-module."
    risk = f"IF({sound},SQRT(SUMPRODUCT(exposures.charge,exposures.charge)),NA())"
    label = "Total assets (blank: the sum of the exposures)"
    blocks: list[Block] = [
        Note("List the exposures on the next sheet. One bad or half-filled row turns the totals into #N/A."),
        Heading("Capital requirement"),
        Step("concentration_risk", "Concentration risk", risk, paragraph=paragraph, result=True),
        Note(formula=f'IFERROR(IF(total_assets*1.000001<all_exposures,"{too_low}",{warning}),"")'),
        Heading("Inputs"),
        Entry("total_assets", label, ARGUMENTS["total_assets"], inputs.get("total_assets"), "all_exposures", paragraph),
        Heading("Steps"),
        Step("all_exposures", "Sum of the exposures", f"IF(exposures.rows>0,{listed},NA())", paragraph=paragraph),
        Step("names_charged", "Names with a charge", _if_sound("MAX(exposures.rank)"), "count", of_excess),
        Step("undiversified", "Sum of their charges", _if_sound("SUM(exposures.charge)"), paragraph=of_factor),
        *left_out,
        Chart("The largest charges", "bar", "largest.name", {"Charge": "largest.charge"}),
    ]
    return [Form("Concentration risk", "Market risk concentrations", blocks), _exposures(rows, exercise), _largest()]


def _if_sound(formula: str) -> str:
    return f"IF(ISNUMBER(concentration_risk),{formula},NA())"


def _left_out(given: int, written: int, rest: float, largest: float) -> list[Block]:
    return [
        Heading("Left out"),
        Note(
            f"The {given:,} rows are too many for a sheet. The largest names stand here in {written:,} merged rows, "
            "with a blank kind where several kinds are treated alike. "
            "The others are exempt or below every threshold, so the total is the same. "
            "To add to a name that is not listed, build the tab again."
        ),
        Stored("left_out", "Value of the rows left out", rest, "amount"),
        Stored("left_out.largest", "Largest name among them that is not exempt", largest, "amount"),
    ]


def _unrated(exercise: Exercise) -> tuple[str, str]:
    """An unrated row's step, and its factor where a name without any rating takes that."""
    method, ratios = exercise["concentration.insurer_method"].value, "concentration.solvency_ratios"
    financial = 'TRIM([kind]&"")="financial"'
    if method == "step":
        own, bank = (
            interpolated(x, ratios, "concentration.insurer_step")
            for x in ("[solvency_ratio]", "concentration.financial_ratio")
        )
        return f"IF(ISNUMBER([solvency_ratio]),{own},IF({financial},{bank},concentration.unrated_step))", ""
    insurer = interpolated("[solvency_ratio]", ratios, "concentration.insurer_factor")
    if method == "banded":
        insurer = f"INDEX(concentration.insurer_factor,MAX(SUMPRODUCT(--({ratios}<[solvency_ratio])),1))"
    others = f"IF({financial},concentration.financial_factor,INDEX(concentration.factor,{UNRATED + 1}))"
    return "concentration.unrated_step", f"IF(ISNUMBER([solvency_ratio]),{insurer},{others})"


def _exposures(rows: Inputs, exercise: Exercise) -> Listing:
    def column(name: str) -> Column:
        values = rows.get(name)
        width = {"name": 32, "solvency_ratio": 16}.get(name, 0)
        argument = ARGUMENTS[name]
        if name == "kind" and not exercise.applies("regional_governments"):
            argument = choice_column(name, argument.help, concentration.KINDS[:-1])
        return Column(name, _LABELS[name], argument, () if values is None else values, width=width)

    kind = 'TRIM([kind]&"")'
    others, rating = '"general"', step_of("[rating]")
    if has_rule(exercise, "concentration.covered_apart"):
        others = f'IF({kind}="covered","weak_covered",{others})'
    if has_rule(exercise, "concentration.equity_unrated"):
        rating = f'IF({kind}="equity",{UNRATED},{rating})'
    if has_rule(exercise, "concentration.government_notches"):
        own, best = step_of("[rating]"), "concentration.government_best_step"
        improved = f"MAX({own}-concentration.government_notches,MIN({own},{best}))"
        rating = f'IF(AND({kind}="other_government",{own}<>{UNRATED}),{improved},{rating})'
    if concentration.regional_by_step(exercise):
        rating = f'IF({kind}="regional_government",concentration.regional_step,{rating})'
    elif exercise.applies("regional_governments"):
        others = f'IF({kind}="regional_government","regional_government",{others})'
    pool = (
        f'IF(OR({kind}="property",{kind}="other_government"),LOWER({kind}),'
        f'IF(AND({kind}="covered",[step]<=concentration.covered_worst_step),"covered",{others}))'
    )
    exempt = ",".join(f'{kind}="{name}"' for name in concentration.exempt_kinds(exercise))
    pool = f'IF(OR({exempt}),"exempt",{pool})'
    (unrated, own), captive = _unrated(exercise), exercise.applies("concentration_captive")
    step = f"IF([step]={UNRATED},{unrated},[step])"
    by_row = [
        Column("step", "Step (7 is unrated)", formula=rating, style="step"),
        Column("pool", "Treated as", formula=pool, style="text", width=19),
        Column("counted", "Value that is not exempt", formula='IF([pool]="exempt",0,[value])'),
        Column("weighted_step", "Value × step", formula=f"[counted]*{step}"),
    ]
    if own:
        by_row += [
            Column("rated", "Value that is rated", formula=f"IF([step]={UNRATED},0,[counted])"),
            Column("weighted_factor", "Value × factor, if unrated", formula=f"IF([step]={UNRATED},[counted]*{own},0)"),
        ]
    if captive:
        by_row.append(
            Column("ordinary", "Value not with a captive's bank", formula='IF([captive_bank]="yes",0,[counted])')
        )
    note = (
        "One row for each holding. Give one name to all of a group or a building; letter case does not "
        "matter. A blank rating is unrated. Each name's charge stands on its first row, at the right."
    )
    given = [column(name) for name in _LABELS if captive or name != "captive_bank"]
    columns = [*given, *by_row, *name_columns("exposures", "[pool]"), *_by_name(exercise)]
    return Listing("Exposures", "exposures", "Exposures", note, columns, len(rows.get("value", ())) + SPARE_ROWS)


def _by_name(exercise: Exercise) -> list[Column]:
    def total(column: str) -> str:
        return name_total("exposures", column)

    def held(formula: str, otherwise: str = '""') -> str:
        return f"IF(N([exposure])>0,{formula},{otherwise})"

    rounding = "ROUNDUP" if exercise["concentration.rounding"].value == "up" else "ROUND"
    average = f"{rounding}(ROUND({total('weighted_step')}/[exposure],{concentration.STEP_DECIMALS}),0)"
    usual, general = "INDEX(concentration.threshold,[average]+1)", "INDEX(concentration.factor,[average]+1)"
    if exercise["concentration.insurer_method"].value != "step":
        average = f"IF({total('rated')}>0,{average},{UNRATED})"
        general = f"IF([average]={UNRATED},{total('weighted_factor')}/[exposure],{general})"
    if exercise.applies("concentration_captive"):
        qualifies = f"AND({total('ordinary')}=0,[average]<=concentration.captive_worst_step)"
        usual = f"IF({qualifies},concentration.captive_threshold,{usual})"
    threshold = (
        'IF([pool]="covered",concentration.covered_threshold,IF([pool]="property",concentration.property_threshold,'
        f"{usual}))"
    )
    if exercise.applies("regional_governments"):
        own = "INDEX(concentration.government_factor,concentration.regional_step+1)"
        general = f'IF([pool]="regional_government",{own},{general})'
    factor = (
        'IF([pool]="property",concentration.property_factor,'
        'IF([pool]="other_government",INDEX(concentration.government_factor,[average]+1),'
        f"{general}))"
    )
    # Equal charges rank in the order of their rows.
    rank = "SUMPRODUCT((exposures.charge>[charge])+(exposures.charge=[charge])*(exposures.line<=[line]))"
    return [
        Column("exposure", "Exposure to the name, E", formula=on_first_row(total("counted"))),
        Column("average", "Average step", formula=held(average), style="step"),
        Column("threshold", "Threshold, CT", formula=held(threshold), style="share"),
        Column("excess", "Excess, XS", formula=held("MAX([exposure]-[threshold]*total_assets,0)")),
        Column("factor", "Factor, g", formula=held(factor), style="share"),
        Column("charge", "Charge", formula=held("[excess]*[factor]", "0"), empty="0"),
        Column("rank", "Rank", formula=f'IF([charge]>0,{rank},"")', style="count", width=8),
    ]


def _largest() -> Listing:
    def ranked(name: str, label: str, style: str = "amount", width: float = 0) -> Column:
        found = f"INDEX(exposures.{name},MATCH([rank],exposures.rank,0))"
        formula = f'IF([rank]<=IFERROR(names_charged,0),{found},"")'
        return Column(name, label, formula=formula, style=style, width=width)

    columns = [
        Column("rank", "Rank", values=range(1, NAMES_DRAWN + 1), style="count", width=8),
        ranked("name", "Name", "text", 36),
        ranked("pool", "Treated as", "text", 19),
        ranked("exposure", "Exposure, E"),
        ranked("threshold", "Threshold, CT", "share"),
        ranked("excess", "Excess, XS"),
        ranked("factor", "Factor, g", "share"),
        ranked("charge", "Charge"),
    ]
    note = "From the sheet Exposures. Empty while the first sheet shows no result."
    return Listing("Largest", "largest", "The largest charges", note, columns, NAMES_DRAWN, checked=False)


_ALIASES = {"issuer": "name", "counterparty": "name", "market_value": "value", "exposure": "value"}
_NEEDS = "name, value and rating"
TAB = HelperTab(
    "concentration", "Market risk concentrations", list(ARGUMENTS.values()), calculate, sheets, _NEEDS, _ALIASES, notes
)
