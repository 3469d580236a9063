"""Forecasts against Gaussian conditioning and stacked perfect foresight."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.stats import chi2, norm

import pymc_dsge as dsge
from pymc_dsge.analysis.mixture import mixture_quantiles
from tests.analysis.economy import ERRORS, STEADY, TEXT, Joint, Q, foresight, model_of, sample, spread
from tests.dynare.cases import CASES

N, H = np.nan, 6
DATA, JOINT = sample(), Joint(12 + H)
FUTURE = pd.period_range("2003Q1", periods=H, freq="Q")
PATHS = pd.DataFrame({"r": [3.0, N, 2.5, 2.5], "pi": [N, 1.0, N, 2.0]}, FUTURE[:4])


def forecast(**settings):
    return model_of().solve().forecast(DATA, H, **settings)


def test_forecast_from_a_ragged_edge_is_gaussian_conditioning():
    ours, (mean, rest) = forecast(), JOINT.given(DATA, JOINT.measured)
    assert_allclose(ours["mean"], STEADY + mean[12:], atol=1e-8)
    assert_allclose(ours["sd"], spread(rest[12:]), atol=1e-8)
    assert_allclose(ours["bands"].sel(quantile=0.95), norm.ppf(0.95, ours["mean"], ours["sd"]))
    assert ours.indexes["time"].equals(FUTURE)
    past = STEADY + JOINT.given(DATA, JOINT.variables)[0][:12]
    past[:, :2] = np.where(DATA.isna(), past[:, :2], DATA)
    assert_allclose(ours["history"], past, atol=1e-8)


def test_smoother_reads_all_conditions_as_data_and_filter_those_so_far():
    extended = pd.concat([DATA, PATHS])
    smoothed, filtered = (forecast(conditions=PATHS, method=method) for method in ("smoother", "filter"))
    for h in range(H):
        for ours, known in (smoothed, extended), (filtered, extended[: 13 + h]):
            mean, rest = JOINT.given(known, JOINT.measured[12 + h])
            assert_allclose(ours["mean"][h], STEADY + mean, atol=1e-8)
            assert_allclose(ours["sd"][h], spread(rest), atol=1e-8)
            assert_allclose(ours["shocks"][h], JOINT.given(known, JOINT.shocks[12 + h])[0], atol=1e-8)
    given = PATHS[["pi", "r"]].notna().to_numpy()
    mean, rest = JOINT.given(DATA, JOINT.measured[12:16, 1:3][given])
    gap = PATHS[["pi", "r"]].to_numpy()[given] - 2 - mean
    distance = gap @ np.linalg.solve(rest @ rest.T, gap)
    assert_allclose([smoothed["implausibility"], filtered["implausibility"]], distance)
    assert_allclose(smoothed["p_value"], chi2.sf(distance, 5))


@pytest.mark.parametrize("sd", [0.0, 0.3])
@pytest.mark.parametrize("shocks", [None, ["e_u", "e_r", "e_x"], {"e_r": [1, 3, 4, 5], "e_u": FUTURE[1:4]}])
def test_chosen_shocks_are_conditioned_on_the_targets_and_on_everything_else(shocks, sd):
    moves = np.zeros((H, 3), bool)
    if isinstance(shocks, dict):
        moves[[0, 2, 3, 4], 2] = moves[1:4, 1] = True
    else:
        moves[:4] = True
    given = PATHS.reindex(FUTURE)[["pi", "r"]].notna().to_numpy()
    mean, rest = JOINT.given(DATA, JOINT.variables[12:])
    future = JOINT.shocks[12:].reshape(3 * H, -1)
    # What the other shocks leave unexplained of the chosen ones.
    others, chosen = future[~moves.ravel()], future[moves.ravel()]
    levers = chosen - chosen @ np.linalg.pinv(others) @ others
    C = rest[:, 1:3][given]
    moved = C @ np.linalg.pinv(levers) @ levers
    gain = moved.T @ np.linalg.inv(moved @ moved.T + sd**2 * np.eye(5))
    z = gain @ (PATHS.reindex(FUTURE)[["pi", "r"]].to_numpy()[given] - 2 - mean[:, 1:3][given])
    variance = spread(rest - rest @ gain @ C) ** 2 + sd**2 * spread(rest @ gain) ** 2
    variance[:, 0] += ERRORS[0, 0]
    variance[~given[:, 0], 1] += ERRORS[1, 1]

    ours = forecast(conditions=PATHS, shocks=shocks, conditions_sd=sd)
    assert_allclose(ours["mean"], STEADY + mean + rest @ z, atol=1e-8)
    assert_allclose(ours["sd"], np.sqrt(variance), atol=1e-8)
    assert_allclose(ours["shocks"], JOINT.shocks[12:] @ z, atol=1e-8)
    if not sd:
        needed = ours["shocks"].values
        assert_allclose(ours["implausibility"], np.trace(needed @ np.linalg.solve(Q, needed.T)))


def hold(before, now, target):
    """Perfect foresight over H periods, with other shocks `now`, and e_r announced so that r follows `target`."""
    shocks = np.zeros((max(len(target), 1), 3))
    shocks[0] = now
    units = np.eye(shocks.size)[2::3][: len(target)].reshape(len(target), *shocks.shape)
    if len(target):
        effects = np.array([foresight(np.zeros((2, 5)), unit, len(target))[:, 2] for unit in units]).T
        shocks[:, 2] += np.linalg.solve(effects, target - foresight(before, shocks, len(target))[:, 2])
    return foresight(before, shocks, H), shocks


def test_an_announced_path_is_the_stacked_perfect_foresight_solution():
    target = np.array([3.0, 3.0, 2.5, 2.5])
    ours = forecast(conditions={"r": target}, shocks="e_r", anticipated=True)
    before, unknown = JOINT.given(DATA, JOINT.variables[10:12])
    path, shocks = hold(before, np.zeros(3), target - 2)
    assert_allclose(ours["mean"], STEADY + path, atol=1e-8)
    assert_allclose(ours["shocks"][:4], shocks, atol=1e-8)
    assert abs(ours["mean"] - forecast(conditions={"r": target}, shocks="e_r")["mean"]).max() > 0.1

    # The bands: an economy in which the plan is announced afresh after every surprise.
    def outcome(start, surprise):
        path = list(start)
        for t in range(H):
            path.append(hold(path[-2:], surprise[t], np.zeros(max(4 - t, 0)))[0][0])
        return np.array(path[2:])

    values, vectors = np.linalg.eigh(unknown.reshape(10, -1) @ unknown.reshape(10, -1).T)
    starts = (vectors * np.sqrt(values.clip(0))).T.reshape(10, 2, 5)
    impulses = np.kron(np.eye(H), np.linalg.cholesky(Q)).T.reshape(-1, H, 3)
    variance = sum(outcome(start, np.zeros((H, 3))) ** 2 for start in starts)
    variance += sum(outcome(np.zeros((2, 5)), impulse) ** 2 for impulse in impulses)
    variance[:, :2] += ERRORS.diagonal()
    assert_allclose(ours["sd"], np.sqrt(variance), atol=1e-8)


def test_all_shocks_announced_are_the_smallest_that_meet_the_conditions():
    ours, before = forecast(conditions={"x": {3: 1.0}}, anticipated=True), JOINT.given(DATA, JOINT.variables[10:12])[0]
    effects = np.array([foresight(np.zeros((2, 5)), unit, 3)[2, 0] for unit in np.eye(9).reshape(9, 3, 3)])
    weights = np.kron(np.eye(3), Q) @ effects
    shocks = (weights * (1.0 - foresight(before, np.zeros((1, 3)), 3)[2, 0]) / (effects @ weights)).reshape(3, 3)
    assert_allclose(ours["shocks"][:3], shocks, atol=1e-8)
    assert_allclose(ours["mean"], STEADY + foresight(before, shocks, H), atol=1e-8)


def test_very_soft_conditions_change_nothing():
    soft = forecast(conditions=PATHS, conditions_sd={"r": 1e6, "pi": 1e6}, method="smoother")
    assert_allclose(soft["mean"], forecast()["mean"], atol=1e-8)
    assert_allclose(soft["sd"], forecast()["sd"], atol=1e-8)
    mixed = forecast(conditions=PATHS, conditions_sd=pd.DataFrame({"r": [N, N, 0.5]}), variables="r")
    assert (mixed["sd"][[0, 2, 3], 0] > 1e-8).values.tolist() == [False, True, False]


def test_one_number_softens_every_period_also_beside_a_path():
    conditions, sd = {"r": [3.0, 3.0], "pi": [1.0, 1.0]}, np.array([[0.1, 0.5], [0.2, 0.5]])
    ours = forecast(conditions=conditions, conditions_sd={"r": 0.5, "pi": [0.1, 0.2]}, method="smoother")
    mean, rest = JOINT.given(DATA, JOINT.measured[12:14, 1:3].reshape(4, -1))
    gain = rest @ rest.T @ np.linalg.inv(rest @ rest.T + np.diag(sd.ravel() ** 2))
    assert_allclose(ours["mean"][:2, 1:3].values.ravel(), 2 + mean + gain @ ([1, 3, 1, 3] - mean - 2), atol=1e-8)


def test_a_number_that_could_be_a_row_or_a_horizon_gets_a_warning():
    solution, undated = model_of().solve(), DATA.reset_index(drop=True)
    with pytest.warns(dsge.DSGEWarning, match="12 could be a row number"):
        ours = solution.forecast(undated, 14, conditions={"r": {12: 3.0}})
    assert ours["mean"].sel(variable="r")[11] == pytest.approx(3)


def test_a_shock_without_variance_can_steer_but_is_infinitely_implausible():
    solution = model_of().solve({"stderr_e_r": 0.0})
    ours = solution.forecast(DATA, H, conditions={"r": [3, 3]}, shocks="e_r")
    near = model_of().solve({"stderr_e_r": 1e-9}).forecast(DATA, H, conditions={"r": [3, 3]}, shocks="e_r")
    for key in "mean", "sd", "shocks":
        assert_allclose(ours[key], near[key], atol=1e-7)
    assert (ours["implausibility"], ours["p_value"]) == (np.inf, 0)
    with pytest.raises(dsge.DSGEError, match="no variance"):
        solution.forecast(DATA, H, conditions={"r": [3, 3]}, shocks="e_r", conditions_sd=0.1)


def test_an_empty_column_does_not_upset_the_pairing_of_shocks():
    alone = forecast(conditions=PATHS[["r"]], shocks="e_r")
    assert alone["shocks"].values.any(axis=1).tolist() == [True, False, True, True, False, False]
    for shocks in "e_r", ["e_r", "e_u"]:
        assert_allclose(forecast(conditions=PATHS.assign(pi=N), shocks=shocks)["shocks"], alone["shocks"])


def test_a_condition_that_another_implies_is_met_for_free():
    once, twice = forecast(conditions={"x": [1.0]}), forecast(conditions={"x": [1.0], "lagged": [N, 1.0]})
    assert_allclose(twice["mean"], once["mean"], atol=1e-9)
    assert_allclose(twice["p_value"], once["p_value"])


def test_conditions_may_be_written_in_many_ways(tmp_path):
    expected = forecast(conditions=PATHS["r"])["mean"]
    assert_allclose(expected.sel(variable="r")[[0, 2, 3]], [3, 2.5, 2.5])
    gaps = PATHS[["r"]].dropna()
    (tmp_path / "dates.csv").write_text("date;r\n2003Q1;3\n2003Q3;2,5\n2003Q4;2,5\n")
    (tmp_path / "days.csv").write_text("date,r\n01/01/2003,3\n01/04/2003,\n01/07/2003,2.5\n01/10/2003,2.5\n")
    gaps.set_axis([1, 3, 4]).to_excel(tmp_path / "horizons.xlsx", index_label="horizon")
    for conditions in (
        gaps,
        gaps[::-1],
        gaps.to_timestamp(how="end"),
        gaps.set_axis(["2003Q1", "2003Q3", "2003Q4"]),
        gaps.set_axis([1, 3, 4]),
        gaps.reset_index(names="date"),
        PATHS[["r"]].reset_index(drop=True),
        PATHS[["r"]].reindex(pd.period_range("2000Q1", periods=40, freq="Q")),
        {"r": [3, None, 2.5, 2.5]},
        {"r": {"2003Q1": 3, "2003Q3": 2.5, "2003Q4": 2.5}},
        *tmp_path.iterdir(),
    ):
        assert_allclose(forecast(conditions=conditions)["mean"], expected, err_msg=str(conditions))
    for labels in [1, 3, 4], [12, 14, 15]:
        undated = model_of().solve().forecast(DATA.reset_index(drop=True), H, conditions=gaps.set_axis(labels))
        assert_allclose(undated["mean"], expected)
        assert undated["time"].values.tolist() == list(range(12, 18))
    annual = DATA.set_axis(pd.period_range("1990", periods=12, freq="Y"))
    years = model_of().solve().forecast(annual, H, conditions=gaps.set_axis([2002, 2004, 2005]))
    assert_allclose(years["mean"], expected)


def test_conditions_under_prefilter_include_the_mean_and_the_trend():
    solution, data = CASES["trend, prefilter"].model().solve(), CASES["trend, prefilter"].data()
    free = solution.forecast(data, 3, first_obs=1)
    same = solution.forecast(data, 3, conditions={"y": free["mean"].sel(variable="y").values}, first_obs=1)
    assert same["implausibility"] < 1e-18
    assert_allclose(free["history"].sel(variable="y"), data["y"])


def test_bands_are_quantiles_of_the_mixture_over_draws():
    draws = xr.Dataset({"target": ("draw", [0.0, 2.0, 9.0]), "phi": ("draw", [1.3, 1.6, 3.0])})
    ours = model_of().solve(draws).forecast(DATA, H, conditions={"r": [3.0]}, quantiles=[0.01, 0.4, 0.9])
    assert_allclose(ours["bands"].sel(variable="r")[:, 0], 3.0)
    later = ours.isel(time=slice(1, None))
    below = xr.apply_ufunc(norm.cdf, later["bands"], later["mean"], later["sd"]).mean("draw")
    assert abs(below - ours["quantile"]).max() < 1e-8
    assert model_of().solve(draws).forecast(DATA, H, quantiles=())["bands"].size == 0


def test_components_without_spread_give_order_statistics():
    means = np.random.default_rng(0).normal(size=(101, 3))
    expected = np.quantile(means, [0.05, 0.5, 0.9], axis=0, method="inverted_cdf")
    assert_allclose(mixture_quantiles(means, np.zeros_like(means), [0.05, 0.5, 0.9]), expected, atol=1e-8)


@pytest.mark.parametrize("count", [7, 201, 4001])
@pytest.mark.parametrize("level", [0.0, 1e6])
def test_the_search_for_a_quantile_does_not_stop_on_a_component_without_spread(count, level):
    # Skewed draws start the search at an extreme one, and a grid puts midpoints on others.
    grid, shares = np.linspace(0, 1, count), [0.01, 0.05, 0.3, 0.5, 0.85, 0.95]
    means = level + np.column_stack([grid, grid**2, 1 - grid**2, np.round(4 * grid**3)])
    expected = np.quantile(means, shares, axis=0, method="inverted_cdf")
    assert_allclose(mixture_quantiles(means, np.zeros_like(means), shares), expected, rtol=0, atol=1e-8)


def test_ninety_percent_bands_cover_ninety_percent():
    rng, solution, inside = np.random.default_rng(0), model_of().solve(), []
    for _ in range(300):
        truth = STEADY + JOINT.measured @ rng.standard_normal(JOINT.measured.shape[2])
        bands = solution.forecast(DATA * 0 + truth[:12, :2], H, quantiles=[0.05, 0.95])["bands"].values
        inside.append((bands[0] < truth[12:]) & (truth[12:] < bands[1]))
    assert np.mean(inside) == pytest.approx(0.9, abs=0.015)
    assert_allclose(np.mean(inside, axis=0), 0.9, atol=0.06)


def test_draws_that_cannot_meet_the_conditions_are_left_out():
    model = model_of(TEXT.replace("lagged = x(-1)", "lagged = x(-1) + (phi - 2)*e_r"))
    solution = model.solve(xr.Dataset({"phi": ("draw", [2.0, 1.5])}))
    with pytest.warns(dsge.DSGEWarning, match="At 1 of 2 draws.*cannot be met"):
        ours = solution.forecast(DATA, H, conditions={"lagged": [1.0]}, shocks="e_r")
    assert ours["mean"][0].isnull().all()
    assert_allclose(ours["bands"].sel(quantile=0.5), ours["mean"][1])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"conditions": {"lagged": [1]}}, "lagged at 2003Q1 cannot be met: no shock moves"),
        ({"conditions": {"u": [1]}, "shocks": "e_r"}, "u at 2003Q1 cannot be met: no use of e_r"),
        ({"conditions": {"x": [1], "lagged": [N, 2]}}, "lagged at 2003Q2.*upsetting an earlier"),
        ({"conditions": {"x": [1], "r": [2]}, "shocks": "e_r"}, "2 hard conditions but only 1 value"),
        ({"conditions": {"rr": [1]}}, "Did you mean 'r'"),
        ({"conditions": {"r": [1]}, "shocks": "e_rr"}, "Did you mean 'e_r'"),
        ({"conditions": {"r": [1] * 7}}, "outside the forecast.*Lengthen"),
        ({"conditions": {"r": {"2002Q4": 1}}}, "belong in the data"),
        ({"conditions": {"r": {"2003M1": 1}}}, "frequency"),
        ({"conditions": {"r": {"soon": 1}}}, "not a date"),
        ({"conditions": pd.DataFrame({"r": [1, 2]}, [2, 2])}, "given twice"),
        ({"conditions": {"r": ["high"]}}, "not a number"),
        ({"conditions": {"r": [np.inf]}}, "infinite"),
        ({"conditions": {"r": [N]}}, "no value"),
        ({"conditions": {}}, "no value"),
        ({"conditions": [1, 2]}, "must be a path, or a DataFrame"),
        ({"conditions": PATHS, "conditions_sd": -1}, "not negative"),
        ({"conditions": PATHS, "conditions_sd": {"x": 1}}, "no conditioned variable 'x'"),
        ({"conditions": PATHS, "method": "kalman"}, "method must be"),
        ({"conditions": PATHS, "method": "filter", "shocks": "e_r"}, "uses every shock"),
        ({"conditions": PATHS, "anticipated": ["e_r"]}, "True or False"),
        ({"conditions": PATHS, "shocks": {"e_r", "e_u"}}, "a set has no order"),
        ({"shocks": "e_r"}, "none were given"),
        ({"quantiles": [5, 95]}, "between 0 and 1"),
    ],
)
def test_bad_input_is_named(settings, message):
    with pytest.raises(dsge.DSGEError, match=message):
        forecast(**settings)


def test_refusals_that_depend_on_the_model():
    timing, loglinear = CASES["timing"], CASES["loglinear"]
    with pytest.raises(dsge.DSGEError, match="e_u with a lead"):
        timing.model().solve().forecast(timing.data(), conditions={"i": [1, 1]}, anticipated=True)
    with pytest.raises(dsge.DataError, match="conditions are levels"):
        loglinear.model().solve().forecast(loglinear.data(), conditions={"h": [-1.1]})
    with pytest.raises(dsge.DSGEError, match="horizon must be"):
        model_of().solve().forecast(DATA, 0)
