"""A run as a folder: saved, opened for analysis, or extended."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.display import as_html
from pymc_dsge.core.problem import Problem, stored_spec
from pymc_dsge.core.sample import SampleOptions
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.io.runs import FORMAT_VERSION, read_run
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.folder import Folder
from pymc_dsge.model import Model
from pymc_dsge.results.convergence import latent_in, summary
from pymc_dsge.results.groups import as_tree, group, is_smc, posterior_of, smc_stages
from pymc_dsge.results.kept import kept
from pymc_dsge.results.origin import CHOSEN, is_maximised, origin_of, problem_of

if TYPE_CHECKING:
    import pymc as pm


class Run:
    """A saved run: the draws, and what they were made from. It is made by `open_run`.

    Attributes
    ----------
    idata : xarray.DataTree
        What the sampler returned. The rest is read from it on first use.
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
        return problem_of(self.idata)

    @cached_property
    def model(self) -> Model:
        """The model as its file had it. `solve` adds the values that the run held fixed."""
        origin = origin_of(self.idata)
        attributes = origin.parts[origin.choose(self.idata)].attributes
        return Model(stored_spec(attributes), attributes["model_name"])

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
        max_draws: int | None = None,
        chains: int | None = None,
        priors: Callable[[], object] | None = None,
        model: "pm.Model | None" = None,
        **options: Any,
    ) -> "Run":
        """Sample on to new totals, as if they had been asked for at first. A run from a folder is saved there.

        Parameters
        ----------
        draws : int, optional
            The new total for each chain; by default, unchanged. SMC's particles cannot be added to.
        max_draws : int, optional
            In place of `draws`: go on until the run has converged, or each chain has this many.
        chains : int, optional
            The new number of chains; by default, unchanged.
        {priors_again}
        {model_again}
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
        from pymc_dsge.estimation.posterior import Posterior

        for name in options.keys() - {"cores", "client", "checkpoint_interval", "progress"}:
            raise DSGEError(f"extend has no option '{name}'. Only draws, max_draws and chains can change.")
        if priors and origin_of(self.idata).plain:
            raise DSGEError("This run carries its priors, and they cannot change. Leave priors out.")
        execution = replace(Execution.of(options), out=self._folder, resume=self._folder is not None)
        posterior = Posterior.behind(origin_of(self.idata), model, priors)
        longer = Estimation(
            posterior, {"draws": draws, "max_draws": max_draws, "chains": chains}, execution, self.idata
        ).run()
        return Run(_narrowed(longer, self.idata.attrs.get(CHOSEN)), self._folder)

    def __repr__(self) -> str:
        if is_maximised(self.idata):
            return f"<Run of {origin_of(self.idata).name}: maximum likelihood>"
        sizes = posterior_of(self.idata).sizes
        return f"<Run of {origin_of(self.idata).name}: {sizes['chain']} chains of {sizes['draw']} draws>"

    def _repr_html_(self) -> str:
        hidden = ["q50", "mcse_mean", "ess_tail"]
        return as_html(repr(self)[1:-1], summary(self.idata).drop(columns=hidden, errors="ignore"))


def open_run(source: str | PathLike | xr.DataTree, *, likelihood: str | None = None) -> Run:
    """Open a saved run, to analyse or extend it. It needs no other file, and not PyMC.

    Parameters
    ----------
    source : path or DataTree
        A run's folder, a netCDF file, or any sampler's result. See docs/runs.md.
    likelihood : str, optional
        Of a PyMC model with several DSGE likelihoods, the name of the one to analyse. The run's `idata` then stands
        for that one in every call that needs one model and its data.

    Returns
    -------
    Run

    Examples
    --------
    >>> idata.to_netcdf("posterior.nc")
    >>> run = dsge.open_run("posterior.nc")
    >>> dsge.summary(run.idata)
    """
    folder = None
    if isinstance(source, str | PathLike):
        tree, folder = read_run(path := Path(source)), path.absolute() if path.is_dir() else None
    elif isinstance(source, xr.Dataset | xr.DataTree) or hasattr(source, "to_datatree"):
        tree = as_tree(source)
    else:
        raise DSGEError(f"Expected a run's folder or file, or a sampler's result; got {type(source).__name__}.")
    origin_of(tree)
    posterior_of(tree)
    return Run(_narrowed(tree, likelihood), folder)


def _narrowed(tree: xr.DataTree, likelihood: str | None) -> xr.DataTree:
    if likelihood is not None:
        tree = tree.copy()
        tree.attrs[CHOSEN] = likelihood
        origin_of(tree).choose(tree)
    return tree


@documented
def save_run(idata: Any, folder: str | PathLike, *, model: "pm.Model | None" = None, overwrite: bool = False) -> Run:
    """Save any sampler's result as a run, with its summary, its evidence and its mode.

    Parameters
    ----------
    {idata}
    folder : path
        It gets posterior.nc and summary.csv. See docs/runs.md.
    {model_again}
    overwrite : bool, default False
        Replace what the folder holds. Without this, one with a run or checkpoints is refused.

    Returns
    -------
    Run
        The saved run. If its evidence could not be found, it is saved without, with a warning that says why.

    Examples
    --------
    >>> run = dsge.save_run(idata, "runs/kept")
    >>> dsge.evidence(dsge.open_run("runs/kept").idata)
    """
    from pymc_dsge.estimation.findings import with_findings

    execution = Execution.of({"out": folder, "overwrite": overwrite})
    if execution.out is None:
        raise DSGEError("Name the folder in which to save the run.")
    place, tree = Folder(execution, "estimate", resumable=False), with_findings(open_run(idata).idata, model)
    # Older releases would take the draws of PyMC's samplers on trust, and read their parameters by name.
    tree.attrs.setdefault("format_version", FORMAT_VERSION)
    with place.held():
        draws = posterior_of(tree).drop_vars(latent_in(tree), errors="ignore")
        place.finish(_storable(tree), summary(tree if is_maximised(tree) else {"posterior": draws}))
        place.discard_checkpoints()
    if failure := (kept(tree, "evidence") or {}).get("failure"):
        warn(f"The run is saved without its evidence. {failure}")
    return Run(tree, execution.out)


def _storable(tree: xr.DataTree) -> xr.DataTree:
    """netCDF holds no ragged lists, as SMC's statistics are, no other objects, and no boolean attributes."""
    if is_smc(tree) and "stage" not in group(tree, "sample_stats").dims:
        stages = {name: (("chain", "stage"), smc_stages(tree, str(name))) for name in group(tree, "sample_stats")}
        tree["sample_stats"] = xr.Dataset(stages, {"chain": posterior_of(tree)["chain"]}, tree["sample_stats"].attrs)
    for node in tree.subtree:
        node.attrs = {
            key: x if isinstance(x, str | Real | np.ndarray) and not isinstance(x, bool) else str(x)
            for key, x in node.attrs.items()
        }
        for name, values in list(node.data_vars.items()):
            if values.dtype == object:
                node[str(name)] = values.fillna("").astype(str)
    return tree
