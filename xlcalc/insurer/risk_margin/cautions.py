"""Warnings where an assumption of the risk margin could move it by a per cent or more."""

import numpy as np

from xlcalc import risk_margin
from xlcalc.insurer.default.holdings import is_owed_by
from xlcalc.insurer.risk_margin import allocation
from xlcalc.insurer.risk_margin.charges import CHARGES, Charges
from xlcalc.insurer.risk_margin.drivers import among
from xlcalc.insurer.risk_margin.reference import Levels, projected_scr
from xlcalc.insurer.risk_margin.run_off import LONGEST_COVER, RunOff
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.ledger.materiality import MATERIAL, caution
from xlcalc.lines_of_business import LINES
from xlcalc.scr.non_life.premium_reserve import charge_factor

_TABLE = "risk_margin_projection"


def warn(undertaking: Undertaking, run_off: RunOff, levels: Levels, level: str) -> None:
    at = undertaking.at
    if level == "full" or at.ledger.figures[f"{at.prefix}.risk_margin"].origin == "entered":
        return
    # A charge of this size, held for one more year, moves the margin by a per cent.
    least = MATERIAL * at["risk_margin"] / (at.parameter("risk_margin.cost_of_capital") or 1.0)
    if level == "percent":
        net = allocation.net_by_line(at)
        if net.sum() - net.max() > MATERIAL * net.sum():
            text = f"percent is for an insurer with one line ({at.cite('risk_margin_percent')}), and this has several."
            at.ledger.warn("settings.risk_margin_level", text)
        if at.exercise.applies("own_percentage") and at.parameter("risk_margin.decay") < 1:
            text = (
                f"percent takes your percentages as they are. They must allow for the cost of capital of "
                f"{at.parameter('risk_margin.cost_of_capital'):.2%} and the lower weight of later years "
                f"({at.cite('risk_margin')}), so those of an earlier law give too much."
            )
            at.ledger.warn("risk_margin_lines", text)
        return
    _debtors(undertaking, least)
    if level != "by_risk":
        _all_risks_alike(at, levels, level)
        return
    charges = Charges(at, run_off)
    held = [x for x, keys in CHARGES.items() if run_off.own(x) is None and charges.without_run_off(keys[0]) > least]
    if held:
        text = "too few obligations to run off with, so all or part of the charge is held for one year"
        at.ledger.warn(_TABLE, f"these risks have {text}: {', '.join(held)}. Give their cash flows, or a driver here.")
    beyond = (run_off.later - run_off.pace) * (run_off.own("non_life") is None or run_off.own("health") is None)
    if lines := [LINES[x] for x in np.flatnonzero(beyond > 0) if _premium_risk(at, LINES[x], beyond[x]) > least]:
        at.ledger.warn(
            "premiums",
            f"the risk margin takes existing_later of {', '.join(lines)} as earned at the pace of earned_next, within "
            f"{LONGEST_COVER} years. For another run-off, give a driver in {_TABLE}.",
        )
    _barely_composite(at, levels)
    _patterns(undertaking, run_off, least)


def _patterns(undertaking: Undertaking, run_off: RunOff, least: float) -> None:
    doubts = {x: amount for x, amount in run_off.uncertain.items() if run_off.own(x.partition(".")[0]) is None}
    if risks := sorted({key.rpartition(".")[2] for key, amount in doubts.items() if amount}):
        at, at_stake = undertaking.at, sum(doubts.values())
        text = (
            f"The risk margin estimates how {', '.join(risks)} risk runs off, as only policies can be shocked again in "
            f"later years. It may be off by some {at.parameter('risk_margin.cost_of_capital') * at_stake:,.0f}. "
            f"Give the business as policies, or your own driver in {_TABLE}."
        )
        at.ledger.note(caution(at_stake > least, _TABLE, text))


def _premium_risk(at: Section, line: str, volume: float) -> float:
    return float(charge_factor(at[f"premium_reserve.{line}.premium_sd"], at.exercise).value * volume)


def _debtors(undertaking: Undertaking, least: float) -> None:
    at, held = undertaking.at, undertaking.positions
    unknown = (held.content < 0) & held.is_class("receivable") & is_owed_by(held, "other")
    if at.parameter("risk_margin.with_debtors") and (value := held.value.sum(where=unknown)):
        text = (
            f"The risk margin leaves out the default risk on receivables of {value:,.0f}. Give the debtor of any that "
            f"an intermediary or policyholder owes ({at.cite('reference_undertaking')})."
        )
        at.ledger.note(caution(at.parameter("default.type_2") * value > least, "holdings", text))


def _all_risks_alike(at: Section, levels: Levels, level: str) -> None:
    chosen, by_risk = levels.at[f"risk_margin.{level}"], levels.at["risk_margin.by_risk"]
    if by_risk is not None and abs(chosen - by_risk) > MATERIAL * by_risk:
        at.ledger.warn(
            "settings.risk_margin_level",
            f"{level} runs every risk off with the best estimate, and gives {chosen:,.0f}. With each risk's own "
            f"driver, by_risk gives {by_risk:,.0f}.",
        )


def _barely_composite(at: Section, levels: Levels) -> None:
    run_off = levels.run_off
    if len(run_off.undertakings) == 1 or min(run_off.activities) > MATERIAL * sum(run_off.activities):
        return
    as_two, as_one = (
        risk_margin.cost_of_capital(projected_scr(levels.at, run_off, x).value, run_off.curve, at.exercise).value
        for x in (run_off.undertakings, {"whole": among(LINES)})
    )
    if abs(as_two - as_one) > MATERIAL * as_one:
        at.ledger.warn(
            "obligations",
            f"a very small life or non-life line makes the insurer a composite, with two reference undertakings and a "
            f"risk margin of {as_two:,.0f}. With one, it would be {as_one:,.0f}.",
        )
