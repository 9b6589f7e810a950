"""Non-life catastrophe risk. Our zones were drawn from the package's data, so they are no independent evidence."""

from typing import Any

import numpy as np
from numpy.random import Generator

from comparisons.cases import Case, amounts, one_of
from comparisons.law import Law, or_refusal
from comparisons.verdict import Comparison
from comparisons.with_solvency2.terms import LIABILITY, OTHER_CATASTROPHE, PERILS, numbered

_SINGLE_ZONES = "LU", "MT", "GU", "MA", "SM", "RE", "IS"
_MISPRINTED = {"FR": ("05",), "SI": ("4207", "4208", "4212", "5271", "5272")}
_DIGITS = (
    dict.fromkeys(("AT", "DK", "NL", "PT"), 4)
    | dict.fromkeys(("CZ", "DE", "ES", "FI", "FR", "HE", "IT", "PL", "SK"), 5)
    | {"RO": 6}
)


def _regions(law: Law) -> list[tuple[str, str]]:
    """Of either of us, so that one which the other lacks is a difference."""
    theirs = [tuple(name.split("/")) for name in law.tables["catastrophe_matrices"]["matrices"]]
    ours = [(peril, region) for peril in PERILS for region in law.exercise[f"catastrophe.{peril}.regions"].value]
    return sorted({*theirs, *ours})


def _zone_labels(law: Law, peril: str, region: str) -> list[str]:
    """The matrix's headings by zone. Where the package does not link the two, they are in the printed order."""
    name = f"{peril}/{region}"
    linked = law.tables["catastrophe_zone_links"]["links"][name].get("labels_by_ordinal")
    return list(linked.values()) if linked else law.tables["catastrophe_matrices"]["matrices"][name]["labels"]


def _has_no_matrix(law: Law, peril: str, region: str) -> bool:
    return law.is_later and (peril, region) == ("flood", "IE")


def zone_weights(law: Law, _: Generator, cell: tuple[str, str]) -> Case:
    peril, region = cell
    rows = law.tables["catastrophe_weights"]["tables"][peril]["weights"]
    other = [rows[zone][region] for zone in sorted(rows, key=int) if region in rows[zone]]
    own = np.ravel(law.ours("CAT_ZONE_WEIGHT", peril, region))
    case = Case(cell, own, other or "none")
    if region in _SINGLE_ZONES:
        return case.settled("single zones", "none" if own.tolist() == [1] else own)
    if cell == ("flood", "BG") and not law.is_later:
        return Case(cell, own, other).settled("Bulgaria's 29th weight", [*own, *other[28:]])
    return case


def zone_correlations(law: Law, _: Generator, cell: tuple[str, str]) -> Case:
    own = law.ours("CAT_ZONE_CORRELATION", *cell)
    if (matrix := law.tables["catastrophe_matrices"]["matrices"].get("/".join(cell))) is None:
        cause = "Ireland's matrix" if _has_no_matrix(law, *cell) else "single zones" * (cell[1] in _SINGLE_ZONES)
        return Case(cell, own, "none").settled(cause, "none")
    order = [matrix["labels"].index(label) for label in _zone_labels(law, *cell)]
    return Case(cell, own, np.array(matrix["values"])[np.ix_(order, order)])


def _places(law: Law) -> list[tuple[str, str]]:
    """Each region's postcode areas or administrative units, as the package spells them."""
    codes, names = (law.tables[f"catastrophe_{name}"]["mapping"] for name in ("zone_map", "administrative"))
    places = [(region, x["zone"]) for region, zones in codes.items() for x in zones.values()]
    places += [(region, x["name"]) for region, zones in names.items() for x in zones.values()]
    printed = law.tables["catastrophe_geography_raw"]["regions"]
    for region, groups in (law.tables["catastrophe_postcode_groups"]["regions"] | {"SI": printed["SI"]}).items():
        places += [(region, code) for zone in groups["zones"].values() for code in zone["postcodes"]]
    places += [("FR", x["postcode"]) for x in printed["FR"]["entries"]]
    return list(dict.fromkeys(places))


