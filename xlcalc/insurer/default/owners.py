"""Who bears the risk-mitigating effect of the covers that the case gives to no reinsurer."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.insurer.reinsurers import TABLE, probabilities, recognised
from xlcalc.insurer.undertaking import Undertaking, is_entered
from xlcalc.ledger import Ledger
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.capital import charge_on
from xlcalc.scr.default.loss_given_default import KINDS, loss_given_default
from xlcalc.scr.default.probability import by_counterparty

COVERS = "reinsurance_covers"
_CURE = (
    f"Give its reinsurer a row in {TABLE}, and a row in {COVERS} with the line, the premium and the catastrophe_share."
)


class Effects(NamedTuple):
    """By row of the table reinsurers: the effect of the covers that are known to be its own, and the effect if it
    also gave those without an owner. `unowned` is the effect of those alone, `of_catastrophe` that of
    their catastrophe cover, and `covers` says what they are.
    """

    known: Floats
    as_owner: Floats
    unowned: float
    of_catastrophe: float
    covers: tuple[str, ...]


def charge_by_owner(ledger: Ledger, effect: float) -> Floats:
    """The charge on this effect alone, with each reinsurer as its owner. Without any, with an unrated one."""
    exercise, rows = ledger.exercise, ledger.case.tables[TABLE]
    pds = probabilities(rows, exercise).value if ledger.case.size(TABLE) else unrated_pd(exercise)
    kind, none = np.array([KINDS.index("reinsurance")]), np.zeros(1)
    lgd = float(loss_given_default(kind, none, none + effect, none, none, exercise).value[0])
    return np.array([charge_on(np.array([lgd]), np.array([pd]), exercise) for pd in pds])


def with_owner(undertaking: Undertaking, effects: Effects, charge: Callable[[Floats], float]) -> Floats:
    """Each reinsurer's effect. `charge` gives the reinsurers' type 1 charge for such effects.

    Recoverables do not show who gives a cover, so it goes to the reinsurer whose default costs most.
    """
    rows = undertaking.ledger.case.tables[TABLE]
    if not effects.unowned:
        return effects.known
    stated = ~np.isnan(rows["mitigation"])
    # A reinsurer's own figure may hold these covers already.
    left = max(1 - np.maximum(rows["mitigation"] - effects.known, 0).sum(where=stated) / effects.unowned, 0.0)
    candidates = ~stated & (recognised(rows, undertaking.at.exercise) != 0)
    candidates = np.flatnonzero(candidates if candidates.any() else ~stated)
    rise = left * (effects.as_owner - effects.known)
    choices = [effects.known + rise * (np.arange(len(rise)) == row) for row in candidates]
    charges = np.array([charge(x) for x in choices])
    least, most = charge(effects.known) if stated.any() else charges.min(), charges.max()
    name = rows["reinsurer"][candidates[charges.argmax()]] or "the reinsurer without a name"
    text = f"no row says who gives {' and '.join(effects.covers)}, so it is taken to be {name}."
    if most > least:
        text += f" The reinsurers' default risk is then {most:,.0f}, and with another owner as low as {least:,.0f}."
    if left:
        undertaking.doubt(COVERS, f"{text} {_CURE}", most - least)
    return choices[int(charges.argmax())]


def without_reinsurers(undertaking: Undertaking, effects: Effects) -> float:
    """The effect that falls on an unrated stand-in: that of catastrophe cover whose terms are in the case.

    Net figures alone only suggest a cover, so they get no charge.
    """
    ledger, case = undertaking.ledger, undertaking.ledger.case
    has_terms = case.size("catastrophe_treaties") or case.size("health_covers")
    borne = effects.of_catastrophe if has_terms or case.tables["catastrophe_risks"]["ceded"].any() else 0.0
    charged, in_full = (float(charge_by_owner(ledger, x).max()) for x in (borne, effects.unowned))
    text = f"there are none, so nobody gives {' and '.join(effects.covers)}. Whose is it?"
    if borne:
        text += f" The catastrophe cover counts as an UNRATED reinsurer's, with a charge of {charged:,.0f}."
    if in_full > charged:
        text += f" Default risk leaves out a charge of up to {in_full - charged:,.0f}."
    is_overruled = is_entered(case, "scr", "scr.basic", "scr.default", "scr.default.type_1")
    if effects.unowned:
        undertaking.doubt(TABLE, f"{text} {_CURE}", 0.0 if is_overruled else in_full)
    return borne


def unrated_pd(exercise: Exercise) -> Floats:
    return np.asarray(by_counterparty(np.array([UNRATED]), np.array([0]), np.array([np.nan]), exercise).value)
