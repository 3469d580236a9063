"""From parameters to the steady state and every slot of the tape, and the gradient back."""

import math

import numpy as np

from pymc_dsge.kernels.linalg.dense import add_at, indices, largest, take, transpose, zeros
from pymc_dsge.kernels.linalg.factor import NEGLIGIBLE_PIVOT, eliminate, solve
from pymc_dsge.kernels.linalg.units import SMALL_COEFFICIENT, are_ones, column_units, ones, rescale
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.tape import column, forward, gather, reverse

# Dynare's default, so that the same files pass and fail.
RESIDUAL_TOLERANCE = 1e-5


@kernel
def equilibrate(J: Floats) -> Floats:
    """Scale each row to a largest entry of one, in place, and return the factors as a column."""
    factors = zeros(J.shape[0], 1)
    for i in range(J.shape[0]):
        size = largest(J[i : i + 1])
        factors[i, 0] = 1.0 / size if size > 0.0 else 1.0
        for j in range(J.shape[1]):
            J[i, j] *= factors[i, 0]
    return factors


@kernel
def _static_jacobian(program: Ints, slots: Floats) -> tuple[Floats, Floats, Floats]:
    """Scaled, with the factors of its rows and the units of its columns."""
    entries, n = section(program, Section.STATIC_JACOBIAN), section(program, Section.UNKNOWNS).size
    J, units = gather(entries, slots, n, n), ones(n)
    weights = equilibrate(J)
    if has_small_entry(J, entries) and largest(J) < np.inf:
        units, J = column_units(J), gather(entries, slots, n, n)
        rescale(J, units, 0.0, units, 1.0)
        weights = equilibrate(J)
    return J, weights, units


@in_place
def has_small_entry(J: Floats, entries: Ints) -> bool:
    found = False
    for i in range(0, entries.size, 3):
        found |= 0.0 < abs(J[entries[i], entries[i + 1]]) < SMALL_COEFFICIENT
    return found


@kernel
def variable_of(program: Ints, column: int) -> int:
    """The variable that a column of [B A D C] multiplies; -1 for a shock."""
    states, forward = section(program, Section.STATES), section(program, Section.FORWARD)
    n, shocks = section(program, Section.SHAPE)[0], section(program, Section.SHAPE)[1]
    if column < n + states.size:
        return column if column < n else states[column - n]
    return -1 if column < n + states.size + shocks else forward[column - n - states.size - shocks]


@kernel
def unmet(program: Ints, slots: Floats, equations: Ints, residuals: Ints, tolerance: float) -> Ints:
    """Positions of the residuals above the tolerance, apart from the rounding error of their equations' terms."""
    entries, levels = section(program, Section.JACOBIAN), section(program, Section.STEADY_STATE)
    found, count = indices(0, residuals.size), 0
    for at in range(residuals.size):
        if not abs(slots[residuals[at]]) <= tolerance and tolerance < np.inf:
            terms = 0.0
            for i in range(0, entries.size, 3):
                if entries[i] == equations[at] and 0 <= variable_of(program, entries[i + 1]) < levels.size:
                    terms += abs(slots[entries[i + 2]] * slots[levels[variable_of(program, entries[i + 1])]])
            if not abs(slots[residuals[at]]) <= 1e-12 * terms < np.inf:
                found[count] = at
                count += 1
    return found[:count]


@kernel
def _static_solve(J: Floats, right: Floats, adjoint: bool) -> Floats:
    """inv(J) right, or inv(J') right. Directions that a unit root leaves free are held where they are."""
    x, log_det = solve(transpose(J) if adjoint else J, right, NEGLIGIBLE_PIVOT)
    if math.isnan(log_det):
        _, rows, columns, _ = eliminate(J, right, 100 * NEGLIGIBLE_PIVOT)
        if adjoint:
            J, rows, columns = transpose(J), columns, rows
        only = indices(0, 1)
        x = zeros(J.shape[0], 1)
        add_at(x, columns, only, solve(take(J, rows, columns), take(right, rows, only), 0.0)[0])
    return x


@kernel
def _weighted_residuals(program: Ints, slots: Floats, weights: Floats) -> tuple[Floats, float]:
    residuals = column(section(program, Section.DEFINING), slots)
    squares = 0.0
    for i in range(residuals.size):
        residuals[i, 0] *= weights[i, 0]
        squares += residuals[i, 0] * residuals[i, 0]
    return residuals, squares


