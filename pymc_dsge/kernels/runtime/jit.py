"""How kernels are compiled."""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from pymc_dsge.kernels.runtime.cache import KernelCache
from pymc_dsge.kernels.runtime.linking import Dispatcher, SharedDispatcher

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
F = TypeVar("F", bound=Callable[..., Any])

# Spelled out, because a kernel would otherwise inherit them from its first caller, which may be PyTensor.
_INHERITED = {"error_model": "numpy", "fastmath": False, "_nrt": True}
_OPTIONS = _INHERITED | {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}


class _Announcer(event.Listener):
    """Says now and then that kernels are being compiled, which otherwise looks like a hang."""

    done, next_time = 0, 0.0

    def on_start(self, started: Any) -> None:
        if isinstance(started.data["dispatcher"], SharedDispatcher) and time.monotonic() > self.next_time:
            news = f": {self.done} done." if self.next_time else ", which are kept for later runs."
            print(f"Compiling numerical kernels{news}", file=sys.stderr, flush=True)
            self.next_time = time.monotonic() + 10

    def on_end(self, ended: Any) -> None:
        self.done += isinstance(ended.data["dispatcher"], SharedDispatcher)


event.register("numba:compile", _Announcer())


def _compiled(function: F, kind: type[Dispatcher], **options: Any) -> F:
    dispatcher: Any = kind(function, targetoptions=_OPTIONS | options)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and release the GIL."""
    return _compiled(function, SharedDispatcher)


def in_place(function: F) -> F:
    """A kernel that neither makes nor returns an array, and so need not count references, which is slow."""
    return _compiled(function, SharedDispatcher, _nrt=False)


def embedded(function: F) -> F:
    """A kernel that is copied into its callers: one too small for a call, or one that PyTensor's code calls.

    The latter may call only embedded kernels and `native.call`, since PyTensor's cache loads no callees.
    """
    return _compiled(function, Dispatcher)


def c_function(function: Callable[..., None], arguments: tuple[Any, ...]) -> Any:
    """Compile now, with an `address` that C can call. Numba's own `cfunc` would not load the kernels that it calls."""
    dispatcher: Any = _compiled(function, Dispatcher, no_cfunc_wrapper=False)
    dispatcher.compile(arguments)
    return numba.types.CompileResultWAP(dispatcher.overloads[arguments])
