"""One holistic balance sheet from a fund's position and the methods of its run.

A baseline, each shock of the SCR, each example and each stress scenario is valued here, in the same order: benefits not
yet granted give way, the sponsor and the protection scheme step in, and accrued benefits are cut last (HBS.5.53).
"""

from collections.abc import Callable
from dataclasses import dataclass

from xlcalc.case import Case
from xlcalc.ledger import Section
from xlcalc.pension.mechanisms.security import Security, floored
from xlcalc.pension.mechanisms.sponsor_facts import METHODS
from xlcalc.provisions.benefits import CUTS, KINDS, REDUCTIONS

BENEFITS = ("discretionary", "mixed", "conditional")  # in the order in which they give way
# What fills a deficit, in the order in which it is called on, with its key on the balance sheet.
ITEMS = {"sponsor": "sponsor_support", "protection_scheme": "protection_scheme"} | {
    item: f"reductions.{item}" for item in REDUCTIONS
}
MECHANISMS = (*BENEFITS, *ITEMS)
BALANCING_ITEMS = ("none", *ITEMS)
DEFERRED_TAXES = ("deferred_tax_assets", "deferred_tax_liabilities")
ABSORBED_RISKS = ("all", "market", "pension")
_PARAGRAPHS = dict(zip(ITEMS, ("HBS.7.1", "HBS.8.14-16", "HBS.5.62", "HBS.5.56", "HBS.5.58"), strict=True))
VALUATIONS = ("deterministic", "stochastic")


def is_stochastic(case: Case) -> bool:
    return bool(case["valuation"] == VALUATIONS[1])


@dataclass(frozen=True)
class Mechanisms:
    """`methods` has the balancing item. `regular` values an item that does not balance and is no cut."""

    methods: Section
    regular: Callable[[str], float]
    entry: Callable[[str], float] = lambda item: 0.0  # what entered figures add to the item on the baseline
    recognised: Callable[[str], bool] = lambda item: True  # an example leaves some out
    tax_relief: Callable[[], float] = lambda: 0.0  # which the last resort need not make up
    is_measured: bool = False  # by a projection: every item is `regular`, and one that balances adds what is left

    def value(self, at: Section, item: str) -> float:
        """On the sheet `at`, which has its deficit and the items before this one."""
        if self.is_measured:
            return self.regular(item) + (self._left(at) if self.methods["balancing_item"] == item else 0.0)
        if self.methods["balancing_item"] == item:
            return floored(at, at["deficit"] - self.tax_relief()) if item == "sponsor" else self._uncovered(at, item)
        if item in CUTS:
            limit = at.setting(f"{item}_limit")
            return limit and min(self._uncovered(at, item), limit * max(at["best_estimate"], 0.0))
        return self.regular(item)

    def _left(self, at: Section) -> float:
        return float(max(at["deficit"] - self.tax_relief() - sum(map(self.regular, ITEMS)), 0.0))

    def _uncovered(self, at: Section, item: str) -> float:
        keys = list(ITEMS.values())
        return max(at["deficit"] - self.tax_relief() - at.total(*keys[: keys.index(ITEMS[item])]), 0.0)


def put_mechanisms(at: Section, mechanisms: Mechanisms, split: bool = False) -> None:
    """With `split`, sponsor support is shown by whether it is legally enforceable."""
    for item, key in ITEMS.items():
        if split and item == "sponsor":
            for kind, paragraph in (("enforceable", "HBS.7.1"), ("non_enforceable", "HBS.7.18")):
                with at.figure(f"{key}.{kind}", paragraph) as part:
                    is_ours = (at.setting("sponsor") == "non_enforceable") == (kind == "non_enforceable")
                    part.result = mechanisms.value(at, item) if is_ours else 0.0
            at.put(key, lambda: at.total(f"{key}.enforceable", f"{key}.non_enforceable"), _PARAGRAPHS[item])
        else:
            with at.figure(key, _PARAGRAPHS[item]) as value:
                is_in = mechanisms.recognised(item)
                value.result = mechanisms.value(at, item) + mechanisms.entry(item) if is_in else 0.0


