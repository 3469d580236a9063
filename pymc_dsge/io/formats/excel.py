"""Excel workbooks, new (xlsx) and old (xls)."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from pymc_dsge.errors import DataError, did_you_mean, warn
from pymc_dsge.io import limits
from pymc_dsge.io.formats.frames import as_cell
from pymc_dsge.io.layouts.across import find_periods, turned
from pymc_dsge.io.layouts.grid import Row, crop, make_table, split_header
from pymc_dsge.io.numerals import NEVER_CALCULATED, UNCALCULATED, is_number
from pymc_dsge.io.options import Options
from pymc_dsge.io.table import Table, listing, matching_names

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class _Book(NamedTuple):
    """`origin` is that of its day counts."""

    sheets: dict[str, Callable[[], list[Row]]]
    hidden: set[str]
    origin: str


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheet(content: bytes, source: str, sheet: str | int | None) -> tuple[str, list[Row], _Book]:
    """The sheet's name and rows."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = (_xlsx_book if content.startswith(_ZIP) else _xls_book)(content, source)
            return *_choose(book, sheet, source), book
    except DataError:
        raise
    except Exception as error:  # On a damaged file the libraries raise almost anything.
        raise DataError(
            f"{source} cannot be read as an Excel workbook ({error}). It may be damaged, protected by a "
            "password or of another format: save it again as xlsx or CSV."
        ) from error


def read_workbook(
    content: bytes, source: str, sheet: str | int | None, window: tuple[slice, slice], options: Options
) -> tuple[Table, Options]:
    """The options gain what the workbook says of day counts."""
    name, rows, book = read_sheet(content, source, sheet)
    sheets, options = list(book.sheets), replace(options, usual_origin=book.origin)
    label, rows = f"{source}, sheet '{name}'" if len(sheets) > 1 else source, crop(rows, window)
    try:
        if across := find_periods(rows, label):
            return turned(label, *across, "row"), options
        header, body = split_header(rows, label, options.columns)
    except DataError as error:
        if any(UNCALCULATED in row.cells for row in rows):
            raise DataError(f"{label} {NEVER_CALCULATED}") from None
        if sheet is None and len(sheets) > 1:
            raise DataError(f"{error} Or choose with sheet= among {listing(sheets)}.") from None
        raise
    return make_table(label, header, body, "row"), options


def _choose(book: _Book, sheet: str | int | None, source: str) -> tuple[str, list[Row]]:
    sheets, names = book.sheets, list(book.sheets)
    if sheet is None:
        cells = 0
        for name in sorted(names, key=book.hidden.__contains__):
            rows = sheets[name]()
            if any(is_number(cell) or cell == UNCALCULATED for row in rows for cell in row.cells):
                if name in book.hidden:
                    warn(f"{source} has numbers only in hidden sheets, of which '{name}' was read. Choose with sheet=.")
                return name, rows
            cells += sum(len(row.cells) + 1 for row in rows)
            limits.check_cells(cells, source)
        raise DataError(f"{source} has no sheet with numbers.")
    matches = matching_names(sheet, names) if isinstance(sheet, str) else []
    if not matches and str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        matches = [names[int(sheet) - 1]]
    if len(matches) != 1:
        raise DataError(
            f"{source} has no sheet {sheet!r}.{did_you_mean(str(sheet), names)} "
            f"Its sheets, numbered from 1, are {listing(names, 30)}."
        )
    return matches[0], sheets[matches[0]]()


def _xlsx_book(content: bytes, source: str) -> _Book:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(unpacked, limits.UNPACKED_BYTES, f"{source}, once unpacked,")
        # openpyxl reports this as set wherever it is left out.
        settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml"))
        is_stale = re.search(rb"fullCalcOnLoad=.(1|true)", settings) is not None
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    book = load(io.BytesIO(content), data_only=True)

    def read(name: str) -> list[Row]:
        grid = _xlsx_cells(book[name], source)
        rows = [Row(number, [_cell(cell.value) for cell in cells]) for number, cells in enumerate(grid, 1)]
        if any(not cell.value and cell.data_type == "n" and hasattr(cell, "row") for row in grid for cell in row):
            formulas = _xlsx_cells(load(io.BytesIO(content))[name], source)
            results = [grid[f.row - 1][f.column - 1] for row in formulas for f in row if f.data_type == "f"]
            for cell in _uncalculated(results, is_stale, f"{source}, sheet '{name}'"):
                rows[cell.row - 1].cells[cell.column - 1] = UNCALCULATED
        return rows

    hidden = {sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"}
    sheets: dict[str, Callable[[], list[Row]]] = {sheet.title: partial(read, sheet.title) for sheet in book.worksheets}
    return _Book(sheets, hidden, "excel1904" if book.epoch.year == 1904 else "excel")


def _uncalculated(results: list[Any], is_stale: bool, source: str) -> list[Any]:
    """A program that writes formulas stores no result, or else 0 and a request to calculate on opening."""
    calculated = {cell.column for cell in results if cell.value}
    zeros = [cell for cell in results if cell.value == 0 and cell.column not in calculated]
    if not is_stale and len(zeros) == len(results) > 2:
        warn(f"{source}: every formula has the result 0. If they were never calculated, open and save it in Excel.")
    return [cell for cell in results if cell.value is None and cell.data_type == "n"] + zeros * is_stale


def _xlsx_cells(sheet: Any, source: str) -> list[tuple[Any, ...]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows, count = [], 0
    for row in sheet.iter_rows():
        count += len(row) + 1
        limits.check_cells(count, source)
        rows.append(row)
    return rows


def _xls_book(content: bytes, source: str) -> _Book:
    import xlrd
    import xlrd.compdoc

    _check_short_streams(xlrd.compdoc.CompDoc(content, logfile=io.StringIO()))
    book = xlrd.open_workbook(file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    def read(name: str) -> list[Row]:
        sheet = book.sheet_by_name(name)
        limits.check_cells(sum(map(sheet.row_len, range(sheet.nrows))), source)
        return [Row(i + 1, [value(cell) for cell in sheet.row(i)]) for i in range(sheet.nrows)]

    def is_hidden(name: str) -> bool:
        visibility = book.sheet_by_name(name).visibility
        book.unload_sheet(name)
        return bool(visibility)

    names = book.sheet_names()
    hidden = set(filter(is_hidden, names)) if len(names) > 1 else set()
    return _Book({name: partial(read, name) for name in names}, hidden, "excel1904" if book.datemode else "excel")


def _check_short_streams(document: Any) -> None:
    """xlrd follows a small workbook's chain of sectors without looking for loops, until memory runs out."""
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a loop")
                seen.add(sector)
                sector = document.SSAT[sector]


def _cell(value: Any) -> Any:
    return str(value).upper() if isinstance(value, bool) else as_cell(value)
