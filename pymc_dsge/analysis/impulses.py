"""Solutions driven by independent shocks of variance one, a few draws at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pymc_dsge.core.draws import Draws
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.stack import Stack

# Work in progress takes a small multiple of this, whatever the number of draws.
PIECE_BYTES = 2**22


class Driven(NamedTuple):
    """The first four arguments of the kernels for moments."""

    G: Floats
    impact: Floats
    states: Ints
    rows: Ints


def pieces(draws: Draws, numbers: int) -> Iterator[tuple[Ints, Stack]]:
    """As `Draws.chunks`, cut so that `numbers` values for each draw take little memory."""
    size = len(draws.compiled.system.variables) * draws.states.size
    return draws.pieces(max(1, PIECE_BYTES // (8 * (numbers + size) + 8)))


def cholesky(covariances: Floats) -> Floats:
    """Lower factors of semi-definite matrices. A shock that the earlier ones determine gets a column of zeros."""
    factors = np.zeros_like(covariances)
    for j in range(covariances.shape[1]):
        column = covariances[:, j:, j] - np.einsum("dik,dk->di", factors[:, j:, :j], factors[:, j, :j])
        alive = column[:, 0] > 1e-14 * covariances[:, j, j]
        factors[alive, j:, j] = column[alive] / np.sqrt(column[alive, :1])
    return factors


def orthogonal_impact(stack: Stack) -> Floats:
    """(draw, variable, shock): the impact of one standard deviation, by Cholesky in the order of declaration."""
    k = stack.R.shape[2]
    return stack.R @ cholesky(stack.covariance[:, :k, :k])


def driven(draws: Draws, stack: Stack, rows: Ints, measurement_error: bool) -> Driven:
    """In `stack.units`. Measurement errors follow the shocks, and move copies of the variables that feed nothing."""
    units = stack.units[..., None]
    G, impact = stack.G * units[:, draws.states].mT / units, orthogonal_impact(stack) / units
    if not measurement_error:
        return Driven(np.ascontiguousarray(G), impact, draws.states, rows)
    k, s = impact.shape[2], draws.states.size
    both = np.concatenate([draws.states, rows])
    errors = np.zeros((len(impact), both.size, draws.observed.size))
    errors[:, s:] = (rows[:, None] == draws.observed) @ cholesky(stack.covariance[:, k:, k:]) / units[:, rows]
    impact = np.ascontiguousarray(np.concatenate([impact[:, both], errors], axis=2))
    return Driven(np.ascontiguousarray(G[:, both]), impact, np.arange(s), np.arange(s, both.size))
