"""Sums and differences over time, of forecasts and of the data alike."""

from typing import get_args

import numpy as np
import pandas as pd

from pymc_dsge.analysis.responses import View
from pymc_dsge.io.timeline import PER_YEAR
from pymc_dsge.kernels.jit import Floats

VIEWS: tuple[View, ...] = get_args(View)


def periods_per_year(time: pd.Index) -> int | None:
    return PER_YEAR[time.freqstr] if isinstance(time, pd.PeriodIndex) else None


def weights(view: View, past: int, future: int, year: int | None) -> np.ndarray:
    """(period, period), over `past` periods up to an origin and `future` after it. NaN where a year is not known."""
    periods = np.arange(past + future)
    lag = periods[:, None] - periods
    if view == "plain":
        return 1.0 * (lag == 0)
    if view == "cumulated":
        return 1.0 * ((lag >= 0) & (periods >= past))
    if year is None:
        return np.full(lag.shape, np.nan)
    if view == "annualised":
        return float(year) * (lag == 0)
    return 1.0 * ((lag >= 0) & (lag < year)) if view == "year_on_year" else 1.0 * (lag == 0) - (lag == year)


def viewed(view: View, past: Floats, future: Floats, year: int | None) -> Floats:
    """The view of paths (..., horizon, series) that continue past (period, series). NaN where a term is missing."""
    lags = year or 1
    before = np.vstack([np.full((lags, past.shape[1]), np.nan), past])[-lags:]
    paths = np.concatenate([np.broadcast_to(before, (*future.shape[:-2], *before.shape)), future], axis=-2)
    matrix, missing = weights(view, lags, future.shape[-2], year)[lags:], np.isnan(paths)
    return np.where((matrix != 0) @ missing, np.nan, matrix @ np.where(missing, 0.0, paths))


def viewed_data(view: View, data: Floats, year: int | None) -> Floats:
    """The view of a whole sample. A sum since the origin is zero at any origin."""
    return np.zeros_like(data) if view == "cumulated" else viewed(view, data[:0], data, year)
