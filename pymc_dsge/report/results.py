"""From labelled results to the plain arrays that are drawn."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.runtime.jit import Floats

Result = TypeVar("Result", xr.DataArray, xr.Dataset)


def expect(result: Any, source: str, *dimensions: str, field: str | None = None) -> xr.DataArray:
    """The array, or its `field` of a Dataset, with these dimensions last. One that .sel dropped is restored."""
    array = result.get(field) if field and isinstance(result, xr.Dataset) else None if field else result
    if not isinstance(array, xr.DataArray) or not set(dimensions) <= {*array.dims, *array.coords}:
        wanted = f"a Dataset with '{field}'" if field else "a DataArray"
        raise DSGEError(f"This plot takes the result of {source}: {wanted} by {', '.join(dimensions)}.")
    # Responses and variance shares have the same dimensions, so only their names tell them apart.
    if array.name in ("irf", "fevd") and source != f"Solution.{array.name}":
        raise DSGEError(f"This plot takes the result of {source}, and was given that of Solution.{array.name}.")
    for dimension in set(dimensions).difference(array.dims):
        own = {
            name: (dimension, [c.item()]) for name, c in array.coords.items() if str(name).startswith(f"{dimension}_")
        }
        array = array.expand_dims(dimension).assign_coords(own)
    if array.size == 0:
        raise DSGEError(f"There is nothing to plot: this result of {source} is empty.")
    return array.transpose(..., *dimensions)


def choose(result: Result, dimension: str, names: Names, most: int | None = None) -> Result:
    """Those named, or else the first `most`."""
    positions = select(names, [str(name) for name in result[dimension].values], dimension)
    if names is None and most is not None and len(positions) > most:
        warn(f"Plotting the first {most} of {len(positions)} {dimension}s. Choose others with {dimension}s=.")
        positions = positions[:most]
    return result.isel({dimension: positions})


def pooled(array: xr.DataArray, kept: int) -> Floats:
    """The values with all but the last `kept` dimensions, such as chain and draw, folded into a first axis."""
    return np.asarray(array.values, dtype=float).reshape(-1, *array.shape[array.ndim - kept :])


def average(draws: Floats) -> Floats:
    """Over the first axis, leaving out draws that have no result."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return np.nanmean(draws, axis=0)


def percentiles(draws: Floats, shares: Sequence[float]) -> Floats:
    """Over the first axis, leaving out draws that have no result."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return (np.nanquantile if np.isnan(draws).any() else np.quantile)(draws, shares, axis=0)


def long_form(axes: Mapping[str, Iterable[Any]], columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each combination of the `axes`' labels. The `columns` are arrays with those axes."""
    labels = [[x if isinstance(x, Real) else str(x) for x in _labels(each)] for each in axes.values()]
    frame = pd.MultiIndex.from_product(labels, names=list(axes)).to_frame(index=False)
    return frame.assign(**{name: np.ravel(values) for name, values in columns.items()})


def _labels(axis: Iterable[Any]) -> Iterable[Any]:
    return axis.to_index() if isinstance(axis, xr.DataArray) else axis


def quantile_name(share: float) -> str:
    return f"q{100 * share:02.6g}"


def own_units(result: xr.DataArray) -> str:
    """A model file does not say what its variables are measured in, except in their long names."""
    return "in natural logarithms" if result.attrs.get("loglinear") else "in each variable's own units"


def coverages(bands: float | Sequence[float]) -> list[float]:
    """Widest first, as they are drawn."""
    given = np.atleast_1d(np.array(bands, dtype=object)).tolist()
    if not all(isinstance(share, Real) and 0 < float(share) < 1 for share in given):
        raise DSGEError(f"bands must be probabilities between 0 and 1, such as (0.68, 0.9); got {bands!r}.")
    return sorted(set(given), reverse=True)
