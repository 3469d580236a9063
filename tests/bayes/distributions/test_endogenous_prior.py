"""The endogenous prior as a Potential, in `estimate`, and in model files."""

import numpy as np
import pymc as pm
import pytensor
import pytest
from scipy import special, stats

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from pymc_dsge.core.problem import Problem
from pymc_dsge.estimation.posterior import Posterior
from tests.differences import central_differences
from tests.dynare.cases import CASES
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_posterior,
)

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
ASKING = model_from(PRESENT_VALUE + "estimation(datafile=d, endogenous_prior);\n")


def closed_form(rho, size):
    y = DATA["y"].to_numpy()
    errors = (y - y.mean()) ** 2 - y.var()
    spectrum = errors.var() + 4 / 3 * np.mean(errors[1:] * errors[:-1]) + 2 / 3 * np.mean(errors[2:] * errors[:-2])
    return stats.norm.logpdf(y.var(), (size / (1 - 0.5 * rho)) ** 2 / (1 - rho**2), np.sqrt(spectrum / len(y)))


def test_the_potential_and_its_gradient_are_the_closed_forms():
    with pm.Model("inner") as context:
        rho = pm.Normal("rho")
        term = dsge.endogenous_prior(dsge.DSGE("y", MODEL, observed=DATA, params={"stderr_e": rho / 2}))
    assert [each.name for each in context.potentials] == ["inner::y_endogenous_prior"]
    value, slope = (each.eval({rho: 0.7}, mode="FAST_COMPILE") for each in (term, pytensor.grad(term, rho)))
    assert value == pytest.approx(closed_form(0.7, 0.35), rel=1e-12)
    assert slope == pytest.approx(central_differences(lambda x: closed_form(x, x / 2), 0.7), rel=1e-8)


@pytest.mark.parametrize(("name", "value"), [("phi", 0.5), ("rho_g", 1.0), ("stderr_e_g", 1e100), ("phi", np.nan)])
def test_it_is_minus_infinity_without_a_stationary_solution(name, value):
    with pm.Model():
        variable = pm.Normal(name)
        term = dsge.endogenous_prior(dsge.DSGE("y", model_from(NEW_KEYNESIAN), observed=new_keynesian_data()))
    assert term.eval({variable: value}, mode="FAST_COMPILE") == -np.inf


def test_nuts_gives_the_posterior_and_evidence_of_quadrature_for_a_file_that_asks_for_it():
    first, second = (density.uncut for density in file_densities(MODEL._compiled.spec).values())
    log_evidence, means, sds = present_value_posterior(
        DATA, lambda rho, size: first.logpdf(rho) + second.logpdf(size) + closed_form(rho, size)
    )
    run = dsge.estimate(ASKING, DATA, draws=800, tune=300, chains=2, cores=1, seed=1, progress=False)
    draws = run["posterior"].to_dataset().to_dataarray().values.reshape(2, -1)
    np.testing.assert_allclose((draws.mean(axis=1) - means) / sds, 0, atol=0.15)
    np.testing.assert_allclose(draws.std(axis=1), sds, rtol=0.1)
    assert dsge.evidence(run).log_marginal_likelihood == pytest.approx(log_evidence, abs=0.05)
    assert Problem.of(run).objective.endogenous_prior


