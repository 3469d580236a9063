"""A solved model."""

from pymc_dsge.analysis.forecasts import Forecasts
from pymc_dsge.analysis.history import History
from pymc_dsge.analysis.properties import Properties
from pymc_dsge.core.draws import Draws


class Solution(Properties, History, Forecasts):
    """Made by `Model.solve`. Where that was given draws, every result gains their dimensions, chain and draw."""

    def __init__(self, draws: Draws) -> None:
        self._draws = draws

    def __repr__(self) -> str:
        where = f" at {len(self._draws.thetas)} draws" if self._draws.table.ndim > 1 else ""
        return f"<Solution of {self._draws.compiled.spec.file}{where}>"
