"""Calls to machine code by symbol name, which unlike a function pointer leaves the caller cacheable."""

import ctypes
from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

from pymc_dsge.errors import DSGEError

_ROUTINES = {"blas": ("dgemm", "dgemv"), "lapack": ("dgees", "dgges", "dsyev", "dtgsen", "dtrsen")}

# LAPACK's one-letter options.
NO, TRANSPOSED, UPPER, VECTORS = map(ord, "NTUV")


def register(name: str, address: int) -> str:
    llvmlite.binding.add_symbol(symbol := f"pymc_dsge_{name}", address)
    return symbol


def check_integers(dasum: int) -> None:
    """Given the address of BLAS's sum of absolute values. Its count here is 1 in 32 bits, and negative in 64."""
    function = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_void_p] * 3)(dasum)
    arguments = (ctypes.c_int32 * 2)(1, -1), ctypes.c_double(2.5), (ctypes.c_int32 * 2)(1, 0)
    if function(*map(ctypes.addressof, arguments)) != 2.5:
        raise DSGEError(
            "This SciPy gives compiled code a BLAS with 64-bit integers, and pymc_dsge needs one with 32. "
            "Install SciPy's own wheel, or the default build from conda-forge."
        )


check_integers(get_cython_function_address("scipy.linalg.cython_blas", "dasum"))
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
