"""The marginal likelihood of an estimated model."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, Literal, cast, get_args

import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.samplers import normalising
from pymc_dsge.bayes.samplers.mode import climb, footholds
from pymc_dsge.core.phrases import listing
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.estimation.laplace import in_own_units, laplace, own_mode
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.prior_mass import log_mass_with_solution
from pymc_dsge.estimation.smc_evidence import (
    BETTER_SAMPLER,
    MOST_PARAMETERS_FOR_STOCK_KERNELS,
    drift,
    from_our_kernel,
    own_estimate,
)
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.groups import as_tree, group, is_smc, posterior_of
from pymc_dsge.results.kept import kept
from pymc_dsge.results.origin import Origin, refuse_if_maximised

Method = Literal["smc", "bridge", "harmonic_mean", "laplace"]
Convention = Literal["dynare", "renormalised"]
# With latent variables: the most unknowns for which an evidence is given, and the draws that it needs for each.
MOST_UNKNOWNS, DRAWS_EACH = 200, 20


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
        By default "smc" for a result of SMC, and otherwise "bridge". The estimate of PyMC's own SMC kernels is checked
        against bridge sampling, which by default replaces it where they differ. See docs/evidence.md.
    convention : {"dynare", "renormalised"}, default "dynare"
        Under "dynare", prior mass that has no unique stable solution, or lies outside a file's bounds, is simply
        lost. "renormalised" rescales the prior to integrate to one over what is left.
    {model_again}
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
    posterior = cache(partial(Posterior.behind, Origin.of(tree), model, priors))
    if model is not None or priors is not None:
        posterior()
    return evidence_of(tree, method, convention, posterior, seed)


def evidence_of(
    tree: xr.DataTree,
    method: Method | None,
    convention: Convention,
    posterior: Callable[[], Posterior],
    seed: int | None,
) -> Evidence:
    for name, given, choices in (("method", method or "bridge", Method), ("convention", convention, Convention)):
        if given not in get_args(choices):
            raise DSGEError(f"{name} must be one of {', '.join(map(repr, get_args(choices)))}; got {given!r}.")
    posterior_of(tree)
    refuse_if_maximised(tree, "The marginal likelihood")
    rng, found = np.random.default_rng(seed), kept(tree, "evidence") or {}
    with threadpool_limits(1):
        if "value" in found and method in (None, found["method"]) and (seed, convention) == (0, "dynare"):
            value, error, method = found["value"], found["error"], found["method"]
            for note in found["notes"]:
                warn(note)
        else:
            value, error, method = log_evidence(tree, method, posterior, rng)
        if convention == "renormalised":
            mass, mass_error = log_mass_with_solution(posterior().space, rng)
            value, error = value - mass, None if error is None else float(np.hypot(error, mass_error))
    warn_if_unconverged(tree)
    return Evidence(float(value), error, method, convention, recorded_observations(tree))


def log_evidence(
    tree: xr.DataTree, method: Method | None, posterior: Callable[[], Posterior], rng: np.random.Generator
) -> tuple[float, float | None, Method]:
    """Under Dynare's convention, with its standard error and the method used. `posterior` is called if it is needed."""
    if (origin := Origin.of(tree)) and origin.latent:
        _refuse_latent(tree, origin, method)
    if method == "smc" and not is_smc(tree):
        raise DSGEError("These draws are not from SMC. Use method='bridge', or estimate with sampler='smc'.")
    if method in (None, "smc") and is_smc(tree):
        value, error = own_estimate(tree)
        value += _log_prior_mass(tree, posterior)
        found = (value, error, "smc") if from_our_kernel(tree) else _checked(tree, value, error, method, posterior, rng)
    else:
        method, points = method or "bridge", _points(tree, posterior())
        # Nothing vouches for draws without a sampler's statistics, such as those of pm.fit.
        unproven = not group(tree, "sample_stats") or (is_smc(tree) and not from_our_kernel(tree))
        if unproven and method != "laplace" and (why := drift(posterior().space, points, rng)):
            raise DSGEError(
                f"These draws missed the posterior: {why}. So they cannot give its evidence. {BETTER_SAMPLER}"
            )
        found = (*_from_draws(posterior(), points, method, rng), method)
    return float(found[0]), None if found[1] is None else float(found[1]), cast(Method, found[2])


def _refuse_latent(tree: xr.DataTree, origin: Origin, method: Method | None) -> None:
    """docs/scales.md has the measurements behind the limit."""
    draws, latent = posterior_of(tree), listing(origin.latent)
    if method in ("laplace", "harmonic_mean"):
        raise DSGEError(f"method='{method}' cannot be trusted with a scale for each period ({latent}). Use 'bridge'.")
    count, size = (
        draws.sizes["chain"] * draws.sizes["draw"],
        sum(draws[name][0, 0].size for name in origin.free if name in draws),
    )
    if size > MOST_UNKNOWNS or count < DRAWS_EACH * size:
        cure = (
            "Compare such models by predictive checks."
            if size > MOST_UNKNOWNS
            else f"It needs {DRAWS_EACH * size} draws."
        )
        raise DSGEError(
            f"With a scale for each period ({latent}) there are {size} unknowns, and an estimate of the marginal "
            f"likelihood from {count} draws would have an error that cannot be trusted. {cure}"
        )


