"""The fast way to the forward-looking variables' policy: a doubling algorithm on the dynamic blocks."""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import (
    add_at,
    beside,
    block,
    gemm,
    identity,
    indices,
    largest,
    mul,
    scaled,
    take,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import NEGLIGIBLE_PIVOT, solve, solve_in_order
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel


@kernel
def _double(E: Floats, Y: Floats, X: Floats, F: Floats) -> bool:
    """Take X and Y to their limits in place. The equations are the same with (E, Y) and (F, X) exchanged."""
    f, s = X.shape
    for _ in range(30):
        remainder = largest(E) * largest(F)
        if not 1e-16 <= remainder < 1e100:
            return remainder < 1e-16
        pivot = identity(f)
        gemm(pivot, 1.0, -1.0, X, False, Y, False)
        U, log_det = solve(pivot, beside(mul(X, E), F), NEGLIGIBLE_PIVOT)
        if math.isnan(log_det):
            break
        U1, U2, EY = block(U, 0, 0, f, s), block(U, 0, s, f, f), mul(E, Y)
        gemm(X, 1.0, 1.0, F, False, U1, False)
        gemm(Y, 1.0, 1.0, EY, False, U2, False)
        E, F = mul(E, E), mul(F, U2)
        gemm(E, 1.0, 1.0, EY, False, U1, False)
    return False


@kernel
def _needed(W: Floats, states: Ints, forward: Ints) -> Ints:
    """Positions of the states that the forward-looking variables depend on, at any remove."""
    needed, found, count, done = indices(0, states.size), np.zeros(states.size), 0, 0
    while done < forward.size + count:
        row = forward[done] if done < forward.size else states[needed[done - forward.size]]
        for j in range(states.size):
            if W[row, j] != 0.0 and not found[j]:
                needed[count], found[j] = j, 1.0
                count += 1
        done += 1
    return needed[:count]


@kernel
def doubling(J: Floats, states: Ints, forward: Ints, order: Ints) -> tuple[Floats, bool]:
    """G[forward] for the roots of smallest modulus, stable or not, and whether it was reached.

    After round k, y_s(t + 2^k - 1) = E y_s(t - 1) + Y y_f(t + 2^k) and y_f(t) = X y_s(t - 1) + F y_f(t + 2^k).
    """
    n, s, f = J.shape[0], states.size, forward.size
    AC = beside(block(J, 0, n, n, s), block(J, 0, J.shape[1] - f, n, f))
    W, log_det = solve_in_order(J, scaled(-1.0, AC), order)
    lags, leads = _needed(W, states, forward), indices(s, s + f)
    rows = indices(0, lags.size)
    for i in range(lags.size):
        rows[i] = states[lags[i]]
    E, Y = take(W, rows, lags), take(W, rows, leads)
    X, F = take(W, forward, lags), take(W, forward, leads)
    converged = not math.isnan(log_det) and (_double(E, Y, X, F) if f <= lags.size else _double(F, X, Y, E))
    policy = zeros(f, s)
    add_at(policy, indices(0, f), lags, X)
    return policy, converged
