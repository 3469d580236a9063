"""The observables' means and autocovariances, and the gradient back to the parameters."""

from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.filters.dispatch import STATIONARY_ROUNDS
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.state_space import filtered_states, state_space, state_space_adjoint
from pymc_dsge.kernels.filters.unit_roots import split_unit_roots
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    block,
    gemm,
    identity,
    largest,
    mul,
    mul_nt,
    mul_tn,
    scaled,
    transpose,
    zeros,
)
from pymc_dsge.kernels.linalg.factor import solve
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, sandwich, stein
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved


class Moments(NamedTuple):
    """`means` has a row for each of two successive periods. `autocovariances` stacks Cov(y, y(-h)) for h = 0, 1, ...

    The rest serves the adjoint. The rows of `hidden` span the unit roots, and `reduction` maps [s; y] to [x; y],
    where x is what is left of the states. `Phi` and `P` are x's; `cross` stacks Cov(x, y(-h)).
    """

    means: Floats
    autocovariances: Floats
    kept: Ints
    system: System
    hidden: Floats
    reduction: Floats
    Phi: Floats
    P: Floats
    cross: Floats


@kernel
def _is_seen(Phi: Floats, hidden: Floats) -> bool:
    loadings, rounding = mul_nt(Phi, hidden), 1e-14 * largest(Phi)
    seen = False
    for i in range(Phi.shape[1], Phi.shape[0]):
        seen |= largest(loadings[i : i + 1]) > 1e-9 * largest(Phi[i : i + 1]) + rounding
    return seen


@kernel
def observed_moments(program: Ints, solved: Solved, lags: int) -> tuple[Status, Moments]:
    """The moments with measurement error. The program's start must be the stationary one."""
    kept, p = filtered_states(program, solved.policy), section(program, Section.OBSERVED).size
    system, n = state_space(program, solved, kept, zeros(2, p)), kept.size
    Phi, Omega, hidden, reduction = system.Phi, system.Omega, zeros(0, n), zeros(0, 0)
    P, stationary = stein(Phi[:n], block(Omega, 0, 0, n, n), Phi[:n], STATIONARY_ROUNDS)
    if not stationary:
        Qt, d = split_unit_roots(Phi[:n])
        if d >= 0 and not _is_seen(Phi, Qt[:d]):
            hidden, reduction = Qt[:d], zeros(n - d + p, n + p)
            add_block(reduction, 0, 0, 1.0, Qt[d:])
            add_block(reduction, n - d, n, 1.0, identity(p))
            Phi, Omega, n = mul_nt(mul(reduction, Phi), Qt[d:]), sandwich(reduction, Omega), n - d
            P, stationary = stein(Phi[:n], block(Omega, 0, 0, n, n), Phi[:n], MOST_ROUNDS)

    joint, autocovariances, cross = sandwich(Phi, P), zeros((lags + 1) * p, p), zeros((lags + 1) * n, p)
    add_block(joint, 0, 0, 1.0, Omega)
    step = block(joint, 0, n, n + p, p)
    for h in range(lags + 1):
        add_block(cross, h * n, 0, 1.0, step[:n])
        add_block(autocovariances, h * p, 0, 1.0, step[n:])
        step = mul(Phi, step[:n])
    status = Status.OK if stationary else Status.NOT_STATIONARY
    if stationary and largest(autocovariances) + largest(system.Y) == np.inf:
        status = Status.NOT_FINITE
    return status, Moments(scaled(-1.0, system.Y), autocovariances, kept, system, hidden, reduction, Phi, P, cross)


@kernel
def _restore_unit_roots(moments: Moments, Phi_bar: Floats, Omega_bar: Floats) -> tuple[Floats, Floats]:
    """From the adjoints of the system on x = V's to those on s. U spans the unit roots."""
    Phi, Ut, reduction = moments.system.Phi, moments.hidden, moments.reduction
    (d, n), m = Ut.shape, Phi_bar.shape[1]
    Vt = block(reduction, 0, 0, m, n)
    full_bar = mul(mul_tn(reduction, Phi_bar), Vt)
    # The subspaces turn by dV = -U X', where T22 X - X T11 = -V' dT U.
    Vt_bar = mul_nt(Phi_bar[:m], mul_nt(Phi[:n], Vt))
    gemm(Vt_bar, 1.0, 2.0, mul(Omega_bar[:m], reduction), False, moments.system.Omega[:n], True)
    inverse = solve(sandwich(Ut, Phi[:n]), identity(d), 0.0)[0]
    turned = stein(transpose(moments.Phi[:m]), mul_nt(mul_nt(Vt_bar, Ut), inverse), inverse, MOST_ROUNDS)[0]
    add_block(full_bar, 0, 0, -1.0, mul_tn(Vt, mul(turned, Ut)))
    return full_bar, sandwich(transpose(reduction), Omega_bar)


@kernel
def observed_moments_adjoint(
    program: Ints, solved: Solved, moments: Moments, means_bar: Floats, autocovariances_bar: Floats
) -> tuple[Floats, Floats, Floats]:
    """The adjoints that `solve_model_adjoint` takes. `autocovariances_bar` may stop at an earlier lag."""
    Phi, n, p = moments.Phi, moments.Phi.shape[1], means_bar.shape[1]
    Phi_bar, step_bar = zeros(n + p, n), zeros(n + p, p)
    for h in range(autocovariances_bar.shape[0] // p - 1, 0, -1):
        add_block(step_bar, n, 0, 1.0, autocovariances_bar[h * p : (h + 1) * p])
        gemm(Phi_bar, 1.0, 1.0, step_bar, False, moments.cross[(h - 1) * n : h * n], True)
        cross_bar, step_bar = mul_tn(Phi, step_bar), zeros(n + p, p)
        add_block(step_bar, 0, 0, 1.0, cross_bar)
    add_block(step_bar, n, 0, 1.0, autocovariances_bar[:p])
    Omega_bar, Tt = zeros(n + p, n + p), transpose(Phi[:n])
    add_block(Omega_bar, 0, n, 0.5, step_bar)
    add_block(Omega_bar, n, 0, 0.5, transpose(step_bar))
    add_block(Omega_bar, 0, 0, 1.0, stein(Tt, sandwich(transpose(Phi), Omega_bar), Tt, MOST_ROUNDS)[0])
    gemm(Phi_bar, 1.0, 2.0, mul(Omega_bar, Phi), False, moments.P, False)
    if moments.reduction.size:
        Phi_bar, Omega_bar = _restore_unit_roots(moments, Phi_bar, Omega_bar)
    size = Omega_bar.shape[0]
    bar = System(Phi_bar, Omega_bar, zeros(size, size), zeros(0, 0), scaled(-1.0, means_bar))
    return state_space_adjoint(program, solved, moments.kept, bar)
