"""The six examples of a supervisory framework, derived from the baselines by leaving items out (I.6.19, SCR.3)."""

from collections.abc import Callable, Iterable

from xlcalc.case import LEVELS
from xlcalc.ledger import Ledger, Section
from xlcalc.ledger.trials import Draft
from xlcalc.pension.assessment import absorption, capital, charges, stressed_sheets
from xlcalc.pension.assessment.counterparties import SingleNames
from xlcalc.pension.assessment.projected_shocks import ProjectedShocks
from xlcalc.pension.assessment.stressed_sheets import SHOCKS, NetSheet, aggregated, sheet_of
from xlcalc.pension.assessment.valuation import Valuation
from xlcalc.pension.assessment.variants import Without
from xlcalc.pension.mechanisms import balance_sheet
from xlcalc.pension.mechanisms.balance_sheet import BENEFITS, ITEMS, MECHANISMS, Mechanisms
from xlcalc.pension.mechanisms.security import Security
from xlcalc.provisions.benefits import CUTS, KINDS, REDUCTIONS
from xlcalc.scr.default.capital import default_scr

ALWAYS = ("financial_assets", "pure_dc", "other_liabilities", "risk_margin", *balance_sheet.DEFERRED_TAXES)
ALTERNATIVE = (
    *ALWAYS,
    "contingent_assets",
    "sponsor_support",
    "protection_scheme",
    "best_estimate",
    *(f"reductions.{x}" for x in REDUCTIONS),
)
RISK_MANAGEMENT = "example_6"
SHOWN = (
    *ALTERNATIVE,
    *("reductions", "technical_provisions", "total_assets", "total_liabilities", "excess_of_assets", "funding_ratio"),
    *("scr.gross", "scr", "mcr", "surplus"),
)
_DERIVED_AGAIN = {
    *SHOWN[len(ALTERNATIVE) :],
    *(f"scr.{key}" for key in ("market", "pension", "basic", "operational", "default.type_1", "default.sponsor_lgd")),
    *(f"scr.interest.{key}" for key in ("up", "down", "direction")),
    *(f"scr.net.{key}" for key in ("market", "pension", "basic")),
    *("capacity", "scr.adjustment", "scr.adjustment.taxes"),
    *(f"scr.adjustment.{step}" for step in absorption.STEPS),
    *(f"absorbed.{item}" for item in MECHANISMS),
}


def examples(ledger: Ledger, valuation: Valuation) -> None:
    exercise = ledger.exercise.unwatched
    levels, financial_levels = exercise["examples.level"].value, exercise["examples.financial_level"].value
    entries = {x: stressed_sheets.entries(ledger.section(x), curve) for x, curve in valuation.discounting.items()}

    def derived(at: Section, level: str, name: str) -> _Example:
        if valuation.model:
            return _Projected(*without.level(at, level, whole=name != "funding"), name)
        return _Example(at, ledger.section(level), valuation, entries[level], name)

    without = Without(ledger, valuation)
    for column, name in enumerate(exercise.labels(exercise.parameters["examples.recognised"].columns)):
        at = ledger.section(name)
        _put_flags(at, "recognises", "examples.recognised", column)
        with at.figure("recognises.sponsor", "SCR.3.5") as flag:
            is_voluntary = at.setting("sponsor") == "non_enforceable"
            flag.result = at["recognises.non_enforceable" if is_voluntary else "recognises.enforceable"]
        example = derived(at, levels[column], "with_all_benefits")
        example.put_mechanisms()
        example.put_balance_sheet()
        example.put_gross()
        example.put_net()
        _put_flags(at, "financial.covers", "examples.financial", column)
        financial = derived(at, financial_levels[column], "funding")
        financial.put_mechanisms()
        financial.put_financial()
        _put_alternative(ledger.section(f"{name}.alternative"), at)
    at, level = ledger.section(RISK_MANAGEMENT), ledger.section("level_a")
    for key in SHOWN:
        at.put(key, lambda: level[key], "I.6.19")


