"""The tables of the solo templates, by the codes of EIOPA's taxonomy 2.8.2. The labels are our own.

A row is its code, its label indented by its level, and after `|` its open columns, if it does not have them all.
After a second `|` comes its kind, if that is not its columns'. Cells that are not open are crossed out.
"""

from typing import NamedTuple

from xlcalc.lines_of_business import NON_LIFE, NON_SLT, label
from xlcalc.reporting.terms import Cell

AMOUNT, RATIO, YEARS, WORDS = "amount", "ratio", "years", "words"


class Column(NamedTuple):
    code: str
    label: str
    kind: str = AMOUNT


class Row(NamedTuple):
    code: str
    label: str
    level: int
    kinds: dict[str, str]  # by open column


class Table(NamedTuple):
    code: str
    title: str
    columns: list[Column]
    rows: list[Row]

    @property
    def template(self) -> str:
        return self.code[:7]


def _table(code: str, title: str, heads: str, lines: str) -> Table:
    columns = [Column(head[:5], *head[6:].split("=")) for head in heads.split("; ")]
    rows = []
    for line in lines.strip("\n").splitlines():
        text, numbers, kind = [*line[6:].split("|"), "", ""][:3]
        opened = [f"C{int(x):04}" for x in numbers.split()]
        kinds = {x.code: kind.strip() or x.kind for x in columns if x.code in opened or not opened}
        rows.append(Row(line[:5], text.strip(), len(text) - len(text.lstrip()), kinds))
    return Table(code, title, columns, rows)


def codes(first: int, count: int, letter: str = "R") -> list[str]:
    return [f"{letter}{first + 10 * step:04}" for step in range(count)]


def _lines(rows: dict[str, str]) -> str:
    return "".join(f"{row} {label(line)}\n" for line, row in rows.items())


def _provisions(first: int, name: str, level: int) -> str:
    head, *parts = codes(first, 4)
    names = zip(parts, ("Valued as a whole", "Best estimate", "Risk margin"), strict=True)
    return f"{head} {' ' * level}{name}\n" + "".join(f"{row} {' ' * level} {part} |10\n" for row, part in names)


NON_LIFE_ROWS = dict(zip(NON_LIFE, codes(100, 12), strict=True))
NON_SLT_ROWS = dict(zip(NON_SLT, codes(1000, 4), strict=True))
_IN_MCR = (*NON_SLT[:3], *NON_LIFE[:9], "np_health", "np_casualty", "np_marine", "np_property")
MCR_ROWS = dict(zip(_IN_MCR, codes(20, 16), strict=True))
NAME_ROWS = codes(110, 10)

