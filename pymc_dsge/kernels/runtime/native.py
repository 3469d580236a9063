"""Calls to machine code by symbol name, which unlike a function pointer leaves the caller cacheable."""

from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

_ROUTINES = {"blas": ("dgemm", "dgemv"), "lapack": ("dgees", "dgges", "dsyev", "dtgsen", "dtrsen")}

# LAPACK's one-letter options.
NO, TRANSPOSED, UPPER, VECTORS = map(ord, "NTUV")


def register(name: str, address: int) -> str:
    llvmlite.binding.add_symbol(symbol := f"pymc_dsge_{name}", address)
    return symbol


for _library, _names in _ROUTINES.items():
    for _name in _names:
        register(_name, get_cython_function_address(f"scipy.linalg.cython_{_library}", _name))


def _call(typing_context: Any, name: Any, arguments: Any) -> Any:
    """`call(name, (...))` passes every argument by reference, as Fortran expects; integers as 32 bits."""
    if not isinstance(name, types.StringLiteral):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointers = []
        for kind, value in zip(signature.args[1], cgutils.unpack_tuple(builder, values[1]), strict=True):
            if isinstance(kind, types.Array):
                pointer = context.make_array(kind)(context, builder, value).data
            else:
                target = types.float64 if isinstance(kind, types.Float) else types.int32
                pointer = cgutils.alloca_once_value(builder, context.cast(builder, value, kind, target))
            pointers.append(builder.bitcast(pointer, cgutils.voidptr_t))
        prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
        symbol = f"pymc_dsge_{name.literal_value}"
        builder.call(cgutils.get_or_insert_function(builder.module, prototype, symbol), pointers)

    return types.void(name, arguments), generate


call: Any = intrinsic(prefer_literal=True)(_call)
