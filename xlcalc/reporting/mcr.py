"""S.28.01, or a composite's S.28.02."""

from xlcalc import mcr
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.reporting.filing import Filing, Form
from xlcalc.reporting.layout import MCR_ROWS
from xlcalc.reporting.terms import NIL, Term, largest, least, total

_OF_BOTH_ACTIVITIES = ("R0010:C0010", "R0010:C0020", "R0200:C0070", "R0200:C0080")
_LIFE_ROWS = {"guaranteed": "R0210", "discretionary": "R0220", "unit_linked": "R0230", "other_life": "R0240"}


def fill(filing: Filing) -> None:
    if len(mcr.KINDS[filing.run.at["mcr.kind"]]) > 1:
        _composite(Form(filing, "S.28.02", "C0130"))
        return
    form = Form(filing, "S.28.01", "C0070")
    form.result("R0010:C0010", "mcr.linear.non_life")
    _non_life(form, "C0010", "C0020", "C0030")
    form.result("R0200:C0040", "mcr.linear.life")
    _life(form, "C0040", "C0050", "C0060", {key: (form.at[f"mcr.{key}"], f"{PREFIX}.mcr.{key}") for key in _LIFE_ROWS})
    form.setting("R0250:C0060", "total_capital_at_risk")
    _overall(form, "R0010:C0010", "R0200:C0040")


def _net(form: Form, line: str) -> tuple[float, str]:
    deducted = form.result_or_nil(f"transitional.beyond_margin.{line}")
    source = f"{PREFIX}.best_estimate.{line} - {PREFIX}.recoverables.{line}"
    value = form.at[f"best_estimate.{line}"] - form.at[f"recoverables.{line}"] - deducted
    return value, source + ", less the transitional deduction" * bool(deducted)


def _non_life(form: Form, result: str, provisions: str, premiums: str, is_written: bool = True) -> None:
    """A volume is never below nil."""
    charges, factors = [], form.at.parameter("mcr.factors")
    for line, row in MCR_ROWS.items():
        volumes = {
            provisions: _net(form, line),
            premiums: (form.at[f"mcr.written.{line}"], f"{PREFIX}.mcr.written.{line}"),
        }
        for (column, (volume, source)), factor in zip(volumes.items(), factors[LIKE_NON_LIFE.index(line)], strict=True):
            form.put(
                f"{row}:{column}", max(volume, 0.0) * is_written, source if is_written else "none in this activity"
            )
            charges.append(form[f"{row}:{column}"] * factor)
    form.check("The linear MCR is the volumes times their factors", f"R0010:{result}", total(charges))


def _life(form: Form, result: str, provisions: str, at_risk: str, volumes: dict[str, tuple[float, str]]) -> None:
    charges = [form[f"R0250:{at_risk}"] * form.at.parameter("mcr.life.capital_at_risk")]
    for key, row in _LIFE_ROWS.items():
        volume, source = volumes.get(key, (0.0, "none in this activity"))
        form.put(f"{row}:{provisions}", max(volume, 0.0), source)
        charges.append(form[f"{row}:{provisions}"] * form.at.parameter(f"mcr.life.{key.removesuffix('_life')}"))
    form.check("The linear MCR is the volumes times their factors", f"R0200:{result}", total(charges))


def _corridor(form: Form, linear: str, scr: str, cap: str, floor: str) -> Term:
    for row, key in ((cap, "mcr.cap"), (floor, "mcr.floor")):
        form.derive(row, form[scr] * form.at.parameter(key), "its share of the SCR")
    return least(largest(form[linear], form[floor]), form[cap])


def _overall(form: Form, *linear: str) -> None:
    keys = {
        "R0300": "mcr.linear",
        "R0310": "scr",
        "R0340": "mcr.combined",
        "R0350": "mcr.absolute_floor",
        "R0400": "mcr",
    }
    for row, key in keys.items():
        form.result(row, key)
    form.check("The linear MCR is the sum of its parts", "R0300", form.total(linear))
    form.check("The SCR is that of S.25.01", "R0310", Form(form.filing, "S.25.01")["R0220:C0100"])
    combined = _corridor(form, "R0300", "R0310", "R0320", "R0330")
    form.check("The combined MCR is the linear one, between the floor and the cap", "R0340", combined)
    form.check("The MCR is the combined one or the absolute floor", "R0400", largest(form["R0340"], form["R0350"]))
    Form(form.filing, "S.23.01").check(f"The MCR is that of {form.template}", "R0600:C0010", form["R0400"])


