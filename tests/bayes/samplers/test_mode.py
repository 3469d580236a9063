import numpy as np
import pytest

import pymc_dsge as dsge
from pymc_dsge.bayes.samplers.mode import find_peak

SPREAD = 3 * np.random.default_rng(0).normal(size=(200, 2))


def test_a_flat_direction_is_repaired_with_a_warning():
    with pytest.warns(dsge.DSGEWarning, match="not positive definite"):
        mode = find_peak(lambda x: (-0.5 * x.sum() ** 2, np.full(2, -x.sum())), [np.ones(2)], SPREAD)
    covariance = mode.root @ mode.root.T
    assert covariance.sum() == pytest.approx(1, rel=1e-6)
    assert np.linalg.eigvalsh(covariance).min() > 0


def test_several_starts_find_the_higher_peak_and_name_the_other():
    def density(x):
        peaks = np.array([[-4.0, 0], [4, 0]])
        logs = -0.5 * ((x - peaks) ** 2).sum(axis=1) + [0, 2]
        return np.logaddexp(*logs), np.exp(logs - np.logaddexp(*logs)) @ (peaks - x)

    with pytest.warns(dsge.DSGEWarning, match="second peak, 2.0 log points below"):
        mode = find_peak(density, [np.array([-3.0, 1])], SPREAD)
    np.testing.assert_allclose(mode.x, [4, 0], atol=1e-4)


def test_a_wall_of_minus_infinity_does_not_stop_the_climb():
    def density(x):
        return (-50 * ((x - 1) ** 2).sum(), -100 * (x - 1)) if x[0] < 1.05 else (-np.inf, 0 * x)

    np.testing.assert_allclose(find_peak(density, [np.zeros(2)], SPREAD).x, 1, atol=1e-5)
