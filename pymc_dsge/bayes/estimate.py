"""From a model and data to a posterior, in one call."""

import json
from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Literal, Unpack

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge import __version__
from pymc_dsge.bayes.evidence import laplace
from pymc_dsge.bayes.posterior import Posterior, declared_by
from pymc_dsge.bayes.progress import announcer
from pymc_dsge.bayes.samplers import SAMPLERS
from pymc_dsge.bayes.settings import Settings
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.diagnosis.convergence import complaints, format_summary, summary
from pymc_dsge.errors import DSGEError, warn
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
    sampler: Literal["nuts", "smc", "metropolis"] = "nuts",
    draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    cores: int | None = None,
    target_accept: float = 0.85,
    seed: int | None = None,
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
    """
    counts = {"draws": draws, "tune": tune, "chains": chains, "cores": cores, "seed": seed}
    settings, say = Settings.of(sampler, target_accept, progress, **counts), announcer(progress)
    rng = np.random.default_rng(settings.seed)
    # The matrices are too small to gain from threads, which would fight the other chains for cores.
    with threadpool_limits(1):
        say(f"Checking {model.name} against the data")
        posterior = Posterior.of(model, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
        posterior.check(rng)
        say(
            f"Estimating {len(posterior.names)} parameters by {sampler}: {settings.chains} chains, seed {settings.seed}"
        )
        found, statistics = SAMPLERS[sampler](posterior, settings, rng)
    tree = xr.DataTree.from_dict(
        {
            "posterior": posterior.by_name(found),
            "sample_stats": statistics.drop_attrs(),
            "observed_data": posterior.problem.sample.labelled().to_dataset(name="y"),
            "constant_data": xr.Dataset({"y_presample": posterior.problem.sample.presample}),
        }
    )
    versions = {"pymc_dsge": __version__, **{name: version(name) for name in ("pymc", "nutpie", "numba", "numpy")}}
    tree.attrs.update(sampler=sampler, seed=settings.seed, tune=settings.tune, versions=json.dumps(versions))
    posterior.problem.store(tree)
    table = summary(tree)
    if progress:
        print(format_summary(table))
    for complaint in complaints(tree, table):
        warn(complaint)
    return tree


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
    """The parameters at the posterior's highest point, by gradient from several starts.

    `source` is a model, with the arguments of `estimate`, or a result of `estimate`, whose own model, data and
    priors are used. The Series' attrs hold "log_posterior" and "laplace", the log marginal likelihood by that method.
    """
    if isinstance(source, xr.DataTree):
        if options or any(given is not None for given in (data, fixed, var_lags, var_weight, endogenous_prior)):
            raise DSGEError("A result of estimate brings its own data and options. Pass the model to change them.")
        posterior = Posterior(Problem.of(source), declared_by(priors) if priors else None)
    else:
        posterior = Posterior.of(source, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
    rng = np.random.default_rng(seed)
    with threadpool_limits(1):
        posterior.check(rng)
        mode = posterior.find_mode(rng, jacobian=False)
    found = posterior.parameters_at(mode.x).rename("mode")
    found.attrs = {"log_posterior": float(mode.value), "laplace": laplace(posterior.space, mode)}
    return found
