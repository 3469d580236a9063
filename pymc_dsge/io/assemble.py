"""A table of cells to the clean DataFrame."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.layouts.long import widened
from pymc_dsge.io.numerals import is_missing, is_number
from pymc_dsge.io.options import FREQUENCY_NAMES, Options
from pymc_dsge.io.series import mostly_numbers, numeric_columns
from pymc_dsge.io.table import Table
from pymc_dsge.io.timing.column import (
    DateColumn,
    check_row_numbers,
    find_date_column,
    is_date_name,
    written_date_columns,
)
from pymc_dsge.io.timing.frequencies import one_frequency
from pymc_dsge.io.timing.spellings import parse_date
from pymc_dsge.io.timing.timeline import PER_YEAR, column_periods, parse_period

_DASHES = {"-", "--", "\u2013", "\u2014"}
_SUMMARIES = {"total", "sum", "mean", "average", "median", "std", "stdev"}


def assemble(table: Table, options: Options, index: pd.Index | None = None) -> pd.DataFrame:
    """`index` is given when the rows' dates or numbers are already known to be consecutive."""
    if not table.names or not len(table.rows):
        raise DataError(f"{table.source} has no observations.")
    dates = find_date_column(table, options.columns) if index is None else None
    if dates is None or (dates.counts_rows and not options.origin):
        for name in (name for name in ("origin", "timezone") if getattr(options, name)):
            raise DataError(f"{name}= does not apply to {table.source}, which has no column of dates to read.")
    if dates is not None:
        table, dates = widened(table, dates, options)
        table, index = _labelled_rows(table, dates, options)
    elif index is None:
        table = _unlabelled_rows(table)
        index = pd.RangeIndex(len(table.rows))
    positions = [i for i in range(len(table.names)) if dates is None or i not in dates.positions]
    series, unusable = numeric_columns(table, positions, options)
    if not series:
        # A column of labels is no series, and is not what went wrong.
        meant = [table.names[i] for i in positions if mostly_numbers(table.columns[i])]
        faults = [unusable[name] for name in [*meant, *unusable] if name in unusable]
        raise DataError(faults[0] if faults else f"{table.source} has no named column of numbers.")
    values = np.column_stack(list(series.values()))
    if not index.is_monotonic_increasing:
        if table.is_ordered and not index.is_monotonic_decreasing:
            warn(f"{table.source} is not in date order; its rows were sorted by their dates.")
        order = index.argsort()
        values, index = values[order], index[order]
    index = _with_start(index, options, table.source).rename("time")
    frame = pd.DataFrame(values, index=index, columns=list(series))
    if unusable:
        frame.attrs["unusable"] = unusable
    return frame


def _labelled_rows(table: Table, dates: DateColumn, options: Options) -> tuple[Table, pd.Index]:
    # Spacing, units and sub-headings can go: a period lost with them would show as a gap.
    keep = [
        row
        for row, cell in enumerate(dates.cells)
        if is_number(cell) or parse_date(cell) or any(is_number(column[row]) for column in table.columns)
    ]
    if not keep:
        raise DataError(f"{table.source} has no observations.")
    table, cells = table.take(keep), [dates.cells[row] for row in keep]
    if dates.counts_rows and not options.origin:
        check_row_numbers(table, cells)
        return table, pd.RangeIndex(len(keep))
    table, cells = one_frequency(table, cells, options)
    if options.dayfirst is None and table.names[dates.positions[0]] == "sasdate":
        options = replace(options, dayfirst=False)  # FRED-MD and FRED-QD.
    periods = column_periods(table, cells, options)
    _check_other_dates(table, dates, periods, options)
    return table, periods


def _check_other_dates(table: Table, dates: DateColumn, periods: pd.PeriodIndex, options: Options) -> None:
    """Series pasted side by side, each with its own dates, need not line up."""
    for position in written_date_columns(table):
        name = table.names[position]
        stem = name.rstrip("0123456789._ ")
        if position in dates.positions or (name and not is_date_name(stem)):
            continue
        cells = list(table.columns[position])
        rows = [row for row, cell in enumerate(cells) if not is_missing(cell)]
        other = column_periods(table.take(rows), [cells[row] for row in rows], replace(options, origin=None))
        if not other.equals(periods[rows]):
            raise DataError(
                f"{table.source} has different dates in columns {dates.positions[0] + 1} and {position + 1}. "
                "Line the series up on one column of dates, or choose one block with cells=."
            )


def _unlabelled_rows(table: Table) -> Table:
    if not table.has_spacing:
        return table
    rows = list(zip(*table.columns, strict=True))
    first = next((i for i, row in enumerate(rows) if not _is_heading(row)), 0)
    if first:
        warn(f"{table.place(0)} has no numbers and was not counted as a period. If it is one, write NaN in it.")
    if {cell for cell in rows[first] if cell is not None} <= _DASHES and len(rows[first]) > 1:
        warn(f"{table.place(first)} was read as a period with missing values. If it gives units, delete it.")
    for position in range(first, len(rows)):
        if label := next((c for c in rows[position] if isinstance(c, str) and c.lower() in _SUMMARIES), None):
            raise DataError(
                f"{table.place(position)} is labelled '{label}' and seems not to be an observation. "
                "Delete it, or leave it out with cells=."
            )
        if all(cell is None for cell in rows[position]):
            raise DataError(
                f"{table.place(position)} is blank, and without dates it may be either spacing or a period "
                "with missing values. Delete it, or write NaN in its cells."
            )
    return table.take(range(first, len(rows)))


def _is_heading(row: tuple[Any, ...]) -> bool:
    return not any(is_number(cell) or is_missing(cell) for cell in row if cell is not None)


def _with_start(index: pd.Index, options: Options, source: str) -> pd.Index:
    dated = isinstance(index, pd.PeriodIndex)
    if options.start is not None:
        start = parse_period(options.start, PER_YEAR[index.freqstr] if dated else options.per_year, "start")
        if not dated:
            index = pd.period_range(start, periods=len(index))
        elif index[0] != start:
            raise DataError(
                f"{source} has dates of its own, which begin in {index[0]} and not in {start}. "
                "start= only dates undated rows; to choose a sample, slice the result."
            )
    if options.per_year is None:
        return index
    wanted = FREQUENCY_NAMES[options.per_year]
    if not isinstance(index, pd.PeriodIndex):
        raise DataError(f"{source} has no dates. To make it {wanted}, give its first period with start=.")
    if PER_YEAR[index.freqstr] != options.per_year:
        raise DataError(f"{source} begins in {index[0]}, which does not fit frequency='{wanted}'.")
    return index
