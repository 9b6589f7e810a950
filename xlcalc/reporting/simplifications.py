"""S.26.07: what went into the simplifications that the run used. Its other cells are not reported."""

import numpy as np

from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.grouping import totals
from xlcalc.insurer.catastrophe import zones
from xlcalc.insurer.life.modules import LIFE_RISK, SLT_RISK
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import Filing, Form
from xlcalc.reporting.layout import AMOUNT, codes, kind_of
from xlcalc.reporting.life import simplified_rows
from xlcalc.scr.catastrophe.locations import IN_GROUP
from xlcalc.scr.catastrophe.natural import INSURED
from xlcalc.scr.market.spread import ALL_KINDS

_AVERAGES = {"C0160": "rate", "C0180": "duration"}
_LAPSES = {"C0140": "amount", "C0160": "rate", "C0190": "duration"}
_PAYMENTS = {"C0210": "amount", "C0180": "duration", "C0220": "inflation"}
_DISABILITY = {"C0120": "amount", "C0130": "later_amount", "C0150": "best_estimate", "C0170": "later_rate"}
# Each scenario's row for life and for health, and the columns of life_simplifications that fill it.
_SCENARIOS = {
    "mortality": ("R0100", "R0200", {"C0120": "amount"} | _AVERAGES),
    "longevity": ("R0110", "R0210", {"C0150": "amount"} | _AVERAGES),
    "disability": ("R0120", "R0230", _DISABILITY | _AVERAGES | {"C0200": "termination_rate"}),
    "lapse_up": ("R0130", "R0240", _LAPSES),
    "lapse_down": ("R0140", "R0250", _LAPSES),
    "expense": ("R0150", "R0260", _PAYMENTS),
    "catastrophe": ("R0160", "", {"C0120": "amount"}),
    "medical_up": ("", "R0220", _PAYMENTS),
}
_PERILS = dict(zip(("windstorm", "hail", "earthquake", "flood", "subsidence"), codes(400, 5), strict=True))


def fill(filing: Filing) -> None:
    form = Form(filing, "S.26.07")
    if form.case["spread_method"] != "standard":
        _spreads(form)
    if form.case["captive_interest"]:
        _interest(form)
    if form.result_or_nil("market.unrated_simplified"):
        form.leave(["R0300:C0300"], "It is reported only by an insurer that is exempt from S.06.02.")
    _life(form)
    _catastrophes(form)


def _spreads(form: Form) -> None:
    bonds = form.run.market.spread.bonds.value
    held = bonds.positions
    charged = ~bonds.is_securitisation & (bonds.kind != ALL_KINDS.index("eea_government")) & (held.value > 0)
    values, source = held.value * (1 - held.public_guarantee), f"the positions behind {PREFIX}.scr.spread.bonds"
    for step, column in enumerate(codes(10, 8, "C")):
        own = charged & (held.rating == step)
        form.put(f"R0010:{column}", value := values.sum(where=own), source)
        if value:
            form.put(f"R0020:{column}", values[own] @ held.duration[own] / value, source)
    if form.at["mcr.unit_linked"]:
        form.leave(["R0030:C0090"], "The run does not set apart the unit-linked policies that have guarantees.")
    else:
        form.put("R0030:C0090", 0.0, "no unit-linked business")


def _interest(form: Form) -> None:
    """The table has room for one currency."""
    risk = form.run.market.interest
    for direction, column in zip(DIRECTIONS, ("C0100", "C0110"), strict=True):
        scenario = risk.scenarios[direction].value
        losses = scenario.assets + risk.loss_on_swaps(direction) + scenario.provisions.gross
        local, *foreign = np.maximum(totals(scenario.charged_as, losses, len(losses)), 0)
        form.put(f"R0040:{column}", local, f"{PREFIX}.scr.interest.{direction}, in {form.case['currency']}")
        for currency, charge in zip(risk.exposure.currencies[1:], foreign, strict=True):
            if charge:
                form.note(f"R0040:{column} needs a further table for {currency}, with {form.shown(charge)}.")


def _life(form: Form) -> None:
    """Several products' amounts add up, and their rates and durations are weighted by them."""
    table = form.case.tables["life_simplifications"]
    for scenario, (*rows, columns) in _SCENARIOS.items():
        for module, row in zip((LIFE_RISK, SLT_RISK), rows, strict=True):
            if not row or not (own := simplified_rows(form, module, scenario)).any():
                continue
            weights = table["amount"][own] if table["amount"][own].any() else None
            for column, name in columns.items():
                cell, values = f"{row}:{column}", table[name][own]
                value = values.sum() if kind_of(form[cell]) == AMOUNT else np.average(values, weights=weights)
                is_negative = (scenario, name) == ("lapse_down", "amount")
                form.put(cell, -value if is_negative else value, f"life_simplifications.{name}")


def _catastrophes(form: Form) -> None:
    """The sums insured that went into the worst of several zones (Art. 90b)."""
    table = form.case.tables[zones.TABLE]
    insured = np.sum([table[column] for column in INSURED], axis=0)
    for peril, row in _PERILS.items():
        found = zones.exposures(form.case, peril, form.exercise).values()
        grouped = [rows[own.placed.how == IN_GROUP] for rows, own in found if own and own.placed]
        if amount := sum(insured[rows].sum() for rows in grouped):
            form.put(f"{row}:C0330", amount, f"the rows of {zones.TABLE} that span several zones")
