"""Holdings in our own columns, from what a custodian or a template gives in their place."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

from udfs.cells import Cells
from workbooks.case.classification import WHERE, Assumed, cic_listing, classified, is_ours
from workbooks.case.holding_layouts import is_agency, is_step, is_tripartite
from workbooks.case.premises import state
from workbooks.readers.countries import country_code
from workbooks.readers.header import letters
from workbooks.readers.sheet import Unread
from workbooks.readers.table import Table
from xlcalc.errors import shown, warning
from xlcalc.ratings import UNRATED, credit_step
from xlcalc.reporting.items import item_of_cic

_DASHES = ("-", "--", "N/A", "NA", "N.A.")
_REGIONAL_CODES = ("13", "14")
_STEP = re.compile(r"(?:s2c_BR:x\d+ \(|(\d) ?- ?)?credit quality step (\d)\)?", re.IGNORECASE)


def chosen_class(alternatives: Sequence[Sequence[Any]]) -> list[Any]:
    """One of our own classes wins over a code, which comes first, and a code over a custodian's word."""
    ours = {cell for cells in alternatives for cell in set(cells) if is_ours(cell)}
    return [next((x for x in row if x in ours), _first(row)) for row in zip(*alternatives, strict=True)]


def chosen_rating(table: Table, headings: list[str], alternatives: list[Any], all_agencies: bool) -> list[Any]:
    """A rating that is the fund's own choice comes first. Of the agencies' ratings the second best counts."""
    agencies = [all_agencies or is_agency(heading) for heading in headings]
    for at, heading in enumerate(headings):
        if agencies[at] or is_step(heading):
            plain = {cell: _plain_rating(cell, is_step(heading)) for cell in set(alternatives[at])}
            alternatives[at] = [plain[cell] for cell in alternatives[at]]
    if len(headings) == 1:
        return alternatives[0]
    chosen = {}
    for row in set(rows := list(zip(*alternatives, strict=True))):
        own = _first([cell for cell, agency in zip(row, agencies, strict=True) if not agency])
        chosen[row] = _second_best(row) if own is None else own
    if sum(agencies) > 1 or 0 < sum(agencies) < len(agencies):
        names = ", ".join(heading for heading, agency in zip(headings, agencies, strict=True) if agency)
        where = "" if all(agencies) else f", where {headings[agencies.index(False)]} is blank"
        table.notes.append(f"{table.source}: the rating is the second best of {names} (SCR.5.88){where}.")
    return [chosen[row] for row in rows]


def keep_listings(table: Table) -> None:
    """Before a mapping file or another column takes the place of the CIC."""
    for key in sorted(key for key in table.cells if key.startswith("asset_class")):
        listings = {cell: cic_listing(cell) for cell in set(table.cells[key])}
        if any(listings.values()):
            table.cells["listing"] = [listings[cell] for cell in table.cells[key]]
            return


def keep_reported_items(table: Table) -> None:
    """The row of the reported balance sheet that each CIC stands for, where the user has named none."""
    keys = sorted(key for key in table.cells if key.startswith("asset_class"))
    for cells in (table.cells[key] for key in keys):
        items = {cell: item_of_cic(cell.upper()) if cic_listing(cell) else None for cell in set(cells)}
        if any(items.values()):
            named = table.cells.get("reported_as", [None] * len(table))
            table.cells["reported_as"] = [own or items[cell] for own, cell in zip(named, cells, strict=True)]


def mark_regional_governments(table: Table) -> None:
    """By their CIC. S.06.02 says in words whether the authority is listed, and the Tripartite Template by Y or N."""
    cells, blank = table.cells, [None] * len(table)
    codes = {x for x in set(cells.get("asset_class", ())) if cic_listing(x) and x[2:] in _REGIONAL_CODES}
    if not codes:
        return

    def standing(said: Any) -> str:
        text = letters(str(said))
        if text == "n" or "notlisted" in text:
            return "unlisted"
        return "listed" if text == "y" or "listed" in text else "by_country"

    rows = zip(*(cells.get(x, blank) for x in ("asset_class", "regional_government", "authority_listed")), strict=True)
    cells["regional_government"] = [own or (standing(said) if code in codes else None) for code, own, said in rows]
    count = sum(code in codes for code in cells["asset_class"])
    cells["asset_class"] = ["corporate_bond" if code in codes else code for code in cells["asset_class"]]
    table.notes.append(f"{table.source}: classed CIC 13 and 14 as bonds of a regional_government ({count:,}).")


