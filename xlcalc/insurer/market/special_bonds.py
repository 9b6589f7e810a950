"""Bonds of regional governments, and unrated bonds that take a step by the simplification."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from xlcalc.countries import EEA
from xlcalc.grouping import by_name
from xlcalc.insurer.market.columns import REGIONAL
from xlcalc.insurer.undertaking import SMALL_FALL, Undertaking
from xlcalc.ledger import Ledger, Section
from xlcalc.ratings import UNRATED
from xlcalc.scr.default.probability import SUPERVISED
from xlcalc.valuation.asset_classes import CLASSES
from xlcalc.valuation.positions import Positions


def is_regional(held: Positions, standing: str) -> np.ndarray:
    return held.regional_government == REGIONAL.index(standing)


def with_regional_classes(ledger: Ledger, held: Positions) -> Positions:
    """A listed authority stands for its state. Afterwards only the unlisted ones are marked as regional."""
    if not held.regional_government.any():
        return held
    listed, unlisted, by_country = (
        is_regional(held, x) & held.has_duration & ledger.exercise.applies("regional_governments") for x in REGIONAL[1:]
    )
    codes, index = by_name(held.country)

    def among(countries: Collection[str]) -> np.ndarray:
        return np.array([code.upper() in countries for code in codes])[index]

    # The rules are for the authorities of member states alone.
    listed, unlisted = (x & among(["", *EEA]) for x in (listed, unlisted))
    if by_country.any():
        has_list = among(ledger.read(ledger.exercise["spread.regional.countries"]).tolist())
        listed, unlisted = listed | (by_country & has_list), unlisted | (by_country & ~has_list & among(EEA))
    classes = [CLASSES.index(name) for name in ("eea_government_bond", "corporate_bond")]
    asset_class = np.select([listed, unlisted], classes, held.asset_class)
    return replace(held, asset_class=asset_class, regional_government=unlisted * REGIONAL.index("unlisted"))


def doubt_regional(undertaking: Undertaking) -> None:
    held, exercise = undertaking.positions, undertaking.ledger.exercise
    if exercise.applies("regional_governments") and (
        count := np.count_nonzero(open_ := is_regional(held, "by_country"))
    ):
        countries = exercise["spread.regional.countries"]
        text = (
            f"{count:,} position(s) of regional governments go by their country. They are exempt in "
            f"{', '.join(countries.value)} ({countries.paragraph}), unlisted in the rest of the EEA, and else "
            "corporate bonds. Check each against the list, and give regional_government as listed or unlisted."
        )
        undertaking.doubt("holdings", text, SMALL_FALL * held.value.sum(where=open_))


def _ordinary_bonds(at: Section, held: Positions) -> np.ndarray:
    """Those that have no rule in Art. 180(2)-(16). `held` have their risk class."""
    unrated = held.rating == UNRATED
    supervised = unrated & (np.isin(held.issuer_type, SUPERVISED) | ~np.isnan(held.solvency_ratio))
    steps = at.exercise.unwatched["spread.infrastructure.b"].value.shape[1]
    infrastructure = (held.infrastructure > 0) & (unrated | (held.rating < steps))
    is_bond = held.is_class("corporate_bond", "covered_bond") | (held.is_class("other_government_bond") & unrated)
    is_bond &= (held.value > 0) & ~supervised & ~infrastructure & ~is_regional(held, "unlisted")
    return np.asarray(is_bond)


def _may_take_step(at: Section, held: Positions) -> np.ndarray:
    is_free = ~held.pure_dc & (held.matching_portfolio == "")
    return held.plain_unrated & (held.rating == UNRATED) & is_free & _ordinary_bonds(at, held)


def takes_step(at: Section, held: Positions) -> np.ndarray:
    if not held.plain_unrated.any() or not at.exercise.applies("unrated_simplified"):
        return np.zeros(len(held), bool)
    share, least = at["market.rated_share"], at.parameter("spread.unrated_simplified.least_rated")
    return _may_take_step(at, held) & (share is not None and round(share, 12) >= least)


def with_assumed_steps(at: Section, held: Positions) -> Positions:
    if not (chosen := takes_step(at, held)).any():
        return held
    return replace(held, rating=np.where(chosen, int(at.parameter("spread.unrated_simplified.step")), held.rating))


def put_simplification(undertaking: Undertaking, held: Positions) -> None:
    """`held` have their risk class, and their own ratings."""
    at, paragraph = undertaking.at, undertaking.at.cite("unrated_simplified")
    with at.figure("market.rated_share", paragraph) as figure:
        bonds = _ordinary_bonds(at, held)
        whole = held.cited_value(at.ledger, bonds)
        figure.result = held.value.sum(where=bonds & (held.rating != UNRATED)) / whole if whole else None
    at.put("market.unrated_simplified", lambda: held.cited_value(at.ledger, takes_step(at, held)), paragraph)
    if (refused := held.plain_unrated & (held.rating == UNRATED) & ~takes_step(at, held)).any():
        why = "they have a rule of their own, or back unit-linked or matched obligations"
        if (refused & _may_take_step(at, held)).any():
            least = at.parameter("spread.unrated_simplified.least_rated")
            why = f"{at.peek('market.rated_share') or 0:.1%} of the bonds are rated, and it takes {least:.0%}"
        text = f"{np.count_nonzero(refused):,} plain_unrated bond(s) stay unrated: {why} ({paragraph})."
        undertaking.doubt("holdings", text, SMALL_FALL * held.value.sum(where=refused))
