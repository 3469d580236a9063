"""How much of a prior is left by the need for a unique solution, by an endogenous prior and by system priors."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.model.fgraph import clone_model

from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.distributions.source import system_priors
from pymc_dsge.bayes.ops.compat import quiet_pymc
from pymc_dsge.bayes.samplers import normalising
from pymc_dsge.bayes.samplers.smc_kernel import HamiltonianKernel
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.errors import DSGEError
from pymc_dsge.results.groups import as_tree, smc_stages

PRIOR_DRAWS = 4000


def log_mass_with_solution(space: Unconstrained, rng: np.random.Generator) -> normalising.Estimate:
    """The log of the prior's integral over the parameters that have a likelihood, and its standard error."""
    context = space.context
    if any(map(_is_endogenous, context.potentials)) or space.system_priors:
        value, error = _tempered(context, rng)
    else:
        share = np.mean([space.log_density(x) > -np.inf for x in space.prior_draws(PRIOR_DRAWS, rng)])
        if share == 0:
            raise DSGEError(f"None of {PRIOR_DRAWS} draws from the prior has a unique stable solution.")
        value, error = np.log(share), np.sqrt((1 / share - 1) / PRIOR_DRAWS)
    return value + log_mass_within_bounds(context), error


def _is_endogenous(term: pt.TensorVariable) -> bool:
    return str(term.name).endswith("_endogenous_prior")


def _tempered(context: pm.Model, rng: np.random.Generator) -> normalising.Estimate:
    """Such terms are too sharp to average over prior draws, so they are tempered in. The others only cut off."""
    alone = clone_model(context)
    allowed = pt.switch(alone.datalogp > -np.inf, np.float64(0), -np.inf)
    terms = [*filter(_is_endogenous, alone.potentials), *system_priors(alone), allowed]
    alone.observed_RVs.clear()
    alone.potentials.clear()
    alone.potentials.extend(terms)
    # The kernel has threads of its own, and another process would import and compile everything again.
    with quiet_pymc():
        options = {"chains": 2, "cores": 1, "progressbar": False, "compute_convergence_checks": False}
        tree = as_tree(pm.sample_smc(1000, HamiltonianKernel, model=alone, random_seed=rng, **options))
    last = (np.nanmax(smc_stages(tree, name), axis=1) for name in ("log_marginal_likelihood", "evidence_variance"))
    value, error = normalising.pooled(*last)
    return value, error or 0.0
