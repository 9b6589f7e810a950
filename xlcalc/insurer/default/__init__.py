"""An insurer's counterparty default risk, with a doubt where the text makes it leap and the insurer is near that."""

import numpy as np

from xlcalc.case import Rows
from xlcalc.figure import Figure
from xlcalc.insurer.default.checks import faults
from xlcalc.insurer.default.non_life_covers import Reinsured
from xlcalc.insurer.default.type_1 import Type1, type_1_of
from xlcalc.insurer.default.type_2 import put_type_2
from xlcalc.insurer.default.unused import note_unused
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.reinsurers import TABLE, probabilities
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.scr.default import capital
from xlcalc.scr.default.capital import charge_on, single_names
from xlcalc.valuation.exposures import Exposures

__all__ = ["Reinsured", "default_risk", "faults", "put_both_types"]
_NEAR = 0.05  # of the limit on σ
_NEAR_RATIO = 0.01  # of a solvency ratio


def default_risk(undertaking: Undertaking, hedging: Hedging, reinsured: Reinsured) -> Type1:
    at, paragraph = undertaking.at, undertaking.at.cite("default_net")
    note_unused(undertaking.ledger)
    exposures = type_1_of(undertaking, hedging, reinsured)
    _put_type_1(at, "scr.default.type_1", exposures.all, exposures.steps)
    _put_type_1(at, "scr.default.reinsurance", exposures.of_reinsurers, exposures.steps[:1])
    _doubt_steps(undertaking, exposures)
    put_type_2(undertaking)
    put_both_types(at)
    with at.figure("scr.absorbed.default", paragraph) as figure:
        change = undertaking.obligations.change("default")
        figure.result = max((change.gross - change.net).sum(), 0.0)
    at.put("scr.net.default", lambda: max(at["scr.default"] - at["scr.absorbed.default"], 0.0), paragraph)
    return exposures


def put_both_types(at: Section) -> None:
    at.put("scr.default", lambda: capital.default_scr(at["scr.default.type_1"], at["scr.default.type_2"], at.exercise))


def _put_type_1(at: Section, key: str, exposures: Exposures, steps: tuple[Figure, ...]) -> None:
    lgd, pd = capital.single_names(*exposures)
    at.put(f"{key}.lgd", lambda: Figure(key, lgd.sum(), at.cite("loss_given_default"), steps))
    at.put(f"{key}.sd", lambda: capital.deviation(lgd, pd, at.exercise).using(*steps))
    with at.figure(key) as figure:
        sd, total_lgd = (at.ledger.figures[f"{at.prefix}.{key}.{name}"] for name in ("sd", "lgd"))
        simplified = at.exercise.applies("default_type_1_simple") and at.setting("default_type_1_simplified")
        figure.result = capital.type_1_charge(sd, total_lgd, at.exercise, simplified)


def _doubt_steps(undertaking: Undertaking, exposures: Type1) -> None:
    at = undertaking.at
    _multiple(undertaking, "scr.default.type_1", "type 1 default risk")
    if at["scr.default.reinsurance.lgd"] != at["scr.default.type_1.lgd"]:
        _multiple(undertaking, "scr.default.reinsurance", "the reinsurers' default risk, in the risk margin,")
    if "default.solvency_bands" in at.exercise:
        _solvency_bands(undertaking, exposures, at.ledger.case.tables[TABLE])


def _multiple(undertaking: Undertaking, key: str, name: str) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    sd, total_lgd, charge = (at[x] for x in (f"{key}.sd", f"{key}.lgd", key))
    limit, low, high = (at.parameter(f"default.{x}") for x in ("low_limit", "low_multiple", "high_multiple"))
    is_simplified = at.exercise.applies("default_type_1_simple") and case["default_type_1_simplified"]
    if charge and not is_simplified and abs(sd - limit * total_lgd) < _NEAR * limit * total_lgd:
        undertaking.doubt(
            TABLE if at["scr.default.reinsurance.lgd"] else "holdings",
            f"{name} is near a step: σ is {sd / total_lgd:.2%} of the losses given default. The charge is "
            f"{low * sd:,.0f} up to {limit:.0%}, and {high * sd:,.0f} beyond ({at.cite('default_type_1')}).",
            (high - low) * sd,
        )


def _solvency_bands(undertaking: Undertaking, exposures: Type1, rows: Rows) -> None:
    """The reinsurers are the first of the exposures."""
    exercise, every = undertaking.ledger.exercise, exposures.all
    for factor in (1 - _NEAR_RATIO, 1 + _NEAR_RATIO):
        moved = probabilities(rows | {"solvency_ratio": rows["solvency_ratio"] * factor}, exercise).value
        for row in np.flatnonzero(moved != every.pd[: len(moved)]):
            other = np.where(np.arange(len(every.pd)) == row, moved[row], every.pd)
            here, there = (charge_on(*single_names(every.name, every.lgd, pd), exercise) for pd in (every.pd, other))
            undertaking.doubt(
                TABLE,
                f"the solvency_ratio of {every.name[row]} is near a step in its probability of default. Type 1 default "
                f"risk is {here:,.0f} here and {there:,.0f} there ({exercise['default.solvency_bands'].paragraph}).",
                there - here,
            )
