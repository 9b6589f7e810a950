"""An insurer with ring-fenced funds or matching adjustment portfolios."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.insurer.undertaking import PREFIX, Undertaking
from xlcalc.scr import ring_fencing
from xlcalc.scr.loss_absorption import tax_relief
from xlcalc.scr.modules import risks_of

KINDS = ("ring_fenced", "matching", "remaining")
_MATCHING, _REMAINING = KINDS.index("matching"), KINDS.index("remaining")


@dataclass(frozen=True)
class Parts:
    """By row of ring_fenced_funds. A portfolio that is not kept apart has its losses in the remaining part's SCR."""

    before_taxes: Floats
    fenced: np.ndarray


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    funds, losses = case.tables["ring_fenced_funds"], case.tables["ring_fenced_losses"]
    names, with_losses = [x.lower() for x in funds["fund"]], {x.lower() for x in losses["fund"]}
    if names and np.count_nonzero(funds["kind"] == _REMAINING) != 1:
        yield InputError("ring_fenced_funds.kind", "must be remaining in one row: the rest of the insurer. Give one.")
    for row, name in enumerate(names):
        if name in names[:row]:
            yield InputError("ring_fenced_funds.fund", "comes twice. Give each fund one row.", row + 1)
        if name not in with_losses:
            yield InputError("ring_fenced_funds.fund", "has no rows in ring_fenced_losses. Add its losses.", row + 1)
        if funds["kind"][row] != _REMAINING and np.isnan(funds["own_funds"][row]):
            yield InputError("ring_fenced_funds.own_funds", "is blank. Give the fund's own funds.", row + 1)
    market_risks = risks_of("market.correlation_up", exercise)
    for row, (name, risk) in enumerate(zip(losses["fund"], losses["risk"], strict=True), 1):
        if name.lower() not in names:
            yield InputError("ring_fenced_losses.fund", "is not in ring_fenced_funds. Add it there.", row)
        if ring_fencing.RISKS[risk] == "illiquidity" and "illiquidity" not in market_risks:
            yield InputError("ring_fenced_losses.risk", f"is not a risk of {exercise.name}. Leave it out.", row)


def notional_scrs(undertaking: Undertaking) -> Parts:
    at = undertaking.at
    ledger, paragraph = at.ledger, at.cite("ring_fenced")
    with at.figure("ring_fenced.before_taxes", paragraph) as figure:
        parts = _parts(undertaking)
        # Once matching portfolios are not kept apart, an insurer that has no other part is one whole again.
        is_whole = at.exercise.applies("amendable_own_funds") and len(parts.fenced) > 1 and not parts.fenced.any()
        figure.result = parts.before_taxes.sum() if len(parts.fenced) and not is_whole else None
    with at.figure("ring_fenced.scr", paragraph) as figure:
        before = at["ring_fenced.before_taxes"]
        relief = tax_relief(before or 0.0, at.setting("tax_rate"), at["scr.adjustment.tax_limit"])
        figure.result = None if before is None else before - relief
    with at.figure("ring_fenced.restricted") as figure:
        notional = parts.before_taxes * (at["ring_fenced.scr"] or 0.0) / (parts.before_taxes.sum() or 1.0)
        funds = ledger.table("ring_fenced_funds")
        kept = ring_fencing.restricted(funds["own_funds"], notional, funds["shareholder_value"], at.exercise)
        figure.result = kept._replace(value=kept.value.sum(where=parts.fenced))
    _doubt_matching(undertaking)
    if is_whole:
        cause = f"Matching portfolios are not kept apart ({at.exercise['ring_fenced.matching_apart'].paragraph})"
        ledger.note(f"{cause}, so the SCR is that of the whole insurer, and ring_fenced_losses is not used.")
    elif len(parts.fenced):
        ledger.note("The SCR is the sum of the notional SCRs, from ring_fenced_losses and not from the other tables.")
        _raise_doubts(undertaking)
    return parts


def _doubt_matching(undertaking: Undertaking) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    if not (at.exercise.applies("matching_portfolio") and case.size("matching_portfolios")):
        return
    portfolios, funds = case.tables["matching_portfolios"]["portfolio"], case.tables["ring_fenced_funds"]
    apart = {name.lower(): kind for name, kind in zip(funds["fund"], funds["kind"], strict=True) if kind != _REMAINING}
    missing = [name for name in portfolios if apart.pop(name.lower(), None) is None]
    # A row of the kind matching may stand for a portfolio under another name.
    if len(missing) > list(apart.values()).count(_MATCHING) and at.parameter("ring_fenced.matching_apart"):
        text = (
            f"ring_fenced_funds has no row for {', '.join(missing)}, so the SCR allows diversification with the rest "
            f"of the insurer, and all own funds count. The law keeps a matching portfolio apart "
            f"({at.cite('ring_fenced')}): give each a row of the kind matching."
        )
        undertaking.doubt("matching_portfolios", text, at.peek("scr.diversified"))


def _raise_doubts(undertaking: Undertaking) -> None:
    """The rest of the case shows what the table of losses may have left out."""
    ledger = undertaking.ledger
    funds, losses = ledger.case.tables["ring_fenced_funds"], ledger.case.tables["ring_fenced_losses"]
    keys = "scr.operational", "ring_fenced.scr", "scr.diversified"
    operational, notional, diversified = map(undertaking.at.peek, keys)
    if operational and ring_fencing.RISKS.index("operational") not in losses["risk"]:
        text = "ring_fenced_losses has no row for operational risk, so the SCR has NO charge for it."
        undertaking.doubt("ring_fenced_losses", text, operational)
    if notional < diversified * (1 - 1e-9):
        undertaking.doubt(
            "ring_fenced_losses",
            f"The notional SCRs add up to LESS than {PREFIX}.scr.diversified, though ring-fencing takes "
            "diversification away. Check that ring_fenced_losses has every risk of every part.",
            diversified - notional,
        )
    absorbing = {name.lower() for name in losses["fund"][losses["net_loss"] < losses["loss"]]}
    if names := [x for x in funds["fund"][funds["discretionary"] == 0] if x.lower() in absorbing]:
        text = f"ring_fenced_funds has no discretionary benefits for {', '.join(names)} to absorb losses with."
        own = np.isin([x.lower() for x in losses["fund"]], [x.lower() for x in names])
        undertaking.doubt("ring_fenced_funds", text, np.nansum((losses["loss"] - losses["net_loss"])[own]))


def _parts(undertaking: Undertaking) -> Parts:
    ledger = undertaking.ledger
    funds, losses = ledger.table("ring_fenced_funds"), ledger.table("ring_fenced_losses")
    kind = funds["kind"]
    if not len(kind):
        return Parts(np.zeros(0), np.zeros(0, bool))
    fenced = (kind != _REMAINING) & ((kind != _MATCHING) | undertaking.at.parameter("ring_fenced.matching_apart"))
    part = np.where(fenced, np.arange(len(kind)), np.argmax(kind == _REMAINING))
    number = {name.lower(): index for index, name in enumerate(funds["fund"])}
    fund = np.array([number[name.lower()] for name in losses["fund"]])
    notional = ring_fencing.notional_scrs(
        part[fund],
        losses["risk"],
        ring_fencing.after_sharing(losses["loss"], funds["profit_share"][fund]),  # by its own fund, also once joined
        losses["net_loss"],
        np.zeros(len(kind)),
        np.bincount(part, funds["discretionary"], len(kind)).astype(float),
        ledger.exercise,
    )
    return Parts(ledger.read(notional), fenced)
