"""S.26.02."""

import numpy as np

from xlcalc.grouping import by_name, totals
from xlcalc.insurer.default.type_2 import shock_on, usual_keys
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import Filing, Form
from xlcalc.reporting.layout import NAME_ROWS
from xlcalc.reporting.terms import aggregated
from xlcalc.scr.default.loss_given_default import KINDS

IMPAIRED = "scr.default.type_2.impaired_loans"


def fill(filing: Filing) -> None:
    form = Form(filing, "S.26.02", "C0080")
    at, options = form.at, _simplifications(form)
    source = "reinsurers.simplified_lgd and settings.default_type_1_simplified"
    form.put("R0010:C0010", ",".join(options) or "9", source)
    is_own = ~np.isnan(form.case.tables["reinsurers"]["mitigation"])
    if (is_own.any() or form.case.size("exposures")) and form["R0010:C0010"] not in filing.given:
        form.note(
            "R0010 takes your own mitigation and losses given default to be no simplifications. If they follow "
            "Art. 109, 110 or 111, give it with the option 3, 4 or 7 in template_cells."
        )
    form.result("R0400", "scr.default")
    form.result("R0400:C0070", "scr.net.default")
    form.result("R0100", "scr.default.type_1")
    form.result("R0300", "scr.default.type_2")
    if "6" not in options:
        with form.unless_entered("default.type_1"):
            _names(form)
    with form.unless_entered("default.type_2"):
        form.result("R0310:C0050", "scr.default.type_2.overdue")
        keys = dict.fromkeys([*usual_keys(form.exercise), *[IMPAIRED] * form.has_result(IMPAIRED)])
        form.put("R0320:C0050", at.total(*keys), " + ".join(f"{PREFIX}.{key}" for key in keys))
    types = form["R0100"], form["R0300"]
    form.derive("R0330", form["R0400"] - form.total(("R0100", "R0300")), "the total less its parts")
    words = "The total is the two types, aggregated with their correlation"
    form.check(words, "R0400", aggregated(types, at.parameter("default.correlation")))
    overdue, usual = (at.parameter(f"default.{name}") for name in ("overdue", "type_2"))
    charge = form["R0310:C0050"] * overdue + form["R0320:C0050"] * usual
    if impaired := form.result_or_nil(IMPAIRED):  # they have no row, and a factor of their own
        charge += form.amount(impaired) * (at.parameter(shock_on("impaired_loans", form.exercise)) - usual)
    form.check("Type 2 is the losses given default times their factors", "R0300", charge)
    form.check("The net charge is no more than the gross one", "R0400", form["R0400:C0070"], ">=")
    if form.run.undertaking.positions.is_class("mortgage_loan").any():
        form.leave(("R0500:C0090", "R0510:C0090"), "A case has no record of past losses on mortgages.")


def _simplifications(form: Form) -> list[str]:
    """By their numbers in the closed list."""
    is_simplified = form.run.default.contracts.kind == KINDS.index("simplified_reinsurance")
    used = {"5": is_simplified.any(), "6": form.case["default_type_1_simplified"]}
    return [number for number, is_used in used.items() if is_used]


def _names(form: Form) -> None:
    exposures = form.run.default.all
    names, index = by_name(exposures.name)
    lgd, weighted = (totals(index, x, len(names)) for x in (exposures.lgd, exposures.lgd * exposures.pd))
    source = f"the largest single names behind {PREFIX}.scr.default.type_1.lgd"
    for row, name in zip(NAME_ROWS, np.argsort(-lgd, kind="stable")[: np.count_nonzero(lgd > 0)], strict=False):
        if names[name]:
            form.put(f"{row}:C0020", str(names[name]), source)
        else:
            form.leave([f"{row}:C0020"], "The counterparty has no name in the case.")
        form.leave([f"{row}:C0030"], "A case has no legal entity identifiers.")
        form.put(f"{row}:C0050", lgd[name], source)
        form.put(f"{row}:C0060", weighted[name] / lgd[name], source)
