"""Which holdings bear counterparty default risk, and as which type."""

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Ints
from xlcalc.grouping import by_name
from xlcalc.ledger import Ledger
from xlcalc.ratings import UNRATED
from xlcalc.scr.rules import has_rule
from xlcalc.valuation.asset_classes import CLASSES
from xlcalc.valuation.positions import Positions

DEBTORS = ("other", "reinsurer", "cedant", "commitment", "intermediary", "policyholder", "financing")
LOAN_STATUSES = ("performing", "forborne", "defaulted")


def is_owed_by(held: Positions, debtor: str) -> np.ndarray:
    return np.asarray(held.debtor == DEBTORS.index(debtor))


def is_type_1_receivable(ledger: Ledger, held: Positions) -> np.ndarray:
    """Deposits with cedants and unpaid commitments are type 1 while they have few names, or by choice."""
    chosen = np.zeros(len(held), bool)
    for debtor in ("cedant", "commitment"):
        if (own := is_owed_by(held, debtor)).any():
            few = len(by_name(held.issuer[own])[0]) <= ledger.read(ledger.exercise["default.most_type_1_names"])
            chosen |= own & (few or ledger.setting("many_cedants_type_1"))
    return chosen


def is_impaired(held: Positions, exercise: Exercise) -> np.ndarray:
    return are_impaired_loans(held.asset_class, held.loan_status, held.rating, exercise)


def are_impaired_loans(asset_class: Ints, status: Ints, rating: Ints, exercise: Exercise) -> np.ndarray:
    """Those that the exercise charges as type 2 exposures, by their recoveries."""
    if not has_rule(exercise, "default.impaired_loans"):
        return np.zeros(len(status), bool)
    is_loan = asset_class == CLASSES.index("loan")
    if exercise.applies("impaired_in_full"):
        return np.asarray((status > 0) & (is_loan | (asset_class == CLASSES.index("mortgage_loan"))))
    return np.asarray((status > 0) & is_loan & (rating == UNRATED))
