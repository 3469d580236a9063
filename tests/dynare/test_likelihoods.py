"""Likelihoods, priors, steady states and responses against Dynare 5.3, and gradients against differences."""

import numpy as np
import pymc as pm
import pytest

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities, quantiles
from tests.differences import central_differences
from tests.dynare.cases import CASES, recorded

DYNARE = recorded("likelihoods")


def case_of(name):
    if not CASES[name].data_file.exists():
        pytest.skip("needs the authors' data in ../shared/data")
    return CASES[name]


@pytest.mark.parametrize("name", CASES)
def test_likelihood_is_dynares(name):
    likelihood = case_of(name).likelihood()
    ours = [likelihood(theta) for theta in DYNARE[name]["thetas"]]
    assert np.isfinite(ours).all()
    # Some prior draws give -1e6, where Dynare itself is 1e-5 from a filter run in extended precision.
    assert ours == pytest.approx(DYNARE[name]["likelihood"], abs=1e-6, rel=1e-10)


@pytest.mark.parametrize("name", [name for name in DYNARE if "irf" in DYNARE[name]])
def test_steady_state_and_responses_are_dynares(name):
    model = CASES[name].model()
    solution = model.solve(dict(zip(model.estimated, DYNARE[name]["thetas"][0], strict=True)))
    np.testing.assert_allclose(solution.steady_state, DYNARE[name]["steady"], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(solution.irf(8, size="unit"), DYNARE[name]["irf"], rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", ["smets_wouters", "sarb_dsge", "growth", "loglinear", "timing"])
def test_prior_density_is_dynares(name):
    model = dsge.load(name) if CASES[name].options is not None else CASES[name].model()
    with pm.Model() as context:
        dsge.declare_priors(model)
    assert sorted(context.named_vars) == sorted(model.estimated)
    thetas = np.array(DYNARE[name]["thetas"])
    densities = [pm.logp(context[key], column) for key, column in zip(model.estimated, thetas.T, strict=True)]
    total = pm.math.stack(densities).eval(mode="FAST_COMPILE").sum(axis=0)
    np.testing.assert_allclose(total, DYNARE[name]["prior"], rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", CASES)
def test_each_entry_of_the_gradient_agrees_with_differences_near_the_calibration(name):
    likelihood, theta = case_of(name).likelihood(), np.array(DYNARE[name]["thetas"][1])
    expected = central_differences(likelihood, theta, 2e-4 * np.maximum(abs(theta), 0.01))
    np.testing.assert_allclose(likelihood.value_and_grad(theta)[1], expected, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_gradient_agrees_with_differences_at_prior_draws(name):
    case = case_of(name)
    likelihood, densities = case.likelihood(), file_densities(case.model()._compiled.spec).values()
    count = 40 if name in ("smets_wouters", "sarb_dsge, simulated") else 6
    thetas = quantiles(densities, np.random.default_rng(1).random((count, len(densities))))
    low, high = np.array([density.support for density in densities]).T
    checked = 0
    for theta in thetas:
        value, gradient = likelihood.value_and_grad(theta)
        assert value == likelihood(theta)
        if value > -np.inf:
            reach = np.minimum(np.minimum(theta - low, high - theta), np.maximum(abs(theta), 0.1))
            expected = central_differences(likelihood, theta, 1e-3 * reach)
            assert np.linalg.norm((gradient - expected) * reach) <= 1e-5 * np.linalg.norm(expected * reach)
            checked += 1
    assert checked > 0.8 * count
