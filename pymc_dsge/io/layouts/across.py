"""Tables with a row for each series and the periods across, as Stats SA, the IMF and the World Bank give them."""

import re
from typing import Any

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.layouts.grid import Row, is_text, is_value
from pymc_dsge.io.layouts.labels import as_label, describes, series_names
from pymc_dsge.io.numerals import as_number, is_number
from pymc_dsge.io.table import Column, Table
from pymc_dsge.io.timing.frequencies import stamp_of
from pymc_dsge.io.timing.spellings import Kind, parse_date, steps_like_dates

_ROWS_SEARCHED = 60
# Eurostat's corner, as in "freq,unit,geo\TIME_PERIOD". Its values are followed by flags, as in "1.5 p" and ": c".
_EUROSTAT, _FLAGGED = re.compile(r"(.+)\\time(_period)?", re.I), re.compile(r" ?[a-z@]{1,4}$")


def find_periods(rows: list[Row], source: str) -> tuple[Row, list[Row]] | None:
    """The row of periods and the rows below it, if the periods run across."""
    for at, row in enumerate(rows[:_ROWS_SEARCHED]):
        below = rows[at + 1 :]
        if below and (joined := _years_over_parts(row, below[0])):
            row, below = joined, below[1:]
        if len(row.filled) > 3 and is_value(row.filled[0]) and is_text(row.filled[-1]) and _is_first(at, rows):
            # The labels may stand on the right.
            row, *below = (Row(r.number, _padded(r, len(row.cells))[::-1]) for r in [row, *below])
        if places := _periods_in(row, [earlier for earlier in rows[:at] if earlier.filled]):
            body = [each for each in below if any(_has_digit(cell) for cell in each.cells[places[0] :])]
            labels = [cell for each in body[:20] for cell in each.cells[: places[0]] if not is_number(cell)]
            dated = {cell for each in body[:20] for cell in each.cells[:1] if not is_number(cell) and parse_date(cell)}
            if not any(map(is_text, labels)) or len(dated) > 1:
                if _is_first(at, rows) and not is_number(row.cells[places[0]]):
                    raise DataError(
                        f"{source} has dates across row {row.number}, but no names of series on their left. "
                        "Give each row a name, or transpose the table."
                    )
                continue
            return row, body
    return None


def _is_first(at: int, rows: list[Row]) -> bool:
    return not any(row.filled for row in rows[:at])


def _padded(row: Row, width: int) -> list[Any]:
    return row.cells + [None] * (width - len(row.cells))


def _has_digit(cell: Any) -> bool:
    return is_number(cell) or (isinstance(cell, str) and len(cell) < 25 and cell.lstrip("-(")[:1].isdigit())


def _years_over_parts(years: Row, parts: Row) -> Row | None:
    """Two rows as one, where each year stands over its quarters or months, or over the first of them."""
    cells, year, count = [], None, 0
    for i, part in enumerate(parts.cells):
        above = years.cells[i] if i < len(years.cells) else None
        if above is not None:
            year = stamp.year if (stamp := stamp_of(above)) and stamp.kind is Kind.YEAR else None
        is_period = year and is_text(part) and parse_date(f"{year} {part}")
        cells.append(f"{year} {part}" if is_period else part or above)
        count += bool(is_period)
    return Row(parts.number, cells) if count > 2 else None


def _periods_in(row: Row, above: list[Row]) -> list[int]:
    """The places of a row's periods, if it has nothing else but headings."""
    places = [i for i, cell in enumerate(row.cells) if is_number(cell) or parse_date(cell)]
    cells = [row.cells[i] for i in places]
    if len(cells) < (3 if above else 2) or len(set(cells)) < len(cells) or (above and describes(row.cells[0])):
        return []
    numbers = [number for cell in cells if (number := as_number(cell)) is not None]
    if len(numbers) < len(cells):
        # Years may stand among quarters, but one date followed by numbers is an observation.
        are_dates = all(map(stamp_of, cells)) and len(cells) - len(numbers) > 1
        return places if are_dates and 2 * len(cells) > sum(cell is not None for cell in row.cells[places[0] :]) else []
    is_named = any(sum(is_text(cell) for cell in each.cells[places[0] : places[-1] + 1]) > 1 for each in above)
    return places if places[0] > 0 and not is_named and steps_like_dates(numbers) else []


def turned(source: str, header: Row, body: list[Row], unit: str) -> Table:
    """With the periods down the first column. Columns between the periods hold flags, and are dropped."""
    places = [i for i, cell in enumerate(header.cells) if is_number(cell) or parse_date(cell)]
    limits.check_cells(len(places) * len(body), source)
    padded = [_padded(row, len(header.cells)) for row in body]
    headings = [as_label(cell) for cell in header.cells[: places[0]]]
    keys = [tuple(map(as_label, cells[: places[0]])) for cells in padded]
    columns: list[Column] = [[cells[i] for i in places] for cells in padded]
    if corner := _EUROSTAT.fullmatch(headings[-1]):
        columns = [[_FLAGGED.sub("", c) or None if isinstance(c, str) else c for c in column] for column in columns]
        if len(headings) == 1 and all(key[0].count(",") == corner[1].count(",") for key in keys):
            headings, keys = corner[1].split(","), [tuple(key[0].split(",")) for key in keys]

    def where(number: int, position: int) -> str:
        return f"{source}, {unit} {body[position - 1].number}, under {as_label(header.cells[number - 1])}"

    names, periods = series_names(headings, keys), [header.cells[i] for i in places]
    return Table(source, ["date", *names], [periods, *columns], [i + 1 for i in places], "column", where=where)
