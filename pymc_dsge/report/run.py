"""Any sampler's result, as the report's sections read it."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.results.convergence import summary
from pymc_dsge.results.draws import estimated_draws
from pymc_dsge.results.groups import as_tree, posterior_of
from pymc_dsge.results.kept import kept
from pymc_dsge.results.origin import origin_of, problem_of
from pymc_dsge.results.paths import estimated_paths


def shown_variables(compiled: Compiled, named: Names) -> list[str]:
    """Those that the caller names, those that the file lists, and the observables."""
    asked = [] if named is None else [compiled.variables[i] for i in select(named, compiled.variables, "variable")]
    return list(dict.fromkeys([*asked, *compiled.spec.listed, *compiled.spec.observables]))


class Run:
    def __init__(self, idata: Any, draws: int, variables: Names = None) -> None:
        self.idata = as_tree(idata).copy()
        self.origin, self.problem = origin_of(self.idata), problem_of(self.idata)
        self.likelihood = self.origin.choose(self.idata)
        self.idata["posterior"] = posterior_of(self.idata)
        self.spec, self.sample = self.problem.compiled.spec, self.problem.sample
        self.chains, self.length = (self.idata["posterior"].sizes[name] for name in ("chain", "draw"))
        self.observables = list(self.spec.observables)
        self.variables = shown_variables(self.problem.compiled, variables)
        # The arguments that hand a Solution's method the sample on which the model was estimated.
        self.data: dict[str, Any] = {"data": self.problem.data, **self.problem.options}
        self.data |= {"first_obs": self.sample.first_obs, "nobs": len(self.sample.frame)}
        self._kept = np.linspace(0, self.length - 1, np.clip(draws // self.chains, 1, self.length)).astype(int)
        self.thinned = self.chains * self._kept.size
        # Now, so that a result which has lost a parameter is refused, and does not give a page of failures.
        self._table = estimated_draws(self.idata)
        self._paths = estimated_paths(self.idata)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summary(self.idata)

    @cached_property
    def solution(self) -> Solution:
        """At draws spaced evenly along every chain."""
        paths: Any = (None if x is None else x.isel(draw=self._kept, missing_dims="ignore") for x in self._paths)
        return Solution(Draws(self.problem.compiled, self._table.isel(draw=self._kept), *paths))

    @cached_property
    def scaled(self) -> list[str]:
        """The shocks whose size changes, or is a multiple of `stderr`."""
        cells, estimated = self.sample.cells, self.origin.parts[self.likelihood].scales
        shocks = enumerate(self.problem.compiled.shocks)
        return [
            name for j, name in shocks if name in estimated or (cells is not None and not np.isnan(cells[1:, j]).all())
        ]

    def find(self, model: Any = None) -> None:
        """The evidence and the mode, if the result does not keep them. Only this needs PyMC."""
        from pymc_dsge.estimation.findings import with_findings

        self.idata = with_findings(self.idata, model)

    def finding(self, name: str) -> dict[str, Any]:
        if kept(self.idata, name) is None:
            self.find()
        return kept(self.idata, name) or {}
