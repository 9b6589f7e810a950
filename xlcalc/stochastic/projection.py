"""A fund and its policy along every scenario, year by year.

Every amount is deflated to today, so a sum over the years is a path's present value, and cash earns nothing.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from xlcalc.figure import Floats
from xlcalc.provisions.benefits import CUTS
from xlcalc.stochastic.fund import Fund
from xlcalc.stochastic.liabilities import Liabilities
from xlcalc.stochastic.policy import Policy, Rule

_TINY = 1e-30
_OPTION_CONTROLS = ("near", "nearer", "nearest")
Amount = Floats | float  # on each path, or the same on all


@dataclass
class Paths:
    """`totals` are present values on each path, and each of the `controls` has an expectation of nil.

    `granted` is the mean payment of each kind of flexible benefit, by year. The `history`, if it was asked for, has the
    years down.
    """

    totals: dict[str, Floats]
    controls: dict[str, Floats]
    granted: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    history: dict[str, list[Amount]] = field(default_factory=lambda: defaultdict(list))


def project(
    liabilities: Liabilities, fund: Fund, policy: Policy, record: bool = False, agreed: list[Amount] | None = None
) -> Paths:
    """With `agreed`, the sponsor pays those amounts in each year, and neither more nor less."""
    run = _Projection(liabilities, fund, policy, agreed)
    for year in range(1, liabilities.years + 1):
        run.advance(year, record)
    return run.closed()


class _Projection:
    def __init__(self, liabilities: Liabilities, fund: Fund, policy: Policy, agreed: list[Amount] | None) -> None:
        self.liabilities, self.promises, self.scenarios = liabilities, liabilities.promises, liabilities.scenarios
        self.fund, self.policy, self.agreed = fund, policy, agreed
        self.sponsor = fund.sponsor if agreed is None else None  # one that can be called on
        paths, promised = self.scenarios.size()[1], self.promises.accrued.value
        self.paths = Paths(defaultdict(lambda: np.zeros(paths)), defaultdict(lambda: np.zeros(paths)))
        self.totals, self.controls = self.paths.totals, self.paths.controls
        self.scale, self.margin = 1 + fund.further_benefits / promised, fund.margin / promised
        self.zero = np.zeros(paths)  # numpy compares two arrays faster than an array and a number
        self.nil = self.zero + _TINY * promised  # stands in for a divisor of 0
        self.limits = {cut: limit for cut in CUTS if (limit := getattr(fund, f"{cut}_limit"))}
        self.reduction = policy.rule("reduction") if self.limits else None
        self._is_indexed = self.promises.indexed.any()
        self._beside = {kind: self.promises.beside_indexation(kind) for kind in self.promises.flexible}

        self.assets, self.pledged = (np.full(paths, float(x)) for x in (fund.assets - fund.pledged, fund.pledged))
        self.beyond_coverage = np.zeros(paths)  # what members have had above the scheme's level, since a default
        self.increase: dict[str, Amount] = dict.fromkeys(liabilities.pensions_indexed, 0.0)  # so far, on each 1
        self.cut: dict[str, Amount] = dict.fromkeys(CUTS, 0.0)  # by the policy and for good, on each 1
        self.kept: Amount = 1.0
        self.later = self.scale * liabilities.accrued.later[0]  # the benefits after this year's, before any cut
        self.default_year = np.full(paths, liabilities.years + 1)
        if fund.sponsor:
            self.default_year = self.scenarios.default_years(fund.sponsor.pd, fund.sponsor.equity_correlation)
            self.support_left = np.full(paths, float(fund.sponsor.maximum))

    def advance(self, year: int, record: bool) -> None:
        """At its end the fund reads its funding ratio, acts on its policy, and then pays the year's benefits."""
        self.year, owed_before = year, _times(self.kept, self.later)
        self._value_benefits()
        owed = _times(self.kept, self.later + self.due)
        self._invest(owed_before, owed)
        if contributions := self.liabilities.contributions:
            self.assets += contributions.due[year]
            self.totals["contributions"] += contributions.due[year]
        self.funding_ratio = self._means() / np.maximum(owed, self.nil)

        if record:
            paid_before, cuts_before = self._sum("sponsor_payments") - self._sum("refunds"), self._cuts()
        bonus = self._grant()
        self._open_sponsor_year()
        if self.policy.rules:
            self._recover()
        self._pay(self.due + bonus if self._beside else self.due)
        if record:
            history = self.paths.history
            history["funding_ratio"].append(self.funding_ratio)
            history["sponsor"].append(self._sum("sponsor_payments") - self._sum("refunds") - paid_before)
            history["cuts"].append(self._cuts() - cuts_before)
            history["kept"].append(self.kept)
            history["promised"].append(self.promised)
            for kind, granted in self.increase.items():
                history[f"increase.{kind}"].append(granted)

    def _sum(self, *totals: str) -> Floats:
        return np.sum([self.totals[x] for x in totals], axis=0)

    def _cuts(self) -> Floats:
        return self._sum("sponsor_default", *CUTS, "shortfall")

    def _value_benefits(self) -> None:
        """Those accrued, with the increases granted on them so far: this year's, and the later ones."""
        year, (due, later) = self.year, self.liabilities.accrued
        self.due, self.later = _times(self.scale, due[year]), _times(self.scale, later[year])
        for kind, (due, later) in self.liabilities.pensions_indexed.items():
            self.due = self.due + self.increase[kind] * due[year]
            self.later = self.later + self.increase[kind] * later[year]

    def _means(self) -> Floats:
        """The assets, and the contributions that are still to come."""
        contributions = self.liabilities.contributions
        return self.assets + contributions.later[self.year] if contributions else self.assets

    def _invest(self, owed_before: Floats, owed: Floats) -> None:
        mix, scenarios, before = self.fund.mix, self.scenarios, self.year - 1
        invested, rise = np.maximum(self.assets, self.nil), owed - owed_before
        gain = mix.equity_share * scenarios.equities[before]
        if mix.property_share:
            gain += mix.property_share * scenarios.property[before]
        if mix.interest_hedge or mix.inflation_hedge:
            hedge = mix.interest_hedge * rise + self._inflation_overlay(owed_before)
            hedged = max(abs(mix.interest_hedge), abs(mix.inflation_hedge)) / mix.leverage * owed_before
            gain += hedge / np.maximum(hedged, invested)
        gain *= invested
        self.assets += gain
        self.controls["gain"] += gain
        self.controls["rise"] += rise
        # Support and cuts are options on the deficit. These weights mimic how such options move with the surplus.
        weight, gain = np.square(owed_before), gain - rise
        weight = weight / (weight + np.square(invested))
        for name in _OPTION_CONTROLS:
            gain *= weight
            self.controls[name] += gain

    def _inflation_overlay(self, owed_before: Floats) -> Amount:
        """The hedge of rates copies the benefits, with their inflation. A swap brings that to the fund's own ratio."""
        mix, liabilities, before = self.fund.mix, self.liabilities, self.year - 1
        if not self._is_indexed:
            return mix.inflation_hedge and mix.inflation_hedge * owed_before * self.scenarios.inflation_swap[before]
        notional = (mix.inflation_hedge - mix.interest_hedge) * self.scale * liabilities.later_real[before]
        for kind, pensions in liabilities.pensions_indexed.items() if mix.inflation_hedge else ():
            notional = notional + mix.inflation_hedge * (1 + self.increase[kind]) * pensions.later[before]
        return self.kept * notional * self.scenarios.inflation_swap[before] if notional.any() else 0.0

    def _grant(self) -> Amount:
        """An increase, once granted, is part of the pension. Gives this year's other flexible benefits."""
        year, liabilities, ratio = self.year, self.liabilities, self.funding_ratio
        shares: dict[Rule, Amount] = {}
        bonuses: Amount = 0.0
        for kind, beside in self._beside.items():
            if (rule := self.policy.granted(kind)) not in shares:
                shares[rule] = rule(ratio)
            payment = self.zero
            if beside[year - 1]:
                payment = beside[year - 1] * shares[rule] * liabilities.deflator[year]
                bonuses = bonuses + payment
            if pensions := liabilities.pensions_indexed.get(kind):
                prices, before = liabilities.index(kind), self.increase[kind]
                rise = prices[year] / prices[year - 1] - 1
                rise = rise if self.policy.follows_deflation else np.maximum(rise, self.zero)
                added = (1 + before) * shares[rule] * rise
                if catch_up := self.policy.rule("catch_up"):
                    added += catch_up(ratio) * np.maximum(prices[year] - 1 - before - added, self.zero)
                self.increase[kind] = before + added
                self.due, self.later = self.due + added * pensions.due[year], self.later + added * pensions.later[year]
                payment = payment + self.increase[kind] * pensions.due[year]
            self.totals[kind] += payment
            self.paths.granted[kind].append(float(payment.sum()) / len(payment))
        return bonuses

    def _open_sponsor_year(self) -> None:
        """On its default the fund recovers part of its deficit, and then nothing more (HBS.7.24)."""
        sponsor, year = self.sponsor, self.year
        if self.agreed is not None:
            self._receive("sponsor_payments", self.agreed[year - 1])
        if not sponsor:
            return
        if len(failed := np.flatnonzero(self.default_year == year)):
            if sponsor.recovery:
                margin = self.margin * sum(x[year] for x in self.liabilities.accrued) if self.margin else 0.0
                deficit = (self.kept * (self.later + self.due + margin) - self._means() - self.pledged)[failed]
                recovered = sponsor.recovery * np.clip(deficit, 0.0, self.support_left[failed])
                self.assets[failed] += recovered
                self.totals["sponsor_payments"][failed] += recovered
            self.support_left[failed] = 0.0
        self.left_this_year = None
        if np.isfinite(sponsor.yearly_limit):
            limit = sponsor.yearly_limit * self.promises.discount[year - 1]
            self.left_this_year = limit * self.liabilities.deflator[year]

    def _receive(self, total: str, amount: Amount) -> None:
        self.assets += amount
        self.totals[total] += amount

    def _call_on_sponsor(self, wanted: Floats) -> None:
        paid = np.minimum(wanted, self.support_left)
        if self.left_this_year is not None:
            paid = np.minimum(paid, self.left_this_year)
            self.left_this_year -= paid
        self.support_left -= paid
        self._receive("sponsor_payments", paid)

    def _recover(self) -> None:
        """The policy's steps towards the target, in the order of HBS.5.53. Each takes what those before it left."""
        policy, ratio, fund, sponsor, zero = self.policy, self.funding_ratio, self.fund, self.sponsor, self.zero
        accrued = self.later + self.due
        target = _times(policy.target, _times(self.kept, accrued))
        if sponsor and (share := policy.rule("sponsor_share")):
            self._call_on_sponsor(share(ratio) * np.maximum(target - self._means(), zero))
        if sponsor and sponsor.can_withdraw and (share := policy.rule("refund")):
            surplus = np.maximum(np.minimum(self._means() - target, self.assets), zero)
            refund = share(ratio) * surplus * (self.default_year > self.year)
            self.assets -= refund
            self.totals["refunds"] += refund
        if fund.coverage and (share := policy.rule("scheme_share")):
            covered = np.minimum(fund.coverage, self.kept) * accrued
            uncovered = np.maximum(covered - self._means() - self.pledged - self.beyond_coverage, zero)
            self._receive("protection_scheme", share(ratio) * uncovered * (self.default_year <= self.year))
        if self.reduction:
            affordable = self._means() / np.maximum(_times(policy.target, accrued), self.nil)
            wanted = np.minimum(self.reduction(ratio) * self.kept, np.maximum(self.kept - affordable, zero))
            for cut, limit in self.limits.items():
                made = wanted if limit == 1 else np.minimum(wanted, limit - self.cut[cut])
                self.cut[cut], self.kept, wanted = self.cut[cut] + made, self.kept - made, wanted - made

    def _pay(self, benefits: Floats) -> None:
        """What the assets cannot meet falls on the pledge, the sponsor, the scheme and the members, in that order."""
        totals, fund = self.totals, self.fund
        promised = benefits + self.margin * self.liabilities.accrued.due[self.year] if self.margin else benefits
        self.promised, due = promised, _times(self.kept, promised)
        totals["benefits"] += benefits
        for cut in self.limits if self.reduction else ():
            totals[cut] += self.cut[cut] * promised
        self.assets -= due
        paid = due if self.assets.min() >= 0 else due - self._unmet(promised, due)
        totals["paid"] += paid
        if fund.coverage:
            self.beyond_coverage += (paid - self._covered(promised, due)) * (self.default_year <= self.year)

    def _covered(self, promised: Floats, due: Floats) -> Floats:
        return np.minimum(self.fund.coverage * promised, due)

    def _unmet(self, promised: Floats, due: Floats) -> Floats:
        """What the members go without, once the assets have run out. A debt beyond the payment stays with the fund.

        The scheme's duty is set at the default (HBS.8.6), so what members have had above its level since then counts.
        """
        fund, zero = self.fund, self.zero
        if fund.pledged:
            used = np.minimum(np.maximum(-self.assets, zero), self.pledged)
            self.assets += used
            self.pledged -= used
        if self.sponsor:
            self._call_on_sponsor(np.maximum(-self.assets, zero))
        unmet = np.maximum(np.minimum(-self.assets, due), zero)
        self.assets += unmet
        if fund.coverage:
            paid = np.maximum(self._covered(promised, due) - (due - unmet) - self.beyond_coverage, zero)
            self.totals["protection_scheme"] += paid
            unmet -= paid
        self._reduce(unmet.copy())
        return unmet

    def _reduce(self, unmet: Floats) -> None:
        totals, fund, zero = self.totals, self.fund, self.zero
        if fund.cuts_on_default:
            lost = unmet * (self.default_year <= self.year)
            totals["sponsor_default"] += lost
            unmet -= lost
        for cut, limit in self.limits.items():
            if limit == 1:
                totals[cut] += unmet
                return
            # As in a deterministic valuation, the limit is a share of the best estimate, net of contributions.
            owed = totals["benefits"] + self.later - self.promises.contributions.value
            room = limit * owed - totals[cut] - self.cut[cut] * self.later
            lost = np.minimum(unmet, np.maximum(room, zero))
            totals[cut] += lost
            unmet -= lost
        totals["shortfall"] += unmet

    def closed(self) -> Paths:
        """A surplus that the sponsor may take back is its own, or its creditors'."""
        left = self.assets + self.pledged
        self.totals["refunds" if self.sponsor and self.sponsor.can_withdraw else "surplus"] += np.maximum(left, 0.0)
        self.totals["shortfall"] += np.maximum(-left, 0.0)
        self.totals["paid"] -= np.maximum(-left, 0.0)
        self.controls |= self.liabilities.surprises
        return self.paths


def _times(factor: Amount, amounts: Floats) -> Floats:
    """Most factors are 1 for most funds."""
    return amounts if isinstance(factor, float) and factor == 1 else factor * amounts
