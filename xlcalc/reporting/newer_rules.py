"""Where the amounts go for which templates that are older than the rules have no row."""

from collections.abc import Iterator

from xlcalc.reporting.filing import Filing, Form
from xlcalc.scr.market.spread import ALL_KINDS


def notes_on_newer_rules(filing: Filing) -> Iterator[str]:
    form = Form(filing, "S.26.01")
    if not form.exercise.applies("older_templates"):
        return
    bonds = form.run.market.spread.bonds.value
    held, equities = bonds.positions, form.run.undertaking.positions
    is_negative = equities.bears("equity_1", "equity_2") & (equities.value < 0) & (equities.negative_value > 0)
    senior = bonds.kind == ALL_KINDS.index("securitisation_senior")
    amounts = {
        "senior securitisations that are not STS, in R0481": held.value.sum(where=senior),
        "debt under a public guarantee, in its usual row and with no loss": held.value @ held.public_guarantee,
        "equities under a legislative programme, in their type's rows": form.result_or_nil("market.equity.programmes"),
        "equities with a negative value, whose loss counts as one on assets": -equities.value.sum(where=is_negative),
    }
    listed = "; ".join(f"{form.shown(amount)} of {what}" for what, amount in amounts.items() if amount)
    yield (
        "The templates are those of taxonomy 2.8.2, which has no rows for what is new in these rules. Such amounts "
        f"stand in the nearest row{f'. S.26.01 has {listed}' * bool(listed)}."
    )
