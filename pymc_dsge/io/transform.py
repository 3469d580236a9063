"""From published series to observables.

Every function takes a Series or a DataFrame, oldest first, and returns the same kind with the same index.
Rates are in per cent: 0.5 is half of one per cent. Missing values at either end stay missing.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io.frames import read_frame
from pymc_dsge.io.options import Options
from pymc_dsge.io.timeline import PER_YEAR

__all__ = ["annualise", "demean", "hp_filter", "log_growth", "seasonally_adjust", "year_on_year"]

_Data = TypeVar("_Data", pd.Series, pd.DataFrame)


def log_growth(levels: _Data) -> _Data:
    """100 log(x[t] / x[t-1]): growth in per cent per period, missing where either level is."""
    return _by_series(levels, lambda x: 100 * _log(x).diff())


def year_on_year(data: _Data, *, from_growth: bool = False) -> _Data:
    """100 log(x[t] / x[t-n]), with n periods a year: growth over a year, in per cent.

    With `from_growth`, the data are log growth rates per period, and the last n are summed.
    """

    def over_a_year(x: pd.Series) -> pd.Series:
        n = _per_year(x, "year_on_year")
        return sum(x.shift(lag) for lag in range(n)) if from_growth else 100 * _log(x).diff(n)

    return _by_series(data, over_a_year)


def annualise(rates: _Data) -> _Data:
    """n x[t], with n periods a year: a log rate per period as a rate per year, in the same units."""
    return _by_series(rates, lambda x: _per_year(x, "annualise") * x)


def demean(data: _Data) -> _Data:
    """x[t] less the mean of the observed values. Choose the sample first."""
    return _by_series(data, lambda x: x - x.mean())


def hp_filter(data: _Data, smoothing: float | None = None) -> _Data:
    """The cycle of the two-sided Hodrick-Prescott filter, in the data's units; the trend is data less cycle.

    For a gap in per cent, filter 100 log(x). `smoothing` is lambda. By default it is 1600 (n/4)^4 with n
    periods a year: 6.25 for annual, 1600 for quarterly and 129600 for monthly data.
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
    of seven years. It is taken from the logs, which suits levels; for rates and balances pass
    `multiplicative=False`. This is not X-13: there are no calendar or outlier corrections, and the result
    will differ from an agency's adjusted series.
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
