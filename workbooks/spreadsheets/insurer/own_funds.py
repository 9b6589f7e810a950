"""The sheet of own funds."""

from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Heading
from workbooks.spreadsheets.insurer.sheets import SIGNED, Sheets, page, ratio_line, repeated
from workbooks.spreadsheets.shared.line import NOT_APPLICABLE, Line, Lines, Page, total
from xlcalc import units
from xlcalc.case import filled
from xlcalc.exercises import Exercise
from xlcalc.insurer.own_funds import COVER, TIERS, in_buffer
from xlcalc.insurer.solvency import Solvency

AVAILABLE = {
    "unrestricted": "Tier 1, unrestricted",
    "restricted": "Tier 1, restricted",
    "tier_2": "Tier 2, basic",
    "tier_3": "Tier 3, basic",
    "ancillary_2": "Tier 2, ancillary",
    "ancillary_3": "Tier 3, ancillary",
}
_LOWER = total((f"equity_tier_{tier}" for tier in TIERS), "settings")
_IN_TIER_1 = f"@.excess_of_assets-({_LOWER}+@.available.tax_assets)"


def eligible_lines(key: str, requirement: str, covering: str) -> Lines:
    limit, lower = "own_funds.restricted_limit", f"(1-own_funds.least_tier_1.{covering})*@.{requirement}"
    room = f"IF({limit}<1,MAX(@.available.unrestricted,0)*{limit}/(1-{limit}),@.available.restricted)"
    admitted, for_scr = f"MIN(@.available.restricted,{room})", covering == "scr"
    second = f"MIN(@.available.tier_2+@.available.restricted-{admitted}{'+@.available.ancillary_2' * for_scr},{lower})"
    third = f"MIN(@.available.tier_3+@.available.ancillary_3,own_funds.tier_3_limit*@.{requirement},{lower}-{second})"
    formulas = f"@.available.unrestricted+{admitted}", second, third if for_scr else "0"
    return [
        *(Line(f"{key}.tier_{n}", f"Tier {n}", formula, SIGNED) for n, formula in zip(TIERS, formulas, strict=True)),
        Line(key, "Eligible own funds", total(f"{key}.tier_{tier}" for tier in TIERS), SIGNED, True),
    ]


def _issued(tier: int) -> str:
    return f"settings.equity_tier_{tier}+settings.subordinated_tier_{tier}"


def _participations() -> Lines:
    base = f"{_IN_TIER_1}-settings.own_funds_deductions-@.ring_fenced.restricted"
    # The run's market risk rests on the limit, so a formula cannot follow own funds.
    has_moved = "IF(ISTEXT(run.@.participations.limit),0,moved.@.available.before_participations)"
    lower = "MIN(@.participations.restricted+@.participations.tier_2,@.participations.financial)"
    restricted = f"MIN(MAX({lower}-@.available.deducted.tier_2,0),{_issued(1)})"
    second = f"MIN(@.participations.tier_2,@.participations.financial,{_issued(2)})"
    return [
        Heading("Financial participations"),
        Line("available.before_participations", "Unrestricted tier 1 before their deduction", base, SIGNED),
        Line("participations.limit", "Limit above which participations are deducted", rests_on=(has_moved,)),
        repeated("own_funds", "participations.financial", "Deducted in all"),
        Line("participations.restricted", "Deducted additional tier 1 instruments"),
        Line("participations.tier_2", "Deducted tier 2 instruments"),
        Line("available.deducted.tier_2", "Taken from tier 2", second),
        Line("available.deducted.restricted", "Taken from restricted tier 1", restricted),
    ]


def _pages(exercise: Exercise) -> list[Page]:
    by_tier = exercise.applies("participation_tiers")
    formulas = {
        "unrestricted": f"{_IN_TIER_1}-@.available.deductions",
        "restricted": _issued(1) + "-@.available.deducted.restricted" * by_tier,
        "tier_2": _issued(2) + "-@.available.deducted.tier_2" * by_tier,
        "tier_3": f"{_issued(3)}+@.available.tax_assets",
        **{f"ancillary_{tier}": f"settings.ancillary_tier_{tier}" for tier in TIERS[1:]},
    }
    tax_assets = "MAX(@.deferred_tax_assets-@.deferred_tax_liabilities,0)"
    deductions = "settings.own_funds_deductions+@.participations.financial+@.ring_fenced.restricted"
    deductions += "-@.available.deducted.restricted-@.available.deducted.tier_2" * by_tier
    lines: Lines = [
        Heading("Available own funds"),
        repeated("own_funds", "excess_of_assets", "Excess of assets over liabilities"),
        Line("available.tax_assets", "Net deferred tax assets", tax_assets),
        Line("available.deductions", "Deductions, with financial participations and ring-fenced funds", deductions),
        *(Line(f"available.{name}", label, formulas[name], SIGNED) for name, label in AVAILABLE.items()),
    ]
    for requirement, (funds, ratio) in COVER.items():
        name = requirement.upper()
        lines += [
            Heading(f"Cover of the {name}"),
            *eligible_lines(funds, requirement, requirement),
            repeated("own_funds", requirement, name),
            ratio_line(ratio, f"Ratio to the {name}", f"@.{funds}", f"@.{requirement}"),
        ]
    lines += _participations() if by_tier else []
    if exercise.applies("buffer"):
        after = f'IF(ISTEXT(@.buffer),"{NOT_APPLICABLE}",IF(@.scr=0,"{NOT_APPLICABLE}",(@.own_funds-@.buffer)/@.scr))'
        lines += [
            Heading("If spreads are compressed"),
            Line("buffer", "Greatest buffer of own funds"),
            Line("buffer.solvency_ratio", "Solvency ratio after setting it aside", after, units.COVER),
        ]
    return [page("Own funds", "Own funds", lines)]


def _tabs(run: Solvency) -> dict[str, Inputs]:
    if not run.ledger.exercise.applies("buffer") or not run.ledger.case["home_country"]:
        return {}
    held = run.undertaking.positions.where(in_buffer(run.undertaking.positions))
    rows = {"id": held.id, "position": held.value, "duration": filled(held.duration, 0)}
    return {"own_funds_buffer": rows | {"country": run.ledger.case["home_country"]}} if len(held.id) else {}


SHEETS = Sheets(_pages, tabs=_tabs)