def not_inherited(entered: Iterable[str]) -> list[str]:
    """The entered figures of a baseline that the examples calculate again from their parts."""
    keys = ((key, *key.partition(".")[::2]) for key in entered)
    return [key for key, level, figure in keys if level in LEVELS and figure in _DERIVED_AGAIN]


def _put_flags(at: Section, prefix: str, table: str, column: int) -> None:
    for row, item in enumerate(at.exercise.labels(at.exercise.parameters[table].rows)):
        at.put(f"{prefix}.{item}", lambda: at.parameter(table)[row, column], "I.6.8")


def _left_out(at: Section, level: Section, key: str, flags: str = "recognises") -> float:
    return sum((1 - at[f"{flags}.{kind}"]) * level[f"{key}.{kind}"] for kind in KINDS[1:])


class _Example:
    """The baseline's sheets, valued without the security mechanisms and reductions that the example leaves out.

    Benefits that it leaves out are then struck off, and change no other item (I.6.20, footnote 12). `with_benefits` is
    the sheet before that.
    """

    def __init__(
        self, at: Section, level: Section, valuation: Valuation, entry: Callable[[str], float], name: str
    ) -> None:
        self.at, self.level, self._valuation, self._entry = at, level, valuation, entry
        self._curve = valuation.discounting[level.prefix]
        self.with_benefits = Draft(at.ledger, f"{at.prefix}.{name}")

    def _recognised(self, item: str) -> bool:
        return bool(self.at[f"recognises.{item}"])

    def _mechanisms(self, like: Section) -> Mechanisms:
        """Regular values are those of the baseline's sheet `like`, which hold the entered figures already."""

        def entry(item: str) -> float:
            return self._entry(item) if item in CUTS or self.level["balancing_item"] == item else 0.0

        def regular(item: str) -> float:
            if self._sponsor_steps_in():
                return 0.0
            if item != "protection_scheme" or self._recognised("sponsor"):
                return float(like[ITEMS[item]])
            return max(like[ITEMS[item]] - Security(like, self.level, self._curve).in_place_of_support(), 0.0)

        return Mechanisms(self.with_benefits, regular, entry, self._recognised)

    def _sponsor_steps_in(self) -> bool:
        """Without the baseline's last resort, a sponsor that meets the conditions is the ultimate one (I.6.28)."""
        item = self.level["balancing_item"]
        is_open = item in CUTS and not self._recognised(item) and self.at.setting("balancing_item") == "automatic"
        return bool(is_open and self._recognised("sponsor") and self.level["sponsor.may_balance_stressed"])

    def put_mechanisms(self) -> None:
        at, level, sheet = self.at, self.level, self.with_benefits
        with sheet.figure("balancing_item", "I.6.28") as item:
            item.result = "sponsor" if self._sponsor_steps_in() else level["balancing_item"]
        with sheet.figure("approach", "SCR.2.9") as approach:
            approach.result = absorption.approach(sheet) if self._sponsor_steps_in() else level["approach"]
        for key in ("sponsor.absorbs", "best_estimate"):
            sheet.put(key, lambda: level[key], "I.6.19")
        # Contingent assets are a legally binding form of sponsor support.
        with sheet.figure("contingent_assets", "I.6.19, HBS.7.1") as assets:
            assets.result = at["recognises.enforceable"] * level["contingent_assets"]
        for key, sign in (("net_assets", -1), ("deficit", 1)):
            with sheet.figure(key, "I.6.19") as moved:
                moved.result = level[key] + sign * (level["contingent_assets"] - sheet["contingent_assets"])
        balance_sheet.put_mechanisms(sheet, self._mechanisms(level))

    def put_financial(self) -> None:
        at, level = self.at, self.level

        with at.figure("financial.liabilities", "I.6.8") as liabilities:
            owed = level["best_estimate"] - _left_out(at, level, "best_estimate", "financial.covers")
            owed += at["financial.covers.risk_margin"] * level["risk_margin"]
            cuts = sum(at[f"financial.covers.{x}"] * self.with_benefits[ITEMS[x]] for x in REDUCTIONS)
            liabilities.result = owed - cuts
        with at.figure("financial.surplus", "I.6.8") as surplus:
            surplus.result = level["financial_assets"] - level["other_liabilities"] - at["financial.liabilities"]

    def put_balance_sheet(self) -> None:
        """Items are taken off the baseline's totals, so that a total which the fund entered carries over."""
        at, level, sheet = self.at, self.level, self.with_benefits
        for key in ALWAYS:
            at.put(key, lambda: level[key], "I.6.19")
        at.put("best_estimate", lambda: level["best_estimate"] - _left_out(at, level, "best_estimate"), "I.6.19")
        at.put("contingent_assets", lambda: sheet["contingent_assets"], "I.6.19, HBS.7.1")
        at.put("sponsor_support", lambda: self._support(), "I.6.19")
        for key in list(ITEMS.values())[1:]:
            at.put(key, lambda: sheet[key], "I.6.19")
        balance_sheet.put_totals(at)

    def _support(self) -> float:
        at, level = self.at, self.level
        if self._sponsor_steps_in():
            return float(self.with_benefits["sponsor_support"])
        voluntary = level["sponsor_support.non_enforceable"]
        if at.setting("sponsor") == "non_enforceable":
            voluntary = level["sponsor_support"] - level["sponsor_support.enforceable"]
        support = at["recognises.enforceable"] * (level["sponsor_support"] - voluntary)
        return float(support + at["recognises.non_enforceable"] * voluntary)

    def put_gross(self) -> None:
        _put_gross(self.at, self.level, self._valuation.single_names[self.level.prefix], self._direction)

    def _direction(self) -> str:
        """Its own gross charges choose."""
        return ""

    def put_net(self) -> None:
        at, level, before = self.at, self.level, self.with_benefits
        with at.figure("scr.threshold", "SCR.2.13") as threshold:
            own = absorption.net_asset_value(at) - (level["best_estimate"] - at["best_estimate"])
            threshold.result = max(absorption.entered_threshold(level) + max(own, 0.0), 0.0)
        absorption.put_benefits_threshold(before, level)
        sheets = {shock: self._net_sheet(shock) for shock in SHOCKS}
        for risk in charges.RISKS:
            with at.figure(key := f"scr.net.{risk}", "SCR.3.3") as charge:
                taken = aggregated(at, risk, lambda x: sheets[x].gross_loss())
                taken -= aggregated(at, risk, lambda x: sheets[x].at["loss"])
                if f"{level.prefix}.{key}" in at.ledger.case.entered:
                    taken += at.ledger.as_calculated(f"{level.prefix}.{key}") - level[key]
                charge.result = max(at[f"scr.{risk}"] - taken, 0.0)
        stressed_sheets.put_absorbed(at, sheets.values())
        for item in MECHANISMS:
            at.put(f"capacity.{item}", lambda: self._capacity(item) if self._recognised(item) else 0.0, "SCR.3.4")
        at.put("capacity", lambda: at.total(*(f"capacity.{item}" for item in MECHANISMS)), "SCR.3.4")
        capital.put_net_basic(at)
        self._put_adjustment()
        capital.put_net(at)

    def _put_adjustment(self) -> None:
        absorption.put_adjustment(self.at, self.with_benefits, self._lost, self._entered_allocation)

    def _net_sheet(self, shock: str) -> NetSheet:
        spared = shock == "default" and not self._recognised("sponsor")
        like = self.level if spared else sheet_of(self.level, shock, "net")
        at = Draft(self.at.ledger, f"{self.at.prefix}.stressed.{shock}.net")
        sheet = NetSheet(at, self.with_benefits, self.level, shock, self._mechanisms(like))
        sheet.put()
        return sheet

    def _capacity(self, item: str) -> float:
        at, level = self.at, self.level
        if self.with_benefits["balancing_item"] == item:
            return float(at["scr.gross"])
        used = self.with_benefits[ITEMS[item]] - level[ITEMS[item]] if item in ITEMS else 0.0
        return float(max(level[f"capacity.{item}"] - used, 0.0))

    def _lost(self) -> float:
        """Benefits that are left out take their share of the fund's loss with them (SCR.3.4)."""
        at, level = self.at, self.level
        left_out = (x for x in BENEFITS if not self._recognised(x))
        absorbing = [x for x in left_out if absorption.absorbs_any_loss(self.with_benefits, x)]
        if not (share := level.total(*(f"capacity.{kind}" for kind in absorbing))):
            return 0.0
        theirs = level["scr.gross" if self._recognised("sponsor") else "scr.before_sponsor"] - at["scr.gross"]
        return float(max(share - max(theirs, 0.0), 0.0))

    def _entered_allocation(self) -> float:
        level = self.level
        keys = "scr.adjustment.mechanisms", *(f"allocation.{item}" for item in MECHANISMS)
        is_entered = any(f"{level.prefix}.{key}" in level.ledger.case.entered for key in keys)
        if not is_entered or level["approach"] != "whole":
            return 0.0
        items = filter(self._recognised, MECHANISMS)
        return sum(level[f"allocation.{item}"] - absorption.expected_share(level, item) for item in items)


