"""Market risk concentrations."""

from dataclasses import dataclass, replace

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import by_name, totals
from xlcalc.insurer.market.exposure import Exposure, Hedges
from xlcalc.insurer.market.special_bonds import is_regional
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.probability import ISSUER_TYPES
from xlcalc.scr.market.concentration import KINDS, POOLS, concentration_scr, pools
from xlcalc.scr.rules import has_rule
from xlcalc.valuation.asset_classes import treated
from xlcalc.valuation.positions import Positions


@dataclass(frozen=True)
class SingleNameAssets:
    """The assets of the sub-module, with the rating and the kind that it gives them."""

    positions: Positions
    kind: Ints
    captive_bank: np.ndarray
    before_netting: Floats

    @classmethod
    def of(cls, exposure: Exposure) -> "SingleNameAssets":
        held, exercise = exposure.own.where(~exposure.own.intra_group).with_concentration_risk(), exposure.exercise
        negative = held.bears("equity_1", "equity_2") & (held.value < 0)
        if negative.any() and has_rule(exercise, "concentration.without_negative_equity"):
            held = held.where(~negative)
        kind, is_captive = held.concentration_kind, exposure.at.setting("captive_concentration")
        if exercise["concentration.insurer_method"].value == "step":
            # Without its ratio, a compliant insurer stands where a compliant bank does.
            insurer = held.issuer_type == ISSUER_TYPES.index("insurer")
            ordinary = np.isin(kind, [KINDS.index("bond"), KINDS.index("equity")])
            kind = np.where(insurer & ordinary, KINDS.index("financial"), kind)
        if exercise.applies("regional_governments"):
            special = {
                "regional_government": is_regional(held, "unlisted") & held.bears("bond"),
                "guaranteed_securitisation": held.public_guarantee == 1,
            }
            kind = np.select(list(special.values()), [KINDS.index(name) for name in special], kind)
        rated = treated(held.asset_class, "concentration", "equity") & (held.rating != UNRATED)
        if rated.any() and has_rule(exercise, "concentration.equity_unrated"):
            held = replace(held, rating=np.where(rated, UNRATED, held.rating))  # a bank's too, whose kind is financial
            paragraph = exercise["concentration.equity_unrated"].paragraph
            text = f"Equities count as unrated in concentration risk, despite their rating ({paragraph})."
            exposure.ledger.note(text)
        exposure.cite(held)
        is_bank = (held.issuer_type == ISSUER_TYPES.index("bank")) | held.cash_pool
        return cls(held.netted_by_name(), kind, is_bank & is_captive, held.value)

    def loss(self, exercise: Exercise, growth: Floats | float = 0.0) -> Figure:
        """`growth` moves value between the positions, and leaves their total as it is."""
        held = self.positions
        terms = held.issuer, held.value * (1 + growth), held.rating, float(held.value.sum()), self.kind
        return concentration_scr(*terms, exercise, held.solvency_ratio, self.captive_bank)

    def loss_if_rerated(self, share: float, is_better: bool, exercise: Exercise) -> float:
        """If that share of each name were rated as its best holding is, or as its worst.

        The share is taken from the other end, so that a sliver of another rating disappears.
        """
        held = self.positions
        pool = by_name(held.issuer)[1] * len(POOLS) + pools(held.rating, self.kind, exercise)
        group, step = np.unique(pool, return_inverse=True)[1], held.rating if is_better else -held.rating
        least, most = np.full(len(step), np.inf), np.full(len(step), -np.inf)
        np.minimum.at(least, group, step)
        np.maximum.at(most, group, step)
        gives, takes = ((step == end[group]) & (least < most)[group] for end in (most, least))
        total, giving, taking = (totals(group, held.value * chosen)[group] for chosen in (1, gives, takes))
        moved = np.minimum(share * total, giving) * (taking > 0)
        rise, fall = (np.divide(moved, value, out=0 * moved, where=value > 0) for value in (taking, giving))
        return float(self.loss(exercise, rise * takes - fall * gives).value)


@dataclass(frozen=True)
class ConcentrationRisk:
    assets: SingleNameAssets
    loss_on_assets: Figure
    provisions: list[Figure]

    @classmethod
    def of(cls, exposure: Exposure) -> "ConcentrationRisk":
        assets = exposure.ledger.traced(lambda: SingleNameAssets.of(exposure))
        loss = exposure.ledger.working("market.concentration.assets", lambda: assets.read().loss(exposure.exercise))
        provisions = exposure.losses(
            "concentration", lambda: exposure.provision_rise("concentration").totals("concentration")
        )
        _doubt_improved_steps(exposure, assets.value, loss.value)
        return cls(assets.value, loss, provisions)

    def losses(self, hedges: Hedges = True) -> list[Figure]:
        return [self.loss_on_assets, *self.provisions]


def _doubt_improved_steps(exposure: Exposure, assets: SingleNameAssets, loss: float) -> None:
    """The table for other states is already a step more lenient than the general one, and the text keeps both."""
    exercise, key = exposure.exercise.unwatched, "concentration.government_notches"
    if has_rule(exercise, key) and (assets.kind == KINDS.index("other_government")).any():
        nil = replace(exercise.parameters[key], value=0)
        without = assets.loss(exercise.with_parameters({key: nil})).value
        if without > loss:
            text = (
                f"A state outside the EEA takes a better step ({exercise[key].paragraph}), and then the lower factors "
                f"of {exercise['concentration.government_factor'].paragraph}, as both are printed. With its own step "
                f"the loss on concentrations would be {without:,.0f}, not {loss:,.0f}."
            )
            exposure.undertaking.doubt("holdings", text, without - loss)
