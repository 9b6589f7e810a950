"""The reinsurance of each scenario. Several rows for one scenario are the layers of one programme."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlcalc.case import Case, Rows, where
from xlcalc.errors import InputError
from xlcalc.exercises import Exercise
from xlcalc.grouping import groups
from xlcalc.insurer.catastrophe import zones
from xlcalc.insurer.catastrophe.correlations import region_codes
from xlcalc.scr.catastrophe import largest_risks, premiums
from xlcalc.scr.catastrophe.natural import PERILS
from xlcalc.scr.catastrophe.reinsurance import Treaty, layer_faults, treaty_of

TABLE = "catastrophe_treaties"
KINDS = (*PERILS, "motor", *largest_risks.SCENARIOS, "liability", "other", *premiums.KINDS)
MOST_LAYERS = 100
_LAYER = ("retention", "limit", "reinstatements", "reinstatement_premium")
_ONCE = ("quota_share", "event_limit", "aggregate_limit", "net")


class Cover(NamedTuple):
    treaty: Treaty
    net: float | None
    rows: list[int]


def covers(case: Case) -> dict[tuple[str, str], Cover]:
    """By kind and region."""
    found = {}
    for name, rows, terms in _programmes(case):
        quota_share, event_limit, aggregate_limit, net = (_once(terms[x]) for x in _ONCE)
        retention, limit, reinstatements, premium = (terms[x] for x in _LAYER)
        first = bool(terms["excess_first"].any())
        treaty = treaty_of(quota_share, retention, limit, reinstatements, premium, first, event_limit, aggregate_limit)
        found[name] = Cover(treaty, net, rows.tolist())
    return found


def faults(case: Case, exercise: Exercise) -> Iterator[InputError]:
    programmes = list(_programmes(case))
    names, exposed = {name for name, _, _ in programmes}, {name for name, _ in zones.by_region(case, exercise)}
    for (kind, region), rows, terms in programmes:
        for fault in (*_place_faults(kind, region, names, exposed), *_term_faults(terms)):
            yield InputError(f"{TABLE}.{fault.where}", fault.problem, int(rows[(fault.row or 1) - 1]) + 1)
    if ("credit_recession", "") in names and case["credit_net_premium"] is not None:
        problem = f"is net already, and {TABLE} has a row for credit_recession too. Give one of the two."
        yield InputError("settings.credit_net_premium", problem)


def _programmes(case: Case) -> Iterator[tuple[tuple[str, str], np.ndarray, Rows]]:
    table = case.tables[TABLE]
    regions = region_codes(table["region"])
    first, group = groups([table["kind"], regions])
    for index, row in enumerate(first.tolist()):
        if table["kind"][row] >= 0:
            rows = np.flatnonzero(group == index)
            yield (KINDS[table["kind"][row]], str(regions[row])), rows, where(table, rows)


def _once(column: np.ndarray) -> float | None:
    return None if np.isnan(column).all() else float(np.nanmax(column))


def _place_faults(
    kind: str, region: str, names: set[tuple[str, str]], exposed: set[tuple[str, str]]
) -> Iterator[InputError]:
    if not region:
        return
    if kind not in PERILS:
        yield InputError("region", f"is for natural perils only. Leave it blank for {kind}.")
    elif (kind, "") in names:
        cure = "Give the peril one programme or one for each region. For a mixture, give your own net figure."
        yield InputError("region", f"is given, and {kind} has a programme for all regions too. {cure}")
    elif (kind, region) not in exposed:
        yield InputError("region", f"{region} has no {kind} row in {zones.TABLE}. Check it, or remove this row.")


def _term_faults(terms: Rows) -> Iterator[InputError]:
    if len(terms["kind"]) > MOST_LAYERS:
        yield InputError("kind", f"has over {MOST_LAYERS} rows. Give one row for each layer of the programme.")
        return
    yield from layer_faults(*(terms[x] for x in _LAYER))
    has = {name: ~np.isnan(terms[name]) for name in (*_LAYER, *_ONCE)}
    for name in _ONCE:
        if len(set(terms[name][has[name]].tolist())) > 1:
            problem = "differs between the rows of one programme. Give it in one row."
            yield InputError(name, problem, int(np.flatnonzero(has[name])[-1]) + 1)
    if has["event_limit"].any() and not _once(terms["quota_share"]):
        yield InputError("event_limit", "limits a quota share, and there is none. Give quota_share too.")
    if has["net"].any() and any(given.any() for name, given in has.items() if name != "net"):
        problem = "is given beside the terms of a treaty. Give one of the two."
        yield InputError("net", problem, int(has["net"].argmax()) + 1)