_BALANCE_SHEET = f"""
R0010 Goodwill |20
R0020 Deferred acquisition costs |20
R0030 Intangible assets
R0040 Deferred tax assets
R0050 Surplus in staff pensions
R0060 Property and equipment in own use
R0070 Investments, not unit-linked
R0080  Investment property
R0090  Related undertakings
R0100  Equities
R0110   Listed
R0120   Unlisted
R0130  Bonds
R0140   Government
R0150   Corporate
R0160   Structured notes
R0170   Collateralised
R0180  Investment funds
R0190  Derivatives
R0200  Deposits that are not cash
R0210  Other investments
R0220 Unit-linked assets
R0230 Loans and mortgages
R0240  On policies
R0250  To individuals
R0260  Others
R0270 Recoverables
R0280  Non-life and non-SLT health
R0290   Non-life
R0300   Non-SLT health
R0310  Life and SLT health
R0320   SLT health
R0330   Life
R0340  Unit-linked
R0350 Deposits with cedants
R0360 Due from policyholders and intermediaries
R0370 Due from reinsurers
R0380 Trade receivables
R0390 Own shares
R0400 Capital called up and unpaid
R0410 Cash
R0420 Other assets
R0500 Total assets
R0510 Provisions, non-life and non-SLT health
{_provisions(520, "Non-life", 1)}{_provisions(560, "Non-SLT health", 1)}R0600 Provisions, life and SLT health
{_provisions(610, "SLT health", 1)}{_provisions(650, "Life", 1)}{_provisions(690, "Provisions, unit-linked", 0)}\
R0730 Other technical provisions |20
R0740 Contingent liabilities
R0750 Non-technical provisions
R0760 Staff pensions owed
R0770 Reinsurers' deposits
R0780 Deferred tax liabilities
R0790 Derivatives
R0800 Owed to banks
R0810 Other financial liabilities
R0820 Owed to policyholders and intermediaries
R0830 Owed to reinsurers
R0840 Trade payables
R0850 Subordinated debt
R0860  Outside own funds
R0870  In own funds
R0880 Other liabilities
R0900 Total liabilities
R1000 Excess of assets
"""
_OWN_FUNDS = """
R0010  Ordinary shares |10 20 40
R0030  Their share premium |10 20 40
R0040  A mutual's initial funds |10 20 40
R0050  Subordinated member accounts |10 30 40 50
R0070  Surplus funds |10 20
R0090  Preference shares |10 30 40 50
R0110  Their share premium |10 30 40 50
R0130  Reconciliation reserve |10 20
R0140  Subordinated debt |10 30 40 50
R0160  Net deferred tax assets |10 50
R0180  Other approved items
R0220  Less equity that does not qualify |10
R0230  Less financial participations
R0290 Basic own funds
R0300  Ordinary shares on call |10 40
R0310  Initial funds on call |10 40
R0320  Preference shares on call |10 40 50
R0330  Subordinated debt on call |10 40 50
R0340  Letters of credit and guarantees in trust |10 40
R0350  Other letters of credit and guarantees |10 40 50
R0360  Calls on shipowners |10 40
R0370  Other calls on members |10 40 50
R0390  Other ancillary items |10 40 50
R0400 Ancillary own funds |10 40 50
R0500 Available for the SCR
R0510 Available for the MCR |10 20 30 40
R0540 Eligible for the SCR
R0550 Eligible for the MCR |10 20 30 40
R0580 SCR |10
R0600 MCR |10
R0620 Solvency ratio |10|ratio
R0640 MCR ratio |10|ratio
"""
_RESERVE = """
R0700  Excess of assets
R0710  Less own shares
R0720  Less foreseeable dividends
R0730  Less the other basic items
R0740  Less restricted own funds
R0760 Reconciliation reserve
R0770  Profits in future premiums, life
R0780  Profits in future premiums, non-life
R0790 Profits in future premiums
"""
_BASIC_SCR = """
R0010  Market risk
R0020  Counterparty default risk
R0030  Life risk
R0040  Health risk
R0050  Non-life risk
R0060  Diversification |30 40
R0070  Intangible assets |30 40
R0100 Basic SCR |30 40
"""
_SCR = """
R0120  Diversification lost by ring-fencing
R0130  Operational risk
R0140  Absorbed by provisions
R0150  Absorbed by deferred taxes
R0160  Transitional pension business
R0200 SCR before add-ons
R0210  Add-ons
R0211   Of type a
R0212   Of type b
R0213   Of type c
R0214   Of type d
R0220 SCR
R0400  Duration-based equity risk
R0410  Notional SCR of the remaining part
R0420  Notional SCRs of ring-fenced funds
R0430  Notional SCRs of matching portfolios
R0440  Diversification with funds under Art. 304
R0450  Method of aggregating notional SCRs ||words
R0460  Net future discretionary benefits
"""
_TAXES = """
R0600 Deferred tax assets
R0610  Carried forward
R0620  Temporary differences
R0630 Deferred tax liabilities
"""
_TAX_RELIEF = """
R0640 Absorbed by deferred taxes
R0650  By the liabilities
R0660  By future profits
R0670  By carrying back, next year
R0680  By carrying back, later years
R0690 The most that they could absorb
"""
# Both tables of market risk have these rows. After each come its open columns in the first table, then the second.
_MARKET = """
R0100 Interest rates |-|
R0110  Down ||
R0120  Up ||
R0200 Equities |-|
R0210  Type 1 ||
R0221   Standard |20 40|-
R0230   Strategic |20 40|-
R0231   Long-term |20 40|-
R0240   Duration-based |20 40|-
R0250  Type 2 ||
R0261   Standard |20 40|-
R0270   Strategic |20 40|-
R0271   Long-term |20 40|-
R0280   Duration-based |20 40|-
R0291  Infrastructure companies ||
R0293   Standard |20 40|-
R0294   Strategic |20 40|-
R0295   Long-term |20 40|-
R0292  Infrastructure projects ||
R0296   Standard |20 40|-
R0297   Strategic |20 40|-
R0298   Long-term |20 40|-
R0300 Property ||
R0400 Spreads |-|
R0410  Bonds and loans ||
R0414   Infrastructure companies ||
R0413   Infrastructure projects ||
R0412   Others ||
R0420  Credit derivatives |-|
R0430   Down ||
R0440   Up ||
R0450  Securitisations ||
R0461   STS, senior ||
R0462   STS, not senior ||
R0480   Resecuritisations ||
R0481   Others ||
R0482   Transitional type 1 ||
R0483   STS, guaranteed ||
R0500 Concentrations |20|
R0600 Currencies |-|
R0610  Foreign currency rises ||
R0620  Foreign currency falls ||
R0700 Diversification |-|
R0800 Market risk |-|
"""
_LIFE = """
R0100 Mortality ||
R0200 Longevity ||
R0300 Disability ||
R0400 Lapses |-|
R0410  Up ||
R0420  Down ||
R0430  Mass ||
R0500 Expenses ||
R0600 Revision ||
R0700 Catastrophe ||
R0800 Diversification |-|
R0900 Life risk |-|
"""


