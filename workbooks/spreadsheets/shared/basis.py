"""What a run's figures are of and rest on, in a few lines above the summary."""

import numpy as np

from workbooks.case.settings import settings_of
from workbooks.layout import Block, Fact, Heading
from xlcalc.case import Case
from xlcalc.curves.alternative import is_from_market
from xlcalc.exercises import Exercise
from xlcalc.pension.mechanisms.balance_sheet import is_stochastic
from xlcalc.programmes import PENSION_FUNDS, sector_of

_MATURITIES = (1, 10, 30)
_FREQUENCIES = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}


def basis(case: Case, exercise: Exercise, blank: bool, prefix: str) -> list[Block]:
    """As at the last run, but for the name, which no run reads. A blank workbook has the same rows."""
    sector = sector_of(exercise)
    is_fund, who = sector == PENSION_FUNDS, sector.undertaking
    facts = {
        "Date": case["valuation_date"].isoformat(),
        "Currency": case["currency"],
        "Curve": _curve(case, exercise),
        "Mortality": _mortality(case),
        "Timing": _timing(case) if is_fund else "cash flows in the table obligations are paid at each year's end",
        "Valuation": _valuation(case) if is_fund else "deterministic, with the SCR by the standard formula",
    }
    lines = {"Exercise": exercise.title} | (dict.fromkeys(facts, "the first run fills this in") if blank else facts)
    return [
        Heading("Basis of the last run"),
        Fact(f"{prefix}.{who}", formula=f'"{who.capitalize()}: "&IFERROR(settings.{who},"not set")'),
        *(Fact(f"{prefix}.{label.lower()}", f"{label}: {text}") for label, text in lines.items()),
    ]


def _curve(case: Case, exercise: Exercise) -> str:
    curve = case.tables["curve"]
    rates = dict(zip(curve["maturity"].tolist(), curve["rate"].tolist(), strict=True))
    years = [x for x in _MATURITIES if x in rates]
    points = (
        f"{_and([f'{rates[x]:.3%}' for x in years])} at year{'s' * (len(years) > 1)} {_and([str(x) for x in years])}"
    )
    text = f"spot rates up to year {len(rates)}, with {points}"
    if is_from_market(exercise):
        text = f"given as {text}. The sheet Curves used has it as this law extrapolates it"
    is_adjusted = "apply_volatility_adjustment" in settings_of(exercise) and case["apply_volatility_adjustment"]
    return text + ". The volatility adjustment is added" * bool(is_adjusted)


def _and(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _mortality(case: Case) -> str:
    table = case.tables["mortality"]
    if not case.size("mortality"):
        return "no table is given"
    years = table["year"][~np.isnan(table["year"])]
    parts = [f"ages {table['age'].min():.0f} to {table['age'].max():.0f}"]
    parts.append("by sex" if (table["sex"] >= 0).any() else "both sexes together")
    if len(years):
        parts.append(f"by calendar year from {years.min():.0f} to {years.max():.0f}")
    if table["improvement"].any():
        parts.append("improving" + (f" from {case['mortality_year']:.0f}" if case["mortality_year"] else ""))
    elif not len(years):
        parts.append("without improvement")
    parts += [f"{case['mortality_factor']:.1%} of the table"] * (case["mortality_factor"] != 1)
    parts += ["with experience factors"] * bool((table["experience_factor"] != 1).any())
    parts += [f"ages shifted by {case['age_shift']:+g}"] * bool(case["age_shift"])
    return ", ".join(parts)


def _timing(case: Case) -> str:
    often = _FREQUENCIES[int(case["payments_per_year"])]
    parts = {
        "members": f"members' pensions are paid {often} in {case['payment_timing']}",
        "cash_flows": f"cash flows are paid at the {case['cash_flow_timing']} of each year",
    }
    return ", and ".join(text for table, text in parts.items() if case.size(table)) or "no payments are given"


def _valuation(case: Case) -> str:
    if not is_stochastic(case):
        return "deterministic"
    if case.size("economic_scenarios"):
        return "stochastic, along the scenarios of economic_scenarios"
    return f"stochastic, along {case['paths']:,.0f} paths from the seed {case['seed']:.0f}"
