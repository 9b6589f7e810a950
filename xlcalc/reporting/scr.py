"""S.25.01, and operational risk in S.26.06."""

import numpy as np

from xlcalc.insurer.capital.ring_fenced import KINDS
from xlcalc.insurer.market.equity_shocks import shock_of
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LINES
from xlcalc.reporting.filing import Choice, Filing, Form
from xlcalc.reporting.layout import codes
from xlcalc.reporting.shocks import put_module
from xlcalc.reporting.terms import NIL, Term, largest, least
from xlcalc.scr.market.equity import types_of

# Each module's row, and its total in its own template: net, then gross.
_MODULES = {
    "market": ("R0010", "S.26.01", "R0800:C0060", "R0800:C0080"),
    "default": ("R0020", "S.26.02", "R0400:C0070", "R0400:C0080"),
    "life": ("R0030", "S.26.03", "R0900:C0060", "R0900:C0080"),
    "health": ("R0040", "S.26.04", "R1700:C0270", "R1700:C0280"),
    "non_life": ("R0050", "S.26.05", "R0700:C0160", "R0700:C0160"),
}
_FULL, _NO_ADJUSTMENT = Choice("s2c_AP:x35", "Full recalculation"), Choice("s2c_AP:x38", "No adjustment")
_AVERAGE_RATE = Choice("s2c_AP:x55", "Approach based on average tax rate")
_NO_RATE = Choice("s2c_AP:x77", "Approach based on average tax rate is not applicable as LAC DT is not used")
_ADD_ONS = ("R0211", "R0212", "R0213", "R0214")


def fill(filing: Filing) -> None:
    form = Form(filing, "S.25.01", "C0100")
    _basic(form)
    form.result("R0130", "scr.operational")
    form.check("Operational risk is that of S.26.06", "R0130", Form(filing, "S.26.06")["R0340:C0020"])
    form.result("R0220", "scr")
    why = f"The run knows of none. If you have any, enter {PREFIX}.scr with it."
    form.leave(("R0160", *_ADD_ONS), why, may_be_nil=True)
    form.derive("R0210", form.total(_ADD_ONS))
    form.derive("R0200", form["R0220"] - form["R0210"], "the SCR less the add-ons")
    parts = form.total(("R0100:C0040", *codes(120, 5)))
    form.check("The SCR is the basic SCR, operational risk and the adjustments", "R0200", parts)
    _discretionary(form)
    taxes = _as_one(form) if form.at["ring_fenced.scr"] is None else _ring_fenced(form)
    _taxes(form, taxes)
    _duration_based(form)
    _operational(Form(filing, "S.26.06", "C0020"), form["R0100:C0040"])


def _basic(form: Form) -> None:
    for index, (column, basis) in enumerate(((form.under("C0030"), "scr.net"), (form.under("C0040"), "scr"))):
        for module, (row, template, *totals) in _MODULES.items():
            column.result(row, f"{'scr' if module == 'non_life' else basis}.{module}")
            column.check(f"The module is the total of {template}", row, Form(form.filing, template)[totals[index]])
        column.result("R0070", "scr.intangible")
        column.result("R0100", f"{basis}.basic")
        risks = {module: column[row] for module, (row, *_) in _MODULES.items()}
        put_module(column, "R0100", risks, "scr.correlation", "R0060", column["R0070"])


def _discretionary(form: Form) -> None:
    obligations = form.run.undertaking.obligations
    ceded = obligations.values(obligations.rows.where(obligations.rows.is_part("discretionary")))[1].sum()
    form.put(
        "R0460", form.at["discretionary"] - ceded, f"{PREFIX}.discretionary" + ", less its recoverables" * bool(ceded)
    )


