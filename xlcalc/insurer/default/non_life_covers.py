"""The risk-mitigating effect of reinsurance on premium, reserve and catastrophe risk."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlcalc.case import filled
from xlcalc.figure import Floats
from xlcalc.grouping import totals
from xlcalc.insurer.default.owners import COVERS, Effects, charge_by_owner
from xlcalc.insurer.life import LifeRisk
from xlcalc.insurer.life.losses import SIMPLIFIED
from xlcalc.insurer.non_life.relief import premium_sd_relief, reserve_sd_relief
from xlcalc.insurer.non_life.segments import Segments
from xlcalc.insurer.recoverables import Recoverables
from xlcalc.insurer.reinsurers import TABLE, place_in, recognised
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE
from xlcalc.scr import modules
from xlcalc.scr.aggregation import aggregate
from xlcalc.scr.default import mitigation
from xlcalc.scr.non_life import premium_reserve

_LINES = len(LIKE_NON_LIFE)
_IS_HEALTH = np.arange(_LINES) >= len(NON_LIFE)
_ROUNDING = 1e-6
# Even a short-tailed line has a tenth of a year's premiums outstanding, so smaller recoverables show no owner.
_PREMIUMS_PER_RECOVERABLE = 10
# Next year's ceded premiums may well be a little lower than last year's.
_USUAL_SHORTFALL = 0.2


@dataclass(frozen=True)
class Reinsured:
    """What reinsurers owe, and the underwriting risks that their covers lower."""

    recoverables: Recoverables
    life: LifeRisk
    non_life: Segments


_NONE = np.zeros(_LINES)


class Relief(NamedTuple):
    """What reinsurance takes off each line's volumes and deviations, and through it off the catastrophe charge."""

    premium: Floats = _NONE
    reserve: Floats = _NONE
    catastrophe: Floats = _NONE
    premium_sd: Floats = _NONE
    reserve_sd: Floats = _NONE


def non_life_effects(undertaking: Undertaking, reinsured: Reinsured) -> Effects:
    return _NonLifeCovers(undertaking, reinsured).effects()


def non_life_charges(undertaking: Undertaking, reinsured: Reinsured, slt: float, covered: bool) -> tuple[float, float]:
    """Non-life and health risk, with all reinsurance or without any. `slt` is the charge for SLT health."""
    covers = _NonLifeCovers(replace(undertaking, doubts=[]), reinsured)
    return covers.charges(Relief() if covered else covers.whole_relief(), slt)


