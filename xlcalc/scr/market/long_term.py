"""The Regulation's two tests that long-term equity need not be sold: illiquid liabilities, and liquid assets."""

import numpy as np

from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.grouping import totals

# From the most liquid down. Cash is of level 1, and securitisations are of level 2B.
CLASSES = ("cash", "level_1", "level_2a", "securitisation", "level_2b")


def haircut_key(name: str, in_fund: bool) -> str:
    return f"liquidity.fund_haircut.{name}" if in_fund else f"liquidity.haircut.{name.replace('cash', 'level_1')}"


def liquid_assets(
    value: Floats, level: Ints, in_fund: np.ndarray, one_euro: float | None, exercise: Exercise
) -> Figure:
    """The limits are on the values before haircuts, and each is filled with the most liquid assets first."""
    exercise.require("forced_sales")
    paragraph, most_in_funds = exercise.cite("liquidity_buffer"), exercise["liquidity.fund_limit"]
    limits = exercise["liquidity.level_2_limit"], exercise["liquidity.level_2b_limit"]
    direct, funds = (totals(level, value * (in_fund == x), len(CLASSES)) for x in (False, True))
    held = np.column_stack([direct, _first(funds, most_in_funds.value * (one_euro or 1.0))]).ravel()
    first, second, rest = np.split(held, [2 * CLASSES.index("level_2a"), 2 * CLASSES.index("securitisation")])

    def room(limit: Figure, others: float) -> float:
        return others * limit.value / (1 - limit.value) if limit.value < 1 else np.inf

    level_2 = room(limits[0], first.sum())
    second = _first(second, level_2)
    rest = _first(rest, min(level_2 - second.sum(), room(limits[1], first.sum() + second.sum())))
    counted = Figure("within the limits", np.concatenate([first, second, rest]), paragraph, (most_in_funds, *limits))
    cuts = [exercise[haircut_key(name, x)] for name in CLASSES for x in (False, True)]
    left = float(counted.value @ [1 - cut.value for cut in cuts])
    return Figure("liquid assets", left, paragraph, (counted, *cuts))


def _first(amounts: Floats, most: float) -> Floats:
    """As much of each, in order, as fits."""
    return np.clip(most - (np.cumsum(amounts) - amounts), 0, amounts)


def illiquid_liabilities(
    best_estimate: Floats, duration: Floats, mortality: Floats, lapse: Floats, exercise: Exercise
) -> Figure:
    """Each argument has an entry for each homogeneous risk group. The last two are its charges."""
    paragraph = exercise.cite("illiquid_liabilities")
    years, share = exercise["equity.long_term_duration"], exercise["equity.long_term_charge"]
    is_illiquid = (duration > years.value) & (np.maximum(np.maximum(mortality, lapse), 0) < share.value * best_estimate)
    by_group = Figure("illiquid best estimate by group", best_estimate * is_illiquid, paragraph, (years, share))
    return Figure("illiquid liabilities", float(by_group.value.sum()), paragraph, (by_group,))


def life_limit(illiquid: float, best_estimate: float, equities: float, exercise: Exercise) -> Figure:
    """The most equity that can be long-term. `best_estimate` is that of all life obligations."""
    share = min(illiquid / best_estimate, 1.0) if best_estimate > 0 else 0.0
    return Figure("most long-term equity", min(illiquid, share * equities), exercise.cite("illiquid_liabilities"))


def limit_by_groups(
    best_estimate: Floats, duration: Floats, mortality: Floats, lapse: Floats, equities: float, exercise: Exercise
) -> Figure:
    illiquid = illiquid_liabilities(best_estimate, duration, mortality, lapse, exercise)
    return life_limit(illiquid.value, float(best_estimate.sum()), equities, exercise).using(illiquid)
