"""Faults of the obligations and their curves that no single cell shows."""

from collections.abc import Iterator

import numpy as np

from xlcalc.case import Case, Rows, where
from xlcalc.curves.sensitivity_ratio import conflicts
from xlcalc.errors import Faults, InputError, each
from xlcalc.exercises import Exercise
from xlcalc.grouping import by_name, repeats, totals
from xlcalc.insurer import market_rates
from xlcalc.insurer.cash_flows import compared, product_numbers
from xlcalc.insurer.discounting import described_by
from xlcalc.insurer.obligations import Obligations
from xlcalc.insurer.undertaking import Undertaking
from xlcalc.lines_of_business import LIKE_NON_LIFE, LINES, PARTS

Found = Iterator[InputError]
_CASH_FLOWS = ("obligations", "shocked_obligations", "revised_obligations")
_NEVER_SOONER = ("longevity", "disability", "medical_up", "expense", "revision")
_FAR_ABOVE_A_SHARE = 10_000
_OF_NON_LIFE = (-1, PARTS.index("claims"), PARTS.index("premium"))


def faults(case: Case, exercise: Exercise) -> Found:
    yield from _curves(case)
    if exercise.applies("market_rates"):
        yield from market_rates.faults(case, exercise)
    if exercise.applies("sensitivity_ratio"):
        yield from _volatility(case.tables["volatility"])
    for table in _CASH_FLOWS:
        yield from _cash_flows(case, table)
    yield from _ceded_claims(case.tables["obligations"])
    yield from _products(case)
    for table, column in (
        ("volatility", "currency"),
        ("extrapolation", "currency"),
        ("matching_portfolios", "portfolio"),
    ):
        yield from each(f"{table}.{column}", repeats(by_name(case.tables[table][column])[1]), "comes twice. Keep one.")


def check_products(undertaking: Undertaking) -> None:
    """A misspelt product would be added to the obligations in its scenario, or miss its own discounting."""
    case, rows = undertaking.ledger.case, undertaking.obligations.unrevised
    problem = "has no obligations in that line. Check the line and the product's name, or give it a row with amount 0."
    found: list[InputError] = []
    for table in _CASH_FLOWS[1:]:
        own = case.tables[table]
        product = product_numbers(own, rows)
        unknown = ~np.isin(product[: len(own["line"])], product[len(own["line"]) :])
        found += each(f"{table}.product", unknown & ~repeats(product[: len(unknown)]), problem)
    table_rows = case.tables["discounting"]
    unused = ~np.isin(np.arange(len(table_rows["line"])), described_by(table_rows, rows))
    found += each("discounting.product", unused, "names no obligations. Check the line and the product's name.")
    if found := found + list(_cut_short(undertaking.obligations)):
        raise Faults(found)


def _cut_short(obligations: Obligations) -> Found:
    """The missing years would count as a gain, and hide the loss."""
    for scenario in _NEVER_SOONER:
        for before, after in compared(obligations.unrevised, obligations.given_for(scenario)):
            last, row = before.year.max(where=before.amount != 0, initial=0), after.year.argmax()
            if after.year[row] < last:
                cause = f"is this product's last under {scenario}, but its obligations run to year {last:g}."
                cure = "Give every year, with 0 where nothing is paid."
                yield InputError("shocked_obligations.year", f"{cause} {cure}", int(after.row[row]) + 1)


def _curves(case: Case) -> Found:
    for table, columns in (("curve", ()), ("foreign_curves", ("rate_with_va",))):
        rows = case.tables[table]
        currency = by_name(rows["currency"])[1] if "currency" in rows else np.zeros(case.size(table), np.intp)
        for column in (*columns, "illiquidity_premium", "alternative_rate"):
            blank, last = np.isnan(rows[column]), np.zeros(len(currency))
            np.maximum.at(last, currency[~blank], rows["maturity"][~blank])
            gap = blank & (rows["maturity"] < last[currency])
            yield from each(f"{table}.{column}", gap, "is blank, but a later year is filled. Fill it in.")