def put_absorbed_by_benefits(at: Section, room: Callable[[str], float], paragraph: str) -> None:
    """Shares out the figure `absorbable`. Each kind can fall by its `room`."""
    for index, kind in enumerate(BENEFITS):
        with at.figure(f"absorbed.{kind}", paragraph) as absorbed:
            most = max(room(kind), 0.0)
            left = most and at["absorbable"] - at.total(*(f"absorbed.{earlier}" for earlier in BENEFITS[:index]))
            absorbed.result = max(min(left, most), 0.0)


def put_measured_absorption(at: Section, absorbed: Callable[[str], float], paragraph: str) -> None:
    """In place of sharing out: a projection says by how much each kind falls."""
    for kind in BENEFITS:
        at.put(f"absorbed.{kind}", lambda: absorbed(kind), paragraph)
    at.put("absorbable", lambda: at.total(*(f"absorbed.{kind}" for kind in BENEFITS)), paragraph)


def benefits_follow_risks(at: Section) -> bool:
    """Whether a loss from their risks lowers them at once (SCR.2.10), or only the fund's position does (SCR.2.11)."""
    return bool(at.setting("benefits_absorb") != "all" or at.setting("loss_absorption") == "specific")


def put_capacity_of_benefits(at: Section) -> None:
    for kind in KINDS[1:]:
        at.put(f"capacity.{kind}", lambda: max(at[f"best_estimate.{kind}"], 0.0), "SCR.2.2-3")


def flexible_benefits(at: Section) -> float:
    return at.total(*(f"capacity.{kind}" for kind in KINDS[1:]))


def net_assets(at: Section, baseline: Section) -> float:
    """What the fund has for its obligations. A change in deferred taxes comes after the mechanisms (SCR.2.25)."""
    taxes = baseline["deferred_tax_assets"] - baseline["deferred_tax_liabilities"]
    return float(at.total("financial_assets", "contingent_assets") - at["other_liabilities"] + taxes)


def put_deficit(at: Section) -> None:
    at.put("provisions", lambda: at.total("best_estimate", "risk_margin"), "HBS.7.66")
    at.put("deficit", lambda: at["provisions"] - at["net_assets"], "HBS.7.9")


def put_simplifications(at: Section, security: Security) -> None:
    for method in METHODS:
        at.put(f"sponsor.{method}", lambda: security.simplification(method), "HBS.7.61")


def reported(at: Section, security: Security) -> Mechanisms:
    """Those of a baseline or a stress scenario, which shows every simplification. An entered one counts."""

    def regular(item: str) -> float:
        if item == "sponsor" and (method := at["sponsor.method"]) in METHODS:
            return floored(at, at[f"sponsor.{method}"])
        return security.value(item)

    return Mechanisms(at, regular)


def put_totals(at: Section) -> None:
    at.put("reductions", lambda: at.total(*(f"reductions.{item}" for item in REDUCTIONS)), "HBS.5.49")
    at.put("technical_provisions", lambda: at.total("best_estimate", "risk_margin") - at["reductions"], "HBS.6.1")
    assets = "financial_assets", "contingent_assets", "sponsor_support", "protection_scheme", "pure_dc"
    at.put("total_assets", lambda: at.total(*assets, "deferred_tax_assets"), "I.6.1")
    liabilities = "technical_provisions", "other_liabilities", "pure_dc", "deferred_tax_liabilities"
    at.put("total_liabilities", lambda: at.total(*liabilities), "I.6.1")
    at.put("excess_of_assets", lambda: at["total_assets"] - at["total_liabilities"], "SCR.1.8")
    with at.figure("funding_ratio", "I.6.1") as ratio:
        owed = at.total("best_estimate", "risk_margin")
        ratio.result = (at["financial_assets"] - at["other_liabilities"]) / owed if owed > 0 else None
