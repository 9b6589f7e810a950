"""An insurer's headline figures, and the insurer as its old valuation expected it to become, without new business."""

from dataclasses import fields, replace
from functools import reduce

import numpy as np

from xlcalc.analysis.change import assets
from xlcalc.analysis.change.period import Period, at_forward_rates, brought_nearer, growth, local_growth, periods
from xlcalc.analysis.change.rolling import Rolled, Stage, Valued, with_margins_of
from xlcalc.analysis.change.steps import with_tables, with_values
from xlcalc.case import Case, Rows, filled, stacked, where
from xlcalc.exercises import Exercise
from xlcalc.figure import Floats
from xlcalc.grouping import totals
from xlcalc.insurer.cash_flows import CashFlows, product_numbers
from xlcalc.insurer.obligations import Obligations
from xlcalc.insurer.run import solvency
from xlcalc.insurer.term_structures import with_basic_curves
from xlcalc.insurer.undertaking import PREFIX
from xlcalc.ledger import Trial
from xlcalc.lines_of_business import LIKE_NON_LIFE, LINES, PARTS
from xlcalc.provisions.policies import Policies
from xlcalc.valuation.curves import todays_market
from xlcalc.valuation.lives import lives_by_sex

_AMOUNTS = ("amount", "ceded")
_OF_A_POLICY = ("death_benefit", "maturity_benefit", "annuity", "premium", "expense", "surrender_value")
_DUE = "(due in the period)"  # a product of its own, which no scenario replaces


class Insurer:
    keys = tuple(f"{PREFIX}.{x}" for x in ("best_estimate", "excess_of_assets", "own_funds", "scr", "solvency_ratio"))

    def value(self, case: Case, exercise: Exercise) -> Valued:
        figures = solvency(Trial(case, exercise)).ledger.figures
        return Valued({key: figures[key].value for key in self.keys})

    def roll(self, old: Case, exercise: Exercise, new: Case) -> Rolled:
        old = with_basic_curves(old, exercise)
        case, years, due = old, 0.0, list[CashFlows]()
        for period in periods(old["valuation_date"], new["valuation_date"]):
            owed, interest = _obligations(case, exercise), float(local_growth(case, period.years))
            first = owed.rows.where(owed.rows.year == 1)
            first = _times(first, period.years / _grown(case, first.columns(), first.year))
            due = [_times(rows, _grown(case, rows.columns(), rows.year * period.years)) for rows in (*due, first)]
            portfolios = case.tables["matching_portfolios"]
            matched = totals(owed.discounting.portfolio(first) + 1, due[-1].amount, len(portfolios["assets"]) + 1)[1:]
            portfolios = portfolios | {"assets": portfolios["assets"] * interest - matched}
            case = with_tables(_a_period_on(case, period), matching_portfolios=portfolios)
            years += period.years
        paid, interest = reduce(CashFlows.followed_by, due), float(local_growth(old, years))
        case = with_values(case, provisions_as_a_whole=old["provisions_as_a_whole"] * interest)
        case, net = assets.grown(old, case, years, interest), paid.amount - paid.ceded
        from_units = float(net.sum(where=paid.line == LINES.index("unit_linked")))
        settled = assets.after_paying(case, float(net.sum()), from_units)
        run = solvency(Trial(settled, exercise))
        unpaid = with_margins_of(_owing(case, paid, run.undertaking.obligations), run.ledger)
        amounts = {"growth": interest - 1, "payments": float(paid.amount.sum()), "cash_flow": -float(net.sum())}
        return Rolled([Stage("time", "", unpaid), Stage("cash_flows", "", settled)], amounts, _notes(old))


def _notes(old: Case) -> list[str]:
    notes = ["Only the business of the old case is rolled forward. Provisions for new business are part of membership."]
    if old.size("obligations"):
        notes.append("The table obligations is your projection, so a change of basis within it is part of membership.")
    if old.size("entities"):
        notes.append("The figures are those of the consolidated data. The group's own solvency is not analysed.")
    return notes


