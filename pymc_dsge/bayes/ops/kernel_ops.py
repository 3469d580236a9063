"""The kernels' log densities and the simulators as PyTensor Ops."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pytensor.tensor as pt
from pytensor.compile import optdb
from pytensor.gradient import DisconnectedType, grad_not_implemented
from pytensor.graph import Apply, node_rewriter
from pytensor.graph.rewriting.basic import graph_rewriter
from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key
from pytensor.tensor.rewriting.basic import register_specialize

from pymc_dsge.bayes.ops.compat import Differentiable
from pymc_dsge.bayes.ops.python_op import PythonOp
from pymc_dsge.core.compiled import Program
from pymc_dsge.core.dsge_var import simulate_var
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.filters.likelihood import (
    GRADIENT,
    IN_DATA,
    IN_SOLUTION,
    IN_THETA,
    SOLVED,
    VALUE,
    link,
    log_likelihood,
)
from pymc_dsge.kernels.moments.densities import link as link_moments
from pymc_dsge.kernels.moments.densities import var_likelihood, variance_prior
from pymc_dsge.kernels.moments.general_likelihood import general_likelihood
from pymc_dsge.kernels.moments.general_likelihood import link as link_general
from pymc_dsge.kernels.moments.restrictions import first_broken
from pymc_dsge.kernels.moments.simulation import simulate_observables
from pymc_dsge.kernels.runtime.cache import source_digest
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import solve_model

Kind = Literal["kalman", "general", "var", "variances"]
# What must be linked first, and the kernel. All take the same arguments and lay their results out alike.
_KERNELS: dict[Kind, tuple[Callable, Callable]] = {
    "kalman": (link, log_likelihood),
    "general": (link_general, general_likelihood),
    "var": (link_moments, var_likelihood),
    "variances": (link_moments, variance_prior),
}


@dataclass(frozen=True)
class Bytecode:
    """A program without its names: all that an Op holds, so that it can be hashed and pickled."""

    code: Ints = field(compare=False, repr=False)
    start: Floats = field(compare=False, repr=False)
    states: int
    noises: int
    digest: str
    kind: Kind

    @classmethod
    def of(cls, program: Program, kind: Kind = "kalman") -> "Bytecode":
        spec, states = program.compiled.spec, program.compiled.system.sections[Section.STATES].size
        digest = hashlib.sha256(program.code.tobytes() + program.start.tobytes()).hexdigest()
        kind = "general" if kind == "kalman" and spec.restrictions else kind
        return cls(program.code, program.start, states, len(spec.shocks) + len(spec.observables), digest, kind)

    @property
    def filters(self) -> bool:
        return self.kind in ("kalman", "general")

    @property
    def solver(self) -> str:
        return solver_digest(self.code, self.start)

    def kernel(self) -> Callable:
        prepare, kernel = _KERNELS[self.kind]
        prepare()
        return kernel


def solver_digest(code: Ints, start: Floats) -> str:
    """The same for programs that solve alike. The sections from FILTERED on are the likelihood's alone."""
    ends = code[: Section.FILTERED + 1]
    return hashlib.sha256(ends.tobytes() + code[ends[0] : ends[-1]].tobytes() + start.tobytes()).hexdigest()


class OnlyInNumba:
    """Marks the Ops that JAX is refused for."""


def _floats(array: Any) -> Floats:
    """The one array type that the kernels are compiled for."""
    return np.array(array, dtype=np.float64, order="C")


class LogLikelihood(Differentiable, OnlyInNumba):
    """(theta, data) to the bytecode's log density and, `with_gradient`, its gradient in theta, in one call.

    `in_data` adds the gradient in the data. If `solved`, a packed solution stands in the place of theta, and the
    gradient is in that if `in_solution`, and else still in the parameters.
    """

    __props__ = ("bytecode", "with_gradient", "in_data", "solved", "in_solution")

    def __init__(
        self,
        bytecode: Bytecode,
        with_gradient: bool = True,
        in_data: bool = False,
        solved: bool = False,
        in_solution: bool = False,
    ) -> None:
        self.bytecode, self.with_gradient, self.solved = bytecode, with_gradient, solved
        self.in_data, self.count = in_data, 1 + with_gradient * (1 + in_data)
        self.in_solution, self._is_mixed = in_solution, solved and not in_solution
        self.flags = with_gradient * (IN_THETA + in_data * IN_DATA) + solved * SOLVED + in_solution * IN_SOLUTION
        self.gufunc_signature = "(p),(t,k)->" + ",".join(
            ["()", "(q)" if self._is_mixed else "(p)", "(t,k)"][: self.count]
        )

    def but(self, **changes: Any) -> "LogLikelihood":
        return LogLikelihood(**{name: getattr(self, name) for name in self.__props__} | changes)

    def __str__(self) -> str:
        return "DSGELogLikelihood" + "AndGradient" * self.with_gradient

    @property
    def _free(self) -> int:
        return section(self.bytecode.code, Section.FREE).size

    def make_node(self, *inputs: Any) -> Apply:
        theta, data = (pt.as_tensor(value).astype("float64") for value in inputs)
        slopes = pt.dvector(shape=(self._free,)) if self._is_mixed else theta.type()
        return Apply(self, [theta, data], [pt.dscalar(), slopes, data.type()][: self.count])

    def perform(self, node: Apply, inputs: Sequence[Any], output_storage: list) -> None:
        theta, data = map(_floats, inputs)
        out = self.bytecode.kernel()(self.bytecode.code, self.bytecode.start, theta, data, self.flags)
        end = out.size - data.size * (self.count == 3)
        values = out[VALUE], out[GRADIENT:end], out[end:].reshape(-1, data.shape[1])
        for cell, value in zip(output_storage, values, strict=False):
            cell[0] = np.array(value)

    def infer_shape(self, *arguments: Any) -> list:
        theta, data = arguments[-1]
        return [(), (pt.constant(self._free, dtype="int64"),) if self._is_mixed else theta, data][: self.count]

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list:
        if self._is_mixed or not all(isinstance(extra.type, DisconnectedType) for extra in cotangents[1:]):
            why = "The DSGE likelihood has first derivatives only."
            return [grad_not_implemented(self, i, x, why) for i, x in enumerate(inputs)]
        _, *slopes = outputs if self.with_gradient else self.but(with_gradient=True).make_node(*inputs).outputs
        in_data = grad_not_implemented(self, 1, inputs[1], "The DSGE likelihood has no gradient in the data.")
        return [*(cotangents[0] * slope for slope in slopes), in_data][:2]


