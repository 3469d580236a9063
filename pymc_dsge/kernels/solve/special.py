"""Special functions that the tape needs and Numba lacks."""

import math

import numpy as np

from pymc_dsge.kernels.runtime.jit import kernel

_ROOT_TAU = math.sqrt(math.tau)


@kernel
def polygamma(x: float) -> tuple[float, float]:
    """The first and second derivatives of log Gamma, by recurrence up to where their series are accurate."""
    first = second = 0.0
    if not x > -1000.0:
        return np.nan, np.nan
    while x < 20.0:
        first, second, x = first - 1.0 / x, second + 1.0 / (x * x), x + 1.0
    u = 1.0 / (x * x)
    first += math.log(x) - 0.5 / x - u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))))
    second += (1.0 + 0.5 / x + u * (1 / 6 - u * (1 / 30 - u * (1 / 42 - u * (1 / 30 - u * 5 / 66))))) / x
    return first, second


@kernel
def normal_quantile(p: float) -> float:
    """By Newton's method on the log of the distribution function, which is concave."""
    tail = min(p, 1.0 - p)
    if not tail > 1e-300:
        return math.copysign(np.inf, p - 0.5) if tail >= 0.0 else np.nan
    x = -math.sqrt(-2.0 * math.log(2.0 * tail))
    for _ in range(8):
        below = 0.5 * math.erfc(-x * math.sqrt(0.5))
        x -= math.log(below / tail) * below * _ROOT_TAU * math.exp(0.5 * x * x)
    return x if p < 0.5 else -x