def derive(table: Table, currency: str | None, day: date, is_scaled: bool = False) -> None:
    """Fills the class, the two durations and the link to inflation from the columns that stand in for them."""
    cells, blank = table.cells, [None] * len(table)
    if "asset_class" in cells and not all(x is None or is_ours(x) for x in set(cells["asset_class"])):
        others = (cells.get(name, blank) for name in ("country", "issuer_country", "currency", "listing"))
        rows = list(zip(cells["asset_class"], *others, strict=True))
        classes = {row: classified(row[0], row[1], row[2], row[3] or currency, day, row[4]) for row in set(rows)}
        plain = {row: str(name) if isinstance(name, Assumed) else name for row, name in classes.items()}
        cells["asset_class"] = [plain[row] for row in rows]
        _note_classes(table, Counter((row[0], plain[row]) for row in rows if plain[row] != row[0]))
        if premises := {row: _premise(row[0], name) for row, name in classes.items() if isinstance(name, Assumed)}:
            state(table, [premises.get(row) for row in rows], WHERE)
    if {"country", "issuer_country", "listing"} & cells.keys():
        sources = ("asset_class", "country", "issuer_country", "listing")
        cells["country"] = _countries(*(cells.get(x, blank) for x in sources))
    if "spread_duration" in cells:
        # Templates write 0 for a sensitivity that they do not calculate.
        modified, spread = list(cells.get("duration", blank)), list(cells.pop("spread_duration"))
        cells["duration"] = [own or other for own, other in zip(spread, modified, strict=True)]
        cells["rate_duration"] = list(map(_first, zip(cells.get("rate_duration", blank), modified, strict=True)))
        table.notes.append(
            f"{table.source}: spread risk takes {table.headings.get('spread_duration', 'spread_duration')} where it "
            "is given and not 0, and interest rate risk takes the modified duration."
        )
    kinds = cells.get("coupon_type", cells.get("coupon", ()))  # a mapping file may give the kind of rate as coupon
    if "inflation_linked" not in cells and ("coupon_type" in cells or "inflation" in str(set(kinds)).lower()):
        cells["inflation_linked"] = [True if "inflation" in str(cell).lower() else None for cell in kinds]
    if "pure_dc" in cells and re.search("C0090|asset held", table.headings.get("pure_dc", ""), re.IGNORECASE):
        cells["pure_dc"] = [_unit_linked(cell) for cell in cells["pure_dc"]]
    if "side" in cells and "asset_class" in cells:
        cure = "Give its amount as a negative number, or leave it out and add it to the setting other_liabilities."
        amounts = cells.get("value", cells.get("share", blank))
        cells["asset_class"] = [
            Unread(str(side), f"is marked {shown(side)}, a liability, though it is positive. {cure}")
            if letters(str(side)) in ("l", "liability", "liabilities")
            and not isinstance(cell, Unread)
            and not (isinstance(amount, int | float) and amount <= 0)
            else cell
            for side, cell, amount in zip(cells["side"], cells["asset_class"], amounts, strict=True)
        ]
    if is_tripartite(table.headings.get("value", "")) and not is_scaled:
        table.notes.append(
            warning(
                "holdings",
                f"{table.source}: a Tripartite Template values the whole portfolio. If the fund owns only a part, give "
                "the file as look_through. Or give its share as a scale in a mapping file: 1 if it owns all.",
            )
        )


def _unit_linked(cell: Any) -> Any:
    """S.06.02 has 1 for unit-linked or index-linked and 2 for neither, or those words."""
    text = str(cell).lower()
    if "neither" in text or cell in (2, "2"):
        return False
    return True if "linked" in text else cell


def _countries(classes: Cells, given: Cells, issuers: Cells, listings: Cells) -> list[Any]:
    """As codes. A bond goes by its issuer, wherever it is listed, and an equity by the country in its CIC."""
    rows, chosen = list(zip(classes, given, issuers, listings, strict=True)), {}
    for row in set(rows):
        kind, own, issuer, listed = str(row[0]).lower(), row[1], row[2], country_code(row[3])
        order = (issuer, own, listed) if "government" in kind else (own, listed if "equity" in kind else None, issuer)
        chosen[row] = country_code(_first(order)) or _first(order)
    return [chosen[row] for row in rows]


def _premise(cell: str, name: Assumed) -> str:
    return f"{f'CIC {cell[2:]}' if cic_listing(cell) else shown(cell)} counts as {name}, {name.premise}"


def _note_classes(table: Table, counts: Counter[tuple[Any, Any]]) -> None:
    grouped: Counter[str] = Counter()
    for (cell, name), count in counts.items():
        is_code = len(cell) == 4 and cell[2:].isdigit()
        grouped[f"{f'CIC {cell[2:]}' if is_code else shown(cell)} as {name}"] += count
    if grouped:
        listed = "; ".join(f"{what} ({count:,})" for what, count in sorted(grouped.items()))
        table.notes.append(f"{table.source}: classed {listed}.")
    if grouped and letters(table.headings.get("country", "")) == "country":
        table.notes.append(
            f"{table.source}: the column Country counts as where an equity is listed, or a bond's state."
        )


def _first(cells: Sequence[Any]) -> Any:
    return next((cell for cell in cells if cell is not None), None)


def _plain_rating(cell: Any, is_step: bool) -> Any:
    if is_step and (cell in (9, "9") or "no rating available" in str(cell).lower()):
        return "NR"
    step = _STEP.fullmatch(cell) if isinstance(cell, str) else None
    if step and step[1] in (None, step[2]):
        return float(step[2])
    return None if isinstance(cell, str) and cell.upper() in _DASHES else cell


def _second_best(cells: Sequence[Any]) -> Any:
    steps = [(credit_step(cell), cell) for cell in cells]
    for step, cell in steps:
        if step is None:
            return cell  # and is refused with its row
    rated = sorted((pair for pair in steps if pair[0] != UNRATED), key=lambda pair: pair[0] or 0)
    return rated[:2][-1][1] if rated else None
