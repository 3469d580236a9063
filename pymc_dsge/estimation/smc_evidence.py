"""SMC's own estimate of the evidence, and the checks that it needs when the kernel was one of PyMC's."""

from functools import partial

import numpy as np
import xarray as xr

from pymc_dsge.bayes.samplers import normalising
from pymc_dsge.bayes.samplers.tempering import Tempering
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.results.groups import group, smc_stages

# Beyond this many parameters PyMC's own kernels can be far out while their chains agree.
MOST_PARAMETERS_FOR_STOCK_KERNELS = 10
# The most draws that are moved to see whether they stay alike, and how often.
MOVED, MOVES = 400, 6
BETTER_SAMPLER = "Sample with pm.sample_smc(kernel=dsge.HamiltonianKernel), or with dsge.sample()."


def from_our_kernel(tree: xr.DataTree) -> bool:
    return "evidence_variance" in group(tree, "sample_stats")


def own_estimate(tree: xr.DataTree) -> tuple[float, float | None]:
    """As if the prior had been renormalised within its bounds, where the particles were drawn."""

    def last(name: str) -> Floats:
        stages = smc_stages(tree, name)
        if np.isnan(stages).all(axis=1).any():
            raise DSGEError("SMC's last stage has been cut out of this result's sample_stats. Use method='bridge'.")
        return np.nanmax(stages, axis=1)

    return normalising.pooled(
        last("log_marginal_likelihood"), last("evidence_variance") if from_our_kernel(tree) else None
    )


def drift(space: Unconstrained, points: Floats, rng: np.random.Generator) -> str | None:
    """Why these are no draws from the posterior. Valid moves would leave a sample of it as it was, on average."""
    flat = points.reshape(-1, points.shape[-1])
    before = flat[rng.choice(len(flat), min(MOVED, len(flat)), replace=False)]
    if len(np.unique(flat, axis=0)) < max(10, flat.shape[1] + 2) or (np.ptp(before, axis=0) == 0).any():
        return "nearly all of them are the same point"
    population = Tempering()
    vars(population).update(draws=len(before), rng=rng, beta=1.0, tempered_posterior=before.copy())
    population._gradients = partial(space.gradients_at, threads=1)
    population.set_up()
    height = population.prior_logp + population.likelihood_logp
    population.start_moves()
    for _ in range(MOVES):
        population.move()
    after, rise = population.tempered_posterior, population.prior_logp + population.likelihood_logp - height
    if abs(rise.mean()) > max(0.5, 5 * rise.std() / np.sqrt(rise.size)):
        return f"a few valid moves change their mean log density by {rise.mean():+.1f}"
    shifts = abs((after - before).mean(axis=0)) / after.std(axis=0)
    if shifts.max() > max(0.5, 7 / np.sqrt(rise.size)):
        return f"a few valid moves shift a parameter's mean by {shifts.max():.1f} standard deviations"
    return None
