"""Which columns of a table, if any, say when each row was observed."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.numerals import as_number, is_missing, is_number
from pymc_dsge.io.table import Column, Table, bare, matching_names, show
from pymc_dsge.io.timing.spellings import dates_from_numbers, parse_date, steps_like_dates
from pymc_dsge.io.timing.timeline import SPELLINGS

_YEARS = {"year", "years", "yr", "yyyy", "jahr", "année", "annee", "año", "ano", "anno", "jaar"}
_QUARTERS = {"quarter", "quarters", "qtr", "quartal", "trimestre", "kwartaal"}
_MONTHS = {"month", "months", "monat", "mois"}
_DATES = {
    *("date", "dates", "time", "timeline", "period", "periods", "timeperiod", "observationdate", "datetime"),
    *("timestamp", "yearquarter", "yearqtr", "yearmonth", "yyyyq", "yyyyqq", "yyyymm", "datum", "fecha"),
    *("periode", "période", "periodo", "refdate", "sasdate"),
}
# These often head dates or row numbers, but may also be the name of a series.
_MAYBE = {"", "t", "obs", "observation", "index", "unnamed0"}


class DateColumn(NamedTuple):
    positions: tuple[int, ...]
    cells: list[Any]
    counts_rows: bool = False


def is_date_name(name: str) -> bool:
    return any(bare(name) in names for names in (_DATES, _YEARS, _QUARTERS, _MONTHS))


def find_date_column(table: Table, wanted: Sequence[str] | None = None) -> DateColumn | None:
    """A column among the `wanted` series is not taken for dates by its steps alone."""
    if written := written_date_columns(table):
        return DateColumn((written[0],), _cells(table.columns[written[0]]))
    if pair := _year_and_part(table):
        return pair
    named = [i for i, name in enumerate(table.names) if is_date_name(name)]
    for position in dict.fromkeys([*named, 0]):
        if found := _numbered(table, position):
            return found
    for position in named:
        cells = _cells(table.columns[position])
        if not all(map(is_missing, cells)):
            return DateColumn((position,), cells)
    for position, name in enumerate(table.names):
        cells = _cells(table.columns[position])
        numbers = [number for cell in cells if (number := as_number(cell)) is not None]
        is_full = 2 * len(numbers) > len(cells) and not matching_names(name, wanted or ())
        if is_full and steps_like_dates(list(dict.fromkeys(numbers))):
            return DateColumn((position,), cells)
        if is_full and len(numbers) > 3 and (np.diff(numbers) == -1).all():
            warn(
                f"{table.source}: column {show(name or position + 1)} counts down, yet without dates the rows are "
                "taken to be oldest first. If it counts Stata's periods, name it 'date' and pass origin='stata'."
            )
    _refuse_unknown_dates(table)
    return None


def written_date_columns(table: Table) -> list[int]:
    """The columns whose cells are dates on their face, the likeliest first."""
    ranks = {}
    for position, column in enumerate(table.columns):
        if isinstance(column, np.ndarray):
            continue
        sample = [cell for cell in column if cell is not None][:50]
        dates = [cell for cell in sample if not is_number(cell) and parse_date(cell)]
        named = is_date_name(table.names[position])
        # A column that repeats one date, such as the day of the download, does not date the rows.
        if 2 * len(dates) > len(sample) and (named or position == 0 or len(set(dates)) > 1):
            ranks[position] = (len(set(dates)) == 1, not named)
    return sorted(ranks, key=ranks.__getitem__)


def check_row_numbers(table: Table, cells: list[Any]) -> None:
    numbers = [_row_number(cell) for cell in cells]
    for row, number in enumerate(numbers):
        if number is None:
            raise DataError(f"{table.place(row)}: {show(cells[row])} is neither a date nor a row number.")
        if row and number - 1 != numbers[row - 1]:
            raise DataError(
                f"{table.place(row)}: observation {show(cells[row])} follows {show(cells[row - 1])}, so "
                "periods are skipped, repeated or not oldest first. Give every period one row, with NaN "
                "where it is missing, and number the rows upwards (in pandas, reset_index(drop=True))."
            )


def _cells(column: Column) -> list[Any]:
    cells = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if is_missing(cell) else cell for cell in cells]


def _row_number(cell: Any) -> float | None:
    # Dynare writes the rows of undated data as 1Y, 2Y, ...
    number = as_number(cell.removesuffix("Y") if isinstance(cell, str) else cell)
    return number if number is not None and number.is_integer() else None


def _year_and_part(table: Table) -> DateColumn | None:
    keys = [bare(name) for name in table.names]
    year = next((i for i, key in enumerate(keys) if key in _YEARS), None)
    if year is None:
        return None
    for position, key in enumerate(keys):
        stated = "Q" if key in _QUARTERS else "M" if key in _MONTHS else None
        if not stated and key not in ("q", "m", "period"):
            continue
        parts = _cells(table.columns[position])
        if not stated and not all(re.fullmatch(r"[QM]?\d\d?", _text(p), re.I) for p in parts if p is not None):
            continue
        prefix = stated or {"q": "Q", "m": "M"}.get(key, "")
        cells: list[Any] = []
        current = None
        for year_cell, part in zip(_cells(table.columns[year]), parts, strict=True):
            # The year is often written only beside its first quarter.
            current = current if year_cell is None else year_cell
            label = f"{_text(current)} {prefix if is_number(part) else ''}{_text(part)}"
            cells.append(None if part is None else label)
        return DateColumn((year, position), cells)
    return None


def _text(cell: Any) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell)


def _numbered(table: Table, position: int) -> DateColumn | None:
    """Dates written as numbers, or a count of the rows."""
    name, cells = table.names[position], _cells(table.columns[position])
    filled = [cell for cell in cells if cell is not None]
    named, maybe = is_date_name(name), bare(name) in _MAYBE
    numbers = [number for cell in filled if (number := as_number(cell)) is not None]
    if 2 * len(numbers) > len(filled) and dates_from_numbers(numbers):
        steps = np.abs(np.diff(numbers))
        even = len(steps) > 1 and any(np.mean(np.abs(steps - s) < 0.01) > 0.6 for s in (1, 1 / 4, 1 / 12))
        spaced = len(steps) > 1 and any(np.mean(np.abs(steps - s) < 3) > 0.6 for s in (30, 91, 365))
        years = min(numbers) >= 1800 and max(numbers) <= 2200
        if named or not name or (maybe and (even or spaced)) or (years and even):
            return DateColumn((position,), cells)
    counts = [count for cell in filled if (count := _row_number(cell)) is not None]
    if (named or maybe) and 2 * len(counts) > len(filled):
        steps = np.abs(np.diff(counts))
        if not len(steps) or np.mean(steps == 1) >= 0.5:
            return DateColumn((position,), cells, counts_rows=True)
    return None


def _refuse_unknown_dates(table: Table) -> None:
    """Taking dates for notes would hide their order and their gaps."""
    for position, column in enumerate(table.columns):
        if isinstance(column, np.ndarray):
            continue
        pattern = r"\d" if position == 0 else r"(?<![\d.])(19|20)\d\d(?!\d)"
        filled = [cell for cell in column if not is_missing(cell)]
        labels = [str(cell) for cell in filled if not is_number(str(cell).strip("%$€£() "))]
        labels = [label for label in labels if len(label) <= 40 and re.search(pattern, label)]
        if len(set(labels)) > max(1, len(filled) / 2):
            raise DataError(
                f"{table.source}: column {show(table.names[position] or position + 1)} seems to hold dates, "
                f"but {show(labels[0])} is not a known spelling. {SPELLINGS} If they are not dates, remove "
                "the column or leave it out with cells=."
            )
