"""A mixture of Student-t densities that resembles a posterior, and its fit to draws."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pymc_dsge.kernels.runtime.jit import Floats

FREEDOM = 15.0
# The weight that is shared out equally, so that a peak with few draws is still proposed.
SHARED_WEIGHT = 0.1
MOST_COMPONENTS = 3


@dataclass(frozen=True)
class Mixture:
    """Component k is centres[k] + roots[k] z, for a standard multivariate t vector z."""

    weights: Floats
    centres: Floats
    roots: Floats

    @cached_property
    def inverses(self) -> Floats:
        return np.linalg.inv(self.roots)

    @cached_property
    def _constants(self) -> Floats:
        size = self.centres.shape[1]
        own = special.gammaln((FREEDOM + size) / 2) - special.gammaln(FREEDOM / 2) - size / 2 * np.log(FREEDOM * np.pi)
        return own + np.log(self.weights) - np.linalg.slogdet(self.roots)[1]

    def log_parts(self, points: Floats) -> Floats:
        """(component, point): the log of each one's weight times its density."""
        squares = (((points - self.centres[:, None]) @ self.inverses.mT) ** 2).sum(axis=2)
        return self._constants[:, None] - (FREEDOM + points.shape[1]) / 2 * np.log1p(squares / FREEDOM)

    def log_density(self, points: Floats) -> Floats:
        return np.logaddexp.reduce(self.log_parts(points), axis=0)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        chosen = rng.choice(len(self.weights), count, p=self.weights)
        z = rng.standard_normal((count, self.centres.shape[1])) / np.sqrt(rng.chisquare(FREEDOM, (count, 1)) / FREEDOM)
        return (self.centres[:, None] + z @ self.roots.mT)[chosen, np.arange(count)]

    def packed(self) -> Floats:
        return np.column_stack([self.weights, self.centres, self.roots.reshape(len(self.roots), -1)]).ravel()

    @classmethod
    def unpacked(cls, packed: Floats, size: int) -> "Mixture":
        weights, centres, roots = np.split(packed.reshape(-1, 1 + size + size**2), [1, 1 + size], axis=1)
        return cls(weights[:, 0], centres.copy(), roots.reshape(-1, size, size).copy())


def fitted(peaks: Mixture, draws: Floats, most: int = MOST_COMPONENTS) -> Mixture:
    """By EM from `peaks`, which have their shapes already. Draws that are held out choose how many components to
    add, and how far the draws' own covariances are trusted against those shapes.
    """
    # In the first peak's coordinates symmetric roots are near the identity, and so map like draws onto each other.
    basis, inverse = peaks.roots[0], peaks.inverses[0]
    own = inverse @ peaks.roots
    start, z = Mixture(peaks.weights, peaks.centres @ inverse.T, _root(own @ own.mT)), draws @ inverse.T
    # In runs, since neighbouring draws are alike.
    held = np.arange(len(z)) // max(1, len(z) // 8) % 2 == 0

    def score(choice: tuple[int, float]) -> float:
        return sum(_em(start, z[~part], *choice).log_density(z[part]).sum() for part in (held, ~held))

    splits = range(max(most - len(start.weights), 0) + 1)
    choices = [(count, share * z.shape[1]) for count in splits for share in (0.5, 3.0, 20.0)]
    best = _em(start, z, *max(choices, key=score))
    weights = (1 - SHARED_WEIGHT) * best.weights + SHARED_WEIGHT / len(best.weights)
    return Mixture(weights, best.centres @ basis.T, basis @ best.roots)


def _em(start: Mixture, z: Floats, splits: int, inertia: float) -> Mixture:
    """Each component's first shape counts for `inertia` draws, and its first centre for one."""
    for _ in range(splits):
        start = _split(start, z)
    mixture, shapes = start, start.roots @ start.roots.mT
    for _ in range(12 if len(start.weights) > 1 else 1):
        shares = special.softmax(mixture.log_parts(z), axis=0)
        counts = shares.sum(axis=1)
        centres = (shares @ z + start.centres) / (counts + 1)[:, None]
        gaps = z - centres[:, None]
        scatter = (shares[:, :, None] * gaps).mT @ gaps + inertia * shapes
        weights = (counts + 1) / (counts + 1).sum()
        mixture = Mixture(weights, centres, _root(scatter / (counts + inertia)[:, None, None]))
    return mixture


def _split(mixture: Mixture, z: Floats) -> Mixture:
    """The heaviest component as two, along the direction in which its draws are most skewed."""
    k = int(mixture.weights.argmax())
    shares = special.softmax(mixture.log_parts(z), axis=0)[k] + 1e-12
    centre = np.average(z, axis=0, weights=shares)
    u = (z - centre) @ mixture.inverses[k].T
    skew = (shares * (u**2).sum(axis=1)) @ u
    offset = 0.6 * mixture.roots[k] @ skew / max(float(np.linalg.norm(skew)), 1e-300)
    rows = [*range(len(mixture.weights)), k]
    weights, centres = mixture.weights[rows], mixture.centres[rows]
    weights[[k, -1]], centres[[k, -1]] = weights[k] / 2, [centre - offset, centre + offset]
    return Mixture(weights, centres, mixture.roots[rows])


def _root(covariances: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariances)
    return vectors * np.sqrt(np.maximum(values, 1e-14 * values[:, -1:]))[:, None] @ vectors.mT
