"""S.26.03, and the rows of S.26.04 for health that is similar to life, for catastrophes, and for the total."""

import numpy as np

from xlcalc.insurer.life.losses import SIMPLIFIED
from xlcalc.insurer.life.modules import LIFE_RISK, SLT_RISK, Module
from xlcalc.insurer.life.simplified import is_exposed
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LINES, SCENARIOS
from xlcalc.reporting.filing import NOT_USED, USED, Filing, Form
from xlcalc.reporting.shocks import BASES, ROUNDING, Provisions, Shock, check_worst, put_charges, put_module, put_shock
from xlcalc.reporting.terms import aggregated

_SHARED = {"mortality": "R0100", "longevity": "R0200", "disability": "R0300", "lapse": "R0400", "expense": "R0500"}
_SHARED |= {"revision": "R0600"}
_LAPSES = {"lapse.up": "R0410", "lapse.down": "R0420", "lapse.mass": "R0430"}
_DISABILITY = {"disability.medical": "R0310", "disability.medical.up": "R0320", "disability.medical.down": "R0330"}
_DISABILITY |= {"disability.income": "R0340"}
_PERMANENT, _MEDICAL = ("lapse_up", "lapse_down"), ("medical_up", "medical_down")
# The scenarios that each row of the closed lists is about. A mass lapse and a revision have no simplification there.
_OF_LIFE = {"R0010": ("mortality",), "R0020": ("longevity",), "R0030": ("disability",), "R0040": _PERMANENT}
_OF_LIFE |= {"R0050": ("expense",), "R0060": ("catastrophe",)}
_OF_HEALTH = {"R0010": ("mortality",), "R0020": ("longevity",), "R0030": _MEDICAL, "R0040": ("disability",)}
_OF_HEALTH |= {"R0050": _PERMANENT, "R0060": ("expense",)}
_CATASTROPHES = {"accident": "R1500", "concentration": "R1510", "pandemic": "R1520"}


def fill(filing: Filing, provisions: Provisions) -> None:
    life, health = Form(filing, "S.26.03"), Form(filing, "S.26.04")
    _module(life, provisions, LIFE_RISK, _SHARED | {"catastrophe": "R0700"}, _LAPSES, _OF_LIFE, "R0800", "R0900")
    _module(health, provisions, SLT_RISK, _SHARED, _LAPSES | _DISABILITY, _OF_HEALTH, "R0700", "R0800")
    _revision(life, "R1000:C0090", "life.revision")
    _revision(health, "R0900:C0090", "health.slt.revision")
    check_worst(health, "R0310", ("R0320", "R0330"))
    for (column, basis), catastrophe, whole in zip(BASES.items(), ("C0250", "C0260"), ("C0270", "C0280"), strict=True):
        slt = health.under(column)
        slt.check("Disability risk is medical expenses and income protection", "R0300", slt.total(("R0310", "R0340")))
        _catastrophes(health.under(catastrophe), basis)
        health.result(f"R1700:{whole}", f"{basis}.health")
        risks = {"slt": slt["R0800"], "non_slt": health["R1400:C0240"], "catastrophe": health[f"R1540:{catastrophe}"]}
        put_module(health.under(whole), "R1700", risks, "health.correlation", "R1600")


def simplified_rows(form: Form, module: Module, *scenarios: str) -> np.ndarray:
    """Of life_simplifications. A row without any amount only says that a product does not bear the risk."""
    rows = form.case.tables["life_simplifications"]
    chosen = np.isin(rows["scenario"], [SCENARIOS.index(x) for x in scenarios]) & np.isin(rows["line"], module.lines)
    return np.asarray(chosen & is_exposed(rows))


