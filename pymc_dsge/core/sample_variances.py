"""What an endogenous prior asks the model to match (Christiano, Trabandt and Walentin)."""

import numpy as np
from scipy import linalg

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Sample
from pymc_dsge.errors import DataError, warn
from pymc_dsge.kernels.runtime.jit import Floats

NEWEY_WEST_LAGS = 2


def variance_target(sample: Sample) -> Floats:
    """The `target` of `variance_prior`. As in Dynare, from every row after the last gap, the presample included."""
    frame = sample.frame.dropna(axis=1, how="all")
    if lacking := [name for name in sample.frame if name not in frame]:
        warn(f"The endogenous prior leaves out {listing(lacking)}, for which the sample has no values.")
    gaps = np.flatnonzero(frame.isna().any(axis=1))
    values = frame.to_numpy(np.float64)[gaps.max(initial=-1) + 1 :]
    periods, p = values.shape
    after = f" after the last missing value, at {frame.index[gaps[-1]]}" if gaps.size else ""
    if periods <= p + NEWEY_WEST_LAGS:
        raise DataError(
            f"An endogenous prior on {p} variances needs more than {p + NEWEY_WEST_LAGS} complete periods in a row, "
            f"but the sample has {periods}{after}."
        )
    if gaps.size:
        warn(f"As in Dynare, the endogenous prior uses only the {periods} periods{after}.")
    squares = (values - values.mean(axis=0)) ** 2
    errors = squares - squares.mean(axis=0)
    spectrum = errors.T @ errors / periods
    for lag in range(1, NEWEY_WEST_LAGS + 1):
        covariance = errors[lag:].T @ errors[:-lag] / (periods - lag)
        spectrum += (1 - lag / (NEWEY_WEST_LAGS + 1)) * (covariance + covariance.T)
    sizes = np.sqrt(abs(spectrum.diagonal()))
    if (sizes <= 1e-12 * (values**2).mean(axis=0)).any() or np.linalg.eigvalsh(spectrum / sizes / sizes[:, None])[
        0
    ] < 1e-12:
        raise DataError(
            "An endogenous prior weighs the sample variances by their covariance, which is singular for these data. "
            "Look for an observable that is constant, or that repeats another."
        )
    root = linalg.solve_triangular(np.linalg.cholesky(spectrum / periods), np.eye(p), lower=True)
    return np.array([squares.mean(axis=0), *root])
