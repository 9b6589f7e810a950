"""The risk margin, at each level of the hierarchy that the case allows."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from xlcalc import risk_margin
from xlcalc.case import Case, filled
from xlcalc.curves.shocks import shocked_rate
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure
from xlcalc.insurer.default.type_1 import Type1
from xlcalc.insurer.life import LifeRisk
from xlcalc.insurer.non_life.segments import Segments
from xlcalc.insurer.risk_margin import allocation
from xlcalc.insurer.risk_margin.cautions import warn
from xlcalc.insurer.risk_margin.drivers import discounted
from xlcalc.insurer.risk_margin.reference import Levels, projected_scr, reference_default_risk
from xlcalc.insurer.risk_margin.run_off import RISKS, RunOff
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section, Traced

# Each level with its calculation, and what it needs.
LEVELS = {
    "full": ("risk_margin", "the column scr of risk_margin_projection"),
    "by_risk": ("risk_margin_by_risk", "the modules' charges"),
    "proportional": ("risk_margin_proportional", "a net best estimate that starts above zero and is never negative"),
    "duration": ("risk_margin_duration", "a net best estimate and a duration above zero"),
    "percent": ("risk_margin_percent", "each line's percent in risk_margin_lines, and no negative best estimate"),
}
AUTOMATIC = ("full", "by_risk", "proportional")
WITH_MARKET = ("by_risk", "proportional", "duration")


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    table, rows = "risk_margin_projection", case.tables["risk_margin_projection"]
    order = np.argsort(rows["time"], kind="stable")
    for row in order[rows["time"][order] != np.arange(len(order))][:1]:
        yield InputError(f"{table}.time", "is out of sequence. Give one row for each time from 0.", int(row) + 1)
        return
    for row in order[case.size("curve") :][:1]:
        yield InputError(f"{table}.time", "is at or beyond the end of the curve. Give a longer curve.", int(row) + 1)
    for column in ("scr", *RISKS):
        given = ~np.isnan(rows[column])
        for row in np.flatnonzero(~given & (rows["time"] < rows["time"][given].max(initial=0))):
            yield InputError(f"{table}.{column}", "is blank, but a later time is filled. Fill it in.", int(row) + 1)
        if column != "scr" and given.any() and rows[column][order[0]] == 0:
            problem = "is zero at time 0, so later years cannot be scaled by it. Start with today's value."
            yield InputError(f"{table}.{column}", problem, int(order[0]) + 1)
    rows = case.tables["risk_margin_lines"]
    for row, line in enumerate(lines := rows["line"].tolist()):
        if line in lines[:row]:
            yield InputError("risk_margin_lines.line", "comes twice. Keep one row.", row + 1)


def risk_margin_by_level(
    undertaking: Undertaking, life: LifeRisk, non_life: Segments, default: Type1, at_basic_rates: Callable[[], Levels]
) -> tuple[RunOff, Levels]:
    """The insurer's own run-off, and the levels that the margin is one of.

    `at_basic_rates` gives the levels of an insurer that adds nothing to its curves.
    """
    at, run_off = undertaking.at, put_levels(undertaking, life, non_life, default)
    levels = Levels(at, run_off.value)
    if is_plain := at.exercise.applies("reference_at_basic_rates"):
        with at.figure("risk_margin.basic_rates", at.cite("reference_at_basic_rates")) as figure:
            figure.result, levels = _without_adjustments(undertaking, levels, at_basic_rates)
    with at.figure("risk_margin", at.cite("risk_margin")) as figure:
        figure.result = at[f"risk_margin.{_chosen_level(at)}"] + (at["risk_margin.basic_rates"] if is_plain else 0.0)
    warn(undertaking, run_off.value, levels, _chosen_level(at))
    allocation.allocate(at, run_off)
    return run_off.value, levels


def _without_adjustments(
    undertaking: Undertaking, own: Levels, at_basic_rates: Callable[[], Levels]
) -> tuple[float, Levels]:
    """The levels start from the insurer's own charges, which have its adjustments to the rates in them."""
    at, ledger, discounting = undertaking.at, undertaking.ledger, undertaking.obligations.discounting
    if not (discounting.volatility or discounting.matching or discounting.transitional):
        ledger.because("the insurer adds nothing to the basic rates")
        return 0.0, own
    key = f"risk_margin.{_chosen_level(at)}"
    if key == "risk_margin.full":
        ledger.because("the insurer gives the reference undertaking's SCRs")
        return 0.0, own
    levels = cache(at_basic_rates)
    plain = ledger.working("risk margin at the basic rates", lambda: levels().at.peek(key))
    if plain.value is None:
        problem = f"{_chosen_level(at)} needs {LEVELS[_chosen_level(at)][1]}, at the basic rates too."
        raise InputError("settings.risk_margin_level", f"{problem} Choose another level.")
    return float(ledger.read(plain) - at[key]), levels()