def _in_table(lines: str, number: int) -> str:
    """A row without an open cell is kept if it heads others."""
    rows = [line.split("|") for line in lines.strip().splitlines()]
    levels = [len(row[0]) - len(row[0][5:].lstrip()) for row in rows]
    heads = [level < below for level, below in zip(levels, [*levels[1:], 0], strict=True)]
    kept = (row for row, is_head in zip(rows, heads, strict=True) if is_head or row[number] != "-")
    return "\n".join(f"{row[0]}|{row[number].replace('-', '0')}" for row in kept)


_MARKET_SIMPLIFIED = """
R0012 Spread risk on bonds (9 is none)
R0014 Concentrations
R0020 A captive's interest rate risk
R0030 A captive's spread risk
R0040 A captive's concentrations
"""
_NAMES = "".join(f"{row}  Single name {number} |20 30 50 60\n" for number, row in enumerate(NAME_ROWS, 1))
_DEFAULT = f"""
R0100 Type 1 |80
{_NAMES}R0300 Type 2 |80
R0310  Overdue from intermediaries |50
R0320  Others |50
R0330 Diversification |80
R0400 Counterparty default risk |70 80
"""
_LIFE_SIMPLIFIED = """
R0010 Mortality
R0020 Longevity
R0030 Disability
R0040 Lapses (9 is none)
R0050 Expenses
R0060 Catastrophe
"""
_SLT = """
R0100 Mortality
R0200 Longevity
R0300 Disability |60 80
R0310  Medical expenses |60 80
R0320   Up
R0330   Down
R0340  Income protection
R0400 Lapses |60 80
R0410  Up
R0420  Down
R0430  Mass
R0500 Expenses
R0600 Revision
R0700 Diversification |60 80
R0800 SLT health risk |60 80
"""
_HEALTH_CATASTROPHE = """
R1500  Mass accident
R1510  Accident concentration
R1520  Pandemic
R1530  Diversification
R1540 Health catastrophe risk
"""
_HEALTH_SIMPLIFIED = """
R0010 Mortality
R0020 Longevity
R0030 Medical expenses
R0040 Income protection
R0050 SLT lapses (9 is none)
R0051 Non-SLT lapses
R0060 Expenses
"""
_OPERATIONAL = """
R0100  Provisions, life
R0110  Provisions, unit-linked
R0120  Provisions, non-life
R0130 Charge on provisions
R0200  Premiums, life
R0210  Premiums, unit-linked
R0220  Premiums, non-life
R0230  The year before, life
R0240  The year before, unit-linked
R0250  The year before, non-life
R0260 Charge on premiums
R0300  The larger charge
R0310  The cap
R0320  The charge after the cap
R0330  Unit-linked expenses
R0340 Operational risk
"""
_LIFE_INPUTS = """
R0100 Life: mortality |120 160 180
R0110 Life: longevity |150 160 180
R0120 Life: disability |120 130 150 160 170 180 200
R0130 Life: lapses up |140 160 190
R0140 Life: lapses down |140 160 190
R0150 Life: expenses |180 210 220
R0160 Life: catastrophe |120
R0200 Health: mortality |120 160 180
R0210 Health: longevity |150 160 180
R0220 Health: medical expenses |180 210 220
R0230 Health: income protection |120 130 150 160 170 180 200
R0240 Health: lapses up |140 160 190
R0250 Health: lapses down |140 160 190
R0260 Health: expenses |180 210 220
"""
_MCR_LIFE = """
R0210 With profits, guaranteed |{0}
R0220 With profits, discretionary |{0}
R0230 Unit-linked |{0}
R0240 Other life and health |{0}
R0250 All life obligations |{1}
"""
_MCR = """
R0300  Linear MCR
R0310  SCR
R0320  Cap
R0330  Floor
R0340  Combined MCR
R0350  Absolute floor
R0400 MCR
"""
_NOTIONAL_MCR = """
R0500  Linear MCR
R0510  Notional SCR
R0520  Cap
R0530  Floor
R0540  Combined MCR
R0550  Absolute floor
R0560 Notional MCR
"""
_BEFORE = "C0020 Assets before; C0030 Liabilities before; C0040 Assets after; C0050 Liabilities after, net"
_AFTER, _NET, _GROSS = "C0070 Liabilities after, gross", "C0060 Net charge", "C0080 Gross charge"
_USED, _REVISION = "C0010 Used=words", "C0090 Own parameter=ratio"


