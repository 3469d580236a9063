"""Local identification, and the moments' Jacobian beneath it."""

import numpy as np
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.diagnosis.differences import differenced, differences_needed
from pymc_dsge.diagnosis.moment_jacobian import moment_jacobian
from pymc_dsge.kernels.moments.observables import observed_moments
from tests.differences import central_differences
from tests.dynare.cases import CASES
from tests.examples import NEW_KEYNESIAN, PRESENT_VALUE, model_from

# Only a*b matters; `idle` drives what no one observes, and `ghost` cancels, up to rounding error.
PLANTED = """var x y z w; varexo e u; parameters a b rho load idle ghost mu;
a = 0.6; b = 1.2; rho = 0.4; load = 0.3; idle = 0.5; ghost = 1.7; mu = 0;
model(linear);
  x = a*b*x(-1) + e;
  ghost*w = ghost*rho*w(-1) + ghost*load*x + ghost*u;
  y = mu + w;
  z = idle*z(-1) + x;
end;
shocks; var e; stderr 0.5; var u; stderr 0.2; end;
varobs x y;
"""
FREE = ["a", "b", "rho", "load", "idle", "ghost", "mu", "stderr_e", "stderr_u"]

WALK = """var y trend cycle; varexo e_trend e_cycle; parameters rho; rho = 0.9;
model(linear); trend = trend(-1) + e_trend; cycle = rho*cycle(-1) + e_cycle; y = trend + cycle; end;
shocks; var e_trend; stderr 0.5; var e_cycle; stderr 1; end; varobs y;"""

# The observables are an AR(2) in the difference of two levels that share a unit root, whose direction moves with c.
COINTEGRATED = """var p q gap dp; varexo e u; parameters c k r;
c = 0.7; k = 0.3; r = 0.4;
model(linear);
  p = p(-1) - k*(p(-1) - c*q(-1)) + e;
  q = q(-1) + r*(q(-1) - q(-2)) + u + 0.3*e;
  gap = p - c*q;
  dp = p - p(-1);
end;
shocks; var e; stderr 0.5; var u; stderr 0.2; end;
varobs gap dp;
"""


def test_planted_faults_are_found_and_named():
    found = model_from(PLANTED).identify(free=FREE)
    assert (found.ok, found.irrelevant, found.confounded) == (False, ["idle", "ghost"], {("a", "b"): 1})
    assert list(found.table.loc[["a", "b", "idle"], "partners"]) == ["b", "a", ""]
    assert set(found.table.loc[["rho", "load", "mu", "stderr_e", "stderr_u"], "verdict"]) == {"ok"}
    assert "cannot tell apart a, b. Fix 1 of them" in repr(found)
    assert "No moment depends on idle, ghost" in repr(found)
    assert model_from(PLANTED).identify(free=["a", "rho", "load"]).ok


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_units_of_parameters_and_observables_do_not_matter(unit):
    edits = [("a = 0.6", f"a = 0.6*{unit}"), ("a*b", f"a/{unit}*b"), ("load = 0.3", f"load = 0.3/{unit}")]
    edits += [("load*x", f"load*{unit}*x"), ("ghost = 1.7", "ghost = 1.7e-5"), ("mu + w", f"{unit**0.5}*(mu + w)")]
    first, second = (model_from(PLANTED, *changes).identify(free=FREE) for changes in ([], edits))
    assert (first.irrelevant, first.confounded) == (second.irrelevant, second.confounded)
    assert first.table[["verdict", "partners"]].equals(second.table[["verdict", "partners"]])
    measures = ["sensitivity", "collinearity", "strength"]
    np.testing.assert_allclose(first.table[measures], second.table[measures], rtol=1e-7, atol=1e-7)


def test_the_measures_are_those_of_an_ar1_in_closed_form():
    model, lags = model_from(PRESENT_VALUE), np.arange(4)

    def autocovariances(rho, size):
        return (size / (1 - 0.5 * rho)) ** 2 * rho**lags / (1 - rho**2)

    point = np.array([0.8, 0.5])
    slopes = np.array([central_differences(lambda x, h=h: autocovariances(*x)[h], point) for h in lags])
    elasticities = slopes * point / autocovariances(*point)[0]
    lengths = np.linalg.norm(elasticities, axis=0)
    cosine = elasticities[:, 0] @ elasticities[:, 1] / lengths.prod()
    table = model.identify({"rho": 0.8}, lags=3).table
    np.testing.assert_allclose(table["sensitivity"], lengths / np.sqrt(5), rtol=1e-8)
    np.testing.assert_allclose(table["collinearity"], cosine, rtol=1e-8)
    np.testing.assert_allclose(table["strength"], lengths * np.sqrt((1 - cosine**2) / 5), rtol=1e-6)
    assert "rho is weakly identified: other parameters, chiefly stderr_e" in repr(model.identify({"rho": 0.99}))


def test_too_few_moments_are_reported():
    found = model_from(PRESENT_VALUE).identify(free=["rho", "beta", "mu", "stderr_e"], lags=0)
    assert found.confounded == {("rho", "beta", "stderr_e"): 2}
    assert "only 2 such moments" in repr(found)


