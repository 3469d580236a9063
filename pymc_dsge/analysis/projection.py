"""The future as a linear function of today's state and of the shocks to come, over a stack of solutions."""

import numpy as np

from pymc_dsge.core.drawn_scales import covariances_at
from pymc_dsge.core.draws import Draws
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.stack import Stack


class Projection:
    """Arrays are (draw, period, variable, ...), for the variables `rows` over `horizon` periods.

    carry
        The loadings on the states of the last period of the sample.
    surprise
        The responses to unit shocks in the first period.
    scaled
        (draw, period, ...): the covariances of the shocks and measurement errors, if `cells` scale them.
    errors
        (variable, observable): 1 where a measurement error belongs.
    """

    def __init__(self, draws: Draws, stack: Stack, rows: Ints, horizon: int, cells: Floats | None = None) -> None:
        self.scaled = None if cells is None else covariances_at(stack.covariance, cells)
        self.stack, self.rows, self.horizon = stack, rows, horizon
        self.states, self._forward = draws.states, draws.forward
        self.errors = (rows[:, None] == draws.observed).astype(float)
        T = stack.G[:, draws.states]
        self.carry = np.empty((len(T), horizon, rows.size, draws.states.size))
        self.carry[:, 0] = stack.G[:, rows]
        for h in range(1, horizon):
            np.matmul(self.carry[:, h - 1], T, out=self.carry[:, h])
        self.surprise = self._responses(stack.R)

    def _responses(self, impact: Floats) -> Floats:
        return np.concatenate([impact[:, None, self.rows], times(self.carry[:, :-1], impact[:, self.states])], axis=1)

    def news(self, count: int) -> list[Floats]:
        """The responses to unit shocks that become known in the first period, and strike 0, 1, ... periods later."""
        impact, responses = self.stack.R, [self.surprise]
        for _ in range(1, count):
            impact = self.stack.H @ impact[:, self._forward]
            responses.append(self._responses(impact) + delayed(responses[-1], 1))
        return responses

    def variance(self, first: int) -> Floats:
        """(draw, period, variable): from the shocks and measurement errors of the periods from `first` on."""
        k, covariance = self.stack.R.shape[2], self.stack.covariance
        errors = (covariance.diagonal(axis1=1, axis2=2)[:, k:] @ self.errors.T)[:, None]

        def spread(of: Floats) -> Floats:
            return (times(self.surprise, of[:, :k, :k]) * self.surprise).sum(axis=3)

        if self.scaled is None:
            return delayed(spread(covariance).cumsum(axis=1) + errors, first)
        total = delayed(np.repeat(errors, self.horizon, axis=1), first)
        return sum((delayed(spread(self.scaled[:, t]), t) for t in range(first, self.horizon)), total)


def times(loadings: Floats, matrices: Floats) -> Floats:
    """Each draw's loadings, (period, variable, column), times that draw's matrix."""
    count, periods, rows, columns = loadings.shape
    return (loadings.reshape(count, periods * rows, columns) @ matrices).reshape(
        count, periods, rows, matrices.shape[2]
    )


def delayed(responses: Floats, periods: int) -> Floats:
    out = np.zeros_like(responses)
    out[:, periods:] = responses[:, : responses.shape[1] - periods]
    return out
