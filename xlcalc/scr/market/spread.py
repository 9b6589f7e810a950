"""Spread risk on bonds, loans, securitisations and the assets that underlie them, and credit derivatives."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import totals
from xlcalc.ratings import UNRATED

# Every exercise has these.
KINDS = (
    "bond",
    "covered",
    "eea_government",
    "other_government",
    "securitisation_1",
    "securitisation_2",
    "resecuritisation",
    "guaranteed_securitisation",
)
_OF_SOLVENCY_II = (*KINDS, "sts_senior", "sts_non_senior", "infrastructure", "infrastructure_corporate")
ALL_KINDS = (*_OF_SOLVENCY_II, "regional_government", "securitisation_senior", "securitisation_older")
SECURITISATIONS = tuple(kind for kind in ALL_KINDS if "securitisation" in kind or kind.startswith("sts"))
IS_SECURITISATION = np.isin(ALL_KINDS, SECURITISATIONS)


class Schedule(NamedTuple):
    """The stress is a + b * (duration − start), in the last band that starts below the duration."""

    starts: Floats
    a: Floats
    b: Floats
    sources: tuple[Figure, ...] = ()


def kinds_of(exercise: Exercise) -> tuple[str, ...]:
    if exercise.applies("regional_governments"):
        return ALL_KINDS
    return _OF_SOLVENCY_II if exercise.applies("further_bond_types") else KINDS


def treatment(kind: str, step: int, exercise: Exercise) -> tuple[str, int]:
    """The table that applies, and the step in it. What does not qualify for its kind's table takes the general one."""
    if kind == "eea_government":
        return "exempt", step
    if kind == "regional_government":
        return "other_government", int(exercise["spread.regional.step"].value)
    if kind in SECURITISATIONS:
        return _securitisation(kind, step, exercise)
    if f"spread.{kind}.cap" in exercise:
        return kind if step < len(exercise[f"spread.{kind}.cap"].value) else "bond", step
    if step == UNRATED and kind.startswith("infrastructure"):
        return kind, int(exercise["spread.infrastructure.unrated_step"].value)
    if step == UNRATED:
        return "unrated", step
    return kind if step < exercise[f"spread.{kind}.b"].value.shape[1] else "bond", step


def _securitisation(kind: str, step: int, exercise: Exercise) -> tuple[str, int]:
    if "spread.structured.cap" in exercise:
        return "structured", step
    has_sts = "spread.sts_senior.b" in exercise
    if has_sts and kind == "guaranteed_securitisation":
        return "exempt", step
    if step == UNRATED:
        if kind == "sts_non_senior":
            return "sts_senior", int(exercise["spread.sts_non_senior.unrated_step"].value)
        return "sts_unrated" if kind == "sts_senior" else "unrated_securitisation", step
    if kind == "securitisation_senior":
        return senior_table(exercise), step
    if kind == "securitisation_older":
        return kind if step < len(exercise[f"spread.{kind}"].value) else senior_table(exercise), step
    if kind not in ("securitisation_1", "guaranteed_securitisation"):
        return kind, step
    if has_sts:  # only a senior tranche can be of type 1
        return "sts_senior" if step <= exercise["spread.type_1_worst_step"].value else senior_table(exercise), step
    if step >= len(exercise["spread.securitisation_1"].value):
        return "securitisation_2", step
    return "exempt" if kind == "guaranteed_securitisation" else kind, step


def senior_table(exercise: Exercise) -> str:
    """For a senior tranche that is not STS."""
    is_apart = exercise.applies("senior_securitisations") and exercise["spread.senior_apart"].value
    return "securitisation_senior" if is_apart else "securitisation_2"


