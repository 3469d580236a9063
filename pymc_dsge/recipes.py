"""A shipped model's observables.py, applied to a table of published series."""

import inspect
import runpy
import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from pymc_dsge.errors import DataError, did_you_mean, warn
from pymc_dsge.io import read_data, select_periods
from pymc_dsge.io.table import listing
from pymc_dsge.shipped import shipped_models


def recipe(name: str) -> dict[str, Any]:
    """All that the model's observables.py defines."""
    files = {model: folder / "observables.py" for model, folder in shipped_models().items()}
    known = [model for model, file in files.items() if file.exists()]
    if name not in known:
        raise DataError(
            f"There is no recipe for the observables of '{name}'; there is one for {', '.join(known)}."
            + did_you_mean(str(name), known)
        )
    return runpy.run_path(str(files[name]))


def published_sample(name: str) -> list[str] | None:
    """The first and last dates of the paper's sample, if the model has any."""
    file = shipped_models()[name] / "published.toml"
    return tomllib.loads(file.read_text("utf-8")).get("sample") if file.exists() else None


def observables(name: str, raw: str | Path | pd.DataFrame, *, last: str | None = None) -> pd.DataFrame:
    """Build a shipped model's observables from published series, by its paper's recipe.

    Trends, means and seasonal patterns are taken over the sample, so every value may depend on `last`.
    An observable whose series are lacking is NaN, with a warning unless they are known not to be public.

    Parameters
    ----------
    name : str
        The shipped model's name.
    raw : DataFrame, str or Path
        The dated series, under the names that the model's README gives them, such as the NAME_raw.csv that
        `download` writes. Other columns are ignored.
    last : str, optional
        The sample's last period, such as "2018Q4". By default the paper's, or that of `raw` if it ends sooner.

    Returns
    -------
    pandas.DataFrame
        A column for each observable, ready for `estimate`.

    Examples
    --------
    Made-up levels stand in for the real ones here. Every other observable is missing.

    >>> dates = pd.period_range("1990Q1", "2019Q4", freq="Q")
    >>> raw = pd.DataFrame({"gdp_real": np.linspace(100, 200, len(dates))}, dates)
    >>> dsge.observables("nbb_spillovers", raw, last="2018Q4")["gdp_growth"].index[-1]
    Period('2018Q4', 'Q-DEC')
    """
    script, table = recipe(name), read_data(raw)
    source, needed = table.attrs.get("source", "the table"), script.get("SERIES", [])
    lacking = [series for series in needed if series not in table or not table[series].count()]
    if needed and lacking == list(needed):
        raise DataError(
            f"There are none of the series that the recipe of {name} needs in {source}. It needs "
            f"{listing(needed, 30)}; the columns with values are {listing(list(table.dropna(axis=1, how='all')))}."
        )
    if not isinstance(table.index, pd.PeriodIndex):
        raise DataError(f"The recipe of {name} needs dated series, and there are no dates in {source}.")
    cut, build = _through(name, table, last), script["observables"]
    try:
        # A recipe that takes `last` makes the cut itself, as it must to interpolate an annual series up to it.
        data = build(table, last=str(cut.index[-1])) if "last" in inspect.signature(build).parameters else build(cut)
    except DataError as error:
        sample, span = published_sample(name), f"{cut.index[0]} to {cut.index[-1]}"
        early = sample and cut.index[-1].end_time < pd.Period(sample[0]).start_time
        cause = f"The paper's sample starts in {sample[0]}." if sample and early else error
        raise DataError(f"The recipe of {name} cannot use {source} from {span}. {cause}") from None
    except KeyError as error:
        if needed or not (error.args and isinstance(error.args[0], str)):
            raise
        raise DataError(f"The recipe of {name} needs a series that is not in {source}: {error}.") from None
    empty = [column for column in data if not data[column].count()]
    if empty and set(data) <= set(table):
        raise DataError(f"The columns of {source} are the observables of {name} already, and need no recipe.")
    if len(empty) == data.shape[1]:
        raise DataError(
            f"The recipe of {name} makes no observable of {source} up to {cut.index[-1]}."
            + (f" It lacks {listing(lacking, 30)}." if lacking else " Are those dates in the model's sample?")
        )
    if missing := [column for column in empty if column not in script.get("NOT_PUBLIC", [])]:
        absent = [series for series in needed if series not in cut or not cut[series].count()]
        cause = f" Up to {cut.index[-1]} there are no values of {listing(absent, 30)} in {source}." if absent else ""
        warn(f"These observables of {name} are wholly missing for want of a series: {', '.join(missing)}.{cause}")
    return data


def _through(name: str, table: pd.DataFrame, last: str | None) -> pd.DataFrame:
    if last is None and (sample := published_sample(name)):
        end = pd.Period(sample[1])
        if table.index[0].start_time > end.end_time:
            raise DataError(
                f"The series start in {table.index[0]}, after the paper's sample ends in {end}. Pass a later `last`."
            )
        return table[table.index.start_time <= end.end_time]
    return select_periods(table, None, last)
