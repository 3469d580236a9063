"""The moments of samples, computed in the same way for data and for simulations. Time is the second-last axis."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pymc_dsge.kernels.runtime.jit import Floats


def hp_cycles(samples: Floats, smoothing: float) -> Floats:
    """The samples less their Hodrick-Prescott trends, which are fitted to the values that are not missing."""
    periods = samples.shape[-2]
    second = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(periods - 2, periods))
    series = np.moveaxis(samples, -2, 0).reshape(periods, -1)
    seen, cycles = ~np.isnan(series), np.full(series.shape, np.nan)
    whole = seen.all(axis=0)
    for columns in (np.flatnonzero(whole), *np.flatnonzero(~whole & (seen.sum(axis=0) > 2))[:, None]):
        if columns.size:
            system = sparse.diags(seen[:, columns[0]].astype(float)) + smoothing * second.T @ second
            centred = series[:, columns] - np.nanmean(series[:, columns], axis=0)
            cycles[:, columns] = centred - splu(system.tocsc()).solve(np.nan_to_num(centred))
    return np.moveaxis(cycles.reshape(periods, *samples.shape[:-2], -1), 0, -2)


def _mean(x: Floats, lost: int = 0) -> Floats:
    count = (~np.isnan(x)).sum(axis=-2) - lost
    return np.nansum(x, axis=-2) / np.where(count > 0, count, np.nan)


def correlations(x: Floats, y: Floats) -> Floats:
    """Pearson's, of each column of x with each of y, over the periods in which both are seen."""
    a, b = np.nan_to_num(x).swapaxes(-1, -2), np.nan_to_num(y)
    in_a, in_b = 1.0 - np.isnan(x).swapaxes(-1, -2), 1.0 - np.isnan(y)
    count, sum_a, sum_b = in_a @ in_b, a @ in_b, in_a @ b
    spread = (count * (a**2 @ in_b) - sum_a**2) * (count * (in_a @ b**2) - sum_b**2)
    return (count * (a @ b) - sum_a * sum_b) / np.sqrt(np.where((spread > 0) & (count > 1), spread, np.nan))


def _autocorrelations(x: Floats, lags: int) -> Floats:
    """Box and Jenkins's, of centred series. The pairs that are seen stand in for those that gaps remove."""
    variance, count = _mean(x**2), (~np.isnan(x)).sum(axis=-2)
    scale = np.where(variance > 0, variance * count, np.nan)
    out = np.empty((*variance.shape, lags))
    for lag in range(1, lags + 1):
        out[..., lag - 1] = _mean(x[..., lag:, :] * x[..., :-lag, :]) * np.maximum(count - lag, 1) / scale
    return out.clip(-1.0, 1.0)


def sample_statistics(samples: Floats, lags: int, smoothing: float | None) -> dict[str, Floats]:
    """mean, std, corr and autocorr. The mean is taken before filtering."""
    mean = _mean(samples)
    x = samples if smoothing is None else hp_cycles(samples, smoothing)
    x = x - _mean(x)[..., None, :]
    # A constant series leaves rounding error, whose correlations mean nothing.
    x *= (np.sqrt(_mean(x**2)) > 1e-14 * abs(mean))[..., None, :]
    std = np.sqrt(_mean(x**2, 1))
    return {"mean": mean, "std": std, "corr": correlations(x, x), "autocorr": _autocorrelations(x, lags)}
