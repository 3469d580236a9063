"""From the solved model to the system that the filters read, and the gradient back."""

import numpy as np

from pymc_dsge.kernels.filters.kalman import System
from pymc_dsge.kernels.linalg.dense import (
    add_at,
    add_block,
    beside,
    block,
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
from pymc_dsge.kernels.linalg.stein import sandwich
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.solve.program import Section, Start, section
from pymc_dsge.kernels.solve.solved import Solved
from pymc_dsge.kernels.solve.tape import gather, scatter

# The variance of each variable in the first period under the wide start.
WIDE_VARIANCE = 10.0
# A coefficient this small beside the others in its row is rounding error.
NEGLIGIBLE_COEFFICIENT = 1e-13


@kernel
def joint_rows(program: Ints, kept: Ints) -> Ints:
    """The variables [s; y]: the states at the positions `kept`, then the observables."""
    states, observed = section(program, Section.STATES), section(program, Section.OBSERVED)
    rows = indices(0, kept.size + observed.size)
    for i in range(rows.size):
        rows[i] = states[kept[i]] if i < kept.size else observed[i - kept.size]
    return rows


@kernel
def filtered_states(program: Ints, policy: Floats) -> Ints:
    """The states that the program expects to matter, or all of them if here another one does."""
    kept, everything = section(program, Section.FILTERED), indices(0, section(program, Section.STATES).size)
    if kept.size < everything.size:
        G = take(policy, joint_rows(program, kept), everything)
        for i in range(G.shape[0]):
            size = largest(G[i : i + 1])
            for j in kept:
                G[i, j] = 0.0
            if largest(G[i : i + 1]) > NEGLIGIBLE_COEFFICIENT * size:
                return everything
    return kept


@kernel
def shock_loadings(program: Ints, policy: Floats, rows: Ints) -> Floats:
    """The loadings of [s; y] on the shocks and measurement errors."""
    s, k = section(program, Section.STATES).size, section(program, Section.SHAPE)[1]
    p = section(program, Section.OBSERVED).size
    impact = zeros(rows.size, k + p)
    add_block(impact, 0, 0, 1.0, take(policy, rows, indices(s, s + k)))
    for i in range(p):
        impact[rows.size - p + i, k + i] = 1.0
    return impact


@kernel
def _first_time(program: Ints, periods: int) -> float:
    sample = section(program, Section.SAMPLE)
    return -0.5 * (periods - 1) if sample[3] else 1.0 * sample[2]


@kernel
def observed_means(program: Ints, slots: Floats, periods: int) -> Floats:
    """The observables' steady state plus trend, (periods, observables)."""
    observed, trends = section(program, Section.OBSERVED), section(program, Section.TRENDS)
    levels, first = section(program, Section.STEADY_STATE), _first_time(program, periods)
    means = zeros(periods, observed.size)
    for i in range(observed.size):
        level, slope = slots[levels[observed[i]]], slots[trends[i]]
        for t in range(periods):
            means[t, i] = level + slope * (first + t)
    return means


@kernel
def _initial_path(program: Ints, slots: Floats, Phi: Floats, kept: Ints, periods: int) -> Floats:
    """Rows of the mean of [s; y], from the states' own before the first period."""
    initial = gather(section(program, Section.INITIAL), slots, section(program, Section.STATES).size, 1)
    path = zeros(periods + 1, Phi.shape[0])
    add_block(path, 0, 0, 1.0, transpose(take(initial, kept, indices(0, 1))))
    for t in range(periods):
        add_block(path, t + 1, 0, 1.0, mul_nt(block(path, t, 0, 1, kept.size), Phi))
    return path


@kernel
def _initial_path_adjoint(program: Ints, solved: Solved, kept: Ints, bar: System, bars: Floats) -> None:
    (periods, p), n, Phi = bar.Y.shape, kept.size, take(solved.policy, joint_rows(program, kept), kept)
    path, state_bar = _initial_path(program, solved.slots, Phi, kept, periods), zeros(1, n)
    for t in range(periods - 1, -1, -1):
        row_bar = beside(state_bar, scaled(-1.0, block(bar.Y, t, 0, 1, p)))
        add_block(bar.Phi, 0, 0, 1.0, mul_tn(row_bar, block(path, t, 0, 1, n)))
        state_bar = mul(row_bar, Phi)
    initial_bar = zeros(section(program, Section.STATES).size, 1)
    add_at(initial_bar, kept, indices(0, 1), transpose(state_bar))
    scatter(section(program, Section.INITIAL), bars, initial_bar)


@kernel
def state_space(program: Ints, solved: Solved, kept: Ints, data: Floats) -> System:
    """The system on the states `kept`. P0 is left at zero, which is right for the wide start alone."""
    rows, n, (periods, p) = joint_rows(program, kept), kept.size, data.shape
    first = Omega = sandwich(shock_loadings(program, solved.policy, rows), solved.covariance)
    if section(program, Section.SAMPLE)[0] == Start.WIDE:
        k, first = solved.covariance.shape[0] - p, zeros(n + p, n + p)
        add_block(first, n, n, 1.0, block(solved.covariance, k, k, p, p))
        for i in range(n + p):
            for j in range(n + p):
                if rows[i] == rows[j]:
                    first[i, j] += WIDE_VARIANCE
    Y = scaled(-1.0, observed_means(program, solved.slots, periods))
    add_block(Y, 0, 0, 1.0, data)
    Phi = take(solved.policy, rows, kept)
    if section(program, Section.INITIAL).size:
        add_block(Y, 0, 0, -1.0, block(_initial_path(program, solved.slots, Phi, kept, periods), 1, n, periods, p))
    return System(Phi, Omega, first, zeros(n, n), Y)


@kernel
def state_space_adjoint(program: Ints, solved: Solved, kept: Ints, bar: System) -> tuple[Floats, Floats, Floats]:
    """The adjoints of [G R], of the covariance and of the slots."""
    rows, n, (periods, p) = joint_rows(program, kept), kept.size, bar.Y.shape
    s, k = section(program, Section.STATES).size, section(program, Section.SHAPE)[1]
    wide = section(program, Section.SAMPLE)[0] == Start.WIDE
    if not wide:
        add_block(bar.Omega, 0, 0, 1.0, bar.first)
    Omega_bar, impact = scaled(0.5, bar.Omega), shock_loadings(program, solved.policy, rows)
    add_block(Omega_bar, 0, 0, 0.5, transpose(bar.Omega))
    moved = mul(Omega_bar, impact)
    covariance_bar, GR_bar = mul_tn(impact, moved), zeros(solved.policy.shape[0], s + k)
    if wide:
        add_block(covariance_bar, k, k, 1.0, block(bar.first, n, n, p, p))
    bars = np.zeros(solved.slots.size)
    if section(program, Section.INITIAL).size:
        _initial_path_adjoint(program, solved, kept, bar, bars)
    add_at(GR_bar, rows, kept, bar.Phi)
    R_bar = mul(moved, block(solved.covariance, 0, 0, k + p, k))
    add_at(GR_bar, rows, indices(s, s + k), scaled(2.0, R_bar))

    observed, trends = section(program, Section.OBSERVED), section(program, Section.TRENDS)
    levels, first = section(program, Section.STEADY_STATE), _first_time(program, periods)
    for i in range(p):
        level, slope = 0.0, 0.0
        for t in range(periods):
            level += bar.Y[t, i]
            slope += bar.Y[t, i] * (first + t)
        bars[levels[observed[i]]] -= level
        bars[trends[i]] -= slope
    return GR_bar, covariance_bar, bars
