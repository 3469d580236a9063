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
def add_start(system: System, start: int) -> bool:
    """Fill `system.P0`, and say whether the states are stationary and start so."""
    n = system.Phi.shape[1]
    if start == Start.WIDE:
        return False
    T = block(system.Phi, 0, 0, n, n)
    P0, stationary = stein(T, block(system.Omega, 0, 0, n, n), T, STATIONARY_ROUNDS)
    add_block(system.P0, 0, 0, 1.0, P0)
    return stationary


@kernel
def start_adjoint(system: System, bar: System) -> None:
    n = system.Phi.shape[1]
    T = block(system.Phi, 0, 0, n, n)
    Tt, P0_bar = transpose(T), scaled(0.5, bar.P0)
    add_block(P0_bar, 0, 0, 0.5, transpose(bar.P0))
    noise_bar = stein(Tt, P0_bar, Tt, MOST_ROUNDS)[0]
    add_block(bar.Omega, 0, 0, 1.0, noise_bar)
    add_block(bar.Phi, 0, 0, 2.0, mul(mul(noise_bar, T), system.P0))


@kernel
def plain_filter(
    system: System, start: int, stationary: bool, periods: int, weight: float, bar: System
) -> tuple[Status, float, int]:
    """The status, the log-likelihood of the first periods, and the singular period."""
    if not stationary and start != Start.WIDE:
        status, value, singular = diffuse(system, periods, start == Start.DIFFUSE, weight, bar)
    else:
        status = Status.OK
        value, singular, _, _ = kalman(system, zeros(system.Phi.shape[1], 1), periods, weight, bar)
    if status == Status.OK and not math.isfinite(value):
        status = Status.SINGULAR_FILTER if singular >= 0 else Status.NOT_FINITE
    return status, value, singular


@kernel
def filter_likelihood(
    system: System, covariance: Floats, start: int, presample: int, gradient: bool, bar: System
) -> tuple[Status, float, int]:
    """The status, the log-likelihood given the presample, and the singular period. Fills `system.P0`."""
    (periods, p), stationary, sources = system.Y.shape, add_start(system, start), 0
    for i in range(covariance.shape[0]):
        sources += 1 if covariance[i, i] > 0.0 else 0
    square = stationary and sources == p

    total = 0.0
    for length, sign in ((periods, 1.0), (presample, -1.0)):
        if length == 0:
            continue
        weight = sign if gradient else 0.0
        value = constant_gain(system, length, weight, bar) if square else np.nan
        if stationary and math.isnan(value):
            value = chandrasekhar(system, length, weight, bar)
        if not math.isfinite(value):
            status, value, singular = plain_filter(system, start, stationary, length, weight, bar)
            if status != Status.OK:
                return status, -np.inf, singular
        total += sign * value
    if gradient and stationary:
        start_adjoint(system, bar)
    return Status.OK, total, -1
