"""The SCR of the undertaking that takes the obligations over, at each time."""

from typing import NamedTuple

import numpy as np

from xlcalc import risk_margin
from xlcalc.figure import Figure, Floats
from xlcalc.insurer.default.holdings import is_owed_by
from xlcalc.insurer.risk_margin.charges import CHARGES, Charges
from xlcalc.insurer.risk_margin.run_off import RunOff
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.scr.default import capital


class Levels(NamedTuple):
    """The figures in which the margin's levels stand, and the run-off that they were made from."""

    at: Section
    run_off: RunOff


def reference_default_risk(undertaking: Undertaking) -> None:
    """The default of reinsurers and, where the exercise says so, of intermediaries and policyholders."""
    at, held = undertaking.at, undertaking.positions
    paragraph = at.cite("reference_undertaking")
    with at.figure("risk_margin.debtors", paragraph) as debtors:
        own = (held.content < 0) & at.parameter("risk_margin.with_debtors")  # a fund's debtors are not the insurer's
        usual = (
            own & held.is_class("receivable") & (is_owed_by(held, "intermediary") | is_owed_by(held, "policyholder"))
        )
        overdue = own & held.is_class("overdue_receivable")
        held.cite(at.ledger, usual | overdue)
        debtors.result = capital.type_2_scr(held.value[usual].sum(), held.value[overdue].sum(), at.exercise)
    with at.figure("risk_margin.default", paragraph) as both:
        both.result = capital.default_scr(at["scr.default.reinsurance"], at["risk_margin.debtors"], at.exercise)


def projected_scr(at: Section, run_off: RunOff, undertakings: dict[str, np.ndarray] | None = None) -> Figure:
    paragraph, charges = at.cite("reference_undertaking"), Charges(at, run_off)
    parts = sum(np.array(_parts(at, charges, lines)) for lines in (undertakings or run_off.undertakings).values())
    names = ("basic SCR", "operational risk", "adjustment for provisions")
    steps = tuple(Figure(name, part, paragraph) for name, part in zip(names, np.asarray(parts), strict=True))
    return Figure("projected SCRs", np.sum(parts, axis=0), paragraph, steps)


def _parts(at: Section, charges: Charges, lines: np.ndarray) -> tuple[Floats, Floats, Floats]:
    order, correlation = risk_margin.risks(at.exercise)[:-1], at.parameter("scr.correlation")
    modules = np.column_stack([charges.module(risk, lines) for risk in order])
    kept = [at[net] / at[gross] if at[gross] else 0.0 for gross, net in map(CHARGES.__getitem__, order)]
    gross, net = (risk_margin.diversified(x, correlation) for x in (modules, modules * kept))
    uncapped, unit_linked = charges.operational(lines)
    operational = np.minimum(at.parameter("operational.cap") * gross, uncapped) + unit_linked
    benefits = at["discretionary"] * charges.run_off.discretionary.shares[lines].sum(axis=0)
    return gross, operational, -np.maximum(np.minimum(gross - net, benefits), 0)
