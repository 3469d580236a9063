"""The first search for a steady state, from the file's guess. Later ones follow it inside the kernels."""

from collections.abc import Iterator

import numpy as np
from scipy import optimize

from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section, pack
from pymc_dsge.kernels.solve.steady import equilibrate, evaluate
from pymc_dsge.kernels.solve.tape import forward, gather
from pymc_dsge.symbolic.structure import triangular_blocks
from pymc_dsge.symbolic.system import System

RESTARTS = 12
# What a solver is shown where an equation cannot be evaluated, so that it steps back.
_OFF_LIMITS = 1e30


class _StaticModel:
    def __init__(self, system: System, start: Floats) -> None:
        self.sections, self.unknowns = system.sections, system.sections[Section.UNKNOWNS]
        self.slots = np.concatenate([start, np.zeros(self.sections[Section.TAPE].size // 3)])

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        self.slots[self.unknowns] = x
        forward(self.sections[Section.TAPE], self.slots, 0, int(self.sections[Section.STATIC_STEPS][0]))
        jacobian = gather(self.sections[Section.STATIC_JACOBIAN], self.slots, x.size, x.size)
        return self.slots[self.sections[Section.DEFINING]], jacobian

    def solve(self, guess: Floats, rows: Ints, columns: Ints, method: str) -> Floats:
        """Move the variables `columns` to meet the equations `rows`."""
        x = guess.copy()

        def part(values: Floats) -> tuple[Floats, Floats]:
            x[columns] = values
            residuals, jacobian = self.at(x)
            residuals = np.where(np.isfinite(residuals), residuals, _OFF_LIMITS)
            return residuals[rows], np.nan_to_num(jacobian[np.ix_(rows, columns)], posinf=0.0, neginf=0.0)

        # A guess that already holds is kept: under a unit root, any other solution would be a surprise.
        if np.abs(part(guess[columns])[0]).max() > 1e-13:
            options = {"factor": 1.0, "xtol": 1e-13, "maxfev" if method == "hybr" else "maxiter": 400}
            x[columns] = optimize.root(part, guess[columns], jac=True, method=method, options=options).x
        return x

    def candidates(self, guess: Floats) -> Iterator[Floats]:
        """Trust-region solutions block by block, which stay near the guess; then bolder attempts."""
        rows, columns, _ = self.sections[Section.STATIC_JACOBIAN].reshape(-1, 3).T
        blocks, everything = triangular_blocks(rows, columns, guess.size), np.arange(guess.size)
        rng = np.random.default_rng(0)
        for attempt in range(RESTARTS if guess.size <= 300 else 1):
            moved = np.where(guess == 0, rng.uniform(0, 1, guess.size), guess * rng.lognormal(0, 0.5, guess.size))
            x = first = moved if attempt else guess
            for block in blocks:
                x = self.solve(x, *block, "hybr")
            yield x
            yield first
            yield self.solve(first, everything, everything, "lm")


def loose_variables(system: System, start: Floats) -> Ints:
    """Of a steady state that was searched for: the variables that have moved from the guess, yet are not pinned down.

    Either a unit root leaves them free, or the residuals are small only because the search has run off to a limit.
    """
    model, found = _StaticModel(system, start), start[system.sections[Section.UNKNOWNS]]
    residuals, jacobian = model.at(found)
    sizes = np.maximum(abs(found), 1.0)
    jacobian *= sizes
    weights = equilibrate(jacobian)[:, 0]
    if not np.isfinite(jacobian).all():
        return np.empty(0, dtype=np.int64)
    left, values, right = np.linalg.svd(jacobian)
    free = abs(right[values < 1e-13]).max(axis=0, initial=0.0) > 1e-6
    step = right.T @ ((weights * residuals) @ left / np.where(values < 1e-13, np.inf, values))
    moved = abs(found - system.start[model.unknowns]) > 1e-8 * sizes
    return np.flatnonzero(moved & (free | (abs(step) > 1e-4)))


def find_steady_state(system: System, start: Floats, linear: bool) -> Floats | None:
    """`start` with the steady state in place of the guess; None if none is found."""
    unknowns, code = system.sections[Section.UNKNOWNS], pack(system.sections)
    guess = start[unknowns]
    if unknowns.size == 0:
        return start
    if np.isnan(start[[system.inputs[name] for name in system.used]]).any():
        return None
    for candidate in [guess] if linear else _StaticModel(system, start).candidates(guess):
        trial = start.copy()
        trial[unknowns] = candidate
        slots, found = evaluate(code, trial, np.empty(0))
        if found:
            return slots[: start.size].copy()
    return None
