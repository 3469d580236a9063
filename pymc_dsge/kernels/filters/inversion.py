"""The constant gain of constant_gain.py under any positive scales, for data without gaps.

With y = D (Z s(-1) + e) and D square, the shocks are  e = inv(D) y - Z s(-1),  and  s = L s(-1) + R inv(D) y,  whatever
their sizes. Those enter only through each period's precision W(t), and what the data say of s(0) is
sum_t L'^t Z' W(t) Z L^t. That is summed in blocks of periods, of which all without a scale are alike.
"""

import math

import numpy as np

from pymc_dsge.kernels.filters.kalman import LOG_2PI, System
from pymc_dsge.kernels.filters.sizes import Sizes
from pymc_dsge.kernels.linalg.dense import (
    add_at,
    add_block,
    assign,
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
    take,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import diagonal, solve, whiten
from pymc_dsge.kernels.linalg.stein import sandwich
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel
from pymc_dsge.kernels.runtime.native import NO, call

DOUBLINGS = 4
BLOCK = 1 << DOUBLINGS


@kernel
def _inverse_scales(sizes: Sizes, periods: int) -> tuple[Ints, Floats, Floats, float]:
    """The sources that have a size; 1 / scale, padded with zeros to whole blocks; which blocks are not plain; and the
    sum of the scales' logarithms, which is not finite if the sources differ between periods."""
    q, count, total = sizes.scales.shape[1], 0, 0.0
    sources, blocks = indices(0, q), (periods + BLOCK - 1) // BLOCK
    for j in range(q):
        if sizes.scales[0, j]:
            sources[count], count = j, count + 1
        else:
            for t in range(periods):
                total += np.inf if sizes.scales[t, j] else 0.0
    inverse, own = zeros(blocks * BLOCK, count), zeros(blocks, 1)
    own[blocks - 1, 0] = periods % BLOCK
    for t in range(periods):
        for j in range(count):
            inverse[t, j] = 1.0
            if sizes.live[t, sources[j]]:
                inverse[t, j], own[t // BLOCK, 0] = 1.0 / sizes.scales[t, sources[j]], 1.0
                total += math.log(sizes.scales[t, sources[j]])
    return sources[:count], inverse, own, total


@in_place
def _weigh(out: Floats, rows: Floats, inverse: Floats, precision: Floats) -> None:
    """W(t) times each period's rows of a block."""
    p = precision.shape[0]
    for t in range(BLOCK):
        for i in range(p):
            for c in range(rows.shape[1]):
                out[t * p + i, c] = 0.0
            for j in range(p):
                if precision[i, j]:
                    weight = inverse[t, i] * precision[i, j] * inverse[t, j]
                    for c in range(rows.shape[1]):
                        out[t * p + i, c] += weight * rows[t * p + j, c]


@kernel
def _times(A: Floats, B: Floats) -> Floats:
    """Entry by entry, over the rows of A."""
    out = zeros(A.shape[0], A.shape[1])
    for i in range(A.size):
        out.flat[i] = A.flat[i] * B.flat[i]
    return out


@kernel
def _passes(
    L: Floats, Rt: Floats, Z: Floats, precision: Floats, inverse: Floats, Y: Floats, start: Floats
) -> tuple[Floats, Floats, Floats, Floats, float]:
    """From s(0) = start: rows of s(t), of its adjoint r(t), of e / scale and of W e; and the sum of e' W e."""
    periods, n = Y.shape[0], L.shape[0]
    s, r, Lt, e = zeros(periods + 1, n), zeros(periods + 1, n), transpose(L), scaled(1.0, Y)
    add_block(s, 0, 0, 1.0, transpose(start))
    gemm(s[1:], 0.0, 1.0, Y, False, Rt, False)
    for t in range(periods):
        call("dgemv", (NO, n, n, 1.0, Lt, n, s[t], 1, 1.0, s[t + 1], 1))
    gemm(e, 1.0, -1.0, s[:periods], False, Z, True)
    standard = _times(e, inverse)
    u, squares = _times(mul(standard, precision), inverse), 0.0
    for i in range(u.size):
        squares += u.flat[i] * e.flat[i]
    gemm(r[:periods], 0.0, 1.0, u, False, Z, False)
    for t in range(periods - 1, -1, -1):
        call("dgemv", (NO, n, n, 1.0, L, n, r[t + 1], 1, 1.0, r[t], 1))
    return s, r, standard, u, squares


@kernel
def _information(
    L: Floats, Z: Floats, precision: Floats, inverse: Floats, own: Floats
) -> tuple[Floats, Floats, Floats]:
    """L^(2^j) up to a block's; the rows Z L^t of a block; and the sum from each block on."""
    (p, n), blocks = Z.shape, own.shape[0]
    powers, rows, J = np.empty((DOUBLINGS + 1, n, n)), zeros(BLOCK * p, n), np.zeros((blocks + 1, n, n))
    assign(powers[0], L)
    assign(rows[:p], Z)
    for j in range(DOUBLINGS):
        gemm(rows[p << j : 2 * p << j], 0.0, 1.0, rows[: p << j], False, powers[j], False)
        gemm(powers[j + 1], 0.0, 1.0, powers[j], False, powers[j], False)
    weighed, moved = zeros(BLOCK * p, n), zeros(n, n)
    _weigh(weighed, rows, np.ones((BLOCK, p)), precision)
    plain = mul_tn(rows, weighed)
    for b in range(blocks - 1, -1, -1):
        if own[b, 0]:
            _weigh(weighed, rows, inverse[b * BLOCK :], precision)
            gemm(J[b], 0.0, 1.0, rows, True, weighed, False)
        else:
            assign(J[b], plain)
        gemm(moved, 0.0, 1.0, J[b + 1], False, powers[DOUBLINGS], False)
        gemm(J[b], 1.0, 1.0, powers[DOUBLINGS], True, moved, False)
    return powers, rows, J


@in_place
def _add_variances(
    moved: Floats, rows: Floats, inverse: Floats, precision: Floats, pairs: Floats, precision_bar: Floats, logs: Floats
) -> None:
    """For a block: add the variances of e / scale to `precision_bar`, and the slopes in -log(scale) / 2 to `logs`."""
    p = precision.shape[0]
    for t in range(BLOCK):
        for j in range(pairs.shape[0]):
            a, b, total = int(pairs[j, 0]), int(pairs[j, 1]), 0.0
            for c in range(rows.shape[1]):
                total += moved[t * p + a, c] * rows[t * p + b, c]
            total *= inverse[t, a] * inverse[t, b]
            precision_bar[a, b] += total
            logs[t, a] += total * precision[a, b]


@kernel
def _information_adjoint(
    powers: Floats,
    rows: Floats,
    J: Floats,
    precision: Floats,
    inverse: Floats,
    own: Floats,
    spread: Floats,
    pairs: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The derivatives of trace(spread J[0]) in L, Z and the precision's entries `pairs`, and in -2 log(scale)."""
    n, p, blocks = rows.shape[1], precision.shape[0], own.shape[0]
    powers_bar, rows_bar, precision_bar = np.zeros(powers.shape), zeros(BLOCK * p, n), zeros(p, p)
    variance, plain, logs = scaled(1.0, spread), zeros(n, n), zeros((blocks + 1) * BLOCK, p)
    moved, weighed, carried = zeros(BLOCK * p, n), zeros(BLOCK * p, n), zeros(n, n)
    # The plain blocks are taken together, as one more.
    for b in range(blocks + 1):
        if b < blocks and not own[b, 0]:
            add_block(plain, 0, 0, 1.0, variance)
        else:
            weights = inverse[b * BLOCK :] if b < blocks else np.ones((BLOCK, p))
            gemm(moved, 0.0, 1.0, rows, False, variance if b < blocks else plain, False)
            _weigh(weighed, moved, weights, precision)
            add_block(rows_bar, 0, 0, 2.0, weighed)
            _add_variances(moved, rows, weights, precision, pairs, precision_bar, logs[b * BLOCK :])
        if b + 1 < blocks:
            gemm(carried, 0.0, 1.0, powers[DOUBLINGS], False, variance, False)
            gemm(powers_bar[DOUBLINGS], 1.0, 2.0, J[b + 1], False, carried, False)
            gemm(variance, 0.0, 1.0, carried, False, powers[DOUBLINGS], True)
    for j in range(DOUBLINGS - 1, -1, -1):
        gemm(powers_bar[j], 1.0, 1.0, powers_bar[j + 1], False, powers[j], True)
        gemm(powers_bar[j], 1.0, 1.0, powers[j], True, powers_bar[j + 1], False)
        gemm(powers_bar[j], 1.0, 1.0, rows[: p << j], True, rows_bar[p << j : 2 * p << j], False)
        gemm(rows_bar[: p << j], 1.0, 1.0, rows_bar[p << j : 2 * p << j], False, powers[j], True)
    return powers_bar[0], rows_bar[:p], precision_bar, logs


@kernel
def _pairs(p: int, correlated: bool) -> Floats:
    out = zeros(p * p if correlated else p, 2)
    for j in range(out.shape[0]):
        out[j, 0], out[j, 1] = j // p if correlated else j, j % p
    return out


@kernel
def inversion(
    system: System, sizes: Sizes, correlated: bool, periods: int, weight: float, bar: System, sizes_bar: Sizes
) -> float:
    """The log-likelihood; NaN, with the adjoints untouched, where this method does not apply or would lose accuracy.

    Unless the model has `correlated` shocks, the gradient in their correlations is left out.
    """
    n, p, P0 = system.Phi.shape[1], system.Y.shape[1], system.P0
    sources, inverse, own, log_scales = _inverse_scales(sizes, periods)
    if n == 0 or sources.size != p or not math.isfinite(log_scales + largest(system.Y[:periods])):
        return np.nan
    lags, observed, root = indices(0, n), indices(n, n + p), zeros(p, p)
    log_det_F = whiten(block(system.Omega, n, n, p, p), diagonal(system.Omega, n, p, 1e-6), root)
    if math.isnan(log_det_F):
        return np.nan
    # The whitened loadings are of like size, whatever the observables' units.
    D_inverse = solve(mul(root, take(sizes.loadings, observed, sources)), root, 0.0)[0]
    precision = solve(take(sizes.correlation, sources, sources), identity(p), 0.0)[0]
    Rt, Z = transpose(take(sizes.loadings, lags, sources)), mul(D_inverse, block(system.Phi, n, 0, p, n))
    L, Y = block(system.Phi, 0, 0, n, n), mul_nt(system.Y[:periods], D_inverse)
    gemm(L, 1.0, -1.0, Rt, True, Z, False)
    powers, rows, J = _information(L, Z, precision, inverse, own)
    S, growth, power, length = J[0], identity(n), powers[DOUBLINGS], BLOCK
    gemm(growth, 1.0, 1.0, P0, False, S, False)
    while length < periods:
        power, length = mul(power, power), 2 * length
    # L is explosive where the shocks cannot be recovered from the past alone.
    if not (largest(power) < 10.0 * (1.0 + largest(L)) and largest(growth) < 1e6):
        return np.nan
    _, r, _, _, squares = _passes(L, Rt, Z, precision, inverse, Y, zeros(n, 1))
    first = transpose(r[:1])
    solved, log_det = solve(growth, beside(mul(P0, first), P0 if weight != 0.0 else zeros(n, 0)), 0.0)
    start = block(solved, 0, 0, n, 1)
    misfit = squares - mul_tn(first, start)[0, 0]
    if not squares < 1e3 * (misfit + periods * p) or math.isnan(log_det):
        return np.nan
    if weight != 0.0:
        # `start` minimises the misfit, so it can be held fixed.
        s, r, standard, u, _ = _passes(L, Rt, Z, precision, inverse, Y, start)
        spread, pairs = block(solved, 0, 1, n, n), _pairs(p, correlated)
        L_bar, Z_bar, precision_bar, logs = _information_adjoint(
            powers, rows, J, precision, inverse, own, spread, pairs
        )
        gemm(L_bar, -0.5, 1.0, r[1:], True, s[:periods], False)
        gemm(Z_bar, -0.5, 1.0, u, True, s[:periods], False)
        gemm(Z_bar, 1.0, -1.0, Rt, False, L_bar, False)
        R_bar, Y_bar, both = mul_tn(r[1:], Y), scaled(-1.0, u), scaled(float(periods), identity(p))
        gemm(R_bar, 1.0, -1.0, L_bar, False, Z, True)
        gemm(Y_bar, 1.0, 1.0, r[1:], False, Rt, True)
        gemm(both, 1.0, 1.0, Z_bar, False, Z, True)
        gemm(both, 1.0, 1.0, Y_bar, True, Y, False)
        gemm(precision_bar, 1.0, 1.0, standard, True, standard, False)
        correlation_bar = scaled(0.5 * weight, sandwich(precision, precision_bar))
        add_block(correlation_bar, 0, 0, -0.5 * weight * periods, precision)
        add_at(sizes_bar.correlation, sources, sources, correlation_bar)
        add_at(sizes_bar.loadings, lags, sources, scaled(weight, R_bar))
        add_at(sizes_bar.loadings, observed, sources, scaled(-weight, mul_tn(D_inverse, both)))
        for t in range(periods):
            for j in range(p):
                slope = u[t, j] * standard[t, j] + (logs[t, j] - 1.0) * inverse[t, j]
                sizes_bar.scales[t, sources[j]] += weight * slope
        add_block(bar.Phi, 0, 0, weight, L_bar)
        add_block(bar.Phi, n, 0, weight, mul_tn(D_inverse, Z_bar))
        add_block(bar.P0, 0, 0, -0.5 * weight, S)
        gemm(bar.P0, 1.0, 0.5 * weight, mul(S, spread), False, S, False)
        gemm(bar.P0, 1.0, 0.5 * weight, r[:1], True, r[:1], False)
        gemm(bar.Y[:periods], 1.0, weight, Y_bar, False, D_inverse, False)
    return -0.5 * (periods * (p * LOG_2PI + log_det_F) + log_det + misfit) - log_scales
