"""One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), in its multinomial form (Betancourt 2017).

It is written here because a checkpoint must hold the sampler's whole state, which nutpie does not give out.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pymc_dsge.bayes.mode import LogDensity
from pymc_dsge.kernels.jit import Floats

MOST_DOUBLINGS = 10
LARGEST_ENERGY_ERROR = 1000.0


class Point(NamedTuple):
    """`momentum` and `slope` are in the coordinates z of x = root z, where the mass matrix is the identity."""

    x: Floats
    height: float
    gradient: Floats
    slope: Floats
    momentum: Floats

    @property
    def energy(self) -> float:
        return 0.5 * float(self.momentum @ self.momentum) - self.height


class _Path(NamedTuple):
    """From `near` to `far` in the order of travel. `total` sums the momenta, and `chosen` is drawn by weight."""

    near: Point
    far: Point
    total: Floats
    chosen: Point
    log_weight: float


class Trajectory:
    def __init__(self, density: LogDensity, root: Floats, step: float, rng: np.random.Generator) -> None:
        self._density, self._root, self._step, self._rng = density, root, step, rng
        self._steps, self._acceptance, self._diverged, self._at_boundary = 0, 0.0, False, False

    def run(self, x: Floats, height: float, gradient: Floats) -> tuple[Point, dict[str, Any]]:
        """The next draw, and statistics under ArviZ's names."""
        start = Point(x, height, gradient, gradient @ self._root, self._rng.standard_normal(x.size))
        self._energy, chosen, depth = start.energy, start, 0
        path, heading = _Path(start, start, start.momentum, start, 0.0), 1
        with np.errstate(over="ignore", invalid="ignore"):
            while depth < MOST_DOUBLINGS:
                if self._rng.random() < 0.5:
                    path, heading = path._replace(near=path.far, far=path.near), -heading
                if (added := self._grow(path.far, heading * self._step, depth)) is None:
                    break
                # Favouring the newer half carries the draw further, and leaves the target as it is.
                if self._rng.random() < math.exp(min(0.0, added.log_weight - path.log_weight)):
                    chosen = added.chosen
                depth += 1
                if (joined := self._join(path, added)) is None:
                    break
                path = joined
        return chosen, {
            "diverging": self._diverged,
            "at_boundary": self._at_boundary,
            "energy": chosen.energy,
            "n_steps": self._steps,
            "step_size": self._step,
            "lp": chosen.height,
            "acceptance_rate": self._acceptance / self._steps,
            "tree_depth": depth,
        }

    def _grow(self, end: Point, step: float, depth: int) -> _Path | None:
        """The 2**depth points after `end`; None if they diverge or turn back anywhere."""
        if depth == 0:
            return self._leapfrog(end, step)
        first = self._grow(end, step, depth - 1)
        second = first and self._grow(first.far, step, depth - 1)
        return first and second and self._join(first, second)

    def _leapfrog(self, point: Point, step: float) -> _Path | None:
        momentum = point.momentum + 0.5 * step * point.slope
        x = point.x + step * (self._root @ momentum)
        height, gradient = self._density(x)
        slope = gradient @ self._root
        point = Point(x, height, gradient, slope, momentum + 0.5 * step * slope)
        self._steps += 1
        if not (error := point.energy - self._energy) < LARGEST_ENERGY_ERROR:
            self._diverged, self._at_boundary = True, not height > -math.inf
            return None
        self._acceptance += math.exp(min(0.0, -error))
        return _Path(point, point, point.momentum, point, -error)

    def _join(self, first: _Path, second: _Path) -> _Path | None:
        total = first.total + second.total
        spans = [(first.near, second.far, total)]
        # A turn can hide across the seam, so each half is also tried with the other's nearest point.
        if first.near is not first.far:
            spans.append((first.near, second.near, first.total + second.near.momentum))
            spans.append((first.far, second.far, second.total + first.far.momentum))
        if any(a.momentum @ along <= 0 or b.momentum @ along <= 0 for a, b, along in spans):
            return None
        log_weight = float(np.logaddexp(first.log_weight, second.log_weight))
        chosen = second.chosen if self._rng.random() < math.exp(second.log_weight - log_weight) else first.chosen
        return _Path(first.near, second.far, total, chosen, log_weight)