def _as_one(form: Form) -> float:
    """Gives what deferred taxes absorb."""
    form.result("R0140", "scr.adjustment.provisions")
    form.result("R0150", "scr.adjustment.taxes")
    absorbed = largest(least(form["R0100:C0040"] - form["R0100:C0030"], form["R0460"]), NIL)
    words = "Provisions absorb the fall from the gross to the net basic SCR, up to the discretionary benefits"
    form.check(words, "R0140", NIL - absorbed)
    for name in ("R0120", *(f"{row}:C0050" for row, *_ in _MODULES.values())):
        form.put(name, 0.0, "no ring-fenced fund")
    form.put("R0450", _NO_ADJUSTMENT, "no ring-fenced fund")
    return float(form.at["scr.adjustment.taxes"])


def _ring_fenced(form: Form) -> float:
    """The modules are as if nothing were ring-fenced, and the adjustments are the sums of the parts' own."""
    at, parts, kind = form.at, form.run.ring_fenced, form.case.tables["ring_fenced_funds"]["kind"]
    whole, before = at["ring_fenced.scr"], at["ring_fenced.before_taxes"]
    steps = at.ledger.own_figure(f"{PREFIX}.ring_fenced.before_taxes").walk()
    absorbed = sum(next((x.value for x in steps if x.name == "adjustment by part"), ()))
    form.put("R0140", absorbed, f"the parts' own, within {PREFIX}.ring_fenced.before_taxes")
    form.put("R0150", whole - before, f"{PREFIX}.ring_fenced.scr - {PREFIX}.ring_fenced.before_taxes")
    lost = before - absorbed - at.total("scr.basic", "scr.operational")
    form.put("R0120", lost, "the parts' basic SCRs and operational risks, less the insurer's as a whole")
    form.check("Ring-fencing never adds diversification", "R0120", NIL, ">=")
    notional = parts.before_taxes * whole / (parts.before_taxes.sum() or 1.0)
    for row, name in (("R0410", "remaining"), ("R0420", "ring_fenced"), ("R0430", "matching")):
        form.put(row, notional.sum(where=kind == KINDS.index(name)), f"its part of {PREFIX}.ring_fenced.scr")
    form.check("The SCR is the sum of the notional SCRs", "R0200", form.total(codes(410, 3)))
    form.put("R0450", _FULL if parts.fenced.any() else _NO_ADJUSTMENT, "ring_fenced_funds")
    gross = form.under("C0040")
    for row, *_ in _MODULES.values():
        share = gross[row] * form["R0120"] / (gross["R0100"] - gross["R0070"])
        form.derive(f"{row}:C0050", share, "the module times R0120, over the basic SCR less intangibles")
    form.note(
        "S.25.01 and S.26 are those of the whole insurer. Each fund's own templates, SR.25 and SR.26, are not filled."
    )
    return float(whole - before)


def _taxes(form: Form, absorbed: float) -> None:
    form.put("R0590:C0109", _AVERAGE_RATE if absorbed else _NO_RATE, "settings.tax_rate")
    if not absorbed:
        return
    sheet, before, relief = Form(form.filing, "S.02.01", "C0010"), form.under("C0110"), form.under("C0130")
    for row, key, there in (("R0600", "deferred_tax_assets", "R0040"), ("R0630", "deferred_tax_liabilities", "R0780")):
        before.result(row, key)
        before.check("Deferred taxes are those of the balance sheet", row, sheet[there])
    _parts_or_nil(before, "R0600", ("R0610", "R0620"), "The case does not say where the deferred tax assets come from.")
    relief.derive("R0640", form["R0150"], "the adjustment for deferred taxes")
    owed = largest(before["R0630"] - before["R0600"], NIL)
    relief.derive("R0650", largest(relief["R0640"], NIL - owed), "the adjustment, up to the net tax liabilities")
    why = "The case does not say what justifies the part beyond the net deferred tax liabilities."
    _parts_or_nil(relief, "R0640", codes(660, 3), why, "R0650")
    loss = largest(form.total(("R0100:C0040", *codes(120, 3))), NIL)
    relief.derive("R0690", loss * -form.case["tax_rate"], "settings.tax_rate times the loss before taxes")
    relief.check("Deferred taxes absorb no more than the tax on the loss", "R0640", relief["R0690"], ">=")