@kernel
def _newton(program: Ints, slots: Floats) -> bool:
    """Newton's method with backtracking, from the unknowns in `slots`; says whether it converged."""
    tape, unknowns = section(program, Section.TAPE), section(program, Section.UNKNOWNS)
    steps, n = section(program, Section.STATIC_STEPS)[0], unknowns.size
    forward(tape, slots, 0, steps)
    for _ in range(50):
        J, weights, units = _static_jacobian(program, slots)
        residuals, squares = _weighted_residuals(program, slots, weights)
        if not (squares < np.inf and largest(J) < np.inf):
            return False
        # Each residual is judged beside the size of its equation's terms.
        x, error, floor = column(unknowns, slots), 0.0, 0.01
        if not are_ones(units):
            floor = 0.0
            for j in range(n):
                floor = max(floor, 1e-4 * abs(x[j, 0]) / units[j, 0])
        for i in range(n):
            if residuals[i, 0] != 0.0:
                terms = 0.0
                for j in range(n):
                    terms += abs(J[i, j]) * (abs(x[j, 0]) / units[j, 0] + floor)
                error = max(error, abs(residuals[i, 0]) / terms)
        if error < 1e-14:
            return True
        step, length = _static_solve(J, residuals, False), 1.0
        while True:
            for j in range(n):
                slots[unknowns[j]] = x[j, 0] - length * step[j, 0] * units[j, 0]
            forward(tape, slots, 0, steps)
            if length == 0.0:
                return error < 1e-9
            if _weighted_residuals(program, slots, weights)[1] < (1.0 - 1e-4 * length) * squares:
                break
            length = 0.5 * length if length > 1e-6 and error > 1e-11 else 0.0
    return False


@kernel
def evaluate(program: Ints, start: Floats, theta: Floats) -> tuple[Floats, bool]:
    """All slots at the parameters theta, and whether the steady state holds.

    A numerical steady state is followed from the one in `start`, in smaller steps where Newton's method
    fails. Nothing is remembered between calls, so the result depends on theta alone.
    """
    tape, free = section(program, Section.TAPE), section(program, Section.FREE)
    unknowns = section(program, Section.UNKNOWNS)
    slots = np.zeros(start.size + tape.size // 3)
    for i in range(start.size):
        slots[i] = start[i]
    reached, stride, found = 0.0, 1.0, True
    while reached < 1.0:
        target, known = min(1.0, reached + stride), column(unknowns, slots)
        for i in range(free.size):
            slots[free[i]] = theta[i] if target == 1.0 else start[free[i]] + target * (theta[i] - start[free[i]])
        if unknowns.size == 0 or _newton(program, slots):
            reached = target
        elif stride > 0.02:
            stride *= 0.5
            for j in range(unknowns.size):
                slots[unknowns[j]] = known[j, 0]
        else:
            found = False
            break
    forward(tape, slots, section(program, Section.STATIC_STEPS)[0] if unknowns.size else 0, tape.size // 3)
    residuals, rest = section(program, Section.RESIDUALS), section(program, Section.AT_REST)
    tolerance = slots[section(program, Section.LIMITS)[1]]
    if found and largest(column(residuals, slots)) > tolerance:
        found = unmet(program, slots, indices(0, residuals.size), residuals, tolerance).size == 0
    if found and rest.size and section(program, Section.SAMPLE).size:
        found = unmet(program, slots, rest[::3].copy(), rest[2::3].copy(), RESIDUAL_TOLERANCE).size == 0
    for slot in section(program, Section.FAILURES):
        found = found and slots[slot] == 0.0
    return slots, found and largest(column(section(program, Section.STEADY_STATE), slots)) < np.inf


@kernel
def evaluate_adjoint(program: Ints, slots: Floats, bars: Floats, gradient: Floats) -> None:
    """Carry the slots' adjoints back to theta, through the static equations where they were solved."""
    tape, unknowns = section(program, Section.TAPE), section(program, Section.UNKNOWNS)
    reverse(tape, slots, bars, tape.size // 3)
    x_bar = column(unknowns, bars)
    if largest(x_bar) > 0.0:
        J, weights, units = _static_jacobian(program, slots)
        rescale(x_bar, units, 1.0, units, 0.0)
        multipliers, residuals = _static_solve(J, x_bar, True), section(program, Section.DEFINING)
        for i in range(residuals.size):
            bars[residuals[i]] -= weights[i, 0] * multipliers[i, 0]
        reverse(tape, slots, bars, section(program, Section.STATIC_STEPS)[0])
    free = section(program, Section.FREE)
    for i in range(free.size):
        gradient[i] = bars[free[i]]
