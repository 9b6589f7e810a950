"""The words of the inputs that only the templates read."""

UNITS = {"units": 1.0, "thousands": 1e3, "millions": 1e6}
# What a holding may be reported as: its row of S.02.01, and the CIC categories and codes that stand for it.
_ITEMS = {
    "intangible": ("R0030", ""),
    "pension_surplus": ("R0050", ""),
    "own_use_property": ("R0060", "93 95 96"),
    "property": ("R0080", "9"),
    "participation": ("R0090", ""),
    "listed_equity": ("R0110", "3"),
    "unlisted_equity": ("R0120", ""),
    "government_bond": ("R0140", "1"),
    "corporate_bond": ("R0150", "2"),
    "structured_note": ("R0160", "5"),
    "collateralised_security": ("R0170", "6"),
    "fund": ("R0180", "4"),
    "deposit": ("R0200", "7"),
    "other_investment": ("R0210", "0"),
    "policy_loan": ("R0240", "86"),
    "loan_to_individual": ("R0250", "87 88"),
    "other_loan": ("R0260", "81 82 85 89"),
    "cedant_deposit": ("R0350", "75"),
    "insurance_receivable": ("R0360", ""),
    "reinsurance_receivable": ("R0370", ""),
    "trade_receivable": ("R0380", ""),
    "own_shares": ("R0390", ""),
    "unpaid_capital": ("R0400", ""),
    "cash": ("R0410", "71 72"),
    "other_asset": ("R0420", ""),
    "reinsurer_deposit": ("R0770", ""),
    "bank_debt": ("R0800", ""),
    "financial_liability": ("R0810", ""),
    "insurance_payable": ("R0820", ""),
    "reinsurance_payable": ("R0830", ""),
    "trade_payable": ("R0840", ""),
}
ROWS = {item: row for item, (row, _) in _ITEMS.items()}
ITEMS = tuple(ROWS)
_BY_CODE = {code: item for item, (_, codes) in _ITEMS.items() for code in codes.split()}
_UNLISTED = ("XL", "XT")


def item_of_cic(cic: str) -> str | None:
    """None for a derivative, and for a mortgage, whose code does not say who owes it."""
    item = _BY_CODE.get(cic[2:]) or _BY_CODE.get(cic[2])
    return "unlisted_equity" if item == "listed_equity" and cic[:2] in _UNLISTED else item
