"""Columns of cells to arrays of numbers, under one decimal mark for the whole table."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.numerals import GROUPING, NEVER_CALCULATED, UNCALCULATED, is_missing, is_number, parse_number
from pymc_dsge.io.options import Options
from pymc_dsge.io.table import Column, Table, show

_TWO_READINGS = "may have a decimal mark or a thousands separator. Pass decimal='.' or decimal=','."


def numeric_columns(
    table: Table, positions: Sequence[int], options: Options
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """The columns that are series, and for each of the others the reason why it is not."""
    decimal, doubtful = options.decimal, ""
    if decimal is None:
        decimal, doubtful = _decimal_mark(table, positions)
    series: dict[str, np.ndarray] = {}
    unusable = dict(table.unusable)
    for position in positions:
        name, column = table.names[position], table.columns[position]
        try:
            values = _values(table, position, decimal, doubtful)
            if not name:
                if not np.isnan(values).all() and options.columns is None:
                    warn(f"{table.source}: column {position + 1} has numbers but no name, and was left out.")
            elif name in series and not np.array_equal(values, series[name], equal_nan=True):
                raise DataError(f"{table.source} has two different columns named '{name}'. Rename one.")
            elif name not in unusable:
                series[name] = values
        except DataError as error:
            if name:
                series.pop(name, None)
                unusable[name] = str(error)
                if options.columns is None and mostly_numbers(column):
                    warn(f"{error} The column was left out.")
    return series, unusable


def mostly_numbers(column: Column) -> bool:
    filled = [cell for cell in column if not is_missing(cell)]
    return 2 * sum(
        isinstance(cell, float) or cell == UNCALCULATED or any(map(str.isdigit, str(cell)[:2])) for cell in filled
    ) >= len(filled)


def _values(table: Table, position: int, decimal: str, doubtful: str) -> np.ndarray:
    column = table.columns[position]
    if isinstance(column, np.ndarray):
        return column
    values = np.full(len(column), np.nan)
    for row, cell in enumerate(column):
        if is_missing(cell):
            continue
        value = parse_number(cell, decimal) if isinstance(cell, str) else cell
        if isinstance(value, float) and not (isinstance(cell, str) and any(m in cell for m in doubtful)):
            values[row] = value
            continue
        if cell == UNCALCULATED:
            raise DataError(f"{table.cell_place(row, position)} {NEVER_CALCULATED}")
        if not is_number(cell):
            problem = "is not a number. Correct it, or leave the cell empty if the value is missing."
        elif value is None:
            problem = f"is not a number with '{decimal}' as the decimal mark. Correct it, or pass decimal=."
        else:
            problem = _TWO_READINGS
        raise DataError(f"{table.cell_place(row, position)}: {show(cell)} {problem}")
    return values


def _decimal_mark(table: Table, positions: Sequence[int]) -> tuple[str, str]:
    """The mark that the cells point to, and the marks whose meaning they leave open."""
    votes: Counter[str] = Counter()
    grouped = set()
    for position in positions:
        column = table.columns[position]
        if isinstance(column, np.ndarray):
            continue
        for cell in column:
            if not isinstance(cell, str) or not ("." in cell or "," in cell):
                continue
            marks = [mark for mark in GROUPING if parse_number(cell, mark) is not None]
            if len(marks) == 1:
                votes[marks[0]] += 1
                if GROUPING[marks[0]] in cell:
                    grouped.add(marks[0])
    if not votes:
        # Semicolons come from the countries where 1.234 is a thousand and more.
        return ".", ".," if table.semicolons else ","
    decimal = "," if votes[","] > votes["."] else "."
    return decimal, "" if decimal in grouped else GROUPING[decimal]
