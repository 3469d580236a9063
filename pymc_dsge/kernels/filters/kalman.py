"""The plain Kalman filter: any pattern of missing values, any start. The reference for the other filters.

All filters read the system  [s; y] = Phi s(-1) + noise,  Var(noise) = Omega,  with s(0) of variance P0.
Each adds `weight` times the gradient to the adjoints in `bar`; a weight of zero asks for the value alone.
"""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import (
    PANEL,
    add_at,
    add_block,
    add_symmetric,
    assign,
    block,
    gemm,
    indices,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    take,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import diagonal, whiten, whiten_in, workspace
from pymc_dsge.kernels.runtime.jit import Floats, kernel

LOG_2PI = math.log(2 * math.pi)
# A forecast variance this small beside the first period's is rounding error: the filter is singular.
NEGLIGIBLE_VARIANCE = 1e-12


class System(NamedTuple):
    """`first` replaces Omega in the first period; Y holds the data less their means, NaN where missing.

    For the plain filter and the diffuse start, Omega may be one for each period, stacked, with the usual one on top.
    """

    Phi: Floats
    Omega: Floats
    first: Floats
    P0: Floats
    Y: Floats


@kernel
def _blocks(X: Floats, k: int) -> tuple[Floats, Floats, Floats]:
    """The lower blocks of a variance, when it is split after k rows."""
    p = X.shape[0] - k
    return block(X, 0, 0, k, k), block(X, k, 0, p, k), block(X, k, k, p, p)


@kernel
def _sweep(
    Phi: Floats, Omega: Floats, first: Floats, P: Floats, Y: Floats, n: int, keep: bool
) -> tuple[float, int, Floats, Floats, Floats]:
    """Filter P in place. Returns the sum of log det(2 pi F), the first singular period or -1, and a record."""
    (periods, p), (m, k) = Y.shape, Phi.shape
    kept = periods if keep else 1
    PhiP, U, W = np.empty((kept, m, k)), np.empty((kept, p, k)), np.zeros((kept, p, p))
    F, C, floor, work = zeros(p, p), zeros(p, k), zeros(1, p), workspace(p, p)
    Tt, Zt, total = transpose(Phi[:k]), transpose(Phi[k:]), 0.0
    noise, later = _blocks(first, k), _blocks(Omega[:m], k)
    for t in range(periods):
        at = t if keep else 0
        if Omega.shape[0] > m:
            later = _blocks(Omega[t * m : (t + 1) * m], k)
        for row in range(0, m, 2 * PANEL):
            gemm(PhiP[at, row : row + 2 * PANEL], 0.0, 1.0, Phi[row : row + 2 * PANEL], False, P, False)
        assign(P, later[0] if t else noise[0])
        assign(C, later[1] if t else noise[1])
        assign(F, later[2] if t else noise[2])
        add_symmetric(P, 1.0, PhiP[at, :k], False, Tt)
        gemm(C, 1.0, 1.0, PhiP[at, k:], False, Tt, False)
        gemm(F, 1.0, 1.0, PhiP[at, k:], False, Zt, False)
        for i in range(p):
            floor[0, i] = max(floor[0, i], NEGLIGIBLE_VARIANCE * F[i, i])
            if math.isnan(Y[t, i]):
                # A stand-in that is independent of everything; its determinant is taken out again.
                for j in range(p):
                    F[i, j] = F[j, i] = 0.0
                F[i, i] = 1.0 + 2.0 * floor[0, i]
                total -= math.log(F[i, i])
            else:
                C[i, n] -= Y[t, i]
                total += LOG_2PI
        log_det = whiten_in(work, F, floor, W[at])
        if math.isnan(log_det):
            return total, t, PhiP, U, W
        total += log_det
        for i in range(p):
            if math.isnan(Y[t, i]):
                W[at, i, i] = 0.0
        gemm(U[at], 0.0, 1.0, W[at], False, C, False)
        add_symmetric(P, -1.0, U[at], True, U[at])
    return total, -1, PhiP, U, W


@kernel
def _sweep_adjoint(
    Phi: Floats, PhiP: Floats, U: Floats, W: Floats, P_bar: Floats, Y_bar: Floats, n: int, weight: float, count: int
) -> tuple[Floats, Floats, Floats]:
    """The adjoints of Phi, the `count` Omegas and `first`. P_bar is taken from the last period back, in place."""
    (m, k), p = Phi.shape, W.shape[1]
    Phi_bar, Omega_bar, X_bar = zeros(m, k), zeros(count * m, m), zeros(m, m)
    K, KP, F_bar, XPhi = zeros(p, k), zeros(p, k), zeros(p, p), zeros(m, k)
    for t in range(W.shape[0] - 1, -1, -1):
        gemm(K, 0.0, 1.0, W[t], True, U[t], False)
        gemm(KP, 0.0, 1.0, K, False, P_bar, False)
        gemm(F_bar, 0.0, 1.0, KP, False, K, True)
        gemm(F_bar, 1.0, -0.5 * weight, W[t], True, W[t], False)
        # Only the symmetric part is damped by the recursion, so it is kept exactly symmetric.
        for i in range(k):
            for j in range(i + 1):
                X_bar[i, j] = X_bar[j, i] = 0.5 * (P_bar[i, j] + P_bar[j, i])
        for i in range(p):
            Y_bar[t, i] += 2.0 * KP[i, n]
            for j in range(k):
                X_bar[k + i, j] = X_bar[j, k + i] = -KP[i, j]
            for j in range(p):
                X_bar[k + i, k + j] = 0.5 * (F_bar[i, j] + F_bar[j, i])
        if t:
            add_block(Omega_bar, t * m if count > 1 else 0, 0, 1.0, X_bar)
        gemm(Phi_bar, 1.0, 2.0, X_bar, False, PhiP[t], False)
        gemm(XPhi, 0.0, 1.0, X_bar, False, Phi, False)
        gemm(P_bar, 0.0, 1.0, Phi, True, XPhi, False)
    return Phi_bar, Omega_bar, X_bar


@kernel
def kalman(system: System, mean: Floats, periods: int, weight: float, bar: System) -> tuple[float, int, Floats, Floats]:
    """The log-likelihood of the first `periods` rows, when s(0) has the mean `mean` [1; delta], delta diffuse.

    Returns it, the first singular period or -1, the best [1; delta], and the adjoint of `mean`.
    The columns of `mean` ride along as constant states, so one recursion updates the matrix
    [[variance, means], [means', -(sums of squared standardised errors)]].
    """
    (n, c), p = mean.shape, system.Y.shape[1]
    k, lags, joint = n + c, indices(0, n), indices(0, n + p)
    for i in range(p):
        joint[n + i] += c
    m, wider, count = n + p, k + p, system.Omega.shape[0] // (n + p)
    Phi, Omega, first, P = zeros(wider, k), zeros(count * wider, wider), zeros(wider, wider), zeros(k, k)
    add_at(Phi, joint, lags, system.Phi)
    for t in range(count):
        add_at(Omega[t * wider :], joint, joint, system.Omega[t * m :])
    add_at(first, joint, joint, system.first)
    for j in range(n, k):
        Phi[j, j] = 1.0
    add_block(P, 0, 0, 1.0, system.P0)
    add_block(P, 0, n, 1.0, mean)
    add_block(P, n, 0, 1.0, transpose(mean))
    total, singular, PhiP, U, W = _sweep(Phi, Omega, first, P, system.Y[:periods], n, weight != 0.0)

    S = scaled(-1.0, block(P, n, n, c, c))
    root, best = zeros(c - 1, c - 1), zeros(c, 1)
    total += whiten(block(S, 1, 1, c - 1, c - 1), diagonal(S, 1, c - 1, NEGLIGIBLE_VARIANCE), root)
    spread = mul_tn(root, root)
    best[0, 0] = 1.0
    add_block(best, 1, 0, -1.0, mul(spread, block(S, 1, 0, c - 1, 1)))
    value = -0.5 * (total + mul(S, best)[0, 0])
    if singular >= 0 or not math.isfinite(value):
        return -np.inf, singular, best, zeros(n, c)

    P_bar = zeros(k, k)
    if weight != 0.0:
        add_block(P_bar, n, n, 0.5 * weight, mul_nt(best, best))
        add_block(P_bar, n + 1, n + 1, 0.5 * weight, spread)
        Phi_bar, Omega_bar, first_bar = _sweep_adjoint(Phi, PhiP, U, W, P_bar, bar.Y, n, weight, count)
        add_block(bar.Phi, 0, 0, 1.0, take(Phi_bar, joint, lags))
        for t in range(count):
            add_block(bar.Omega, t * m, 0, 1.0, take(Omega_bar[t * wider :], joint, joint))
        add_block(bar.first, 0, 0, 1.0, take(first_bar, joint, joint))
        add_block(bar.P0, 0, 0, 1.0, block(P_bar, 0, 0, n, n))
    return value, -1, best, scaled(2.0, block(P_bar, 0, n, n, c))
