"""Conditional forecasts over a stack of solutions.

Up to the last condition the future is  mean + M z,  with z standard normal: the error in today's state, the shocks
and measurement errors, and the slack of soft conditions. Some entries of z are levers. They are conditioned on the
targets and on all the other entries, which keep their distribution.
"""

from typing import NamedTuple

import numpy as np

from pymc_dsge.analysis.conditions import Conditions
from pymc_dsge.analysis.projection import Projection, delayed, times
from pymc_dsge.kernels.runtime.jit import Floats, Ints


class Scenario(NamedTuple):
    """By draw. `freedom` counts the independent conditions, and `unmet` flags each one that cannot be met.

    `loadings` is M once the conditions are met, which gives covariances between periods.
    """

    mean: Floats
    variance: Floats
    shocks: Floats
    implausibility: Floats
    freedom: Ints
    unmet: np.ndarray
    loadings: Floats


class _Period(NamedTuple):
    """A period's [shocks; measurement errors] = factor z. `idle` marks levers whose shock has no variance."""

    factor: Floats
    levers: np.ndarray
    idle: np.ndarray


def scenario(future: Projection, mean: Floats, P: Floats, conditions: Conditions, rows: Ints) -> Scenario:
    """`mean` is the forecast without conditions, P the states' variance, and `rows` each condition's variable in it."""
    when, (count, _, k) = conditions.periods, future.stack.R.shape
    periods = _periods(future, conditions)
    news = future.news(len(periods)) if conditions.anticipated else None
    slack = np.diag(conditions.sd)[:, conditions.sd > 0]

    def loadings(t: int, announced: int) -> Floats:
        factor, levers, _ = periods[t]
        M = delayed(times(future.surprise, factor[:, :k]), t)
        if news:
            M[..., levers] = delayed(times(news[t - announced], factor[:, :k, levers]), announced)
        errors = future.errors.copy()
        if conditions.method == "shocks":
            errors[rows[when == t]] = 0.0
        M[:, t] += errors @ factor[:, k:]
        return M

    def with_slack(blocks: list[Floats]) -> tuple[Floats, Floats]:
        M = np.concatenate([*blocks, np.zeros((*mean.shape, slack.shape[1]))], axis=3)
        C = M[:, when, rows]
        C[:, :, C.shape[2] - slack.shape[1] :] = slack
        return M, C

    M, C = with_slack([times(future.carry, _square_root(P)), *(loadings(t, 0) for t in range(len(periods)))])
    s, soft = P.shape[1], slack.shape[1]
    dates = np.concatenate(
        [np.zeros(s, int), *(np.full(p.levers.size, t) for t, p in enumerate(periods)), np.zeros(soft, int)]
    )
    levers = np.concatenate(
        [np.full(s, conditions.method != "shocks"), *(p.levers for p in periods), np.full(soft, True)]
    )
    idle = np.concatenate(
        [np.zeros((count, s), bool), *(p.idle for p in periods), np.zeros((count, soft), bool)], axis=1
    )

    floor = _rounding_error(future, periods, C, rows)
    Q, W = _orthonormalise(C * levers, floor)
    gap = (conditions.values - mean[:, when, rows])[..., None]
    w = W @ gap
    # The filter lets a condition move only its own period and later ones.
    reach = (when <= np.arange(future.horizon)[:, None]) | (conditions.method != "filter")
    gain = times(M, Q.mT) * reach[:, None]
    z = ((Q.mT * reach[dates]) @ w)[..., 0]
    miss = abs(C @ (Q.mT @ w) - gap)[..., 0]
    unmet = ~(miss <= 1e-8 * (abs(gap[..., 0]) + abs(conditions.values)) + floor)

    # An announcement cannot foresee later surprises, so each of those gets a revision of its own.
    revised = ~levers & (dates > 0) & conditions.anticipated
    M -= times(gain, W @ (C * ~revised))
    for date in np.unique(dates[revised]):
        later = [loadings(t, date)[..., periods[t].levers] for t in range(date, len(periods))]
        revision, effects = with_slack(later)
        basis, weights = _orthonormalise(effects, floor)
        surprises = revised & (dates == date)
        M[..., surprises] -= times(revision, basis.mT @ weights @ C[..., surprises])
    variance = np.einsum("dhvc,dhvc,dc->dhv", M, M, ~idle) + future.variance(len(periods))

    shocks, first = np.zeros((count, future.horizon, k)), s
    for t, period in enumerate(periods):
        shocks[:, t] = (period.factor[:, :k] @ z[:, first : first + period.levers.size, None])[..., 0]
        first += period.levers.size
    implausibility = np.where((idle & (abs(z) > 1e-10)).any(axis=1), np.inf, (w**2).sum(axis=(1, 2)))
    freedom = Q.any(axis=2).sum(axis=1)
    return Scenario(mean + times(gain, w)[..., 0], variance, shocks, implausibility, freedom, unmet, M)


