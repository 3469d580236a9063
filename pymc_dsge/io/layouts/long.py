"""Long tables, with one row for each series and period, as SDMX-CSV, Eurostat, the OECD and the SNB give them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.layouts.labels import as_label, is_flag, series_names
from pymc_dsge.io.numerals import is_missing, is_number
from pymc_dsge.io.options import Options
from pymc_dsge.io.table import Column, Table, bare, matching_names, show
from pymc_dsge.io.timing.column import DateColumn, is_date_name, written_date_columns
from pymc_dsge.io.timing.frequencies import choose_frequency, of_other_frequency, stamp_of
from pymc_dsge.io.timing.spellings import Kind

_VALUES = ("obsvalue", "value", "values", "observationvalue", "wert", "valeur", "valor", "waarde")


def widened(table: Table, dates: DateColumn, options: Options) -> tuple[Table, DateColumn]:
    """With a column for each series, if the table is long. Otherwise as it is."""
    heads = [bare(name) for name in table.names]
    value = next((heads.index(name) for name in _VALUES if name in heads), None)
    rows = [row for row, cell in enumerate(dates.cells) if cell is not None]
    counts = Counter(dates.cells[row] for row in rows)
    repeated = sum(count for count in counts.values() if count > 1)
    is_sdmx = "obsvalue" in heads
    if not (is_sdmx or 2 * repeated > len(rows) or (value is not None and repeated > 2)):
        return table, dates
    skipped = {*dates.positions, *written_date_columns(table)}
    others = [i for i, name in enumerate(table.names) if i not in skipped and not _is_no_key(name)]
    values = [value] if value is not None else [i for i in others if _holds_numbers(table.columns[i])]
    keys = _keys(table, dates, [i for i in others if i not in values], value, rows)
    series: dict[tuple[str, ...], dict[Any, int]] = defaultdict(dict)
    for row, cell in enumerate(dates.cells):
        if not any(is_number(table.columns[i][row]) for i in values) and not stamp_of(cell):
            continue
        own = series[key := tuple(as_label(table.columns[i][row]) for i in keys)]
        if cell in own and len(keys):
            raise DataError(
                f"{table.source} is in long form, and gives {'.'.join(key)} twice for {show(cell)}, in {table.unit}s "
                f"{table.rows[own[cell]]} and {table.rows[row]}. Keep one."
            )
        own[cell] = row
    if len(series) < 2 or not values:
        return table, dates
    names = series_names([table.names[i] for i in keys], list(series))
    found = {
        name if len(values) == 1 else f"{table.names[i]}.{name}": (i, own)
        for name, own in zip(names, series.values(), strict=True)
        for i in values
    }
    return _side_by_side(table, found, options)


def _is_no_key(name: str) -> bool:
    """The dates show the frequency, so a series has one name in all."""
    return is_flag(name) or is_date_name(name) or bare(name).startswith("freq")


def _holds_numbers(column: Column) -> bool:
    return 2 * sum(map(is_number, column)) > sum(not is_missing(cell) for cell in column)


def _keys(table: Table, dates: DateColumn, candidates: list[int], value: int | None, rows: list[int]) -> list[int]:
    """The columns that tell one series from another. All of them count, or series of different years could be spliced.

    Those after the value mostly describe one observation, and count only where they must, or give its unit.
    """
    labels = {i: [as_label(table.columns[i][row]) for row in rows] for i in candidates}
    when = [dates.cells[row] for row in rows]

    def follows_date(i: int) -> bool:
        by_date = dict(zip(when, labels[i], strict=True))
        changes = sum(a != b for a, b in pairwise(by_date.values()))
        return 2 * changes > len(by_date) and len(set(zip(when, labels[i], strict=True))) == len(by_date)

    def distinct(columns: Sequence[int]) -> int:
        return len(set(zip(when, *(labels[i] for i in columns), strict=True)))

    varying = [i for i in candidates if len(set(labels[i])) > 1 and not follows_date(i)]
    keys = [i for i in varying if value is None or i < value or bare(table.names[i]).startswith("unit")]
    for i in varying:
        if not _has_fractions(table.columns[i]) and distinct([*keys, i]) > distinct(keys):
            keys.append(i)
    # Any that only repeats what those say may give a better name.
    count = len(set(zip(*(labels[i] for i in keys), strict=True)))
    return [i for i in varying if len(set(zip(*(labels[j] for j in (*keys, i)), strict=True))) == count]


def _has_fractions(column: Column) -> bool:
    return any(is_number(cell) and not as_label(cell).isdigit() for cell in column)


def _per_year(cells: Sequence[Any]) -> int | None:
    """Of one series whose dates are days or months, by their spacing."""
    stamps = [stamp for cell in cells if (stamp := stamp_of(cell)) and stamp.kind in (Kind.CALENDAR, Kind.ISO_MONTH)]
    steps = np.diff(np.unique([12 * stamp.year + stamp.part for stamp in stamps]))
    return {1: 12, 3: 4, 12: 1}.get(int(steps.min())) if steps.size > 1 and len(stamps) == len(cells) else None


def _side_by_side(
    table: Table, series: dict[str, tuple[int, dict[Any, int]]], options: Options
) -> tuple[Table, DateColumn]:
    """`series` gives each one's column in the long table, and its row for each date."""
    unusable = dict(table.unusable)
    if wanted := {name for each in options.columns or () for name in matching_names(each, series)}:
        # Those not asked for must not decide the frequency or the span. They stay, empty, to be named in messages.
        series = {name: (i, own if name in wanted else {}) for name, (i, own) in series.items()}
    frequencies = {name: count for name, (_, own) in series.items() if own and (count := _per_year(list(own)))}
    if len(set(frequencies.values())) > 1:
        chosen = choose_frequency(set(frequencies.values()), options, table.source)
        for name in (name for name, count in frequencies.items() if count != chosen):
            unusable[name] = of_other_frequency(table.source, name, chosen)
            del series[name]
    first = {cell: row for _, own in reversed(series.values()) for cell, row in own.items()}
    limits.check_cells(len(first) * len(series), table.source)
    members, cells = list(series.values()), list(first)
    columns: list[Column] = [[table.columns[i][own[at]] if at in own else None for at in cells] for i, own in members]
    date_at = {table.rows[row]: cell for cell, row in first.items()}

    def where(number: int, position: int) -> str:
        i, own = members[position - 1]
        return f"{table.place(own[date_at[number]])}, column '{table.names[i]}'"

    rows = [table.rows[row] for row in first.values()]
    wide = replace(table, names=["date", *series], columns=[cells, *columns], rows=rows, unusable=unusable)
    return replace(wide, where=where, is_ordered=False), DateColumn((0,), cells)
