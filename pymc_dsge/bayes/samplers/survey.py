"""A second round of tuning, for a chain of NUTS that has several peaks to cover or has mixed badly in the first.

It visits each peak, fits a mixture to the draws, and tunes NUTS again with jumps from that mixture between its draws.
Then all is frozen. It uses the chain's own draws alone, so chains stay independent of each other and of their number.
"""

from collections.abc import Callable

import numpy as np

from pymc_dsge.bayes.samplers.arrow import is_arrow
from pymc_dsge.bayes.samplers.jumps import jump
from pymc_dsge.bayes.samplers.mixture import Mixture, fitted
from pymc_dsge.bayes.samplers.mode import LogDensity, Mode
from pymc_dsge.bayes.samplers.nuts_chain import TUNING_BLOCK, next_block, renewed, start_tuning, tune_step
from pymc_dsge.bayes.samplers.nuts_transition import Point, transitions
from pymc_dsge.jobs.store import State
from pymc_dsge.kernels.runtime.jit import Floats

Height = Callable[[Floats], float]
Block = list[tuple[Point, dict]]

# Fewer tuning draws say nothing of how a chain mixes.
FEWEST_JUDGED = 100
# Shares of the later tuning draws: effective ones, ones that hit the boundary of determinacy, and ones that diverged.
LEAST_EFFECTIVE, MOST_WALLS, MOST_DIVERGENCES = 0.08, 0.25, 0.04
VISIT = 100
# The shares of the round after which the mixture and the mass matrix are renewed.
RENEWALS = (0.3, 0.7)
_WORKING = ("history", "steps", "least_step", "trouble", "surveyed", "target", "window")


