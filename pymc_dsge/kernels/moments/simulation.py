"""Samples of the observables."""

import math

import numpy as np

from pymc_dsge.kernels.filters.sizes import sizes_of
from pymc_dsge.kernels.filters.state_space import joint_rows, observed_means, shock_loadings
from pymc_dsge.kernels.filters.unit_roots import split_unit_roots
from pymc_dsge.kernels.linalg.dense import add_block, block, indices, mul, mul_nt, mul_tn, take, transpose, zeros
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, sandwich, stein
from pymc_dsge.kernels.linalg.units import rescale, state_units
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.native import UPPER, VECTORS, call
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved
from pymc_dsge.kernels.solve.tape import gather


@kernel
def square_root(S: Floats) -> Floats:
    """A matrix Q with Q' Q = S, for a semi-definite S. It does not depend on the signs of eigenvectors."""
    n = S.shape[0]
    sizes, vectors, values, work = np.zeros(n), zeros(n, n), np.zeros(n), np.zeros(64 * n)
    for i in range(n):
        sizes[i] = math.sqrt(max(S[i, i], 0.0))
        for j in range(i + 1):
            if sizes[i] * sizes[j] > 0.0:
                vectors[i, j] = vectors[j, i] = max(-1.0, min(1.0, S[i, j] / (sizes[i] * sizes[j])))
    if n:
        call("dsyev", (VECTORS, UPPER, n, vectors, n, values, work, work.size, 0))
    weighted = zeros(n, n)
    for i in range(n):
        root = math.sqrt(values[i]) if values[i] > 1e-14 * n else 0.0
        for j in range(n):
            weighted[i, j] = root * vectors[i, j] * sizes[j]
    return mul_tn(vectors, weighted)


@kernel
def stationary_variance(T: Floats, noise: Floats) -> Floats:
    """The variance of s = T s(-1) + noise, leaving out the directions of unit roots."""
    P, converged = stein(T, noise, T, 22)
    if converged:
        return P
    Qt, d = split_unit_roots(T)
    T22 = sandwich(Qt[d:], T)
    return sandwich(transpose(Qt[d:]), stein(T22, sandwich(Qt[d:], noise), T22, MOST_ROUNDS)[0])


@kernel
def simulate_observables(program: Ints, solved: Solved, first: Floats, normals: Floats, cells: Floats) -> Floats:
    """(periods, observables), from a row of standard normals for s(0) and one for each period's shocks.

    `cells` are as in filters/sizes.py, or empty.
    """
    n, periods = section(program, Section.STATES).size, normals.shape[0]
    rows = joint_rows(program, indices(0, n))
    Phi = take(solved.policy, rows, indices(0, n))
    loadings = mul_nt(square_root(solved.covariance), shock_loadings(program, solved.policy, rows))
    units = state_units(Phi, mul_tn(loadings, loadings))
    rescale(Phi, units, -1.0, units, 1.0)
    rescale(loadings, units, 0.0, units, -1.0)
    noise = block(mul_tn(loadings, loadings), 0, 0, n, n)
    state = mul(first, square_root(stationary_variance(block(Phi, 0, 0, n, n), noise)))
    initial = gather(section(program, Section.INITIAL), solved.slots, n, 1)
    rescale(initial, units, -1.0, units, 0.0)
    add_block(state, 0, 0, 1.0, transpose(initial))
    path = mul(normals, loadings)
    if cells.size:
        sizes = sizes_of(shock_loadings(program, solved.policy, rows), solved.covariance, cells)
        path = mul_nt(mul(normals, square_root(sizes.correlation)) * sizes.scales, sizes.loadings)
        rescale(path, units, 0.0, units, -1.0)
    for t in range(periods):
        add_block(path, t, 0, 1.0, mul_nt(state, Phi))
        state = block(path, t, 0, 1, n)
    sample = observed_means(program, solved.slots, periods)
    add_block(sample, 0, 0, 1.0, block(path, 0, n, periods, rows.size - n))
    return sample
