"""The three samplers as `estimate` runs them. Each returns draws and statistics that netCDF can store."""

import dataclasses
from typing import Any

import numpy as np
import nutpie
import pymc as pm
import xarray as xr

from pymc_dsge.bayes.compat import as_tree, nutpie_options, quiet_pymc, smc_stages
from pymc_dsge.bayes.hamiltonian import HamiltonianKernel
from pymc_dsge.bayes.mode import Mode, scatter
from pymc_dsge.bayes.posterior import Posterior
from pymc_dsge.bayes.progress import announcer, progress_bar
from pymc_dsge.bayes.random_walk import RandomWalk
from pymc_dsge.bayes.settings import Settings

Result = tuple[xr.Dataset, xr.Dataset]
_NUTS_STATISTICS = {"logp": "lp", "mean_tree_accept": "acceptance_rate", "depth": "tree_depth"}


def _mode(posterior: Posterior, settings: Settings, rng: np.random.Generator) -> Mode:
    announcer(settings.progress)("Finding the posterior mode")
    return posterior.find_mode(rng)


def sample_nuts(posterior: Posterior, settings: Settings, rng: np.random.Generator) -> Result:
    """By nutpie, from around the mode, with a low-rank mass matrix that follows the posterior's correlations."""
    space, mode = posterior.space, _mode(posterior, settings, rng)
    # Drawn here, because nutpie asks from several threads and PyTensor's functions are not safe for that.
    starts = [scatter(space.log_posterior, mode, rng) for _ in range(50 * settings.chains)]
    compiled = nutpie.compile_pymc_model(posterior.context, jitter_rvs=set())
    compiled = dataclasses.replace(compiled, initial_point_func=lambda seed: starts[seed % len(starts)])
    with progress_bar("Sampling", settings.progress) as advance:
        result = nutpie.sample(
            compiled,
            draws=settings.draws,
            tune=settings.tune,
            chains=settings.chains,
            cores=settings.cores,
            seed=settings.seed,
            save_warmup=False,
            target_accept=settings.target_accept,
            store_divergences=True,
            mass_matrix_eigval_cutoff=1.5,
            **nutpie_options(advance, settings.progress),
        )
    tree = as_tree(result)
    # nutpie answers Ctrl-C by returning what it has, which must not pass for a finished run.
    if "posterior" not in tree.children or (tree["sample_stats"]["n_steps"].shape[1] < settings.draws):
        raise KeyboardInterrupt
    raw = tree["sample_stats"].to_dataset()
    stats = raw[["diverging", "energy", "n_steps", "step_size", *_NUTS_STATISTICS]].rename(_NUTS_STATISTICS)
    # nutpie records an energy error unless it was the density itself that failed.
    stats["at_boundary"] = raw["diverging"] & raw["divergence_energy_error"].isnull()
    return tree["posterior"].to_dataset(), stats


def sample_metropolis(posterior: Posterior, settings: Settings, rng: np.random.Generator) -> Result:
    """From around the mode. About 3 d steps make one effective draw, so one step in d is kept."""
    space, mode = posterior.space, _mode(posterior, settings, rng)
    starts = [space.point(scatter(space.log_posterior, mode, rng)) for _ in range(settings.chains)]
    with posterior.context, quiet_pymc():
        step = RandomWalk(covariance=mode.root @ mode.root.T, thin=max(mode.x.size, 3))
        tree = as_tree(pm.sample(tune=settings.tune, step=step, initvals=starts, **_pymc_options(settings)))
    return tree["posterior"].to_dataset(), tree["sample_stats"].to_dataset()


def sample_smc(posterior: Posterior, settings: Settings, rng: np.random.Generator) -> Result:
    space, starts = posterior.space, []
    for _ in range(settings.chains):
        points = [space.point(x) for x in posterior.prior_points(settings.draws, rng)]
        starts.append({name: np.array([point[name] for point in points]) for name in points[0]})
    with posterior.context, quiet_pymc():
        tree = as_tree(pm.sample_smc(kernel=HamiltonianKernel, start=starts, **_pymc_options(settings)))
    stats = {name: (("chain", "stage"), smc_stages(tree, name)) for name in HamiltonianKernel.stats_dtypes_shapes}
    return tree["posterior"].to_dataset(), xr.Dataset(stats, {"chain": np.arange(settings.chains)})


def _pymc_options(settings: Settings) -> dict[str, Any]:
    counts = {"draws": settings.draws, "chains": settings.chains, "cores": settings.cores, "blas_cores": settings.cores}
    return {
        **counts,
        "random_seed": settings.seed,
        "progressbar": settings.progress,
        "compute_convergence_checks": False,
    }


SAMPLERS = {"nuts": sample_nuts, "metropolis": sample_metropolis, "smc": sample_smc}
