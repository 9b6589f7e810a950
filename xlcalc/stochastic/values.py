"""What one projection says each item of the holistic balance sheet is worth."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcalc.figure import Floats
from xlcalc.provisions.benefits import REDUCTIONS
from xlcalc.stochastic.estimates import Estimator
from xlcalc.stochastic.fund import FLEXIBLE, Fund
from xlcalc.stochastic.liabilities import Liabilities
from xlcalc.stochastic.projection import Paths

# Each item by its key on the balance sheet, as a sum of the projection's totals.
ITEMS: dict[str, dict[str, int]] = {
    **{f"best_estimate.{kind}": {kind: 1} for kind in FLEXIBLE},
    "sponsor_support": {"sponsor_payments": 1, "refunds": -1},
    "protection_scheme": {"protection_scheme": 1},
    **{f"reductions.{item}": {item: 1} for item in REDUCTIONS},
    "reductions": dict.fromkeys(REDUCTIONS, 1),
    "excess_of_assets": {"surplus": 1, "shortfall": -1},
    **{name: {name: 1} for name in ("sponsor_payments", "refunds", "surplus", "shortfall")},
    "benefits_paid": {"paid": 1, "contributions": -1},
}
_CONTROLS = ("gain", "accrued", *FLEXIBLE, "contributions")  # these make the balance sheet add up, so they come first
_MANY_PATHS = 500  # with fewer, the other controls would fit noise


@dataclass(frozen=True)
class Values:
    """By the keys of ITEMS, and `leak`. `granted` is the share of each year's flexible benefits, by kind."""

    values: Mapping[str, float]
    standard_errors: Mapping[str, float]
    granted: Mapping[str, Floats]
    noise: Floats  # of the excess of assets

    def __getitem__(self, key: str) -> float:
        return self.values[key]


def values_of(paths: Paths, liabilities: Liabilities, fund: Fund) -> Values:
    """The leak is what comes in less what goes out, on plain averages: the weights would hide it."""
    scenarios, totals = liabilities.scenarios, paths.totals
    count, is_ours = scenarios.size()[1], scenarios.is_ours
    refining = [x for x in paths.controls if x not in _CONTROLS and count >= _MANY_PATHS]
    controls = [paths.controls[x] for x in (*_CONTROLS, *refining) if is_ours and x in paths.controls]
    estimator = Estimator.of(count, is_ours, controls, liabilities.promises.accrued.value)
    by_path = {key: np.sum([sign * totals[x] for x, sign in parts.items()], axis=0) for key, parts in ITEMS.items()}
    values = {key: estimator.value(x) for key, x in by_path.items()}
    errors = {key: estimator.standard_error(x) if x.any() else 0.0 for key, x in by_path.items()}

    received = fund.assets + totals["sponsor_payments"] + totals["protection_scheme"]
    leak = received - by_path["benefits_paid"] - totals["refunds"] - totals["surplus"]
    plain = Estimator.of(count, is_ours)
    values["leak"], errors["leak"] = plain.value(leak), plain.standard_error(leak)
    granted = {kind: _share(paths.granted[kind], liabilities.mean_promised[kind]) for kind in paths.granted}
    return Values(values, errors, granted, estimator.noise(by_path["excess_of_assets"]))


def _share(granted: list[float], promised: Floats) -> Floats:
    return np.clip(np.divide(granted, promised, out=np.ones(len(granted)), where=promised != 0), 0.0, 1.0)
