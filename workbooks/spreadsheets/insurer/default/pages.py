"""The sheet of counterparty default risk."""

import numpy as np

from workbooks.helper_tabs.aggregation_steps import pair
from workbooks.helper_tabs.default_steps import type_1
from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Heading
from workbooks.spreadsheets.insurer.default.listings import NAMES, listings
from workbooks.spreadsheets.insurer.sheets import Sheets, page
from workbooks.spreadsheets.shared.line import Line, Page, total
from xlcalc.exercises import Exercise
from xlcalc.insurer.default.holdings import is_impaired
from xlcalc.insurer.default.type_2 import usual_keys
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.scr.market.spread import KINDS, spread_stress

_IMPAIRED = "scr.default.type_2.impaired_loans"
_TYPE_2 = {
    "receivables": "Receivables",
    "mortgages": "Mortgage loans",
    "impaired_loans": "Forborne and defaulted loans",
    "financing": "Repos, securities lending and default funds",
    "overdue": "Overdue receivables from intermediaries",
}


def _type_1(key: str, columns: str, exercise: Exercise, *ignores: str) -> list[Line]:
    sd, whole = f"@.{key}.sd", f"@.{key}.lgd"
    charge, variance = type_1(sd, whole), f"SUM({columns}inter)+SUM({columns}intra)"
    if exercise.applies("default_type_1_simple"):
        simple = f'AND(settings.default_type_1_simplified="yes",{sd}<=default.high_limit*{whole})'
        charge = f"IF({simple},default.high_multiple*{sd},{charge})"
    return [
        Line(f"{key}.lgd", "Total loss given default", f"SUM({columns}lgd)", reads_run=True, ignores=ignores),
        Line(f"{key}.sd", "Standard deviation of the loss, σ", f"SQRT({variance})", reads_run=True, ignores=ignores),
        Line(key, "Charge", charge, result=True),
    ]


def _pages(exercise: Exercise) -> list[Page]:
    usual, overdue = usual_keys(exercise), "scr.default.type_2.overdue"
    both = pair("@.scr.default.type_1", "@.scr.default.type_2", "default.correlation")
    type_2_charge = f"default.type_2*({total(usual)})+default.overdue*@.{overdue}"
    impaired = [_IMPAIRED] * exercise.applies("impaired_in_full")
    type_2_charge += "".join(f"+default.impaired.shock*@.{key}" for key in impaired)
    lines: list[Line | Heading] = [
        Heading("Counterparty default risk"),
        Line("scr.default", "Gross charge", both, result=True),
        Line("scr.absorbed.default", "Absorbed by discretionary benefits"),
        Line("scr.net.default", "Net charge", "MAX(@.scr.default-@.scr.absorbed.default,0)", result=True),
        Heading("Type 1 exposures"),
        *_type_1("scr.default.type_1", f"{NAMES}.", exercise),
        Heading("Type 2 exposures: loss given default"),
        *(Line(key, _TYPE_2[key.rpartition(".")[2]]) for key in (*usual, *impaired, overdue)),
        Line("scr.default.type_2", "Charge", type_2_charge, result=True),
        Heading("Reinsurers alone, for the risk margin"),
        # Under Art. 107a they read market risk, and so that limit. It follows own funds, and so the risk margin.
        *_type_1("scr.default.reinsurance", f"{NAMES}.re_", exercise, "@.participations.limit"),
    ]
    return [page("Default risk", "Counterparty default risk", lines)]


def _tabs(run: Solvency) -> dict[str, Inputs]:
    figures, exercise = run.ledger.figures, run.ledger.exercise
    default = run.default.all._asdict() | {
        "type_2_lgd": sum(figures[f"{PREFIX}.{key}"].value for key in usual_keys(exercise)),
        "overdue": figures[f"{PREFIX}.scr.default.type_2.overdue"].value,
    }
    if exercise.applies("impaired_in_full"):
        default["impaired_lgd"] = figures[f"{PREFIX}.{_IMPAIRED}"].value
    loans = run.undertaking.positions.where(is_impaired(run.undertaking.positions, exercise))
    if not (count := len(loans.value)):
        return {"default": default}
    loans, kind = loans.where(np.argsort(-loans.value, kind="stable")), np.full(count, KINDS.index("bond"))
    is_mortgage = loans.is_class("mortgage_loan")
    impaired = {
        "id": np.where(loans.id == "", loans.issuer, loans.id),
        "loan": loans.value,
        "recoverables": loans.value * loans.recovery_share,
        "stress": spread_stress(
            loans.rating, np.nan_to_num(loans.duration), kind, loans.collateral_share, exercise
        ).value
        * ~is_mortgage,
    }
    return {"default": default, "impaired_loans": impaired}


SHEETS = Sheets(_pages, listings, _tabs)
