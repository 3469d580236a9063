"""From parameters to the log-likelihood and its gradient, in one call."""

from functools import cache
from typing import Any

import numpy as np

from pymc_dsge.kernels.filters.dispatch import filter_likelihood
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.state_space import filtered_states, state_space, state_space_adjoint
from pymc_dsge.kernels.linalg.dense import add_block, zeros
from pymc_dsge.kernels.runtime.entry import arrays, publish
from pymc_dsge.kernels.runtime.gil import reacquire, release
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded, kernel
from pymc_dsge.kernels.runtime.native import call
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.packed import pack_adjoints, solved_at
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved, solve_model_adjoint

# Positions in the result; the gradient runs from GRADIENT to the end.
VALUE, STATUS, SINGULAR_PERIOD, GRADIENT = range(4)
# Flags: the gradient in theta; that in the data too, which follows it; a packed solution in the place of theta; and,
# with that, the gradient in the solution and not in the parameters.
IN_THETA, IN_DATA, SOLVED, IN_SOLUTION = 1, 2, 4, 8


@kernel
def write_gradient(
    program: Ints,
    start: Floats,
    solved: Solved,
    GR_bar: Floats,
    covariance_bar: Floats,
    bars: Floats,
    flags: int,
    out: Floats,
) -> None:
    if flags & IN_SOLUTION:
        pack_adjoints(program, start, GR_bar, covariance_bar, bars, out)
    else:
        solve_model_adjoint(program, solved, GR_bar, covariance_bar, bars, out)


@kernel
def filter_solved(program: Ints, start: Floats, solved: Solved, data: Floats, flags: int, out: Floats) -> Status:
    """Fills all of `out` but its status."""
    kept, sample = filtered_states(program, solved.policy), section(program, Section.SAMPLE)
    gradient, end = out.size > GRADIENT, out.size - (data.size if flags & IN_DATA else 0)
    bar = system = state_space(program, solved, kept, data)
    if gradient:
        m, n = system.Phi.shape
        bar = System(zeros(m, n), zeros(m, m), zeros(m, m), zeros(n, n), zeros(data.shape[0], data.shape[1]))
    status, out[VALUE], out[SINGULAR_PERIOD] = filter_likelihood(
        system, solved.covariance, sample[0], sample[1], gradient, bar
    )
    if gradient and status == Status.OK:
        GR_bar, covariance_bar, bars = state_space_adjoint(program, solved, kept, bar)
        write_gradient(program, start, solved, GR_bar, covariance_bar, bars, flags, out[GRADIENT:end])
        if out.size > end:
            add_block(out[end:].reshape(data.shape), 0, 0, 1.0, bar.Y)
    return status


def _entry(sizes: Any, program_at: Any, start_at: Any, theta_at: Any, data_at: Any, out_at: Any) -> None:
    program, start, theta, data, out = arrays(sizes, program_at, start_at, theta_at, data_at, out_at)
    status, solved = solved_at(program, start, theta)
    if status == Status.OK:
        status = filter_solved(program, start, solved, data, sizes[6], out)
    out[STATUS] = status.value


@cache
def link() -> Any:
    """Compile the density, or load it from the cache, and give it its symbol."""
    return publish("log_likelihood", _entry)


@embedded
def blank_result(
    program: Ints, start: Floats, theta: Floats, data: Floats, flags: int, width: int
) -> tuple[Floats, Ints]:
    """The result of a failure, and the sizes for an entry; none if the arguments do not fit the program."""
    free = section(program, Section.FREE).size
    count = free if flags & SOLVED else theta.size
    slopes = theta.size if flags & IN_SOLUTION else count
    out = np.zeros(GRADIENT + (slopes if flags & IN_THETA else 0) + (data.size if flags & IN_DATA else 0))
    out[VALUE], out[STATUS], out[SINGULAR_PERIOD] = -np.inf, Status.NOT_FINITE.value, -1
    sizes = np.array([program.size, start.size, theta.size, data.shape[0], data.shape[1], out.size, flags])
    return out, sizes[: 7 if count == free and data.shape[1] == width else 0]


@embedded
def log_likelihood(program: Ints, start: Floats, theta: Floats, data: Floats, flags: int) -> Floats:
    """[value, status, singular period, gradient...]; -inf and zeros on failure. Call `link` first."""
    out, sizes = blank_result(program, start, theta, data, flags, section(program, Section.OBSERVED).size)
    if sizes.size:
        state = release()
        call("log_likelihood", (sizes, program, start, theta, data, out))
        reacquire(state)
    return out
