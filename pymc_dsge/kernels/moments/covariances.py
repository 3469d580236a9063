"""Second moments. `impact` holds each draw's response on impact to independent shocks of variance one."""

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, block, gemm, largest, mul, mul_nt, scaled, transpose, zeros
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, stein
from pymc_dsge.kernels.moments.drift import balanced, differenced, form_of, stationary_part
from pymc_dsge.kernels.moments.simulation import square_root, stationary_variance
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel

# A response this small beside the model's largest is rounding error, and so is a variance beside its terms.
NEGLIGIBLE = 1e-14


@kernel
def _row_products(A: Floats, B: Floats) -> Floats:
    """The diagonal of A B', as a column."""
    out = zeros(A.shape[0], 1)
    for i in range(A.shape[0]):
        for j in range(A.shape[1]):
            out[i, 0] += A[i, j] * B[i, j]
    return out


@kernel
def state_variance(T: Floats, B: Floats) -> Floats:
    P, converged = stein(T, mul_nt(B, B), T, MOST_ROUNDS)
    return P if converged else scaled(np.nan, P)


@kernel
def variances_of(Z: Floats, P: Floats, D: Floats, scale: float) -> Floats:
    """The diagonal of Z P Z' + D D', as a column, with rounding error set to zero."""
    out = _row_products(mul(Z, P), Z)
    add_block(out, 0, 0, 1.0, _row_products(D, D))
    for i in range(Z.shape[0]):
        floor = (NEGLIGIBLE * scale) ** 2
        for j in range(Z.shape[1]):
            floor += NEGLIGIBLE * Z[i, j] ** 2 * abs(P[j, j])
        if out[i, 0] <= floor:
            out[i, 0] = 0.0
    return out


@kernel
def covariances(
    G: Floats, impact: Floats, states: Ints, rows: Ints, differences: Ints, weights: Floats, lags: int
) -> tuple[Floats, Floats]:
    """Covariances (draw, row, row) and autocovariances (draw, row, lag from 1) of filtered variables.

    Each draw's variables are differenced d = differences[draw] times, which gives the autocovariances C(m).
    The result at lag j is the sum over all m of weights[d, |m - j|] C(m).
    """
    r, reach = rows.size, weights.shape[1]
    now, lagged = np.zeros((G.shape[0], r, r)), np.zeros((G.shape[0], r, lags))
    for draw in range(G.shape[0]):
        form, w = form_of(G[draw], impact[draw], states, rows), weights[differences[draw]]
        for _ in range(differences[draw]):
            form = differenced(form)
        T, B, Z, D = stationary_part(form)
        P = state_variance(T, B)
        ZP, variances = mul(Z, P), variances_of(Z, P, D, largest(impact[draw]))
        # X is the covariance of y with the states m - 1 periods later.
        X, total, own = mul_nt(ZP, T), zeros(r, T.shape[0]), zeros(r, reach + lags)
        gemm(X, 1.0, 1.0, D, False, B, True)
        add_block(own, 0, 0, 1.0, variances)
        for m in range(1, reach + lags):
            add_block(own, 0, m, 1.0, _row_products(X, Z))
            if m < reach:
                add_block(total, 0, 0, w[m], X)
            X = mul_nt(X, T)
        half = mul_nt(total, Z)
        gemm(half, 1.0, 0.5 * w[0], ZP, False, Z, True)
        gemm(half, 1.0, 0.5 * w[0], D, False, D, True)
        for i in range(r):
            for j in range(r):
                if variances[i, 0] != 0.0 and variances[j, 0] != 0.0:
                    now[draw, i, j] = half[i, j] + half[j, i]
            for j in range(lags):
                for m in range(1 - reach, reach):
                    lagged[draw, i, j] += w[abs(m)] * own[i, abs(j + 1 + m)]
    return now, lagged


@kernel
def variance_parts(G: Floats, impact: Floats, states: Ints, rows: Ints, horizons: Ints, groups: Floats) -> Floats:
    """(draw, horizon, row, group): the variance of the forecast error that each group of shocks causes.

    The horizon 0 stands for infinity, where the result holds only for variables that no unit root moves.
    """
    out = np.zeros((G.shape[0], horizons.size, rows.size, groups.shape[1]))
    longest = 0
    for h in horizons:
        longest = max(longest, h)
    for draw in range(G.shape[0]):
        form, scale = form_of(G[draw], impact[draw], states, rows), largest(impact[draw])
        T, state, Z, response = form
        squares = zeros(rows.size, groups.shape[0])
        for h in range(1, longest + 1):
            for i in range(rows.size):
                for j in range(groups.shape[0]):
                    if abs(response[i, j]) > NEGLIGIBLE * scale:
                        squares[i, j] += response[i, j] ** 2
            state, response = mul(T, state), mul(Z, state)
            for at in range(horizons.size):
                if horizons[at] == h:
                    add_block(out[draw, at], 0, 0, 1.0, mul(squares, groups))
        for at in range(horizons.size):
            if horizons[at] == 0:
                T, B, Z, D = stationary_part(form)
                for g in range(groups.shape[1]):
                    keep = zeros(groups.shape[0], groups.shape[0])
                    for j in range(groups.shape[0]):
                        keep[j, j] = groups[j, g]
                    variances = variances_of(Z, state_variance(T, mul(B, keep)), mul(D, keep), scale)
                    add_block(out[draw, at], 0, g, 1.0, variances)
    return out


@kernel
def sample_paths(G: Floats, impact: Floats, states: Ints, rows: Ints, which: Ints, normals: Floats) -> Floats:
    """(sample, period, row), each from the draw which[sample] and started from its stationary distribution.

    A row of `normals` holds those of the first state, then each period's shocks.
    """
    s, k = states.size, impact.shape[2]
    periods = (normals.shape[1] - s) // k
    out, root, shocks = np.zeros((which.size, periods, rows.size)), zeros(s, s), zeros(periods, k)
    for n in range(which.size):
        T, B, Z, D = balanced(form_of(G[which[n]], impact[which[n]], states, rows))
        if n == 0 or which[n] != which[n - 1]:
            root = square_root(stationary_variance(T, mul_nt(B, B)))
        for t in range(periods):
            for j in range(k):
                shocks[t, j] = normals[n, s + t * k + j]
        pushes, before, Tt = mul_nt(shocks, B), zeros(periods, s), transpose(T)
        state = mul(block(normals, n, 0, 1, s), root)
        for t in range(periods):
            add_block(before, t, 0, 1.0, state)
            state = mul(state, Tt)
            add_block(state, 0, 0, 1.0, pushes[t : t + 1])
        gemm(out[n], 1.0, 1.0, before, False, Z, True)
        gemm(out[n], 1.0, 1.0, shocks, False, D, True)
    return out
