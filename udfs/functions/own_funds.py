"""MCR, own funds and groups."""

from datetime import date

from udfs.arguments import Choice, Date, Flag, Number, Rates, Series, Text, amount, column
from udfs.declaration import Declaration, named_functions
from xlcalc import mcr, units
from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.own_funds import buffer, eligibility, group, participations
from xlcalc.provisions import transitional


def _signed(name: str, help: str, optional: bool = False) -> Number:
    return Number(name, help, units.SIGNED_AMOUNT, optional=optional)


_SCR, _FLOOR = amount("scr", "The SCR"), amount("absolute_floor", "In your own currency: see EIOPA_MCR_FLOOR")
_COUNTRY = Text("country", "The two-letter code of the insurer's country")

EIOPA_MCR_NON_LIFE = Declaration(
    mcr.non_life,
    "The linear MCR for non-life obligations",
    "QIS5 MCR.19-20; Art. 250",
    Choice("line", "The line of business, such as motor_liability or fire", LIKE_NON_LIFE, by_row=True),
    column("provisions", "Its best estimate, net of reinsurance", units.SIGNED_AMOUNT),
    column("premiums", "Its premiums written in the last 12 months, net of reinsurance", units.SIGNED_AMOUNT),
).for_example((["fire", "legal"], [100, 200], [200, 100], "qis5"), 50, "13% · 200 + 12% · 200")

EIOPA_MCR_LIFE = Declaration(
    mcr.life,
    "The linear MCR for life obligations. Provisions are net of reinsurance, and without the risk margin",
    "QIS5 MCR.23-26; Art. 251",
    _signed("guaranteed", "Provisions for the guaranteed benefits of with-profit business"),
    _signed("discretionary", "Provisions for its future discretionary benefits"),
    _signed("unit_linked", "Provisions for unit-linked business, but for those in the last argument"),
    _signed("other", "All other life provisions"),
    amount("capital_at_risk", "The total capital at risk"),
    _signed("unit_linked_guaranteed", "Provisions for unit-linked business with guarantees", True),
).for_example((1000, 100, 200, 100, 5000, None, "qis5"), 50.1, "50 − 8.8 + 1 + 2.9 + 5")

EIOPA_MCR_FLOOR = Declaration(
    mcr.absolute_floor,
    "The absolute floor of the MCR, in euros",
    "QIS5 MCR.7; Directive 2009/138/EC Art. 129",
    Choice("kind", f"{', '.join(mcr.KINDS)}. Liability is any of the classes 10 to 15", tuple(mcr.KINDS)),
).for_example(("composite", "qis5"), 5_400_000, "2,200,000 + 3,200,000")

EIOPA_INSURER_MCR = Declaration(
    mcr.mcr,
    "An insurer's MCR: the linear result, within the corridor and at least the absolute floor",
    "QIS5 MCR.10-12; Art. 248",
    _signed("linear", "The linear MCR, life and non-life together"),
    _SCR,
    _FLOOR,
).for_example((20, 100, 3, "qis5"), 25, "25% of 100")

EIOPA_MCR_NOTIONAL = Declaration(
    mcr.notional,
    "The notional MCR of a composite's life or non-life activity",
    "QIS5 MCR.33-38; Art. 252",
    _signed("linear", "The linear MCR of this activity"),
    _signed("other_linear", "That of the other activity"),
    _SCR,
    _FLOOR,
).for_example((60, 20, 100, 3, "qis5"), 33.75, "45% of three quarters of 100")

EIOPA_OWN_FUNDS = Declaration(
    eligibility.eligible_own_funds,
    "The own funds that are eligible to cover the SCR or the MCR",
    "QIS5 OF.36-39; Art. 82",
    amount("requirement", "The SCR, or the MCR"),
    _signed("unrestricted", "Unrestricted tier 1"),
    amount("restricted", "Restricted tier 1: preference shares and subordinated debt", True),
    *(amount(f"tier_{n}", f"Tier {n} basic own funds", True) for n in (2, 3)),
    *(amount(f"ancillary_{n}", f"Tier {n} ancillary own funds", True) for n in (2, 3)),
    Choice("covering", "Which requirement it is: scr (default) or mcr", eligibility.REQUIREMENTS, optional=True),
).for_example((100, 80, 30, 20, 30, None, None, "scr", "qis5"), 145, "80 + 20, then 10 + 20, then 15")

EIOPA_EPIFP = Declaration(
    eligibility.future_profits,
    "The expected profits included in future premiums",
    "QIS5 OF.23; Art. 260",
    column("provisions", "Each homogeneous risk group's provisions", units.SIGNED_AMOUNT),
    column("paid_up_provisions", "The same if no further premium were received", units.SIGNED_AMOUNT),
).for_example(([100, 50], [120, 40], "qis5"), 20, "20, and nothing for the second group")

EIOPA_PARTICIPATION_DEDUCTION = Declaration(
    participations.deductions,
    "The part of each participation in a bank or other financial institution that comes off own funds",
    "Art. 68",
    column("value", "All that you hold of each institution's capital. Leave out exempt strategic participations"),
    _signed("tier_1", "Your unrestricted tier 1, before this deduction"),
).for_example(([120, 90, 60], 1000, "solvency2-2025"), [120, 30, 20], "120 in full, and 150 − 100 pro rata")

