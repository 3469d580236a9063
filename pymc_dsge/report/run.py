"""A result of `estimate`, as the report's sections read it."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.draws import Draws
from pymc_dsge.results.convergence import summary
from pymc_dsge.results.draws import estimated_draws
from pymc_dsge.results.origin import problem_of


class Run:
    def __init__(self, idata: xr.DataTree, draws: int) -> None:
        self.idata, self.problem = idata, problem_of(idata)
        self.spec, self.sample = self.problem.compiled.spec, self.problem.sample
        self.chains, self.length = (idata["posterior"].sizes[name] for name in ("chain", "draw"))
        self.observables = list(self.spec.observables)
        # The arguments that hand a Solution's method the sample on which the model was estimated.
        self.data: dict[str, Any] = {"data": self.problem.data, **self.problem.options}
        self.data |= {"first_obs": self.sample.first_obs, "nobs": len(self.sample.frame)}
        self._kept = np.linspace(0, self.length - 1, np.clip(draws // self.chains, 1, self.length)).astype(int)
        self.thinned = self.chains * self._kept.size

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summary(self.idata)

    @cached_property
    def solution(self) -> Solution:
        """At draws spaced evenly along every chain."""
        table = estimated_draws(self.idata).isel(draw=self._kept)
        return Solution(Draws(self.problem.compiled, table))
