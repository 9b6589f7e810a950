"""The helper tabs: workbooks of native formulas, which work without xlcalc."""

from workbooks.helper_tabs import (
    concentration,
    curves,
    default,
    dynamic_va,
    extrapolation,
    impaired_loans,
    interest,
    liquidity_buffer,
    longevity,
    mcr,
    np_reinsurance,
    own_funds_buffer,
    premium_reserve,
    protection_scheme,
    risk_margin,
    sensitivity_ratio,
    sponsor,
    spread,
    volatility,
)
from workbooks.helper_tabs.tab import HelperTab, Inputs

TABS: dict[str, HelperTab] = {
    module.TAB.name: module.TAB
    for module in (
        sponsor,
        protection_scheme,
        risk_margin,
        interest,
        spread,
        concentration,
        default,
        longevity,
        premium_reserve,
        np_reinsurance,
        impaired_loans,
        extrapolation,
        volatility,
        sensitivity_ratio,
        liquidity_buffer,
        dynamic_va,
        mcr,
        own_funds_buffer,
    )
}
# The curve workbook is in every package, but is no tab that the command fills from a file.
ALL_TABS = TABS | {curves.TAB.name: curves.TAB}


def tab_file(name: str, folder: str = "") -> str:
    """Where a tab lies in a package."""
    return (f"helper-tabs/{folder}" if name in TABS else "") + ALL_TABS[name].file_name


__all__ = ["ALL_TABS", "TABS", "HelperTab", "Inputs", "tab_file"]
