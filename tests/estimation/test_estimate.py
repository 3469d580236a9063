"""dsge.estimate and what is made of its result, against quadrature."""

import arviz as az
import numpy as np
import pymc as pm
import pytest
import xarray as xr
from scipy import optimize, special, stats

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.compat import PYMC_6
from pymc_dsge.core.densities import inverse_gamma1_parameters
from pymc_dsge.io.runs import write_run
from tests.differences import central_differences
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
    present_value_posterior,
)

# A normal prior on rho, so that some of it is explosive, cut off by a bound as well.
MODEL = model_from(PRESENT_VALUE, ("rho, beta_pdf, 0.5, 0.2;", "rho, 0.5, 0, 1.9, normal_pdf, 0.6, 0.5;"))
DATA = present_value_data()
RHO = stats.norm(0.6, 0.5)
S, NU = inverse_gamma1_parameters(0.5, 0.3)


def log_prior(rho, size):
    return RHO.logpdf(rho) + stats.invgamma.logpdf(size**2, NU / 2, scale=S / 2) + np.log(2 * size)


def log_posterior(x):
    return present_value_likelihood(DATA, *x) + log_prior(*x)


EVIDENCE, MEANS, SDS = present_value_posterior(DATA, log_prior)
MODE = optimize.minimize(lambda x: -log_posterior(x), MEANS, method="Nelder-Mead", tol=1e-12).x
QUICK = {"chains": 2, "cores": 1, "seed": 1, "progress": False}
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.fixture(scope="module")
def runs():
    return {name: dsge.estimate(MODEL, DATA, sampler=name, **QUICK) for name in ("nuts", "smc", "metropolis")}


@pytest.mark.parametrize("sampler", ["nuts", "smc", "metropolis"])
def test_each_sampler_finds_the_posterior_and_saves_whole(runs, sampler, tmp_path):
    table = dsge.summary(runs[sampler])
    assert list(table.index) == ["rho", "stderr_e"]
    assert (abs(table["mean"] - MEANS) < 4 * table["mcse_mean"]).all()
    np.testing.assert_allclose(table["sd"], SDS, rtol=0.12)
    write_run(runs[sampler], tmp_path)
    xr.testing.assert_identical(dsge.open_run(tmp_path).idata, runs[sampler])


def test_a_seed_gives_the_same_draws_again_and_the_summary_is_printed(runs, capsys):
    """tests/jobs/test_executors.py does so across processes."""
    again = dsge.estimate(MODEL, DATA, **{**QUICK, "progress": True})
    xr.testing.assert_equal(again["posterior"], runs["nuts"]["posterior"])
    assert capsys.readouterr().out.split()[:6] == ["mean", "sd", "q05", "q95", "ess_bulk", "r_hat"]


@pytest.mark.parametrize("convention", ["dynare", "renormalised"])
@pytest.mark.parametrize(("sampler", "method"), [("smc", None), ("nuts", None), ("metropolis", "harmonic_mean")])
def test_evidence_is_within_its_standard_errors(runs, sampler, method, convention):
    found = dsge.evidence(runs[sampler], method, convention=convention)
    expected = EVIDENCE - (np.log(RHO.cdf(1) - RHO.cdf(0)) if convention == "renormalised" else 0)
    assert found.method == method or found.method == {"smc": "smc", "nuts": "bridge"}[sampler]
    assert abs(found.log_marginal_likelihood - expected) < 3.5 * found.standard_error < 0.3


def test_mode_and_laplace_are_those_of_the_parameters_own_units(runs):
    hessian = [central_differences(lambda x, i=i: central_differences(log_posterior, x)[i], MODE, 1e-3) for i in (0, 1)]
    expected = log_posterior(MODE) + np.log(2 * np.pi) - 0.5 * np.linalg.slogdet(hessian)[1]
    mode = dsge.find_mode(runs["nuts"])
    np.testing.assert_allclose(mode[["rho", "stderr_e"]], MODE, atol=1e-5)
    assert mode.attrs["log_posterior"] == pytest.approx(log_posterior(MODE), abs=1e-7)
    found = dsge.evidence(runs["nuts"], "laplace")
    assert [mode.attrs["laplace"], found.log_marginal_likelihood] == pytest.approx([expected] * 2, abs=1e-3)
    assert found.standard_error is None


def test_two_steps_hold_a_block_and_the_solution_knows_it(runs, tmp_path):
    second = dsge.estimate(MODEL, DATA, fixed={"rho": 0.3}, sampler="smc", **QUICK)
    assert dsge.find_mode(second)["rho"] == 0.3
    size = np.linspace(0.2, 1.5, 2000)
    heights = np.exp(present_value_likelihood(DATA, 0.3, size) + log_prior(0.3, size) - RHO.logpdf(0.3))
    table = dsge.summary(second)
    assert list(table.index) == ["stderr_e"]
    assert table["mean"].item() == pytest.approx(np.average(size, weights=heights), abs=4 * table["mcse_mean"].item())
    np.testing.assert_allclose(MODEL.solve(second).irf(2, size="unit").sel(variable="x", horizon=1), 0.3)

    write_run(second, tmp_path)
    both = {"free": runs["nuts"], "held": dsge.open_run(tmp_path).idata}
    compared = dsge.compare(both, "bridge", prior_probabilities={"free": 1, "held": 3})
    odds = 3 * np.trapezoid(heights, size) / np.exp(EVIDENCE)
    assert compared.loc["held", "probability"] == pytest.approx(odds / (1 + odds), abs=0.01)
    assert compared["log_bayes_factor"].diff().abs().iloc[1] == pytest.approx(abs(np.log(odds / 3)), abs=0.05)


