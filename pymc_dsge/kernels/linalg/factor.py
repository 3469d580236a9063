"""Factorisations. At these sizes, and on sparse Jacobians, plain loops that skip zeros beat LAPACK."""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, block, indices, take, zeros
from pymc_dsge.kernels.linalg.lanes import LANES, subtract_row
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded, in_place, kernel

# A pivot this small beside the rest of its column is rounding error.
NEGLIGIBLE_PIVOT = 1e-13


@embedded
def _times(logarithm: float, product: float, factor: float) -> tuple[float, float]:
    """exp(logarithm) product factor, in the same form. Logarithms are slow, so one is taken only to stay in range."""
    if 1e-150 < product * factor < 1e150:
        return logarithm, product * factor
    return logarithm + math.log(product) + math.log(factor), 1.0


@kernel
def workspace(rows: int, columns: int) -> Floats:
    """Zeros, in rows that fill whole vector registers."""
    return zeros(rows, (columns + LANES - 1) & -LANES)


@kernel
def eliminate(A: Floats, B: Floats, tolerance: float) -> tuple[Floats, Ints, Ints, float]:
    """[A B], padded with zeros on the right, with A brought to echelon form with unit pivots.

    Also returns the original rows and the columns of the pivots, and the sum of the pivots' log moduli.
    A column with no pivot above `tolerance` times its largest original entry is passed over.
    """
    n, columns = A.shape
    W, size = workspace(n, columns + B.shape[1]), zeros(1, columns)
    add_block(W, 0, 0, 1.0, A)
    add_block(W, 0, columns, 1.0, B)
    for i in range(n):
        for j in range(columns):
            size[0, j] = max(size[0, j], abs(A[i, j]))
    rows, pivots = indices(0, n), indices(0, columns)
    rank, log_det, det = 0, 0.0, 1.0
    for j in range(columns):
        best, top, start = rank, 0.0, j & -LANES
        for i in range(rank, n):
            if abs(W[i, j]) > top:
                best, top = i, abs(W[i, j])
        if not top > tolerance * size[0, j]:
            continue
        rows[rank], rows[best] = rows[best], rows[rank]
        pivots[rank] = j
        log_det, det = _times(log_det, det, top)
        inverse = 1.0 / W[best, j]
        if best != rank:
            for c in range(np.uint64(start), np.uint64(W.shape[1])):
                W[best, c], W[rank, c] = W[rank, c], W[best, c]
        for c in range(np.uint64(start), np.uint64(W.shape[1])):
            W[rank, c] *= inverse
        W[rank, j] = 1.0
        for i in range(rank + 1, n):
            if W[i, j] != 0.0:
                subtract_row(W, i, rank, start, W[i, j], None)
        rank += 1
    return W, rows[:rank], pivots[:rank], log_det + math.log(det)


@kernel
def solve(A: Floats, B: Floats, tolerance: float) -> tuple[Floats, float]:
    """inv(A) B and log |det A|, which is NaN if A is singular."""
    n, width = B.shape
    W, _, pivots, log_det = eliminate(A, B, tolerance)
    if pivots.size < n:
        return zeros(n, width), np.nan
    for j in range(n - 1, 0, -1):
        for i in range(j):
            if W[i, j] != 0.0:
                subtract_row(W, i, j, n & -LANES, W[i, j], None)
    return block(W, 0, n, n, width), log_det


@kernel
def solve_in_order(A: Floats, B: Floats, order: Ints) -> tuple[Floats, float]:
    """`solve` with the square that A begins with, whose columns are eliminated in the order given."""
    n, width = B.shape
    ordered, log_det = solve(take(A, indices(0, n), order), B, NEGLIGIBLE_PIVOT)
    X = zeros(n, width)
    for i in range(n):
        add_block(X, order[i], 0, 1.0, ordered[i : i + 1])
    return X, log_det


@kernel
def whiten(F: Floats, floor: Floats, out: Floats) -> float:
    """Write the inverse of F's lower Cholesky factor to the lower triangle of `out`; return log det F.

    Only F's lower triangle is read. The result is NaN if the i-th pivot does not exceed floor[0, i].
    """
    return whiten_in(workspace(F.shape[0], F.shape[0]), F, floor, out)


@in_place
def whiten_in(W: Floats, F: Floats, floor: Floats, out: Floats) -> float:
    """`whiten` in the workspace W, which has F's size and can be used again."""
    p = F.shape[0]
    for i in range(p):
        for j in range(i + 1):
            W[i, j] = W[j, i] = F[i, j]
    log_det, det = 0.0, 1.0
    # Columns up to j of the rows below gather the inverse; the others, the Schur complement.
    for j in range(p):
        pivot = W[j, j]
        if not pivot > floor[0, j]:
            return np.nan
        W[j, j], inverse = 1.0, 1.0 / pivot
        for i in range(j + 1, p):
            subtract_row(W, i, j, 0, W[i, j] * inverse, j)
        log_det, det = _times(log_det, det, pivot)
        inverse = math.sqrt(inverse)
        for c in range(j + 1):
            out[j, c] = W[j, c] * inverse
    return log_det + math.log(det)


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
