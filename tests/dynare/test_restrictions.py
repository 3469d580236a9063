"""irf_calibration and moment_calibration, against Dynare and in whatever uses the file's likelihood or priors."""

import numpy as np
import pymc as pm
import pytest
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from tests.dynare.cases import recorded
from tests.dynare.restrictions import BLOCKS, DATA, MODEL, NAMES, POINTS
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_posterior

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.mark.parametrize("name", BLOCKS)
def test_points_are_accepted_and_rejected_as_by_dynare(name):
    likelihood = model_from(MODEL, ("BLOCKS", BLOCKS[name])).likelihood(DATA, free=NAMES)
    expected = [-np.inf if value is None else value for value in recorded("restrictions")[name]]
    assert 0 < np.isinf(expected).sum() < len(POINTS)
    assert likelihood.at_each(POINTS) == pytest.approx(expected, abs=1e-6)
    assert "_calibration asks for the" in likelihood.explain(POINTS[np.isinf(expected).argmax()])


def test_a_moment_that_does_not_exist_meets_no_bounds():
    likelihood = model_from(MODEL, ("BLOCKS", "moment_calibration; p, p, [0, Inf]; end;")).likelihood(DATA)
    assert "the variance of p to lie between 0 and inf, but at these parameters it is nan" in likelihood.explain(
        POINTS[0]
    )


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("irf_calibration; y, x, +; end;", "'x' is a variable, but irf_calibration needs a shock"),
        ("irf_calibration; y(0), e, +; end;", "count from 1"),
        ("irf_calibration; y(4:2), e, +; end;", "rising range"),
        ("moment_calibration; y, x, [1, 0]; end;", "nothing lies between"),
        ("moment_calibration; y, x, [1]; end;", "lower, upper"),
        ("moment_calibration; y(-1), x, +; end;", "syntax error"),
        ("stoch_simul(hp_filter=1600);\nmoment_calibration; y, x, +; end;", "earlier option hp_filter"),
    ],
)
def test_mistakes(block, message):
    with pytest.raises(dsge.ModelFileError, match=f"line [67]: .*{message}"):
        model_from(MODEL, ("BLOCKS", block)).likelihood(DATA)


# The autocorrelation of y is rho, so this cuts its prior, and leaves the calibration outside.
CUT = model_from(PRESENT_VALUE + "moment_calibration; y, y(-1), [0.7, 1]; end;")
SAMPLE = present_value_data()


def test_the_posterior_and_the_evidence_are_those_of_quadrature(tmp_path):
    priors = file_densities(CUT._compiled.spec)

    def log_prior(rho, size):
        return np.where(rho > 0.7, priors["rho"].uncut.logpdf(rho) + priors["stderr_e"].uncut.logpdf(size), -np.inf)

    evidence, means, _ = present_value_posterior(SAMPLE, log_prior)
    idata = dsge.estimate(CUT, SAMPLE, sampler="smc", chains=2, seed=1, cores=1, progress=False, out=tmp_path)
    table = dsge.summary(idata)
    assert (abs(table["mean"] - means) < 4 * table["mcse_mean"]).all() and idata["posterior"]["rho"].min() > 0.7
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(evidence, abs=0.25)
    whole = dsge.evidence(dsge.open_run(tmp_path).idata, convention="renormalised").log_marginal_likelihood
    assert whole == pytest.approx(evidence - priors["rho"].uncut.logsf(0.7), abs=0.25)
    assert dsge.find_mode(CUT, SAMPLE)["rho"] == pytest.approx(0.7, abs=0.03)


def test_prior_draws_keep_to_the_bounds_and_a_dsge_var_says_that_it_does_not():
    share = stats.beta(2.625, 2.625).sf(0.7)
    assert dsge.predictive_check(CUT, SAMPLE).replicates == pytest.approx(1000 * share, abs=45)
    assert any("of the prior also meets" in note for note in CUT.check(SAMPLE).notes)
    with pm.Model():
        rho = pm.Beta("rho", 3, 3)
        rhos, samples = pm.draw([rho, dsge.DSGE("y", CUT, observed=SAMPLE)], 40, random_seed=0, mode="FAST_COMPILE")
        assert (np.isnan(samples[:, 0, 0]) == (rhos < 0.7)).all()
        with pytest.warns(dsge.DSGEWarning, match="a DSGE-VAR leaves out irf_calibration"):
            dsge.DSGEVAR("v", CUT, observed=SAMPLE, lags=1, weight=2.0)