def _checked(
    tree: xr.DataTree,
    value: float,
    error: float | None,
    asked: Method | None,
    posterior: Callable[[], Posterior],
    rng: np.random.Generator,
) -> tuple[float, float | None, Method]:
    """The estimate of one of PyMC's own kernels. Where it is out, bridge sampling's, unless SMC's was `asked` for."""
    origin, draws = Origin.of(tree), posterior_of(tree)
    if origin and origin.initvals:
        raise DSGEError(
            f"PyMC's own SMC kernels start every particle at the initval of {listing(origin.initvals)}, and not in the "
            f"prior, so these draws give no evidence. Leave the initval out. Or: {BETTER_SAMPLER}"
        )
    try:
        space, points = posterior().space, _points(tree, posterior())
        why = drift(space, points, rng)
        bridged, bridged_error = (np.nan, np.nan) if why else normalising.bridge(space.log_density, points, rng)
    except DSGEError as failure:
        size = sum(values[0, 0].size for values in draws.data_vars.values())
        if size > MOST_PARAMETERS_FOR_STOCK_KERNELS:
            warn(
                f"With {size} parameters, the evidence from PyMC's own SMC kernels can be tens of log points out even "
                f"when the chains agree, and it could not be checked. {failure}"
            )
        return value, error, "smc"
    if why:
        warn(
            f"SMC's particles missed the posterior: {why}. Neither they nor this evidence can be trusted, and it may "
            f"be tens of log points out. {BETTER_SAMPLER}"
        )
    elif abs(gap := value - bridged) > max(0.3, 3 * bridged_error):
        given = "It is returned, as asked" if asked else "That is returned instead"
        warn(
            f"SMC's own log evidence is {gap:+.2f} from bridge sampling on its particles, which gives {bridged:.2f} "
            f"with a standard error of {bridged_error:.2f}. {given}. {BETTER_SAMPLER}"
        )
        return (value, error, "smc") if asked else (bridged, bridged_error, "bridge")
    return value, error, "smc"


def observations(tree: xr.DataTree) -> list[xr.DataArray]:
    """What the evidence is a density of: the observed data after any presample."""
    observed = group(tree, "observed_data").data_vars
    return [
        values[int(_constant(tree, f"{name}_presample")) :] if values.ndim else values
        for name, values in observed.items()
    ]


def recorded_observations(tree: xr.DataTree) -> list[xr.DataArray]:
    """The same, but for a DSGE likelihood from the record: its group may have been sliced, or written over."""
    found = {each.name: each for each in observations(tree)}
    for name, part in origin.parts.items() if (origin := Origin.of(tree)) else ():
        if not part.fault:
            found[name] = part.problem.sample.labelled()[part.problem.sample.presample :]
    return list(found.values())


def _log_prior_mass(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> float:
    """Of the priors that are cut off, in the model that SMC drew from."""
    origin = Origin.of(tree)
    if origin is not None and origin.log_prior_mass is not None:
        return origin.log_prior_mass
    if origin is not None and origin.single and not origin.recorded:
        cut = [
            words
            for words in origin.description.values()
            if " ~ Density(" in words and "lower=-inf, upper=inf" not in words
        ]
        return (
            log_mass_within_bounds(posterior().context) if cut or origin.single.problem.objective.weight_prior else 0.0
        )
    # Each likelihood has recorded that of the priors declared before it, so the least covers them all.
    return min((_constant(tree, f"{name}_log_prior_mass") for name in group(tree, "observed_data")), default=0.0)


def _constant(tree: xr.DataTree, name: str) -> float:
    """What an observed variable recorded under this name, or zero."""
    return float(np.ravel(group(tree, "constant_data").get(name, np.zeros(1)))[0])


def _points(tree: xr.DataTree, posterior: Posterior) -> Floats:
    posterior.space.refuse_improper("A marginal likelihood")
    points = posterior.points(posterior_of(tree))
    flat = points.reshape(-1, points.shape[-1])
    if len(flat) < 4:
        raise DSGEError("There are too few draws to estimate the evidence from.")
    if not all(posterior.space.log_density(x) > -np.inf for x in flat[:: max(1, len(flat) // 20)]):
        raise DSGEError("These draws are not from that PyMC model: it gives some of them no density.")
    return points


def _from_draws(
    posterior: Posterior, points: Floats, method: Method, rng: np.random.Generator
) -> tuple[float, float | None]:
    if method != "laplace":
        estimator = normalising.bridge if method == "bridge" else normalising.harmonic_mean
        return estimator(posterior.space.log_density, points, rng)
    density, flat = in_own_units(posterior.space), points.reshape(-1, points.shape[-1])
    starts, scale = footholds(density, [np.median(flat, axis=0)], rng.choice(flat, 100))
    mode = own_mode(posterior, [climb(density, start, scale) for start in starts], scale)
    if np.isnan(value := laplace(posterior, mode, scale)):
        raise DSGEError("Laplace's approximation has no meaning at this posterior's mode. Use method='bridge'.")
    return value, None
