"""Where the text has a threshold and the fund is near it, a warning gives the result on both sides."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from xlcalc.errors import warning
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import MATERIAL
from xlcalc.ledger.trials import copied
from xlcalc.pension.mechanisms.balance_sheet import is_stochastic
from xlcalc.pension.mechanisms.sponsor_facts import ACCOUNTS
from xlcalc.provisions.benefits import CUTS
from xlcalc.sponsor.recovery_plan import sponsor_strength

NEAR = 0.1  # of a figure that is compared with its threshold
NEAR_IN_ASSETS = 0.02  # of the provisions


class Threshold(NamedTuple):
    """`where` is the setting or table to look at. Entering `other_side` puts the fund across it."""

    where: str
    text: str
    other_side: Mapping[str, Any]


def both_sides(
    at: Section, near: Iterable[Threshold], calculate: Callable[[Section], None], shown: Mapping[str, str], scale: float
) -> Iterator[str]:
    """`shown` names results by their keys. A difference counts beside the result itself, or beside the `scale`."""
    for threshold in near:
        if any(f"{at.prefix}.{key}" in at.ledger.case.entered for key in threshold.other_side):
            continue
        calculate(trial := copied(at, threshold.other_side))
        pairs = {name: (at.ledger.figures[key].value, trial.ledger.figures[key].value) for key, name in shown.items()}
        moved = [
            f"{name} would be {amount(there)} in place of {amount(here)}"
            for name, (here, there) in pairs.items()
            if abs(there - here) > MATERIAL * max(abs(here), MATERIAL * scale)
        ]
        if moved:
            yield warning(threshold.where, f"at {at.prefix}, {threshold.text} On the other side, {'; '.join(moved)}.")


def amount(value: float) -> str:
    return f"{round(value, 1) + 0.0:,.{1 * (abs(value) < 1e4)}f}"


def is_near_maximum(at: Section, multiple: float, required: float) -> bool:
    maximum = at["sponsor.maximum"]
    return bool(abs(maximum - multiple * required) <= max(NEAR * maximum, multiple * NEAR_IN_ASSETS * at["provisions"]))


def is_near_probability(at: Section) -> bool:
    highest = at.parameter("sponsor.balancing_pd")
    return bool(abs(at["sponsor.pd"] - highest) <= NEAR * highest)


def near_balancing(at: Section, scenarios: Iterable[Section] = ()) -> Iterator[Threshold]:
    if at.setting("sponsor") != "unlimited":
        return
    meets, to_cover = at["sponsor.may_balance_stressed"], at["sponsor.scr_to_cover"]
    side, flipped = "meets" if meets else "misses", {"sponsor.may_balance_stressed": float(not meets)}
    multiple = at.parameter("sponsor.balancing_multiple")
    required = max([at["deficit"] + to_cover, *(sheet["deficit"] for sheet in scenarios)]) + to_cover
    is_safe = at["sponsor.pd"] <= at.parameter("sponsor.balancing_pd")
    if not is_safe and is_near_maximum(at, multiple, required):
        needs = f"a maximum support above {amount(multiple * required)}, and has {amount(at['sponsor.maximum'])}"
        text = f"the sponsor narrowly {side} the threshold for a balancing item (HBS.7.52, SCR.2.22). It needs {needs}."
        yield Threshold("sponsor_max_support", text, flipped)
    elif is_near_probability(at) and at["sponsor.maximum"] <= multiple * required:
        text = f"the sponsor's probability of default is near the threshold for a balancing item, and {side} it"
        yield Threshold("sponsor_pd", f"{text} (HBS.7.47).", flipped)
    if is_stochastic(at.ledger.case):
        return
    cut = max(CUTS, key=lambda cut: at.setting(f"{cut}_limit"))
    if meets and at.setting("balancing_item") == "automatic" and at.setting(f"{cut}_limit") >= 1 - NEAR:
        text = (
            "the fund is at or near a threshold. Reductions without any limit are the balancing item in place of the "
            f"sponsor (I.6.28), and here {at['balancing_item']} balances. Set balancing_item to say which does."
        )
        other = cut if at["balancing_item"] == "sponsor" else "sponsor"
        yield Threshold(f"{cut}_limit", text, {"balancing_item": other})


def near_strength(at: Section) -> Iterator[Threshold]:
    if at.setting("sponsor") == "none" or at.setting("sponsor_strength") or at.setting(ACCOUNTS[0]) is None:
        return
    cash_flow, service_cost, net_assets = map(at.setting, ACCOUNTS)
    for move in (-1, 1):
        means = (x * (1 + move * NEAR_IN_ASSETS) for x in (cash_flow, net_assets))
        deficit = at["deficit"] - move * NEAR_IN_ASSETS * abs(at["deficit"])
        strength = sponsor_strength(next(means), service_cost, next(means), deficit, at.exercise).value
        if strength != at["sponsor.assessed_strength"]:
            text = f"the sponsor's accounts are near the threshold of strength {strength} (HBS.7.90)."
            yield Threshold("sponsor_net_assets", text, {"sponsor.assessed_strength": strength})
