"""A column of dates to consecutive periods: the frequency, the order, and what is skipped or repeated."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.numerals import as_number
from pymc_dsge.io.options import FREQUENCY_NAMES, Options
from pymc_dsge.io.table import Table, listing, show, tidy
from pymc_dsge.io.timing.clocks import counted_days, in_zone, instants
from pymc_dsge.io.timing.spellings import (
    FIRST_SHORT_YEAR,
    STATED,
    Kind,
    Stamp,
    are_day_counts,
    dates_from_numbers,
    is_day,
    parse_date,
)

PANDAS_FREQUENCIES = {1: "Y-DEC", 4: "Q-DEC", 12: "M"}
PER_YEAR = {code: count for count, code in PANDAS_FREQUENCIES.items()}
SPELLINGS = "Write dates as 2000Q1, 2000M1, 2000 or 2000-03-31."
_UNITS = {1: "year", 4: "quarter", 12: "month"}


def column_periods(table: Table, cells: Sequence[Any], options: Options) -> pd.PeriodIndex:
    """The period of each row, in the rows' own order, once it is known that together they leave no gap."""
    stamps = _stamps(table, _settled(cells, options, table.source))
    if any(stamp.short_year for stamp in stamps):
        warn(f"{table.source} has two-digit years, read as {FIRST_SHORT_YEAR} to {FIRST_SHORT_YEAR + 99}.")
    readings = _day_month_readings(stamps, options.dayfirst)
    if not readings:
        order = "either order" if options.dayfirst is None else f"the order of dayfirst={options.dayfirst}"
        raise DataError(f"{table.source}: not all the dates exist with day and month in {order}.")
    results, errors = [], []
    for reading in readings:
        try:
            periods = _periods(reading, options.per_year, table.source)
            _check_consecutive(table, periods, reading)
            results.append(periods)
        except DataError as error:
            errors.append(error)
    if not results:
        raise errors[0]
    if not results[0].equals(results[-1]) or (len(readings) == 2 and any(map(_is_daily, readings))):
        raise DataError(
            f"{table.place(len(cells) - 1)}: {show(cells[-1])} may have its day or its month first. "
            "Pass dayfirst=True or dayfirst=False."
        )
    return results[0]


def parse_period(value: object, per_year: int | None, what: str) -> pd.Period:
    """One date given by the user, at the frequency it states or else at `per_year`."""
    cell = tidy(str(value)) if isinstance(value, str | int | float | np.number) else value
    stamp = parse_date(cell)
    if stamp is None and (number := as_number(cell)) is not None:
        stamp = next(iter(dates_from_numbers([number]) or []), None)
        # 2000.0 may be how the data write 2000Q1, and 2000.10 how they write October.
        if stamp and per_year and number < 3000 and (stated := STATED.get(stamp.kind, per_year)) < per_year:
            raise DataError(f"{what} {show(value)} may be a {_UNITS[stated]} or one {_UNITS[per_year]}. {SPELLINGS}")
    if stamp is None:
        raise DataError(f"{what} {show(value)} is not a date. {SPELLINGS}")
    if stamp.kind in STATED:
        per_year = STATED[stamp.kind]
    elif stamp.kind is Kind.ISO_MONTH and per_year is not None:
        stamp = stamp._replace(kind=Kind.CALENDAR)
    readings = _day_month_readings([stamp], None)
    periods = {_periods(reading, per_year, f"{what} {show(value)}")[0] for reading in readings}
    if len(periods) > 1:
        raise DataError(f"{what} {show(value)} may have its day or its month first. {SPELLINGS}")
    return periods.pop()


def _settled(cells: Sequence[Any], options: Options, source: str) -> list[Any]:
    """Day counts and instants as days."""
    numbers = [number for cell in cells if (number := as_number(cell)) is not None]
    if len(numbers) < len(cells):
        if options.origin:
            raise DataError(f"origin= does not apply to {source}, whose dates are not day counts.")
    elif times := instants(numbers):
        cells = times
    elif options.origin == "stata" and len(numbers) > 1 and np.median(abs(np.diff(numbers))) == 1:
        if options.per_year not in (4, 12) or max(map(abs, numbers)) > 2000:
            raise DataError(f"{source} counts periods and not days. Pass frequency='quarterly' or 'monthly'.")
        cells = [pd.Period("1960-01", PANDAS_FREQUENCIES[options.per_year]) + int(count) for count in numbers]
    elif options.origin or are_day_counts(numbers):
        cells = counted_days(numbers, options.origin, options.usual_origin, source)
    return in_zone(cells, options.timezone, source)


