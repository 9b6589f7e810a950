"""How much of the gross SCR the mechanisms absorb, and which of them do (SCR.2.8-53, SCR.3.4).

There are three steps. Under the approach `specific`, the stressed balance sheets lower the basic SCR, and mechanisms
tied to specific risks then take operational risk. Under both approaches, those that the fund's whole position triggers
take what is still above NAV*. So a mechanism that is worth nothing changes nothing, whichever approach it selects.
"""

from collections.abc import Callable
from functools import partial

from xlcalc.ledger import Section
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS, MECHANISMS, benefits_follow_risks, is_stochastic
from xlcalc.pension.mechanisms.sponsor_facts import cuts_on_default, has_sponsor
from xlcalc.provisions.benefits import CUTS
from xlcalc.scr.loss_absorption import tax_relief

APPROACHES = ("whole", "specific")
STEPS = ("modules", "operational", "whole")


def approach(at: Section) -> str:
    """A sponsor that does not balance cannot absorb its own default (SCR.2.17)."""
    if is_stochastic(at.ledger.case) and at.setting("valuation"):
        return "specific"
    if (chosen := at.setting("loss_absorption")) != "automatic":
        return str(chosen)
    is_regular = has_sponsor(at) and at["balancing_item"] != "sponsor"
    return "specific" if is_regular or at.setting("benefits_absorb") != "all" else "whole"


def put_capacities(at: Section) -> None:
    """The balancing item has no limit, so its capacity is shown as the whole gross SCR."""
    at.put("approach", lambda: approach(at), "SCR.2.9-17")
    for item in ITEMS:
        at.put(f"capacity.{item}", lambda: max(_capacity(at, item), 0.0), "SCR.2.24")
    at.put("capacity", lambda: at.total(*(f"capacity.{item}" for item in MECHANISMS)), "SCR.2.24")
    at.put("scr.threshold", lambda: max(net_asset_value(at), 0.0), "SCR.2.13")
    put_benefits_threshold(at, at)


def _capacity(at: Section, item: str) -> float:
    if at["balancing_item"] == item:
        return float(at["scr.gross"])
    if item == "sponsor":
        return float(at["sponsor.absorbs" if at["approach"] == "whole" else "sponsor.available"])
    if item == "protection_scheme":
        return float(at.setting("protection_coverage") * at["provisions"] - at["protection_scheme"])
    if item in CUTS:
        share = at.setting(f"{item}_limit")
    else:
        share = cuts_on_default(at) * (1 - at.setting("protection_coverage"))
    return float(share * at["best_estimate"] - at[ITEMS[item]])


def net_asset_value(at: Section) -> float:
    return float(at["excess_of_assets"] + at.setting("subordinated_loans"))


def entered_threshold(level: Section) -> float:
    """By how much the fund's own NAV* differs from all its net assets."""
    return float(level["scr.threshold"] - max(net_asset_value(level), 0.0))


def put_benefits_threshold(at: Section, level: Section) -> None:
    """Benefits not yet granted give way once the fund's own surplus is gone, whatever its sponsor is worth."""
    with at.figure("scr.benefits_threshold", "SCR.2.10-13") as surplus:
        at_once = benefits_follow_risks(at)
        surplus.result = 0.0 if at_once else max(entered_threshold(level) + max(-at["deficit"], 0.0), 0.0)


def absorbs_any_loss(methods: Section, item: str) -> bool:
    """Whether losses of the fund as a whole trigger the mechanism (SCR.2.11)."""
    if item in CUTS or methods["approach"] == "whole" or methods["balancing_item"] == item:
        return True
    return item in BENEFITS and not benefits_follow_risks(methods)


def _in_modules(at: Section, item: str) -> float:
    """The item's share of the first step, as on the stressed balance sheets."""
    if not at["scr.adjustment.modules"] or not at[f"absorbed.{item}"]:
        return 0.0
    absorbed = at.total(*(f"absorbed.{one}" for one in MECHANISMS))
    return float(-at["scr.adjustment.modules"] * at[f"absorbed.{item}"] / absorbed)


def _room(at: Section, methods: Section, item: str) -> float:
    """What the item can take after the first step. A sponsor that the loss does not reach has none for it."""
    room = max(at[f"capacity.{item}"] - _in_modules(at, item), 0.0)
    if not room or absorbs_any_loss(methods, item) or item in BENEFITS:
        return float(room)
    if methods["balancing_item"] == "sponsor":
        return 0.0
    return float(min(room, methods["sponsor.absorbs"]) if item == "sponsor" else room)


def _items(methods: Section, of_whole_fund: bool) -> list[str]:
    return [item for item in MECHANISMS if absorbs_any_loss(methods, item) == of_whole_fund]


def _nothing() -> float:
    return 0.0