class _Projected(_Example):
    """Its `level` was projected without what the example leaves out, so every item is taken as it stands there."""

    def __init__(self, at: Section, level: Section, valuation: Valuation, name: str) -> None:
        super().__init__(at, level, valuation, lambda item: 0.0, name)

    def _mechanisms(self, like: Section) -> Mechanisms:
        return Mechanisms(self.with_benefits, lambda x: like[ITEMS[x]], recognised=self._recognised, is_measured=True)

    def _net_sheet(self, shock: str) -> NetSheet:
        at = Draft(self.at.ledger, f"{self.at.prefix}.stressed.{shock}.net")
        like = sheet_of(self.level, shock, "net")
        sheet = NetSheet(
            at, self.with_benefits, self.level, shock, self._mechanisms(like), lambda x: like[f"absorbed.{x}"]
        )
        sheet.put()
        return sheet

    def _direction(self) -> str:
        return str(self.level["scr.interest.direction"])

    def _put_adjustment(self) -> None:
        shocks = ProjectedShocks(self.level, self._valuation)
        absorption.put_measured_adjustment(
            self.at, self.with_benefits, lambda loss: shocks.absorbed_of(loss, filter(self._recognised, MECHANISMS))
        )


def _put_gross(at: Section, level: Section, exposures: SingleNames, direction: Callable[[], str]) -> None:
    """A charge that depends on the items moves from the baseline's by as much as leaving them out moves it."""
    charges.put_directions(
        at, level, lambda: {KINDS[0]: 1.0} | {x: at[f"recognises.{x}"] for x in KINDS[1:]}, direction
    )
    with at.figure("scr.interest", "SCR.3.1") as charge:
        change = charges.worse_charge(at) - charges.worse_charge(level)
        charge.result = max(level["scr.interest"] + change, 0.0)
    for risk in (*charges.RISKS[1:-1], "intangible"):
        with at.figure(f"scr.{risk}", "SCR.3.1") as charge:
            left_out = _left_out(at, level, "loss.longevity") if risk == "longevity" else 0.0
            charge.result = max(level[f"scr.{risk}"] - left_out, 0.0)
    charges.put_modules(at)

    capital.put_type_1(at, level, exposures, lambda: at["recognises.sponsor"] * level["sponsor.absorbs"])
    with at.figure("scr.default", "SCR.3.5") as charge:
        own, theirs = (
            default_scr(x["scr.default.type_1"], level["scr.default.type_2"], at.exercise).value for x in (at, level)
        )
        charge.result = max(level["scr.default"] + (own - theirs), 0.0)
    charges.put_gross(at)


def _put_alternative(at: Section, example: Section) -> None:
    """The fund's own separate calculation (I.6.22). What it does not enter stays as derived."""
    for key in (*ALTERNATIVE, "scr"):
        at.put(key, lambda: example[key], "I.6.22")
    balance_sheet.put_totals(at)
    capital.put_surplus(at)
