"""Let go of the GIL inside compiled code that may or may not hold it: PyTensor's functions do, nutpie's do not."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _release(typing_context: Any) -> Any:
    """The thread's state, for `reacquire`; null if the GIL was not held."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        held = cgutils.get_or_insert_function(builder.module, ir.FunctionType(cgutils.int32_t, []), "PyGILState_Check")
        state = cgutils.alloca_once_value(builder, cgutils.voidptr_t(None))
        with builder.if_then(cgutils.is_not_null(builder, builder.call(held, []))):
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
