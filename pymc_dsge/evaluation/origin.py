"""One origin's forecast of the observables, scored in every view."""

import numpy as np
from scipy import special, stats

from pymc_dsge.analysis.conditions import Conditions
from pymc_dsge.analysis.inference import Inference
from pymc_dsge.analysis.projection import Projection, times
from pymc_dsge.analysis.scenario import scenario
from pymc_dsge.analysis.views import VIEWS, periods_per_year, viewed, weights
from pymc_dsge.core.drawn_scales import at_rows
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.schedule import future_index
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.evaluation.design import Design
from pymc_dsge.kernels.runtime.jit import Floats

FIELDS = ("forecast", "sd", "log_score", "pit")


def score_origin(draws: Draws, design: Design, origin: int) -> Floats:
    """(field, view, horizon, observable), for the even mixture of the draws' normal forecasts."""
    mean, covariance = _joint_forecast(draws, design, origin)
    past, future, year = design.past(origin), design.future(origin), periods_per_year(design.frame.index)
    out = np.empty((len(FIELDS), len(VIEWS), *future.shape))
    for i, view in enumerate(VIEWS):
        matrix = weights(view, 0, design.horizon, year)
        variance = np.maximum(((matrix @ covariance) * matrix).sum(axis=3).mT, 0.0)
        centre, outcome = viewed(view, past, mean, year), viewed(view, past, future, year)
        with np.errstate(divide="ignore", invalid="ignore"):
            z = (outcome - centre) / np.sqrt(variance)
            score = special.logsumexp(stats.norm.logpdf(z) - np.log(variance) / 2, axis=0) - np.log(len(z))
        sd = np.sqrt(variance.mean(axis=0) + centre.var(axis=0))
        out[:, i] = centre.mean(axis=0), sd, score, special.ndtr(z).mean(axis=0)
    # What was given has no density to score.
    out[2:, ..., design.conditioned] = np.nan
    return out


def _joint_forecast(draws: Draws, design: Design, origin: int) -> tuple[Floats, Floats]:
    """Means (draw, horizon, observable) and covariances (draw, observable, horizon, horizon)."""
    compiled, horizon, rows = draws.compiled, design.horizon, draws.observed
    run = Inference(draws, *design.known(origin), compiled.spec.observables)
    actual = design.future(origin)[:, design.conditioned]
    when, column = np.nonzero(~np.isnan(actual))
    which = np.array(design.conditioned, dtype=np.int64)[column]
    # With every period's shocks among the levers, the loadings cover the whole horizon.
    moves = np.full((horizon, len(compiled.shocks)), True)
    plan = Conditions(when, rows[which], actual[when, column], np.zeros(when.size), moves, False, design.method)

    size = 3 * (horizon * rows.size + when.size) * (draws.states.size + moves.size + horizon * rows.size)
    means, covariances, failures = [], [], []
    cells = draws.scaling.cells(run.sample, horizon)
    for at, stack, smoothed in run.smoothed(size):
        future = Projection(draws, stack, rows, horizon, None if cells is None else at_rows(cells, at))
        mean = times(future.carry, smoothed.state)[..., 0]
        mean += run.baseline(None, stack, rows, len(run.time) + np.arange(horizon))
        met = scenario(future, mean, smoothed.P, plan, which)
        ok = ~met.unmet.any(axis=1)
        failures += [int(unmet.argmax()) for unmet in met.unmet[~ok]]
        loadings = met.loadings[ok].transpose(0, 2, 1, 3)
        means.append(met.mean[ok])
        covariances.append(loadings @ loadings.mT)
    if failures:
        reason = plan.explain(failures[0], compiled, future_index(run.time, horizon)).partition(". ")[0] + "."
        if not any(map(len, means)):
            raise DSGEError(reason)
        warn(f"{len(failures)} of {len(draws.thetas)} draws are left out. {reason}")
    return np.concatenate(means), np.concatenate(covariances)
