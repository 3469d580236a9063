"""Units in which a system is well scaled, so that no result depends on those that it was written in.

They are powers of two, which cost no digits, and all 1 for a system that is well enough scaled as it stands.
"""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_block, largest, zeros
from pymc_dsge.kernels.linalg.factor import solve
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel

# A coefficient this small beside its equation's largest may be so through its units.
SMALL_COEFFICIENT = 1e-5
# Sizes within this factor of each other are alike.
ALIKE = 128.0


@kernel
def ones(count: int) -> Floats:
    out = zeros(count, 1)
    out.fill(1.0)
    return out


@in_place
def rescale(A: Floats, rows: Floats, row_power: float, columns: Floats, column_power: float) -> None:
    """Multiply each row and column by its unit to a power. Those beyond the units given are left as they are."""
    for i in range(min(A.shape[0], rows.shape[0])):
        factor = rows[i, 0] ** row_power
        for j in range(A.shape[1]):
            A[i, j] *= factor
    for j in range(min(A.shape[1], columns.shape[0])):
        factor = columns[j, 0] ** column_power
        for i in range(A.shape[0]):
            A[i, j] *= factor


@kernel
def _fit(logs: Floats, weights: Floats) -> Floats:
    """The c for which logs[i, j] + c[j] varies least along each row, by weighted least squares."""
    m = logs.shape[1]
    normal, right, held = zeros(m, m), zeros(m, 1), np.zeros(m, np.int64)
    for i in range(logs.shape[0]):
        count, total, mean = 0, 0.0, 0.0
        for j in range(m):
            if weights[i, j] > 0.0:
                held[count] = j
                count, total, mean = count + 1, total + weights[i, j], mean + weights[i, j] * logs[i, j]
        for j in held[:count]:
            right[j, 0] -= weights[i, j] * (logs[i, j] - mean / total)
            normal[j, j] += weights[i, j]
            for k in held[:count]:
                normal[j, k] -= weights[i, j] * weights[i, k] / total
    for j in range(m):
        normal[j, j] += 1e-9
    return solve(normal, right, 0.0)[0]


@kernel
def _misfit(logs: Floats, weights: Floats, c: Floats) -> float:
    """Grows ever more slowly with each entry's distance below its row's largest. Renews the weights to suit."""
    loss = 0.0
    for i in range(logs.shape[0]):
        top = -np.inf
        for j in range(logs.shape[1]):
            if weights[i, j] > 0.0:
                top = max(top, logs[i, j] + c[j, 0])
        for j in range(logs.shape[1]):
            if weights[i, j] > 0.0:
                excess = max(top - logs[i, j] - c[j, 0] - math.log2(ALIKE), 0.0)
                loss, weights[i, j] = loss + math.log1p(excess), 1.0 / (1.0 + excess * excess)
    return loss


@kernel
def _matching(logs: Floats, weights: Floats) -> Ints:
    """The row of each of the first columns that gives the largest sum of logs, whatever the units (Kuhn 1955).

    Empty if the rows cannot all be matched.
    """
    n = logs.shape[0]
    row, way, prices = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64), zeros(4, n + 1)
    of_rows, of_columns, slack, seen = prices[0], prices[1], prices[2], prices[3]
    row.fill(-1)
    for new in range(n):
        slack.fill(np.inf)
        seen.fill(0.0)
        row[n], column = new, n
        while row[column] >= 0:
            seen[column], i, step, nearest = 1.0, row[column], np.inf, -1
            for j in range(n):
                if not seen[j]:
                    if weights[i, j] > 0.0 and -logs[i, j] - of_rows[i] - of_columns[j] < slack[j]:
                        slack[j], way[j] = -logs[i, j] - of_rows[i] - of_columns[j], column
                    if slack[j] < step:
                        step, nearest = slack[j], j
            if nearest < 0:
                return row[:0]
            for j in range(n + 1):
                if seen[j]:
                    of_rows[row[j]] += step
                    of_columns[j] -= step
                else:
                    slack[j] -= step
            column = nearest
        while column != n:
            row[column], column = row[way[column]], way[column]
    return row[:n]


