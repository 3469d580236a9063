"""A chain of NUTS in blocks of draws, and its mass matrix and step size, learnt in the tuning draws."""

from typing import Any

import numpy as np

from pymc_dsge.bayes.samplers.arrow import Arrow, is_arrow
from pymc_dsge.bayes.samplers.mode import LogDensity
from pymc_dsge.bayes.samplers.nuts_transition import Point, transitions
from pymc_dsge.jobs.store import State
from pymc_dsge.kernels.runtime.jit import Floats

# The shares of the tuning draws after which the mass matrix is renewed. The rest tune the step alone.
RENEWALS = (0.1, 0.2, 0.35, 0.55, 0.8)
# How many draws the mass matrix in use counts for, in estimating the next.
INERTIA = 5.0
# Draws in one call of nutpie, which costs some milliseconds. The step is tuned between calls.
BLOCK, TUNING_BLOCK = 10, 2
# How far the step may fall below that under an earlier mass matrix. Beside a wall or a break in the density none is
# accepted often enough, and one that shrank without end would make each later draw take a thousand.
MOST_SHRINKING = 10.0


def start_tuning(root: Floats) -> State:
    size = len(root)
    records = {"history": np.empty((0, 2, size)), "steps": np.empty(0), "trouble": np.empty((0, 3))}
    return {"root": root, "log_step": -0.25 * np.log(size), **records}


def next_block(
    density: LogDensity, state: State, done: int, tuning: int, target: float, rng: np.random.Generator
) -> list[tuple[Point, dict[str, Any]]]:
    """The draws of the block that follows `done` draws, of which the first `tuning` tune. Moves the state on."""
    start, step = Point(state["x"], state["lp"], state["gradient"]), np.exp(state["log_step"])
    block = transitions(
        density, start, np.ascontiguousarray(state["root"]), step, TUNING_BLOCK if done < tuning else BLOCK, rng
    )
    if done < tuning:
        block = block[: tuning - done]
        for count, (point, statistics) in enumerate(block, done + 1):
            tune_step(state, point, statistics, statistics["acceptance_rate"], target)
            _tune_matrix(state, count, tuning)
    state.update(block[-1][0]._asdict())
    return block


def tune_step(state: State, point: Point, statistics: dict[str, Any], acceptance: float, target: float) -> None:
    """`steps` holds the log steps under the present matrix, and `trouble` each draw's wall, divergence and length."""
    state["log_step"] += 2 * (acceptance - target) / (4 + len(state["steps"])) ** 0.6
    state["log_step"] = max(state["log_step"], state.get("least_step", -np.inf))
    state["steps"] = np.append(state["steps"], state["log_step"])
    state["history"] = np.concatenate([state["history"], [[point.x, point.gradient]]])
    wall = statistics["at_boundary"]
    row = [wall, statistics["diverging"] and not wall, statistics["n_steps"]]
    state["trouble"] = np.concatenate([state.get("trouble", np.zeros((len(state["history"]) - 1, 3))), [row]])


def _tune_matrix(state: State, done: int, total: int) -> None:
    if done == total:
        state["log_step"] = state["steps"][len(state["steps"]) // 5 :].mean()
    elif done >= 10 and done in [round(share * total) for share in RENEWALS]:
        draws, gradients = state["history"][done // 10 :].transpose(1, 0, 2)
        if len(state["steps"]):
            state["least_step"] = float(np.median(state["steps"]) - np.log(MOST_SHRINKING))
        state["root"], state["steps"] = renewed(state["root"], draws, gradients), np.empty(0)


def renewed(root: Floats, draws: Floats, gradients: Floats) -> Floats:
    """A factor of the S with S Cov(gradient) S = Cov(draw), which is the estimator behind nutpie's mass matrix.

    For a normal target S is the covariance, however poorly the draws have explored it.
    """
    if is_arrow(root):
        old, squares = Arrow.of(root), [len(draws) * part.var(axis=0) for part in (draws, gradients)]
        ratios = (squares[0] + INERTIA * old.diagonal**2) / (squares[1] * old.diagonal**2 + INERTIA)
        dense = renewed(old.dense, draws[:, old.others], gradients[:, old.others])
        return Arrow(dense, np.sqrt(old.diagonal) * ratios**0.25, old.others).stored()
    whitened = np.linalg.solve(root, (draws - draws.mean(axis=0)).T).T, (gradients - gradients.mean(axis=0)) @ root
    spread, steepness = (part.T @ part + INERTIA * np.eye(len(root)) for part in whitened)
    # With Cov(draw) = L L', S = L (L' Cov(gradient) L)^(-1/2) L'.
    factor = np.linalg.cholesky(spread)
    values, vectors = np.linalg.eigh(factor.T @ steepness @ factor)
    return root @ factor @ vectors * np.maximum(values, INERTIA**2) ** -0.25