@register_specialize
@node_rewriter([LogLikelihood])
def drop_unused_gradient(fgraph: Any, node: Apply) -> dict | None:
    if node.op.with_gradient and not any(fgraph.clients[slope] for slope in node.outputs[1:]):
        return {node.outputs[0]: node.op.but(with_gradient=False)(*node.inputs)}
    return None


@register_funcify_and_cache_key(LogLikelihood)
def _likelihood_in_numba(op: LogLikelihood, **_: Any) -> tuple[Callable, str]:
    kernel, code, start, flags = op.bytecode.kernel(), op.bytecode.code, op.bytecode.start, op.flags

    def value(theta: Floats, data: Floats) -> Floats:
        out = kernel(code, start, np.ascontiguousarray(theta), np.ascontiguousarray(data), flags)
        return np.asarray(out[VALUE])

    def both(theta: Floats, data: Floats) -> tuple[Floats, Floats]:
        out = kernel(code, start, np.ascontiguousarray(theta), np.ascontiguousarray(data), flags)
        return np.asarray(out[VALUE]), out[GRADIENT:]

    def all_three(theta: Floats, data: Floats) -> tuple[Floats, Floats, Floats]:
        out = kernel(code, start, np.ascontiguousarray(theta), np.ascontiguousarray(data), flags)
        end = out.size - data.size
        return np.asarray(out[VALUE]), out[GRADIENT:end], out[end:].reshape(data.shape)

    # The key alone invalidates PyTensor's cache, so it covers all that the wrapper is made from.
    key = f"{source_digest(__file__)}-{op.bytecode.digest}-{op.bytecode.kind}-{flags}"
    return numba_njit((value, both, all_three)[op.count - 1]), key


class Simulate(PythonOp):
    """(theta, normals for the first state, normals for each period, any cells, template) to a sample of that shape.

    The sample is all NaN where the model has no unique stable solution, or breaks a restriction of its file.
    """

    __props__ = ("bytecode",)
    gufunc_signature = "(p),(s),(t,n),(t,c),(t,k)->(t,k)"

    def __init__(self, bytecode: Bytecode) -> None:
        self.bytecode = bytecode

    def compute(self, *inputs: Floats) -> Floats:
        theta, first, normals, cells, template = map(_floats, inputs)
        status, solved = solve_model(self.bytecode.code, self.bytecode.start, theta)
        if status != Status.OK or (
            self.bytecode.kind == "general" and first_broken(self.bytecode.code, solved)[0] >= 0
        ):
            return np.full(template.shape, np.nan)
        return simulate_observables(self.bytecode.code, solved, first[None].copy(), normals, cells)


class SimulateVAR(PythonOp):
    """(theta, random numbers that seed the draw, data) to the data's presample, continued by a DSGE-VAR."""

    __props__ = ("bytecode",)
    gufunc_signature = "(p),(s),(t,k)->(t,k)"

    def __init__(self, bytecode: Bytecode) -> None:
        self.bytecode = bytecode

    def compute(self, *inputs: Floats) -> Floats:
        theta, entropy, data = map(_floats, inputs)
        rng = np.random.default_rng(entropy.view(np.uint64))
        return simulate_var(self.bytecode.code, self.bytecode.start, theta, data, rng)


@graph_rewriter
def _prepare_for_jax(fgraph: Any) -> None:
    """This runs only once JAX is in use, so that no one else waits for its import."""
    from pytensor.link.jax.dispatch import jax_funcify

    for kind in (OnlyInNumba, PythonOp):
        jax_funcify.register(kind, _refuse_jax)


def _refuse_jax(op: Any, **_: Any) -> None:
    raise DSGEError(
        "A DSGE model is compiled with Numba, and cannot run under JAX, which numpyro, blackjax and backend='jax' "
        "need. Use dsge.sample(), or pm.sample() with nuts_sampler='nutpie' or 'pymc'."
    )


optdb.register("pymc_dsge_prepare_for_jax", _prepare_for_jax, "jax", position=100)
