"""PyMC's own functions on dsge.DSGE, with no special arguments, against a posterior known by quadrature."""

import numpy as np
import pymc as pm
import pytest
from scipy import optimize, stats

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from pymc_dsge.results.groups import as_tree, smc_stages
from tests.examples import (
    PRESENT_VALUE,
    model_from,
    present_value_data,
    present_value_likelihood,
    present_value_posterior,
)

DATA = present_value_data()
QUIET = {"progressbar": False, "random_seed": 1}


def log_prior(rho, size):
    return stats.beta.logpdf(rho, 3, 3) + stats.invgamma.logpdf(size**2, 2, scale=0.4) + np.log(2 * size)


EVIDENCE, MEANS, SDS = present_value_posterior(DATA, log_prior)


@pytest.fixture(scope="module")
def context():
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        dsge.DSGE("y", model_from(PRESENT_VALUE), observed=DATA)
    return context


def assert_is_the_posterior(idata):
    table = dsge.summary(idata).loc[["rho", "stderr_e"]]
    assert (table["ess_bulk"] > 200).all()
    assert (abs(table["mean"] - MEANS) < 4 * table["mcse_mean"]).all()
    np.testing.assert_allclose(table["sd"], SDS, rtol=0.15)


STEPS = {
    "default": dict,
    "nuts": lambda: {"step": pm.NUTS()},
    "metropolis": lambda: {"step": pm.Metropolis()},
    "demetropolisz": lambda: {"step": pm.DEMetropolisZ()},
    "random walk": lambda: {"step": dsge.RandomWalk()},
    "random walk within gibbs": lambda: {"step": [dsge.RandomWalk([rv]) for rv in pm.modelcontext(None).free_RVs]},
}


@pytest.mark.parametrize("step", STEPS)
def test_sample(context, step):
    # Other processes are slow to start, and one step shows that the Op and our own step method reach them.
    cores = 2 if step in ("default", "random walk") else 1
    with context:
        assert_is_the_posterior(pm.sample(2000, chains=2, cores=cores, **STEPS[step](), **QUIET))


@pytest.mark.parametrize("kernel", [{}, {"kernel": dsge.HamiltonianKernel}], ids=["stock", "hamiltonian"])
def test_sample_smc(context, kernel):
    with context:
        idata = pm.sample_smc(1000, chains=2, cores=2 if kernel else 1, **kernel, **QUIET)
    assert_is_the_posterior(idata)
    by_chain = np.nanmax(smc_stages(as_tree(idata), "log_marginal_likelihood"), axis=1)
    np.testing.assert_allclose(by_chain, EVIDENCE, atol=0.2)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.15)


def test_smcs_evidence_under_a_files_bounds_needs_no_pymc_model():
    model = model_from(PRESENT_VALUE, ("rho, beta_pdf", "rho, 0.6, 0.5, 1, beta_pdf"))
    with pm.Model():
        dsge.declare_priors(model)
        dsge.DSGE("y", model, observed=DATA)
        idata = pm.sample_smc(1000, chains=2, cores=1, **QUIET)
    rho, size = (density.uncut for density in file_densities(model._compiled.spec).values())
    expected, *_ = present_value_posterior(
        DATA, lambda a, b: np.where(a > 0.5, rho.logpdf(a), -np.inf) + size.logpdf(b)
    )
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(expected, abs=0.15)


def test_find_map(context):
    expected = optimize.minimize(
        lambda x: -present_value_likelihood(DATA, *x) - log_prior(*x), MEANS, method="Nelder-Mead", tol=1e-10
    )
    with context:
        found = pm.find_MAP(progressbar=False)
    found = found if isinstance(found, dict) else found.posterior
    np.testing.assert_allclose(np.ravel([found["rho"], found["stderr_e"]]), expected.x, atol=1e-4)


@pytest.mark.filterwarnings("error")
def test_prior_and_posterior_predictive_draws_follow_their_parameters(context):
    with context:
        prior = pm.sample_prior_predictive(1500, random_seed=1)
        again = pm.sample_posterior_predictive(as_tree(prior)["prior"].to_dataset(), **QUIET)
    rho, size = prior.prior["rho"], prior.prior["stderr_e"]
    for y in (prior.prior_predictive["y"], again.posterior_predictive["y"]):
        assert y.dims == ("chain", "draw", "time", "observable")
        assert str(y.time.values[0])[:10] == "2000-01-01"
        x = (y - 1) * (1 - 0.5 * rho) / size
        start, news = x.isel(time=0) * np.sqrt(1 - rho**2), (x - rho * x.shift(time=1)).isel(time=slice(1, None))
        assert min(stats.kstest(z.values.ravel(), "norm").pvalue for z in (start, news)) > 0.001


def test_evidence_and_pointwise_likelihood_of_a_stock_result(context):
    with context:
        idata = pm.sample(1000, chains=2, cores=1, step=dsge.RandomWalk(thin=5), **QUIET)
        assert dsge.evidence(idata, seed=1).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.05)
        total = pm.compute_log_likelihood(idata, extend_inferencedata=False, progressbar=False)["y"]
    draws = (idata.posterior[name].values for name in ("rho", "stderr_e"))
    np.testing.assert_allclose(total, present_value_likelihood(DATA, *draws), rtol=1e-10)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.05)
    with pytest.raises(dsge.DSGEError, match="model="):
        dsge.evidence(as_tree(idata).drop_nodes("constant_data"))
