"""Publishers' tables that hold annual, quarterly and monthly figures together, of which one kind is read."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.numerals import as_number, is_missing
from pymc_dsge.io.options import FREQUENCY_NAMES, Options
from pymc_dsge.io.table import Table
from pymc_dsge.io.timing.spellings import STATED, Kind, Stamp, parse_date


def stamp_of(cell: Any) -> Stamp | None:
    """As `parse_date`, but a year may also be a number."""
    return parse_date(f"{cell:g}" if isinstance(cell, float) and as_number(cell) is not None else cell)


def choose_frequency(found: Collection[int], options: Options, source: str) -> int:
    """Periods a year: as asked, or else quarterly, or else the most frequent."""
    kinds = " and ".join(FREQUENCY_NAMES[count] for count in sorted(found))
    if options.per_year is not None:
        if options.per_year not in found:
            raise DataError(f"{source} has {kinds} figures, but no {FREQUENCY_NAMES[options.per_year]} ones.")
        return options.per_year
    chosen = 4 if 4 in found else max(found)
    warn(f"{source} has {kinds} figures. The {FREQUENCY_NAMES[chosen]} ones were read; choose with frequency=.")
    return chosen


def of_other_frequency(source: str, name: str, chosen: int) -> str:
    return f"{source} has no {FREQUENCY_NAMES[chosen]} figures for '{name}'. Choose another frequency=."


def one_frequency(table: Table, cells: Sequence[Any], options: Options) -> tuple[Table, list[Any]]:
    """The rows of one frequency, if there are several for the same years. A stray date or a splice is left to fail."""
    rows: dict[int, list[int]] = defaultdict(list)
    years: dict[int, set[int]] = defaultdict(set)
    for row, cell in enumerate(cells):
        if (stamp := stamp_of(cell)) is None or stamp.kind in (Kind.DAY_MONTH, Kind.PART):
            return table, list(cells)
        rows[count := STATED.get(stamp.kind, 12)].append(row)
        years[count].add(stamp.year)
    if len(rows) < 2 or min(map(len, rows.values())) < 2 or not set.intersection(*years.values()):
        return table, list(cells)
    kept = table.take(rows[chosen := choose_frequency(rows, options, table.source)])
    lost = {
        name: of_other_frequency(table.source, name, chosen)
        for name, before, after in zip(table.names, table.columns, kept.columns, strict=True)
        if all(map(is_missing, after)) and not all(map(is_missing, before))
    }
    return replace(kept, unusable=table.unusable | lost), [cells[row] for row in rows[chosen]]