def _volatility(rows: Rows) -> Found:
    for row, currency in enumerate(rows["currency"].tolist()):
        own, country, debt, spread = (
            None if np.isnan(rows[name][row]) else rows[name][row]
            for name in ("own_portfolio", "country_spread", "debt_share", "currency_spread")
        )
        found = conflicts(own, country, debt)
        if country is not None and currency != "EUR":
            found = [("country_spread", "is only for the euro, which alone has a macro adjustment. Leave it blank.")]
        if spread is None and not (own is None and country is None and np.isnan(rows["sensitivity_ratio"][row])):
            found.append(("currency_spread", "is blank, but other parts of the adjustment are given. Give it too."))
        yield from (InputError(f"volatility.{name}", problem, row + 1) for name, problem in found)


def _cash_flows(case: Case, table: str) -> Found:
    rows, foreign = case.tables[table], case.tables["foreign_curves"]
    for currency in sorted(set(rows["currency"].tolist())):
        own, is_local = rows["currency"] == currency, currency in ("", case["currency"])
        years = case.size("curve") if is_local else len(where(foreign, foreign["currency"] == currency)["rate"])
        if years:
            cure = "Give a longer curve; EIOPA_SMITH_WILSON extrapolates one."
            problem = f"is beyond the {currency or case['currency']} curve, which ends at year {years}. {cure}"
            yield from each(f"{table}.year", own & (rows["year"] > years), problem)
        else:
            problem = f"{currency} has no curve in foreign_curves. Add it."
            yield InputError(f"{table}.currency", problem, int(own.argmax()) + 1)
    ceding = np.flatnonzero(rows["ceded"])
    if len(ceding) and np.abs(rows["ceded"]).max() <= 1 and np.abs(rows["amount"][ceding]).max() > _FAR_ABOVE_A_SHARE:
        problem = "looks like a share, here and below. Give the amounts that reinsurers pay."
        yield InputError(f"{table}.ceded", problem, int(ceding[0]) + 1)
    yield from each(
        f"{table}.part",
        (rows["line"] < len(LIKE_NON_LIFE)) & ~np.isin(rows["part"], _OF_NON_LIFE),
        "is not a part of a non-life line. Give claims or premium, each with its own expenses.",
    )


def _ceded_claims(rows: Rows) -> Found:
    claims = (rows["line"] < len(LIKE_NON_LIFE)) & (rows["part"] != PARTS.index("premium"))
    gross, ceded = (totals(rows["line"], rows[name] * claims) for name in ("amount", "ceded"))
    for line in np.flatnonzero((ceded > gross * (1 + 1e-6)) & (ceded > 0)):
        cause = f"adds up to {ceded[line]:,.0f} for the claims of {LINES[line]}, which are only {gross[line]:,.0f}."
        row = int(np.argmax(claims & (rows["line"] == line) & (rows["ceded"] > rows["amount"]))) + 1
        yield InputError("obligations.ceded", f"{cause} Give amount before reinsurance.", row)


def _products(case: Case) -> Found:
    rows = case.tables["discounting"]
    yield from each("discounting.product", repeats(product_numbers(rows)), "comes twice in its line. Keep one row.")
    known = {"", *(name.lower() for name in case.tables["matching_portfolios"]["portfolio"])}
    unknown = np.array([name.lower() not in known for name in rows["portfolio"]], bool)
    yield from each("discounting.portfolio", unknown, "is not in matching_portfolios. Add it there.")
    non_life = rows["line"] < len(LIKE_NON_LIFE)
    for column, given in (
        ("illiquid", rows["illiquid"]),
        ("portfolio", rows["portfolio"] != ""),
        ("category", np.isin(rows["category"], (0, 1))),
    ):
        cure = "Leave it blank, or move annuities to the line non_life_annuities."
        yield from each(f"discounting.{column}", non_life & given, f"is only for life obligations. {cure}")
