"""S.02.01. Funds are not looked through, and what is owed does not come off the assets."""

import numpy as np

from xlcalc.case import Rows
from xlcalc.insurer.default.holdings import DEBTORS
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.lines_of_business import LIFE, NON_LIFE, NON_SLT, SLT
from xlcalc.reporting.filing import Filing, Form
from xlcalc.reporting.items import ITEMS, ROWS
from xlcalc.reporting.layout import PLACES, codes
from xlcalc.scr.default.probability import ISSUER_TYPES
from xlcalc.valuation.asset_classes import CLASSES, is_class

_SECURITISATIONS = ("securitisation_1", "securitisation_2", "resecuritisation", "guaranteed_securitisation")
# What each class is reported as. Any further items are those that it may just as well be.
BY_CLASS = {
    "cash": "cash",
    **dict.fromkeys(("deposit", "guaranteed_deposit"), "deposit"),
    **dict.fromkeys(("corporate_bond", "covered_bond"), "corporate_bond"),
    **dict.fromkeys(("eea_government_bond", "other_government_bond"), "government_bond"),
    **dict.fromkeys(_SECURITISATIONS, "collateralised_security"),
    "loan": "other_loan policy_loan loan_to_individual",
    "mortgage_loan": "loan_to_individual other_loan",
    "equity_type_1": "listed_equity",
    "equity_type_2": "unlisted_equity listed_equity other_investment",
    "property": "property own_use_property",
    "fund": "fund",
    "receivable": "trade_receivable insurance_receivable",
    "overdue_receivable": "insurance_receivable",
    "intangible": "intangible",
    "other": "other_asset pension_surplus own_use_property other_investment own_shares",
    "payable": "trade_payable insurance_payable reinsurance_payable",
    "borrowing": "financial_liability bank_debt reinsurer_deposit",
}
# What a receivable is reported as by its debtor, and what a negative one is.
_BY_DEBTOR = {
    "reinsurer": ("reinsurance_receivable", "reinsurance_payable"),
    "cedant": ("cedant_deposit", "insurance_payable"),
    "commitment": ("unpaid_capital", "trade_payable"),
    "financing": ("other_loan", "financial_liability"),
    "intermediary": ("insurance_receivable", "insurance_payable"),
    "policyholder": ("insurance_receivable", "insurance_payable"),
}
_FIRST_LIABILITY = "R0510"
_OTHER_LIABILITIES = (*codes(740, 4), *codes(800, 5), "R0860")
_NOT_LINKED = tuple(line for line in LIFE if line != "unit_linked")
# The lines under each row of provisions, with the row of their recoverables.
_SEGMENTS = {520: (NON_LIFE, "R0290"), 560: (NON_SLT, "R0300"), 610: (SLT, "R0320"), 650: (_NOT_LINKED, "R0330")}
_SEGMENTS |= {690: (("unit_linked",), "R0340")}
_SUBTOTALS = {
    "R0070": ("R0080", "R0090", "R0100", "R0130", *codes(180, 4)),
    "R0100": codes(110, 2),
    "R0130": codes(140, 4),
    "R0230": codes(240, 3),
    "R0280": codes(290, 2),
    "R0310": codes(320, 2),
    "R0510": ("R0520", "R0560"),
    "R0600": ("R0610", "R0650"),
    "R0850": codes(860, 2),
}
_TOTALS = {
    "R0270": ("The recoverables are those of the segments", ("R0280", "R0310", "R0340")),
    "R0500": ("Total assets are the sum of the assets", (*codes(10, 7), "R0220", "R0230", "R0270", *codes(350, 8))),
    "R0900": (
        "Total liabilities are the sum of the liabilities",
        ("R0510", "R0600", "R0690", *codes(730, 13), "R0880"),
    ),
}


def fill(filing: Filing) -> None:
    form = Form(filing, "S.02.01", "C0010")
    at = form.at
    owed = _holdings(form)
    contracts = form.case.tables["derivatives"]["value"]
    form.put("R0190", contracts.sum(where=contracts > 0), "derivatives with a positive value")
    form.put("R0790", negative := -contracts.sum(where=contracts < 0), "derivatives with a negative value")
    _provisions(form)
    results = {"R0040": "deferred_tax_assets", "R0220": "unit_linked_assets", "R0270": "recoverables"}
    results |= {"R0780": "deferred_tax_liabilities", "R0870": "subordinated", "R1000": "excess_of_assets"}
    for row, key in results.items():
        form.result(row, key)
    form.split(at["other_liabilities"], "other_liabilities", "R0880", _OTHER_LIABILITIES, owed)
    gross_up = " + the negative holdings and derivatives" * bool(owed + negative)
    for row, key in (("R0500", "total_assets"), ("R0900", "total_liabilities")):
        form.put(row, at[key] + owed + negative, f"{PREFIX}.{key}{gross_up}")
    for row, parts in _SUBTOTALS.items():
        form.derive(row, form.total(parts))
    for row, (words, parts) in _TOTALS.items():
        form.check(words, row, form.total(filter(form.has, parts)))
    form.check("The excess of assets is the assets less the liabilities", "R1000", form["R0500"] - form["R0900"])
    _statutory(form.under("C0020"))


