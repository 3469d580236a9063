"""A model gives the same results in whatever units its variables, equations and observables are written."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pymc_dsge.kernels.linalg.units import column_units
from tests.examples import model_from

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

EQUATIONS = {
    "x": "x(+1) - (i - pi(+1) - 0.5) + g",
    "pi": "0.6*pi(+1) + 0.3*pi(-1) + kappa*x + 0.1 + e_u",
    "i": "0.5*i(-1) + 0.5*(1.5 + 1.8*(pi - 1)) + e_i",
    "g": "rho*g(-1) + e_g",
    "trend": "ROOT*trend(-1) + kappa*g(-1) + e_t",
    "output": "trend + x",
    "wealth": "0.5*wealth(-1) + rho*trend(-1) + e_w",
}
OBSERVED = ["output", "pi", "i", "wealth"]
DATA = pd.DataFrame(np.random.default_rng(0).normal(1, 0.5, (12, 4)), columns=OBSERVED)
POINT = [0.15, 0.6]
exponents = st.lists(st.integers(-7, 7), min_size=len(EQUATIONS), max_size=len(EQUATIONS))


def model_in(units, weights, root):
    """Each variable is its unit times that of the plain model."""
    lines = [f"{w:g}*({name}) = {w:g}*({right});" for (name, right), w in zip(EQUATIONS.items(), weights, strict=True)]
    pattern = rf"\b({'|'.join(EQUATIONS)})\b(\([-+]1\))?"
    block = re.sub(pattern, lambda match: f"({match[0]}/{units[match[1]]:g})", "\n".join(lines))
    sizes = " ".join(f"var e_{name}; stderr 0.3;" for name in "uigtw")
    return model_from(
        f"var {' '.join(EQUATIONS)}; varexo e_u e_i e_g e_t e_w; parameters kappa rho; kappa = 0.1; rho = 0.7;"
        f"model(linear); {block.replace('ROOT', root)} end; shocks; {sizes} end; varobs {' '.join(OBSERVED)};"
        "estimated_params; kappa, 0.1; rho, 0.7; end;"
    )


def results(units, weights, root):
    """In the plain model's units."""
    model, scale = model_in(units, weights, root), np.array(list(units.values()))
    data, solution = DATA * [units[name] for name in OBSERVED], model.solve({"kappa": POINT[0], "rho": POINT[1]})
    value, gradient = model.likelihood(data).value_and_grad(POINT)
    terms, forecast = solution.filter(data)["log_likelihood"].values, solution.forecast(data, 3, quantiles=())
    assert terms.sum() == pytest.approx(value, abs=1e-6)
    # As in Dynare, a diffuse level is measured along a direction of length one in the model's own units.
    direction = np.array([units["trend"], units["wealth"] * 2 * POINT[1]]) * (root == "1")
    length = np.linalg.norm(direction) or 1.0
    return {
        "value": value + len(DATA) * np.log([units[name] for name in OBSERVED]).sum() - np.log(length),
        "gradient": gradient - [0.0, direction[1] ** 2 / POINT[1] / length**2],
        "steady": solution.steady_state.values[:4] / scale[:4],
        "responses": solution.irf(6).transpose(..., "variable").values / scale,
        "std": solution.moments()["std"].values / scale,
        "shares": solution.fevd([4, np.inf]).values,
        "smoothed": solution.smooth(data)["variables"].values / scale,
        "forecast": np.array([forecast["mean"].values, forecast["sd"].values]) / scale,
    }


@pytest.mark.parametrize("root", ["0.9", "1"])
@settings(derandomize=True, database=None, deadline=None, max_examples=25)
@given(exponents, exponents)
def test_results_do_not_depend_on_units(root, variables, equations):
    plain = results(dict.fromkeys(EQUATIONS, 1.0), [1.0] * len(EQUATIONS), root)
    found = results(dict(zip(EQUATIONS, 10.0 ** np.array(variables), strict=True)), 10.0 ** np.array(equations), root)
    for name, values in plain.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-6, atol=1e-7, err_msg=name)


