"""The filter and the smoothers against Gaussian conditioning and statsmodels, and history replayed."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.mlemodel import MLEModel

import pymc_dsge as dsge
from tests.analysis.economy import ERRORS, STEADY, TEXT, Joint, model_of, sample, spread, surprises
from tests.dynare.cases import CASES
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_likelihood, run_at

pytestmark = pytest.mark.filterwarnings("ignore:Using rows")
DATA, JOINT = sample(), Joint(12)

# A double unit root and a single one that the data reveal at different dates, and a state that nothing observed needs.
TRENDS = """
var level slope walk cycle y z growth;
varexo e_level e_slope e_walk e_cycle;
model(linear);
  level = level(-1) + slope(-1) + e_level;
  slope = slope(-1) + e_slope;
  walk = walk(-1) + e_walk;
  cycle = 0.7*cycle(-1) + e_cycle;
  y = level + cycle;
  z = walk + 0.5*level;
  growth = y - y(-1);
end;
shocks;
  var e_level; stderr 0.3; var e_slope; stderr 0.1; var e_walk; stderr 0.4; var e_cycle; stderr 0.5;
  var z; stderr 0.2;
end;
varobs y z;
estimation(datafile=data, diffuse_filter);
"""


def trending():
    data = pd.DataFrame(np.random.default_rng(1).normal(0.5, 1, (15, 2)).cumsum(axis=0) + 900, columns=["y", "z"])
    data.loc[:3, "z"] = data.loc[[1, 14], "y"] = np.nan
    return data


def statsmodels_smoother(data):
    model = MLEModel(data.to_numpy(), k_states=4)
    model["design"], model["obs_cov"] = np.array([[1, 0, 0, 1], [0.5, 0, 1, 0]]), np.diag([0, 0.04])
    model["transition"] = np.array([[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 0.7]])
    model["selection"], model["state_cov"] = np.eye(4), np.diag([0.3, 0.1, 0.4, 0.5]) ** 2
    start = Initialization(4)
    start.set((0, 3), "diffuse")
    start.set(3, "stationary")
    model.ssm.initialize(start)
    return model.ssm.smooth()


def test_filter_is_gaussian_conditioning():
    filtered = model_of().solve().filter(DATA)
    for t in range(1, 12):
        assert_allclose(filtered["variables"][t], STEADY + JOINT.given(DATA[: t + 1], JOINT.variables[t])[0], atol=1e-8)
        mean, rest = JOINT.given(DATA[:t], JOINT.measured[t, :2])
        assert_allclose(filtered["predicted"][t], STEADY[:2] + mean, atol=1e-8)
        assert_allclose(filtered["predicted_sd"][t], spread(rest), atol=1e-8)
    assert_allclose(filtered["observed"], DATA)
    assert filtered.indexes["time"].equals(DATA.index)


def test_smoother_is_gaussian_conditioning():
    smoothed = model_of().solve().smooth(DATA)
    assert_allclose(smoothed["variables"], STEADY + JOINT.given(DATA, JOINT.variables)[0], atol=1e-8)
    assert_allclose(smoothed["shocks"], JOINT.given(DATA, JOINT.shocks)[0], atol=1e-8)
    assert_allclose(smoothed["measurement_errors"], JOINT.given(DATA, JOINT.errors)[0], atol=1e-8)


def test_simulation_smoother_draws_from_the_conditional_distribution():
    count = 20_000
    draws = model_of().solve().simulation_smoother(DATA, count, seed=0)
    parts = [draws["variables"] - STEADY, draws["shocks"], draws["measurement_errors"]]
    values = np.concatenate(parts, axis=2).reshape(count, -1)
    mean, rest = JOINT.given(DATA, np.concatenate([JOINT.variables, JOINT.shocks, JOINT.errors], axis=1))
    rest = rest.reshape(mean.size, -1)
    sd = spread(rest)
    assert abs((values.mean(axis=0) - mean.ravel()) / sd).max() < 4.5 / np.sqrt(count)
    assert abs((np.cov(values.T) - rest @ rest.T) / np.outer(sd, sd)).max() < 6 / np.sqrt(count)


@pytest.mark.parametrize("name", ["growth, wide start", "trend, missing", "smets_wouters, missing"])
def test_every_drawn_history_reproduces_the_data(name):
    solution, data = CASES[name].model().solve(), CASES[name].data()
    observed = solution.filter(data, variables=[])["observed"]
    draws = solution.simulation_smoother(data, 3, variables=observed["observable"], seed=1)
    measured = draws["variables"].values + draws["measurement_errors"].values
    assert np.nanmax(abs(measured - observed.values)) < 1e-8
    assert draws.equals(solution.simulation_smoother(data, 3, variables=observed["observable"], seed=1))
    assert (draws["shocks"].values.std(axis=0).max(axis=0) > 1e-3).all()


def test_draws_of_one_period_under_the_wide_start():
    draws = model_of().solve().simulation_smoother(DATA[1:2], 20_000, initial_state="wide", seed=0)
    expected = 10 * np.eye(5)
    expected[:2, :2] = np.linalg.inv(np.eye(2) / 10 + np.linalg.inv(ERRORS))
    sd = np.sqrt(expected.diagonal())
    assert abs((np.cov(draws["variables"].values[:, 0].T) - expected) / np.outer(sd, sd)).max() < 0.04


def test_diffuse_start_agrees_with_statsmodels():
    data, solution, states = trending(), model_of(TRENDS).solve(), ["level", "slope", "walk", "cycle"]
    theirs, filtered = statsmodels_smoother(data), solution.filter(data, variables=states)
    assert_allclose(solution.smooth(data, variables=states)["variables"], theirs.smoothed_state.T, atol=1e-7)
    assert_allclose(filtered["variables"][4:], theirs.filtered_state.T[4:], atol=1e-7)
    assert_allclose(filtered["log_likelihood"][5:], theirs.llf_obs[5:], atol=1e-7)
    # statsmodels' exact diffuse filter takes a period's observations one by one, so only the first is comparable.
    assert_allclose(filtered["predicted_sd"][5:14, 0] ** 2, theirs.forecasts_error_cov[0, 0, 5:14], atol=1e-7)

    draws = solution.simulation_smoother(data, 10_000, variables=states, seed=0)["variables"].values
    sd = np.sqrt(theirs.smoothed_state_cov.diagonal())
    assert_allclose(draws.std(axis=0), sd, rtol=0.035)
    assert abs((draws.mean(axis=0) - theirs.smoothed_state.T) / sd).max() < 0.045

    ahead = statsmodels_smoother(data.reindex(range(19)))
    forecast = solution.forecast(data, 4, variables=states)
    assert_allclose(forecast["mean"], ahead.smoothed_state.T[15:], atol=1e-7)
    assert_allclose(forecast["sd"] ** 2, ahead.smoothed_state_cov.diagonal()[15:], atol=1e-7)


def test_what_a_diffuse_start_leaves_unknown_is_not_a_number():
    filtered = model_of(TRENDS).solve().filter(trending())
    unknown = filtered["variables"].isnull().sum("time").to_series()
    assert unknown[["level", "slope", "walk", "cycle", "y"]].tolist() == [1, 2, 4, 0, 1]
    assert filtered["predicted"].isnull().sum("time").values.tolist() == [3, 5]
    assert (np.isinf(filtered["predicted_sd"]) == filtered["predicted"].isnull()).all()


@pytest.mark.parametrize("variables", [[], None])
@pytest.mark.parametrize("presample", [0, 1, 3, 6])
@pytest.mark.parametrize("start", ["diffuse", "wide"])
def test_terms_sum_to_the_likelihood_wherever_the_presample_ends(start, presample, variables):
    model, options = model_of(TRENDS), {"presample": presample, "initial_state": start}
    terms = model.solve().filter(trending(), variables=variables, **options)["log_likelihood"].values
    assert terms.sum() == pytest.approx(model.likelihood(trending(), **options)([]), rel=1e-10)
    assert not terms[:presample].any()


def test_a_runs_terms_are_not_passed_off_as_those_of_other_data():
    model, data = model_from(PRESENT_VALUE), present_value_data()
    idata, other = run_at(model, data), present_value_data(10, seed=1)
    with pytest.raises(dsge.DSGEError, match="pass the model too"):
        dsge.add_log_likelihood(idata, data=other)
    dsge.add_log_likelihood(idata, model, other)
    assert_allclose(idata["log_likelihood"]["y"].sum("time"), present_value_likelihood(other, 0.6, 0.5))


def test_a_model_without_states():
    text = "var y; varexo e; model(linear); y = 1 + 2*e; end; shocks; var e; stderr 1; end; varobs y;"
    solution, data = model_of(text).solve(), pd.DataFrame({"y": [3.0, np.nan, 0.0]})
    assert_allclose(solution.smooth(data)["shocks"][:, 0], [1, 0, -0.5])
    assert_allclose(solution.filter(data)["predicted_sd"], 2)
    assert_allclose(solution.forecast(data, 2, conditions={"y": [5]})["sd"][:, 0], [0, 2], atol=1e-12)


def test_a_shock_without_variance_stays_at_zero():
    model = model_of()
    solution = model.solve({"stderr_e_u": 0.0})
    assert not solution.simulation_smoother(DATA, 2, seed=0)["shocks"].sel(shock="e_u").any()
    assert solution.shock_correlations(DATA).isnull().sum() == 5
    total = model.likelihood(DATA, free=["stderr_e_u"])([0.0])
    assert solution.filter(DATA)["log_likelihood"].values.sum() == pytest.approx(total)


def test_grouped_decomposition_adds_up_to_the_data():
    case = CASES["smets_wouters, missing"]
    model, data = case.model(), case.data()
    solution, groups = model.solve(), {"markups": ["e_p", "e_w"], "policy": "e_R"}
    parts = solution.shock_decomposition(data, groups=groups, variables=model.observables)
    assert parts["shock"].values.tolist() == ["markups", "policy", "other", "initial"]
    total = parts.sum("shock") + solution.steady_state.sel(variable=model.observables)
    assert np.nanmax(abs(total.values - data[model.observables].to_numpy())) < 1e-9
    apart = solution.shock_decomposition(data, variables=model.observables)
    assert_allclose(parts.sel(shock="markups"), apart.sel(shock=["e_p", "e_w"]).sum("shock"), atol=1e-10)


@pytest.mark.parametrize("lag", [0, 2])
def test_correlations_are_those_of_the_smoothed_shocks(lag):
    shocks = JOINT.given(DATA, JOINT.shocks)[0][1:]
    expected = np.corrcoef(shocks[lag:].T, shocks[: 11 - lag].T)[:3, 3:]
    assert_allclose(model_of().solve().shock_correlations(DATA, lag=lag, presample=1), expected, atol=1e-7)


def test_counterfactual_is_the_other_economy_under_the_same_shocks():
    solution = model_of().solve()
    smoothed = solution.smooth(DATA)
    replayed = solution.counterfactual(DATA, {"phi": 2.5, "target": 3.0}, without="e_r", start="2001Q1")
    steady, shocks = 1.5 * STEADY, smoothed["shocks"].values[4:] * [1, 1, 0]
    assert_allclose(replayed[4:], steady + surprises(smoothed["variables"].values[2:4] - steady, shocks, phi=2.5))
    assert_allclose(replayed[:4], smoothed["variables"][:4])


def test_counterfactual_from_the_first_period_starts_from_the_smoothed_past():
    joint, earlier = Joint(14), DATA.reset_index(drop=True).reindex(range(-2, 12))
    before, shocks = joint.given(earlier, joint.variables)[0][:2], joint.given(earlier, joint.shocks)[0][2:]
    replayed = model_of().solve().counterfactual(DATA, {"kappa": 0.4})
    assert_allclose(replayed, STEADY + surprises(before, shocks, kappa=0.4), atol=1e-8)


@pytest.mark.filterwarnings("ignore:A unit root that the data")
@pytest.mark.parametrize("name", ["growth, wide start", "loglinear", "timing", "trend", "trend, prefilter"])
def test_removing_a_shock_removes_its_contribution(name):
    model, data = CASES[name].model(), CASES[name].data()
    solution, shock = model.solve(), model.shocks[0]
    expected = solution.smooth(data)["variables"] - solution.shock_decomposition(data).sel(shock=shock)
    assert_allclose(solution.counterfactual(data, without=shock), expected, atol=1e-9)


def test_another_slope_bends_the_trend_without_a_jump():
    solution, data = CASES["trend"].model().solve(), CASES["trend"].data()
    steeper = solution.counterfactual(data, {"slope": 0.5}, start=data.index[-3], variables="y")
    gain = steeper - solution.smooth(data, variables="y")["variables"]
    assert_allclose(gain[-5:, 0], [0, 0, 0.1, 0.2, 0.3], atol=1e-9)


def test_bootstrap_feeds_whole_dates_of_centred_shocks_through_the_model():
    solution = model_of().solve()
    pool = np.delete(solution.smooth(DATA)["shocks"].values, 4, axis=0)
    pool, used = pool - pool.mean(axis=0), set()
    for replication in solution.bootstrap(DATA, 3, periods=30, burn_in=0, seed=0).values:
        path = np.vstack([np.zeros((2, 5)), replication - STEADY])
        for t in range(30):
            misses = [abs(surprises(path[t : t + 2], [shock]) - path[t + 2]).max() for shock in pool]
            assert min(misses) < 1e-8
            used.add(np.argmin(misses))
    assert len(used) == len(pool)
    assert solution.bootstrap(DATA, 2, variables="r", seed=0).shape == (2, 12, 1)


def test_each_draw_has_its_own_result_and_a_failure_costs_one_warning(monkeypatch):
    monkeypatch.setattr("pymc_dsge.analysis.inference.CHUNK_BYTES", 20_000)
    model = model_of(TEXT.replace("var x; stderr 0.3; var pi; stderr 0.2; corr x, pi = -0.5;", ""))
    values = {"stderr_e_x": [[0.5, 0.0], [0.7, 0.9]], "stderr_e_r": [[0.2, 0.0], [0.1, 0.3]]}
    solution = model.solve(xr.Dataset({name: (("chain", "draw"), table) for name, table in values.items()}))
    single = model.solve({"stderr_e_x": 0.7, "stderr_e_r": 0.1})
    for call in (
        lambda s: s.filter(DATA)["variables"],
        lambda s: s.smooth(DATA)["shocks"],
        lambda s: s.shock_decomposition(DATA),
        lambda s: s.shock_correlations(DATA),
        lambda s: s.counterfactual(DATA, {"phi": 2.0}),
        lambda s: s.forecast(DATA, 3)["sd"],
        lambda s: s.forecast(DATA, 3, conditions={"r": [1, 1]}, shocks="e_r", anticipated=True)["sd"],
    ):
        with pytest.warns(dsge.DSGEWarning, match="fails at 1 of 4 draws.*stochastically singular") as caught:
            result = call(solution)
        assert len(caught) == 1
        assert result[0, 1].isnull().all()
        assert_allclose(result[1, 0], call(single), atol=1e-12)
    with pytest.raises(dsge.SolutionError, match="stochastically singular"):
        model.solve({"stderr_e_x": 0.0, "stderr_e_r": 0.0}).smooth(DATA)


def test_a_level_that_no_data_reveal_is_announced():
    solution, data = CASES["timing"].model().solve(), CASES["timing"].data()
    with pytest.warns(dsge.DSGEWarning, match="do not reveal moves p\\."):
        solution.smooth(data)
    with pytest.warns(dsge.DSGEWarning, match="do not reveal moves p\\."):
        solution.forecast(data, conditions={"p": {4: 1.0}}, variables="x")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.smooth(DATA, variables="pie"), "Did you mean 'pi'"),
        (lambda s: s.filter(DATA, presampel=1), "Did you mean 'presample'"),
        (lambda s: s.smooth(DATA[["x"]]), "no column for 'pi'"),
        (lambda s: s.shock_decomposition(DATA, groups={"initial": "e_x"}), "initial conditions"),
        (lambda s: s.simulation_smoother(DATA, 0), "replications must be"),
        (lambda s: s.shock_correlations(DATA, lag=10), "too short"),
        (lambda s: s.counterfactual(DATA, {"phy": 2.0}), "Did you mean 'phi'"),
        (lambda s: s.counterfactual(DATA, {"phi": 0.5}), "no unique stable solution|stable solutions"),
        (lambda s: s.counterfactual(DATA, {"stderr_e_x": 1.0}), "no effect"),
        (lambda s: s.counterfactual(DATA, ["e_r"]), "must map each name"),
        (lambda s: s.counterfactual(DATA, without="e_rr"), "Did you mean 'e_r'"),
        (lambda s: s.counterfactual(DATA, start="2003Q1"), "outside the sample"),
        (lambda s: s.bootstrap(DATA, periods=0), "periods must be"),
        (lambda s: model_of(TRENDS).solve().smooth(trending(), initial_state="stationary"), "no stationary start"),
        (
            lambda s: (
                model_of(TEXT.replace("x(-1);\nend", "EXPECTATION(-1)(pi);\nend"))
                .solve()
                .counterfactual(DATA, {"target": 3})
            ),
            "uses EXPECTATION",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(dsge.DSGEError, match=message):
        call(model_of().solve())