def _composite(form: Form) -> None:
    """The non-life activity has the non-life and non-SLT lines, and the annuities that come from them."""
    at, (annuities, source) = form.at, _net(form, "non_life_annuities")
    form.result("R0010:C0010", "mcr.linear.non_life")
    _non_life(form, "C0010", "C0030", "C0040")
    form.put("R0010:C0020", 0.0, "none in this activity")
    _non_life(form, "C0020", "C0050", "C0060", is_written=False)
    linear = at["mcr.activity.non_life"] - at["mcr.linear.non_life"]
    form.put("R0200:C0070", linear, f"{PREFIX}.mcr.activity.non_life - {PREFIX}.mcr.linear.non_life")
    _life(form, "C0070", "C0090", "C0100", {"other_life": (annuities, source)})
    form.put("R0250:C0100", 0.0, "none in this activity")
    volumes = {key: (at[f"mcr.{key}"], f"{PREFIX}.mcr.{key}") for key in _LIFE_ROWS}
    if annuities:
        volumes["other_life"] = at["mcr.other_life"] - annuities, f"{PREFIX}.mcr.other_life, less the annuities"
    if annuities * volumes["other_life"][0] < 0:
        form.note(
            "Either the non-life annuities or the other life provisions are negative. The whole MCR sets one against "
            "the other (Art. 251), while each activity's stops at nil (Art. 252), so R0300 is below their sum."
        )
    form.result("R0200:C0080", "mcr.activity.life")
    _life(form, "C0080", "C0110", "C0120", volumes)
    form.setting("R0250:C0120", "total_capital_at_risk")
    _overall(form, *_OF_BOTH_ACTIVITIES)
    parts = {"non_life": ("C0140", "R0010:C0010", "R0200:C0070"), "life": ("C0150", "R0010:C0020", "R0200:C0080")}
    for (activity, (column, *linears)), kind in zip(parts.items(), mcr.KINDS[at["mcr.kind"]], strict=True):
        _notional(form.under(column), activity, kind, form.total(linears))
    health = {"non-SLT": ("medical_expense", "income_protection", "workers_compensation"), "SLT": ("health_slt",)}
    for (name, lines), activity in zip(health.items(), ("non-life", "life"), strict=True):
        if amount := sum(_net(form, line)[0] for line in lines):
            form.note(f"{name} health, with net provisions of {form.shown(amount)}, is taken as {activity} activity.")


def _notional(form: Form, activity: str, kind: str, linear: Term) -> None:
    form.result("R0500", f"mcr.activity.{activity}")
    form.check("The activity's linear MCR is the sum of its parts", "R0500", linear)
    share = form["R0500"] / form.total(_OF_BOTH_ACTIVITIES)
    scr = Form(form.filing, "S.25.01")["R0200:C0100"] * share
    form.derive("R0510", scr, "the SCR before add-ons, shared by the linear MCRs")
    for row, key in (("R0520", "mcr.cap"), ("R0530", "mcr.floor")):
        form.derive(row, form["R0310:C0130"] * share * form.at.parameter(key), "its share of the SCR")
    combined = least(largest(form["R0500"], form["R0530"]), form["R0520"])
    form.derive("R0540", combined, "the linear MCR, between the floor and the cap")
    floor = mcr.absolute_floor(kind, form.exercise).value * (form.case["one_euro"] or 1.0)
    form.put("R0550", floor, "the parameter mcr.absolute_floor")
    if form.at[f"mcr.notional.{activity}"] is None:
        form.leave(["R0560"], "The linear MCR is not above nil, so the SCR cannot be shared by it.")
    form.result("R0560", f"mcr.notional.{activity}")
    words = "The notional MCR is the combined one or the absolute floor"
    form.check(words, "R0560", largest(form["R0540"], form["R0550"], NIL))
