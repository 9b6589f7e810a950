"""The sheets of the SCR, the equivalent scenario and ring-fenced funds."""

import numpy as np

from workbooks.helper_tabs.aggregation_steps import aggregated
from workbooks.layout import Column, Heading, Listing, Step
from workbooks.spreadsheets.insurer.sheets import SIGNED, Sheets, listing, page, repeated, with_net
from workbooks.spreadsheets.shared.line import NEGATIVE, NOT_APPLICABLE, Line, Lines, Page, number_or, total
from xlcalc import units
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.exercises import Exercise
from xlcalc.insurer.capital.operational import BUSINESSES
from xlcalc.insurer.capital.tree import BASIC, Total, absorbing, totals_of
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.scr.modules import risks_of

_LABELS = {
    BASIC: "basic SCR",
    "default": "counterparty default",
    "interest": "interest rate",
    "type_1": "type 1",
    "type_2": "type 2",
    "illiquidity": "illiquidity premium",
    "slt": "similar to life",
    "non_slt": "not similar to life",
    "premium_reserve": "premium and reserve",
}


def risk_label(risk: str) -> str:
    text = ", ".join(_LABELS.get(word, word.replace("_", "-")) for word in risk.split("."))
    return text[0].upper() + text[1:]


def _pages(exercise: Exercise) -> list[Page]:
    both = exercise.applies("equivalent_scenario")
    lines = [*_basic(exercise), *_operational(exercise), *_adjustments(both), *_ring_fenced()]
    pages = [page("SCR", "Solvency capital requirement", lines)]
    return pages + ([page("Equivalent scenario", "The equivalent scenario", _equivalent(exercise))] if both else [])


def _basic(exercise: Exercise) -> Lines:
    def combined(scr: str, matrix: str, prefix: str = "") -> str:
        keys = [prefix + risk for risk in risks_of(matrix, exercise)]
        return aggregated([f"@.{'scr' if 'non_' in key else scr}.{key}" for key in keys], matrix)

    lines: Lines = [
        Heading("Basic SCR"),
        Line("scr.non_life", "Non-life underwriting risk", combined("scr", "non_life.correlation", "non_life.")),
        Line("scr.intangible", "Intangible asset risk", "intangible.shock*@.intangible_assets"),
    ]
    health = (combined(scr, "health.correlation", "health.") for scr in ("scr", "scr.net"))
    basic = (f"{combined(scr, 'scr.correlation')}+@.scr.intangible" for scr in ("scr", "scr.net"))
    return [
        *lines,
        *with_net("health", "Health underwriting risk", next(health), next(health), result=False),
        *(repeated("scr", f"scr.{risk}", f"{risk_label(risk)} risk") for risk in ("market", "default", "life")),
        *with_net("basic", "Basic SCR", next(basic), next(basic)),
    ]


def _operational(exercise: Exercise) -> Lines:
    lines: Lines = [Heading("Operational risk")]
    on_premiums, on_provisions = [], []
    for (name, own), factors in zip(
        BUSINESSES.items(), (("contributions", "provisions"), ("non_life_premiums", "non_life_provisions")), strict=True
    ):
        key, label = f"operational.{name}", "Life without unit-linked" if name == "life" else "Non-life"
        provisions = total(f"best_estimate.{line}" for line in own)
        lines += [
            Line(f"{key}.premiums", f"{label}: gross earned premiums"),
            Line(f"{key}.previous_premiums", f"{label}: those of the year before"),
            Line(f"{key}.provisions", f"{label}: gross best estimate", provisions, SIGNED),
        ]
        growth = f"MAX(0,@.{key}.premiums-operational.growth*@.{key}.previous_premiums)"
        on_premiums.append(f"operational.{factors[0]}*(@.{key}.premiums+{growth})")
        on_provisions.append(f"operational.{factors[1]}*MAX(0,@.{key}.provisions)")
    after = "@.scr.operational.provisions" + "-@.transitional.operational" * exercise.applies("transitional_measures")
    capped = f"MIN(operational.cap*@.scr.basic,MAX(@.scr.operational.premiums,{after}))"
    on_expenses = "operational.expenses*settings.unit_linked_expenses"
    return [
        *lines,
        Line("scr.operational.premiums", "Charge on premiums", "+".join(on_premiums)),
        Line("scr.operational.provisions", "Charge on provisions", "+".join(on_provisions)),
        Line("scr.operational.unit_linked", "Charge on unit-linked expenses", on_expenses),
        Line("scr.operational", "Operational risk", f"{capped}+@.scr.operational.unit_linked", result=True),
    ]


def _relief(loss: str) -> str:
    return f"MIN(settings.tax_rate*MAX({loss},0),@.scr.adjustment.tax_limit)"


