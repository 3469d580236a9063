"""Every difference between PyMC 5 (Python 3.11) and PyMC 6."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numpy as np
import pymc as pm
from pymc.model.fgraph import ModelDeterministic
from pytensor.compile import get_mode
from pytensor.graph import Apply, Op, node_rewriter
from pytensor.scalar import autocast_float_as
from pytensor.tensor.rewriting.basic import register_canonicalize, register_useless

PYMC_6 = int(pm.__version__.split(".")[0]) >= 6
# For graphs that run a few times. Python's elementwise Ops take at most 31 inputs, so no sum may be gathered into one.
UNCOMPILED = get_mode("FAST_COMPILE").excluding("local_sum_make_vector", "local_add_canonizer", "local_mul_canonizer")


class Differentiable(Op):
    """An Op that defines `pullback`, which PyTensor 2 knows as `L_op`."""

    if not PYMC_6:

        def L_op(self, inputs: Any, outputs: Any, cotangents: Any) -> Any:
            return self.pullback(inputs, outputs, cotangents)


def draw_from(distribution: Any, *parameters: Any, size: Any, rng: Any) -> tuple[Any, Any]:
    """The generator's next state, and the draws."""
    if PYMC_6:
        return distribution(*parameters, size=size, rng=rng, return_next_rng=True)
    return distribution(*parameters, size=size, rng=rng).owner.outputs


def exact_constants() -> AbstractContextManager:
    """PyMC 5 takes a number such as 3.5 for single precision, and derives a gamma's parameters in that."""
    return nullcontext() if PYMC_6 else autocast_float_as("float64")


def nutpie_scales(statistics: dict[str, Any]) -> np.ndarray:
    """The standard deviations in a draw's mass matrix. The nutpie of PyMC 5 reports variances under the same name."""
    return np.power(statistics["mass_matrix_inv"], 1.0 if "transformation_mu" in statistics else 0.5)


def nutpie_energy(statistics: dict[str, Any], sizes: np.ndarray) -> float:
    """The Hamiltonian. The nutpie of PyMC 6 counts in the determinant of its scales, which are 1 / sizes."""
    return statistics["energy"] + (np.log(sizes).sum() if "transformation_mu" in statistics else 0.0)


@contextmanager
def quiet_pymc() -> Iterator[None]:
    """PyMC would report on the one vector that stands for the parameters, which says nothing to the user."""
    logger = logging.getLogger("pymc")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


class Dormant(ModelDeterministic):
    """An identity that is no variable of its model, but becomes a Deterministic of any model derived from that.

    pm.do, pm.observe and their kin rebuild a model from a graph, in which they take this for a mark of their own.
    """

    gufunc_signature = "(p)->(p)"

    @classmethod
    def of(cls, values: Any, name: str, dimension: str) -> Any:
        values.name = name
        return cls(name, (dimension,))(values) if "name" in getattr(cls, "__props__", ()) else cls()(values, dimension)

    def perform(self, node: Apply, inputs: Sequence[Any], output_storage: list) -> None:
        output_storage[0][0] = inputs[0].copy()


@register_useless
@register_canonicalize
@node_rewriter([Dormant])
def _drop_dormant(fgraph: Any, node: Apply) -> list:
    return node.inputs[:1]
