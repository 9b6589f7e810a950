"""The helper tab for spread risk."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.functions.spread import GUARANTEE, SOLVENCY_RATIO
from udfs.shorthand import choice_column
from workbooks.helper_tabs import spread_formulas as formulas
from workbooks.helper_tabs.grouping import grouped, row_note
from workbooks.helper_tabs.securitised_pools import pools_sheet, underlying_loss
from workbooks.helper_tabs.tab import ID, MOST_ROWS, SPARE_ROWS, HelperTab, Inputs, arguments_of, known, result_of
from workbooks.layout import Block, Chart, Column, Entry, Form, Heading, Listing, Note, Overview, Step
from workbooks.layout.validation import LETTERS, step_of
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.ratings import UNRATED
from xlcalc.scr.market import spread

_RATIO = replace(
    SOLVENCY_RATIO, help="For an unrated insurer: 1.5 for 150%. For a compliant bank: 1", optional=True, blank=np.nan
)
ARGUMENTS = {"id": ID} | arguments_of(udfs.EIOPA_SPREAD_SCR) | {"solvency_ratio": _RATIO, "public_guarantee": GUARANTEE}
_LABELS = {
    "id": "Name",
    "value": "Market value",
    "rating": "Rating",
    "duration": "Modified duration",
    "kind": "Kind",
    "collateral_share": "Collateral share",
    "solvency_ratio": "Solvency ratio",
    "public_guarantee": "Public guarantee",
}
_NEEDS = {
    "collateral_share": "spread_collateral",
    "solvency_ratio": "spread_insurer",
    "public_guarantee": "public_guarantees",
}
_DERIVATIVES = arguments_of(udfs.EIOPA_SPREAD_DERIVATIVES)
_UNIT_LINKED = arguments_of(udfs.EIOPA_SPREAD_SIMPLE)["unit_linked"]


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    """`derivatives`, where given, holds the inputs of EIOPA_SPREAD_DERIVATIVES, and `pools` those of that sheet."""
    derivatives = result_of(udfs.EIOPA_SPREAD_DERIVATIVES, inputs.get("derivatives", {}), exercise)
    if not len(inputs.get("value", ())):
        return known({"spread_risk": derivatives})
    position, securitised = (
        (inputs["rating"], inputs["duration"], inputs["kind"]),
        spread.IS_SECURITISATION[inputs["kind"]],
    )
    stress = spread.spread_stress(*position, inputs["collateral_share"], exercise)
    if inputs.get("solvency_ratio") is not None:
        stress = spread.with_insurers(stress, *position, inputs["solvency_ratio"], exercise)
    exposed = inputs["value"] * (1 - _guaranteed(inputs, exercise))
    loss = exposed * stress.value
    underlying = underlying_loss(inputs.get("pools", {}), exercise)
    positions = float(max(loss[~securitised].sum(), 0) + max(loss[securitised].sum(), underlying, 0))
    charged = ~securitised & (inputs["kind"] != spread.KINDS.index("eea_government")) & (inputs["value"] > 0)
    simple = result_of(udfs.EIOPA_SPREAD_SIMPLE, inputs | {"value": exposed * charged}, exercise)
    return known({"spread_risk": positions + (derivatives or 0.0), "simplified": simple})


def _guaranteed(inputs: Inputs, exercise: Exercise) -> Floats:
    if inputs.get("public_guarantee") is None or not inputs["public_guarantee"].any():
        return np.zeros(len(inputs["value"]))
    return np.asarray(spread.guaranteed_share(inputs["public_guarantee"], inputs["kind"], exercise).value)


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def total(condition: str, column: str = "loss") -> str:
        return f"IF(positions.rows>0,SUMPRODUCT(--({condition}),positions.{column}),0)"

    def charge(group: str) -> str:
        return "MAX(" + total(f'positions.group="{group}"') + ",0)"

    def scenario(column: str) -> str:
        return f"IF(derivatives.rows>0,SUM(derivatives.{column}),0)"

    steps, cite, has_pools = range(UNRATED + 1), exercise.cite, exercise.applies("spread_underlying")
    securitisations, shocks = charge("securitisation"), list[Block]()
    if has_pools:
        underlying = "IF(pools.rows>0,SUM(pools.loss),0)"
        lacking = "The sheet Pools is empty, so securitisations take only the direct shock, which may be the smaller."
        shocks = [
            Step("direct", "Securitisations, direct shock", securitisations, paragraph=cite("spread_securitisations")),
            Step(
                "underlying", "Securitisations, shock to their pools", underlying, paragraph=cite("spread_underlying")
            ),
            Note(formula=f'IFERROR(IF(AND(direct>0,pools.rows=0),"{lacking}",""),"")'),
        ]
        securitisations = "MAX(direct,underlying)"
    by_step = [
        (LETTERS[step], "amount", [total(f"positions.step={step}", "value"), total(f"positions.step={step}")])
        for step in steps
    ]
    whole = "IF(positions.rows+derivatives.rows>0,bonds+securitisations+credit_derivatives,NA())"
    worse_scenario = f"MAX(0,{scenario('up')},{scenario('down')})"
    blocks: list[Block] = [
        Note("List the positions on the next sheets. One bad or half-filled row turns the totals into #N/A."),
        Heading("Capital requirement"),
        Step("bonds", "Bonds and loans", charge("bond"), paragraph=cite("spread_bonds")),
        Step("securitisations", "Securitisations", securitisations, paragraph=cite("spread_securitisations")),
        Step("credit_derivatives", "Credit derivatives", worse_scenario, paragraph=cite("spread_derivatives")),
        Step("spread_risk", "Spread risk", whole, paragraph=cite("spread_total"), result=True),
        *shocks,
        Overview("by_step", "Positions by rating", ["Value", "Loss"], by_step),
        Chart("Loss by rating", "column", "by_step.column_0", {"Loss": "by_step.column_2"}),
    ]
    return [
        Form("Spread risk", "Spread risk", blocks),
        _positions(inputs, exercise),
        *([pools_sheet(inputs.get("pools", {}), exercise)] if has_pools else []),
        _derivatives(inputs.get("derivatives", {}), exercise),
        Form("Simplification", "The simplification for bonds and loans", _simplification(inputs, exercise)),
    ]


def _shortened(inputs: Inputs, exercise: Exercise) -> Inputs:
    """Positions on one straight piece of a schedule add up, at their average duration."""
    rating, duration, kind, collateral = (inputs[name] for name in ("rating", "duration", "kind", "collateral_share"))
    stress = spread.spread_stress(rating, duration, kind, np.zeros(len(kind)), exercise).value
    floored = duration < exercise["spread.least_duration"].value
    secured = (rating == UNRATED) & (stress > 1 - collateral)
    ratio = np.where(rating == UNRATED, inputs.get("solvency_ratio", np.nan), np.nan)
    band = np.searchsorted(spread.band_edges(exercise), duration)
    piece = [kind, rating, band, floored, stress == 1, secured, collateral >= 1, np.nan_to_num(ratio, nan=-1)]
    own = {"solvency_ratio": ratio, "public_guarantee": _guaranteed(inputs, exercise)}
    piece += [inputs["value"] < 0, own["public_guarantee"]]
    kept = "rating", "kind", *own
    return grouped(inputs | own, piece, "value", ("duration", "collateral_share"), kept)


def _positions(inputs: Inputs, exercise: Exercise) -> Listing:
    count = len(inputs.get("value", ()))
    rows = _shortened(inputs, exercise) if count > MOST_ROWS else dict(inputs)
    if count:
        for name in rows.keys() & {"collateral_share", "public_guarantee"}:
            rows[name] = [share or None for share in rows[name]]
    kinds = spread.kinds_of(exercise)
    kind = choice_column("kind", f"bond (default), {', '.join(kinds[1:])}", kinds)
    given = [
        Column(name, label, (ARGUMENTS | {"kind": kind})[name], rows.get(name, ()), width=30 if name == "id" else 0)
        for name, label in _LABELS.items()
        if exercise.applies(_NEEDS.get(name, "spread"))
    ]
    stresses = [Column("stress", "Stress", formula=formulas.factor(exercise), style="share")]
    if exercise.applies("spread_collateral"):
        weight = "spread.collateral_weight"
        unsecured = "MIN(MAX(1-N([collateral_share]),0),[factor])"
        stress = f'IF([table]="unrated",(1-{weight})*[factor]+{weight}*{unsecured},[factor])'
        stresses = [
            replace(stresses[0], name="factor", label="Stress before collateral"),
            replace(stresses[0], formula=stress),
        ]
    exposed = "[value]"
    if exercise.applies("public_guarantees"):
        least = 'IF([group]="bond",spread.guarantee.least,1)'
        free = (
            f"N([public_guarantee])*(N([public_guarantee])>={least})"
            if exercise["spread.guarantee.counts"].value
            else "0"
        )
        stresses.append(Column("exposed", "Value that is not guaranteed", formula=f"[value]*(1-{free})"))
        exposed = "[exposed]"
    calculated = [
        Column("step", "Step (7 is unrated)", formula=step_of("[rating]"), style="step"),
        Column("years", "Duration used", formula="MAX([duration],spread.least_duration)", style="years"),
        Column("group", "Group", formula=formulas.GROUP, style="text"),
        Column("table", "Table that applies", formula=formulas.table(exercise), style="text", width=25),
        *stresses,
        Column("loss", "Loss", formula=f"{exposed}*[stress]"),
        Column(
            "simple",
            "Value in the simplification",
            formula=f'IF(AND([group]="bond",[table]<>"exempt"),MAX({exposed},0),0)',
        ),
    ]
    length = len(rows.get("value", ()))
    note = f"One row for each bond, loan or securitisation ({exercise.cite('spread')}). A blank rating is unrated."
    note += row_note(count, length)
    return Listing("Positions", "positions", "Positions", note, [*given, *calculated], length + SPARE_ROWS)


def _derivatives(inputs: Inputs, exercise: Exercise) -> Listing:
    labels = ["Name", "Notional sold (+) or bought (−)", "Rating", "Spread duration", "Spread", "Exempt"]
    given = [
        Column(name, label, argument, inputs.get(name, ()), width=30 if name == "id" else 0)
        for (name, argument), label in zip(({"id": ID} | _DERIVATIVES).items(), labels, strict=True)
    ]
    sensitivity = 'IF([exempt]="yes",0,[notional]*[duration])'
    rise = f"INDEX(spread.derivatives.rise,{step_of('[rating]')}+1)"
    calculated = [
        Column("up", "Loss if spreads rise", formula=f"{sensitivity}*{rise}"),
        Column("down", "Loss if spreads fall", formula=f"-{sensitivity}*[spread]*spread.derivatives.fall"),
    ]
    note = f"Each moves by its spread duration ({exercise.cite('spread_derivatives')}). Exempt ones count as nil."
    rows = len(inputs.get("notional", ())) + SPARE_ROWS // 4
    return Listing("Credit derivatives", "derivatives", "Credit derivatives", note, [*given, *calculated], rows)


def _simplification(inputs: Inputs, exercise: Exercise) -> list[Block]:
    paragraph, capped = exercise.cite("spread_simple"), formulas.is_capped(exercise)
    blocks: list[Block] = [
        Note("For comparison with the full calculation. Exempt, securitised and short positions are left out.")
    ]
    for step, letter in enumerate(LETTERS):
        name, within = f"simplified.step_{step}", f"--(positions.step={step}),positions.simple"
        average = f"IF({name}.value>0,SUMPRODUCT({within},positions.duration)/{name}.value,0)"
        years = f"MAX({average},spread.least_duration)"
        years = f"MIN({years},INDEX(spread.bond.cap,{step + 1}))" if capped else years
        stress = f"INDEX(spread.{'bond.factor' if capped else 'simple'},{step + 1})*{name}.duration"
        blocks += [
            Heading("Unrated" if step == UNRATED else f"Step {step} ({letter})"),
            Step(f"{name}.value", "Value", f"IF(positions.rows>0,SUMPRODUCT({within}),NA())"),
            Step(f"{name}.duration", "Average duration", years, "years", paragraph),
            Step(
                name, "Loss", f"{name}.value*{f'MIN({stress},1)' if step == UNRATED else stress}", paragraph=paragraph
            ),
        ]
    total = "+".join(f"simplified.step_{step}" for step in range(len(LETTERS)))
    return [
        blocks[0],
        Heading("Result"),
        Entry(
            "unit_linked", "Rise in provisions for guarantees", _UNIT_LINKED, inputs.get("unit_linked"), "0", paragraph
        ),
        Step("simplified", "Spread risk on bonds and loans", f"{total}+unit_linked", "amount", paragraph, True),
        *blocks[1:],
    ]


_ALIASES = {"market_value": "value", "modified_duration": "duration"}
TAB = HelperTab(
    "spread", "Spread risk", list(ARGUMENTS.values()), calculate, sheets, "value, rating and duration", _ALIASES
)