def _schedule(table: str, step: int, exercise: Exercise) -> Schedule:
    zero = np.zeros(1)
    if table == "exempt":
        return Schedule(zero, zero, zero)
    if f"spread.{table}.cap" in exercise:
        factors, caps = exercise[f"spread.{table}.factor"], exercise[f"spread.{table}.cap"]
        slope, cap = factors.value[step], caps.value[step]
        return Schedule(np.array([0, cap]), np.array([0, slope * cap]), np.array([slope, 0]), (factors, caps))
    if f"spread.{table}.bands" in exercise:
        bands, a, b = (exercise[f"spread.{table}.{part}"] for part in ("bands", "a", "b"))
        column = np.s_[:] if a.value.ndim == 1 else np.s_[:, step]
        return Schedule(bands.value, a.value[column], b.value[column], (bands, a, b))
    factor = exercise[f"spread.{table}"]
    if table == "unrated_securitisation":
        return Schedule(zero, np.array([factor.value]), zero, (factor,))
    return Schedule(zero, zero, factor.value[step : step + 1], (factor,))


class _Lookup(NamedTuple):
    """Every schedule on one set of bands, so that a whole portfolio needs a single look-up."""

    edges: Floats
    lines: Floats  # start, a and b, by (kind, step, band) flattened
    takes_collateral: np.ndarray
    sources: list[tuple[Figure, ...]]


@lru_cache(maxsize=32)
def _lookup(exercise: Exercise) -> _Lookup:
    tables = [treatment(kind, step, exercise) for kind in kinds_of(exercise) for step in range(UNRATED + 1)]
    schedules = [_schedule(table, step, exercise) for table, step in tables]
    edges = np.unique(np.concatenate([schedule.starts for schedule in schedules]))
    lines = [np.array(one[:3])[:, np.searchsorted(one.starts, edges, side="right") - 1] for one in schedules]
    takes_collateral = np.array([table == "unrated" for table, _ in tables])
    return _Lookup(edges, np.hstack(lines), takes_collateral, [schedule.sources for schedule in schedules])


def band_edges(exercise: Exercise) -> Floats:
    """The durations at which any schedule bends."""
    return _lookup(exercise.unwatched).edges


def spread_stress(step: Ints, duration: Floats, kind: Ints, collateral_share: Floats, exercise: Exercise) -> Figure:
    """The relative fall in each position's value. `kind` holds positions in ALL_KINDS."""
    paragraph, least, lookup = exercise.cite("spread"), exercise["spread.least_duration"], _lookup(exercise.unwatched)
    if kind.max(initial=0) >= len(kinds := kinds_of(exercise)):
        row = int(np.argmax(kind >= len(kinds)))
        cause = f"{exercise.name} has no table for {ALL_KINDS[kind[row]]}."
        raise InputError("kind", f"{cause} Use one of: {', '.join(kinds)}.", row + 1)
    years = Figure("duration used", np.maximum(duration, least.value), least.paragraph, (least,))
    schedule = kind * (UNRATED + 1) + step
    # With so few edges, counting those below is quicker than searching.
    band = (years.value > lookup.edges[1:, None]).sum(axis=0, dtype=np.min_scalar_type(len(lookup.edges)))
    piece = schedule * len(lookup.edges) + band
    start, a, b = lookup.lines
    used = {source.name: source for index in np.flatnonzero(np.bincount(schedule)) for source in lookup.sources[index]}
    fall = (years.value - start[piece]) * b[piece] + a[piece]  # in this order numpy reuses its arrays
    stress = Figure("stress", np.minimum(fall, 1, out=fall), paragraph, (years, *used.values()))
    if not collateral_share.any():
        return stress

    # The three cases of SCR.5.95 are one: average the stress with the unsecured share, where that is lower.
    paragraph, weight = exercise.cite("spread_collateral"), exercise["spread.collateral_weight"]
    unsecured = np.minimum(np.maximum(1 - collateral_share, 0), stress.value)
    secured = (1 - weight.value) * stress.value + weight.value * unsecured
    value = np.where(lookup.takes_collateral[schedule], secured, stress.value)
    steps = stress._replace(name="stress before collateral"), weight
    return Figure("stress", value, paragraph, steps)


