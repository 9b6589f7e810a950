"""The helper tab for counterparty default risk."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Number
from workbooks.helper_tabs import default_steps as steps
from workbooks.helper_tabs.counterparties import (
    COLUMNS,
    NO_RATING_GIVEN,
    complete,
    fixed_probabilities,
    losses_and_probabilities,
    unused_by,
)
from workbooks.helper_tabs.single_names import MOST_ROWS, name_columns, name_total, on_first_row
from workbooks.helper_tabs.tab import SPARE_ROWS, HelperTab, Inputs, arguments_of
from workbooks.layout import Block, Chart, Column, Entry, Form, Heading, Listing, Note, Overview, Step
from workbooks.layout.validation import is_blank, step_of
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.grouping import by_name, totals
from xlcalc.scr.default import capital
from xlcalc.scr.default.loss_given_default import has_collateral_factors, unknown_kinds

_TYPE_2 = arguments_of(udfs.EIOPA_DEFAULT_TYPE2)
_IMPAIRED = Number(
    "impaired_lgd", "From 2027: the loss given default of defaulted and forborne loans", units.AMOUNT, optional=True
)
ARGUMENTS = COLUMNS | {
    "type_2_lgd": replace(_TYPE_2["lgd"], name="type_2_lgd"),
    "overdue": _TYPE_2["overdue"],
    "impaired_lgd": _IMPAIRED,
}
_AT_LEAST_ONE = replace(units.FACTOR, low=1, high=1e9, wanted="a number of 1 or more")
_EQUAL_HELP = "How many equal names have the same sum of squared losses. Blank: one"
_EQUAL_NAMES = Number("equal_names", _EQUAL_HELP, _AT_LEAST_ONE, optional=True)
_LABELS = {
    "name": "Name",
    "lgd": "Loss given default",
    "pd": "Probability of default",
    "rating": "Or: rating",
    "kind": "Kind",
    "value": "Or: value",
    "mitigation": "Risk-mitigating effect",
    "collateral": "Collateral",
    "full_collateral": "Collateral counts in full",
}
_ORDER = ("name", "pd", "rating", "lgd", "value", "kind", "mitigation", "collateral", "full_collateral")


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if not inputs:
        return {}
    rows, type_1 = complete(inputs), 0.0
    if len(rows["name"]):
        type_1 = capital.type_1_scr(rows["name"], *losses_and_probabilities(rows, exercise), exercise).value
    usual, overdue = inputs.get("type_2_lgd") or 0.0, inputs.get("overdue")
    if impaired := inputs.get("impaired_lgd"):
        type_2 = capital.type_2_with_impaired(usual, overdue, impaired, exercise).value
    else:
        type_2 = capital.type_2_scr(usual, overdue, exercise).value
    return {"default_risk": capital.default_scr(type_1, type_2, exercise).value, "type_1": type_1, "type_2": type_2}


def notes(inputs: Inputs) -> list[str]:
    rows = complete(inputs)
    both = int((~np.isnan(rows["pd"]) & (rows["rating"] != NO_RATING_GIVEN)).sum())
    return [f"{both:,} row(s) give both a pd and a rating. The pd is used."] if both else []


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def total(column: str) -> str:
        return f"IF(exposures.rows>0,SUM(exposures.{column}),0)"

    # A fund without exposures says so with a 0, which a blank tab does not.
    type_2_lgd = inputs.get("type_2_lgd")
    if inputs and type_2_lgd is None and not len(inputs.get("name", ())):
        type_2_lgd = 0.0
    in_full = exercise.applies("impaired_in_full")
    filled = f"exposures.rows+COUNT(input.type_2_lgd,input.overdue{',input.impaired_lgd' * in_full})>0"
    risk = f"IF({filled},SQRT(type_1^2+2*default.correlation*type_1*type_2+type_2^2),NA())"
    type_1 = steps.type_1("deviation", "total_lgd")
    of_type_1, of_variance, of_type_2 = (exercise[f"default.{x}"].paragraph for x in ("low_limit", "inter", "type_2"))
    type_2 = "default.type_2*type_2_lgd+default.overdue*overdue" + "+default.impaired.shock*impaired_lgd" * in_full
    impaired = Entry(
        "impaired_lgd", "Defaulted and forborne loans", _IMPAIRED, inputs.get("impaired_lgd"), "0", of_type_2
    )
    parts = [
        ("Type 1", "amount", [f"IF({filled},type_1,NA())"]),
        ("Type 2", "amount", [f"IF({filled},type_2,NA())"]),
        ("Diversification", "amount", ["default_risk-type_1-type_2"]),
        ("Counterparty default risk", "amount", ["default_risk"]),
    ]
    blocks: list[Block] = [
        Note("List the type 1 exposures on the next sheet. One bad or half-filled row turns the totals into #N/A."),
        Heading("Capital requirement"),
        Step("default_risk", "Counterparty default risk", risk, paragraph=exercise.cite("default"), result=True),
        Heading("Type 1 exposures"),
        Step("total_lgd", "Total loss given default", total("loss"), paragraph=exercise.cite("loss_given_default")),
        Step("variance.inter", "Variance, V inter", total("inter"), "whole_amount", of_variance),
        Step("variance.intra", "Variance, V intra", total("intra"), "whole_amount", of_variance),
        Step("deviation", "Standard deviation, σ", "SQRT(variance.inter+variance.intra)", paragraph=of_type_1),
        Step("deviation.share", "σ as a share of the total", "IF(total_lgd>0,deviation/total_lgd,0)", "share"),
        Step("type_1", "Charge for type 1", type_1, paragraph=of_type_1),
        Heading("Type 2 exposures"),
        Entry("type_2_lgd", "Loss given default", ARGUMENTS["type_2_lgd"], type_2_lgd, "0", of_type_2),
        Entry("overdue", "Overdue receivables", ARGUMENTS["overdue"], inputs.get("overdue"), "0", of_type_2),
        *[impaired] * in_full,
        Step("type_2", "Charge for type 2", type_2, paragraph=of_type_2),
        Overview("parts", "Aggregation", ["Charge"], parts),
        Chart("Counterparty default risk", "column", "parts.column_0", {"Charge": "parts.column_1"}),
    ]
    return [
        Form("Default risk", "Counterparty default risk", blocks, (58, 21, 27, 17, 56)),
        _exposures(inputs, exercise),
    ]


def _as_typed(rows: Inputs) -> Inputs:
    """Blank wherever the user had nothing to say."""
    typed = rows | {name: [x or None for x in rows[name]] for name in ("mitigation", "collateral", "full_collateral")}
    typed["rating"] = [None if step == NO_RATING_GIVEN else step for step in rows["rating"]]
    typed["kind"] = [
        None if np.isnan(x) and not kind else kind for kind, x in zip(rows["kind"], rows["value"], strict=True)
    ]
    return typed


def _shortened(rows: Inputs, exercise: Exercise) -> tuple[Inputs, str]:
    """One row for each name or, if those are still too many, for each probability."""
    lgd, pd = losses_and_probabilities(rows, exercise)
    names, index = by_name(rows["name"])
    if len(names) <= MOST_ROWS or not lgd.any():
        total = totals(index, lgd)[:MOST_ROWS]
        average = totals(index, lgd * pd)[:MOST_ROWS] / np.where(total > 0, total, 1)
        return {"name": names[:MOST_ROWS], "lgd": total, "pd": np.minimum(average, 1)}, "one row for each name"
    pd, total, squares = capital.by_probability(*capital.single_names(rows["name"], lgd, pd))
    merged = {"name": [f"Group {number + 1}" for number in range(len(pd))], "lgd": total, "pd": np.minimum(pd, 1)}
    how = "one row for each probability of default, with the number of equal names that gives the same variance"
    return merged | {"equal_names": np.maximum(total**2 / squares, 1)}, how


def _exposures(inputs: Inputs, exercise: Exercise) -> Listing:
    note = (
        "One row for each exposure; rows with one name are one counterparty. Give a probability "
        "of default or a rating (NR if none), and a loss given default or a value with its kind."
    )
    rows = complete(inputs)
    if (count := len(rows["name"])) > MOST_ROWS:
        rows, how = _shortened(rows, exercise)
        note += f" The {count:,} rows are too many for a sheet, and stand here with the same total as {how}."
    else:
        rows = _as_typed(rows)
    rules = {
        "pd": (f"OR(ISNUMBER([pd]),NOT({is_blank('[rating]')}))", "Give a probability or a rating"),
        "lgd": ("ISNUMBER([lgd])<>ISNUMBER([value])", "Give either a loss or a value"),
    }
    for name, kinds in unused_by(exercise).items():
        unused = ",".join(f'{steps.KIND}="{kind}"' for kind in ("",) * ("other" in kinds) + kinds)
        rules[name] = (f"OR(N([{name}])=0,NOT(OR(ISNUMBER([lgd]),{unused})))", f"The {name} has no effect")
    known = ",".join(f'{steps.KIND}<>"{kind}"' for kind in unknown_kinds(exercise))
    rules["kind"] = (f"AND({known})", "This exercise has no such kind")
    if not has_collateral_factors(exercise):
        rules["full_collateral"] = ('[full_collateral]<>"yes"', "No rule for collateral in full")
    widths = {"name": 32, "full_collateral": 14}
    given = [
        Column(name, _LABELS[name], COLUMNS[name], rows.get(name, ()), width=widths.get(name, 0), rule=rules.get(name))
        for name in _ORDER
    ]
    if grouped := "equal_names" in rows:
        given.append(Column("equal_names", "Equal names", _EQUAL_NAMES, rows["equal_names"]))
    columns = [*given, *_by_row(exercise), *name_columns("exposures", '"name"'), *_by_name(grouped)]
    return Listing("Type 1", "exposures", "Type 1 exposures", note, columns, len(rows["name"]) + SPARE_ROWS)


def _by_row(exercise: Exercise) -> list[Column]:
    usual = f"INDEX(default.pd,{step_of('[rating]')}+1)"
    for kind, key in fixed_probabilities(exercise).items():
        usual = f'IF({steps.KIND}="{kind}",{key},{usual})'
    probability = f"IF(ISNUMBER([pd]),[pd],{usual})"
    return [
        Column("loss", "Loss given default used", formula=steps.loss_given_default(exercise)),
        Column("probability", "Probability used", formula=probability, style="probability"),
        Column("expected", "Their product", formula="[loss]*[probability]"),
    ]


def _by_name(grouped: bool) -> list[Column]:
    lgd = Column("name_lgd", "The name's LGD", formula=on_first_row(name_total("exposures", "loss")))
    return steps.variance_columns("exposures", lgd, name_total("exposures", "expected"), grouped)


TAB = HelperTab(
    "default",
    "Counterparty default risk",
    list(ARGUMENTS.values()),
    calculate,
    sheets,
    "name, lgd and pd; or type_2_lgd",
    {"counterparty": "name", "exposure": "value", "loss_given_default": "lgd", "probability_of_default": "pd"},
    notes,
    once=("type_2_lgd", "overdue", "impaired_lgd"),
)
