"""From the modules' charges to the SCR."""

from xlcalc.figure import Figure
from xlcalc.insurer.capital import equivalent, ring_fenced
from xlcalc.insurer.capital.operational import operational_charges, operational_risk
from xlcalc.insurer.capital.ring_fenced import faults
from xlcalc.insurer.market import MarketRisk
from xlcalc.insurer.market.charges import put_combined
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Section
from xlcalc.lines_of_business import PARTS
from xlcalc.scr import modules
from xlcalc.scr.aggregation import intangible_scr
from xlcalc.scr.loss_absorption import by_discretionary_benefits, tax_relief

__all__ = ["basic_scr", "capital_requirement", "faults", "operational_charges", "operational_risk"]


def basic_scr(at: Section) -> None:
    exercise = at.exercise
    at.put("scr.intangible", lambda: intangible_scr(at["intangible_assets"], exercise))
    with at.figure("scr.non_life") as figure:
        premium, catastrophe, lapse = (at[f"scr.non_life.{x}"] for x in ("premium_reserve", "catastrophe", "lapse"))
        figure.result = modules.non_life_scr(premium, catastrophe, lapse, exercise)

    def health(scr: str) -> Figure:
        slt, catastrophe = at[f"{scr}.health.slt"], at[f"{scr}.health.catastrophe"]
        return modules.health_scr(slt, at["scr.health.non_slt"], catastrophe, exercise)

    def basic(scr: str) -> Figure:
        charges = {risk: at[f"{scr}.{risk}"] for risk in ("market", "default", "life", "health")}
        charges |= {risk: at[f"scr.{risk}"] for risk in ("non_life", "intangible")}
        return modules.basic_scr(**charges, exercise=exercise)

    put_combined(at, "health", health)
    put_combined(at, "basic", basic)


def capital_requirement(undertaking: Undertaking, market: MarketRisk) -> ring_fenced.Parts:
    at = undertaking.at
    # Only a rise in tax assets has to be demonstrated. A fall in the liabilities always counts.
    with at.figure("scr.adjustment.tax_limit", at.cite("adjustment_taxes")) as limit:
        limit.result = max(at.setting("deferred_tax"), at["deferred_tax_liabilities"] - at["deferred_tax_assets"])
    _doubt_absorption(undertaking)
    _adjustment(at, "modular", "scr.net.basic")
    if has_choice := at.exercise.applies("equivalent_scenario"):
        equivalent.equivalent_scenario(undertaking, market)
        _adjustment(at, "equivalent", "scr.equivalent.net")
    for part in ("provisions", "taxes"):
        with at.figure(f"scr.adjustment.{part}", at.cite(f"adjustment_{part}")) as figure:
            method = at.setting("absorbency_method") if has_choice else "modular"
            figure.result = at[f"scr.adjustment.{method}.{part}"]
    parts = "scr.adjustment.provisions", "scr.adjustment.taxes"
    at.put("scr.adjustment", lambda: at.total(*parts), at.cite("adjustment"))
    at.put("scr.diversified", lambda: at.total("scr.basic", "scr.operational", "scr.adjustment"), at.cite("insurer"))
    funds = ring_fenced.notional_scrs(undertaking)
    with at.figure("scr", at.cite("insurer")) as figure:
        figure.result = at["scr.diversified" if at["ring_fenced.scr"] is None else "ring_fenced.scr"]
    return funds


def _doubt_absorption(undertaking: Undertaking) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    loss, rate, limit = at.peek("scr.net.basic"), case["tax_rate"], case["deferred_tax"]
    owed = max(at.peek("deferred_tax_liabilities") - at.peek("deferred_tax_assets"), 0.0)
    for given, missing, most in (
        ("tax_rate", "deferred_tax", max((rate or 0.0) * loss - owed, 0.0)),
        ("deferred_tax", "tax_rate", limit),
        ("deferred_tax_liabilities", "tax_rate", case["deferred_tax_liabilities"]),
    ):
        if case[given] and case.settings[missing].origin == "default":
            absorbed = "no more than the net liabilities" if rate and owed else "nothing of the SCR"
            text = f"{given} is set and {missing} is not, so deferred taxes absorb {absorbed}."
            undertaking.doubt(missing, text, most)
            break
    words = ".net", ".absorbed.", ".adjustment", ".discretionary"
    entered = any(word in key for key in case.entered for word in words)
    modelled = PARTS.index("discretionary") in case.tables["shocked_obligations"]["part"]
    if at.peek("discretionary") > 0 and not (modelled or entered or case.size("ring_fenced_funds")):
        text = "No scenario has discretionary cash flows, so bonuses are never cut. Give them for each net charge."
        undertaking.doubt("shocked_obligations", text, min(at.peek("discretionary"), loss))


def _adjustment(at: Section, method: str, net_basic: str) -> None:
    key = f"scr.adjustment.{method}"
    with at.figure(f"{key}.provisions") as figure:
        figure.result = by_discretionary_benefits(at["scr.basic"], at[net_basic], at["discretionary"], at.exercise)
    with at.figure(f"{key}.taxes", at.cite("adjustment_taxes")) as figure:
        loss = at.total("scr.basic", f"{key}.provisions", "scr.operational")
        figure.result = -tax_relief(loss, at.setting("tax_rate"), at["scr.adjustment.tax_limit"])