def insurer_stress(solvency_ratio: Floats, duration: Floats, exercise: Exercise) -> Figure:
    """On an unrated insurer's bond: between the stresses of the steps that the neighbouring ratios stand for."""
    paragraph = exercise.cite("spread_insurer")
    ratios, steps = exercise["spread.solvency_ratios"], exercise["spread.insurer_step"]
    stress, sources = np.zeros(len(duration)), [ratios, steps]
    for step, corner in zip(steps.value, np.eye(len(steps.value)), strict=True):
        rows = np.zeros(len(duration), np.intp)
        at_step = spread_stress(rows + int(step), duration, rows, np.zeros(len(rows)), exercise)
        stress += np.interp(solvency_ratio, ratios.value, corner) * at_step.value
        sources.append(at_step._replace(name=f"stress at step {step:g}"))
    return Figure("stress", stress, paragraph, tuple(sources))


def with_insurers(
    stress: Figure, step: Ints, duration: Floats, kind: Ints, solvency_ratio: Floats, exercise: Exercise
) -> Figure:
    """The stresses, with that of its issuer's solvency ratio for each unrated bond that has one."""
    bond = (kind == KINDS.index("bond")) | (kind == KINDS.index("covered"))
    rows = np.flatnonzero((step == UNRATED) & bond & ~np.isnan(solvency_ratio))
    if not len(rows):
        return stress
    own, value = insurer_stress(solvency_ratio[rows], duration[rows], exercise), stress.value.copy()
    value[rows] = own.value
    return stress._replace(value=value).using(own._replace(name="stress of unrated insurers and banks"))


def guaranteed_share(share: Floats, kind: Ints, exercise: Exercise) -> Figure:
    """The share of each position that a public guarantee frees of spread risk. A securitisation needs a full one."""
    paragraph = exercise.cite("public_guarantees")
    counts, least = exercise["spread.guarantee.counts"], exercise["spread.guarantee.least"]
    is_enough = share >= np.where(IS_SECURITISATION[kind], 1, least.value)
    return Figure("guaranteed share", share * is_enough * counts.value, paragraph, (counts, least))


def with_guarantee(stress: Floats, share: Floats, kind: Ints, exercise: Exercise) -> Figure:
    free = guaranteed_share(share, kind, exercise)
    return Figure("stress with the guarantee", stress * (1 - free.value), free.paragraph, (free,))


def with_dynamic_va(
    stress: Floats,
    step: Ints,
    illiquidity_ratio: Floats,
    liability_pvbp: Floats,
    asset_pvbp: Floats,
    exercise: Exercise,
) -> Figure:
    paragraph = exercise.cite("dynamic_va")
    general, correction = exercise["volatility.application_ratio"], exercise["dynamic_va.risk_correction"]
    least = exercise["dynamic_va.least_share"]
    ratio = np.divide(liability_pvbp, asset_pvbp, out=1.0 * (liability_pvbp > 0), where=asset_pvbp > 0)
    relief = general.value * (1 - correction.value) * illiquidity_ratio * np.clip(ratio, 0, 1)
    left = Figure("share left", np.maximum(1 - relief, least.value[step]), paragraph, (general, correction, least))
    return Figure("stress with the dynamic VA", stress * left.value, paragraph, (left,))


