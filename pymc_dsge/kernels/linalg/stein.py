"""Geometric series of matrices, summed by repeated squaring."""

from pymc_dsge.kernels.linalg.dense import gemm, identity, indices, largest, mul, mul_nt, scaled, take, transpose
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel

# Enough squarings for any root that double precision can tell from one.
MOST_ROUNDS = 60
# After this many squarings, states that only remember up to a year of quarters have left zero rows or columns.
MEMORY_ROUNDS = 2
# In smaller matrices it does not pay to look for those.
LARGE = 48


@kernel
def _live_rows(A: Floats) -> Ints:
    rows, count = indices(0, A.shape[0]), 0
    for i in range(A.shape[0]):
        if largest(A[i : i + 1]) > 0.0:
            rows[count] = i
            count += 1
    return rows[:count]


@kernel
def _factors(A: Floats) -> tuple[Floats, Floats]:
    """A = L R, without A's zero rows or without its zero columns. The powers of R L then do the work of A's."""
    every, rows, columns = indices(0, A.shape[0]), _live_rows(A), _live_rows(transpose(A))
    one = identity(A.shape[0])
    if rows.size < columns.size:
        return take(one, every, rows), take(A, rows, every)
    return take(A, every, columns), take(one, columns, every)


@kernel
def _series(A: Floats, X: Floats, B: Floats, rounds: int) -> tuple[Floats, Floats, bool]:
    """Turn X, in place, into the sum of A^k X B'^k for k < 2^rounds; return the next powers, and if they vanish."""
    same = A is B
    for _ in range(rounds):
        size = largest(A)
        size *= size if same else largest(B)
        if not 1e-18 <= size < 1e100:
            return A, B, size < 1e-18
        gemm(X, 1.0, 1.0, mul(A, X), False, transpose(B), False)
        A = mul(A, A)
        B = A if same else mul(B, B)
    return A, B, False


@kernel
def stein(A: Floats, C: Floats, B: Floats, rounds: int) -> tuple[Floats, bool]:
    """Solve X = A X B' + C, and say whether the series converged within 2^rounds terms."""
    X, same = scaled(1.0, C), A is B
    if max(C.shape) < LARGE:
        return X, _series(A, X, B, rounds)[2]
    A, B, _ = _series(A, X, B, MEMORY_ROUNDS)
    (La, Ra), (Lb, Rb) = _factors(A), _factors(B)
    A, rest = mul(Ra, La), mul_nt(mul(Ra, X), Rb)
    converged = _series(A, rest, A if same else mul(Rb, Lb), rounds - MEMORY_ROUNDS)[2]
    gemm(X, 1.0, 1.0, mul(La, rest), False, Lb, True)
    return X, converged


@kernel
def roots_within(A: Floats, radius: float) -> bool:
    """Whether a power of A proves that all its eigenvalues lie within the radius."""
    A = scaled(1.0 / radius, A)
    for _ in range(30):
        if A.shape[0] >= LARGE:
            # Nothing but a zero eigenvalue goes with a zero column.
            live = _live_rows(transpose(A))
            A = take(A, live, live)
        bound = largest(A) * A.shape[0]
        if bound < 1.0:
            return True
        if bound > 1e100:
            break
        A = mul(A, A)
    return False


@kernel
def sandwich(A: Floats, X: Floats) -> Floats:
    """A X A'."""
    return mul_nt(mul(A, X), A)
