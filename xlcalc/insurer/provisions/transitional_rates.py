"""The transitional adjustment to the rates of the admissible obligations, in each currency."""

from functools import partial

import numpy as np

from xlcalc.errors import InputError
from xlcalc.figure import Figure
from xlcalc.grouping import totals
from xlcalc.insurer.cash_flows import CashFlows
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.provisions import transitional

TABLE = "transitional_rates"


def transitional_adjustments(undertaking: Undertaking) -> None:
    """The volatility adjustments must be set, as the effective rate has them in it."""
    at, ledger, obligations = undertaking.at, undertaking.ledger, undertaking.obligations
    discounting, paragraph = obligations.discounting, at.cite("transitional_rates")
    rows = obligations.rows.where(discounting.is_admissible(obligations.rows))
    currencies = ledger.case.tables[TABLE]["currency"].tolist() if len(rows) else []
    if missing := sorted(set(rows.currency.tolist()) - set(currencies)):
        raise InputError(TABLE, f"has no row for {', '.join(missing)}, in which there are admissible obligations.")

    def net_value() -> float:
        gross, ceded = obligations.values(rows)
        return float((gross - ceded).sum())

    before = ledger.working("net best estimate without the transitional adjustment", net_value, paragraph)
    found: dict[str, Figure] = {}
    with at.figure("transitional.rate_adjustment", paragraph) as figure:
        if obligations.local in currencies:
            figure.result = _adjustment(undertaking, rows, currencies.index(obligations.local))
        else:
            ledger.because("no obligation in the insurer's currency takes the transitional rate")
    for row, currency in enumerate(currencies):
        if currency == obligations.local:
            found[currency] = ledger.figures[f"{at.prefix}.transitional.rate_adjustment"]
        else:
            name = f"transitional adjustment in {currency}"
            found[currency] = ledger.working(name, partial(_adjustment, undertaking, rows, row))
    discounting.transitional = found
    with at.figure("transitional.rates", paragraph) as figure:
        if found:
            after = ledger.working("net best estimate with it", net_value, paragraph)
            figure.result = ledger.read(before) - ledger.read(after)
        else:
            ledger.because("no obligation takes the transitional rate")
            figure.result = 0.0


def _adjustment(undertaking: Undertaking, admissible: CashFlows, row: int) -> Figure:
    at, ledger = undertaking.at, undertaking.ledger
    table = ledger.table(TABLE, np.array([row]))
    currency, old_rate, effective = (table[x][row] for x in ("currency", "solvency_1_rate", "effective_rate"))
    rows = admissible.where(admissible.currency == currency)
    if not len(rows):
        cause = f"{currency} has no admissible obligations."
        raise InputError(f"{TABLE}.currency", f"{cause} Mark them in the column transitional of discounting.", row + 1)
    if np.isnan(effective):
        flows, value = totals(rows.year.astype(np.intp) - 1, rows.amount), undertaking.obligations.values(rows)[0].sum()
        try:
            effective = ledger.read(transitional.effective_rate(flows, value, at.exercise))
        except InputError:
            problem = "is needed, as no single rate gives the best estimate of the admissible obligations. Give it."
            raise InputError(f"{TABLE}.effective_rate", problem, row + 1) from None
    return transitional.rate_adjustment(old_rate, effective, at["transitional.portion"], at.exercise)
