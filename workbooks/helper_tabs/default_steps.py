"""The native formulas of counterparty default risk that its helper tab and an insurer's workbook share."""

from workbooks.layout import Column
from xlcalc.exercises import Exercise
from xlcalc.scr.default.loss_given_default import (
    KINDS,
    MARGINED,
    REINSURANCE,
    collateral_factor,
    treated_as,
    unknown_kinds,
)

KIND = 'TRIM([kind]&"")'


def loss_given_default(exercise: Exercise) -> str:
    """From the columns kind, value, mitigation, collateral and, where the exercise has it, full_collateral."""

    def secured(kind: str, weight: str = "", counted: str = "") -> str:
        exposure, factor = f"[value]+{weight}N([mitigation])", f"default.lgd.{collateral_factor(kind, exercise)}"
        if factor not in exercise:
            return f"default.lgd.{kind}*({exposure}-N([collateral]))"
        return f'default.lgd.{kind}*({exposure})-{counted}IF([full_collateral]="yes",1,{factor})*N([collateral])'

    mortgage = "[value]-default.lgd.mortgage*N([collateral])"
    if "default.lgd.mortgage_floor" in exercise:
        mortgage = f"MAX({mortgage},default.lgd.mortgage_floor*[value])"
    losses = {
        **{kind: secured(kind, "default.lgd.reinsurance_mitigation*") for kind in REINSURANCE},
        **{
            kind: secured(kind, "default.lgd.margin_mitigation*", "default.lgd.margin_collateral*") for kind in MARGINED
        },
        **{kind: f"default.lgd.{kind}*[value]" for kind in ("default_fund", "unfunded_default_fund")},
        "derivative": secured("derivative"),
        "mortgage": mortgage,
        "sponsor": "default.lgd.sponsor*([value]+N([mitigation]))",
        "repo": "[value]-N([collateral])",
    }
    loss = "[value]" + "-default.lgd.other_collateral*N([collateral])" * ("default.lgd.other_collateral" in exercise)
    for kind in KINDS[1:]:
        if kind not in unknown_kinds(exercise):
            loss = f'IF({KIND}="{kind}",{losses[treated_as(kind, exercise)]},{loss})'
    return f"IF(ISNUMBER([lgd]),[lgd],MAX({loss},0))"


def variance_columns(table: str, lgd: Column, expected: str, grouped: bool, prefix: str = "") -> list[Column]:
    """`lgd` is each single name's loss, and `expected` the formula for that times its probability.

    The variance's sums run over probabilities. Taken over names instead, they have the same terms.
    """

    def numeric(name: str, label: str, formula: str, style: str = "amount") -> Column:
        return Column(prefix + name, label, formula=formula, style=style, empty="0")

    def part(name: str, formula: str) -> Column:
        label = f"Its part of V {name}"
        return Column(prefix + name, label, formula=f'IF({p}>0,{formula},"")', style="whole_amount", width=27)

    loss, p, weight, others = f"[{lgd.name}]", f"[{prefix}name_pd]", f"[{prefix}weight]", f"{table}.{prefix}name_pd"
    inter = f"{weight}*SUMPRODUCT({table}.{prefix}weight/(default.inter*({p}+{others})-{p}*{others}))"
    intra = f"default.intra*{weight}*{loss}/(2*default.inter-{p})" + "/MAX(N([equal_names]),1)" * grouped
    return [
        lgd,
        numeric("name_pd", "The name's PD", f"IF(N({loss})>0,{expected}/{loss},0)", "probability"),
        numeric("weight", "PD · (1 − PD) · LGD", f"{p}*(1-{p})*N({loss})"),
        part("inter", inter),
        part("intra", intra),
    ]


def type_1(sd: str, whole: str) -> str:
    high = f"IF({sd}<=default.high_limit*{whole},default.high_multiple*{sd},{whole})"
    return f"IF({sd}<=default.low_limit*{whole},default.low_multiple*{sd},{high})"
