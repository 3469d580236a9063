"""Paths from the steady state, under given or random shocks."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.impulses import cholesky, orthogonal_impact, pieces
from pymc_dsge.analysis.names import Names, select
from pymc_dsge.core.drawn_scales import at_rows
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import whole_number
from pymc_dsge.core.schedule import read_schedule
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.moments.paths import paths
from pymc_dsge.kernels.runtime.jit import Floats


def simulate(draws: Draws, periods: int, shocks: Any, seed: Any, variables: Names, scales: Any) -> xr.DataArray:
    compiled, periods = draws.compiled, whole_number("periods", periods, 1)
    rows, k = np.array(select(variables, compiled.variables, "variable")), len(compiled.shocks)
    if shocks is not None and (seed is not None or scales is not None):
        raise DSGEError(f"{'scales' if seed is None else 'seed'} is for shocks that are drawn, and these were given.")
    given, rng = None if shocks is None else _given(shocks, periods, compiled.shocks), np.random.default_rng(seed)
    factors = _factors(draws, scales, periods, rng) if given is None else None
    [values] = draws.blank((periods, rows.size), cure="variables= or periods=")
    for at, stack in pieces(draws, periods * (k + rows.size)):
        impact, shape = orthogonal_impact(stack) if given is None else stack.R, (at.size, periods, k, 1)
        moves = rng.standard_normal(shape) if given is None else np.broadcast_to(given[..., None], shape)
        if factors is not None:
            drawn = cholesky(stack.covariance[:, :k, :k])[:, None] @ moves
            impact, moves = stack.R, drawn * at_rows(factors, at)[..., None]
        found = paths(stack.G, impact, draws.states, rows, impact @ moves[:, 0], moves[:, 1:].copy())[..., 0]
        drift = stack.drifts[:, None, rows] * np.arange(1, periods + 1)[:, None]
        values[at] = found + stack.steady[:, None, rows] + drift
    return draws.label(values, period=np.arange(periods), variable=[compiled.variables[i] for i in rows])


def _factors(draws: Draws, scales: Any, periods: int, rng: np.random.Generator) -> Floats | None:
    """(draw or 1, period, shock)."""
    drawn = draws.scaling.undated(periods, rng)
    if scales is None:
        return drawn
    if isinstance(scales, Mapping):
        scales = {name: [path] * periods if isinstance(path, Real) else path for name, path in scales.items()}
    if ((given := _given(scales, periods, draws.compiled.shocks, "scales", 1.0)) < 0).any():
        raise DSGEError("scales multiply standard deviations, so none is negative.")
    return given[None] if drawn is None else given * drawn


def _given(shocks: Any, periods: int, known: list[str], what: str = "shocks", blank: float = 0.0) -> Floats:
    """(period, shock). The rows of a DataFrame are taken in order, whatever their labels."""
    if isinstance(shocks, xr.DataArray) and shocks.ndim == 2 and "shock" in shocks.dims:
        shocks = shocks.transpose(..., "shock").to_pandas()
    if isinstance(shocks, pd.DataFrame | pd.Series):
        index = shocks.index
        if index.dtype.kind in "iu" and ((len(index) and index[0] not in (0, 1)) or (np.diff(index) != 1).any()):
            raise DSGEError(f"{what} needs a row for each period from the first, with {blank:g} where there is none.")
        if len(shocks) > periods:
            raise DSGEError(f"{what} has {len(shocks)} rows, but only {periods} periods are simulated.")
        shocks = shocks.reset_index(drop=True)
    frame = read_schedule(shocks, pd.RangeIndex(1, periods + 1), what, known)
    values = np.full((periods, len(known)), blank)
    values[:, select(list(frame.columns), known, "shock")] = frame.fillna(blank)
    return values
