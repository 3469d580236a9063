"""Paths from the steady state, under given or random shocks."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.impulses import orthogonal_impact, pieces
from pymc_dsge.analysis.names import Names, select
from pymc_dsge.analysis.schedule import read_schedule
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.moments.paths import paths
from pymc_dsge.kernels.runtime.jit import Floats


def simulate(draws: Draws, periods: int, shocks: Any, seed: Any, variables: Names) -> xr.DataArray:
    compiled, periods = draws.compiled, whole_number("periods", periods, 1)
    rows, k = np.array(select(variables, compiled.variables, "variable")), len(compiled.shocks)
    if shocks is not None and seed is not None:
        raise DSGEError("seed is for shocks that are drawn, and these were given.")
    given, rng = None if shocks is None else _given(shocks, periods, compiled.shocks), np.random.default_rng(seed)
    [values] = draws.blank((periods, rows.size), cure="variables= or periods=")
    for at, stack in pieces(draws, periods * (k + rows.size)):
        impact, shape = orthogonal_impact(stack) if given is None else stack.R, (at.size, periods, k, 1)
        moves = rng.standard_normal(shape) if given is None else np.broadcast_to(given[..., None], shape)
        found = paths(stack.G, impact, draws.states, rows, impact @ moves[:, 0], moves[:, 1:].copy())[..., 0]
        drift = stack.drifts[:, None, rows] * np.arange(1, periods + 1)[:, None]
        values[at] = found + stack.steady[:, None, rows] + drift
    return draws.label(values, period=np.arange(periods), variable=[compiled.variables[i] for i in rows])


def _given(shocks: Any, periods: int, known: list[str]) -> Floats:
    """(period, shock). The rows of a DataFrame are taken in order, whatever their labels."""
    if isinstance(shocks, xr.DataArray) and shocks.ndim == 2 and "shock" in shocks.dims:
        shocks = shocks.transpose(..., "shock").to_pandas()
    if isinstance(shocks, pd.DataFrame | pd.Series):
        index = shocks.index
        if index.dtype.kind in "iu" and ((len(index) and index[0] not in (0, 1)) or (np.diff(index) != 1).any()):
            raise DSGEError("shocks needs a row for each period from the first, with 0 where there is no shock.")
        if len(shocks) > periods:
            raise DSGEError(f"shocks has {len(shocks)} rows, but only {periods} periods are simulated.")
        shocks = shocks.reset_index(drop=True)
    frame = read_schedule(shocks, pd.RangeIndex(1, periods + 1), "shocks", known)
    values = np.zeros((periods, len(known)))
    values[:, select(list(frame.columns), known, "shock")] = frame.fillna(0.0)
    return values
