"""Where a text picks one of two outcomes, and the insurer is so near the line that the other is as likely."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlcalc.case import Case
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.figure import Figure, Floats
from xlcalc.insurer.life.losses import FAVOURABLE
from xlcalc.insurer.life.modules import MODULES
from xlcalc.insurer.market.charges import aggregate
from xlcalc.insurer.market.columns import LONG_TERM_BACKINGS
from xlcalc.insurer.market.forced_sales import near_limits
from xlcalc.insurer.policies import SELECTIVE
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX, is_entered
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import MATERIAL, NEAR, Doubt
from xlcalc.lines_of_business import LINES

_RESULTS = {"scr": "SCR", "scr.basic": "basic SCR"}


@dataclass(frozen=True)
class Threshold:
    """`beyond` are the figures that the other side would have. `gap` is how far off it is, which is no jump."""

    where: str
    text: str
    beyond: dict[str, float | str]
    gap: float = 0.0


def near_thresholds(run: Solvency, rerun: Callable[[Case], Section]) -> Iterator[Doubt]:
    """What is at stake is found by running the insurer again on the other side."""
    at, case = run.at, run.ledger.case
    for find in (_rates, _currencies, _underwriting, _products, _concentration, _long_term, _forced_sales):
        for threshold in (x for x in find(run) if not is_entered(case, *x.beyond)):
            entered = {f"{PREFIX}.{key}": value for key, value in threshold.beyond.items()}
            other = rerun(replace(case, entered=case.entered | entered))
            sides = {key: (at.peek(key), other.peek(key)) for key in _RESULTS}
            both = (f"the {_RESULTS[x]} is {a:,.0f} here and {b:,.0f} there" for x, (a, b) in sides.items())
            text = f"The insurer is near a threshold. {threshold.text}: {', and '.join(both)}."
            for key, (here, there) in sides.items():
                if here > 0 and (jump := abs(there - here) - threshold.gap) > 0:
                    yield Doubt(threshold.where, text, jump, key, is_worth_a_note=False)


def _contenders(gross: Floats, net: Floats, size: Floats) -> list[int]:
    """The other scenarios that could be the worst by net charge, or by gross charge where the net ones are nil.

    The losses are before any floor. `size` is that of the amounts which each loss nets.
    """
    count, worst = len(net), max(range(len(net)), key=lambda x: (max(net[x], 0), max(gross[x], 0)))

    def could_win(side: int) -> bool:
        moved = NEAR * size * np.where(np.arange(count) == side, 1, -1)
        charges = list(zip(np.maximum(net + moved, 0), np.maximum(gross + moved, 0), strict=True))
        return bool(charges[side] >= max(charges))

    def differs(side: int) -> bool:
        return bool(max(gross[side], 0) or max(gross[worst], 0) or max(net[worst], 0))

    return [side for side in range(count) if side != worst and differs(side) and could_win(side)]


def _losses(moves: Floats) -> tuple[Floats, Floats, Floats]:
    """From each scenario's loss on assets, rise in guaranteed benefits and change in discretionary ones."""
    return moves[:, :2].sum(axis=1), moves.sum(axis=1), np.abs(moves).sum(axis=1)


def _rates(run: Solvency) -> Iterator[Threshold]:
    at, rates = run.at, run.market.interest
    items = "assets", "obligations", "discretionary"
    moves = [[at.peek(f"market.interest_{side}.{x}") for x in items] for side in DIRECTIONS]
    gross, net, size = _losses(np.array(moves))
    size = size + [np.abs(rates.loss_on_swaps(side)).sum() for side in DIRECTIONS]
    for losses, scr in ((gross, "scr"), (net, "scr.net")):
        charges = np.array([at.peek(f"{scr}.interest.{side}") for side in DIRECTIONS])
        losses[charges > 0] = charges[charges > 0]
    if at.parameter("market.direction_by") == "aggregate":
        up, down = (aggregate(at, "scr", side, interest=at[f"scr.interest.{side}"]).value for side in DIRECTIONS)
        gap = abs(up - down)
        near = size.any() and gap <= NEAR * (size.sum() + at.peek("scr.interest"))
    else:
        gap, near = float(np.ptp(np.maximum(net, 0))), bool(_contenders(gross, net, size))
    if near:
        here = at.peek("scr.interest.direction")
        there = DIRECTIONS[1 - DIRECTIONS.index(here)]
        text = (
            f"Rates {here} count, but a small change would make it rates {there}, with their own charge and "
            f"correlations ({at.cite('market_of_both')})"
        )
        yield Threshold("holdings", text, {"scr.interest.direction": there}, gap)


