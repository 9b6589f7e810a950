"""What catastrophe risk assumes where the case is silent, and where a small change would make a net loss leap."""

import numpy as np

from xlcalc.figure import Floats
from xlcalc.grouping import totals
from xlcalc.insurer.catastrophe import premiums, risks
from xlcalc.insurer.catastrophe.charges import Charges, key
from xlcalc.insurer.undertaking import PREFIX, SMALL_FALL, Undertaking, is_entered
from xlcalc.ledger.materiality import NEAR
from xlcalc.lines_of_business import LINES
from xlcalc.scr.catastrophe.largest_risks import SCENARIOS, struck
from xlcalc.scr.catastrophe.premiums import LIABILITY_FACTORS, kinds_in, liability_claims

# A line, the risk that it is open to, and the charges that would show it.
_EXPECTED = (
    ("fire", "natural perils", ("natural", "factor_windstorm", "factor_earthquake", "factor_flood", "factor_hail")),
    ("fire", "fire", ("fire", "factor_fire")),
    ("fire", "terrorism", ("terrorism", "factor_fire")),
    ("other_motor", "flood or hail", ("flood", "hail", "factor_flood", "factor_hail")),
    ("motor_liability", "motor", ("motor", "factor_motor")),
    ("marine", "marine, aviation or transport", ("marine", "aviation", "transport")),
    ("liability", "liability", ("liability", "factor_liability")),
    ("credit", "credit", ("credit", "factor_credit")),
    ("miscellaneous", "miscellaneous business", ("miscellaneous",)),
    ("np_property", "non-proportional property", ("np_property", "np_credit")),
    ("np_casualty", "non-proportional casualty", ("np_casualty", "np_liability")),
    ("np_marine", "non-proportional marine", ("np_transport", "marine", "aviation")),
)


def raise_doubts(undertaking: Undertaking, charges: Charges) -> None:
    by_claims = charges.has("liability_claims")
    _omissions(undertaking)
    if by_claims:
        _unlimited_liability(undertaking, charges)
    _euros(undertaking)
    _largest_risks(undertaking, charges)
    if by_claims:
        _liability_claims(undertaking, charges)


def _omissions(undertaking: Undertaking) -> None:
    """Premiums without a charge more often mean a missing table than no risk."""
    ledger, rows = undertaking.ledger, undertaking.ledger.case.tables["premiums"]

    def is_stated(name: str) -> bool:
        figures = (ledger.figures.get(f"{PREFIX}.{key(name, basis)}") for basis in ("gross", ""))
        return any(figure is not None and (figure.value or figure.origin == "entered") for figure in figures)

    coming = np.fmax(rows["gross_earned"], rows["earned_next"])
    earned = dict(zip(LINES, totals(rows["line"], coming, len(LINES)), strict=True))
    missing = [(line, risk) for line, risk, charges in _EXPECTED if earned[line] and not any(map(is_stated, charges))]
    if not ledger.exercise.applies("catastrophe_terrorism"):
        missing = [(line, risk) for line, risk in missing if risk != "terrorism"]
    if missing and not is_entered(ledger.case, key(), "scr.non_life"):
        undertaking.doubt(
            "premiums",
            f"the case has premiums, but no catastrophe charge, for: {'; '.join(risk for _, risk in missing)}. Fill in "
            "the catastrophe tables, or enter 0 for a charge to which the insurer is not exposed.",
            sum(earned[line] for line in dict(missing)),
        )


def _unlimited_liability(undertaking: Undertaking, charges: Charges) -> None:
    exercise, rows = charges.exercise, charges.ledger.case.tables[premiums.TABLE]
    for kind in kinds_in(LIABILITY_FACTORS, exercise):
        limits, cover = premiums.rows_of(rows, kind, exercise)["limit"], charges.covers.get((kind, ""))
        if np.isinf(limits).any() and cover and cover.treaty.layers:
            text = f"a row of {kind} has no limit, so its cover is unlimited and its loss is one claim."
            undertaking.doubt(premiums.TABLE, text, charges[f"{kind}.gross"])


def _euros(undertaking: Undertaking) -> None:
    at, case = undertaking.at, undertaking.ledger.case
    if case["one_euro"] is None and case["currency"] != "EUR" and (loss := at[key("motor", "gross")]):
        text = f"it is not set, so the motor scenario takes its amounts in euros as amounts in {case['currency']}."
        undertaking.doubt("settings.one_euro", text, loss)


def _largest_risks(undertaking: Undertaking, charges: Charges) -> None:
    """A scenario that strikes the largest gross risk may just miss one that is reinsured otherwise."""
    counted = risks.counted(charges.ledger)[0]
    if not len(counted.kept) or not np.ptp(counted.kept):
        return
    tilt = NEAR * (counted.kept - counted.kept.mean()) / np.ptp(counted.kept)
    for scenario in filter(charges.has, SCENARIOS):
        if not (scale := charges.scale(scenario)):
            continue
        for side in (tilt, -tilt):
            tilted = counted._replace(covers=counted.covers * (1 + side[:, None]))
            gross, events = struck(scenario, tilted, charges.exercise)
            cause = "another risk is nearly the largest"
            _near_step(undertaking, charges, scenario, scale * events, risks.TABLE, cause)
            here = struck(scenario, counted, charges.exercise).gross.value
            if scale == 1 and abs(gross.value - here) > 2 * NEAR * here:  # only where it is that of the largest net
                text = (
                    f"the {scenario} scenario is near a step: {cause} net. The gross loss, on which the reinsurers' "
                    f"default risk rests, is {here:,.0f} here and about {gross.value:,.0f} there."
                )
                undertaking.doubt(risks.TABLE, text, SMALL_FALL * (gross.value - here))


def _liability_claims(undertaking: Undertaking, charges: Charges) -> None:
    exercise, rows = charges.exercise, charges.ledger.case.tables[premiums.TABLE]
    for kind in kinds_in(LIABILITY_FACTORS, exercise):
        limits, loss = premiums.rows_of(rows, kind, exercise)["limit"], charges[f"{kind}.gross"]
        for factor in (1 - NEAR, 1 + NEAR) if len(limits) and loss else ():
            count = liability_claims(loss * factor, limits.max(), exercise).value
            cause = f"a loss that differs by {NEAR:.0%} makes the number of claims {count}"
            _near_step(undertaking, charges, kind, np.full(count, loss / count), premiums.TABLE, cause)


def _near_step(undertaking: Undertaking, charges: Charges, kind: str, events: Floats, table: str, cause: str) -> None:
    if is_entered(charges.ledger.case, key(kind)):
        return
    here, there = charges[kind], charges.net(kind, events).value
    if kind == "fire" and charges.has("fire_simplified"):
        there = max(there, min(here, charges["fire.residential"]))
    if abs(there - here) > 2 * NEAR * here:
        text = f"the {kind} scenario is near a step: {cause}. Its net loss is {here:,.0f} here and {there:,.0f} there."
        undertaking.doubt(table, text, there - here)
