"""An insurer's MCR, and a composite's two notional ones."""

from collections.abc import Iterator

import numpy as np

from xlcalc import mcr
from xlcalc.case import Case
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.insurer.non_life.checks import in_premium_risk
from xlcalc.insurer.transitional import off_best_estimate
from xlcalc.insurer.undertaking import PREFIX, SMALL_FALL, Undertaking, is_entered
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE, LINES, PARTS

OTHER_LIFE = tuple(line for line in LIKE_LIFE if line not in ("with_profit", "unit_linked"))
ACTIVITIES = ("non_life", "life")
# The lines that hold the classes 10 to 15.
_LIABILITY = ("motor_liability", "marine", "liability", "credit")
_REINSURANCE = {"np_property", "np_casualty", "np_marine", "np_health", "life_reinsurance"}


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    if case["currency"] != "EUR" and case["one_euro"] is None:
        cause = f"is needed, as the MCR's absolute floor is in euros and the case in {case['currency']}."
        yield InputError("settings.one_euro", f"{cause} Give what a euro is worth in the case's amounts.")
    if is_entered(case, "mcr", "mcr.linear", "mcr.linear.non_life"):
        return
    rows = case.tables["premiums"]
    lines = [index for index, line in enumerate(LIKE_NON_LIFE) if not is_entered(case, f"mcr.written.{line}")]
    asked_already = in_premium_risk(case) & (exercise["premium_reserve.basis"].value == "written")
    problem = f"is needed for the MCR ({exercise.cite('mcr_non_life')}). Give the net amount, or 0."
    blank = np.isin(rows["line"], lines) & np.isnan(rows["written"])
    yield from each("premiums.written", blank & ~asked_already, problem)


def minimum_capital_requirement(undertaking: Undertaking) -> None:
    at = undertaking.at
    _non_life(at)
    _life(undertaking)
    paragraph = at.cite("insurer_mcr")
    at.put("mcr.linear", lambda: at.total("mcr.linear.non_life", "mcr.linear.life"), paragraph)
    at.put("mcr.combined", lambda: mcr.combined(at["mcr.linear"], at["scr"], at.exercise))
    at.put("mcr.kind", lambda: at.ledger.setting_or("insurer_kind", _kind(undertaking)), paragraph)
    at.put("mcr.absolute_floor", lambda: _floor(at, at["mcr.kind"]), paragraph)
    at.put("mcr", lambda: max(at["mcr.combined"], at["mcr.absolute_floor"]), paragraph)
    _doubts(undertaking)
    _notional(at)


def net_provisions(at: Section, *lines: str) -> float:
    net = sum(at[f"best_estimate.{line}"] - at[f"recoverables.{line}"] for line in lines)
    return net - off_best_estimate(at, *lines)


def _non_life(at: Section) -> None:
    paragraph = at.cite("mcr_non_life")
    for index, line in enumerate(LIKE_NON_LIFE):
        own = at.ledger.case.tables["premiums"]["line"] == index
        at.put(f"mcr.written.{line}", lambda: np.nansum(at.ledger.table("premiums", own)["written"][own]), paragraph)
    with at.figure("mcr.linear.non_life") as figure:
        provisions = np.array([net_provisions(at, line) for line in LIKE_NON_LIFE])
        premiums = np.array([at[f"mcr.written.{line}"] for line in LIKE_NON_LIFE])
        figure.result = mcr.non_life(np.arange(len(premiums)), provisions, premiums, at.exercise)


def _life(undertaking: Undertaking) -> None:
    at, rows = undertaking.at, undertaking.obligations.rows
    paragraph = at.cite("mcr_life")
    with at.figure("mcr.discretionary", paragraph) as figure:
        bonuses = (rows.line == LINES.index("with_profit")) & (rows.part == PARTS.index("discretionary"))
        gross, ceded = undertaking.obligations.values(rows.where(bonuses))
        figure.result = (gross - ceded).sum()
    at.put("mcr.guaranteed", lambda: net_provisions(at, "with_profit") - at["mcr.discretionary"], paragraph)
    at.put("mcr.unit_linked", lambda: net_provisions(at, "unit_linked") + at["as_a_whole"], paragraph)
    at.put("mcr.other_life", lambda: net_provisions(at, *OTHER_LIFE), paragraph)
    with at.figure("mcr.linear.life") as figure:
        guaranteed = at.setting("unit_linked_guaranteed_share") * at["mcr.unit_linked"]
        with_profit = at["mcr.guaranteed"], at["mcr.discretionary"]
        others = at["mcr.unit_linked"] - guaranteed, at["mcr.other_life"]
        figure.result = mcr.life(*with_profit, *others, at.setting("total_capital_at_risk"), guaranteed, at.exercise)


