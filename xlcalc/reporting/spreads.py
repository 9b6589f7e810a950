"""The rows of spread risk in S.26.01."""

from dataclasses import replace

import numpy as np

from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.grouping import by_name
from xlcalc.insurer.market.spread_stress import StressedBonds, stressed_bonds
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import Form
from xlcalc.reporting.shocks import (
    BASES,
    GROSS,
    NET,
    Provisions,
    Shock,
    put_assets,
    put_own_charges,
    put_shock,
    shared_out,
)
from xlcalc.reporting.terms import largest
from xlcalc.scr.market.spread import ALL_KINDS

_BONDS, _SECURITISATIONS = "R0410", "R0450"
_PARTS = {_BONDS: ("R0412", "R0413", "R0414"), _SECURITISATIONS: ("R0461", "R0462", "R0480", "R0481", "R0482", "R0483")}
_KEYS = {_BONDS: "scr.spread.bonds", _SECURITISATIONS: "scr.spread.securitisations"}
_ROWS = {
    "infrastructure": "R0413",
    "infrastructure_corporate": "R0414",
    "sts_senior": "R0461",
    "sts_non_senior": "R0462",
    "resecuritisation": "R0480",
    "securitisation_1": "R0482",
    "securitisation_older": "R0482",
    "guaranteed_securitisation": "R0483",
}


def put_spreads(form: Form, provisions: Provisions) -> None:
    at, risk = form.at, form.run.market.spread
    bonds, units = risk.bonds.value, _unit_linked(form)
    contracts, protection = risk.exposure.derivatives, risk.derivatives.value.loss_on_protection
    protected, tranches = np.split(
        by_name(np.concatenate([contracts.protects, bonds.positions.id[bonds.is_securitisation]]))[1], [len(contracts)]
    )
    on_tranches, own, linked = np.isin(protected, tranches), [], []
    for row, is_tranche in ((_BONDS, False), (_SECURITISATIONS, True)):
        held = _shock(bonds, _PARTS[row])
        held = replace(held, loss=at[_KEYS[row]] - held.rise)  # so that an entered figure counts
        own.append(held + Shock.of(contracts.value, protection, (protection != 0) & (on_tranches == is_tranche)))
        linked.append(_shock(units, _PARTS[row]))
    matched = np.zeros(len(provisions.rows), bool)
    if relief := at["market.spread.matching"]:
        matched = form.run.undertaking.obligations.discounting.portfolio(provisions.rows) >= 0
        own[0] += Shock(rise=relief)
    shocks = shared_out(form, provisions, "spread", own, linked, matched)
    for (row, key), shock in zip(_KEYS.items(), shocks, strict=True):
        source = f"{PREFIX}.{key} and {PREFIX}.market.spread"
        put_own_charges(form, row, shock, source)
        if row == _SECURITISATIONS or form.case["spread_method"] != "simplified":
            put_shock(form, row, shock, source)
            with form.unless_entered(key.removeprefix("scr.")):
                _parts(form, row, shock, bonds, units)
    _credit_derivatives(form)
    for column in map(form.under, BASES):
        column.check("Spread risk is that of its three parts", "R0400", column.total((*_KEYS, "R0420")))


def _unit_linked(form: Form) -> StressedBonds:
    """A bond without a duration has a loss that is not known."""
    exposure = form.run.market.exposure
    held = exposure.units.with_spread_risk()
    units = stressed_bonds(exposure, replace(held, duration=held.spread_years))
    return replace(units, loss=np.where(np.isnan(held.duration) & (units.stress > 0), np.nan, units.loss))


def _shock(bonds: StressedBonds, rows: tuple[str, ...]) -> Shock:
    """Exempt bonds are not sensitive to the shock. Guaranteed securitisations have their row all the same."""
    usual = np.where(bonds.is_securitisation, "R0481", "R0412")
    special = np.array([_ROWS.get(kind, "") for kind in ALL_KINDS])[bonds.kind]
    chosen = np.isin(np.where(special == "", usual, special), rows) & ((bonds.stress > 0) | bonds.is_securitisation)
    return Shock.of(bonds.positions.value, bonds.loss, chosen)


def _parts(form: Form, row: str, whole: Shock, bonds: StressedBonds, units: StressedBonds) -> None:
    """The method splits liabilities and charges only if one kind is held, or if only assets move."""
    parts = {part: _shock(bonds, (part,)) + _shock(units, (part,)) for part in _PARTS[row]}
    held, together = [part for part, shock in parts.items() if shock != Shock()], sum(parts.values(), Shock())
    if len(held) <= 1:
        parts[(held or list(parts))[0]] = whole
    elif not np.allclose([whole.assets, whole.loss], [together.assets, together.loss], 1e-12, 1e-9, equal_nan=True):
        parts[held[0]] += Shock(whole.assets - together.assets, whole.loss - together.loss)
        form.note(f"the credit protection under {row} is shown in {held[0]}, whichever kind it protects.")
    has_gains = min(whole.kept) < 1 or any(x.loss < 0 for x in parts.values())
    is_split = len(held) <= 1 or not (whole.liabilities or whole.rise or whole.bonuses or has_gains)
    for part, shock in parts.items():
        source = f"the positions of this kind behind {PREFIX}.{_KEYS[row]}"
        if is_split:
            put_shock(form, part, shock, source)
            put_own_charges(form, part, shock, source)
        else:
            put_assets(form, part, shock, source)
    for column in map(form.under, ("C0020", "C0040", *(BASES if is_split else ()))):
        column.check("The row is the sum of its kinds", row, column.total(parts))


def _credit_derivatives(form: Form) -> None:
    """Those that protect no holding. Discretionary benefits absorb their loss only after all the others."""
    credit, key = form.run.market.spread.derivatives.value, "spread.credit_derivatives"
    contracts, gross = credit.not_protecting, form.at[f"scr.{key}"]
    absorbed = max(gross - form.at["scr.net.spread"], 0.0)
    form.result(f"R0420:{GROSS}", f"scr.{key}")
    form.put(f"R0420:{NET}", gross - absorbed, f"{PREFIX}.scr.{'net.spread' if absorbed else key}")
    for column in map(form.under, BASES):
        column.check("The charge is that of the worse direction", "R0420", largest(column["R0430"], column["R0440"]))
    with form.unless_entered(key):
        for direction, row in (("down", "R0430"), ("up", "R0440")):
            loss = credit.loss_by_direction[DIRECTIONS.index(direction)]
            shock = Shock.of(contracts.value, loss, contracts.notional_of("credit") != 0)
            shock += Shock(bonuses=-min(absorbed, shock.charges[GROSS]))
            put_shock(form, row, shock, source := f"the contracts behind {PREFIX}.scr.{key}")
            put_own_charges(form, row, shock, source)
