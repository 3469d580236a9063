"""The spellings of a date. What a spelling leaves open is settled by its column, in timeline.py."""

import datetime
import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


class Kind(Enum):
    YEAR = auto()
    QUARTER = auto()  # 2000Q1
    MONTH = auto()  # 2000M1
    CALENDAR = auto()  # 2000-03-31 or Mar 2000: the spacing gives the frequency
    ISO_MONTH = auto()  # 2000-03: as CALENDAR, but quarters are sometimes written so
    PART = auto()  # 2000:1, a quarter or a month
    DAY_MONTH = auto()  # 01/04/2000, in either order


class Stamp(NamedTuple):
    kind: Kind
    year: int
    part: int = 1
    day: int = 1
    short_year: bool = False


_MONTHS = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
]  # fmt: skip
_PARTS = {
    **{name[:length]: number for number, name in enumerate(_MONTHS, 1) for length in (3, 4, 9)},
    **{numeral: number for number, numeral in enumerate(("i", "ii", "iii", "iv"), 1)},
}
_PIECES = {
    "year": r"(?P<year>[12]\d{3})",
    "any_year": r"(?P<year>[12]\d{3}|\d\d)",
    "quarter": r"(?:q|qtr|quarter|t|k) ?0?(?P<part>[1-4])",
    "roman": r"(?P<part>i{1,3}|iv)",
    "part": r"(?P<part>\d\d?)",
    "name": r"(?P<part>[a-z]{3,9})\.?",
    "day": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "gap": r"[-_:/., ']{0,3}",
    "mark": r"[-/. ]",
    "time": r"(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d(?::?\d\d)?)?)?",
}
_SPELLINGS = [
    (kind, re.compile(spelling.format(**_PIECES), re.ASCII))
    for kind, spelling in [
        (Kind.QUARTER, "{any_year}{gap}{quarter}"),
        (Kind.QUARTER, "{quarter}{gap}{any_year}"),
        (Kind.QUARTER, "(?P<part>[1-4])(?:st|nd|rd|th)? ?(?:q|qtr|quarter|t){gap}{any_year}"),
        (Kind.QUARTER, "{year}{gap}(?P<part>[1-4])q"),
        (Kind.QUARTER, "{year}{gap}{roman}"),
        (Kind.QUARTER, "{roman}{gap}{year}"),
        (Kind.MONTH, "{year}{gap}m{part}"),
        (Kind.MONTH, "m{part}[-/ ]{year}"),
        (Kind.YEAR, "{year}(?:y|a1?)?"),
        (Kind.CALENDAR, "{year}{mark}{part}{mark}{day}{time}"),
        (Kind.ISO_MONTH, r"{year}-(?P<part>\d\d)"),
        (Kind.PART, "{year} ?[-:/_ ] ?{part}"),
        (Kind.PART, "{part}[-/]{year}"),
        (Kind.DAY_MONTH, "{day}{mark}{part}{mark}{any_year}{time}"),
        (Kind.CALENDAR, "{name}{gap}{any_year}"),
        (Kind.CALENDAR, "{year}{gap}{name}(?:{mark}{day})?"),
        (Kind.CALENDAR, "{day}{gap}{name}{gap}{any_year}{time}"),
        (Kind.CALENDAR, "{name}{gap}{day},?{mark}{any_year}{time}"),
    ]
]
FIRST_SHORT_YEAR = 1940
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_MATLAB_EPOCH = -366


def parse_date(cell: Any) -> Stamp | None:
    if isinstance(cell, pd.Period):
        if cell.freqstr == "Q-DEC":
            return Stamp(Kind.QUARTER, cell.year, cell.quarter)
        if cell.freqstr == "Y-DEC":
            return Stamp(Kind.YEAR, cell.year)
        return Stamp(Kind.MONTH if cell.freqstr == "M" else Kind.CALENDAR, cell.year, cell.month, cell.day)
    if isinstance(cell, datetime.date):
        return Stamp(Kind.CALENDAR, cell.year, cell.month, cell.day)
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    # A leading apostrophe is how a spreadsheet is told to keep a date as text.
    text = cell.lower().strip("'").replace("\u2013", "-")
    for kind, pattern in _SPELLINGS:
        if match := pattern.fullmatch(text):
            return _stamp(kind, match.groupdict())
    return None


def _stamp(kind: Kind, fields: dict[str, str]) -> Stamp | None:
    year, word, day = int(fields["year"]), fields.get("part", "1"), int(fields.get("day") or 1)
    part = int(word) if word.isdigit() else _PARTS.get(word, 0)
    short = year < 100
    if short:
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    valid = is_day(year, part, day) or (kind is Kind.DAY_MONTH and is_day(year, day, part))
    return Stamp(kind, year, part, day, short) if valid else None


def is_day(year: int, month: int, day: int) -> bool:
    try:
        datetime.date(year, month, day)
    except ValueError:
        return False
    return True


def dates_from_numbers(numbers: Sequence[float]) -> list[Stamp] | None:
    """Years, 2000.25, 2000.1, 20001, 200001, 20000331, or the day counts of Excel and MATLAB."""
    values = np.asarray(numbers, dtype=float)
    if not (np.abs(values) < 1e8).all():
        return None
    whole = [int(value) for value in values]
    low, high = min(whole), max(whole)
    step = np.median(np.abs(np.diff(values))) if len(values) > 1 else 0
    if low >= 1000 and high < 3000 and step < 28:
        return _decimal_years(whole, values - whole)
    for epoch, least, most in ((_EXCEL_EPOCH, 1, 80_000), (_MATLAB_EPOCH, 600_000, 800_000)):
        if least <= low and high <= most and (step >= 28 or low > 30_000):
            days = [datetime.date.fromordinal(epoch + count) for count in whole]
            return [Stamp(Kind.CALENDAR, day.year, day.month, day.day) for day in days]
    if (values != whole).any():
        return None
    if low >= 10_000 and high < 30_000 and all(1 <= n % 10 <= 4 for n in whole):
        return [Stamp(Kind.QUARTER, *divmod(n, 10)) for n in whole]
    if low >= 100_000 and high < 300_000 and all(1 <= n % 100 <= 12 for n in whole):
        return [Stamp(Kind.PART, *divmod(n, 100)) for n in whole]
    if low >= 10_000_000 and all(is_day(n // 10_000, n // 100 % 100, n % 100) for n in whole):
        return [Stamp(Kind.CALENDAR, n // 10_000, n // 100 % 100, n % 100) for n in whole]
    return None


def _decimal_years(years: list[int], fractions: np.ndarray) -> list[Stamp] | None:
    if not fractions.any():
        return [Stamp(Kind.YEAR, year) for year in years]
    for kind, scale, first, last, rounding in (
        (Kind.QUARTER, 4, 0, 3, 1e-3),
        (Kind.QUARTER, 10, 1, 4, 1e-3),
        (Kind.PART, 100, 1, 12, 2e-2),
        (Kind.MONTH, 12, 0, 11, 5e-2),
    ):
        parts = np.rint(fractions * scale)
        if np.abs(fractions * scale - parts).max() < rounding and first <= parts.min() <= parts.max() <= last:
            return [Stamp(kind, year, int(part) + 1 - first) for year, part in zip(years, parts, strict=True)]
    return None
