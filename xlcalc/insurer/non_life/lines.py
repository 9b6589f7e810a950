"""The figures of each line, and the charge that follows from them."""

import numpy as np

from xlcalc.case import where
from xlcalc.figure import Figure, given
from xlcalc.insurer.non_life.segments import LAYER, Segments, Terms
from xlcalc.ledger import Section
from xlcalc.lines_of_business import LIKE_NON_LIFE, NON_LIFE
from xlcalc.scr.non_life import premium_reserve
from xlcalc.scr.non_life.layers import capital_reduction, volume_reduction
from xlcalc.scr.rules import has_rule


def put_line(at: Section, segments: Segments, index: int) -> None:
    line, terms, exercise = LIKE_NON_LIFE[index], segments.terms, at.exercise
    key, cited = f"premium_reserve.{line}", "" if line in NON_LIFE else at.cite("health_premium_reserve")
    at.put(f"{key}.premium_volume", lambda: _premium_volume(at, segments, index), cited)
    at.put(f"{key}.reserve_volume", lambda: _reserve_volume(at, line), cited or at.cite("reserve_volume"))
    at.put(f"{key}.premium_sd", lambda: _premium_sd(at, terms, index, cited))
    at.put(f"{key}.reserve_sd", lambda: _reserve_sd(at, terms, index, cited))
    at.put(f"{key}.diversification", lambda: _diversification(at, segments, index), cited)
    with at.figure(f"{key}.volume", cited) as figure:
        premium, reserve = at[f"{key}.premium_volume"], at[f"{key}.reserve_volume"]
        figure.result = premium_reserve.line_volume(premium, reserve, at[f"{key}.diversification"], exercise)
    with at.figure(f"{key}.sd", cited) as figure:
        premium, reserve = at[f"{key}.premium_volume"], at[f"{key}.reserve_volume"]
        premium_sd, reserve_sd = at[f"{key}.premium_sd"], at[f"{key}.reserve_sd"]
        figure.result = premium_reserve.line_sd(premium, reserve, premium_sd, reserve_sd, exercise)


def _premium_volume(at: Section, segments: Segments, index: int) -> Figure:
    at.ledger.table("premiums")
    at.ledger.table("non_life_terms")
    steps = tuple(x if x.origin == "parameter" else x._replace(value=x.value[index]) for x in segments.volume.steps)
    net = segments.volume._replace(value=segments.volume.value[index], steps=steps)
    layers = where(segments.layers, segments.layers["line"] == index)
    is_reinsured = index in at.ledger.case.tables["premium_layers"]["line"]
    if not (is_reinsured and at.parameter("premium_reserve.recognises_layers") and len(layers["line"])):
        return net
    at.ledger.table("premium_layers")
    line, gross, price, retention, cover, cession, count, size = (layers[name] for name in LAYER)
    capital = capital_reduction(line, gross, price, retention, cover, cession, count, size, at.exercise)
    relief = volume_reduction(line, capital, at.exercise)
    ceded = Figure("premiums for the layers, added back", float(price.sum()), relief.paragraph)
    volume = max(net.value + ceded.value - relief.value.sum(), 0.0)
    return Figure("volume after the layers", volume, relief.paragraph, (net, ceded, relief))


def _reserve_volume(at: Section, line: str) -> float:
    claims = at[f"best_estimate.{line}.claims"] - at[f"recoverables.{line}.claims"]
    return max(claims + at[f"recoverables.{line}.unrecognised"], 0.0)


def _given(terms: Terms, index: int, *names: str) -> tuple[Figure, ...]:
    """Those of the line's terms that the insurer gives."""
    values = {name: float(getattr(terms, name)[index]) for name in names}
    return tuple(given(f"non_life_terms.{name}", x) for name, x in values.items() if not np.isnan(x))


def _own_or_standard(at: Section, terms: Terms, index: int, name: str) -> float:
    own = _given(terms, index, name)
    return at.ledger.read(own[0]) if own else at.parameter(f"premium_reserve.{name.removeprefix('gross_')}")[index]


