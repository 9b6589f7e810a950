"""The formulas that derive an example framework from its baseline. In them, & stands for the funding level's prefix."""

from workbooks.layout import Heading, Step
from workbooks.spreadsheets.assessment import absorption_lines as absorption
from workbooks.spreadsheets.assessment import charge_formulas as charges
from workbooks.spreadsheets.assessment import scr_lines as scr
from workbooks.spreadsheets.assessment.balance_sheet_lines import LABELS, TOTALS
from workbooks.spreadsheets.assessment.charge_formulas import MECHANISM_LABELS
from workbooks.spreadsheets.assessment.stressed_sheets import in_example
from workbooks.spreadsheets.shared.line import FLAG, Line, Lines
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.pension.assessment import frameworks
from xlcalc.pension.assessment.charges import RISKS
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS, MECHANISMS
from xlcalc.provisions.benefits import CUTS, KINDS, REDUCTIONS

SIGNED = units.SIGNED_AMOUNT
_WITH_ALL = "@.with_all_benefits"
_ITEMS = MECHANISM_LABELS | {
    "enforceable": "Legally enforceable sponsor support",
    "non_enforceable": "Sponsor support that is not enforceable",
    "risk_margin": "Risk margin",
}


def _flags(prefix: str, table: str, column: int, exercise: Exercise) -> Lines:
    items = exercise.labels(exercise.parameters[table].rows)
    return [
        Line(f"{prefix}.{item}", _ITEMS[item], f"IF(INDEX({table},{row},{column}),1,0)", FLAG)
        for row, item in enumerate(items, 1)
    ]


def _less_left_out(key: str, flags: str = "recognises") -> str:
    return "".join(f"-(1-@.{flags}.{kind})*{key}.{kind}" for kind in KINDS[1:])


def _mechanisms(title: str, sheet: str, level: str) -> Lines:
    """The sheet of the baseline `level`, without the mechanisms that the example leaves out."""
    left_out, steps_in = f"(1-@.recognises.enforceable)*{level}.contingent_assets", f"{sheet}.sponsor_steps_in=1"
    without = ",".join(f'AND({level}.balancing_item="{cut}",@.recognises.{cut}=0)' for cut in CUTS)
    may = f'settings.balancing_item="automatic",@.recognises.sponsor=1,{level}.sponsor.may_balance_stressed=1'
    rows = {
        "sponsor_steps_in": ("The sponsor balances in place of cuts (1 is yes)", f"IF(AND(OR({without}),{may}),1,0)"),
        "balancing_item": ("Balancing item", f'IF({steps_in},"sponsor",{level}.balancing_item)'),
        "approach": ("Losses absorbed", f"IF({steps_in},{absorption.approach(sheet)},{level}.approach)"),
        "net_assets": ("Own assets, less other liabilities", f"{level}.net_assets-{left_out}"),
        "best_estimate": ("Best estimate", f"{level}.best_estimate"),
        "deficit": ("Deficit", f"{level}.deficit+{left_out}"),
        **{key: (LABELS[key], in_example(item, sheet, "@", sheet, level, level)) for item, key in ITEMS.items()},
    }
    if sheet == _WITH_ALL:
        rows["scr.benefits_threshold"] = "Surplus that goes before benefits", absorption.benefits_threshold(sheet)
    steps = (Step(f"{sheet}.{key}", label, formula, paragraph="I.6.19") for key, (label, formula) in rows.items())
    return [Heading(f"Workings: {title}"), *steps]


def _capacity(item: str) -> Line:
    used = f"-({_WITH_ALL}.{ITEMS[item]}-#.{ITEMS[item]})" if item in ITEMS else ""
    capacity = f'IF({_WITH_ALL}.balancing_item="{item}",@.scr.gross,MAX(#.capacity.{item}{used},0))'
    return Line(f"capacity.{item}", MECHANISM_LABELS[item], f"@.recognises.{item}*{capacity}")


def _gross_charge(risk: str) -> Line:
    left_out = _less_left_out("#.loss.longevity") * (risk == "longevity")
    return Line(f"scr.{risk}", scr.risk_label(risk), f"MAX(#.scr.{risk}{left_out},0)")


def _requirement() -> Lines:
    own = f"{absorption.NET_ASSET_VALUE}-(#.best_estimate-@.best_estimate)"
    share = "+".join(f"(1-@.recognises.{kind})*{_WITH_ALL}.work.any_loss.{kind}*#.capacity.{kind}" for kind in BENEFITS)
    theirs = "IF(@.recognises.sponsor=1,#.scr.gross,#.scr.before_sponsor)-@.scr.gross"
    entered = "+".join(f"@.recognises.{item}*(#.allocation.{item}-#.work.expected.{item})" for item in MECHANISMS)
    return [
        Line("scr.threshold", "Net assets used up first, NAV*", f"MAX({absorption.ENTERED_THRESHOLD}+MAX({own},0),0)"),
        *absorption.requirement(_WITH_ALL, f"MAX({share}-MAX({theirs},0),0)", f'IF(#.approach="whole",{entered},0)'),
    ]


