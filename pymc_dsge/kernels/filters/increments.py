"""The Chandrasekhar recursions (Herbst 2015), and their adjoint.

From a stationary start the state's variance changes each period by -W' M W, where W has one row for each
observable. Updating W and M in its place costs n^2 p a period, not n^3. F is the observables' forecast variance
and C their covariance with the state.

Below W, the same array V carries means: the state's, and then its response to each unknown met so far.
Those are the missing values and any impulses, in that order within a period.
"""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, assign, gemm, identity, largest, mul, symmetrise, transpose, zeros
from pymc_dsge.kernels.linalg.factor import whiten_in, workspace
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel


class Impulses(NamedTuple):
    """Rows before[t] to before[t + 1] move the state and the observables in period t."""

    state: Floats
    observed: Floats
    before: Ints


class Record(NamedTuple):
    """By period; without the gradient, of the last two only. `root` whitens F. W is zero from period `settled` on."""

    V: Floats
    A: Floats
    B: Floats
    G: Floats
    N: Floats
    M: Floats
    C: Floats
    root: Floats
    settled: int
    before: Ints


@in_place
def _negligible(W: Floats, M: Floats, sizes: Floats) -> bool:
    """Whether the change in each state's variance is below the rounding error of its first."""
    scale = 1e16 * W.shape[0] * largest(M)
    for i in range(W.shape[0]):
        for j in range(W.shape[1]):
            if not scale * W[i, j] * W[i, j] <= sizes[0, j]:
                return False
    return True


@kernel
def sweep(
    T: Floats, Z: Floats, F: Floats, first: Floats, Y: Floats, sizes: Floats, impulses: Impulses, S: Floats, keep: bool
) -> tuple[float, Floats, Record]:
    """The sum of log det F, NaN if one is singular, and the last inv(F). `first` is C, `sizes` the states' variances.

    Adds to S the products of the standardised errors and their responses to the unknowns.
    """
    (periods, p), n, rows = Y.shape, T.shape[0], Y.shape[1] + S.shape[0]
    kept = periods + 1 if keep else 2
    V, A, C = np.empty((kept, rows, n)), np.empty((kept, p, n)), np.empty((kept, p, n))
    B, G = np.empty((kept, rows, p)), np.empty((kept, rows, p))
    N, M, root = np.empty((kept, p, p)), np.empty((kept, p, p)), np.zeros((kept, p, p))
    Tt, Zt, root_t, U, J, floor = transpose(T), transpose(Z), zeros(p, p), zeros(rows, p), zeros(p, p), zeros(1, p)
    work = workspace(p, p)
    V[0, p].fill(0.0)
    assign(C[0], first)
    total, log_det, c, settled, gain = 0.0, 0.0, p + 1, periods, 0
    for t in range(periods):
        now, then = (t, t + 1) if keep else (t & 1, 1 - (t & 1))
        if t < settled:
            before, gain, log_det = gain, now, whiten_in(work, F, floor, root[now])
            if math.isnan(log_det):
                total = np.nan
                break
            for i in range(p):
                for j in range(i + 1):
                    root_t[j, i] = root[now, i, j]
            if t == 0:
                assign(V[0, :p], mul(root[0], first))
                assign(M[0], identity(p))
            else:
                gemm(J, 0.0, 1.0, root[now], False, N[before], False)
                assign(M[now], M[before])
                gemm(M[now], 1.0, 1.0, J, True, J, False)
            if _negligible(V[now, :p], M[now], sizes):
                settled = t
        top, total = 0 if t < settled else p, total + log_det
        gemm(V[then, top:c], 0.0, 1.0, V[now, top:c], False, Tt, False)
        gemm(B[now, top:c], 0.0, 1.0, V[now, top:c], False, Zt, False)
        for i in range(p):
            if math.isnan(Y[t, i]):
                V[then, c].fill(0.0)
                B[now, c].fill(0.0)
                B[now, c, i] = -1.0
                c += 1
            else:
                B[now, p, i] -= Y[t, i]
        for j in range(impulses.before[t], impulses.before[t + 1]):
            assign(V[then, c : c + 1], impulses.state[j : j + 1])
            assign(B[now, c : c + 1], impulses.observed[j : j + 1])
            c += 1
        if t < settled:
            assign(A[now], V[then, :p])
            assign(C[then], C[now])
            gemm(N[now], 0.0, 1.0, B[now, :p], True, M[now], False)
            gemm(F, 1.0, -1.0, N[now], False, B[now, :p], False)
            gemm(C[then], 1.0, -1.0, N[now], False, A[now], False)
        # Going by the root twice, and not by inv(F), is worth two digits where F is nearly singular.
        gemm(U[top:c], 0.0, 1.0, B[now, top:c], False, root_t, False)
        gemm(G[now, top:c], 0.0, 1.0, U[top:c], False, root[gain], False)
        gemm(V[then, top:c], 1.0, -1.0, G[now, top:c], False, C[gain], False)
        gemm(S[: c - p], 1.0, 1.0, U[p:c], False, U[p:], True)
    return total, mul(root_t, root[gain]), Record(V, A, B, G, N, M, C, root, settled, impulses.before)


