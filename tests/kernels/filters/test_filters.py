"""The filters against statsmodels, and their adjoints against differences."""

import numpy as np
import pytest
from scipy.linalg import block_diag, solve_discrete_lyapunov
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from pymc_dsge.kernels.filters.chandrasekhar import chandrasekhar
from pymc_dsge.kernels.filters.constant_gain import constant_gain
from pymc_dsge.kernels.filters.dispatch import filter_likelihood
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.unit_roots import split_unit_roots
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Start
from tests.differences import central_differences

STATES, OBSERVABLES, PERIODS = 4, 3, 37


def random_model(seed, shocks, missing=0.0, feedback=1.0, gaps=(), periods=PERIODS):
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(STATES + OBSERVABLES, STATES))
    Phi[:STATES] *= 0.85 / abs(np.linalg.eigvals(Phi[:STATES])).max()
    Phi[STATES:] *= feedback
    impact = 0.3 * rng.normal(size=(STATES + OBSERVABLES, shocks))
    impact[STATES:] += np.eye(OBSERVABLES, shocks)
    Y = rng.normal(size=(periods, OBSERVABLES))
    for gap in gaps:
        Y[gap] = np.nan
    Y[rng.random(Y.shape) < missing] = np.nan
    if missing:
        Y[5] = np.nan
    return Phi, impact, Y


def ours(Phi, impact, Y, start=Start.STATIONARY, presample=0):
    n, Omega = Phi.shape[1], impact @ impact.T
    system = System(Phi, Omega, Omega, np.zeros((n, n)), Y)
    bar = System(*(np.zeros_like(part) for part in system))
    status, value, period = filter_likelihood(system, np.eye(impact.shape[1]), int(start), presample, True, bar)
    Omega_bar = bar.Omega + bar.first
    return status, value, period, (bar.Phi, (Omega_bar + Omega_bar.T) @ impact, bar.Y)


def statsmodels_filter(Phi, impact, Y, presample=0, diffuse=0):
    """On the state [s(-1); e], whose first `diffuse` elements start diffuse."""
    n, k = Phi.shape[1], impact.shape[1]
    both = np.hstack([Phi, impact])
    model = KalmanFilter(k_endog=Y.shape[1], k_states=n + k, k_posdef=k, loglikelihood_burn=presample, tolerance=0)
    model.bind(Y.copy())
    model["design"], model["transition"] = both[n:], np.vstack([both[:n], np.zeros((k, n + k))])
    model["selection"], model["state_cov"] = np.eye(n + k)[:, n:], np.eye(k)
    stable = slice(diffuse, n)
    P0 = solve_discrete_lyapunov(Phi[stable, stable], impact[stable] @ impact[stable].T)
    start = Initialization(n + k)
    start.set((diffuse, n + k), "known", stationary_cov=block_diag(P0, np.eye(k)))
    if diffuse:
        start.set((0, diffuse), "diffuse")
    model.initialize(start)
    return model.loglike()


CASES = {
    "constant gain": {"shocks": 3, "feedback": 0.1},
    "square, ragged edge": {"shocks": 3, "feedback": 0.1, "gaps": [np.s_[-3:, 0], np.s_[-1:, 1]], "periods": 9},
    "square, many gaps": {"shocks": 3, "feedback": 0.1, "missing": 0.25},
    "square, late start": {"shocks": 3, "feedback": 0.1, "gaps": [np.s_[:3, 1:], np.s_[22, ::2]]},
    "not invertible": {"shocks": 3, "feedback": 5.0},
    "more shocks": {"shocks": 5},
    "missing values": {"shocks": 5, "missing": 0.25},
    "square with missing values": {"shocks": 3, "missing": 0.25},
    "late start and ragged edge": {"shocks": 5, "gaps": [np.s_[:1, 0], np.s_[-2:, 1], np.s_[-1:, 2], np.s_[20, 0]]},
    "a series never seen": {"shocks": 2, "gaps": [np.s_[:, 1]]},
    "the gain settles": {"shocks": 8, "gaps": [np.s_[-3, :]], "periods": 90},
}


@pytest.mark.parametrize("presample", [0, 1, 4])
@pytest.mark.parametrize("case", CASES)
def test_value_agrees_with_statsmodels(case, presample):
    for seed in range(10):
        model = random_model(seed, **CASES[case])
        assert ours(*model, presample=presample)[1] == pytest.approx(statsmodels_filter(*model, presample), rel=1e-10)


def accepts(fast_filter, Phi, impact, Y):
    Omega = impact @ impact.T
    system = System(Phi, Omega, Omega, solve_discrete_lyapunov(Phi[:STATES], Omega[:STATES, :STATES]), Y)
    return np.isfinite(fast_filter(system, len(Y), 0.0, system))


@pytest.mark.parametrize(
    "case", ["constant gain", "square, ragged edge", "square, many gaps", "square, late start", "not invertible"]
)
def test_constant_gain_declines_only_where_it_must(case):
    assert accepts(constant_gain, *random_model(0, **CASES[case])) == (case != "not invertible")


