"""What the observables can see of a solved model: which states, which unit roots, how many shocks."""

from collections.abc import Sequence

import numpy as np

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.state_space import NEGLIGIBLE_COEFFICIENT
from pymc_dsge.kernels.filters.unit_roots import split_unit_roots
from pymc_dsge.kernels.moments.drift import balanced, form_of, integration_orders
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.kernels.solve.solved import Solved


def in_like_units(compiled: Compiled, solved: Solved) -> tuple[Floats, Floats]:
    """G, and the impact of shocks of one standard deviation, in the solver's units."""
    states, k = compiled.system.sections[Section.STATES], len(compiled.shocks)
    sizes = np.concatenate([solved.units[states, 0], np.sqrt(abs(solved.covariance.diagonal()[:k]))])
    both = solved.policy[:, : sizes.size] * sizes / solved.units
    return both[:, : states.size].copy(), both[:, states.size :].copy()


def observed_orders(compiled: Compiled, solved: Solved) -> Ints:
    """How many differences make each observable stationary."""
    (G, impact), sections = in_like_units(compiled, solved), compiled.system.sections
    return integration_orders(G[None], impact[None], sections[Section.STATES], sections[Section.OBSERVED])[0]


def needed_states(compiled: Compiled, solved: Solved, rows: Ints) -> Ints:
    """Positions of the states that the variables `rows` depend on, at any remove."""
    states = compiled.system.sections[Section.STATES]
    G = abs(in_like_units(compiled, solved)[0])
    depends = NEGLIGIBLE_COEFFICIENT * G.max(axis=1, initial=0.0, keepdims=True) < G
    needed = depends[rows].any(axis=0)
    while (more := needed | depends[states[needed]].any(axis=0)).sum() > needed.sum():
        needed = more
    return np.flatnonzero(needed)


def unit_root_loadings(compiled: Compiled, solved: Solved) -> tuple[int, list[str]]:
    """The number of unit roots, and the declared variables that they move."""
    states = compiled.system.sections[Section.STATES]
    G, impact = in_like_units(compiled, solved)
    T, _, G, _ = balanced(form_of(G, impact, states, np.arange(len(G))))
    basis, count = split_unit_roots(T)
    loadings = abs(G @ basis[: max(count, 0)].T).max(axis=1, initial=0.0)
    moved = loadings > 1e-9 * abs(G).max(axis=1, initial=0.0)
    return count, [name for name, flag in zip(compiled.variables, moved, strict=False) if flag]


def dependent_observables(system: System, period: int, names: Sequence[str]) -> list[str]:
    """The observables that are tied by an exact relation in the period where the filter became singular."""
    n, P = system.Phi.shape[1], system.P0
    variances = np.zeros(len(names))
    for t in range(period + 1):
        X = system.Phi @ P @ system.Phi.T + (system.Omega if t else system.first)
        variances = np.maximum(variances, X.diagonal()[n:])
        seen = np.flatnonzero(~np.isnan(system.Y[t]))
        F, C = X[np.ix_(n + seen, n + seen)], X[n + seen, :n]
        P = X[:n, :n] - C.T @ np.linalg.pinv(F, hermitian=True) @ C
    scale = np.sqrt(np.where(variances[seen] > 0, variances[seen], 1.0))
    values, vectors = np.linalg.eigh(F / np.outer(scale, scale))
    null = vectors[:, values <= max(1e-11, values[0])]
    return [names[i] for i in seen[abs(null).max(axis=1) > 1e-5]]
