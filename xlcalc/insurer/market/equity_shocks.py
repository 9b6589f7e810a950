"""The symmetric adjustment that counts, and the fall in each type of equity."""

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise, load
from xlcalc.figure import Figure
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.scr.market import equity

NO_ADJUSTMENT = f"is needed, as there is equity risk. {equity.ADJUSTMENT_PUBLISHED}"
BEFORE_LIMITS = "symmetric_adjustment_before_limits"
PUBLISHED_ROUNDING = 1e-4
_LIMIT = "equity.adjustment.limit"


def narrowest_limit(exercise: Exercise) -> float:
    """A published adjustment may have been held to the limit of the law that the exercise changes."""
    laws = [exercise, *([load(exercise["review.baseline"].value)] if "review.baseline" in exercise else [])]
    return float(min(law[_LIMIT].value for law in laws))


def put_equity_shocks(undertaking: Undertaking) -> None:
    at = undertaking.at
    is_input = "equity.symmetric_adjustment" not in at.exercise
    if has_own_line := at.exercise.applies("adjustment_before_limits"):
        _put_adjustment(undertaking)
    for number, name in enumerate(equity.types_of(at.exercise), 1):
        with at.figure(f"market.equity.{name}.shock", at.cite("equity")) as figure:
            adjustment = None
            if is_input:
                adjustment = at["market.equity.adjustment"] if has_own_line else at.setting("symmetric_adjustment")
            try:
                if adjustment is not None or not is_input:
                    figure.result = equity.equity_shock(number, at.exercise, adjustment)
            except InputError as error:
                cure = f" Give a figure beyond the limit as {BEFORE_LIMITS}." * has_own_line
                raise InputError(f"settings.{error.where}", error.problem + cure) from None


def _put_adjustment(undertaking: Undertaking) -> None:
    at, held = undertaking.at, undertaking.positions
    with at.figure("market.equity.adjustment", at.cite("adjustment_before_limits")) as figure:
        if (raw := at.setting(BEFORE_LIMITS)) is None:
            figure.result = at.setting("symmetric_adjustment")
        else:
            figure.result = equity.within_limits(Figure("before the limits", raw), at.exercise)
    published, limit, old = at.ledger.case["symmetric_adjustment"], at.parameter(_LIMIT), narrowest_limit(at.exercise)
    if raw is None and published is not None and old < limit and round(abs(published) - old, 9) == 0:
        text = (
            f"{published:.0%} is the old limit, so the adjustment may be up to {limit:.0%} either way here "
            f"({at.exercise[_LIMIT].paragraph}). Give {BEFORE_LIMITS}."
        )
        equities = held.value.sum(where=held.bears("equity_1", "equity_2"))
        undertaking.doubt("settings.symmetric_adjustment", text, (limit - old) * equities)


def standard_shock(at: Section, name: str) -> float:
    if (shock := at[f"market.equity.{name}.shock"]) is None:
        raise InputError("settings.symmetric_adjustment", NO_ADJUSTMENT)
    return shock


def shock_of(at: Section, name: str, treatment: str) -> Figure:
    standard = standard_shock(at, name) if treatment in ("standard", "transitional") else 0.0
    weight = at.setting("equity_transitional_weight") if treatment == "transitional" else 0.0
    if weight is None:
        cure = f"Give the weight of the standard fall in the valuation year ({at.cite('equity_transitional')})."
        raise InputError("settings.equity_transitional_weight", f"is needed for transitional equities. {cure}")
    return equity.treated_shock(treatment, standard, weight, at.exercise)
