"""The log-likelihood and its gradient when the shocks' sizes vary. The data are followed by the cells of sizes.py."""

import math

import numpy as np

from pymc_dsge.kernels.filters.dispatch import add_start, plain_filter, start_adjoint
from pymc_dsge.kernels.filters.inversion import inversion
from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.filters.likelihood import GRADIENT, IN_DATA, SINGULAR_PERIOD, VALUE, write_gradient
from pymc_dsge.kernels.filters.low_rank import low_rank
from pymc_dsge.kernels.filters.sizes import Sizes, noise_by_period, noise_by_period_adjoint, sizes_adjoint, sizes_of
from pymc_dsge.kernels.filters.state_space import (
    filtered_states,
    joint_rows,
    shock_loadings,
    state_space,
    state_space_adjoint,
)
from pymc_dsge.kernels.linalg.dense import add_at, add_block, block, indices, largest, zeros
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved


@kernel
def _enliven(entries: Ints, live: Floats) -> bool:
    """Mark the shocks that may be correlated with a live one. Returns whether any shocks may be correlated."""
    given, correlated = live.copy(), False
    for at in range(0, entries.size, 3):
        i, j = entries[at], entries[at + 1]
        correlated |= i != j
        for t in range(live.shape[0] if i != j else 0):
            live[t, i] = max(live[t, i], given[t, j])
    return correlated


@kernel
def scaled_likelihood(
    system: System, sizes: Sizes, correlated: bool, start: int, presample: int, gradient: bool, bar: System, own: Sizes
) -> tuple[Status, float, int]:
    """As `filter_likelihood`, with the adjoint of the sizes in `own`."""
    stationary, total = add_start(system, start), 0.0
    for length, sign in ((system.Y.shape[0], 1.0), (presample, -1.0)):
        if length == 0:
            continue
        weight = sign if gradient else 0.0
        value = inversion(system, sizes, correlated, length, weight, bar, own) if stationary else np.nan
        if stationary and math.isnan(value):
            value = low_rank(system, sizes, length, weight, bar, own)
        if math.isnan(value):
            noise = noise_by_period(sizes, system.Omega)
            noise_bar = zeros(noise.shape[0] if gradient else 0, noise.shape[1])
            varied = System(system.Phi, noise, system.first, system.P0, system.Y)
            varied_bar = System(bar.Phi, noise_bar, bar.first, bar.P0, bar.Y)
            status, value, singular = plain_filter(varied, start, stationary, length, weight, varied_bar)
            if status != Status.OK:
                return status, -np.inf, singular
            if gradient:
                noise_by_period_adjoint(sizes, noise_bar, bar.Omega, own)
        total += sign * value
    if gradient and stationary:
        start_adjoint(system, bar)
    return Status.OK, total, -1


@kernel
def filter_scaled(program: Ints, start: Floats, solved: Solved, table: Floats, flags: int, out: Floats) -> Status:
    """As `filter_solved`."""
    kept, sample = filtered_states(program, solved.policy), section(program, Section.SAMPLE)
    periods, p, k = table.shape[0], section(program, Section.OBSERVED).size, section(program, Section.SHAPE)[1]
    cells, rows, gradient = block(table, 0, p, periods, k), joint_rows(program, kept), out.size > GRADIENT
    sizes = sizes_of(shock_loadings(program, solved.policy, rows), solved.covariance, cells)
    if largest(sizes.scales) == np.inf:
        return Status.NOT_FINITE
    correlated = _enliven(section(program, Section.COVARIANCE), sizes.live)
    system = state_space(program, solved, kept, block(table, 0, 0, periods, p))
    (m, n), q = system.Phi.shape, k + p
    bar = System(zeros(m, n), zeros(m, m), zeros(m, m), zeros(n, n), zeros(periods, p))
    own = Sizes(zeros(m, q), zeros(q, q), zeros(periods, q), sizes.live)
    status, out[VALUE], out[SINGULAR_PERIOD] = scaled_likelihood(
        system, sizes, correlated, sample[0], sample[1], gradient, bar, own
    )
    if gradient and status == Status.OK:
        GR_bar, covariance_bar, bars = state_space_adjoint(program, solved, kept, bar)
        loadings_bar, more, cells_bar = sizes_adjoint(solved.covariance, cells, sizes, own)
        states, end = section(program, Section.STATES).size, out.size - (table.size if flags & IN_DATA else 0)
        add_at(GR_bar, rows, indices(states, states + k), block(loadings_bar, 0, 0, m, k))
        add_block(covariance_bar, 0, 0, 1.0, more)
        write_gradient(program, start, solved, GR_bar, covariance_bar, bars, flags, out[GRADIENT:end])
        if out.size > end:
            add_block(out[end:].reshape(table.shape), 0, 0, 1.0, bar.Y)
            add_block(out[end:].reshape(table.shape), 0, p, 1.0, cells_bar)
    return status
