"""An insurer's own funds by tier, and the ratios in which they cover the SCR and the MCR."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, filled
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.insurer.market.participations import LOWER_TIERS
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.own_funds import buffer
from xlcalc.own_funds.eligibility import Tiers, eligible
from xlcalc.valuation.positions import Positions

TIERS = (1, 2, 3)
# The key of the eligible own funds, and of the ratio, for each requirement.
COVER = {"scr": ("own_funds", "solvency_ratio"), "mcr": ("own_funds.mcr", "mcr_ratio")}


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    if exercise.applies("buffer") and case["home_country"]:
        try:
            buffer.of_country(case["home_country"], exercise)
        except InputError as error:
            yield InputError("settings.home_country", error.problem)


def eligible_own_funds(undertaking: Undertaking) -> None:
    at = undertaking.at
    paragraph = at.cite("own_funds")
    with at.figure("available.tax_assets", paragraph) as figure:
        figure.result = max(at["deferred_tax_assets"] - at["deferred_tax_liabilities"], 0.0)
    by_tier = LOWER_TIERS if at.exercise.applies("participation_tiers") else {}
    if by_tier:
        _participations(at)
    with at.figure("available.deductions", paragraph) as figure:
        deducted = at.setting("own_funds_deductions") + at.total("participations.financial", "ring_fenced.restricted")
        figure.result = deducted - at.total(*(f"available.deducted.{name}" for name in by_tier))
    at.put("available.unrestricted", lambda: _in_tier_1(at) - at["available.deductions"], paragraph)
    for tier, name in zip(TIERS, ("restricted", "tier_2", "tier_3"), strict=True):
        with at.figure(f"available.{name}", paragraph) as figure:
            issued = _issued(at, tier) - (at[f"available.deducted.{name}"] if name in by_tier else 0.0)
            figure.result = issued + (at["available.tax_assets"] if name == "tier_3" else 0.0)
    for tier in TIERS[1:]:
        at.put(f"available.ancillary_{tier}", lambda: at.setting(f"ancillary_tier_{tier}"), paragraph)
    for requirement, (funds, ratio) in COVER.items():
        put_eligible(at, funds, requirement, requirement)
        put_ratio(at, ratio, funds, requirement)
    if at.exercise.applies("buffer"):
        _buffer(undertaking)


def _issued(at: Section, tier: int) -> float:
    return float(at.setting(f"equity_tier_{tier}") + at.setting(f"subordinated_tier_{tier}"))


def _in_tier_1(at: Section) -> float:
    """The part of the excess of assets that is unrestricted, before deductions."""
    lower = sum(at.setting(f"equity_tier_{tier}") for tier in TIERS) + at["available.tax_assets"]
    return float(at["excess_of_assets"] - lower)


def _participations(at: Section) -> None:
    """What a tier is too small to bear comes off the next better one."""
    paragraph = at.cite("participation_tiers")
    with at.figure("available.before_participations", at.cite("participation_thresholds")) as figure:
        figure.result = _in_tier_1(at) - at.setting("own_funds_deductions") - at["ring_fenced.restricted"]
    with at.figure("available.deducted.tier_2", paragraph) as figure:
        figure.result = min(at["participations.tier_2"], at["participations.financial"], _issued(at, 2))
    with at.figure("available.deducted.restricted", paragraph) as figure:
        lower = min(at.total("participations.restricted", "participations.tier_2"), at["participations.financial"])
        figure.result = min(max(lower - at["available.deducted.tier_2"], 0.0), _issued(at, 1))


def put_eligible(at: Section, key: str, requirement: str, covering: str) -> None:
    """Each tier's eligible amount under `key`, and their total as `key`."""
    for index, tier in enumerate(TIERS):
        with at.figure(f"{key}.tier_{tier}") as figure:
            tiers = Tiers(*(at[f"available.{name}"] for name in Tiers._fields))
            figure.result = eligible(tiers, at[requirement], covering, at.exercise).steps[index]
    at.put(key, lambda: at.total(*(f"{key}.tier_{tier}" for tier in TIERS)), at.cite("eligibility"))


def put_ratio(at: Section, key: str, funds: str, requirement: str) -> None:
    with at.figure(key, at.cite("eligibility")) as figure:
        covering, required = at[funds], at[requirement]
        figure.result = covering / required if required else None


def in_buffer(held: Positions) -> np.ndarray:
    """Deposits are no fixed income in the sense of paragraph 31, and nor is what the insurer owes."""
    deposits = held.is_class("deposit", "guaranteed_deposit")
    return held.has_duration & (held.value >= 0) & ~deposits & (held.matching_portfolio == "")


def _buffer(undertaking: Undertaking) -> None:
    at, held = undertaking.at, undertaking.positions
    paragraph, fixed = at.cite("buffer_by_position"), in_buffer(held)
    with at.figure("buffer", paragraph) as figure:
        country = at.setting("home_country")
        held.cite(at.ledger, fixed & bool(country))
        if country:
            figure.result = buffer.by_duration(held.value * fixed, filled(held.duration, 0), country, at.exercise)
        else:
            at.ledger.note("home_country is not set, so the own funds buffer for compressed spreads is not calculated.")
    with at.figure("buffer.solvency_ratio", paragraph) as figure:
        kept, funds, scr = at["buffer"], at["own_funds"], at["scr"]
        figure.result = None if kept is None or not scr else (funds - kept) / scr
