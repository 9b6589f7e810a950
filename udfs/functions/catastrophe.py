"""Non-life catastrophe risk."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from udfs.arguments import Choice, Flag, Grid, Number, Series, Text, column
from udfs.declaration import Declaration, named_functions
from udfs.shorthand import optional
from xlcalc import units
from xlcalc.exercises import Exercise
from xlcalc.figure import Figure, Floats
from xlcalc.scr.catastrophe import by_zone, largest_risks, motor, natural, premiums, reinsurance, total
from xlcalc.units import AMOUNT, Unit

REGION_FACTOR = Unit("probability", 0, 0.1, "a decimal up to 0.1, such as 0.0009 for 0.09%", decimal=True)
LIMIT = Unit("amount", 1e-6, units.LARGEST, "an amount above zero, or leave it blank if there is no limit")
ONE_EURO = Unit("factor", 1e-9, 1e6, "a number above 0")
ANNEX_III_REGION = Unit("count", 1, 18, "a region's number from 1 to 18", whole=True)


_PERIL = Choice("peril", f"One of: {', '.join(natural.PERILS)}", natural.PERILS)
_REGION = Text("region", "The country, by its ISO code or the annexes': DE, GB or UK, GR or HE")
_ZONES = Series("zone", "The zones' numbers in Annex IX. Default: all", units.COUNT, optional=True)
_MARINE = column("marine", "Sums insured for onshore property in marine, aviation and transport", blank=0.0)
_MOTOR = column("motor", "Sums insured for damage to vehicles", blank=0.0)
_KIND = Choice(
    "kind", "The business, as in the table catastrophe_premiums: np_property, factor_flood, ...", premiums.KINDS
)
_PREMIUM = column("premium", "Gross premiums: written in QIS5, earned in Solvency II")
_TREATY = (
    optional("quota_share", "The share that is ceded", units.SHARE),
    column("retention", "For each layer, the loss from one event above which it pays", blank=math.nan),
    column("limit", "Each layer's top: 50 for 40 in excess of 10", blank=math.nan),
    column("reinstatements", "How often each layer is reinstated. Default: never", units.COUNT, math.nan),
    column("reinstatement_premium", "What it costs to reinstate each whole layer once", blank=math.nan),
    Flag("excess_first", "TRUE if the layers apply before the quota share", optional=True),
    optional("event_limit", "The most that the quota share pays for one event", AMOUNT),
    optional("aggregate_limit", "The most that the insurer keeps of all the events", AMOUNT),
)


def _net(losses: Floats, *terms: Any) -> Figure:
    return reinsurance.net_loss(losses, reinsurance.treaty_of(*terms[:-1]), terms[-1])


def _region_scr(peril: str, loss: float, *terms: Any) -> Figure:
    return natural.worse_scenario(peril, loss, reinsurance.treaty_of(*terms[:-1]), terms[-1])


def _credit_default(exposures: Floats, exercise: Exercise) -> Figure:
    each = largest_risks.credit_default(exposures, exercise)
    return each._replace(value=np.sum(each.value)).using(each._replace(name="loss on each", steps=()))


EIOPA_CAT_REGION_LOSS = Declaration(
    natural.region_loss,
    "The specified gross loss from a natural peril in one region, with a row for each zone",
    "QIS5 SCR.9.75-91; Art. 121-125",
    _PERIL,
    Text("region", "The country, by the exercise's code: DE, UK, HE for Greece, CR for Croatia"),
    column("weight", "The zones' published weights", units.FACTOR),
    column("property", "Sums insured for fire and other damage"),
    _MARINE,
    _MOTOR,
    Grid("correlation", "The zones' published matrix, or one figure for all pairs", units.CORRELATION, optional=True),
    optional("region_factor", "The region's factor. QIS5 has it in Annex L.5", REGION_FACTOR),
    column("potential_loss", "Solvency II: the most that each zone's policies can lose", blank=math.nan),
).for_example(
    ("flood", "DE", [1, 2], [150_000, 125_000], None, [0, 50_000], [[1, 0], [0, 1]], None, None, "solvency2"),
    0.002 * math.hypot(150_000, 400_000),
    "0.2% · √(150,000² + (2 · (125,000 + 1.5 · 50,000))²)",
)

EIOPA_CAT_REGION_LOSS_BY_ZONE = Declaration(
    by_zone.region_loss,
    "The specified gross loss in one region, by the published weights and correlations. Rows of one zone add up",
    "Art. 90b, 121-125",
    _PERIL,
    _REGION,
    column("property", "Sums insured for fire and other damage"),
    Text("postcode", "Postcodes, or their starts", by_row=True, optional=True, blank=""),
    Text("zone", "Or the zones' numbers in Annex IX, which are not postcodes", by_row=True, optional=True, blank=""),
    Text("administrative_unit", "Or the counties, where Annex IX goes by those", by_row=True, optional=True, blank=""),
    _MARINE,
    _MOTOR,
    column("potential_loss", "The most that each row's policies can lose", blank=math.nan),
).for_example(
    ("flood", "NL", [1e6, 1e6], ["1012 AB", "1621 KA"], *[None] * 5, "solvency2-2027"),
    350 * math.hypot(2.1, 1.02),
    "0.035% · 1,000,000 · √(2.10² + 1.02²), as the areas 10 and 16 are not correlated",
)

EIOPA_CAT_ZONE = Declaration(
    by_zone.zone_of,
    "The number of the risk zone that a postcode or an administrative unit lies in",
    "Annex IX",
    _PERIL,
    replace(_REGION, by_row=True, blank=""),
    Text("location", "The postcode, or the county where Annex IX goes by those", by_row=True, blank=""),
).for_example(("flood", "DE", "D-80331", "solvency2-2025"), 76, "Annex IX has the area 80 as Germany's zone 76")

EIOPA_CAT_ZONE_WEIGHT = Declaration(
    by_zone.zone_weights, "The published weights of a region's zones", "Annex X", _PERIL, _REGION, _ZONES
).for_example(("windstorm", "AT", 31, "solvency2-2025"), 3.2, "Annex X, windstorm, row 31")

EIOPA_CAT_ZONE_CORRELATION = Declaration(
    by_zone.zone_correlations,
    "The published correlations between a region's zones, as a matrix",
    "Annexes XXII-XXVI",
    _PERIL,
    _REGION,
    _ZONES,
).for_example(("flood", "DK", [1, 3], "solvency2-2027"), [[1, 0.75], [0.75, 1]], "Annex XXIV, Denmark, rows 01 and 03")

EIOPA_CAT_NET = Declaration(
    _net,
    "What is left of successive losses after a quota share and excess of loss, with reinstatement premiums",
    "QIS5 SCR.9.69-72; Art. 126",
    Series("losses", "The gross loss of each event, in order", AMOUNT),
    *_TREATY,
).for_example((200, 0.25, 20, 100, *[None] * 5, "qis5"), 70, "max(150 − 100, 0) + min(150, 20)")

EIOPA_CAT_REGION_SCR = Declaration(
    _region_scr,
    "The net charge for a natural peril: the worse of its two sequences of events, where it has them",
    "QIS5 SCR.9.77, SCR.9.84, SCR.9.88; Art. 121-125",
    _PERIL,
    Number("loss", "The specified gross loss", AMOUNT),
    *_TREATY,
).for_example(
    ("windstorm", 100, None, 30, 100, 1, 7, None, None, None, "qis5"),
    66,
    "Scenario A keeps 30 + 30 and pays 7 · 60/70 to reinstate; B costs 30 + 20 + 7",
)

EIOPA_CAT_PERIL_SCR = Declaration(
    natural.peril_scr,
    "The charge for a natural peril over all regions",
    "QIS5 SCR.9.63-65; Art. 121-124",
    _PERIL,
    Text("region", "The regions' codes", by_row=True, blank=""),
    column("charge", "Their charges"),
    optional("elsewhere", "Solvency II: the charge outside the countries of Annex XIII", AMOUNT),
).for_example(("windstorm", ["DE", "NL"], [30, 50], None, "qis5"), 70, "√(30² + 2 · 0.5 · 30 · 50 + 50²)")

EIOPA_CAT_NATURAL_SCR = Declaration(
    lambda *charges: natural.natural_scr(charges[:-1], charges[-1]),
    "The capital requirement for natural catastrophes",
    "QIS5 SCR.9.66; Art. 120",
    *(Number(peril, f"The charge for {peril}", AMOUNT) for peril in natural.PERILS),
).for_example((40, 0, 20, 0, 10, "qis5"), 50, "√(40² + 2 · 0.25 · 40 · 20 + 20² + 10²)")

EIOPA_CAT_MOTOR = Declaration(
    motor.motor_loss,
    "The gross loss of the motor liability scenario",
    "QIS5 SCR.9.116-126; Art. 129",
    column("vehicles", "Numbers of vehicles insured for liability"),
    column("limit", "Their policy limits. Blank: unlimited", LIMIT, math.inf),
    Text("country", "Two letters. QIS5 treats IS, CY and MT apart", by_row=True, optional=True, blank=""),
    optional("one_euro", "A euro in your amounts: 0.001 for thousands of euros. Default: 1", ONE_EURO),
).for_example((250_000, None, None, None, "solvency2"), 25_000_000, "50,000 · √250,000")

EIOPA_CAT_FIRE_SIMPLE = Declaration(
    largest_risks.fire_by_sums,
    "The gross loss of the fire scenario, from the total sums insured",
    "QIS5 SCR.9.111",
    *(Number(x, f"The total {x} sum insured", AMOUNT) for x in ("residential", "commercial", "industrial")),
    Number("largest", "The maximum loss of the largest single risk", AMOUNT),
).for_example((1e6, 1e6, 1e6, 500, "qis5"), 870, "40 + 100 + 730, which is above 500")

EIOPA_CAT_FIRE_PERIMETERS = Declaration(
    largest_risks.simplified_fire,
    "The simplified charge for fire risk, from the perimeters of the largest buildings",
    "Art. 90c",
    Series(
        "exposure", "Net sums within 200 m of the five largest industrial, commercial and residential risks", AMOUNT
    ),
    Number("residential_sum_insured", "The average sum insured of residential property", AMOUNT),
    Series("market_share", "Your share of the market for residential property, in each country", units.SHARE),
).for_example(
    ([9e6, 4e6], 250_000, [0.02, 0.08], "solvency2-2025"), 1e7, "250,000 · 500 · 8%, which is above 9 million"
)

EIOPA_CAT_CREDIT_DEFAULT = Declaration(
    _credit_default,
    "The gross loss from the default of the largest credit exposures",
    "QIS5 SCR.9.146; Art. 134",
    column("exposure", "The sum insured on each name or group"),
).for_example(([100, 400, 200, 400], "qis5"), 100.8, "1,000 · 14% · (1 − 28%)")

EIOPA_CAT_RECESSION = Declaration(
    premiums.recession_loss,
    "The loss of credit and suretyship in a recession",
    "QIS5 SCR.9.147; Art. 134",
    Number("premium", "Earned premiums: net in QIS5, gross in Solvency II", AMOUNT),
    optional("loss_ratio", "QIS5: the net loss ratio", units.RATIO),
).for_example((100, 0.6, "qis5"), 165, "(225% − 60%) · 100")

EIOPA_CAT_PREMIUM_LOSS = Declaration(
    premiums.premium_loss,
    "The gross loss of one kind of business, as a multiple of its premiums",
    "QIS5 SCR.9.156, SCR.9.178; Art. 121-124, 127, 133, 135",
    _KIND,
    _PREMIUM,
    column("region", "Solvency II: each premium's region of Annex III, from 1 to 18", ANNEX_III_REGION, math.nan),
).for_example(("np_property", [40, 40], [2, 6], "solvency2"), 150, "250% · (0.5 · 0.5 + 0.5) · 80")

EIOPA_CAT_LIABILITY_SCR = Declaration(
    premiums.liability_scr,
    "The charge for liability catastrophes",
    "QIS5 SCR.9.156; Art. 133",
    Series("charges", "Professional, employers', directors', general and (Solvency II) non-proportional", AMOUNT),
    Grid("correlation", "The groups' matrix, which QIS5 does not print", units.CORRELATION, optional=True),
).for_example(([30, 0, 50, 0, 0], None, "solvency2"), 70, "√(30² + 2 · 0.5 · 30 · 50 + 50²)")

EIOPA_CAT_MAN_MADE_SCR = Declaration(
    lambda charges, exercise: total.independent("man_made", charges.tolist(), exercise),
    "The capital requirement for man-made catastrophes",
    "QIS5 SCR.9.94; Art. 128",
    column("charge", "The charges of the scenarios. Those of marine and credit may be given in their two parts"),
).for_example(([20, 30, 60], "qis5"), 70, "√(20² + 30² + 60²)")

EIOPA_CAT_OTHER_SCR = Declaration(
    premiums.other_scr,
    "The gross charge for business without a scenario: the factor method, or other catastrophe risk",
    "QIS5 SCR.9.178; Art. 135",
    replace(_KIND, by_row=True),
    _PREMIUM,
).for_example((["transport", "np_transport", "miscellaneous"], [5, 10, 100], "qis5"), 50, "√((5 + 25)² + 40²)")

EIOPA_CAT_SCR = Declaration(
    total.catastrophe_scr,
    "The capital requirement for non-life catastrophe risk",
    "QIS5 SCR.9.49, SCR.9.60; Art. 119",
    Number("natural", "The charge for natural catastrophes", AMOUNT),
    Number("man_made", "The charge for man-made catastrophes", AMOUNT),
    optional("other", "The charge by the factor method, or for other catastrophe risk", AMOUNT),
    optional("np_property", "Solvency II: that for non-proportional property reinsurance", AMOUNT),
).for_example((50, 30, 20, 10, "solvency2"), 70, "√((50 + 10)² + 30² + 20²)")

FUNCTIONS = named_functions(globals())
