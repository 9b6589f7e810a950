"""The table reinsurers: who pays each ceded amount, and how far it can be relied on."""

from typing import NamedTuple

import numpy as np

from xlcalc.case import Rows, filled
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import by_name
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.ledger import Ledger
from xlcalc.provisions.recoverables import expected_loss_share, usual_pd, usual_recovery
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.probability import SUPERVISED, by_counterparty
from xlcalc.scr.rules import has_rule

TABLE = "reinsurers"


def place_in(reinsurers: Rows, names: np.ndarray) -> Ints:
    """Each name's row, or -1. A row without a name is that of the amounts that name no reinsurer."""
    places = {name.lower(): place for place, name in enumerate(reinsurers["reinsurer"].tolist())}
    distinct, index = by_name(names)
    return np.array([places.get(name.lower(), -1) for name in distinct], np.intp)[index]


class Standing(NamedTuple):
    """Of whoever must pay each reinsurer's debts."""

    name: np.ndarray
    rating: Ints
    issuer_type: Ints
    solvency_ratio: Floats
    below_mcr: np.ndarray


def standing(reinsurers: Rows) -> Standing:
    """A guarantor takes the reinsurer's place."""
    replaced = reinsurers["guarantor"] != ""
    own = np.where(reinsurers["group"] == "", reinsurers["reinsurer"], reinsurers["group"])
    return Standing(
        np.where(replaced, reinsurers["guarantor"], np.where(own == "", "(the reinsurer)", own)).astype(object),
        np.where(replaced, reinsurers["guarantor_rating"], reinsurers["rating"]),
        np.where(replaced, reinsurers["guarantor_type"], reinsurers["issuer_type"]),
        np.where(replaced, np.nan, reinsurers["solvency_ratio"]),
        reinsurers["below_mcr"] & ~replaced,
    )


def probabilities(reinsurers: Rows, exercise: Exercise) -> Figure:
    """Those of counterparty default risk."""
    rows = standing(reinsurers)
    usual = by_counterparty(rows.rating, rows.issuer_type, rows.solvency_ratio, exercise)
    failing, first = exercise["default.below_mcr_pd"], exercise["default.solvency_before_rating"]
    counts = rows.below_mcr & ((rows.rating == UNRATED) | first.value)
    return usual._replace(value=np.where(counts, failing.value, usual.value)).using(failing, first)


def is_weak(reinsurers: Rows, exercise: Exercise) -> np.ndarray:
    """Whether its cover may not lower the SCR in full."""
    rows = standing(reinsurers)
    breach = rows.below_mcr | (rows.solvency_ratio < 1)
    solvent = ~breach & (~np.isnan(rows.solvency_ratio) | np.isin(rows.issuer_type, SUPERVISED))
    rated = rows.rating <= exercise["recoverables.worst_step"].value
    weak = ~solvent & (~rated | (breach & exercise["default.solvency_before_rating"].value))
    return np.asarray(weak & ~_of_last_resort(reinsurers, exercise))


def _of_last_resort(reinsurers: Rows, exercise: Exercise) -> np.ndarray:
    marked = reinsurers["last_resort"]
    return np.asarray(marked & bool(marked.any() and has_rule(exercise, "recoverables.last_resort")))


def recognised(reinsurers: Rows, exercise: Exercise) -> Floats:
    """The share of each one's cover that lowers the SCR."""
    return np.where(_of_last_resort(reinsurers, exercise), 1.0, filled(reinsurers["recognised"], 1.0))


def usual_terms(reinsurers: Rows, exercise: Exercise) -> dict[str, Figure]:
    """What stands for a blank pd and a blank recovery."""
    if exercise.applies("reinsurer_defaults"):
        step = standing(reinsurers).rating
        return {"pd": usual_pd(step, exercise), "recovery": usual_recovery(step, exercise)}
    return {"pd": probabilities(reinsurers, exercise), "recovery": exercise["recoverables.recovery"]}


def default_terms(ledger: Ledger) -> tuple[Floats, Floats]:
    """Each reinsurer's yearly probability of default and recovery rate, for the adjustment of its recoverables."""
    reinsurers = ledger.table(TABLE)
    usual = usual_terms(reinsurers, ledger.exercise)
    for name, figure in usual.items():
        if np.isnan(reinsurers[name]).any():
            ledger.read(figure)
    return filled(reinsurers["pd"], usual["pd"].value), filled(reinsurers["recovery"], usual["recovery"].value)


def received_share(ledger: Ledger, rows: CashFlows) -> Floats:
    """The share of each row's ceded amount that is left after the expected default of its reinsurer."""
    share, ceded = np.ones(len(rows.ceded)), rows.ceded != 0
    if ceded.any():
        pd, recovery = default_terms(ledger)
        place = place_in(ledger.table(TABLE), rows.reinsurer[ceded])
        share[ceded] -= expected_loss_share(rows.year[ceded], pd[place], recovery[place])
    return share


def recognised_share(ledger: Ledger, rows: CashFlows) -> Floats:
    """The share of each row's ceded amount that lowers underwriting risk."""
    share, ceded = np.ones(len(rows.ceded)), rows.ceded != 0
    if ceded.any():
        reinsurers = ledger.table(TABLE)
        share[ceded] = recognised(reinsurers, ledger.exercise)[place_in(reinsurers, rows.reinsurer[ceded])]
    return share