def _balance_sheet() -> Lines:
    voluntary = (
        'IF(settings.sponsor="non_enforceable",#.sponsor_support-#.sponsor_support.enforceable,'
        "#.sponsor_support.non_enforceable)"
    )
    formulas = {key: f"#.{key}" for key in frameworks.ALWAYS} | {
        "contingent_assets": "@.recognises.enforceable*#.contingent_assets",
        "sponsor_support": (
            f"IF({_WITH_ALL}.sponsor_steps_in=1,{_WITH_ALL}.sponsor_support,"
            f"@.recognises.enforceable*(#.sponsor_support-{voluntary})+@.recognises.non_enforceable*{voluntary})"
        ),
        "best_estimate": "#.best_estimate" + _less_left_out("#.best_estimate"),
        **{key: f"{_WITH_ALL}.{key}" for key in list(ITEMS.values())[1:]},
    }
    return [Line(key, label, formulas[key], SIGNED) for key, label in LABELS.items()]


def _net_charge(risk: str) -> Line:
    gross = charges.of_shocks(risk, lambda shock: f"@.stressed.{shock}.net.gross_loss")
    taken = f"{gross}-{scr.net_charge(risk)}+({scr.net_charge(risk, '#')}-#.scr.net.{risk})"
    return Line(f"scr.net.{risk}", scr.risk_label(risk), f"MAX(@.scr.{risk}-({taken}),0)")


def example(column: int, exercise: Exercise) -> Lines:
    """`column` counts the examples from 1."""
    weights = {KINDS[0]: ""} | {kind: f"@.recognises.{kind}*" for kind in KINDS[1:]}
    own = 'IF(settings.sponsor="non_enforceable",@.recognises.non_enforceable,@.recognises.enforceable)'
    interest = f"MAX(#.scr.interest+({scr.WORSE}-{scr.WORSE.replace('@', '#')}),0)"
    default = (
        f"MAX(#.scr.default+({charges.default('@.scr.default.type_1')}-{charges.default('#.scr.default.type_1')}),0)"
    )
    owed = (
        f"&.best_estimate{_less_left_out('&.best_estimate', 'financial.covers')}+"
        "@.financial.covers.risk_margin*&.risk_margin"
    )
    owed += "".join(f"-@.financial.covers.{item}*@.funding.reductions.{item}" for item in REDUCTIONS)
    surplus = "&.financial_assets-&.other_liabilities-@.financial.liabilities"
    return [
        Heading("Holistic balance sheet"),
        *_balance_sheet(),
        *TOTALS,
        Heading("The requirement"),
        *scr.GROSS,
        *_requirement(),
        Heading("Cover with financial assets"),
        Line("financial.liabilities", "Liabilities to be covered", owed, SIGNED),
        Line("financial.surplus", "Surplus of financial assets", surplus, SIGNED, True),
        Heading("Gross charges"),
        *scr.directions(weights),
        Line("scr.interest", scr.risk_label("interest"), interest),
        *map(_gross_charge, (*RISKS[1:-1], "intangible")),
        *scr.modules("scr"),
        *scr.type_1("@.recognises.sponsor*#.sponsor.absorbs"),
        Line("scr.default", "Counterparty default risk", default, result=True),
        Heading("Net charges, from the stressed balance sheets"),
        *map(_net_charge, RISKS),
        *scr.NET_BASIC,
        Heading("Capacity of the recognised mechanisms"),
        *map(_capacity, MECHANISMS),
        absorption.CAPACITY,
        *absorption.ABSORBED,
        Heading("On the holistic balance sheet (1 is yes)"),
        *_flags("recognises", "examples.recognised", column, exercise),
        Line("recognises.sponsor", "This fund's sponsor support", own, FLAG),
        Heading("In the liabilities that financial assets must cover (1 is yes)"),
        *_flags("financial.covers", "examples.financial", column, exercise),
        *_mechanisms("the mechanisms before any benefit is left out", _WITH_ALL, "#"),
        *_mechanisms("the same at the level that financial assets must cover", "@.funding", "&"),
        *absorption.workings(_WITH_ALL),
    ]


ALTERNATIVE: Lines = [
    Heading("Holistic balance sheet"),
    *(Line(key, label, f"#.{key}", SIGNED) for key, label in LABELS.items()),
    *TOTALS,
    Heading("The requirement"),
    Line("scr", "SCR", "#.scr", result=True),
    *absorption.SURPLUS,
]

RISK_MANAGEMENT: Lines = [
    Heading("Holistic balance sheet, as at Level A"),
    *(Line(key, label, f"#.{key}", SIGNED) for key, label in LABELS.items()),
    *(x if isinstance(x, Heading) else Line(x.key, x.label, f"#.{x.key}", x.unit, x.result, x.style) for x in TOTALS),
    Heading("The SCR, for managing risk only"),
    *(Line(key, label, f"#.{key}") for key, label in (("scr.gross", "Gross SCR"), ("scr", "SCR"), ("mcr", "MCR"))),
    Line("surplus", "Surplus over the SCR", "#.surplus", SIGNED, True),
]
