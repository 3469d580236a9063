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
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.io.runs import read_run
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.model import Model


class Run:
    """A saved run: the draws, and what they were made from. It is made by `open_run`.

    Attributes
    ----------
    idata : xarray.DataTree
        What `estimate` returned. The rest is read from it on first use.
    model : Model
    data : pandas.DataFrame
    options : dict

    Examples
    --------
    >>> run = dsge.open_run(idata)
    >>> run.model.name
    'nk'
    >>> lik = run.model.likelihood(run.data, **run.options)
    """

    def __init__(self, idata: xr.DataTree, folder: Path | None) -> None:
        self.idata, self._folder = idata, folder

    @cached_property
    def _problem(self) -> Problem:
        return Problem.of(self.idata)

    @cached_property
    def model(self) -> Model:
        """The model as its file had it. The values that the run held fixed are in the posterior."""
        return Model(stored_spec(self.idata.attrs), self.idata.attrs["model_name"])

    @property
    def data(self) -> pd.DataFrame:
        """Every row that was given, untransformed. `options` select the sample."""
        return self._problem.data.copy()

    @property
    def options(self) -> SampleOptions:
        """The likelihood's options, as in run.solve().smooth(run.data, **run.options)."""
        return self._problem.options.copy()

    def solve(self) -> Solution:
        """Solve the model at every draw, with any fixed values.

        Returns
        -------
        Solution
            What it computes has the dimensions chain and draw.

        Examples
        --------
        >>> responses = dsge.open_run(idata).solve().irf()
        >>> responses.dims
        ('chain', 'draw', 'shock', 'variable', 'horizon')
        """
        return self.model.solve(self.idata)

    @documented
    def extend(
        self,
        *,
        draws: int | None = None,
        chains: int | None = None,
        priors: Callable[[], object] | None = None,
        **options: Any,
    ) -> "Run":
        """Sample on to new totals, as if they had been asked for at first. A run from a folder is saved there.

        Parameters
        ----------
        draws : int, optional
            The new total for each chain; by default, unchanged. SMC's particles cannot be added to.
        chains : int, optional
            The new number of chains; by default, unchanged.
        {priors_again}
        **options
            Where to work, and what to save and show meanwhile.

            {executors}
            {checkpoint_interval}
            {progress}

        Returns
        -------
        Run
            The longer run.

        Examples
        --------
        >>> longer = dsge.open_run(idata).extend(draws=2000)
        >>> dsge.summary(longer.idata)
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
    """Open a saved run, to analyse or extend it. It needs no other file, and not PyMC.

    Parameters
    ----------
    source : path or DataTree
        A run's folder, a netCDF file, or a result of `estimate`. See docs/runs.md.

    Returns
    -------
    Run

    Examples
    --------
    >>> idata.to_netcdf("posterior.nc")
    >>> run = dsge.open_run("posterior.nc")
    >>> dsge.summary(run.idata)
    """
    if isinstance(source, str | PathLike):
        path = Path(source)
        return Run(read_run(path), path.absolute() if path.is_dir() else None)
    if "model_text" not in getattr(source, "attrs", {}):
        raise DSGEError(f"Expected a run's folder or file, or a result of dsge.estimate; got {type(source).__name__}.")
    return Run(source, None)
