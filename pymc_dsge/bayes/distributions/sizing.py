"""Shock sizes that suit the data, as a start for PyMC's own chains. See start.py."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pymc as pm

from pymc_dsge.bayes.distributions.inverse_gamma import InvGamma1RV
from pymc_dsge.bayes.distributions.prior_vector import PriorRV
from pymc_dsge.bayes.distributions.priors import marginals
from pymc_dsge.bayes.distributions.source import cells_of, scalars_of, source_of, template_of
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.core.densities import Density
from pymc_dsge.kernels.filters.likelihood import GRADIENT, IN_THETA, VALUE
from pymc_dsge.kernels.runtime.jit import Floats


def start_at_the_datas_scale(y: Any) -> None:
    """Move the start of each size that has a prior of ours to its mode, given the other priors' means."""
    source, scalars = source_of(y), scalars_of(y)
    assert source is not None
    names, problem = source.names, source.problem
    ours = [i for i, name in enumerate(names) if name.startswith("stderr_") and _is_ours(scalars[i])]
    priors = marginals(pm.modelcontext(None).root) if ours else {}
    if not (sizes := [i for i in ours if scalars[i].name in priors and priors[scalars[i].name].support[0] >= 0]):
        return
    bytecode, data = y.owner.op.bytecode, problem.sample.values
    if source.offset or cells_of(y):
        context = pm.modelcontext(None).root
        paths = context.replace_rvs_by_values([template_of(y), *cells_of(y)])
        function = context.compile_fn(paths, inputs=context.value_vars, on_unused_input="ignore", mode=UNCOMPILED)
        offset, *cells = function(context.initial_point(random_seed=0))
        data = np.hstack([data - offset, *cells])
    # A DSGE-VAR is taken at an infinite weight, where it is nearest to the model.
    settings = [np.inf, problem.objective.var_lags] if problem.objective.var_lags else []
    calibrated = np.append(problem.compiled.starting_points(names)[-1], settings)
    central = np.array(
        [_centre(priors[x.name]) if x.name in priors else value for x, value in zip(scalars, calibrated, strict=True)]
    )
    central[len(names) :], densities = settings, [priors[scalars[i].name] for i in sizes]

    def height(logs: Floats, theta: Floats) -> tuple[float, Floats]:
        theta[sizes] = np.exp(logs)
        out = bytecode.kernel()(bytecode.code, bytecode.start, theta, data, IN_THETA)
        near = theta[sizes, None] * np.exp([-1e-6, 0, 1e-6])
        low, own, high = np.array([each.uncut.logpdf(x) for each, x in zip(densities, near, strict=True)]).T
        value, slope = out[VALUE] + (own + logs).sum(), out[GRADIENT:][sizes] * theta[sizes] + (high - low) / 2e-6 + 1
        return (value, slope) if np.isfinite([value, *slope]).all() else (-np.inf, 0 * logs)

    bounds = np.log([np.clip(each.support, 1e-12, 1e12) * [1.001, 0.999] for each in densities]).T
    first = np.log([each.quantile(0.5) for each in densities])
    for theta in central, calibrated:
        with np.errstate(all="ignore"):
            logs = _climb(partial(height, theta=theta), first, bounds, len(data))
        if logs is not None:
            for i, log in zip(sizes, logs, strict=True):
                scalars[i].owner.op.start = np.exp(log)
            return


def _climb(height: Callable[[Floats], tuple[float, Floats]], logs: Floats, bounds: Floats, count: int) -> Floats | None:
    """By EM: a variance becomes the mean square of its smoothed shock, which is 1 + slope / count times itself.

    Quasi-Newton steps overshoot by many orders of magnitude from a log density of -1e9.
    """
    (value, slope), share = height(logs), 1.0
    if value == -np.inf:
        return None
    for _ in range(60):
        trial = np.clip(logs + share * 0.5 * np.log(np.maximum(1 + slope / count, 0.01)), *bounds)
        if (found := height(trial))[0] < value:
            share /= 2
            continue
        gain, logs, (value, slope) = found[0] - value, trial, found
        if gain < 0.1:
            break
    return logs


def _is_ours(x: Any) -> bool:
    """Each variable of these kinds has an Op of its own, which can hold its start."""
    return x.owner is not None and isinstance(x.owner.op, InvGamma1RV | PriorRV) and x.ndim == 0


def _centre(density: Density) -> float:
    (low, high), mean = density.support, density.moments[0]
    return mean if low < mean < high else float(density.quantile(0.5))
