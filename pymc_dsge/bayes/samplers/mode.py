"""The posterior mode and the curvature there."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from pymc_dsge.errors import SolutionError, warn
from pymc_dsge.kernels.runtime.jit import Floats

LogDensity = Callable[[Floats], tuple[float, Floats]]

# Another peak this close to the highest, in log points, may hold a share of the posterior.
RIVAL = 5.0
STARTS_FROM_PRIOR = 3


@dataclass(frozen=True)
class Mode:
    """`root @ root.T` is the inverse of minus the Hessian; `repaired` if that was not positive definite."""

    x: Floats
    value: float
    root: Floats
    repaired: bool


def climb(density: LogDensity, start: Floats, scale: Floats) -> tuple[float, Floats]:
    """L-BFGS, started again for as long as it gains: a step into -inf can stop it early."""
    value, x = density(start)[0], start
    for _ in range(20):

        def objective(z: Floats, origin: Floats = x, floor: float = value) -> tuple[float, Floats]:
            height, gradient = density(origin + scale * z)
            # A finite wall lets the line search step back, where an infinite one ends it.
            return (-height, -scale * gradient) if height > -np.inf else (10 + abs(floor) - floor, 0 * z)

        options = {"maxcor": 50, "maxiter": 2000, "ftol": 1e-13, "gtol": 1e-5, "maxls": 40}
        found = optimize.minimize(objective, 0 * x, jac=True, method="L-BFGS-B", options=options)
        gain = density(x + scale * found.x)[0] - value
        if gain > 0:
            value, x = value + gain, x + scale * found.x
        if not gain > 1e-4:
            break
    return value, x


def curvature(density: LogDensity, x: Floats, scale: Floats) -> Floats:
    """Minus the Hessian in x / scale, from differences of the exact gradient; one-sided beside -inf."""
    rows, step = [], 1e-5
    for move in np.diag(step * scale):
        sides = [(k, gradient) for k in (-1, 0, 1) for height, gradient in [density(x + k * move)] if height > -np.inf]
        (first, low), (last, high) = sides[0], sides[-1]
        rows.append(scale * (low - high) / (step * max(last - first, 1)))
    return (np.array(rows) + np.array(rows).T) / 2


def find_peak(density: LogDensity, starts: Iterable[Floats], prior_draws: Floats) -> Mode:
    """The highest of the peaks reached from the starts and from the best few of the prior's draws."""
    starts, scale = footholds(density, starts, prior_draws)
    return summit(density, [climb(density, start, scale) for start in starts], scale)


def footholds(density: LogDensity, starts: Iterable[Floats], prior_draws: Floats) -> tuple[list[Floats], Floats]:
    """The points to climb from, and the prior's spread."""
    # A draw is NaN where a transform's range cuts the prior off.
    scale = np.ptp(np.nanquantile(prior_draws, [0.16, 0.84], axis=0), axis=0) / 2
    best = sorted(prior_draws, key=lambda x: -density(x)[0])[:STARTS_FROM_PRIOR]
    return [start for start in (*starts, *best) if density(start)[0] > -np.inf], scale


def summit(density: LogDensity, peaks: list[tuple[float, Floats]], scale: Floats) -> Mode:
    if not peaks:
        raise SolutionError("The posterior density is zero at every starting point, the prior's draws included.")
    value, x = max(peaks, key=lambda peak: peak[0])
    values, vectors = np.linalg.eigh(curvature(density, x, scale))
    # A direction counts as flat if it would spread a hundred times as far as the prior.
    repaired = bool(values[0] < 1e-4)
    if repaired:
        values = np.where(values < 1e-4, np.maximum(abs(values), 1.0), values)
        warn(
            "The Hessian at the posterior mode is not positive definite, so its flat or upturned directions were "
            "given the prior's spread. The mode may lie on a boundary, or a parameter may not be identified."
        )
    root = scale[:, None] * vectors / np.sqrt(values)
    rivals = [height for height, other in peaks if np.linalg.norm(np.linalg.solve(root, other - x)) > 5]
    if rivals and max(rivals) > value - RIVAL:
        warn(
            f"The posterior has a second peak, {value - max(rivals):.1f} log points below the highest. Chains "
            "started at the highest may miss it; sampler='smc' does not."
        )
    return Mode(x, value, root, repaired)


def is_near(mode: Mode, height: float) -> bool:
    """Whether a log density is not far below that of the posterior's typical draws."""
    return height > mode.value - 10 - 2 * mode.x.size


def scatter(density: LogDensity, mode: Mode, rng: np.random.Generator) -> Floats:
    """A start for a chain: a draw from the normal approximation, pulled in if the density is far lower there."""
    for spread in np.geomspace(1.0, 1e-3, 40):
        x = mode.x + spread * mode.root @ rng.standard_normal(mode.x.size)
        if is_near(mode, density(x)[0]):
            return x
    return mode.x
