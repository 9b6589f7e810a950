"""Repos, securities lending, and contributions to a central counterparty's default fund."""

import numpy as np

from xlcalc.case import Rows, where
from xlcalc.figure import Figure, Ints
from xlcalc.grouping import by_name, groups, totals
from xlcalc.insurer.default.contracts import Contracts
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.default.loss_given_default import KINDS, is_kind, loss_given_default
from xlcalc.scr.default.probability import by_counterparty

TABLE = "financing"
REPOS = ("repo", "reverse_repo", "securities_lending", "securities_borrowing")
TRANSACTIONS = (*REPOS, "default_fund", "unfunded_default_fund")


def _kinds(rows: Rows) -> Ints:
    return np.array([KINDS.index("repo" if x in REPOS else x) for x in TRANSACTIONS])[rows["kind"].astype(np.intp)]


def _rows(ledger: Ledger, type_1: bool) -> Rows:
    """An unfunded contribution is a commitment that the insurer gave, which has always been type 1."""
    rows, exercise = ledger.case.tables[TABLE], ledger.exercise
    if not (exercise.applies("financing_exposures") and ledger.case.size(TABLE)):
        return where(rows, np.zeros(ledger.case.size(TABLE), bool))
    kind = _kinds(rows)
    chosen = is_kind(kind, "unfunded_default_fund")
    if (repos := is_kind(kind, "repo")).any():
        chosen |= repos & (ledger.read(exercise["default.repos_type_1"]) or ledger.setting("repos_type_1"))
    if (funded := is_kind(kind, "default_fund")).any():
        chosen |= funded & ledger.read(exercise["default.central_clearing"])
    return where(ledger.table(TABLE, chosen == type_1), chosen == type_1)


def financing_contracts(ledger: Ledger) -> Contracts:
    """Those of type 1. Transactions are set off against each other only within a named netting set."""
    rows, exercise = _rows(ledger, type_1=True), ledger.exercise
    kind = _kinds(rows)
    alone = np.where(rows["netting_set"] == "", np.arange(len(kind)) + 1, 0)
    first, index = groups([by_name(rows["counterparty"])[1], kind, by_name(rows["netting_set"])[1], alone])
    heads = where(rows, first)
    pd = by_counterparty(heads["rating"], heads["issuer_type"], heads["solvency_ratio"], exercise).value
    if (funds := ~is_kind(kind[first], "repo")).any() and exercise["default.central_clearing"].value:
        pd = np.where(funds, ledger.read(exercise["default.cleared_pd"]), pd)
    value, collateral = (totals(index, rows[name]) for name in ("value", "collateral"))
    return Contracts.plain(heads["counterparty"], kind[first], value, collateral, pd)


def type_2_lgd(undertaking: Undertaking) -> Figure:
    """As for any exposure that the text does not list, the whole value is lost."""
    ledger, exercise = undertaking.ledger, undertaking.ledger.exercise
    rows = _rows(ledger, type_1=False)
    none = np.zeros(len(rows["value"]))
    if lent := rows["value"].sum(where=is_kind(_kinds(rows), "repo")):
        text = (
            f"repos and securities lending of {lent:,.0f} are type 2 exposures, whose collateral does NOT count "
            f"({exercise['default.repos_type_1'].paragraph}). If you follow EIOPA's guideline, set repos_type_1."
        )
        undertaking.doubt(TABLE, text, exercise.unwatched["default.type_2"].value * lent)
    return loss_given_default(np.full(len(none), KINDS.index("other")), rows["value"], none, none, none, exercise)
