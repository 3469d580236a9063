"""The draws of a result of `estimate`, for the model that it carries."""

from typing import Any

import xarray as xr

from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.problem import Problem


def estimated_draws(tree: Any, problem: Problem) -> xr.DataArray:
    """Without the fixed parameters, which are in the problem's calibration.

    There they count as structure, as they did in the estimation: a root fixed at 1 is a unit root.
    """
    table = parameter_table(tree, problem.compiled.spec.calibration)
    return table.drop_sel({DIMENSION: list(problem.fixed)}, errors="ignore")
