"""The second stage: each balance sheet with its mechanisms, and what moved it. The workbook repeats it in formulas."""

from collections.abc import Mapping
from dataclasses import replace

from xlcalc.figure import Figure
from xlcalc.ledger import Section
from xlcalc.pension.mechanisms import balance_sheet, sponsor_facts
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS as FLEXIBLE
from xlcalc.pension.mechanisms.balance_sheet import DEFERRED_TAXES, ITEMS, Mechanisms
from xlcalc.pension.mechanisms.security import Security
from xlcalc.pension.projected import results
from xlcalc.pension.stress.classification import RISKS
from xlcalc.pension.stress.projections import Projections
from xlcalc.pension.stress.revaluation import ASSETS, BENEFITS, OPTIONAL
from xlcalc.pension.stress.rules import Rules
from xlcalc.provisions.benefits import CUTS, KINDS

EMPLOYERS = tuple(f"sponsor.employers.{key}" for key in ("pd", "counterparty_pd", "maximum"))
# A scenario takes these from the baseline, so that one approach values both (3.24).
SPONSOR_FACTS = tuple(f"sponsor.{key}" for key in (*sponsor_facts.CREDIT, "duration", "recovery", "correlation"))
MECHANISMS = {"risk_margin": -1, "sponsor_support": 1, "protection_scheme": 1, "reductions": 1}


def put_sheets(
    baseline: Section, curves: Mapping[str, Figure], rules: Rules, projections: Projections | None = None
) -> None:
    """`curves` has the discount curve of every balance sheet, by its prefix."""
    scenarios = [baseline.ledger.section(prefix) for prefix in curves if prefix != baseline.prefix]
    put_baseline(baseline, rules)
    projected = {baseline.prefix: projections.projector.baseline(baseline)} if projections else {}
    for at in scenarios:
        _put_position(at, baseline, rules)
        if projections:
            projected[at.prefix] = projections.put_absorbed(at, baseline, projected[baseline.prefix])
        else:
            _put_absorbed(at, baseline, rules)
        _put_benefits(at, baseline, rules)
    rules.choose_methods(baseline, scenarios)
    for at in (baseline, *scenarios):
        security = Security(at, at, curves[at.prefix])
        balance_sheet.put_simplifications(at, security)
        mechanisms = results.measured(at, projected[at.prefix]) if projected else balance_sheet.reported(at, security)
        if at != baseline:
            _put_deferred_taxes(at, baseline, mechanisms)
            mechanisms = replace(mechanisms, tax_relief=lambda: at["tax_relief"])
        balance_sheet.put_mechanisms(at, mechanisms, split=True)
        balance_sheet.put_totals(at)
        _put_national(at)
        if projected:
            results.put_projection(at, projected[at.prefix])


def put_baseline(at: Section, rules: Rules) -> None:
    at.put("best_estimate", lambda: at.total(*BENEFITS), "HBS.4.3")
    at.put("financial_assets", lambda: at.total(*ASSETS), "HBS.11.1")
    for key in DEFERRED_TAXES:
        at.put(key, lambda: at.setting(key), "HBS.11.10")
    _put_net_assets(at, at)
    _put_deficit(at, at, rules)
    sponsor_facts.put_sponsor_facts(at)


def put_stressed(at: Section, baseline: Section, rules: Rules) -> None:
    """From what `at` holds: the changes, the effect of longevity, and the scope of the shocks."""
    _put_position(at, baseline, rules)
    _put_absorbed(at, baseline, rules)
    _put_benefits(at, baseline, rules)


def _put_position(at: Section, baseline: Section, rules: Rules) -> None:
    paragraph = at.exercise.cite("stress_test")
    for key in (*ASSETS, "pure_dc", "duration", *OPTIONAL):
        at.put(key, lambda: None if baseline[key] is None else baseline[key] + (at[f"change.{key}"] or 0.0), paragraph)
    for key in (*EMPLOYERS, *SPONSOR_FACTS):
        at.put(key, lambda: baseline[key], "HBS.7.56" if key in EMPLOYERS else paragraph)
    sponsor_facts.put_maximum(at)
    at.put(
        "financial_assets",
        lambda: baseline["financial_assets"] + sum(at[key] - baseline[key] for key in ASSETS),
        paragraph,
    )
    _put_net_assets(at, baseline)
    with at.figure("added_deficit", paragraph) as added:
        margin, rise = rules.margin_before_benefits(baseline), at.total(*(f"change.{key}" for key in BENEFITS))
        before = max(baseline["best_estimate"] + margin - baseline["net_assets"], 0.0)
        added.result = baseline["best_estimate"] + rise + margin - at["net_assets"] - before


def _put_absorbed(at: Section, baseline: Section, rules: Rules) -> None:
    """Benefits that are not yet granted take whatever the scenario adds to the deficit."""
    paragraph = at.exercise.cite("stress_test")
    at.put("absorbable", lambda: _absorbable(at, baseline, rules), paragraph)
    balance_sheet.put_absorbed_by_benefits(
        at, lambda kind: baseline[f"best_estimate.{kind}"] + at[f"change.best_estimate.{kind}"], paragraph
    )


