"""The marginal likelihood of an estimated model."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.ops.compat import as_tree, smc_stages
from pymc_dsge.bayes.samplers import normalising
from pymc_dsge.bayes.samplers.mode import Mode, find_peak
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.problem import Problem
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.estimation.posterior import Posterior, declared_by
from pymc_dsge.estimation.prior_mass import log_mass_with_solution
from pymc_dsge.estimation.prior_record import has_bounds
from pymc_dsge.kernels.runtime.jit import Floats

Method = Literal["smc", "bridge", "harmonic_mean", "laplace"]
Convention = Literal["dynare", "renormalised"]
# Beyond this many parameters PyMC's own SMC kernels can be far out while their chains agree.
MOST_PARAMETERS_FOR_STOCK_KERNELS = 10


@dataclass(frozen=True, repr=False)
class Evidence:
    """A marginal likelihood, and how it was found. It is made by `evidence`, and `compare` takes it.

    Attributes
    ----------
    log_marginal_likelihood : float
        log p(data), in natural logarithms.
    standard_error : float or None
        That of the simulation; None where the method has none. It does not cover bias.
    method : {"smc", "bridge", "harmonic_mean", "laplace"}
        The method that was used.
    convention : {"dynare", "renormalised"}
        How prior mass that the model cannot use was treated.

    Examples
    --------
    >>> found = dsge.evidence(idata, "laplace")
    >>> found.method, found.standard_error
    ('laplace', None)
    """

    log_marginal_likelihood: float
    standard_error: float | None
    method: Method
    convention: Convention
    _observations: list[xr.DataArray] = field(compare=False)

    def __repr__(self) -> str:
        error = "" if self.standard_error is None else f" (standard error {self.standard_error:.3f})"
        how = f"method '{self.method}', convention '{self.convention}'"
        return f"<Evidence: log marginal likelihood {self.log_marginal_likelihood:.3f}{error}; {how}>"


@documented
def evidence(
    idata: Any,
    method: Method | None = None,
    *,
    convention: Convention = "dynare",
    model: pm.Model | None = None,
    priors: Callable[[], object] | None = None,
    seed: int | None = 0,
) -> Evidence:
    """The log marginal likelihood: log p(data) = log of the integral of p(data | theta) p(theta) over theta.

    Parameters
    ----------
    {idata}
    method : {"smc", "bridge", "harmonic_mean", "laplace"}, optional
        SMC's own estimate, bridge sampling, Geweke's modified harmonic mean, or the normal approximation at the mode.
        By default "smc" for a result of SMC, and otherwise "bridge". See docs/evidence.md.
    convention : {"dynare", "renormalised"}, default "dynare"
        Under "dynare", prior mass that has no unique stable solution, or lies outside a file's bounds, is simply
        lost. "renormalised" rescales the prior to integrate to one over what is left.
    model : pymc.Model, optional
        The PyMC model behind a result that is not from `estimate`. By default, that of the enclosing `with` block.
    {priors_again}
    seed : int or None, default 0
        For the method's own random draws.

    Returns
    -------
    Evidence

    Examples
    --------
    >>> found = dsge.evidence(idata)
    >>> found.log_marginal_likelihood, found.standard_error
    """
    tree = as_tree(idata)
    from_smc = "sample_stats" in tree.children and "log_marginal_likelihood" in tree["sample_stats"]
    method = method or ("smc" if from_smc else "bridge")
    for name, given, choices in (("method", method, Method), ("convention", convention, Convention)):
        if given not in get_args(choices):
            raise DSGEError(f"{name} must be one of {', '.join(map(repr, get_args(choices)))}; got {given!r}.")
    if method == "smc" and not from_smc:
        raise DSGEError("These draws are not from SMC. Use method='bridge', or estimate with sampler='smc'.")
    rng, posterior = np.random.default_rng(seed), None
    if "model_text" in tree.attrs:
        problem = Problem.of(tree)
        if priors or problem.priors or has_bounds(problem) or (method, convention) != ("smc", "dynare"):
            posterior = Posterior(problem, declared_by(priors) if priors else None)
        context = posterior.context if posterior else None
    else:
        context = model or pm.Model.get_context(error_if_none=False)
    if context is None and (method, convention) != ("smc", "dynare"):
        raise DSGEError("The evidence needs the PyMC model behind these draws: use its `with` block, or pass model=.")
    with threadpool_limits(1):
        value, error = log_evidence(tree, method, context, posterior, rng)
        if convention == "renormalised":
            mass, mass_error = log_mass_with_solution(posterior.space if posterior else Unconstrained(context), rng)
            value, error = value - mass, None if error is None else float(np.hypot(error, mass_error))
    return Evidence(float(value), None if error is None else float(error), method, convention, observations(tree))


def log_evidence(
    tree: xr.DataTree, method: Method, context: Any, posterior: Posterior | None, rng: np.random.Generator
) -> tuple[float, float | None]:
    """Under Dynare's convention, with its standard error."""
    if method == "smc":
        value, error = _from_smc(tree)
        # The particles were drawn within the bounds, as if the prior had been renormalised there.
        return value + (log_mass_within_bounds(context) if context else _recorded_mass(tree)), error
    space, draws = posterior.space if posterior else Unconstrained(context), tree["posterior"].to_dataset()
    return _from_draws(space, posterior.as_sampled(draws) if posterior else draws, method, rng)


