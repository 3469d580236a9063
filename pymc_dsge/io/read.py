"""`read_data`: any supported source to one clean kind of DataFrame."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io import files
from pymc_dsge.io.assemble import assemble
from pymc_dsge.io.formats.delimited import read_delimited
from pymc_dsge.io.formats.excel import is_workbook, read_workbook
from pymc_dsge.io.formats.frames import read_frame
from pymc_dsge.io.formats.script import read_script
from pymc_dsge.io.formats.workspace import read_workspace
from pymc_dsge.io.options import Options, cell_range, periods_per_year
from pymc_dsge.io.selection import select_columns
from pymc_dsge.matlab.folder import read_saved
from pymc_dsge.matlab.octave_text import is_octave_text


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
) -> pd.DataFrame:
    """Read time series from a CSV, Excel, .mat or .m file, or check those of a DataFrame. See docs/data.md.

    Parameters
    ----------
    source : DataFrame, str or Path
        A DataFrame, a path or the name of a shipped sample.
        Without an extension, .m, .mat, .csv, .xls and .xlsx are tried.
    columns : str or list of str, optional
        Return only these series, matched regardless of letter case. All must be usable. By default, all that are.
    sheet : str or int, optional
        The name of an Excel sheet, or its number from 1. By default the first that holds numbers.
    cells : str, optional
        The part of a sheet or CSV file to read, names included, such as "B1:H200". By default, the whole.
    start : str, optional
        The period of the first row of undated data, such as "1990Q1". By default they stay undated.
    frequency : {"quarterly", "monthly", "annual"}, optional
        Needed where the dates do not tell.
    dayfirst : bool, optional
        Whether 01/04/2000 is the first of April, where the dates do not tell.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers do not tell.
    encoding : str, optional
        Of a text file that is not UTF-8, UTF-16, UTF-32 or Windows-1252.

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
    options = Options(wanted, start, periods_per_year(frequency), dayfirst, decimal)
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        _refuse_options("a DataFrame", sheet=sheet, cells=cells, encoding=encoding)
        data = read_frame(source, options)
    elif isinstance(source, str | Path):
        path = files.locate(str(source))
        data = _read_file(path, options, sheet, cells, encoding)
        data.attrs["source"] = path.name
    else:
        raise DataError(f"Data must be a path or a DataFrame of named series, not {type(source).__name__}.")
    return data if wanted is None else select_columns(data, wanted)


def _read_file(
    path: Path, options: Options, sheet: str | int | None, cells: str | None, encoding: str | None
) -> pd.DataFrame:
    content, name = files.read_bytes(path), path.name
    suffix = path.suffix.lower()
    if suffix in (".m", ".mat") or is_octave_text(content):
        _refuse_options(name, sheet=sheet, cells=cells)
        if suffix == ".m" and not is_octave_text(content):
            variables = read_script(files.decode(content, name, encoding, quiet=True), path)
        else:
            variables = read_saved(content, name)
        return read_workspace(variables, name, options)
    # Downloads are often text under an Excel name, or the reverse, so the content decides.
    if is_workbook(content):
        return assemble(read_workbook(content, name, sheet, cell_range(cells)), options)
    _refuse_options(f"{name}, which is not an Excel workbook", sheet=sheet)
    text = files.decode(content, name, encoding)
    return assemble(read_delimited(text, name, cell_range(cells), options.decimal), options)


def _refuse_options(what: str, **given: object) -> None:
    for option, value in given.items():
        if value is not None:
            raise DataError(f"{option}= does not apply to {what}.")
