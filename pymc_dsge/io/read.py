"""`read_data`: any supported source to one clean kind of DataFrame."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io import files
from pymc_dsge.io.assemble import assemble
from pymc_dsge.io.formats.delimited import read_delimited
from pymc_dsge.io.formats.excel import is_workbook, read_workbook
from pymc_dsge.io.formats.frames import read_frame
from pymc_dsge.io.formats.script import read_script
from pymc_dsge.io.formats.stored import read_stored, stored_format
from pymc_dsge.io.formats.workspace import read_workspace
from pymc_dsge.io.options import Options, cell_range, periods_per_year
from pymc_dsge.io.selection import select_columns
from pymc_dsge.io.table import Table
from pymc_dsge.matlab.folder import read_saved
from pymc_dsge.matlab.octave_text import is_octave_text

FrameReader = Callable[[pd.DataFrame, Options], pd.DataFrame]


def read_data(
    source: str | Path | pd.DataFrame,
    *,
    columns: Sequence[str] | None = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    start: str | None = None,
    frequency: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    origin: str | None = None,
    timezone: str | None = None,
) -> pd.DataFrame:
    """Read time series from a CSV, Excel, Stata, Parquet or MATLAB file, or check those of a DataFrame.

    They may be columns, rows with the periods across, or stacked in a long table. See docs/data.md.

    Parameters
    ----------
    source : DataFrame, str or Path
        A DataFrame, a path or the name of a shipped sample.
        Without an extension, .m, .mat, .csv, .xls and .xlsx are tried.
    columns : str or list of str, optional
        Return only these series, matched regardless of letter case. All must be usable. By default, all that are.
    sheet : str or int, optional
        The name of an Excel sheet, or its number from 1. By default the first visible one that holds numbers.
    cells : str, optional
        The part of a sheet or CSV file to read, names included, such as "B1:H200". By default, the whole.
    start : str, optional
        The period of the first row of undated data, such as "1990Q1". By default they stay undated.
    frequency : {"quarterly", "monthly", "annual"}, optional
        Needed where the dates do not tell. Of a table with several frequencies, the one to read.
    dayfirst : bool, optional
        Whether 01/04/2000 is the first of April, where the dates do not tell.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers do not tell.
    encoding : str, optional
        Of a text file that is not UTF-8, UTF-16, UTF-32 or Windows-1252.
    origin : {"excel", "excel1904", "matlab", "stata", "unix"}, optional
        Whose day counts the dates are. By default the likeliest, with a warning if another is as likely.
    timezone : str, optional
        The place whose calendar counts, such as "Africa/Johannesburg", where dates have a time of day. Times without
        a zone of their own are then taken as UTC. By default dates are read as written.

    Returns
    -------
    pandas.DataFrame
        It has float64 columns with NaN for missing values. Its index is named "time" and runs oldest first without
        gaps: a quarterly, monthly or annual PeriodIndex, or a RangeIndex if there are no dates. A column that holds
        text is left out, and asking a model to use it is an error that names the cell.

    Examples
    --------
    >>> data = dsge.read_data("smets_wouters_us", columns=["inflation", "fed_funds_rate"])
    >>> data.loc["1984Q1":"2004Q4"].shape
    (84, 2)
    """
    wanted = None if columns is None else [columns] if isinstance(columns, str) else list(columns)
    given = {"sheet": sheet, "cells": cells, "start": start, "frequency": frequency, "dayfirst": dayfirst}
    given |= {"decimal": decimal, "encoding": encoding, "origin": origin, "timezone": timezone}
    reading = {name: value for name, value in given.items() if value is not None}
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        _refuse_options("a DataFrame", sheet=sheet, cells=cells, encoding=encoding)
        data = read_frame(source, _options(wanted, reading))
    elif isinstance(source, str | Path):
        path = files.locate(str(source))
        content, options = read_file(path, wanted, reading)
        data = assemble(content, options) if isinstance(content, Table) else content
        data.attrs["source"] = path.name
        if reading:
            data.attrs["reading"] = {name: x if isinstance(x, bool | int) else str(x) for name, x in reading.items()}
    else:
        raise DataError(f"Data must be a path or a DataFrame of named series, not {type(source).__name__}.")
    return data if wanted is None else select_columns(data, wanted)


def _options(wanted: list[str] | None, reading: Mapping[str, Any]) -> Options:
    plain = {name: reading.get(name) for name in ("start", "dayfirst", "decimal", "origin", "timezone")}
    return Options(wanted, per_year=periods_per_year(reading.get("frequency")), **plain)


def read_file(
    path: Path, wanted: list[str] | None, reading: Mapping[str, Any], of_frame: FrameReader = read_frame
) -> tuple[Table | pd.DataFrame, Options]:
    """A sheet's or a text's cells, or what `of_frame` makes of a stored DataFrame, or MATLAB's series.

    `reading` has `read_data`'s options. Those returned have gained what the file itself says.
    """
    options, (sheet, cells, encoding) = _options(wanted, reading), map(reading.get, ("sheet", "cells", "encoding"))
    content, name = files.read_bytes(path), path.name
    suffix = path.suffix.lower()
    if suffix in (".m", ".mat") or is_octave_text(content):
        _refuse_options(name, sheet=sheet, cells=cells)
        if suffix == ".m" and not is_octave_text(content):
            variables = read_script(files.decode(content, name, encoding, quiet=True), path)
        else:
            variables = read_saved(content, name)
        return read_workspace(variables, name, options), options
    if kind := stored_format(content, suffix):
        _refuse_options(name, sheet=sheet, cells=cells, encoding=encoding)
        frame, options = read_stored(kind, content, name, options)
        return of_frame(frame, options), options
    # Downloads are often text under an Excel name, or the reverse, so the content decides.
    if is_workbook(content):
        return read_workbook(content, name, sheet, cell_range(cells), options)
    _refuse_options(f"{name}, which is not an Excel workbook", sheet=sheet)
    return read_delimited(files.decode(content, name, encoding), name, cell_range(cells), options), options


def _refuse_options(what: str, **given: object) -> None:
    for option, value in given.items():
        if value is not None:
            raise DataError(f"{option}= does not apply to {what}.")
