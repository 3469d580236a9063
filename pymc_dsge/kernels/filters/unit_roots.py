"""The exact diffuse start: s(0) = U delta + V x, where U spans the unit roots and x is stationary."""

import math

import numpy as np

from pymc_dsge.kernels.filters.kalman import System, kalman
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    beside,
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
from pymc_dsge.kernels.runtime.jit import Floats, kernel
from pymc_dsge.kernels.runtime.native import NO, UPPER, VECTORS, call
from pymc_dsge.kernels.runtime.status import Status

# A root at least this large in modulus is a unit root.
UNIT_ROOT = 1.0 - 1e-6


@kernel
def split_unit_roots(T: Floats) -> tuple[Floats, int]:
    """An orthogonal [U V]' whose first d rows span T's invariant subspace of unit roots, and d (-1 on failure)."""
    n = T.shape[0]
    if n == 0:
        return zeros(0, 0), 0
    schur, Qt = transpose(T), zeros(n, n)
    real, imaginary, work = np.zeros(n), np.zeros(n), np.zeros(64 * n)
    unit, info = np.zeros(n, np.int32), np.zeros(2, np.int32)
    call("dgees", (VECTORS, NO, 0, n, schur, n, 0, real, imaginary, Qt, n, work, work.size, 0, info))
    d = 0
    for i in range(n):
        if math.hypot(real[i], imaginary[i]) > UNIT_ROOT:
            unit[i] = 1
            d += 1
    if d == 0 and info[0] == 0:
        # A rotation would spread a nearly infinite variance over all states, at the cost of the others' digits.
        return identity(n), 0
    outputs = (real, imaginary, 0, 0.0, 0.0, work, work.size, 0, 1, info[1:])
    call("dtrsen", (NO, VECTORS, unit, n, schur, n, Qt, n) + outputs)  # noqa: RUF005
    return Qt, d if info[0] == 0 and info[1] == 0 else -1


@kernel
def visible_directions(Z: Floats, Ut: Floats, T11: Floats, Y: Floats) -> Floats:
    """Orthonormal columns spanning the values of delta that move some entry of Y that is not missing."""
    d, p = T11.shape[0], Z.shape[0]
    gram, loading = zeros(d, d), mul_nt(Z, Ut)
    for i in range(p):
        size = largest(Z[i : i + 1])
        for j in range(d):
            loading[i, j] = loading[i, j] / size if size > 0.0 else 0.0
    # An observable seen d times in a row has shown all it can; more would only stretch the Gramian.
    run = np.zeros(p)
    for t in range(Y.shape[0]):
        for i in range(p):
            if run[i] < d:
                run[i] = 0.0 if math.isnan(Y[t, i]) else run[i] + 1.0
                if run[i]:
                    gemm(gram, 1.0, 1.0, loading[i : i + 1], True, loading[i : i + 1], False)
        loading = mul(loading, T11)
    values, work, hidden = np.zeros(d), np.zeros(64 * d), 0
    if d:
        call("dsyev", (VECTORS, UPPER, d, gram, d, values, work, work.size, 0))
    while hidden < d and values[hidden] < max(1e-18, 1e-14 * values[d - 1]):
        hidden += 1
    return transpose(gram[hidden:])


@kernel
def stretch(Ut: Floats, visible: Floats, units: Floats) -> tuple[float, Floats]:
    """The log of the volume that the visible directions' unit cube has once the states are back in their own units,
    apart from the hidden directions; and its derivative in Ut."""
    (d, n), hidden = Ut.shape, identity(Ut.shape[0])
    gemm(hidden, 1.0, -1.0, visible, False, visible, True)
    values, work = np.zeros(d), np.zeros(64 * d)
    call("dsyev", (VECTORS, UPPER, d, hidden, d, values, work, work.size, 0))
    # Gram and Schmidt, hidden directions first, on rows that keep track of their weights on Ut.
    weights = take(hidden, d - 1 - indices(0, d), indices(0, d))
    rows = beside(mul(weights, Ut), weights)
    rescale(rows, units, 0.0, units, 1.0)
    volume, Ut_bar = 0.0, zeros(d, n)
    for i in range(d):
        for _ in range(2):
            overlaps = mul_nt(block(rows, i, 0, 1, n), block(rows, 0, 0, i, n))
            add_block(rows, i, 0, -1.0, mul(overlaps, rows[:i]))
        length = math.sqrt(mul_nt(block(rows, i, 0, 1, n), block(rows, i, 0, 1, n))[0, 0])
        for j in range(n + d):
            rows[i, j] /= length
        if i >= d - visible.shape[1]:
            volume += math.log(length)
            gemm(Ut_bar, 1.0, 1.0, block(rows, i, n, 1, d), True, block(rows, i, 0, 1, n), False)
    rescale(Ut_bar, units, 0.0, units, 1.0)
    return volume, Ut_bar


