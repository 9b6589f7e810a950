"""The formulas of a baseline's holistic balance sheet and risk margin."""

from workbooks.layout import Heading, Step
from workbooks.spreadsheets.assessment import charge_formulas as charges
from workbooks.spreadsheets.assessment.mechanism_formulas import mechanism, regular
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, total
from xlcalc import units
from xlcalc.pension.mechanisms.balance_sheet import BALANCING_ITEMS, ITEMS
from xlcalc.provisions.benefits import KINDS, REDUCTIONS

SIGNED = units.SIGNED_AMOUNT
FLEXIBLE = total(f"capacity.{kind}" for kind in KINDS[1:])
LABELS = {
    "financial_assets": "Investments, recoverables and other assets",
    "contingent_assets": "Contingent assets of the sponsor",
    "sponsor_support": "Sponsor support",
    "protection_scheme": "Pension protection scheme",
    "pure_dc": "Pure DC",
    "deferred_tax_assets": "Deferred tax assets",
    "best_estimate": "Best estimate",
    "risk_margin": "Risk margin",
    "reductions.sponsor_default": "Less: reductions on the sponsor's default",
    "reductions.ex_ante": "Less: ex ante reductions",
    "reductions.ex_post": "Less: ex post reductions",
    "other_liabilities": "Other liabilities",
    "deferred_tax_liabilities": "Deferred tax liabilities",
}


def _item_line(key: str, formula: str, unit: units.Unit = units.AMOUNT) -> Line:
    return Line(key, LABELS[key], formula, unit)


_OWED = "(@.best_estimate+@.risk_margin)"
_LIABILITIES = total(("technical_provisions", "other_liabilities", "pure_dc", "deferred_tax_liabilities"))
_ASSETS = total(
    ("financial_assets", "contingent_assets", "sponsor_support", "protection_scheme", "pure_dc", "deferred_tax_assets")
)
_RATIO = f'IF({_OWED}>0,(@.financial_assets-@.other_liabilities)/{_OWED},"{NOT_APPLICABLE}")'
_RATIO_LABEL = "Funding ratio, without security mechanisms or reductions"
TOTALS: list[Line | Heading] = [
    Heading("Totals"),
    Line("reductions", "Benefit reductions", total(f"reductions.{item}" for item in REDUCTIONS)),
    Line("technical_provisions", "Technical provisions, without pure DC", f"{_OWED}-@.reductions", SIGNED),
    Line("total_assets", "Total assets", _ASSETS, SIGNED, True),
    Line("total_liabilities", "Total liabilities", _LIABILITIES, SIGNED, True),
    Line("excess_of_assets", "Excess of assets over liabilities", "@.total_assets-@.total_liabilities", SIGNED, True),
    Line("funding_ratio", _RATIO_LABEL, _RATIO, units.RATIO, True, "percent"),
]


def net_assets(baseline: str = "@") -> str:
    taxes = f"({baseline}.deferred_tax_assets-{baseline}.deferred_tax_liabilities)"
    return f"@.financial_assets+@.contingent_assets-@.other_liabilities+{taxes}"


def _item(item: str, simplifications: str = "sponsor") -> str:
    return mechanism(item, "@", "@", regular(item, "@", "@", simplifications))


def split_support(support: str) -> dict[str, str]:
    return {
        "sponsor_support.enforceable": f'IF(settings.sponsor<>"non_enforceable",{support},0)',
        "sponsor_support.non_enforceable": f'IF(settings.sponsor="non_enforceable",{support},0)',
    }