def _module(
    form: Form,
    provisions: Provisions,
    module: Module,
    risks: dict[str, str],
    below: dict[str, str],
    lists: dict[str, tuple[str, ...]],
    relief: str,
    whole: str,
) -> None:
    without_values: set[str] = set()  # where a simplification is used, only the charges are reported
    for row, scenarios in lists.items():
        is_used = bool(simplified_rows(form, module, *scenarios).any())
        without_values |= set(scenarios if is_used else ())
        if scenarios == _PERMANENT:
            _lapse_options(form, f"{row}:C0010", module, is_used)
        else:
            form.put(f"{row}:C0010", USED if is_used else NOT_USED, "life_simplifications")
    scenario_of = {key: scenario for scenario, key in module.scenarios.items()}
    for key, row in (risks | below).items():
        words = key.split(".")
        parents = (f"{module.key}.{'.'.join(words[:count])}" for count in range(1, len(words)))
        with form.unless_entered(*parents):
            put_charges(form, row, f"{module.key}.{key}")
            if key in scenario_of and scenario_of[key] not in without_values:
                with form.unless_entered(f"{module.key}.{key}"):
                    put_shock(
                        form, row, _shock(form, provisions, module, scenario_of[key]), f"{PREFIX}.{module.key}.{key}"
                    )
    check_worst(form, "R0400", tuple(_LAPSES.values()))
    put_charges(form, whole, module.key)
    for column in map(form.under, BASES):
        put_module(column, whole, {x: column[row] for x, row in risks.items()}, f"{module.key}.correlation", relief)


def _lapse_options(form: Form, name: str, module: Module, is_simplified: bool) -> None:
    """Option 1 is the formula. Option 2, for groups of policies, is a matter of the user's model or model points."""
    losses = (x for x in form.run.life.losses if x.scenario.startswith("lapse") and x.line in module.lines)
    if any(x.gross > ROUNDING and x.source != SIMPLIFIED for x in losses):
        single, grouped = ("1", "1,2") if is_simplified else ("9", "2")
        form.leave([name], f"Write {single} if your cash flows or policies are by single policy, and else {grouped}.")
    else:
        form.put(name, "1" if is_simplified else "9", "life_simplifications")


def _shock(form: Form, provisions: Provisions, module: Module, scenario: str) -> Shock:
    """The sensitive liabilities are those of the products that the shock hits. It moves no asset but recoverables."""
    hit = [x for x in form.run.life.losses if x.scenario == scenario and x.line in module.lines]
    hit = [x for x in hit if abs(x.gross) + abs(x.absorbed) > ROUNDING]
    chosen = provisions.of_products(
        np.array([x.line for x in hit], np.intp), np.array([x.product for x in hit], object)
    )
    chosen |= np.isin(provisions.rows.line, [x.line for x in hit if x.source == SIMPLIFIED and not x.product])
    owed = provisions.value(chosen) + form.at["as_a_whole"] * any(LINES[x.line] == "unit_linked" for x in hit)
    key = f"{module.key}.{module.scenarios[scenario]}"
    return Shock(0.0, 0.0, owed, form.at[f"{key}.obligations"], form.at[f"{key}.discretionary"])


def _revision(form: Form, name: str, key: str) -> None:
    """Reported only if the user's exercise has a shock of its own."""
    exercise = form.exercise
    standard = next((x for x in exercise.built_in() if x.name == exercise.base), exercise)
    if exercise[key].value != standard[key].value:
        form.put(name, exercise[key].value, f"the parameter {key}")


def _catastrophes(form: Form, basis: str) -> None:
    """Discretionary benefits absorb none of these, so the net parts are the gross ones."""
    form.result("R1540", f"{basis}.health.catastrophe")
    with form.unless_entered("health.catastrophe"):
        for name, row in _CATASTROPHES.items():
            form.result(row, f"scr.health.catastrophe.{name}")
    form.derive("R1530", form["R1540"] - form.total(_CATASTROPHES.values()), "the total less its parts")
    parts = [form[row] for row in _CATASTROPHES.values()]
    form.check("The total is its parts, aggregated as independent", "R1540", aggregated(parts, 0))
