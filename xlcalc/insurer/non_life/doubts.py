"""What premium, reserve and lapse risk assume where the case is silent, and how much could hang on it."""

import numpy as np

from xlcalc.figure import Floats
from xlcalc.grouping import totals
from xlcalc.insurer.non_life import development
from xlcalc.insurer.non_life.segments import COUNT, LATER, Segments, non_life_rows, shows_cover
from xlcalc.insurer.undertaking import Undertaking, is_entered
from xlcalc.lines_of_business import LIKE_NON_LIFE, LINES, PARTS
from xlcalc.scr.non_life.premium_reserve import FIRST_HEALTH, charge_factor
from xlcalc.scr.rules import has_rule


def raise_doubts(undertaking: Undertaking, segments: Segments) -> None:
    at = undertaking.at
    on_premiums, on_reserves = (
        np.array([charge_factor(at[f"premium_reserve.{x}.{risk}_sd"], at.exercise).value for x in LIKE_NON_LIFE])
        for risk in ("premium", "reserve")
    )
    for index, line in enumerate(LIKE_NON_LIFE):
        key, reserve = f"best_estimate.{line}", at[f"premium_reserve.{line}.reserve_volume"]
        without_claims = is_entered(at.ledger.case, key) and not is_entered(at.ledger.case, f"{key}.claims")
        if without_claims and (gap := at[key] - at.total(f"{key}.claims", f"{key}.premium")) > 0:
            text = f"it is entered without its claims, so {gap:,.0f} of it bears NO reserve risk. Enter {key}.claims."
            undertaking.doubt(f"settings.{at.prefix}.{key}", text, on_reserves[index] * gap)
        if index in segments.regions.line or at[f"premium_reserve.{line}.premium_volume"]:
            continue
        if provision := abs(at[f"{key}.premium"]):
            text = f"{line} has a premium provision and no row here, so it has NO premium risk."
            undertaking.doubt("premiums", text, on_premiums[index] * (provision + reserve))
        elif reserve:
            text = f"there is no row for {line}, so its claims count as in run-off, in one region."
            undertaking.doubt("premiums", f"{text} If so, give it zeros.", on_premiums[index] * reserve)
    _later_premiums(undertaking, on_premiums)
    if at.parameter("premium_reserve.recognises_layers"):
        _layers(undertaking, segments, on_premiums)
    if has_rule(at.exercise, "premium_reserve.needs_cover"):
        _non_proportional(undertaking, segments, on_premiums)
    development.raise_doubts(undertaking, segments.developments, ~np.isnan(segments.terms.reserve_sd))


def _non_proportional(undertaking: Undertaking, segments: Segments, on_premiums: Floats) -> None:
    """Ceded amounts do not show the kind of a treaty. Where there are none, the answer is all but certain."""
    at, terms, tables = undertaking.at, segments.terms, undertaking.ledger.case.tables
    rows, flows, relief = (
        tables["premiums"],
        undertaking.obligations.rows,
        1 - at.parameter("premium_reserve.adjustment"),
    )
    volumes = np.array([at[f"premium_reserve.{line}.premium_volume"] for line in LIKE_NON_LIFE])
    is_open = np.isnan(terms.non_proportional) & np.isnan(terms.premium_sd) & np.isnan(terms.adjustment)
    is_open &= (relief * volumes > 0) & (not undertaking.ledger.case["captive_premium_reserve"])
    ceding = [rows["line"][rows["gross_earned"] > rows["earned"]], flows.line[flows.ceded != 0]]
    cedes = np.isin(np.arange(COUNT), np.concatenate([*ceding, tables["reinsurance_covers"]["line"]]))
    if names := ", ".join(LIKE_NON_LIFE[x] for x in np.flatnonzero(is_open)):
        undertaking.doubt(
            "non_life_terms",
            f"is there non-proportional reinsurance for {names}? "
            f"The case does not say, so premium risk gets NO adjustment for it ({at.cite('premium_sd')}). "
            "Give non_proportional as yes or no.",
            float((on_premiums * relief * volumes).sum(where=is_open & cedes)),
        )
    is_lost = shows_cover(undertaking.ledger.case) & (terms.non_proportional == 0) & np.isnan(terms.premium_sd)
    if names := ", ".join(LIKE_NON_LIFE[x] for x in np.flatnonzero(is_lost & (relief * volumes > 0))):
        text = f"the non-proportional cover of {names} is not recognised, so premium risk gets NO adjustment for it."
        undertaking.doubt("reinsurance_covers", text, float((on_premiums * relief * volumes).sum(where=is_lost)))


def _later_premiums(undertaking: Undertaking, on_premiums: Floats) -> None:
    """Yearly contracts have none. Longer ones show in premiums that are due after a year, or written and not earned."""
    ledger, flows = undertaking.ledger, undertaking.obligations.rows
    rows, columns = ledger.case.tables["premiums"], LATER[ledger.exercise["premium_reserve.basis"].value]
    own = non_life_rows(rows)
    if not (blank := [name for name in columns if np.isnan(rows[name][own]).any()]):
        return
    silent = own & np.isnan([rows[name] for name in columns]).all(axis=0)
    unearned = np.nan_to_num(np.maximum(rows["written"] - rows["earned_next"], 0))
    due = np.maximum(-flows.amount, 0) * (flows.year > 1) * (flows.part == PARTS.index("premium"))
    signs = totals(flows.line, due, len(LINES)) + totals(rows["line"], unearned * silent, len(LINES))
    amount = on_premiums @ (signs[:COUNT] * np.isin(np.arange(COUNT), rows["line"][silent]))
    text = f"a blank in {', '.join(blank)} counts as no premiums after the next 12 months."
    undertaking.doubt("premiums", text, float(amount))


def _layers(undertaking: Undertaking, segments: Segments, on_premiums: Floats) -> None:
    ledger, volumes = undertaking.ledger, segments.volume.value
    given, rows = ledger.case.tables["premium_layers"], ledger.case.tables["premiums"]
    if len(unused := np.setdiff1d(given["line"].astype(int), segments.layers["line"])):
        paid = totals(given["line"], given["reinsurance_premium"], COUNT)
        names = ", ".join(LIKE_NON_LIFE[x] for x in unused)
        text = f"left out for {names}, whose own parameter allows for reinsurance already."
        undertaking.doubt("premium_layers", text, float(paid[unused].sum()))
    if not len(given["line"]) and volumes[:FIRST_HEALTH].any():
        ceded = totals(rows["line"], np.nan_to_num(np.maximum(rows["gross_earned"] - rows["earned"], 0)), len(LINES))
        amount = on_premiums[:FIRST_HEALTH] @ np.minimum(ceded[:COUNT], volumes)[:FIRST_HEALTH]
        undertaking.doubt("premium_layers", "there are none, so no layer of reinsurance lowers premium risk.", amount)
