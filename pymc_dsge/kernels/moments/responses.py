"""Impulse responses."""

import numpy as np

from pymc_dsge.kernels.linalg.dense import indices, mul, take
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel


@kernel
def responses(G: Floats, impact: Floats, states: Ints, rows: Ints, horizons: int) -> Floats:
    """(draw, impulse, row, horizon), given each draw's G and the impact of each impulse on all variables."""
    count, k = impact.shape[0], impact.shape[2]
    out, lags, impulses = np.zeros((count, k, rows.size, horizons)), indices(0, states.size), indices(0, k)
    for d in range(count):
        T, Z = take(G[d], states, lags), take(G[d], rows, lags)
        state, now = take(impact[d], states, impulses), take(impact[d], rows, impulses)
        for h in range(horizons):
            for j in range(k):
                for i in range(rows.size):
                    out[d, j, i, h] = now[i, j]
            state, now = mul(T, state), mul(Z, state)
    return out
