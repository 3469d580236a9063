"""The likelihood with as many shocks as observables: a constant gain, exactly corrected (Huber 2022).

Given s(0), the data reveal every shock, so the filter has zero variance, F = Omega_yy and L = T - K Z.
Integrating s(0) out then needs only S = sum_t L'^t Z' inv(F) Z L^t and r = sum_t L'^t Z' inv(F) v(t).
A missing value is set to zero, and its distance from there is integrated out too.
"""

import math

import numpy as np

from pymc_dsge.kernels.filters.information import Information, information, information_adjoint
from pymc_dsge.kernels.filters.kalman import LOG_2PI, System
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    beside,
    block,
    gemm,
    identity,
    largest,
    mul,
    mul_tn,
    scaled,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import diagonal, solve, whiten
from pymc_dsge.kernels.linalg.stein import sandwich
from pymc_dsge.kernels.runtime.jit import Floats, kernel
from pymc_dsge.kernels.runtime.native import NO, call


@kernel
def _passes(
    record: Information, Kt: Floats, Z: Floats, precision: Floats, Y: Floats, start: Floats
) -> tuple[Floats, Floats, Floats, Floats, float]:
    """From s(0) = start: rows of s(t), of its adjoint r(t), and of inv(F) v(t); the best distances of the missing
    values, if the state did not move; and the sum of v' inv(F) v."""
    L, before, D, B = record.powers[0], record.before, record.D, record.B
    (periods, p), n = Y.shape, L.shape[0]
    s, r, Lt, KD, distances = zeros(periods + 1, n), zeros(periods + 1, n), transpose(L), mul(D, Kt), zeros(len(D), 1)
    add_block(s, 0, 0, 1.0, transpose(start))
    gemm(s[1:], 0.0, 1.0, Y, False, Kt, False)
    for t in range(periods):
        call("dgemv", (NO, n, n, 1.0, Lt, n, s[t], 1, 1.0, s[t + 1], 1))
    v = scaled(1.0, Y)
    gemm(v, 1.0, -1.0, s[:periods], False, Z, True)
    u, squares = mul(v, precision), 0.0
    for t in range(periods):
        for i in range(p):
            squares += u[t, i] * v[t, i]
    gemm(r[:periods], 0.0, 1.0, u, False, Z, False)
    for t in range(periods - 1, -1, -1):
        call("dgemv", (NO, n, n, 1.0, L, n, r[t + 1], 1, 1.0, r[t], 1))
        for row in range(before[t], before[t + 1]):
            distance = 0.0
            for j in range(n):
                distance += KD[row, j] * r[t + 1, j]
            for i in range(p):
                distance -= D[row, i] * u[t, i]
            distances[row, 0] = distance
            add_block(r, t, 0, -distance, B[row : row + 1])
    return s, r, u, distances, squares


@kernel
def _fill(record: Information, Kt: Floats, distances: Floats, start: Floats, Y: Floats) -> None:
    """Move the missing values from zero to their means given all the data, when s(0) moves from zero to `start`."""
    L, before, D, B = record.powers[0], record.before, record.D, record.B
    moves, KD = zeros(Y.shape[0] + 1, L.shape[0]), mul(D, Kt)
    add_block(moves, 0, 0, 1.0, transpose(start))
    for t in range(Y.shape[0] if D.size else 0):
        gemm(moves[t + 1 : t + 2], 0.0, 1.0, moves[t : t + 1], False, L, True)
        for row in range(before[t], before[t + 1]):
            distance = distances[row, 0]
            for j in range(L.shape[0]):
                distance -= B[row, j] * moves[t, j]
            add_block(Y, t, 0, distance, D[row : row + 1])
            add_block(moves, t + 1, 0, distance, KD[row : row + 1])


@kernel
def _zero_for_missing(Y: Floats) -> tuple[Floats, bool]:
    """And whether every series is ever seen."""
    (periods, p), filled, fewest = Y.shape, zeros(*Y.shape), Y.shape[0]
    for i in range(p):
        seen = 0
        for t in range(periods):
            if not math.isnan(Y[t, i]):
                filled[t, i], seen = Y[t, i], seen + 1
        fewest = min(fewest, seen)
    return filled, fewest > 0


