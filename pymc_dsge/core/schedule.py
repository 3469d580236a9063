"""Tables of values for some periods, mostly future ones, whose rows are dates or horizons and may skip some."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError, nearest, warn
from pymc_dsge.io import files
from pymc_dsge.io.formats.frames import as_cell
from pymc_dsge.io.layouts.long import widened
from pymc_dsge.io.numerals import UNCALCULATED, as_number, is_missing, is_number
from pymc_dsge.io.options import Options
from pymc_dsge.io.read import read_file
from pymc_dsge.io.series import numeric_columns
from pymc_dsge.io.table import Table, listing, matching_names, show, tidy
from pymc_dsge.io.timing.column import DateColumn, find_date_column
from pymc_dsge.io.timing.timeline import PER_YEAR, column_periods, parse_period

Schedule: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, Any] | str | Path


def future_index(past: pd.Index, horizon: int) -> pd.Index:
    if isinstance(past, pd.PeriodIndex):
        return pd.period_range(past[-1] + 1, periods=horizon, name="time")
    return pd.RangeIndex(past[-1] + 1, past[-1] + 1 + horizon, name="time")


class ScheduleFile(NamedTuple):
    """A path with `read_data`'s options."""

    path: str | Path
    reading: Mapping[str, Any]


def read_schedule(source: Schedule | ScheduleFile, time: pd.Index, what: str, known: Sequence[str]) -> pd.DataFrame:
    """The table's columns on the index `time`, NaN where it has no value. `what` names it in messages."""
    cells, table, where = read_rows(source, time, what, known)
    values, out = table.to_numpy(), np.full((len(time), table.shape[1]), np.nan)
    filled = np.flatnonzero(~np.isnan(values).all(axis=1))
    out[positions([row + 1 if cells is None else cells[row] for row in filled.tolist()], time, where)] = values[filled]
    return pd.DataFrame(out, index=time, columns=list(table.columns))


def read_rows(
    source: Schedule | ScheduleFile, time: pd.Index, what: str, known: Sequence[str]
) -> tuple[list[Any] | None, pd.DataFrame, str]:
    """The rows' labels if they have any, their values, and the table's name in messages.

    As in data, a name may differ from a `known` one in letter case, and a column of remarks is passed over.
    """
    table, labels, options = _table(source, what)
    if not table.names or not len(table.rows):
        return None, pd.DataFrame(dtype=float), table.source
    if labels is None:
        named = [i for i, name in enumerate(table.names) if name.lower() == "horizon"]
        dates = DateColumn((named[0],), list(table.columns[named[0]])) if named else find_date_column(table, known)
        table, dates = widened(table, dates, options) if dates else (table, dates)
    else:
        dates = DateColumn((), labels)
    table = replace(table, names=[_as_known(name, table, known) for name in table.names])
    others = [i for i in range(len(table.names)) if dates is None or i not in dates.positions]
    remarks = [i for i in others if table.names[i] not in known and not _may_hold_values(table, i, known)]
    series, unusable = numeric_columns(table, [i for i in others if i not in remarks], options)
    if unusable:
        raise DataError(next(iter(unusable.values())))
    values = np.column_stack([np.empty((len(table.rows), 0)), *series.values()])
    if np.isinf(values).any():
        raise DataError(f"{table.source} must not hold an infinite value; a period left free is NaN.")
    frame = pd.DataFrame(values, columns=list(series))
    if dates is None:
        return None, frame, table.source
    cells: list[Any] = dates.cells
    labelled = [row for row, cell in enumerate(cells) if not is_missing(cell)]
    if isinstance(time, pd.PeriodIndex) and (labels is None or all(isinstance(cell, str) for cell in cells)):
        settled = _dated(table.take(labelled), [cells[row] for row in labelled], time, options)
        cells = [*map(dict(zip(labelled, settled, strict=True)).get, range(len(cells)))]
    return cells, frame, table.source


def _as_known(name: str, table: Table, known: Sequence[str]) -> str:
    matches = matching_names(name, known)
    if len(matches) > 1 or (matches and matches[0] != name and matches[0] in table.names):
        raise DataError(
            f"{table.source}: it is unclear what '{name}' stands for, beside {listing(matches)}. Rename it."
        )
    return matches[0] if matches else name


def _may_hold_values(table: Table, position: int, known: Sequence[str]) -> bool:
    """One that has a number, or a name close to a known one, is more likely a slip than remarks."""
    column = table.columns[position]
    has_text = not all(map(is_missing, column))
    is_near = nearest(table.names[position], known, 0.8) is not None
    return not has_text or is_near or any(is_number(str(cell).strip("% ")) or cell == UNCALCULATED for cell in column)


