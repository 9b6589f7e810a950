"""The headings of a custodian, of the Tripartite Template (V7), and of S.06.02 and S.08.01 (taxonomy 2.8.2)."""

import re
from functools import cache

from workbooks.readers.amounts import currency_in, is_currency
from workbooks.readers.header import letters, without_unit

# By column, its alternatives in order of preference. Several headings in one alternative are rivals, and a fault.
Found = dict[str, list[list[str]]]

_AGENCIES = [
    re.compile(rf"(?<![^\W_])(?:{names})(?![^\W_])", re.IGNORECASE)
    for names in (
        r"s ?& ?p|sn?p|standard (&|and) poor['’]?s",
        r"moody['’]?s?",
        "fitch",
        "dbrs",
        "scope(?=.rat)",
        "kbra",
    )
]
_NO_GRADE = re.compile(r"short|outlook|watch|date|sector|industry|index|previous|\d|(?<![^\W_])(st|id)(?![^\W_])", re.I)
_VALUES = ("value", "market value", "mv", "fair value", "dirty value", "dirty market value", "total market value")
_BASES = ("base", "base ccy", "base currency", "fund currency", "portfolio currency", "reporting currency")
_CIC = "CIC, CIC code"
_USUAL = {
    "id": ("id", "ISIN, ISIN code", "security id, asset id, instrument id", "CUSIP", "SEDOL"),
    "issuer": ("issuer group, ultimate parent, issuer group name", "issuer, issuer name"),
    "asset_class": (_CIC, "asset class", "security type, instrument type", "asset type", "asset category"),
    "rating": ("rating, credit rating, composite rating, external rating, credit quality step, CQS",),
    "duration": ("duration, modified duration, mod duration, mod dur",),
    "spread_duration": ("spread duration",),
    "pure_dc": ("pure dc, unit linked",),
    "currency": (
        "currency, ccy, currency code, local currency, local ccy, security currency, quotation currency, "
        "curr, crncy, trading ccy, security ccy, Währung, devise, valuta",
    ),
    "base_currency": (", ".join(_BASES[1:]),),
    "country": ("country of listing, listing country, exchange country", "country"),
    "issuer_country": ("issuer country, country of issuer",),
}
# The field's number, and the start of its name, which varies between the versions.
_TRIPARTITE = {
    "base_currency": ("4 portfolio",),
    "asset_class": ("12 CIC",),
    "id": ("14 identification",),
    "side": ("17b asset",),
    "currency": ("21 quotation",),
    "value": ("24 market",),
    "coupon_type": ("32 interest",),
    "issuer": ("49 name", "46 issuer"),
    "issuer_country": ("52 issuer",),
    "authority_listed": ("57 explicit",),
    "rating": ("59 credit",),
    "duration": ("90 modified",),
    "spread_duration": ("92 credit",),
    "fund": ("1 portfolio",),
    "share": ("26 valuation",),
}
# Those from which terms and derivatives are derived.
TERM_FIELDS = {
    f"field_{key.split()[0]}": key
    for key in (
        *("16 grouping", "18 quantity", "19 nominal", "20 contract", "22 market", "27 market", "33 coupon"),
        *("37 interest", "38 coupon", "39 maturity", "40 redemption", "41 redemption", "42 call", "43 call"),
        *("44 issuer", "45 strike", "60 call", "61 strike", "63 effective", "71 quotation", "72 last"),
    )
}
_S0602 = {
    "id": ("C0040 Asset ID Code and Type of code",),
    "value": ("C0170 Total Solvency II amount",),
    "issuer": ("C0240 Issuer Group", "C0200 Issuer Name"),
    "issuer_country": ("C0270 Issuer Country",),
    "currency": ("C0280 Currency",),
    "asset_class": ("C0290 CIC",),
    "authority_listed": ("C0294 Regional Governments and Local Authorities",),
    "rating": ("C0340 Credit quality step", "C0320 External rating"),
    "duration": ("C0360 Duration",),
    "pure_dc": ("C0090 Asset held in unit linked and index linked contracts",),
    "par_amount": ("C0140 Par amount",),
    "redemption_date": ("C0390 Maturity date",),
}
_S0801 = {
    "id": ("C0040 Derivative ID Code and Type of code",),
    "unit_linked": ("C0080 Derivatives held in index-linked and unit-linked contracts",),
    "contract_amount": ("C0131 Notional amount of the derivative", "C0130 Notional amount"),
    "buyer_or_seller": ("C0140 Buyer / Seller",),
    "initial_date": ("C0220 Initial date",),
    "stated_duration": ("C0230 Duration",),
    "value": ("C0240 Solvency II value",),
    "counterparty": ("C0330 Counterparty Group", "C0260 Counterparty Name"),
    "rating": ("C0310 Credit quality step", "C0290 External rating"),
    "currency": ("C0370 Currency",),
    "cic": ("C0380 CIC",),
    "end_date": ("C0430 Maturity date",),
}
_SIGNS_OF_S0801 = re.compile(r"\bC0(13[01]|240|380)\b|^derivative id code|^solvency ii value", re.IGNORECASE)
_SIGNS_OF_S0602 = re.compile(r"\bC0(170|290)\b|^total solvency ii amount|^nominated ecai|^asset id code", re.IGNORECASE)


