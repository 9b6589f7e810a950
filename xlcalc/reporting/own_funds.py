"""S.23.01."""

from xlcalc.insurer.undertaking import PREFIX
from xlcalc.reporting.filing import GIVEN, Filing, Form
from xlcalc.reporting.layout import PLACES, codes
from xlcalc.reporting.terms import NIL, Term, largest, least, total

_TOTAL, _UNRESTRICTED, _RESTRICTED, _SECOND, _THIRD = codes(10, 5, "C")
_TIERS = (_UNRESTRICTED, _RESTRICTED, _SECOND, _THIRD)
_PAID_IN = ("R0010", "R0030", "R0040", "R0070", "R0180")
_EQUITY = ("R0010", "R0030", "R0040", "R0050", "R0070", "R0090", "R0110", "R0180")
_ANCILLARY = codes(300, 8)
_FUTURE_PROFITS = "It takes a second projection, without future premiums. EIOPA_EPIFP calculates it from that."


def fill(filing: Filing) -> None:
    form, sheet = Form(filing, "S.23.01", _TOTAL), Form(filing, "S.02.01", "C0010")
    _items(form)
    _reserve(form.under("C0060"), sheet)
    _available(form)
    for row, key, requirement in (("R0540", "own_funds", "scr"), ("R0550", "own_funds.mcr", "mcr")):
        _eligible(form, row, key, requirement)
    for row, key in (("R0580", "scr"), ("R0600", "mcr"), ("R0620", "solvency_ratio"), ("R0640", "mcr_ratio")):
        form.result(row, key)
    for ratio, funds, requirement in (("R0620", "R0540", "R0580"), ("R0640", "R0550", "R0600")):
        form.check("The ratio is the eligible own funds over the requirement", ratio, form[funds] / form[requirement])
    for row in dict.fromkeys(cell.row for cell in PLACES if cell.template == form.template):
        if tiers := [f"{row}:{tier}" for tier in _TIERS if form.under(tier).has(row)]:
            if row in ("R0540", "R0550"):
                form.check("The eligible own funds are those of the tiers", row, form.total(tiers))
            else:
                form.derive(row, form.total(tiers))
    form.check("Subordinated debt is that of the balance sheet", "R0140", sheet["R0870"])
    taxes = largest(sheet["R0040"] - sheet["R0780"], NIL)
    form.check("Net deferred tax assets are those of the balance sheet", "R0160", taxes)
    form.check("The SCR is that of S.25.01", "R0580", Form(filing, "S.25.01")["R0220:C0100"])
    if filing.is_blank(form[f"{row}:{_UNRESTRICTED}"] for row in _PAID_IN) and not filing.is_unknown(form["R0130"]):
        reserve = filing.number(form["R0130"]).value
        cause = "includes the share capital, its premium and any surplus funds, as the case gives none of them"
        form.note(f"the reconciliation reserve of {reserve:,.0f} {cause}. Give R0010 to R0070 in {GIVEN}.")


def _items(form: Form) -> None:
    form.under(_UNRESTRICTED).leave(_PAID_IN, "A case has only the excess of assets as a whole.", may_be_nil=True)
    usual = {_RESTRICTED: "R0090", _SECOND: "R0010", _THIRD: "R0090"}
    for number, column in enumerate(usual, 1):
        tier, equity = form.under(column), f"equity_tier_{number}"
        tier.split(form.case[equity], equity, usual[column], [x for x in _EQUITY if tier.has(x) and x != usual[column]])
        tier.setting("R0140", f"subordinated_tier_{number}")
        if number > 1:
            kinds = list(filter(tier.has, _ANCILLARY))
            tier.split(form.at[f"available.ancillary_{number}"], f"ancillary_tier_{number}", "R0390", kinds)
            tier.derive("R0400", tier.total([*kinds, "R0390"]))
    form.result(f"R0160:{_THIRD}", "available.tax_assets")
    lower = {_RESTRICTED: "available.deducted.restricted", _SECOND: "available.deducted.tier_2"}
    deducted = {column: form.result_or_nil(key) for column, key in lower.items()}
    for column, key in lower.items():
        form.put(f"R0230:{column}", deducted[column], f"{PREFIX}.{key}" if form.has_result(key) else "none is deducted")
    rest = form.at["participations.financial"] - sum(deducted.values())
    source = f"{PREFIX}.participations.financial" + ", less the lower tiers' part" * any(deducted.values())
    form.put(f"R0230:{_UNRESTRICTED}", rest, source)
    form.put(f"R0230:{_THIRD}", 0.0, "none is deducted")


