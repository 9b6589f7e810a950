"""What balances the balance sheet and how the sponsor is valued. The choice holds for every sheet stressed from it."""

from collections.abc import Sequence

from xlcalc.errors import InputError
from xlcalc.figure import Figure
from xlcalc.ledger import Section
from xlcalc.pension.mechanisms.balance_sheet import flexible_benefits, is_stochastic
from xlcalc.pension.mechanisms.sponsor_facts import METHODS, has_sponsor
from xlcalc.provisions.benefits import CUTS
from xlcalc.sponsor.maximum import may_balance

SPONSOR_VALUATIONS = ("none", "balancing_item", *METHODS)


def choose(at: Section, scenarios: Sequence[Section] = ()) -> None:
    """The sponsor balances only if it may before and after the loss of the SCR, and in each of the `scenarios`."""
    with at.figure("sponsor.scr_to_cover", "HBS.7.50") as to_cover:
        absorbing = flexible_benefits(at) * (at.setting("benefits_absorb") == "all")
        to_cover.result = max(at["scr.before_sponsor"] - absorbing, 0.0)
    for sheet in scenarios:
        sheet.put("sponsor.scr_to_cover", lambda: at["sponsor.scr_to_cover"], "HBS.7.50")
    for sheet in (at, *scenarios):
        sheet.put("sponsor.may_balance", lambda: _meets_a_condition(sheet, 0.0))
    # After the loss, the sponsor must fill a deficit that has grown by it, and still cover the SCR (SCR.2.22).
    with at.figure("sponsor.may_balance_stressed", "SCR.2.22-23") as allowed:
        stressed = _meets_a_condition(at, at["sponsor.scr_to_cover"])
        everywhere = stressed.value and all(sheet["sponsor.may_balance"] for sheet in (at, *scenarios))
        allowed.result = stressed._replace(value=everywhere)
    at.put("balancing_item", lambda: _balancing_item(at), "I.6.27-28, SCR.2.23")
    at.put("sponsor.method", lambda: sponsor_method(at), "HBS.7.43, HBS.7.61")


def _balancing_item(at: Section) -> str:
    item = at.setting("balancing_item")
    if is_stochastic(at.ledger.case) and at.setting("valuation"):
        if item not in ("automatic", "none"):
            cause = f"is {item}, but a stochastic valuation measures every item, so that none balances."
            raise InputError("settings.balancing_item", f"{cause} Use automatic, or a deterministic valuation.")
        return "none"
    if item == "sponsor" and not at["sponsor.may_balance"]:
        cause = f"is sponsor, but at {at.prefix} the support is not unlimited or meets neither HBS.7.47 nor HBS.7.52."
        raise InputError("settings.balancing_item", f"{cause} Use automatic.")
    if item == "automatic":  # only the last resort can balance (I.6.28)
        item = next((cut for cut in CUTS if at.setting(f"{cut}_limit") == 1), "sponsor")
    return "none" if item == "sponsor" and not at["sponsor.may_balance_stressed"] else str(item)


def _meets_a_condition(at: Section, loss: float) -> Figure:
    if at.setting("sponsor") != "unlimited":
        return Figure("balancing item allowed", False, "HBS.7.43")
    required = at["deficit"] + loss + at["sponsor.scr_to_cover"]
    return may_balance(at["sponsor.pd"], at["sponsor.maximum"], required, at.exercise)


def sponsor_method(at: Section) -> str:
    if not has_sponsor(at):
        return "none"
    if is_stochastic(at.ledger.case):
        return str(at.setting("valuation"))
    return "balancing_item" if at["balancing_item"] == "sponsor" else str(at.setting("sponsor_method"))