def _parts_or_nil(form: Form, whole: str, rows: list[str] | tuple[str, ...], why: str, *known: str) -> None:
    rest = (form[whole] - form.total((*known, *rows))).value(form.filing.number)
    if abs(rest.value) > rest.error and form.filing.is_blank(form[row] for row in rows):
        form.leave(rows, why)
    else:
        for row in rows:
            form.put(row, 0.0, f"nothing of {whole} is left for it")
    form.check("The row is the sum of its parts", whole, form.total((*known, *rows)))


def _duration_based(form: Form) -> None:
    held = {name: form.at[f"market.equity.{name}.duration_based"] for name in types_of(form.exercise)}
    charge = sum(x * shock_of(form.at, name, "duration_based").value for name, x in held.items() if x)
    form.put("R0400", charge, f"the fall in {PREFIX}.market.equity.TYPE.duration_based")
    if charge:
        form.leave(["R0440"], "The run does not set the funds under Art. 304 apart.")


def _operational(form: Form, basic: Term) -> None:
    at, premiums = form.at, form.case.tables["premiums"]
    for business, rows in (("life", ("R0100", "R0200", "R0230")), ("non_life", ("R0120", "R0220", "R0250"))):
        for row, name in zip(rows, ("provisions", "premiums", "previous_premiums"), strict=True):
            form.result(row, f"operational.{business}.{name}")
        if form.result_or_nil("transitional.provisions"):
            form.result(rows[0], f"transitional.operational.{business}")
    linked = at.total("best_estimate.unit_linked", "as_a_whole") - form.result_or_nil(
        "transitional.beyond_margin.unit_linked"
    )
    form.put("R0110", linked, f"{PREFIX}.best_estimate.unit_linked + {PREFIX}.as_a_whole")
    is_linked = premiums["line"] == LINES.index("unit_linked")
    for row, column in (("R0210", "gross_earned"), ("R0240", "gross_earned_previous")):
        if linked and not is_linked.any():
            form.leave([row], "premiums has no row for the line unit_linked.")
        else:
            form.put(row, np.sum(premiums[column], where=is_linked), f"premiums.{column}")
    fall = form.result_or_nil("transitional.operational")
    less = f" - {PREFIX}.transitional.operational" * bool(fall)
    form.put("R0130", at["scr.operational.provisions"] - fall, f"{PREFIX}.scr.operational.provisions{less}")
    form.result("R0260", "scr.operational.premiums")
    form.setting("R0330", "unit_linked_expenses")
    form.result("R0340", "scr.operational")

    def factor(name: str) -> float:
        return float(at.parameter(f"operational.{name}"))

    def with_growth(row: str, before: str) -> Term:
        return form[row] + largest(form[row] - form[before] * factor("growth"), NIL)

    life, non_life = (largest(form[row], NIL) for row in ("R0100", "R0120"))
    charge = life * factor("provisions") + non_life * factor("non_life_provisions")
    form.check("The charge is the provisions times their factors", "R0130", charge)
    life, non_life = with_growth("R0200", "R0230"), with_growth("R0220", "R0250")
    charge = life * factor("contributions") + non_life * factor("non_life_premiums")
    form.check("The charge is the premiums and their growth, times their factors", "R0260", charge)
    form.derive("R0300", largest(form["R0130"], form["R0260"]), "the larger of the two charges")
    form.derive("R0310", basic * factor("cap"), "its share of the basic SCR")
    form.derive("R0320", least(form["R0300"], form["R0310"]), "the charge, up to the cap")
    charge = form["R0320"] + form["R0330"] * factor("expenses")
    form.check("Operational risk is the capped charge and a share of the unit-linked expenses", "R0340", charge)
