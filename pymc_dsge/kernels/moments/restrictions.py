"""A file's irf_calibration and moment_calibration: whether a solution keeps to them."""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import beside, block, gemm, indices, largest, mul, mul_nt, take, zeros
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, sandwich, stein
from pymc_dsge.kernels.moments.drift import form_of, integration_orders, stationary_part
from pymc_dsge.kernels.moments.simulation import square_root
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved

# A line is its kind, a variable, a shock or another variable, its first and last periods, and its bounds' bits.
RESPONSE, RELATIVE_RESPONSE, MOMENT = range(3)
WIDTH = 7


@kernel
def _responses(program: Ints, solved: Solved, line: Ints) -> Floats:
    states, one = section(program, Section.STATES), indices(0, 1)
    lags, own, shock = indices(0, states.size), line[1:2], indices(states.size + line[2], states.size + line[2] + 1)
    T, Z, state = take(solved.policy, states, lags), take(solved.policy, own, lags), take(solved.policy, states, shock)
    size = 100.0 if line[0] == RELATIVE_RESPONSE else math.sqrt(solved.covariance[line[2], line[2]])
    values, now = zeros(line[4], 1), take(solved.policy, own, shock)
    for h in range(line[4]):
        values[h, 0] = size * now[0, 0]
        state, now = mul(T, state), mul(Z, state)
    return take(values, indices(line[3] - 1, line[4]), one)


@kernel
def _moments(program: Ints, solved: Solved, line: Ints) -> Floats:
    """Correlations of the first variable with the second at each lead; a variance for a variable with itself."""
    states, rows, n = section(program, Section.STATES), line[1:3], solved.policy.shape[0]
    s, k, values = states.size, section(program, Section.SHAPE)[1], zeros(line[4] - line[3] + 1, 1)
    G = block(solved.policy, 0, 0, n, s)
    impact = mul_nt(block(solved.policy, 0, s, n, k), square_root(block(solved.covariance, 0, 0, k, k)))
    orders = integration_orders(G.reshape(1, n, s), impact.reshape(1, n, k), states, rows)
    T, B, Z, D = stationary_part(form_of(G, impact, states, rows))
    P = stein(T, mul_nt(B, B), T, MOST_ROUNDS)[0]
    now, cross = sandwich(Z, P), mul_nt(beside(mul(T, P), B), beside(Z, D))
    gemm(now, 1.0, 1.0, D, False, D, True)
    unit = math.sqrt(now[0, 0] * now[1, 1]) if orders[0, 0] + orders[0, 1] == 0 and largest(now) < np.inf else np.nan
    if line[3] <= 0 <= line[4]:
        values[-line[3], 0] = now[0, 0] + 0.0 * unit if line[1] == line[2] else now[0, 1] / unit
    for lag in range(1, max(-line[3], line[4]) + 1):
        lagged, cross = mul(Z, cross), mul(T, cross)
        if line[3] <= -lag <= line[4]:
            values[-lag - line[3], 0] = lagged[0, 1] / unit
        if line[3] <= lag <= line[4]:
            values[lag - line[3], 0] = lagged[1, 0] / unit
    return values


@kernel
def first_broken(program: Ints, solved: Solved) -> tuple[int, Floats]:
    """The first line that holds in none of its periods, with its values in them; -1 if there is none."""
    lines = section(program, Section.RESTRICTIONS)
    for at in range(0, lines.size, WIDTH):
        line, holds = lines[at : at + WIDTH], False
        values = _moments(program, solved, line) if line[0] == MOMENT else _responses(program, solved, line)
        bounds = line[5:].view(np.float64)
        for i in range(values.shape[0]):
            holds |= bounds[0] < values[i, 0] < bounds[1]
        if not holds:
            return at // WIDTH, values
    return -1, zeros(0, 1)
