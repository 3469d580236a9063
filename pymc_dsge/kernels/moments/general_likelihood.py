"""The likelihood with what few models have, and the others need not compile: restrictions, and shocks' scales."""

from functools import cache
from typing import Any

from pymc_dsge.kernels.filters.likelihood import STATUS, blank_result, filter_solved
from pymc_dsge.kernels.filters.scaled import filter_scaled
from pymc_dsge.kernels.moments.restrictions import first_broken
from pymc_dsge.kernels.runtime.entry import arrays, publish
from pymc_dsge.kernels.runtime.gil import reacquire, release
from pymc_dsge.kernels.runtime.jit import Floats, Ints, embedded
from pymc_dsge.kernels.runtime.native import call
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.packed import solved_at
from pymc_dsge.kernels.solve.program import Section, section


def _entry(sizes: Any, program_at: Any, start_at: Any, theta_at: Any, data_at: Any, out_at: Any) -> None:
    program, start, theta, data, out = arrays(sizes, program_at, start_at, theta_at, data_at, out_at)
    status, solved = solved_at(program, start, theta)
    if status == Status.OK:
        if first_broken(program, solved)[0] >= 0:
            status = Status.RESTRICTED
        elif data.shape[1] > section(program, Section.OBSERVED).size:
            status = filter_scaled(program, start, solved, data, sizes[6], out)
        else:
            status = filter_solved(program, start, solved, data, sizes[6], out)
    out[STATUS] = status.value


@cache
def link() -> Any:
    """Compile the density, or load it from the cache, and give it its symbol."""
    return publish("general_likelihood", _entry)


@embedded
def general_likelihood(program: Ints, start: Floats, theta: Floats, data: Floats, flags: int) -> Floats:
    """As `log_likelihood`, but the data may be followed by a column of cells for each shock. Call `link` first."""
    observed, shocks = section(program, Section.OBSERVED).size, section(program, Section.SHAPE)[1]
    out, sizes = blank_result(program, start, theta, data, flags, observed + shocks * (data.shape[1] > observed))
    if sizes.size:
        state = release()
        call("general_likelihood", (sizes, program, start, theta, data, out))
        reacquire(state)
    return out
