"""The solver against SciPy's ordered QZ on the full companion pencil."""

from collections import Counter

import numpy as np
import pytest
from scipy.linalg import ordqz

from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve import policy as solver
from pymc_dsge.kernels.solve.doubling import doubling
from pymc_dsge.kernels.solve.qz import ordered_qz
from tests.differences import central_differences

CRITERION = 1 + 1e-6
SHOCKS = 2


def solve_policy(J, states, forward, criterion):
    return solver.solve_policy(J, states, forward, np.random.default_rng(0).permutation(len(J)), criterion)


def random_system(rng, singular_b=False):
    n = rng.integers(2 if singular_b else 1, 9)
    states, forward = (np.flatnonzero(rng.random(n) < 0.6) for _ in range(2))
    B = np.eye(n) + 0.4 * rng.normal(size=(n, n))
    if singular_b:
        B[0] = B[1]
    A, C = (rng.uniform(0.05, 0.6) * rng.normal(size=(n, len(columns))) for columns in (states, forward))
    return np.hstack([B, A, rng.normal(size=(n, SHOCKS)), C]), states, forward


def reference(J, states, forward):
    n = len(J)
    A, C, eye, zero = np.zeros((n, n)), np.zeros((n, n)), np.eye(n), np.zeros((n, n))
    A[:, states], C[:, forward] = J[:, n : n + len(states)], J[:, J.shape[1] - len(forward) :]
    right, left = np.block([[zero, eye], [-A, -J[:, :n]]]), np.block([[eye, zero], [zero, C]])
    *_, alpha, beta, _, Z = ordqz(right, left, sort=lambda a, b: abs(a) < CRITERION * abs(b))
    stable = (abs(alpha) < CRITERION * abs(beta)).sum()
    if stable != n:
        return (Status.INDETERMINATE if stable > n else Status.EXPLOSIVE), None
    G = Z[n:, :n] @ np.linalg.inv(Z[:n, :n])
    D = J[:, n + len(states) : n + len(states) + SHOCKS]
    return Status.OK, np.hstack([G[:, states], -np.linalg.solve(J[:, :n] + C @ G, D)])


@pytest.mark.parametrize("singular_b", [False, True])
def test_verdict_and_policy_agree_with_ordered_qz(singular_b):
    rng, verdicts = np.random.default_rng(1), Counter()
    for _ in range(1500):
        J, states, forward = random_system(rng, singular_b)
        if singular_b and not (len(states) and len(forward)):
            continue
        expected, GR = reference(J, states, forward)
        status, policy, _ = solve_policy(J, states, forward, CRITERION)
        assert status == expected
        verdicts[status] += 1
        if status == Status.OK:
            np.testing.assert_allclose(policy[:, : GR.shape[1]], GR, atol=1e-8 * max(1, abs(GR).max()), rtol=0)
    assert min(verdicts[status] for status in (Status.OK, Status.INDETERMINATE, Status.EXPLOSIVE)) > 100


def test_doubling_and_qz_each_find_the_policy():
    rng, compared = np.random.default_rng(2), 0
    for _ in range(200):
        J, states, forward = random_system(rng)
        status, GR = reference(J, states, forward)
        if status == Status.OK:
            X, converged = doubling(J, states, forward, np.arange(len(J)))
            assert converged
            for found in (X, ordered_qz(J, states, forward, CRITERION)[1]):
                np.testing.assert_allclose(found, GR[forward, : len(states)], atol=1e-8, rtol=1e-8)
            compared += 1
    assert compared > 50


def test_right_count_of_roots_in_the_wrong_places_is_refused():
    # x = 2 x(-1) explodes while y = 2 y(+1) is indeterminate.
    J = np.array([[1.0, 0, -2, 1, 0], [0, 1, 0, 1, -2]])
    assert solve_policy(J, np.array([0]), np.array([1]), CRITERION)[0] == Status.RANK_CONDITION


@pytest.mark.parametrize(("root", "verdict"), [(1.0, Status.OK), (1 + 5e-7, Status.OK), (1 + 2e-6, Status.EXPLOSIVE)])
def test_a_unit_root_is_stable(root, verdict):
    J = np.array([[1.0, -root, -1.0]])
    assert solve_policy(J, np.array([0]), np.array([], dtype=np.int64), CRITERION)[0] == verdict


def test_a_repeated_equation_is_singular():
    rng = np.random.default_rng(3)
    for _ in range(300):
        J, states, forward = random_system(rng)
        if len(J) > 2:
            J[0] = 0.3 * J[1] - 0.7 * J[2]
            assert solve_policy(J, states, forward, CRITERION)[0] == Status.SINGULAR_SYSTEM


def test_adjoint_agrees_with_differences():
    rng, checked = np.random.default_rng(4), 0
    while checked < 15:
        J, states, forward = random_system(rng)
        status, policy, M = solve_policy(J, states, forward, 0.95)
        if status != Status.OK or solve_policy(J, states, forward, 1.05)[0] != Status.OK:
            continue
        weights = rng.normal(size=(len(J), len(states) + SHOCKS))

        def objective(J, states=states, forward=forward, weights=weights):
            return (solve_policy(J, states, forward, CRITERION)[1][:, : weights.shape[1]] * weights).sum()

        U, V = solver.policy_adjoint(policy, M, states, forward, weights)
        np.testing.assert_allclose(U @ V.T, central_differences(objective, J, 1e-5), rtol=1e-6, atol=1e-7)
        checked += 1