def _doubts(undertaking: Undertaking) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    floor, scr, linear = (at.peek(key) for key in ("mcr.absolute_floor", "scr", "mcr.linear"))

    def doubt(where: str, text: str, change: float) -> None:
        """A change in the linear MCR counts only as far as the corridor and the floor let it through."""
        moved = (max(mcr.combined(linear + x, scr, at.exercise).value, floor) for x in (0, change))
        undertaking.doubt(where, text, float(np.ptp(list(moved))), "mcr")

    if floor > scr > 0:
        text = "The MCR's absolute floor is above the SCR. If amounts are in thousands, set one_euro to 0.001."
        is_likely = case["one_euro"] is None and floor > at.peek("total_assets")
        undertaking.doubt("one_euro", text, floor * is_likely, "mcr")
    if case["insurer_kind"] is None and at.peek("total_assets") >= floor > at.peek("mcr.combined"):
        kind = at.peek("mcr.kind")
        text = f"The MCR is its absolute floor, for the kind {kind} that the lines suggest. Set insurer_kind."
        undertaking.doubt("insurer_kind", text, floor - at.peek("mcr.combined"), "mcr")
    if at.peek("mcr.linear.life") and case.settings["total_capital_at_risk"].origin == "default":
        text = "total_capital_at_risk is not set, so the linear MCR has nothing for death or disability cover."
        risks = ("life.mortality", "life.catastrophe", "life.disability", "health.slt.disability")
        doubt("total_capital_at_risk", text, sum(at.peek(f"scr.{risk}") for risk in risks))
    entered = is_entered(case, "discretionary") and not is_entered(case, "mcr.discretionary")
    if entered and at.peek("mcr.guaranteed"):
        text = f"The MCR does not read {PREFIX}.discretionary. Enter the net amount as {PREFIX}.mcr.discretionary too."
        doubt("settings", text, SMALL_FALL * (at.peek("mcr.discretionary") - at.peek("discretionary")))
    if accepted := at.peek("best_estimate.life_reinsurance"):
        text = (
            "The MCR counts all life reinsurance as other life business. "
            "If some is with-profit or unit-linked, enter the volumes under insurer.mcr."
        )
        entered = any(key.startswith(f"{PREFIX}.mcr") for key in case.entered)
        doubt("obligations", text, at.exercise["mcr.life.other"].value * accepted * (not entered))


def _kind(undertaking: Undertaking) -> str:
    at, ledger = undertaking.at, undertaking.ledger
    undertaking.obligations.cite()
    written = {LINES[x] for x in {*undertaking.obligations.rows.line, *ledger.table("premiums")["line"]}}
    written |= {line for line in LINES if at.peek(f"best_estimate.{line}")}
    if at.peek("as_a_whole"):
        written.add("unit_linked")
    if written and written <= _REINSURANCE:
        return "reinsurer"
    liability = bool(written & set(_LIABILITY))
    if not written & {"with_profit", "unit_linked", "other_life"}:
        return "liability" if liability else "non_life"
    return "composite" + "_liability" * liability if written & (set(LIKE_NON_LIFE) - _REINSURANCE) else "life"


def _floor(at: Section, kind: str) -> float:
    return at.ledger.read(mcr.absolute_floor(kind, at.exercise)) * at.ledger.setting_or("one_euro", 1.0)


def _notional(at: Section) -> None:
    paragraph = at.cite("mcr_notional")
    with at.figure("mcr.activity.non_life", paragraph) as figure:
        annuities = at.parameter("mcr.life.other") * max(net_provisions(at, "non_life_annuities"), 0.0)
        figure.result = at["mcr.linear.non_life"] + annuities
    with at.figure("mcr.activity.life", paragraph) as figure:
        # The whole MCR sets the two activities' other life provisions against each other. Here each stops at nil.
        both, annuities = at["mcr.other_life"], net_provisions(at, "non_life_annuities")
        set_off = max(annuities, 0.0) + max(both - annuities, 0.0) - max(both, 0.0)
        figure.result = at["mcr.linear"] - at["mcr.activity.non_life"] + at.parameter("mcr.life.other") * set_off
    for index, activity in enumerate(ACTIVITIES):
        with at.figure(f"mcr.notional.{activity}", paragraph) as figure:
            kinds = mcr.KINDS[at["mcr.kind"]]
            own, other = at[f"mcr.activity.{activity}"], at[f"mcr.activity.{ACTIVITIES[1 - index]}"]
            if len(kinds) > 1 and own + other > 0:
                figure.result = mcr.notional(own, other, at["scr"], _floor(at, kinds[index]), at.exercise)
