"""The likelihood from a stationary start, by low-rank updates of the variance.

The updates need the same observables in every period. So a series that is never seen is left out, and any other
missing value is filled with an unknown that is then integrated out, which is exact.
"""

import math

import numpy as np

from pymc_dsge.kernels.filters.increments import sweep, sweep_adjoint
from pymc_dsge.kernels.filters.kalman import LOG_2PI, System
from pymc_dsge.kernels.linalg.dense import (
    add_at,
    add_block,
    block,
    gemm,
    indices,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    take,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import diagonal, whiten
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel

# Rounding errors of the size of the first variances are never damped, and data far from the model magnify them.
# Below this product of the two factors the relative error stayed under 1e-9, in thousands of draws on six models.
MOST_MAGNIFICATION = 1e6


@kernel
def _pattern(Y: Floats) -> tuple[Ints, int, float]:
    """The columns that are ever seen, their missing values, and how many of those lie behind an average period."""
    periods, p = Y.shape
    seen, count, missing, behind = indices(0, p), 0, 0, 0.0
    for i in range(p):
        gaps, ages = 0, 0
        for t in range(periods):
            if math.isnan(Y[t, i]):
                gaps += 1
                ages += periods - t
        if gaps < periods:
            seen[count] = i
            count, missing, behind = count + 1, missing + gaps, behind + ages / periods
    return seen[:count], missing, behind


@kernel
def _shrinkage(system: System, rows: Ints, precision: Floats) -> float:
    """The largest ratio of an observable's first variance, with no terms cancelling, to its last given the others."""
    worst = 0.0
    for i in range(rows.size):
        size = math.sqrt(system.Omega[rows[i], rows[i]])
        for j in range(system.P0.shape[0]):
            size += abs(system.Phi[rows[i], j]) * math.sqrt(abs(system.P0[j, j]))
        worst = max(worst, size * size * precision[i, i])
    return worst


@kernel
def chandrasekhar(system: System, periods: int, weight: float, bar: System) -> float:
    """The log-likelihood; NaN, with `bar` untouched, where this method would lose accuracy or gain no time."""
    seen, missing, behind = _pattern(system.Y[:periods])
    n, p, P0 = system.Phi.shape[1], seen.size, system.P0
    # In multiplications a period. The plain filter is faster from about half of its own count on.
    extra = behind * (n * (n + 2 * p) + 4 * behind * p) + missing**3 / periods
    if n == 0 or p == 0 or 2 * extra > n * (n + p) * (2 * n + p):
        return np.nan
    lags, times, rows = indices(0, n), indices(0, periods), indices(0, p)
    for i in range(p):
        rows[i] = n + seen[i]
    T, Z, Y = block(system.Phi, 0, 0, n, n), take(system.Phi, rows, lags), take(system.Y, times, seen)
    F, C, ZP, S = (
        take(system.Omega, rows, rows),
        take(system.Omega, rows, lags),
        mul(Z, P0),
        zeros(missing + 1, missing + 1),
    )
    gemm(F, 1.0, 1.0, ZP, False, Z, True)
    gemm(C, 1.0, 1.0, ZP, False, T, True)
    log_det, precision, record = sweep(T, Z, F, C, Y, diagonal(P0, 0, n, 1.0), S, weight != 0.0)

    root, best = zeros(missing, missing), zeros(missing + 1, 1)
    log_det += whiten(block(S, 1, 1, missing, missing), diagonal(S, 1, missing, 1.0 / MOST_MAGNIFICATION), root)
    moved = mul(root, block(S, 1, 0, missing, 1))
    misfit = S[0, 0] - mul_tn(moved, moved)[0, 0]
    value = -0.5 * ((periods * p - missing) * LOG_2PI + log_det + misfit)
    magnification = _shrinkage(system, rows, precision) * (1.0 + S[0, 0] / (periods * p))
    if not (math.isfinite(value) and magnification < MOST_MAGNIFICATION):
        return np.nan
    if weight != 0.0:
        best[0, 0] = 1.0
        add_block(best, 1, 0, -1.0, mul_tn(root, moved))
        S_bar = scaled(-0.5 * weight, mul_nt(best, best))
        add_block(S_bar, 1, 1, -0.5 * weight, mul_tn(root, root))
        T_bar, Z_bar, F_bar, C_bar, Y_bar = sweep_adjoint(T, Z, Y, record, S_bar, -0.5 * weight)
        ZP_bar = mul(C_bar, T)
        gemm(ZP_bar, 1.0, 1.0, F_bar, False, Z, False)
        gemm(T_bar, 1.0, 1.0, C_bar, True, ZP, False)
        gemm(Z_bar, 1.0, 1.0, F_bar, False, ZP, False)
        gemm(Z_bar, 1.0, 1.0, ZP_bar, False, P0, False)
        gemm(bar.P0, 1.0, 1.0, Z, True, ZP_bar, False)
        add_block(bar.Phi, 0, 0, 1.0, T_bar)
        add_at(bar.Phi, rows, lags, Z_bar)
        add_at(bar.Omega, rows, rows, F_bar)
        add_at(bar.Omega, rows, lags, C_bar)
        add_at(bar.Y, times, seen, Y_bar)
    return value
