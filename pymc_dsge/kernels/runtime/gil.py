"""Let go of the GIL inside compiled code that may or may not hold it: PyTensor's functions do, nutpie's do not."""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pymc_dsge.kernels.runtime.native import register


def _symbol(name: str, *spellings: str) -> str:
    function = next(getattr(ctypes.pythonapi, each) for each in spellings if hasattr(ctypes.pythonapi, each))
    return register(name, ctypes.cast(function, ctypes.c_void_p).value or 0)


# A thread holds the GIL if its state is the running one. After a subinterpreter, PyGILState_Check is always 1.
_STATES = (
    _symbol("running_thread", "PyThreadState_GetUnchecked", "_PyThreadState_UncheckedGet"),
    _symbol("own_thread", "PyGILState_GetThisThreadState"),
)


def _release(typing_context: Any) -> Any:
    """The thread's state, for `reacquire`; null if the GIL was not held."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(cgutils.voidptr_t, [])
        running, own = (builder.call(cgutils.get_or_insert_function(builder.module, kind, s), []) for s in _STATES)
        state = cgutils.alloca_once_value(builder, cgutils.voidptr_t(None))
        with builder.if_then(
            builder.and_(cgutils.is_not_null(builder, own), builder.icmp_unsigned("==", running, own))
        ):
            builder.store(context.get_python_api(builder).save_thread(), state)
        return builder.load(state)

    return types.voidptr(), generate


def _reacquire(typing_context: Any, state: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        with builder.if_then(cgutils.is_not_null(builder, values[0])):
            context.get_python_api(builder).restore_thread(values[0])

    return types.void(types.voidptr), generate


release: Any = intrinsic(_release)
reacquire: Any = intrinsic(_reacquire)