@kernel
def sweep_adjoint(
    T: Floats, Z: Floats, Y: Floats, record: Record, S_bar: Floats, weight: float
) -> tuple[Floats, Floats, Floats, Floats, Floats, Impulses]:
    """The adjoints of T, Z, the first F and C, Y and the impulses, given those of S and of the log determinants."""
    V, A, B, G, N, M, C, root, settled, before = record
    (periods, p), (c, n) = Y.shape, V[0].shape
    T_bar, Z_bar, Y_bar, C_bar = zeros(n, n), zeros(p, n), zeros(periods, p), zeros(p, n)
    V_bar, A_bar, B_bar, E, SG = zeros(c, n), zeros(c, n), zeros(c, p), zeros(c, p), zeros(c - p, p)
    F_bar, M_bar, Nt_bar, J, precision = zeros(p, p), zeros(p, p), zeros(p, p), zeros(p, p), zeros(p, p)
    count = int(before[periods])
    impulses_bar = Impulses(zeros(count, n), zeros(count, p), before)
    for t in range(periods - 1, -1, -1):
        top, gain = 0 if t < settled else p, min(t, settled)
        gemm(precision, 0.0, 1.0, root[gain], True, root[gain], False)
        assign(A_bar[top:c], V_bar[top:c])
        gemm(B_bar[top:c], 0.0, -1.0, V_bar[top:c], False, C[gain], True)
        gemm(E[top:c], 0.0, 1.0, B_bar[top:c], False, precision, False)
        gemm(SG, 0.0, 1.0, S_bar[: c - p], True, G[t, p:c], False)
        add_block(E, p, 0, 1.0, SG[: c - p])
        assign(B_bar[top:c], E[top:c])
        add_block(B_bar, p, 0, 1.0, SG[: c - p])
        if t < settled:
            symmetrise(F_bar)
            gemm(Nt_bar, 1.0, -1.0, B[t, :p], False, F_bar, False)
            gemm(Nt_bar, 1.0, -1.0, A[t], False, C_bar, True)
            gemm(A_bar[:p], 1.0, -1.0, N[t], True, C_bar, False)
            gemm(B_bar[:p], 1.0, -1.0, N[t], True, F_bar, False)
            gemm(B_bar[:p], 1.0, 1.0, M[t], False, Nt_bar, False)
            gemm(M_bar, 1.0, 1.0, Nt_bar, False, B[t, :p], True)
            symmetrise(M_bar)
        if 0 < t < settled:
            gemm(J, 0.0, 1.0, N[t - 1], True, precision, False)
            gemm(Nt_bar, 0.0, 2.0, M_bar, False, J, False)
            gemm(F_bar, 1.0, -0.5, J, True, Nt_bar, False)
        gemm(C_bar, 1.0, -1.0, G[t, top:c], True, V_bar[top:c], False)
        gemm(F_bar, 1.0, -1.0, G[t, top:c], True, E[top:c], False)
        add_block(F_bar, 0, 0, weight, precision)
        for j in range(before[t + 1] - 1, before[t] - 1, -1):
            c -= 1
            assign(impulses_bar.state[j : j + 1], A_bar[c : c + 1])
            assign(impulses_bar.observed[j : j + 1], B_bar[c : c + 1])
        for i in range(p):
            if math.isnan(Y[t, i]):
                c -= 1
            else:
                Y_bar[t, i] = -B_bar[p, i]
        gemm(T_bar, 1.0, 1.0, A_bar[top:c], True, V[t, top:c], False)
        gemm(Z_bar, 1.0, 1.0, B_bar[top:c], True, V[t, top:c], False)
        gemm(V_bar[top:c], 0.0, 1.0, A_bar[top:c], False, T, False)
        gemm(V_bar[top:c], 1.0, 1.0, B_bar[top:c], False, Z, False)
    # Only W' M W matters, so the first root can be held fixed, with M = inv(root F root').
    gemm(C_bar, 1.0, 1.0, root[0], True, V_bar[:p], False)
    gemm(F_bar, 1.0, -1.0, root[0], True, mul(M_bar, root[0]), False)
    symmetrise(F_bar)
    return T_bar, Z_bar, F_bar, C_bar, Y_bar, impulses_bar
