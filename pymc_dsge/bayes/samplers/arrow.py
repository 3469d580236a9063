"""A mass matrix for a posterior with thousands of latent variables: dense for the others, and diagonal for them.

Its factor is stored as (coordinate, others + 1): the dense columns, and then the diagonal, which is 0 for the others.
"""

from typing import Any

import numpy as np

from pymc_dsge.kernels.runtime.jit import Floats


class Arrow:
    """The square factor, for products with a vector on either side and for scaling its columns."""

    __array_ufunc__ = None

    def __init__(self, dense: Floats, diagonal: Floats, others: np.ndarray) -> None:
        self.dense, self.diagonal, self.others = dense, diagonal, others

    @classmethod
    def of(cls, root: Floats) -> "Arrow":
        others = np.flatnonzero(root[:, -1] == 0)
        return cls(root[others, :-1], root[:, -1].copy(), others)

    def stored(self) -> Floats:
        root = np.zeros((self.diagonal.size, self.others.size + 1))
        root[self.others, :-1], root[:, -1] = self.dense, self.diagonal
        return root

    def __matmul__(self, u: Floats) -> Floats:
        x = self.diagonal * u
        x[self.others] = self.dense @ u[self.others]
        return x

    def __rmatmul__(self, gradient: Floats) -> Floats:
        x = self.diagonal * gradient
        x[self.others] = gradient[self.others] @ self.dense
        return x

    def __mul__(self, sizes: Floats) -> "Arrow":
        return Arrow(self.dense * sizes[self.others], self.diagonal * sizes, self.others)

    def __rmul__(self, number: float) -> "Arrow":
        return Arrow(number * self.dense, number * self.diagonal, self.others)


def is_arrow(root: Floats) -> bool:
    return root.shape[0] != root.shape[1]


def as_factor(root: Floats) -> Any:
    """Either kind, as something to multiply by."""
    return Arrow.of(root) if is_arrow(root) else root
