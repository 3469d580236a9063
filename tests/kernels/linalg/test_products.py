"""Matrix products, by tiles and by BLAS, against NumPy."""

from itertools import product

import numpy as np
import pytest

from pymc_dsge.kernels.linalg.dense import add_symmetric, gemm
from pymc_dsge.kernels.linalg.tiles import tiled, tiled_transposed

PRODUCTS = {
    "tiles": (lambda *arguments: tiled(*arguments, False), False, 4),
    "tiles, transposed": (tiled_transposed, True, 4),
    "chosen": (lambda *arguments: gemm(*arguments, False), False, 1),
    "chosen, transposed": (lambda *arguments: gemm(*arguments, True), True, 1),
}


def fenced(matrix):
    """A copy between NaNs, which show a read out of bounds, and all its memory, which shows a write."""
    memory = np.pad(matrix.ravel(), 64, constant_values=np.nan)
    return memory[64:-64].reshape(matrix.shape), memory


@pytest.mark.parametrize("ta", [False, True])
@pytest.mark.parametrize("beta", [0.0, -0.7])
@pytest.mark.parametrize(("multiply", "tb", "narrowest"), PRODUCTS.values(), ids=PRODUCTS)
def test_every_shape_of_edge(multiply, tb, narrowest, beta, ta):
    rng = np.random.default_rng(0)
    large = [(5, 64, 65), (5, 130, 130)] if narrowest == 1 else [(5, 64, 64)]
    for m, n, k in [*product(range(1, 10), range(narrowest, 30), (1, 2, 7)), *large]:
        A, B, old = rng.normal(size=(m, k)), rng.normal(size=(k, n)), rng.normal(size=(m, n))
        C, memory = fenced(old if beta else np.full((m, n), np.nan))
        multiply(C, beta, 1.5, fenced(A.T if ta else A)[0], ta, fenced(B.T if tb else B)[0])
        np.testing.assert_allclose(C, beta * old + 1.5 * A @ B, rtol=0, atol=1e-12)
        assert np.isnan(memory).sum() == 128


@pytest.mark.parametrize("ta", [False, True])
@pytest.mark.parametrize(("n", "k"), [(5, 3), (48, 7), (49, 7), (53, 60), (62, 1), (131, 130)])
def test_a_symmetric_product(n, k, ta):
    B = np.random.default_rng(0).normal(size=(k, n))
    C = np.ones((n, n))
    add_symmetric(C, -0.5, B if ta else B.T.copy(), ta, B)
    np.testing.assert_allclose(C, 1 - 0.5 * B.T @ B, rtol=0, atol=1e-12)
