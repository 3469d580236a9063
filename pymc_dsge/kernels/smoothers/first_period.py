"""The distribution of the first period under each start of the filter, for every variable."""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.filters.dispatch import STATIONARY_ROUNDS
from pymc_dsge.kernels.filters.state_space import WIDE_VARIANCE
from pymc_dsge.kernels.filters.unit_roots import split_unit_roots, stretch, visible_directions
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    block,
    gemm,
    identity,
    indices,
    largest,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    take,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import solve
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, sandwich, stein
from pymc_dsge.kernels.linalg.units import are_ones, rescale, state_units
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.solve.program import Start


class FirstPeriod(NamedTuple):
    """[variables; shocks; measurement errors; states a period before] = J w + B delta, with Var(w) = `variance`.

    delta is diffuse, and the data up to period t reveal its first ranks[t] entries.
    `unseen` holds the variables' loadings on the unit roots that the data never reveal.
    """

    J: Floats
    variance: Floats
    B: Floats
    ranks: Ints
    unseen: Floats


@kernel
def _extend(basis: Floats, count: int, candidates: Floats, total: int) -> None:
    """Fill the rows from `count` to `total` of an orthonormal basis, from the span of the candidates' rows."""
    for row in range(count, total):
        rest = scaled(1.0, candidates)
        gemm(rest, 1.0, -1.0, mul_nt(candidates, basis), False, basis, False)
        squares, best = mul_nt(rest, rest), 0
        for i in range(rest.shape[0]):
            if squares[i, i] > squares[best, best]:
                best = i
        add_block(basis, row, 0, squares[best, best] ** -0.5, rest[best : best + 1])


@kernel
def _revealed(T: Floats, Z: Floats, Y: Floats, units: Floats, ranks: Ints) -> tuple[Floats, float]:
    """Orthonormal rows spanning the unit roots that Y reveals, in the order that it does, and their mean length in
    the model's own units. Fills `ranks`."""
    Qt, d = split_unit_roots(T)
    Ut = Qt[: max(d, 0)]
    T11 = sandwich(Ut, T)
    total, count = visible_directions(Z, Ut, T11, Y).shape[1], 0
    basis = zeros(total, Ut.shape[0])
    for t in range(Y.shape[0]):
        if count < total:
            visible = transpose(visible_directions(Z, Ut, T11, Y[: t + 1]))
            more = max(count, min(total, visible.shape[0]))
            _extend(basis, count, visible, more)
            count = more
        ranks[t] = count
    length = 1.0 if are_ones(units) or total == 0 else math.exp(stretch(Ut, transpose(basis), units)[0] / total)
    return mul(basis, Ut), length


@kernel
def _wide(R: Floats, covariance: Floats, s: int, ranks: Ints) -> FirstPeriod:
    """Independent variables of one variance. As in Dynare, their covariance with the shocks is the model's."""
    (n, k), q = R.shape, covariance.shape[0]
    J, variance = zeros(n + q + s, n + q), zeros(n + q, n + q)
    moved = mul_nt(block(covariance, 0, 0, q, k), R)
    add_block(J, 0, 0, 1.0, identity(n + q))
    add_block(J, n, 0, 1.0 / WIDE_VARIANCE, moved)
    add_block(variance, 0, 0, WIDE_VARIANCE, identity(n))
    add_block(variance, n, n, 1.0, covariance)
    add_block(variance, n, n, -1.0 / WIDE_VARIANCE, mul_nt(moved, moved))
    return FirstPeriod(J, variance, zeros(n + q + s, 0), ranks, zeros(n, 0))


@kernel
def first_period(
    G: Floats, R: Floats, covariance: Floats, states: Ints, observed: Ints, kept: Ints, start: int, Y: Floats
) -> tuple[FirstPeriod, bool]:
    """The first period, and whether this start exists.

    The diffuse likelihood depends on the scale of delta, so that is set on the states `kept`, as the likelihood's is.
    """
    (n, s), k, q = G.shape, R.shape[1], covariance.shape[0]
    ranks, lags = np.zeros(Y.shape[0], np.int64), indices(0, s)
    if start == Start.WIDE:
        return _wide(R, covariance, s, ranks), True
    T, noise = take(G, states, lags), sandwich(take(R, states, indices(0, k)), block(covariance, 0, 0, k, k))
    J, variance = zeros(n + q + s, s + q), zeros(s + q, s + q)
    add_block(J, 0, 0, 1.0, G)
    add_block(J, 0, s, 1.0, R)
    add_block(J, n, s, 1.0, identity(q))
    add_block(J, n + q, 0, 1.0, identity(s))
    add_block(variance, s, s, 1.0, covariance)
    P0, stationary = stein(T, noise, T, STATIONARY_ROUNDS)
    if stationary:
        add_block(variance, 0, 0, 1.0, P0)
        return FirstPeriod(J, variance, zeros(n + q + s, 0), ranks, zeros(n, 0)), True

    # From here on the states before the first period are in the units of the likelihood's diffuse start.
    rows = np.concatenate((states, observed))
    Phi, Omega = take(G, rows, lags), sandwich(take(R, rows, indices(0, k)), block(covariance, 0, 0, k, k))
    add_block(Omega, s, s, 1.0, block(covariance, k, k, q - k, q - k))
    units = state_units(Phi, Omega)
    rescale(Phi, units, -1.0, units, 1.0)
    rescale(noise, units, -1.0, units, -1.0)
    rescale(J, units, 0.0, units, 1.0)
    T, Z = block(Phi, 0, 0, s, s), take(Phi, indices(s, rows.size), kept)
    Qt, d = split_unit_roots(T)
    revealed, length = _revealed(take(T, kept, kept), Z, Y, take(units, kept, indices(0, 1)), ranks)
    r, Ut, Vt = revealed.shape[0], Qt[:d], Qt[d:]
    T22 = sandwich(Vt, T)
    P22, converged = stein(T22, sandwich(Vt, noise), T22, MOST_ROUNDS)
    if d < r or not converged or (r > 0 and start != Start.DIFFUSE):
        return FirstPeriod(J, variance, zeros(n + q + s, 0), ranks, zeros(n, 0)), False
    seen = mul_nt(revealed, take(Ut, indices(0, d), kept))
    directions = mul(solve(mul_nt(seen, seen), seen, 0.0)[0], Ut)
    add_block(variance, 0, 0, 1.0, sandwich(transpose(Vt), P22))
    # A variance along the diffuse directions changes no result, and keeps the filter's variances invertible.
    add_block(variance, 0, 0, largest(noise) if largest(noise) > 0.0 else 1.0, mul_tn(directions, directions))

    # Levels that the data never reveal are measured from the first period, as in Dynare.
    basis = zeros(d, d)
    _extend(basis, 0, seen, r)
    _extend(basis, r, identity(d), d)
    hidden = mul_nt(block(J, 0, 0, n + q + s, s), mul(basis[r:], Ut))
    unseen = block(hidden, 0, 0, n, d - r)
    gemm(J, 1.0, -1.0, hidden, False, solve(mul_tn(unseen, unseen), mul_tn(unseen, J[:n]), 0.0)[0], False)
    B = scaled(1.0 / length, mul_nt(block(J, 0, 0, n + q + s, s), directions))
    return FirstPeriod(J, variance, B, ranks, unseen), True
