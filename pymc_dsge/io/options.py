"""The options of `read_data`, checked once."""

import re
from dataclasses import dataclass

from pymc_dsge.errors import DataError
from pymc_dsge.io.timing.clocks import ORIGINS, zone_named

FREQUENCY_NAMES = {1: "annual", 4: "quarterly", 12: "monthly"}


@dataclass(frozen=True)
class Options:
    columns: list[str] | None = None
    start: object = None
    per_year: int | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    origin: str | None = None
    timezone: str | None = None
    # That of the program that wrote the file, where the format tells.
    usual_origin: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise DataError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.origin not in (None, *ORIGINS):
            raise DataError(f"origin must be one of {', '.join(map(repr, ORIGINS))}, not {self.origin!r}.")
        if self.timezone is not None:
            zone_named(self.timezone)


def periods_per_year(frequency: str | None) -> int | None:
    if frequency is None:
        return None
    for count, name in FREQUENCY_NAMES.items():
        if str(frequency).lower() in (name, name[0]):
            return count
    raise DataError(f"frequency must be 'quarterly', 'monthly' or 'annual', not {frequency!r}.")


def cell_range(cells: str | None) -> tuple[slice, slice]:
    """The rows and columns of a range such as B1:H200, or B1:H for all rows from the first."""
    if cells is None:
        return slice(0, None), slice(0, None)
    pattern = r"([A-Z]{1,3})([1-9][0-9]{0,6})?:([A-Z]{1,3})([1-9][0-9]{0,6})?"
    if match := re.fullmatch(pattern, re.sub(r"[\s$]", "", str(cells)).upper()):
        left, right = _column_number(match[1]), _column_number(match[3])
        top, bottom = int(match[2] or 1), int(match[4]) if match[4] else None
        if left <= right and (bottom is None or top <= bottom):
            return slice(top - 1, bottom), slice(left - 1, right)
    raise DataError(f"cells must run from top left to bottom right, as in 'B1:H200', not {cells!r}.")


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
