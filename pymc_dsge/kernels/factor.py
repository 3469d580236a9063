"""Factorisations. At these sizes, and on sparse Jacobians, plain loops that skip zeros beat LAPACK."""

import math

import numpy as np

from pymc_dsge.kernels.dense import beside, block, indices, zeros
from pymc_dsge.kernels.jit import Floats, Ints, kernel

# A pivot this small beside the rest of its column is rounding error.
NEGLIGIBLE_PIVOT = 1e-13


@kernel
def eliminate(W: Floats, columns: int, tolerance: float) -> tuple[Ints, Ints, float]:
    """Bring the first `columns` columns of W to echelon form with unit pivots, in place.

    Returns the original rows and the columns of the pivots, and the sum of the pivots' log moduli.
    A column with no pivot above `tolerance` times its largest original entry is passed over.
    """
    n, width = W.shape
    size = zeros(1, columns)
    for i in range(n):
        for j in range(columns):
            size[0, j] = max(size[0, j], abs(W[i, j]))
    rows, pivots = indices(0, n), indices(0, columns)
    rank, log_det = 0, 0.0
    for j in range(columns):
        best, top = rank, 0.0
        for i in range(rank, n):
            if abs(W[i, j]) > top:
                best, top = i, abs(W[i, j])
        if not top > tolerance * size[0, j]:
            continue
        rows[rank], rows[best] = rows[best], rows[rank]
        pivots[rank] = j
        log_det += math.log(top)
        inverse = 1.0 / W[best, j]
        for c in range(np.uint64(j), np.uint64(width)):
            entry = W[best, c]
            W[best, c] = W[rank, c]
            W[rank, c] = entry * inverse
        for i in range(rank + 1, n):
            factor = W[i, j]
            if factor != 0.0:
                for c in range(np.uint64(j + 1), np.uint64(width)):
                    W[i, c] -= factor * W[rank, c]
        rank += 1
    return rows[:rank], pivots[:rank], log_det


@kernel
def solve(A: Floats, B: Floats, tolerance: float) -> tuple[Floats, float]:
    """inv(A) B and log |det A|, which is NaN if A is singular."""
    n, width = B.shape
    W = beside(A, B)
    _, pivots, log_det = eliminate(W, n, tolerance)
    X = block(W, 0, n, n, width)
    if pivots.size < n:
        return X, np.nan
    for j in range(n - 1, 0, -1):
        for i in range(j):
            factor = W[i, j]
            if factor != 0.0:
                for c in range(width):
                    X[i, c] -= factor * X[j, c]
    return X, log_det


@kernel
def whiten(F: Floats, floor: Floats, out: Floats) -> float:
    """Write the inverse of F's lower Cholesky factor to the lower triangle of `out`; return log det F.

    F is overwritten. The result is NaN if the i-th pivot does not exceed floor[0, i].
    """
    p = F.shape[0]
    log_det = 0.0
    for j in range(p):
        if not F[j, j] > floor[0, j]:
            return np.nan
        log_det += math.log(F[j, j])
        inverse = 1.0 / math.sqrt(F[j, j])
        for c in range(j):
            out[j, c] = F[j, c] * inverse
        out[j, j] = inverse
        # Columns up to j of the rows below gather the inverse; the others, the Schur complement.
        for i in range(j + 1, p):
            F[j, i] = F[i, j] * inverse
        for c in range(j + 1):
            F[j, c] = out[j, c]
        for i in range(j + 1, p):
            factor = F[j, i]
            F[i, j] = 0.0
            for c in range(i + 1):
                F[i, c] -= factor * F[j, c]
    return log_det


@kernel
def diagonal(A: Floats, start: int, count: int, alpha: float) -> Floats:
    """alpha times a stretch of the diagonal, as a row."""
    out = zeros(1, count)
    for i in range(count):
        out[0, i] = alpha * A[start + i, start + i]
    return out


@kernel
def is_covariance(S: Floats) -> bool:
    """Whether the symmetric matrix S is positive semi-definite, rounding error aside."""
    n = S.shape[0]
    F, correlated = block(S, 0, 0, n, n), False
    for i in range(n):
        for j in range(i):
            if S[i, j] != 0.0:
                correlated = True
                if S[i, i] == 0.0 or S[j, j] == 0.0:
                    return False
        F[i, i] = S[i, i] * (1.0 + 1e-12) if S[i, i] != 0.0 else 1.0
    return not correlated or not math.isnan(whiten(F, zeros(1, n), zeros(n, n)))
