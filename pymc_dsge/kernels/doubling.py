"""The fast way to the forward-looking variables' policy: a doubling algorithm on the dynamic blocks."""

import math

from pymc_dsge.kernels.dense import beside, block, gemm, identity, indices, largest, mul, scaled, take
from pymc_dsge.kernels.factor import NEGLIGIBLE_PIVOT, solve
from pymc_dsge.kernels.jit import Floats, Ints, kernel


@kernel
def doubling(J: Floats, states: Ints, forward: Ints) -> tuple[Floats, bool]:
    """G[forward] for the roots of smallest modulus, stable or not, and whether it was reached.

    After round k, y_s(t + 2^k - 1) = E y_s(t - 1) + Y y_f(t + 2^k) and y_f(t) = X y_s(t - 1) + F y_f(t + 2^k).
    """
    n, s, f = J.shape[0], states.size, forward.size
    AC = beside(block(J, 0, n, n, s), block(J, 0, J.shape[1] - f, n, f))
    W, log_det = solve(block(J, 0, 0, n, n), scaled(-1.0, AC), NEGLIGIBLE_PIVOT)
    lags, leads = indices(0, s), indices(s, s + f)
    E, Y = take(W, states, lags), take(W, states, leads)
    X, F = take(W, forward, lags), take(W, forward, leads)
    for _ in range(30):
        remainder = largest(E) * largest(F)
        if math.isnan(log_det) or not remainder < 1e100:
            break
        if remainder < 1e-16:
            return X, True
        pivot = identity(f)
        gemm(pivot, 1.0, -1.0, X, False, Y, False)
        U, log_det = solve(pivot, beside(mul(X, E), F), NEGLIGIBLE_PIVOT)
        U1, U2, EY = block(U, 0, 0, f, s), block(U, 0, s, f, f), mul(E, Y)
        gemm(X, 1.0, 1.0, F, False, U1, False)
        gemm(Y, 1.0, 1.0, EY, False, U2, False)
        E, F = mul(E, E), mul(F, U2)
        gemm(E, 1.0, 1.0, EY, False, U1, False)
    return X, False
