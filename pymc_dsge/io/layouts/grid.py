"""Finding the table in a sheet of cells: below the titles, above the footnotes."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io import limits
from pymc_dsge.io.layouts.labels import UNITS, describes, is_code
from pymc_dsge.io.numerals import as_number, is_missing, is_number
from pymc_dsge.io.table import Column, Table, matching_names, show
from pymc_dsge.io.timing.column import is_date_name
from pymc_dsge.io.timing.spellings import parse_date, steps_like_dates

_NOTE = re.compile(
    r"#\s|[*©]|```|(data )?(sources?|notes?|quelle|copyright|last updated?|updated|exported|generated)\b", re.I
)


class Row(NamedTuple):
    number: int
    cells: list[Any]

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else None


def is_value(cell: Any) -> bool:
    return is_number(cell) or parse_date(cell) is not None


def crop(rows: list[Row], window: tuple[slice, slice]) -> list[Row]:
    return [Row(row.number, row.cells[window[1]]) for row in rows[window[0]]]


def split_header(rows: list[Row], source: str, wanted: Sequence[str] | None) -> tuple[Row, list[Row]]:
    """The row of names and the rows of data. A row that holds `wanted` series is the one of names."""
    first, labels = _below_descriptions(rows) or (next((i for i, row in enumerate(rows) if _is_data(row)), None), None)
    if first is None:
        first = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), None)
    if first is None:
        raise DataError(f"{source} has no rows of numbers.")
    numeric = {i for row in rows[first : first + 50] for i, cell in enumerate(row.cells) if is_number(cell)}
    numeric -= {labels}
    about = {i for i in range(first) if labels is not None and describes(rows[i].at(labels))}
    worded = [i for i in range(first) if any(map(is_text, rows[i].cells))]
    ranks = {i: _header_rank(rows[i], numeric, wanted, i in about) for i in worded}
    if not ranks:
        raise DataError(
            f"{source} has no names above its first numbers, {show(rows[first].filled[0])}. "
            "Put the name of each series at the top of its column."
        )
    header, *others = sorted(ranks, key=lambda i: (ranks[i], i), reverse=True)
    if others and ranks[others[0]] == ranks[header] and rows[others[0]].cells != rows[header].cells and not wanted:
        warn(
            f"{source} has names in rows {rows[others[0]].number} and {rows[header].number}, and the latter were "
            "taken. For the others, ask for them with columns=."
        )
    notes = [rows[i] for i in range(header + 1, first) if i not in about]
    return rows[header], _without_footnotes(notes + rows[first:])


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


def is_text(cell: Any) -> bool:
    return not (is_missing(cell) or is_value(cell))


def _below_descriptions(rows: list[Row]) -> tuple[int, int] | None:
    """The first row of data and its column of dates. Only above dates does a word such as "currency" label its row."""
    first = next((i for i, row in enumerate(rows) if _is_data(row) and not any(map(describes, row.cells))), None)
    if first is not None:
        for column in range(len(rows[first].cells)):
            if _are_dates([row.at(column) for row in rows[first : first + 8] if row.filled]):
                # A row that is dated there is data, whatever else it holds.
                dated = (i for i in range(first) if is_value(rows[i].at(column)) and _is_data(rows[i]))
                return next(dated, first), column
    return None


def _are_dates(cells: list[Any]) -> bool:
    if not is_number(cells[0]):
        return parse_date(cells[0]) is not None
    return steps_like_dates([number for cell in cells if (number := as_number(cell)) is not None])


def _is_data(row: Row) -> bool:
    """A title may hold a number or a date too, but after a label and seldom two."""
    filled = row.filled
    if not filled:
        return False
    if is_number(filled[0]) or (len(filled) > 1 and is_value(filled[0])):
        return True
    return sum(map(is_value, filled)) > 1


def _header_rank(row: Row, numeric: set[int], wanted: Sequence[str] | None, is_about: bool) -> tuple[int, ...]:
    """Of names, descriptions and units, the names cover the numbers, differ, and are single words or codes."""
    labels = {i: str(cell) for i, cell in enumerate(row.cells) if cell is not None and not is_value(cell)}
    names = {label for i, label in labels.items() if i in numeric}
    asked = sum(bool(matching_names(name, names)) for name in wanted or ())
    is_about = is_about or all(map(UNITS.fullmatch, names))
    return (
        asked,
        2 * len(names) >= len(numeric) and not is_about,
        len(names),
        any(map(is_date_name, labels.values())),
        is_code(row.cells[0]),
        sum(" " not in name for name in names),
        sum(name.isidentifier() for name in labels.values()),
        sum(not (name.istitle() and name.isalpha()) for name in names),
    )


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
    return any(map(is_text, filled)) and not any(map(is_value, filled))


def _is_plainly_note(row: Row) -> bool:
    first = str(row.filled[0])
    return (len(first) > 1 and _NOTE.match(first) is not None) or first.count(" ") > 1
