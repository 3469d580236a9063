"""heteroskedastic_shocks against Dynare, and what is said where its rules may surprise."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

import pymc_dsge as dsge
from tests.differences import central_differences
from tests.dynare.cases import recorded
from tests.dynare.scales import CASES, POINT, data_of, text_of
from tests.examples import model_from

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.mark.parametrize("name", CASES)
def test_the_likelihood_and_the_smoother_are_dynares(name):
    model, data, expected = model_from(text_of(name)), data_of(name), recorded("scales")[name]
    likelihood, theta = model.likelihood(data, free=list(POINT)), np.array([*POINT.values()])
    value, gradient = likelihood.value_and_grad(theta)
    assert value == pytest.approx(expected["value"], abs=1e-6) and likelihood(theta) == pytest.approx(value, abs=1e-9)
    assert_allclose(gradient, central_differences(likelihood, theta, 1e-4), rtol=1e-6, atol=1e-6)
    solution = model.solve(POINT)
    assert solution.filter(data)["log_likelihood"].sum() == pytest.approx(value, abs=1e-8)
    smoothed = solution.smooth(data)
    assert_allclose(smoothed["variables"], expected["variables"], atol=1e-6)
    # Dynare's smoother scales the first period's shock, though its likelihood does not.
    first = int(name == "the first period")
    assert_allclose(smoothed["shocks"][first:], expected["shocks"][first:], atol=1e-6)


@pytest.mark.parametrize(
    ("name", "edits", "notice"),
    [
        ("the first period", ("", ""), "The scale of e in 2002Q1 has no effect"),
        ("first_obs and presample", ("", ""), "its period 9 is the sample's period 7"),
        ("without the option", ("", ""), "is ignored, since the estimation lacks the option heteroskedastic_filter"),
        ("as many", ("periods 10;", "periods 30;"), "leaves out period 30"),
        ("as many", ("scales 5", "scales (10*a)"), "evaluated once, and does not follow 'a'"),
        ("as many", ("", ""), None),
    ],
)
def test_notices(name, edits, notice):
    with warnings.catch_warnings(record=True, action="always") as caught:
        dsge.Model.from_text(text_of(name).replace(*edits)).likelihood(data_of(name))
    said = " ".join(str(each.message) for each in caught)
    assert notice in said if notice else not said


def test_numbers_take_the_place_of_the_files_cell_by_cell():
    name = "more shocks than observables"
    edited = model_from(text_of(name), ("scales 8, 3", "scales 1, 3")).likelihood(data_of(name))
    with pytest.warns(dsge.DSGEWarning, match="the scales given for e take the place"):
        given = model_from(text_of(name)).likelihood(data_of(name), scales={"e": {"2002Q1": 1}})
    assert given(POINT) == pytest.approx(edited(POINT), abs=1e-10)


def test_one_shock_on_undated_data_has_its_closed_form():
    sizes = np.where(np.isin(np.arange(40), [30, 31]), 10.0, 1.0)
    y = signal.lfilter([1], [1, -0.8], sizes * np.random.default_rng(0).normal(size=40))
    model = model_from("""var y; varexo e; parameters rho; rho = 0.8; model(linear); y = rho*y(-1) + e; end;
        shocks; var e; stderr 1; end; heteroskedastic_shocks; var e; periods 31:32; scales 10; end; varobs y;
        estimation(datafile=absent, heteroskedastic_filter);""")
    expected = stats.norm.logpdf(y[0], 0, 1 / 0.6) + stats.norm.logpdf(y[1:], 0.8 * y[:-1], sizes[1:]).sum()
    assert model.likelihood(pd.DataFrame({"y": y}), free=["rho"])([0.8]) == pytest.approx(expected, abs=1e-9)