def test_the_verdict_is_local():
    model = model_from(PLANTED)
    assert model.identify({"b": 0.0}, free=["a", "b"]).irrelevant == ["a"]


def test_smets_wouters_is_identified_until_the_kimball_curvatures_are_freed():
    model = dsge.load("smets_wouters")
    assert model.identify().ok
    found = model.identify(free=[*model.estimated, "kimball_p", "kimball_w"])
    assert (found.irrelevant, found.confounded) == ([], {("xi_w", "kimball_w"): 1, ("xi_p", "kimball_p"): 1})


def test_a_trends_slope_counts_as_a_mean():
    edits = (
        ("beta mu;", "beta mu g;"),
        ("mu = 1;", "mu = 1; g = 0.2;"),
        ("varobs y;", "varobs y; observation_trends; y(g); end;"),
    )
    assert model_from(PRESENT_VALUE, *edits).identify(free=["g", "mu", "rho"]).ok


def test_moments_beside_a_hidden_unit_root_are_those_of_the_model_without_it():
    stationary = ("p = p(-1) - k*(p(-1) - c*q(-1)) + e", "p = -k*gap(-1) + e"), ("q(-1) + r*(q(-1) - q(-2))", "r*q(-1)")
    stationary += (("gap = p - c*q", "gap = gap(-1) + p - c*q"), ("dp = p - p(-1)", "dp = p"))
    results = []
    for edits in ((), stationary):
        program = moments_program(model_from(COINTEGRATED, *edits)._compiled, ["c", "k", "r", "stderr_u"], "")
        theta = np.array([0.7, 0.3, 0.4, 0.2])
        moments = observed_moments(program.code, program.solve(theta)[1], 3)[1]
        results.append((len(moments.hidden), moments.autocovariances, moment_jacobian(program, theta, 3)))
    assert [result[0] for result in results] == [1, 0]
    for first, second in zip(results[0][1:], results[1][1:], strict=True):
        np.testing.assert_allclose(first, second, atol=1e-11)


@pytest.mark.parametrize("name", ["growth", "loglinear", "timing"])
def test_the_small_models_are_identified(name):
    assert CASES[name].model().identify().ok


def test_a_unit_root_is_differenced_away():
    sizes = ["stderr_e_trend", "stderr_e_cycle"]
    found = model_from(WALK).identify(free=["rho", *sizes])
    assert found.ok and found.differenced == {"y": 1} and "A unit root moves y" in repr(found)
    # Without persistence, the cycle is one more error of measurement.
    noisy = model_from(WALK, ("end; varobs", "var y; stderr 0.3; end; varobs"))
    assert noisy.identify({"rho": 0.0}, free=[*sizes, "stderr_y"]).confounded == {("stderr_e_cycle", "stderr_y"): 1}
    assert model_from(PRESENT_VALUE).identify({"rho": 1.0}, free="stderr_e").differenced == {"y": 1}
    assert CASES["trend"].model().identify().differenced == {"y": 1, "c": 1}


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("logs", [False, True])
def test_the_differences_have_the_moments_of_the_closed_form(order, logs):
    """Differenced, y is the trend's shock, plus that many differences of the measurement error."""
    walk = "t(-1)" if order == 1 else "t(-1)^2/t(-2)" if logs else "2*t(-1) - t(-2)"
    text = f"""var y t; varexo e; model; t = {walk}{"*exp(e)" if logs else " + e"}; y = t; end;
    steady_state_model; t = 2; y = 2; end; shocks; var e; stderr 0.5; var y; stderr 0.3; end; varobs y;
    stoch_simul(order=1{", loglinear" * logs});"""
    compiled = model_from(text)._compiled
    assert differences_needed(compiled, ["stderr_e"]) == {"y": order}
    program = moments_program(Compiled(differenced(compiled.spec, {"y": order})), ["stderr_y"], "")
    moments = observed_moments(program.code, program.solve([0.3])[1], 2)[1]
    expected = [0.25, 0, 0] + 0.09 * np.array([2, -1, 0] if order == 1 else [6, -4, 1])
    np.testing.assert_allclose(moments.autocovariances.ravel(), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (model_from(PLANTED), {}, "no parameters to examine"),
        (model_from(PLANTED), {"free": ["rhoo"]}, "Did you mean 'rho'"),
        (model_from(PLANTED, ("varobs x y;", "")), {"free": "a"}, "no observed variables"),
        (model_from(PRESENT_VALUE), {"lags": -1}, "lags must be a whole number"),
        (model_from(PRESENT_VALUE), {"parameters": {"rho": 1.0}}, "a unit root moves y"),
        (model_from(PRESENT_VALUE), {"parameters": {"stderr_e": 0.0}}, "no shock moves y"),
        (model_from(PRESENT_VALUE), {"parameters": xr.Dataset({"rho": ("draw", [0.1, 0.2])})}, "at one point"),
        (model_from(NEW_KEYNESIAN), {"parameters": {"phi": 0.5}}, "no unique stable solution"),
        (model_from(WALK, ("trend(-1)", "-trend(-1)")), {"free": "rho"}, "needs stationary observables"),
    ],
)
def test_bad_input(model, arguments, message):
    with pytest.raises(dsge.DSGEError, match=message):
        model.identify(**arguments)