def put_levels(undertaking: Undertaking, life: LifeRisk, non_life: Segments, default: Type1) -> Traced[RunOff]:
    at, ledger = undertaking.at, undertaking.ledger
    reference_default_risk(undertaking)
    run_off = ledger.traced(lambda: RunOff(undertaking, life.losses, non_life, default))
    with at.figure("risk_margin.net_duration", at.cite("risk_margin_duration")) as duration:
        duration.result = discounted(undertaking, undertaking.obligations.rows).duration
    paragraph = at.cite("reference_undertaking")
    at.put("risk_margin.market", lambda: at.setting("reference_market_risk"), paragraph)
    if has_market := at.exercise.applies("risk_margin_market"):
        at.put("risk_margin.unavoidable_market", lambda: _unavoidable(undertaking), at.cite("risk_margin_market"))
    projected = ledger.working("projected SCRs", lambda: projected_scr(at, run_off.read()))
    at.put("risk_margin.scr", lambda: ledger.read(projected)[0], paragraph)
    for level, (calculation, _) in LEVELS.items():
        with at.figure(f"risk_margin.{level}", at.cite(calculation)) as margin:
            figure = _by_percentage(at) if level == "percent" else _at_level(level, undertaking, run_off, projected)
            if figure and has_market and level in WITH_MARKET:
                cost = at.parameter("risk_margin.cost_of_capital") * at["risk_margin.unavoidable_market"]
                figure = figure._replace(value=figure.value + cost)
            margin.result = figure
    return run_off


def _by_percentage(at: Section) -> Figure | None:
    net, shares = allocation.net_by_line(at), allocation.percentages(at)
    if (net < 0).any() or np.isnan(shares[net > 0]).any():
        return None
    return risk_margin.by_percentage(net.sum(), filled(shares, 0) @ net / (net.sum() or 1.0), at.exercise)


def _at_level(level: str, undertaking: Undertaking, traced: Traced[RunOff], projected: Figure) -> Figure | None:
    at, exercise, obligations = undertaking.at, undertaking.at.exercise, undertaking.obligations
    run_off = traced.read() if level == "by_risk" else traced.value  # the other levels use no drivers
    curve = obligations.discounting.curve()
    if level == "full":
        at.ledger.table("risk_margin_projection")
        return None if run_off.scr is None else risk_margin.cost_of_capital(run_off.scr, curve, exercise)
    scr = at["risk_margin.scr"]
    if level == "by_risk":
        # Scaled, so that an SCR entered for time 0 counts here too.
        scale = scr / projected.value[0] if projected.value[0] else None if scr else 0.0
        return (
            None if scale is None else risk_margin.cost_of_capital(scale * at.ledger.read(projected), curve, exercise)
        )
    if level == "proportional":
        discounted(undertaking, obligations.rows)  # which the best estimates were made from
        return (
            risk_margin.proportional(scr, run_off.best_estimates, curve, exercise) if run_off.is_proportional else None
        )
    duration = at["risk_margin.net_duration"]
    return None if duration is None else risk_margin.by_duration(scr, duration, curve.spot(1)[0], exercise)


def _chosen_level(at: Section) -> str:
    level = at.setting("risk_margin_level")
    if level == "automatic":
        level = next((x for x in AUTOMATIC if at[f"risk_margin.{x}"] is not None), AUTOMATIC[-1])
    if at[f"risk_margin.{level}"] is None:
        raise InputError("settings.risk_margin_level", f"{level} needs {LEVELS[level][1]}. Choose another level.")
    return str(level)


def _unavoidable(undertaking: Undertaking) -> float:
    at, rows, total = undertaking.at, undertaking.obligations.rows, 0.0
    longest = at.setting("longest_risk_free_duration")
    for currency in sorted(set(rows.currency.tolist())) if longest else ():
        values = discounted(undertaking, rows.where(rows.currency == currency))
        if values.duration is None or values.duration <= longest:
            continue
        maturity = np.array([longest])
        rate = undertaking.obligations.discounting.curve(currency).factors_at(maturity) ** (-1 / longest) - 1
        fall = float((rate - at.ledger.read(shocked_rate(maturity, rate, "down", False, at.exercise)))[0])
        figure = risk_margin.unavoidable_market(values.net.sum(), values.duration, longest, fall, at.exercise)
        total += at.ledger.read(figure._replace(name=f"{figure.name} in {currency}"))
    return total
