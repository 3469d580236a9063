"""A published file as rows of cells, with nothing guessed about its layout."""

import csv
import io
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io import files
from pymc_dsge.io.formats.excel import is_workbook, read_sheet


def read_cells(path: Path, sheet: str | None) -> pd.DataFrame:
    """Of a sheet, a CSV file or R data. Rows and columns are numbered from 1."""
    content = files.read_bytes(path)
    rows: list[Any]
    if path.suffix.lower() in (".rda", ".rdata"):
        rows = _r_rows(path)
    elif is_workbook(content):
        rows = [row.cells for row in read_sheet(content, path.name, sheet)[1]]
    else:
        rows = list(csv.reader(io.StringIO(files.decode(content, path.name, None, quiet=True))))
    width = max(map(len, rows), default=0)
    padded = [[*row, *[None] * (width - len(row))] for row in rows]
    return pd.DataFrame(padded, range(1, len(rows) + 1), range(1, width + 1), dtype=object)


def _r_rows(path: Path) -> list[Any]:
    """The file's one data frame as R would write it: the names first, and the rows' own names in the first column."""
    import rdata

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": lambda days, _: pd.to_datetime(days, unit="D")}
    try:
        with warnings.catch_warnings():
            # A tibble is read as the data frame that it also is.
            warnings.filterwarnings("ignore", 'Missing constructor for R class "(spec_)?tbl')
            objects = rdata.read_rda(path, constructor_dict=classes)
    except Exception as error:  # On a damaged file the library raises almost anything.
        raise DataError(f"{path.name} cannot be read as R data ({error}).") from error
    frames = [each for each in objects.values() if isinstance(each, pd.DataFrame)]
    if len(frames) != 1:
        raise DataError(f"{path.name} must hold one data frame, but holds {len(frames)}.")
    return [[None, *frames[0].columns], *frames[0].itertuples(name=None)]
