"""Ops for drawing, which is done rarely enough to stay in Python."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
import pytensor.tensor as pt
from pytensor.graph import Apply, Op
from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key

from pymc_dsge.kernels.runtime.jit import Floats


class PythonOp(Op):
    """`compute`, with one output shaped as the last input. Numba calls it back, without PyTensor's warning."""

    def compute(self, *inputs: Floats) -> Floats:
        raise NotImplementedError

    def __str__(self) -> str:
        return type(self).__name__

    def make_node(self, *inputs: Any) -> Apply:
        tensors = [pt.as_tensor(value).astype("float64") for value in inputs]
        return Apply(self, tensors, [tensors[-1].type()])

    def perform(self, node: Apply, inputs: Sequence[Any], output_storage: list) -> None:
        output_storage[0][0] = self.compute(*map(np.asarray, inputs))

    def infer_shape(self, *arguments: Any) -> list:
        return [arguments[-1][-1]]


@register_funcify_and_cache_key(PythonOp)
def _call_back(op: PythonOp, node: Apply, **_: Any) -> tuple[Callable, None]:
    result_type = numba.types.Array(numba.float64, node.outputs[0].type.ndim, "C")

    def compute(inputs: tuple) -> Floats:
        return np.array(op.compute(*map(np.asarray, inputs)), order="C")

    def call(*inputs: Floats) -> Floats:
        with numba.objmode(result=result_type):
            result = compute(inputs)
        return result

    return numba_njit(call), None
