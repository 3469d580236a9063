"""What follows from a system's pattern alone: its recursive blocks, and what a parameter can reach."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from pymc_dsge.kernels.runtime.jit import Ints
from pymc_dsge.kernels.solve.program import Section


def _blocks(rows: Ints, columns: Ints, count: int) -> tuple[Ints, Ints, Ints] | None:
    """Each variable's equation, its block of simultaneous variables, and a depth that is greater in what it needs.

    Equation rows[i] holds variable columns[i]. None if equations and variables cannot be paired off.
    """
    pattern = sparse.csr_array((np.ones(rows.size), (rows.astype(np.int32), columns.astype(np.int32))), (count, count))
    # SciPy 1.13.0 keeps repeated entries, and its graph routines then never return.
    pattern.sum_duplicates()
    equations = csgraph.maximum_bipartite_matching(pattern, perm_type="row")
    if (equations < 0).any():
        return None
    needs = pattern[equations]
    blocks = csgraph.connected_components(needs, connection="strong")[1]
    users, used = (blocks[ends] for ends in needs.nonzero())
    users, used = users[users != used], used[users != used]
    depth = np.zeros(count, dtype=np.int64)
    while (depth[used] <= depth[users]).any():
        np.maximum.at(depth, used, depth[users] + 1)
    return equations.astype(np.int64), blocks, depth[blocks]


def triangular_blocks(rows: Ints, columns: Ints, count: int) -> list[tuple[Ints, Ints]]:
    """Groups of (equations, variables), each of which needs only earlier groups. One, if they cannot be paired off."""
    if (found := _blocks(rows, columns, count)) is None:
        return [(np.arange(count), np.arange(count))]
    equations, blocks, depth = found
    members = (np.flatnonzero(blocks == block) for block in dict.fromkeys(blocks[np.argsort(-depth, kind="stable")]))
    return [(np.sort(equations[variables]), variables) for variables in members]


def elimination_order(count: int, entries: Sequence[tuple[int, int, int]]) -> Ints:
    """The variables, each block of simultaneous ones before those that it depends on.

    `entries` are (equation, variable, shift). Eliminating in this order mixes no two blocks, so whatever the model
    makes zero in the solution is exactly zero. Within a block, the order keeps the fill-in small.
    """
    rows, columns, shifts = np.array(entries, dtype=np.int64).reshape(-1, 3).T
    if (found := _blocks(rows, columns, count)) is None:
        return np.arange(count)
    _, blocks, depth = found
    lagged = np.isin(np.arange(count), columns[shifts < 0])
    return np.lexsort((np.bincount(columns[shifts == 0], minlength=count), lagged, blocks, depth))


def moves_jacobian(sections: Mapping[Section, Ints], inputs: int, free: Sequence[int]) -> bool:
    """Whether the slots `free`, among the tape's first `inputs`, can change the Jacobian."""

    def reached(sources: set[int]) -> set[int]:
        for step, (_, a, b) in enumerate(sections[Section.TAPE].reshape(-1, 3).tolist(), inputs):
            if a in sources or b in sources:
                sources.add(step)
        return sources

    moved = reached(set(free))
    if not moved.isdisjoint(sections[Section.DEFINING].tolist()):
        moved = reached(moved.union(sections[Section.UNKNOWNS].tolist()))
    return not moved.isdisjoint(sections[Section.JACOBIAN][2::3].tolist())
