"""Each way of having no solution or no likelihood: -inf in the kernel, and one clear sentence outside."""

import numpy as np
import pytest

import pymc_dsge as dsge
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data

DATA = new_keynesian_data()
TAYLOR = "i = phi*pi + e_i;"

FAULTS = {
    "passive policy": (
        [("phi = 1.5", "phi = 0.95")],
        r"line 5: .*1 root lies outside the unit circle, but 2 variables look forward \(x, pi\).*"
        r"line 8 \('Taylor'\).*There is one with phi = 1.04",
    ),
    "explosive shock": (
        [("rho_u = 0.5", "rho_u = 1.05")],
        r"3 roots lie outside.*equations for u: line 9.*rho_u = 0.955",
    ),
    "misdated stock": (
        [("var x pi i u g;", "var x pi i u g k;"), (TAYLOR, TAYLOR + " k(+1) = 0.9*k + x;")],
        r"If k is a stock, date it k\(-1\) where it is used",
    ),
    "repeated equation": (
        [(TAYLOR, "2*pi = 2*beta*pi(+1) + 2*kappa*x + 2*u;")],
        r"redundant equation.*One of these follows from the others: line 7 \('Phillips'\), line 8",
    ),
    "division by zero": ([("kappa*x", "x/kappa"), ("kappa = 0.2", "kappa = 0")], r"not finite.*line 7 \('Phillips'\)"),
    "drift": ([("u = rho_u*u(-1)", "u = 0.1 + u(-1)")], "no steady state.*diffuse_filter"),
    "wrong closed form": (
        [("shocks;", "steady_state_model; x = 0; pi = 0.1; i = 0.1; u = 0; g = 0; end; shocks;")],
        r"not at rest.*-0.05 at line 8 \('Taylor'\), 0.001 at line 7",
    ),
    "no real root": (
        [("model(linear)", "model"), ("u = rho_u*u(-1)", "exp(u) = -1 + 0*u(-1)")],
        "no steady state that could be found from initval.*line 9",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_no_solution(fault):
    edits, message = FAULTS[fault]
    model = model_from(NEW_KEYNESIAN, *edits)
    with pytest.raises(
        dsge.SolutionError, match=f"(?s)small.mod, (?=line 5).*{message.removeprefix('line 5: ')}"
    ) as caught:
        model.solve()
    likelihood = model.likelihood(DATA, free=["stderr_e_g"])
    value, gradient = likelihood.value_and_grad([0.3])
    assert (likelihood([0.3]), value, *gradient) == (-np.inf, -np.inf, 0)
    assert likelihood.explain([0.3]) == str(caught.value)


def test_impossible_correlations():
    model = model_from(NEW_KEYNESIAN, ("0.25; end;", "0.25; corr e_u, e_g = 0.9; corr e_u, e_i = 0.1; end;"))
    with pytest.raises(dsge.SolutionError, match=r"not positive semi-definite.*corr_e_u_e_g"):
        model.solve({"corr_e_u_e_i": 0.9})


def test_stochastic_singularity_names_observables_and_date():
    likelihood = model_from(NEW_KEYNESIAN, (TAYLOR, "i = phi*pi + 0*e_i;")).likelihood(
        DATA.mask(DATA.eq(DATA["i"][:5], axis=0))
    )
    assert likelihood(likelihood.calibrated) == -np.inf
    assert "singular at 2001Q2: it predicts a combination of pi, i without error" in likelihood.explain(
        likelihood.calibrated
    )


def test_more_series_than_shocks_pass_if_never_seen_together():
    data = DATA.copy()
    data.iloc[::2, 1] = data.iloc[1::2, 2] = np.nan
    assert model_from(NEW_KEYNESIAN, ("stderr 0.25", "stderr 0")).check(data).ok


def test_no_parameter_value_gives_nan_or_an_exception():
    model = model_from(NEW_KEYNESIAN)
    rng, odd = np.random.default_rng(0), [0, 1, -1, np.nan, np.inf, -np.inf, 1e300, 1e-300, 1e150, 1e-160, 1 - 1e-9]
    for data in (DATA, DATA.mask(DATA > 1)):
        likelihood, finite = model.likelihood(data, free=list(model.parameters)), 0
        for _ in range(3000):
            theta = np.where(rng.random(8) < 0.2, rng.choice(odd, 8), likelihood.calibrated)
            value = likelihood.value_and_grad(theta)[0]
            assert value < np.inf
            finite += value > -np.inf
        assert 500 < finite < 2500


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.solve({"kapa": 1}), "no parameter 'kapa'. Did you mean 'kappa'"),
        (lambda model: model.solve({"e_u": 1}), "A shock's size is 'stderr_e_u'"),
        (lambda model: model.solve({"kappa": "a"}), "must be one real number"),
        (lambda model: model.solve({"kappa": np.nan}), "no finite value: kappa"),
        (lambda model: model.likelihood(DATA)([1, 2]), "vector of 4 values"),
        (lambda model: model.likelihood(DATA)({"kappa": 1}), "differs in phi, rho_g, stderr_e_g"),
        (lambda model: model.likelihood(DATA.drop(columns="pi")), "pi"),
        (lambda model: model.likelihood(DATA.to_numpy()), "must be a DataFrame"),
        (lambda model: model.likelihood(), "names no datafile"),
        (lambda model: model.likelihood(DATA, presample=80), "No observations are left"),
        (lambda model: model.likelihood(DATA, nobs=81), "the data have 80 rows"),
        (lambda model: dsge.load("smets_woters"), "Did you mean 'smets_wouters'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(dsge.DSGEError, match=message):
        call(model_from(NEW_KEYNESIAN))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("kappa*x", "kappa*x*pi"), r"line 7: this equation is not linear"),
        (("beta = 0.99; ", ""), "line 3: the model uses parameters that have no value: beta"),
    ],
)
def test_faults_of_the_file(edit, message):
    with pytest.raises(dsge.ModelFileError, match=f"small.mod, {message}"):
        model_from(NEW_KEYNESIAN, edit).solve()


def test_a_value_computed_on_reading_stays_and_is_pointed_out():
    model = model_from(NEW_KEYNESIAN, ("rho_g = 0.7", "rho_g = 1.4*rho_u"))
    with pytest.warns(dsge.DSGEWarning, match=r"rho_g \(from rho_u\)"):
        response = model.solve({"rho_u": 0.1}).irf(2, size="unit")
    assert response.sel(shock="e_g", variable="g", horizon=1) == pytest.approx(0.7)
