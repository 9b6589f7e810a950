"""What a run found on the way to market risk: the losses by currency, and the helper tabs' inputs."""

import numpy as np

from workbooks.helper_tabs.tab import Inputs
from workbooks.layout import Column, Listing
from workbooks.spreadsheets.insurer.curves import shock_inputs
from workbooks.spreadsheets.shared.tab_inputs import concentration_inputs, spread_inputs
from xlcalc.case import Rows
from xlcalc.curves.shocks import DIRECTIONS
from xlcalc.figure import Floats
from xlcalc.grouping import by_name, totals
from xlcalc.insurer.market.forced_sales import LIQUID
from xlcalc.insurer.market.side_results import dynamic_va_ratios
from xlcalc.insurer.solvency import Solvency
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.scr.market.liquidity import LEVELS, OWN_HAIRCUTS
from xlcalc.valuation.positions import Positions


def by_currency(run: Solvency) -> list[Listing]:
    rates, currencies, codes = run.market.interest, run.market.currency, run.market.exposure.currencies
    amounts: dict[str, tuple[str, Floats]] = {}
    for side in DIRECTIONS:
        assets, rise = rates.scenarios[side].value.assets, rates.scenarios[side].value.provisions
        amounts |= {
            f"assets_{side}": (f"Rates {side}: loss on assets", assets),
            f"swaps_{side}": (f"Rates {side}: loss on swaps", rates.loss_on_swaps(side)),
            f"provisions_{side}": (f"Rates {side}: rise in provisions", rise.gross),
            f"discretionary_{side}": (f"Rates {side}: change in discretionary benefits", rise.net - rise.gross),
        }
    gross, net = currencies.charges()
    amounts |= {
        "assets": ("Unhedged assets", currencies.open_assets),
        "owed": ("Provisions, net of reinsurance", currencies.provisions),
    }
    columns = [
        Column("currency", "Currency", values=codes, style="text"),
        *(
            Column(name, label, values=(values + 0.0).tolist(), style="amount", width=18)
            for name, (label, values) in amounts.items()
        ),
        Column("shock", "Rise or fall in the currency", values=currencies.shocks.tolist(), style="share"),
        Column("gross", "Currency risk, with forwards", values=gross.tolist(), style="amount", width=18),
        Column("net", "Currency risk, net", values=net.tolist(), style="amount", width=18),
    ]
    note = "From the last run. A gain is a negative loss. These cells feed no formula."
    return [
        Listing("By currency", "by_currency", "Rate and currency risk by currency", note, columns, len(codes), False)
    ]


def tab_inputs(run: Solvency) -> dict[str, Inputs]:
    """The tabs repeat the losses on the assets, before hedges and obligations."""
    ledger, risk, shocks = run.ledger, run.market, run.market.interest.shocks
    bonds, names = risk.spread.bonds.value, risk.concentration.assets
    spread = spread_inputs(bonds.positions, bonds.kind, risk.spread.derivatives.value.not_protecting)
    if "value" in spread:
        spread["solvency_ratio"] = bonds.positions.solvency_ratio
        spread["public_guarantee"] = bonds.positions.public_guarantee
    if ledger.exercise.applies("spread_underlying") and bonds.is_securitisation.any():
        spread["pools"] = _pools(
            ledger.case.tables["securitised_pools"], bonds.positions.where(bonds.is_securitisation)
        )
    if concentration := concentration_inputs(names.positions, names.kind):
        concentration["captive_bank"] = names.captive_bank
    curves: Inputs = {"rates": risk.exposure.today.curve()} | shock_inputs(run)
    if shocks.are_shifts:
        curves["shifts"] = shocks.shifts(risk.exposure.today.currency)
    tabs: dict[str, Inputs] = {"spread": spread, "concentration": concentration, "curves": curves}
    if ledger.exercise.applies("dynamic_va"):
        held, stress = bonds.positions.where(~bonds.is_securitisation), bonds.stress[~bonds.is_securitisation]
        columns = {"id": held.id, "value": held.value, "stress": stress, "rating": held.rating}
        tabs["dynamic_va"] = columns | dynamic_va_ratios(risk.spread, run.volatility) if len(held) else {}
        figures = {
            name: ledger.figures[f"{PREFIX}.long_term.{name}"].value for name in ("buffer", "best_estimate", *LEVELS)
        }
        haircuts = {f"{level}_haircut": ledger.case[f"{level}_haircut"] for level in OWN_HAIRCUTS}
        known = {name: value for name, value in (figures | haircuts).items() if value is not None}
        if "buffer" in known:
            tabs["liquidity_buffer"] = known
    if ledger.exercise.applies("forced_sales") and run.at.peek("long_term.buffer") is not None:
        keys = "long_term.best_estimate", *LIQUID
        tabs["liquidity_buffer"] = {key.removeprefix("long_term.").replace(".", "_"): run.at.peek(key) for key in keys}
        tabs["liquidity_buffer"]["one_euro"] = ledger.case["one_euro"] or 1.0
    return tabs


def _pools(pools: Rows, held: Positions) -> Inputs:
    count = len(pools["id"])
    names, tranche = by_name(np.concatenate([pools["id"], held.id]))
    return pools | {"name": pools["id"], "value": totals(tranche[count:], held.value, len(names))[tranche[:count]]}