def place(law: Law, random: Generator, cell: tuple[str, str]) -> Case:
    """We get a whole postcode of the area."""
    region, code = cell
    peril = next(x for x in PERILS if region in law.exercise[f"catastrophe.{x}.regions"].value)
    rest = "".join(map(str, random.integers(1, 10, 4)))
    english = code.replace("einschl.", "incl.").replace("Stadt Sofia", "Stadt Sofiya").replace("Stadt", "City of")
    typed = {"BE": code + rest[:3], "UK": f"{code}{rest[0]} {rest[1]}AB"}.get(region, english)
    if region in _DIGITS and code.isdigit():
        typed = (code.zfill(2) + rest)[: _DIGITS[region]]
    other = or_refusal(lambda: law.theirs("catastrophe_zone_ordinal", *cell))
    case = Case(typed, law.ours("CAT_ZONE", peril, region, typed), other)
    return case.settled("misprinted places", "REVIEW_REQUIRED") if code in _MISPRINTED.get(region, ()) else case


def region_loss(law: Law, random: Generator, cell: tuple[str, str]) -> Case:
    """Of up to three zones, with property, marine and motor business where the peril counts them."""
    peril, region = cell
    count = np.size(law.ours("CAT_ZONE_WEIGHT", *cell))
    zones = (1 + random.choice(count, min(count, 3), replace=False)).tolist()
    kinds = {"subsidence": ["residential_property"]}.get(peril, ["property", "onshore_property", "motor"])
    kinds = kinds[: 2 if peril in ("windstorm", "earthquake") else 3]
    insured = 1e4 * np.array([amounts(random, len(zones)) for _ in kinds])
    more = dict(zip(("marine", "motor"), insured[1:], strict=False))
    if region == "RO" and law.is_later:  # its numbers changed their meaning, so we take postcodes only
        areas = law.tables["catastrophe_zone_map"]["mapping"]["RO"]
        more["postcode"] = [areas[str(zone)]["zone"] for zone in zones]
    else:
        more["zone"] = zones
    own = law.ours("CAT_REGION_LOSS_BY_ZONE", peril, region, insured[0], **more)

    def theirs() -> float:
        sums = [law.theirs("natural_cat_insured_sum", peril, dict(zip(kinds, x, strict=True))) for x in insured.T]
        weighted = [law.theirs("catastrophe_weighted_sum", *cell, *terms) for terms in zip(zones, sums, strict=True)]
        labels = [] if _has_no_matrix(law, *cell) else _zone_labels(law, *cell)
        given = {label: weighted[zones.index(n)] if n in zones else 0 for n, label in enumerate(labels, 1)}
        return law.theirs("catastrophe_zone_aggregation", *cell, given)

    case = Case((zones, insured), own, or_refusal(theirs))
    if _has_no_matrix(law, *cell):
        return case.settled("Ireland's matrix", "REVIEW_REQUIRED")
    return case.settled("single zones", "UNSUPPORTED_PARAMETER") if region in _SINGLE_ZONES else case


def zone_group(law: Law, random: Generator, _: None) -> Case:
    peril, region = one_of(random, [x for x in _regions(law) if x[1] not in (*_SINGLE_ZONES, "RO")])
    zones, insured = (1 + random.choice(6, 3, replace=False)).tolist(), 1e4 * amounts(random, 1)[0]
    named = {"exposure_basis_reference": "given"} if law.is_later and peril in ("windstorm", "subsidence") else {}
    own = law.ours("CAT_REGION_LOSS_BY_ZONE", peril, region, insured, zone="; ".join(map(str, zones)))
    other = law.theirs("catastrophe_group_weighted_sum", peril, region, zones, insured, **named)
    return Case((peril, region, zones, insured), own, other)


