"""S.26.01, without the rows of equity and spread risk."""

from dataclasses import replace

import numpy as np

from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.figure import Floats
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.equities import put_equities
from xlcalc.reporting.filing import NOT_USED, USED, Choice, Filing, Form
from xlcalc.reporting.shocks import BASES, Provisions, Shock, check_worst, put_charges, put_module, put_shock
from xlcalc.reporting.spreads import put_spreads
from xlcalc.valuation import pricing
from xlcalc.valuation.positions import Positions

_RISKS = {"interest": "R0100", "equity": "R0200", "property": "R0300", "spread": "R0400"}
_RISKS |= {"concentration": "R0500", "currency": "R0600"}
_UNRATED_AS_STEP_3 = Choice("s2c_AP:x57", "Simplifications based on article 105a")


def fill(filing: Filing, provisions: Provisions) -> None:
    form = Form(filing, "S.26.01")
    parts = {"interest": _interest, "equity": put_equities, "property": _property, "spread": put_spreads}
    for risk, row in _RISKS.items():
        put_charges(form, row, risk)
        with form.unless_entered(risk):
            (parts | {"concentration": _concentration, "currency": _currencies})[risk](form, provisions)
    put_charges(form, "R0800", "market")
    matrix = f"market.correlation_{form.at['scr.interest.direction']}"
    for column in map(form.under, BASES):
        put_module(column, "R0800", {risk: column[row] for risk, row in _RISKS.items()}, matrix, "R0700")
    _simplifications(form.under("C0010"))


def _interest(form: Form, provisions: Provisions) -> None:
    at, risk = form.at, form.run.market.interest
    own, units, contracts = risk.exposure.own, risk.exposure.units, risk.exposure.derivatives
    for direction, row in (("down", "R0110"), ("up", "R0120")):
        put_charges(form, row, f"interest.{direction}")
        if form.case["captive_interest"]:
            continue
        key, scenario = f"market.interest_{direction}", risk.scenarios[direction].value
        on_units = -pricing.gain(units, risk.shocks.market(direction))
        on_units[units.has_duration & np.isnan(units.duration)] = np.nan
        # The provisions follow the part of the loss on unit-linked assets that the insurer does not bear.
        passed_on = on_units.sum() - (scenario.assets.sum() - scenario.by_position.sum())
        owed = provisions.value(provisions.rows.year > 0, on_units.any())
        shock = Shock(0.0, 0.0, owed, at[f"{key}.obligations"] - passed_on, at[f"{key}.discretionary"])
        for held, loss in ((own, scenario.by_position), (units, on_units), (contracts, scenario.by_contract)):
            shock += Shock.of(held.value, loss, (held.rate_years != 0) | (loss != 0))
        with form.unless_entered(f"interest.{direction}"):
            put_shock(form, row, shock, f"{PREFIX}.{key}", (at[f"{key}.uncounted_net"], at[f"{key}.uncounted"]))
    check_worst(form, "R0100", ("R0110", "R0120"))


def _property(form: Form, provisions: Provisions) -> None:
    at, exposure = form.at, form.run.market.exposure
    units = exposure.units.value.sum(where=exposure.units.bears("property"))
    on_units = units * at.parameter("property.shock")
    owed = provisions.value(provisions.moved_by("property"), units)
    assets, loss = at["market.property.exposure"] + units, at["market.property.assets"] + on_units
    shock = Shock(assets, loss, owed, at["market.property.obligations"] - on_units, at["market.property.discretionary"])
    put_shock(form, "R0300", shock, f"{PREFIX}.market.property")


def _concentration(form: Form, provisions: Provisions) -> None:
    assets = form.run.market.concentration.assets.positions.value.sum()
    form.put("R0500:C0020", assets, f"the assets behind {PREFIX}.market.concentration.assets")


def _currencies(form: Form, provisions: Provisions) -> None:
    """A currency stands in the row of its worse direction, if that costs anything."""
    risk = form.run.market.currency
    exposure, (moves, is_up), (gross, net) = risk.exposure, risk.worse(True), risk.charges()
    own, units, contracts = exposure.own, exposure.units, exposure.derivatives
    source = f"{PREFIX}.market.currency, by direction"
    for direction, row in (("up", "R0610"), ("down", "R0620")):
        chosen = (is_up == (direction == "up")) & (gross + net > 0)
        scenario, change = risk.scenarios.value[DIRECTIONS.index(direction)], risk.shocks * np.where(is_up, 1, -1)
        market = replace(exposure.today, exchange_rates=dict(zip(exposure.currencies, change.tolist(), strict=True)))
        on_own, on_units = (_of_chosen(-pricing.gain(x, market), x, chosen, exposure.currencies) for x in (own, units))
        passed_on = on_units.sum() + on_own.sum() - scenario.assets.sum(where=chosen)
        moved = provisions.moved_by(f"currency_{direction}") & chosen.any()
        owed = provisions.value(moved | chosen[exposure.currency_numbers(provisions.rows.currency)], on_units.any())
        _, rise, net_rise = moves.sum(axis=1, where=chosen)
        shock = Shock(0.0, 0.0, owed, rise - passed_on, net_rise - rise)
        for held, loss in ((own, on_own), (units, on_units), (contracts, scenario.by_contract)):
            shock += Shock.of(held.value, loss, chosen[held.currency_numbers(exposure.currencies)])
        charges = dict(zip(BASES, (net.sum(where=chosen), gross.sum(where=chosen)), strict=True))
        for name, charge in charges.items():
            form.put(f"{row}:{name}", charge, source)
        # A currency may have only one of the two charges.
        losses = (moves[0] + moves[part] for part in (2, 1))
        gains = [min(x.sum(where=chosen & (x > 0)), -x.sum(where=chosen & (x < 0))) for x in losses]
        put_shock(form, row, shock, source, gains)
    for column in map(form.under, BASES):
        column.check("Currency risk is that of both directions", "R0600", column.total(("R0610", "R0620")))


def _of_chosen(loss: Floats, held: Positions, chosen: np.ndarray, currencies: list[str]) -> Floats:
    return loss * chosen[held.currency_numbers(currencies)]


def _simplifications(form: Form) -> None:
    method, unrated = form.case["spread_method"], bool(form.result_or_nil("market.unrated_simplified"))
    options = ["1"] * (method == "simplified") + ["2"] * unrated
    form.put("R0012", ",".join(options) or "9", "settings.spread_method, and plain_unrated in holdings")
    form.put("R0014", _UNRATED_AS_STEP_3 if unrated else NOT_USED, "plain_unrated in holdings")
    form.put("R0030", USED if method == "captive" else NOT_USED, "settings.spread_method")
    for row, setting in (("R0020", "captive_interest"), ("R0040", "captive_concentration")):
        form.put(row, USED if form.case[setting] else NOT_USED, f"settings.{setting}")
