"""The filters under scales against statsmodels, and their adjoints against differences."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag, solve_discrete_lyapunov
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from pymc_dsge.kernels.filters.dispatch import add_start
from pymc_dsge.kernels.filters.inversion import inversion
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.low_rank import low_rank
from pymc_dsge.kernels.filters.scaled import scaled_likelihood
from pymc_dsge.kernels.filters.sizes import Sizes, sizes_adjoint, sizes_of
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Start
from tests.differences import central_differences

STATES, OBSERVABLES = 7, 3
EVERY, FEW = np.s_[:], [4, -3, -2]
# The filter that is to serve, the number of shocks, the periods that are scaled, and what else sets the case apart.
CASES = {
    "square, every cell": (inversion, 3, EVERY, {}),
    "square, a few": (inversion, 3, FEW, {"periods": 70}),
    "square, whole blocks": (inversion, 3, FEW, {"periods": 48}),
    "square, presample": (inversion, 3, EVERY, {"presample": 6}),
    "square, a size given": (inversion, 3, FEW, {"cell": -2.5}),
    "square, gaps": (low_rank, 3, [-3, -2], {"gaps": [np.s_[-2, 0], np.s_[-1, 1]]}),
    "more shocks, a few": (low_rank, 4, [-3, -2], {}),
    "more shocks, mid-sample": (low_rank, 4, [25], {"presample": 3}),
    "more shocks, a zero": (low_rank, 4, [-3, -2], {"cell": 0.0}),
    "a shock of no usual size": (low_rank, 4, [-3, -2], {"cell": -2.5, "idle": True}),
    "a series never seen": (low_rank, 4, [-2], {"gaps": [np.s_[:, 1]]}),
    "more shocks, every cell": (None, 5, EVERY, {"cell": 0.0, "presample": 2}),
    "many gaps": (None, 3, EVERY, {"gaps": [np.s_[::2, 0], np.s_[5]]}),
    "diffuse": (None, 4, FEW, {"diffuse": True, "gaps": [np.s_[0, 1]]}),
}


def drawn(shocks, scaled, periods=37, gaps=(), cell=None, idle=False, diffuse=False, presample=0):
    rng = np.random.default_rng(shocks)
    Phi = rng.normal(size=(STATES + OBSERVABLES, STATES))
    if diffuse:
        Phi[0], Phi[:STATES, 0] = 0, 0
    Phi[:STATES] *= 0.8 / abs(np.linalg.eigvals(Phi[:STATES])).max()
    Phi[STATES:] *= 0.1
    Phi[0, 0] += diffuse
    loadings = 0.3 * rng.normal(size=(STATES + OBSERVABLES, shocks))
    loadings[STATES:] += np.eye(OBSERVABLES, shocks)
    root = np.diag(rng.uniform(0.5, 2, shocks)) + 0.2 * rng.normal(size=(shocks, shocks))
    Y, cells = rng.normal(size=(periods, OBSERVABLES)), np.full((periods, shocks), np.nan)
    cells[scaled] = np.exp(rng.normal(0.5, 1, cells[scaled].shape))
    cells[-3, 0] = cells[-3, 0] if cell is None else cell
    root[0] *= not idle
    for gap in gaps:
        Y[gap] = np.nan
    return Phi, loadings, root, cells, Y


def by_statsmodels(Phi, loadings, root, cells, Y, presample, diffuse):
    """On the state [s(-1); e]."""
    k, n, Q = cells.shape[1], STATES, root @ root.T
    usual = np.sqrt(Q.diagonal())
    sizes = np.where(np.isnan(cells), usual, np.where(cells < 0, -cells, cells * usual))
    units = np.where(usual > 0, usual, 1)
    correlation = np.where(np.eye(k), 1, Q / np.outer(units, units))
    both = np.hstack([Phi, loadings])
    model = KalmanFilter(k_endog=OBSERVABLES, k_states=n + k, k_posdef=k, loglikelihood_burn=presample, tolerance=0)
    model.bind(Y.copy())
    model["design"], model["transition"] = both[n:], np.vstack([both[:n], np.zeros((k, n + k))])
    model["selection"] = np.eye(n + k)[:, n:]
    model["state_cov"] = np.stack([np.outer(s, s) * correlation for s in np.roll(sizes, -1, axis=0)], axis=2)
    stable, start = slice(int(diffuse), n), Initialization(n + k)
    P0 = solve_discrete_lyapunov(Phi[stable, stable], loadings[stable] @ Q @ loadings[stable].T)
    start.set((int(diffuse), n + k), "known", stationary_cov=block_diag(P0, Q))
    if diffuse:
        start.set((0, 1), "diffuse")
    model.initialize(start)
    return model.loglike()


def prepared(Phi, loadings, root, cells, Y):
    Omega = loadings @ root @ root.T @ loadings.T
    system, sizes = System(Phi, Omega, Omega, np.zeros((STATES, STATES)), Y), sizes_of(loadings, root @ root.T, cells)
    return system, sizes, System(*map(np.zeros_like, system)), Sizes(*map(np.zeros_like, sizes))


def ours(Phi, loadings, root, cells, Y, presample, diffuse):
    system, sizes, bar, own = prepared(Phi, loadings, root, cells, Y)
    start, Q = Start.DIFFUSE if diffuse else Start.STATIONARY, root @ root.T
    status, value, _ = scaled_likelihood(system, sizes, True, int(start), presample, True, bar, own)
    assert status == Status.OK
    loadings_bar, Q_bar, cells_bar = sizes_adjoint(Q, cells, sizes, own)
    Omega_bar = bar.Omega + bar.first + (bar.Omega + bar.first).T
    root_bar = (2 * Q_bar + loadings.T @ Omega_bar @ loadings) @ root
    return value, (bar.Phi, loadings_bar + Omega_bar @ loadings @ Q, root_bar, cells_bar, bar.Y)


@pytest.mark.parametrize("name", CASES)
def test_value_and_gradient(name):
    fast, shocks, scaled, options = CASES[name]
    inputs, rest = drawn(shocks, scaled, **options), (options.get("presample", 0), options.get("diffuse", False))
    value, slopes = ours(*inputs, *rest)
    assert value == pytest.approx(by_statsmodels(*inputs, *rest), abs=1e-8)

    system, sizes, bar, own = prepared(*inputs)
    if add_start(system, 0):
        tried = {inversion: inversion(system, sizes, True, len(system.Y), 0.0, bar, own)}
        tried[low_rank] = low_rank(system, sizes, len(system.Y), 0.0, bar, own)
        assert next((each for each, found in tried.items() if np.isfinite(found)), None) is fast

    for i, (x, slope) in enumerate(zip(inputs, slopes, strict=True)):
        # A zero stays one: it is a root of 1, a size of 0 or a scale of 0.
        free = np.isfinite(x) & (x != 0) & ((x != 1) | (i > 0))

        def at(values, i=i, x=x, free=free):
            moved = x.copy()
            moved[free] = values
            return ours(*inputs[:i], moved, *inputs[i + 1 :], *rest)[0]

        assert_allclose(slope[free], central_differences(at, x[free], 2e-4), rtol=1e-6, atol=1e-6)


def in_fifty_digits(Phi, loadings, root, cells, Y):
    """One observation at a time. At such scales statsmodels loses more digits than we do."""
    k, n, Q, exact = cells.shape[1], STATES, root @ root.T, np.vectorize(Decimal, [object])
    both, P0 = np.hstack([Phi, loadings]), solve_discrete_lyapunov(Phi[:n], loadings[:n] @ Q @ loadings[:n].T)
    T, P, mean = exact(np.vstack([both[:n], np.zeros((k, n + k))])), exact(block_diag(P0, Q)), exact(np.zeros(n + k))
    total = 0
    with localcontext(prec=50):
        for t, scales in enumerate(exact(np.nan_to_num(cells, nan=1))):
            if t:
                mean, P = T @ mean, T @ P @ T.T
                P[n:, n:] = np.outer(scales, scales) * exact(Q)
            for z, y in zip(exact(both[n:]), exact(Y[t]), strict=True):
                gain, error, variance = P @ z, y - z @ mean, z @ P @ z
                mean, P = mean + gain * error / variance, P - np.outer(gain, gain) / variance
                total += variance.ln() + error**2 / variance
    return -(float(total) + Y.size * np.log(2 * np.pi)) / 2


@pytest.mark.parametrize(("shocks", "scale"), [(3, 1e-3), (3, 1e3), (3, 1e6), (4, 1e-3), (4, 1e3), (4, 1e4)])
def test_extreme_scales_keep_their_digits(shocks, scale):
    *_, cells, Y = inputs = drawn(shocks, [-3])
    cells[-3], Y[-3] = scale, Y[-3] * max(scale, 1) ** 0.5
    assert ours(*inputs, 0, False)[0] == pytest.approx(in_fifty_digits(*inputs), rel=1e-7)
