"""The estimators of a normalising constant, on exact draws from densities that integrate to one."""

import numpy as np
import pytest
from scipy import stats

from pymc_dsge import DSGEWarning
from pymc_dsge.bayes.samplers.normalising import bridge, harmonic_mean


def banana(bend, rng):
    draws = rng.normal(size=(2, 2000, 2))
    draws[..., 1] += bend * draws[..., 0] ** 2
    return lambda x: np.log(stats.norm.pdf(0) ** 2) - 0.5 * (x[0] ** 2 + (x[1] - bend * x[0] ** 2) ** 2), draws


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("estimator", "bend"), [(bridge, 0), (bridge, 10), (harmonic_mean, 0)])
def test_the_constant_is_found(estimator, bend):
    rng = np.random.default_rng(0)
    value, error = estimator(*banana(bend, rng), rng)
    assert abs(value) < 3 * error < 0.2


def test_a_biased_harmonic_mean_is_reported():
    rng = np.random.default_rng(0)
    with pytest.warns(DSGEWarning, match="use method='bridge'"):
        value, error = harmonic_mean(*banana(10, rng), rng)
    assert value > 3 * error