def events(law: Law, random: Generator, peril: str) -> Case:
    """Under a layer that is never used up, so that either sequence can be the worse."""
    loss = amounts(random, 1)[0]
    kept = loss * random.uniform(0.1, 1.1)
    net = {x: sum(min(law.theirs("natural_cat_event_loss", loss, peril, x, n), kept) for n in (1, 2)) for x in "AB"}
    own = law.ours("CAT_REGION_SCR", peril, loss, None, kept, 10 * loss, 1, 0)
    return Case((loss, kept), own, law.theirs("natural_cat_scenario_risk", peril, net))


def over_regions(law: Law, random: Generator, peril: str) -> Case:
    regions = list(law.exercise[f"catastrophe.{peril}.regions"].value)
    charges, elsewhere = amounts(random, len(regions)), 0 if peril == "subsidence" else amounts(random, 1)[0]
    given = dict(zip(regions, charges, strict=True))
    other = or_refusal(lambda: law.theirs("catastrophe_region_aggregation", peril, given, elsewhere))
    case = Case((given, elsewhere), law.ours("CAT_PERIL_SCR", peril, regions, charges, elsewhere or None), other)
    return case.settled("Saint Martin's code", "REVIEW_REQUIRED") if peril == "earthquake" else case


def by_premiums(law: Law, random: Generator, kind: str) -> Case:
    premiums = amounts(random, 5)
    if kind == "other":
        own = law.ours("CAT_OTHER_SCR", OTHER_CATASTROPHE, premiums)
        return Case(premiums, own, law.theirs("other_nonlife_cat_loss", numbered(premiums)))
    if kind == "liability":
        own = law.ours(
            "CAT_LIABILITY_SCR", [law.ours("CAT_PREMIUM_LOSS", *x) for x in zip(LIABILITY, premiums, strict=True)]
        )
        losses = {group: law.theirs("liability_cat_loss", group, x) for group, x in numbered(premiums).items()}
        return Case(premiums, own, law.theirs("aggregate_risk", losses, "liability_cat"))
    regions = random.choice(range(5, 19), 5, replace=False).tolist()
    given = dict.fromkeys(range(5, 19), 0) | dict(zip(regions, premiums, strict=True))
    spread = law.theirs("natural_cat_other_diversification", kind if kind in PERILS else "hail", given)
    if kind == "np_property":
        other = law.theirs("nonprop_property_cat_loss", sum(premiums), spread)
    else:
        other, kind = law.theirs("natural_cat_other_loss", kind, sum(premiums), spread), f"factor_{kind}"
    return Case(given, law.ours("CAT_PREMIUM_LOSS", kind, premiums, regions), other)


def motor(law: Law, random: Generator, size: int) -> Case:
    """With limits below both laws' thresholds, between them and above both."""
    vehicles, limits = random.integers(1, size, 3), random.uniform([1e6, 24e6, 33e6], [24e6, 32e6, 1e8])
    fleets = numbered({"assumed_limit": x, "count": n, "share": 1} for n, x in zip(vehicles, limits, strict=True))
    counts = [law.theirs("motor_vehicle_count", fleets, x) for x in ("high", "low")]
    other = or_refusal(lambda: law.theirs("motor_cat_loss", *counts))
    case = Case((vehicles, limits), law.ours("CAT_MOTOR", vehicles, limits), other)
    return case.settled("no motor scenario in 2027", "UNSUPPORTED_RULESET") if law.is_later else case


def simple_fire(law: Law, random: Generator, share: float) -> Case:
    sums = {kind: sorted(amounts(random, 5), reverse=True) for kind in ("industrial", "commercial", "residential")}
    home, shares = random.uniform(0, 20), random.uniform(0, share, 2)
    own = law.ours("CAT_FIRE_PERIMETERS", np.ravel(list(sums.values())), home, shares)
    return Case(
        (sums, home, shares), own, law.theirs("simplified_fire_risk", sums, home, {"DE": shares[0], "FR": shares[1]})
    )


