"""A parameter that an estimation held fixed is part of the model for all that follows."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.core.problem import Problem
from pymc_dsge.report.run import Run
from tests.examples import PRESENT_VALUE, model_from, present_value_data, run_at

pytestmark = pytest.mark.filterwarnings("ignore:A unit root moves", "ignore:.*do not pin down the steady state")
# With rho = 1, y is a random walk with steps of standard deviation 1.
DATA = (present_value_data(60, rho=0.0, size=1.0) - 1).cumsum() + 50


@pytest.fixture
def walk():
    tree = run_at(model_from(PRESENT_VALUE), DATA, rho=1.0)
    replace(Problem.of(tree), fixed={"rho": 1.0}).store(tree)
    return tree


def test_the_predictive_check_compares_changes(walk):
    check = dsge.predictive_check(walk, draws=300)
    assert check.passed
    assert check.table.loc[("std", "change in y"), "median"] == pytest.approx(1, abs=0.03)


def test_the_terms_of_the_likelihood_are_a_random_walks(walk):
    dsge.add_log_likelihood(walk)
    np.testing.assert_allclose(walk["log_likelihood"]["y"][0, 0, 1:], stats.norm.logpdf(np.diff(DATA["y"])))


def test_the_reports_forecast_is_the_last_value(walk):
    run = Run(walk, 4)
    np.testing.assert_allclose(run.solution.forecast(**run.data, variables="y")["mean"], DATA["y"].iloc[-1])
