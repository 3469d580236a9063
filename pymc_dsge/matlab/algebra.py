"""Matrix algebra: by NumPy on plain numbers, and by elimination on traced ones."""

import numpy as np

from pymc_dsge.matlab.arrays import check_size
from pymc_dsge.matlab.faults import Mistake
from pymc_dsge.matlab.tracing import Scalar, Traced, apply, value_of
from pymc_dsge.matlab.values import describe

# The most multiplications in one product or factorisation, of plain and of traced numbers.
_MOST_PLAIN, _MOST_TRACED = 200_000_000, 1_000_000


def _operands(work: int, *arrays: np.ndarray) -> list[np.ndarray]:
    is_traced = any(array.dtype == object for array in arrays)
    if work > (most := _MOST_TRACED if is_traced else _MOST_PLAIN):
        raise ValueError(f"this would take more than the limit of {most:,} multiplications")
    return [array.astype(object if is_traced else float) * 1.0 for array in arrays]


def _square(A: np.ndarray) -> int:
    if A.shape[0] != A.shape[1]:
        raise Mistake(f"{describe(A)} is not square")
    return len(A)


def product(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    if A.shape[1] != B.shape[0]:
        raise Mistake(f"{describe(A)} cannot be multiplied by {describe(B)}; is .* meant?")
    check_size(A.shape[0], B.shape[1])
    A, B = _operands(A.size * B.shape[1], A, B)
    return A @ B


def _eliminate(A: np.ndarray, B: np.ndarray) -> tuple[np.ndarray, Scalar]:
    """inv(A) B and det A. The pivots are those that suit the calibration."""
    W, determinant = np.hstack([A, B]), 1.0
    for j in range(len(A)):
        best = j + int(np.argmax([abs(value_of(x)) + 1e-300 * isinstance(x, Traced) for x in W[j:, j]]))
        W[[j, best]] = W[[best, j]]
        pivot = W[j, j]
        determinant = determinant * pivot * (1.0 if best == j else -1.0)
        W[j, j:] = [x if type(x) is float and not x else apply("/", x, pivot) for x in W[j, j:]]
        for i in range(len(A)):
            if i != j and (isinstance(W[i, j], Traced) or W[i, j]):
                W[i, j + 1 :] = [x - W[i, j] * y for x, y in zip(W[i, j + 1 :], W[j, j + 1 :], strict=True)]
    return W[:, len(A) :], determinant


def solve(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    """A \\ B, by least squares if A has more rows than columns."""
    if len(A) != len(B):
        raise Mistake(f"{describe(A)} and {describe(B)} do not fit together in a system of equations")
    A, B = _operands(A.size * (A.shape[1] + B.shape[1]), A, B)
    if A.dtype == object and A.shape[0] >= A.shape[1]:
        return _eliminate(*((A, B) if A.shape[0] == A.shape[1] else (A.T @ A, A.T @ B)))[0]
    if A.shape[0] < A.shape[1] or not np.isfinite(A).all():
        raise ValueError("the system has no single solution")
    try:
        if A.shape[0] == A.shape[1]:
            return np.linalg.solve(A, B)
        X, _, rank, _ = np.linalg.lstsq(A, B)
    except np.linalg.LinAlgError:
        rank = -1
    if rank < A.shape[1]:
        raise ValueError("the matrix is singular")
    return X


def inverse(A: np.ndarray) -> np.ndarray:
    return np.array([[apply("/", 1.0, A.item())]]) if A.size == 1 else solve(A, np.eye(_square(A)))


def determinant(A: np.ndarray) -> Scalar:
    [A] = _operands(_square(A) ** 3, A)
    return _eliminate(A, A[:, :0])[1] if A.dtype == object else float(np.linalg.det(A))


def power(A: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    if exponent.size != 1 or A.shape[0] != A.shape[1] or not (count := float(exponent.item())).is_integer():
        raise ValueError("^ takes a square matrix and a whole number; is .^ meant?")
    result, factor = np.eye(len(A)), inverse(A) if count < 0 else A
    for bit in f"{int(abs(count)):b}":
        result = product(result, result)
        result = product(result, factor) if bit == "1" else result
    return result


def cholesky(A: np.ndarray) -> np.ndarray:
    """The upper factor."""
    [W] = _operands(10 * _square(A) ** 3, A)
    R = np.full(A.shape, 0.0, dtype=W.dtype)
    for j in range(len(A)):
        if not isinstance(W[j, j], Traced) and not W[j, j] > 0:
            raise Mistake("the matrix is not positive definite")
        root = apply("sqrt", W[j, j])
        R[j, j:] = [apply("/", x, root) for x in W[j, j:]]
        W = W - np.outer(R[j], R[j])
    return R
