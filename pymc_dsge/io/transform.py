"""From published series to observables.

Every function takes a Series or a DataFrame, oldest first, and returns the same kind with the same index.
Rates are in per cent: 0.5 is half of one per cent. Missing values at either end stay missing.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io.formats.frames import read_frame
from pymc_dsge.io.options import Options
from pymc_dsge.io.timing.timeline import PER_YEAR

__all__ = ["annualise", "demean", "hp_filter", "log_growth", "seasonally_adjust", "year_on_year"]

_Data = TypeVar("_Data", pd.Series, pd.DataFrame)


def log_growth(levels: _Data) -> _Data:
    """100 log(x[t] / x[t-1]): growth in per cent per period, missing where either level is.

    Parameters
    ----------
    levels : Series or DataFrame
        Positive levels, oldest first.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> dsge.transform.log_growth(pd.Series([100.0, 101.0, 103.0])).round(2).tolist()
    [nan, 1.0, 1.96]
    """
    return _by_series(levels, lambda x: 100 * _log(x).diff())


def year_on_year(data: _Data, *, from_growth: bool = False) -> _Data:
    """100 log(x[t] / x[t-n]), with n periods a year: growth over a year, in per cent.

    Parameters
    ----------
    data : Series or DataFrame
        Positive levels, dated and oldest first.
    from_growth : bool, default False
        The data are log growth rates per period instead, and the last n are summed.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> yearly = dsge.transform.year_on_year(data["inflation"], from_growth=True)
    """

    def over_a_year(x: pd.Series) -> pd.Series:
        n = _per_year(x, "year_on_year")
        return sum(x.shift(lag) for lag in range(n)) if from_growth else 100 * _log(x).diff(n)

    return _by_series(data, over_a_year)


def annualise(rates: _Data) -> _Data:
    """n x[t], with n periods a year: a log rate per period as a rate per year, in the same units.

    Parameters
    ----------
    rates : Series or DataFrame
        Dated, and oldest first.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> per_year = dsge.transform.annualise(data[["inflation", "fed_funds_rate"]])
    """
    return _by_series(rates, lambda x: _per_year(x, "annualise") * x)


def demean(data: _Data) -> _Data:
    """x[t] less the mean of the observed values. Choose the sample first.

    Parameters
    ----------
    data : Series or DataFrame
        Oldest first.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> centred = dsge.transform.demean(data.loc["1984Q1":])
    """
    return _by_series(data, lambda x: x - x.mean())


def hp_filter(data: _Data, smoothing: float | None = None) -> _Data:
    """The cycle of the two-sided Hodrick-Prescott filter, in the data's units; the trend is data less cycle.

    Parameters
    ----------
    data : Series or DataFrame
        Oldest first, with values missing only at the ends. For a gap in per cent, filter 100 log(x).
    smoothing : float, optional
        Lambda. The default needs dated data, and is 1600 (n/4)^4 with n periods a year: 6.25 for annual, 1600 for
        quarterly and 129600 for monthly data.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> cycle = dsge.transform.hp_filter(data["hours"])
    >>> trend = data["hours"] - cycle
    """
    from statsmodels.tsa.filters.hp_filter import hpfilter

    if smoothing is not None and not 0 < smoothing < np.inf:
        raise DataError(f"The HP filter's smoothing must be a positive number, not {smoothing}.")

    def cycle(x: pd.Series) -> pd.Series:
        weight = smoothing or 1600 * (_per_year(x, "hp_filter without smoothing=") / 4) ** 4
        span = _unbroken(x, 3, "The HP filter")
        return pd.Series(hpfilter(span.to_numpy(), weight)[0], span.index)

    return _by_series(data, cycle)


def seasonally_adjust(data: _Data, *, multiplicative: bool = True) -> _Data:
    """Quarterly or monthly data less their seasonal pattern, in their own units.

    The pattern comes from STL (seasonal-trend decomposition by loess, in statsmodels) with a seasonal window
    of seven years. This is not X-13: there are no calendar or outlier corrections, and the result will differ from
    an agency's adjusted series.

    Parameters
    ----------
    data : Series or DataFrame
        Three years or more, dated and oldest first, with values missing only at the ends.
    multiplicative : bool, default True
        Take the pattern from the logs, which suits levels. For rates and balances pass False.

    Returns
    -------
    Series or DataFrame
        The same kind, with the same index.

    Examples
    --------
    >>> sales = pd.Series([90.0, 100.0, 95.0, 115.0] * 3, pd.period_range("2000Q1", periods=12, freq="Q"))
    >>> dsge.transform.seasonally_adjust(sales).round(1).unique()
    array([99.6])
    """
    from statsmodels.tsa.seasonal import STL

    def adjusted(x: pd.Series) -> pd.Series:
        n = _per_year(x, "seasonally_adjust")
        if n == 1:
            raise DataError("Annual data have no seasons to adjust for.")
        span = _unbroken(x, 3 * n, "Seasonal adjustment")
        if multiplicative:
            span = _log(span, " For rates and balances pass multiplicative=False.")
        rest = span - STL(span.to_numpy(), period=n, seasonal=7).fit().seasonal
        return np.exp(rest) if multiplicative else rest

    return _by_series(data, adjusted)


def _by_series(data: _Data, function: Callable[[pd.Series], pd.Series]) -> _Data:
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise DataError(f"A transformation needs a pandas Series or DataFrame, not {type(data).__name__}.")
    frame = data.to_frame("the series" if data.name is None else data.name) if data.ndim == 1 else data
    index = _checked_index(frame.index)
    values = np.empty(frame.shape)
    for position, (name, column) in enumerate(frame.items()):
        if column.dtype.kind not in "fiub":
            raise DataError(f"'{name}' is not a column of numbers. Pass the data through read_data first.")
        series = pd.Series(column.to_numpy(dtype=float, na_value=np.nan), index, name=name)
        if np.isinf(series).any():
            raise DataError(f"'{name}' is infinite {_when(series, np.isinf(series))}.")
        values[:, position] = function(series).reindex(index)
    if data.ndim == 1:
        result = pd.Series(values[:, 0], data.index, name=data.name)
    else:
        result = pd.DataFrame(values, data.index, data.columns)
    result.attrs = data.attrs
    return result


def _checked_index(index: pd.Index) -> pd.Index:
    """The index as periods. A lag across a gap or against the order of time would be silently wrong."""
    order = read_frame(pd.DataFrame({"position": np.arange(len(index))}, index), Options())
    if not np.array_equal(order["position"], np.arange(len(index))):
        raise DataError("The data are not oldest first. Pass them through read_data first.")
    return order.index


def _when(x: pd.Series, mask: pd.Series) -> str:
    position = int(np.argmax(mask))
    return f"in {x.index[position]}" if isinstance(x.index, pd.PeriodIndex) else f"at index {x.index[position]}"


def _per_year(x: pd.Series, what: str) -> int:
    if not isinstance(x.index, pd.PeriodIndex):
        raise DataError(f"{what} needs dated data. Date them with read_data(data, start='1990Q1').")
    return PER_YEAR[x.index.freqstr]


def _log(x: pd.Series, cure: str = " This transformation takes levels, not logs or growth rates.") -> pd.Series:
    if (x <= 0).any():
        raise DataError(f"'{x.name}' is {x[x <= 0].iloc[0]:g} {_when(x, x <= 0)}, which has no logarithm.{cure}")
    return np.log(x)


def _unbroken(x: pd.Series, least: int, what: str) -> pd.Series:
    if x.count() < least:
        raise DataError(f"{what} needs at least {least} observations, and '{x.name}' has {x.count()}.")
    span = x.loc[x.first_valid_index() : x.last_valid_index()]
    if span.hasnans:
        raise DataError(
            f"{what} needs an unbroken series, and '{x.name}' is missing {_when(span, span.isna())}. "
            "Fill the hole or choose a sample without it."
        )
    return span
