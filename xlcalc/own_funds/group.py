"""Group solvency: what an entity's own funds are worth to its group, and the sum of the entities."""

import numpy as np

from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats


def contributions(solo_scr: Floats, diversified_scr: float, exercise: Exercise) -> Figure:
    """Each consolidated entity's part of the diversified group SCR."""
    paragraph, share = exercise.cite("group_contribution"), diversified_scr / solo_scr.sum() if solo_scr.any() else 0.0
    capped = [exercise["group.contribution_capped"]] if exercise.applies("amendable_own_funds") else []
    share = min(share, 1.0) if capped and capped[0].value else share
    return Figure("contribution to the group SCR", solo_scr * share, paragraph, tuple(capped))


def unavailable(
    own_funds: Floats, non_available: Floats, minority_share: Floats, contribution: Floats, exercise: Exercise
) -> Figure:
    """Own funds that cannot leave an entity, and minorities' own funds, count only up to its contribution."""
    paragraph = exercise.cite("group_availability")
    excess = Figure("non-available own funds in excess", np.maximum(non_available - contribution, 0), paragraph)
    minority = minority_share * np.maximum(own_funds - excess.value - contribution, 0)
    steps = excess, Figure("minority interests in excess", minority, paragraph)
    return Figure("own funds not available to the group", excess.value + minority, paragraph, steps)


def group_unavailable(
    solo_scr: Floats,
    own_funds: Floats,
    non_available: Floats,
    diversified_scr: float,
    minority_share: Floats,
    exercise: Exercise,
) -> Figure:
    contribution = contributions(solo_scr, diversified_scr, exercise)
    return unavailable(own_funds, non_available, minority_share, contribution.value, exercise).using(contribution)


def tax_adjustment(solo_scr: Floats, solo_relief: Floats, diversified_scr: float, exercise: Exercise) -> Figure:
    """Both SCRs are before deferred taxes, and each entity's relief is a positive amount."""
    value = -solo_relief.sum() * diversified_scr / solo_scr.sum() if solo_scr.any() else 0.0
    return Figure("deferred taxes", float(value), exercise.cite("group_taxes"))


def aggregated_shares(
    share: Floats, scr: Floats, own_funds: Floats, subsidiary: np.ndarray, exercise: Exercise
) -> Figure:
    """The share in which each entity counts under deduction and aggregation."""
    paragraph, deficit_in_full = exercise.cite("group_aggregation"), exercise["group.whole_deficit"]
    counted = np.where(subsidiary & (own_funds < scr) & deficit_in_full.value, 1.0, share)
    return Figure("share counted", counted, paragraph, (deficit_in_full,))


def aggregated_ratio(
    scr: Floats, own_funds: Floats, share: Floats, intra_group: Floats, subsidiary: np.ndarray, exercise: Exercise
) -> Figure:
    counted = aggregated_shares(share, scr, own_funds, subsidiary, exercise)
    required = Figure("aggregated SCR", float(counted.value @ scr), counted.paragraph, (counted,))
    funds = Figure("aggregated own funds", float(counted.value @ (own_funds - intra_group)), counted.paragraph)
    if not required.value:
        raise InputError("scr", "is zero for every entity, so there is no ratio. Give the solo SCRs.")
    return Figure("group solvency ratio", funds.value / required.value, counted.paragraph, (funds, required))


def net_losses(gross_loss: Floats, net_loss: Floats, discretionary: Floats, exercise: Exercise) -> Figure:
    """An entity's benefits absorb only its own loss, and only as far as they go."""
    return Figure("net loss", np.maximum(net_loss, gross_loss - discretionary), exercise.cite("group_net_loss"))
