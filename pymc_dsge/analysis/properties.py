"""What a solved model implies without any data."""

from typing import Literal

import numpy as np
import xarray as xr

from pymc_dsge.core.draws import Draws
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.jit import Floats
from pymc_dsge.kernels.responses import responses
from pymc_dsge.kernels.stack import Stack


class Properties:
    _draws: Draws

    @property
    def steady_state(self) -> xr.DataArray:
        """(variable); in logarithms under the option loglinear."""
        return self._draws.collect(lambda stack: stack.steady, variable=self._draws.compiled.variables)

    def irf(self, horizon: int = 40, size: Literal["stderr", "unit"] = "stderr") -> xr.DataArray:
        """(shock, variable, horizon): deviations from the steady state; horizon 0 is the impact."""
        if size not in ("stderr", "unit"):
            raise DSGEError(f"size must be 'stderr' or 'unit'; got {size!r}.")
        draws, compiled = self._draws, self._draws.compiled

        def compute(stack: Stack) -> Floats:
            sizes = np.sqrt(stack.covariance.diagonal(axis1=1, axis2=2))[:, None, : len(compiled.shocks)]
            impact = stack.R * sizes if size == "stderr" else stack.R
            return responses(stack.G, impact, draws.states, np.arange(len(compiled.variables)), horizon)

        return draws.collect(compute, shock=compiled.shocks, variable=compiled.variables, horizon=np.arange(horizon))