_ENFORCEABLE, _NON_ENFORCEABLE = split_support(_item("sponsor")).values()
_CHOICE = (
    'IF(settings.balancing_item="automatic",IF(settings.ex_ante_limit=1,"ex_ante",'
    'IF(settings.ex_post_limit=1,"ex_post","sponsor")),LOWER(settings.balancing_item))'
)
_BALANCING = (
    'IF(AND(settings.balancing_item="sponsor",@.sponsor.may_balance=0),NA(),'
    f'IF(AND({_CHOICE}="sponsor",@.sponsor.may_balance_stressed=0),"none",{_CHOICE}))'
)
_ABSORBED = (
    'IF(settings.benefits_absorb="all",@.risk_margin.gross_scr,IF(settings.benefits_absorb="pension",@.scr.pension,0))'
)
_ROOM_TO_CUT = "MAX(settings.ex_ante_limit*MAX(@.best_estimate,0)-MAX(@.best_estimate-@.net_assets,0),0)"
_METHOD = (
    'IF(settings.risk_margin_method="proportional",@.risk_margin.proportional,'
    'IF(settings.risk_margin_method="duration",@.risk_margin.duration,@.risk_margin.percent))'
)
_REFERENCE = charges.basic("0", "@.scr.default.insurers", "@.scr.pension", "0")
_RECOVERABLES = total(("recoverables.before_default", "recoverables.default_adjustment"))
_NET_ASSETS = f"IF(case.consistent,{net_assets()}+settings.subordinated_loans,NA())"
_NET_SCR = f"MAX(@.risk_margin.gross_scr-MIN({_ABSORBED},{FLEXIBLE})-{_ROOM_TO_CUT},0)"
_PROPORTIONAL = "risk_margin.cost_of_capital*@.risk_margin.scr*@.run_off"
_BY_DURATION = "risk_margin.cost_of_capital/(1+@.one_year_rate)*@.net_duration*@.risk_margin.scr"
_PERCENT = "settings.risk_margin_percent*MAX(@.best_estimate-@.recoverables,0)"
_DC_SHARE = "MIN(operational.expenses*settings.dc_expenses/@.risk_margin.gross_scr,1)"
_OF_PURE_DC = f"IF(@.risk_margin.gross_scr=0,0,@.risk_margin*{_DC_SHARE})"

LINES: list[Line | Step | Heading] = [
    Heading("Assets"),
    _item_line("financial_assets", total(("investments", "recoverables", "other_assets")), SIGNED),
    Line("recoverables", "Of which recoverables, after the default adjustment", _RECOVERABLES, SIGNED),
    _item_line("contingent_assets", "settings.contingent_assets"),
    _item_line("sponsor_support", total(("sponsor_support.enforceable", "sponsor_support.non_enforceable")), SIGNED),
    Line(
        "sponsor_support.enforceable", "The part of sponsor support that is legally enforceable", _ENFORCEABLE, SIGNED
    ),
    Line("sponsor_support.non_enforceable", "The part that is not", _NON_ENFORCEABLE, SIGNED),
    _item_line("protection_scheme", _item("protection_scheme")),
    _item_line("deferred_tax_assets", "settings.deferred_tax_assets"),
    Step("@.work.dc_assets", "Pure DC assets, from the valuation", "@.pure_dc", paragraph="HBS.3.2"),
    Heading("Liabilities"),
    _item_line("best_estimate", total(f"best_estimate.{kind}" for kind in KINDS), SIGNED),
    _item_line("risk_margin", _METHOD),
    *(_item_line(ITEMS[item], _item(item)) for item in REDUCTIONS),
    Step("@.work.dc_obligations", "Pure DC obligations, from the valuation", "@.pure_dc", paragraph="HBS.3.2"),
    _item_line("other_liabilities", "settings.other_liabilities"),
    _item_line("deferred_tax_liabilities", "settings.deferred_tax_liabilities"),
    Line("surplus_funds", "Surplus funds, which are no liability", "settings.surplus_funds"),
    *TOTALS,
    Heading("The deficit that the mechanisms fill"),
    Line("provisions", "Best estimate and risk margin", _OWED, SIGNED),
    Line("net_assets", "Own assets, less other liabilities that are not subordinated", _NET_ASSETS, SIGNED),
    Line("deficit", "Deficit", "@.provisions-@.net_assets", SIGNED),
    Line("balancing_item", "Balancing item", _BALANCING, BALANCING_ITEMS),
    Heading("Risk margin"),
    Line("risk_margin.gross_scr", "The reference fund's gross SCR", f"{_REFERENCE}+{charges.operational(_REFERENCE)}"),
    Line("risk_margin.scr", "The same, net of benefits that can fall or be cut ex ante", _NET_SCR),
    Line("risk_margin.proportional", "In proportion to the best estimate", _PROPORTIONAL),
    Line("risk_margin.duration", "From the duration", _BY_DURATION),
    Line("risk_margin.percent", "As a percentage", _PERCENT),
    Line("risk_margin.pure_dc", "The part of the risk margin that is for pure DC", _OF_PURE_DC),
    Heading("What your entries add, which the stressed balance sheets carry along"),
    *(
        Step(f"@.work.entry.{item}", LABELS[key], f"@.{key}-{_item(item, 'work')}", paragraph="SCR.2.33")
        for item, key in ITEMS.items()
    ),
]