def _periods(future: Projection, conditions: Conditions) -> list[_Period]:
    covariance = future.stack.covariance
    errors = np.full(covariance.shape[1] - conditions.moves.shape[1], conditions.method != "shocks")
    patterns = [tuple(np.concatenate([moves, errors])) for moves in conditions.moves]
    if (scaled := future.scaled) is not None:
        return [_factor(scaled[:, t], np.array(levers), conditions.determined) for t, levers in enumerate(patterns)]
    factors = {levers: _factor(covariance, np.array(levers), conditions.determined) for levers in set(patterns)}
    return [factors[levers] for levers in patterns]


def _factor(covariance: Floats, levers: np.ndarray, determined: bool) -> _Period:
    """A Cholesky factor with the levers last, so that they move no other shock, however they are correlated."""
    rest, factor = covariance.copy(), np.zeros_like(covariance)
    idle = np.zeros(covariance.shape[:2], bool)
    for j in np.argsort(levers, kind="stable"):
        alive = rest[:, j, j] > 1e-12 * covariance[:, j, j]
        factor[alive, :, j] = rest[alive, :, j] / np.sqrt(rest[alive, j, j, None])
        rest -= factor[:, :, j, None] * factor[:, None, :, j]
        rest[:, j] = rest[:, :, j] = 0.0
        # Where the targets alone fix the shocks, their variances are not needed.
        if determined and levers[j]:
            factor[~alive, j, j], idle[:, j] = 1.0, ~alive
    used = factor.any(axis=(0, 1))
    return _Period(factor[:, :, used], levers[used], idle[:, used])


def _square_root(P: Floats) -> Floats:
    sizes = np.sqrt(np.maximum(P.diagonal(axis1=1, axis2=2), 0.0))[..., None]
    inverse = np.divide(1.0, sizes, out=np.zeros_like(sizes), where=sizes > 0)
    values, vectors = np.linalg.eigh(np.clip(inverse * P * inverse.mT, -1.0, 1.0))
    return sizes * vectors * np.sqrt(np.where(values > 1e-13, values, 0.0))[:, None]


def _rounding_error(future: Projection, periods: list[_Period], C: Floats, rows: Ints) -> Floats:
    """(draw, condition): an effect smaller than this is no effect."""
    G, R = future.stack.G * future.stack.units[:, None, future.states], future.stack.R / future.stack.units[..., None]
    sizes = np.max([abs(period.factor[:, : R.shape[2]]).max(axis=2, initial=0.0) for period in periods], axis=0)
    impact = (abs(R) * sizes[:, None]).max(axis=(1, 2), initial=0.0)
    coefficients = abs(G[:, future.rows[rows]]).max(axis=2, initial=0.0)
    return 1e-9 * np.linalg.norm(C, axis=2) + 1e-13 * coefficients * impact[:, None]


def _orthonormalise(C: Floats, floor: Floats) -> tuple[Floats, Floats]:
    """Q = W C, with orthonormal rows and W lower triangular. A row that earlier ones imply is zero in both."""
    count, m, width = C.shape
    both = np.concatenate([C, np.broadcast_to(np.eye(m), (count, m, m))], axis=2)
    for i in range(m):
        row, earlier = both[:, i : i + 1], both[:, :i]
        # A second round removes the rounding error of the first.
        for _ in range(2):
            row -= row[..., :width] @ earlier[..., :width].mT @ earlier
        norm = np.linalg.norm(row[:, 0, :width], axis=1)
        row /= np.where(norm > floor[:, i], norm, np.inf)[:, None, None]
    return both[..., :width], both[..., width:]
