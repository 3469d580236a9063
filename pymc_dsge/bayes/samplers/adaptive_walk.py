"""The random walk that `RandomWalk` and `estimate` share."""

from collections.abc import Callable

import numpy as np

from pymc_dsge.kernels.runtime.jit import Floats

# The best rate for a normal target in many dimensions (Roberts, Gelman and Gilks 1997).
TARGET_ACCEPTANCE = 0.234


class Walk:
    """Proposals are exp(log_scale) root z. `centre` and `scatter` are the moments of the tuning window so far."""

    root: Floats
    thin: int
    tune: bool

    def start_walk(self) -> None:
        self.log_scale = float(np.log(2.38 / np.sqrt(len(self.root))))
        self._open_window(50 * len(self.root))

    def _open_window(self, length: int) -> None:
        self.window, self.seen = length, 0
        self.centre, self.scatter = np.zeros(len(self.root)), np.zeros(self.root.shape)

    def walk(
        self, density: Callable[[Floats], float], x: Floats, height: float, rng: np.random.Generator
    ) -> tuple[Floats, float, dict[str, float]]:
        """The point after `thin` steps, its log density, and statistics."""
        accepted = 0
        for _ in range(self.thin):
            proposal = x + np.exp(self.log_scale) * (self.root @ rng.standard_normal(x.size))
            proposed = float(density(proposal))
            chance = np.exp(min(0.0, proposed - height)) if proposed > -np.inf else 0.0
            if rng.random() < chance:
                x, height, accepted = proposal, proposed, accepted + 1
            if self.tune:
                self._adapt(x, chance)
        return x, height, {"acceptance_rate": accepted / self.thin, "scale": np.exp(self.log_scale), "lp": height}

    def _adapt(self, x: Floats, chance: float) -> None:
        self.seen += 1
        self.log_scale += (chance - TARGET_ACCEPTANCE) / (10 + self.seen) ** 0.6
        if (count := self.seen - self.window // 4) > 0:
            gap = x - self.centre
            self.centre, self.scatter = self.centre + gap / count, self.scatter + (1 - 1 / count) * np.outer(gap, gap)
        if self.seen == self.window:
            # A random walk gives about one effective draw in 3 d steps; the old shape counts as d draws.
            effective = self.window / (3 * x.size)
            weight = effective / (effective + x.size)
            self.root = np.linalg.cholesky(weight * self.scatter / (count - 1) + (1 - weight) * self.root @ self.root.T)
            self._open_window(2 * self.window)
