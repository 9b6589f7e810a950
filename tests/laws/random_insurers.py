"""Random composite insurers, as rows that a test can change."""

import random
from copy import deepcopy

from tests.insurers import case
from workbooks.runs.running import read_case
from xlcalc.insurer.run import solvency
from xlcalc.ledger import Ledger, Trial

MILLION = 1e6
PREMIUMS = ("gross_earned", "gross_earned_previous", "written", "earned", "written_next", "earned_next")
AMOUNTS = {"value", "notional", "amount", "ceded", "collateral", *PREMIUMS}
AMOUNTS |= {"provisions_as_a_whole", "deferred_tax", "unit_linked_expenses", "total_capital_at_risk", "one_euro"}
_CUT_IN = ("interest_up", "interest_down", "equity_1", "equity_2", "property", "spread", "currency_down")


def random_insurer(seed, exercise):
    draw = random.Random(f"{exercise} {seed}")

    def millions(low, high):
        return draw.uniform(low, high) * MILLION

    def held(issuer, asset_class, value, **more):
        return {"issuer": issuer, "asset_class": asset_class, "value": value, "currency": "EUR"} | more

    def bond(issuer, asset_class, value, **more):
        rating = draw.choice(["AA", "A", "BBB", "BB"])
        return held(issuer, asset_class, value, rating=rating, duration=draw.uniform(1, 18), **more)

    def flows(line, product, part, years, low, high):
        return [
            {"line": line, "product": product, "part": part, "year": x, "amount": millions(low, high)} for x in years
        ]

    def ceded(rows):
        share = draw.uniform(0.05, 0.4)
        return [row | {"ceded": share * row["amount"], "reinsurer": "Re"} for row in rows]

    def shocked(rows, scenario, factor):
        return [scaled(row, factor) | {"scenario": scenario} for row in rows]

    units = millions(20, 80)
    holdings = [
        bond("Germany", "eea_government_bond", millions(250, 400), country="DE"),
        bond("Italy", "eea_government_bond", millions(5, 30), country="IT", currency=draw.choice(["EUR", "USD"])),
        *(bond(f"Firm {x}", "corporate_bond", millions(10, 60)) for x in range(3)),
        held("Listed", "equity_type_1", millions(40, 90)),
        held("Overseas", "equity_type_1", millions(5, 40), currency="USD"),
        held("Private", "equity_type_2", millions(5, 30)),
        held("Office", "property", millions(30, 70)),
        held("Bank", "cash", millions(5, 30), rating="A"),
        held("Units", "equity_type_1", units, unit_linked=True),
    ]
    swap = {"counterparty": "Dealer", "rating": "AA", "kind": "interest_swap", "duration": draw.uniform(5, 20)}
    guaranteed = flows("with_profit", "Savings", "guaranteed", (5, 12, 25), 30, 80)
    bonuses = flows("with_profit", "Savings", "discretionary", (12, 25), 10, 50)
    annuities = ceded(flows("other_life", "Annuities", "guaranteed", (2, 10, 30), 20, 50))
    obligations = [
        *guaranteed,
        *bonuses,
        *annuities,
        *flows("with_profit", "Savings", "expense", (1, 10), 1, 4),
        *ceded(flows("motor_liability", "Motor", "claims", (1, 2, 6), 5, 20)),
    ]
    scenarios = [
        *shocked(annuities, "longevity", draw.uniform(1.03, 1.15)),
        *shocked(guaranteed, "lapse_mass", draw.uniform(0.95, 1.1)),
        *shocked(guaranteed, "lapse_down", draw.uniform(0.95, 1.1)),
        *(
            row
            for name in (*draw.sample(_CUT_IN, 4), "longevity")
            for row in shocked(bonuses, name, draw.uniform(0.7, 1))
        ),
    ]
    settings = {
        "symmetric_adjustment": draw.uniform(-0.09, 0.09),
        "provisions_as_a_whole": units * draw.uniform(0.8, 0.98),
        "unit_linked_expenses": 0.01 * units,
        "total_capital_at_risk": millions(0, 500),
        "tax_rate": draw.choice([0, 0.25]),
        "deferred_tax": millions(0, 30),
        "one_euro": 1,
    }
    rate, from_2027 = draw.uniform(0.005, 0.04), {}
    if exercise == "solvency2-2027":
        from_2027 = {
            "market_rates": {"maturity": [15, 20, 30], "rate": [rate] * 3, "weight": [0, 0.4, 0.6]},
            "extrapolation": [{"currency": "EUR", "instrument": "zero", "credit_risk_adjustment": 0}],
        }
    return from_2027 | {
        "exercise": exercise,
        "rate": rate,
        "settings": settings,
        "holdings": holdings,
        "derivatives": [swap | {"notional": millions(-50, 100), "value": millions(-3, 3)}],
        "obligations": obligations,
        "shocked_obligations": scenarios,
        "premiums": [{"line": "motor_liability"} | dict.fromkeys(PREMIUMS, millions(10, 40))],
        "reinsurers": [{"reinsurer": "Re", "rating": draw.choice(["AA", "A"]), "collateral": millions(0, 5)}],
    }


def scaled(row, factor):
    return {name: value * factor if name in AMOUNTS else value for name, value in row.items()}


def with_rows(insurer, table, *rows):
    return insurer | {table: [*insurer[table], *rows]}


def with_settings(insurer, **settings):
    return insurer | {"settings": insurer["settings"] | settings}


def changed(insurer, table, change):
    return insurer | {table: [change(row) for row in insurer[table]]}


def solved(insurer):
    """The amounts and ratios without their prefix, and the warnings. The review's other scenarios are not run."""
    read = read_case(case(**deepcopy(insurer)))
    ledger = solvency(Ledger(read.case, read.exercise)).ledger
    numbers = {key.removeprefix("insurer."): x.value for key, x in ledger.figures.items() if isinstance(x.value, float)}
    return numbers, [note for note in ledger.notes if note.startswith("Warning:")]


def figures(insurer):
    return solved(insurer)[0]


def direction(insurer):
    read = read_case(case(**deepcopy(insurer)))
    return solvency(Trial(read.case, read.exercise)).at.peek("scr.interest.direction")
