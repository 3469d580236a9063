"""Many parameter vectors solved in one call."""

from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, block
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import solve_model
from pymc_dsge.kernels.solve.tape import gather


class Stack(NamedTuple):
    """Solved models along a first axis: y = G y[states](-1) + R e, in deviations from `steady`.

    News of future shocks adds H x[forward], where x is the part of E y(+1) that G y[states] leaves out.
    `covariance` is that of the shocks followed by the measurement errors; `trends` are the observables' slopes,
    and `drifts` those of the variables themselves. `initial` is the states' mean before the first period, and `units`
    are those of `Solved`.
    """

    G: Floats
    R: Floats
    H: Floats
    covariance: Floats
    steady: Floats
    trends: Floats
    drifts: Floats
    initial: Floats
    units: Floats


@kernel
def solve_stack(program: Ints, start: Floats, thetas: Floats) -> tuple[Ints, Stack]:
    """A status for each row of `thetas`, and the solutions; zeros where the status is not OK."""
    count, n, k = thetas.shape[0], section(program, Section.SHAPE)[0], section(program, Section.SHAPE)[1]
    s, f = section(program, Section.STATES).size, section(program, Section.FORWARD).size
    levels, slopes = section(program, Section.STEADY_STATE), section(program, Section.TRENDS)
    statuses, p = np.empty(count, np.int64), slopes.size
    stack = Stack(
        np.zeros((count, n, s)),
        np.zeros((count, n, k)),
        np.zeros((count, n, f)),
        np.zeros((count, k + p, k + p)),
        np.zeros((count, levels.size)),
        np.zeros((count, p)),
        np.zeros((count, levels.size)),
        np.zeros((count, s, 1)),
        np.ones((count, n)),
    )
    for i in range(count):
        status, solved = solve_model(program, start, thetas[i])
        statuses[i] = status.value
        if status == Status.OK:
            add_block(stack.G[i], 0, 0, 1.0, block(solved.policy, 0, 0, n, s))
            add_block(stack.R[i], 0, 0, 1.0, block(solved.policy, 0, s, n, k))
            add_block(stack.H[i], 0, 0, 1.0, block(solved.policy, 0, s + k, n, f))
            add_block(stack.covariance[i], 0, 0, 1.0, solved.covariance)
            for j in range(levels.size):
                stack.steady[i, j] = solved.slots[levels[j]]
            for j in range(p):
                stack.trends[i, j] = solved.slots[slopes[j]]
            for j, slot in enumerate(section(program, Section.DRIFTS)):
                stack.drifts[i, j] = solved.slots[slot]
            add_block(stack.initial[i], 0, 0, 1.0, gather(section(program, Section.INITIAL), solved.slots, s, 1))
            for j in range(n):
                stack.units[i, j] = solved.units[j, 0]
    return statuses, stack