def _volumes(first: int) -> str:
    names = "Own σ, premiums=ratio; Gross or net=words; Own reinsurance factor=ratio; Own σ, reserves=ratio"
    names += "; Premium volume; Reserve volume; Regional factor=ratio; Volume"
    return "; ".join(map(" ".join, zip(codes(first, 8, "C"), names.split("; "), strict=True)))


def _lapse(first: int) -> str:
    names = "Assets before", "Liabilities before", "Assets after", "Liabilities after", "Charge"
    return "; ".join(map(" ".join, zip(codes(first, 5, "C"), names, strict=True)))


_STEPS = "; ".join(f"{code} Step {step}" for step, code in enumerate(codes(10, 7, "C"))) + "; C0080 Unrated"
_LIFE_HEADS = (
    "C0120 Capital at risk; C0130 A year later; C0140 Surrender strain; C0150 Best estimate; C0160 Rate=ratio; "
    "C0170 Rate a year later=ratio; C0180 Duration=years; C0190 Years to run off=years; C0200 Termination rate=ratio; "
    "C0210 Payments; C0220 Inflation=ratio"
)
_TIERS = "C0010 Total; C0020 Tier 1, unrestricted; C0030 Tier 1, restricted; C0040 Tier 2; C0050 Tier 3"
_NAME_HEADS = "C0020 Name=words; C0030 LEI=words; C0050 Loss given default; C0060 Probability=ratio; C0070 Net charge"
_PERILS = "R0400 Windstorm\nR0410 Hail\nR0420 Earthquake\nR0430 Flood\nR0440 Subsidence"
_BY_ACTIVITY = (
    "{} Non-life activity: {one}; {} Non-life activity: {two}; {} Life activity: {one}; {} Life activity: {two}"
)
_ACTIVITIES = "{} Non-life activity; {} Life activity"

