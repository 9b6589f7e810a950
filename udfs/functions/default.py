"""Counterparty default risk."""

from udfs.arguments import Choice, Number, column
from udfs.declaration import Declaration, named_functions
from udfs.functions.market import NAME, SOLVENCY_RATIO
from udfs.functions.spread import RATING
from udfs.shorthand import flag_column, optional
from xlcalc import units
from xlcalc.scr.default import capital, loss_given_default, probability

EIOPA_COUNTERPARTY_PD = Declaration(
    probability.by_rating, "A counterparty's probability of default, from its rating", "SCR.6.47, SCR.6.54", RATING
).for_example((["A", "B", "NR"],), [0.0005, 0.042, 0.042], "Printed in SCR.6.47 and SCR.6.54")

EIOPA_INSURER_PD = Declaration(
    probability.by_solvency_ratio, "An unrated insurer's probability of default", "SCR.6.48", SOLVENCY_RATIO
).for_example((1.375,), 0.0015, "Midway between 0.2% and 0.1%")

EIOPA_LGD = Declaration(
    loss_given_default.loss_given_default,
    "The loss given default of each exposure",
    "SCR.6.25-31",
    Choice("kind", f"One of: {', '.join(loss_given_default.KINDS)}", loss_given_default.KINDS, by_row=True),
    column("value", "Its value on the balance sheet", units.SIGNED_AMOUNT),
    column("mitigation", "Its risk-mitigating effect, or the sponsor's loss-absorbing capacity", blank=0.0),
    column(
        "collateral",
        "The risk-adjusted value of the collateral or mortgage, but its market value for a derivative that counts as "
        "cleared or margined. Not for a sponsor or a default fund, nor outside QIS5 for other",
        blank=0.0,
    ),
    flag_column("full_collateral", "TRUE if the collateral does not lower your claim in an insolvency. Not in QIS5"),
).for_example((["reinsurance", "derivative"], 100, 40, 20), [50, 108], "50% · (100 + 20) − 10, and 90% · 140 − 18")

EIOPA_COLLATERAL = Declaration(
    loss_given_default.adjusted_collateral,
    "The risk-adjusted value of collateral, by the simplification",
    "SCR.6.60",
    column("market_value", "The collateral's market value"),
    flag_column("at_custodian", "TRUE if it would be lost on the custodian's default"),
).for_example((200,), 170, "85% of 200")

EIOPA_DEFAULT_TYPE1 = Declaration(
    capital.type_1_scr,
    "The capital requirement for type 1 exposures",
    "SCR.6.44-46",
    NAME,
    column("lgd", "Losses given default"),
    column("pd", "Probabilities of default", units.PROBABILITY),
).for_example(("Bank", 1000, 0.0024), 3000 * (0.0024 * 0.9976) ** 0.5, "3 · 1000 · √(0.24% · 99.76%)")

EIOPA_DEFAULT_TYPE2 = Declaration(
    capital.type_2_scr,
    "The capital requirement for type 2 exposures",
    "SCR.6.58-59",
    Number(
        "lgd",
        "The loss given default of all type 2 exposures but the overdue ones. From 2027, defaulted and forborne loans "
        "need EIOPA_DEFAULT_TYPE2_IMPAIRED",
        units.AMOUNT,
    ),
    optional("overdue", "Receivables from intermediaries that are over three months due", units.AMOUNT),
).for_example((200, 10), 39, "15% · 200 + 90% · 10")

EIOPA_DEFAULT_TYPE2_IMPAIRED = Declaration(
    capital.type_2_with_impaired,
    "The capital requirement for type 2 exposures that include defaulted or forborne loans",
    "Art. 202 from 2027",
    Number("lgd", "The loss given default of all other type 2 exposures", units.AMOUNT),
    Number("overdue", EIOPA_DEFAULT_TYPE2.arguments[1].help, units.AMOUNT),
    Number("impaired", "The loss given default of the defaulted and forborne loans", units.AMOUNT),
).for_example((200, 10, 36, "solvency2-2027"), 75, "15% · 200 + 90% · 10 + 36")

EIOPA_DEFAULT_SCR = Declaration(
    capital.default_scr,
    "The capital requirement for counterparty default risk",
    "SCR.6.13",
    *(Number(f"type_{n}", f"The charge for type {n} exposures", units.AMOUNT) for n in (1, 2)),
).for_example((20, 10), 800**0.5, "√(20² + 1.5·20·10 + 10²)")

EIOPA_DEFAULT_TYPE1_SIMPLE = Declaration(
    capital.simple_type_1_scr,
    "The capital requirement for type 1 exposures, by the simplification",
    "Art. 112b",
    *EIOPA_DEFAULT_TYPE1.arguments[:-1],
).for_example(("Bank", 1000, 0.0024, "solvency2"), 5000 * (0.0024 * 0.9976) ** 0.5, "5 · 1000 · √(0.24% · 99.76%)")

EIOPA_COLLATERAL_ADJUSTED = Declaration(
    loss_given_default.collateral_after_market_risk,
    "The risk-adjusted value of collateral or of a mortgage",
    "QIS5 SCR.6.38-39, Art. 197-198",
    EIOPA_COLLATERAL.arguments[0],
    column("market_risk", "The charge for its market risk"),
    EIOPA_COLLATERAL.arguments[1],
).for_example((200, 30, True, "qis5"), 153, "90% · (200 − 30)")

_LOAN = column("loan", "The value of the loan")

EIOPA_MORTGAGE_SECURED = Declaration(
    loss_given_default.secured_part,
    "The fully and completely secured part of each mortgage loan",
    "QIS5 SCR.6.36",
    _LOAN,
    column("property", "The value of the property"),
    flag_column("commercial", "TRUE for commercial property"),
).for_example(([60, 90], 100, False, "qis5"), [60, 75], "The loan, up to 75% of the property")

EIOPA_MORTGAGE_LGD = Declaration(
    loss_given_default.guaranteed_mortgage_lgd,
    "The loss given default of each mortgage loan that has a public guarantee",
    "Art. 192(4)",
    _LOAN,
    column("mortgage", "The risk-adjusted value of the mortgage"),
    column("guarantee", "What the guarantor would pay with the property at 80% of that"),
).for_example((100, 90, 20, "solvency2"), 8, "100 − 80% · 90 − 20")

EIOPA_IMPAIRED_LOAN_LGD = Declaration(
    loss_given_default.impaired_lgd,
    "The type 2 loss given default of each forborne or defaulted loan",
    "2020 review, 76; Art. 192(4a) from 2027",
    _LOAN,
    column("recoverables", "The present value of the debt recoveries"),
).for_example((100, [50, 90], "review-2020"), [333.5, 240.12], "6.67 · 50, and 6.67 · 36")

FUNCTIONS = named_functions(globals())
