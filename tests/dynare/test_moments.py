"""Responses, moments and variance decompositions against stoch_simul in Dynare 5.3."""

from functools import cache

import numpy as np
import pytest

from tests.dynare.cases import CASES, recorded
from tests.dynare.make_moments import HORIZONS, IRF_LENGTH, LAGS

DYNARE = recorded("moments")
each_model = pytest.mark.parametrize("name", DYNARE)


@cache
def solved(name):
    return CASES[name].model().solve(), DYNARE[name]["variables"]


def agree(ours, dynares):
    np.testing.assert_allclose(ours, dynares, rtol=1e-6, atol=1e-9, equal_nan=True)


def covariance(moments):
    return moments["corr"].values * np.outer(moments["std"], moments["std"])


@each_model
def test_responses(name):
    solution, variables = solved(name)
    agree(solution.irf(IRF_LENGTH, variables=variables), DYNARE[name]["irf"])


@each_model
def test_moments(name):
    solution, variables = solved(name)
    moments = solution.moments(variables=variables, lags=LAGS)
    agree(moments["mean"], DYNARE[name]["mean"])
    agree(covariance(moments), DYNARE[name]["var"])
    agree(moments["autocorr"], DYNARE[name]["autocorr"])


@each_model
def test_filtered_moments(name):
    solution, variables = solved(name)
    moments = solution.moments(variables=variables, lags=LAGS, hp_filter=1600)
    agree(covariance(moments), DYNARE[name]["hp_var"])
    agree(moments["autocorr"], DYNARE[name]["hp_autocorr"])


@each_model
def test_variance_decompositions(name):
    solution, variables = solved(name)
    shares = solution.fevd([*HORIZONS, np.inf], variables=variables)
    agree(shares[:-1].transpose("variable", "horizon", "shock"), DYNARE[name]["conditional_variance_decomposition"])
    agree(100 * shares[-1], DYNARE[name]["variance_decomposition"])


def test_variance_decompositions_with_measurement_error():
    shares = solved("growth")[0].fevd([*HORIZONS, np.inf], variables=["c_obs", "y_obs"], measurement_error=True)
    dynare = DYNARE["growth"]
    agree(shares[:-1].transpose("variable", "horizon", "shock"), dynare["conditional_variance_decomposition_ME"])
    agree(100 * shares[-1], dynare["variance_decomposition_ME"])
