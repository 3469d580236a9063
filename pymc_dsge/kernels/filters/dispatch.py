"""Start the filter, choose it, and leave out the presample."""

import math

import numpy as np

from pymc_dsge.kernels.filters.chandrasekhar import chandrasekhar
from pymc_dsge.kernels.filters.constant_gain import constant_gain
from pymc_dsge.kernels.filters.kalman import System, kalman
from pymc_dsge.kernels.filters.unit_roots import diffuse
from pymc_dsge.kernels.linalg.dense import add_block, block, mul, scaled, transpose, zeros
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, stein
from pymc_dsge.kernels.runtime.jit import Floats, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Start

# A root that needs more squarings than this may be a unit root, which the Schur form then decides.
STATIONARY_ROUNDS = 22


@kernel
def filter_likelihood(
    system: System, covariance: Floats, start: int, presample: int, gradient: bool, bar: System
) -> tuple[Status, float, int]:
    """The status, the log-likelihood given the presample, and the singular period. Fills `system.P0`."""
    n, (periods, p) = system.Phi.shape[1], system.Y.shape
    T, stationary = block(system.Phi, 0, 0, n, n), False
    if start != Start.WIDE:
        P0, stationary = stein(T, block(system.Omega, 0, 0, n, n), T, STATIONARY_ROUNDS)
        add_block(system.P0, 0, 0, 1.0, P0)
    sources = 0
    for i in range(covariance.shape[0]):
        sources += 1 if covariance[i, i] > 0.0 else 0
    square = stationary and sources == p

    total = 0.0
    for length, sign in ((periods, 1.0), (presample, -1.0)):
        if length == 0:
            continue
        weight = sign if gradient else 0.0
        status, singular = Status.OK, -1
        value = constant_gain(system, length, weight, bar) if square else np.nan
        if stationary and math.isnan(value):
            value = chandrasekhar(system, length, weight, bar)
        if not stationary and start != Start.WIDE:
            status, value, singular = diffuse(system, length, start == Start.DIFFUSE, weight, bar)
        elif math.isnan(value):
            value, singular, _, _ = kalman(system, zeros(n, 1), length, weight, bar)
        if not math.isfinite(value):
            if status == Status.OK:
                status = Status.SINGULAR_FILTER if singular >= 0 else Status.NOT_FINITE
            return status, -np.inf, singular
        total += sign * value

    if gradient and stationary:
        Tt, P0_bar = transpose(T), scaled(0.5, bar.P0)
        add_block(P0_bar, 0, 0, 0.5, transpose(bar.P0))
        noise_bar = stein(Tt, P0_bar, Tt, MOST_ROUNDS)[0]
        add_block(bar.Omega, 0, 0, 1.0, noise_bar)
        add_block(bar.Phi, 0, 0, 2.0, mul(mul(noise_bar, T), system.P0))
    return Status.OK, total, -1