def _reserve(form: Form, sheet: Form) -> None:
    form.result("R0700", "excess_of_assets")
    form.check("The excess of assets is that of the balance sheet", "R0700", sheet["R1000"])
    if own_shares := form.filing.number(sheet["R0390"]).value:
        form.put("R0710", own_shares / form.filing.unit, "holdings reported as own_shares")
        form.check("Own shares are at least those held directly", "R0710", sheet["R0390"], ">=")
    form.split(form.case["own_funds_deductions"], "own_funds_deductions", "R0720", ["R0710", f"R0220:{_TOTAL}"])
    form.derive("R0730", form.under(_TOTAL).total((*_EQUITY, "R0160")))
    form.result("R0740", "ring_fenced.restricted")
    form.derive("R0760", form["R0700"] - form.total(codes(710, 4)), "the excess of assets less the other items")
    form.derive(f"R0130:{_UNRESTRICTED}", form["R0760"], "the reconciliation reserve below")
    for row, business in (("R0770", "life"), ("R0780", "non_life")):
        volumes = (form.at[f"operational.{business}.{x}"] for x in ("premiums", "provisions"))
        if any(volumes) or (business == "life" and form.at["mcr.unit_linked"]):
            form.leave([row], _FUTURE_PROFITS)
        else:
            form.put(row, 0.0, "no such business")
    form.derive("R0790", form.total(("R0770", "R0780")))


def _available(form: Form) -> None:
    for column, key in zip(_TIERS, ("unrestricted", "restricted", "tier_2", "tier_3"), strict=True):
        tier = form.under(column)
        tier.result("R0290", f"available.{key}")
        items = tier.total(filter(tier.has, (*_EQUITY, "R0130", "R0140", "R0160"))) - tier["R0230"]
        items = items - form["R0220"] if column == _UNRESTRICTED else items
        tier.check("A tier's basic own funds are its items less the deductions", "R0290", items)
        tier.derive("R0500", tier.total(filter(tier.has, ("R0290", "R0400"))))
        if tier.has("R0510"):
            tier.derive("R0510", tier["R0290"], "the basic own funds")


def _eligible(form: Form, row: str, key: str, requirement: str) -> None:
    at, is_scr = form.at, requirement == "scr"
    form.result(row, key)
    form.result(f"{row}:{_UNRESTRICTED}", "available.unrestricted")
    restricted = at[f"{key}.tier_1"] - at["available.unrestricted"]
    form.put(f"{row}:{_RESTRICTED}", restricted, f"{PREFIX}.{key}.tier_1 - {PREFIX}.available.unrestricted")
    form.result(f"{row}:{_SECOND}", f"{key}.tier_2")

    def available(tier: str) -> Term:
        return form[f"{'R0500' if is_scr else 'R0510'}:{tier}"]

    def check(tier: str, *limits: Term) -> None:
        form.check(f"The tier counts for the {requirement.upper()} up to its limit", f"{row}:{tier}", least(*limits))

    required, share = form["R0580" if is_scr else "R0600"], at.parameter("own_funds.restricted_limit")
    lower = required * (1 - at.parameter(f"own_funds.least_tier_1.{requirement}"))
    if share < 1:
        check(_RESTRICTED, available(_RESTRICTED), largest(available(_UNRESTRICTED), NIL) * (share / (1 - share)))
    check(_SECOND, total(map(available, (_SECOND, _RESTRICTED))) - form[f"{row}:{_RESTRICTED}"], lower)
    if is_scr:
        form.result(f"{row}:{_THIRD}", f"{key}.tier_3")
        limit = required * at.parameter("own_funds.tier_3_limit")
        check(_THIRD, available(_THIRD), limit, lower - form[f"{row}:{_SECOND}"])
