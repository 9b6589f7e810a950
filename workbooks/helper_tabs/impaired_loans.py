"""The helper tab for forborne and defaulted loans."""

from dataclasses import replace

import numpy as np

import udfs
from udfs.arguments import Number
from workbooks.helper_tabs.tab import ID, MOST_ROWS, SPARE_ROWS, HelperTab, Inputs, arguments_of
from workbooks.layout import Block, Column, Form, Heading, Listing, Note, Step
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.grouping import totals
from xlcalc.insurer.default.type_2 import shock_on
from xlcalc.scr.default import loss_given_default

_STRESS = Number("stress", "Its relative fall in spread risk under Art. 176", units.SHARE, by_row=True)
ARGUMENTS = {"id": ID, **arguments_of(udfs.EIOPA_IMPAIRED_LOAN_LGD), "stress": _STRESS}
_LISTED = 50  # as many as the review asks for by name
_LABELS = {"id": "Loan", "loan": "Loan value", "recoverables": "Recoverables", "stress": "Stress today"}


def calculate(inputs: Inputs, exercise: Exercise) -> dict[str, float]:
    if not {"loan", "recoverables", "stress"} <= inputs.keys():
        return {}
    lgd = float(loss_given_default.impaired_lgd(inputs["loan"], inputs["recoverables"], exercise).value.sum())
    charge = exercise[shock_on("impaired_loans", exercise)].value * lgd
    return {"as_type_2": charge, "total_lgd": lgd, "as_spread_risk": float(np.dot(inputs["loan"], inputs["stress"]))}


def _shortened(inputs: Inputs, exercise: Exercise) -> Inputs:
    """The largest loans, and one row for the others on each side of the least loss, where the formula is linear."""
    order = np.argsort(-inputs["loan"], kind="stable")
    loan, recoverables, stress = (inputs[name][order] for name in ("loan", "recoverables", "stress"))
    floored = loan - recoverables < exercise["default.impaired.least_loss"].value * loan
    row = np.where(np.arange(len(loan)) < _LISTED, np.arange(len(loan)), _LISTED + floored)
    value, recovered, loss = (totals(row, x, _LISTED + 2) for x in (loan, recoverables, loan * stress))
    names = inputs["id"][order[:_LISTED]].tolist() if "id" in inputs else [""] * _LISTED
    return {
        "id": [*names, "Others, above the least loss", "Others, at the least loss"],
        "loan": value,
        "recoverables": recovered,
        "stress": np.minimum(loss / np.where(value > 0, value, 1), 1),
    }


def sheets(inputs: Inputs, exercise: Exercise) -> list[Form | Listing]:
    def total(column: str) -> str:
        return f"IF(loans.rows>0,SUM(loans.{column}),NA())"

    paragraph, in_full = exercise.cite("impaired_loans"), exercise.applies("impaired_in_full")
    new = "from 2027" if in_full else "as proposed"
    if len(inputs.get("loan", ())) > MOST_ROWS:
        inputs = _shortened(inputs, exercise)
    blocks: list[Block] = [
        Note(f"List the forborne and defaulted loans{' that have no rating' * (not in_full)} on the next sheet."),
        Heading("Gross charge, before diversification"),
        Step("total_lgd", "Loss given default", total("lgd"), paragraph=paragraph),
        Step("as_type_2", f"As type 2 exposures, {new}", total("proposed"), paragraph=paragraph, result=True),
        Step(
            "as_spread_risk",
            "In spread risk, as today",
            total("today"),
            paragraph="Art. 176" if in_full else "Art. 176(4)",
        ),
    ]
    lgd = "default.impaired.multiple*" * (not in_full) + "MAX([loan]-[recoverables],default.impaired.least_loss*[loan])"
    given = [Column(name, _LABELS[name], argument, inputs.get(name, ())) for name, argument in ARGUMENTS.items()]
    columns = [
        replace(given[0], width=32),
        *given[1:],
        Column("lgd", "Loss given default", formula=lgd),
        Column("today", "Charge today", formula="[loan]*[stress]"),
        Column("proposed", f"Charge {new}", formula=f"{shock_on('impaired_loans', exercise)}*[lgd]"),
    ]
    note, rows = "One row for each loan. A run lists the largest first.", len(inputs.get("loan", ())) + SPARE_ROWS
    return [
        Form("Charge", "Forborne and defaulted loans", blocks, (58, 21, 21, 17, 40)),
        Listing("Loans", "loans", "Forborne and defaulted loans", note, columns, rows),
    ]


_NEEDS = "loan, recoverables and stress"
_ALIASES = {"value": "loan", "loan_value": "loan"}
TAB = HelperTab(
    "impaired_loans", "Forborne and defaulted loans", list(ARGUMENTS.values()), calculate, sheets, _NEEDS, _ALIASES
)
