"""Receivables and loans."""

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure
from xlcalc.insurer.default import financing
from xlcalc.insurer.default.holdings import is_impaired, is_owed_by, is_type_1_receivable
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.default import capital
from xlcalc.scr.default.loss_given_default import (
    KINDS,
    guaranteed_mortgage_lgd,
    impaired_lgd,
    loss_given_default,
    mortgage_lgd,
)
from xlcalc.valuation.positions import Positions


def kinds_of(exercise: Exercise) -> list[str]:
    """Of positions."""
    return ["receivables", "mortgages", *["impaired_loans"] * exercise.applies("impaired_loans"), "overdue"]


def shock_on(kind: str, exercise: Exercise) -> str:
    """The parameter with the share of this kind's loss given default that is charged."""
    if kind == "impaired_loans" and exercise.applies("impaired_in_full"):
        return "default.impaired.shock"
    return "default.overdue" if kind == "overdue" else "default.type_2"


def usual_keys(exercise: Exercise) -> list[str]:
    """The losses given default that bear the usual shock."""
    kinds = [*kinds_of(exercise), *["financing"] * exercise.applies("financing_exposures")]
    return [f"scr.default.type_2.{name}" for name in kinds if shock_on(name, exercise) == "default.type_2"]


def plain_lgd(owed: Positions, exercise: Exercise) -> Figure:
    none, kind = np.zeros(len(owed)), np.full(len(owed), KINDS.index("other"))
    return loss_given_default(kind, owed.value, none, owed.value * owed.collateral_share, none, exercise)


def put_type_2(undertaking: Undertaking) -> None:
    at, ledger, held = undertaking.at, undertaking.ledger, undertaking.positions
    for name in kinds_of(at.exercise):
        with at.figure(f"scr.default.type_2.{name}") as figure:
            owed, lgd = loss_given_default_on(name, ledger, held)
            owed.cite(ledger)
            figure.result = Figure(name, ledger.read(lgd).sum(), lgd.paragraph)
    if at.exercise.applies("financing_exposures"):
        with at.figure("scr.default.type_2.financing", at.cite("financing_exposures")) as figure:
            figure.result = ledger.read(financing.type_2_lgd(undertaking)).sum()
    if bare := held.value.sum(where=_is_mortgage(held, at.exercise) & (held.collateral_share == 0)):
        cause = f"mortgage loans of {bare:,.0f} have no collateral_share"
        text = f"{cause}, so they are charged as if they had no security."
        undertaking.doubt("holdings", text, at.parameter("default.type_2") * bare)
    with at.figure("scr.default.type_2") as figure:
        usual, overdue = at.total(*usual_keys(at.exercise)), at["scr.default.type_2.overdue"]
        if at.exercise.applies("impaired_in_full"):
            impaired = at["scr.default.type_2.impaired_loans"]
            figure.result = capital.type_2_with_impaired(usual, overdue, impaired, at.exercise)
        else:
            figure.result = capital.type_2_scr(usual, overdue, at.exercise)


def _is_mortgage(held: Positions, exercise: Exercise) -> np.ndarray:
    is_mortgage = held.is_class("mortgage_loan")
    return is_mortgage & ~is_impaired(held, exercise) if exercise.applies("impaired_in_full") else is_mortgage


def loss_given_default_on(kind: str, ledger: Ledger, held: Positions) -> tuple[Positions, Figure]:
    """The positions of one kind of exposure, and the loss on each."""
    exercise = ledger.exercise
    if kind == "mortgages":
        owed = held.where(_is_mortgage(held, exercise))
        return owed, _mortgages(ledger, owed)
    if kind == "impaired_loans":
        owed = held.where(is_impaired(held, exercise))
        lgd = impaired_lgd(owed.value, owed.value * owed.recovery_share, exercise)
        return owed, lgd.using(exercise["default.impaired_loans"])
    if kind == "overdue":
        owed = held.where(held.is_class("overdue_receivable"))
    else:
        is_type_1 = is_owed_by(held, "reinsurer") | is_type_1_receivable(ledger, held)
        is_listed = is_owed_by(held, "financing") & exercise.applies("financing_exposures")
        owed = held.where(held.is_class("receivable") & ~is_type_1 & ~is_listed)
    return owed, plain_lgd(owed, exercise)._replace(paragraph=exercise.cite("default_type_2"))


def _mortgages(ledger: Ledger, owed: Positions) -> Figure:
    exercise, loan = ledger.exercise, owed.value
    if not exercise.applies("mortgage_guarantee"):
        if owed.collateral_share.any():
            paragraph = exercise["default.lgd.mortgage"].paragraph
            ledger.note(f"Mortgage loans bear default risk only beyond their collateral_share ({paragraph}).")
        return mortgage_lgd(loan, loan * owed.collateral_share, exercise)
    counts = ~owed.provisional_guarantee | ledger.read(exercise["default.provisional_guarantees"])
    guarantee = loan * owed.guarantee_share * counts
    return guaranteed_mortgage_lgd(loan, loan * owed.collateral_share, guarantee, exercise)
