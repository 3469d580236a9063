"""A solved model as one vector, so that PyTensor can hand it from one Op to the next."""

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, block
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved, solve_model, solve_model_adjoint

# The vector's parts, after a first entry that is 0 if there is a solution. Without one, all of it is NaN.
POLICY, COVARIANCE, UNITS, SLOTS, M, SCALES, END = range(7)


@kernel
def layout(program: Ints, start: Floats) -> Ints:
    """Where each part begins, and its numbers of rows and columns: (part, 3)."""
    n, k = section(program, Section.SHAPE)[0], section(program, Section.SHAPE)[1]
    width = section(program, Section.STATES).size + k + section(program, Section.FORWARD).size
    q, slots = k + section(program, Section.OBSERVED).size, start.size + section(program, Section.TAPE).size // 3
    # A policy that is known beforehand has no adjoint, and so needs no M.
    m = 0 if section(program, Section.POLICY).size else n
    parts = np.ones((END + 1, 3), np.int64)
    for i, (rows, columns) in enumerate(((n, width), (q, q), (n, 1), (1, slots), (m, m), (m, 1))):
        parts[i, 1], parts[i, 2], parts[i + 1, 0] = rows, columns, parts[i, 0] + rows * columns
    return parts


@kernel
def _part(vector: Floats, parts: Ints, which: int) -> Floats:
    return vector[parts[which, 0] : parts[which + 1, 0]].reshape(parts[which, 1], parts[which, 2])


@kernel
def _put(vector: Floats, parts: Ints, which: int, values: Floats) -> None:
    if parts[which, 1]:
        add_block(_part(vector, parts, which), 0, 0, 1.0, values)


@kernel
def solve_packed(program: Ints, start: Floats, theta: Floats, out: Floats) -> None:
    (status, solved), parts = solve_model(program, start, theta), layout(program, start)
    out.fill(0.0 if status == Status.OK else np.nan)
    if status == Status.OK:
        _put(out, parts, POLICY, solved.policy)
        _put(out, parts, COVARIANCE, solved.covariance)
        _put(out, parts, UNITS, solved.units)
        _put(out, parts, SLOTS, solved.slots.reshape(1, solved.slots.size))
        _put(out, parts, M, solved.M)
        _put(out, parts, SCALES, solved.scales)


@kernel
def unpacked(program: Ints, start: Floats, vector: Floats) -> tuple[Status, Solved]:
    """Views, which must not be written to."""
    at = layout(program, start)
    policy, covariance, units = _part(vector, at, POLICY), _part(vector, at, COVARIANCE), _part(vector, at, UNITS)
    slots, scales = vector[at[SLOTS, 0] : at[M, 0]], _part(vector, at, SCALES)
    solved = Solved(slots, policy, covariance, _part(vector, at, M), scales, units)
    return Status.OK if vector[0] == 0.0 else Status.NOT_FINITE, solved


@kernel
def solved_at(program: Ints, start: Floats, theta: Floats) -> tuple[Status, Solved]:
    """`theta` may be a solution already, which is longer than any parameters."""
    if theta.size > section(program, Section.FREE).size:
        return unpacked(program, start, theta)
    return solve_model(program, start, theta)


@kernel
def pack_adjoints(
    program: Ints, start: Floats, GR_bar: Floats, covariance_bar: Floats, bars: Floats, bar: Floats
) -> None:
    parts = layout(program, start)
    _put(bar, parts, POLICY, GR_bar)
    _put(bar, parts, COVARIANCE, covariance_bar)
    _put(bar, parts, SLOTS, bars.reshape(1, bars.size))


@kernel
def solve_packed_adjoint(program: Ints, start: Floats, vector: Floats, bar: Floats, gradient: Floats) -> None:
    """Of the decision rules, the covariance and the slots. Without a solution the gradient is left at zero."""
    (status, solved), at = unpacked(program, start, vector), layout(program, start)
    if status == Status.OK:
        width = at[POLICY, 2] - section(program, Section.FORWARD).size
        GR_bar, bars = block(_part(bar, at, POLICY), 0, 0, at[POLICY, 1], width), bar[at[SLOTS, 0] : at[M, 0]].copy()
        solve_model_adjoint(program, solved, GR_bar, _part(bar, at, COVARIANCE), bars, gradient)
