"""Smoothers, decompositions and forecasts against Dynare 5.3."""

from functools import cache

import numpy as np
import pytest
import xarray as xr

from tests.dynare.cases import CASES, recorded
from tests.dynare.make_histories import HORIZON, PERIODS, SCENARIOS, shown, solved

pytestmark = pytest.mark.filterwarnings("ignore:Using rows", "ignore:A unit root that the data")
DYNARE = recorded("histories")


@cache
def prepared(name):
    model, theta = solved(name)
    return model.solve(theta), CASES[name].data(), [model.variables[i] for i in shown(model)]


def check(ours, name, key):
    np.testing.assert_allclose(ours, DYNARE[name][key], rtol=0, atol=1e-6)


@pytest.mark.parametrize("name", SCENARIOS)
def test_smoothed_variables_and_shocks_are_dynares(name):
    solution, data, variables = prepared(name)
    smoothed = solution.smooth(data, variables=variables).isel(time=PERIODS)
    check(smoothed["variables"], name, "smoothed")
    check(smoothed["shocks"], name, "shocks")


@pytest.mark.parametrize("name", SCENARIOS)
def test_filtered_variables_are_dynares(name):
    solution, data, variables = prepared(name)
    check(solution.filter(data, variables=variables)["variables"][PERIODS], name, "updated")


@pytest.mark.parametrize("name", SCENARIOS)
def test_decomposition_is_dynares(name):
    solution, data, variables = prepared(name)
    check(solution.shock_decomposition(data, variables=variables)[[0, 20, -1]], name, "decomposition")


@pytest.mark.parametrize("name", SCENARIOS)
def test_forecast_is_dynares(name):
    solution, data, variables = prepared(name)
    check(solution.forecast(data, HORIZON, variables=variables)["mean"], name, "forecast")


@pytest.mark.parametrize("name", [name for name, scenario in SCENARIOS.items() if scenario])
def test_conditional_forecast_is_dynares(name):
    (solution, data, variables), (paths, shocks) = prepared(name), SCENARIOS[name]
    forecast = solution.forecast(data, HORIZON, conditions=paths, shocks=shocks, variables=variables)
    check(forecast["mean"], name, "conditional")
    check(forecast["shocks"].sel(shock=shocks)[: len(DYNARE[name]["controlled"])], name, "controlled")


@pytest.mark.parametrize("name", CASES)
def test_terms_of_the_log_likelihood_sum_to_dynares(name):
    case, reference = CASES[name], recorded("likelihoods")[name]
    if not case.data_file.exists():
        pytest.skip("needs the authors' data in ../shared/data")
    model, thetas = case.model(), np.array(reference["thetas"][:4])
    draws = xr.Dataset({key: ("draw", column) for key, column in zip(model.estimated, thetas.T, strict=True)})
    terms = model.solve(draws).filter(case.data(), variables=[])["log_likelihood"]
    np.testing.assert_allclose(terms.values.sum(axis=1), reference["likelihood"][:4], rtol=1e-10, atol=1e-6)
