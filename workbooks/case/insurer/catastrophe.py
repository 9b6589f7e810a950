"""Exposures to catastrophes, and their reinsurance."""

import math

from udfs.functions.catastrophe import ANNEX_III_REGION, LIMIT, REGION_FACTOR
from workbooks.case.columns import NONE, TableKind, choice, flag, number, text
from workbooks.case.insurer.parts import Inputs
from workbooks.case.setting import number_setting
from xlcalc import units
from xlcalc.insurer.catastrophe import correlations, motor, premiums, risks, treaties, zones
from xlcalc.scr.catastrophe import largest_risks
from xlcalc.scr.catastrophe.locations import UNIT
from xlcalc.scr.catastrophe.natural import PERILS
from xlcalc.scr.catastrophe.premiums import KINDS
from xlcalc.units import AMOUNT

_ZONES = (
    choice("peril", "The natural peril", PERILS),
    text("region", "The country, by its ISO code or the annexes'. MA is Martinique, and SM is Saint Martin"),
    text("zone", "The zone's number in Annex IX, or your own name for a zone that has a weight", optional=True),
    number(
        "property", "Sum insured for fire and other damage. For subsidence, residential buildings only", AMOUNT, 0.0
    ).also_called(like=r"sums? insured|\b(tsi|tiv)\b|building|exposure"),
    number("marine", "Sum insured for onshore property in marine, aviation and transport", AMOUNT, 0.0),
    number("motor", "Sum insured for damage to vehicles. It counts for flood and hail", AMOUNT, 0.0),
    number("weight", "The zone's weight. Blank: that of Annex X. QIS5 needs it", units.FACTOR, NONE),
    number("region_factor", "QIS5: the region's factor from Annex L.5, in any one of its rows", REGION_FACTOR, NONE),
    number("potential_loss", "Solvency II: the most that these policies can lose, before reinsurance", AMOUNT, NONE),
    number("region_loss", "Your own specified loss for the region, in place of all its zones", AMOUNT, NONE),
    text("postcode", "Solvency II: the postcode or its start, in place of the zone", optional=True).also_called(
        "post code, postal code, zip, zip code, PLZ, Postleitzahl, code postal"
    ),
    text(UNIT, "Solvency II: the county or canton, where Annex IX goes by those", optional=True),
)
_CORRELATIONS = (
    choice("kind", "The peril, or liability for the groups of QIS5", correlations.KINDS),
    text("region", "The region whose zones are meant. Blank: first and second are regions or groups", optional=True),
    text("first", "One of the pair. Blank: every pair that no other row names", optional=True),
    text("second", "The other. Either order will do", optional=True),
    number("correlation", "The correlation", units.CORRELATION),
)
_RISKS = (
    choice("kind", "What is insured", largest_risks.KINDS),
    text("name", "The risk. Rows of one kind with the same name add up", optional=True),
    number("sum_insured", "Your share, before reinsurance. For a vessel or an aircraft, the hull", AMOUNT),
    number("liability", "The sum insured for its liability", AMOUNT, 0.0),
    number("pollution", "The sum insured for oil pollution", AMOUNT, 0.0),
    number("ceded", "The part of those sums that the reinsurance of this risk alone takes", AMOUNT, 0.0),
    choice("schedule", "QIS5: an aircraft's schedule", largest_risks.SCHEDULES, -1),
    text("group", "For a credit exposure, the group that it belongs to", optional=True),
    number("vessel_value", "Solvency II: a vessel's insured value. Blank: high enough to count", AMOUNT, NONE),
)
_VEHICLES = (
    text("country", "Two letters. QIS5 treats IS, CY and MT apart", optional=True),
    number("vehicles", "Vehicles insured for liability. Accepted reinsurance counts by its share", AMOUNT),
    number("limit", "Their policy limit. Blank: unlimited", LIMIT, math.inf),
)
_PREMIUMS = (
    choice("kind", "The business. The factor_ kinds are for risks that no scenario covers", KINDS),
    number("region", "Solvency II: the region of Annex III, from 1 to 18", ANNEX_III_REGION, NONE),
    number("written", "QIS5: to be written in the next 12 months", AMOUNT, NONE),
    number("earned", "Solvency II, and credit_recession: to be earned in the next 12 months", AMOUNT, NONE),
    number("limit", "Solvency II: a liability group's largest limit of indemnity. Blank: unlimited", LIMIT, math.inf),
)
_TREATIES = (
    choice("kind", "The scenario, or the kind of premium, whose loss is reinsured", treaties.KINDS),
    text("region", "For a natural peril. Blank: one programme for all regions", optional=True),
    number("quota_share", "The share that is ceded", units.SHARE, NONE),
    number("event_limit", "The most that the quota share pays for one event", AMOUNT, NONE),
    number("retention", "The loss from one event above which the layer pays", AMOUNT, NONE),
    number("limit", "The layer's top: 50 for 40 in excess of 10", AMOUNT, NONE),
    number("reinstatements", "How often the layer is reinstated. Blank: never", units.COUNT, NONE),
    number("reinstatement_premium", "What you pay to reinstate the whole layer once", AMOUNT, NONE),
    flag("excess_first", "TRUE if the layers apply before the quota share"),
    number("aggregate_limit", "The most that you keep of all the scenario's events", AMOUNT, NONE),
    number("net", "Your own net charge, in place of the terms", AMOUNT, NONE),
)
_LOSS_RATIO_HELP = "The net loss ratio of credit and suretyship"
_NET_PREMIUM_HELP = "The earned premium of credit and suretyship, net"
_AVERAGE_HELP = "For the simplified fire risk: the average sum insured of residential property"
_SHARE_HELP = "For the simplified fire risk: your highest share of a country's market for residential property"

INPUTS = Inputs(
    tables={
        name: TableKind(title, note, columns, needs="catastrophe")
        for name, title, note, columns in (
            (zones.TABLE, "Natural catastrophe exposure", "Gross sums insured. Rows of one zone add up.", _ZONES),
            (
                correlations.TABLE,
                "Catastrophe correlations",
                "One row for each pair. QIS5 needs them. Under Solvency II they replace those of the annexes.",
                _CORRELATIONS,
            ),
            (risks.TABLE, "Largest risks", "Candidates for the man-made scenarios. Each takes the largest.", _RISKS),
            (motor.TABLE, "Insured vehicles", "For the motor liability scenario.", _VEHICLES),
            (premiums.TABLE, "Catastrophe premiums", "Before reinsurance. Rows of one kind add up.", _PREMIUMS),
            (
                treaties.TABLE,
                "Catastrophe reinsurance",
                "One row for each layer. A cover that several scenarios share must not count in full for each.",
                _TREATIES,
            ),
        )
    },
    settings=[
        number_setting("credit_loss_ratio", units.RATIO, _LOSS_RATIO_HELP, "catastrophe_dampening").dated(),
        number_setting("residential_sum_insured", AMOUNT, _AVERAGE_HELP, "catastrophe_fire_simplified"),
        number_setting("residential_market_share", units.SHARE, _SHARE_HELP, "catastrophe_fire_simplified"),
    ],
    revalued=[number_setting("credit_net_premium", AMOUNT, _NET_PREMIUM_HELP, "catastrophe_dampening")],
)
