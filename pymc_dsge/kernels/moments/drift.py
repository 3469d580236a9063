"""What is stationary in y = Z s(-1) + D e, where s = T s(-1) + B e may have unit roots."""

import numpy as np

from pymc_dsge.kernels.filters.unit_roots import UNIT_ROOT, split_unit_roots
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    beside,
    block,
    identity,
    indices,
    largest,
    mul,
    mul_nt,
    scaled,
    take,
    zeros,
)
from pymc_dsge.kernels.linalg.stein import roots_within, sandwich
from pymc_dsge.kernels.linalg.units import rescale, state_units
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel

# The order of a variable that four differences leave drifting, as a seasonal unit root does.
NEVER = 5
Form = tuple[Floats, Floats, Floats, Floats]


@kernel
def form_of(G: Floats, impact: Floats, states: Ints, rows: Ints) -> Form:
    """(T, B, Z, D) for the variables `rows`."""
    lags, impulses = indices(0, states.size), indices(0, impact.shape[1])
    return take(G, states, lags), take(impact, states, impulses), take(G, rows, lags), take(impact, rows, impulses)


@kernel
def balanced(form: Form) -> Form:
    """The same y from states of like size, which the Schur form can mix without a loss of digits."""
    T, B, Z, D = form
    Phi, impact = np.concatenate((T, Z)), np.concatenate((B, D))
    units, s = state_units(Phi, mul_nt(impact, impact)), T.shape[0]
    rescale(Phi, units, -1.0, units, 1.0)
    rescale(impact, units, -1.0, units, 0.0)
    return Phi[:s], impact[:s], Phi[s:], impact[s:]


@kernel
def _split(T: Floats) -> tuple[Floats, int]:
    if roots_within(T, UNIT_ROOT):
        return identity(T.shape[0]), 0
    return split_unit_roots(T)


@kernel
def integration_orders(G: Floats, impact: Floats, states: Ints, rows: Ints) -> Ints:
    """(draw, row): how many differences make the variable stationary."""
    orders = np.zeros((G.shape[0], rows.size), np.int64)
    for draw in range(G.shape[0]):
        T, _, Z, _ = balanced(form_of(G[draw], impact[draw], states, rows))
        Qt, d = _split(T)
        Ut = block(Qt, 0, 0, max(d, 0), states.size)
        step, loadings = sandwich(Ut, T), mul_nt(Z, Ut)
        add_block(step, 0, 0, -1.0, identity(step.shape[0]))
        for order in range(NEVER):
            for i in range(rows.size):
                moved = largest(loadings[i : i + 1]) > 1e-9 * largest(Z[i : i + 1]) + 1e-13
                if orders[draw, i] == order and (moved or d < 0):
                    orders[draw, i] += 1
            loadings = mul(loadings, step)
    return orders


@kernel
def differenced(form: Form) -> Form:
    """The form of y - y(-1), on the states [s(-1); e]."""
    T, B, Z, D = form
    s, k = B.shape
    wider, impact = zeros(s + k, s + k), zeros(s + k, k)
    add_block(wider, 0, 0, 1.0, beside(T, B))
    add_block(impact, s, 0, 1.0, identity(k))
    loadings = scaled(-1.0, beside(Z, D))
    add_block(loadings, 0, 0, 1.0, mul(Z, beside(T, B)))
    return wider, impact, loadings, D


@kernel
def stationary_part(form: Form) -> Form:
    """The form without the directions of unit roots. It is exact for the variables that they do not move."""
    T, B, Z, D = balanced(form)
    Qt, d = _split(T)
    if d <= 0:
        return form
    Vt = block(Qt, d, 0, T.shape[0] - d, T.shape[0])
    return sandwich(Vt, T), mul(Vt, B), mul_nt(Z, Vt), D
