"""Derivatives as type 1 exposures, by netting set."""

from dataclasses import replace

import numpy as np

from xlcalc.case import Rows, filled
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats, Ints
from xlcalc.grouping import by_name, distinct, groups, totals
from xlcalc.insurer.default.contracts import Contracts
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.default.capital import charge_on
from xlcalc.scr.default.loss_given_default import KINDS, MARGINED, has_collateral_factors, is_kind, treated_as
from xlcalc.scr.default.probability import by_counterparty
from xlcalc.scr.rules import has_rule
from xlcalc.valuation.derivatives import Derivatives

TABLE = "derivatives"
CLEARINGS = ("uncleared", *MARGINED, "clearing_member")


def netting_sets(ledger: Ledger) -> Ints:
    """Each contract's set, counted from 0 as they come. It is -1 for one that is no exposure of this module."""
    rows, exercise, held = ledger.table(TABLE), ledger.exercise, Derivatives.of(ledger.case)
    counts = ledger.read(exercise["default.all_derivatives"]) | ~held.among("credit") | held.exempt
    counts |= held.protects != ""
    alone = held.not_netted & has_rule(exercise, "default.by_netting_set")
    keys = [by_name(held.counterparty)[1], by_name(rows["netting_set"])[1], _kinds(rows, exercise)]
    group = groups([*keys, np.where(alone, np.arange(len(held)) + 1, 0)])[1]
    found = np.full(len(held), -1, np.intp)
    found[counts] = distinct(group[counts].tolist())[1]
    return found


def without_set(ledger: Ledger, sets: Ints, number: int) -> np.ndarray:
    """The contracts that are taken away to find a set's risk-mitigating effect."""
    if has_rule(ledger.exercise, "default.by_netting_set"):
        return np.asarray(sets == number)
    name = by_name(ledger.case.tables[TABLE]["counterparty"])[1]
    return np.asarray((sets == number) | ((sets < 0) & np.isin(name, name[sets == number])))


def _kinds(rows: Rows, exercise: Exercise) -> Ints:
    clearing = np.maximum(rows["clearing"], 0).astype(np.intp) * exercise.applies("cleared_derivatives")
    names = ("derivative", *CLEARINGS[1:])
    return np.array([KINDS.index(treated_as(name, exercise.unwatched)) for name in names])[clearing]


def derivative_contracts(undertaking: Undertaking, hedging: Hedging, sets: Ints) -> Contracts:
    ledger, exercise = undertaking.ledger, undertaking.ledger.exercise
    rows, counts = ledger.table(TABLE), sets >= 0
    held, index, kind = Derivatives.of(ledger.case).where(counts), sets[counts], _kinds(rows, exercise)[counts]
    first = np.unique(index, return_index=True)[1]
    heads, value = held.where(first), np.where(held.not_netted, np.maximum(held.value, 0), held.value)
    if has_rule(exercise, "default.by_netting_set"):
        value = held.value  # a contract that is not netted is a set of its own
    market_value = filled(rows["collateral_value"][counts], held.collateral)
    pd = by_counterparty(heads.rating, heads.issuer_type, heads.solvency_ratio, exercise).value
    for name in ("cleared", "cleared_omnibus"):
        if (cleared := is_kind(kind[first], name)).any():
            pd = np.where(cleared, ledger.read(exercise[f"default.{name}_pd"]), pd)
    collateral = totals(index, np.where(is_kind(kind, *MARGINED), market_value, held.collateral))
    found = replace(
        Contracts.plain(heads.counterparty, kind[first], totals(index, value), collateral, pd),
        mitigation=np.array([hedging.effect(without_set(ledger, sets, n)) for n in range(len(first))], float),
        full_collateral=heads.full_collateral & has_collateral_factors(exercise),
        own_lgd=totals(index, held.own_lgd),
    )
    if len(found):  # the risk-mitigating effects are differences in it
        ledger.read_sources(hedging.market_risk)
    _doubt_netting(undertaking, found, index, value * np.isnan(held.own_lgd))
    if exercise.applies("cleared_derivatives"):
        _doubt_clearing(undertaking, found, index, rows["clearing"][counts], market_value - held.collateral)
    return found


def _doubt_netting(undertaking: Undertaking, sets: Contracts, index: Ints, value: Floats) -> None:
    owed, owing = (totals(index, np.maximum(side * value, 0)) for side in (1, -1))
    is_agreed = np.bincount(index) > 1 if has_rule(undertaking.at.exercise, "default.by_netting_set") else True
    if (set_off := np.minimum(owing, owed + sets.mitigation) * is_agreed).any():
        text = "negative values are set off against the counterparty's other contracts, unless not_netted."
        undertaking.doubt(TABLE, text, charge_on(set_off, sets.pd, undertaking.at.exercise))


def _doubt_clearing(undertaking: Undertaking, sets: Contracts, index: Ints, clearing: Ints, unadjusted: Floats) -> None:
    exercise, by_formula = undertaking.at.exercise, np.isnan(sets.own_lgd)
    paragraph, unsecured = exercise.cite("cleared_derivatives"), sets.value + sets.mitigation - sets.collateral
    if (blank := np.isin(np.arange(len(sets)), index[clearing < 0]) & by_formula).any():
        text = f"contracts count as neither cleared nor margined where clearing is blank ({paragraph}). Give it."
        undertaking.doubt(TABLE, text, charge_on(np.maximum(unsecured, 0) * blank, sets.pd, exercise))
    ignored = np.where(is_kind(sets.kind, "derivative") & (sets.collateral == 0), totals(index, unadjusted), 0)
    if (ignored := np.clip(ignored, 0, np.maximum(unsecured, 0)) * by_formula).any():
        text = f"collateral_value counts only for cleared or margined contracts ({paragraph}). Give collateral too."
        undertaking.doubt(TABLE, text, charge_on(ignored, sets.pd, exercise))
