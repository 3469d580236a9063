"""The series that a download.toml describes, taken from their files and joined in one quarterly table."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from pymc_dsge.downloads.cells import read_cells
from pymc_dsge.downloads.quarters import by_quarter
from pymc_dsge.downloads.sources import Series
from pymc_dsge.errors import DataError, did_you_mean
from pymc_dsge.io import read_data
from pymc_dsge.io.formats.frames import as_cell
from pymc_dsge.io.numerals import parse_number
from pymc_dsge.io.timing.timeline import PER_YEAR, parse_period

_PER_YEAR = {"monthly": 12, "quarterly": 4, "annual": 1}


def extract(wanted: Mapping[str, Series], folder: Path) -> pd.DataFrame:
    """A column for each series, and a row for each quarter from the first value to the last."""
    cells, columns = cache(read_cells), {}
    for name, series in wanted.items():
        path = folder / series.file.name
        try:
            if series.start:
                values = read_data(path, columns=series.column, start=series.start).iloc[:, 0].dropna()
            else:
                values = _dated(*_locate(cells(path, series.sheet), series), series.frequency)
            if not values.empty:
                values = by_quarter(values, series.frequency, series.aggregate).loc[: series.last]
            if values.empty:
                raise DataError(f"It has no {series.frequency} values that make up a quarter.")
        except DataError as error:
            whose = f", published by {series.file.publisher}" if series.file.publisher else ""
            raise DataError(f"Cannot read the series {name} from {path.name}{whose}. {error}") from None
        columns[name] = values
    table = pd.DataFrame(columns)
    return table.reindex(pd.period_range(table.index.min(), table.index.max()))


def _locate(cells: pd.DataFrame, series: Series) -> tuple[list[Any], list[Any]]:
    """The cells that should hold its dates, and those of its values."""
    if series.header not in cells.index:
        raise DataError(f"It has no row {series.header}.")
    header, body = cells.loc[series.header], cells.loc[series.header + 1 :]
    for label, kept in series.where.items():
        body = body[body[_column(header, label)].isin([kept] if isinstance(kept, str) else kept)]
    if series.column is None:
        return list(header.shift(series.shift)) * len(body), list(body.to_numpy().ravel())
    return list(body[_column(header, series.dates)]), list(body[_column(header, series.column)])


def _column(header: pd.Series, label: str | int) -> int:
    names = {number: cell for number, cell in header.items() if isinstance(cell, str)}
    found = [number for number in header.index if label in (number, names.get(number))]
    if not found:
        raise DataError(f"It has no column '{label}'.{did_you_mean(str(label), names.values())}")
    if len(found) > 1:
        raise DataError(f"It has {len(found)} columns called '{label}'.")
    return found[0]


def _dated(labels: list[Any], cells: list[Any], frequency: str) -> pd.Series:
    """Notes, units, flags and signs for missing values all fall away, as they lack a date or a number."""
    values: dict[pd.Period, float] = {}
    for label, cell in zip(labels, map(as_cell, cells), strict=True):
        number = parse_number(cell, ".") if isinstance(cell, str) else cell
        if not isinstance(number, float) or pd.isna(number) or (period := _period(as_cell(label), frequency)) is None:
            continue
        if values.setdefault(period, number) != number:
            raise DataError(f"It has different values for {period}. Are they {frequency}, and of one series?")
    return pd.Series(values, dtype=float).sort_index()


@cache
def _period(label: Any, frequency: str) -> pd.Period | None:
    """None for all but a date of this frequency."""
    try:
        if frequency == "daily":
            return pd.Period(label if isinstance(label, date) else date.fromisoformat(str(label)), "D")
        period = parse_period(label, _PER_YEAR[frequency], "The date")
    except (DataError, ValueError):
        return None
    return period if PER_YEAR[period.freqstr] == _PER_YEAR[frequency] else None
