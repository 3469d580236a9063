import numpy as np
import pytest
import xarray as xr
from scipy import stats
from statsmodels.tsa.stattools import acf

import pymc_dsge as dsge
from tests.dynare.cases import CASES
from tests.examples import NEW_KEYNESIAN, PRESENT_VALUE, model_from, new_keynesian_data, present_value_data, run_at

MODEL = model_from(NEW_KEYNESIAN)


def test_the_true_model_passes_about_as_often_as_alpha_says():
    checks = [
        dsge.predictive_check(run_at(MODEL, new_keynesian_data(60, seed)), draws=99, alpha=0.2, seed=seed)
        for seed in range(60)
    ]
    assert 0.08 <= np.mean([not check.passed for check in checks]) <= 0.33
    assert stats.kstest([check.p_value for check in checks], "uniform").pvalue > 0.01


def test_a_planted_misspecification_is_flagged_and_named():
    data = new_keynesian_data(120)
    assert dsge.predictive_check(run_at(MODEL, data))
    check = dsge.predictive_check(run_at(MODEL, data, rho_u=0.0, rho_g=0.0))
    assert not check
    assert check.table.loc[("autocorr(1)", "pi"), "flagged"]
    assert "autocorr(1) of pi" in check.verdict


def test_bands_and_p_values_against_the_exact_distribution_of_a_mean():
    data = present_value_data(25)
    data.iloc[::5] = np.nan
    row = dsge.predictive_check(run_at(model_from(PRESENT_VALUE), data, rho=0.0), draws=5000).table.loc[("mean", "y")]
    exact = stats.norm(1, 0.5 / np.sqrt(20))
    np.testing.assert_allclose(row[["q05", "median", "q95"]].astype(float), exact.ppf([0.05, 0.5, 0.95]), atol=0.01)
    assert row["p_value"] == pytest.approx(2 * min(exact.cdf(row["data"]), exact.sf(row["data"])), abs=0.03)


def test_the_datas_statistics_are_those_of_pandas_and_statsmodels():
    data = new_keynesian_data()
    custom = {"skew": lambda frame: frame.skew(), "worst gap": lambda frame: frame["x"].min()}
    statistics = ["std", "autocorr", "corr", "crosscorr"]
    found = dsge.predictive_check(MODEL, data, statistics=statistics, custom=custom, lags=2, draws=50).table["data"]
    expected = {
        ("std", "i"): data["i"].std(),
        ("autocorr(2)", "x"): acf(data["x"], nlags=2)[2],
        ("corr", "x, i"): data["x"].corr(data["i"]),
        ("crosscorr(1)", "pi, x(-1)"): data["pi"].corr(data["x"].shift(1)),
        ("skew", "pi"): data["pi"].skew(),
        ("worst gap", "all"): data["x"].min(),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_a_runs_prior_is_the_models():
    data = new_keynesian_data()
    from_run = dsge.predictive_check(run_at(MODEL, data), group="prior", draws=200)
    assert from_run.table.equals(dsge.predictive_check(MODEL, data, draws=200).table)
    assert not from_run.table.equals(dsge.predictive_check(run_at(MODEL, data), draws=200).table)


def test_a_models_check_says_that_it_leaves_out_the_endogenous_prior():
    model = model_from(PRESENT_VALUE + "estimation(datafile=none, endogenous_prior);")
    with pytest.warns(dsge.DSGEWarning, match="without its endogenous part"):
        dsge.predictive_check(model, present_value_data(), draws=30)


def test_predictive_draws_from_pymc():
    rng, coords = np.random.default_rng(0), {"observable": ["a", "b"]}
    observed = xr.Dataset({"y": (("time", "observable"), rng.normal(size=(50, 2)) * [1, 2])}, coords)
    drawn = xr.Dataset({"y": (("chain", "draw", "time", "observable"), rng.normal(size=(2, 100, 50, 2)))}, coords)
    table = dsge.predictive_check(
        xr.DataTree.from_dict({"observed_data": observed, "posterior_predictive": drawn})
    ).table
    assert list(table.index[table["flagged"]]) == [("std", "b")]


@pytest.mark.filterwarnings("ignore:Using rows")
@pytest.mark.parametrize(("name", "series"), [("trend, missing", "change in y"), ("timing, missing, prefilter", "x")])
def test_unit_roots_and_demeaned_data_pass_on_their_own_samples(name, series):
    check = dsge.predictive_check(run_at(CASES[name].model(), CASES[name].data()), draws=300, alpha=0.01)
    assert check.passed
    assert ("std", series) in check.table.index


@pytest.mark.filterwarnings("ignore:A unit root moves")
def test_a_series_with_two_unit_roots_is_checked_in_its_second_differences():
    model = model_from(PRESENT_VALUE, ("y - mu = beta*(y(+1) - mu) + x;", "y = 2*y(-1) - y(-2) + x;"))
    data = (present_value_data(50, rho=0.0) - 1).cumsum().add(30).cumsum()
    check = dsge.predictive_check(run_at(model, data, rho=0.0), draws=2000, alpha=0.01)
    row = check.table.loc[("mean", "change in change in y")]
    assert check.passed and row["data"] == pytest.approx(data["y"].diff().diff().mean())
    assert row["q95"] == pytest.approx(stats.norm.ppf(0.95) * 0.5 / np.sqrt(48), abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"statistics": ["autocor"]}, "Did you mean 'autocorr'"),
        ({"group": "posterior"}, "A model has no posterior"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"draws": 20, "alpha": 0.01}, "too few"),
        ({"custom": {"odd": lambda frame: np.nan}, "draws": 30}, "'odd' must give finite numbers"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(dsge.DSGEError, match=message):
        dsge.predictive_check(MODEL, new_keynesian_data(), **arguments)
