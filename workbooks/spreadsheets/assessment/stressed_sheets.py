"""The balance sheets after each shock of the SCR, side by side: items down, shocks across."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from workbooks.layout import Form, Note, Overview, Step
from workbooks.spreadsheets.assessment import charge_formulas as charges
from workbooks.spreadsheets.assessment import mechanism_formulas as mechanisms
from workbooks.spreadsheets.assessment.balance_sheet_lines import LABELS
from workbooks.spreadsheets.assessment.scr_lines import risk_label
from workbooks.spreadsheets.shared.line import total
from workbooks.spreadsheets.shared.projected import of_the_run
from xlcalc.ledger import Ledger
from xlcalc.pension.assessment.stressed_sheets import MODULE_OF, SHOCKS, SHOCKS_OF
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS, MECHANISMS, is_stochastic
from xlcalc.provisions.benefits import CUTS, KINDS

_RISK_OF = {shock: risk for risk, shocks in SHOCKS_OF.items() for shock in shocks}
_TITLES = {"inflation": "Inflation", "equity_1": "Type 1 equity", "equity_2": "Type 2 equity", "default": "Default"}
_EXCESS, _GROSS, _NET = "Excess of assets over liabilities", "Loss before absorption", "Loss after absorption"
_WIDTHS = (52, *[17] * (len(SHOCKS) + 1))
# What the projection of a shock reads, besides its loss.
_ALSO_READ = {
    **dict.fromkeys(SHOCKS_OF["interest"], ("scr.interest.direction",)),
    "default": ("scr.default.before_sponsor", "scr.default.sponsor_lgd", "sponsor.may_balance_stressed"),
}
_UNSHOCKED = ("contingent_assets", "pure_dc", "deferred_tax_assets")
_UNSHOCKED_LIABILITIES = ("risk_margin", "other_liabilities", "pure_dc", "deferred_tax_liabilities")


def _table(name: str, title: str, before: dict[str, str], column: Callable[[str], Sequence[Step]]) -> Overview:
    """`before` has the unstressed figure of a row, by its label. A step without a name is only shown."""
    rows = list(zip(*map(column, SHOCKS), strict=True))
    headings = ["Before", *(_TITLES.get(shock, risk_label(shock)) for shock in SHOCKS)]
    shown = [(row[0].label, row[0].style, [before.get(row[0].label, '""'), *(x.formula for x in row)]) for row in rows]
    names = [["", *(step.name for step in row)] for row in rows]
    return Overview(name, title, headings, shown, (_EXCESS, _GROSS, _NET), names)


def _itemised(level: str, shock: str) -> list[Step]:
    def loss(item: str) -> str:
        def worse(part: str) -> str:
            up, down = (f"{level}.loss.{part}{side}.{item}" for side in ("up", "down"))
            return f'IF({level}.scr.interest.direction="up",{up},{down})'

        return {
            "interest": f"IF({level}.work.linked>0,{worse('real_')},{worse('')})",
            "inflation": f"IF({level}.work.linked>0,{worse('inflation_')},0)",
            "longevity": f"{level}.loss.longevity.{item}",
        }.get(shock, f"{level}.loss.{shock}" if shock.startswith("equity_") and item == "assets" else "0")

    risk, work, items = _RISK_OF[shock], f"{level}.stressed.{shock}.itemised", ("assets", *KINDS)
    together = charges.of_shocks(risk, lambda one: f"{level}.stressed.{one}.itemised")
    share = f"IF({together}>0,MAX({work},0)/{together},{int(shock == SHOCKS_OF[risk][0])})"
    return [
        Step(f"{work}.assets", "Fall in assets", loss("assets")),
        *(Step(f"{work}.{kind}", f"Rise in {kind} benefits", loss(kind)) for kind in KINDS),
        Step(work, "Together", total(items, work)),
        Step(f"{work}.charge", "This shock's part of the gross charge", f"{level}.scr.{risk}*{share}"),
    ]


def _benefits(kind: str) -> str:
    return f"{kind.capitalize()} benefits"


def _shown(level: str, label: str, keys: Sequence[str]) -> Step:
    return Step("", label, total(keys, level))


def _gross(level: str, shock: str) -> list[Step]:
    sheet, work = f"{level}.stressed.{shock}.gross", f"{level}.stressed.{shock}.itemised"
    on_sponsor = f"-{level}.work.on_sponsor" * (shock == "default")

    def loss(item: str) -> str:
        bears_the_rest = item == (KINDS[0] if MODULE_OF[shock] == "pension" else "assets")
        return f"{work}.{item}" + f"+({sheet}.loss-{work})" * bears_the_rest

    assets = f"{level}.financial_assets-({loss('assets')}{on_sponsor})"
    return [
        Step(f"{sheet}.financial_assets", LABELS["financial_assets"], assets),
        Step(f"{sheet}.sponsor_support", LABELS["sponsor_support"], f"{level}.sponsor_support{on_sponsor}"),
        _shown(level, LABELS["protection_scheme"], ["protection_scheme"]),
        _shown(level, "All other assets", _UNSHOCKED),
        *(Step(f"{sheet}.best_estimate.{x}", _benefits(x), f"{level}.best_estimate.{x}+({loss(x)})") for x in KINDS),
        *(_shown(level, LABELS[key], [key]) for key in list(ITEMS.values())[2:]),
        _shown(level, "Risk margin and all other liabilities", _UNSHOCKED_LIABILITIES),
        Step(f"{sheet}.excess_of_assets", _EXCESS, f"{level}.excess_of_assets-{sheet}.loss"),
        Step(f"{sheet}.loss", _GROSS, f"IF({work}.charge>0,{work}.charge,MIN({work},0))"),
    ]


@dataclass(frozen=True)
class _Net:
    """The sheet of a baseline after a shock, or with `example` that of an example derived from it."""

    level: str
    shock: str
    example: str = ""
    is_measured: bool = False  # by a projection

    @property
    def sheet(self) -> str:
        return f"{self.example or self.level}.stressed.{self.shock}.net"

    @property
    def gross(self) -> str:
        return f"{self.level}.stressed.{self.shock}.gross"

    @property
    def before(self) -> str:
        return f"{self.example}.with_all_benefits" if self.example else self.level

    def _change(self, key: str) -> str:
        return f"({self.gross}.{key}-{self.level}.{key})"

    def position(self) -> list[Step]:
        sheet, level, before = self.sheet, self.level, self.before
        spared = f"-(1-{self.example}.recognises.sponsor)*{level}.work.on_sponsor"
        in_scope = f'OR(settings.benefits_absorb="all",settings.benefits_absorb="{MODULE_OF[self.shock]}")'
        rise = "+".join(self._change(f"best_estimate.{kind}") for kind in KINDS)
        added = f"(({sheet}.provisions-{level}.provisions)-({sheet}.net_assets-{before}.net_assets))"
        rows = {
            "gross_loss": (_GROSS, f"{self.gross}.loss" + spared * bool(self.example and self.shock == "default")),
            "absorbable": (
                "The part that benefits may absorb",
                f"IF({in_scope},{sheet}.gross_loss-{before}.scr.benefits_threshold,0)",
            ),
            **{
                f"absorbed.{kind}": (
                    f"Taken by {kind} benefits",
                    mechanisms.absorbed_by(
                        kind, sheet, f"{level}.capacity.{kind}+{self._change(f'best_estimate.{kind}')}"
                    ),
                )
                for kind in BENEFITS
            },
            "best_estimate": (
                "Best estimate",
                f"{level}.best_estimate+({rise}-({total((f'absorbed.{x}' for x in BENEFITS), sheet)}))",
            ),
            "provisions": (
                "Best estimate and risk margin",
                f"{level}.provisions+({sheet}.best_estimate-{level}.best_estimate)",
            ),
            "net_assets": ("Assets less other liabilities", f"{before}.net_assets+{self._change('financial_assets')}"),
            "deficit": ("Deficit", f"{before}.deficit+{added}"),
        }
        if self.is_measured:
            rows["absorbable"] = "Taken by benefits in all", total((f"absorbed.{x}" for x in BENEFITS), sheet)
            rows = {key: row for key, row in rows.items() if not key.startswith("absorbed.")}
        return [Step(f"{sheet}.{key}", label, formula) for key, (label, formula) in rows.items()]

    def measured(self, ledger: Ledger, blank: bool) -> list[Step]:
        """Each item moves from the baseline's by as much as the projection did, so that an entry carries over."""
        reads = [f"{self.gross}.loss", *(f"{self.level}.{key}" for key in _ALSO_READ.get(self.shock, ()))]

        def step(key: str, label: str, value: float) -> Step:
            formula = of_the_run(0.0 if blank else value, *(f"moved.{x}" for x in reads))
            return Step(f"{self.sheet}.{key}", label, formula)

        def after(key: str) -> float:
            return float(ledger.figures[f"{self.sheet}.{key}"].value)

        return [
            *(step(f"absorbed.{x}", f"Taken by {x} benefits", after(f"absorbed.{x}")) for x in BENEFITS),
            *(
                step(
                    f"rise.{item}",
                    f"Rise in value: {charges.MECHANISM_LABELS[item].lower()}",
                    after(key) - ledger.figures[f"{self.level}.{key}"].value,
                )
                for item, key in ITEMS.items()
            ),
        ]

    def item(self, item: str) -> Step:
        level, key = self.level, ITEMS[item]
        if self.is_measured:
            return Step(f"{self.sheet}.{key}", LABELS[key], f"{level}.{key}+{self.sheet}.rise.{item}")
        if not self.example:
            value = mechanisms.mechanism(item, self.sheet, level, self._regular(item)) + f"+{level}.work.entry.{item}"
            return Step(f"{self.sheet}.{key}", LABELS[key], value)
        like = f"{level}.stressed.{self.shock}.net"
        value = in_example(item, self.sheet, self.example, self.before, level, like)
        if self.shock == "default":
            spared = in_example(item, self.sheet, self.example, self.before, level, level)
            value = f"IF({self.example}.recognises.sponsor=1,{value},{spared})"
        return Step(f"{self.sheet}.{key}", LABELS[key], value)

    def _regular(self, item: str) -> str:
        sheet, level = self.sheet, self.level
        usual = mechanisms.regular(item, sheet, level)
        if self.shock != "default" or item in CUTS:
            return usual
        on_sponsor, lgd = f"{level}.work.on_sponsor", f"{level}.scr.default.sponsor_lgd"
        left = f"MIN({on_sponsor},{level}.scr.default-({total((f'absorbed.{x}' for x in BENEFITS), sheet)}))"
        means = f"{total(('net_assets', 'sponsor_support', 'protection_scheme'), level)}-{lgd}"
        share = f"IF({lgd}=0,0,MIN(MAX((settings.protection_coverage*{level}.provisions-({means}))/{lgd},0),1))"
        taken = {
            "protection_scheme": f"{left}*{share}",
            "sponsor_default": f"{left}-({sheet}.protection_scheme-{level}.protection_scheme)",
        }
        change = f"-{on_sponsor}" if item == "sponsor" else f"+MAX(MIN({taken[item]},{level}.capacity.{item}),0)"
        return f"IF({level}.work.no_exposure=1,{usual},{mechanisms.regular(item, level, level)}{change})"

    def absorbed(self, item: str) -> str:
        if item in BENEFITS:
            rise = f"{self.sheet}.absorbed.{item}"
        else:
            own_default = f"+{self.level}.work.on_sponsor" * ((item, self.shock) == ("sponsor", "default"))
            rise = f"({self.sheet}.{ITEMS[item]}-{self.before}.{ITEMS[item]}{own_default})"
        return f"{self.example}.recognises.{item}*{rise}" if self.example else rise

    def loss(self) -> Step:
        return Step(f"{self.sheet}.loss", _NET, f"{self.sheet}.gross_loss-({'+'.join(map(self.absorbed, MECHANISMS))})")

    def balance_sheet(self) -> list[Step]:
        sheet, level, gross = self.sheet, self.level, self.gross
        support, scheme, *reductions = map(self.item, ITEMS)
        return [
            Step("", LABELS["financial_assets"], f"{gross}.financial_assets"),
            support,
            scheme,
            _shown(level, "All other assets", _UNSHOCKED),
            Step("", _benefits(KINDS[0]), f"{gross}.best_estimate.{KINDS[0]}"),
            *(
                Step(f"{sheet}.best_estimate.{x}", _benefits(x), f"{gross}.best_estimate.{x}-{sheet}.absorbed.{x}")
                for x in KINDS[1:]
            ),
            *reductions,
            _shown(level, "Risk margin and all other liabilities", _UNSHOCKED_LIABILITIES),
            Step(f"{sheet}.excess_of_assets", _EXCESS, f"{level}.excess_of_assets-{sheet}.loss"),
            self.loss(),
        ]

    def taken(self) -> list[Step]:
        """Only a shock that is a loss counts towards the allocation."""
        return [
            Step(f"{self.sheet}.taken.{item}", label, f"IF({self.gross}.loss>0,MAX({self.absorbed(item)},0),0)")
            for item, label in charges.MECHANISM_LABELS.items()
        ]


