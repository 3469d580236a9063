"""CSV and its relatives: cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io import limits
from pymc_dsge.io.layouts.across import find_periods, turned
from pymc_dsge.io.layouts.grid import Row, crop, is_value, make_table, split_header
from pymc_dsge.io.numerals import is_number
from pymc_dsge.io.options import Options
from pymc_dsge.io.table import Table, tidy
from pymc_dsge.io.timing.spellings import parse_date

_SAMPLE_LINES = 200
_SAMPLE_CELLS = 50


def read_delimited(text: str, source: str, window: tuple[slice, slice], options: Options) -> Table:
    if text.lstrip()[:1] in ("{", "[") or re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.I):
        raise DataError(f"{source} holds HTML, XML or JSON and not a table. Save the data as CSV or xlsx.")
    limits.check_cells(text.count("\n"), source)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines[:_SAMPLE_LINES], options.decimal)
    count = len(text.split(maxsplit=limits.CELLS)) if delimiter == " " else text.count(delimiter) + len(lines)
    limits.check_cells(count, source)
    rows = crop(list(_rows(lines, delimiter, source)), window)
    # The SNB's portal parts cells with semicolons, but its decimal mark is a point.
    semicolons = delimiter == ";" and not re.match(r'"?CubeId\b', text)
    if across := find_periods(rows, source):
        table = turned(source, _line_up(*across, delimiter, source), across[1], "line")
        return replace(table, semicolons=semicolons)
    header, body = split_header(rows, source, options.columns)
    header = _line_up(header, body, delimiter, source)
    return make_table(source, header, body, "line", semicolons=semicolons)


def _records(lines: list[str], delimiter: str) -> Any:
    if delimiter == " ":
        # numpy.savetxt puts a hash before the names.
        lines = [tidy(line).removeprefix("# ") for line in lines]
    return csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)


def _rows(lines: list[str], delimiter: str, source: str) -> Iterator[Row]:
    number = 1
    try:
        reader = _records(lines, delimiter)
        for record in reader:
            for line in lines[number : reader.line_num]:
                if any(is_value(tidy(cell)) for cell in line.split(delimiter)):
                    raise DataError(f"{source}, line {number}: a quotation mark is opened and not closed.")
            yield Row(number, [tidy(cell) or None for cell in record])
            number = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise DataError(f"{source}, line {number} cannot be split into cells: {error}.") from error


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """The one that gives the most numbers and dates. The comma loses ties: it may be a decimal mark."""
    if re.match(r"[^\t]*\\time(_period)?\t", lines[0], re.I):
        return "\t"  # Eurostat's, whose flags make its values look like text.
    scores = {delimiter: _score(lines, delimiter) for delimiter in "\t;|,"}
    if decimal == "," and not any(re.search(r"\D,|,\D", line) for line in lines):
        del scores[","]
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    return " " if _score(lines, " ") else "\t"


def _score(lines: list[str], delimiter: str) -> int:
    try:
        records = [record for line in lines for record in _records([line[:2000]], delimiter) if len(record) > 1]
    except csv.Error:
        return 0
    return sum(is_value(tidy(cell)) for record in records for cell in islice(record, _SAMPLE_CELLS))


def _line_up(header: Row, body: list[Row], delimiter: str, source: str) -> Row:
    """The header, once it is known that no row has its values under the wrong names."""
    rows = [row for row in body if any(map(is_number, row.cells))]
    width = len(header.cells)
    if rows and all(len(row.cells) == width + 1 and row.cells[-1] is not None for row in rows):
        # R writes no name above the row names.
        labels = [row.cells[0] for row in rows]
        counted = width > 1 and labels == [str(i + 1) for i in range(len(rows))]
        if counted or all(parse_date(label) and not is_number(label) for label in labels):
            return Row(header.number, [None, *header.cells])
    named = max(i + 1 for i, cell in enumerate(header.cells) if cell is not None)
    for row in rows:
        if any(row.cells[width:]) or (delimiter == " " and len(row.cells) < width):
            cure = "Give every line one cell for each name."
            if delimiter == "," and len(row.cells) > width:
                cure += " Numbers with decimal commas need quotes or semicolons, and decimal=','."
            raise DataError(
                f"{source}, line {row.number} has {len(row.cells)} cells, but the names on line "
                f"{header.number} have {width}. {cure}"
            )
    if short := next((row for row in rows if len(row.cells) < named), None):
        warn(f"{source}, line {short.number} has fewer cells than names; the last were taken as missing.")
    return header