@kernel
def constant_gain(system: System, periods: int, weight: float, bar: System) -> float:
    """The log-likelihood; NaN, with `bar` untouched, where this method would lose accuracy or gain no time."""
    n, p, (Y, all_seen) = system.Phi.shape[1], system.Y.shape[1], _zero_for_missing(system.Y[:periods])
    P0, root = system.P0, zeros(p, p)
    log_det_F = whiten(block(system.Omega, n, n, p, p), diagonal(system.Omega, n, p, 1e-6), root)
    if n == 0 or not all_seen or math.isnan(log_det_F):
        return np.nan
    precision, Z, L = mul_tn(root, root), block(system.Phi, n, 0, p, n), block(system.Phi, 0, 0, n, n)
    Kt = mul(precision, block(system.Omega, n, 0, p, n))
    gemm(L, 1.0, -1.0, Kt, True, Z, False)
    log_det_missing, record = information(L, Kt, Z, precision, system.Y[:periods], weight != 0.0)
    S, growth, power = record.J[0], identity(n), record.powers[-1]
    gemm(growth, 1.0, 1.0, P0, False, S, False)
    # L is explosive where the shocks cannot be recovered from the past alone.
    stable = largest(mul(power, power)) < 10.0 * (1.0 + largest(L))
    # Missing values make S small by cancellation, so its rounding error is that of the complete data's sum.
    accurate = largest(growth) < 1e6 and largest(mul(P0, record.sums[-1])) < 1e6
    if not (stable and accurate) or math.isnan(log_det_missing):
        return np.nan
    _, r, _, distances, squares = _passes(record, Kt, Z, precision, Y, zeros(n, 1))
    first = transpose(r[:1])
    solved, log_det = solve(growth, beside(mul(P0, first), P0 if weight != 0.0 else zeros(n, 0)), 0.0)
    start, count = block(solved, 0, 0, n, 1), periods * p - len(distances)
    misfit = squares - mul_tn(distances, distances)[0, 0] - mul_tn(first, start)[0, 0]
    if not squares < 1e3 * (misfit + count) or math.isnan(log_det):
        return np.nan
    if weight != 0.0:
        # `start` and the missing values minimise the misfit, so they can be held fixed.
        _fill(record, Kt, distances, start, Y)
        s, r, u, _, _ = _passes(record, Kt, Z, precision, Y, start)
        spread = block(solved, 0, 1, n, n)
        L_bar, Kt_bar, Z_bar, precision_bar = information_adjoint(record, Kt, Z, precision, spread)
        gemm(L_bar, -0.5, 1.0, r[1:], True, s[:periods], False)
        gemm(Kt_bar, -0.5, 1.0, Y, True, r[1:], False)
        gemm(Kt_bar, 1.0, -1.0, Z, False, L_bar, True)
        gemm(Z_bar, -0.5, 1.0, u, True, s[:periods], False)
        gemm(Z_bar, 1.0, -1.0, Kt, False, L_bar, False)
        C_bar, F_bar = mul(precision, Kt_bar), sandwich(precision, precision_bar)
        add_block(F_bar, 0, 0, -float(periods), precision)
        gemm(F_bar, 0.5, 0.5, u, True, u, False)
        gemm(F_bar, 1.0, -1.0, C_bar, False, Kt, True)
        add_block(bar.Phi, 0, 0, weight, L_bar)
        add_block(bar.Phi, n, 0, weight, Z_bar)
        add_block(bar.Omega, n, 0, weight, C_bar)
        add_block(bar.Omega, n, n, weight, F_bar)
        add_block(bar.P0, 0, 0, -0.5 * weight, S)
        gemm(bar.P0, 1.0, 0.5 * weight, mul(S, spread), False, S, False)
        gemm(bar.P0, 1.0, 0.5 * weight, r[:1], True, r[:1], False)
        add_block(bar.Y, 0, 0, -weight, u)
        gemm(bar.Y[:periods], 1.0, weight, r[1:], False, Kt, True)
    return -0.5 * (count * LOG_2PI + periods * log_det_F + log_det_missing + log_det + misfit)
