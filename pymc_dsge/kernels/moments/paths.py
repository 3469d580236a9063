"""Paths of the variables under given shocks."""

import numpy as np

from pymc_dsge.kernels.linalg.dense import gemm, indices, take, zeros
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel


@kernel
def paths(G: Floats, R: Floats, states: Ints, rows: Ints, first: Floats, shocks: Floats) -> Floats:
    """(draw, period, row, path), from every variable in the first period and the shocks of the later ones.

    `first` is (draw, variable, path) and `shocks` is (draw, period after the first, shock, path).
    """
    (count, later, k, c), s = shocks.shape, states.size
    out, lags, impulses = np.zeros((count, later + 1, rows.size, c)), indices(0, s), indices(0, k)
    for d in range(count):
        T, Z, Rs, Rz = (
            take(G[d], states, lags),
            take(G[d], rows, lags),
            take(R[d], states, impulses),
            take(R[d], rows, impulses),
        )
        state, following = take(first[d], states, indices(0, c)), zeros(s, c)
        for i in range(rows.size):
            for j in range(c):
                out[d, 0, i, j] = first[d, rows[i], j]
        for t in range(later):
            gemm(out[d, t + 1], 0.0, 1.0, Z, False, state, False)
            gemm(out[d, t + 1], 1.0, 1.0, Rz, False, shocks[d, t], False)
            gemm(following, 0.0, 1.0, T, False, state, False)
            gemm(following, 1.0, 1.0, Rs, False, shocks[d, t], False)
            state, following = following, state
    return out
