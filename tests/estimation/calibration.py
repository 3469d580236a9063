"""Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018) on a small model."""

import warnings

import numpy as np
import pymc as pm
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.bayes.distributions.prior_vector import declare
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood
from pymc_dsge.bayes.samplers.mode import find_peak, latent_start, scatter
from pymc_dsge.bayes.samplers.nuts_chain import next_block, start_tuning
from pymc_dsge.bayes.samplers.nuts_transition import Point
from pymc_dsge.bayes.samplers.survey import jumping_block, survey
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.densities import file_densities, quantiles
from pymc_dsge.core.simulation import simulate_samples
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data

TUNE, KEPT, THIN, BINS = 50, 49, 4, 5
LAWS = {
    "pandemic": lambda model, data: dsge.pandemic_scales(model, data, "2005Q1"),
    "student_t": dsge.student_t_scales,
    "stochastic": dsge.stochastic_volatility,
}


def ranks(repeats, seed=0, jumps=False):
    """(repeat, parameter): how many of the posterior's draws lie below the value that made the data.

    The data are a shared variable, so that the density is compiled once.
    """
    model, template = model_from(NEW_KEYNESIAN), new_keynesian_data(30)
    likelihood = model.likelihood(template)
    densities, rng = list(file_densities(model._compiled.spec).values()), np.random.default_rng(seed)
    with pm.Model() as context:
        op = LogLikelihood(Bytecode.of(likelihood._program))
        pm.Potential("y", op(declare("theta", densities), pm.Data("data", template.to_numpy().copy()))[0])
    space, found = Unconstrained(context), []
    prior = space.prior_draws(50, rng)
    while len(found) < repeats:
        truth = quantiles(densities, rng.random((1, len(densities))))
        [sample] = simulate_samples(likelihood._program, truth, len(template), rng)
        if np.isfinite(sample).all():
            context.set_data("data", sample)
            draws = space.constrain(chain(space, prior, rng, jumps))["theta"]
            found.append((draws < truth).sum(axis=0))
    return np.array(found)


def ranks_under(law, repeats, seed=0):
    """As `ranks`, with a prior on the scales: for the parameters, the prior's own, and the scales of two periods."""
    model, template, rng = model_from(NEW_KEYNESIAN), new_keynesian_data(30), np.random.default_rng(seed)
    with pm.Model() as context, warnings.catch_warnings(action="ignore", category=dsge.DSGEWarning):
        dsge.declare_priors(model)
        # As plain tensors, since only those go with data that change.
        scales = dict(LAWS[law](model, template))
        y = dsge.DSGE("y", model, observed=pm.Data("data", template.to_numpy().copy()), scales=scales)
    watched = [*(rv for rv in context.free_RVs if rv.ndim < 2), context["y_scales"][21], context["y_scales"][-1]]
    watched = pm.math.concatenate([each.ravel() for each in watched])
    space, found = Unconstrained(context), []
    prior = space.prior_draws(50, rng)
    for truth, sample in zip(*pm.draw([watched, y], 2 * repeats, random_seed=rng), strict=True):
        if len(found) < repeats and np.isfinite(sample).all():
            context.set_data("data", sample)
            found.append((space.at([watched], np.array(chain(space, prior, rng, False)))[0] < truth).sum(axis=0))
    return np.array(found)


def chain(space, prior, rng, jumps):
    """Thinned draws of NUTS, run as `estimate` runs it. With `jumps`, it has the second round whatever its need."""
    density, points = space.log_posterior, []
    if space.latent[0].any():
        mode = latent_start(density, [space.initial], prior.std(axis=0), *space.latent)
    else:
        mode = find_peak(density, [], prior)
    x = scatter(density, mode, rng)
    state = start_tuning(mode.root) | Point(x, *density(x))._asdict()
    while len(points) < TUNE + KEPT * THIN * (not jumps):
        points += [point.x for point, _ in next_block(density, state, len(points), TUNE, 0.85, rng)]
    if jumps:
        state.update(surveyed=-len(mode.rivals) - 1, target=0.85, window=np.zeros(2))
        while "surveyed" in state:
            survey(density, space.log_density, state, mode, TUNE + 10, rng)
        while len(points) < TUNE + KEPT * THIN:
            points += [point.x for point, _ in jumping_block(density, space.log_density, state, rng)[0]]
    # The last of each group is the one that follows the jumps.
    return points[TUNE + jumps * (THIN - 1) :: THIN][:KEPT]


def uniformity(ranks):
    """Each parameter's p-value in a chi-squared test of its ranks."""
    return [stats.chisquare(np.bincount(column * BINS // (KEPT + 1), minlength=BINS)).pvalue for column in ranks.T]
