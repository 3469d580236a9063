"""Shocks whose sizes vary: in period t, [shocks; measurement errors] have the covariance U S(t) C S(t) U.

U holds their usual sizes, or 1 for a shock that has none, C their correlations, and S(t) the scales.
The kernels are given `cells` (period, shock): a scale; minus a size, which takes the usual one's place; or NaN for
no change and no gradient. The first period is never scaled, since it has the start's distribution.
"""

import math
from typing import NamedTuple

from pymc_dsge.kernels.linalg.dense import add_block, block, gemm, largest, mul, mul_tn, symmetrise, zeros
from pymc_dsge.kernels.linalg.stein import sandwich
from pymc_dsge.kernels.runtime.jit import Floats, kernel


class Sizes(NamedTuple):
    """`loadings` are on shocks of size 1, and `live` is 1 for the cells that are not NaN.

    `scales[0]` is 1 for a shock that has a usual size, and otherwise 0.
    """

    loadings: Floats
    correlation: Floats
    scales: Floats
    live: Floats


@kernel
def usual_size(covariance: Floats, j: int) -> float:
    return math.sqrt(covariance[j, j]) if covariance[j, j] > 0.0 else 1.0


@kernel
def sizes_of(loadings: Floats, covariance: Floats, cells: Floats) -> Sizes:
    (m, q), (periods, k) = loadings.shape, cells.shape
    sizes = Sizes(zeros(m, q), zeros(q, q), zeros(periods, q), zeros(periods, q))
    for j in range(q):
        unit, usual = usual_size(covariance, j), 1.0 if covariance[j, j] > 0.0 else 0.0
        for i in range(m):
            sizes.loadings[i, j] = loadings[i, j] * unit
        for i in range(q):
            sizes.correlation[i, j] = 1.0 if i == j else covariance[i, j] / (unit * usual_size(covariance, i))
        for t in range(periods):
            sizes.scales[t, j] = usual
            if t and j < k and not math.isnan(cells[t, j]):
                sizes.scales[t, j] = usual * cells[t, j] if cells[t, j] >= 0.0 else -cells[t, j] / unit
                sizes.live[t, j] = 1.0
    return sizes


@kernel
def sizes_adjoint(covariance: Floats, cells: Floats, sizes: Sizes, bar: Sizes) -> tuple[Floats, Floats, Floats]:
    """The adjoints of the arguments of `sizes_of`. Any U would do, so it is held fixed but for a given size."""
    (m, q), (periods, k) = sizes.loadings.shape, cells.shape
    loadings_bar, covariance_bar, cells_bar = zeros(m, q), zeros(q, q), zeros(periods, k)
    for j in range(q):
        unit, usual = usual_size(covariance, j), sizes.scales[0, j]
        for i in range(m):
            loadings_bar[i, j] = bar.loadings[i, j] * unit
        for i in range(q):
            if usual * sizes.scales[0, i]:
                covariance_bar[i, j] = bar.correlation[i, j] / (unit * usual_size(covariance, i))
        for t in range(1, periods if j < k else 0):
            if cells[t, j] >= 0.0:
                cells_bar[t, j] = usual * bar.scales[t, j]
            elif cells[t, j] < 0.0:
                cells_bar[t, j] = -bar.scales[t, j] / unit
                covariance_bar[j, j] -= 0.5 * usual * bar.scales[t, j] * sizes.scales[t, j] / (unit * unit)
    symmetrise(covariance_bar)
    return loadings_bar, covariance_bar, cells_bar


@kernel
def correlation_at(sizes: Sizes, t: int) -> Floats:
    """S(t) C S(t)."""
    q = sizes.correlation.shape[0]
    out = zeros(q, q)
    for i in range(q):
        for j in range(q):
            out[i, j] = sizes.scales[t, i] * sizes.correlation[i, j] * sizes.scales[t, j]
    return out


@kernel
def correlation_at_adjoint(sizes: Sizes, t: int, given: Floats, bar: Sizes) -> None:
    for i in range(given.shape[0]):
        for j in range(given.shape[0]):
            bar.correlation[i, j] += given[i, j] * sizes.scales[t, i] * sizes.scales[t, j]
            bar.scales[t, i] += (given[i, j] + given[j, i]) * sizes.correlation[i, j] * sizes.scales[t, j]


@kernel
def noise_by_period(sizes: Sizes, Omega: Floats) -> Floats:
    """The variances of each period's noise, one below the other. `Omega` is the usual one."""
    m, periods = Omega.shape[0], sizes.scales.shape[0]
    out = zeros(periods * m, m)
    for t in range(periods):
        own = sandwich(sizes.loadings, correlation_at(sizes, t)) if largest(sizes.live[t : t + 1]) else Omega
        add_block(out, t * m, 0, 1.0, own)
    return out


@kernel
def noise_by_period_adjoint(sizes: Sizes, given: Floats, Omega_bar: Floats, bar: Sizes) -> None:
    m = Omega_bar.shape[0]
    for t in range(sizes.scales.shape[0]):
        own = block(given, t * m, 0, m, m)
        if largest(sizes.live[t : t + 1]):
            symmetrise(own)
            moved = mul(own, sizes.loadings)
            gemm(bar.loadings, 1.0, 2.0, moved, False, correlation_at(sizes, t), False)
            correlation_at_adjoint(sizes, t, mul_tn(sizes.loadings, moved), bar)
        else:
            add_block(Omega_bar, 0, 0, 1.0, own)