GROWTH = """var c k y a lam; varexo e; parameters A; A = 1;
model;
  lam = c^(-2);
  lam = 0.99*lam(+1)*(0.33*y(+1)/k + 0.975);
  y = A*exp(a)*k(-1)^0.33;
  k = y - c + 0.975*k(-1);
  a = 0.9*a(-1) + e;
end;
BLOCK; a = 0; k = (0.33*A/(1/0.99 - 0.975))^(1/0.67); y = A*k^0.33; c = y - 0.025*k; lam = c^(-2); end;
shocks; var e; stderr 0.01; end;"""


@pytest.mark.parametrize("size", [1e-4, 1e3, 1e5, 1e8])
@pytest.mark.parametrize("block", ["steady_state_model", "initval"])
def test_a_growth_model_in_levels(block, size):
    """The response of c is that of the log-linear model, solved by time iteration."""
    rent, ratio = 1 / 0.99 - 0.975, (1 / 0.99 - 0.975) / 0.33
    lead = np.array([[2, 0, -0.99 * rent], [0, 0, 0], [0, 0, 0]])
    now = np.array([[-2, 0.99 * rent * 0.67, 0], [ratio - 0.025, 1, -ratio], [0, 0, 1]])
    transition = np.zeros((3, 3))
    for _ in range(2000):
        transition = np.linalg.solve(lead @ transition + now, np.diag([0, 1 / 0.99, 0.9]))
    edits = [("BLOCK", block), ("A = 1;", f"A = {size / 1.5 if block == 'initval' else 1};")]
    solution = model_from(GROWTH, *edits).solve({"A": size})
    levels = solution.steady_state
    impact = solution.irf(1, variables="c").item() / levels.sel(variable="c").item()
    assert impact == pytest.approx(np.linalg.solve(lead @ transition + now, [0, 0, 0.01])[0], rel=1e-8)
    relative = (solution.moments()["std"] / levels).sel(variable=["c", "lam"]).values
    assert relative[1] == pytest.approx(2 * relative[0], rel=1e-8)


def test_a_coefficient_that_is_rounding_error_sets_no_units():
    text = """var x y; varexo e u; parameters tiny; tiny = 0;
    model(linear); x = 0.5*x(+1) + 0.3*x(-1) + e; y = 0.6*y(+1) + 0.2*y(-1) + tiny*x + u; end;
    shocks; var e = 1; var u = 1; end;"""
    plain, noisy = (model_from(text).solve({"tiny": tiny}) for tiny in (0.0, 1e-17))
    np.testing.assert_allclose(noisy.moments()["corr"], plain.moments()["corr"], atol=1e-12)


@pytest.mark.parametrize("level", [1e-26, 1e-118])
def test_a_steady_state_that_is_rounding_error_sets_no_units(level):
    """Debt is zero but for what a solver left, so that its interest and growth have coefficients of that size."""
    text = """var b r p g y; varexo e u v; parameters level; level = 0;
    model(linear);
      b = 0.5*b(-1) + y - level*(r(-1) - p - g + r - p(-1) - g(-1));
      r = 0.5*r(-1) + 0.8*p + 0.1*y + e; p = 0.9*p(+1) + 0.2*y + u; g = 0.5*g(-1) + v;
      y = y(+1) - r + p(+1) + g + level*b(-1);
    end; shocks; var e = 1; var u = 1; var v = 1; end;"""
    plain, noisy = (model_from(text).solve({"level": x}) for x in (0.0, level))
    np.testing.assert_allclose(noisy.irf(8), plain.irf(8), atol=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_units_leave_every_equation_a_variable_to_determine(seed):
    """A well-conditioned matrix stays of full rank, however much rounding error stands where it has zeros."""
    rng = np.random.default_rng(seed)
    A = np.eye(12) + 0.2 * rng.normal(size=(12, 12)) * (rng.random((12, 12)) < 0.15)
    A[:, 0], A[0, 0] = 0.0, 1.0
    A[0, 1:] += 1e-26 * (A[0, 1:] == 0) * (rng.random(11) < 0.6)
    A = np.ascontiguousarray(A[rng.permutation(12)])
    scaled = A * column_units(A).T
    assert np.linalg.cond(scaled / abs(scaled).max(axis=1, keepdims=True)) < 1e7
