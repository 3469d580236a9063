"""Large, badly scaled and non-stationary models, against closed forms."""

import pickle

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.kernels.solve.program import Section, section
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
    quarterly,
)

TERM_STRUCTURE = """
@#define countries = 1:4
@#for c in countries
  var i@{c} level@{c} long@{c} average@{c}; varexo e@{c} u@{c};
@#endfor
model(linear);
@#for c in countries
  level@{c} = level@{c}(-1) + u@{c};
  i@{c} - level@{c} = @{0.95 + c/100}*(i@{c}(-1) - level@{c}(-1)) + e@{c};
  40*long@{c} = i@{c}
  @#for k in 1:39
    + i@{c}(+@{k})
  @#endfor
  ;
  40*average@{c} = long@{c}
  @#for k in 1:39
    + long@{c}(-@{k})
  @#endfor
  ;
@#endfor
end;
"""


def test_forty_quarter_term_structures_with_unit_roots():
    model = model_from(TERM_STRUCTURE)
    assert len(model._compiled.system.variables) > 300
    responses, horizons = model.solve().irf(60, size="unit"), np.arange(60)
    for country in range(1, 5):
        rho = 0.95 + country / 100
        long = rho**horizons * (1 - rho**40) / (40 * (1 - rho))
        own = responses.sel(variable=[f"long{country}", f"average{country}"])
        np.testing.assert_allclose(
            own.sel(shock=f"e{country}"), [long, np.convolve(long, np.ones(40) / 40)[:60]], atol=1e-12
        )
        np.testing.assert_allclose(own.sel(shock=f"u{country}")[0], 1, atol=1e-12)
    assert "4 unit roots, counted as stable" in " ".join(model.check().notes)


BROCK_MIRMAN = """
var c k z; varexo e; parameters alpha beta scale;
alpha = 0.35; beta = 0.97; scale = SCALE;
model;
  1/c = beta*alpha*scale*exp(z(+1))*k^(alpha - 1)/c(+1);
  c + k = scale*exp(z)*k(-1)^alpha;
  z = 0.9*z(-1) + e;
end;
initval; GUESS end;
"""


@pytest.mark.parametrize(
    ("scale", "guess"),
    [
        (1, "c = 1; k = 1;"),
        (1, "c = 50; k = 0.001;"),
        (1, ""),
        (1e4, "c = 5e5; k = 1e5;"),
        (1e-3, "c = 1e-5; k = 1e-5;"),
    ],
)
@pytest.mark.parametrize("alpha", [0.35, 0.05, 0.5])
def test_numerical_steady_state_from_poor_guesses_and_far_from_the_calibration(scale, guess, alpha):
    solution = model_from(BROCK_MIRMAN, ("SCALE", str(scale)), ("GUESS", guess)).solve({"alpha": alpha})
    k = (alpha * 0.97 * scale) ** (1 / (1 - alpha))
    np.testing.assert_allclose(solution.steady_state[:2], [k * (1 / (alpha * 0.97) - 1), k], rtol=1e-7)
    np.testing.assert_allclose(
        solution.irf(2, size="unit").sel(shock="e", variable="k"), [k, k * (alpha + 0.9)], rtol=1e-7
    )


def test_a_steady_state_that_the_equations_leave_free_is_pointed_out():
    model = model_from("var a b; varexo e; model; a = a(-1)*exp(e); b = 2*a; end; initval; a = 1; b = 1; end;")
    with pytest.warns(dsge.DSGEWarning, match="do not pin down the steady state of"):
        a, b = model.solve().steady_state.values
    assert b == pytest.approx(2 * a)


@pytest.mark.filterwarnings("error")
def test_a_unit_root_that_no_observable_sees_is_not_even_filtered():
    data = new_keynesian_data()
    plain = model_from(NEW_KEYNESIAN).likelihood(data)
    priced = model_from(NEW_KEYNESIAN, ("i u g;", "i u g p;"), ("u = rho_u", "p = p(-1) + pi; u = rho_u")).likelihood(
        data
    )
    assert section(priced._program.code, Section.FILTERED).size == 2
    for found, expected in zip(
        priced.value_and_grad(plain.calibrated), plain.value_and_grad(plain.calibrated), strict=True
    ):
        np.testing.assert_allclose(found, expected, rtol=1e-10)


WALK = """var y dy; varexo e; parameters rho; rho = 1;
model(linear); y = rho*y(-1) + e; dy = y - y(-1); end;
shocks; var e; stderr 0.5; end; varobs y;
"""
STEPS = np.random.default_rng(0).normal(size=30)


def test_a_unit_root_that_cancels_from_the_observables_needs_no_diffuse_start():
    likelihood = model_from(WALK, ("varobs y", "varobs dy")).likelihood(quarterly(STEPS, ["dy"]))
    assert likelihood([]) == pytest.approx(stats.norm.logpdf(STEPS, 0, 0.5).sum(), rel=1e-12)