class _NonLifeCovers:
    def __init__(self, undertaking: Undertaking, reinsured: Reinsured) -> None:
        self._undertaking, self._life, self._segments = undertaking, reinsured.life, reinsured.non_life
        self._at = at = undertaking.at
        self._ledger, self._count = at.ledger, at.ledger.case.size(TABLE)
        names = ("premium_volume", "reserve_volume", "premium_sd", "reserve_sd", "diversification")
        self._lines = {name: np.array([at[f"premium_reserve.{x}.{name}"] for x in LIKE_NON_LIFE]) for name in names}
        owed = reinsured.recoverables
        counted = owed.value * owed.recognised
        self._recoverables = np.maximum(self._by_line(owed.reinsurer, owed.line, counted), 0)
        self._claims = np.maximum(self._by_line(owed.reinsurer, owed.line, counted * owed.claims), 0)
        self._layers = np.zeros(_LINES)
        if len(reinsured.non_life.layers["line"]):
            net = reinsured.non_life.volume.value
            self._layers = np.maximum(net - self._lines["premium_volume"], 0)
        non_life = at["scr.non_life.catastrophe.gross"] - at["scr.non_life.catastrophe"]
        health = at["scr.health.catastrophe.before_reinsurance"] - at["scr.health.catastrophe"]
        self._catastrophe = np.maximum(np.where(_IS_HEALTH, health, non_life), 0)

    def _by_line(self, reinsurer: np.ndarray, line: np.ndarray, amounts: Floats) -> Floats:
        """A row for each reinsurer and a column for each non-life line."""
        own = line < _LINES
        return totals(reinsurer[own] * _LINES + line[own], amounts[own], self._count * _LINES).reshape(-1, _LINES)

    def _reliefs(self) -> tuple[list[Relief], Relief, list[str]]:
        """Each reinsurer's, and that of the covers without an owner, with what those are."""
        rows, inferred = self._ledger.table(COVERS), self._ceded_premiums()
        place = place_in(self._ledger.table(TABLE), rows["reinsurer"])
        premiums, shares = (self._by_line(place, rows["line"], rows[x]) for x in ("premium", "catastrophe_share"))
        if not self._ledger.exercise.applies("mitigation_by_line"):
            premiums = premiums * (1 + self._layers / np.where(premiums.any(0), premiums.sum(0), 1))
        listed = np.isin(np.arange(_LINES), rows["line"])
        self._doubt_shortfall(inferred * listed, premiums.sum(0))
        inferred *= ~listed
        owed = self._recoverables.sum(0)
        shared = np.minimum(inferred, _PREMIUMS_PER_RECOVERABLE * owed)
        premiums = premiums + shared * self._recoverables / np.where(owed > 0, owed, 1)
        self._doubt_sharing(shared)

        left, covers = np.zeros(_LINES), []
        for name, own in (("non-life", ~_IS_HEALTH), ("health", _IS_HEALTH)):
            if (share := 1 - shares[:, own].sum()) > _ROUNDING and (cover := self._catastrophe[own][0]) > 0:
                left[own.argmax()] = share * cover
                covers.append(f"{share * cover:,.0f} of {name} catastrophe cover")
        rise = premium_sd_relief(self._at, self._segments)
        parts = self._non_proportional_shares(place, premiums, inferred - shared)
        unowned = Relief(inferred - shared, _NONE, left, rise * (parts.sum(0) < 1 - _ROUNDING) * (1 - parts.sum(0)))
        covers += [f"{x:,.0f} of ceded {LIKE_NON_LIFE[n]} premiums" for n, x in enumerate(unowned.premium) if x > 0]
        covers += [f"the non-proportional {LIKE_NON_LIFE[n]} cover" for n in np.flatnonzero(unowned.premium_sd)]
        owner = place_in(self._ledger.table(TABLE), self._segments.developments["reinsurer"])
        of_reserves = [reserve_sd_relief(self._at, self._segments, owner == x) for x in range(self._count)]
        each = zip(premiums, self._claims, shares * self._catastrophe, parts * rise, of_reserves, strict=True)
        return [Relief(*x) for x in each], unowned, covers

    def _non_proportional_shares(self, place: np.ndarray, premiums: Floats, unowned: Floats) -> Floats:
        """Each reinsurer's part in a line's adjustment: by the premiums of the rows so marked, or else by all."""
        rows = self._ledger.case.tables[COVERS]
        marked, paid = (self._by_line(place, rows["line"], rows["non_proportional"] * x) for x in (1, rows["premium"]))
        weights = np.where(paid.any(0), paid, np.where(marked.any(0), marked, premiums))
        total = weights.sum(0) + unowned * ~marked.any(0)
        return np.asarray(weights / np.where(total > 0, total, 1))

    def whole_relief(self) -> Relief:
        reliefs, unowned, _ = self._reliefs()
        every = np.ones(len(self._segments.developments["line"]), bool)
        of_reserves = reserve_sd_relief(self._at, self._segments, every)
        return Relief(*np.sum([*reliefs, unowned], axis=0))._replace(reserve_sd=of_reserves)

    def effects(self) -> Effects:
        reliefs, unowned, covers = self._reliefs()
        by_module = self._catastrophe * np.isin(np.arange(_LINES), [0, len(NON_LIFE)])
        self._doubt_recognition(Relief(sum((x.premium for x in reliefs), unowned.premium), catastrophe=by_module))
        known = np.array([self._effect(row, x) for row, x in enumerate(reliefs)])
        if not covers:
            return Effects(known, known, 0.0, 0.0, ())
        as_owner = np.array([self._effect(row, Relief(*np.add(x, unowned))) for row, x in enumerate(reliefs)])
        of_catastrophe = self._rise(Relief(catastrophe=unowned.catastrophe))
        return Effects(known, as_owner, self._rise(unowned), of_catastrophe, tuple(covers))

    def _ceded_premiums(self) -> Floats:
        """The gross premiums of the last 12 months less the net ones, and what layers take off the volume."""
        rows = self._ledger.table("premiums")
        own = rows["line"] < _LINES
        net = filled(rows["earned"], filled(rows["written"], rows["gross_earned"]))
        return np.maximum(totals(rows["line"][own], (rows["gross_earned"] - net)[own], _LINES), 0) + self._layers

    def _effect(self, row: int, relief: Relief) -> float:
        exercise = self._ledger.exercise
        if not exercise.applies("mitigation_by_line") or not self._ledger.case.size(COVERS):
            return self._rise(relief)
        sd = self._lines["premium_sd"], self._lines["reserve_sd"]
        found = mitigation.by_line(relief.catastrophe, relief.premium, self._recoverables[row], *sd, exercise)
        return float(self._ledger.read(found._replace(name=f"{found.name} of reinsurer {row + 1}")))

    def _doubt_shortfall(self, ceded: Floats, given: Floats) -> None:
        short = np.where(given < (1 - _USUAL_SHORTFALL) * ceded, ceded - given, 0.0)
        if lines := ", ".join(LIKE_NON_LIFE[x] for x in np.flatnonzero(short)):
            self._undertaking.doubt(
                COVERS,
                f"the rows for {lines} leave out {short.sum():,.0f} of the premiums ceded there (gross less net). That "
                "cover bears NO default risk. Give each reinsurer's premium.",
                float(charge_by_owner(self._ledger, self._rise(Relief(short))).max()),
            )

    def _doubt_sharing(self, shared: Floats) -> None:
        if self._count > 1 and shared.any():
            lines = ", ".join(LIKE_NON_LIFE[x] for x in np.flatnonzero(shared))
            charges = charge_by_owner(self._ledger, self._rise(Relief(shared)))
            self._undertaking.doubt(
                COVERS,
                f"there is no row for {lines}, so the premiums ceded there (gross less net) are shared out by that "
                "line's recoverables. Give each reinsurer's premium.",
                float(np.ptp(charges)) or (1 - 1 / self._count) * float(charges.max()),
            )

    def _doubt_recognition(self, given_net: Relief) -> None:
        if (lost := 1 - recognised(self._ledger.case.tables[TABLE], self._at.exercise).min(initial=1)) > 0:
            simplified = sum(x.gross for x in self._life.losses if x.source == SIMPLIFIED)
            self._undertaking.doubt(
                TABLE,
                "a reinsurer's cover counts only in part. Life scenarios and reserve risk allow for that. Net "
                "premiums, life_simplifications and catastrophe covers count as given, so leave that part out of them.",
                lost * (self._rise(given_net) + simplified),
            )

    def _rise(self, relief: Relief) -> float:
        slt = self._at["scr.health.slt"]
        return max(sum(self.charges(relief, slt)) - sum(self.charges(Relief(), slt)), 0.0)

    def charges(self, relief: Relief, slt: float) -> tuple[float, float]:
        """Non-life and health risk without that relief."""
        at, exercise = self._at, self._at.exercise
        non_life = at["scr.non_life.catastrophe"] + relief.catastrophe[~_IS_HEALTH].sum()
        health = at["scr.health.catastrophe"] + relief.catastrophe[_IS_HEALTH].sum()
        charges = [self._premium_reserve(relief, health=True), at["scr.health.non_slt.lapse"]]
        non_slt = aggregate("non-SLT health risk", charges, exercise["premium_reserve.non_slt_correlation"], "")
        usual = self._premium_reserve(relief, health=False)
        risk = modules.non_life_scr(usual, non_life, at["scr.non_life.lapse"], exercise).value
        return float(risk), float(modules.health_scr(slt, non_slt.value, health, exercise).value)

    def _premium_reserve(self, relief: Relief, health: bool) -> float:
        exercise, own = self._at.exercise, np.flatnonzero(health == _IS_HEALTH)
        lines = {name: column[own] for name, column in self._lines.items()}
        premium, reserve = lines["premium_volume"] + relief.premium[own], lines["reserve_volume"] + relief.reserve[own]
        if not health and self._at.setting("captive_premium_reserve"):
            return float(premium_reserve.captive_scr(own, premium, reserve, exercise).value)
        volume = premium_reserve.line_volume(premium, reserve, lines["diversification"], exercise).value
        sds = lines["premium_sd"] + relief.premium_sd[own], lines["reserve_sd"] + relief.reserve_sd[own]
        sd = premium_reserve.line_sd(premium, reserve, *sds, exercise).value
        together = premium_reserve.combined_sd(own, volume, sd, volume.sum(), exercise).value
        return float(premium_reserve.charge_factor(together, exercise).value * volume.sum())
