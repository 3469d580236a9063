"""The solver and what a solution implies as PyTensor Ops, each from one vector to another."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pytensor.tensor as pt
from pytensor.compile import optdb
from pytensor.gradient import grad_not_implemented
from pytensor.graph import Apply, node_rewriter
from pytensor.graph.rewriting.basic import graph_rewriter
from pytensor.graph.traversal import ancestors
from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key
from pytensor.tensor.rewriting.basic import register_canonicalize, register_specialize

from pymc_dsge.bayes.ops.compat import Differentiable
from pymc_dsge.bayes.ops.kernel_ops import LogLikelihood, OnlyInNumba, solver_digest
from pymc_dsge.kernels.moments.implied import SOLVABLE, SOLVE, implied, link
from pymc_dsge.kernels.runtime.cache import source_digest
from pymc_dsge.kernels.runtime.jit import Floats, Ints


@dataclass(frozen=True)
class Step:
    """One of the kernel's kinds with its integers, and the sizes of its argument and its result."""

    kind: int
    sizes: tuple[int, int]
    digest: str
    integers: Ints = field(compare=False, repr=False)
    start: Floats = field(compare=False, repr=False)

    @classmethod
    def of(cls, kind: int, sizes: tuple[int, int], integers: Any = (0,), start: Any = (0.0,)) -> "Step":
        integers, start = np.array(integers, dtype=np.int64), np.array(start, dtype=np.float64)
        digest = solver_digest(integers, start) if kind == SOLVE else hashlib.sha256(integers.tobytes()).hexdigest()
        return cls(kind, (int(sizes[0]), int(sizes[1])), digest, integers, start)


class Implied(Differentiable, OnlyInNumba):
    """x to the step's result; or, `backward`, x with that result and its cotangent to x's."""

    __props__ = ("step", "backward")

    def __init__(self, step: Step, backward: bool = False) -> None:
        self.step, self.backward, self.size = step, backward, step.sizes[not backward]
        self.gufunc_signature = "(a),(b),(b)->(a)" if backward else "(a)->(b)"

    def __str__(self) -> str:
        return (
            f"DSGE{('Solve', 'Solvable', 'Factor', 'Responses', 'Covariances')[self.step.kind]}" + "Bar" * self.backward
        )

    def make_node(self, *inputs: Any) -> Apply:
        return Apply(self, [pt.as_tensor(x).astype("float64") for x in inputs], [pt.dvector(shape=(self.size,))])

    def perform(self, node: Apply, inputs: Sequence[Any], output_storage: list) -> None:
        link()
        x, *rest = (np.array(each, dtype=np.float64) for each in inputs)
        other, bar = self.step.start, rest[1][None] if rest else np.empty((0, 0))
        if rest:
            other, x = (other, rest[0]) if self.step.kind == SOLVE else (rest[0], x)
        output_storage[0][0] = implied(self.step.kind, self.step.integers, other, x, bar, self.size)

    def infer_shape(self, *arguments: Any) -> list:
        return [(pt.constant(self.size, dtype="int64"),)]

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list:
        if self.backward:
            why = "What a DSGE model implies has first derivatives only."
            return [grad_not_implemented(self, i, x, why) for i, x in enumerate(inputs)]
        if self.step.kind == SOLVABLE:
            return [pt.zeros_like(inputs[0])]
        return [Implied(self.step, True)(inputs[0], outputs[0], cotangents[0])]


def is_step(variable: Any, kind: int) -> bool:
    op = getattr(variable.owner, "op", None)
    return isinstance(op, Implied) and op.step.kind == kind and not op.backward


@register_funcify_and_cache_key(Implied)
def _in_numba(op: Implied, **_: Any) -> tuple[Callable, str]:
    link()
    kind, integers, start, size = op.step.kind, op.step.integers, op.step.start, op.size

    def forward(x: Floats) -> Floats:
        return implied(kind, integers, start, np.ascontiguousarray(x), np.empty((0, 0)), size)

    def backward(x: Floats, y: Floats, bar: Floats) -> Floats:
        row = np.ascontiguousarray(bar).reshape(1, bar.size)
        if kind == SOLVE:
            return implied(kind, integers, start, np.ascontiguousarray(y), row, size)
        return implied(kind, integers, np.ascontiguousarray(y), np.ascontiguousarray(x), row, size)

    key = f"{source_digest(__file__)}-{op.step.digest}-{kind}-{op.step.sizes}-{op.backward}"
    return numba_njit(backward if op.backward else forward), hashlib.sha256(key.encode()).hexdigest()


@register_canonicalize
@register_specialize
@node_rewriter([LogLikelihood])
def share_the_solution(fgraph: Any, node: Apply) -> dict | None:
    """A likelihood takes the solution that is found anyway. If not yet differentiated, it shares the adjoint."""
    op, (theta, data) = node.op, node.inputs
    for other, _ in fgraph.clients[theta] if op.bytecode.filters and not op.solved else ():
        if other.outputs and is_step(other.outputs[0], SOLVE) and other.op.step.digest == op.bytecode.solver:
            is_early = not (op.with_gradient and fgraph.clients[node.outputs[1]])
            shared = op.but(solved=True, in_solution=is_early).make_node(other.outputs[0], data).outputs
            return {old: new for old, new in zip(node.outputs, shared, strict=True) if fgraph.clients[old]}
    return None


@graph_rewriter
def _never_nan(fgraph: Any) -> None:
    """Without a solution the tensors are NaN, and so is any term made of them, which the Potential of `implied` could
    not outweigh. So a number that includes that Potential, as every log density does, is then set to -inf."""
    if not any(isinstance(node.op, Implied) for node in fgraph.apply_nodes):
        return
    for total in dict.fromkeys(fgraph.outputs):
        if (guards := [pt.sum(x) for x in ancestors([total]) if is_step(x, SOLVABLE)]) and total.type == guards[0].type:
            is_lost = pt.isnan(total) & pt.isinf(pt.add(*guards))
            fgraph.replace(total, pt.switch(is_lost, np.float64(-np.inf), total), reason="never NaN")


optdb.register("pymc_dsge_never_nan", _never_nan, "fast_run", "fast_compile", position=0.05)
