"""What every format is reduced to before its dates and numbers are interpreted."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

# An array of floats, or cells: None (empty), a float, tidied text, a date or a pandas Period.
Column = np.ndarray | list[Any]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad"))


@dataclass(frozen=True)
class Table:
    """Named columns of equal length. `rows` holds the number by which the user knows each row."""

    source: str
    names: list[str]
    columns: list[Column]
    rows: Sequence[int]
    unit: str = "row"
    # In a file an empty row may be mere spacing; in an array it is a missing observation.
    has_spacing: bool = False
    semicolons: bool = False
    # Columns left out of the result, each with the error to raise if it is asked for.
    unusable: dict[str, str] = field(default_factory=dict)
    # Of a table that was rearranged: where a cell stands in the file, given its entry in `rows` and its column.
    where: Callable[[int, int], str] | None = None
    # Whether the order of the rows is the file's.
    is_ordered: bool = True

    def place(self, position: int) -> str:
        return f"{self.source}, {self.unit} {self.rows[position]}"

    def cell_place(self, row: int, column: int) -> str:
        return self.where(self.rows[row], column) if self.where else f"{self.place(row)}, column '{self.names[column]}'"

    def take(self, positions: Sequence[int]) -> "Table":
        if len(positions) == len(self.rows):
            return self
        columns: list[Column] = [
            column[list(positions)] if isinstance(column, np.ndarray) else [column[i] for i in positions]
            for column in self.columns
        ]
        return replace(self, columns=columns, rows=[self.rows[i] for i in positions])


def tidy(text: str) -> str:
    """Text without invisible characters, and with single plain spaces between its words."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def bare(name: str) -> str:
    """A heading's letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", name.casefold())


def matching_names(name: str, known: Iterable[str]) -> list[str]:
    """`name` itself if it is known, otherwise the names that differ from it only in case, spaces and underscores."""
    known = list(known)
    if name in known:
        return [name]
    key = tidy(name).casefold()
    alike = [other for other in known if tidy(other).casefold() == key]
    return alike or [other for other in known if tidy(other).casefold().replace(" ", "_") == key.replace(" ", "_")]


def show(cell: Any) -> str:
    """A cell as a message quotes it."""
    text = f"{cell:.12g}" if isinstance(cell, float) else "" if cell is None else str(cell)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def listing(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"
