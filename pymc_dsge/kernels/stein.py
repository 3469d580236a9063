"""Geometric series of matrices, summed by repeated squaring."""

from pymc_dsge.kernels.dense import gemm, largest, mul, mul_nt, scaled, transpose
from pymc_dsge.kernels.jit import Floats, kernel

# Enough squarings for any root that double precision can tell from one.
MOST_ROUNDS = 60


@kernel
def stein(A: Floats, C: Floats, B: Floats, rounds: int) -> tuple[Floats, bool]:
    """Solve X = A X B' + C, and say whether the series converged within 2^rounds terms."""
    X = scaled(1.0, C)
    same = A is B
    for _ in range(rounds):
        size = largest(A)
        size *= size if same else largest(B)
        if size < 1e-18:
            return X, True
        if not size < 1e100:
            break
        gemm(X, 1.0, 1.0, mul(A, X), False, transpose(B), False)
        A = mul(A, A)
        B = A if same else mul(B, B)
    return X, False


@kernel
def roots_within(A: Floats, radius: float) -> bool:
    """Whether a power of A proves that all its eigenvalues lie within the radius."""
    A = scaled(1.0 / radius, A)
    for _ in range(30):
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
