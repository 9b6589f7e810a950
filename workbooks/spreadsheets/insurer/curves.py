"""The curves on which a run valued and shocked, and the helper tabs that repeat them."""

from typing import Any

import numpy as np

from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Column, Listing
from xlcalc.curves.discounting import Curve
from xlcalc.curves.market_curve import weighted_forward
from xlcalc.curves.shocks import DIRECTIONS, are_extrapolated
from xlcalc.insurer.by_currency import given_for
from xlcalc.insurer.market_rates import TABLE, conventions
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX

_CURVES = {"basic": "Basic", "up": "Rates up", "down": "Rates down"}


def rates_used(run: Solvency, currency: str) -> dict[str, Any]:
    """The spot rates of years 1, 2, ..., by the names of `_CURVES` and by those with _va."""
    discounting, shocks = run.undertaking.obligations.discounting, run.market.interest.shocks
    markets = {"basic": shocks.exposure.today} | {side: shocks.market(side) for side in DIRECTIONS}
    rates = {name: market.curve(currency).rates for name, market in markets.items()}
    for name, market in markets.items():
        added = discounting.volatility_on(market, currency) if currency in discounting.volatility else 0.0
        rates[f"{name}_va"] = rates[name] + added
    return rates


def curves_used(run: Solvency) -> list[Listing]:
    if not run.ledger.exercise.applies("market_rates"):
        return []
    discounting = run.undertaking.obligations.discounting
    codes = [discounting.local, *(code for code in discounting.currencies if code != discounting.local)]
    found = {code: rates_used(run, code) for code in codes}
    rows = [(code, year) for code in codes for year in range(1, len(found[code]["basic"]) + 1)]
    titles = _CURVES | {f"{name}_va": f"{title}, with VA" for name, title in _CURVES.items() if discounting.volatility}
    columns = [
        Column("currency", "Currency", values=[code for code, _ in rows], style="text"),
        Column("maturity", "Maturity", values=[year for _, year in rows], style="count"),
        *(
            Column(name, title, values=[float(found[x][name][year - 1]) for x, year in rows], style="rate", width=16)
            for name, title in titles.items()
        ),
    ]
    note = "Spot rates from the last run. A matching or transitional adjustment is added to the first three."
    return [Listing("Curves used", "curves_used", "The curves used", note, columns, len(rows), checked=False)]


def shock_inputs(run: Solvency) -> Inputs:
    """What the curve workbook needs, beside the basic curve, to extrapolate the shocks as the run did."""
    if not are_extrapolated(run.ledger.exercise):
        return {}
    structure = run.undertaking.obligations.discounting.structure()
    adjustment = {"adjustment": run.volatility.sizes[structure.currency]}
    if (new := structure.market.extrapolation) is None:
        return {"liquid_maturity": np.array([1.0 * len(structure.basic.rates)]), "weight": np.ones(1)} | adjustment
    liquid: Inputs = {"liquid_maturity": new.maturities, "liquid_rate": new.rates, "weight": new.weights}
    if abs(weighted_forward(new.maturities, new.rates, new.weights, run.ledger.exercise) - new.forward) > 1e-14:
        liquid["forward"] = new.forward  # otherwise it follows the liquid rates
    return liquid | {"ufr": new.ufr, "speed": new.speed} | adjustment


def curve_tabs(run: Solvency) -> dict[str, Inputs]:
    ledger, local, tabs = run.ledger, run.undertaking.obligations.local, dict[str, Inputs]()
    if (parts := run.volatility.parts.get(local)) is not None:
        own = {x: given_for(ledger, "volatility", local, x) for x in ("own_portfolio", "country_spread", "debt_share")}
        own |= {"spread": given_for(ledger, "volatility", local, "currency_spread")}
        own |= {"asset_pvbp": parts.asset_pvbp, "liability_pvbp": parts.liability_pvbp}
        own["ratio"] = ledger.case.entered.get(f"{PREFIX}.volatility.sensitivity_ratio", parts.given_ratio)
        tabs["sensitivity_ratio"] = {name: x for name, x in own.items() if x is not None}
    structure = run.undertaking.obligations.discounting.structure()
    if structure.is_from_market and (new := structure.market.extrapolation):
        own = {"ufr": new.ufr, "speed": new.speed, "adjustment": run.volatility.sizes[local]}
        own |= {"liquid_maturity": new.maturities, "liquid_rate": new.rates, "weight": new.weights}
        if structure.market.source == TABLE:
            instrument, cra = conventions(ledger.case.tables["extrapolation"], local)
            own |= {"liquid_rate": structure.market.quotes, "instrument": instrument, "cra": cra}
        else:
            own |= {"rates": Curve(structure.basic.spot(new.point)), "instrument": "zero", "forward": new.forward}
        tabs["alternative_extrapolation"] = own
    return tabs
