"""A saved run, opened for analysis or to be extended."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.display import as_html
from pymc_dsge.core.problem import Problem, stored_spec
from pymc_dsge.core.sample import SampleOptions
from pymc_dsge.errors import DSGEError
from pymc_dsge.io.runs import read_run
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.model import Model


class Run:
    """Made by `open_run`. `idata` is what `estimate` returned; the rest is read from it on first use."""

    def __init__(self, idata: xr.DataTree, folder: Path | None) -> None:
        self.idata, self._folder = idata, folder

    @cached_property
    def _problem(self) -> Problem:
        return Problem.of(self.idata)

    @cached_property
    def model(self) -> Model:
        """As its file had it. The values that the run held fixed are in the posterior."""
        return Model(stored_spec(self.idata.attrs), self.idata.attrs["model_name"])

    @property
    def data(self) -> pd.DataFrame:
        """Every row that was given, untransformed. `options` select the sample."""
        return self._problem.data.copy()

    @property
    def options(self) -> SampleOptions:
        """The likelihood's, as in run.solve().smooth(run.data, **run.options)."""
        return self._problem.options.copy()

    def solve(self) -> Solution:
        """The model at every draw."""
        return self.model.solve(self.idata)

    def extend(
        self,
        *,
        draws: int | None = None,
        chains: int | None = None,
        priors: Callable[[], object] | None = None,
        **options: Any,
    ) -> "Run":
        """Sample on to these totals, as if they had been asked for at first. A run from a folder is saved there.

        Priors that were PyMC code must be given again. The options are cores, client, checkpoint_interval and progress.
        """
        from pymc_dsge.estimation.lifecycle import Estimation
        from pymc_dsge.estimation.posterior import Posterior, declared_by

        for name in options.keys() - {"cores", "client", "checkpoint_interval", "progress"}:
            raise DSGEError(f"extend has no option '{name}'. Only draws and chains can change.")
        if priors and self._problem.priors:
            raise DSGEError("This run carries its priors, and they cannot change. Leave priors out.")
        execution = replace(Execution.of(options), out=self._folder, resume=self._folder is not None)
        posterior = Posterior(self._problem, declared_by(priors) if priors else None)
        return Run(Estimation(posterior, {"draws": draws, "chains": chains}, execution, self.idata).run(), self._folder)

    def __repr__(self) -> str:
        sizes = self.idata["posterior"].sizes
        return f"<Run of {self.idata.attrs['model_name']}: {sizes['chain']} chains of {sizes['draw']} draws>"

    def _repr_html_(self) -> str:
        from pymc_dsge.diagnosis.convergence import summary

        return as_html(repr(self)[1:-1], summary(self.idata)[["mean", "sd", "q05", "q95", "ess_bulk", "r_hat"]])


def open_run(source: str | PathLike | xr.DataTree) -> Run:
    """The run in a folder, in a netCDF file, or in a result of `estimate`. It needs no other file, and not PyMC."""
    if isinstance(source, str | PathLike):
        path = Path(source)
        return Run(read_run(path), path.absolute() if path.is_dir() else None)
    if "model_text" not in getattr(source, "attrs", {}):
        raise DSGEError(f"Expected a run's folder or file, or a result of dsge.estimate; got {type(source).__name__}.")
    return Run(source, None)
