"""What a solution implies, each with its adjoint, behind one symbol for PyTensor.

A form F = [T B; Z D] is the system s = T s(-1) + B e, y = Z s(-1) + D e, with independent shocks of variance one.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from pymc_dsge.kernels.linalg.dense import (
    add_block,
    assign,
    block,
    gemm,
    indices,
    largest,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, sandwich, stein
from pymc_dsge.kernels.moments.covariances import state_variance, variances_of
from pymc_dsge.kernels.moments.drift import Form, integration_orders, stationary_part
from pymc_dsge.kernels.runtime.entry import arrays, publish
from pymc_dsge.kernels.runtime.gil import reacquire, release
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded, kernel
from pymc_dsge.kernels.runtime.native import call
from pymc_dsge.kernels.solve.packed import solve_packed, solve_packed_adjoint

# The integers of each: the program; none; k; (s, r, k); and (s, r, k) followed by each shock's group.
SOLVE, SOLVABLE, FACTOR, RESPONSES, COVARIANCES = range(5)


@kernel
def _factor(C: Floats, L: Floats) -> None:
    """Cholesky's, of a semi-definite matrix. A shock that the earlier ones determine gets a column of zeros."""
    for j in range(C.shape[0]):
        for i in range(j, C.shape[0]):
            rest = C[i, j]
            for m in range(j):
                rest -= L[i, m] * L[j, m]
            if i == j and rest <= 1e-14 * C[j, j]:
                break
            L[i, j] = math.sqrt(rest) if i == j else rest / L[j, j]


@kernel
def _factor_adjoint(L: Floats, L_bar: Floats, C_bar: Floats) -> None:
    bar = scaled(1.0, L_bar)
    for j in range(L.shape[0] - 1, -1, -1):
        for i in range(L.shape[0] - 1, j - 1 if L[j, j] > 0.0 else L.shape[0], -1):
            C_bar[i, j] = rest = bar[i, j] / L[j, j] * (0.5 if i == j else 1.0)
            if i > j:
                bar[j, j] -= rest * L[i, j]
            for m in range(j):
                bar[i, m] -= rest * L[j, m]
                bar[j, m] -= rest * L[i, m]


@kernel
def _paths(F: Floats, s: int, horizon: int) -> Floats:
    """[s; y] in each period after each shock, stacked."""
    (m, width), Phi = F.shape, block(F, 0, 0, F.shape[0], s)
    paths = zeros(horizon * m, width - s)
    add_block(paths, 0, 0, 1.0, block(F, 0, s, m, width - s))
    for h in range(1, horizon):
        gemm(paths[h * m : (h + 1) * m], 1.0, 1.0, Phi, False, paths[(h - 1) * m : (h - 1) * m + s], False)
    return paths