def in_example(item: str, sheet: str, example: str, methods: str, level: str, like: str) -> str:
    """A cut is valued again, with the baseline's entries. Regular values come from the baseline's sheet `like`."""
    regular = f"{like}.{ITEMS[item]}"
    if item == "protection_scheme":
        without = f"MAX({regular}-{mechanisms.in_place_of_support(like, level)},0)"
        regular = f"IF({example}.recognises.sponsor=1,{regular},{without})"
    regular, entry = f"IF({methods}.sponsor_steps_in=1,0,{regular})", f"{level}.work.entry.{item}"
    if item not in CUTS:
        entry = f'IF({level}.balancing_item="{item}",{entry},0)'
    return f"IF({example}.recognises.{item}=1,{mechanisms.mechanism(item, sheet, methods, regular)}+{entry},0)"


def level_sheet(level: str, name: str, ledger: Ledger, blank: bool) -> Form:
    is_measured = is_stochastic(ledger.case)

    def net(shock: str) -> _Net:
        return _Net(level, shock, is_measured=is_measured)

    before = {label: f"{level}.{key}" for key, label in LABELS.items()}
    before |= {_benefits(kind): f"{level}.best_estimate.{kind}" for kind in KINDS}
    before |= {_EXCESS: f"{level}.excess_of_assets", "All other assets": total(_UNSHOCKED, level)}
    before["Risk margin and all other liabilities"] = total(_UNSHOCKED_LIABILITIES, level)

    def workings(title: str) -> Callable[[str], list[Step]]:
        return lambda shock: mechanisms.workings(_Net(level, shock).sheet, level)[title]

    tables: list[tuple[str, dict[str, str], Callable[[str], list[Step]]]] = [
        ("Gross: before any loss is absorbed (SCR.2.35)", before, lambda shock: _gross(level, shock)),
        ("Net: after the mechanisms have acted (SCR.2.33)", before, lambda shock: net(shock).balance_sheet()),
        ("What each mechanism absorbs (SCR.3.4)", {}, lambda shock: net(shock).taken()),
        ("Workings: the valuation's losses", {}, lambda shock: _itemised(level, shock)),
        ("Workings: the position after the shock", {}, lambda shock: net(shock).position()),
    ]
    if is_measured:
        tables.insert(2, ("Measured by the last run's projections", {}, lambda x: net(x).measured(ledger, blank)))
    else:
        tables += [(f"Workings: {title}", {}, workings(title)) for title in mechanisms.workings(level, level)]
    note = (
        "Each column is the balance sheet after one shock. Under default, the sponsor's part of the charge comes off "
        "its support, which can turn negative because the charge includes what it would have absorbed (SCR.6.31)."
    )
    blocks = [_table(f"{level}.stressed.table_{n}", *table) for n, table in enumerate(tables)]
    return Form(f"Stressed {name[-1]}", f"{name}: stressed balance sheets", [Note(note), *blocks], _WIDTHS, 1)


def examples_sheet(levels: dict[str, str]) -> Form:
    """`levels` has each example's baseline."""

    def column(example: str) -> Callable[[str], list[Step]]:
        def steps(shock: str) -> list[Step]:
            net = _Net(levels[example], shock, example)
            return [*net.position(), *map(net.item, ITEMS), net.loss()]

        return steps

    def taken(example: str) -> Callable[[str], Sequence[Step]]:
        return lambda shock: _Net(levels[example], shock, example).taken()

    blocks: list[Overview] = []
    for example in levels:
        title = example.replace("_", " ").capitalize()
        blocks += [
            _table(f"{example}.stressed.table", title, {}, column(example)),
            _table(f"{example}.stressed.taken", f"{title}: what each mechanism absorbs", {}, taken(example)),
        ]
    note = "The baseline's stressed balance sheets, without the mechanisms that each example leaves out (SCR.3.1)."
    return Form("Stressed examples", "Examples: stressed balance sheets", [Note(note), *blocks], _WIDTHS, 1)
