"""The spellings of a date. What a spelling leaves open is settled by its column, in timeline.py."""

import datetime
import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pymc_dsge.io.timing.clocks import ORIGINS, alignment, days_from, instants


class Kind(Enum):
    YEAR = auto()
    QUARTER = auto()  # 2000Q1
    MONTH = auto()  # 2000M1
    CALENDAR = auto()  # 2000-03-31 or Mar 2000: the spacing gives the frequency
    ISO_MONTH = auto()  # 2000-03: as CALENDAR, but quarters are sometimes written so
    PART = auto()  # 2000:1, a quarter or a month
    DAY_MONTH = auto()  # 01/04/2000, in either order


# The periods in a year, where the spelling says.
STATED = {Kind.YEAR: 1, Kind.QUARTER: 4, Kind.MONTH: 12}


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
        (Kind.MONTH, r"mo(?P<part>\d\d){year}"),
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
    # The World Bank repeats each period as a code, as in 2020 [YR2020].
    text = text.partition(" [yr")[0]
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


def are_day_counts(numbers: Sequence[float]) -> bool:
    """As Excel, Stata, R or MATLAB would give for data that are monthly at most."""
    values = np.unique(np.asarray(numbers, dtype=float))
    low, high, step = values[0], values[-1], np.median(np.diff(values)) if len(values) > 1 else 0
    is_matlab = low >= 600_000 and high <= 800_000
    return bool(is_matlab or (low >= -30_000 and high <= 80_000 and (step >= 28 or low > 30_000)))


def _as_stamps(days: Sequence[datetime.date] | None) -> list[Stamp] | None:
    return None if days is None else [Stamp(Kind.CALENDAR, day.year, day.month, day.day) for day in days]


def steps_like_dates(numbers: Sequence[float]) -> bool:
    """Whether these numbers are dates by their look alone: most are one month, quarter or year from the last."""
    if len(numbers) < 3 or not (stamps := dates_from_numbers(numbers)):
        return False
    if are_day_counts(numbers):
        # A straight line could step by about a month too, but would not keep to the calendar.
        readings = [days for origin in ORIGINS if (days := days_from(origin, numbers)) and alignment(days)]
        stamps = _as_stamps(readings[0]) if readings and np.ptp(np.diff(numbers)) else None
    elif (times := instants(numbers)) and any(time.second not in (0, 59) or time.minute % 15 % 14 for time in times):
        return False
    if not stamps or not all(1800 <= stamp.year <= 2200 for stamp in stamps):
        return False
    years, parts = np.array([(stamp.year, stamp.part) for stamp in stamps]).T
    is_quarterly = stamps[0].kind is Kind.QUARTER or (stamps[0].kind is Kind.PART and parts.max() <= 4)
    steps = np.diff(12 * years + parts * (3 if is_quarterly else 1))
    return any(np.mean(steps == step) > 0.6 for step in (1, 3, 12, -1, -3, -12))


def dates_from_numbers(numbers: Sequence[float]) -> list[Stamp] | None:
    """Years, 2000.25, 2000.1, 20001, 200001, 20000331, Unix's times, or day counts as Excel or MATLAB has them."""
    values = np.asarray(numbers, dtype=float)
    if not (np.abs(values) < 1e8).all():
        return _as_stamps(instants(numbers))
    whole = [int(value) for value in values]
    low, high = min(whole), max(whole)
    if are_day_counts(numbers):
        return _as_stamps(days_from("excel", numbers) or days_from("matlab", numbers))
    if low >= 1000 and high < 3000:
        return _decimal_years(whole, values - whole)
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
