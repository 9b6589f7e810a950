"""S.26.05, and the rows of S.26.04 for health that is not similar to life."""

import numpy as np

from xlcalc.grouping import totals
from xlcalc.insurer.cash_flows import product_numbers
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.reporting.filing import NOT_USED, USED, Choice, Filing, Form
from xlcalc.reporting.layout import NON_LIFE_ROWS, NON_SLT_ROWS, codes
from xlcalc.reporting.shocks import Provisions, put_module
from xlcalc.reporting.terms import NIL, aggregated, largest
from xlcalc.scr.non_life.premium_reserve import captive_scr

_OWN_SD = {"gross_premium_sd": Choice("s2c_AP:x19", "USP gross"), "premium_sd": Choice("s2c_AP:x20", "USP net")}


def fill(filing: Filing, provisions: Provisions) -> None:
    form = Form(filing, "S.26.05", "C0160")
    is_captive = form.case["captive_premium_reserve"]
    form.put("R0010:C0010", USED if is_captive else NOT_USED, "settings.captive_premium_reserve")
    _lapse_groups(form, "R0011:C0010", "non_life", Choice("s2c_AP:x59", "Simplifications based on article 90a"))
    form.result("R0300:C0100", "scr.non_life.premium_reserve")
    if is_captive:
        _captive(form)
    else:
        _volumes(form, "non_life", NON_LIFE_ROWS, 20, ("R0220", "R0230"), "R0300:C0100")
    _lapses(form, provisions, "non_life", NON_LIFE_ROWS, "R0400", 110)
    form.result("R0500", "scr.non_life.catastrophe")
    form.result("R0700", "scr.non_life")
    risks = {"premium_reserve": form["R0300:C0100"], "lapse": form["R0400:C0150"], "catastrophe": form["R0500"]}
    put_module(form, "R0700", risks, "non_life.correlation", "R0600")
    _health(Form(filing, "S.26.04", "C0240"), provisions)


def _health(form: Form, provisions: Provisions) -> None:
    _lapse_groups(form, "R0051:C0010", "health.non_slt", Choice("s2c_AP:x58", "Simplifications based on article 96a"))
    form.result("R1100:C0180", "scr.health.non_slt.premium_reserve")
    _volumes(form, "health.non_slt", NON_SLT_ROWS, 100, ("R1040", "R1050"), "R1100:C0180")
    _lapses(form, provisions, "health.non_slt", NON_SLT_ROWS, "R1200", 190)
    form.result("R1400", "scr.health.non_slt")
    parts = "R1100:C0180", "R1200:C0230"
    form.derive("R1300", form["R1400"] - form.total(parts), "the total less its parts")
    whole = aggregated([form[x] for x in parts], form.at.parameter("premium_reserve.non_slt_correlation"))
    form.check("The total is its parts, aggregated with their correlation", "R1400", whole)


def _lapse_groups(form: Form, name: str, module: str, by_group: Choice) -> None:
    """A product without shocked cash flows lapses as one group of policies, which is the simplification."""
    key = f"scr.{module}.lapse"
    if form.at[key] and not form.at[f"{key}.profit"]:
        form.leave([name], "The case does not say whether your model shocks single policies or groups of them.")
    else:
        form.put(name, by_group if form.at[key] else NOT_USED, f"{PREFIX}.{key}.profit")


