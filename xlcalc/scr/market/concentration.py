"""Market risk concentrations."""

import numpy as np

from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import by_name, totals
from xlcalc.ratings import UNRATED
from xlcalc.scr.market import spread
from xlcalc.scr.rules import has_rule

KINDS = (*spread.KINDS, "equity", "property", "guaranteed_deposit", "financial", "regional_government")
EXEMPT = ("eea_government", "guaranteed_deposit")  # SCR.5.144, SCR.5.146
# A name's exposures are pooled, except that each of these has its own threshold or factor and stands apart.
POOLS = ("general", "covered", "property", "other_government", "weak_covered", "regional_government")
# An average of exactly 2.5 must round the same way in any order of adding.
STEP_DECIMALS = 9


def insurer_factor(solvency_ratio: Floats, exercise: Exercise) -> Figure:
    exercise.require("concentration")
    method, ratios = exercise["concentration.insurer_method"].value, exercise["concentration.solvency_ratios"]
    if method == "step":
        step, factors = _insurer_step(solvency_ratio, exercise), exercise["concentration.factor"]
        return Figure("risk factor", factors.value[_rounded(step.value, exercise)], step.paragraph, (step, factors))
    factors = exercise["concentration.insurer_factor"]
    if method == "banded":  # each band lies above its ratio
        factor = factors.value[np.maximum(np.searchsorted(ratios.value, solvency_ratio, side="left") - 1, 0)]
    else:
        factor = np.interp(solvency_ratio, ratios.value, factors.value)
    return Figure("risk factor", factor, factors.paragraph, (ratios, factors))


def _insurer_step(solvency_ratio: Floats, exercise: Exercise) -> Figure:
    ratios, steps = exercise["concentration.solvency_ratios"], exercise["concentration.insurer_step"]
    return Figure("step", np.interp(solvency_ratio, ratios.value, steps.value), steps.paragraph, (ratios, steps))


def _rounded(step: Floats, exercise: Exercise) -> Ints:
    step = np.round(step, STEP_DECIMALS)
    up = exercise["concentration.rounding"].value == "up"
    return (np.ceil(step) if up else np.floor(step + 0.5)).astype(np.intp)


def exempt_kinds(exercise: Exercise) -> tuple[str, ...]:
    return (*EXEMPT, *["guaranteed_securitisation"] * has_rule(exercise, "concentration.guaranteed_exempt"))


def lowest_threshold(exercise: Exercise) -> float:
    keys = (f"concentration.{kind}threshold" for kind in ("", "covered_", "property_", "captive_"))
    return min(float(np.min(exercise[key].value)) for key in keys if key in exercise)


def pools(step: Ints, kind: Ints, exercise: Exercise) -> Ints:
    """Each row's position in POOLS."""
    pool = np.array([POOLS.index(name) if name in POOLS else 0 for name in KINDS])[kind]
    weak = (kind == KINDS.index("covered")) & (step > exercise["concentration.covered_worst_step"].value)
    pool[weak] = POOLS.index("weak_covered" if has_rule(exercise, "concentration.covered_apart") else "general")
    if regional_by_step(exercise):
        pool[kind == KINDS.index("regional_government")] = POOLS.index("general")
    return pool


def regional_by_step(exercise: Exercise) -> bool:
    """Otherwise an unlisted regional government has a factor of its own, and stands apart."""
    return exercise.applies("regional_governments") and exercise["concentration.regional_method"].value == "step"


def steps_used(step: Ints, kind: Ints, exercise: Exercise) -> Ints:
    """Where the exercise sets a kind's rating aside, or improves it."""
    if has_rule(exercise, "concentration.equity_unrated"):
        step = np.where(kind == KINDS.index("equity"), UNRATED, step)
    if regional_by_step(exercise):
        step = np.where(
            kind == KINDS.index("regional_government"), int(exercise["concentration.regional_step"].value), step
        )
    if has_rule(exercise, "concentration.government_notches"):
        notches, best = (int(exercise[f"concentration.government_{x}"].value) for x in ("notches", "best_step"))
        improved = (kind == KINDS.index("other_government")) & (step > best) & (step != UNRATED)
        step = np.where(improved, np.maximum(step - notches, best), step)
    return step


