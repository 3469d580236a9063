"""The Chandrasekhar recursions when a few shocks are scaled, in a few periods.

Each such cell adds an unknown to its shock. Its variance E is the change in the shock's, which may be negative. As a
missing value is, it is carried through the recursions at the usual sizes, and then integrated out.
"""

import math

import numpy as np

from pymc_dsge.kernels.filters.chandrasekhar import (
    MOST_MAGNIFICATION,
    is_worthwhile,
    magnification,
    swept,
    swept_adjoint,
)
from pymc_dsge.kernels.filters.chandrasekhar import pattern as missing_pattern
from pymc_dsge.kernels.filters.increments import Impulses
from pymc_dsge.kernels.filters.kalman import LOG_2PI, System
from pymc_dsge.kernels.filters.sizes import Sizes, correlation_at, correlation_at_adjoint
from pymc_dsge.kernels.linalg.dense import (
    add_at,
    add_block,
    beside,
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
from pymc_dsge.kernels.linalg.factor import diagonal, solve, whiten
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel


@kernel
def _cells(live: Floats, Y: Floats, seen: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The live cells' shocks; how many come before each period; and their places among the unknowns, from 1, and the
    missing values'."""
    periods, q = Y.shape[0], live.shape[1]
    shocks, places, gaps = indices(0, periods * q), indices(0, periods * q), indices(0, Y.size)
    before, count, missing = indices(0, periods + 1), 0, 0
    for t in range(periods):
        for i in seen:
            if math.isnan(Y[t, i]):
                gaps[missing], missing = 1 + count + missing, missing + 1
        for j in range(q):
            if live[t, j]:
                shocks[count], places[count], count = j, 1 + count + missing, count + 1
        before[t + 1] = count
    return shocks[:count], before, places[:count], gaps[:missing]


@kernel
def low_rank(system: System, sizes: Sizes, periods: int, weight: float, bar: System, sizes_bar: Sizes) -> float:
    """The log-likelihood; NaN, with the adjoints untouched, where this method would lose accuracy or gain no time.

    A shock that is correlated with a live one must be live too.
    """
    seen, missing, behind = missing_pattern(system.Y[:periods])
    shocks, before, places, gaps = _cells(sizes.live, system.Y[:periods], seen)
    n, p, count = system.Phi.shape[1], seen.size, missing + shocks.size
    if not is_worthwhile(n, p, periods, count, behind + before.sum() / periods):
        return np.nan
    joint = indices(0, n + p)
    for i in range(p):
        joint[n + i] = n + seen[i]
    loadings = transpose(take(sizes.loadings, joint, shocks))
    impulses = Impulses(block(loadings, 0, 0, shocks.size, n), block(loadings, 0, n, shocks.size, p), before)
    log_det, precision, S, record = swept(system, seen, periods, count, impulses, weight != 0.0)

    # A missing value has no prior. With 1 for it in `prior` and 0 in G, one system serves both kinds of unknown.
    prior, G, usual = zeros(count + 1, count + 1), zeros(count + 1, count + 1), correlation_at(sizes, 0)
    for at in gaps:
        prior[at, at] = 1.0
    for at in places:
        G[at, at] = 1.0
    for t in range(periods):
        own, rows = shocks[before[t] : before[t + 1]], places[before[t] : before[t + 1]]
        if own.size:
            change = correlation_at(sizes, t)
            add_block(change, 0, 0, -1.0, usual)
            add_at(prior, rows, rows, take(change, own, own))
    gemm(G, 1.0, 1.0, prior, False, S, False)
    right, M = block(prior, 1, 1, count, count), take(S, gaps, gaps)
    column = mul(right, block(S, 1, 0, count, 1))
    solved, log_det_G = solve(block(G, 1, 1, count, count), beside(column, right), 0.0)
    best, spread = zeros(count + 1, 1), zeros(count + 1, count + 1)
    best[0, 0] = 1.0
    add_block(best, 1, 0, -1.0, block(solved, 0, 0, count, 1))
    add_block(spread, 1, 1, 1.0, block(solved, 0, 1, count, count))
    slopes = mul(S, best)
    value = -0.5 * ((periods * p - missing) * LOG_2PI + log_det + log_det_G + slopes[0, 0])
    worst = magnification(system, seen, periods, precision, S)
    for at in places:
        # Either a variance is far above the usual one, or so far below that the data are nearly singular.
        worst = max(worst, 0.1 * abs(prior[at, at]) * S[at, at], 10.0 * abs(spread[at, at]) * S[at, at])
    regular = whiten(M, diagonal(M, 0, missing, 1.0 / MOST_MAGNIFICATION), zeros(missing, missing))
    if not (math.isfinite(value + regular) and worst < MOST_MAGNIFICATION):
        return np.nan
    if weight != 0.0:
        S_bar = scaled(-0.5 * weight, mul_nt(best, best))
        add_block(S_bar, 0, 0, -0.25 * weight, spread)
        add_block(S_bar, 0, 0, -0.25 * weight, transpose(spread))
        impulses_bar = swept_adjoint(system, seen, periods, record, S_bar, weight, bar)
        add_at(sizes_bar.loadings, joint, shocks, transpose(beside(impulses_bar.state, impulses_bar.observed)))
        every, moved = indices(0, count + 1), mul(S, spread)
        for t in range(periods):
            own, rows = shocks[before[t] : before[t + 1]], places[before[t] : before[t + 1]]
            if own.size:
                change_bar, given = take(S, rows, rows), zeros(usual.shape[0], usual.shape[0])
                gemm(change_bar, 1.0, -1.0, take(moved, rows, every), False, take(S, every, rows), False)
                r = take(transpose(slopes), every[:1], rows)
                add_block(change_bar, 0, 0, -1.0, mul_tn(r, r))
                add_at(given, own, own, scaled(-0.5 * weight, change_bar))
                correlation_at_adjoint(sizes, t, given, sizes_bar)
                correlation_at_adjoint(sizes, 0, scaled(-1.0, given), sizes_bar)
    return value