def _stamps(table: Table, cells: Sequence[Any]) -> list[Stamp]:
    numbers = [number for cell in cells if (number := as_number(cell)) is not None]
    if len(numbers) == len(cells) and (numbered := dates_from_numbers(numbers)):
        return numbered
    stamps = []
    mostly_numbers = 2 * len(numbers) > len(cells)
    for row, cell in enumerate(cells):
        stamp = parse_date(cell)
        if stamp is None and mostly_numbers and len(numbers) < len(cells) and as_number(cell) is not None:
            continue  # The odd one out is the cell to name.
        if stamp is None:
            problem = "there are values but no date" if cell is None else f"{show(cell)} is not a date"
            raise DataError(f"{table.place(row)}: {problem}. {SPELLINGS}")
        stamps.append(stamp)
    kinds = {Kind.CALENDAR if stamp.kind is Kind.DAY_MONTH else stamp.kind for stamp in stamps}
    if len(stamps) < len(cells):
        raise DataError(f"{table.source}: some dates are numbers and some are not. {SPELLINGS}")
    if len(kinds) > 1 and not kinds <= {Kind.CALENDAR, Kind.ISO_MONTH}:
        row = next(row for row, stamp in enumerate(stamps) if stamp.kind is not stamps[0].kind)
        raise DataError(
            f"{table.place(row)}: {show(cells[row])} is not the same kind of date as {show(cells[0])}. "
            "Use one frequency and one spelling."
        )
    return stamps


def _day_month_readings(stamps: list[Stamp], dayfirst: bool | None) -> list[list[Stamp]]:
    """The ways to read dates like 01/04/2000 under which all exist, the one with more months first."""
    if all(stamp.kind is not Kind.DAY_MONTH for stamp in stamps):
        return [stamps]
    swapped = [s._replace(part=s.day, day=s.part) if s.kind is Kind.DAY_MONTH else s for s in stamps]
    readings = [stamps, swapped] if dayfirst is None else [stamps if dayfirst else swapped]
    valid = [reading for reading in readings if all(is_day(s.year, s.part, s.day) for s in reading)]
    return sorted(valid, key=lambda reading: -len({(s.year, s.part) for s in reading}))


def _is_daily(stamps: list[Stamp]) -> bool:
    one_month = len({(stamp.year, stamp.part) for stamp in stamps}) == 1
    return one_month and any(abs(a.day - b.day) == 1 for a, b in pairwise(stamps))


def _periods(stamps: list[Stamp], per_year: int | None, source: str) -> pd.PeriodIndex:
    kinds = {stamp.kind for stamp in stamps}
    kind = kinds.pop() if len(kinds) == 1 else Kind.CALENDAR
    years, parts = np.array([(stamp.year, stamp.part) for stamp in stamps]).T
    if parts.max() <= 4 and kind in (Kind.PART, Kind.ISO_MONTH):
        if per_year == 4 or (per_year is None and kind is Kind.PART and np.ptp(years) > 0):
            kind = Kind.QUARTER
        elif per_year is None and kind is Kind.PART:
            raise DataError(f"{source}: the dates may be quarters or months. Pass frequency='quarterly' or 'monthly'.")
    stated = STATED.get(kind)
    if stated and per_year and per_year > stated:
        raise DataError(f"{source} has {FREQUENCY_NAMES[stated]} dates, not {FREQUENCY_NAMES[per_year]} ones.")
    months = 12 * (years - 1970) + (parts - 1) * (3 if kind is Kind.QUARTER else 1)
    per_year = per_year or stated or _frequency_from_spacing(months, source)
    return pd.PeriodIndex.from_ordinals(months // (12 // per_year), freq=PANDAS_FREQUENCIES[per_year])


def _frequency_from_spacing(months: np.ndarray, source: str) -> int:
    steps = Counter(np.diff(np.unique(months)).tolist())
    if len(months) > 3 * (steps.total() + 1):
        raise DataError(
            f"{source} has several rows for each month. Data must be monthly, quarterly or annual, with "
            "one row a period: average daily or weekly data, and give each series a column of its own."
        )
    if not steps:
        raise DataError(f"{source}: the frequency cannot be told from one date. Pass frequency=.")
    # The shortest step, so that what is skipped shows as a gap.
    step = min(steps)
    if step not in (1, 3, 12):
        raise DataError(
            f"{source} has dates {step} months apart, so either periods are skipped or the data are not "
            "monthly, quarterly or annual. Pass frequency= to see which periods are missing."
        )
    return 12 // step


def _check_consecutive(table: Table, periods: pd.PeriodIndex, stamps: list[Stamp]) -> None:
    order = np.argsort(periods.asi8, kind="stable")
    steps = np.diff(periods.asi8[order])
    if (steps == 1).all():
        return

    def between(at: int) -> str:
        return f"{table.unit}s {table.rows[order[at]]} and {table.rows[order[at + 1]]}"

    if repeats := np.flatnonzero(steps == 0).tolist():
        names = [f"{periods[order[at]]} ({between(at)})" for at in repeats]
        raise DataError(f"{table.source} repeats {listing(names, 5)}. Keep one row for each period.")
    names = []
    for at in np.flatnonzero(steps > 1).tolist():
        first, last = periods[order[at]] + 1, periods[order[at + 1]] - 1
        names.append(f"{first if first == last else f'{first} to {last}'} (between {between(at)})")
    maybe_quarters = all(stamp.kind is Kind.ISO_MONTH and stamp.part <= 4 for stamp in stamps)
    cure = "Add a row for each, with empty cells if the values are missing."
    if maybe_quarters:
        cure += " If the dates are quarters, pass frequency='quarterly'."
    raise DataError(f"{table.source} skips {listing(names, 5)}. {cure}")