@kernel
def _responses(F: Floats, s: int, out: Floats) -> None:
    """`out` stacks y in each period."""
    m, r = F.shape[0], F.shape[0] - s
    paths = _paths(F, s, out.shape[0] // r)
    for h in range(out.shape[0] // r):
        add_block(out, h * r, 0, 1.0, paths[h * m + s : (h + 1) * m])


@kernel
def _responses_adjoint(F: Floats, s: int, bar: Floats, F_bar: Floats) -> None:
    m, r, k = F.shape[0], F.shape[0] - s, F.shape[1] - s
    count, Phi, Phi_bar = bar.shape[0] // r, block(F, 0, 0, m, s), zeros(m, s)
    # All periods side by side, so that one product gives the adjoint of [T; Z].
    paths, steps, states = _paths(F, s, count), zeros(m, count * k), zeros(s, count * k)
    step, earlier = zeros(m, k), zeros(m, k)
    for h in range(count - 1, 0, -1):
        assign(step[s:], bar[h * r : (h + 1) * r])
        add_block(steps, 0, h * k, 1.0, step)
        add_block(states, 0, h * k, 1.0, paths[(h - 1) * m : (h - 1) * m + s])
        gemm(earlier[:s], 0.0, 1.0, Phi, True, step, False)
        step, earlier = earlier, step
    assign(step[s:], bar[:r])
    gemm(Phi_bar, 0.0, 1.0, steps, False, states, True)
    add_block(F_bar, 0, 0, 1.0, Phi_bar)
    add_block(F_bar, 0, s, 1.0, step)


@kernel
def _form(F: Floats, s: int) -> Form:
    r, k = F.shape[0] - s, F.shape[1] - s
    return block(F, 0, 0, s, s), block(F, 0, s, s, k), block(F, s, 0, r, s), block(F, s, s, r, k)


@kernel
def _only(impact: Floats, groups: Ints, group: int) -> Floats:
    kept = scaled(1.0, impact)
    for i in range(kept.shape[0]):
        for j in range(groups.size):
            kept[i, j] = kept[i, j] if groups[j] == group else 0.0
    return kept


@kernel
def _covariances(F: Floats, s: int, groups: Ints, out: Floats) -> None:
    """`out` stacks y's covariance from each group, and ends with a row of ones for the y that are stationary.

    The others have zeros, as do those whose variance is rounding error.
    """
    (m, width), r = F.shape, F.shape[0] - s
    G, impact = block(F, 0, 0, m, s).reshape(1, m, s), block(F, 0, s, m, width - s).reshape(1, m, width - s)
    orders, (T, B, Z, D) = integration_orders(G, impact, indices(0, s), indices(s, m))[0], stationary_part(_form(F, s))
    for group in range((out.shape[0] - 1) // r):
        P, direct = state_variance(T, _only(B, groups, group)), _only(D, groups, group)
        V, variances = sandwich(Z, P), variances_of(Z, P, direct, largest(impact[0]))
        gemm(V, 1.0, 1.0, direct, False, direct, True)
        for i in range(r):
            for j in range(r):
                if orders[i] + orders[j] == 0 and variances[i, 0] != 0.0 and variances[j, 0] != 0.0:
                    out[group * r + i, j] = V[i, j]
    for i in range(r):
        out[-1, i] = 1.0 if orders[i] == 0 else 0.0


@kernel
def _covariances_adjoint(F: Floats, s: int, groups: Ints, out: Floats, bar: Floats, F_bar: Floats) -> None:
    """A covariance is a sum of products of two responses. One is taken from the stationary part, which has the same
    responses and makes the sums converge, and the other from the whole form, in which it is differentiated."""
    r, (T, B, Z, D) = F.shape[0] - s, _form(F, s)
    Ts, Bs, Zs, _ = stationary_part((T, B, Z, D))
    for group in range((out.shape[0] - 1) // r):
        C, first = zeros(r, r), group * r
        for i in range(r):
            for j in range(r):
                if out[first + i, i] != 0.0 and out[first + j, j] != 0.0:
                    C[i, j] = bar[first + i, j] + bar[first + j, i]
        if largest(C) > 0.0:
            pushes, weighted = _only(Bs, groups, group), mul(C, Zs)
            X = stein(T, mul_nt(B, pushes), Ts, MOST_ROUNDS)[0]
            L = stein(transpose(T), mul_tn(Z, weighted), transpose(Ts), MOST_ROUNDS)[0]
            add_block(F_bar, 0, 0, 1.0, mul_nt(mul(L, Ts), X))
            add_block(F_bar, 0, s, 1.0, mul(L, pushes))
            add_block(F_bar, s, 0, 1.0, mul_nt(weighted, X))
            add_block(F_bar, s, s, 1.0, mul(C, _only(D, groups, group)))


@kernel
def _shaped(vector: Floats, columns: int) -> Floats:
    return vector.reshape(vector.size // columns, columns)


def _entry(sizes: Any, integers_at: Any, other_at: Any, x_at: Any, bar_at: Any, out_at: Any) -> None:
    integers, other, x, bar, out = arrays(sizes, integers_at, other_at, x_at, bar_at, out_at)
    kind, is_forward = sizes[6], sizes[3] == 0
    if kind == SOLVE and is_forward:
        solve_packed(integers, other, x, out)
    elif kind == SOLVE:
        solve_packed_adjoint(integers, other, x, bar[0], out)
    elif largest(_shaped(x, x.size)) == np.inf:
        out.fill(0.0 if not is_forward else -np.inf if kind == SOLVABLE else np.nan)
    elif kind == FACTOR and is_forward:
        _factor(_shaped(x, integers[0]), _shaped(out, integers[0]))
    elif kind == FACTOR:
        _factor_adjoint(_shaped(other, integers[0]), _shaped(bar[0], integers[0]), _shaped(out, integers[0]))
    elif kind != SOLVABLE:
        s, r, k, groups = integers[0], integers[1], integers[2], integers[3:]
        F = _shaped(x, s + k)
        if kind == RESPONSES and is_forward:
            _responses(F, s, _shaped(out, k))
        elif kind == RESPONSES:
            _responses_adjoint(F, s, _shaped(bar[0], k), _shaped(out, s + k))
        elif is_forward:
            _covariances(F, s, groups, _shaped(out, r))
        else:
            _covariances_adjoint(F, s, groups, _shaped(other, r), _shaped(bar[0], r), _shaped(out, s + k))


@cache
def link() -> Any:
    """Compile these, or load them from the cache, and give them their symbol."""
    return publish("implied", _entry)


@embedded
def implied(kind: int, integers: Ints, other: Floats, x: Floats, bar: Floats, size: int) -> Floats:
    """`size` results from x; or x's adjoint, if `bar` has a row with that of the results `other`. Call `link` first.

    For SOLVE `other` is always the program's start, and the adjoint takes the results as x.
    """
    out = np.zeros(size)
    sizes = np.array([integers.size, other.size, x.size, bar.shape[0], bar.shape[1], size, kind])
    state = release()
    call("implied", (sizes, integers, other, x, bar, out))
    reacquire(state)
    return out
