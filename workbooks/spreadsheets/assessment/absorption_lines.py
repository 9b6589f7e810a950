"""The formulas from the gross SCR to the net one, which a baseline and an example share."""

from workbooks.layout import Heading, Step
from workbooks.spreadsheets.assessment.charge_formulas import MECHANISM_LABELS
from workbooks.spreadsheets.assessment.mechanism_formulas import CUTS_ON_DEFAULT, FOLLOW_RISKS, HAS_SPONSOR
from workbooks.spreadsheets.shared.line import NEGATIVE, Line, Lines, total
from xlcalc import units
from xlcalc.pension.assessment.absorption import APPROACHES, STEPS
from xlcalc.pension.assessment.stressed_sheets import SHOCKS
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS, MECHANISMS
from xlcalc.provisions.benefits import CUTS

NET_ASSET_VALUE = "@.excess_of_assets+settings.subordinated_loans"
ENTERED_THRESHOLD = f"(#.scr.threshold-MAX({NET_ASSET_VALUE.replace('@', '#')},0))"
_LEFT = "(@.scr.gross+@.scr.adjustment.mechanisms)"
TAX_RELIEF = f"MIN(settings.tax_rate*MAX({_LEFT},0),settings.deferred_tax)"
SURPLUS: Lines = [
    Line("mcr", "MCR", "mcr.share*@.scr"),
    Line("surplus", "Surplus over the SCR", f"{NET_ASSET_VALUE}-@.scr", units.SIGNED_AMOUNT, True),
]
ABSORBED: Lines = [
    Heading("Absorbed on all the stressed balance sheets together"),
    *(
        Line(f"absorbed.{item}", label, total(f"stressed.{shock}.net.taken.{item}" for shock in SHOCKS))
        for item, label in MECHANISM_LABELS.items()
    ),
]
CAPACITY = Line("capacity", "All mechanisms", total(f"capacity.{item}" for item in MECHANISMS), result=True)


def benefits_threshold(sheet: str) -> str:
    return f"IF({FOLLOW_RISKS},0,MAX({ENTERED_THRESHOLD}+MAX(-{sheet}.deficit,0),0))"


def _sum(term: str, whole_fund: bool, methods: str) -> str:
    """Over the mechanisms that any loss triggers, or over the others. In `term`, {} is the mechanism."""
    flag = f"{methods}.work.any_loss.{{0}}" if whole_fund else f"(1-{methods}.work.any_loss.{{0}})"
    return "+".join(f"{flag}*{term.replace('{}', '{0}')}".format(item) for item in MECHANISMS)


def _room(item: str, methods: str) -> str:
    room = f"MAX(@.capacity.{item}-@.work.share.{item},0)"
    if item in BENEFITS or item in CUTS:
        return room
    reached = f"MIN({room},#.sponsor.absorbs)" if item == "sponsor" else room
    return f'IF({methods}.work.any_loss.{item}=1,{room},IF({methods}.balancing_item="sponsor",0,{reached}))'


def requirement(methods: str = "@", lost: str = "0", entered: str = "0") -> Lines:
    """`lost` is the part of the fund's loss that an example's mechanisms do not get, and `entered` one that they do."""
    modules, operational, whole = (f"@.scr.adjustment.{step}" for step in STEPS)
    others = f"MIN(@.scr.operational+@.scr.intangible,{_sum('@.work.room.{}', False, methods)},@.capacity+{modules})"
    above = f"MAX(@.scr.gross+{modules}+{operational}-@.scr.threshold,0)"
    room = _sum("(@.capacity.{}-@.work.share.{})", True, methods)
    absorbed = f"MAX(MIN({above}-({lost}),{room},@.capacity+{modules}+{operational}),0)"
    left, relief = _LEFT, TAX_RELIEF
    taxes = f"-MAX(MIN({relief},{left}-@.scr.threshold),{relief}-({_sum('@.capacity.{}', True, methods)}),0)"
    in_modules = f'-IF({methods}.approach="specific",MAX(MIN(@.scr.basic-@.scr.net.basic,@.capacity),0),0)'
    of_others = f"-MAX({others},0)"
    of_whole = f"-MIN(MAX({absorbed}+({entered}),0),{above})"
    in_all = f"{modules}+{operational}+{whole}"
    return [
        Line(
            "scr.adjustment.modules", "Absorbed in the modules, where specific risks are absorbed", in_modules, NEGATIVE
        ),
        Line("scr.adjustment.operational", "Absorbed of operational and intangible risk", of_others, NEGATIVE),
        Line("scr.adjustment.whole", "Absorbed of the whole fund's loss above NAV*", of_whole, NEGATIVE),
        Line("scr.adjustment.mechanisms", "Absorbed by provisions and security mechanisms", in_all, NEGATIVE),
        Line("scr.adjustment.taxes", "Absorbed by deferred taxes", taxes, NEGATIVE),
        Line("scr.adjustment", "Adjustment", "@.scr.adjustment.mechanisms+@.scr.adjustment.taxes", NEGATIVE),
        Line("scr", "SCR", "MAX(@.scr.gross+@.scr.adjustment,0)", result=True),
        *SURPLUS,
    ]


