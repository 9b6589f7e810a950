"""What a run says about the zones: rows without a charge, readings of a place, and figures that are not the law's."""

from contextlib import suppress

import numpy as np

from xlcalc.case import Rows, where
from xlcalc.errors import InputError
from xlcalc.figure import Ints
from xlcalc.insurer.catastrophe import correlations
from xlcalc.insurer.catastrophe.exposure import Exposure, Zoned, exposure
from xlcalc.insurer.catastrophe.zones import TABLE
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.ledger.materiality import MATERIAL
from xlcalc.scr.catastrophe import locations, natural
from xlcalc.scr.catastrophe.annexes import Zones
from xlcalc.scr.catastrophe.natural import INSURED

_SHOWN = 5


def tell(undertaking: Undertaking, peril: str, region: str, rows: Ints, found: Exposure | None) -> None:
    ledger, table = undertaking.ledger, undertaking.ledger.case.tables[TABLE]

    def note(marked: np.ndarray, text: str, is_warning: bool = False) -> None:
        if marked.any():
            ledger.row_notes.append((TABLE, rows[marked].tolist(), text, is_warning))

    amounts = np.sum([table[x][rows] for x in INSURED], axis=0)
    if found is None:
        amount = f" Their sums insured are {amounts.sum():,.0f}" * bool(amounts.any())
        text = f"have NO charge. {natural.exemption(peril, region, ledger.exercise)}{amount}"
        note(rows >= 0, text.removesuffix("."), True)
    elif found.zoned and found.published and (placed := found.placed):
        if (in_group := placed.how == locations.IN_GROUP).any():
            paragraph = ledger.exercise.cite("catastrophe_zone_groups")
            note(in_group, f"are groups of zones, and count in the zone with the highest weight ({paragraph})")
        note(placed.how == locations.IN_TWO_ZONES, "lie in two zones of Annex IX, and take the higher weight")
        if placed.full:
            text = "are read as areas, though others are full postcodes. Write a postcode as 00010"
            if placed.full > placed.short.sum():
                text = "are read as postcodes that have lost their zeros, 10 as 00010. Write an area as 10xxx"
            note(placed.short, text, bool(amounts[placed.short].sum() > MATERIAL * amounts.sum()))
        _own_figures(undertaking, found.zoned, found.published, found.loss.value)
        if (is_number := (placed.how == locations.BY_NUMBER) & np.isnan(table["weight"][rows])).any():
            _numbers_or_areas(undertaking, where(table, rows), is_number, found.published, found.loss.value)
    elif found.zoned:
        text = f"give a postcode or an administrative unit, but {ledger.exercise.name} has no zones to find it in"
        note((table["postcode"][rows] != "") | (table[locations.UNIT][rows] != ""), text)


def _own_figures(undertaking: Undertaking, zoned: Zoned, published: Zones, loss: float) -> None:
    place, known = f"{published.peril} in {published.zoning.region}", np.flatnonzero(zoned.position >= 0)
    if own := [name or "blank" for name, x in zip(zoned.names, zoned.position, strict=True) if x < 0]:
        text = f"{place} has zones that are not in Annex IX, with the case's own weights: {_some(own)}."
        undertaking.ledger.note(f"{TABLE}: {text}")
    position, names = zoned.position[known], [zoned.names[x] for x in known]
    weight, printed = zoned.weight[known], published.weight[position]
    if len(differing := np.flatnonzero(np.abs(weight - printed) > 1e-9)):
        listed = _some([f"zone {names[x]} has {weight[x]:g} for {printed[x]:g}" for x in differing])
        share = float(np.abs(weight - printed) @ zoned.insured[known]) / max(float(zoned.weight @ zoned.insured), 1e-9)
        at_stake = share * loss if loss else float(zoned.insured.sum())
        undertaking.doubt(TABLE, f"your weights for {place} are used, and differ from Annex X: {listed}.", at_stake)
    matrix, table = zoned.correlation[np.ix_(known, known)], published.correlations(position)
    if len(pairs := np.argwhere(np.triu(np.abs(matrix - table.value) > 1e-9))):
        listed = _some(
            [f"zones {names[i]} and {names[j]} have {matrix[i, j]:g} for {table.value[i, j]:g}" for i, j in pairs]
        )
        square = loss**2 + zoned.loss[known] @ (table.value - matrix) @ zoned.loss[known]
        text = f"your correlations for {place} are used, and differ from {table.paragraph}: {listed}."
        undertaking.doubt(correlations.TABLE, text, max(square, 0) ** 0.5 - loss)


def _numbers_or_areas(undertaking: Undertaking, table: Rows, rows: np.ndarray, published: Zones, loss: float) -> None:
    """Zone 80 of Germany is not the postcodes that start with 80, though many a file calls those a zone."""
    zoning, ledger = published.zoning, undertaking.ledger
    column = "postcode" if zoning.postcodes else locations.UNIT
    meanings = {x: locations.zones_at(x, zoning) for x in dict.fromkeys(table["zone"][rows].tolist())}
    if not all(meanings.values()) or not (other := [x for x, zones in meanings.items() if int(x) - 1 not in zones]):
        return
    moved = table | {"zone": np.where(rows, "", table["zone"]), column: np.where(rows, table["zone"], table[column])}
    with suppress(InputError):  # then they cannot be meant so
        pairs = correlations.Correlations(ledger.case)
        there = exposure(published.peril, zoning.region, moved, pairs, ledger.exercise.unwatched).loss.value
        undertaking.doubt(
            TABLE,
            f"the zones of {published.peril} in {zoning.region} are read by their numbers in Annex IX, where zone "
            f"{other[0]} is the {column} {zoning.labels[int(other[0]) - 1]}. If they are {column}s, give them in that "
            f"column: the specified loss is then {there:,.0f}, and not {loss:,.0f}.",
            there - loss,
        )


def _some(entries: list[str]) -> str:
    return ", ".join(entries[:_SHOWN]) + f" and {len(entries) - _SHOWN:,} more" * (len(entries) > _SHOWN)