def observations(tree: xr.DataTree) -> list[xr.DataArray]:
    """What the evidence is a density of: the observed data after any presample."""
    if "observed_data" not in tree.children:
        return []
    observed = tree["observed_data"].to_dataset().data_vars
    return [values[int(_constant(tree, f"{name}_presample")) :] for name, values in observed.items()]


def _recorded_mass(tree: xr.DataTree) -> float:
    """Each likelihood has recorded that of the priors declared before it, so the least covers them all."""
    names = tree["observed_data"].data_vars if "observed_data" in tree.children else ()
    return min((_constant(tree, f"{name}_log_prior_mass") for name in names), default=0.0)


def _constant(tree: xr.DataTree, name: str) -> float:
    """What an observed variable recorded under this name, or zero."""
    constants = tree["constant_data"].to_dataset() if "constant_data" in tree.children else xr.Dataset()
    return float(np.ravel(constants.get(name, np.zeros(1)))[0])


def _from_smc(tree: xr.DataTree) -> tuple[float, float | None]:
    def last(name: str) -> Floats:
        return np.nanmax(smc_stages(tree, name), axis=1)

    if "evidence_variance" in tree["sample_stats"]:
        return normalising.pooled(last("log_marginal_likelihood"), last("evidence_variance"))
    size = sum(values[0, 0].size for values in tree["posterior"].data_vars.values())
    if size > MOST_PARAMETERS_FOR_STOCK_KERNELS:
        warn(
            f"With {size} parameters, the evidence from PyMC's own SMC kernels can be several log points out even "
            "when the chains agree. Sample with kernel=dsge.HamiltonianKernel, and check with method='bridge'."
        )
    return normalising.pooled(last("log_marginal_likelihood"), None)


def _from_draws(
    space: Unconstrained, draws: xr.Dataset, method: Method, rng: np.random.Generator
) -> tuple[float, float | None]:
    names = [variable.name for variable in space.context.free_RVs]
    if missing := [name for name in names if name not in draws]:
        raise DSGEError(f"These draws are not from that PyMC model: they have no '{missing[0]}'.")
    arrays = {name: draws[name].transpose("chain", "draw", ...).values for name in names}
    flat = space.unconstrain({name: values.reshape(-1, *values.shape[2:]) for name, values in arrays.items()})
    if not all(space.log_density(x) > -np.inf for x in flat[:: max(1, len(flat) // 20)]):
        raise DSGEError("These draws are not from that PyMC model: it gives some of them no density.")
    if method == "laplace":
        density = partial(space.log_posterior, jacobian=False)
        return laplace(space, find_peak(density, [np.median(flat, axis=0)], rng.choice(flat, 100))), None
    estimator = normalising.bridge if method == "bridge" else normalising.harmonic_mean
    return estimator(space.log_density, flat.reshape(draws.sizes["chain"], draws.sizes["draw"], -1), rng)


def laplace(space: Unconstrained, mode: Mode) -> float:
    """The normal approximation in the parameters' own units, as in Dynare, at a mode found without the Jacobian.

    At a peak the Hessian changes with the units by their Jacobian alone, so the work is done unconstrained.
    """
    return float(space.log_posterior(mode.x)[0] + mode.x.size / 2 * np.log(2 * np.pi) + np.linalg.slogdet(mode.root)[1])
