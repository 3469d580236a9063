"""From parameters, through the observables' moments, to a log density and its gradient, in one call.

The results are laid out as those of `log_likelihood`. Call `link` first.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from pymc_dsge.kernels.filters.kalman import LOG_2PI
from pymc_dsge.kernels.filters.likelihood import GRADIENT, SINGULAR_PERIOD, STATUS, VALUE
from pymc_dsge.kernels.linalg.dense import mul, mul_nt, zeros
from pymc_dsge.kernels.linalg.factor import diagonal
from pymc_dsge.kernels.moments.observables import observed_moments, observed_moments_adjoint
from pymc_dsge.kernels.moments.var_density import regression_rows, second_moments, var_density
from pymc_dsge.kernels.runtime.entry import arrays, publish
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded, kernel
from pymc_dsge.kernels.runtime.native import call
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import solve_model, solve_model_adjoint


@kernel
def _variance_density(covariance: Floats, target: Floats, covariance_bar: Floats) -> float:
    p, root = covariance.shape[0], target[1:]
    gaps = diagonal(covariance, 0, p, -1.0)
    for i in range(p):
        gaps[0, i] += target[0, i]
    white = mul_nt(gaps, root)
    value, slopes = 0.0, mul(white, root)
    for i in range(p):
        value += math.log(root[i, i]) - 0.5 * (LOG_2PI + white[0, i] * white[0, i])
        covariance_bar[i, i] = slopes[0, i]
    return value


def _entry(sizes: Any, program_at: Any, start_at: Any, theta_at: Any, data_at: Any, out_at: Any) -> None:
    program, start, theta, data, out = arrays(sizes, program_at, start_at, theta_at, data_at, out_at)
    p, lags = sizes[4], sizes[6]
    gradient, free = out.size > GRADIENT, section(program, Section.FREE).size
    status, solved = solve_model(program, start, theta[:free])
    if status == Status.OK:
        status, moments = observed_moments(program, solved, lags)
        means_bar, autocovariances_bar, value, slope = zeros(2, p), zeros((lags + 1) * p, p), np.nan, 0.0
        if status == Status.OK and lags == 0:
            value = _variance_density(moments.autocovariances, data, autocovariances_bar)
        elif status == Status.OK:
            sample = section(program, Section.SAMPLE)
            presample, constant = sample[1], 1 - sample[3]
            G = second_moments(moments.autocovariances, constant)
            W = regression_rows(data, moments.means, lags, presample, constant)
            value, slope = var_density(G, W, theta[free], gradient, means_bar, autocovariances_bar)
        if math.isfinite(value):
            out[VALUE] = value
            if gradient:
                GR_bar, covariance_bar, bars = observed_moments_adjoint(
                    program, solved, moments, means_bar, autocovariances_bar
                )
                solve_model_adjoint(program, solved, GR_bar, covariance_bar, bars, out[GRADIENT : GRADIENT + free])
                if lags:
                    out[GRADIENT + free] = slope
        elif status == Status.OK:
            status = Status.NOT_FINITE
    out[STATUS] = status.value


@cache
def link() -> Any:
    """Compile the density, or load it from the cache, and give it its symbol."""
    return publish("moment_density", _entry)


@embedded
def _evaluate(program: Ints, start: Floats, theta: Floats, data: Floats, gradient: bool, lags: int) -> Floats:
    """Negative `lags` stand for arguments that do not fit the program."""
    out = np.zeros(GRADIENT + (theta.size if gradient else 0))
    out[VALUE], out[STATUS], out[SINGULAR_PERIOD] = -np.inf, Status.NOT_FINITE.value, -1
    if lags >= 0 and data.shape[1] == section(program, Section.OBSERVED).size:
        sizes = np.array([program.size, start.size, theta.size, data.shape[0], data.shape[1], out.size, lags])
        call("moment_density", (sizes, program, start, theta, data, out))
    return out


@embedded
def var_likelihood(program: Ints, start: Floats, theta: Floats, data: Floats, gradient: bool) -> Floats:
    """The DSGE-VAR's, with a constant unless the data are prefiltered. theta ends with the weight and the lags."""
    presample = section(program, Section.SAMPLE)[1]
    fits = theta.size == section(program, Section.FREE).size + 2 and 1 <= theta[-1] <= presample < data.shape[0]
    return _evaluate(program, start, theta, data, gradient, int(theta[-1]) if fits else -1)


@embedded
def variance_prior(program: Ints, start: Floats, theta: Floats, target: Floats, gradient: bool) -> Floats:
    """The normal density of sample variances about the model's.

    `target` holds them in its first row, and below it the inverse of their covariance's lower Cholesky factor.
    """
    fits = theta.size == section(program, Section.FREE).size and target.shape[0] == target.shape[1] + 1
    return _evaluate(program, start, theta, target, gradient, 0 if fits else -1)
