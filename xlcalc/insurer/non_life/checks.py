"""What premium and reserve risk needs of a case, beyond the limits of single values."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows, filled
from xlcalc.errors import InputError, each
from xlcalc.exercises import Exercise
from xlcalc.grouping import by_name, repeats, totals
from xlcalc.insurer.non_life import development
from xlcalc.insurer.non_life.segments import COUNT, non_life_rows, shows_cover
from xlcalc.insurer.undertaking import is_entered
from xlcalc.lines_of_business import LIKE_NON_LIFE, LINES, NON_SLT
from xlcalc.scr.non_life.layers import HALF_PER_RISK
from xlcalc.scr.non_life.premium_reserve import FIRST_HEALTH, PREMIUMS

_EQUALISABLE = [LINES.index(line) for line in NON_SLT if line != "np_health"]


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    yield from _premiums(case, exercise)
    yield from _terms(case.tables["non_life_terms"], exercise)
    yield from _equalisation(case.tables["premiums"], case.tables["non_life_terms"], exercise)
    yield from _layers(case.tables["premium_layers"])
    yield from development.faults(case.tables[development.TABLE])
    terms = case.tables["non_life_terms"]
    denied = (terms["non_proportional"] == 0) & np.isin(terms["line"], np.flatnonzero(shows_cover(case)))
    problem = "is no, but the line has an adjustment for it, or such a row in reinsurance_covers. Correct one of them."
    yield from each("non_life_terms.non_proportional", denied, problem)


def in_premium_risk(case: Case) -> np.ndarray:
    """The rows of premiums that no entered figure stands in for."""
    rows = case.tables["premiums"]
    own, line = non_life_rows(rows), np.maximum(rows["line"], 0).astype(int)
    of_non_life = is_entered(case, "scr.non_life", "scr.non_life.premium_reserve")
    of_health = is_entered(case, "scr.health", "scr.health.non_slt", "scr.health.non_slt.premium_reserve")
    volumes = [n for n, x in enumerate(LIKE_NON_LIFE) if is_entered(case, f"premium_reserve.{x}.premium_volume")]
    return own & ~np.where(line < FIRST_HEALTH, of_non_life, of_health) & ~np.isin(line, volumes)


def _premiums(case: Case, exercise: Exercise) -> Iterator[InputError]:
    rows, needed = case.tables["premiums"], in_premium_risk(case)
    own, line = non_life_rows(rows), np.maximum(rows["line"], 0).astype(int)
    problem = f"is needed for premium risk ({exercise.cite('premium_volume')}). Give the net amount, or 0."
    for name in PREMIUMS[exercise["premium_reserve.basis"].value]:
        yield from each(f"premiums.{name}", needed & np.isnan(rows[name]), problem)

    def in_line(condition: np.ndarray) -> np.ndarray:
        return own & np.isin(line, line[condition])

    region, source = rows["region"], exercise.cite("geographical_diversification")
    problem = "is blank, though another row of the line has one. Give a region in all of its rows, or in none."
    yield from each("premiums.region", np.isnan(region) & in_line(~np.isnan(region)), problem)
    if "premium_reserve.regions" in exercise:
        most = exercise["premium_reserve.regions"].value
        problem = f"is not a region. Give its number in {source}, from 1 to {most}."
        yield from each("premiums.region", own & ((region < 1) | (region > most)), problem)
    part, usual = filled(region, 0) * 2 + rows["equalised"], np.zeros(len(LINES))
    usual[line] = part
    split, claims = in_line(part != usual[line]), rows["claims_provision"]
    problem = "is needed to share out the line's claims provision between its rows. Give the net amount, or 0."
    yield from each("premiums.claims_provision", split & np.isnan(claims), problem)
    owed = np.isin(line, case.tables["obligations"]["line"][case.tables["obligations"]["part"] <= 0])
    problem = "is 0 in every row of a line that has claims. Give each row's net claims provision."
    yield from each("premiums.claims_provision", split & owed & (totals(line, claims, len(LINES))[line] == 0), problem)


def _terms(rows: Rows, exercise: Exercise) -> Iterator[InputError]:
    line = rows["line"].astype(int)
    yield from each("non_life_terms.line", line >= COUNT, "is a life line. Give a non-life or non-SLT health one.")
    yield from each("non_life_terms.line", repeats(line), "is there twice. Give one row for each line.")
    net, gross, adjusted = (~np.isnan(rows[name]) for name in ("premium_sd", "gross_premium_sd", "adjustment"))
    problem = (
        "replaces more than one parameter of premium risk. Give one of premium_sd, gross_premium_sd and adjustment."
    )
    yield from each("non_life_terms.line", 1 * net + gross + adjusted > 1, problem)
    if not exercise.applies("usp_gross_premium"):
        problem = f"cannot be specific to the insurer in {exercise.name}. Give premium_sd, which is net of reinsurance."
        yield from each("non_life_terms.gross_premium_sd", gross, problem)
    fixed = np.isin(line, np.flatnonzero(exercise["premium_reserve.adjustable"].value == 0))
    problem = f"does not apply to this line ({exercise.cite('premium_sd')}). Leave it blank."
    yield from each("non_life_terms.adjustment", adjusted & fixed, problem)


def _equalisation(premiums: Rows, terms: Rows, exercise: Exercise) -> Iterator[InputError]:
    paragraph, equalised = exercise.cite("health_equalisation"), premiums["equalised"].astype(bool)
    allowed = np.isin(premiums["line"], _EQUALISABLE)
    problem = f"is only for {', '.join(LINES[x] for x in _EQUALISABLE)} ({paragraph}). Leave it blank."
    yield from each("premiums.equalised", equalised & ~allowed, problem)
    for risk in ("premium", "reserve"):
        name, standard = f"equalised_{risk}_sd", exercise[f"premium_reserve.{risk}_sd"].value
        given = ~np.isnan(terms[name])
        problem = f"needs {name} for its line in non_life_terms. The supervisor publishes it ({paragraph})."
        lacking = equalised & allowed & ~np.isin(premiums["line"], terms["line"][given])
        yield from each("premiums.equalised", lacking, problem)
        used = np.isin(terms["line"], premiums["line"][equalised & allowed])
        problem = "applies to no premiums. Mark the line's rows under the system as equalised in premiums."
        yield from each(f"non_life_terms.{name}", given & ~used, problem)
        cap = "premium_reserve.equalised_cap"
        for row in np.flatnonzero(given & used):
            usual = standard[int(terms["line"][row])]
            low = usual * exercise["premium_reserve.equalised_floor"].value
            high = usual * exercise[cap].value if cap in exercise else np.inf
            if not low - 5e-5 <= terms[name][row] <= high:  # published figures are rounded
                wanted = f"from {low:.4g} to {high:.4g}" if cap in exercise else f"of at least {low:.4g}"
                yield InputError(f"non_life_terms.{name}", f"breaks {paragraph}. Give a figure {wanted}.", int(row) + 1)


def _layers(rows: Rows) -> Iterator[InputError]:
    problem = "is not a non-life line, and the approach is for those alone. Take the row out."
    yield from each("premium_layers.line", rows["line"] >= FIRST_HEALTH, problem)
    for name, other in (("loss_count", "loss_size"), ("loss_size", "loss_count")):
        yield from each(f"premium_layers.{name}", np.isnan(rows[name]) & ~np.isnan(rows[other]), HALF_PER_RISK)
    # A cover is a yearly amount, so it cannot be added to a retention per risk.
    top = np.where(np.isnan(rows["loss_count"]), rows["retention"] + filled(rows["cover"], np.inf), -np.inf)
    group = by_name(rows["group"])[1] * len(LINES) + rows["line"]
    order = np.lexsort((rows["retention"], group))
    lower, upper = order[:-1], order[1:]
    same_start = rows["retention"][upper] == rows["retention"][lower]
    overlaps = (group[upper] == group[lower]) & (same_start | (rows["retention"][upper] < top[lower]))
    problem = "lies within another layer of the same line and group. Keep one, or name their groups of policies."
    yield from each("premium_layers.retention", np.isin(np.arange(len(order)), upper[overlaps]), problem)
