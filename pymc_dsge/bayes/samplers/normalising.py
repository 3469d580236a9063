"""Estimators of a density's normalising constant from draws. Each returns its logarithm and standard error."""

from collections.abc import Callable

import arviz as az
import numpy as np
from scipy import optimize, special, stats

from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.runtime.jit import Floats

Estimate = tuple[float, float]
# The share of a normal's mass that the harmonic mean's weighting function keeps (Geweke 1999).
HARMONIC_SHARE = 0.5


def _fit_and_hold_out(draws: Floats) -> tuple["stats._multivariate.multivariate_normal_frozen", Floats]:
    """A normal fitted to the first half of each chain, and the second halves. Using a draw for both biases."""
    half, size = draws.shape[1] // 2, draws.shape[2]
    fitted = draws[:, :half].reshape(-1, size)
    try:
        root = np.linalg.cholesky(np.atleast_2d(np.cov(fitted, rowvar=False))) if len(fitted) > 3 * size else None
    except np.linalg.LinAlgError:
        root = None
    if root is None:
        raise DSGEError(
            f"There are too few distinct draws to estimate the evidence in {size} dimensions: "
            f"it needs more than {6 * size}, and is steady only with many more."
        )
    return stats.multivariate_normal(fitted.mean(axis=0), stats.Covariance.from_cholesky(root)), draws[:, half:]


def _relative_variance(terms: Floats) -> float:
    """Of the mean of (chain, draw) terms, allowing for autocorrelation and for chains that disagree."""
    return float(terms.var() / terms.mean() ** 2 / az.ess(terms / terms.mean(), method="mean"))


def _excess(density: Callable[[Floats], float], normal: Callable[[Floats], Floats], points: Floats) -> Floats:
    """Log density less the normal's, in the shape of the points."""
    flat = points.reshape(-1, points.shape[-1])
    return (np.array([density(x) for x in flat]) - normal(flat)).reshape(points.shape[:-1])


def bridge(density: Callable[[Floats], float], draws: Floats, rng: np.random.Generator) -> Estimate:
    """Meng and Wong's (1996) optimal bridge to a normal, with the error of Fruehwirth-Schnatter (2004)."""
    normal, held = _fit_and_hold_out(draws)
    count = max(2 * held.shape[0] * held.shape[1], 4000)
    own = _excess(density, normal.logpdf, held)
    other = _excess(density, normal.logpdf, normal.rvs(count, random_state=rng).reshape(count, -1))
    odds = np.log(float(az.ess(own, method="bulk")) / count) if np.ptp(own) > 0 else 0.0

    def sides(log_constant: float) -> tuple[Floats, Floats]:
        return special.expit(other + odds - log_constant), special.expit(log_constant - odds - own)

    def imbalance(log_constant: float) -> float:
        proposed, sampled = sides(log_constant)
        return proposed.mean() - np.exp(odds) * sampled.mean()

    if not imbalance(own.min() - 50) > 0:
        raise DSGEError("Bridge sampling failed: a normal fitted to the draws misses the posterior. Use sampler='smc'.")
    value = optimize.brentq(imbalance, own.min() - 50, max(own.max(), other.max()) + 50)
    proposed, sampled = sides(value)
    return value, np.sqrt(proposed.var() / proposed.mean() ** 2 / count + _relative_variance(sampled))


def harmonic_mean(density: Callable[[Floats], float], draws: Floats, rng: np.random.Generator) -> Estimate:
    """Geweke's modified harmonic mean, corrected for the part of its ellipsoid where the posterior is zero."""
    normal, held = _fit_and_hold_out(draws)
    edge = normal.logpdf(normal.mean) - stats.chi2.ppf(HARMONIC_SHARE, held.shape[-1]) / 2
    inside = normal.logpdf(held).reshape(held.shape[:-1]) > edge
    if inside.sum() < 10:
        raise DSGEError("Too few draws lie near the posterior mean for the harmonic mean. Use method='bridge'.")
    logs = np.full(inside.shape, -np.inf)
    logs[inside] = -_excess(density, normal.logpdf, held[inside])
    probes = normal.rvs(2000, random_state=rng).reshape(2000, -1)
    allowed = np.isfinite([density(x) for x in probes[normal.logpdf(probes) > edge]])
    terms = np.exp(logs - logs.max())
    value = np.log(HARMONIC_SHARE * allowed.mean() / terms.mean()) - logs.max()
    error = np.sqrt(_relative_variance(terms) + (1 / allowed.mean() - 1) / allowed.size)
    # Parts of the ellipsoid that the draws never reach bias it, and no variance of those draws can show that.
    bridged, bridged_error = bridge(density, draws, rng)
    if abs(value - bridged) > 3 * np.hypot(error, bridged_error):
        warn(
            f"The harmonic mean is {value - bridged:+.2f} from bridge sampling, which its standard error of "
            f"{error:.2f} cannot explain. It is biased where the posterior is far from normal: use method='bridge'."
        )
    return value, error


def pooled(log_values: Floats, own_variances: Floats | None) -> tuple[float, float | None]:
    """Independent SMC runs. The error is the larger of what their spread and their own weights suggest."""
    count = log_values.size
    variances = [] if own_variances is None else [own_variances.mean()]
    variances += [log_values.var(ddof=1)] if count > 1 else []
    value = float(special.logsumexp(log_values) - np.log(count))
    return value, float(np.sqrt(max(variances) / count)) if variances else None
