"""The holdings after look-through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcalc.case import Case, filled
from xlcalc.figure import Floats, Ints
from xlcalc.ledger import Ledger
from xlcalc.scr.default.probability import ISSUER_TYPES
from xlcalc.scr.market import concentration, spread
from xlcalc.valuation.asset_classes import CLASSES, position_in, treated
from xlcalc.valuation.look_through import cite_positions, looked_through
from xlcalc.valuation.negative_positions import net_of_short_positions, netting_sets, with_debts
from xlcalc.valuation.table import Investments
from xlcalc.valuation.terms.bonds import term_columns
from xlcalc.valuation.terms.curves import cite_curves
from xlcalc.valuation.terms.given import cite_flows

_COMPLIANT = [ISSUER_TYPES.index(name) for name in ("bank", "equivalent_insurer")]


@dataclass(frozen=True, eq=False)
class Positions(Investments):
    """The columns of the table holdings, with each fund's units replaced by what the fund holds."""

    holding: Ints  # the row of holdings that a position comes from
    content: Ints  # its row of look_through, or -1
    position: Ints  # its place among all positions, which a selection keeps
    target: np.ndarray
    issuer: np.ndarray
    asset_class: Ints
    hedged_share: Floats
    rate_duration: Floats
    inflation_linked: np.ndarray
    collateral_share: Floats
    pure_dc: np.ndarray  # members or policyholders bear its risk
    # Only an insurer gives these.
    participation: Ints
    deducted_share: Floats
    own_funds_tier: Ints
    strategic_status: Ints
    intra_group: np.ndarray
    equity_treatment: Ints
    infrastructure: Ints
    sts: Ints
    matching_portfolio: np.ndarray
    years_to_maturity: Floats
    cash_pool: np.ndarray
    long_term_backing: Ints
    backs_non_life: np.ndarray
    qualifying_rmbs: np.ndarray
    regional_government: Ints
    plain_unrated: np.ndarray
    senior_tranche: np.ndarray
    older_type_1: Ints
    public_guarantee: Floats
    programme_reduction: Floats
    negative_value: Ints
    debtor: Ints
    guarantee_share: Floats
    provisional_guarantee: np.ndarray
    loan_status: Ints
    recovery_share: Floats

    @classmethod
    def of(cls, case: Case, inherited: Sequence[str] = ()) -> "Positions":
        """In the `inherited` columns, a fund's entry stands for a blank one of what it holds."""
        columns = with_debts(looked_through(case.tables["holdings"], case.tables["look_through"], inherited))
        return cls.from_columns(columns | term_columns(case, columns))

    def is_class(self, *names: str) -> np.ndarray:
        return np.isin(self.asset_class, [CLASSES.index(name) for name in names])

    def bears(self, *risks: str) -> np.ndarray:
        """Whether each position's class has one of these as its `Treatment.risk`."""
        return treated(self.asset_class, "risk", *risks)

    @property
    def is_investment(self) -> np.ndarray:
        """Debts come off the investments."""
        return ~treated(self.asset_class, "premium", "") | self.bears("debt")

    @cached_property
    def has_duration(self) -> np.ndarray:
        return treated(self.asset_class, "has_duration", True)

    @cached_property
    def spread_years(self) -> Floats:
        """The duration, and 0 for what has none."""
        return filled(self.duration, 0) * self.has_duration

    @cached_property
    def rate_years(self) -> Floats:
        """The duration for a shock to the risk-free rates. A floating rate's is short."""
        return filled(self.rate_duration, self.spread_years) * self.has_duration

    @property
    def spread_kind(self) -> Ints:
        """Its place in spread.KINDS, or -1 if it bears no spread risk."""
        return position_in(self.asset_class, "risk", spread.KINDS)

    @property
    def concentration_kind(self) -> Ints:
        """Its place in concentration.KINDS, or -1 if it is outside that sub-module."""
        kind = position_in(self.asset_class, "concentration", concentration.KINDS)
        compliant = treated(self.asset_class, "concentration", "bond", "equity") & np.isin(self.issuer_type, _COMPLIANT)
        return np.where(compliant, concentration.KINDS.index("financial"), kind)

    def with_spread_risk(self) -> "Positions":
        return self.where(self.spread_kind >= 0)

    def with_concentration_risk(self) -> "Positions":
        return self.where(self.concentration_kind >= 0)

    def netted_by_name(self) -> "Positions":
        """As exposures at default, of which none is negative (SCR.5.123)."""
        if not (self.value < 0).any():
            return self
        sets = netting_sets(self.issuer, self.concentration_kind, self.value)
        return replace(self, value=net_of_short_positions(sets, self.value))

    def cite(self, ledger: Ledger, chosen: np.ndarray | slice = slice(None)) -> None:
        """Makes the rows behind the chosen positions steps of the figure in hand, with what their terms rest on."""
        self.cite_rows(ledger, chosen)
        if (priced := self.has_terms[chosen]).any():
            currencies = set(self.currency[chosen][priced].tolist())
            cite_curves(ledger, currencies, bool(self.inflation_linked[chosen][priced].any()))
            cite_flows(ledger, self.id[chosen][priced])

    def cite_rows(self, ledger: Ledger, chosen: np.ndarray | slice = slice(None)) -> None:
        """For a figure that takes their market values, and no duration."""
        cite_positions(ledger, {"holding": self.holding, "content": self.content}, chosen)

    def cited_value(self, ledger: Ledger, chosen: np.ndarray) -> float:
        self.cite_rows(ledger, chosen)
        return float(self.value.sum(where=chosen))
