"""Products and factorisations against NumPy, at sizes and scales that the models seldom reach."""

import numpy as np
import pytest

from pymc_dsge.kernels.linalg.dense import add_symmetric, mul
from pymc_dsge.kernels.linalg.factor import solve, whiten


@pytest.mark.parametrize("n", [1, 47, 48, 49, 110])
@pytest.mark.parametrize("k", [0, 1, 22])
@pytest.mark.parametrize("transposed", [False, True])
def test_symmetric_product(n, k, transposed):
    B = np.random.default_rng(n).normal(size=(k, n))
    C = np.ones((n, n))
    add_symmetric(C, -2.0, B if transposed else B.T.copy(), transposed, B)
    np.testing.assert_allclose(C, 1 - 2 * B.T @ B, rtol=0, atol=1e-12)


def test_a_product_without_terms_is_zero():
    np.testing.assert_array_equal(mul(np.ones((3, 0)), np.ones((0, 4))), np.zeros((3, 4)))


@pytest.mark.parametrize("scale", [1e-280, 1e-40, 1.0, 1e40, 1e280])
def test_determinants_beyond_the_range_of_floats(scale):
    A = np.random.default_rng(0).normal(size=(20, 40))
    F = scale * A @ A.T
    expected = np.linalg.slogdet(F)[1]
    assert solve(F, np.eye(20), 0.0)[1] == pytest.approx(expected, rel=1e-13)
    assert whiten(F, np.zeros((1, 20)), np.zeros((20, 20))) == pytest.approx(expected, rel=1e-13)
