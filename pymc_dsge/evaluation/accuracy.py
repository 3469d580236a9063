"""The test of equal accuracy."""

import numpy as np
from scipy import stats

from pymc_dsge.kernels.runtime.jit import Floats


def diebold_mariano(difference: Floats, horizon: int) -> tuple[float, float]:
    """The statistic and two-sided p-value for losses' differences at consecutive origins, NaN where there is none.

    The variance sums autocovariances to lag horizon - 1, with Bartlett's weights if it would not be positive
    otherwise. The small-sample factor and Student's t are those of Harvey, Leybourne and Newbold (1997).
    """
    count = int(np.isfinite(difference).sum())
    if count <= horizon:
        return np.nan, np.nan
    mean = np.nanmean(difference)
    centred, lags = np.nan_to_num(difference - mean), np.arange(horizon)
    terms = np.array([(2 if lag else 1) * centred[lag:] @ centred[: centred.size - lag] for lag in lags]) / count**2
    variance = terms.sum() if terms.sum() > 0 else terms @ (1 - lags / horizon)
    if not variance > 0:
        return np.nan, np.nan
    statistic = mean / np.sqrt(variance) * np.sqrt((count - horizon) * (count - horizon + 1)) / count
    return statistic, 2 * stats.t.sf(abs(statistic), count - 1)
