import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pymc_dsge.errors import DataError
from pymc_dsge.io import transform

NAN = np.nan


def series(values, frequency="Q"):
    return pd.Series(values, pd.period_range("2000", periods=len(values), freq=frequency), float, "gdp")


@pytest.mark.parametrize(("frequency", "n"), [("Y", 1), ("Q", 4), ("M", 12)])
def test_steady_growth(frequency, n):
    levels = series(50 * np.exp(0.01 * np.arange(20)), frequency)
    growth = transform.log_growth(levels)
    assert_allclose(growth, [NAN] + [1] * 19)
    assert_allclose(transform.annualise(growth), [NAN] + [n] * 19)
    assert_allclose(transform.year_on_year(levels), [NAN] * n + [n] * (20 - n))
    assert_allclose(transform.year_on_year(growth, from_growth=True), [NAN] * n + [n] * (20 - n))


def test_frame_keeps_its_labels_and_its_holes():
    frame = pd.DataFrame({"a": series([1, NAN, 1, np.e]), "b": series([NAN, 1, 2, 3])}).to_timestamp()
    growth = transform.log_growth(frame)
    assert growth.index.equals(frame.index)
    assert_allclose(growth["a"], [NAN, NAN, NAN, 100])
    assert_allclose(transform.demean(frame)["b"], [NAN, -1, 0, 1])
    assert_allclose(transform.annualise(frame)["b"], [NAN, 4, 8, 12])


@pytest.mark.parametrize(
    ("frequency", "given", "weight"), [("Y", None, 6.25), ("Q", None, 1600), ("M", None, 129600), ("Q", 10, 10)]
)
def test_hp_filter_solves_its_first_order_condition(frequency, given, weight):
    x = np.random.default_rng(0).normal(size=40).cumsum()
    second = np.diff(np.eye(40), 2, axis=0)
    trend = np.linalg.solve(np.eye(40) + weight * second.T @ second, x)
    cycle = transform.hp_filter(series([NAN, *x, NAN], frequency), given)
    assert_allclose(cycle, [NAN, *(x - trend), NAN], atol=1e-8)


def test_seasonal_adjustment_recovers_a_known_trend():
    trend, season = 0.01 * np.arange(40) - 0.1, np.tile([0.05, -0.02, 0.01, -0.04], 10)
    adjusted = transform.seasonally_adjust(series([NAN, *np.exp(trend + season)]))
    assert_allclose(adjusted, [NAN, *np.exp(trend)], atol=1e-4)
    assert_allclose(transform.seasonally_adjust(series(trend + season), multiplicative=False), trend, atol=1e-4)


@pytest.mark.parametrize(
    ("function", "data", "message"),
    [
        (transform.log_growth, series([1, 0, 2]), "'gdp' is 0 in 2000Q2"),
        (transform.log_growth, series([1, NAN, 2]).dropna(), "skips 2000Q2"),
        (transform.log_growth, series([1, 2, 3]).iloc[::-1], "not oldest first"),
        (transform.log_growth, series([1, 2]).astype(str), "not a column of numbers"),
        (transform.demean, series([1, np.inf]), "infinite in 2000Q2"),
        (transform.demean, [1, 2], "not list"),
        (transform.annualise, pd.Series([1.0, 2.0]), "start="),
        (transform.hp_filter, series([1, 2, NAN, 4]), "missing in 2000Q3"),
        (transform.hp_filter, pd.Series([1.0, 2.0, 4.0]), "smoothing="),
        (transform.seasonally_adjust, series([1] * 8), "at least 12"),
        (transform.seasonally_adjust, series([-1] * 12), "multiplicative=False"),
        (transform.seasonally_adjust, series([1] * 8, "Y"), "no seasons"),
    ],
)
def test_refused(function, data, message):
    with pytest.raises(DataError, match=message):
        function(data)


def test_the_public_name_works_before_anything_has_imported_the_module():
    code = "import pymc_dsge as dsge; print(dsge.transform.log_growth.__name__)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "log_growth\n"
