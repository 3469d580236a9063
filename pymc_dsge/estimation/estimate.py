"""From a model and data to a posterior, in one call."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any, Literal, Unpack

import pandas as pd
import xarray as xr

from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.lifecycle import PRELOAD, Estimation
from pymc_dsge.estimation.posterior import Posterior, declared_by
from pymc_dsge.estimation.stages import checked, peak
from pymc_dsge.jobs.execution import CHECKPOINT_INTERVAL, Execution
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import Store
from pymc_dsge.jobs.tasks import warn_by_job
from pymc_dsge.model import Model


@documented
def estimate(
    model: Model,
    data: Data | None = None,
    *,
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    var_lags: int | None = None,
    var_weight: float | tuple[float, float] | None = None,
    endogenous_prior: bool | None = None,
    sampler: Literal["nuts", "smc", "metropolis"] | None = None,
    draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    target_accept: float | None = None,
    seed: int | None = None,
    cores: int | None = None,
    client: Any = None,
    out: str | PathLike | None = None,
    resume: bool = False,
    overwrite: bool = False,
    checkpoint_interval: float = CHECKPOINT_INTERVAL,
    progress: bool = True,
    **options: Unpack[SampleOptions],
) -> xr.DataTree:
    """Sample the posterior, p(theta | data), which is proportional to p(data | theta) p(theta).

    It first checks the model against the data. At the end it prints a summary, and warns of anything that makes the
    draws doubtful. See docs/estimation.md.

    Parameters
    ----------
    {model}
    {data}
    {priors}
    {fixed}
    {objective}
    {sampling}
    {executors}
    {saving}
    {progress}
    {options}

    Returns
    -------
    xarray.DataTree
        Its group `posterior` has one variable (chain, draw) for each estimated or fixed parameter. It carries the
        model, data and priors with it; docs/runs.md lists the other groups.

    Examples
    --------
    With the model's own priors:

    >>> idata = dsge.estimate(model, data, seed=1)
    >>> idata.posterior["kappa"].mean()

    With your own, and saved in a folder:

    >>> def priors():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.InvGamma1("stderr_e_g", mu=0.2, sigma=np.inf)
    >>> idata = dsge.estimate(model, data, priors=priors, out="runs/own")
    """
    saving = {"out": out, "resume": resume, "overwrite": overwrite, "checkpoint_interval": checkpoint_interval}
    execution = Execution.of(saving, cores=cores, client=client, progress=progress)
    asked = {"sampler": sampler, "draws": draws, "tune": tune, "chains": chains, "target_accept": target_accept}
    posterior = Posterior.of(model, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
    return Estimation(posterior, {**asked, "seed": seed}, execution).run()


@documented
def find_mode(
    source: Model | xr.DataTree,
    data: Data | None = None,
    *,
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    var_lags: int | None = None,
    var_weight: float | tuple[float, float] | None = None,
    endogenous_prior: bool | None = None,
    seed: int | None = 0,
    **options: Unpack[SampleOptions],
) -> pd.Series:
    """The posterior's highest point: the theta that maximises log p(data | theta) + log p(theta).

    It climbs along the gradient from several starts. As in Dynare, the mode is that of the parameters in their own
    units.

    Parameters
    ----------
    source : Model or DataTree
        A model, or a result of `estimate`, whose own model, data and priors are used. With a result, give only
        `seed`, and the same `priors` again if the run could not save them.
    {data}
    {priors}
    {fixed}
    {objective}
    seed : int or None, default 0
        For the draws from the prior, of which the best are among the starts.
    {options}

    Returns
    -------
    pandas.Series
        The estimated parameters by name, and then any fixed ones. Its `attrs` hold "log_posterior", and "laplace",
        the log marginal likelihood by that method.

    Examples
    --------
    >>> mode = dsge.find_mode(model, data)
    >>> mode.attrs["laplace"]
    >>> solution = model.solve(mode)
    """
    if isinstance(source, xr.DataTree):
        if options or any(given is not None for given in (data, fixed, var_lags, var_weight, endogenous_prior)):
            raise DSGEError("A result of estimate brings its own data and options. Pass the model to change them.")
        posterior = Posterior(Problem.of(source), declared_by(priors) if priors else None)
    else:
        posterior = Posterior.of(source, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
    job = peak(posterior, checked(posterior, seed), False, store := Store())
    top = run_jobs({"": job}, Execution(cores=1, progress=False), "", 1, PRELOAD)[0][""]
    warn_by_job({"": store.notes})
    values = dict(zip(posterior.names, top["parameters"], strict=True)) | posterior.problem.fixed
    found = pd.Series(values, name="mode").rename_axis(DIMENSION)
    found.attrs = {"log_posterior": float(top["value"]), "laplace": float(top["laplace"])}
    return found