TITLES = {
    "S.02.01": "Balance sheet",
    "S.23.01": "Own funds",
    "S.25.01": "SCR by the standard formula",
    "S.26.01": "Market risk",
    "S.26.02": "Counterparty default risk",
    "S.26.03": "Life risk",
    "S.26.04": "Health risk",
    "S.26.05": "Non-life risk",
    "S.26.06": "Operational risk",
    "S.26.07": "Simplifications",
    "S.28.01": "MCR of a life or a non-life insurer",
    "S.28.02": "MCR of a composite",
}
_TABLES = (
    ("S.02.01.01.01", "Assets and liabilities", "C0010 Solvency II; C0020 Statutory accounts", _BALANCE_SHEET),
    ("S.23.01.01.01", "By tier", _TIERS, _OWN_FUNDS),
    ("S.23.01.01.02", "Reconciliation reserve", "C0060 Amount", _RESERVE),
    ("S.25.01.01.01", "Basic SCR", "C0030 Net; C0040 Gross; C0050 Share of R0120", _BASIC_SCR),
    ("S.25.01.01.02", "From the basic SCR to the SCR", "C0100 Amount", _SCR),
    ("S.25.01.01.03", "Tax rate", "C0109 Approach=words", "R0590 Average tax rate"),
    ("S.25.01.01.04", "Deferred taxes", "C0110 Before the loss; C0120 After the loss", _TAXES),
    ("S.25.01.01.05", "What deferred taxes absorb", "C0130 Amount", _TAX_RELIEF),
    ("S.26.01.01.01", "What each shock moves", f"{_BEFORE}; {_AFTER}", _in_table(_MARKET, 1)),
    ("S.26.01.01.02", "Charges", f"{_NET}; {_GROSS}", _in_table(_MARKET, 2)),
    ("S.26.01.01.03", "Simplifications", _USED, _MARKET_SIMPLIFIED),
    ("S.26.02.01.01", "Exposures and charges", f"{_NAME_HEADS}; {_GROSS}", _DEFAULT),
    ("S.26.02.01.02", "Simplifications", _USED, "R0010 Default risk (9 is none)"),
    ("S.26.02.01.03", "Mortgages", "C0090 Losses", "R0500 On those of type 2\nR0510 On all"),
    ("S.26.03.01.01", "What each shock moves", f"{_BEFORE}; {_AFTER}", _in_table(_LIFE, 1)),
    ("S.26.03.01.04", "Charges", f"{_NET}; {_GROSS}", _in_table(_LIFE, 2)),
    ("S.26.03.01.02", "Revision", _REVISION, "R1000 Shock"),
    ("S.26.03.01.03", "Simplifications", _USED, _LIFE_SIMPLIFIED),
    ("S.26.04.01.01", "SLT health", f"{_BEFORE}; {_NET}; {_AFTER}; {_GROSS}", _SLT),
    ("S.26.04.01.02", "Revision", _REVISION, "R0900 Shock"),
    (
        "S.26.04.01.03",
        "Non-SLT volumes",
        _volumes(100),
        _lines(NON_SLT_ROWS) + "R1040 Total volume |170\nR1050 Combined σ |100",
    ),
    ("S.26.04.01.04", "Non-SLT premiums and reserves", "C0180 Charge", "R1100 Premium and reserve risk"),
    ("S.26.04.01.05", "Non-SLT lapses", _lapse(190), "R1200 Lapse risk"),
    ("S.26.04.01.06", "Non-SLT health", "C0240 Charge", "R1300  Diversification\nR1400 Non-SLT health risk"),
    ("S.26.04.01.07", "Catastrophes", "C0250 Net charge; C0260 Gross charge", _HEALTH_CATASTROPHE),
    ("S.26.04.01.08", "Total", "C0270 Net charge; C0280 Gross charge", "R1600  Diversification\nR1700 Health risk"),
    ("S.26.04.01.09", "Simplifications", _USED, _HEALTH_SIMPLIFIED),
    ("S.26.05.01.01", "Volumes", _volumes(20), _lines(NON_LIFE_ROWS) + "R0220 Total volume |90\nR0230 Combined σ |20"),
    ("S.26.05.01.02", "Premiums and reserves", "C0100 Charge", "R0300 Premium and reserve risk"),
    ("S.26.05.01.03", "Lapses", _lapse(110), "R0400 Lapse risk"),
    ("S.26.05.01.04", "Total", "C0160 Charge", "R0500  Catastrophe risk\nR0600  Diversification\nR0700 Non-life risk"),
    ("S.26.05.01.05", "Simplifications", _USED, "R0010 A captive's premium and reserve risk\nR0011 Lapses"),
    ("S.26.06.01.01", "Volumes and charges", "C0020 Amount", _OPERATIONAL),
    ("S.26.07.01.01", "Spread risk", _STEPS, "R0010 Market value\nR0020 Duration ||years"),
    ("S.26.07.01.02", "Spread risk on unit-linked business", "C0090 Amount", "R0030 Rise in the provisions"),
    ("S.26.07.01.03", "A captive's interest rate risk", "C0100 Up; C0110 Down", "R0040 In the reporting currency"),
    ("S.26.07.01.04", "Life and health risk", _LIFE_HEADS, _LIFE_INPUTS),
    ("S.26.07.01.05", "Concentrations", "C0300 Share=ratio", "R0300 Debt under the simplification"),
    ("S.26.07.01.06", "Natural catastrophes", "C0330 Sum insured", _PERILS),
    ("S.28.01.01.01", "Non-life obligations", "C0010 Amount", "R0010 Linear MCR"),
    ("S.28.01.01.02", "Non-life volumes", "C0020 Net provisions; C0030 Net written premiums", _lines(MCR_ROWS)),
    ("S.28.01.01.03", "Life obligations", "C0040 Amount", "R0200 Linear MCR"),
    ("S.28.01.01.04", "Life volumes", "C0050 Net provisions; C0060 Capital at risk", _MCR_LIFE.format(50, 60)),
    ("S.28.01.01.05", "From the linear MCR to the MCR", "C0070 Amount", _MCR),
    ("S.28.02.01.01", "Non-life obligations", _ACTIVITIES.format("C0010", "C0020"), "R0010 Linear MCR"),
    (
        "S.28.02.01.02",
        "Non-life volumes",
        _BY_ACTIVITY.format(*codes(30, 4, "C"), one="net provisions", two="net written premiums"),
        _lines(MCR_ROWS),
    ),
    ("S.28.02.01.03", "Life obligations", _ACTIVITIES.format("C0070", "C0080"), "R0200 Linear MCR"),
    (
        "S.28.02.01.04",
        "Life volumes",
        _BY_ACTIVITY.format(*codes(90, 4, "C"), one="net provisions", two="capital at risk"),
        _MCR_LIFE.format("90 110", "100 120"),
    ),
    ("S.28.02.01.05", "From the linear MCR to the MCR", "C0130 Amount", _MCR),
    ("S.28.02.01.06", "Notional MCRs", _ACTIVITIES.format("C0140", "C0150"), _NOTIONAL_MCR),
)
TABLES = [_table(*table) for table in _TABLES]
# Every open cell, in the order of the templates.
PLACES = {
    Cell(table.template, row.code, column): (table, row)
    for table in TABLES
    for row in table.rows
    for column in row.kinds
}


def kind_of(cell: Cell) -> str:
    return PLACES[cell][1].kinds[cell.column]
