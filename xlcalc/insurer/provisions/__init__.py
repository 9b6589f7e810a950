"""The best estimate by line of business, and the provisions that are valued as a whole."""

from functools import partial

import numpy as np

from xlcalc.figure import Floats
from xlcalc.insurer import transitional
from xlcalc.insurer.provisions.checks import check_products, faults
from xlcalc.insurer.provisions.matching import matching_adjustments
from xlcalc.insurer.provisions.transitional_rates import transitional_adjustments
from xlcalc.insurer.provisions.volatility import VolatilityAdjustments, volatility_adjustments
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LIKE_LIFE, LIKE_NON_LIFE, LINES, PARTS

__all__ = ["NON_LIFE_PARTS", "best_estimate", "faults", "put_values"]
NON_LIFE_PARTS = ("claims", "premium")


def best_estimate(undertaking: Undertaking) -> VolatilityAdjustments:
    check_products(undertaking)
    matching_adjustments(undertaking)
    volatility = volatility_adjustments(undertaking)
    if undertaking.ledger.exercise.applies(transitional.METHOD):
        transitional.put_portion(undertaking.at)
        transitional_adjustments(undertaking)
    put_values(undertaking)
    return volatility


def put_values(undertaking: Undertaking) -> None:
    """With whatever adjustments the obligations' discounting has."""
    at, ledger, obligations = undertaking.at, undertaking.ledger, undertaking.obligations
    rows, discounting, paragraph = obligations.rows, obligations.discounting, at.cite("best_estimate")

    def value(key: str, chosen: np.ndarray, calculation: str, premium: float = 1.0) -> None:
        own = rows.where(chosen)

        def payments() -> Floats:
            obligations.cite(own)
            return own.amount

        with at.figure(key, at.cite(calculation)) as figure:
            if not chosen.any():
                figure.result = payments().sum()
                return
            amounts = ledger.working("expected payments", payments, paragraph)
            factors = ledger.working("their discount factors", lambda: discounting.factors(own, None, premium))
            figure.result = ledger.read(amounts) @ ledger.read(factors)

    for line in LIKE_NON_LIFE:
        parts = {f"best_estimate.{line}.{part}": PARTS.index(part) for part in NON_LIFE_PARTS}
        for key, part in parts.items():
            value(key, (rows.line == LINES.index(line)) & (rows.part == part), "non_life_provisions")
        at.put(f"best_estimate.{line}", partial(at.total, *parts), paragraph)
    for line in LIKE_LIFE:
        value(f"best_estimate.{line}", rows.line == LINES.index(line), "best_estimate")
    at.put("best_estimate", lambda: at.total(*(f"best_estimate.{line}" for line in LINES)), paragraph)
    value("best_estimate.basic", rows.year > 0, "discounting", premium=0.0)
    value("discretionary", rows.part == PARTS.index("discretionary"), "discretionary_benefits")
    at.put("as_a_whole", lambda: at.setting("provisions_as_a_whole"), at.cite("as_a_whole"))