def put_adjustment(
    at: Section, methods: Section, lost: Callable[[], float] = _nothing, entered: Callable[[], float] = _nothing
) -> None:
    """`lost` is the part of the fund's loss that an example's mechanisms do not get, and `entered` one that they do."""

    def taken(*steps: str) -> float:
        return -at.total(*(f"scr.adjustment.{step}" for step in steps))

    def above_threshold() -> float:
        return float(max(at["scr.gross"] - taken(*STEPS[:2]) - at["scr.threshold"], 0.0))

    _put_modules_step(at, methods)
    with at.figure("scr.adjustment.operational", "SCR.2.47") as step:
        room = sum(_room(at, methods, item) for item in _items(methods, False))
        others = room and min(at.total("scr.operational", "scr.intangible"), room, at["capacity"] - taken("modules"))
        step.result = -max(others, 0.0)
    with at.figure("scr.adjustment.whole", "SCR.2.16, SCR.2.24") as step:
        room = sum(at[f"capacity.{item}"] - _in_modules(at, item) for item in _items(methods, True))
        absorbed = max(min(above_threshold() - lost(), room, at["capacity"] - taken(*STEPS[:2])), 0.0)
        step.result = -min(max(absorbed + entered(), 0.0), above_threshold())
    _put_total(at)
    at.put("scr.adjustment.taxes", lambda: -_tax_relief(at, methods), "SCR.2.25, SCR.2.50")


def put_measured_adjustment(at: Section, methods: Section, absorbed_of: Callable[[float], float]) -> None:
    """A projection has every mechanism act on each shock, so none is left for a later step."""
    _put_modules_step(at, methods)
    with at.figure("scr.adjustment.operational", "SCR.2.47") as step:
        loss = at.total("scr.operational", "scr.intangible")
        step.result = -max(min(absorbed_of(loss), loss, at["capacity"] + at["scr.adjustment.modules"]), 0.0)
    at.put_constant("scr.adjustment.whole", 0.0, "the projection measures what is absorbed of each shock", "SCR.2.16")
    _put_total(at)
    with at.figure("scr.adjustment.taxes", "SCR.2.25, SCR.2.50") as taxes:
        left = at.total("scr.gross", "scr.adjustment.mechanisms")
        taxes.result = -tax_relief(left, at.setting("tax_rate"), at.setting("deferred_tax"))


def _put_modules_step(at: Section, methods: Section) -> None:
    with at.figure("scr.adjustment.modules", "SCR.2.44") as step:
        saved = at["scr.basic"] - at["scr.net.basic"] if methods["approach"] == "specific" else 0.0
        step.result = -max(saved and min(saved, at["capacity"]), 0.0)


def _put_total(at: Section) -> None:
    at.put("scr.adjustment.mechanisms", lambda: at.total(*(f"scr.adjustment.{x}" for x in STEPS)), "SCR.2.24, SCR.2.36")


def _tax_relief(at: Section, methods: Section) -> float:
    """NAV* limits the taxes too (SCR.2.15), but takes no more from them than its mechanisms could give."""
    left = at.total("scr.gross", "scr.adjustment.mechanisms")
    if not (relief := tax_relief(left, at.setting("tax_rate"), at.setting("deferred_tax"))):
        return 0.0
    capacity = at.total(*(f"capacity.{item}" for item in _items(methods, True)))
    return float(max(min(relief, left - at["scr.threshold"]), relief - capacity, 0.0))


def expected_share(at: Section, item: str) -> float:
    """Its part of the first step, and of the later one that it belongs to in the order of the mechanisms."""
    if is_stochastic(at.ledger.case):
        return float(at[f"absorbed.{item}"])
    of_whole_fund = absorbs_any_loss(at, item)
    items = _items(at, of_whole_fund)
    left = -at["scr.adjustment.whole" if of_whole_fund else "scr.adjustment.operational"]
    left -= sum(_room(at, at, earlier) for earlier in items[: items.index(item)])
    return _in_modules(at, item) + max(min(left, _room(at, at, item)), 0.0)


def put_allocation(at: Section) -> None:
    """An entered adjustment is shared out in the same proportions, or else in order (SCR.3.4)."""
    shares = [at.ledger.working(f"expected share of {x}", partial(expected_share, at, x)) for x in MECHANISMS]
    for index, item in enumerate(MECHANISMS):
        with at.figure(f"allocation.{item}", "SCR.3.4") as share:
            absorbed = -at["scr.adjustment.mechanisms"]
            if at["approach"] == "specific" and (expected := sum(map(at.ledger.read, shares))):
                share.result = absorbed * shares[index].value / expected
            else:
                earlier = at.total(*(f"allocation.{one}" for one in MECHANISMS[:index]))
                share.result = max(min(absorbed - earlier, at[f"capacity.{item}"]), 0.0)
