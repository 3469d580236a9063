"""Who causes the variance of forecast errors."""

import math
from collections.abc import Iterable
from numbers import Real

import numpy as np
import xarray as xr
from scipy.linalg import block_diag

from pymc_dsge.analysis.impulses import driven, pieces
from pymc_dsge.analysis.names import Groups, Names, group_matrix, select
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.moments.covariances import variance_parts
from pymc_dsge.kernels.moments.drift import integration_orders
from pymc_dsge.kernels.runtime.jit import Floats

ERRORS = "measurement error"
LONGEST_HORIZON = 100_000


def variance_shares(
    draws: Draws, horizons: float | Iterable[float], groups: Groups, variables: Names, measurement_error: bool
) -> xr.DataArray:
    compiled, ahead = draws.compiled, checked_horizons(horizons)
    rows = np.array(select(variables, compiled.variables, "variable"))
    labels, matrix = share_groups(compiled, groups, measurement_error)
    steps = np.where(np.isinf(ahead), 0, ahead).astype(np.int64)

    [values] = draws.blank((steps.size, rows.size, len(labels)), cure="variables=, groups= or horizons=")
    for at, stack in pieces(draws, values[0].size):
        system = driven(draws, stack, rows, measurement_error)
        parts = variance_parts(*system, steps, matrix)
        total = parts.sum(axis=-1)
        if not steps.all():
            total[:, steps == 0] *= integration_orders(*system)[:, None] == 0
        values[at] = parts / np.where(total > 0, total, np.nan)[..., None]
    names = [compiled.variables[i] for i in rows]
    return draws.label(values, horizon=steps if steps.all() else ahead, variable=names, shock=labels).rename("fevd")


def share_groups(compiled: Compiled, groups: Groups, measurement_error: bool) -> tuple[list[str], Floats]:
    """As `group_matrix`, with the measurement errors as a last group if they count."""
    labels, matrix = group_matrix(groups, compiled.shocks)
    if not measurement_error:
        return labels, matrix
    if ERRORS in labels:
        raise DSGEError(f"The label '{ERRORS}' is kept for the measurement errors. Give the group another.")
    return [*labels, ERRORS], block_diag(matrix, np.ones((len(compiled.spec.observables), 1)))


def checked_horizons(horizons: float | Iterable[float]) -> np.ndarray:
    given = list(horizons) if isinstance(horizons, Iterable) and not isinstance(horizons, str) else [horizons]
    for h in given:
        if not isinstance(h, Real) or not (h == math.inf or (1 <= float(h) <= LONGEST_HORIZON and h % 1 == 0)):
            raise DSGEError(
                f"Each horizon must be a whole number from 1 (the period of impact) to {LONGEST_HORIZON}, "
                f"or numpy.inf; got {h!r}."
            )
    if not given or len(set(given)) < len(given):
        raise DSGEError(f"Give at least one horizon, and each only once; got {given}.")
    return np.array(given, dtype=float)
