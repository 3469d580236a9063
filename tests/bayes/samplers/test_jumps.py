"""Jumps from a mixture leave a known density as it is, however little the mixture resembles it."""

import numpy as np
import pytest
from scipy import stats

from pymc_dsge.bayes.samplers.jumps import jump
from pymc_dsge.bayes.samplers.mixture import FREEDOM, Mixture, fitted
from pymc_dsge.bayes.samplers.nuts_chain import next_block, start_tuning

PEAKS = [stats.multivariate_normal([-3, 0], [[1, 0.8], [0.8, 1]]), stats.multivariate_normal([2, 1], 0.09)]
SHARES = np.array([0.25, 0.75])
POOR = Mixture(
    np.array([0.6, 0.1, 0.3]),
    np.array([[-2.5, 0.5], [2.2, 0.9], [0.0, 0.0]]),
    np.array([[[1.5, 0], [0.5, 0.6]], [[0.3, 0.1], [0, 0.5]], [[2.0, 0], [0, 1.0]]]),
)


def density(x):
    return np.log(SHARES @ [peak.pdf(x) for peak in PEAKS] + 1e-300)


def exact(count, rng):
    first = rng.random(count) < SHARES[0]
    return np.where(first[:, None], *(peak.rvs(count, rng) for peak in PEAKS))


def test_the_mixture_is_scipys_and_draws_from_itself():
    parts = [stats.multivariate_t(c, r @ r.T, df=FREEDOM) for c, r in zip(POOR.centres, POOR.roots, strict=True)]
    x = Mixture.unpacked(POOR.packed(), 2).draw(5000, np.random.default_rng(0))
    np.testing.assert_allclose(POOR.log_density(x), np.log(POOR.weights @ [part.pdf(x) for part in parts]))
    margins = [stats.t(FREEDOM, part.loc[1], part.shape[1, 1] ** 0.5) for part in parts]
    assert stats.kstest(x[:, 1], lambda y: POOR.weights @ [each.cdf(y) for each in margins]).pvalue > 0.01


@pytest.mark.parametrize("count", [0, 2], ids=["transport alone", "with independent proposals"])
def test_exact_draws_stay_exact(count):
    rng = np.random.default_rng(0)
    before = exact(3000, rng)
    after = before.copy()
    for _ in range(2):
        after = np.array([jump(density, POOR, x, density(x), count, rng)[0] for x in after])
    assert ((after[:, 0] > 0) != (before[:, 0] > 0)).mean() > 0.1
    for i in range(2):
        margins = [stats.norm(peak.mean[i], peak.cov[i, i] ** 0.5) for peak in PEAKS]
        assert stats.kstest(after[:, i], lambda y, own=margins: SHARES @ [each.cdf(y) for each in own]).pvalue > 0.01


def test_the_fit_finds_a_second_component_and_keeps_a_peak_without_draws():
    rng = np.random.default_rng(0)
    one = Mixture(np.ones(1), np.zeros((1, 2)), 2 * np.eye(2)[None])
    fresh, found = exact(2000, rng), fitted(one, exact(800, rng))
    assert np.mean([density(x) for x in fresh] - found.log_density(fresh)) < 0.15
    two = Mixture(np.full(2, 0.5), np.array([[-3.0, 0.0], [30.0, 0.0]]), np.array([np.eye(2)] * 2))
    kept = fitted(two, PEAKS[0].rvs(500, rng))
    assert kept.weights[1] > 0.03 and kept.centres[1, 0] == pytest.approx(30, abs=0.5)


def test_the_step_does_not_collapse_where_no_step_is_accepted():
    rng, start = np.random.default_rng(0), np.array([0.3, 0.5])
    state = start_tuning(np.eye(2)) | {"x": start, "lp": -0.5 * start @ start, "gradient": -start}
    for done in range(0, 100, 2):
        next_block(lambda x: (-0.5 * x @ x, -x), state, done, 1000, 0.85, rng)
    for done in range(100, 160, 2):
        next_block(lambda x: (-np.inf, 0 * x), state, done, 1000, 0.85, rng)
    assert 0.03 < np.exp(state["log_step"]) < 0.2
