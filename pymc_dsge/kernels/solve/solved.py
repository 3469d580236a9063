"""From parameters to the solved model, and the gradient back."""

from typing import NamedTuple

import numpy as np

from pymc_dsge.kernels.linalg.dense import largest, scaled, zeros
from pymc_dsge.kernels.linalg.factor import is_covariance
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.policy import policy_adjoint, solve_policy
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.steady import equilibrate, evaluate, evaluate_adjoint
from pymc_dsge.kernels.solve.tape import gather, scatter


class Solved(NamedTuple):
    """`policy` is [G R H]; `covariance` is of the shocks and measurement errors; the rest serves the adjoint."""

    slots: Floats
    policy: Floats
    covariance: Floats
    M: Floats
    scales: Floats


@kernel
def jacobian(program: Ints, slots: Floats) -> Floats:
    """[B A D C]."""
    n, shocks = section(program, Section.SHAPE)[0], section(program, Section.SHAPE)[1]
    width = n + section(program, Section.STATES).size + shocks + section(program, Section.FORWARD).size
    return gather(section(program, Section.JACOBIAN), slots, n, width)


@kernel
def solve_model(program: Ints, start: Floats, theta: Floats) -> tuple[Status, Solved]:
    slots, found = evaluate(program, start, theta)
    size = section(program, Section.SHAPE)[1] + section(program, Section.OBSERVED).size
    covariance, known = (
        gather(section(program, Section.COVARIANCE), slots, size, size),
        section(program, Section.POLICY),
    )
    policy = M = scales = zeros(0, 0)
    J = zeros(0, 0) if known.size else jacobian(program, slots)
    if not found:
        status = Status.NO_STEADY_STATE
    elif largest(J) + largest(covariance) == np.inf:
        status = Status.NOT_FINITE
    elif not is_covariance(covariance):
        status = Status.NOT_A_COVARIANCE
    elif known.size:
        n = section(program, Section.SHAPE)[0]
        status, policy = Status.OK, scaled(1.0, known.view(np.float64).reshape(n, known.size // n))
    else:
        scales, criterion = equilibrate(J), slots[section(program, Section.LIMITS)[0]]
        states, forward = section(program, Section.STATES), section(program, Section.FORWARD)
        status, policy, M = solve_policy(J, states, forward, section(program, Section.ORDER), criterion)
        if status == Status.OK and largest(policy) == np.inf:
            status = Status.NOT_FINITE
    return status, Solved(slots, policy, covariance, M, scales)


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
