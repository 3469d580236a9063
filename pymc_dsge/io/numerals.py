"""The spellings of a number and of a missing value."""

import math
import re
from typing import Any

_MISSING = {
    *("na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#n/a n/a", "<na>", "nan", "-nan", "nat", "null", "none"),
    *("nd", "n.d.", "missing", "#nv", "\\n", ".", "..", "...", "\u2026", ":", "-", "--", "\u2013", "\u2014"),
}
# What stands in a workbook's cell for a formula without a result.
UNCALCULATED = "=formula never calculated by Excel"
NEVER_CALCULATED = "has a formula that was never calculated. Open and save the workbook in Excel, or write values."
# East Asian keyboards give digits and signs at full width.
_WIDE = {chr(ord(letter) + 0xFEE0): letter for letter in "0123456789.,+-"}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", **_WIDE})
# Each decimal mark, and the mark that then groups thousands.
GROUPING = {".": ",", ",": "."}


def _pattern(decimal: str) -> re.Pattern[str]:
    mark = re.escape(decimal)
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[ '{GROUPING[decimal]}])\d{{3}}(?:(?P=group)\d{{3}})*"
    plain = rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[ed][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped}(?:{mark}\d*)?|inf(?:inity)?)", re.ASCII | re.IGNORECASE)


_NUMBER = {decimal: _pattern(decimal) for decimal in GROUPING}


def is_missing(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.lower() in _MISSING
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def parse_number(text: str, decimal: str) -> float | None:
    """The value of `text` if `decimal` is the decimal mark, or None if it is then no number."""
    if not text.isascii():
        text = text.translate(_SIGNS)
    match = _NUMBER[decimal].fullmatch(text)
    if match is None:
        return None
    if match["group"]:
        text = text.replace(match["group"], "")
    return float(text.replace(",", ".").lower().replace("d", "e"))


def as_number(cell: Any) -> float | None:
    """A cell's value under either decimal mark: good for telling numbers from text, not for data."""
    if isinstance(cell, str):
        value = parse_number(cell, ".")
        return parse_number(cell, ",") if value is None else value
    return cell if isinstance(cell, float) and not math.isnan(cell) else None


def is_number(cell: Any) -> bool:
    return as_number(cell) is not None
