"""Non-life catastrophe risk. Each charge is net of reinsurance, and has its gross figure under `.gross`."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.insurer.catastrophe import correlations, motor, perils, premiums, risks, treaties, zones
from xlcalc.insurer.catastrophe.charges import Charges
from xlcalc.insurer.catastrophe.doubts import raise_doubts
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger import Ledger
from xlcalc.scr.catastrophe.natural import PERILS, natural_scr
from xlcalc.scr.catastrophe.total import catastrophe_scr, independent

MAN_MADE = ("motor", "marine", "aviation", "fire", "liability", "credit", "terrorism")


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    for module in (zones, correlations, treaties, risks, motor, premiums):
        yield from module.faults(case, exercise)


def catastrophe_risk(undertaking: Undertaking) -> tuple[perils.Region, ...]:
    charges, exercise = Charges(undertaking.ledger), undertaking.ledger.exercise
    charges.put("one_euro", lambda: _one_euro(undertaking.ledger), exercise.cite("catastrophe_motor"))
    premiums.put_premium_based(charges)
    regions = tuple(row for peril in PERILS for row in perils.put_peril(undertaking, charges, peril))
    risks.put_largest_risks(charges)
    motor.put_motor(charges)

    charges.combine("natural", PERILS, lambda x: natural_scr(x, exercise))
    charges.combine("marine", ("vessel", "platform"), lambda x: independent("marine", x, exercise))
    charges.combine("credit", ("credit_default", "credit_recession"), lambda x: independent("credit", x, exercise))
    scenarios = [name for name in MAN_MADE if charges.has(name)]
    charges.combine("man_made", scenarios, lambda x: independent("man_made", x, exercise))
    parts = ("natural", "man_made", "other", *["np_property"] * charges.has("np_property"))
    charges.combine("", parts, lambda x: catastrophe_scr(x[0], x[1], x[2], sum(x[3:]), exercise))
    raise_doubts(undertaking, charges)
    perils.note_unread(charges)
    charges.note_unused_treaties()
    for_all = undertaking.ledger.case.tables[correlations.TABLE]["first"] == ""
    charges.note_rows(correlations.TABLE, for_all, "stand for every pair that no other row names")
    return regions


def _one_euro(ledger: Ledger) -> float:
    """A figure of its own, so that a sheet can tell when those that were calculated from it are out of date."""
    vehicles = len(ledger.table(motor.TABLE)["vehicles"])
    matters = vehicles or not np.isnan(ledger.table(risks.TABLE)["vessel_value"]).all()
    one_euro = ledger.setting_or("one_euro", 1.0)
    return one_euro if matters else 1.0
