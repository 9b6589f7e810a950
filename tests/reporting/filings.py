"""A tiny insurer, and its templates by the names of their cells."""

from copy import deepcopy

from tests.insurers import case
from workbooks.runs.running import read_case
from xlcalc.insurer.run import solvency
from xlcalc.ledger import Ledger
from xlcalc.reporting.templates import filled_templates

M = 1e6
PREMIUMS = {"gross_earned": 50 * M, "gross_earned_previous": 50 * M, "written": 40 * M}


def tiny(exercise="solvency2-2025", settings=None, holdings=(), **tables):
    """A fire insurer at a rate of nil, whose figures can be worked by hand."""
    own = {
        "holdings": [
            {"issuer": "State", "asset_class": "eea_government_bond", "value": 100 * M, "duration": 2, "rating": "AAA"},
            {"issuer": "Shares", "asset_class": "equity_type_1", "value": 1 * M},
            {"issuer": "Office", "asset_class": "property", "value": 4 * M, "reported_as": "own_use_property"},
            {"issuer": "Brokers", "asset_class": "receivable", "value": 10 * M, "debtor": "intermediary"},
            {"issuer": "Supplier", "asset_class": "payable", "value": -3 * M, "reported_as": "trade_payable"},
            *holdings,
        ],
        "obligations": [{"line": "fire", "year": 1, "amount": 20 * M}],
        "premiums": [{"line": "fire", "earned": 0, "earned_next": 0} | PREMIUMS],
    }
    given = {"symmetric_adjustment": 0, "valuation_date": "2025-12-31", "subordinated_tier_2": 8 * M}
    given |= {"other_liabilities": 2 * M, "own_funds_deductions": 1 * M, "insurer.risk_margin": 1 * M}
    return case(0.0, exercise, given | (settings or {}), **(own | tables))


def solved(source):
    read = read_case(deepcopy(source))
    return solvency(Ledger(read.case, read.exercise))


class Filed:
    def __init__(self, source=None, run=None):
        self.run = run or solved(source)
        self.templates = filled_templates(self.run)
        self.values = {str(cell): value for cell, value in self.templates.values.items()}
        self.left = {str(cell): why for cell, why in self.templates.left.items()}
        self.notes = "\n".join(self.templates.notes)
        self.failed = [str(x.check.cell) for x in self.templates.outcomes if x.holds is False]

    def row(self, name, *columns):
        return [self.values.get(f"{name}:C{x:04}") for x in columns]

    def column(self, template, column, *rows):
        return [self.values.get(f"{template} R{x:04}:C{column:04}") for x in rows]


def cells(*rows):
    """The table template_cells, from rows such as ("S.23.01 R0010:C0020", 5)."""
    names = (name.replace(":", " ").split() for name, _ in rows)
    given = ({"text" if isinstance(value, str) else "value": value} for _, value in rows)
    return [dict(zip(("template", "row", "column"), x, strict=True)) | y for x, y in zip(names, given, strict=True)]