def _currencies(run: Solvency) -> Iterator[Threshold]:
    at, risk = run.at, run.market.currency
    (gross, net), sides = risk.charges(), risk.by_direction()
    sides[:, 2] -= sides[:, 1]
    for number, currency in enumerate(run.market.exposure.currencies):
        losses = _losses(sides[:, :, number])
        for side in _contenders(*losses):
            rise, net_rise = max(losses[0][side], 0) - gross[number], max(losses[1][side], 0) - net[number]
            if abs(rise) >= MATERIAL * at.peek("scr"):
                text = f"A small change would make {currency} {DIRECTIONS[side]} the scenario ({at.cite('currency')})"
                beyond = {"scr.currency": gross.sum() + rise, "scr.net.currency": net.sum() + net_rise}
                yield Threshold("holdings", text, beyond, -net_rise)


def _underwriting(run: Solvency) -> Iterator[Threshold]:
    at = run.at
    choices: list[tuple[str, tuple[str, ...], Figure]] = [
        (f"{x.key}.lapse", (*DIRECTIONS, "mass"), x.rules(at.exercise)["life.lapse_follows_net"]) for x in MODULES
    ]
    choices.append(("health.slt.disability.medical", DIRECTIONS, at.exercise["health.slt.medical_follows_net"]))
    for key, names, follows_net in choices:
        moves = [[0.0, at.peek(f"{key}.{x}.obligations"), at.peek(f"{key}.{x}.discretionary")] for x in names]
        for side in _contenders(*_losses(np.array(moves))) if follows_net.value else ():
            text = f"A small change would make {key}.{names[side]} the worst scenario ({follows_net.paragraph})"
            beyond = {f"{scr}.{key}": at.peek(f"{scr}.{key}.{names[side]}") for scr in ("scr", "scr.net")}
            yield Threshold("shocked_obligations", text, beyond, at.peek(f"scr.net.{key}") - beyond[f"scr.net.{key}"])


def _products(run: Solvency) -> Iterator[Threshold]:
    """A product that a shock does not hit leaves the scenario, and takes the cut in its bonuses with it."""
    at = run.at
    for loss in run.life.losses:
        is_out = loss.source == FAVOURABLE
        gross, absorbed = loss.left_out if is_out else (loss.gross, loss.absorbed)
        if loss.scenario in SELECTIVE and 0 < abs(gross) <= NEAR * abs(absorbed) >= NEAR * MATERIAL * at.peek("scr"):
            module = next(x for x in MODULES if loss.line in x.lines)
            key = f"{module.key}.{module.scenarios[loss.scenario]}.discretionary"
            text = (
                f"{loss.product or LINES[loss.line]} only just {'gains' if is_out else 'loses'} in {loss.scenario}, "
                "and the change in its bonuses counts only if it does not gain"
            )
            yield Threshold("shocked_obligations", text, {key: at.peek(key) + (-absorbed if is_out else absorbed)})


def _concentration(run: Solvency) -> Iterator[Threshold]:
    at, key = run.at, "market.concentration.assets"
    for word in ("better", "worse"):
        loss = run.market.concentration.assets.loss_if_rerated(NEAR, word == "better", at.exercise)
        if abs(loss - at.peek(key)) >= MATERIAL * at.peek("scr"):
            text = (
                f"A small change in a large name's holdings would round its average rating to a {word} step "
                f"({at.cite('concentration')})"
            )
            yield Threshold("holdings", text, {key: loss})


def _long_term(run: Solvency) -> Iterator[Threshold]:
    at, backings = run.at, run.undertaking.positions.long_term_backing
    if "equity.long_term_criteria" not in at.exercise or at.parameter("equity.long_term_criteria") != "amended":
        return
    for backing, key, parameter in (
        ("life", "long_term.life_duration", "equity.long_term_duration"),
        ("non_life", "long_term.buffer", "liquidity.least_buffer"),
    ):
        value, limit = at.peek(key), at.exercise[parameter]
        if LONG_TERM_BACKINGS.index(backing) in backings and value and abs(value - limit.value) <= NEAR * limit.value:
            text = f"{key} is {value:.4g}, and the limit for long-term equity is {limit.value:g} ({limit.paragraph})"
            passed = value > limit.value or (value == limit.value and backing == "non_life")
            yield Threshold("holdings", text, {key: limit.value * (1 - NEAR if passed else 1 + NEAR)})


def _forced_sales(run: Solvency) -> Iterator[Threshold]:
    return (Threshold("holdings", text, beyond) for text, beyond in near_limits(run.undertaking))
