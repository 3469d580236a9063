"""Finding the table in a sheet of cells: below the titles, above the footnotes."""

import re
from typing import Any, NamedTuple

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.numerals import is_missing, is_number
from pymc_dsge.io.table import Column, Table, show
from pymc_dsge.io.timing.column import is_date_name
from pymc_dsge.io.timing.spellings import parse_date

_NOTE = re.compile(
    r"#\s|[*©]|```|(data )?(sources?|notes?|quelle|copyright|last updated?|updated|exported|generated)\b", re.I
)


class Row(NamedTuple):
    number: int
    cells: list[Any]

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


def is_value(cell: Any) -> bool:
    return is_number(cell) or parse_date(cell) is not None


def crop(rows: list[Row], window: tuple[slice, slice]) -> list[Row]:
    return [Row(row.number, row.cells[window[1]]) for row in rows[window[0]]]


def split_header(rows: list[Row], source: str) -> tuple[Row, list[Row]]:
    """The row of names and the rows of data."""
    first = next((i for i, row in enumerate(rows) if _is_data(row)), None)
    if first is None:
        first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), None)
    if first is None:
        raise DataError(f"{source} has no rows of numbers.")
    _refuse_dates_across(rows[: first + 2], source)
    numeric = {i for row in rows[first : first + 50] for i, cell in enumerate(row.cells) if is_number(cell)}
    candidates = [i for i in range(first) if any(map(_is_text, rows[i].cells))]
    if not candidates:
        raise DataError(
            f"{source} has no names above its first numbers, {show(rows[first].filled[0])}. "
            "Put the name of each series at the top of its column."
        )
    header = max(candidates, key=lambda i: (*_header_rank(rows[i], numeric), i))
    return rows[header], _without_footnotes(rows[header + 1 :])


def make_table(source: str, header: Row, body: list[Row], unit: str, *, semicolons: bool = False) -> Table:
    width = max(len(row.cells) for row in [header, *body])
    limits.check_cells(width * len(body), source)
    names = [_name(cell) for cell in header.cells] + [""] * (width - len(header.cells))
    columns = [[row.cells[i] if i < len(row.cells) else None for row in body] for i in range(width)]
    # An empty margin on the left must not hide which column comes first.
    left = next(i for i in range(width) if names[i] or any(cell is not None for cell in columns[i]))
    kept: list[Column] = list(columns[left:])
    numbers = [row.number for row in body]
    return Table(source, names[left:], kept, numbers, unit, has_spacing=True, semicolons=semicolons)


def _name(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:g}"
    name = "" if cell is None else str(cell).removeprefix("# ")
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == "'" else name


def _is_text(cell: Any) -> bool:
    return not (is_missing(cell) or is_value(cell))


def _is_data(row: Row) -> bool:
    """A title may hold a number or a date too, but after a label and seldom two."""
    filled = row.filled
    if not filled:
        return False
    if is_number(filled[0]) or (len(filled) > 1 and is_value(filled[0])):
        return True
    return sum(map(is_value, filled)) > 1


def _header_rank(row: Row, numeric: set[int]) -> tuple[int, bool, int]:
    """Of names, descriptions and units, the names cover the numbers, differ, and are single words."""
    labels = {i: str(cell) for i, cell in enumerate(row.cells) if cell is not None and not is_value(cell)}
    names = {label for i, label in labels.items() if i in numeric}
    return len(names), any(map(is_date_name, labels.values())), sum(map(str.isidentifier, labels.values()))


def _refuse_dates_across(rows: list[Row], source: str) -> None:
    for row in rows:
        dates = {cell for cell in row.filled if not is_number(cell) and parse_date(cell)}
        if len(dates) > max(2, len(row.filled) / 2) and not any(map(is_number, row.filled)):
            raise DataError(f"{source} has its dates across row {row.number}. Transpose it: each series is a column.")


def _without_footnotes(body: list[Row]) -> list[Row]:
    end = len(body)
    while end and _may_be_footnote(body[end - 1]):
        end -= 1
    # A word straight under the last numbers is more likely a mistyped value than a note.
    while end < len(body) and body[end].filled and not _is_plainly_note(body[end]):
        end += 1
    return body[:end]


def _may_be_footnote(row: Row) -> bool:
    filled = row.filled
    if not filled or (_NOTE.match(str(filled[0])) and sum(map(is_value, filled)) < 2):
        return True
    return any(map(_is_text, filled)) and not any(map(is_value, filled))


def _is_plainly_note(row: Row) -> bool:
    first = str(row.filled[0])
    return (len(first) > 1 and _NOTE.match(first) is not None) or first.count(" ") > 1
