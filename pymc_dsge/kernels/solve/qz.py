"""The sure way to the forward-looking variables' policy, and the verdict: the ordered QZ decomposition."""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import beside, block, indices, largest, take, transpose, zeros
from pymc_dsge.kernels.linalg.factor import NEGLIGIBLE_PIVOT, eliminate, solve
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.native import NO, VECTORS, call
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.steady import equilibrate


@kernel
def pencil(J: Floats, states: Ints, forward: Ints) -> tuple[Floats, bool]:
    """[P Q] such that P z(+1) = Q z for z = [y_s(-1); y_f], and whether the static variables are determined."""
    n, s, f = J.shape[0], states.size, forward.size
    size = s + f
    place = indices(0, n)
    for j in range(n):
        place[j] = -1
    for j in range(f):
        place[forward[j]] = s + j
    for j in range(s):
        place[states[j]] = j
    static, count = indices(0, n), 0
    for j in range(n):
        if place[j] < 0:
            static[count] = j
            count += 1
    W, _, pivots, _ = eliminate(take(J, indices(0, n), static[:count]), J, NEGLIGIBLE_PIVOT)
    determined = pivots.size == count
    W = block(W, count, count, n - count, J.shape[1])
    PQ, row = zeros(size, 2 * size), n - count
    for i in range(n - count):
        # An equation that cancels against the others is redundant; scaling its rounding error would hide it.
        determined = determined and largest(W[i : i + 1]) > NEGLIGIBLE_PIVOT
        for j in range(s):
            PQ[i, j], PQ[i, size + j] = W[i, states[j]], -W[i, n + j]
        for j in range(f):
            PQ[i, s + j] = W[i, J.shape[1] - f + j]
            if place[forward[j]] >= s:
                PQ[i, size + s + j] = -W[i, forward[j]]
    for j in range(f):
        if place[forward[j]] < s:
            PQ[row, place[forward[j]]] = PQ[row, size + s + j] = 1.0
            row += 1
    return PQ, determined


@kernel
def ordered_qz(J: Floats, states: Ints, forward: Ints, criterion: float) -> tuple[Status, Floats, Floats]:
    """The verdict, G[forward], and a row of the roots' moduli. Roots below `criterion` are stable."""
    s, f = states.size, forward.size
    size = s + f
    PQ, determined = pencil(J, states, forward)
    X, moduli = zeros(f, s), zeros(1, size)
    if not determined:
        return Status.SINGULAR_SYSTEM, X, moduli
    if size == 0:
        return Status.OK, X, moduli
    equilibrate(PQ)
    # LAPACK reads by columns, so it is given transposes. Their rows are scaled to put variables on a par.
    PQ = beside(transpose(block(PQ, 0, 0, size, size)), transpose(block(PQ, 0, size, size, size)))
    units = equilibrate(PQ)
    P, Q, Z = block(PQ, 0, 0, size, size), block(PQ, 0, size, size, size), zeros(size, size)
    real, imaginary, beta, work = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(64 * size + 16)
    stable, info = np.zeros(size, np.int32), np.zeros(1, np.int32)
    pair = (size, Q, size, P, size)
    outputs = (real, imaginary, beta, 0.0, 1, Z, size)
    call("dgges", (NO, VECTORS, NO, 0) + pair + (0,) + outputs + (work, work.size, 0, info))  # noqa: RUF005
    if info[0] != 0:
        return Status.QZ_FAILED, X, moduli
    count = 0
    for i in range(size):
        alpha = math.hypot(real[i], imaginary[i])
        if max(alpha, abs(beta[i])) < 1e-11:
            return Status.SINGULAR_SYSTEM, X, moduli
        moduli[0, i] = alpha / abs(beta[i])
        if moduli[0, i] < criterion:
            stable[i] = 1
            count += 1
    if count != s:
        return Status.INDETERMINATE if count > s else Status.EXPLOSIVE, X, moduli
    unused = (0, 0.0, 0.0, beta[:0])
    call("dtgsen", (0, 0, 1, stable) + pair + outputs + unused + (work, work.size, 0, 1, info))  # noqa: RUF005
    if info[0] != 0:
        return Status.QZ_FAILED, X, moduli
    Xt, log_det = solve(block(Z, 0, 0, s, s), block(Z, 0, s, s, f), NEGLIGIBLE_PIVOT)
    if math.isnan(log_det) or largest(Xt) > 1e9:
        return Status.RANK_CONDITION, X, moduli
    for i in range(f):
        for j in range(s):
            X[i, j] = Xt[j, i] * units[s + i, 0] / units[j, 0]
    return Status.OK, X, moduli
