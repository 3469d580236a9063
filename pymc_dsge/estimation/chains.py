"""One chain of each sampler, as a task that stops after any step and goes on from its state in any process.

Each step has a random generator of its own, so the draws depend on neither the stops nor the process.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pymc_dsge.bayes.samplers.adaptive_walk import Walk
from pymc_dsge.bayes.samplers.mode import MOST_RIVALS, Mode, scatter
from pymc_dsge.bayes.samplers.nuts_chain import BLOCK, TUNING_BLOCK, next_block, start_tuning
from pymc_dsge.bayes.samplers.survey import end_tuning, jumping_block, survey
from pymc_dsge.bayes.samplers.tempering import Tempering
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.settings import Settings
from pymc_dsge.jobs.store import State
from pymc_dsge.kernels.runtime.jit import Floats

# The draws that a step adds, and any statistics.
Step = tuple[list[Floats], list[dict[str, float]]]


@dataclass(frozen=True)
class Chain:
    posterior: Posterior
    settings: Settings
    mode: Mode | None
    number: int
    threads: int

    def share(self, state: State) -> float:
        return state["iteration"] / (self.settings.tune + self.settings.draws)

    def advance(self, state: State, seconds: float) -> State:
        if state:
            self._verify(state)
        state = state or {**self._start(self._rng(0)), "iteration": 0}
        points, rows, end = [], [], time.monotonic() + seconds
        while self.share(state) < 1:
            state = {name: _canonical(value) for name, value in state.items()}
            state["iteration"] += 1
            added, statistics = self._step(state, self._rng(state["iteration"]))
            points += added
            rows += statistics
            if time.monotonic() >= end:
                break
        draws = {f"draws.{name}": values for name, values in self.posterior.space.constrain(points).items()}
        stats = {f"stats.{name}": np.array([row[name] for row in rows]) for name in (rows[0] if rows else ())}
        return state | draws | stats

    def _rng(self, *step: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.settings.seed, spawn_key=(self.number, *step)))

    def _verify(self, state: State) -> None:
        """Catches what no fingerprint can, such as a worker whose libraries compute something else."""
        if not np.isclose(now := self.posterior.space.log_posterior(state["x"])[0], state["lp"], 1e-6, 1e-4):
            raise DSGEError(
                f"The posterior is not the one that this chain was sampling: its log density at the chain's last "
                f"point was {state['lp']:.6f} and is now {now:.6f}."
            )

    def _start(self, rng: np.random.Generator) -> State:
        assert self.mode is not None
        x = scatter(self.posterior.space.log_posterior, self.mode, rng)
        lp, gradient = self.posterior.space.log_posterior(x)
        return {"x": x, "lp": lp, "gradient": gradient, "root": self.mode.root}

    def _step(self, state: State, rng: np.random.Generator) -> Step:
        raise NotImplementedError


def _canonical(value: Any) -> Any:
    """A saved state comes back with other scalar types and layouts, and NumPy rounds those differently."""
    return np.ascontiguousarray(value) if np.ndim(value) else np.asarray(value).item()


class Nuts(Chain):
    """From around the mode, with the curvature there as the first mass matrix. See survey.py for its jumps."""

    def share(self, state: State) -> float:
        again = self.settings.tune if state.keys() & {"surveyed", "mixture"} else 0
        done = state["iteration"] + max(state.get("surveyed", again), 0)
        return done / (self.settings.tune + again + self.settings.draws)

    def _start(self, rng: np.random.Generator) -> State:
        state = super()._start(rng)
        return state | start_tuning(state["root"])

    def _step(self, state: State, rng: np.random.Generator) -> Step:
        assert self.mode is not None
        settings, done, space = self.settings, state["iteration"] - 1, self.posterior.space
        density, target = space.log_posterior, settings.target_accept
        if done < settings.tune:
            state["iteration"] = done + len(next_block(density, state, done, settings.tune, target, rng))
            if state["iteration"] == settings.tune:
                end_tuning(state, self.mode, target)
            return [], []
        if "surveyed" in state:
            state["iteration"], own = done, self._rng(0, state["surveyed"] + MOST_RIVALS + 1)
            survey(density, space.log_density, state, self.mode, settings.tune, own)
            return [], []
        # A run that ends within a block stays at its start, so that an extension draws the same block again.
        length = TUNING_BLOCK if "mixture" in state else BLOCK
        first, moved = done - (done - settings.tune) % length, dict(state)
        if "mixture" in state:
            block = jumping_block(density, space.log_density, moved, self._rng(first + 1))[0]
        else:
            block = next_block(density, moved, first, settings.tune, target, self._rng(first + 1))
        last = min(first + length, settings.tune + settings.draws)
        state.update(moved if last == first + length else {}, iteration=last)
        points, statistics = zip(*block[done - first : last - first], strict=True)
        return [point.x for point in points], list(statistics)


class Metropolis(Chain):
    """From around the mode. About 3 d steps make one effective draw, so one step in d is kept."""

    def _start(self, rng: np.random.Generator) -> State:
        state, walk = super()._start(rng), Walk()
        walk.root, walk.thin = state["root"], max(state["x"].size, 3)
        walk.start_walk()
        return {"x": state["x"], "lp": self.posterior.space.log_density(state["x"]), **vars(walk)}

    def _step(self, state: State, rng: np.random.Generator) -> Step:
        walk = Walk()
        vars(walk).update(state, tune=state["iteration"] <= self.settings.tune)
        x, lp, statistics = walk.walk(self.posterior.space.log_density, state["x"], state["lp"], rng)
        state.update({name: getattr(walk, name) for name in state}, x=x, lp=lp)
        return ([], []) if walk.tune else ([x], [statistics])


class Smc(Chain):
    """A step is one move of all the particles. Only the last gives draws, and each stage's last gives statistics."""

    def share(self, state: State) -> float:
        # The temperature rises roughly geometrically.
        return 0.99 * state["beta"] ** 0.25 if "tempered_posterior" in state else 1.0

    def _population(self, state: State, rng: np.random.Generator) -> Tempering:
        population, gradients = Tempering(), partial(self.posterior.space.gradients_at, threads=self.threads)
        vars(population).update(state, rng=rng, draws=self.settings.draws, _gradients=gradients)
        return population

    def _state(self, population: Tempering, moving: bool) -> State:
        state = {name: value for name, value in vars(population).items() if name not in ("rng", "_gradients")}
        best = np.argmax(heights := population.prior_logp + population.likelihood_logp)
        return state | {"x": population.tempered_posterior[best].copy(), "lp": heights[best], "moving": moving}

    def _start(self, rng: np.random.Generator) -> State:
        particles = self.posterior.prior_points(self.settings.draws, rng)
        population = self._population({"tempered_posterior": particles, "beta": 0.0}, rng)
        population.start_from(self.posterior.space)
        return self._state(population, False)

    def _step(self, state: State, rng: np.random.Generator) -> Step:
        population = self._population(state, rng)
        if not state["moving"]:
            population.update_beta_and_weights()
            population.draw_again()
            population.start_moves()
        ended = population.move()
        state.update(self._state(population, not ended), iteration=state["iteration"])
        if not (ended and population.beta == 1):
            return [], [population.sample_stats()] if ended else []
        for name in state.keys() - {"iteration"}:
            del state[name]
        return list(population.tempered_posterior), [population.sample_stats()]


SAMPLERS: dict[str, Callable[..., Chain]] = {"nuts": Nuts, "metropolis": Metropolis, "smc": Smc}
