"""How much of a prior is left by its bounds, by the need for a unique solution, and by an endogenous prior."""

import numpy as np
import pymc as pm
from pymc.model.fgraph import clone_model

from pymc_dsge.bayes import estimators
from pymc_dsge.bayes.compat import as_tree, quiet_pymc, smc_stages
from pymc_dsge.bayes.hamiltonian import HamiltonianKernel
from pymc_dsge.bayes.prior_vector import PriorRV
from pymc_dsge.bayes.unconstrained import Unconstrained
from pymc_dsge.errors import DSGEError

PRIOR_DRAWS = 4000


def log_mass_within_bounds(context: pm.Model) -> float:
    """Of priors from a model file, whose densities are cut off but not renormalised."""
    ops = [variable.owner.op for variable in context.free_RVs]
    return sum(np.log(density.mass) for op in ops if isinstance(op, PriorRV) for density in op.densities)


def log_mass_with_solution(context: pm.Model, rng: np.random.Generator) -> estimators.Estimate:
    """The log of the prior's integral over the parameters that have a likelihood, and its standard error."""
    if any(term.name.endswith("_endogenous_prior") for term in context.potentials):
        value, error = _with_endogenous_prior(context, rng)
    else:
        space = Unconstrained(context)
        share = np.mean([space.log_density(x) > -np.inf for x in space.prior_draws(PRIOR_DRAWS, rng)])
        if share == 0:
            raise DSGEError(f"None of {PRIOR_DRAWS} draws from the prior has a unique stable solution.")
        value, error = np.log(share), np.sqrt((1 / share - 1) / PRIOR_DRAWS)
    return value + log_mass_within_bounds(context), error


def _with_endogenous_prior(context: pm.Model, rng: np.random.Generator) -> estimators.Estimate:
    """The term is far too sharp to average over prior draws, so it is tempered in, without the likelihood."""
    alone = clone_model(context)
    alone.observed_RVs.clear()
    alone.potentials[:] = [term for term in alone.potentials if term.name.endswith("_endogenous_prior")]
    with quiet_pymc():
        options = {"chains": 2, "progressbar": False, "compute_convergence_checks": False}
        tree = as_tree(pm.sample_smc(1000, HamiltonianKernel, model=alone, random_seed=rng, **options))
    last = (np.nanmax(smc_stages(tree, name), axis=1) for name in ("log_marginal_likelihood", "evidence_variance"))
    value, error = estimators.pooled(*last)
    return value, error or 0.0
