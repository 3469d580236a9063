"""Small dense matrices: products, and the copies that NumPy syntax is slow to compile."""

import numpy as np

from pymc_dsge.kernels.linalg.tiles import MOST_ENTRIES, MOST_TRANSPOSED, TILED, WIDTH, tiled, tiled_transposed
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel
from pymc_dsge.kernels.runtime.native import NO, TRANSPOSED, call

# Rows of a large product that are computed at a time. BLAS then works in place, without copying its operands.
PANEL = 24


@in_place
def gemm(C: Floats, beta: float, alpha: float, A: Floats, ta: bool, B: Floats, tb: bool) -> None:
    """C = beta C + alpha A B, with A or B transposed as flagged. An empty product leaves C as it is."""
    if not (A.size and B.size):
        return
    (m, n), k = C.shape, A.shape[0] if ta else A.shape[1]
    if TILED and n >= WIDTH and not tb and n == B.shape[1] and B.size <= MOST_ENTRIES:
        tiled(C, beta, alpha, A, ta, B, False)
    elif TILED and n >= WIDTH and tb and n * k <= MOST_TRANSPOSED:
        tiled_transposed(C, beta, alpha, A, ta, B)
    else:
        first, second = TRANSPOSED if tb else NO, TRANSPOSED if ta else NO
        call("dgemm", (first, second, n, m, k, alpha, B, B.shape[1], A, A.shape[1], beta, C, n))


@in_place
def add_symmetric(C: Floats, alpha: float, A: Floats, ta: bool, B: Floats) -> None:
    """C += alpha A B, with A transposed as flagged, where both terms are symmetric, which can save half."""
    n, k = C.shape[0], B.shape[0]
    if n < 2 * PANEL or k == 0:
        gemm(C, 1.0, alpha, A, ta, B, False)
        return
    if TILED and B.size <= MOST_ENTRIES:
        tiled(C, 1.0, alpha, A, ta, B, True)
    else:
        for row in range(0, n, PANEL):
            end, left, flag = min(row + PANEL, n), A[0, row:] if ta else A[row], TRANSPOSED if ta else NO
            call("dgemm", (NO, flag, end, end - row, k, alpha, B, n, left, A.shape[1], 1.0, C[row], n))
    for i in range(n):
        for j in range(i):
            C[j, i] = C[i, j]


@kernel
def zeros(rows: int, columns: int) -> Floats:
    return np.zeros((rows, columns))


@kernel
def _blank(rows: int, columns: int) -> Floats:
    return np.empty((rows, columns))


@kernel
def _product(A: Floats, ta: bool, B: Floats, tb: bool) -> Floats:
    rows, columns = A.shape[1] if ta else A.shape[0], B.shape[0] if tb else B.shape[1]
    C = _blank(rows, columns) if A.size else zeros(rows, columns)
    gemm(C, 0.0, 1.0, A, ta, B, tb)
    return C


@kernel
def mul(A: Floats, B: Floats) -> Floats:
    return _product(A, False, B, False)


@kernel
def mul_tn(A: Floats, B: Floats) -> Floats:
    """A' B."""
    return _product(A, True, B, False)


@kernel
def mul_nt(A: Floats, B: Floats) -> Floats:
    """A B'."""
    return _product(A, False, B, True)


@kernel
def identity(n: int) -> Floats:
    A = zeros(n, n)
    for i in range(n):
        A[i, i] = 1.0
    return A


@kernel
def transpose(A: Floats) -> Floats:
    B = _blank(A.shape[1], A.shape[0])
    for i in range(A.shape[0]):
        for j in range(A.shape[1]):
            B[j, i] = A[i, j]
    return B


@kernel
def block(A: Floats, row: int, column: int, rows: int, columns: int) -> Floats:
    """A copy of the block of the given size whose corner is A[row, column]."""
    B = _blank(rows, columns)
    for i in range(rows):
        for j in range(columns):
            # An unsigned index needs no test for wrapping around, so the loop is vectorised.
            B[i, j] = A[row + i, np.uint64(column + j)]
    return B


@in_place
def add_block(A: Floats, row: int, column: int, alpha: float, B: Floats) -> None:
    """Add alpha B to the block whose corner is A[row, column]."""
    for i in range(B.shape[0]):
        for j in range(B.shape[1]):
            A[row + i, np.uint64(column + j)] += alpha * B[i, j]


@kernel
def scaled(alpha: float, A: Floats) -> Floats:
    B = _blank(A.shape[0], A.shape[1])
    for i in range(A.size):
        B.flat[i] = alpha * A.flat[i]
    return B


@kernel
def beside(A: Floats, B: Floats) -> Floats:
    """[A B]."""
    C = zeros(A.shape[0], A.shape[1] + B.shape[1])
    add_block(C, 0, 0, 1.0, A)
    add_block(C, 0, A.shape[1], 1.0, B)
    return C


@kernel
def indices(start: int, stop: int) -> Ints:
    out = np.empty(stop - start, np.int64)
    for i in range(stop - start):
        out[i] = start + i
    return out


@kernel
def take(A: Floats, rows: Ints, columns: Ints) -> Floats:
    B = _blank(rows.size, columns.size)
    for i in range(rows.size):
        row = rows[i]
        for j in range(columns.size):
            B[i, j] = A[row, np.uint64(columns[j])]
    return B


@in_place
def add_at(A: Floats, rows: Ints, columns: Ints, B: Floats) -> None:
    """The adjoint of `take`."""
    for i in range(rows.size):
        for j in range(columns.size):
            A[rows[i], columns[j]] += B[i, j]


@in_place
def largest(A: Floats) -> float:
    """The largest absolute entry; infinite if any entry is not finite."""
    # Absolute values order as their bit patterns do, and an integer maximum is vectorised.
    top = 0
    for i in range(A.size):
        top = max(top, int(np.float64(abs(A.flat[i])).view(np.int64)))
    value = np.int64(top).view(np.float64)
    return value if value < np.inf else np.inf


@in_place
def assign(A: Floats, B: Floats) -> None:
    """A[:] = B."""
    for i in range(A.size):
        A.flat[i] = B.flat[i]


@in_place
def symmetrise(A: Floats) -> None:
    for i in range(A.shape[0]):
        for j in range(i):
            A[i, j] = A[j, i] = 0.5 * (A[i, j] + A[j, i])