def _workings(title: str, name: str, formulas: dict[str, str], style: str = "amount") -> Lines:
    steps = (Step(f"{name}.{x}", MECHANISM_LABELS[x], text, style, "SCR.3.4") for x, text in formulas.items())
    return [Heading(f"Workings: {title}"), *steps]


_ALL_ABSORBED = f"({total(f'absorbed.{item}' for item in MECHANISMS)})"


def workings(methods: str = "@") -> Lines:
    """`methods` is the prefix of the balancing item and the approach."""
    shares = {x: f"IF(@.absorbed.{x}=0,0,-@.scr.adjustment.modules*@.absorbed.{x}/{_ALL_ABSORBED})" for x in MECHANISMS}
    triggered = {item: _any_loss(item, methods) for item in MECHANISMS}
    return [
        *_workings("triggered by any loss of the fund (1 is yes)", f"{methods}.work.any_loss", triggered, "count"),
        *_workings("share of what is absorbed in the modules", "@.work.share", shares),
        *_workings("capacity that is left after that", "@.work.room", {x: _room(x, methods) for x in MECHANISMS}),
    ]


def _capacity(item: str, limited: str) -> Line:
    formula = f'IF(@.balancing_item="{item}",@.scr.gross,MAX({limited},0))'
    return Line(f"capacity.{item}", MECHANISM_LABELS[item], formula)


def _any_loss(item: str, methods: str) -> str:
    own = f"NOT({FOLLOW_RISKS})" if item in BENEFITS else f'{methods}.balancing_item="{item}"'
    return "1" if item in CUTS else f'IF(OR({methods}.approach="whole",{own}),1,0)'


def _expected(index: int, item: str) -> str:
    flag = f"@.work.any_loss.{item}"
    earlier = "".join(f"-IF(@.work.any_loss.{one}={flag},@.work.room.{one},0)" for one in MECHANISMS[:index])
    left = f"-IF({flag}=1,@.scr.adjustment.whole,@.scr.adjustment.operational){earlier}"
    return f"@.work.share.{item}+MAX(MIN({left},@.work.room.{item}),0)"


def allocated(item: str, shares: str = "work.expected") -> str:
    whole, expected = "-@.scr.adjustment.mechanisms", f"({total(f'{shares}.{one}' for one in MECHANISMS)})"
    earlier = "".join(f"-@.allocation.{one}" for one in MECHANISMS[: MECHANISMS.index(item)])
    in_order = f"MAX(MIN({whole}{earlier},@.capacity.{item}),0)"
    return f'IF(AND(@.approach="specific",{expected}>0),{whole}*@.{shares}.{item}/{expected},{in_order})'


def approach(methods: str) -> str:
    specific = f'OR(AND({HAS_SPONSOR},{methods}.balancing_item<>"sponsor"),settings.benefits_absorb<>"all")'
    return f'IF(settings.loss_absorption="automatic",IF({specific},"specific","whole"),LOWER(settings.loss_absorption))'


_UNPROTECTED = f"IF({CUTS_ON_DEFAULT},1-settings.protection_coverage,0)"
CAPACITIES: Lines = [
    Heading("Capacity to absorb losses"),
    Line("approach", "Losses absorbed: of the whole fund, or specific risks", approach("@"), APPROACHES),
    *(Line(f"capacity.{kind}", MECHANISM_LABELS[kind], f"MAX(@.best_estimate.{kind},0)") for kind in BENEFITS),
    _capacity("sponsor", 'IF(@.approach="whole",@.sponsor.absorbs,@.sponsor.available)'),
    _capacity("protection_scheme", "settings.protection_coverage*@.provisions-@.protection_scheme"),
    _capacity("sponsor_default", f"{_UNPROTECTED}*@.best_estimate-@.reductions.sponsor_default"),
    *(_capacity(item, f"settings.{item}_limit*@.best_estimate-@.{ITEMS[item]}") for item in CUTS),
    CAPACITY,
    Line("scr.threshold", "Net assets that are used up first, NAV*", f"MAX({NET_ASSET_VALUE},0)"),
    Line("scr.benefits_threshold", "The part that goes before benefits give way", benefits_threshold("@")),
]
ALLOCATION: Lines = [
    Heading("Who absorbs the loss"),
    *(Line(f"allocation.{item}", MECHANISM_LABELS[item], allocated(item)) for item in MECHANISMS),
    *ABSORBED,
    *workings(),
    *_workings("share in all three steps", "@.work.expected", {x: _expected(n, x) for n, x in enumerate(MECHANISMS)}),
]
