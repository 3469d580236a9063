"""The posterior mode and the curvature there."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from pymc_dsge.bayes.samplers.arrow import Arrow, as_factor
from pymc_dsge.errors import SolutionError, warn
from pymc_dsge.kernels.runtime.jit import Floats

LogDensity = Callable[[Floats], tuple[float, Floats]]

# Another peak whose height or mass is this close to the highest's, in log points, may hold a share of the posterior.
RIVAL = 5.0
MOST_RIVALS = 5
STARTS_FROM_PRIOR = 3


@dataclass(frozen=True)
class Mode:
    """`root @ root.T` is the inverse of minus the Hessian; `repaired` if that was not positive definite.

    The `rivals` are other peaks that matter, highest first, with their own values and roots.
    """

    x: Floats
    value: float
    root: Floats
    repaired: bool
    rivals: Floats
    rival_values: Floats
    rival_roots: Floats

    @classmethod
    def of(cls, state: Mapping[str, Any]) -> "Mode":
        """From its fields as they were saved. Rivals are saved only if there are any."""
        x, size = state["x"], state["x"].size
        empty = {"rivals": (0, size), "rival_values": (0,), "rival_roots": (0, size, size)}
        rivals = [np.ascontiguousarray(state.get(name, np.empty(shape))) for name, shape in empty.items()]
        return cls(x, float(state["value"]), np.ascontiguousarray(state["root"]), bool(state["repaired"]), *rivals)


def climb(
    density: LogDensity, start: Floats, scale: Floats, bounds: Floats | None = None, rough: bool = False
) -> tuple[float, Floats]:
    """L-BFGS, started again for as long as it gains: a step into -inf can stop it early. `bounds` are two rows."""
    value, x, left = density(start)[0], start, 4000 + 200 * start.size

    def moved(origin: Floats, z: Floats) -> Floats:
        return origin + scale * z if bounds is None else np.clip(origin + scale * z, *bounds)

    for _ in range(20):

        def objective(z: Floats, origin: Floats = x, floor: float = value) -> tuple[float, Floats]:
            height, gradient = density(moved(origin, z))
            # A finite wall lets the line search step back, where an infinite one ends it.
            return (-height, -scale * gradient) if height > -np.inf else (10 + abs(floor) - floor, 0 * z)

        ftol = 1e-7 if rough else 1e-13
        options = {"maxcor": 50, "maxiter": 2000, "maxfun": left, "ftol": ftol, "gtol": 1e-5, "maxls": 40}
        box = None if bounds is None else ((bounds - x) / scale).T
        with np.errstate(over="ignore", invalid="ignore"):
            found = optimize.minimize(objective, 0 * x, jac=True, method="L-BFGS-B", bounds=box, options=options)
        gain, left = density(moved(x, found.x))[0] - value, left - found.nfev
        if gain > 0:
            value, x = value + gain, moved(x, found.x)
        if not gain > (1.0 if rough else 1e-4) or left <= 0:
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
    mode = summit(density, [climb(density, start, scale) for start in starts], scale)
    if len(mode.rivals):
        warn(rival_words(mode))
    return mode


def footholds(density: LogDensity, starts: Iterable[Floats], prior_draws: Floats) -> tuple[list[Floats], Floats]:
    """The points to climb from, and the prior's spread."""
    # A draw is NaN where a transform's range cuts the prior off.
    with np.errstate(invalid="ignore"):
        scale = np.ptp(np.nanquantile(prior_draws, [0.16, 0.84], axis=0), axis=0) / 2
    # A prior that piles up at its end can round to that end, which is infinitely far away here.
    scale = np.where(np.isfinite(scale) & (scale > 0), scale, 10.0)
    best = sorted(prior_draws, key=lambda x: -density(x)[0])[:STARTS_FROM_PRIOR]
    return [start for start in (*starts, *best) if density(start)[0] > -np.inf], scale


