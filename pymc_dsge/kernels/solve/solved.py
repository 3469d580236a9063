"""From parameters to the solved model, and the gradient back."""

import math
from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import block, largest, zeros
from pymc_dsge.kernels.linalg.factor import is_covariance
from pymc_dsge.kernels.linalg.units import are_ones, column_units, ones, rescale
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.policy import policy_adjoint, solve_policy
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.steady import equilibrate, evaluate, evaluate_adjoint, has_small_entry, variable_of
from pymc_dsge.kernels.solve.tape import gather, scatter


class Solved(NamedTuple):
    """`policy` is [G R H]; `covariance` is of the shocks and measurement errors; the rest serves the adjoint.

    In `units`, a column, the variables' coefficients are of like size. All else is in the model's own units.
    """

    slots: Floats
    policy: Floats
    covariance: Floats
    M: Floats
    scales: Floats
    units: Floats


@kernel
def jacobian(program: Ints, slots: Floats) -> Floats:
    """[B A D C]."""
    n, shocks = section(program, Section.SHAPE)[0], section(program, Section.SHAPE)[1]
    width = n + section(program, Section.STATES).size + shocks + section(program, Section.FORWARD).size
    return gather(section(program, Section.JACOBIAN), slots, n, width)


@kernel
def balance(program: Ints, slots: Floats, J: Floats) -> tuple[Floats, Floats]:
    """Scale the Jacobian in place. Returns the factors of its rows, and the unit of what each column multiplies."""
    scales, units, entries = equilibrate(J), ones(J.shape[1]), section(program, Section.JACOBIAN)
    if not has_small_entry(J, entries):
        return scales, units
    n, k = J.shape[0], section(program, Section.SHAPE)[1]
    first = n + section(program, Section.STATES).size
    size = k + section(program, Section.OBSERVED).size
    # One more column holds the shocks at their sizes, which tie together the blocks that they drive.
    sizes, covariance = zeros(n, n + 1), gather(section(program, Section.COVARIANCE), slots, size, size)
    for at in range(0, entries.size, 3):
        i, j = entries[at], entries[at + 1]
        variable, entry = variable_of(program, j), abs(J[i, j])
        if variable < 0:
            variable, entry = n, entry * math.sqrt(abs(covariance[j - first, j - first]))
        sizes[i, variable] = max(sizes[i, variable], entry)
    found = column_units(sizes)
    for j in range(J.shape[1]):
        units[j, 0] = found[variable_of(program, j), 0] if variable_of(program, j) >= 0 else 1.0
    rescale(J, units, 0.0, units, 1.0)
    # A shock's coefficient says nothing of how its equation weighs against the others.
    for i in range(n):
        top = max(largest(J[i : i + 1, :first].copy()), largest(J[i : i + 1, first + k :].copy()))
        for j in range(J.shape[1] if top > 0.0 else 0):
            J[i, j] /= top
        scales[i, 0] /= top if top > 0.0 else 1.0
    return scales, units


@kernel
def solve_model(program: Ints, start: Floats, theta: Floats) -> tuple[Status, Solved]:
    slots, found = evaluate(program, start, theta)
    size = section(program, Section.SHAPE)[1] + section(program, Section.OBSERVED).size
    covariance, known = (
        gather(section(program, Section.COVARIANCE), slots, size, size),
        section(program, Section.POLICY),
    )
    n = section(program, Section.SHAPE)[0]
    policy = M = scales = units = zeros(0, 0)
    J = zeros(0, 0) if known.size else jacobian(program, slots)
    if not found:
        status = Status.NO_STEADY_STATE
    elif largest(J) + largest(covariance) == np.inf:
        status = Status.NOT_FINITE
    elif not is_covariance(covariance):
        status = Status.NOT_A_COVARIANCE
    elif known.size:
        both, width = known.view(np.float64).reshape(n, known.size // n), known.size // n - 1
        status, policy, units = Status.OK, block(both, 0, 0, n, width), block(both, 0, width, n, 1)
    else:
        (scales, units), criterion = balance(program, slots, J), slots[section(program, Section.LIMITS)[0]]
        states, forward = section(program, Section.STATES), section(program, Section.FORWARD)
        status, policy, M = solve_policy(J, states, forward, section(program, Section.ORDER), criterion)
        if not are_ones(units):
            rescale(policy, units[:n], 1.0, units[n:], -1.0)
            rescale(M, units, 0.0, units, -1.0)
        units = units[:n]
        if status == Status.OK and largest(policy) == np.inf:
            status = Status.NOT_FINITE
    return status, Solved(slots, policy, covariance, M, scales, units)


@kernel
def solve_model_adjoint(
    program: Ints, solved: Solved, GR_bar: Floats, covariance_bar: Floats, bars: Floats, gradient: Floats
) -> None:
    """Write the gradient in theta, given the adjoints of [G R], of the covariance and of any slots."""
    if section(program, Section.POLICY).size == 0:
        states, forward = section(program, Section.STATES), section(program, Section.FORWARD)
        U, V = policy_adjoint(solved.policy, solved.M, states, forward, GR_bar)
        entries = section(program, Section.JACOBIAN)
        for i in range(0, entries.size, 3):
            row, column, total = entries[i], entries[i + 1], 0.0
            for j in range(U.shape[1]):
                total += U[row, j] * V[column, j]
            bars[entries[i + 2]] += solved.scales[row, 0] * total
    scatter(section(program, Section.COVARIANCE), bars, covariance_bar)
    evaluate_adjoint(program, solved.slots, bars, gradient)
