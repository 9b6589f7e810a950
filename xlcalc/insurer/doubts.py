"""Doubts about inputs that are possible but more likely a slip."""

import numpy as np

from xlcalc.grouping import totals
from xlcalc.insurer.cash_flows import CashFlows, compared
from xlcalc.insurer.market import programmes
from xlcalc.insurer.undertaking import SMALL_FALL, Undertaking
from xlcalc.lines_of_business import LINES, PARTS, SCENARIOS

_FAR_SMALLER = 1 / 3  # no scenario takes away so much of a product's guaranteed cash flows
_SHOWN = 5


def raise_doubts(undertaking: Undertaking) -> None:
    ledger, case = undertaking.ledger, undertaking.ledger.case
    if not (case.entered or case.size("obligations") or case.size("policies") or case["provisions_as_a_whole"]):
        ledger.warn("obligations", "The case has NO obligations. Add a table obligations or policies.")
    _ceded(undertaking, undertaking.obligations.unrevised)
    _shocked(undertaking)
    programmes.doubt_own_funds(undertaking)
    premiums = case.tables["premiums"]
    if (above := premiums["earned"] > premiums["gross_earned"] * (1 + 1e-9)).any():
        text = f"earned, which is net, is ABOVE gross_earned in {_lines(premiums['line'][above])}."
        undertaking.doubt("premiums", text, SMALL_FALL * premiums["earned"].sum(where=above))


def _lines(numbers: np.ndarray) -> str:
    return ", ".join(LINES[number] for number in np.unique(numbers))


def _ceded(undertaking: Undertaking, rows: CashFlows) -> None:
    gross, ceded = (totals(rows.line, x, len(LINES)) for x in (np.abs(rows.amount), rows.ceded))
    if len(lines := np.flatnonzero(ceded > gross * (1 + 1e-9))):
        text = f"reinsurers pay MORE than all the cash flows of {_lines(lines)}. Check ceded."
        undertaking.doubt("obligations", text, ceded[lines].sum())
    claims = rows.where(rows.part == PARTS.index("claims"))
    ceded = totals(claims.line, claims.ceded)
    if len(lines := np.flatnonzero(ceded < 0)):
        text = f"the ceded claims of {_lines(lines)} are NEGATIVE. What reinsurers pay is positive."
        undertaking.doubt("obligations", text, 2 * ceded[lines].sum())


def _shocked(undertaking: Undertaking) -> None:
    obligations, small, unceded = undertaking.obligations, list[tuple[str, float]](), list[tuple[str, float]]()
    for number in np.unique(undertaking.ledger.case.tables["shocked_obligations"]["scenario"]):
        scenario = SCENARIOS[number]
        for before, after in compared(obligations.unrevised, obligations.given_for(scenario)):
            name = f"{after.product[0] or LINES[after.line[0]]} in {scenario}"
            if np.abs(after.amount).sum() < _FAR_SMALLER * (size := np.abs(before.amount).sum()):
                small.append((name, size))
            if before.ceded.any() and not after.ceded.any() and scenario != "default":
                unceded.append((name, np.abs(before.ceded).sum()))
    for found, problem in (
        (small, "are FAR SMALLER than before. Give the cash flows after the shock, not their change"),
        (unceded, "have NO ceded amounts, so all their reinsurance is lost. Give the shocked ones"),
    ):
        if found:
            names, sizes = zip(*found, strict=True)
            listed = ", ".join(names[:_SHOWN]) + f" and {len(names) - _SHOWN:,} more" * (len(names) > _SHOWN)
            undertaking.doubt("shocked_obligations", f"the cash flows of {listed} {problem}.", sum(sizes))