def _items(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
    """Each holding's place in ITEMS, and the class that it was guessed from, or -1."""
    is_owed, guessed_from = rows["value"] < 0, rows["asset_class"].copy()
    is_deposit = is_class(rows, "cash", "deposit", "guaranteed_deposit")
    is_receivable = is_class(rows, "receivable", "overdue_receivable", "payable")
    guessed_from[is_owed] = CLASSES.index("borrowing")
    guessed_from[is_owed & (is_receivable | is_class(rows, "other"))] = CLASSES.index("payable")
    item = np.array([ITEMS.index(BY_CLASS[name].split()[0]) for name in CLASSES])[guessed_from]

    def settle(chosen: np.ndarray, place: int | np.ndarray) -> None:
        item[:], guessed_from[:] = np.where(chosen, place, item), np.where(chosen, -1, guessed_from)

    for debtor, (asset, liability) in _BY_DEBTOR.items():
        place = np.where(is_owed, ITEMS.index(liability), ITEMS.index(asset))
        settle(is_receivable & (rows["debtor"] == DEBTORS.index(debtor)), place)
    is_to_a_bank = is_class(rows, "borrowing", "loan") & (rows["issuer_type"] == ISSUER_TYPES.index("bank"))
    settle(is_owed & (is_deposit | is_to_a_bank), ITEMS.index("bank_debt"))
    if "regional_government" in rows:
        settle(
            ~is_owed & (rows["regional_government"] > 0) & is_class(rows, "corporate_bond"),
            ITEMS.index("government_bond"),
        )
    # A CIC says what a short position or an overdraft is in, and not that it is owed.
    named = rows["reported_as"]
    settle((named >= 0) & (np.array([ROWS[x] >= _FIRST_LIABILITY for x in ITEMS])[named] == is_owed), named)
    is_share = is_class(rows, "equity_type_1", "equity_type_2", "fund")
    settle((rows["participation"] > 0) & is_share & ~is_owed, ITEMS.index("participation"))
    return item, guessed_from


def _holdings(form: Form) -> float:
    """Gives the sum of those that are owed."""
    rows = form.case.tables["holdings"]
    (item, guessed_from), size = _items(rows), np.abs(rows["value"]) * ~rows["pure_dc"]
    doubtful, guesses = dict[str, str](), []
    for number, name in enumerate(CLASSES):
        taken, *others = BY_CLASS[name].split()
        if others and (amount := size.sum(where=guessed_from == number)):
            guesses.append(f"{form.shown(amount)} of {name} as {taken} ({ROWS[taken]})")
            doubtful |= dict.fromkeys(others, name)
    for number, (name, row) in enumerate(ROWS.items()):
        if amount := size.sum(where=item == number):
            form.put(row, amount, f"holdings reported as {name}")
        elif row < _FIRST_LIABILITY and name in doubtful:
            form.leave([row], f"The holdings of class {doubtful[name]} have no reported_as.", may_be_nil=True)
        elif row < _FIRST_LIABILITY:
            form.put(row, 0.0, f"no holding is reported as {name}")
    if guesses:
        form.note(f"holdings without a CIC or a reported_as are taken so: {'; '.join(guesses)}.")
    return float(size.sum(where=rows["value"] < 0))


def _provisions(form: Form) -> None:
    """The transitional deduction comes off the risk margin first, and then off the best estimate."""
    for first, (lines, recoverables) in _SEGMENTS.items():
        head, whole, estimate, margin = codes(first, 4)

        def of_lines(key: str) -> float:
            return sum(form.result_or_nil(f"{key}.{line}") for line in lines)

        def source(key: str, deduction: float = 0.0) -> str:
            keys = [f"{PREFIX}.{key}.{line}" for line in lines if form.at[f"{key}.{line}"]]
            return (" + ".join(keys) or "no such line") + ", less the transitional deduction" * bool(deduction)

        deduction = of_lines("transitional.provisions")
        # These lines cannot use the margin of others, or their own would be negative.
        within = min(deduction - of_lines("transitional.beyond_margin"), of_lines("risk_margin"))
        beyond = deduction - within
        form.put(estimate, of_lines("best_estimate") - beyond, source("best_estimate", beyond))
        form.put(margin, of_lines("risk_margin") - within, source("risk_margin", within))
        form.put(recoverables, of_lines("recoverables"), source("recoverables"))
        if "unit_linked" in lines:
            form.result(whole, "as_a_whole")
        else:
            form.put(whole, 0.0, "only unit-linked provisions are valued as a whole")
        form.derive(head, form.total((whole, estimate, margin)))


def _statutory(form: Form) -> None:
    rows = [cell.row for cell in PLACES if (cell.template, cell.column) == (form.template, form.column)]
    given = {row for row in rows if form[row] in form.filing.given}
    form.leave(rows, "A case has no statutory accounts.", may_be_nil=True)
    for row, parts in (_SUBTOTALS | {row: parts for row, (_, parts) in _TOTALS.items()}).items():
        if row in given and given.intersection(parts):
            form.check("The statutory total is the sum of its parts", row, form.total(parts))
    if given >= {"R0500", "R0900", "R1000"}:
        form.check("The statutory excess is the assets less the liabilities", "R1000", form["R0500"] - form["R0900"])