def _adjustments(both: bool) -> Lines:
    limit = "MAX(settings.deferred_tax,@.deferred_tax_liabilities-@.deferred_tax_assets)"
    lines: Lines = [
        Heading("Loss absorbency"),
        Line("scr.adjustment.tax_limit", "The most that deferred taxes can absorb", limit),
    ]
    methods = (("modular", "Modular", "scr.net.basic"), ("equivalent", "Equivalent scenario", "scr.equivalent.net"))
    for method, label, net in methods[: 1 + both]:
        key = f"scr.adjustment.{method}"
        provisions = f"-MAX(MIN(@.scr.basic-@.{net},@.discretionary),0)"
        taxes = "-" + _relief(f"@.scr.basic+@.{key}.provisions+@.scr.operational")
        lines += [
            Line(f"{key}.provisions", f"{label}: technical provisions", provisions, NEGATIVE),
            Line(f"{key}.taxes", f"{label}: deferred taxes", taxes, NEGATIVE),
        ]
    for part, label in (("provisions", "technical provisions"), ("taxes", "deferred taxes")):
        modular, equivalent = (f"@.scr.adjustment.{method}.{part}" for method, _, _ in methods)
        used = f'IF(settings.absorbency_method="modular",{modular},{equivalent})' if both else modular
        lines.append(Line(f"scr.adjustment.{part}", f"Used: {label}", used, NEGATIVE))
    return [
        *lines,
        Line("scr.adjustment", "Adjustment", "@.scr.adjustment.provisions+@.scr.adjustment.taxes", NEGATIVE, True),
    ]


def _ring_fenced() -> Lines:
    before = "@.ring_fenced.before_taxes"
    after = f'IF(ISTEXT({before}),"{NOT_APPLICABLE}",{before}-{_relief(before)})'
    restricted = f"IF(ISTEXT({before}),0,SUM(@.ring_fenced.parts.restricted))"
    return [
        Heading("The SCR"),
        Line("scr.diversified", "Without ring-fencing", total(("scr.basic", "scr.operational", "scr.adjustment"))),
        Line("ring_fenced.before_taxes", "Sum of the notional SCRs, before deferred taxes"),
        Line("ring_fenced.scr", "Sum of the notional SCRs", after),
        Line("ring_fenced.restricted", "Own funds that cannot leave their fund", restricted),
        Line("scr", "Solvency capital requirement", number_or("@.ring_fenced.scr", "@.scr.diversified"), result=True),
    ]


def _equivalent(exercise: Exercise) -> Lines:
    def by_direction(up: str, down: str) -> str:
        return up if up == down else f'IF(@.scr.interest.direction="up",{up},{down})'

    def charge(prefix: str, risk: str, direction: str) -> str:
        return f"@.{prefix}.interest.{direction}" if risk == "interest" else f"@.{prefix}.{risk}"

    def charges(one: Total, direction: str) -> list[str]:
        return [charge("scr", risk, direction) for risk in one.risks]

    lines: Lines = []
    for pair in zip(*(totals_of(direction, exercise) for direction in DIRECTIONS), strict=True):
        name, sides = pair[0].name, list(zip(pair, DIRECTIONS, strict=True))
        whole, above = f"@.work.equivalent.{name}", "" if name == BASIC else f"@.scr.equivalent.share.{name}*"
        lines += [
            Heading(f"{risk_label(name)}: the share of each stress"),
            Step(whole, "The charges combined", by_direction(*(aggregated(charges(*x), x[0].matrix) for x in sides))),
        ]
        for row, risk in enumerate(pair[0].risks, 1):
            together = [
                "+".join(f"INDEX({side[0].matrix},{row},{n})*{x}" for n, x in enumerate(charges(*side), 1))
                for side in sides
            ]
            share = f"IF({whole}>0,{above}({by_direction(*together)})/{whole},0)"
            lines.append(Line(f"scr.equivalent.share.{risk}", risk_label(risk), share, units.CHANGE))
    absorbed = "+".join(
        f"@.scr.equivalent.share.{risk}*"
        + by_direction(*(f"({charge('scr', risk, x)}-{charge('scr.net', risk, x)})" for x in DIRECTIONS))
        for risk in absorbing(exercise)
    )
    used = number_or("@.scr.equivalent.modelled", "@.scr.equivalent.estimated")
    return [
        *lines,
        Heading("The loss in the scenario"),
        Line("scr.equivalent.estimated", "Fall in discretionary benefits, from the shares", absorbed, SIGNED),
        Line("scr.equivalent.modelled", "The same, from your own cash flows", unit=SIGNED),
        Line("scr.equivalent.net", "Net basic SCR", f"@.scr.basic-{used}", SIGNED, True),
    ]


def _listings(run: Solvency) -> list[Listing]:
    funds, parts = run.ledger.case.tables["ring_fenced_funds"], run.ring_fenced
    name, scr = f"{PREFIX}.ring_fenced.parts", f"{PREFIX}.ring_fenced.scr"
    # Deferred taxes are shared in proportion to the notional SCRs.
    notional = f"IF(AND([before]>0,NOT(ISTEXT({scr}))),[before]*{scr}/SUM({name}.before),0)"
    not_available = "[fenced]*MAX([own_funds]-[shareholders]-[notional],0)"
    columns = [
        Column("fund", "Part", values=funds["fund"].tolist() or ["None"], style="text", width=30),
        Column("fenced", "Ring-fenced (1 is yes)", values=(1 * parts.fenced).tolist() or [0], style="count"),
        Column("own_funds", "Own funds", values=np.nan_to_num(funds["own_funds"]).tolist() or [0]),
        Column("shareholders", "Shareholder value", values=funds["shareholder_value"].tolist() or [0]),
        Column("before", "Notional SCR before deferred taxes", values=parts.before_taxes.tolist() or [0]),
        Column("notional", "Notional SCR", formula=notional),
        Column("restricted", "Own funds not available", formula=not_available),
    ]
    note = "From the last run. To change a part, change the case and run it again."
    return [listing("Ring-fencing", name, "Ring-fenced funds", columns, note)]


SHEETS = Sheets(_pages, _listings)