@pytest.mark.parametrize("case", CASES)
def test_low_rank_updates_decline_only_many_missing_values(case):
    many = "missing" in CASES[case] or case == "square, late start"
    assert accepts(chandrasekhar, *random_model(0, **CASES[case])) != many


@pytest.mark.parametrize(("root", "accepted"), [(1 - 1e-3, True), (1 - 1e-9, False)])
def test_low_rank_updates_decline_a_root_so_near_one_that_digits_would_be_lost(root, accepted):
    assert accepts(chandrasekhar, *with_unit_roots([[root]], 0.0)) == accepted


@pytest.mark.parametrize("presample", [0, 4])
@pytest.mark.parametrize("case", CASES)
def test_adjoint_agrees_with_differences(case, presample):
    model = random_model(0, **CASES[case])
    for i, adjoint in enumerate(ours(*model, presample=presample)[3]):
        expected = central_differences(
            lambda x, i=i: ours(*model[:i], x, *model[i + 1 :], presample=presample)[1], model[i], 1e-5
        )
        np.testing.assert_allclose(adjoint, expected, rtol=1e-6, atol=1e-6)


def test_singular_filter_names_its_period():
    Phi, impact, Y = random_model(0, shocks=2)
    Y[:10, 2] = np.nan
    Y[:10, 1] = np.nan
    status, value, period, _ = ours(Phi, impact, Y)
    assert (status, value) == (Status.SINGULAR_FILTER, -np.inf)
    assert 10 <= period <= 10 + STATES


UNIT_ROOTS = {
    "random walk": [[1.0]],
    "two random walks": [[1.0, 0], [0, 1]],
    "local linear trend": [[1.0, 1], [0, 1]],
    "seasonal": [[0.0, 1], [-1, 0]],
}


def with_unit_roots(block, missing):
    Phi, impact, Y = random_model(1, shocks=5, missing=missing)
    d = len(block)
    Phi[:STATES, :d] = 0
    Phi[:d, :d] = block
    Phi[d:STATES, d:] *= 0.5
    return Phi, impact, Y


@pytest.mark.parametrize("missing", [0.0, 0.25])
@pytest.mark.parametrize("roots", UNIT_ROOTS)
def test_diffuse_value_agrees_with_statsmodels_in_any_basis(roots, missing):
    Phi, impact, Y = with_unit_roots(UNIT_ROOTS[roots], missing)
    expected = statsmodels_filter(Phi, impact, Y, diffuse=len(UNIT_ROOTS[roots]))
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(STATES, STATES)))[0]
    turn = block_diag(Q, np.eye(OBSERVABLES))
    assert ours(turn @ Phi @ Q.T, turn @ impact, Y, Start.DIFFUSE)[1] == pytest.approx(expected, rel=1e-9)
    assert ours(Phi, impact, Y, Start.STATIONARY)[0] == Status.NOT_STATIONARY


def test_states_are_not_rotated_for_a_root_just_short_of_one():
    basis, count = split_unit_roots(with_unit_roots([[1 - 5e-6]], 0.0)[0][:STATES].T.copy())
    assert count == 0 and (basis == np.eye(STATES)).all()


def test_diffuse_value_ignores_the_level_of_the_data():
    Phi, impact, Y = with_unit_roots([[1.0]], 0.0)
    raised = ours(Phi, impact, Y + 1e7 * Phi[STATES:, 0], Start.DIFFUSE)[1]
    assert raised == pytest.approx(ours(Phi, impact, Y, Start.DIFFUSE)[1], abs=1e-6)


@pytest.mark.parametrize("presample", [0, 3])
@pytest.mark.parametrize("roots", UNIT_ROOTS)
def test_diffuse_adjoint_along_moves_that_keep_the_unit_roots(roots, presample):
    Phi, impact, Y = with_unit_roots(UNIT_ROOTS[roots], 0.1)
    movable = np.ones(Phi.shape)
    movable[:STATES, : len(UNIT_ROOTS[roots])] = 0
    rng = np.random.default_rng(5)
    twist, push, shake = (
        rng.normal(size=(STATES, STATES)),
        rng.normal(size=Phi.shape),
        rng.normal(size=impact.shape),
    )

    def moved(x):
        Q = np.eye(STATES) + x[0] * twist
        turn = block_diag(Q, np.eye(OBSERVABLES))
        return turn @ (Phi + x[1] * push * movable) @ np.linalg.inv(Q), impact + x[2] * shake, Y + x[3]

    point = np.array([0.05, 0.01, 0.0, 3.0])
    bars = ours(*moved(point), Start.DIFFUSE, presample)[3]
    linearised = central_differences(
        lambda x: sum(np.nansum(b * m) for b, m in zip(bars, moved(x), strict=True)), point
    )
    expected = central_differences(lambda x: ours(*moved(x), Start.DIFFUSE, presample)[1], point)
    np.testing.assert_allclose(linearised, expected, rtol=1e-6, atol=1e-6)