def _dated(table: Table, cells: list[Any], time: pd.PeriodIndex, options: Options) -> list[Any]:
    """Periods in place of dates, where the column as a whole or an option settles what one date leaves open."""
    if all((number := as_number(cell)) is not None and number < 1000 for cell in cells):
        return cells
    with contextlib.suppress(DataError):
        if (periods := column_periods(table, cells, options)).freqstr == time.freqstr:
            return list(periods)
    if options.dayfirst is None and not (options.origin or options.timezone):
        return cells
    options = replace(options, per_year=PER_YEAR[time.freqstr])
    return [column_periods(table.take([row]), [cell], options)[0] for row, cell in enumerate(cells)]


def positions(labels: Iterable[Any], time: pd.Index, what: str) -> list[int]:
    """Where dates, or horizons from 1, lie in the forecast's index. Undated data may also use their row numbers."""
    cells = [as_cell(label) for label in labels]
    numbers = [as_number(cell) for cell in cells]
    if all(number is not None and number.is_integer() and number < 1000 for number in numbers):
        horizons = [int(number or 0) for number in numbers]
        as_rows = not isinstance(time, pd.PeriodIndex) and all(h > len(time) and h in time for h in horizons)
        found = [h - (time[0] if as_rows else 1) for h in horizons]
        could_be_rows = not isinstance(time, pd.PeriodIndex) and time[0] != 1 and all(h in time for h in horizons)
        if horizons and could_be_rows and max(horizons) <= len(time):
            warn(f"{what}: {min(horizons)} could be a row number of the data, but is read as a horizon, from 1.")
    else:
        found = [periods_after(cell, time, what) for cell in cells]
    span = f"{time[0]} to {time[-1]}, or horizons 1 to {len(time)}"
    for cell, position in zip(cells, found, strict=True):
        if not 0 <= position < len(time):
            cure = "Lengthen the horizon." if position > 0 else "Values for the sample's periods belong in the data."
            raise DataError(f"{what}: {show(cell)} lies outside the forecast ({span}). {cure}")
        if found.count(position) > 1:
            raise DataError(f"{what}: {time[position]} is given twice.")
    return found


def periods_after(label: Any, time: pd.Index, what: str) -> int:
    """How many periods a date, or a row number of undated data, lies after the first of `time`."""
    cell = as_cell(label)
    if is_missing(cell):
        raise DataError(f"{what}: a row has values but no date.")
    if not isinstance(time, pd.PeriodIndex):
        if not isinstance(cell, Real) or not float(cell).is_integer():
            raise DataError(f"{what}: the data have no dates, so {show(cell)} cannot be placed. Use whole numbers.")
        return int(float(cell)) - time[0]
    period = cell if isinstance(cell, pd.Period) else parse_period(cell, PER_YEAR[time.freqstr], f"{what}:")
    if period.freqstr != time.freqstr:
        raise DataError(f"{what}: {period} does not have the frequency of the data, whose dates are like {time[0]}.")
    return period.ordinal - time[0].ordinal


def _table(source: Any, what: str) -> tuple[Table, list[Any] | None, Options]:
    """The cells, and the rows' labels if an index holds them."""
    options, file = Options(), ScheduleFile(source, {}) if isinstance(source, str | Path) else source
    if isinstance(file, ScheduleFile):
        source, options = read_file(files.locate(str(file.path)), None, file.reading, lambda frame, _: frame)
        if isinstance(source, Table):
            return source, None, options
    if isinstance(source, Mapping):
        try:
            source = pd.DataFrame({name: _series(path) for name, path in source.items()})
        except (TypeError, ValueError) as error:
            raise DataError(f"{what} must give each variable a list or a mapping of numbers: {error}") from None
    frame = source.to_frame() if isinstance(source, pd.Series) else source
    if not isinstance(frame, pd.DataFrame) or frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise DataError(f"{what} must be a path, or a DataFrame with a row per period and a column per variable.")
    columns: list[Any] = [[as_cell(value) for value in column] for _, column in frame.items()]
    table = Table(what, [tidy(str(name)) for name in frame.columns], columns, range(1, len(frame) + 1))
    return table, None if frame.index.equals(pd.RangeIndex(len(frame))) else list(frame.index), options


def _series(path: Any) -> pd.Series:
    series = pd.Series(path)
    return series.set_axis(range(1, len(series) + 1)) if series.index.equals(pd.RangeIndex(len(series))) else series