def concentration_scr(
    name: np.ndarray,
    value: Floats,
    step: Ints,
    total_assets: float,
    kind: Ints,
    exercise: Exercise,
    solvency_ratio: Floats | None = None,
    captive_bank: np.ndarray | None = None,
) -> Figure:
    """`solvency_ratio` is NaN except for unrated insurers. `captive_bank` marks a captive's banks and cash pools."""
    paragraph = exercise.cite("concentration")
    if value.sum() > total_assets * (1 + 1e-6):
        cause = f"{shown(total_assets)} is less than the exposures, which add up to {shown(float(value.sum()))}."
        raise InputError("total_assets", f"{cause} Give all assets in the sub-module, with government bonds.")
    if not exercise.applies("regional_governments") and (own := kind == KINDS.index("regional_government")).any():
        problem = f"{exercise.name} has no rule for regional_government. Give bond, or use solvency2-2025."
        raise InputError("kind", problem, int(own.argmax()) + 1)
    # Every pool's factor is worked out for every name, so which parameters count is known only at the end.
    exercise = exercise.unwatched
    used = {key: exercise[key] for key in exercise.parameters if key.startswith("concentration.")}
    figure = {key.removeprefix("concentration."): parameter.value for key, parameter in used.items()}

    step = steps_used(step, kind, exercise)
    names, index = by_name(name)
    pool = pools(step, kind, exercise)
    width = int(pool.max(initial=0)) + 1
    single = index * width + pool if width > 1 else index
    counted = value * np.isin(KINDS, exempt_kinds(exercise), invert=True)[kind]

    # Only the few names above the lowest threshold can bear a charge.
    exposures = totals(single, counted)
    is_large = exposures > lowest_threshold(exercise) * total_assets
    large, rows = np.flatnonzero(is_large), np.flatnonzero(is_large[single])
    exposure, pool, single = exposures[large], large % width, np.searchsorted(large, single[rows])
    counted, step, kind = counted[rows], step[rows], kind[rows]

    def mean(by_row: np.ndarray) -> Floats:
        return totals(single, counted * by_row) / exposure

    # Without a rating, the kind of counterparty gives either a step to average, or the factor itself.
    ratio = np.full(len(rows), np.nan) if solvency_ratio is None else solvency_ratio[rows]
    financial = kind == KINDS.index("financial")
    if figure["insurer_method"] == "step":
        ratio = np.where(financial & np.isnan(ratio), figure["financial_ratio"], ratio)
        unrated = np.where(np.isnan(ratio), figure["unrated_step"], _insurer_step(ratio, exercise).value)
        average = _rounded(mean(np.where(step == UNRATED, unrated, step)), exercise)
        general = figure["factor"][average]
    else:
        rated = mean(step != UNRATED) > 0
        average = _rounded(mean(np.where(step == UNRATED, figure["unrated_step"], step)), exercise)
        average[~rated] = UNRATED
        own = np.where(financial, figure["financial_factor"], figure["factor"][UNRATED])
        if solvency_ratio is not None:
            own = np.where(np.isnan(ratio), own, insurer_factor(ratio, exercise).value)
        general = np.where(rated, figure["factor"][average], mean(own))
    government = figure["government_factor"][average]
    regional = figure["government_factor"][int(figure.get("regional_step", UNRATED))]
    factor = np.choose(pool, [general, general, figure["property_factor"], government, general, regional])
    usual = figure["threshold"][average]
    if captive_bank is not None and captive_bank.any():
        paragraph = exercise.cite("concentration_captive")
        qualifies = (mean(~captive_bank[rows]) == 0) & (average <= figure["captive_worst_step"])
        usual = np.where(qualifies, figure["captive_threshold"], usual)
    threshold = np.choose(pool, [usual, figure["covered_threshold"], figure["property_threshold"], usual, usual, usual])

    of_excess, of_factor = (used[f"concentration.{table}"].paragraph for table in ("threshold", "factor"))
    excess = Figure("excess exposure", np.maximum(exposure - threshold * total_assets, 0), of_excess)
    charged = excess.value > 0
    unrated_rows = charged[single] & (step == UNRATED)
    in_play = {
        ("government_factor",): charged & np.isin(pool, [POOLS.index(x) for x in POOLS if "government" in x]),
        ("government_notches", "government_best_step"): charged & (pool == POOLS.index("other_government")),
        ("regional_method", "regional_step"): charged[single] & (kind == KINDS.index("regional_government")),
        ("property_factor",): charged & (pool == POOLS.index("property")),
        ("financial_factor", "financial_ratio"): unrated_rows & financial,
        ("solvency_ratios", "insurer_factor", "insurer_step"): unrated_rows & ~np.isnan(ratio),
    }
    idle = {key for keys, takers in in_play.items() if not takers.any() for key in keys}
    cited = (x for key, x in used.items() if key.removeprefix("concentration.") not in idle)
    charges = Figure("charge by name", excess.value * factor, of_factor, (excess, *cited))
    listed = Figure("large names", np.array([names[x] for x in (large // width).tolist()], object), paragraph)
    return Figure("concentration risk", float(np.sqrt(charges.value @ charges.value)), paragraph, (listed, charges))


def captive_scr(
    name: np.ndarray, value: Floats, step: Ints, total_assets: float, bank: np.ndarray, kind: Ints, exercise: Exercise
) -> Figure:
    exercise.require("concentration_captive")
    return concentration_scr(name, value, step, total_assets, kind, exercise, None, bank)