@pytest.mark.filterwarnings("ignore:There are too few effective draws")
def test_renormalising_divides_by_the_integral_of_both_priors_over_what_is_allowed():
    """The prior on rho loses mass to a bound below, and to a Potential above."""
    model = model_from(PRESENT_VALUE, ("rho, beta_pdf", "rho, 0.5, 0.3, 1, beta_pdf"))
    first, second = (density.uncut for density in file_densities(model._compiled.spec).values())

    def priors():
        dsge.declare_priors(model)
        pm.Potential("wall", pm.math.switch(pm.modelcontext(None)["rho"] < 0.6, 0.0, -np.inf))

    def log_prior(rho, size):
        inside = np.where((rho > 0.3) & (rho < 0.6), first.logpdf(rho), -np.inf)
        return inside + second.logpdf(size) + closed_form(rho, size)

    log_evidence = present_value_posterior(DATA, log_prior)[0]
    grid = np.meshgrid((np.arange(300) + 0.5) / 300, (np.arange(1000) + 0.5) / 500)
    log_mass = special.logsumexp(log_prior(*grid), b=1 / 300 / 500)
    options = {"sampler": "smc", "draws": 200, "chains": 2, "cores": 1, "seed": 1, "progress": False}
    run = dsge.estimate(model, DATA, priors=priors, endogenous_prior=True, **options)
    # SMC drew within the bound, and the record says how much that left out.
    own = dsge.evidence(run, seed=1)
    assert abs(own.log_marginal_likelihood - log_evidence) < 3.5 * own.standard_error < 0.6
    with pytest.raises(dsge.DSGEError, match="same priors"):
        dsge.evidence(run, "bridge")
    for convention, expected in (("dynare", log_evidence), ("renormalised", log_evidence - log_mass)):
        found = dsge.evidence(run, "bridge", convention=convention, priors=priors)
        assert abs(found.log_marginal_likelihood - expected) < 3.5 * found.standard_error < 0.3


def test_the_keyword_overrides_the_file_and_the_plain_likelihood_gives_notice():
    for model, chosen in ((MODEL, True), (ASKING, False)):
        assert len(Posterior.of(model, DATA, None, None, {}, endogenous=chosen).context.potentials) == chosen
    with pytest.warns(dsge.DSGEWarning, match="asks for an endogenous prior"):
        ASKING.likelihood(DATA)
    with pytest.warns(dsge.DSGEWarning, match="a DSGE-VAR leaves out"):
        assert not Posterior.of(ASKING, DATA, None, None, {}, var_weight=1).context.potentials


def with_gap(row):
    return DATA.drop(DATA.index[row]).reindex(DATA.index)


def test_a_gap_shortens_its_sample_with_a_notice():
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match="only the 32 periods after the last missing value"):
        dsge.endogenous_prior(dsge.DSGE("y", MODEL, observed=with_gap(7)))


def test_a_series_with_no_values_is_left_out_with_a_notice():
    edits = [("var y", "var twice y"), ("varobs y;", "varobs twice y;\nshocks; var twice; stderr 3; end;")]
    wider = model_from(PRESENT_VALUE + "model; twice = 2*y; end;", *edits)
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match="leaves out twice"):
        rho, size = pm.Normal("rho"), pm.Normal("stderr_twice")
        y = dsge.DSGE("y", wider, observed=DATA.assign(twice=np.nan), params={"stderr_e": rho / 2})
        term = dsge.endogenous_prior(y)
    assert term.eval({rho: 0.7, size: 2.0}, mode="FAST_COMPILE") == pytest.approx(closed_form(0.7, 0.35), rel=1e-12)


@pytest.mark.parametrize(
    ("model", "data", "options", "message"),
    [
        (MODEL, with_gap(-1), {}, "has 0 after the last missing value, at 2009Q4"),
        (MODEL, 0 * DATA + 0.1, {}, "singular"),
        (model_from(NEW_KEYNESIAN), new_keynesian_data().eval("i = 2*pi"), {}, "singular"),
        (model_from(PRESENT_VALUE, ("rho = 0.6", "rho = 1")), DATA, {"initial_state": "diffuse"}, "unit root moves y"),
        (CASES["trend"].model(), CASES["trend"].data(), {"first_obs": 1}, "without trends"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*do not pin down")
def test_unfit_models_and_data_are_refused(model, data, options, message):
    with pm.Model():
        y = dsge.DSGE("y", model, observed=data, **options)
        with pytest.raises(dsge.DSGEError, match=message):
            dsge.endogenous_prior(y)


def test_it_takes_the_likelihood_of_the_model_in_context_once():
    with pm.Model():
        other, y = pm.Normal("mu"), dsge.DSGE("y", MODEL, observed=DATA)
        dsge.endogenous_prior(y)
        for variable, message in ((y, "already has"), (other, "on the variable"), ("y", "on the variable")):
            with pytest.raises(dsge.DSGEError, match=message):
                dsge.endogenous_prior(variable)
    with pm.Model(), pytest.raises(dsge.DSGEError, match="in the same"):
        dsge.endogenous_prior(y)
