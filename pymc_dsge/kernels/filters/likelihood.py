"""From parameters to the log-likelihood and its gradient, in one call."""

from functools import cache
from typing import Any

import numpy as np

from pymc_dsge.kernels.filters.dispatch import filter_likelihood
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.state_space import filtered_states, state_space, state_space_adjoint
from pymc_dsge.kernels.linalg.dense import zeros
from pymc_dsge.kernels.runtime.entry import arrays, publish
from pymc_dsge.kernels.runtime.gil import reacquire, release
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded
from pymc_dsge.kernels.runtime.native import call
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import solve_model, solve_model_adjoint

# Positions in the result; the gradient runs from GRADIENT to the end.
VALUE, STATUS, SINGULAR_PERIOD, GRADIENT = range(4)


def _entry(sizes: Any, program_at: Any, start_at: Any, theta_at: Any, data_at: Any, out_at: Any) -> None:
    program, start, theta, data, out = arrays(sizes, program_at, start_at, theta_at, data_at, out_at)
    gradient = out.size > GRADIENT
    status, solved = solve_model(program, start, theta)
    if status == Status.OK:
        kept, sample = filtered_states(program, solved.policy), section(program, Section.SAMPLE)
        bar = system = state_space(program, solved, kept, data)
        if gradient:
            m, n = system.Phi.shape
            bar = System(zeros(m, n), zeros(m, m), zeros(m, m), zeros(n, n), zeros(sizes[3], sizes[4]))
        status, out[VALUE], out[SINGULAR_PERIOD] = filter_likelihood(
            system, solved.covariance, sample[0], sample[1], gradient, bar
        )
        if gradient and status == Status.OK:
            GR_bar, covariance_bar, bars = state_space_adjoint(program, solved, kept, bar)
            solve_model_adjoint(program, solved, GR_bar, covariance_bar, bars, out[GRADIENT:])
    out[STATUS] = status.value


@cache
def link() -> Any:
    """Compile the density, or load it from the cache, and give it its symbol."""
    return publish("log_likelihood", _entry)


@embedded
def log_likelihood(program: Ints, start: Floats, theta: Floats, data: Floats, gradient: bool) -> Floats:
    """[value, status, singular period, gradient...]; -inf and zeros on failure. Call `link` first."""
    out = np.zeros(GRADIENT + (theta.size if gradient else 0))
    out[VALUE], out[STATUS], out[SINGULAR_PERIOD] = -np.inf, Status.NOT_FINITE.value, -1
    if theta.size == section(program, Section.FREE).size and data.shape[1] == section(program, Section.OBSERVED).size:
        sizes = np.array([program.size, start.size, theta.size, data.shape[0], data.shape[1], out.size])
        state = release()
        call("log_likelihood", (sizes, program, start, theta, data, out))
        reacquire(state)
    return out
