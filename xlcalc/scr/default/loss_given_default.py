"""What is lost if a counterparty defaults, also on mortgage loans and on forborne and defaulted loans."""

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, Ints
from xlcalc.scr.rules import has_rule

# Each kind of exposure, with a parameter that an exercise must have to know it. Workbooks store a kind's position.
_KNOWN_BY = {
    "other": "default.pd",
    "reinsurance": "default.lgd.reinsurance",
    "encumbered_reinsurance": "default.lgd.encumbered_reinsurance",
    "derivative": "default.lgd.derivative",
    "mortgage": "default.lgd.mortgage",
    "sponsor": "default.lgd.sponsor",
    "simplified_reinsurance": "default.lgd.simplified_reinsurance",
    "margined": "default.lgd.margined",
    "cleared": "default.lgd.cleared",
    "cleared_omnibus": "default.lgd.cleared_omnibus",
    "clearing_member": "default.central_clearing",
    "repo": "default.repos_type_1",
    "default_fund": "default.lgd.default_fund",
    "unfunded_default_fund": "default.lgd.unfunded_default_fund",
}
KINDS = tuple(_KNOWN_BY)
REINSURANCE = ("reinsurance", "encumbered_reinsurance", "simplified_reinsurance")
MARGINED = ("margined", "cleared", "cleared_omnibus")  # their collateral counts at its market value


def is_kind(kind: Ints, *names: str) -> np.ndarray:
    return np.isin(kind, [KINDS.index(name) for name in names])


def unknown_kinds(exercise: Exercise) -> list[str]:
    return [kind for kind, key in _KNOWN_BY.items() if key not in exercise]


def has_collateral_factors(exercise: Exercise) -> bool:
    return "default.lgd.reinsurance_collateral" in exercise


def treated_as(kind: str, exercise: Exercise) -> str:
    """A clearing member's own derivatives count as a protected client's only where the exercise says so."""
    if kind != "clearing_member":
        return kind
    return "cleared" if has_rule(exercise, "default.central_clearing") else "derivative"


def collateral_factor(kind: str, exercise: Exercise) -> str:
    """The name, after default.lgd, of the factor F on the collateral of a reinsurer or a derivative."""
    if kind == "encumbered_reinsurance" and "default.lgd.encumbered_collateral" in exercise:
        return "encumbered_collateral"
    if kind in REINSURANCE:
        return "reinsurance_collateral"
    return f"{kind}_collateral" if kind.startswith("cleared") else "derivative_collateral"


def refuse_unknown(kind: Ints, full_collateral: np.ndarray, exercise: Exercise) -> None:
    if (unknown := is_kind(kind, *unknown_kinds(exercise))).any():
        name = KINDS[kind[unknown.argmax()]]
        raise InputError("kind", f"is {name}, which {exercise.name} does not have. Give another kind.")
    if not has_collateral_factors(exercise) and full_collateral.any():
        raise InputError("full_collateral", f"is TRUE, but {exercise.name} has no such rule. Leave it out.")


def loss_given_default(
    kind: Ints, value: Floats, mitigation: Floats, collateral: Floats, full_collateral: np.ndarray, exercise: Exercise
) -> Figure:
    """For the sponsor, `mitigation` is its loss-absorbing capacity. A loan's `collateral` is its mortgage."""
    paragraph, used = exercise.cite("loss_given_default"), set[str]()
    refuse_unknown(kind, full_collateral, exercise)

    def share(name: str, otherwise: float = 0.0) -> float:
        if (key := f"default.lgd.{name}") not in exercise:
            return otherwise
        used.add(key)
        return float(exercise[key].value)

    def secured(name: str, weight: float, counted: float = 1.0) -> Floats:
        """Without a factor of its own, collateral comes off before the loss is taken."""
        factor = np.where(full_collateral, 1.0, share(collateral_factor(name, exercise), share(name)))
        return np.asarray(share(name) * (value + weight * mitigation) - counted * factor * collateral)

    def loss(name: str) -> Floats:
        if name in REINSURANCE:
            return secured(name, share("reinsurance_mitigation"))
        if name in MARGINED:
            return secured(name, share("margin_mitigation"), share("margin_collateral"))
        if name == "derivative":
            return secured(name, 1.0)
        if name == "mortgage":
            return np.maximum(value - share(name) * collateral, share("mortgage_floor") * value)
        if name == "sponsor":
            return share(name) * (value + mitigation)
        if name == "other":
            return value - share("other_collateral") * collateral
        return value - collateral if name == "repo" else share(name) * value

    lgd = np.zeros(len(kind))
    for number in np.flatnonzero(np.bincount(kind)):
        lgd = np.where(kind == number, loss(treated_as(KINDS[number], exercise)), lgd)
    steps = tuple(exercise[key] for key in exercise.parameters if key in used)
    return Figure("loss given default", np.maximum(lgd, 0), paragraph, steps)


def adjusted_collateral(market_value: Floats, at_custodian: np.ndarray, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("collateral")
    remote, exposed = exercise["default.collateral.remote"], exercise["default.collateral.at_custodian"]
    value = market_value * np.where(at_custodian, exposed.value, remote.value)
    return Figure("risk-adjusted collateral", value, paragraph, (remote, exposed))


def collateral_after_market_risk(
    market_value: Floats, market_risk: Floats, at_custodian: np.ndarray, exercise: Exercise
) -> Figure:
    paragraph = exercise.cite("collateral_adjusted")
    share = exercise["default.collateral.custodian_share"]
    value = np.maximum(market_value - market_risk, 0) * np.where(at_custodian, share.value, 1.0)
    return Figure("risk-adjusted collateral", value, paragraph, (share,))


def mortgage_lgd(loan: Floats, mortgage: Floats, exercise: Exercise) -> Figure:
    none = np.zeros(len(loan))
    return loss_given_default(np.full(len(loan), KINDS.index("mortgage")), loan, none, mortgage, none, exercise)


def guaranteed_mortgage_lgd(loan: Floats, mortgage: Floats, guarantee: Floats, exercise: Exercise) -> Figure:
    """The guarantee comes off the loan, so any floor is on the rest."""
    paragraph = exercise.cite("mortgage_guarantee")
    return mortgage_lgd(loan - guarantee, mortgage, exercise)._replace(paragraph=paragraph)


def secured_part(loan: Floats, property_value: Floats, commercial: np.ndarray, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("mortgage_secured")
    homes, others = (exercise[f"default.collateral.{use}_haircut"] for use in ("residential", "commercial"))
    secured = np.minimum(loan, property_value * (1 - np.where(commercial, others.value, homes.value)))
    return Figure("secured part", secured, paragraph, (homes, others))


def impaired_lgd(loan: Floats, recoverables: Floats, exercise: Exercise) -> Figure:
    paragraph = exercise.cite("impaired_loans")
    least = exercise["default.impaired.least_loss"]
    lgd = np.maximum(loan - recoverables, least.value * loan)
    if exercise.applies("impaired_in_full"):
        return Figure("loss given default", lgd, paragraph, (least,))
    multiple = exercise["default.impaired.multiple"]
    return Figure("loss given default", multiple.value * lgd, paragraph, (multiple, least))
