"""Natural catastrophes: from the sums insured in each zone to the charge for each peril."""

from collections.abc import Sequence

import numpy as np

from xlcalc.errors import InputError, shown
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats, given
from xlcalc.grouping import totals
from xlcalc.scr.aggregation import aggregate
from xlcalc.scr.catastrophe.reinsurance import Treaty, net_loss

PERILS = ("windstorm", "earthquake", "flood", "hail", "subsidence")
INSURED = ("property", "marine", "motor")
# The regulators' codes for these are not ISO's.
_CODES = {"GB": "UK", "GR": "HE", "EL": "HE", "HR": "CR", "GP": "GU", "MQ": "MA", "MF": "SM"}
_COUNTRIES = "catastrophe.scenario_countries"


def region_code(name: str) -> str:
    return _CODES.get(name.upper(), name.upper())


def regions_of(peril: str, exercise: Exercise) -> list[str]:
    """Those for which the exercise prints correlations."""
    key = f"catastrophe.{peril}.regions"
    return exercise[key].value.tolist() if key in exercise else []


def is_exempt(peril: str, region: str, exercise: Exercise) -> bool:
    """A country of Annex XIII is charged for those perils only whose annexes list it."""
    plain = exercise.unwatched
    return _COUNTRIES in plain and region not in regions_of(peril, plain) and region in plain[_COUNTRIES].value


def exemption(peril: str, region: str, exercise: Exercise) -> str:
    later = [x.name for x in exercise.built_in() if _COUNTRIES in x and region in regions_of(peril, x)]
    cause = f"{region} is no {peril} region of {exercise.name}, and Annex XIII rules out a charge on premiums there."
    return cause + f" It is one in {', '.join(later)}." * bool(later)


def unknown_region(peril: str, region: str, exercise: Exercise) -> str:
    if is_exempt(peril, region, exercise):
        return f"{exemption(peril, region, exercise)} Leave it out: it has no charge."
    regions = ", ".join(regions_of(peril, exercise))
    return f"{shown(region)} is not among the {peril} regions of {exercise.name}. Use one of: {regions}."


def region_factor(peril: str, region: str, own: float | None, exercise: Exercise) -> Figure:
    """The loss once in 200 years, as a share of the sum insured."""
    key, regions = f"catastrophe.{peril}.factors", regions_of(peril, exercise)
    if key in exercise and region not in regions:
        raise InputError("region", unknown_region(peril, region, exercise))
    if own is not None:
        return given("region_factor", own)
    if key not in exercise:
        source = exercise["catastrophe.published.factors"].value
        raise InputError("region_factor", f"is needed for {peril} in {region}. It is published in {source}.")
    return Figure(f"{key} for {region}", exercise[key].value[regions.index(region)], *exercise[key][2:])


def sum_insured(peril: str, amounts: Sequence[Floats], exercise: Exercise) -> Figure:
    """`amounts` are in the order of INSURED."""
    weights = exercise["catastrophe.insured"]
    return Figure("sum insured", weights.value[PERILS.index(peril)] @ amounts, weights.paragraph, (weights,))


def specified_loss(
    peril: str, insured: Figure, weight: Floats, potential: Floats, factor: Figure, matrix: Figure, exercise: Exercise
) -> Figure:
    """One row is one zone. `potential` is the most that its policies can lose, or NaN."""
    paragraph = exercise.cite(f"catastrophe_{peril}")
    weighted = Figure("loss of each zone", np.fmin(factor.value * weight * insured.value, potential), paragraph)
    return aggregate(f"specified {peril} loss", weighted.value, matrix, paragraph).using(insured, factor, weighted)


def region_loss(
    peril: str,
    region: str,
    weight: Floats,
    buildings: Floats,
    marine: Floats,
    motor: Floats,
    correlation: Floats | None,
    own_factor: float | None,
    potential: Floats,
    exercise: Exercise,
) -> Figure:
    exercise.require(f"catastrophe_{peril}")
    if not np.isnan(potential).all():
        exercise.require("catastrophe_potential_loss")
    factor = region_factor(peril, region_code(region), own_factor, exercise)
    matrix = given_matrix(correlation, len(weight), exercise["catastrophe.published.correlations"].value)
    insured = sum_insured(peril, [buildings, marine, motor], exercise)
    return specified_loss(peril, insured, weight, potential, factor, matrix, exercise)


def given_matrix(correlation: Floats | None, size: int, source: str) -> Figure:
    """A square range, or one figure for every pair."""
    if correlation is None and size > 1:
        raise InputError("correlation", f"is needed for more than one row. See {source}.")
    matrix = np.ones((1, 1)) if correlation is None else correlation
    if matrix.size == 1:
        matrix = np.where(np.eye(size), 1.0, matrix.item())
    if matrix.shape != (size, size):
        raise InputError("correlation", f"is {len(matrix)} by {matrix.shape[1]}. Give {size} by {size}, or one figure.")
    if not np.array_equal(matrix, matrix.T) or np.any(np.diag(matrix) != 1):
        raise InputError("correlation", "must be symmetric, with ones on the diagonal.")
    return given("correlation", matrix)


def worse_scenario(peril: str, loss: float, treaty: Treaty, exercise: Exercise) -> Figure:
    """The net loss of the worse sequence of events. A peril without sequences has one event."""
    key, paragraph = f"catastrophe.{peril}.events", exercise.cite(f"catastrophe_{peril}")
    if key not in exercise:
        return net_loss(np.array([loss]), treaty, exercise)._replace(name=f"{peril} charge", paragraph=paragraph)
    scenarios = [
        net_loss(shares * loss, treaty, exercise)._replace(name=f"scenario {name}")
        for name, shares in zip(exercise.parameters[key].rows, exercise[key].value, strict=True)
    ]
    return Figure(f"{peril} charge", max(x.value for x in scenarios), paragraph, (*scenarios, exercise[key]))


def peril_scr(peril: str, region: np.ndarray, charge: Floats, elsewhere: float | None, exercise: Exercise) -> Figure:
    paragraph, regions = exercise.cite(f"catastrophe_{peril}"), regions_of(peril, exercise)
    if not regions:
        raise InputError("peril", f"{exercise.name} prints no correlations between regions for {peril}.")
    if elsewhere:
        exercise.require("catastrophe_diversification")
    codes = [region_code(name) for name in region.tolist()]
    for row, code in enumerate(codes, 1):
        if code not in regions:
            raise InputError("region", unknown_region(peril, code, exercise), row)
        if code in codes[: row - 1]:
            raise InputError("region", f"{code} is there twice. Give one charge for each region.", row)
    charges = totals(np.array([regions.index(code) for code in codes]), charge, len(regions))
    listed = aggregate("listed regions", charges.tolist(), exercise[f"catastrophe.{peril}.correlation"], paragraph)
    return Figure(f"{peril} risk", float(np.hypot(listed.value, elsewhere or 0.0)), paragraph, (listed,))


def natural_scr(charges: Sequence[float], exercise: Exercise) -> Figure:
    """`charges` are in the order of PERILS."""
    paragraph = exercise.cite("catastrophe_natural")
    return aggregate("natural catastrophe risk", charges, exercise["catastrophe.correlation"], paragraph)