def test_hierarchical_priors():
    def priors():
        pm.Deterministic("rho", pm.math.sigmoid(pm.Normal("logit", pm.Normal("centre", 0, 0.6), 0.8)))
        dsge.InvGamma1("stderr_e", s=S, nu=NU)

    def log_logit_normal(rho, size):
        return (
            log_prior(rho, size) - RHO.logpdf(rho) + stats.norm.logpdf(np.log(rho / (1 - rho))) - np.log(rho - rho**2)
        )

    evidence, means, _ = present_value_posterior(DATA, log_logit_normal)
    idata = dsge.estimate(MODEL, DATA, priors=priors, sampler="smc", **QUICK)
    table = dsge.summary(idata).loc[["rho", "stderr_e"]]
    assert (abs(table["mean"] - means) < 4 * table["mcse_mean"]).all()
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(evidence, abs=0.15)
    assert dsge.evidence(idata, "bridge", priors=priors).log_marginal_likelihood == pytest.approx(evidence, abs=0.05)
    with pytest.raises(dsge.DSGEError, match="same priors"):
        dsge.evidence(idata, "bridge")


@pytest.mark.parametrize("plain", [True, False])
def test_a_transform_bounds_a_prior_as_it_does_in_pymc(plain):
    def priors():
        rho = pm.Normal("rho", 0.6, 0.5, transform=pm.distributions.transforms.Interval(0, 0.3))
        return None if plain else pm.Deterministic("twice", 2 * rho)

    rho = (np.arange(300) + 0.5) / 1000
    heights = present_value_likelihood(DATA, rho, 0.5) + RHO.logpdf(rho)
    idata = dsge.estimate(MODEL, DATA, priors=priors, sampler="smc" if plain else "metropolis", **QUICK)
    mean, error = dsge.summary(idata).loc["rho", ["mean", "mcse_mean"]]
    assert mean == pytest.approx(special.softmax(heights) @ rho, abs=4 * error)
    found = dsge.evidence(idata, priors=None if plain else priors)
    assert abs(found.log_marginal_likelihood - special.logsumexp(heights, b=1e-3)) < 3.5 * found.standard_error < 0.3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda tree: tree["observed_data"]["y"].values.__setitem__(3, 9.0), "their data differ in y"),
        (lambda tree: tree["constant_data"].__setitem__("y_presample", 4), "2000-01-01 to .* and 2001-01-01"),
        (lambda tree: tree["observed_data"].coords.__setitem__("observable", ["z"]), "only one of them observes y, z"),
    ],
)
def test_runs_on_different_data_are_not_compared(runs, change, message):
    other = runs["smc"].copy(deep=True)
    change(other)
    with pytest.raises(dsge.DSGEError, match=message):
        dsge.compare({"one": runs["smc"], "other": other})


def test_a_posterior_against_the_boundary_is_reported_in_plain_words():
    with pytest.warns(dsge.DSGEWarning) as caught:
        model = model_from(NEW_KEYNESIAN, ("phi, normal_pdf, 1.6, 0.2;", "phi, normal_pdf, 1, 0.02;"))
        dsge.estimate(model, new_keynesian_data(), draws=150, tune=150, **QUICK)
    said = " ".join(str(warning.message) for warning in caught)
    assert "ran into parameters with no unique stable solution" in said
    assert "too few effective draws" in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sampler": "gibbs"}, "sampler must be one of"),
        ({"draws": -5}, "draws must be a whole number"),
        ({"fixed": {"rhoo": 0.1}}, "Did you mean 'rho'"),
        ({"fixed": {"rho": 1.2}}, "no unique stable solution"),
        ({"priors": lambda: (pm.Beta("rho", 2, 2), pm.Data("mu", 2.0))}, "set mu without a distribution.*fixed="),
        ({"priors": lambda: pm.Normal("nothing")}, "None of the priors"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(dsge.DSGEError, match=message):
        dsge.estimate(MODEL, DATA, progress=False, **arguments)


def test_the_log_likelihood_by_period_is_there_for_arviz(runs):
    idata = runs["nuts"].copy()
    dsge.add_log_likelihood(idata)
    rho, size = (idata["posterior"][name].values for name in ("rho", "stderr_e"))
    so_far = idata["log_likelihood"]["y"].cumsum("time")
    for periods in (1, 7, 40):
        np.testing.assert_allclose(so_far[..., periods - 1], present_value_likelihood(DATA[:periods], rho, size))
    assert az.loo(idata if PYMC_6 else az.InferenceData.from_datatree(idata)).n_data_points == 40
