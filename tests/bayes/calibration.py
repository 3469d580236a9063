"""Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018) on a small model."""

import numpy as np
import nutpie
import pymc as pm
from scipy import stats

from pymc_dsge.bayes.compat import nutpie_options
from pymc_dsge.bayes.op import Bytecode, LogLikelihood
from pymc_dsge.bayes.prior_vector import declare
from pymc_dsge.core.densities import file_densities, quantiles
from pymc_dsge.core.simulation import simulate_samples
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data

KEPT, THIN, BINS = 49, 4, 5


def ranks(repeats, seed=0):
    """(repeat, parameter): how many of the posterior's draws lie below the value that made the data.

    The data are a shared variable, so that the sampler is compiled once.
    """
    model, template = model_from(NEW_KEYNESIAN), new_keynesian_data(30)
    likelihood = model.likelihood(template)
    densities, rng = list(file_densities(model._compiled.spec).values()), np.random.default_rng(seed)
    with pm.Model() as context:
        op = LogLikelihood(Bytecode.of(likelihood._program))
        pm.Potential("y", op(declare("theta", densities), pm.Data("data", template.to_numpy().copy()))[0])
    compiled = nutpie.compile_pymc_model(context)
    options = {"draws": KEPT * THIN, "tune": 200, "chains": 1, **nutpie_options(lambda share: None, False)}
    found = []
    while len(found) < repeats:
        truth = quantiles(densities, rng.random((1, len(densities))))
        [sample] = simulate_samples(likelihood._program, truth, len(template), rng)
        if np.isfinite(sample).all():
            idata = nutpie.sample(compiled.with_data(data=sample), seed=len(found), **options)
            found.append((idata.posterior["theta"].values[0, ::THIN] < truth).sum(axis=0))
    return np.array(found)


def uniformity(ranks):
    """Each parameter's p-value in a chi-squared test of its ranks."""
    return [stats.chisquare(np.bincount(column * BINS // (KEPT + 1), minlength=BINS)).pvalue for column in ranks.T]
