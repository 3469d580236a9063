"""What the data say of the state, in a filter with a constant gain:  s = L s(-1) + K y,  v = y - Z s(-1).

The sum of v' inv(F) v from period t on is quadratic in s(t), with the matrix  J(t) = Z' inv(F) Z + L' J(t+1) L.
Periods without a missing value are passed in steps of 1, 2, 4, ... A missing value is an unknown with a flat
prior, and integrating it out takes one row, B' B, from J.
"""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, assign, gemm, identity, indices, mul, mul_tn, scaled, zeros
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel

# A missing value's precision is a sum of terms that can cancel. Below this share of them, too few digits are left.
LEAST_PRECISION = 1e-6


class Information(NamedTuple):
    """`sums[j]` is the J of 2^j periods and `powers[j]` is L^(2^j); step i passes 2^levels[i] periods.

    J is by step; without the gradient, only J[0] is of use. Rows before[t] to before[t + 1] of D are directions among
    period t's missing values. Given s(t), the distances along them are independent, of variance 1 and slope -B.
    """

    sums: Floats
    powers: Floats
    levels: Ints
    before: Ints
    J: Floats
    D: Floats
    B: Floats


@kernel
def _schedule(Y: Floats) -> tuple[Ints, Ints]:
    """`levels` and `before`. A period with a missing value is a step of its own."""
    periods = Y.shape[0]
    levels, before = indices(0, periods), indices(0, periods + 1)
    for t in range(periods):
        before[t + 1] = before[t]
        for i in range(Y.shape[1]):
            before[t + 1] += math.isnan(Y[t, i])
    t = steps = 0
    while t < periods:
        level = 0
        while t + (2 << level) <= periods and before[t + (2 << level)] == before[t]:
            level += 1
        levels[steps] = level
        t, steps = t + (1 << level), steps + 1
    return levels[:steps], before


@kernel
def _doublings(L: Floats, H: Floats, periods: int) -> tuple[Floats, Floats]:
    """`sums` and `powers`, for every power of two up to `periods`."""
    n, top = L.shape[0], 0
    while 2 << top <= periods:
        top += 1
    sums, powers = np.empty((top + 1, n, n)), np.empty((top + 1, n, n))
    assign(sums[0], H)
    assign(powers[0], L)
    for j in range(top):
        assign(sums[j + 1], sums[j])
        gemm(sums[j + 1], 1.0, 1.0, powers[j], True, mul(sums[j], powers[j]), False)
        gemm(powers[j + 1], 0.0, 1.0, powers[j], False, powers[j], False)
    return sums, powers


@kernel
def information(
    L: Floats, Kt: Floats, Z: Floats, precision: Floats, Y: Floats, keep: bool
) -> tuple[float, Information]:
    """The log determinant of the missing values' precision, given s(0); NaN if it would lose accuracy."""
    t, p, n, FZ = len(Y), len(Z), len(L), mul(precision, Z)
    (levels, before), (sums, powers) = _schedule(Y), _doublings(L, mul_tn(Z, FZ), t)
    J, D, B = np.zeros((levels.size + 1 if keep else 2, n, n)), zeros(before[t], p), zeros(before[t], n)
    record, log_det = Information(sums, powers, levels, before, J, D, B), 0.0
    JL, kJ, column, floor = zeros(n, n), zeros(1, n), zeros(1, p), zeros(1, p)
    for i in range(p if D.size else 0):
        for j in range(n):
            floor[0, i] += LEAST_PRECISION * Kt[i, j] * Kt[i, j] * sums[-1, j, j]
    for step in range(levels.size - 1, -1, -1):
        now, later = (J[step], J[step + 1]) if keep else (J[step & 1], J[1 - (step & 1)])
        level, end = levels[step], before[t]
        t -= 1 << level
        gemm(JL, 0.0, 1.0, later, False, powers[level], False)
        assign(now, sums[level])
        gemm(now, 1.0, 1.0, powers[level], True, JL, False)
        row = before[t]
        for i in range(p):
            if not math.isnan(Y[t, i]):
                continue
            gemm(kJ, 0.0, 1.0, Kt[i : i + 1], False, later, False)
            assign(column, precision[i : i + 1])
            gemm(column, 1.0, 1.0, kJ, False, Kt, True)
            assign(B[row : row + 1], FZ[i : i + 1])
            gemm(B[row : row + 1], -1.0, 1.0, kJ, False, L, False)
            D[row, i], pivot = 1.0, column[0, i]
            for other in range(before[t], row):
                shared = 0.0
                for j in range(i):
                    shared += D[other, j] * column[0, j]
                pivot -= shared * shared
                add_block(D, row, 0, -shared, D[other : other + 1])
                add_block(B, row, 0, -shared, B[other : other + 1])
            if not pivot > floor[0, i] + LEAST_PRECISION * precision[i, i]:
                return np.nan, record
            log_det, scale = log_det + math.log(pivot), 1.0 / math.sqrt(pivot)
            for j in range(i + 1):
                D[row, j] *= scale
            for j in range(n):
                B[row, j] *= scale
            row += 1
        gemm(now, 1.0, -1.0, B[before[t] : end], True, B[before[t] : end], False)
    return log_det, record


