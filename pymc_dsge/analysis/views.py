"""Sums and differences over time, of responses, forecasts and data alike."""

from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from pymc_dsge.io.timing.timeline import PER_YEAR
from pymc_dsge.kernels.runtime.jit import Floats

View: TypeAlias = Literal["plain", "cumulated", "annualised", "year_on_year", "change_on_year"]
VIEWS: tuple[View, ...] = get_args(View)
UNDATED_VIEWS = ("plain", "cumulated")


def periods_per_year(time: pd.Index) -> int | None:
    return PER_YEAR[time.freqstr] if isinstance(time, pd.PeriodIndex) else None


def view_of(view: View, paths: Floats, year: int) -> Floats:
    """Along the last axis, of paths that were zero before it."""
    if view in ("year_on_year", "change_on_year"):
        paths = np.concatenate([paths[..., :year], paths[..., year:] - paths[..., :-year]], axis=-1)
    if view in ("cumulated", "year_on_year"):
        return paths.cumsum(axis=-1)
    return year * paths if view == "annualised" else paths


def weights(view: View, past: int, future: int, year: int | None) -> np.ndarray:
    """(period, period), over `past` periods up to an origin and `future` after it. NaN where a year is not known."""
    impulses = np.eye(past + future)
    if year is None and view not in UNDATED_VIEWS:
        return np.nan * impulses
    if view == "cumulated":
        impulses[:past] = 0.0
    return view_of(view, impulses, year or 1).T.copy()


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
