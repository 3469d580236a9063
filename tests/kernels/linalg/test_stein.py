"""Series of matrices against SciPy, where lags leave zero rows or columns to be dropped."""

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

from pymc_dsge.kernels.linalg.stein import LARGE, MOST_ROUNDS, roots_within, stein


def with_lags(radius, core=20, lags=3):
    rng = np.random.default_rng(0)
    A = np.eye(core * (lags + 1), k=-core)
    A[:core, :core] = rng.normal(size=(core, core))
    A[:core, :core] *= radius / abs(np.linalg.eigvals(A[:core, :core])).max()
    order = rng.permutation(len(A))
    assert len(A) >= LARGE
    return np.ascontiguousarray(A[order][:, order])


@pytest.mark.parametrize("lags", [3, 6])
@pytest.mark.parametrize("transposed", [False, True])
def test_lyapunov_agrees_with_scipy(lags, transposed):
    A = with_lags(0.99, lags=lags).T.copy() if transposed else with_lags(0.99, lags=lags)
    C = np.cov(np.random.default_rng(1).normal(size=(len(A), 200)))
    X, converged = stein(A, C, A, MOST_ROUNDS)
    assert converged
    np.testing.assert_allclose(X, solve_discrete_lyapunov(A, C), atol=1e-10 * abs(X).max())


def test_two_matrices_agree_with_the_kronecker_form():
    rng, B = np.random.default_rng(2), with_lags(0.9)
    A, C = 0.2 * rng.normal(size=(4, 4)), rng.normal(size=(4, len(B)))
    expected = np.linalg.solve(np.eye(C.size) - np.kron(A, B), C.ravel())
    np.testing.assert_allclose(stein(A, C, B, MOST_ROUNDS)[0].ravel(), expected, atol=1e-11)


@pytest.mark.parametrize(("radius", "stable"), [(0.0, True), (0.999, True), (1.001, False)])
def test_the_verdict_on_the_roots(radius, stable):
    A = with_lags(radius)
    assert roots_within(A, 1.0) == stable == stein(A, np.eye(len(A)), A, MOST_ROUNDS)[1]
