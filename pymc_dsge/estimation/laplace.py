"""The mode in the parameters' own units, and the normal approximation to the evidence there."""

import warnings
from dataclasses import replace

import numpy as np

from pymc_dsge.bayes.samplers.mode import LogDensity, Mode, climb, rival_words, summit
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEWarning, warn
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.kernels.runtime.jit import Floats

# An unconstrained coordinate this far out stands for a value within 1e-13 of its bound.
REACH = 30.0
# A mode is at its bound if it is nearer than this many of its standard deviations.
NEAR_BOUND = 0.2


def in_own_units(space: Unconstrained) -> LogDensity:
    """The density without the Jacobian. It is level beyond `REACH`, or a climb towards a bound might never end."""

    def density(x: Floats) -> tuple[float, Floats]:
        value, gradient = space.log_posterior(_within_reach(space, x), jacobian=False)
        return value, np.where(space.bounded & (abs(x) >= REACH), 0.0, gradient)

    return density


def _within_reach(space: Unconstrained, x: Floats) -> Floats:
    return np.where(space.bounded, np.clip(x, -REACH, REACH), x)


def own_mode(posterior: Posterior, peaks: list[tuple[float, Floats]], scale: Floats) -> Mode:
    """The highest of these peaks of `in_own_units`. Its value is infinite if the density has no bound."""
    space = posterior.space
    mode = summit(in_own_units(space), [(value, _within_reach(space, x)) for value, x in peaks], scale)
    if len(mode.rivals):
        warn(rival_words(mode))
    if not (endless := without_bound(space, mode.x)).any():
        return mode
    warn(
        f"The posterior has no finite mode: its density grows without bound as {_named(posterior, endless)} nears the "
        "end of its prior. That end is given. The posterior can be sampled all the same."
    )
    return replace(mode, value=np.inf)


def without_bound(space: Unconstrained, x: Floats) -> np.ndarray:
    """The coordinates in which the density still rises, at the end of their reach."""
    slope = space.log_posterior(_within_reach(space, x), jacobian=False)[1]
    return space.bounded & (abs(x) >= REACH) & (slope * np.sign(x) > 1e-3)


def _named(posterior: Posterior, flags: np.ndarray) -> str:
    labels = posterior.names if posterior.origin.plain else posterior.space.labels
    return listing(dict.fromkeys(np.array(labels)[flags]))


def laplace(posterior: Posterior, mode: Mode, scale: Floats) -> float:
    """In the parameters' own units, as in Dynare, wherever that has a meaning; NaN where no approximation has.

    At a peak the Hessian changes with the units by their Jacobian alone, so the work is done unconstrained.
    """
    space = posterior.space
    at_bound = space.bounded & ((np.linalg.norm(mode.root, axis=1) > 1 / NEAR_BOUND) | (abs(mode.x) >= REACH))
    if not (mode.repaired or at_bound.any()) and _is_level(in_own_units(space), mode):
        return _normal(space, mode)
    # With the Jacobian the density falls towards every bound, so it has a peak between them.
    start = np.where(space.bounded, np.clip(mode.x, -8, 8), mode.x)
    start = start if space.log_posterior(start)[0] > -np.inf else mode.x
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        inner = summit(space.log_posterior, [climb(space.log_posterior, start, scale)], scale)
    if not inner.repaired and _is_level(space.log_posterior, inner):
        warn(
            "The mode lies at a bound of the prior, or on a flat, where Laplace's approximation in the parameters' own "
            "units has no meaning. It was taken in their logarithms and logits instead."
        )
        at_bound |= space.bounded & (abs(mode.x - inner.x) > 3 * np.linalg.norm(inner.root, axis=1))
        return _normal(space, inner) + sum(_skew(space, inner, axis) for axis in np.flatnonzero(at_bound).tolist())
    why = "on a ridge" if _is_level(space.log_posterior, inner) else "where the model ceases to have a solution"
    warn(f"Laplace's approximation is withheld, since the mode lies {why}. Sample, and use bridge sampling or SMC.")
    return np.nan


def _skew(space: Unconstrained, mode: Mode, axis: int) -> float:
    """The log of the integral along one axis over the normal curve's. Towards a bound the tail is only exponential."""
    spread = 1 / np.linalg.norm(np.linalg.inv(mode.root)[:, axis])
    low, high = np.arcsinh((np.array([-REACH, REACH]) - mode.x[axis]) / spread)
    moves = spread * np.sinh(np.linspace(low, high, 121))
    logs = np.array([space.log_density(mode.x + move * np.eye(mode.x.size)[axis]) for move in moves]) - mode.value
    area = np.trapezoid(np.exp(logs), moves)
    for end, inside in ((0, 1), (-1, -2)):
        if -np.inf < logs[end] < logs[inside]:
            area += np.exp(logs[end]) * abs(moves[end] - moves[inside]) / (logs[inside] - logs[end])
    return float(np.log(area / (spread * np.sqrt(2 * np.pi))))


def _is_level(density: LogDensity, mode: Mode) -> bool:
    """Whether Newton's step would be a small part of a standard deviation. At a wall it is not."""
    return bool(np.linalg.norm(density(mode.x)[1] @ mode.root) < 0.3)


def _normal(space: Unconstrained, mode: Mode) -> float:
    return float(space.log_posterior(mode.x)[0] + mode.x.size / 2 * np.log(2 * np.pi) + np.linalg.slogdet(mode.root)[1])
