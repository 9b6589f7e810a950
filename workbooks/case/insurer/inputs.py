"""All that the modules add to a case."""

from workbooks.case.insurer.balance_sheet import INPUTS as BALANCE_SHEET
from workbooks.case.insurer.capital import INPUTS as CAPITAL
from workbooks.case.insurer.catastrophe import INPUTS as CATASTROPHE
from workbooks.case.insurer.default import INPUTS as DEFAULT
from workbooks.case.insurer.group import INPUTS as GROUP
from workbooks.case.insurer.life import INPUTS as LIFE
from workbooks.case.insurer.market import INPUTS as MARKET
from workbooks.case.insurer.mcr import INPUTS as MCR
from workbooks.case.insurer.non_life import INPUTS as NON_LIFE
from workbooks.case.insurer.own_funds import INPUTS as OWN_FUNDS
from workbooks.case.insurer.participations import INPUTS as PARTICIPATIONS
from workbooks.case.insurer.provisions import INPUTS as PROVISIONS
from workbooks.case.insurer.recoverables import INPUTS as RECOVERABLES
from workbooks.case.insurer.risk_margin import INPUTS as RISK_MARGIN
from workbooks.case.insurer.templates import INPUTS as TEMPLATES
from workbooks.case.insurer.transitional import INPUTS as TRANSITIONAL

_RISKS = (MARKET, LIFE, NON_LIFE, CATASTROPHE, DEFAULT)
_ALL = (
    PROVISIONS,
    RECOVERABLES,
    *_RISKS,
    CAPITAL,
    RISK_MARGIN,
    BALANCE_SHEET,
    MCR,
    OWN_FUNDS,
    PARTICIPATIONS,
    TRANSITIONAL,
    GROUP,
    TEMPLATES,
)
TABLES = {name: table for inputs in _ALL for name, table in inputs.tables.items()}
LIVE = [setting for inputs in _ALL for setting in inputs.settings]
REVALUED = [setting for inputs in _ALL for setting in inputs.revalued]
COLUMNS = {
    name: tuple(column for inputs in _ALL for column in inputs.columns.get(name, ()))
    for inputs in _ALL
    for name in inputs.columns
}
