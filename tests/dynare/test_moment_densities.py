"""The DSGE-VAR likelihood and the endogenous prior against Dynare 5.3, and their gradients against differences."""

import numpy as np
import pytest

from pymc_dsge.core.dsge_var import var_sample
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.kernels.moments import var_density as kernels
from pymc_dsge.kernels.moments.observables import observed_moments
from tests.differences import central_differences
from tests.dynare.cases import CASES, recorded
from tests.dynare.moment_cases import (
    LAGS,
    PRIOR_CASES,
    VAR_CASES,
    WEIGHTS,
    prior_density,
    prior_inputs,
    thetas_of,
    var_density,
)

DYNARE = recorded("moment_densities")
pytestmark = pytest.mark.filterwarnings("ignore:Using rows", "ignore:As in Dynare, the endogenous")


def assert_is_dynares(ours, name, lags, key):
    # Dynare has no value for this model at an infinite weight.
    rows = slice(-1 if name == "loglinear" else None)
    assert np.isfinite(ours).all()
    np.testing.assert_allclose(ours[rows], DYNARE[f"{name}, VAR({lags})"][key][rows], rtol=0, atol=1e-6)


@pytest.mark.parametrize("lags", LAGS)
@pytest.mark.parametrize("name", VAR_CASES)
def test_var_likelihood_is_dynares_given_the_right_count_of_periods(name, lags):
    density = var_density(VAR_CASES[name].model(), VAR_CASES[name].data(), lags)
    ours = [[density([*theta, weight])[0] for theta in thetas_of(name)] for weight in WEIGHTS]
    assert_is_dynares(ours, name, lags, "var")


@pytest.mark.parametrize("lags", LAGS)
@pytest.mark.parametrize("name", VAR_CASES)
def test_dynare_as_released_adds_a_row_of_zeros_for_each_lag_and_always_a_constant(name, lags):
    model = VAR_CASES[name].model()
    sample = var_sample(model._compiled.spec, VAR_CASES[name].data(), {}, lags)
    program = moments_program(model._compiled, model.estimated, "", sample)

    def value(theta, weight):
        moments = observed_moments(program.code, program.solve(theta)[1], lags)[1]
        rows = np.pad(kernels.regression_rows(sample.values, moments.means, lags, lags, 1), [(0, lags), (0, 0)])
        G = kernels.second_moments(moments.autocovariances, 1)
        return kernels.var_density(G, rows, weight, False, moments.means, moments.autocovariances)[0]

    assert_is_dynares([[value(theta, w) for theta in thetas_of(name)] for w in WEIGHTS], name, lags, "as_released")


@pytest.mark.parametrize("name", PRIOR_CASES)
def test_endogenous_prior_is_dynares(name):
    density = prior_density(PRIOR_CASES[name].model(), prior_inputs(name)[1])
    ours = [density(theta)[0] for theta in thetas_of(name)]
    np.testing.assert_allclose(ours, DYNARE[f"{name}, endogenous prior"], rtol=0, atol=1e-6)


def assert_gradient(density, x):
    expected = central_differences(lambda x: density(x)[0], x, 2e-4 * np.maximum(abs(x), 0.01))
    np.testing.assert_allclose(density(x)[1], expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("lags", [1, 3])
@pytest.mark.parametrize("name", [*VAR_CASES, "growth"])
def test_var_gradient_agrees_with_differences(name, lags):
    density, theta = var_density(CASES[name].model(), CASES[name].data(), lags, presample=4), thetas_of(name)[1]
    assert_gradient(density, np.append(theta, 0.7))

    def in_the_limit(theta):
        value, gradient = density([*theta, np.inf])
        assert gradient[-1] == 0
        return value, gradient[:-1]

    assert_gradient(in_the_limit, theta)


@pytest.mark.parametrize("name", PRIOR_CASES)
def test_endogenous_priors_gradient_agrees_with_differences(name):
    assert_gradient(prior_density(PRIOR_CASES[name].model(), prior_inputs(name)[1]), thetas_of(name)[1])