def summit(density: LogDensity, peaks: list[tuple[float, Floats]], scale: Floats) -> Mode:
    if not peaks:
        raise SolutionError("The posterior density is zero at every starting point, the prior's draws included.")
    (value, x), *others = sorted(peaks, key=lambda peak: -peak[0])
    root, repaired = _spread(density, x, scale)
    if repaired:
        warn(
            "The Hessian at the posterior mode is not positive definite, so its flat or upturned directions were "
            "given the prior's spread. The mode may lie on a boundary, or a parameter may not be identified."
        )
    found = [(value, x, root)]
    for height, other in others:
        near = height > value - 4 * RIVAL and len(found) <= MOST_RIVALS
        if near and all(_valley_between(density, other, height, known[1]) for known in found):
            own = _spread(density, other, scale)[0]
            if height + max(np.linalg.slogdet(own)[1] - np.linalg.slogdet(root)[1], 0) > value - RIVAL:
                found.append((height, other, own))
    values, points, roots = (np.array(column)[1:] for column in zip(*found, strict=True))
    return Mode(x, value, root, repaired, points, values, roots)


def among(density: LogDensity, x: Floats, free: np.ndarray) -> LogDensity:
    """In the coordinates `free`, with the others as in x."""

    def restricted(part: Floats) -> tuple[float, Floats]:
        (whole := x.copy())[free] = part
        value, gradient = density(whole)
        return value, gradient[free]

    return restricted


def latent_start(
    density: LogDensity, starts: list[Floats], scale: Floats, latent: np.ndarray, held: np.ndarray
) -> Mode:
    """In the place of a mode, which with latent variables lies far from the posterior's mass: the highest point with
    the coordinates that govern them `held`. Its root is an `Arrow`."""
    peaks = []
    for x in map(np.array, starts):
        value, x[~held] = climb(among(density, x, ~held), x[~held], scale[~held], rough=True)
        peaks.append((value, x))
    if not peaks:
        raise SolutionError("The posterior density is zero at every starting point, the prior's draws included.")
    value, x = max(peaks, key=lambda peak: peak[0])
    dense = _spread(among(density, x, ~latent), x[~latent], scale[~latent])[0]
    # Where the held ones are not at their peak, the curvature may be slight.
    dense *= np.minimum(1.0, 0.5 / np.linalg.norm(dense / scale[~latent, None], axis=0))
    root = Arrow(dense, np.where(latent, 0.7 * scale, 0.0), np.flatnonzero(~latent)).stored()
    return Mode.of({"x": x, "value": value, "root": root, "repaired": False})


def _spread(density: LogDensity, x: Floats, scale: Floats) -> tuple[Floats, bool]:
    values, vectors = np.linalg.eigh(curvature(density, x, scale))
    # A direction counts as flat if it would spread a hundred times as far as the prior.
    flat = values < 1e-4
    return scale[:, None] * vectors / np.sqrt(np.where(flat, np.maximum(abs(values), 1.0), values)), bool(flat.any())


def _valley_between(density: LogDensity, lower: Floats, height: float, higher: Floats) -> bool:
    return any(density(lower + share * (higher - lower))[0] < height - 1 for share in np.linspace(0.1, 0.9, 9))


def rival_words(mode: Mode) -> str:
    """For whatever stays at the highest peak."""
    return (
        f"The posterior has a second peak, {mode.value - mode.rival_values[0]:.1f} log points below the highest. "
        "A random walk from the highest may miss it, and Laplace's approximation leaves it out. NUTS in dsge.sample "
        "moves between the peaks, and so does SMC."
    )


def is_near(mode: Mode, height: float) -> bool:
    """Whether a log density is not far below that of the posterior's typical draws."""
    return height > mode.value - 10 - 2 * mode.x.size


def scatter(density: LogDensity, mode: Mode, rng: np.random.Generator) -> Floats:
    """A start for a chain: a draw from the normal approximation, pulled in if the density is far lower there."""
    for spread in np.geomspace(1.0, 1e-3, 40):
        x = mode.x + spread * as_factor(mode.root) @ rng.standard_normal(mode.x.size)
        if is_near(mode, density(x)[0]):
            return x
    return mode.x
