"""A level with a drift, against closed forms and against the same model with the drift taken out of its data."""

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from tests.differences import central_differences
from tests.examples import model_from

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

WALK = """var y; varexo e; parameters mu; mu = 0.6;
model(linear); y = y(-1) + mu + e; end;
steady_state_model; y = 0; end;
shocks; var e; stderr 0.5; end; varobs y;
estimated_params; mu, normal_pdf, 0.5, 0.5; end;
estimation(diffuse_filter);"""
LEVELS = pd.DataFrame({"y": 100 + np.cumsum(0.6 + 0.5 * np.random.default_rng(0).normal(size=40))})
WAYS = {
    "diffuse_filter": [],
    "nocheck": [("estimation(diffuse_filter);", "steady(nocheck);")],
    "no steady_state_model": [("steady_state_model; y = 0; end;", "")],
    "calibrated at zero": [("mu = 0.6;", "mu = 0;")],
    "tags": [
        ("y = y(-1) + mu + e;", "[static] y = 0; [dynamic] y = y(-1) + mu + e;"),
        ("steady_state_model; y = 0; end;", ""),
        ("estimation(diffuse_filter);", ""),
    ],
}
GAPS = """var y potential growth gap dy c; varexo e u v; parameters mu rho; mu = 0.6; rho = 0.7;
model(linear);
  y = potential + gap;
  potential = potential(-1) + growth;
  growth = rho*growth(-1) + (1 - rho)*mu + e;
  gap = 0.4*gap(+1) + 0.3*gap(-1) + u;
  dy = y - y(-2);
  c = 0.5*c(+1) + 0.2*c(-1) + 0.3*y + v;
end;
steady_state_model; y = 0; potential = 0; growth = mu; gap = 0; dy = 0; c = 0; end;
shocks; var e; stderr 0.2; var u; stderr 0.5; var v; stderr 0.3; end; varobs y c;
estimated_params; mu, normal_pdf, 0.5, 0.5; rho, beta_pdf, 0.5, 0.2; end;
estimation(diffuse_filter);"""
DATA = LEVELS.assign(c=LEVELS["y"] + np.random.default_rng(1).normal(size=40))


@pytest.mark.parametrize("way", WAYS)
def test_a_random_walk_with_drift(way):
    model, steps = model_from(WALK, *WAYS[way]), np.diff(LEVELS["y"])
    with pytest.warns(dsge.DSGEWarning, match="a drift to y.*Dynare would drop it"):
        likelihood = model.likelihood(LEVELS)
    assert likelihood([0.6]) - likelihood([0.0]) == pytest.approx((steps**2 - (steps - 0.6) ** 2).sum() / 0.5)
    assert likelihood.value_and_grad([0.2])[1] == pytest.approx((steps - 0.2).sum() / 0.25)
    solution = model.solve({"mu": 0.6})
    np.testing.assert_allclose(solution.forecast(LEVELS, 12)["mean"][:, 0], LEVELS["y"][39] + 0.6 * np.arange(1, 13))
    np.testing.assert_allclose(solution.smooth(LEVELS)["shocks"][1:, 0], steps - 0.6, atol=1e-10)


def test_a_gap_model_is_its_driftless_twin_plus_the_growth_path():
    """By hand: y grows by mu, dy is 2 mu, and c lies (0.5 - 0.2) mu / 0.3 above y."""
    model, time = model_from(GAPS), np.arange(44.0)[:, None]
    path = 0.6 * (time * [1, 1, 0, 0, 0, 1] + [0, 0, 1, 0, 2, 1])
    flat, likelihood = DATA - path[:40, [0, 5]], model.likelihood(DATA)
    assert likelihood([0.6, 0.7]) == pytest.approx(model.likelihood(flat)([0.0, 0.7]), abs=1e-8)
    np.testing.assert_allclose(
        likelihood.value_and_grad([0.4, 0.5])[1], central_differences(likelihood, [0.4, 0.5]), 1e-6
    )
    drifting, twin = model.solve(), model.solve({"mu": 0.0})
    np.testing.assert_allclose(
        drifting.smooth(DATA)["variables"], twin.smooth(flat)["variables"] + path[:40], atol=1e-8
    )
    np.testing.assert_allclose(
        drifting.forecast(DATA, 4)["mean"], twin.forecast(flat, 4)["mean"] + path[40:], atol=1e-8
    )
    assert model.identify().ok and "y by 0.6" in str(model.check(DATA))


def test_a_counterfactual_drift_sets_off_from_where_history_had_come_to():
    solution = model_from(GAPS).solve()
    history = solution.smooth(DATA)["variables"].to_pandas()
    other = solution.counterfactual(DATA, {"mu": 1.0}, start=20).to_pandas()
    faster = 0.4 * (1 - 0.7 ** np.arange(1, 21))
    np.testing.assert_allclose((other - history)["potential"][20:], faster.cumsum(), atol=1e-8)
    np.testing.assert_allclose(other["dy"][2:], other["y"].diff(2)[2:], atol=1e-8)


def test_an_observation_trend_is_not_added_to_the_drift_that_it_stands_for():
    both = model_from(WALK, ("estimation(", "observation_trends; y (mu); end; estimation("))
    assert both.likelihood(LEVELS)([0.3]) == pytest.approx(model_from(WALK).likelihood(LEVELS)([0.3]))


@pytest.mark.parametrize(
    ("text", "edit"),
    [
        (WALK, ("y(-1) + mu", "0.5*y(-1) + mu")),
        (WALK, ("model(linear); y = y(-1) + mu + e;", "model; exp(y - y(-1)) = 1 + mu + e;")),
        (GAPS, ("growth = mu;", "growth = 0;")),
        (GAPS, ("rho*growth(-1) + (1 - rho)*mu", "growth(-1) + mu")),
    ],
    ids=["stationary", "nonlinear", "beside a drift", "accelerating"],
)
def test_a_residual_that_is_no_drift_is_refused(text, edit):
    model = model_from(text, edit)
    with pytest.warns(dsge.DSGEWarning, match="is no drift"):
        solution = model.solve()
    for call in (model.likelihood, solution.forecast, solution.smooth, model.check):
        with pytest.raises(dsge.ModelFileError, match=r"is no drift.* at line \d"):
            call(DATA)


def test_parameters_at_which_the_residual_is_no_drift_have_no_likelihood():
    model = model_from(WALK, ("mu; mu = 0.6;", "mu root; mu = 0; root = 0.5;"), ("y(-1)", "root*y(-1)"))
    with pytest.raises(dsge.ModelFileError, match="is no drift"):
        model.likelihood(LEVELS, free=["mu"])
