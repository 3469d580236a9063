"""Linear systems as tensors, on the kernels of kernels/moments/implied.py."""

from typing import Any, NamedTuple

import numpy as np
import pytensor.tensor as pt

from pymc_dsge.bayes.ops.implied_ops import Implied, Step
from pymc_dsge.kernels.moments.implied import COVARIANCES, FACTOR, RESPONSES
from pymc_dsge.kernels.runtime.jit import Floats


def factor(covariance: Any, size: int) -> Any:
    """Cholesky's, of a matrix that may be singular."""
    flat: Any = Implied(Step.of(FACTOR, (size**2, size**2), [size]))(covariance.ravel())
    return flat.reshape((size, size))


def ratio(part: Any, whole: Any) -> Any:
    """NaN where the whole is not positive, in a way that keeps NaN out of the other entries' gradient."""
    return pt.switch(whole > 0, part / pt.switch(whole > 0, whole, 1.0), np.nan)


class Form(NamedTuple):
    """[T B; Z D], of s = T s(-1) + B e and y = Z s(-1) + D e, with the numbers of s, y and e."""

    matrix: Any
    states: int
    rows: int
    shocks: int

    def _step(self, kind: int, shape: tuple[int, ...], groups: Any = ()) -> Any:
        sizes = (self.states + self.rows) * (self.states + self.shocks), int(np.prod(shape))
        flat: Any = Implied(Step.of(kind, sizes, [*self[1:], *groups]))(self.matrix.ravel())
        return flat.reshape(shape)

    def responses(self, horizon: int) -> Any:
        """(horizon, row, shock)."""
        return self._step(RESPONSES, (horizon, self.rows, self.shocks))

    def covariance(self) -> tuple[Any, Any]:
        """That of y, with zeros for the rows that have none; and which have one."""
        both = self._step(COVARIANCES, (self.rows + 1, self.rows), [0] * self.shocks)
        return both[:-1], both[-1] > 0

    def variances_by(self, members: Floats) -> Any:
        """(row, group), given the groups' members (shock, group)."""
        r, count = self.rows, members.shape[1]
        stacked = self._step(COVARIANCES, (count * r + 1, r), members.argmax(axis=1))
        return stacked[np.arange(r)[:, None] + r * np.arange(count), np.arange(r)[:, None]]

    def with_forecasts(self, lags: int) -> "Form":
        """With the expectations of y in the next periods as more rows, whose covariances with y are its lagged ones."""
        parts, s = [self.matrix], self.states
        for _ in range(lags):
            parts.append(parts[-1][-self.rows :, :s] @ self.matrix[:s])
        return self._replace(matrix=pt.concatenate(parts), rows=self.rows * (lags + 1))

    def hp_cycle(self, smoothing: float) -> "Form":
        """With the same moments as y's cycle: y passes twice through the one-sided root of the filter's gain."""
        # The gain is c (1 - L)^2 / a(L) times the same in 1/L, where a has the stable roots of 1 + smoothing q^2.
        roots = np.roots([1, -4, 6 + 1 / smoothing, -4, 1])
        _, first, second = np.poly(roots[abs(roots) < 1]).real
        gain = np.sqrt(second)
        # In the observer's form, whose two states stay the size of the cycle once the unit roots have cancelled.
        A, b, c = np.array([[-first, 1], [-second, 0]]), gain * np.array([[-2 - first], [1 - second]]), np.eye(1, 2)
        return self._filtered(A, b, c, gain)._filtered(A, b, c, gain)

    def _filtered(self, A: Floats, b: Floats, c: Floats, d: float) -> "Form":
        """Each y through z = A z(-1) + b y, to c z(-1) + d y."""
        s, r, each = self.states, self.rows, np.eye(self.rows)
        old = pt.concatenate([self.matrix[:s], np.kron(each, b) @ self.matrix[s:], d * self.matrix[s:]])
        new = np.vstack([np.zeros((s, 2 * r)), np.kron(each, A), np.kron(each, c)])
        return self._replace(matrix=pt.concatenate([old[:, :s], new, old[:, s:]], axis=1), states=s + 2 * r)
