"""Metropolis-Hastings jumps from a fixed mixture q. Each leaves the posterior p as it is, and costs one likelihood."""

from collections.abc import Callable

import numpy as np
from scipy import special

from pymc_dsge.bayes.samplers.mixture import Mixture
from pymc_dsge.kernels.runtime.jit import Floats


def jump(
    density: Callable[[Floats], float], mixture: Mixture, x: Floats, height: float, count: int, rng: np.random.Generator
) -> tuple[Floats, int]:
    """The point after one transport and `count` independent proposals, and how many of those were accepted."""
    excess, accepted = height - mixture.log_density(x[None])[0], 0
    if len(mixture.weights) > 1:
        proposal, odds = _transported(mixture, x, rng)
        proposed = density(proposal) - mixture.log_density(proposal[None])[0]
        if -rng.exponential() < proposed - excess + odds:
            x, excess = proposal, proposed
    proposals = mixture.draw(count, rng)
    for proposal, own, slack in zip(
        proposals, mixture.log_density(proposals), rng.exponential(size=count), strict=True
    ):
        if (proposed := density(proposal) - own) > excess - slack:
            x, excess, accepted = proposal, proposed, accepted + 1
    return x, accepted


def _transported(mixture: Mixture, x: Floats, rng: np.random.Generator) -> tuple[Floats, float]:
    """To the like place in another component, which keeps whatever the peaks have in common and q lacks.

    The old component is drawn given x, and the new one evenly. The map's Jacobian cancels the components' scales,
    which leaves the ratio of p / q times that of their weights (Pompe, Holmes and Latuszynski 2020).
    """
    count = len(mixture.weights)
    old = rng.choice(count, p=special.softmax(mixture.log_parts(x[None])[:, 0]))
    new = (old + rng.integers(1, count)) % count
    moved = mixture.centres[new] + mixture.roots[new] @ (mixture.inverses[old] @ (x - mixture.centres[old]))
    return moved, float(np.log(mixture.weights[new] / mixture.weights[old]))
