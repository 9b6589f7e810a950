"""S.26.02."""

import numpy as np

from xlcalc.grouping import by_name, totals
from xlcalc.insurer.default.type_2 import usual_keys
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import Filing, Form
from xlcalc.reporting.layout import NAME_ROWS
from xlcalc.reporting.terms import aggregated


def fill(filing: Filing) -> None:
    form = Form(filing, "S.26.02", "C0080")
    at, options = form.at, _simplifications(form)
    form.put("R0010:C0010", ",".join(options) or "9", "the settings of default risk")
    form.result("R0400", "scr.default")
    form.result("R0400:C0070", "scr.net.default")
    form.result("R0100", "scr.default.type_1")
    form.result("R0300", "scr.default.type_2")
    if "6" not in options:
        with form.unless_entered("default.type_1"):
            _names(form)
    with form.unless_entered("default.type_2"):
        form.result("R0310:C0050", "scr.default.type_2.overdue")
        keys = usual_keys(form.exercise)
        form.put("R0320:C0050", at.total(*keys), " + ".join(f"{PREFIX}.{key}" for key in keys))
    types = form["R0100"], form["R0300"]
    form.derive("R0330", form["R0400"] - form.total(("R0100", "R0300")), "the total less its parts")
    words = "The total is the two types, aggregated with their correlation"
    form.check(words, "R0400", aggregated(types, at.parameter("default.correlation")))
    charge = form["R0310:C0050"] * at.parameter("default.overdue") + form["R0320:C0050"] * at.parameter(
        "default.type_2"
    )
    form.check("Type 2 is the losses given default times their factors", "R0300", charge)
    form.check("The net charge is no more than the gross one", "R0400", form["R0400:C0070"], ">=")
    if form.run.undertaking.positions.is_class("mortgage_loan").any():
        form.leave(("R0500:C0090", "R0510:C0090"), "A case has no record of past losses on mortgages.")


def _simplifications(form: Form) -> list[str]:
    """By their numbers in the closed list."""
    return ["6"] * bool(form.case["default_type_1_simplified"])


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
        form.leave([f"{row}:C0030"], "A case has no legal entity identifiers. Write LEI/ and the code, or None.")
        form.put(f"{row}:C0050", lgd[name], source)
        form.put(f"{row}:C0060", weighted[name] / lgd[name], source)
