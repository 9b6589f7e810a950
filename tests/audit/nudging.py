"""Finds what moves a result without standing in its tree, by nudging many sources at once.

A source is a row of a table, a setting or a parameter. In one trial, a result that cites none of the nudged sources
must stay as it was. Trials are chosen until each result has met every source that it does not cite.
"""

from dataclasses import replace

import numpy as np

from xlcalc.figure import Figure
from xlcalc.programmes import calculate

# The units of parameters that are no sizes.
_WHOLE = ("count", "date", "flag", "period", "step", "strength", "text", "whole_years", "years")
_AMOUNTS = {"value", "amount", "pension", "q", "rate", "lgd", "notional", "max_support", "salary", "shock", "loss"}
# A fund's shares and a curve's weights must add up to 1, and layers may not overlap.
_FIXED = {("look_through", "share"), ("premium_layers", "retention"), ("catastrophe_treaties", "retention")}
_FIXED |= {("market_rates", "weight")}


def results_of(case, exercise):
    with np.errstate(all="ignore"):
        return calculate(case, exercise).ledger.figures


def leaves(figure, known):
    """The sources under a figure: (table, row), or the name of a setting or parameter with None."""
    if id(figure) not in known:
        if figure.origin == "table":
            own = {(figure.name.partition(".")[0], int(row)) for row in figure.value}
        else:
            own = {(figure.name, None)} if figure.origin != "calculated" else set()
        known[id(figure)] = own.union(*(leaves(step, known) for step in figure.steps))
    return known[id(figure)]


def _is_amount(column, values):
    if values.dtype.kind != "f" or np.isnan(values).all():
        return False
    return column in _AMOUNTS or np.nanmax(np.abs(values)) > 3000 or np.nansum(values % 1) > 0


class Trials:
    def __init__(self, case, exercise):
        self.case, self.exercise = case, replace(exercise, _figures={})
        self.results = results_of(case, self.exercise)
        sizes = (x for x in case.settings.values() if isinstance(x.value, float) and (x.value % 1 or x.value > 3000))
        self.sources = [
            *((name, row) for name in case.tables for row in range(case.size(name))),
            *((setting.name, None) for setting in sizes),
            *((key, None) for key, x in exercise.parameters.items() if x.unit not in _WHOLE and np.size(x.value)),
        ]
        self.keys, known = list(self.results), {}
        self.cites = np.array([[x in leaves(figure, known) for x in self.sources] for figure in self.results.values()])

    def plan(self):
        """Each trial as a mask of the sources, and the share of the meetings so far. The most telling come first."""
        cited, group = np.unique(self.cites, axis=1, return_inverse=True)
        cited = np.unique(cited, axis=0).astype(np.float32)
        # For each result, all that it does not cite is a possible trial, which also serves those that cite less.
        free = 1 - cited
        serves = (cited @ free.T == 0).T.astype(np.float32)
        untried = free.copy()
        while untried.any():
            best = ((serves @ untried) * free).sum(axis=1).argmax()
            untried *= 1 - np.outer(serves[best], free[best])
            yield free[best][group.ravel()] > 0, 1 - untried.sum() / free.sum()

    def moved(self, chosen):
        """The keys that move when the chosen sources do. Each has its own factor, so that no two cancel."""
        factor = dict(
            zip(self.sources, 1 - chosen * np.random.default_rng(1).uniform(0.002, 0.01, len(chosen)), strict=True)
        )
        tables = {}
        for name, rows in self.case.tables.items():
            by_row = np.array([factor[name, row] for row in range(self.case.size(name))])
            own = {key: x * by_row for key, x in rows.items() if _is_amount(key, x) and (name, key) not in _FIXED}
            tables[name] = rows | own
        settings = {
            name: x._replace(value=x.value * factor[x.name, None]) if (x.name, None) in factor else x
            for name, x in self.case.settings.items()
        }
        parameters = {
            key: replace(x, value=(np.array(x.value) * factor[key, None]).tolist())
            if factor.get((key, None), 1) < 1
            else x
            for key, x in self.exercise.parameters.items()
        }
        case = replace(self.case, tables=tables, settings=settings)
        after = results_of(case, replace(self.exercise, parameters=parameters, _figures={}))
        return {key for key, figure in self.results.items() if _differ(figure, after.get(key))}

    def unexplained(self, chosen):
        silent = {key for key, cites in zip(self.keys, self.cites, strict=True) if not cites[chosen].any()}
        return self.moved(chosen) & silent

    def culprit(self, chosen, key):
        """One of the chosen sources that moves the key."""
        while chosen.sum() > 1:
            half = chosen & (np.cumsum(chosen) <= chosen.sum() // 2)
            chosen = half if key in self.moved(half) else chosen & ~half
        return self.sources[chosen.argmax()]


def _differ(before: Figure, after: Figure | None):
    old, new = before.value, after and after.value
    if isinstance(old, float) and isinstance(new, float):
        # A difference of large amounts keeps their rounding.
        return abs(new - old) > 1e-9 * abs(old) + (1e-9 if 1e-5 < abs(old) < 100 else 1e-5)
    return old != new
