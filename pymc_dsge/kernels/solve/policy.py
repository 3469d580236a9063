"""Solve  A y_s(-1) + B y + C E y_f(+1) + D e = 0  for  y = G y_s(-1) + R e.

y_s are the states and y_f the forward-looking variables. The Jacobian is J = [B A D C], with rows scaled
by `equilibrate`. The policy is [G R H], where H = -inv(B + C G) C carries news of future shocks.
"""

import math

from pymc_dsge.kernels.linalg.dense import (
    add_at,
    add_block,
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
from pymc_dsge.kernels.linalg.factor import solve, solve_in_order
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, roots_within, stein
from pymc_dsge.kernels.runtime.jit import Floats, Ints, kernel
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.doubling import doubling
from pymc_dsge.kernels.solve.qz import ordered_qz


@kernel
def _policy(J: Floats, X: Floats, states: Ints, order: Ints) -> tuple[Floats, Floats, bool]:
    """The policy given X = G[forward], with M = B + C G, and whether M is invertible."""
    n, f = J.shape[0], X.shape[0]
    M = block(J, 0, 0, n, n)
    add_at(M, indices(0, n), states, mul(block(J, 0, J.shape[1] - f, n, f), X))
    policy, log_det = solve_in_order(M, scaled(-1.0, block(J, 0, n, n, J.shape[1] - n)), order)
    return policy, M, not math.isnan(log_det)


@kernel
def solve_policy(
    J: Floats, states: Ints, forward: Ints, order: Ints, criterion: float
) -> tuple[Status, Floats, Floats]:
    """The verdict, the policy and M. Doubling is believed only if it proves a unique stable solution."""
    X, converged = doubling(J, states, forward, order)
    if converged:
        policy, M, invertible = _policy(J, X, states, order)
        lags, leads = indices(0, states.size), indices(policy.shape[1] - forward.size, policy.shape[1])
        error = take(policy, forward, lags)
        add_block(error, 0, 0, -1.0, X)
        # Rounding error grows with the number of terms. The roots are G's eigenvalues and the reciprocals of H's.
        if (
            invertible
            and largest(error) <= 5e-14 * max(forward.size, 20) * largest(X)
            and roots_within(take(policy, states, lags), criterion)
            and roots_within(take(policy, forward, leads), 1.0 / criterion)
        ):
            return Status.OK, policy, M
    status, X, _ = ordered_qz(J, states, forward, criterion)
    policy, M, invertible = _policy(J, X, states, order)
    return Status.RANK_CONDITION if status == Status.OK and not invertible else status, policy, M


@kernel
def policy_adjoint(policy: Floats, M: Floats, states: Ints, forward: Ints, GR_bar: Floats) -> tuple[Floats, Floats]:
    """Factors U and V of the Jacobian's adjoint U V', given the adjoint of [G R].

    Writing K = G_bar + C' M_bar, the adjoint L of A solves M' L + C' L G' = -K.
    """
    (n, width), s, f = GR_bar.shape, states.size, forward.size
    lags, impact = indices(0, s), indices(s, width)
    H = block(policy, 0, width, n, f)
    right = scaled(1.0, GR_bar)
    news = mul_tn(H, block(GR_bar, 0, s, n, width - s))
    add_at(right, forward, lags, mul_nt(news, take(policy, states, impact)))
    G = take(policy, states, lags)
    N = transpose(take(H, forward, indices(0, f)))
    CL = stein(N, mul_tn(H, block(right, 0, 0, n, s)), G, MOST_ROUNDS)[0]
    add_at(right, forward, lags, mul_nt(CL, G))
    U = solve(transpose(M), scaled(-1.0, right), 0.0)[0]
    # Row j of V is the response to [y_s(-1); e] of what column j of the Jacobian multiplies.
    V = zeros(n + width + f, width)
    add_block(V, 0, 0, 1.0, block(policy, 0, 0, n, width))
    for j in range(width):
        V[n + j, j] = 1.0
    add_block(V, n + width, 0, 1.0, mul(take(policy, forward, lags), take(policy, states, indices(0, width))))
    return U, V
