"""The matching adjustment of each portfolio, from its obligations and the value of its assigned assets."""

from functools import partial

import numpy as np

from xlcalc.curves.adjustments import matching_adjustment
from xlcalc.errors import InputError
from xlcalc.figure import Figure
from xlcalc.grouping import totals
from xlcalc.insurer.undertaking import Undertaking


def matching_adjustments(undertaking: Undertaking) -> None:
    ledger, obligations = undertaking.ledger, undertaking.obligations
    if not ledger.exercise.applies("matching_portfolio"):
        return
    for place, name in enumerate(ledger.case.tables["matching_portfolios"]["portfolio"]):
        figure = ledger.working(f"matching adjustment of {name}", partial(_adjustment, undertaking, place, name))
        obligations.discounting.matching[place] = figure
        ledger.note(
            f"The matching adjustment of {name} is {figure.value:.4%}. Whether the portfolio meets the conditions "
            f"({ledger.exercise.cite('matching_portfolio')}) is not checked."
        )


def _adjustment(undertaking: Undertaking, place: int, name: str) -> Figure:
    ledger, obligations = undertaking.ledger, undertaking.obligations
    rows = obligations.rows.where(obligations.discounting.portfolio(obligations.rows) == place)
    obligations.cite(rows)
    currencies = sorted(set(rows.currency.tolist()))
    if len(currencies) != 1:
        cause = f"has obligations in {' and '.join(currencies)}." if currencies else "has no obligations."
        cure = "Assign products of one currency to it in the table discounting."
        raise InputError("matching_portfolios.portfolio", f"{name} {cause} {cure}", place + 1)
    flows = totals(rows.year.astype(np.intp) - 1, rows.amount)
    assets, spread = (ledger.case.tables["matching_portfolios"][x][place] for x in ("assets", "fundamental_spread"))
    curve = obligations.discounting.curve(*currencies)
    curve.spot(len(flows))  # a curve that ends too early is no fault of the assets
    try:
        return matching_adjustment(flows, assets, curve, spread, ledger.exercise)
    except InputError as error:
        raise InputError("matching_portfolios.assets", error.problem, place + 1) from None
