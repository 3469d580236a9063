"""From a model and data to a posterior, in one call."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any, Literal, Unpack

import pandas as pd
import xarray as xr

from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.lifecycle import PRELOAD, Estimation
from pymc_dsge.estimation.posterior import Posterior, declared_by
from pymc_dsge.estimation.stages import checked, peak
from pymc_dsge.jobs.execution import CHECKPOINT_INTERVAL, Execution
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import Store
from pymc_dsge.jobs.tasks import warn_by_job
from pymc_dsge.model import Model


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
    """Check the model against the data, sample the posterior, and print its summary unless `progress` is off.

    `priors` is a function that declares PyMC variables, in place of the model's own priors. `fixed` holds
    parameters at given values, such as part of an earlier `find_mode`, and drops their priors. The same seed gives
    the same draws on any number of cores. The options are those of `Model.likelihood`. The result has one
    variable for each parameter, and carries the model, data and priors with it.

    `var_lags` and `var_weight` ask for a DSGE-VAR; a pair (low, high) gives its weight, `dsge_prior_weight`, a
    uniform prior. They and `endogenous_prior` default to the file's options; var_lags=0 turns a file's DSGE-VAR off.

    The sampler is NUTS by default. Chains run in `cores` local processes, or on the Dask cluster of `client`. With
    `out`, the run is saved in that folder, with checkpoints as it goes. `resume` goes on from those, or extends a
    finished run to more `draws` or `chains`; settings that are left out are then the run's own.
    """
    saving = {"out": out, "resume": resume, "overwrite": overwrite, "checkpoint_interval": checkpoint_interval}
    execution = Execution.of(saving, cores=cores, client=client, progress=progress)
    asked = {"sampler": sampler, "draws": draws, "tune": tune, "chains": chains, "target_accept": target_accept}
    posterior = Posterior.of(model, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
    return Estimation(posterior, {**asked, "seed": seed}, execution).run()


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
    """The parameters at the posterior's highest point, by gradient from several starts, and then any fixed ones.

    `source` is a model, with the arguments of `estimate`, or a result of `estimate`, whose own model, data and
    priors are used. The Series' attrs hold "log_posterior" and "laplace", the log marginal likelihood by that method.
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
