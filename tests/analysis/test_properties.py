"""Responses, moments and variance shares against closed forms, pandas and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import quad
from scipy.signal import lfilter
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.stattools import acf

import pymc_dsge as dsge
from pymc_dsge.analysis import impulses
from pymc_dsge.analysis.names import group_matrix, select
from pymc_dsge.modfile import parse_model
from tests.dynare.cases import CASES


def model_of(text):
    return dsge.Model(parse_model(text, name="small.mod"), "small")


# x is an AR(1) about 2 and z white noise; p and pp have one and two unit roots, and s a root of -1.
MODEL = model_of("""
var x z y late p pp growth s nothing; varexo e u idle; parameters rho; rho = 0.8;
model(linear);
  x = 2*(1 - rho) + rho*x(-1) + e;
  z = u;
  y = x + z;
  late = x(-1);
  p = p(-1) + z;
  pp = pp(-1) + p;
  growth = p - p(-1);
  s = -s(-1) + u;
  nothing = (y(-1) - x(-1) - z(-1))/3 + idle;
end;
steady_state_model; x = 2; z = 0; y = 2; late = 2; p = 0; pp = 0; growth = 0; s = 0; nothing = 0; end;
shocks; var e; stderr 0.6; var u; stderr 0.5; var y; stderr 0.3; end;
varobs y z;
""")
SOLUTION = MODEL.solve()
DECAY = 0.8 ** np.arange(9)


def draws(**values):
    return xr.Dataset({name: (("chain", "draw"), np.array(value)) for name, value in values.items()})


def test_sizes_of_impulse():
    for size, impact in (("stderr", 0.6), ("unit", 1.0), ({"y": -0.25}, -0.25)):
        np.testing.assert_allclose(SOLUTION.irf(9, size, shocks="e", variables="x")[0, 0], impact * DECAY)


def test_a_unit_shock_comes_alone_and_a_standard_deviation_brings_its_correlates():
    growth = CASES["growth"].model().solve()
    assert growth.irf(1, "unit", shocks="e_a", variables="b").item() == pytest.approx(0, abs=1e-14)
    assert growth.irf(1, shocks="e_a", variables="b").item() == pytest.approx(0.3 * 0.5 / 100)
    assert growth.irf(1, shocks="e_b", variables="b").item() == pytest.approx(np.sqrt(1 - 0.3**2) * 0.5 / 100)
    assert not SOLUTION.irf(3, shocks="idle").any()


def test_perfectly_correlated_shocks_leave_nothing_to_the_second():
    factor = impulses.cholesky(np.array([[[4.0, 2.0, 0.0], [2.0, 1.0, 0.0], [0.0, 0.0, 9.0]]]))
    np.testing.assert_allclose(factor[0], [[2, 0, 0], [1, 0, 0], [0, 0, 3]])


@pytest.mark.parametrize(
    ("view", "expected"),
    [
        ("cumulated", (1 - 0.8 * DECAY) / 0.2),
        ("annualised", 4 * DECAY),
        ("year_on_year", pd.Series(DECAY).rolling(4, min_periods=1).sum()),
        ("change_on_year", DECAY - pd.Series(DECAY).shift(4, fill_value=0)),
    ],
)
def test_views(view, expected):
    irf = SOLUTION.irf(9, "unit", shocks="e", variables=["y", "x"], view={"x": view})
    np.testing.assert_allclose(irf[0], [DECAY, expected])
    assert list(irf["variable_view"]) == ["plain", view]
    short = SOLUTION.irf(2, "unit", shocks="e", variables="x", view=view)
    np.testing.assert_allclose(short[0, 0], expected[:2])


def test_a_monthly_year():
    assert SOLUTION.irf(1, "unit", shocks="e", variables="x", view="annualised", periods_per_year=12).item() == 12


def test_a_shock_that_does_not_move_the_chosen_variable_cannot_be_scaled():
    with pytest.warns(dsge.DSGEWarning, match="x does not respond on impact to u, idle"):
        irf = SOLUTION.irf(3, {"x": 1})
    assert irf.sel(shock="u").isnull().all() and irf.sel(shock="e").notnull().all()


def test_moments_of_stationary_variables_beside_unit_roots():
    moments = SOLUTION.moments(lags=2)
    np.testing.assert_allclose(moments["mean"], [2, 0, 2, 2, np.nan, np.nan, 0, np.nan, 0], atol=1e-12)
    np.testing.assert_allclose(moments["std"], [1, 0.5, 1.25**0.5, 1, np.nan, np.nan, 0.5, np.nan, 0])
    np.testing.assert_allclose(moments["autocorr"].sel(variable="y"), [0.8 / 1.25, 0.64 / 1.25])
    expected = [1, 0, 1.25**-0.5, 0.8, np.nan, np.nan, 0, np.nan, np.nan]
    np.testing.assert_allclose(moments["corr"].sel(variable="x"), expected, atol=1e-12)
    assert moments.attrs["measurement_error"] == "excluded"


def test_measurement_error_adds_to_the_observed_variable_alone():
    moments = SOLUTION.moments(variables=["y", "x"], measurement_error=True)
    np.testing.assert_allclose(moments["std"] ** 2, [1.34, 1])
    np.testing.assert_allclose(moments["autocorr"].sel(lag=1), [0.8 / 1.34, 0.8])
    assert moments.attrs["measurement_error"] == "included"


def test_correlated_measurement_errors_add_their_covariance():
    solution = CASES["growth"].model().solve({"corr_c_obs_y_obs": 0.5})
    both = [solution.moments(variables=["y_obs", "c_obs"], measurement_error=flag) for flag in (False, True)]
    without, noisy = (moments["corr"].values * np.outer(moments["std"], moments["std"]) for moments in both)
    np.testing.assert_allclose(noisy - without, [[0.04, 0.01], [0.01, 0.01]])


@pytest.mark.parametrize("smoothing", [6.25, 1600, 129600])
def test_filtered_variances_are_the_integrals_of_the_spectra(smoothing):
    def variance(spectrum):
        def density(w):
            q = 4 * np.sin(w / 2) ** 2
            return (smoothing * q**2 / (1 + smoothing * q**2)) ** 2 * spectrum(q) / np.pi

        return quad(density, 0, np.pi, epsabs=0, epsrel=1e-11, limit=200)[0]

    spectra = [lambda q: 0.36 / (0.04 + 0.8 * q) + 0.34, lambda q: 0.25 / q, lambda q: 0.25 / q**2]
    moments = SOLUTION.moments(variables=["y", "p", "pp", "s"], hp_filter=smoothing, measurement_error=True)
    np.testing.assert_allclose(moments["std"] ** 2, [*map(variance, spectra), np.nan], rtol=1e-8)


def test_long_simulated_samples_have_the_theoretical_moments():
    for options in ({"measurement_error": True}, {"hp_filter": 1600}):
        options["variables"] = ["x", "y", "p", "growth", "s", "nothing"]
        simulated = SOLUTION.moments(periods=4000, replications=10, seed=1, **options).mean("replication")
        xr.testing.assert_allclose(simulated, SOLUTION.moments(**options), atol=0.04)


def test_short_samples_start_stationary_and_understate_the_variance_as_theory_says():
    samples = SOLUTION.moments(variables="x", lags=0, periods=6, replications=20_000, seed=2)
    variance_of_mean = (0.8 ** abs(np.subtract.outer(range(6), range(6)))).mean()
    assert samples["mean"].var().item() == pytest.approx(variance_of_mean, rel=0.04)
    assert (samples["std"] ** 2).mean().item() == pytest.approx((1 - variance_of_mean) * 6 / 5, rel=0.03)


def test_the_datas_moments_are_those_of_pandas_and_statsmodels():
    case = CASES["growth, missing"]
    solution, whole = case.model().solve(), {"first_obs": 1, "nobs": None}
    data = case.data()
    moments = solution.moments(data, **whole)
    assert moments.attrs["measurement_error"] == "included"
    for key, expected in {"mean": data.mean(), "std": data.std(), "corr": data.corr()}.items():
        np.testing.assert_allclose(moments[f"data_{key}"], expected)

    data = CASES["growth"].data()
    data.iloc[-3:, 0] = np.nan
    autocorr = solution.moments(data, **whole)["data_autocorr"]
    np.testing.assert_allclose(autocorr, [acf(data[name].dropna(), nlags=5)[1:] for name in data])
    filtered = solution.moments(data, variables=["c_obs", "y_obs", "k"], hp_filter=1600, **whole)
    expected = [hpfilter(data[name].dropna(), 1600)[0].std() for name in data]
    np.testing.assert_allclose(filtered["data_std"], [*expected, np.nan])


def test_gaps_in_the_data_do_not_shrink_autocorrelations():
    rng = np.random.default_rng(0)
    y = lfilter([1], [1, -0.8], rng.normal(size=5000))
    data = pd.DataFrame({"y": np.where(rng.random(5000) < 0.3, np.nan, y), "z": 1.1})
    moments = SOLUTION.moments(data, lags=1)
    np.testing.assert_allclose(moments["data_autocorr"][:, 0], [0.8, np.nan], atol=0.04)


def test_a_model_with_no_states_and_no_observables():
    solution = model_of("var y; varexo e; model; y = 1 + e; end; shocks; var e = 4; end;").solve()
    assert solution.fevd(np.inf, measurement_error=True).values.tolist() == [[[1, 0]]]
    assert solution.moments(periods=50, seed=0, measurement_error=True)["std"].mean() == pytest.approx(2, rel=0.03)


def test_an_observable_with_a_trend_has_no_moments_to_set_beside_the_datas():
    model = model_of("var y; varexo e; model; y = e; end; shocks; var e = 4; end; varobs y; "
                     "observation_trends; y(0.5); end;")  # fmt: skip
    data = pd.DataFrame({"y": [0.3, 1.5, 1.1, 2.4, 2.2]})
    assert model.solve().moments()["std"].item() == 2
    assert model.solve().moments(data)["std"].isnull().all()
    assert 1.8 < model.solve().moments(data, hp_filter=1600)["std"].item() < 2


def test_variance_shares():
    shares = SOLUTION.fevd([np.inf, 1, 2], groups={"noise": ["u"]}).sel(shock="noise")
    np.testing.assert_allclose(shares.sel(variable="y"), [0.25 / 1.25, 0.25 / 0.61, 0.25 / (0.61 + 0.36 * 0.64)])
    np.testing.assert_allclose(shares.sel(variable="p"), [np.nan, 1, 1])
    np.testing.assert_allclose(shares.sel(variable="late"), [0, np.nan, 0], atol=1e-14)
    assert shares.sel(variable="nothing").isnull().all()


def test_each_draw_gets_its_own_result_however_the_work_is_cut(monkeypatch):
    rho = [[0.1, 0.5, 1.5], [0.9, 1.0, -0.3]]
    with pytest.warns(dsge.DSGEWarning, match="1 of 6 draws"):
        solution = MODEL.solve(draws(rho=rho))
    rho = np.where(np.array(rho) > 1, np.nan, rho)
    simulated = solution.moments(variables="x", periods=20, replications=3, seed=1)
    assert simulated["std"].dims == ("chain", "draw", "replication", "variable")
    monkeypatch.setattr(impulses, "PIECE_BYTES", 1)
    xr.testing.assert_allclose(solution.moments(variables="x", periods=20, replications=3, seed=1), simulated)
    np.testing.assert_allclose(solution.irf(3, shocks="e", variables="x")[..., 0, 0, 2], 0.6 * rho**2)
    variance = 0.36 / (1 - np.where(rho < 1, rho, np.nan) ** 2)
    np.testing.assert_allclose(solution.moments(variables="x")["std"][..., 0] ** 2, variance)
    np.testing.assert_allclose(solution.fevd(np.inf, variables="y")[..., 0, 0, 0], variance / (variance + 0.25))


def test_names_and_groups():
    assert select(["c", "a"], ["a", "b", "c"], "shock") == [2, 0]
    labels, matrix = group_matrix({"last": "c"}, ["a", "b", "c"])
    assert labels == ["last", "other"] and matrix.tolist() == [[0, 1], [0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("irf", {"horizon": 0}, "horizon must be a whole number"),
        ("irf", {"size": 2}, "size must be"),
        ("irf", {"size": {"x": np.nan}}, "finite number"),
        ("irf", {"size": {"late": 1}, "shocks": "e"}, "late does not respond on impact to e"),
        ("irf", {"variables": "grwth"}, "Did you mean 'growth'"),
        ("irf", {"variables": []}, "at least one variable"),
        ("irf", {"shocks": ["e", "e"]}, "listed twice"),
        ("irf", {"view": "annualized"}, "Did you mean 'annualised'"),
        ("irf", {"view": {"lat": "cumulated"}}, "Did you mean 'late'"),
        ("fevd", {"horizons": [0]}, "from 1"),
        ("fevd", {"horizons": [1.5]}, "from 1"),
        ("fevd", {"horizons": [4, 4]}, "only once"),
        ("fevd", {"groups": {"a": ["e"], "b": ["e"]}}, "in two groups"),
        ("moments", {"hp_filter": True}, "smoothing parameter"),
        ("moments", {"hp": 1600}, "no option 'hp'"),
        ("moments", {"nobs": 10}, "applies to data"),
        ("moments", {"replications": 10}, "periods="),
        ("moments", {"periods": 4}, "periods must be"),
    ],
)
def test_bad_arguments(method, options, message):
    with pytest.raises(dsge.DSGEError, match=message):
        getattr(SOLUTION, method)(**options)