def man_made(law: Law, random: Generator, _: None) -> Case:
    """Three candidates for each scenario, partly reinsured. The vessels' values are near the lowest that counts."""
    parts = {
        "fire_concentration": ("fire", ["insured_sum"]),
        "vessel": ("vessel", ["hull", "liability", "pollution"]),
        "platform": ("platform", ["property", "wreck_removal", "production_income", "well_control", "liability"]),
        "aircraft": ("aviation", ["hull", "liability"]),
    }
    rows: list[dict[str, Any]] = []
    charges = {}
    for kind, (peril, components) in parts.items():
        risks = {}
        for name, insured in numbered(1e5 * np.array(amounts(random, 3))).items():
            ceded, value = insured * random.uniform(0, 0.9), random.uniform(2e5, 4.5e5)
            rows.append({"kind": kind, "name": name, "sum_insured": insured, "ceded": ceded})
            risks[name] = {"components": dict.fromkeys(components, 0) | {components[0]: insured - ceded}}
            if kind == "vessel":
                rows[-1]["vessel_value"] = risks[name]["insured_value"] = value
        charges[peril] = law.theirs("manmade_concentration_loss", risks, peril)
    marine = {name: charges.pop(name) for name in ("vessel", "platform")}
    debts, (recession, liability) = 1e6 * np.array(amounts(random, 4)), 1e5 * np.array(amounts(random, 2))
    fleets = [] if law.is_later else [{"vehicles": int(random.integers(1, 50_000))}]
    rows += [{"kind": "credit", "name": name, "sum_insured": x} for name, x in numbered(debts).items()]
    default = law.theirs("credit_cat_default_loss", numbered({"insured_sum": x, "recoverable": 0} for x in debts))
    credit = {"default": default, "recession": law.theirs("credit_cat_recession_loss", recession)}
    charges |= {
        "marine": law.theirs("aggregate_risk", marine, "marine_cat"),
        "credit_surety": law.theirs("aggregate_risk", credit, "credit_surety_cat"),
        "liability": law.theirs("liability_cat_loss", "2", liability),
        "motor": sum(law.theirs("motor_cat_loss", x["vehicles"], 0) for x in fleets),
    }
    premiums = [{"kind": "credit_recession", "earned": recession}, {"kind": LIABILITY[1], "earned": liability}]
    tables = {"catastrophe_risks": rows, "catastrophe_premiums": premiums, "catastrophe_vehicles": fleets}
    own = law.run({"one_euro": 1}, **tables)["scr.non_life.catastrophe.man_made"]
    return Case(tables, own, law.theirs("aggregate_risk", charges, "man_made_cat"))


_BY_PREMIUMS = *PERILS[:4], "np_property", "liability", "other"
COMPARISONS = [
    Comparison("Tables: weights of zones", zone_weights, _regions, quick=None, is_random=False),
    Comparison("Tables: correlations of zones", zone_correlations, _regions, quick=None, is_random=False),
    Comparison("Catastrophe: the zone of a place", place, _places, quick=4, is_random=False),
    Comparison("Catastrophe: a region's loss", region_loss, _regions),
    Comparison("Catastrophe: groups of zones", zone_group),
    Comparison("Catastrophe: sequences of events", events, ("windstorm", "flood", "hail")),
    Comparison("Catastrophe: over all regions", over_regions, lambda law: PERILS[: 4 + law.is_later]),
    Comparison("Catastrophe: by premiums", by_premiums, _BY_PREMIUMS),
    Comparison("Catastrophe: motor", motor, (1000, 30_000, 1_000_000), quick=None),
    Comparison("Catastrophe: simplified fire risk", simple_fire, (0.04, 0.5)),
    Comparison("Catastrophe: man-made, in a run", man_made),
]
