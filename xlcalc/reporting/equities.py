"""The rows of equity risk in S.26.01."""

import math
from dataclasses import replace

from xlcalc.errors import InputError
from xlcalc.insurer.market.equities import unit_linked_equities
from xlcalc.insurer.market.equity_shocks import shock_of
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import Form
from xlcalc.reporting.shocks import (
    BASES,
    Provisions,
    Shock,
    put_assets,
    put_charges,
    put_own_charges,
    put_shock,
    shared_out,
)
from xlcalc.reporting.terms import aggregated
from xlcalc.scr.market.equity import treatments_of
from xlcalc.valuation.derivatives import ON_EQUITIES

# Each type's row, the row of its standard equities, and those of the treatments that are shown apart.
_ROWS = {
    "type_1": ("R0210", "R0221", {"strategic": "R0230", "long_term": "R0231", "duration_based": "R0240"}),
    "type_2": ("R0250", "R0261", {"strategic": "R0270", "long_term": "R0271", "duration_based": "R0280"}),
    "infrastructure_corporate": ("R0291", "R0293", {"strategic": "R0294", "long_term": "R0295"}),
    "infrastructure": ("R0292", "R0296", {"strategic": "R0297", "long_term": "R0298"}),
}
_FIRST, *_OTHERS = _ROWS


def put_equities(form: Form, provisions: Provisions) -> None:
    with form.unless_entered("equity.type_1"):
        _first_type(form, provisions)
    with form.unless_entered("equity.type_2"):
        _other_types(form, provisions)
    for column in map(form.under, BASES):
        types = column["R0210"], column.total(_ROWS[name][0] for name in _OTHERS)
        words = "Equity risk is type 1 and the other types, aggregated with their correlation"
        column.check(words, "R0200", aggregated(types, form.at.parameter("equity.correlation")))
    for row, standard, apart in _ROWS.values():
        for column in map(form.under, ("C0020", "C0040")):
            column.check("A type's equities are those of its kinds", row, column.total((standard, *apart.values())))


def _first_type(form: Form, provisions: Provisions) -> None:
    risk = form.run.market.equity_and_property
    contracts = risk.exposure.derivatives
    hedges = Shock.of(contracts.value, risk.loss_by_contract.value, contracts.among(*ON_EQUITIES))
    own, units = _held(form, _FIRST, hedges)
    (shock,) = shared_out(form, provisions, "equity_1", [own], [units])
    put_charges(form, "R0210", "equity.type_1")
    put_shock(form, "R0210", shock, f"{PREFIX}.market.equity.type_1 and {PREFIX}.market.equity_1")


def _other_types(form: Form, provisions: Provisions) -> None:
    """The run has one scenario for the three."""
    own, units = zip(*(_held(form, name, Shock()) for name in _OTHERS), strict=True)
    shocks = dict(zip(_OTHERS, shared_out(form, provisions, "equity_2", own, units), strict=True))
    for name, shock in shocks.items():
        put_shock(form, _ROWS[name][0], shock, f"{PREFIX}.market.equity.{name} and {PREFIX}.market.equity_2")
        put_own_charges(form, _ROWS[name][0], shock, f"its part of {PREFIX}.scr.equity.type_2, or of the net charge")


def _held(form: Form, name: str, hedges: Shock) -> tuple[Shock, Shock]:
    """Fills the rows of a type's kinds. Gives the insurer's own equities with the hedges, and the unit-linked ones."""
    at, key, (_, standard, apart) = form.at, f"market.equity.{name}", _ROWS[name]
    units, categories = unit_linked_equities(form.run.market.exposure)

    def shocked(value: float, treatment: str) -> Shock:
        try:
            return Shock(value, value and value * shock_of(at, name, treatment).value)
        except InputError:  # the insurer's own equities would have stopped the run
            return Shock(value, math.nan)

    own = {x: shocked(at[f"{key}.{x}"], x) for x in treatments_of(at.exercise)}
    linked = {x: shocked(float(units.value.sum(where=categories[name, x])), x) for x in own}
    whole = replace(sum(own.values(), Shock()), loss=at[f"{key}.loss"]) + hedges
    own["standard"] += hedges + Shock(loss=-form.result_or_nil(f"{key}.relief"))
    for row in (standard, *apart.values()):
        treatments = [x for x in own if apart.get(x, standard) == row]
        shock = sum((own[x] + linked[x] for x in treatments), Shock())
        keys = " + ".join(f"{PREFIX}.{key}.{x}" for x in treatments)
        put_assets(form, row, shock, keys + ", with the unit-linked ones" * any(linked[x].assets for x in treatments))
    return whole, sum(linked.values(), Shock())
