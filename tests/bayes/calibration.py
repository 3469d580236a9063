"""Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018) on a small model."""

import numpy as np
import pymc as pm
from scipy import stats

from pymc_dsge.bayes.nuts import Trajectory
from pymc_dsge.bayes.nuts_tuning import start_tuning, tune
from pymc_dsge.bayes.op import Bytecode, LogLikelihood
from pymc_dsge.bayes.prior_vector import declare
from pymc_dsge.bayes.unconstrained import Unconstrained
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
    space, found = Unconstrained(context), []
    while len(found) < repeats:
        truth = quantiles(densities, rng.random((1, len(densities))))
        [sample] = simulate_samples(likelihood._program, truth, len(template), rng)
        if np.isfinite(sample).all():
            pm.set_data({"data": sample}, model=context)
            found.append((space.constrain(_chain(space, rng)[::THIN])["theta"] < truth).sum(axis=0))
    return np.array(found)


def _chain(space, rng, tuning=100):
    """By the NUTS of `estimate`, from the prior's centre."""
    x, state, draws = space.initial, start_tuning(0.2 * np.eye(space.initial.size)), []
    point = x, *space.log_posterior(x)
    for done in range(1, tuning + KEPT * THIN + 1):
        point, found = Trajectory(space.log_posterior, state["root"], np.exp(state["log_step"]), rng).run(*point[:3])
        draws.append(point.x)
        if done <= tuning:
            tune(state, point, found["acceptance_rate"], 0.85, done, tuning)
    return draws[tuning:]


def uniformity(ranks):
    """Each parameter's p-value in a chi-squared test of its ranks."""
    return [stats.chisquare(np.bincount(column * BINS // (KEPT + 1), minlength=BINS)).pvalue for column in ranks.T]
