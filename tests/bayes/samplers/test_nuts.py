"""The NUTS transition on targets with known distributions, and its tuning."""

import numpy as np
import pytest
from scipy import stats

from pymc_dsge.bayes.samplers.nuts_chain import next_block, renewed, start_tuning
from pymc_dsge.bayes.samplers.nuts_transition import Point, transitions

COVARIANCE = np.array([[1.0, 1.8], [1.8, 4.0]])
PRECISION = np.linalg.inv(COVARIANCE)


def normal(x):
    return -0.5 * x @ PRECISION @ x, -PRECISION @ x


def log_gamma(x):
    return (2 * x - np.exp(x)).sum(), 2 - np.exp(x)


def half_normal(x):
    return (-0.5 * x @ x, -x) if x[0] > 0 else (-np.inf, 0 * x)


@pytest.mark.parametrize(
    ("density", "step", "first", "draw"),
    [
        (normal, 0.6, stats.norm(), lambda rng: rng.multivariate_normal([0, 0], COVARIANCE)),
        (log_gamma, 0.7, stats.loggamma(2), lambda rng: np.log(rng.gamma(2, size=2))),
        (half_normal, 0.4, stats.halfnorm(), lambda rng: abs(rng.normal(size=1))),
    ],
)
def test_exact_draws_stay_exact_under_long_steps_and_a_poor_mass_matrix(density, step, first, draw):
    rng, starts, ends, walls = np.random.default_rng(0), [], [], 0
    for _ in range(3000):
        starts.append(x := draw(rng))
        root = np.array([[1.0, 0.0], [0.4, 1.1]])[: x.size, : x.size]
        for point, found in transitions(density, Point(x, *density(x)), root, step, 2, rng):
            x, walls = point.x, walls + found["at_boundary"]
        ends.append(x)
    starts, ends = np.array(starts), np.array(ends)
    assert stats.kstest(ends[:, 0], first.cdf).pvalue > 0.01
    change = np.array([density(end)[0] - density(start)[0] for start, end in zip(starts, ends, strict=True)])
    assert abs(change.mean()) < 3.5 * stats.sem(change)
    assert np.corrcoef(starts[:, 0], ends[:, 0])[0, 1] < 0.6
    assert (walls > 0) == (density is half_normal)


def test_the_mass_matrix_of_a_normal_is_found_from_draws_of_another_shape():
    draws = np.random.default_rng(0).uniform(-100, 100, (500, 2))
    root = renewed(np.array([[2.0, 0.0], [-1.0, 0.5]]), draws, -draws @ PRECISION)
    np.testing.assert_allclose(root @ root.T, COVARIANCE, rtol=1e-3)


@pytest.mark.parametrize(("scale", "target"), [(1e-2, 0.85), (1e2, 0.95)])
def test_tuning_recovers_from_a_mass_matrix_that_is_far_out(scale, target):
    rng, x, rates = np.random.default_rng(0), np.ones(2), []
    state = start_tuning(scale * np.eye(2)) | Point(x, *normal(x))._asdict()
    while len(rates) < 1000:
        rates += [found["acceptance_rate"] for _, found in next_block(normal, state, len(rates), 500, target, rng)]
    np.testing.assert_allclose(state["root"] @ state["root"].T, COVARIANCE, rtol=0.05)
    assert np.mean(rates[500:]) == pytest.approx(target, abs=0.04)


def test_an_error_in_the_density_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        transitions(
            lambda x: 1 / 0, Point(np.ones(2), *normal(np.ones(2))), np.eye(2), 0.5, 2, np.random.default_rng(0)
        )


@pytest.mark.parametrize("slope", [0.0, 1e-30, 1e-12])
def test_a_start_may_be_flat_in_one_direction(slope):
    x = np.array([1.0, slope])
    start = Point(x, -0.5, -x)
    found = transitions(lambda x: (-0.5 * x @ x, -x), start, np.eye(2), 0.5, 2000, np.random.default_rng(0))
    assert np.std([point.x for point, _ in found], axis=0) == pytest.approx(1, abs=0.08)