def _adjustment(at: Section, terms: Terms, index: int) -> float:
    if np.isnan(terms.adjustment[index]) and has_rule(at.exercise, "premium_reserve.needs_cover"):
        in_place = bool(terms.non_proportional[index] == 1)
        if not at.ledger.read(given("non-proportional reinsurance is in place", in_place)):
            return 1.0
    return _own_or_standard(at, terms, index, "adjustment")


def _equalised(at: Section, standard: float, share: float, system: tuple[Figure, ...], paragraph: str) -> Figure:
    if not share:
        return Figure("standard deviation", standard, paragraph)
    steps = given("share under the equalisation system", float(share)), *system
    sd = standard + share * (system[0].value - standard)
    return Figure("standard deviation", sd, at.cite("health_equalisation"), steps)


def _premium_sd(at: Section, terms: Terms, index: int, cited: str) -> Figure:
    if not np.isnan(terms.premium_sd[index]):
        sd = _own_or_standard(at, terms, index, "premium_sd")
        return Figure("own standard deviation", sd, at.cite("usp_premium"))
    sd = _own_or_standard(at, terms, index, "gross_premium_sd") * _adjustment(at, terms, index)
    if not np.isnan(terms.gross_premium_sd[index]):
        return Figure("own standard deviation", sd, at.cite("usp_premium"))
    system = _given(terms, index, "equalised_premium_sd")
    return _equalised(at, sd, terms.equalised_premium[index], system, cited or at.cite("premium_sd"))


def _reserve_sd(at: Section, terms: Terms, index: int, cited: str) -> Figure:
    sd = _own_or_standard(at, terms, index, "reserve_sd")
    if not np.isnan(terms.reserve_sd[index]):
        return Figure("own standard deviation", sd, at.cite("usp_reserve"))
    if at.exercise.applies("adverse_development"):
        sd *= at[f"premium_reserve.{LIKE_NON_LIFE[index]}.reserve_adjustment"]
    system = _given(terms, index, "equalised_reserve_sd")
    return _equalised(at, sd, terms.equalised_reserve[index], system, cited or at.cite("reserve_sd"))


def _diversification(at: Section, segments: Segments, index: int) -> Figure:
    own = _given(segments.terms, index, "gross_premium_sd", "premium_sd", "reserve_sd")
    if own or not at.parameter("premium_reserve.diversified")[index]:
        return Figure("no diversification", 1.0, at.cite("geographical_diversification"), own)
    at.ledger.table("premiums")
    for step in segments.volume.steps:
        if step.origin == "parameter":
            at.ledger.read(step)
    regions, of_line = segments.regions, segments.regions.line == index
    reserves = regions.share[of_line] * at[f"premium_reserve.{LIKE_NON_LIFE[index]}.reserve_volume"]
    return premium_reserve.diversification(regions.premium[of_line], reserves, at.exercise)


def put_charge(at: Section, module: str, lines: tuple[str, ...]) -> None:
    key, numbers = f"scr.{module}.premium_reserve", np.array([LIKE_NON_LIFE.index(line) for line in lines])
    health, exercise = lines != NON_LIFE, at.exercise

    def each(name: str) -> np.ndarray:
        return np.array([at[f"premium_reserve.{line}.{name}"] for line in lines])

    with at.figure(f"{key}.volume", at.cite("health_premium_reserve" if health else "line_volume")) as figure:
        figure.result = each("volume").sum()
    with at.figure(f"{key}.sd") as figure:
        figure.result = premium_reserve.combined_sd(numbers, each("volume"), each("sd"), at[f"{key}.volume"], exercise)
    with at.figure(key) as figure:
        if not health and at.setting("captive_premium_reserve"):
            volumes = each("premium_volume"), each("reserve_volume")
            figure.result = premium_reserve.captive_scr(numbers, *volumes, exercise)
        else:
            factor = at.ledger.read(premium_reserve.charge_factor(at[f"{key}.sd"], exercise))
            paragraph = at.cite("health_premium_reserve" if health else "premium_reserve")
            figure.result = Figure(key, factor * at[f"{key}.volume"], paragraph)
