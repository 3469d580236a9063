"""A Kalman filter that keeps a record of every period, in three passes: variances, means, and the diffuse start.

The system is  [s; y; x] = Phi s(-1) + noise,  with states s, observables y, and any other variables x.
"""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.filters.kalman import LOG_2PI, NEGLIGIBLE_VARIANCE
from pymc_dsge.kernels.linalg.dense import add_block, block, gemm, mul, mul_tn, scaled, zeros
from pymc_dsge.kernels.linalg.factor import diagonal, whiten
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel


class Gains(NamedTuple):
    """By period: W whitens the forecast errors, U = W Cov(y, [s; y; x]), and `variances` are the errors'.

    `log_dets` are log det(2 pi F), and P is the variance of the last period's states.
    """

    W: Floats
    U: Floats
    variances: Floats
    log_dets: Floats
    P: Floats


@kernel
def variance_pass(Phi: Floats, Omega: Floats, first: Floats, Y: Floats) -> tuple[Gains, bool]:
    """The gains, and whether no period is singular. `first` and Omega are as in a `System`."""
    (periods, p), (m, s) = Y.shape, Phi.shape
    gains = Gains(
        np.zeros((periods, p, p)), np.zeros((periods, p, m)), zeros(periods, p), zeros(periods, 1), zeros(s, s)
    )
    P, PhiP, X, F, Us = gains.P, zeros(s + p, s), zeros(s + p, m), zeros(p, p), zeros(p, s)
    floor, sizes = zeros(1, p), zeros(1, s)
    for t in range(periods):
        W, U, noise = gains.W[t], gains.U[t], Omega[t * m if Omega.shape[0] > m else 0 :] if t else first
        for i in range(s + p):
            for j in range(m):
                X[i, j] = noise[i, j]
        gemm(PhiP, 0.0, 1.0, Phi[: s + p], False, P, False)
        gemm(X, 1.0, 1.0, PhiP, False, Phi, True)
        total = 0.0
        for i in range(p):
            seen = not math.isnan(Y[t, i])
            gains.variances[t, i] = X[s + i, s + i]
            floor[0, i] = max(floor[0, i], NEGLIGIBLE_VARIANCE * X[s + i, s + i])
            for j in range(i):
                F[i, j] = X[s + i, s + j] if seen and not math.isnan(Y[t, j]) else 0.0
            # A missing value gets a stand-in that is independent of everything.
            F[i, i] = X[s + i, s + i] if seen else 1.0 + 2.0 * floor[0, i]
            total += LOG_2PI if seen else -math.log(F[i, i])
        gains.log_dets[t, 0] = total + whiten(F, floor, W)
        if not math.isfinite(gains.log_dets[t, 0]):
            return gains, False
        for i in range(p):
            if math.isnan(Y[t, i]):
                W[i, i] = 0.0
        gemm(U, 0.0, 1.0, W, False, X[s:], False)
        for i in range(p):
            for j in range(s):
                Us[i, j] = U[i, j]
        for i in range(s):
            sizes[0, i] = max(sizes[0, i], X[i, i])
            for j in range(i + 1):
                P[i, j] = P[j, i] = 0.5 * (X[i, j] + X[j, i])
        gemm(P, 1.0, -1.0, Us, True, Us, False)
    # Of a state that the data reveal exactly, only rounding error is left.
    for i in range(s):
        if P[i, i] < 1e-15 * sizes[0, i]:
            for j in range(s):
                P[i, j] = P[j, i] = 0.0
    return gains, True


@kernel
def mean_pass(Phi: Floats, gains: Gains, B: Floats, Y: Floats) -> tuple[Floats, Floats, Floats]:
    """By period: the predictions of y, their whitened errors, and the updated [s; y; x].

    Y is (period, observable, data set). Each result has a column for each data set at delta = 0, and then one for
    its slope in each entry of delta, which moves the first period by B delta.
    """
    (periods, p, c), (m, s), width = Y.shape, Phi.shape, Y.shape[2] + B.shape[1]
    predicted, errors, means = (
        np.zeros((periods, p, width)),
        np.zeros((periods, p, width)),
        np.zeros((periods, m, width)),
    )
    v = zeros(p, width)
    add_block(means[0], 0, c, 1.0, B)
    for t in range(periods):
        if t:
            gemm(means[t], 0.0, 1.0, Phi, False, means[t - 1][:s], False)
        for i in range(p):
            for j in range(width):
                predicted[t, i, j] = means[t, s + i, j]
                v[i, j] = (Y[t, i, j] if j < c and not math.isnan(Y[t, i, j]) else 0.0) - predicted[t, i, j]
        gemm(errors[t], 0.0, 1.0, gains.W[t], False, v, False)
        gemm(means[t], 1.0, 1.0, gains.U[t], True, errors[t], False)
    return predicted, errors, means


@kernel
def at_delta(columns: Floats, delta: Floats) -> Floats:
    """One period of a result of `mean_pass`, for each data set at its own delta."""
    rows, (d, c) = columns.shape[0], delta.shape
    out = block(columns, 0, 0, rows, c)
    if d:
        gemm(out, 1.0, 1.0, block(columns, 0, c, rows, d), False, delta, False)
    return out


@kernel
def diffuse_pass(errors: Floats, ranks: Ints, d: int) -> tuple[Floats, Floats, Floats]:
    """The estimate of delta and a factor L of its variance L' L, before any period and after each one.

    Also what each period adds to -2 log p(first data set), besides log det(2 pi F).
    """
    periods, p, c = errors.shape[0], errors.shape[1], errors.shape[2] - d
    deltas, roots, misfits = np.zeros((periods + 1, d, c)), np.zeros((periods + 1, d, d)), zeros(periods, 1)
    information, log_det = zeros(d, d), 0.0
    for t in range(periods):
        if d:
            # Steps from the estimate so far, so that data far from zero cost no digits.
            slopes, r, before = block(errors[t], 0, c, p, d), ranks[t], scaled(1.0, information)
            gemm(information, 1.0, 1.0, slopes, True, slopes, False)
            root, previous = zeros(r, r), log_det
            log_det = whiten(block(information, 0, 0, r, r), diagonal(information, 0, r, NEGLIGIBLE_VARIANCE), root)
            add_block(roots[t + 1], 0, 0, 1.0, root)
            step = mul_tn(roots[t + 1], mul(roots[t + 1], mul_tn(slopes, at_delta(errors[t], deltas[t]))))
            add_block(deltas[t + 1], 0, 0, 1.0, deltas[t])
            add_block(deltas[t + 1], 0, 0, -1.0, step)
            step = block(step, 0, 0, d, 1)
            misfits[t, 0] = log_det - previous + mul_tn(step, mul(before, step))[0, 0]
        for i in range(p):
            error = errors[t, i, 0]
            for j in range(d):
                error += errors[t, i, c + j] * deltas[t + 1, j, 0]
            misfits[t, 0] += error * error
    return deltas, roots, misfits
