"""Forecast evaluation against closed forms, direct Gaussian conditioning and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import pymc_dsge as dsge
from pymc_dsge.evaluation.accuracy import diebold_mariano
from tests.analysis import economy
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_likelihood

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data(60)
Y, H, SCALE = DATA["y"].to_numpy(), np.arange(1, 7), 0.5 / 0.7
ORIGINS = np.arange(39, 59)
OUTCOMES = np.append(Y, np.full(6, np.nan))[ORIGINS[:, None] + H]
MEANS = 1 + 0.6**H * (Y[ORIGINS, None] - 1)


def evaluate(model=MODEL, data=DATA, **options):
    return dsge.evaluate_forecasts(
        model, data, **{"first_origin": "2009Q4", "horizon": 6, "cores": 1, "progress": False, **options}
    )


def rms(errors):
    return np.sqrt(np.nanmean(errors**2, axis=0))


@pytest.fixture(scope="module")
def result():
    return evaluate()


def test_an_autoregression_has_its_closed_form(result):
    sd = SCALE * np.sqrt(np.cumsum(0.36 ** (H - 1)))
    found = result.to_dataset().sel(observable="y")
    assert_allclose(found["forecast"], MEANS)
    assert_allclose(found["sd"], np.tile(sd, (20, 1)))
    assert_array_equal(result.count()[:, 0], [20, 19, 18, 17, 16, 15])
    assert_allclose(result.rmse()[:, 0], rms(OUTCOMES - MEANS))
    assert_allclose(result.log_score()[:, 0], np.nanmean(stats.norm.logpdf(OUTCOMES, MEANS, sd), axis=0))
    inside = (abs(OUTCOMES - MEANS) < stats.norm.ppf(0.8) * sd).sum(axis=0)
    assert_allclose(result.coverage(0.6)[:, 0], inside / (21 - H))
    assert_allclose(result.relative_rmse()[:, 0], rms(OUTCOMES - MEANS) / rms(OUTCOMES - Y[ORIGINS, None]))
    assert_allclose(result.subsample("2010Q2", "2011Q1").rmse()[:, 0], rms((OUTCOMES - MEANS)[2:6]))


@pytest.mark.parametrize(
    ("view", "transform"),
    [
        ("year_on_year", lambda x: x.rolling(4).sum()),
        ("change_on_year", lambda x: x.diff(4)),
        ("annualised", lambda x: 4 * x),
        ("cumulated", lambda x: x.cumsum(skipna=False) - x.iloc[:-6].sum()),
    ],
)
def test_views_join_the_data_to_the_forecast(result, view, transform):
    def seen(past, future):
        return transform(pd.Series(np.append(past, future))).to_numpy()

    found = result.view({"y": view}).to_dataset().sel(observable="y")
    for field, paths in (("forecast", MEANS), ("outcome", OUTCOMES)):
        assert_allclose(found[field], [seen(Y[: t + 1], path)[-6:] for t, path in zip(ORIGINS, paths, strict=True)])
    responses = [seen(np.zeros(4), SCALE * (h <= H) * 0.6 ** (H - h))[-6:] for h in H]
    assert_allclose(found["sd"][0], np.linalg.norm(responses, axis=0))
    assert_allclose(found["pit"], stats.norm.cdf(found["error"] / found["sd"]))
    latest = np.array([[seen(Y[: t + 1], np.zeros(6))[-7]] for t in ORIGINS])
    assert_allclose(result.view(view).rmse("random_walk")[:, 0], rms(found["outcome"].values - latest))


def test_draws_give_a_mixture():
    rho = np.array([0.2, 0.9])
    found = evaluate(parameters=xr.Dataset({"rho": (("chain", "draw"), [rho])})).to_dataset().isel(horizon=0)
    each = stats.norm(1 + rho * (Y[ORIGINS, None] - 1), 0.5 / (1 - 0.5 * rho))
    assert_allclose(found["forecast"][:, 0], each.mean().mean(axis=1))
    assert_allclose(found["sd"][:, 0] ** 2, each.var().mean(axis=1) + each.mean().var(axis=1))
    assert_allclose(found["log_score"][:, 0], np.log(each.pdf(OUTCOMES[:, :1]).mean(axis=1)))
    assert_allclose(found["pit"][:, 0], each.cdf(OUTCOMES[:, :1]).mean(axis=1))


@pytest.mark.parametrize("method", ["filter", "smoother"])
def test_conditions_and_a_ragged_edge_match_gaussian_conditioning(method):
    data, joint = economy.sample(), economy.Joint(12)
    data.iloc[9, 1] = np.nan
    result = evaluate(economy.model_of(), data, first_origin="2001Q4", horizon=4, conditions="pi", method=method)
    known, means, loadings = data.copy(), [], []
    known.iloc[8:, 0] = np.nan
    for t in range(8, 12):
        mean, loading = joint.given(known.iloc[: t + 1] if method == "filter" else known, joint.measured[t, 0])
        means.append(mean), loadings.append(loading)
    found = result.view("cumulated").to_dataset().isel(origin=0).sel(observable="x")
    assert_allclose(found["forecast"], np.cumsum(means), atol=1e-7)
    assert_allclose(found["sd"], economy.spread(np.cumsum(loadings, axis=0)), atol=1e-7)
    for measure in (result.rmse(), result.log_score(), result.coverage()):
        assert measure.sel(observable="pi").isnull().all() and measure.sel(observable="x")[:3].notnull().all()


@pytest.mark.parametrize("window", [None, 12])
def test_the_prefilter_takes_the_means_known_at_the_origin(window):
    model = model_from(PRESENT_VALUE, ("mu = 1", "mu = 0"))
    found = evaluate(model, prefilter=True, window=window).to_dataset()["forecast"][..., 0]
    means = np.array([[Y[t + 1 - (window or t + 1) : t + 1].mean()] for t in ORIGINS])
    assert_allclose(found, means + 0.6**H * (Y[ORIGINS, None] - means))


def test_a_rolling_window_keeps_the_clock_of_a_trend():
    model = model_from(PRESENT_VALUE + "observation_trends; y (0.1); end;")
    found = evaluate(model, DATA + 0.1 * np.arange(1, 61)[:, None], window=8, first_obs=3)
    assert_allclose(found.to_dataset()["forecast"][..., 0], MEANS + 0.1 * (ORIGINS[:, None] + 1 + H))


def test_under_loglinear_results_are_logs():
    model = model_from(
        "var y; varexo e; model; log(y) = 0.4 + 0.6*log(y(-1)) + e; end; steady_state_model; y = exp(1); end;"
        "shocks; var e; stderr 0.5; end; varobs y; estimation(loglinear, datafile=none);"
    )
    assert_allclose(evaluate(model, np.exp(DATA)).to_dataset()["error"][..., 0], OUTCOMES - MEANS)


def test_an_estimator_sees_nothing_after_its_origin_and_a_failure_loses_only_its_own():
    seen = []

    def estimator(data, first_obs, nobs):
        seen.append((len(data), first_obs, nobs))
        return {"rho": 1.5 if len(data) == 48 else len(data) / 100}

    with pytest.warns(dsge.DSGEWarning, match="^2011Q4, 2012Q1, .* no forecast.*no unique stable"):
        found = evaluate(parameters=estimator, reestimate=8, window=30, progress=False)
    assert seen == [(40, 11, 30), (48, 19, 30), (56, 27, 30)]
    rho = np.repeat([0.4, np.nan, 0.56], [8, 8, 4])
    assert_allclose(found.parameters["rho"], rho)
    assert_allclose(found.to_dataset()["forecast"][:, 0, 0], 1 + rho * (Y[ORIGINS] - 1))
    assert list(found.failures) == list(DATA.index[47:55])


def test_modes_are_those_of_the_data_known_then():
    found = evaluate(reestimate=10, fixed={"stderr_e": 0.4}, progress=False)
    for row in (0, 10):
        best = optimize.minimize_scalar(
            lambda rho, n=40 + row: (
                -present_value_likelihood(DATA[:n], rho, 0.4) - stats.beta.logpdf(rho, 2.625, 2.625)
            ),
            bounds=(0.01, 0.99),
        )
        assert_allclose(found.parameters["rho"].iloc[row : row + 10], best.x, atol=1e-4)
        assert_allclose(found.to_dataset()["sd"][row, 0, 0], 0.4 / (1 - 0.5 * best.x), atol=1e-4)


@pytest.mark.filterwarnings("error::pymc_dsge.errors.DSGEWarning")
def test_a_dsge_var_is_told_before_any_estimation_that_the_model_itself_forecasts():
    with pytest.raises(dsge.DSGEWarning, match="from the DSGE model itself"):
        evaluate(reestimate=20, var_lags=1, var_weight=1.0)


def test_the_autoregressive_benchmark_is_least_squares_on_the_window():
    forecasts = []
    for t in ORIGINS:
        path = list(Y[t - 19 : t + 1])
        fit = np.linalg.lstsq(np.column_stack([np.ones(18), path[1:-1], path[:-2]]), path[2:])[0]
        for _ in H:
            path.append(fit @ [1, path[-1], path[-2]])
        forecasts.append(path[-6:])
    assert_allclose(evaluate(window=20).rmse("ar(2)")[:, 0], rms(OUTCOMES - forecasts))


@pytest.mark.filterwarnings("error")
def test_the_autoregressive_benchmark_drops_collinear_lags():
    held = DATA.copy()
    held.iloc[:40] = 3.0
    for origin, expected in [("2009Q4", 3.0), ("2010Q1", held["y"].iloc[:41].mean())]:
        found = evaluate(data=held, first_origin=origin, last_origin=origin)
        assert_allclose(found.rmse("ar(2)"), abs(found.to_dataset()["outcome"][0] - expected))
    assert_allclose(evaluate(data=DATA * 0 + np.arange(60)[:, None]).rmse("ar(3)"), 0, atol=1e-9)


@pytest.mark.filterwarnings("error")
def test_the_autoregressive_benchmark_warns_only_of_forecasts_that_are_missed():
    data, options = economy.sample().fillna(2.0), {"first_origin": "2001Q4", "horizon": 2}
    late = data.assign(x=data["x"].mask(np.arange(12) < 6))
    for result in (
        evaluate(economy.model_of(), data.assign(x=np.nan), **options),
        evaluate(economy.model_of(), late, conditions="x", **options),
    ):
        assert result.rmse("ar").notnull().values.tolist() == [[False, True]] * 2
    with pytest.warns(dsge.DSGEWarning, match="At 2 of 4 origins x has too few"):
        evaluate(economy.model_of(), late, **options).rmse("ar")


def test_supplied_forecasts_are_compared_where_both_exist(result):
    wide = pd.DataFrame(1.5, DATA.index[45:].astype(str), [2, 1])
    long = wide.rename_axis(index="origin", columns="horizon").stack().rename("y").reset_index()
    expected = rms((OUTCOMES - MEANS)[6:, :2]) / rms(OUTCOMES[6:, :2] - 1.5)
    for table in ({"y": wide}, long):
        assert_allclose(result.relative_rmse(table)[:, 0], [*expected, *[np.nan] * 4])
    other = evaluate(parameters={"rho": 0.0})
    assert_allclose(result.view("annualised").rmse(other)[:, 0], 4 * rms(OUTCOMES - 1))
    with pytest.raises(dsge.DataError, match="different outcomes"):
        result.rmse(evaluate(data=DATA + 1))


def test_diebold_mariano_is_a_corrected_hac_t_test(result):
    found, loss = result.diebold_mariano(), (OUTCOMES - MEANS) ** 2 - (OUTCOMES - Y[ORIGINS, None]) ** 2
    for h in (1, 2, 3):
        n, hac = 21 - h, {"maxlags": h - 1, "kernel": "uniform", "use_correction": False}
        t = sm.OLS(loss[:n, h - 1], np.ones(n)).fit(cov_type="HAC", cov_kwds=hac).tvalues[0]
        t *= np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
        assert_allclose(found.sel(horizon=h, observable="y").to_dataarray(), [t, 2 * stats.t.sf(abs(t), n - 1)])
    assert_allclose(diebold_mariano(loss[:, 0], 1), stats.ttest_1samp(loss[:, 0], 0)[:2])
    alternating = 0.1 + (-1.0) ** np.arange(20)
    t = sm.OLS(alternating, np.ones(20)).fit(cov_type="HAC", cov_kwds={"maxlags": 1}).tvalues[0]
    assert_allclose(diebold_mariano(alternating, 2)[0], t * np.sqrt(18 * 19) / 20)


def test_the_plot_takes_the_result(result):
    [panel] = dsge.plot.rolling_forecasts(result).axes
    assert_allclose(panel.lines[0].get_ydata(), [Y[39], *MEANS[0]])
    viewed = result.view("year_on_year")
    sources = result, viewed, viewed.to_dataset().sel(observable="y")
    titles = [dsge.plot.rolling_forecasts(source).axes[0].get_title("left") for source in sources]
    assert titles == ["y", "y, year on year", "y, year on year"]


def test_undated_data_count_their_rows():
    found = evaluate(data=DATA.reset_index(drop=True), first_origin=39)
    assert_allclose(found.rmse()[:, 0], rms(OUTCOMES - MEANS))
    with pytest.raises(dsge.DataError, match="needs dated data"):
        found.view("year_on_year")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_origin": "2030Q1"}, "2030Q1 lies outside 2000Q1 to 2014Q4"),
        ({"last_origin": "2005Q1"}, "no origin from 2009Q4 to 2005Q1"),
        ({"window": 41}, "window of 41 periods is too long"),
        ({"conditions": "x"}, "no observable 'x'"),
        ({"conditions": "y"}, "nothing is left to forecast"),
        ({"sampler": "nuts"}, "sampler has no use without reestimate"),
        ({"reestimate": 4, "draws": 10}, "draws has no use at the mode"),
        ({"reestimate": 4, "parameters": {"rho": 0.5}}, "not both"),
        ({"prefliter": True}, "Did you mean 'prefilter'"),
        ({"parameters": {"rho": 2}}, "no unique stable solution"),
    ],
)
def test_bad_requests_are_explained(options, message):
    with pytest.raises(dsge.DSGEError, match=message):
        evaluate(**options)
