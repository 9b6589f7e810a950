"""Where the amounts go for which templates that are older than the rules have no row."""

from collections.abc import Iterator

from xlcalc.lines_of_business import LIKE_NON_LIFE
from xlcalc.reporting.default import IMPAIRED
from xlcalc.reporting.filing import Filing, Form
from xlcalc.scr.market.spread import ALL_KINDS

_OLDER = "The templates are those of taxonomy 2.8.2, which has no rows for what is new in these rules."


def notes_on_newer_rules(filing: Filing) -> Iterator[str]:
    form = Form(filing, "S.26.01")
    if not form.exercise.applies("older_templates"):
        return
    bonds, own = form.run.market.spread.bonds.value, form.run.undertaking.positions
    is_senior = bonds.kind == ALL_KINDS.index("securitisation_senior")
    is_negative = own.bears("equity_1", "equity_2") & (own.value < 0) & (own.negative_value > 0)
    covered = (x for x in LIKE_NON_LIFE if 0 < form.result_or_nil(f"premium_reserve.{x}.reserve_adjustment") < 1)
    amounts = {
        "senior securitisations that are not STS are in S.26.01 R0481": bonds.positions.value.sum(where=is_senior),
        "debt under a public guarantee is in its usual row of S.26.01, with no loss": (
            bonds.positions.value @ bonds.positions.public_guarantee
        ),
        "equities under a legislative programme are in their type's rows of S.26.01": (
            form.result_or_nil("market.equity.programmes")
        ),
        "equities with a negative value have their loss among the assets of S.26.01": (
            -own.value.sum(where=is_negative)
        ),
        "losses on defaulted and forborne loans are in S.26.02 R0320, though their factor is higher": (
            form.result_or_nil(IMPAIRED)
        ),
        "reserves have an adverse development cover, which shows only in the combined standard deviation": (
            sum(form.at[f"premium_reserve.{line}.reserve_volume"] for line in covered)
        ),
    }
    yield " ".join([_OLDER, *(f"{form.shown(amount)} of {what}." for what, amount in amounts.items() if amount)])
    if form.exercise.applies("mitigation_by_exposure") and form.case["mitigation_by_exposure"]:
        yield "S.26.02: R0010 has no option for the simplification of Art. 107a, which the run uses."