def _volumes(form: Form, module: str, rows: dict[str, str], first: int, below: tuple[str, str], charge: str) -> None:
    sd, basis, adjustment, reserve_sd, *volumes = codes(first, 8, "C")
    premium, reserve, spread, volume = volumes
    terms, share = form.run.non_life.terms, form.at.parameter("premium_reserve.diversifiable")
    for line, row in rows.items():
        own = {name: getattr(terms, name)[LIKE_NON_LIFE.index(line)] for name in (*_OWN_SD, "adjustment", "reserve_sd")}
        for name, column in (*((x, sd) for x in _OWN_SD), ("adjustment", adjustment), ("reserve_sd", reserve_sd)):
            if not np.isnan(own[name]):
                form.put(f"{row}:{column}", own[name], f"non_life_terms.{name}")
                form.put(f"{row}:{basis}", _OWN_SD.get(name), f"non_life_terms.{name}")
        for column, name in zip(
            volumes, ("premium_volume", "reserve_volume", "diversification", "volume"), strict=True
        ):
            form.result(f"{row}:{column}", f"premium_reserve.{line}.{name}")
        whole = form.total((f"{row}:{premium}", f"{row}:{reserve}")) * (form[f"{row}:{spread}"] * share + (1 - share))
        form.check("The volume is premiums and reserves, after regional diversification", f"{row}:{volume}", whole)
    total, combined = f"{below[0]}:{volume}", f"{below[1]}:{sd}"
    form.result(total, f"scr.{module}.premium_reserve.volume")
    form.check("The volume is that of the lines", total, form.under(volume).total(rows.values()))
    with form.unless_entered(f"{module}.premium_reserve"):
        form.result(combined, f"scr.{module}.premium_reserve.sd")
    if form.at.parameter("premium_reserve.method") == "multiple":
        product = form[combined] * form[total] * form.at.parameter("premium_reserve.multiple")
        form.check("The charge is its multiple of the standard deviation and the volume", charge, product)


def _captive(form: Form) -> None:
    """The last column then holds each line's charge."""
    for line, row in NON_LIFE_ROWS.items():
        keys = [f"premium_reserve.{line}.{name}_volume" for name in ("premium", "reserve")]
        for column, key in zip(("C0060", "C0070"), keys, strict=True):
            form.result(f"{row}:{column}", key)
        premium, reserve = (np.array([form.at[key]]) for key in keys)
        charge = captive_scr(np.array([LIKE_NON_LIFE.index(line)]), premium, reserve, form.exercise).value
        form.put(f"{row}:C0090", charge, f"the line's charge within {PREFIX}.scr.non_life.premium_reserve")
    charges = [form[f"{row}:C0090"] for row in NON_LIFE_ROWS.values()]
    whole = aggregated(charges, form.at.parameter("premium_reserve.captive_correlation"))
    form.check("The charge is the lines', aggregated with their correlation", "R0300:C0100", whole)


def _lapses(form: Form, provisions: Provisions, module: str, lines: dict[str, str], row: str, first: int) -> None:
    """The sensitive liabilities are the premium provisions of the products that lose by lapses."""
    assets, before, assets_after, after, charge = (f"{row}:{column}" for column in codes(first, 5, "C"))
    at, flows, key = form.at, provisions.rows, f"scr.{module}.lapse"
    form.result(charge, key)
    unexpired = np.isin(flows.line, [LIKE_NON_LIFE.index(x) for x in lines]) & ~flows.is_part("claims")
    product = product_numbers(flows)
    gross, net = (totals(product, x * unexpired)[product] for x in (provisions.gross, provisions.net))
    change = form.run.undertaking.obligations.change("lapse_mass")
    modelled, losing = (
        provisions.of_products(change.line[x], change.product[x]) for x in (change.modelled, change.gross > 0)
    )
    owed = provisions.value(unexpired & np.where(modelled, losing, (gross < 0) & (net < 0)))
    for line in (x for x in lines if LIKE_NON_LIFE.index(x) not in flows.line[unexpired]):  # it may be entered
        estimate, ceded = (at[f"{x}.{line}"] - at[f"{x}.{line}.claims"] for x in ("best_estimate", "recoverables"))
        owed += min(estimate - ceded, 0.0) * (estimate < 0)
    with form.unless_entered(f"{module}.lapse"):
        for name in (assets, assets_after):
            form.put(name, 0.0, "lapses move no asset but recoverables")
        form.put(before, owed, f"the premium provisions behind {PREFIX}.{key}")
        form.put(after, owed + at[f"{key}.mass"], f"the premium provisions + {PREFIX}.{key}.mass")
    fall = form[assets] - form[before] - form[assets_after] + form[after]
    form.check("The charge is the fall in assets less liabilities", charge, largest(fall, NIL))
