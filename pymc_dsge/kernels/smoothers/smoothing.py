"""The filter, the smoother and the simulation smoother, over a stack of solutions.

Y is (draw, period, observable): the data less their means. `program` is a likelihood's, which knows the start.
`cells` are each draw's, as in filters/sizes.py; they have no periods if nothing is scaled.
"""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.filters.sizes import Sizes, correlation_at, noise_by_period, sizes_of
from pymc_dsge.kernels.filters.state_space import filtered_states
from pymc_dsge.kernels.linalg.dense import (
    add_block,
    block,
    gemm,
    identity,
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
from pymc_dsge.kernels.moments.simulation import square_root
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.smoothers.first_period import FirstPeriod, first_period
from pymc_dsge.kernels.smoothers.innovations import Gains, at_delta, diffuse_pass, mean_pass, variance_pass
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.stack import Stack

# A loading on a unit root that is this small beside the largest is rounding error.
NEGLIGIBLE_LOADING = 1e-9


class Filtered(NamedTuple):
    """By draw. `ok` is 1 where there is a result; `unseen` is 1 for a variable whose level the data never reveal."""

    ok: Floats
    unseen: Floats
    variables: Floats
    predicted: Floats
    variances: Floats
    log_likelihood: Floats


class Smoothed(NamedTuple):
    """By draw. `first` is laid out as in FirstPeriod, and `shocks` are followed by the measurement errors.

    These two and the last period's `state` end in an axis of replications. P is the variance of that state.
    """

    ok: Floats
    unseen: Floats
    first: Floats
    shocks: Floats
    state: Floats
    P: Floats


class _System(NamedTuple):
    """[s; y; x] = Phi s(-1) + impact [shocks; measurement errors], and J w + B delta in the first period."""

    Phi: Floats
    impact: Floats
    J: Floats
    B: Floats


@kernel
def _prepare(
    program: Ints, stack: Stack, draw: int, Y: Floats, cells: Floats, asked: Ints, every_state: bool, unseen: Floats
) -> tuple[_System, FirstPeriod, Gains, bool]:
    G, R, covariance = stack.G[draw], stack.R[draw], stack.covariance[draw]
    observed, kept, (n, k) = section(program, Section.OBSERVED), filtered_states(program, G), R.shape
    used = indices(0, G.shape[1]) if every_state else kept
    s, p = used.size, observed.size
    G, kept, rows = take(G, indices(0, n), used), kept if every_state else indices(0, s), indices(0, s + p + asked.size)
    for i in range(rows.size):
        if i < s:
            rows[i] = section(program, Section.STATES)[used[i]]
        else:
            rows[i] = observed[i - s] if i < s + p else asked[i - s - p]
    first, exists = first_period(G, R, covariance, rows[:s], observed, kept, section(program, Section.SAMPLE)[0], Y)
    for i in range(n):
        if largest(first.unseen[i : i + 1]) > NEGLIGIBLE_LOADING * largest(first.unseen):
            unseen[draw, i] = 1.0
    impact, J = zeros(rows.size, k + p), take(first.J, rows, indices(0, first.J.shape[1]))
    add_block(impact, 0, 0, 1.0, take(R, rows, indices(0, k)))
    add_block(impact, s, k, 1.0, identity(p))
    add_block(J, s, 0, 1.0, first.J[n + k : n + k + p])
    system = _System(take(G, rows, indices(0, s)), impact, J, take(first.B, rows, indices(0, first.B.shape[1])))
    noise = sandwich(impact, covariance)
    if cells.size:
        noise = noise_by_period(sizes_of(impact, covariance, cells), noise)
    gains, regular = variance_pass(system.Phi, noise, sandwich(J, first.variance), Y)
    return system, first, gains, exists and regular


@kernel
def _copies(Y: Floats, count: int) -> Floats:
    out = np.zeros((Y.shape[0], Y.shape[1], count))
    for t in range(Y.shape[0]):
        for i in range(Y.shape[1]):
            for j in range(count):
                out[t, i, j] = Y[t, i]
    return out


@kernel
def _estimates(columns: Floats, delta: Floats, rank: int, negligible: float, out: Floats) -> None:
    """Write `at_delta` to the row `out`, with NaN for whatever an entry of delta not yet revealed moves."""
    for i in range(columns.shape[0]):
        out[0, i] = columns[i, 0]
        for j in range(delta.shape[0]):
            slope = columns[i, 1 + j]
            out[0, i] += slope * delta[j, 0] if j < rank or abs(slope) <= negligible else np.nan


@kernel
def filter_stack(program: Ints, stack: Stack, Y: Floats, cells: Floats, asked: Ints) -> Filtered:
    """The variables `asked` given the data so far, and each period's predictions and log-likelihood."""
    (count, periods, p), n = Y.shape, stack.G.shape[1]
    out = Filtered(
        zeros(count, 1),
        zeros(count, n),
        np.zeros((count, periods, asked.size)),
        np.zeros((count, periods, p)),
        np.zeros((count, periods, p)),
        zeros(count, periods),
    )
    for draw in range(count):
        system, first, gains, ok = _prepare(
            program, stack, draw, Y[draw], cells[draw], asked, asked.size > 0, out.unseen
        )
        if not ok:
            continue
        s, d, negligible = system.Phi.shape[1], system.B.shape[1], NEGLIGIBLE_LOADING * largest(system.B)
        predicted, errors, means = mean_pass(system.Phi, gains, system.B, _copies(Y[draw], 1))
        deltas, roots, misfits = diffuse_pass(errors, first.ranks, d)
        out.ok[draw, 0] = 1.0 if largest(misfits) < np.inf else 0.0
        for t in range(periods):
            out.log_likelihood[draw, t] = -0.5 * (gains.log_dets[t, 0] + misfits[t, 0])
            known = first.ranks[t - 1] if t else 0
            _estimates(predicted[t], deltas[t], known, negligible, out.predicted[draw][t : t + 1])
            _estimates(means[t][s + p :], deltas[t + 1], first.ranks[t], negligible, out.variables[draw][t : t + 1])
            add_block(out.variances[draw], t, 0, 1.0, gains.variances[t : t + 1])
            if d:
                spread = mul_nt(block(predicted[t], 0, 1, p, d), roots[t])
                spread = mul_nt(spread, spread)
                for i in range(p):
                    out.variances[draw, t, i] += np.inf if math.isnan(out.predicted[draw, t, i]) else spread[i, i]
    return out


@kernel
def _simulate(
    system: _System, w: Floats, root: Floats, sizes: Sizes, normals: Floats, shocks: Floats, Y: Floats
) -> Floats:
    """Simulate from the first period's w: write the shocks, take the observables from Y, and give the last states."""
    s, path = system.Phi.shape[1], mul(system.J, w)
    for t in range(Y.shape[0]):
        if t:
            gemm(shocks[t], 0.0, 1.0, root, True, normals[t], False)
            for j in range(root.shape[0] if sizes.scales.size else 0):
                for c in range(shocks.shape[2]):
                    shocks[t, j, c] *= sizes.loadings[j, j] * sizes.scales[t, j]
            path = mul(system.Phi, path[:s])
            gemm(path, 1.0, 1.0, system.impact, False, shocks[t], False)
        add_block(Y[t], 0, 0, -1.0, path[s:])
    return scaled(1.0, path[:s])


@kernel
def smooth_stack(program: Ints, stack: Stack, Y: Floats, cells: Floats, starts: Floats, normals: Floats) -> Smoothed:
    """The smoother's means, or draws (Durbin and Koopman, 2002) if the standard normals have any replications.

    `starts` is (draw, variable and shock and error, replication); `normals` is (draw, period, shock and error, ditto).
    """
    (count, periods, p), (_, n, s), q = Y.shape, stack.G.shape, stack.covariance.shape[1]
    c = max(starts.shape[2], 1)
    out = Smoothed(
        zeros(count, 1),
        zeros(count, n),
        np.zeros((count, n + q + s, c)),
        np.zeros((count, periods, q, c)),
        np.zeros((count, s, c)),
        np.zeros((count, s, s)),
    )
    for draw in range(count):
        system, first, gains, ok = _prepare(program, stack, draw, Y[draw], cells[draw], indices(0, 0), True, out.unseen)
        if not ok:
            continue
        d, data, w, shocks = system.B.shape[1], _copies(Y[draw], c), zeros(system.J.shape[1], c), out.shocks[draw]
        sizes = sizes_of(identity(q), stack.covariance[draw], cells[draw])
        if starts.shape[2]:
            w = mul_tn(square_root(first.variance), starts[draw][: w.shape[0]])
            root = square_root(sizes.correlation if cells.size else stack.covariance[draw])
            last = _simulate(system, w, root, sizes, normals[draw], shocks, data)
            add_block(out.state[draw], 0, 0, 1.0, last)
        _, errors, means = mean_pass(system.Phi, gains, system.B, data)
        deltas, roots, misfits = diffuse_pass(errors, first.ranks, d)
        out.ok[draw, 0] = 1.0 if largest(misfits) < np.inf else 0.0
        delta, spread = deltas[periods], mul_nt(block(means[periods - 1], 0, c, s, d), roots[periods])
        add_block(out.state[draw], 0, 0, 1.0, at_delta(means[periods - 1][:s], delta))
        add_block(out.P[draw], 0, 0, 1.0, gains.P)
        gemm(out.P[draw], 1.0, 1.0, spread, False, spread, True)

        # r is the gradient of the log-density of the data from t on, in the noise of [s; y] at t.
        r, weights = zeros(s + p, c), transpose(mul(system.impact, stack.covariance[draw]))
        for t in range(periods - 1, -1, -1):
            later, r, surprise = r, zeros(s + p, c), at_delta(errors[t], delta)
            gemm(r[:s], 0.0, 1.0, system.Phi, True, later, False)
            gemm(surprise, 1.0, -1.0, gains.U[t], False, r, False)
            gemm(r[s:], 0.0, 1.0, gains.W[t], True, surprise, False)
            if t and cells.size:
                weights = mul_nt(sandwich(sizes.loadings, correlation_at(sizes, t)), system.impact)
            if t:
                gemm(shocks[t], 1.0, 1.0, weights, False, r, False)
        gemm(w, 1.0, 1.0, first.variance, False, mul_tn(system.J, r), False)
        gemm(out.first[draw], 0.0, 1.0, first.J, False, w, False)
        gemm(out.first[draw], 1.0, 1.0, first.B, False, delta, False)
        add_block(shocks[0], 0, 0, 1.0, out.first[draw][n : n + q])
    return out
