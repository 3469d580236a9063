"""A model's own priors as PyMC variables, and PyMC variables read back as plain densities."""

import inspect
import math
import runpy
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.distributions.transforms import _default_transform, log, logodds
from pymc.exceptions import NotConstantValueError
from pymc.logprob.transforms import IntervalTransform
from pymc.pytensorf import constant_fold

from pymc_dsge.bayes.distributions.prior_vector import Box, PriorRV, declare
from pymc_dsge.bayes.ops.compat import exact_constants
from pymc_dsge.core.densities import Density, file_densities
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.model import Model

# By the name of PyMC's Op, from the Op's parameters.
_PLAIN: dict[str, Callable[..., Density]] = {
    "normal": lambda mu, sigma: Density("normal", 0.0, 0.0, mu, sigma),
    "beta": lambda a, b: Density("beta", a, b, 0.0, 1.0),
    "uniform": lambda low, high: Density("beta", 1.0, 1.0, low, high - low),
    "gamma": lambda shape, scale: Density("gengamma", shape, 1.0, 0.0, scale),
    "invgamma": lambda shape, scale: Density("gengamma", shape, -1.0, 0.0, scale),
    "inv_gamma1": lambda s, nu: Density("gengamma", nu / 2, -2.0, 0.0, math.sqrt(max(s, 0.0) / 2)),
}


@documented
def declare_priors(model: Model) -> None:
    """Add the model's own priors to the PyMC model in context, each under its parameter's name.

    They are those of a shipped model's priors.py, or else of the file's estimated_params block. As in Dynare,
    bounds cut a density off without renormalising it.

    Parameters
    ----------
    {model}

    Examples
    --------
    >>> with pm.Model() as context:
    ...     dsge.declare_priors(model)
    ...     dsge.DSGE("y", model, observed=data)
    >>> [variable.name for variable in context.free_RVs]
    ['kappa', 'phi_pi', 'rho_g', 'stderr_e_g', 'stderr_e_u', 'stderr_e_R']
    """
    if pm.Model.get_context(error_if_none=False) is None:
        raise DSGEError("Call dsge.declare_priors(model) inside a `with pm.Model():` block.")
    if model._priors_file:
        priors = runpy.run_path(str(model._priors_file))["priors"]
        with exact_constants():
            priors(*([model.variant] if model.variant and inspect.signature(priors).parameters else []))
    else:
        for name, density in file_densities(model._compiled.spec).items():
            declare(name, density)


def plain_densities(context: pm.Model, parameters: Collection[str]) -> dict[str, Density] | None:
    """The model's variables as densities, if it is nothing but independent, familiar priors on parameters."""
    if len(context.named_vars) != len(context.free_RVs):
        return None
    plain = {name: density for name, density in marginals(context).items() if name in parameters}
    return plain if len(plain) == len(context.free_RVs) else None


def marginals(context: pm.Model) -> dict[str, Density]:
    """Those of the model's priors that are scalar, of a familiar shape, and depend on no other variable."""
    densities = {rv.name: _plain(rv, context.rvs_to_transforms[rv]) for rv in context.free_RVs}
    return {name: density for name, density in densities.items() if density}


def boxed_marginals(context: pm.Model) -> dict[Any, Density]:
    """By variable, those that PyMC maps to the real line just as `Box` does, so that one vector can stand for them."""
    found = {}
    for name, density in marginals(context).items():
        transform, (low, high) = context.rvs_to_transforms[variable := context[name]], density.support
        usual = {(-math.inf, math.inf): None, (0, math.inf): log, (0, 1): logodds}.get((low, high), False)
        interval = (
            variable.owner.op.name == "uniform"
            and isinstance(transform, IntervalTransform)
            and density.lower == -math.inf
        )
        own = isinstance(variable.owner.op, PriorRV) and isinstance(transform, Box)
        if variable.dtype == "float64" and (transform is usual or interval or own):
            found[variable] = density
    return found


def _plain(variable: Any, transform: Any) -> Density | None:
    op = variable.owner.op
    if variable.ndim:
        return None
    if isinstance(op, PriorRV):
        return op.densities[0]
    if getattr(op, "name", None) not in _PLAIN:
        return None
    try:
        density = _PLAIN[op.name](*map(float, constant_fold(op.dist_params(variable.owner))))
        if transform is not None and transform is not _default_transform(op, variable):
            density = _within_range(density, transform, variable)
    except NotConstantValueError:
        return None
    if not density.mass > 0:
        raise DSGEError(f"The prior of '{variable.name}' is no distribution: check its mean and standard deviation.")
    return density


def _within_range(density: Density, transform: Any, variable: Any) -> Density:
    """PyMC's samplers reach only what the transform maps to, so it cuts the density as a file's bounds do."""
    with np.errstate(all="ignore"):
        [ends] = constant_fold([transform.backward(pt.constant([-np.inf, np.inf]), *variable.owner.inputs)])
    low, high = sorted(ends.tolist())
    # A uniform's own transform gives back its ends, to rounding error.
    return (
        density if np.allclose((low, high), density.support, 1e-12, 1e-14) else replace(density, lower=low, upper=high)
    )