_DAY = Date("valuation_date", "The valuation date")

EIOPA_TRANSITIONAL_DEDUCTION = Declaration(
    transitional.deduction_at,
    "The greatest transitional deduction from technical provisions",
    "Directive 2009/138/EC Art. 308d",
    _signed("solvency_2", "The technical provisions of day one, net of reinsurance, under Solvency II"),
    _signed("solvency_1", "The same under Solvency I"),
    _DAY,
    amount("limit", "The most that the supervisor allows at that date", True),
).for_example((1160, 1000, date(2025, 12, 31), None, "solvency2-2025"), 70, "7/16 of 160")

EIOPA_TRANSITIONAL_RATE = Declaration(
    transitional.rate_adjustment_at,
    "The transitional adjustment to the risk-free rates",
    "Directive 2009/138/EC Art. 308c",
    Number("solvency_1_rate", "The admissible obligations' rate of interest under Solvency I", units.RATE),
    Series("cash_flows", "Their cash flows in years 1, 2, ...", units.SIGNED_AMOUNT),
    Rates(),
    _DAY,
).for_example((0.036, [100, 100], 0.02, date(2025, 12, 31), "solvency2-2025"), 0.007, "7/16 of 3.6% − 2%")

EIOPA_OWN_FUNDS_BUFFER = Declaration(
    buffer.by_cash_flows,
    "The greatest buffer of own funds for compressed spreads",
    "EIOPA-BoS-20/107, 158-160",
    Series("cash_flows", "The fixed-income portfolio's cash flows in years 1, 2, ...", units.AMOUNT),
    amount("value", "Its market value"),
    _COUNTRY,
).for_example(([1020], 1000, "DE", "review-2020"), 1020 / 1.0188 - 1000, "1020/(1.02 − 0.0012) − 1000")

EIOPA_BUFFER_ADJUSTMENT = Declaration(
    buffer.spread_adjustment,
    "The spread adjustment behind that buffer. Only a negative one gives a buffer",
    "EIOPA-BoS-20/107, 164",
    Number("spread", "The credit spread of the country's reference portfolio", units.RATE),
    Number("average_spread", "Its average over seven years", units.RATE),
).for_example((0.004, 0.006, "review-2020"), -0.0007, "35% of −20 basis points")

_SOLO = column("solo_scr", "The solo SCR of every consolidated entity, the parent included")
_OWN_FUNDS = column("own_funds", "Each entity's eligible own funds", units.SIGNED_AMOUNT)

EIOPA_GROUP_UNAVAILABLE = Declaration(
    group.group_unavailable,
    "The part of each consolidated entity's own funds that is not available to the group",
    "QIS5 G.66-75, G.91-93; Art. 330",
    _SOLO,
    _OWN_FUNDS,
    column("non_available", "The part of them that cannot leave the entity"),
    amount("diversified_scr", "The SCR on the consolidated data"),
    column("minority_share", "The share that minorities hold", units.SHARE, 0.0),
).for_example(([60, 40], [150, 100], [0, 50], 80, [0, 0.2], "qis5"), [0, 28], "50 − 32, and 20% of 100 − 18 − 32")

EIOPA_GROUP_TAXES = Declaration(
    group.tax_adjustment,
    "The group's adjustment for deferred taxes, where its entities are taxed apart",
    "QIS5 G.52",
    column("solo_scr", "Each consolidated entity's SCR before deferred taxes"),
    column("solo_relief", "What deferred taxes absorb of it, as a positive amount"),
    amount("diversified_scr", "The SCR on the consolidated data, before deferred taxes"),
).for_example(([60, 40], [15, 5], 80, "qis5"), -16, "20 · 80/100")

EIOPA_GROUP_AGGREGATED = Declaration(
    group.aggregated_ratio,
    "A group's solvency ratio by deduction and aggregation",
    "QIS5 G.99-107; Directive 2009/138/EC Art. 233",
    column("scr", "Each entity's solo SCR, the parent's included"),
    _OWN_FUNDS,
    column("share", "The group's share of it. Blank: all", units.SHARE, 1.0),
    column("intra_group", "The participations and other intra-group items in its own funds", blank=0.0),
    Flag("subsidiary", "FALSE if the group does not control it", optional=True, by_row=True, blank=True),
).for_example(([60, 50], [200, 100], [1, 0.8], [80, 0], None, "qis5"), 2, "(200 − 80 + 80) / (60 + 40)")

EIOPA_GROUP_NET_LOSS = Declaration(
    group.net_losses,
    "Each entity's net loss in a scenario, with no more absorbed than its own discretionary benefits",
    "QIS5 G.51, G.122-130",
    column("gross_loss", "Each entity's gross loss. A gain is negative", units.SIGNED_AMOUNT),
    column("net_loss", "Its loss after a change in bonuses, before any limit", units.SIGNED_AMOUNT),
    column("discretionary", "Its future discretionary benefits"),
).for_example(([-20, -10, 45], [-20, 5, 25], [0, 40, 10], "qis5"), [-20, 5, 35], "Printed in G.126")

FUNCTIONS = named_functions(globals())
