"""The case calculated again after one thing has changed."""

import gc
from dataclasses import replace
from math import isclose, isfinite
from typing import Any, NamedTuple

import numpy as np

from xlcalc.analysis.sensitivities import obligations
from xlcalc.analysis.sensitivities.reruns import Rerun
from xlcalc.analysis.sensitivities.shocks import (
    RESTATED,
    SHOCKS,
    Shock,
    Unsupported,
    in_quick_order,
    repriced,
    restated,
    shocked_market,
)
from xlcalc.case import Case, where
from xlcalc.errors import InputError
from xlcalc.insurer.term_structures import with_basic_curves
from xlcalc.ledger import Ledger, Section, Trial
from xlcalc.scr.life.total import RISKS
from xlcalc.valuation.curves import todays_market
from xlcalc.valuation.derivatives import Derivatives
from xlcalc.valuation.positions import Positions

_NOTHING = "This shock moves nothing in the position shown."
_TOTALS = ("investments", "recoverables", "total_assets", "best_estimate", "scr.basic")
# How the keys start of the figures that no price of an asset moves.
_OF_OBLIGATIONS = (
    *("best_estimate", "discretionary", "recoverables", "risk_margin", "duration", "net_duration", "run_off"),
    *("loss.longevity", "scr.pension", *(f"scr.{x}" for x in RISKS), *(f"scr.net.{x}" for x in RISKS)),
    *(f"{scr}.{x}" for scr in ("scr", "scr.net") for x in ("life", "health", "non_life")),
    "sponsor.maximum",
)
_MANY_POSITIONS = 10_000


class Sensitivity(NamedTuple):
    """It has either the `figures` after the shock, by their keys within the section, or the reason why not."""

    shock: Shock
    figures: dict[str, Any]
    left_out: str = ""


def sensitivities(fund: Rerun) -> list[Sensitivity]:
    held, found = in_quick_order(Positions.of(fund.ledger.case, fund.inherited)), []
    for shock in SHOCKS:
        collections = _older_collections()
        try:
            found.append(Sensitivity(shock, _figures(fund, _shocked(fund, held, shock), shock)))
        except Unsupported as reason:
            found.append(Sensitivity(shock, {}, str(reason)))
        except InputError as error:
            problem = f"After this shock the case cannot be run. {error.where}: {error.problem}"
            found.append(Sensitivity(shock, {}, problem))
        if len(held) > _MANY_POSITIONS:
            # A valuation refers to itself, so its arrays would stay until the run ends. Young objects are few.
            gc.collect(1 if _older_collections() == collections else 2)
    return found


def after_shock(fund: Rerun, shock: Shock) -> Section:
    """The figures after a shock of the caller's own, even if it moves none of them."""
    held = in_quick_order(Positions.of(fund.ledger.case, fund.inherited))
    return _calculated(fund, _shocked(fund, held, shock, must_move=False), shock)


def _older_collections() -> int:
    """Only these move an object to the oldest generation."""
    return sum(generation["collections"] for generation in gc.get_stats()[1:])


def _shocked(fund: Rerun, held: Positions, shock: Shock, must_move: bool = True) -> Case:
    case, before = fund.ledger.case, Derivatives.of(fund.ledger.case)
    today = todays_market(with_basic_curves(case, fund.ledger.exercise), standard_formula=False)
    market = shocked_market(today, shock, held, before)
    after, contracts = repriced(held, market), restated(before, market)
    tables = {
        "holdings": after.columns(),
        "look_through": where(case.tables["look_through"], np.zeros(0, np.intp)),
        "derivatives": case.tables["derivatives"] | {x: getattr(contracts, x) for x in RESTATED},
    }
    tables |= obligations.shifted_curves(case, shock.rate, fund.ledger.exercise)
    moved = (after.value != held.value)[fund.shows_unit_linked | ~held.pure_dc].any() or (
        contracts.value != before.value
    ).any()
    if must_move and not (moved or shock.rate or shock.mortality):
        raise Unsupported(_NOTHING)

    return fund.with_obligations(replace(case, tables=case.tables | tables), shock, held, after)


def _calculated(fund: Rerun, case: Case, shock: Shock) -> Section:
    ledger = Trial(case, fund.ledger.exercise)
    with np.errstate(all="ignore"):
        at = fund.calculate(ledger)
    if stale := _stale(fund.ledger, at, shock):
        raise Unsupported(f"An entered figure would not follow it: {', '.join(stale)}.")
    return at


def _figures(fund: Rerun, case: Case, shock: Shock) -> dict[str, Any]:
    at = _calculated(fund, case, shock)
    ledger = at.ledger
    own = {key.removeprefix(f"{at.prefix}."): x.value for key, x in ledger.figures.items() if key.startswith(at.prefix)}
    if not all(isfinite(x) for x in own.values() if isinstance(x, float)):
        raise Unsupported("After this shock the case gives no finite result.")
    if all(isclose(own[key], fund.ledger.figures[f"{at.prefix}.{key}"].value, rel_tol=1e-13) for key in _TOTALS):
        raise Unsupported(_NOTHING)
    return own


def _stale(before: Ledger, at: Section, shock: Shock) -> list[str]:
    """The entries whose calculated value moves, and those that might, for which the case has nothing to go by."""

    def is_stale(key: str) -> bool:
        old, new = before.calculated[key], at.ledger.calculated[key]
        if not old and not new:
            is_apart = key.removeprefix(f"{at.prefix}.").startswith(_OF_OBLIGATIONS)
            return bool(before.case.entered[key]) and bool(shock.rate or shock.mortality or not is_apart)
        return not isclose(old, new) if isinstance(old, float) and isinstance(new, float) else bool(old != new)

    ours = (key for key in before.case.entered if key.startswith(at.prefix) and key in at.ledger.calculated)
    return list(filter(is_stale, ours))
