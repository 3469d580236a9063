"""A DSGE-VAR's sample, the weights that it allows, and draws from its prior. See docs/dsge-var.md."""

from numbers import Real

import numpy as np
from scipy import linalg, stats

from pymc_dsge.core.phrases import counted, listing
from pymc_dsge.core.sample import Data, Sample, SampleOptions, prepare_sample, whole_number
from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.kernels.linalg.factor import diagonal, whiten
from pymc_dsge.kernels.moments.observables import observed_moments
from pymc_dsge.kernels.moments.var_density import INFINITE_WEIGHT, NEGLIGIBLE_VARIANCE, second_moments
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import solve_model
from pymc_dsge.modfile.spec import Spec


def var_sample(spec: Spec, data: Data | None, options: SampleOptions, lags: int) -> Sample:
    """The presample supplies the first lags, so it defaults to `lags`, or to the file's if that is longer."""
    lags = whole_number("The number of lags", lags, 1)
    if "initial_state" in options:
        raise DSGEError("A DSGE-VAR starts from the data's first rows, so it takes no initial_state.")
    sample = prepare_sample(spec, data, {"presample": max(lags, spec.options.presample), **options})
    if sample.scales or sample.cells is not None:
        what = "scales" if sample.scales else f"the heteroskedastic_shocks of {spec.file}"
        raise DSGEError(f"A DSGE-VAR's errors have one variance in all periods, so it cannot take {what}.")
    if sample.presample < lags:
        raise DSGEError(
            f"A DSGE-VAR takes its first lags from the presample, so with {counted(lags, 'lag', 'lags')} presample "
            f"must be {lags} or more; got {sample.presample}."
        )
    gaps = sample.frame.iloc[sample.presample - lags :].isna()
    if gaps.any(axis=None):
        raise DataError(
            f"A DSGE-VAR needs complete data, but values of {listing(gaps.columns[gaps.any()])} are missing, first at "
            f"{gaps.index[gaps.any(axis=1)][0]}. Shorten the sample, or drop the observable."
        )
    return sample


def least_weight(sample: Sample, lags: int) -> float:
    """A proper prior takes as many artificial observations as an equation has regressors, and one per observable."""
    periods, observables = sample.frame.shape
    return ((lags + 1) * observables + (sample.removed_means is None)) / (periods - sample.presample)


def checked_weight(weight: object, sample: Sample, lags: int) -> float:
    if isinstance(weight, bool) or not isinstance(weight, Real) or not float(weight) > 0:
        raise DSGEError(f"A DSGE-VAR's weight must be a positive number or np.inf; got {weight!r}.")
    if float(weight) < (least := least_weight(sample, lags)):
        raise DSGEError(
            f"With {counted(lags, 'lag', 'lags')} and {len(sample.frame) - sample.presample} periods, a DSGE-VAR's "
            f"prior is improper at a weight of {float(weight):g}. It must be at least {np.ceil(least * 1e4) / 1e4:g}."
        )
    return float(weight)


def simulate_var(code: Ints, start: Floats, theta: Floats, data: Floats, rng: np.random.Generator) -> Floats:
    """The presample of `data`, continued by a VAR drawn from the prior. NaN where the likelihood has no value.

    The first three arguments are those of `var_likelihood`.
    """
    (weight, lags), (_, presample, _, prefiltered) = theta[-2:], section(code, Section.SAMPLE)
    (periods, p), lags, constant = data.shape, int(lags), 1 - prefiltered
    k, count, nothing = constant + lags * p, weight * (periods - presample), np.full(data.shape, np.nan)
    status, solved = solve_model(code, start, theta[:-2].copy())
    if status != Status.OK or not (1 <= lags <= presample and weight >= (k + p) / (periods - presample)):
        return nothing
    status, moments = observed_moments(code, solved, lags)
    G, root = second_moments(moments.autocovariances, constant), np.zeros((k + p, k + p))
    if status != Status.OK or np.isnan(whiten(G, diagonal(G, 0, k + p, NEGLIGIBLE_VARIANCE), root)):
        return nothing
    impact = linalg.solve_triangular(root[k:, k:], np.eye(p), lower=True)
    coefficients = -impact @ root[k:, :k]
    if weight < INFINITE_WEIGHT:
        spread = stats.invwishart.rvs(count - k, count * np.eye(p), random_state=rng)
        impact = impact @ np.linalg.cholesky(np.atleast_2d(spread))
        coefficients += impact @ rng.standard_normal((p, k)) @ root[:k, :k] / np.sqrt(count)
    path = data - moments.means[0]
    with np.errstate(over="ignore", invalid="ignore"):
        for t in range(presample, periods):
            regressors = np.concatenate([np.ones(constant), path[t - lags : t].ravel()])
            path[t] = coefficients @ regressors + impact @ rng.standard_normal(p)
    return np.vstack([data[:presample], path[presample:] + moments.means[0]])
