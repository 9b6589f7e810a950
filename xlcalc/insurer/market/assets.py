"""The holdings as items of the balance sheet, and the part of them that bears market risk."""

from dataclasses import replace

import numpy as np

from xlcalc.countries import domestic_currency
from xlcalc.grouping import by_name
from xlcalc.insurer.default.holdings import is_impaired
from xlcalc.insurer.market.columns import PARTICIPATIONS
from xlcalc.insurer.market.participations import deducted_shares, with_strategic
from xlcalc.insurer.market.special_bonds import doubt_regional, with_assumed_steps, with_regional_classes
from xlcalc.insurer.undertaking import LARGE_FALL, SMALL_FALL, Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.market.concentration import lowest_threshold
from xlcalc.scr.rules import has_rule
from xlcalc.valuation.asset_classes import CLASSES
from xlcalc.valuation.look_through import UNIDENTIFIED
from xlcalc.valuation.positions import Positions


def is_participation(held: Positions, kind: str) -> np.ndarray:
    return held.participation == PARTICIPATIONS.index(kind)


def put_assets(undertaking: Undertaking) -> None:
    at, ledger, held, units = undertaking.at, undertaking.ledger, undertaking.positions, undertaking.unit_linked
    assets, participations = at.cite("market_assets"), at.cite("market_participations")
    with at.figure("investments", assets) as figure:
        figure.result = held.cited_value(ledger, held.is_investment) + ledger.table("derivatives")["value"].sum()
    at.put("other_assets", lambda: held.cited_value(ledger, ~held.is_investment), assets)
    at.put("intangible_assets", lambda: held.cited_value(ledger, held.bears("intangible")), assets)
    at.put("unit_linked_assets", lambda: units.cited_value(ledger, units.pure_dc), assets)
    with at.figure("participations.financial", participations) as figure:
        held.cite(ledger, is_participation(held, "financial"))
        figure.result = held.value @ deducted_shares(at, held)
    excluded = is_participation(held, "excluded")
    at.put("participations.excluded", lambda: held.cited_value(ledger, excluded), participations)
    _doubt_funds(undertaking)


def _doubt_funds(undertaking: Undertaking) -> None:
    held, exercise = undertaking.positions, undertaking.ledger.exercise
    if (unseen := held.is_class("fund")).any():
        text = (
            f"Funds without rows in look_through count as type 2 equity ({exercise.cite('funds_unseen')}). Add their "
            "rows, or give them the class equity_type_2."
        )
        undertaking.doubt("look_through", text, LARGE_FALL * held.value.sum(where=unseen))
    if (unnamed := held.issuer == UNIDENTIFIED).any():
        text = "Rows of look_through without an issuer count as one name between them."
        excess = held.value.sum(where=unnamed) - lowest_threshold(exercise) * held.value.sum()
        undertaking.doubt("look_through", text, SMALL_FALL * max(excess, 0.0))
    _doubt_governments(undertaking)
    doubt_regional(undertaking)
    if "look_through.target_limit" in exercise and (target := held.value.sum(where=held.target)):
        limit = exercise["look_through.target_limit"]
        units, left_out = undertaking.unit_linked, "look_through.without_unit_linked"
        if has_rule(exercise, left_out):
            units = units.where((units.content < 0) & ~units.is_class("fund"))
        share = target / (held.value.sum() + units.value.sum())
        if share > limit.value:
            undertaking.doubt(
                "look_through",
                f"Target allocations cover {share:.1%} of the assets. {limit.paragraph} allows data groupings for "
                f"{limit.value:.0%}: give more funds' actual holdings.",
                SMALL_FALL * target,
            )


def _doubt_governments(undertaking: Undertaking) -> None:
    ledger = undertaking.ledger
    held = with_regional_classes(ledger, undertaking.positions)
    currency, domestic = _currencies(ledger, held)
    paragraph, year = ledger.exercise.cite("spread"), ledger.case["valuation_date"].year
    if count := np.count_nonzero(abroad := (domestic != "") & (domestic != currency)):
        text = (
            f"{count:,} government bond(s) are not in the currency that their country had in {year}, "
            f"so they bear spread and concentration risk as corporate bonds do ({paragraph}). If that is right, give "
            "them the class corporate_bond. Leave country blank for a development bank or international organisation."
        )
        undertaking.doubt("holdings", text, SMALL_FALL * held.value.sum(where=abroad))
    foreign = (domestic == "") & ~np.isin(currency, [ledger.case["currency"], "EUR"])
    if count := np.count_nonzero(unsure := foreign & held.is_class("eea_government_bond")):
        text = (
            f"{count:,} eea_government_bond position(s) in a foreign currency bear no spread or concentration risk. "
            f"That holds for a state only in its own currency ({paragraph}). Give its country."
        )
        undertaking.doubt("holdings", text, SMALL_FALL * held.value.sum(where=unsure))


def _currencies(ledger: Ledger, rows: Positions) -> tuple[np.ndarray, np.ndarray]:
    """Each position's currency, and its state's own if it is a government bond of a known country."""
    government = rows.is_class("eea_government_bond", "other_government_bond")
    countries, index = by_name(rows.country[government])
    day = ledger.case["valuation_date"]
    # The Union's own bodies are exempt in any currency.
    own = ["" if code.upper() == "EU" else domestic_currency(code.upper(), day) or "" for code in countries]
    domestic = np.full(len(government), "", object)
    domestic[government] = np.array(own, object)[index]
    return np.where(rows.currency == "", ledger.case["currency"], rows.currency), domestic


def with_risk_class(ledger: Ledger, held: Positions) -> Positions:
    """With the class that decides each position's market risk.

    A state has its relief in its own currency alone. A loan that is a type 2 exposure bears only rate and currency
    risk, as a mortgage loan does.
    """
    impaired, held = is_impaired(held, ledger.exercise), with_regional_classes(ledger, held)
    currency, domestic = _currencies(ledger, held)
    classes = np.where((domestic != "") & (domestic != currency), CLASSES.index("corporate_bond"), held.asset_class)
    classes = np.where(impaired, CLASSES.index("mortgage_loan"), classes)
    return replace(held, asset_class=classes)


def with_market_risk(undertaking: Undertaking) -> Positions:
    """Without the participations that are deducted from own funds, or that have a charge of their own."""
    held = with_assumed_steps(undertaking.at, with_risk_class(undertaking.ledger, undertaking.positions))
    left = (1 - deducted_shares(undertaking.at, held)) * ~is_participation(held, "excluded")
    return with_strategic(replace(held, value=held.value * left), undertaking.ledger.exercise).where(left > 0)
