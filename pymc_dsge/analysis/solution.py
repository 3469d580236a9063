"""A solved model."""

import pandas as pd
import xarray as xr

from pymc_dsge.analysis.forecasts import Forecasts
from pymc_dsge.analysis.history import History
from pymc_dsge.analysis.properties import Properties
from pymc_dsge.core.display import as_html
from pymc_dsge.core.draws import Draws


class Solution(Properties, History, Forecasts):
    """A solved model: x[t] - xbar = G (x[t-1] - xbar) + R e[t], for variables x, their steady state xbar and shocks e.

    Longer lags are auxiliary variables in x. A solution is made by `Model.solve`, and its results are xarray objects.
    Where that was given draws, the results gain their dimensions, chain and draw, before those that each method names.

    Filtered, smoothed, replayed and forecast variables are in levels, with their trends; under the option loglinear,
    in logarithms. See docs/responses.md, docs/history.md and docs/forecasts.md.

    Attributes
    ----------
    steady_state, transition, impact : xarray.DataArray

    Examples
    --------
    >>> solution = model.solve()
    >>> round(solution.steady_state.sel(variable="fed_funds_rate").item(), 2)
    1.66
    >>> model.solve(idata).steady_state.dims
    ('chain', 'draw', 'variable')
    """

    def __init__(self, draws: Draws) -> None:
        self._draws = draws

    def __repr__(self) -> str:
        where = f" at {len(self._draws.thetas)} draws" if self._draws.table.ndim > 1 else ""
        return f"<Solution of {self._draws.compiled.spec.file}{where}>"

    def _repr_html_(self) -> str:
        def table(values: xr.DataArray) -> pd.DataFrame:
            draws = values.dims[:-1]
            return values.mean(draws).to_pandas().to_frame("mean over draws" if draws else "value")

        tables = {"Steady state": table(self.steady_state), "Parameters given": table(self._draws.table)}
        return as_html(repr(self)[1:-1], folded=tables)
