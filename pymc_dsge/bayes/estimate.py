"""From a model and data to a posterior, in one call."""

import json
from collections.abc import Callable
from importlib.metadata import version
from typing import Literal, Unpack

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge import __version__
from pymc_dsge.bayes.posterior import Posterior
from pymc_dsge.bayes.progress import announcer
from pymc_dsge.bayes.samplers import SAMPLERS
from pymc_dsge.bayes.settings import Settings
from pymc_dsge.bayes.summary import complaints, format_summary, summary
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.errors import warn
from pymc_dsge.model import Model


def estimate(
    model: Model,
    data: Data | None = None,
    *,
    priors: Callable[[], object] | None = None,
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

    `priors` is a function that declares PyMC variables, in place of the model's own priors. The same seed gives
    the same draws on any number of cores. The options are those of `Model.likelihood`. The result has one
    variable for each parameter, and carries the model, data and priors with it.
    """
    counts = {"draws": draws, "tune": tune, "chains": chains, "cores": cores, "seed": seed}
    settings, say = Settings.of(sampler, target_accept, progress, **counts), announcer(progress)
    rng = np.random.default_rng(settings.seed)
    # The matrices are too small to gain from threads, which would fight the other chains for cores.
    with threadpool_limits(1):
        say(f"Checking {model.name} against the data")
        posterior = Posterior.of(model, data, priors, options)
        posterior.check(rng)
        say(
            f"Estimating {len(posterior.names)} parameters by {sampler}: {settings.chains} chains, seed {settings.seed}"
        )
        found, statistics = SAMPLERS[sampler](posterior, settings, rng)
    tree = xr.DataTree.from_dict(
        {
            "posterior": posterior.by_name(found).drop_attrs(),
            "sample_stats": statistics.drop_attrs(),
            "observed_data": posterior.problem.sample.labelled().to_dataset(name="y"),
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
