"""Draws from a prior that system priors have reshaped."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.distributions.tracing import traced
from pymc_dsge.bayes.samplers.tempering import with_system_priors
from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.posterior import Posterior, labelled
from pymc_dsge.estimation.result import given_groups
from pymc_dsge.results.groups import BASE_PRIOR, posterior_of
from pymc_dsge.results.origin import Origin

DRAWS = 1000


def sample_prior(draws: int = DRAWS, *, model: pm.Model | None = None, seed: int | None = None) -> xr.DataTree:
    """Draw from the prior with its system priors, which `pm.sample_prior_predictive` ignores as it does any Potential.

    The draws are SMC's particles, tempered from the ordinary priors. See docs/system-priors.md.

    Parameters
    ----------
    draws : int, default 1000
        Their number, 20 or more.
    model : pymc.Model, optional
        By default, the one in context.
    seed : int, optional
        Makes them repeatable.

    Returns
    -------
    xarray.DataTree
        The groups prior and base_prior have the variables with the system priors and without. `predictive_check`,
        `plot.system_priors` and `Model.solve` take it.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     volatility = dsge.implied(model).moments(variables="x")["std"][0]
    ...     pm.Potential("belief", pm.logp(pm.Gamma.dist(mu=1, sigma=0.2), volatility))
    ...     dsge.DSGE("y", model, observed=data)
    ...     before = dsge.sample_prior(200, seed=1)
    """
    context = pm.Model.get_context(error_if_none=False) if model is None else model
    if not isinstance(context, pm.Model):
        raise DSGEError("Call dsge.sample_prior() inside a `with pm.Model():` block, or pass that model as model=.")
    posterior = Posterior(traced(context), context.root)
    rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
    return xr.DataTree.from_dict(_groups(posterior, whole_number("draws", draws, 20), rng) | given_groups(posterior))


def _groups(posterior: Posterior, count: int, rng: np.random.Generator) -> dict[str, xr.Dataset]:
    space, context = posterior.space, posterior.context
    space.refuse_improper("Drawing from the prior")

    def dataset(points: Any) -> xr.Dataset:
        arrays = {
            name: labelled(context, name, x[None], ("chain", "draw")) for name, x in space.constrain(points).items()
        }
        return xr.Dataset(arrays, {"chain": [0], "draw": np.arange(count)})

    with threadpool_limits(1), np.errstate(all="ignore"):
        base = space.prior_draws(count, rng)
        points, mass, variance = with_system_priors(space, base.copy(), rng)
        notes = {"system_priors": "counted", "log_mass": mass, "log_mass_error": float(np.sqrt(variance))}
        return {"prior": dataset(points).assign_attrs(notes), BASE_PRIOR: dataset(base)}


def add_any_prior_draws(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> list[str]:
    """To a run with system priors that has no prior draws. A failure is returned as a note, so that nothing is lost."""
    if (origin := Origin.of(tree)) and origin.system_priors and "prior" not in tree.children:
        try:
            # Fewer than the posterior has, since each costs more.
            count = np.clip(math.prod(posterior_of(tree).sizes[name] for name in ("chain", "draw")) // 4, 50, DRAWS)
            add_prior_draws(tree, posterior(), int(count))
        except DSGEError as error:
            return [f"The run has no draws from its prior. {error}"]
    return []


def add_prior_draws(tree: xr.DataTree, posterior: Posterior, count: int = DRAWS, seed: Any = 0) -> None:
    """In the place of any that PyMC drew without the system priors."""
    if "prior_predictive" in tree.children:
        del tree["prior_predictive"]
    for name, draws in _groups(posterior, count, np.random.default_rng(seed)).items():
        tree[name] = draws
