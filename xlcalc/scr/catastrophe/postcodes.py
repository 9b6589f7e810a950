"""The zones of postcodes, however a policy file has spelt them."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlcalc.figure import Ints
from xlcalc.grouping import distinct
from xlcalc.scr.catastrophe.annexes import Zoning

SEPARATOR = re.compile("[;+]")
_IN_DIGITS = re.compile(r"([A-Z]*)[ -]*(\d[\d -]*)(?:\.0+|([X*][X* -]*)|([^\W\d_].*))?")
_IN_LETTERS = re.compile(r"(?:([A-Z]{2})[ -]+)?([A-Z]{1,2})(?: ?\d[\dA-Z ]{0,6})?")
_FULL = re.compile(r"\d[ -]?\d[ -]?\d")
_SHORT = re.compile(r"[1-9]\d?(\.0+)?")


class Postcodes(NamedTuple):
    """Each row's `place` is a position in `zones`, whose entry is empty for a postcode that has no zone.

    A `short` one may be an area, or a postcode that has lost its zeros: 10 for 00010. `full` counts the rows that are
    plainly postcodes. If they are the more, the short ones are taken for postcodes too.
    """

    zones: list[tuple[int, ...]]
    place: Ints
    short: np.ndarray
    full: int


def read(postcodes: np.ndarray, zoning: Zoning) -> Postcodes:
    return _read(tuple(postcodes.tolist()), zoning)


@lru_cache(maxsize=64)  # the checks, the run and each of its variants read the same policy file
def _read(postcodes: tuple[str, ...], zoning: Zoning) -> Postcodes:
    texts, position = distinct(postcodes)
    short, full = np.zeros(len(position), dtype=bool), 0
    if "00" in zoning.of_area:
        short = np.array([bool(_SHORT.fullmatch(text)) for text in texts])[position]
        full = int(np.array([bool(_FULL.search(text)) for text in texts])[position].sum())
    are_padded = bool(full > short.sum())
    zones, place = distinct([zones_of(text, zoning, are_padded) for text in texts])
    return Postcodes(zones, place[position], short, full)


def zones_of(text: str, zoning: Zoning, are_padded: bool = False) -> tuple[int, ...]:
    """Several postcodes, or one that ends in x or *, are a group of zones."""
    text = text.strip().upper()
    if text in zoning.stands_for:
        return zoning.of_area[zoning.stands_for[text]]
    if len(text) == zoning.digits and text.isdecimal():
        return zoning.of_area.get(text[: zoning.width], ())
    if ";" in text or "+" in text:
        parts = [zones_of(part, zoning) for part in SEPARATOR.split(text)]
        return tuple(sorted({zone for part in parts for zone in part})) if all(parts) else ()
    return _in_digits(text, zoning, are_padded) if zoning.digits else _in_letters(text, zoning)


def _in_digits(text: str, zoning: Zoning, are_padded: bool) -> tuple[int, ...]:
    if not (match := _IN_DIGITS.fullmatch(text)) or match[1] not in ("", *zoning.prefixes):
        return ()
    digits, is_open, words = match[2].replace(" ", "").replace("-", ""), match[3], match[4]
    if zoning.further_digits and len(digits) == zoning.digits + zoning.further_digits:
        digits = digits[: zoning.digits]
    if len(digits) == zoning.digits:
        return zones_of(digits, zoning)
    if len(digits) > zoning.digits or words:
        return ()
    if is_open:
        start = digits[: zoning.width]
        return tuple(sorted({x for area, zones in zoning.of_area.items() if area.startswith(start) for x in zones}))
    if len(digits) <= zoning.width and not (are_padded and _SHORT.fullmatch(text)):
        return zoning.of_area.get(digits.zfill(zoning.width), ())
    if digits[0] == "0":  # it has lost no zeros, but its end
        return zoning.of_area.get(digits[: zoning.width], ())
    # A spreadsheet takes the zeros off plain numbers only.
    return zones_of(digits.zfill(zoning.digits), zoning) if digits == match[2] else ()


def _in_letters(text: str, zoning: Zoning) -> tuple[int, ...]:
    match = _IN_LETTERS.fullmatch(text)
    return zoning.of_area.get(match[2], ()) if match and match[1] in (None, *zoning.prefixes) else ()
