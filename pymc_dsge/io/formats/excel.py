"""Excel workbooks, new (xlsx) and old (xls)."""

import io
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from pymc_dsge.errors import DataError, did_you_mean
from pymc_dsge.io import limits
from pymc_dsge.io.formats.frames import as_cell
from pymc_dsge.io.layouts.grid import Row, crop, make_table, split_header
from pymc_dsge.io.numerals import is_number
from pymc_dsge.io.table import Table, listing, matching_names

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_Sheets = dict[str, Callable[[], list[Row]]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheet(content: bytes, source: str, sheet: str | int | None) -> tuple[str, list[Row], list[str]]:
    """The sheet's name and rows, and the names of all."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = (_xlsx_sheets if content.startswith(_ZIP) else _xls_sheets)(content, source)
            return *_choose(sheets, sheet, source), list(sheets)
    except DataError:
        raise
    except Exception as error:  # On a damaged file the libraries raise almost anything.
        raise DataError(
            f"{source} cannot be read as an Excel workbook ({error}). It may be damaged, protected by a "
            "password or of another format: save it again as xlsx or CSV."
        ) from error


def read_workbook(content: bytes, source: str, sheet: str | int | None, window: tuple[slice, slice]) -> Table:
    name, rows, sheets = read_sheet(content, source, sheet)
    label = f"{source}, sheet '{name}'" if len(sheets) > 1 else source
    try:
        header, body = split_header(crop(rows, window), label)
    except DataError as error:
        if sheet is None and len(sheets) > 1:
            raise DataError(f"{error} Or choose with sheet= among {listing(sheets)}.") from None
        raise
    return make_table(label, header, body, "row")


def _choose(sheets: _Sheets, sheet: str | int | None, source: str) -> tuple[str, list[Row]]:
    names = list(sheets)
    if sheet is None:
        cells = 0
        for name in names:
            rows = sheets[name]()
            if any(is_number(cell) for row in rows for cell in row.cells):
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


def _xlsx_sheets(content: bytes, source: str) -> _Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_bytes(unpacked, limits.UNPACKED_BYTES, f"{source}, once unpacked,")
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    book = load(io.BytesIO(content), data_only=True)

    def read(name: str) -> list[Row]:
        rows, blanks = [], []
        for number, cells in enumerate(_xlsx_cells(book[name], source), 1):
            rows.append(Row(number, [_cell(cell.value) for cell in cells]))
            blanks += [c for c in cells if c.value is None and c.data_type == "n" and hasattr(c, "row")]
        if blanks:
            # A formula that was never calculated has no stored value, and would pass for missing.
            formulas = _xlsx_cells(load(io.BytesIO(content))[name], source)
            for blank in blanks:
                if formulas[blank.row - 1][blank.column - 1].data_type == "f":
                    rows[blank.row - 1].cells[blank.column - 1] = "=formula never calculated by Excel"
        return rows

    return {sheet.title: partial(read, sheet.title) for sheet in book.worksheets}


def _xlsx_cells(sheet: Any, source: str) -> list[tuple[Any, ...]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows, count = [], 0
    for row in sheet.iter_rows():
        count += len(row) + 1
        limits.check_cells(count, source)
        rows.append(row)
    return rows


def _xls_sheets(content: bytes, source: str) -> _Sheets:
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

    return {name: partial(read, name) for name in book.sheet_names()}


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
