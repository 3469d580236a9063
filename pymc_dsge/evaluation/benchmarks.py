"""Forecasts to set beside the model's, each as (origin, horizon, observable)."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.names import select
from pymc_dsge.analysis.views import View, periods_per_year, viewed, viewed_data
from pymc_dsge.core.schedule import periods_after
from pymc_dsge.errors import DataError, DSGEError, warn
from pymc_dsge.evaluation.design import Design
from pymc_dsge.kernels.runtime.jit import Floats


def named(name: str, design: Design, views: Sequence[View], wanted: np.ndarray) -> Floats:
    """`wanted` is (origin, observable): whether the model has an error there to compare with."""
    if name == "random_walk":
        columns = [_random_walk(design, column, view) for column, view in enumerate(views)]
    elif order := re.fullmatch(r"ar(?:\(([1-9]\d*)\))?", name):
        lags = int(order[1] or 1)
        columns = [_autoregression(design, column, view, lags, wanted[:, column]) for column, view in enumerate(views)]
    else:
        raise DSGEError(f"A benchmark is 'random_walk', 'ar', 'ar(LAGS)' or a table of forecasts; got {name!r}.")
    return np.stack(columns, axis=2)


def _random_walk(design: Design, column: int, view: View) -> Floats:
    """No change in the series as it is viewed."""
    series = viewed_data(view, design.frame.to_numpy()[:, [column]], periods_per_year(design.frame.index))
    latest = pd.Series(series[:, 0]).ffill().to_numpy()[design.origins]
    return np.repeat(latest[:, None], design.horizon, axis=1)


def _autoregression(design: Design, column: int, view: View, lags: int, wanted: np.ndarray) -> Floats:
    """Fitted to the plain series at each origin that is wanted, on the last stretch of the window without a gap."""
    out, short = np.full((len(design.origins), design.horizon), np.nan), 0
    for row in np.flatnonzero(wanted):
        origin = design.origins[row]
        past = design.past(origin)[:, [column]]
        window = past[design.start(origin) :, 0]
        end = int(np.flatnonzero(~np.isnan(window)).max(initial=-1)) + 1
        stretch = window[np.flatnonzero(np.isnan(window[:end])).max(initial=-1) + 1 : end]
        if len(stretch) > 2 * lags + 1:
            path = _extrapolate(stretch, lags, len(window) - end + design.horizon)
            out[row] = viewed(view, past, path[-design.horizon :, None], periods_per_year(design.frame.index))[:, 0]
        else:
            short += 1
    if short:
        name = design.frame.columns[column]
        warn(f"At {short} of {len(out)} origins {name} has too few values in a row for an AR({lags}) forecast.")
    return out


def _extrapolate(series: Floats, lags: int, periods: int) -> Floats:
    """Collinear lags, as of a rate that has not yet moved, are dropped: their coefficients would be arbitrary."""
    from statsmodels.tsa.ar_model import AutoReg

    def identified(order: int) -> bool:
        lagged = np.lib.stride_tricks.sliding_window_view(series[:-1], order)
        return np.linalg.matrix_rank(np.column_stack([np.ones(len(lagged)), lagged])) > order

    return AutoReg(series, next(filter(identified, range(lags, 0, -1)), 0), trend="c").fit().forecast(periods)


def supplied(source: Any, design: Design) -> Floats:
    """The user's forecasts, NaN where there is none. Origins and horizons beyond the evaluation's are left out."""
    table, time, names = _long_table(source), design.frame.index, list(design.frame.columns)
    columns = select([str(name) for name in table.columns], names, "observable")
    try:
        values = table.to_numpy(dtype=float)
        horizons = table.index.get_level_values("horizon").to_numpy(dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"The benchmark's forecasts and horizons must be numbers: {error}.") from None
    if not ((horizons >= 1) & (horizons % 1 == 0)).all():
        raise DataError("The benchmark's horizons must be whole numbers, with 1 for the period after the origin.")
    labels = table.index.get_level_values("origin")
    rows = np.array([periods_after(label, time, "The benchmark's origins") for label in labels]) - design.origins[0]
    if pd.MultiIndex.from_arrays([rows, horizons]).has_duplicates:
        raise DataError("The benchmark gives an origin and horizon twice.")
    out = np.full((len(design.origins), design.horizon, len(names)), np.nan)
    kept = (rows >= 0) & (rows < len(out)) & (horizons <= design.horizon)
    out[rows[kept, None], horizons[kept, None].astype(int) - 1, columns] = values[kept]
    if np.isnan(out).all():
        span = f"{time[design.origins[0]]} to {time[design.origins[-1]]}"
        raise DataError(f"The benchmark has no forecast from the origins {span}, at horizons 1 to {design.horizon}.")
    return out


def _long_table(source: Any) -> pd.DataFrame:
    """Rows by origin and horizon, and a column for each observable."""
    keys = ["origin", "horizon"]
    if isinstance(source, xr.DataArray) and set(source.dims) == {*keys, "observable"} <= set(source.coords):
        source = {str(one["observable"].item()): one.to_pandas() for one in source.transpose("observable", *keys)}
    if isinstance(source, Mapping) and source and all(isinstance(part, pd.DataFrame) for part in source.values()):
        long = {name: part.rename_axis(index=keys[0], columns=keys[1]).stack() for name, part in source.items()}
        return pd.DataFrame(long)
    if isinstance(source, pd.DataFrame):
        table = source.set_index(keys) if set(keys) <= set(source.columns) else source
        if set(table.index.names) == set(keys) and len(table):
            return table
    raise DataError(
        "A benchmark's forecasts must be a DataFrame with the columns origin, horizon and one for each observable, "
        "a mapping from observables to tables of origin by horizon, or a DataArray by origin, horizon and observable."
    )
