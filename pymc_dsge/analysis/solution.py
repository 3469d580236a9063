"""A solved model."""

import pandas as pd
import xarray as xr

from pymc_dsge.analysis.forecasts import Forecasts
from pymc_dsge.analysis.history import History
from pymc_dsge.analysis.properties import Properties
from pymc_dsge.core.display import as_html
from pymc_dsge.core.draws import Draws


class Solution(Properties, History, Forecasts):
    """Made by `Model.solve`. Where that was given draws, every result gains their dimensions, chain and draw."""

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
