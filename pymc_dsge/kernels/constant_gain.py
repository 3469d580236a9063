"""The likelihood with as many shocks as observables: a constant gain, exactly corrected (Huber 2022).

Given s(0), the data reveal every shock, so the filter has zero variance, F = Omega_yy and L = T - K Z.
Integrating s(0) out then needs only S = sum_t L'^t Z' inv(F) Z L^t and r = sum_t L'^t Z' inv(F) v(t).
From the first missing value on, as at a ragged edge, the plain filter takes over.
"""

import math

import numpy as np

from pymc_dsge.kernels.dense import (
    add_block,
    beside,
    block,
    gemm,
    identity,
    indices,
    largest,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    transpose,
    zeros,
)
from pymc_dsge.kernels.factor import diagonal, solve, whiten
from pymc_dsge.kernels.jit import Floats, Ints, kernel
from pymc_dsge.kernels.kalman import LOG_2PI, System, kalman
from pymc_dsge.kernels.native import NO, call
from pymc_dsge.kernels.stein import sandwich


@kernel
def _power_sums(L: Floats, H: Floats, periods: int) -> tuple[Floats, Floats, Ints, int]:
    """S(N) = sum of L'^t H L^t for t < N, and L^N, along a chain of N that ends at `periods` in step `last`.

    Step i joins step i - 1 with step partner[i]: itself to double N, or step 0 to add one.
    """
    n, bits = L.shape[0], 0
    while periods >> (bits + 1):
        bits += 1
    sums, powers = np.zeros((2 * bits + 1, n, n)), np.zeros((2 * bits + 1, n, n))
    partner, last = indices(-1, 2 * bits), 0
    for bit in range(bits - 1, -1, -1):
        last += 1
        if (periods >> bit) & 1:
            last += 1
            partner[last] = 0
    add_block(sums[0], 0, 0, 1.0, H)
    add_block(powers[0], 0, 0, 1.0, L)
    for i in range(1, last + 1):
        add_block(sums[i], 0, 0, 1.0, sums[i - 1])
        gemm(sums[i], 1.0, 1.0, powers[i - 1], True, mul(sums[partner[i]], powers[i - 1]), False)
        gemm(powers[i], 0.0, 1.0, powers[i - 1], False, powers[partner[i]], False)
    return sums, powers, partner, last


@kernel
def _power_sums_adjoint(
    sums: Floats, powers: Floats, partner: Ints, last: int, S_bar: Floats, power_bar: Floats
) -> tuple[Floats, Floats]:
    """The adjoints of L and H, given those of the last sum and power."""
    sums_bar, powers_bar = np.zeros(sums.shape), np.zeros(sums.shape)
    add_block(sums_bar[last], 0, 0, 1.0, S_bar)
    add_block(powers_bar[last], 0, 0, 1.0, power_bar)
    for i in range(last, 0, -1):
        j, moved = partner[i], mul(powers[i - 1], sums_bar[i])
        add_block(sums_bar[i - 1], 0, 0, 1.0, sums_bar[i])
        gemm(sums_bar[j], 1.0, 1.0, moved, False, powers[i - 1], True)
        gemm(powers_bar[i - 1], 1.0, 2.0, sums[j], False, moved, False)
        gemm(powers_bar[i - 1], 1.0, 1.0, powers_bar[i], False, powers[j], True)
        gemm(powers_bar[j], 1.0, 1.0, powers[i - 1], True, powers_bar[i], False)
    return powers_bar[0], sums_bar[0]


