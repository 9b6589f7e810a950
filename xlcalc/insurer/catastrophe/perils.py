"""The charge for each natural peril, with reinsurance by region or over all regions."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from xlcalc.figure import Figure
from xlcalc.insurer.catastrophe import correlations, zone_doubts, zones
from xlcalc.insurer.catastrophe.charges import Charges, key
from xlcalc.insurer.catastrophe.exposure import Exposure
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.scr.aggregation import aggregate
from xlcalc.scr.catastrophe.natural import INSURED, PERILS, sum_insured, worse_scenario
from xlcalc.scr.catastrophe.premiums import DIVERSIFIED, kinds_in
from xlcalc.scr.catastrophe.reinsurance import Treaty


class Region(NamedTuple):
    """`net` is None where one programme covers all the peril's regions."""

    peril: str
    code: str
    loss: float
    gross: float
    net: float | None
    exposure: Exposure


def put_peril(undertaking: Undertaking, charges: Charges, peril: str) -> list[Region]:
    ledger, exercise = charges.ledger, charges.exercise
    paragraph, elsewhere = exercise.cite(f"catastrophe_{peril}"), f"factor_{peril}"
    name = f"{peril}.regions" if elsewhere in kinds_in(DIVERSIFIED, exercise) else peril

    def together(by_region: dict[str, Figure], matrix: Figure) -> Figure:
        ledger.table(zones.TABLE)
        total = aggregate(f"{peril} risk", [x.value for x in by_region.values()], matrix, paragraph)
        return total.using(*(x._replace(name=f"{x.name} in {region}") for region, x in by_region.items()))

    def net(region: str, loss: float) -> Figure:
        return charges.netted(peril, region, partial(worse_scenario, peril, loss, exercise=exercise))

    with charges.at.figure(key(name, "gross")) as figure:
        found = zones.exposures(ledger.case, peril, exercise)
        charged = {region: x for region, (_, x) in found.items() if x}
        losses = {region: x.loss for region, x in charged.items()}
        matrix = zones.region_matrix(ledger.case, peril, list(losses), exercise)
        gross = {region: worse_scenario(peril, x.value, Treaty(), exercise).using(x) for region, x in losses.items()}
        if losses:
            ledger.table(correlations.TABLE)
        figure.result = together(gross, matrix)
    with charges.at.figure(key(name), paragraph) as figure:
        scale, kept = charges.scale(name), {}
        if scale is not None and (peril, "") not in charges.covers:
            kept = {region: net(region, scale * x.value) for region, x in losses.items()}
            figure.result = together(kept, matrix)
        else:
            events = worse_scenario(peril, 1.0, Treaty(), exercise).value
            figure.result = net("", charges[f"{name}.gross"] / events if events else 0.0)
    if name != peril:
        charges.combine(peril, (name, elsewhere), lambda x: Figure(f"{peril} risk", math.hypot(*x), paragraph))
    for region, (rows, exposure) in found.items():
        zone_doubts.tell(undertaking, peril, region, rows, exposure)
    return [
        Region(peril, x, losses[x].value, gross[x].value, kept[x].value if kept else None, charged[x]) for x in losses
    ]


def note_unread(charges: Charges) -> None:
    table, exercise = charges.ledger.case.tables[zones.TABLE], charges.exercise
    printed = np.array([f"catastrophe.{peril}.factors" in exercise for peril in PERILS])[table["peril"]]
    text = f"give a region_factor, but those of {exercise.name} are used"
    charges.note_rows(zones.TABLE, printed & ~np.isnan(table["region_factor"]), text)
    counted = np.zeros(len(printed))
    for number in np.unique(table["peril"]):
        sums = [np.nan_to_num(table[name]) for name in INSURED]
        counted += (table["peril"] == number) * sum_insured(PERILS[number], sums, exercise).value
    text = "have no sum insured that counts for their peril, and so NO charge"
    charges.note_rows(zones.TABLE, (counted == 0) & np.isnan(table["region_loss"]), text)
    if not charges.has("potential_loss"):
        text = f"give a potential_loss, which limits no loss in {exercise.name}"
        charges.note_rows(zones.TABLE, ~np.isnan(table["potential_loss"]), text)
