"""Choosing series and periods from clean data."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError, nearest
from pymc_dsge.io.options import FREQUENCY_NAMES
from pymc_dsge.io.table import listing, matching_names
from pymc_dsge.io.timing.timeline import PER_YEAR, parse_period


def select_columns(data: pd.DataFrame, names: Sequence[str], source: str = "the data") -> pd.DataFrame:
    """The named columns of what `read_data` returned, in that order and under those names.

    A name that matches no column exactly may match one that differs in letter case or stray spaces.
    Messages call the data `source`, unless they came from a file.
    """
    source = data.attrs.get("source", source)
    columns = [str(column) for column in data.columns]
    unusable = {name: why for name, why in data.attrs.get("unusable", {}).items() if name not in columns}
    # A model may have both r and R: one column must never stand for the two.
    spare = [column for column in [*columns, *unusable] if column not in names]
    chosen: dict[str, str] = {}
    for name in names:
        matches = [name] if name in columns or name in unusable else matching_names(name, spare)
        if len(matches) > 1 or columns.count(name) > 1:
            raise DataError(f"'{name}' matches more than one column of {source}: {listing(matches)}. Rename them.")
        if matches and matches[0] in unusable:
            raise DataError(unusable[matches[0]])
        if matches:
            rival = next((other for other in chosen if chosen[other] == matches[0] and other != name), None)
            if rival:
                raise DataError(f"Column '{matches[0]}' of {source} could be '{rival}' or '{name}'. Rename it.")
            chosen[name] = matches[0]
    if missing := [name for name in names if name not in chosen]:
        unused = [column for column in spare if column not in chosen.values()]
        described = [f"'{n}' (did you mean '{near}'?)" if (near := nearest(n, unused)) else f"'{n}'" for n in missing]
        raise DataError(
            f"There is no column for {', '.join(described)} in {source}. Its columns are {listing(columns, 60)}."
        )
    values = data.to_numpy()[:, [columns.index(chosen[name]) for name in names]].astype(float)
    for row, column in np.argwhere(np.isinf(values))[:1]:
        when = data.index[row] if isinstance(data.index, pd.PeriodIndex) else f"row {row + 1}"
        raise DataError(
            f"Column '{chosen[names[column]]}' of {source} is infinite in {when}. "
            "Look for a log of zero or a division by zero; a missing value is NaN."
        )
    result = pd.DataFrame(values, index=data.index, columns=list(names))
    result.attrs = {key: value for key, value in data.attrs.items() if key != "unusable"}
    return result


def select_periods(data: pd.DataFrame, first: str | None, last: str | None) -> pd.DataFrame:
    """The rows from `first` to `last`, both included: dates, or for undated data row numbers from 1.

    A longer period stands for all of itself, so 2000 to 2012 is 2000Q1 to 2012Q4.
    """
    source = data.attrs.get("source", "the data")
    if not len(data):
        raise DataError(f"There are no observations in {source}.")
    begin = 0 if first is None else _position(data.index, first, "first", source)
    end = len(data) - 1 if last is None else _position(data.index, last, "last", source)
    if begin > end:
        raise DataError(f"The first period, {first}, comes after the last, {last}.")
    return data.iloc[begin : end + 1]


def _position(index: pd.Index, label: str, which: str, source: str) -> int:
    if isinstance(index, pd.PeriodIndex):
        per_year = PER_YEAR[index.freqstr]
        period = parse_period(label, per_year, f"The {which} period")
        if PER_YEAR[period.freqstr] > per_year:
            raise DataError(
                f"The {which} period, {label}, is {FREQUENCY_NAMES[PER_YEAR[period.freqstr]]}, "
                f"but the dates of {source} are {FREQUENCY_NAMES[per_year]}."
            )
        position = period.asfreq(index.freq, "start" if which == "first" else "end").ordinal - index[0].ordinal
        span = f"{index[0]} to {index[-1]}"
    else:
        text = str(label).strip()
        if not (text.isdecimal() and len(text) < 10):
            raise DataError(
                f"There are no dates in {source}, so the {which} period must be a row number from 1 to "
                f"{len(index)}, not '{label}'."
            )
        position, span = int(text) - 1, f"rows 1 to {len(index)}"
    if not 0 <= position < len(index):
        raise DataError(f"The {which} period, {label}, lies outside {source} ({span}).")
    return position
