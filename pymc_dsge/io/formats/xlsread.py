"""MATLAB's xlsread, for data scripts."""

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.io import files
from pymc_dsge.io.formats.excel import is_workbook, read_sheet
from pymc_dsge.io.numerals import UNCALCULATED
from pymc_dsge.io.options import cell_range
from pymc_dsge.matlab.arrays import check_size
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.values import Cell, Value, text, whole


def xlsread(script: Interpreter, args: list[Value], count: int) -> list[Value]:
    """The numbers and the text, each without its outer rows and columns that hold none."""
    if not 1 <= len(args) <= 3:
        raise ValueError("xlsread takes a file, a sheet and a range")
    folder, (name, *rest) = script.folder, args
    cells = text(rest.pop()) if len(rest) == 2 or (rest and isinstance(rest[0], str) and ":" in rest[0]) else ""
    sheet = (rest[0] if isinstance(rest[0], str) else whole(rest[0], 1)) if rest else 1
    places = [place for ending in ("", ".xls", ".xlsx") for place in folder.places(text(name) + ending)]
    for by in filter(None, map(folder.writer_of, places)):
        raise ValueError(f"{name} is written by {by}, so the copy on disk may be stale")
    place = next(filter(folder.has, places), None)
    try:
        if not (place and folder.path and is_workbook(content := files.read_bytes(folder.path / place))):
            raise ValueError(f"there is no workbook '{name}'")
        down, across = cell_range(cells or None)
        rows = [row.cells[across] for row in read_sheet(content, place, sheet)[1][down]]
    except DataError as error:
        raise ValueError(str(error)) from None
    check_size(len(rows), width := max(map(len, rows), default=0))
    numbers, words = np.full((len(rows), width), np.nan), np.full((len(rows), width), "", dtype=object)
    for i, j, cell in ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell is not None):
        if not isinstance(cell, float | str) or cell == UNCALCULATED:
            raise ValueError(f"xlsread gives a date or formula such as {cell} differently on each platform")
        (numbers if isinstance(cell, float) else words)[i, j] = cell
    raw = UnknownValueError(f"{script.where}: xlsread's third result is not supported.")
    return [_trimmed(numbers, ~np.isnan(numbers)), Cell(_trimmed(words, words != "")), raw]


def _trimmed(array: np.ndarray, filled: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(filled)
    return array[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1] if rows.size else array[:0, :0]