def test_a_non_stationary_observable_starts_diffuse_with_a_notice():
    data = quarterly(100 + STEPS.cumsum(), ["y"])
    with pytest.warns(dsge.DSGEWarning, match="A unit root moves y, so the filter starts diffuse"):
        likelihood = model_from(WALK).likelihood(data)
    assert likelihood([]) == pytest.approx(stats.norm.logpdf(STEPS[1:], 0, 0.5).sum() + stats.norm.logpdf(0), rel=1e-12)
    assert "no stationary start" in model_from(WALK).likelihood(data, initial_state="stationary").explain([])


@pytest.mark.filterwarnings("error")
def test_a_root_that_is_one_only_at_the_calibration_is_no_unit_root():
    likelihood = model_from(WALK).likelihood(quarterly(STEPS, ["y"]), free=["rho"])
    assert likelihood([1.0]) == -np.inf
    assert likelihood([0.0]) == pytest.approx(stats.norm.logpdf(STEPS, 0, 0.5).sum())


def test_a_state_that_matters_only_in_another_regime_is_filtered_there():
    text = """var pi b; varexo e u; parameters phi root; phi = 1.5; root = 0.5;
    model(linear); pi(+1) = phi*pi + e; b = root*b(-1) - pi + u; end;
    shocks; var e = 1; var u = 1; end; varobs pi;"""
    data = quarterly(STEPS, ["pi"])
    fiscal = model_from(text, ("phi = 1.5; root = 0.5", "phi = 0.5; root = 1.5")).likelihood(data)([])
    assert model_from(text).likelihood(data, free=["phi", "root"])([0.5, 1.5]) == pytest.approx(fiscal, rel=1e-12)
    assert np.isfinite(fiscal)


def test_models_and_likelihoods_can_be_pickled():
    model, data = pickle.loads(pickle.dumps(model_from(NEW_KEYNESIAN))), new_keynesian_data()
    likelihood = model.likelihood(data)
    assert pickle.loads(pickle.dumps(likelihood))(likelihood.calibrated) == likelihood(likelihood.calibrated) > -np.inf


@pytest.mark.parametrize("calibration", ["rho = 0.5;", "rho = 1;", ""])
def test_a_unit_root_from_a_value_that_every_draw_shares_starts_diffuse(calibration):
    data, sizes = quarterly(100 + STEPS.cumsum(), ["y"]), np.array([0.5, 2.0])
    draws = xr.Dataset({"rho": ("draw", [1.0, 1.0]), "stderr_e": ("draw", sizes)})
    with pytest.warns(dsge.DSGEWarning, match="A unit root moves y, so the filter starts diffuse"):
        terms = model_from(WALK, ("rho = 1;", calibration)).solve(draws).filter(data)["log_likelihood"]
    np.testing.assert_allclose(terms[:, 1:], stats.norm.logpdf(STEPS[1:], 0, sizes[:, None]), rtol=1e-10)


@pytest.mark.filterwarnings("ignore:A unit root moves")
def test_a_unit_root_that_is_passed_in_has_the_diffuse_scale_of_one_in_the_file():
    edits = [("y dy;", "y dy z;"), ("dy = y - y(-1);", "dy = y - y(-1); z = 0.5*z(-1) + y;")]
    data = quarterly(STEPS.cumsum(), ["y"])
    solution = model_from(WALK, ("rho = 1", "rho = 0.5"), *edits).solve({"rho": 1})
    terms = solution.filter(data, initial_state="diffuse")["log_likelihood"]
    assert terms.sum() == pytest.approx(model_from(WALK, *edits).likelihood(data)([]), rel=1e-12)


def test_prefilter_is_judged_at_the_mean_that_is_passed_in():
    data = present_value_data()
    terms = model_from(PRESENT_VALUE).solve({"mu": 0}).filter(data, prefilter=True)["log_likelihood"]
    assert terms.sum() == pytest.approx(present_value_likelihood(data - data.mean(), 0.6, 0.5, 0.0), rel=1e-12)
    with pytest.raises(dsge.DSGEError, match="steady state of y is not zero"):
        model_from(PRESENT_VALUE, (" mu = 1;", "")).solve({"mu": 1}).filter(data, prefilter=True)


@pytest.mark.filterwarnings("ignore:A unit root moves")
def test_forecasts_are_evaluated_at_a_unit_root_that_is_passed_in():
    data, options = quarterly(100 + STEPS.cumsum(), ["y"]), {"first_origin": "2006Q1", "cores": 1, "progress": False}
    passed = dsge.evaluate_forecasts(model_from(WALK, ("rho = 1", "rho = 0.5")), data, parameters={"rho": 1}, **options)
    written = dsge.evaluate_forecasts(model_from(WALK), data, **options)
    assert not passed.failures
    xr.testing.assert_allclose(passed.to_dataset(), written.to_dataset())