@kernel
def diffuse(system: System, periods: int, allowed: bool, weight: float, bar: System) -> tuple[Status, float, int]:
    """The diffuse log-likelihood (Durbin and Koopman) for delta ~ N(0, k I), k infinite, less its log k terms.

    Unit roots that no observable sees add nothing. If one does and that is not `allowed`, there is no value.
    `system.P0` is not read. Returns the status, the value and the singular period.
    """
    (m, n), units = system.Phi.shape, state_units(system.Phi, system.Omega)
    if are_ones(units):
        return _diffuse(system, units, periods, allowed, weight, bar)
    # The Schur form mixes the states, so a large one would take the digits of a small one.
    Phi, Omega = scaled(1.0, system.Phi), scaled(1.0, system.Omega)
    rescale(Phi, units, -1.0, units, 1.0)
    for row in range(0, Omega.shape[0], m):
        rescale(Omega[row : row + m], units, -1.0, units, -1.0)
    own = System(zeros(m, n), zeros(Omega.shape[0], m), zeros(m, m), zeros(n, n), bar.Y)
    result = _diffuse(System(Phi, Omega, Omega[:m], system.P0, system.Y), units, periods, allowed, weight, own)
    if weight != 0.0:
        add_block(own.Omega, 0, 0, 1.0, own.first)
        rescale(own.Phi, units, -1.0, units, 1.0)
        for row in range(0, Omega.shape[0], m):
            rescale(own.Omega[row : row + m], units, -1.0, units, -1.0)
        add_block(bar.Phi, 0, 0, 1.0, own.Phi)
        add_block(bar.Omega, 0, 0, 1.0, own.Omega)
    return result


@kernel
def _diffuse(
    system: System, units: Floats, periods: int, allowed: bool, weight: float, bar: System
) -> tuple[Status, float, int]:
    """The states are in `units`, but delta is measured in the model's own, as Dynare measures it."""
    n, p = system.Phi.shape[1], system.Y.shape[1]
    T, noise = block(system.Phi, 0, 0, n, n), block(system.Omega, 0, 0, n, n)
    Qt, d = split_unit_roots(T)
    if d < 0:
        return Status.QZ_FAILED, -np.inf, -1
    Ut, Vt, schur = Qt[:d], Qt[d:], sandwich(Qt, T)
    T11, T22 = block(schur, 0, 0, d, d), block(schur, d, d, n - d, n - d)
    visible = visible_directions(block(system.Phi, n, 0, p, n), Ut, T11, system.Y[:periods])
    P22, converged = stein(T22, sandwich(Vt, noise), T22, MOST_ROUNDS)
    if not converged or (visible.size > 0 and not allowed):
        return Status.NOT_STATIONARY, -np.inf, -1

    # Neither a variance nor a mean along the diffuse directions changes the value. The first keeps F
    # invertible, and the second, from a trial run, keeps data far from zero from costing digits.
    directions, P0 = mul_tn(Ut, visible), sandwich(transpose(Vt), P22)
    gemm(P0, 1.0, largest(noise) if largest(noise) > 0.0 else 1.0, directions, False, directions, True)
    started = System(system.Phi, system.Omega, system.first, P0, system.Y)
    mean = beside(zeros(n, 1), directions)
    value, singular, best, mean_bar = kalman(started, mean, periods, 0.0, bar)
    own = System(bar.Phi, bar.Omega, bar.first, zeros(n, n), bar.Y)
    if value > -np.inf:
        mean = beside(mul(mean, best), directions)
        value, singular, _, mean_bar = kalman(started, mean, periods, weight, own)
    if not value > -np.inf:
        return Status.SINGULAR_FILTER, value, singular
    volume, Ut_bar = (0.0, zeros(d, n)) if are_ones(units) or d == 0 else stretch(Ut, visible, units)

    if weight != 0.0:
        T22t = transpose(T22)
        noise_bar = stein(T22t, sandwich(Vt, own.P0), T22t, MOST_ROUNDS)[0]
        T22_bar = scaled(2.0, mul(mul(noise_bar, T22), P22))
        directions_bar = block(mean_bar, 0, 1, n, visible.shape[1])
        gemm(directions_bar, 1.0, 1.0, block(mean_bar, 0, 0, n, 1), False, best[1:], True)
        # The subspaces turn by dU = V X and dV = -U X', where T22 X - X T11 = -V' dT U.
        X_bar = mul_nt(mul(Vt, directions_bar), visible)
        gemm(X_bar, 1.0, weight, Vt, False, Ut_bar, True)
        gemm(X_bar, 1.0, -2.0, noise_bar, False, mul_nt(mul(Vt, noise), Ut), False)
        gemm(X_bar, 1.0, -1.0, T22_bar, False, block(schur, 0, d, d, n - d), True)
        inverse = solve(T11, identity(d), 0.0)[0]
        turned = mul(stein(T22t, mul_nt(X_bar, inverse), inverse, MOST_ROUNDS)[0], Ut)
        gemm(turned, 1.0, 1.0, T22_bar, False, Vt, False)
        add_block(bar.Phi, 0, 0, 1.0, mul_tn(Vt, turned))
        add_block(bar.Omega, 0, 0, 1.0, sandwich(transpose(Vt), noise_bar))
    return Status.OK, value + volume, -1
