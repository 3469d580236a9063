"""The likelihood from a stationary start, by low-rank updates of the variance.

The updates need the same observables in every period. So a series that is never seen is left out, and any other
missing value is filled with an unknown that is then integrated out, which is exact.
"""

import math

import numpy as np

from pymc_dsge.kernels.filters.increments import Impulses, Record, sweep, sweep_adjoint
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
def pattern(Y: Floats) -> tuple[Ints, int, float]:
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
def is_worthwhile(n: int, p: int, periods: int, unknowns: int, behind: float) -> bool:
    # In multiplications a period. The plain filter is faster from about half of its own count on.
    extra = behind * (n * (n + 2 * p) + 4 * behind * p) + unknowns**3 / periods
    return n > 0 and p > 0 and 2 * extra <= n * (n + p) * (2 * n + p)


@kernel
def magnification(system: System, seen: Ints, periods: int, precision: Floats, S: Floats) -> float:
    """The largest ratio of an observable's first variance, with no terms cancelling, to its last given the others;
    times the mean squared error."""
    n, worst = system.P0.shape[0], 0.0
    for i in range(seen.size):
        size = math.sqrt(system.Omega[n + seen[i], n + seen[i]])
        for j in range(n):
            size += abs(system.Phi[n + seen[i], j]) * math.sqrt(abs(system.P0[j, j]))
        worst = max(worst, size * size * precision[i, i])
    return worst * (1.0 + S[0, 0] / (periods * seen.size))


@kernel
def _parts(system: System, seen: Ints, periods: int) -> tuple[Ints, Floats, Floats, Floats]:
    """The rows of the observables that are seen, and T, Z and Y for them."""
    n, rows = system.Phi.shape[1], indices(0, seen.size)
    for i in range(seen.size):
        rows[i] = n + seen[i]
    Z, Y = take(system.Phi, rows, indices(0, n)), take(system.Y, indices(0, periods), seen)
    return rows, block(system.Phi, 0, 0, n, n), Z, Y


@kernel
def swept(
    system: System, seen: Ints, periods: int, unknowns: int, impulses: Impulses, keep: bool
) -> tuple[float, Floats, Floats, Record]:
    """The results of `sweep` from the stationary start, with its S third."""
    (rows, T, Z, Y), n, P0 = _parts(system, seen, periods), system.Phi.shape[1], system.P0
    F, C, ZP = take(system.Omega, rows, rows), take(system.Omega, rows, indices(0, n)), mul(Z, P0)
    gemm(F, 1.0, 1.0, ZP, False, Z, True)
    gemm(C, 1.0, 1.0, ZP, False, T, True)
    S = zeros(unknowns + 1, unknowns + 1)
    log_det, precision, record = sweep(T, Z, F, C, Y, diagonal(P0, 0, n, 1.0), impulses, S, keep)
    return log_det, precision, S, record


@kernel
def swept_adjoint(
    system: System, seen: Ints, periods: int, record: Record, S_bar: Floats, weight: float, bar: System
) -> Impulses:
    (rows, T, Z, Y), lags, P0 = _parts(system, seen, periods), indices(0, system.Phi.shape[1]), system.P0
    T_bar, Z_bar, F_bar, C_bar, Y_bar, impulses_bar = sweep_adjoint(T, Z, Y, record, S_bar, -0.5 * weight)
    ZP, ZP_bar = mul(Z, P0), mul(C_bar, T)
    gemm(ZP_bar, 1.0, 1.0, F_bar, False, Z, False)
    gemm(T_bar, 1.0, 1.0, C_bar, True, ZP, False)
    gemm(Z_bar, 1.0, 1.0, F_bar, False, ZP, False)
    gemm(Z_bar, 1.0, 1.0, ZP_bar, False, P0, False)
    gemm(bar.P0, 1.0, 1.0, Z, True, ZP_bar, False)
    add_block(bar.Phi, 0, 0, 1.0, T_bar)
    add_at(bar.Phi, rows, lags, Z_bar)
    add_at(bar.Omega, rows, rows, F_bar)
    add_at(bar.Omega, rows, lags, C_bar)
    add_at(bar.Y, indices(0, periods), seen, Y_bar)
    return impulses_bar


@kernel
def chandrasekhar(system: System, periods: int, weight: float, bar: System) -> float:
    """The log-likelihood; NaN, with `bar` untouched, where this method would lose accuracy or gain no time."""
    seen, missing, behind = pattern(system.Y[:periods])
    n, p = system.Phi.shape[1], seen.size
    if not is_worthwhile(n, p, periods, missing, behind):
        return np.nan
    none = Impulses(zeros(0, n), zeros(0, p), np.zeros(periods + 1, np.int64))
    log_det, precision, S, record = swept(system, seen, periods, missing, none, weight != 0.0)

    root, best = zeros(missing, missing), zeros(missing + 1, 1)
    log_det += whiten(block(S, 1, 1, missing, missing), diagonal(S, 1, missing, 1.0 / MOST_MAGNIFICATION), root)
    moved = mul(root, block(S, 1, 0, missing, 1))
    misfit = S[0, 0] - mul_tn(moved, moved)[0, 0]
    value = -0.5 * ((periods * p - missing) * LOG_2PI + log_det + misfit)
    if not (math.isfinite(value) and magnification(system, seen, periods, precision, S) < MOST_MAGNIFICATION):
        return np.nan
    if weight != 0.0:
        best[0, 0] = 1.0
        add_block(best, 1, 0, -1.0, mul_tn(root, moved))
        S_bar = scaled(-0.5 * weight, mul_nt(best, best))
        add_block(S_bar, 1, 1, -0.5 * weight, mul_tn(root, root))
        swept_adjoint(system, seen, periods, record, S_bar, weight, bar)
    return value
