"""The recursive structure of a system of equations."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from pymc_dsge.kernels.jit import Ints


def triangular_blocks(rows: Ints, columns: Ints, n: int) -> list[tuple[Ints, Ints]]:
    """Groups of (equations, variables), each of which needs only earlier groups, given who appears where.

    If equations and variables cannot be paired off, there is one group.
    """
    pattern = csr_array((np.ones(rows.size), (rows.astype(np.int32), columns.astype(np.int32))), shape=(n, n))
    equation_of = maximum_bipartite_matching(pattern, perm_type="row")
    if (equation_of < 0).any():
        return [(np.arange(n), np.arange(n))]
    needs = pattern[equation_of]
    count, group = connected_components(needs, connection="strong")
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for user, used in zip(*needs.nonzero(), strict=True):
        if group[user] != group[used]:
            order.add(int(group[user]), int(group[used]))
    members = (np.flatnonzero(group == label) for label in order.static_order())
    return [(np.sort(equation_of[variables]).astype(np.int64), variables) for variables in members]