@kernel
def _passes(
    L: Floats, Kt: Floats, Z: Floats, precision: Floats, Y: Floats, start: Floats, end_bar: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """From s(0) = start: rows of s(t), of its adjoint, and of inv(F) v(t); and the sum of v' inv(F) v."""
    (periods, p), n = Y.shape, L.shape[0]
    s, s_bar, Lt = zeros(periods + 1, n), zeros(periods + 1, n), transpose(L)
    add_block(s, 0, 0, 1.0, transpose(start))
    add_block(s_bar, periods, 0, 1.0, transpose(end_bar))
    gemm(s[1:], 0.0, 1.0, Y, False, Kt, False)
    for t in range(periods):
        call("dgemv", (NO, n, n, 1.0, Lt, n, s[t], 1, 1.0, s[t + 1], 1))
    v = scaled(1.0, Y)
    gemm(v, 1.0, -1.0, s[:periods], False, Z, True)
    u, squares = mul(v, precision), 0.0
    for t in range(periods):
        for i in range(p):
            squares += u[t, i] * v[t, i]
    gemm(s_bar[:periods], 0.0, 1.0, u, False, Z, False)
    for t in range(periods, 0, -1):
        call("dgemv", (NO, n, n, 1.0, L, n, s_bar[t], 1, 1.0, s_bar[t - 1], 1))
    return s, s_bar, u, squares


@kernel
def _complete_rows(Y: Floats) -> int:
    for t in range(Y.shape[0]):
        for i in range(Y.shape[1]):
            if math.isnan(Y[t, i]):
                return t
    return Y.shape[0]


@kernel
def constant_gain(system: System, length: int, weight: float, bar: System) -> float:
    """The log-likelihood; NaN, with `bar` untouched, where this method would lose accuracy or gain no time."""
    n, p, periods = system.Phi.shape[1], system.Y.shape[1], _complete_rows(system.Y[:length])
    Y, P0, root = system.Y[:periods], system.P0, zeros(p, p)
    log_det_F = whiten(block(system.Omega, n, n, p, p), diagonal(system.Omega, n, p, 1e-6), root)
    if n == 0 or 2 * periods <= length or math.isnan(log_det_F):
        return np.nan
    precision, Z, L = mul_tn(root, root), block(system.Phi, n, 0, p, n), block(system.Phi, 0, 0, n, n)
    Kt, FZ = mul(precision, block(system.Omega, n, 0, p, n)), mul(precision, Z)
    gemm(L, 1.0, -1.0, Kt, True, Z, False)
    sums, powers, partner, last = _power_sums(L, mul_tn(Z, FZ), periods)
    S, growth = sums[last], identity(n)
    gemm(growth, 1.0, 1.0, P0, False, S, False)
    # L is explosive where the shocks cannot be recovered from the past alone.
    if not (largest(powers[last]) < 10.0 * (1.0 + largest(L)) and largest(growth) < 1e6):
        return np.nan
    s, s_bar, _, squares = _passes(L, Kt, Z, precision, Y, zeros(n, 1), zeros(n, 1))
    r = transpose(s_bar[:1])
    solved, log_det = solve(growth, beside(mul(P0, r), P0 if weight != 0.0 or periods < length else zeros(n, 0)), 0.0)
    start = block(solved, 0, 0, n, 1)
    misfit = squares - mul_tn(r, start)[0, 0]
    if not squares < 1e3 * (misfit + periods * p) or math.isnan(log_det):
        return np.nan
    value = -0.5 * (periods * (p * LOG_2PI + log_det_F) + log_det + misfit)
    spread, end_bar, power_bar = block(solved, 0, 1, n, solved.shape[1] - 1), zeros(n, 1), zeros(n, n)
    if periods < length:
        moved, end = mul(powers[last], spread), transpose(s[periods:])
        gemm(end, 1.0, 1.0, powers[last], False, start, False)
        rest = System(system.Phi, system.Omega, system.Omega, mul_nt(moved, powers[last]), system.Y[periods:])
        rest_bar = System(bar.Phi, bar.Omega, bar.Omega, zeros(n, n), bar.Y[periods:])
        later, _, _, end_bar = kalman(rest, end, length - periods, weight, rest_bar)
        if not later > -np.inf:
            return np.nan
        value += later
        if weight != 0.0:
            # What the later periods say of s(0): the adjoint of their start's variance is (r r' - N) / 2.
            end_bar = scaled(1.0 / weight, end_bar)
            N = mul_nt(end_bar, end_bar)
            add_block(N, 0, 0, -2.0 / weight, rest_bar.P0)
            power_bar, remaining = scaled(-1.0, mul(N, moved)), transpose(powers[last])
            gemm(remaining, 1.0, -1.0, S, False, moved, True)
            add_block(bar.P0, 0, 0, -0.5 * weight, sandwich(remaining, N))
            gemm(start, 1.0, 1.0, moved, True, end_bar, False)
    if weight != 0.0:
        gemm(bar.P0, 1.0, 0.5 * weight, mul(S, spread), False, S, False)
        gemm(spread, 1.0, 1.0, mul(powers[last], spread), True, power_bar, False)
        # `start` minimises the misfit, so it can be held fixed.
        s, s_bar, u, _ = _passes(L, Kt, Z, precision, Y, start, end_bar)
        L_bar, H_bar = _power_sums_adjoint(sums, powers, partner, last, scaled(-0.5, spread), power_bar)
        gemm(L_bar, 1.0, 1.0, s_bar[1:], True, s[:periods], False)
        Kt_bar, Z_bar, F_bar = mul_tn(Y, s_bar[1:]), mul_tn(u, s[:periods]), scaled(-0.5 * periods, precision)
        gemm(Kt_bar, 1.0, -1.0, Z, False, L_bar, True)
        gemm(Z_bar, 1.0, -1.0, Kt, False, L_bar, False)
        FZH, C_bar = mul(FZ, H_bar), mul(precision, Kt_bar)
        add_block(Z_bar, 0, 0, 2.0, FZH)
        gemm(F_bar, 1.0, 0.5, u, True, u, False)
        gemm(F_bar, 1.0, -1.0, FZH, False, FZ, True)
        gemm(F_bar, 1.0, -1.0, C_bar, False, Kt, True)
        add_block(bar.Phi, 0, 0, weight, L_bar)
        add_block(bar.Phi, n, 0, weight, Z_bar)
        add_block(bar.Omega, n, 0, weight, C_bar)
        add_block(bar.Omega, n, n, weight, F_bar)
        add_block(bar.P0, 0, 0, -0.5 * weight, S)
        gemm(bar.P0, 1.0, 0.5 * weight, s_bar[:1], True, s_bar[:1], False)
        add_block(bar.Y, 0, 0, -weight, u)
        gemm(bar.Y[:periods], 1.0, weight, s_bar[1:], False, Kt, True)
    return value