def _obligations(case: Case, exercise: Exercise) -> Obligations:
    """From a whole run, which sets the adjustments to their discounting."""
    return solvency(Trial(case, exercise)).undertaking.obligations


def _times(rows: CashFlows, factor: Floats) -> CashFlows:
    return replace(rows, amount=rows.amount * factor, ceded=rows.ceded * factor)


def _grown(case: Case, rows: Rows, times: Floats) -> Floats:
    """By row, on the basic curve of its currency."""
    market, grown = todays_market(case), np.ones(len(times))
    for code in set(rows["currency"].tolist()):
        own = rows["currency"] == code
        grown[own] = growth(market.risk_free(code or market.currency).rates, times[own])
    return grown


def _owing(case: Case, paid: CashFlows, owed: Obligations) -> Case:
    """Before anything has been paid. A table has only year ends, so the payments stand at the first, with interest."""
    due = replace(paid, product=np.full(len(paid), _DUE, object))
    due = _times(due, 1 / owed.discounting.factors(due))
    return with_tables(case, obligations=stacked(case.tables["obligations"], due.columns()))


def _a_period_on(case: Case, period: Period) -> Case:
    def nearer(rows: Rows) -> Rows:
        return brought_nearer(rows, _AMOUNTS, period.years, lambda times: _grown(case, rows, times))

    before = case.tables["obligations"]
    tables = {name: nearer(case.tables[name]) for name in ("obligations", "revised_obligations")}
    run_off = stacked(tables["obligations"], before | {name: -before[name] for name in _AMOUNTS})
    tables["shocked_obligations"] = _with_same_losses(case.tables["shocked_obligations"], run_off)
    if case.size("policies"):
        tables["policies"] = _policies(case, period.years)
    return at_forward_rates(with_tables(case, **tables), period)


def _with_same_losses(shocked: Rows, run_off: Rows) -> Rows:
    """A shock strikes anew at the later date, so it adds to the payments what it added before."""
    both = stacked(run_off, shocked)
    usual = np.where(both["line"] < len(LIKE_NON_LIFE), PARTS.index("claims"), PARTS.index("guaranteed"))
    part = product_numbers(both) * len(PARTS) + np.where(both["part"] < 0, usual, both["part"])
    of_run_off, of_shocked = np.split(part, [len(run_off["year"])])
    parts = [shocked]
    for scenario in np.unique(shocked["scenario"]):
        own = where(run_off, np.isin(of_run_off, of_shocked[shocked["scenario"] == scenario]))
        parts.append(own | {"scenario": np.full(len(own["year"]), scenario)})
    return stacked(*parts)


def _policies(case: Case, years: float) -> Rows:
    """Those expected to be in force. Their ages are whole years, so after a part of one that share of them is older."""
    rows: Rows = {"origin": np.arange(case.size("policies"))} | case.tables["policies"]
    inflation = case["life_expense_inflation"]
    terms: Rows = {name: filled(rows[name], np.inf) for name in ("term", "premium_term")}
    terms |= {"sex": np.maximum(rows["sex"], 0), "age": rows["age"].astype(np.intp)}
    terms["deferral"] = filled(rows["start_age"], 0) - rows["age"]
    policies = Policies(**{x.name: (rows | terms)[x.name] for x in fields(Policies)})
    staying = policies.yearly(lives_by_sex(case), 1, inflation).staying[:, 0]
    older = rows | {
        "age": rows["age"] + 1,
        "term": rows["term"] - 1,
        "premium_term": np.maximum(rows["premium_term"] - 1, 1),
        "expense": rows["expense"] * (1 + inflation),
        "surrender_value": policies.surrender_values(np.ones(1, np.intp))[:, 0],
    }
    shares = ((older, years * staying), (rows, np.full(len(staying), 1 - years)))
    return stacked(*(where(own | {x: own[x] * share for x in _OF_A_POLICY}, share > 0) for own, share in shares))
