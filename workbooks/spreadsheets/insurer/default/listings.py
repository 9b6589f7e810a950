"""The tables behind type 1 exposures: the contracts, and the single names."""

from dataclasses import replace

import numpy as np

from workbooks.helper_tabs.default_steps import loss_given_default, variance_columns
from workbooks.layout import Column, Listing
from xlcalc.case import Rows
from xlcalc.exercises import Exercise
from xlcalc.figure import Ints
from xlcalc.grouping import by_name, totals
from xlcalc.insurer.default.contracts import Contracts
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.scr.default.capital import by_probability
from xlcalc.scr.default.loss_given_default import KINDS, REINSURANCE, has_collateral_factors

NAMES, _CONTRACTS = f"{PREFIX}.single_names", f"{PREFIX}.contracts"
MOST_NAMES = 200  # each row's variance has a term for every other
_FROM_RUN = "The fixed figures are from the last run."


def listings(run: Solvency) -> list[Listing]:
    exposures = run.default
    count = len(exposures.contracts)
    names, index = by_name(exposures.all.name)
    lgd, expected = (
        totals(index[count:], x, len(names)) for x in (exposures.others.lgd, exposures.others.lgd * exposures.others.pd)
    )
    rows = {"name": np.array(names, object), "lgd": lgd, "expected": expected, "equal_names": np.ones(len(names))}
    if len(names) > MOST_NAMES:
        rows = _grouped(rows, index[:count].max(initial=-1) + 1)
    return [_contracts(exposures.contracts, index[:count], run.ledger.exercise), _names(rows)]


def _grouped(rows: Rows, kept: int) -> Rows:
    """The names after the first `kept` become one row for each probability, with the same variance."""
    lgd, expected = rows["lgd"][kept:], rows["expected"][kept:]
    pd, total, squares = by_probability(lgd[lgd > 0], expected[lgd > 0] / lgd[lgd > 0])
    names = np.array([f"Other names at {x:.4%}" for x in pd], object)
    merged = {"name": names, "lgd": total, "expected": total * pd, "equal_names": total**2 / squares}
    return {name: np.concatenate([column[:kept], merged[name]]) for name, column in rows.items()}


def _contracts(contracts: Contracts, name: Ints, exercise: Exercise) -> Listing:
    def fixed(column: str, title: str, style: str = "amount") -> Column:
        return Column(column, title, values=getattr(contracts, column).tolist(), style=style)

    full = ["yes" if x else "no" for x in contracts.full_collateral]
    kinds = ",".join(f'[kind]="{kind}"' for kind in REINSURANCE)
    reinsured = f"IF(OR({kinds}),[loss],0)"
    own_lgd = [None if np.isnan(x) else x for x in contracts.own_lgd.tolist()]
    columns = [
        replace(fixed("counterparty", "Counterparty", "text"), width=32),
        Column("kind", "Kind", values=[KINDS[x] for x in contracts.kind], style="text", width=24),
        Column("number", "Single name", values=(name + 1).tolist(), style="count"),
        fixed("pd", "Probability of default", "probability"),
        fixed("value", "Value after set-off"),
        fixed("mitigation", "Risk-mitigating effect"),
        fixed("collateral", "Collateral"),
        *[Column("full_collateral", "Counts in full", values=full, style="text")] * has_collateral_factors(exercise),
        Column("lgd", "Own loss given default", values=own_lgd),
        Column("loss", "Loss given default", formula=f"IF(ISNUMBER([value]),{loss_given_default(exercise)},0)"),
        Column("expected", "Times the probability", formula="[loss]*N([pd])"),
        Column("re_loss", "Reinsurance: loss", formula=reinsured),
        Column("re_expected", "Reinsurance: times the probability", formula="[re_loss]*N([pd])"),
    ]
    title = "Loss given default on reinsurance, derivatives and other contracts"
    return Listing("Default contracts", _CONTRACTS, title, _FROM_RUN, columns, max(len(name), 1), checked=False)


def _names(rows: Rows) -> Listing:
    def of_contracts(column: str) -> str:
        return f"SUMIF({_CONTRACTS}.number,[number],{_CONTRACTS}.{column})"

    count = max(len(rows["name"]), 1)
    whole = Column("lgd", "The name's LGD", formula=f"N([other_lgd])+{of_contracts('loss')}")
    reinsured = Column("re_lgd", "The name's LGD", formula=of_contracts("re_loss"))
    columns = [
        Column("name", "Single name", values=rows["name"].tolist(), style="text", width=32),
        Column("number", "Number", values=range(1, count + 1), style="count"),
        Column("equal_names", "Equal names", values=rows["equal_names"].tolist(), style="factor"),
        Column("other_lgd", "LGD on cash and the like", values=rows["lgd"].tolist()),
        Column("other_expected", "Times the probability", values=rows["expected"].tolist()),
        *variance_columns(NAMES, whole, f"(N([other_expected])+{of_contracts('expected')})", grouped=True),
        *(
            replace(column, label=f"{column.label}, reinsurance alone", width=column.width or 21)
            for column in variance_columns(NAMES, reinsured, of_contracts("re_expected"), False, "re_")
        ),
    ]
    return Listing("Default names", NAMES, "Type 1 exposures by single name", _FROM_RUN, columns, count, checked=False)