def _put_benefits(at: Section, baseline: Section, rules: Rules) -> None:
    paragraph = at.exercise.cite("stress_test")
    for kind, key in zip(KINDS, BENEFITS, strict=True):
        at.put(
            key,
            lambda: baseline[key] + at[f"change.{key}"] - (at[f"absorbed.{kind}"] if kind in FLEXIBLE else 0.0),
            paragraph,
        )
    at.put(
        "best_estimate", lambda: baseline["best_estimate"] + sum(at[key] - baseline[key] for key in BENEFITS), paragraph
    )
    _put_deficit(at, baseline, rules)


def _absorbable(at: Section, baseline: Section, rules: Rules) -> float:
    """Benefits that absorb only market or only longevity risk take no more than that part of the loss."""

    def loss() -> float:
        return float(at.total(*(f"change.{key}" for key in BENEFITS)) + baseline["net_assets"] - at["net_assets"])

    most = at["added_deficit"] if rules.surplus_goes_first(at) else loss()
    risks = at.setting("benefits_absorb")
    if risks in ("all", at["scope"]):
        return float(most)
    part = -at["effect.longevity"] if risks == "pension" else loss() + at["effect.longevity"]
    return float(min(most, part)) if at["scope"] == "all" else 0.0


def _put_net_assets(at: Section, baseline: Section) -> None:
    at.put("contingent_assets", lambda: at.setting("contingent_assets"), "HBS.7.5")
    at.put("other_liabilities", lambda: at.setting("other_liabilities") - at.setting("subordinated_loans"), "3.4, 3.14")
    at.put("net_assets", lambda: balance_sheet.net_assets(at, baseline), "HBS.7.9")


def _put_deficit(at: Section, baseline: Section, rules: Rules) -> None:
    balance_sheet.put_capacity_of_benefits(at)
    rules.put_risk_margin(at, baseline)
    balance_sheet.put_deficit(at)
    at.put("sponsor.covered", lambda: at.setting("protection_coverage") * at["provisions"], "HBS.8.4")


def _tax_relief(at: Section, baseline: Section, mechanisms: Mechanisms) -> float:
    """Tax on the loss that the mechanisms leave (SCR.2.25), while the last resort fills only what the relief does not.

    That pair of equations has three cases: the last resort is idle, used in part, or exhausted.
    """
    if not (rate := at.setting("tax_rate")):
        return 0.0
    item, last_resorts = at["balancing_item"], () if mechanisms.is_measured else CUTS
    regular = sum(mechanisms.regular(one) for one in ITEMS if mechanisms.is_measured or one not in (*CUTS, item))
    left_before = baseline["deficit"] - baseline.total(*ITEMS.values())
    if_idle = rate * (at["deficit"] - regular - left_before)
    if_in_part = -rate * left_before / max(1 - rate, 1e-9)
    room = sum(at.setting(f"{cut}_limit") for cut in last_resorts) * max(at["best_estimate"], 0.0)
    relief = max(if_in_part, if_idle - rate * room) if item == "none" else if_in_part
    if mechanisms.is_measured or not (item == "sponsor" and at.setting("sponsor_can_withdraw")):
        relief = min(relief, if_idle)
    return float(max(min(relief, at.setting("deferred_tax")), -at.setting("deferred_tax")))


def _put_deferred_taxes(at: Section, baseline: Section, mechanisms: Mechanisms) -> None:
    at.put("tax_relief", lambda: _tax_relief(at, baseline, mechanisms), "SCR.2.25-26")
    assets, owed = DEFERRED_TAXES
    at.put(owed, lambda: max(baseline[owed] - at["tax_relief"], 0.0), "3.14, HBS.11.10")
    at.put(assets, lambda: max(at["tax_relief"] - baseline[owed], 0.0) + baseline[assets], "3.14, HBS.11.10")


def _put_national(at: Section) -> None:
    def eligible() -> float:
        return at["financial_assets"] - at["other_liabilities"]

    def provisions() -> float | None:
        return at["national.provisions"]

    at.put("national.excess_of_assets", lambda: None if (owed := provisions()) is None else eligible() - owed, "3.6")
    at.put("national.funding_ratio", lambda: eligible() / owed if (owed := provisions()) and owed > 0 else None, "3.6")
    for name in ("requirement", "minimum"):
        with at.figure(key := f"national.{name}", "3.5") as required:
            ratio = None if (owed := provisions()) is None else at.setting(f"national_{name}")
            required.result = None if ratio is None else ratio * owed
        at.put(f"{key}_surplus", lambda: None if at[key] is None else eligible() - at[key], "3.5")


def put_effects(at: Section, baseline: Section) -> None:
    """The change in the excess of assets: each risk alone, their interaction, and then each mechanism."""
    paragraph = at.exercise.cite("stress_test")

    def change(key: str) -> float:
        return at[key] - baseline[key]

    at.put("effect.benefits", lambda: at.total(*(f"absorbed.{kind}" for kind in FLEXIBLE)), paragraph)
    with at.figure("effect.interaction", paragraph) as interaction:
        together = change("net_assets") - change("best_estimate") - at["effect.benefits"]
        interaction.result = together - at.total(*(f"effect.{risk}" for risk in RISKS))
    for key, sign in MECHANISMS.items():
        at.put(f"effect.{key}", lambda: sign * change(key), paragraph)
    at.put("effect.deferred_taxes", lambda: change(DEFERRED_TAXES[0]) - change(DEFERRED_TAXES[1]), paragraph)
    at.put("effect", lambda: change("excess_of_assets"), paragraph)
