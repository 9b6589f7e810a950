"""The figures of a stress test and their formulas. @ is a balance sheet's own prefix, and # the baseline's."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from udfs.arguments import Argument
from workbooks.layout import Heading
from workbooks.spreadsheets.assessment import balance_sheet_lines, sponsor_lines
from workbooks.spreadsheets.assessment.mechanism_formulas import FOLLOW_RISKS, absorbed_by, mechanism, regular
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, total
from xlcalc import units
from xlcalc.pension.mechanisms.balance_sheet import ABSORBED_RISKS, DEFERRED_TAXES, ITEMS
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS as FLEXIBLE
from xlcalc.pension.stress.balance_sheets import EMPLOYERS, MECHANISMS, SPONSOR_FACTS
from xlcalc.pension.stress.classification import RISKS
from xlcalc.pension.stress.revaluation import ASSETS, BENEFITS, OPTIONAL
from xlcalc.pension.stress.reverse import LIMITS, MULTIPLES
from xlcalc.pension.stress.run import BASELINE
from xlcalc.provisions.benefits import CUTS, KINDS

SIGNED = units.SIGNED_AMOUNT
_SIGNED_YEARS = units.Unit("years", -1000, 1000, "years")
_NONE = f'"{NOT_APPLICABLE}"'
_ITEMS = {
    "investments": "Investments, with cash and derivatives",
    "recoverables": "Recoverables, after the default adjustment",
    "other_assets": "Other assets",
    "pure_dc": "Pure DC assets, and the equal obligations",
    **{key: f"{kind.capitalize()} benefits" for key, kind in zip(BENEFITS, KINDS, strict=True)},
    "duration": "Modified duration of the payments",
    "national.provisions": "Provisions on the national basis",
    "sponsor.future_cash_flows": "Present value of the sponsor's cash flows",
}
_SPONSOR_FLOWS = "sponsor.future_cash_flows"
_STORED = [key for key in _ITEMS if key != _SPONSOR_FLOWS]
_EMPLOYER_LABELS = ("Employers' probability of default", "The same, as counterparties", "Employers' maximum support")
_EMPLOYERS = dict(zip(EMPLOYERS, _EMPLOYER_LABELS, strict=True))
EFFECTS = {
    **{risk: risk.capitalize() for risk in RISKS},
    "interest": "Interest rates",
    "government": "Government spreads",
    "corporate": "Corporate spreads",
    "alternative": "Alternatives",
    "interaction": "Interaction",
    "benefits": "Benefits not granted",
    "risk_margin": "Risk margin",
    "sponsor_support": "Sponsor support",
    "protection_scheme": "Protection scheme",
    "reductions": "Benefit reductions",
    "deferred_taxes": "Deferred taxes",
}
_LIMITS_REACHED = ("Benefits not yet granted fall", "The sponsor's maximum is reached", "Accrued benefits are cut")
LIMIT_LABELS = dict(zip(LIMITS, _LIMITS_REACHED, strict=True))
_SEARCH_READS = ("#.net_assets", "#.provisions", "#.sponsor.maximum", "#.total_assets", "#.sponsor.covered")
_HOLISTIC = {line.key: line for line in balance_sheet_lines.LINES if isinstance(line, Line)}


def _item(key: str, formula: str = "", prefix: str = "") -> Line:
    essential = not formula and (bool(prefix) or key in ("investments", BENEFITS[0], "duration"))
    return Line(prefix + key, _ITEMS[key], formula, _SIGNED_YEARS if key == "duration" else SIGNED, essential=essential)


def _employers(formula: bool) -> Lines:
    return [
        Line(key, label, f"#.{key}" * formula, units.AMOUNT if "maximum" in key else units.PROBABILITY)
        for key, label in _EMPLOYERS.items()
    ]


def valuation(common: bool) -> Lines:
    assessed = [
        Line("risk_margin", "Risk margin, as in the assessment"),
        Line("scr.before_sponsor", "Its gross SCR, for the sponsor's balancing condition"),
    ]
    return [Heading("Before any stress"), *map(_item, _STORED), *_employers(False), *([] if common else assessed)]


def shocks() -> Lines:
    def reverse(prefix: str) -> Lines:
        return [
            Line(f"{prefix}.{key}", label, unit=units.FACTOR, reads=_SEARCH_READS)
            for key, label in LIMIT_LABELS.items()
        ]

    rediscounted = sponsor_lines.future_cash_flows("@.curve.factor-#.curve.factor", "#")
    return [
        Heading("Changes, before any mechanism acts"),
        *(_item(key, prefix="change.") for key in _STORED),
        replace(_item(_SPONSOR_FLOWS, rediscounted, "change."), reads_run=True),
        Line("scope", "The risks that are shocked: market, pension or all", unit=ABSORBED_RISKS),
        Heading("Effect on the excess of assets of each risk alone"),
        *(Line(f"effect.{risk}", EFFECTS[risk], unit=SIGNED) for risk in RISKS),
        Heading(f"Reverse stress: multiple of the scenario (n/a: not by {MULTIPLES[-1]})"),
        *reverse("reverse"),
        *(
            line
            for risk in RISKS
            for line in (Heading(f"Reverse stress: {EFFECTS[risk].lower()} alone"), *reverse(f"reverse.{risk}"))
        ),
    ]


def _carried(key: str, parts: Sequence[str]) -> str:
    """A total moves with its parts, so that one entered for the baseline carries over."""
    return f"#.{key}+(" + "+".join(f"(@.{part}-#.{part})" for part in parts) + ")"


def _after_stress(common: bool) -> Lines:
    margin = "" if common else "+#.risk_margin"
    rise = total(f"change.{key}" for key in BENEFITS)
    added = f"#.best_estimate+({rise}){margin}-@.net_assets-MAX(#.best_estimate{margin}-#.net_assets,0)"
    loss = f"{rise}+#.net_assets-@.net_assets"
    part = f'IF(settings.benefits_absorb="pension",-@.effect.longevity,{loss}+@.effect.longevity)'
    most = "@.added_deficit" if common else f"IF({FOLLOW_RISKS},{loss},@.added_deficit)"
    absorbable = (
        f'IF(OR(settings.benefits_absorb="all",settings.benefits_absorb=@.scope),{most},'
        f'IF(@.scope="all",MIN({most},{part}),0))'
    )

    def absorbed(kind: str) -> Line:
        room = f"#.best_estimate.{kind}+@.change.best_estimate.{kind}"
        return Line(f"absorbed.{kind}", f"Taken by {kind} benefits", absorbed_by(kind, "@", room))

    return [
        Heading("After the stress"),
        *(_item(key, f"#.{key}+@.change.{key}") for key in (*ASSETS, "pure_dc", "duration")),
        *(_item(key, f"IF(ISTEXT(#.{key}),{_NONE},#.{key}+N(@.change.{key}))") for key in OPTIONAL),
        Line("added_deficit", "What the stress adds to the deficit", added, SIGNED),
        Line("absorbable", "The part of it that benefits may absorb", absorbable, SIGNED),
        *map(absorbed, FLEXIBLE),
        *(
            _item(key, f"#.{key}+@.change.{key}" + f"-@.absorbed.{kind}" * (kind in FLEXIBLE))
            for key, kind in zip(BENEFITS, KINDS, strict=True)
        ),
    ]


def _common_balancing_item(prefixes: Sequence[str]) -> str:
    automatic = 'settings.balancing_item="automatic"'
    last_resort = 'IF(settings.ex_ante_limit=1,"ex_ante","ex_post")'
    item = (
        f'IF(AND({automatic},@.sponsor.may_balance=1),"sponsor",'
        f'IF(AND({automatic},settings.protection_coverage=1),"protection_scheme",'
        f'IF(OR({automatic},settings.balancing_item="none"),{last_resort},LOWER(settings.balancing_item))))'
    )
    refused = 'AND(settings.balancing_item="sponsor",@.sponsor.may_balance=0)'
    needed = ",".join(f"{x}.best_estimate>{x}.net_assets" for x in prefixes)
    return f'IF({refused},NA(),IF(OR({needed}),{item},"none"))'


def relief_if_idle_or_in_part(regular_items: str) -> tuple[str, str]:
    """The deferred tax on the loss, by what the last resort does. `regular_items` come off the deficit."""
    left_before = f"(#.deficit-({total(ITEMS.values(), '#')}))"
    if_idle = f"settings.tax_rate*(@.deficit{regular_items}-{left_before})"
    return if_idle, f"-settings.tax_rate*{left_before}/MAX(1-settings.tax_rate,0.000000001)"


def within_deferred_tax(relief: str) -> str:
    return f"MAX(MIN({relief},settings.deferred_tax),-settings.deferred_tax)"


def _deferred_taxes() -> dict[str, Line]:
    """With the items that the relief lowers. The last resort is idle, used in part, or exhausted."""
    values = {item: regular(item, "@", "@", "sponsor") for item in ITEMS}
    others = "".join(f'-IF(@.balancing_item="{item}",0,{values[item]})' for item in ITEMS if item not in CUTS)
    if_idle, if_in_part = relief_if_idle_or_in_part(others)
    room = "settings.tax_rate*(settings.ex_ante_limit+settings.ex_post_limit)*MAX(@.best_estimate,0)"
    relief = f'IF(@.balancing_item="none",MAX({if_in_part},{if_idle}-{room}),{if_in_part})'
    withdraws = 'AND(@.balancing_item="sponsor",settings.sponsor_can_withdraw="yes")'
    relief = f"IF({withdraws},{if_in_part},MIN({relief},{if_idle}))"
    after_tax = {item: mechanism(item, "@", "@", value, "-@.tax_relief") for item, value in values.items()}
    formulas = {
        "deferred_tax_assets": "#.deferred_tax_assets+MAX(@.tax_relief-#.deferred_tax_liabilities,0)",
        "deferred_tax_liabilities": "MAX(#.deferred_tax_liabilities-@.tax_relief,0)",
    }
    formulas |= {ITEMS[item]: formula for item, formula in after_tax.items() if item != "sponsor"}
    formulas |= balance_sheet_lines.split_support(after_tax["sponsor"])
    shown = within_deferred_tax(relief)
    lines = {key: replace(_HOLISTIC[key], formula=formula) for key, formula in formulas.items()}
    return lines | {"tax_relief": Line("tax_relief", "Deferred tax on the loss that is left", shown, SIGNED)}


def _national() -> Lines:
    eligible = "(@.financial_assets-@.other_liabilities)"

    def known(formula: str, *needs: str) -> str:
        return f"IF(OR({','.join(f'ISTEXT({x})' for x in ('@.national.provisions', *needs))}),{_NONE},{formula})"

    ratio = f"IF(@.national.provisions>0,{eligible}/@.national.provisions,{_NONE})"
    lines: Lines = [
        Heading("National balance sheet"),
        Line("national.excess_of_assets", "Excess of assets", known(f"{eligible}-@.national.provisions"), SIGNED),
        Line("national.funding_ratio", "Funding ratio", known(ratio), units.RATIO, style="percent"),
    ]
    for name, label in (("requirement", "Funding requirement"), ("minimum", "Minimum funding requirement")):
        setting = f"settings.national_{name}"
        lines.append(Line(f"national.{name}", label, known(f"{setting}*@.national.provisions", setting), SIGNED))
        surplus = known(f"{eligible}-@.national.{name}", setting)
        lines.append(Line(f"national.{name}_surplus", "Surplus over it", surplus, SIGNED, True))
    return lines


def _effects() -> Lines:
    together = "(@.net_assets-#.net_assets)-(@.best_estimate-#.best_estimate)-@.effect.benefits"
    formulas = {
        "interaction": f"{together}-({total(f'effect.{risk}' for risk in RISKS)})",
        "benefits": total(f"absorbed.{kind}" for kind in FLEXIBLE),
        **{key: f"{sign}*(@.{key}-#.{key})" for key, sign in MECHANISMS.items()},
        "deferred_taxes": "(@.{0}-#.{0})-(@.{1}-#.{1})".format(*DEFERRED_TAXES),
    }
    return [
        Heading("Change in the excess of assets, after each risk alone"),
        *(Line(f"effect.{key}", EFFECTS[key], formula, SIGNED) for key, formula in formulas.items()),
        Line("effect", "In all", "@.excess_of_assets-#.excess_of_assets", SIGNED, True),
    ]


def _own_assets(prefix: str) -> str:
    return f"({prefix}.financial_assets-{prefix}.other_liabilities+#.deferred_tax_assets-#.deferred_tax_liabilities)"


def balance_sheet(common: bool, stressed: bool, prefixes: Sequence[str]) -> Lines:
    """`prefixes` are those of all the balance sheets."""
    margin = f"MAX(MIN(risk_margin.percent*@.best_estimate,{_own_assets('@')}-@.best_estimate),0)"
    formulas = {
        "other_liabilities": "settings.other_liabilities-settings.subordinated_loans",
        "net_assets": f"IF(case.consistent,{balance_sheet_lines.net_assets('#')},NA())",
        "risk_margin": margin if common else "#.risk_margin",
    }
    if stressed:
        formulas["financial_assets"] = _carried("financial_assets", ASSETS)
        formulas["best_estimate"] = _carried("best_estimate", BENEFITS)
        formulas["balancing_item"] = "#.balancing_item"
    elif common:
        formulas["balancing_item"] = _common_balancing_item(prefixes)
    lines = _HOLISTIC | {key: replace(_HOLISTIC[key], formula=formula) for key, formula in formulas.items()}
    lines["other_liabilities"] = replace(
        lines["other_liabilities"], label="Other liabilities, without subordinated loans"
    )
    lines |= _deferred_taxes() if stressed else {}
    support, scheme, *reductions = ITEMS.values()
    assets = "financial_assets", "contingent_assets", f"{support}.enforceable", f"{support}.non_enforceable", support
    return [
        *(_after_stress(common) if stressed else ()),
        Heading("Assets"),
        *(lines[key] for key in (*assets, scheme, DEFERRED_TAXES[0])),
        Heading("Liabilities"),
        lines["best_estimate"],
        *([lines["risk_margin"]] if common or stressed else ()),
        *(lines[key] for key in (*reductions, "other_liabilities", DEFERRED_TAXES[1])),
        *balance_sheet_lines.TOTALS,
        Heading("The deficit that the mechanisms fill"),
        *(lines[key] for key in ("provisions", "net_assets", "deficit", "balancing_item", *["tax_relief"] * stressed)),
        *_national(),
        *(_effects() if stressed else ()),
    ]


def sponsor(common: bool, stressed: bool, prefixes: Sequence[str]) -> Lines:
    """`prefixes` are those of all the balance sheets."""
    left_out = ["sponsor.simulated", "sponsor.standard_error", *[_SPONSOR_FLOWS] * stressed]
    covered = "settings.protection_coverage*@.provisions"
    own: Lines = [
        *(
            Line(f"capacity.{x}", f"{x.capitalize()} benefits that could still fall", f"MAX(@.best_estimate.{x},0)")
            for x in FLEXIBLE
        ),
        Line("sponsor.covered", "Benefits that a protection scheme covers", covered, SIGNED),
    ]
    carried = [*SPONSOR_FACTS, "sponsor.method", "sponsor.scr_to_cover", "sponsor.may_balance_stressed"]
    if common:
        left_out += ["sponsor.scr_to_cover", "sponsor.may_balance_stressed"]
        carried += ["sponsor.required", "sponsor.may_balance"]
        first = "AND(@.sponsor.pd<=sponsor.balancing_pd,@.sponsor.required<=@.sponsor.maximum)"
        second = "@.sponsor.maximum>sponsor.balancing_multiple*@.sponsor.required"
        formulas = {
            "sponsor.may_balance": f"IF(AND({sponsor_lines.UNLIMITED},OR({first},{second})),1,0)",
            "sponsor.method": sponsor_lines.sponsor_method('@.balancing_item="none"'),
        }
        worst = ",".join(f"{x}.best_estimate-{_own_assets(x)}" for x in prefixes)
        own.append(Line("sponsor.required", "The largest deficit of any scenario", f"MAX(0,{worst})"))
    else:
        everywhere = (f"{x}.sponsor.may_balance=1" for x in prefixes)
        formulas = {"sponsor.may_balance_stressed": sponsor_lines.may_balance(2, *everywhere)}
        if stressed:
            own.append(Line("scr.before_sponsor", "The baseline's gross SCR", "#.scr.before_sponsor"))
    if stressed:
        formulas |= {key: f"#.{key}" for key in carried}
    lines = [line for line in sponsor_lines.LINES if not (isinstance(line, Line) and line.key in left_out)]
    at = lines.index(Heading("As a balancing item")) + 1
    lines = [*lines[:at], *own, *lines[at:], *([Heading("Employers"), *_employers(True)] if stressed else ())]
    return [replace(x, formula=formulas[x.key]) if isinstance(x, Line) and x.key in formulas else x for x in lines]


@cache
def _enterable() -> dict[str, Argument]:
    pages = [
        shocks(),
        *(
            x
            for common in (False, True)
            for x in (valuation(common), balance_sheet(common, True, ["#"]), sponsor(common, True, ["#"]))
        ),
    ]
    return {line.key: line.argument for page in pages for line in page if isinstance(line, Line)}


@lru_cache(maxsize=8)
def _enterable_under(prefix: str) -> dict[str, Argument]:
    return {f"{prefix}.{key}": argument for key, argument in _enterable().items()}


def enterable(key: str) -> dict[str, Argument]:
    """What a fund may enter for the baseline, or for the scenario that the key names."""
    return _enterable_under(BASELINE if key.startswith(BASELINE) else ".".join(key.split(".")[:2]))
