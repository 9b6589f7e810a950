"""The volatility adjustment from 2027, which follows how far an insurer's bonds and obligations move together."""

import math

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure

BASIS_POINTS = 10_000


def in_whole_basis_points(rate: float) -> float:
    """A half goes away from zero, as in a spreadsheet, even if binary digits leave it just short."""
    return math.copysign(math.floor(round(abs(rate) * BASIS_POINTS, 8) + 0.5), rate) / BASIS_POINTS + 0.0


def notional_adjustment(spread: float, exercise: Exercise) -> Figure:
    paragraph, share = exercise.cite("notional_adjustment"), exercise["volatility.application_ratio"]
    return Figure("notional adjustment", in_whole_basis_points(share.value * spread), paragraph, (share,))


def sensitivity_ratio(asset_pvbp: float, liability_pvbp: float, exercise: Exercise) -> Figure:
    value = max(min(asset_pvbp / liability_pvbp, 1.0), 0.0) if liability_pvbp > 0 else 1.0
    return Figure("credit spread sensitivity ratio", value, exercise.cite("sensitivity_ratio"))


def currency_adjustment(spread: float, ratio: float, own_portfolio: float | None, exercise: Exercise) -> Figure:
    """`own_portfolio` is the risk-corrected spread of the insurer's bonds, divided by that of the currency."""
    paragraph, share = exercise.cite("currency_adjustment"), exercise["volatility.application_ratio"]
    if own_portfolio is None:
        return Figure("currency adjustment", share.value * ratio * spread, paragraph, (share,))
    most = exercise["volatility.greatest_own_portfolio"]
    value = share.value * ratio * spread * min(own_portfolio, most.value)
    return Figure("currency adjustment", value, paragraph, (share, most))


def macro_adjustment(spread: float, ratio: float, country: float, debt_share: float, exercise: Exercise) -> Figure:
    paragraph, share = exercise.cite("macro_adjustment"), exercise["volatility.application_ratio"]
    multiple, start, width = (exercise[f"volatility.macro.{key}"] for key in ("multiple", "threshold", "width"))
    weight = max(min((country * debt_share - start.value) / width.value, 1.0), 0.0)
    factor = Figure("country adjustment factor", weight, paragraph, (start, width))
    value = share.value * ratio * max(country - multiple.value * spread, 0.0) * weight
    return Figure("macro adjustment", value, paragraph, (share, multiple, factor))


def own_adjustment(
    spread: float,
    ratio: float,
    own_portfolio: float | None,
    country_spread: float | None,
    debt_share: float | None,
    exercise: Exercise,
) -> Figure:
    parts = [currency_adjustment(spread, ratio, own_portfolio, exercise)]
    for name, problem in conflicts(own_portfolio, country_spread, debt_share):
        raise InputError(name, problem)
    if country_spread is not None and debt_share is not None:
        parts.append(macro_adjustment(spread, ratio, country_spread, debt_share, exercise))
    value = in_whole_basis_points(sum(part.value for part in parts))
    return Figure("volatility adjustment", value, exercise.cite("own_adjustment"), tuple(parts))


def conflicts(own_portfolio: object, country_spread: object, debt_share: object) -> list[tuple[str, str]]:
    """Each with the name of the input at fault. None stands for one that is not given."""
    if (country_spread is None) != (debt_share is None):
        blank, other = ("debt_share", "country_spread")[:: 1 if debt_share is None else -1]
        return [(blank, f"is blank, but {other} is given. The macro adjustment needs both.")]
    if own_portfolio is not None and country_spread is not None:
        cause = "is given beside country_spread, but an insurer that uses it has no macro adjustment."
        return [("own_portfolio", f"{cause} Keep one.")]
    return []