def end_tuning(state: State, mode: Mode, target: float) -> None:
    """After the first round: begin the second if it is needed, and otherwise drop what only tuning needs."""
    later = slice(int(0.35 * len(state["history"])), None)
    draws, (walls, divergences, _) = state["history"][later, 0], state["trouble"][later].mean(axis=0)
    judged = len(state["history"]) >= FEWEST_JUDGED
    poor = judged and (walls > MOST_WALLS or divergences > MOST_DIVERGENCES or _effective(draws) < LEAST_EFFECTIVE)
    # A mixture cannot be fitted to thousands of latent variables.
    if (poor or len(mode.rivals)) and not is_arrow(state["root"]):
        state.update(surveyed=-len(mode.rivals) - 1, history=state["history"][len(state["history"]) // 10 :])
        state.update(trouble=state["trouble"][later], target=target, window=np.zeros(2))
    else:
        _forget(state)


def _effective(draws: Floats) -> float:
    """The worst coordinate's share of effective draws, by Geyer's initial positive sequence."""
    count, gaps = len(draws), draws - draws.mean(axis=0)
    covariances = np.fft.irfft(abs(np.fft.rfft(gaps, 2 * count, axis=0)) ** 2, axis=0)[: count - count % 2]
    pairs = (covariances[::2] + covariances[1::2]) / np.maximum(covariances[0], 1e-300)
    times = 2 * (pairs * np.cumprod(pairs > 0, axis=0)).sum(axis=0) - 1
    return 0.0 if (np.ptp(draws, axis=0) == 0).any() else float(1 / max(times.max(), 1.0))


def _forget(state: State) -> None:
    for name in _WORKING:
        state.pop(name, None)


def survey(density: LogDensity, height: Height, state: State, mode: Mode, total: int, rng: np.random.Generator) -> None:
    """One step of a round of `total` draws. `surveyed` counts the visits up to -1, and then the draws."""
    done = state["surveyed"]
    if done < -1:
        visited = _visit(density, mode.rivals[-done - 2], mode.rival_roots[-done - 2], min(VISIT, total), rng)
        state.update(surveyed=done + 1, history=np.concatenate([visited, state["history"]]))
        return
    if done == -1:
        state["surveyed"] = 0
        _renew(state, mode, True)
        return
    block, accepted = jumping_block(density, height, state, rng)
    state["window"] = state["window"] + [accepted, 2 * state["jumps"]]
    for point, statistics in block:
        # Whatever the step, a trajectory may end at the boundary. Only the steps before that tell of it.
        steps = statistics["n_steps"] - statistics["at_boundary"]
        rate = statistics["acceptance_rate"] * statistics["n_steps"] / steps if steps else state["target"] - 0.1
        tune_step(state, point, statistics, min(rate, 1.0), state["target"])
    state["surveyed"] = done + len(block)
    if state["surveyed"] >= total:
        state["log_step"] = state["steps"][len(state["steps"]) // 5 :].mean()
        _renew(state, mode, False)
        _forget(state)
    elif any(10 <= done < share * total <= state["surveyed"] for share in RENEWALS):
        _renew(state, mode, True)


def _visit(density: LogDensity, peak: Floats, root: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Draws around another peak, with their gradients."""
    x = peak + 0.1 * root @ rng.standard_normal(peak.size)
    x = x if density(x)[0] > -np.inf else peak
    state = start_tuning(root) | Point(x, *density(x))._asdict()
    while len(state["history"]) < count:
        next_block(density, state, len(state["history"]), count, 0.8, rng)
    return state["history"][count // 10 :]


def _renew(state: State, mode: Mode, nuts_too: bool) -> None:
    draws, gradients = state["history"].transpose(1, 0, 2)
    peaks = _peaks(mode, draws, gradients)
    walls, divergences, steps = state["trouble"].mean(axis=0)
    # About half the time of NUTS, but no more than it takes to accept two.
    accepted, proposed = state["window"]
    state["jumps"] = int(np.clip(2 * proposed / accepted if accepted else np.inf, 2, max(steps, 6)))
    state["mixture"] = (fitted(peaks, draws) if len(draws) >= FEWEST_JUDGED else peaks).packed()
    if nuts_too:
        # Gradients tell nothing of a wall, so beside one the draws' own covariance counts.
        shapes = fitted(peaks, draws, 1) if walls > MOST_WALLS and len(draws) >= FEWEST_JUDGED else peaks
        if divergences > MOST_DIVERGENCES / 4:
            state["target"] = max(state["target"], min((1 + state["target"]) / 2, 0.98))
        state.update(root=shapes.roots[shapes.weights.argmax()], steps=np.empty(0))
        state.update(trouble=np.empty((0, 3)), window=np.zeros(2))


def _peaks(mode: Mode, draws: Floats, gradients: Floats) -> Mixture:
    """A component for each peak, shaped by the draws that it explains best."""
    first = peaks = laplace_mixture(mode, equal=True)
    for _ in range(3 if len(mode.rivals) else 1):
        nearest = peaks.log_parts(draws).argmax(axis=0)
        counts, centres, roots = np.bincount(nearest, minlength=len(first.weights)), [*first.centres], [*first.roots]
        for k in np.flatnonzero(counts >= 10):
            own = draws[nearest == k]
            centres[k], roots[k] = own.mean(axis=0), renewed(first.roots[k], own, gradients[nearest == k])
        peaks = Mixture((counts + 10) / (counts + 10).sum(), np.array(centres), np.array(roots))
    return peaks


def laplace_mixture(mode: Mode, equal: bool = False) -> Mixture:
    """A component at each peak with the curvature there, weighed by Laplace's approximation unless `equal`."""
    centres, roots = np.vstack([mode.x, mode.rivals]), np.concatenate([mode.root[None], mode.rival_roots])
    logs = np.append(mode.value, mode.rival_values) + np.linalg.slogdet(roots)[1]
    weights = np.ones(len(logs)) if equal else np.exp(logs - logs.max()) + 1e-12
    return Mixture(weights / weights.sum(), centres, roots)


def jumping_block(density: LogDensity, height: Height, state: State, rng: np.random.Generator) -> tuple[Block, int]:
    """Two draws of NUTS with jumps before and after, and how many of those were accepted. Moves the state on."""
    mixture, root = Mixture.unpacked(state["mixture"], state["x"].size), np.ascontiguousarray(state["root"])

    def jumped(point: Point) -> tuple[Point, int]:
        x, accepted = jump(height, mixture, point.x, point.lp, state["jumps"], rng)
        landed = point if x is point.x else Point(x, *density(x))
        return landed if landed.lp > -np.inf else point, accepted

    start, before = jumped(Point(state["x"], state["lp"], state["gradient"]))
    first, (second, statistics) = transitions(density, start, root, np.exp(state["log_step"]), TUNING_BLOCK, rng)
    last, after = jumped(second)
    state.update(last._asdict())
    return [first, (last, statistics | {"lp": last.lp})], before + after
