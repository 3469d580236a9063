"""Quantiles of an even mixture of normal distributions."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from pymc_dsge.kernels.runtime.jit import Floats

# Numbers handled at a time.
BLOCK = 2**18
# A bracket halves at least every other round, so this many reach the precision below.
ROUNDS = 80
PRECISION = 1e-10
# A miss in probability above this is no convergence, however short the step.
MISS = 1e-8


def mixture_quantiles(means: Floats, sds: Floats, probabilities: Sequence[float]) -> Floats:
    """(probability, ...), for components along the first axis. A component may have no spread."""
    count, shape = len(means), means.shape[1:]
    means, sds = means.reshape(count, -1), sds.reshape(count, -1)
    out, step = np.empty((len(probabilities), means.shape[1])), max(1, BLOCK // count)
    for first in range(0, means.shape[1], step):
        cells = slice(first, first + step)
        mean, sd = means[:, cells].T.copy(), sds[:, cells].T.copy()
        for row, probability in zip(out, probabilities, strict=True):
            row[cells] = _quantile(mean, sd, probability)
    return out.reshape(len(probabilities), *shape)


def _quantile(mean: Floats, sd: Floats, probability: float) -> Floats:
    """Newton's method for each row, kept within a bracket: the components' own quantiles enclose the mixture's."""
    own = mean + ndtri(probability) * sd
    low, high = own.min(axis=1), own.max(axis=1)
    spread = np.sqrt(mean.var(axis=1) + (sd**2).mean(axis=1))
    x = np.clip(mean.mean(axis=1) + ndtri(probability) * spread, low, high)
    tolerance = PRECISION * spread + 4 * np.spacing(abs(x))
    sd, last_step = np.maximum(sd, 1e-3 * tolerance[:, None]), high - low
    rows = np.flatnonzero(high - low > tolerance)
    for _ in range(ROUNDS):
        if not rows.size:
            break
        at, sizes = x[rows], sd[rows]
        z = (at[:, None] - mean[rows]) / sizes
        excess = ndtr(z).mean(axis=1) - probability
        density = (np.exp(-0.5 * z**2) / sizes).mean(axis=1) / np.sqrt(2 * np.pi)
        low[rows], high[rows] = np.where(excess < 0, at, low[rows]), np.where(excess < 0, high[rows], at)
        newton = at - excess / np.maximum(density, 1e-200)
        # On a component without spread the step is short wherever the quantile lies, so look just beyond it.
        stalled = (abs(newton - at) <= tolerance[rows]) & (abs(excess) > MISS)
        newton = np.where(stalled, at - 2 * np.sign(excess) * tolerance[rows], newton)
        trusted = (low[rows] <= newton) & (newton <= high[rows])
        trusted &= np.where(
            stalled, high[rows] - low[rows] > 3 * tolerance[rows], abs(newton - at) <= last_step[rows] / 2
        )
        x[rows] = np.where(trusted, newton, 0.5 * (low[rows] + high[rows]))
        last_step[rows] = abs(x[rows] - at)
        rows = rows[last_step[rows] > tolerance[rows]]
    return x
