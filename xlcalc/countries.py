"""The countries of EIOPA's curve files, and the currency that each has as its own.

The years in which they took the euro are those of the concordance table of country_converter 1.3.2 (K. Stadler).
"""

from datetime import date

# The country's code, its own currency's code, and its names. A country of the euro has no currency here.
_COUNTRIES = """
EU EUR Euro, Euro area, Eurozone
AT - Austria
BE - Belgium
BG BGN Bulgaria
HR HRK Croatia
CY - Cyprus
CZ CZK Czechia, Czech Republic
DK DKK Denmark
EE - Estonia
FI - Finland
FR - France
DE - Germany
GR - Greece, EL
HU HUF Hungary
IS ISK Iceland
IE - Ireland, Ireland Republic of, Republic of Ireland
IT - Italy
LV - Latvia, LVL
LI - Liechtenstein, LIC
LT - Lithuania, LTL
LU - Luxembourg
MT - Malta
NL - Netherlands, The Netherlands
NO NOK Norway
PL PLN Poland
PT - Portugal
RO RON Romania
RU RUB Russia, Russian Federation
SK - Slovakia, Slovak Republic
SI - Slovenia
ES - Spain
SE SEK Sweden
CH CHF Switzerland
GB GBP United Kingdom, UK, Great Britain, Sterling
AU AUD Australia
BR BRL Brazil
CA CAD Canada
CL CLP Chile
CN CNY China, China People's Republic of
CO COP Colombia
HK HKD Hong Kong
IN INR India
JP JPY Japan
MY MYR Malaysia
MX MXN Mexico
NZ NZD New Zealand
SG SGD Singapore
ZA ZAR South Africa
KR KRW South Korea, Korea South, Korea
TW TWD Taiwan
TH THB Thailand
TR TRY Turkey, Türkiye
US USD United States, United States of America, USA
"""

SPELLINGS = [
    (country, currency, *names.split(", "))
    for country, currency, names in (line.split(" ", 2) for line in _COUNTRIES.strip().splitlines())
]
_EURO = "AT BE DE ES FI FR GR IE IT LU NL PT"
_EEA = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK"
EEA = frozenset(_EEA.split())
_EURO_SINCE = {
    "BG": 2026,
    "CY": 2008,
    "EE": 2011,
    "HR": 2023,
    "LT": 2015,
    "LV": 2014,
    "MT": 2008,
    "SI": 2007,
    "SK": 2009,
}
_CURRENCIES = {code: currency for code, currency, *_ in SPELLINGS if currency != "-"} | {"LI": "CHF"}


def domestic_currency(code: str, day: date) -> str | None:
    """Known for the countries of EIOPA's curve files."""
    return "EUR" if code in _EURO.split() or day.year >= _EURO_SINCE.get(code, 10_000) else _CURRENCIES.get(code)
