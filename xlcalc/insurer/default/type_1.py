"""Reinsurers, derivatives, banks and the other type 1 exposures."""

from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from xlcalc.case import filled
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import totals
from xlcalc.insurer import reinsurers
from xlcalc.insurer.default import by_exposure
from xlcalc.insurer.default.contracts import Contracts
from xlcalc.insurer.default.derivatives import derivative_contracts, netting_sets
from xlcalc.insurer.default.financing import financing_contracts
from xlcalc.insurer.default.holdings import is_owed_by, is_type_1_receivable
from xlcalc.insurer.default.mitigation import effect_of_stand_in, effects
from xlcalc.insurer.default.non_life_covers import Reinsured
from xlcalc.insurer.default.owners import charge_by_owner, unrated_pd
from xlcalc.insurer.default.type_2 import plain_lgd
from xlcalc.insurer.hedging import Hedging
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.default.capital import charge_on, single_names
from xlcalc.scr.default.loss_given_default import KINDS, REINSURANCE, has_collateral_factors, is_kind, unknown_kinds
from xlcalc.scr.default.probability import by_counterparty
from xlcalc.valuation.exposures import Exposures, joined
from xlcalc.valuation.positions import Positions


@dataclass(frozen=True)
class Type1:
    """The `contracts` are the reinsurers, then the derivatives' netting sets, and then the financing."""

    contracts: Contracts
    contract_lgd: Floats
    others: Exposures
    steps: tuple[Figure, ...]  # the losses on reinsurers, on derivatives, on any financing and on the others
    netting_sets: Ints  # by row of the table derivatives

    @property
    def all(self) -> Exposures:
        return joined(Exposures(self.contracts.name, self.contract_lgd, self.contracts.pd), self.others)

    @property
    def of_reinsurers(self) -> Exposures:
        chosen = is_kind(self.contracts.kind, *REINSURANCE)
        return Exposures(self.contracts.name[chosen], self.contract_lgd[chosen], self.contracts.pd[chosen])


def type_1_of(undertaking: Undertaking, hedging: Hedging, reinsured: Reinsured) -> Type1:
    ledger, paragraph = undertaking.ledger, undertaking.at.cite("loss_given_default")
    sets = ledger.traced(lambda: netting_sets(ledger))
    parts = {
        "reinsurers": ledger.traced(lambda: _reinsurance(undertaking, reinsured)),
        "derivatives": ledger.traced(lambda: derivative_contracts(undertaking, hedging, sets.read())),
    }
    if by_exposure.is_chosen(ledger):
        first, second = parts.values()

        def simplified() -> Contracts:
            both = first.read().followed_by(second.read())
            return by_exposure.with_shared_effect(undertaking, both, reinsured, hedging, sets.value)

        both = ledger.traced(simplified)
        is_first = np.arange(len(both.value)) < len(first.value)
        parts["reinsurers"] = ledger.traced(lambda: both.read().where(is_first))
        parts["derivatives"] = ledger.traced(lambda: both.read().where(~is_first))
    if ledger.exercise.applies("financing_exposures"):
        parts["repos and default funds"] = ledger.traced(lambda: financing_contracts(ledger))
    others = ledger.traced(lambda: _others(ledger, undertaking.positions))

    def lgd(name: str) -> Floats:
        contracts = parts[name].read()
        return filled(contracts.own_lgd, ledger.read(contracts.lgd_by_formula(ledger.exercise)))

    steps = [ledger.working(f"losses given default on {name}", partial(lgd, name), paragraph) for name in parts]
    rest = ledger.working("losses given default on cash and other exposures", lambda: others.read().lgd, paragraph)
    contracts = reduce(Contracts.followed_by, (part.value for part in parts.values()))
    return Type1(contracts, np.concatenate([step.value for step in steps]), others.value, (*steps, rest), sets.value)


def _others(ledger: Ledger, held: Positions) -> Exposures:
    """Cash, the receivables that are type 1, and the table exposures."""
    assets, listed = held.where(held.is_class("cash") | is_type_1_receivable(ledger, held)), ledger.table("exposures")
    lgd = plain_lgd(assets, ledger.exercise).value
    pd = by_counterparty(assets.rating, assets.issuer_type, assets.solvency_ratio, ledger.exercise).value
    listed_pd = by_counterparty(listed["rating"], listed["issuer_type"], listed["solvency_ratio"], ledger.exercise)
    assets.cite(ledger)
    return joined(Exposures(assets.issuer, lgd, pd), Exposures(listed["counterparty"], listed["lgd"], listed_pd.value))


def _reinsurance(undertaking: Undertaking, reinsured: Reinsured) -> Contracts:
    ledger, exercise, owed = undertaking.ledger, undertaking.ledger.exercise, reinsured.recoverables
    rows, flows = ledger.table(reinsurers.TABLE), undertaking.obligations.rows
    debts, count = undertaking.positions.where(is_owed_by(undertaking.positions, "reinsurer")), len(rows["reinsurer"])
    value = totals(owed.reinsurer, owed.value, count)
    debts.cite(ledger)
    undertaking.obligations.values(flows.where(flows.ceded != 0))  # which `owed` was made from
    if not np.isclose(value.sum(), entered := undertaking.at["recoverables"]):
        # Recoverables count in full in the loss given default, where an effect may count by half.
        gap = abs(value.sum() - entered) / (exercise["default.lgd.reinsurance_mitigation"].value or 1.0)
        text = "default risk takes each reinsurer's ceded cash flows, NOT the recoverables entered. Enter it too."
        undertaking.doubt("obligations", text, float(charge_by_owner(ledger, gap).max()))
    simplified = rows["simplified_lgd"] & ("simplified_reinsurance" not in unknown_kinds(exercise))
    usual = np.where(simplified, KINDS.index("simplified_reinsurance"), KINDS.index("reinsurance"))
    contracts = Contracts(
        counterparty=rows["reinsurer"],
        name=reinsurers.standing(rows).name,
        kind=np.where(rows["encumbered"], KINDS.index("encumbered_reinsurance"), usual),
        value=value + totals(reinsurers.place_in(rows, debts.issuer), debts.value, count) - rows["set_off"],
        mitigation=np.zeros(count),
        life_mitigation=np.zeros(count),
        collateral=rows["collateral"],
        full_collateral=rows["full_collateral"] & has_collateral_factors(exercise),
        own_lgd=np.full(count, np.nan),
        pd=ledger.read(reinsurers.probabilities(rows, exercise)),
    )

    def charge(mitigation: Floats) -> float:
        lgd = replace(contracts, mitigation=mitigation).lgd_by_formula(exercise).value
        return charge_on(*single_names(contracts.name, lgd, contracts.pd), exercise)

    if not count:
        return _stand_in(effect_of_stand_in(undertaking, reinsured), exercise)
    mitigation, of_life = effects(undertaking, reinsured, charge)
    return replace(contracts, mitigation=mitigation, life_mitigation=of_life)


def _stand_in(effect: float, exercise: Exercise) -> Contracts:
    """An unrated reinsurer that owes nothing, or no row if it has no effect either."""
    name, kind, nil = np.array(["(an unnamed reinsurer)"], object), np.array([KINDS.index("reinsurance")]), np.zeros(1)
    row = Contracts.plain(name, kind, nil, nil, unrated_pd(exercise))
    return replace(row, mitigation=np.array([effect])).where(np.array([effect > 0]))
