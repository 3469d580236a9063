"""The density of data under a VAR whose conjugate prior is made of a model's moments (Del Negro and Schorfheide).

A row w = [1, y(-lags), ..., y(-1), y] holds k regressors and then p observables, all less the model's means.
With G = E w'w under the model, T rows W, and `weight` T artificial ones, all is done in the coordinates where G = I.
"""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, block, identity, mul, mul_nt, mul_tn, transpose, zeros
from pymc_dsge.kernels.linalg.factor import diagonal, whiten
from pymc_dsge.kernels.linalg.stein import sandwich
from pymc_dsge.kernels.runtime.jit import Floats, kernel

# From here on the limit is nearer to the density than rounding error lets the finite formula come.
INFINITE_WEIGHT = 1e8
# A variance given the regressors that is this small beside the unconditional one is rounding error.
NEGLIGIBLE_VARIANCE = 1e-12


@kernel
def digamma(x: float) -> float:
    total = 0.0
    while x < 20.0:
        total -= 1.0 / x
        x += 1.0
    r = 1.0 / (x * x)
    return total + math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r / 240)))


@kernel
def second_moments(autocovariances: Floats, constant: int) -> Floats:
    """G."""
    size, p = autocovariances.shape
    G = zeros(constant + size, constant + size)
    add_block(G, 0, 0, 1.0, identity(constant))
    for i in range(0, size, p):
        for j in range(0, i + 1, p):
            add_block(G, constant + i, constant + j, 1.0, autocovariances[i - j : i - j + p])
            if j < i:
                add_block(G, constant + j, constant + i, 1.0, transpose(autocovariances[i - j : i - j + p]))
    return G


@kernel
def _finite(N: Floats, p: int, periods: int, weight: float) -> tuple[float, Floats, Floats, float]:
    """The value given N = W'W, and its derivatives in G, in N and in the weight."""
    m, nu = N.shape[0], weight * periods
    k, A, root = m - p, identity(m), zeros(m, m)
    add_block(A, 0, 0, 1.0 / nu, N)
    if math.isnan(whiten(A, zeros(1, m), root)):
        return np.nan, A, A, 0.0
    value = -0.5 * periods * p * math.log(math.pi * nu)
    nu_bar, weighted, G_bar = -0.5 * periods * p / nu, zeros(m, m), zeros(m, m)
    for i in range(m):
        power = p if i < k else nu + periods - k
        value += power * math.log(root[i, i])
        add_block(weighted, i, 0, -0.5 * power / nu, root[i : i + 1])
        G_bar[i, i] = 0.5 * (p if i < k else nu - k)
        if i >= k:
            after, before = 0.5 * (nu + periods - i), 0.5 * (nu - i)
            value += math.lgamma(after) - math.lgamma(before)
            nu_bar += math.log(root[i, i]) + 0.5 * (digamma(after) - digamma(before))
    N_bar = mul_tn(root, weighted)
    add_block(G_bar, 0, 0, nu, N_bar)
    for i in range(m):
        for j in range(m):
            nu_bar -= N_bar[i, j] * N[i, j] / nu
    return value, G_bar, N_bar, nu_bar * periods


@kernel
def _infinite(N: Floats, p: int, periods: int) -> tuple[float, Floats, Floats, float]:
    """The same for the VAR that is the model's own best approximation."""
    m = N.shape[0]
    value, G_bar, N_bar = -0.5 * periods * p * math.log(2 * math.pi), zeros(m, m), zeros(m, m)
    add_block(G_bar, m - p, 0, 0.5, N[m - p :])
    add_block(G_bar, 0, m - p, 0.5, block(N, 0, m - p, m - p, p))
    for i in range(m - p, m):
        value -= 0.5 * N[i, i]
        G_bar[i, i] -= 0.5 * periods
        N_bar[i, i] = -0.5
    return value, G_bar, N_bar, 0.0


@kernel
def regression_rows(data: Floats, means: Floats, lags: int, presample: int, constant: int) -> Floats:
    """W."""
    p = data.shape[1]
    W = zeros(data.shape[0] - presample, constant + (lags + 1) * p)
    for t in range(W.shape[0]):
        W[t, 0] = 1.0
        for h in range(lags + 1):
            for j in range(p):
                W[t, constant + h * p + j] = data[presample + t - lags + h, j] - means[0, j]
    return W


@kernel
def var_density(
    G: Floats, W: Floats, weight: float, gradient: bool, means_bar: Floats, autocovariances_bar: Floats
) -> tuple[float, float]:
    """The log density of W's last p columns and its slope in the weight; NaN if G is singular or the prior improper."""
    (periods, m), (size, p) = W.shape, autocovariances_bar.shape
    root, constant = zeros(m, m), m - size
    if not weight >= m / periods or math.isnan(whiten(G, diagonal(G, 0, m, NEGLIGIBLE_VARIANCE), root)):
        return np.nan, 0.0
    white = mul_nt(W, root)
    N = mul_tn(white, white)
    value, G_bar, N_bar, slope = (
        _finite(N, p, periods, weight) if weight < INFINITE_WEIGHT else _infinite(N, p, periods)
    )
    for i in range(m - p, m):
        value += periods * math.log(root[i, i])
    if gradient:
        G_bar, totals = sandwich(transpose(root), G_bar), zeros(1, m)
        for t in range(periods):
            add_block(totals, 0, 0, 2.0, white[t : t + 1])
        totals = mul(mul(totals, N_bar), root)
        for i in range(0, size, p):
            add_block(means_bar, 0, 0, -1.0, block(totals, 0, constant + i, 1, p))
            for j in range(0, i + 1, p):
                part = block(G_bar, constant + i, constant + j, p, p)
                add_block(autocovariances_bar, i - j, 0, 2.0 if j < i else 1.0, part)
    return value, slope