@kernel
def information_adjoint(
    record: Information, Kt: Floats, Z: Floats, precision: Floats, spread: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The derivatives of that log determinant plus trace(spread J[0]), in L, K', Z and inv(F).

    On the way, J's adjoint is the state's variance given all the data, as `spread` is at the start.
    """
    sums, powers, levels, before, J, D, B = record
    (p, n), t, KD = Kt.shape, 0, mul(D, Kt)
    sums_bar, powers_bar, variance, moved = np.zeros(sums.shape), np.zeros(sums.shape), scaled(1.0, spread), zeros(n, n)
    Kt_bar, FZ_bar, precision_bar = zeros(p, n), zeros(p, n), zeros(p, p)
    for step in range(levels.size):
        level, first = levels[step], before[t]
        t += 1 << level
        add_block(sums_bar[level], 0, 0, 1.0, variance)
        gemm(moved, 0.0, 1.0, powers[level], False, variance, False)
        if first == before[t]:
            gemm(variance, 0.0, 1.0, moved, False, powers[level], True)
        else:
            d, b, k = D[first : before[t]], B[first : before[t]], KD[first : before[t]]
            # The distances' covariances: with the state (negated), with each other, and with the next state.
            with_state, own = mul(b, variance), identity(d.shape[0])
            gemm(own, 1.0, 1.0, with_state, False, b, True)
            with_next = mul(own, k)
            gemm(with_next, 1.0, -1.0, with_state, False, powers[0], True)
            gemm(moved, 1.0, -1.0, k, True, with_state, False)
            gemm(variance, 0.0, 1.0, moved, False, powers[0], True)
            gemm(variance, 1.0, 1.0, with_next, True, k, False)
            gemm(Kt_bar, 1.0, 2.0, d, True, mul(with_next, J[step + 1]), False)
            gemm(FZ_bar, 1.0, 2.0, d, True, with_state, False)
            gemm(precision_bar, 1.0, 1.0, d, True, mul(own, d), False)
        gemm(powers_bar[level], 1.0, 2.0, J[step + 1], False, moved, False)
    for j in range(sums.shape[0] - 2, -1, -1):
        gemm(moved, 0.0, 1.0, powers[j], False, sums_bar[j + 1], False)
        add_block(sums_bar[j], 0, 0, 1.0, sums_bar[j + 1])
        gemm(sums_bar[j], 1.0, 1.0, moved, False, powers[j], True)
        gemm(powers_bar[j], 1.0, 2.0, sums[j], False, moved, False)
        gemm(powers_bar[j], 1.0, 1.0, powers_bar[j + 1], False, powers[j], True)
        gemm(powers_bar[j], 1.0, 1.0, powers[j], True, powers_bar[j + 1], False)
    FZ = mul(precision, Z)
    gemm(FZ_bar, 1.0, 1.0, Z, False, sums_bar[0], False)
    Z_bar = mul(precision, FZ_bar)
    gemm(Z_bar, 1.0, 1.0, FZ, False, sums_bar[0], False)
    gemm(precision_bar, 1.0, 1.0, FZ_bar, False, Z, True)
    return powers_bar[0], Kt_bar, Z_bar, precision_bar
