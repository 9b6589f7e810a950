"""Reinsurance and pools."""

import math
from dataclasses import replace

from udfs.arguments import Number, column
from udfs.declaration import Declaration, named_functions
from udfs.functions import default
from udfs.functions.spread import RATING
from udfs.shorthand import flag_column, optional
from xlcalc import units
from xlcalc.provisions import recoverables
from xlcalc.ratings import UNRATED
from xlcalc.scr.default import mitigation, pools

_RECOVERABLES = column("recoverables", "Each reinsurer's recoverables and debtors")

EIOPA_REINSURER_PD = Declaration(
    recoverables.usual_pd,
    "A reinsurer's yearly probability of default for the adjustment of recoverables",
    "QIS5 TP.2.162",
    RATING,
).for_example((["A", "NR"], "qis5"), [0.002, 0.1], "Printed in TP.2.162")

EIOPA_REINSURER_RECOVERY = Declaration(
    recoverables.usual_recovery,
    "A reinsurer's recovery rate for the adjustment of recoverables",
    "QIS5 TP.2.162",
    RATING,
).for_example((["A", "NR"], "qis5"), [0.4, 0.1], "Printed in TP.2.162")

EIOPA_RECOVERABLES_GROSS_TO_NET = Declaration(
    recoverables.gross_to_net,
    "Recoverables before default, from gross provisions and gross-to-net factors",
    "QIS5 TP.7.101-114, Art. 57",
    column("gross", "The premium provision and each accident year's claims provision", units.SIGNED_AMOUNT),
    column("factor", "Each one's net amount divided by its gross amount", units.RATIO),
).for_example(([200, 100], [0.8, 0.7], "qis5"), 70, "300 − (160 + 70)")

EIOPA_REINSURANCE_RECOGNISED = Declaration(
    mitigation.recognised,
    "The share of a weak reinsurer's cover that lowers the SCR",
    "QIS5 SCR.13.12, Art. 211(3), 213",
    Number("exposure", "Its recoverables and its whole risk-mitigating effect", units.AMOUNT),
    Number("collateral", "The value of its collateral", units.AMOUNT),
    optional(
        "solvency_ratio",
        "Not in QIS5: its ratio, for at most six months after a breach of its SCR, and never below its MCR",
        units.RATIO,
    ),
).for_example((200, 50, None, "qis5"), 0.25, "50 of 200")

EIOPA_MITIGATION_NON_LIFE = Declaration(
    mitigation.by_line,
    "One non-life reinsurer's risk-mitigating effect, from a row for each line",
    "QIS5 SCR.6.29-30",
    column("catastrophe", "Its share of the catastrophe losses, as an amount"),
    column("premium", "Its reinsurance premium"),
    column("recoverables", "Its recoverables"),
    column("premium_sd", "The line's standard deviation for premium risk", units.VOLATILITY),
    column("reserve_sd", "The line's standard deviation for reserve risk", units.VOLATILITY),
).for_example((9, 100, 200, 0.1, 0.05, "qis5"), 2781**0.5, "√(9² + 30² + 30² + 9·10·10)")

EIOPA_MITIGATION_SHARED = Declaration(
    mitigation.shared,
    "The risk-mitigating effect of all reinsurance, shared out by recoverables",
    "QIS5 SCR.6.54, Art. 107, 109(c)",
    Number("effect", "The rise in underwriting risk without any reinsurance", units.AMOUNT),
    _RECOVERABLES,
).for_example((60, [100, 300], "qis5"), [15, 45], "A quarter and three quarters of 60")

EIOPA_MITIGATION_PROPORTIONAL = Declaration(
    mitigation.proportional,
    "Each proportional reinsurer's risk-mitigating effect, by the simplification",
    "QIS5 SCR.6.53, Art. 108",
    _RECOVERABLES,
    Number("net_best_estimate", "The best estimate less all proportional recoverables", units.AMOUNT),
    Number("scr", "The charge for the underwriting risk, net of reinsurance", units.AMOUNT),
).for_example((200, 800, 60, "qis5"), 15, "(1000/800 − 1) · 60")

EIOPA_MITIGATION_ONE_LINE = Declaration(
    mitigation.in_one_line,
    "The risk-mitigating effect of each arrangement that covers a single non-life line, by the simplification",
    "Art. 111a",
    column("catastrophe", "The catastrophe charge without the arrangement, less that with it"),
    column("premium", "The line's premium volume without the arrangement, less that with it"),
    column("recoverables", "Its recoverables and debtors"),
    column("premium_sd", "The line's standard deviation for premium risk, after any adjustment", units.VOLATILITY),
).for_example((10, 60, 40, 0.1, "solvency2-2025"), 1150**0.5, "√(10² + 30² + 1.5 · 10% · 100 · 10)")

EIOPA_MITIGATION_BY_EXPOSURE = Declaration(
    mitigation.by_exposure,
    "The risk-mitigating effect of all reinsurance and derivatives, shared out by the exposures at default",
    "Art. 107a from 2027",
    Number("without", "The basic SCR without any of them, and with no default risk", units.AMOUNT),
    Number("with_covers", "The basic SCR with them, and with no default risk", units.AMOUNT),
    column("exposure", "Each counterparty's recoverables, or the value of its derivatives", units.SIGNED_AMOUNT),
).for_example((500, 440, [300, -100], "solvency2-2027"), [45, 15], "Three quarters and a quarter of 60")

EIOPA_MITIGATION_COMBINED = Declaration(
    mitigation.combined,
    "The risk-mitigating effect of a contract that transfers underwriting and market risk",
    "QIS5 SCR.6.30",
    *(Number(risk, f"Its effect on {risk} risk", units.AMOUNT) for risk in ("underwriting", "market")),
).for_example((30, 40, "qis5"), 3100**0.5, "√(30² + 2·0.25·30·40 + 40²)")

EIOPA_POOL_RISK_SHARE = Declaration(
    pools.risk_share,
    "The factor on the loss given default of a type A pool whose members are liable in full",
    "Art. 193",
    column("own_funds", "The eligible own funds of each member under the Directive", blank=math.nan),
    column("share", "Each other member's share of the pool's risk", units.SHARE, math.nan),
    replace(RATING, optional=True, blank=UNRATED),
    column("solvency_ratio", "Of an unrated member. Third country: 1 if equivalent, else 0.75", units.RATIO, math.nan),
).for_example(([300, 100], None, None, [1.5, 1], "solvency2"), math.exp(-0.05), "A ratio of 400/300: exp(−0.15/3)")

EIOPA_POOL_LGD = Declaration(
    pools.pool_lgd,
    "The loss given default of each pool exposure of type B or C",
    "Art. 194-195",
    column("best_estimate", "Type B: BE U, or BE C if members are liable in full. Type C: BE CE"),
    column("share", "Type B: the counterparty's share, or yours if liable in full. Type C: yours", units.SHARE),
    column("mitigation", "The counterparty's contribution to the risk-mitigating effect"),
    column("collateral", "The risk-adjusted value of its collateral", blank=0.0),
    flag_column("encumbered", "TRUE if 60% or more of its assets are pledged"),
    default.EIOPA_LGD.arguments[4],
    column("joint_share", "Type B, only if members are liable in full: the counterparty's share", units.SHARE, 0.0),
).for_example((400, 0.25, 20, 30, None, None, None, "solvency2"), 45, "50% · (100 + 20) − 50% · 30")

FUNCTIONS = named_functions(globals())
