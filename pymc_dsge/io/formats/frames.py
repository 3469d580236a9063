"""A user's DataFrame, put through the same checks as a file."""

import datetime
import numbers
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io.assemble import assemble
from pymc_dsge.io.layouts.across import find_periods, turned
from pymc_dsge.io.layouts.grid import Row, is_value
from pymc_dsge.io.options import Options
from pymc_dsge.io.table import Column, Table, tidy
from pymc_dsge.io.timing.column import check_row_numbers, find_date_column
from pymc_dsge.io.timing.timeline import PER_YEAR


def read_frame(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    source = frame.attrs.get("source", "The DataFrame")
    if frame.columns.nlevels > 1:
        raise DataError(f"{source} has several levels of column names. Give each series one name.")
    if frame.empty:
        raise DataError(f"{source} has no observations.")
    index = frame.index
    if isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "QY" and index.freqstr not in PER_YEAR:
        raise DataError(f"{source} has fiscal periods ({index.freqstr}). Convert them to calendar ones with asfreq.")
    names = [tidy(str(name)) for name in frame.columns]
    if (table := _turned(frame, source)) is not None:
        return assemble(table, options)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiub" for dtype in frame.dtypes):
        columns: list[Column] = list(frame.to_numpy(dtype=float).T)
    else:
        columns = [_column(values) for _, values in frame.items()]
    unusable = {name: why for name, why in frame.attrs.get("unusable", {}).items() if name not in names}
    table = Table(source, names, columns, range(1, len(frame) + 1), unusable=unusable)
    result = _index_and_assemble(table, index, options)
    result.attrs = {**frame.attrs, **result.attrs}
    return result


def _turned(frame: pd.DataFrame, source: str) -> Table | None:
    """A DataFrame whose columns are periods."""
    headings = [as_cell(name) for name in frame.columns]
    if isinstance(frame.index, pd.PeriodIndex | pd.DatetimeIndex) or sum(map(is_value, headings)) < 2:
        return None
    labels = frame.index.to_frame(index=False) if frame.index.dtype.kind == "O" else frame.iloc[:, :0]
    header = Row(0, [*(as_cell(name) or None for name in labels.columns), *headings])
    cells = np.hstack([labels.to_numpy(object), frame.to_numpy(object)]).tolist()
    across = find_periods([header, *(Row(i, list(map(as_cell, row))) for i, row in enumerate(cells, 1))], source)
    return turned(source, *across, "row") if across else None


def _index_and_assemble(table: Table, index: pd.Index, options: Options) -> pd.DataFrame:
    if _is_clean(index) and options.per_year is None:
        return assemble(table, options, index)
    if index.nlevels == 1 and index.dtype.kind in "iu":
        if find_date_column(table, options.columns):
            return assemble(table, options)
        if not index.hasnans and not 1600 <= index.min() <= index.max() < 2400 and index.max() < 10_000:
            check_row_numbers(table, index.to_numpy(dtype=float).tolist())
            return assemble(table, options, pd.RangeIndex(index[0], index[0] + len(index)))
        if isinstance(index, pd.RangeIndex) and index.step == 1 and index[-1] >= 10_000:
            return assemble(table, options, index)
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    # Whatever a single index is called, it is where a DataFrame keeps its dates.
    names = [str(level.name or "") for level in levels] if len(levels) > 1 else ["time"]
    labelled = replace(table, names=names + table.names, columns=[*map(_column, levels), *table.columns])
    return assemble(labelled, options)


def _is_clean(index: pd.Index) -> bool:
    if isinstance(index, pd.PeriodIndex):
        return index.freqstr in PER_YEAR and not index.hasnans and bool((np.diff(index.asi8) == 1).all())
    return isinstance(index, pd.RangeIndex) and index.step == 1 and index.name == "time"


def _column(values: pd.Series | pd.Index) -> Column:
    if values.dtype.kind in "fiub":
        return values.to_numpy(dtype=float, na_value=np.nan)
    return [as_cell(value) for value in values]


def as_cell(value: Any) -> Any:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, np.datetime64):
        return as_cell(pd.Timestamp(value))
    if isinstance(value, datetime.date | pd.Period):
        return value
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, np.timedelta64):
        try:
            return float(value)
        except (OverflowError, ValueError):
            return "a number out of range"
    return tidy(str(value)) or None