def recognised(row: list[str], table: str, currency: str | None) -> tuple[Found, bool]:
    """Also whether the row is a template's, whose other columns need no second look."""
    if any(_is_field(text, "12 CIC") for text in row):
        found = {name: [[x for x in row if _is_field(x, key)] for key in keys] for name, keys in _TRIPARTITE.items()}
        found |= {name: [[x for x in row if _is_field(x, key)][:1]] for name, key in TERM_FIELDS.items()}
        if table != "holdings":  # which reads it as the value
            found["field_24"] = [found["value"][0][:1]]
            found["value"] = []
        found["option_volatility"] = [spelt(row, "volatility")[:1]]
    elif any(map(_SIGNS_OF_S0602.search, row)):
        found = {name: [[x for x in row if _is_cell(x, key)] for key in keys] for name, keys in _S0602.items()}
        found |= {name: [found[name][0][:1]] for name in ("par_amount", "redemption_date")}
    else:
        found = {name: [spelt(row, words) for words in groups] for name, groups in _USUAL.items()}
        found["value"] = [_values(row, currency)] if table == "holdings" else []
        found["rating"] += [[x for x in row if agency.search(x) and is_agency(x)] for agency in _AGENCIES]
        cic, *classes = found["asset_class"]
        found["asset_class"] = [cic, next(filter(None, classes), [])]
        found["id"] = [next(filter(None, found["id"]), [])]
        return _present(found), False
    for name in ("asset_class", "rating", "issuer", "duration"):  # a column that the user added has the last word
        own = [x for x in spelt(row, name) if not any(x in texts for texts in found[name])]
        found[name] = [*found[name], own] if name == "asset_class" else [own, *found[name]]
    found["pure_dc"] = [spelt(row, *_USUAL["pure_dc"]), *found.get("pure_dc", [])]
    return _present(found), True


def open_derivatives(row: list[str]) -> Found:
    """Empty unless the row heads one or both of the tables of S.08.01."""
    if not any(map(_SIGNS_OF_S0801.search, row)):
        return {}
    found = {name: [[x for x in row if _is_cell(x, key)] for key in keys] for name, keys in _S0801.items()}
    if coded := [x for x in found["stated_duration"][0] if "C0230" in x.upper()]:  # the other is the user's own
        found["stated_duration"] = [coded]
    for name in ("counterparty", "rating"):
        found[name].insert(0, spelt(row, name))
    return _present(found | {"exchange_rate": [spelt(row, "exchange rate")]})


def spelt(row: list[str], spellings: str) -> list[str]:
    return [text for text in row if _key(text) in _keys(spellings)]


def is_agency(heading: str) -> bool:
    return any(agency.search(heading) for agency in _AGENCIES) and not _NO_GRADE.search(heading)


def is_step(heading: str) -> bool:
    return "creditquality" in letters(heading) or letters(heading) in ("cqs", "c0340", "c0310")


def is_tripartite(heading: str) -> bool:
    return _is_field(heading, "24 market")


def says_base_currency(heading: str) -> bool:
    return any(letters(base) in letters(heading) for base in (*_BASES, "C0170", "solvency ii"))


def _present(found: Found) -> Found:
    return {name: filled for name, groups in found.items() if (filled := [texts for texts in groups if texts])}


def _key(text: str) -> str:
    return letters(without_unit(text))


@cache
def _keys(spellings: str) -> frozenset[str]:
    return frozenset(map(letters, spellings.split(", ")))


def _values(row: list[str], currency: str | None) -> list[str]:
    """Of several, the one that is said to be in the fund's currency. A local value is never taken."""
    plain = spelt(row, ", ".join(_VALUES))
    base = spelt(row, ", ".join(f"{x} {y}, {x} in {y}, {y} {x}" for x in _VALUES for y in _BASES))
    stated = [text for text in plain if currency and is_currency(currency_in(text), currency)]
    return [*stated, *base] or plain


def _is_field(text: str, field: str) -> bool:
    return letters(text[:60]).lstrip("0").startswith(letters(field)) if text[:1].isdigit() else False


def _is_cell(text: str, cell: str) -> bool:
    code, label = cell.split(" ", 1)
    codes = re.findall(r"(?<![A-Z0-9])C\d{4}(?!\d)", text, re.IGNORECASE)
    return codes[0].upper() == code if codes else _key(text) == letters(label)