@kernel
def _keep_pivots(logs: Floats, weights: Floats, c: Floats) -> None:
    """Raise each c until its column counts in the row that determines it, which fitting to rounding error can undo."""
    rows = _matching(logs, weights)
    for _ in range(rows.size):
        changed = False
        for own, i in enumerate(rows):
            for j in range(rows.size):
                least = logs[i, j] + c[j, 0] - logs[i, own] - math.log2(ALIKE)
                if weights[i, j] > 0.0 and least > c[own, 0]:
                    c[own, 0], changed = least, True
        if not changed:
            break


@kernel
def column_units(sizes: Floats) -> Floats:
    """Units for the columns that bring each row's entries close together (Curtis and Reid 1972).

    There are at least as many columns as rows.
    A lone small entry is more likely rounding error, so the fit is robust, and must beat the units that are given.
    """
    (n, m), units = sizes.shape, ones(sizes.shape[1])
    logs, weights, given = zeros(n, m), zeros(n, m), zeros(m, 1)
    for i in range(n):
        for j in range(m):
            if sizes[i, j] != 0.0:
                logs[i, j], weights[i, j] = math.log2(abs(sizes[i, j])), 1.0
    c, loss = given, 0.0
    for _ in range(3):
        c = _fit(logs, weights)
        loss = _misfit(logs, weights, c)
    if loss + 1.0 < _misfit(logs, weights, given):
        _keep_pivots(logs, weights, c)
        for j in range(m):
            units[j, 0] = 2.0 ** np.rint(max(-300.0, min(c[j, 0], 300.0)))
    return units


@kernel
def state_units(Phi: Floats, Omega: Floats) -> Floats:
    """For the states of [s; y] = Phi s(-1) + noise, where the noise has the variance Omega.

    A state's unit lies between its own size and that at which it would dominate some y, as near as can be to the
    typical size of y. So a state that hardly moves but matters, such as a constant growth rate, is left alone.
    """
    (m, n), units = Phi.shape, ones(Phi.shape[1])
    own, reach = zeros(m, 1), zeros(m, 1)
    for i in range(m):
        own[i, 0] = math.sqrt(abs(Omega[i, i]))
    for _ in range(n + 1):
        changed = False
        for i in range(m):
            for j in range(n):
                if i != j and abs(Phi[i, j]) * own[j, 0] > 4.0 * own[i, 0]:
                    own[i, 0], changed = abs(Phi[i, j]) * own[j, 0], True
        if not changed:
            break
    typical, count = 0.0, 0
    for i in range(n, m):
        if own[i, 0] > 0.0:
            reach[i, 0], typical, count = 1.0 / own[i, 0], typical + math.log(own[i, 0]), count + 1
    if count == 0 or largest(own) == np.inf:
        return units
    for _ in range(n + 1):
        changed = False
        for i in range(m - 1, -1, -1):
            for j in range(n):
                if i != j and abs(Phi[i, j]) * reach[i, 0] > 4.0 * reach[j, 0]:
                    reach[j, 0], changed = abs(Phi[i, j]) * reach[i, 0], True
        if not changed:
            break
    typical, found, is_needed = math.exp(typical / count), zeros(n, 1), False
    for j in range(n):
        size = max(own[j, 0], typical / max(typical * reach[j, 0], 1.0)) / typical
        found[j, 0] = 2.0 ** np.rint(math.log2(size)) if 1e-90 < size < 1e90 else 1.0
        is_needed |= not 1.0 / ALIKE <= found[j, 0] <= ALIKE
    return found if is_needed else units


@kernel
def are_ones(units: Floats) -> bool:
    gaps = ones(units.shape[0])
    add_block(gaps, 0, 0, -1.0, units)
    return largest(gaps) == 0.0