def captive_steps(step: Ints, kind: Ints, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("spread_captive")
    assumed, keeps_worse = exercise["spread.captive.step"], exercise["spread.captive.keeps_worse"]
    kept = IS_SECURITISATION[kind] | (keeps_worse.value & (step > assumed.value) & (step != UNRATED))
    return Figure("step assumed", np.where(kept, step, int(assumed.value)), paragraph, (assumed, keeps_worse))


def captive_scr(value: Floats, step: Ints, duration: Floats, kind: Ints, exercise: Exercise) -> Figure:
    assumed = captive_steps(step, kind, exercise)
    risk = spread_scr(value, assumed.value, duration, kind, np.zeros(len(value)), exercise)
    return risk._replace(paragraph=assumed.paragraph).using(assumed)


def spread_scr(
    value: Floats, step: Ints, duration: Floats, kind: Ints, collateral_share: Floats, exercise: Exercise
) -> Figure:
    """A short position gains, and offsets losses within its own part: bonds and loans, or securitisations."""
    paragraph = exercise.cite("spread")
    stress = spread_stress(step, duration, kind, collateral_share, exercise)
    loss = Figure("loss by position", value * stress.value, paragraph, (stress,))
    securitised = IS_SECURITISATION[kind]
    bonds = Figure("bonds and loans", max(float(loss.value.sum(where=~securitised)), 0.0), paragraph)
    securitisations = Figure("securitisations", max(float(loss.value.sum(where=securitised)), 0.0), paragraph)
    return Figure("spread risk", bonds.value + securitisations.value, paragraph, (bonds, securitisations, loss))


def spread_simple(value: Floats, step: Ints, duration: Floats, unit_linked: float | None, exercise: Exercise) -> Figure:
    """The simplification for bonds and loans, which takes one average duration for each step."""
    paragraph = exercise.cite("spread_simple")
    capped = "spread.bond.cap" in exercise
    least, factors = exercise["spread.least_duration"], exercise["spread.bond.factor" if capped else "spread.simple"]
    amounts = Figure("value by step", np.bincount(step, value, UNRATED + 1), paragraph)
    average = np.bincount(step, value * duration, UNRATED + 1) / np.where(amounts.value > 0, amounts.value, 1)
    years = Figure("duration by step", np.maximum(average, least.value), paragraph, (least,))
    if capped:
        caps = exercise["spread.bond.cap"]
        years = years._replace(value=np.minimum(years.value, caps.value)).using(caps)
    factor = factors.value * years.value
    factor[UNRATED] = min(factor[UNRATED], 1)  # only the unrated term is printed with a cap
    stress = Figure("stress by step", factor, paragraph, (factors, years))
    total = float(amounts.value @ stress.value) + (unit_linked or 0.0)
    return Figure("spread risk, simplified", total, paragraph, (amounts, stress))


def tranche_stress(
    tranche: Ints, step: Ints, share: Floats, tenure: Floats, attachment: Floats, detachment: Floats, exercise: Exercise
) -> Figure:
    """The first four have an entry for each part of a pool, and the two points one for each tranche."""
    paragraph = exercise.cite("spread_underlying")
    bands, table = exercise["spread.underlying.bands"], exercise["spread.underlying.loss"]
    by_part = table.value[np.searchsorted(bands.value, tenure, side="right") - 1, step]
    pool = Figure("loss of the pool", totals(tranche, share * by_part) / totals(tranche, share), paragraph, (table,))
    stress = np.clip((pool.value - attachment) / (detachment - attachment), 0, 1)
    return Figure("stress", stress, paragraph, (pool, bands))


def underlying_stress(
    step: Ints, share: Floats, tenure: float, attachment: float, detachment: float, exercise: Exercise
) -> Figure:
    """Of one tranche."""
    if detachment <= attachment:
        raise InputError("detachment", "is not above the attachment point. Give both as shares of the pool.")
    if not share.any():
        raise InputError("share", "adds up to zero. Give each rating's share or amount of the pool.")
    tranche, points = np.zeros(len(step), np.intp), np.array([[attachment], [detachment]])
    return tranche_stress(tranche, step, share, np.full(len(step), tenure), points[0], points[1], exercise)


def shocked_spread(step: Ints, spread: Floats, direction: str, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("spread_derivatives")
    if direction == "up":
        rise = exercise["spread.derivatives.rise"]
        return Figure("shocked spread", spread + rise.value[step], paragraph, (rise,))
    fall = exercise["spread.derivatives.fall"]
    return Figure("shocked spread", spread * (1 - fall.value), paragraph, (fall,))


def derivatives_scr(
    notional: Floats, step: Ints, duration: Floats, spread: Floats, exempt: np.ndarray, exercise: Exercise
) -> Figure:
    """Each position moves by its spread duration. Protection sold has a positive notional."""
    paragraph = exercise.cite("spread_derivatives")
    sensitivity = np.where(exempt, 0.0, notional * duration)
    losses = []
    for direction, name in (("up", "loss if spreads rise"), ("down", "loss if spreads fall")):
        shocked = shocked_spread(step, spread, direction, exercise)
        losses.append(Figure(name, float(sensitivity @ (shocked.value - spread)), paragraph, (shocked,)))
    return Figure("credit derivatives", max(0.0, *(loss.value for loss in losses)), paragraph, tuple(losses))
