"""What a run says of debts and short positions, since a wrong sign reads as one of them."""

import numpy as np

from xlcalc.ledger import Ledger, Trial
from xlcalc.ledger.materiality import MATERIAL
from xlcalc.valuation.positions import Positions

_MUCH_DEBT = 0.1  # of the assets: more than fees, unsettled trades and overdrafts come to


def caution_on_signs(ledger: Ledger, held: Positions) -> None:
    """`held` are all the positions, also those whose risk others bear."""
    if isinstance(ledger, Trial) or not (negative := held.value < 0).any():
        return
    assets, owed, inner = held.value.sum(where=~negative), held.bears("debt"), held.content >= 0
    of_debts = (
        "are debts of {}. They come off the investments and bear only interest rate and currency risk. They lower no "
        "exposure to their counterparty: give a net balance where it would be set off. Check their signs"
    )
    of_shorts = (
        "are short positions of {}. They gain where their class loses, which holds only if they hedge your other "
        "holdings without material basis risk. Check that, and their signs"
    )
    short = negative & ~owed & (held.negative_value == 0)
    for chosen, text, limit in ((negative & owed, of_debts, _MUCH_DEBT), (short, of_shorts, MATERIAL)):
        is_large = bool(-held.value.sum(where=chosen) > limit * assets)
        for table, rows, own in (("holdings", held.holding, ~inner), ("look_through", held.content, inner)):
            if amount := -held.value.sum(where=chosen & own):
                listed = np.unique(rows[chosen & own]).tolist()
                ledger.row_notes.append((table, listed, text.format(f"{amount:,.2f}"), is_large))
