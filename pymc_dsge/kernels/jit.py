"""How kernels are compiled and where their machine code is cached."""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from pymc_dsge.caches import cache_root
from pymc_dsge.kernels.linking import Dispatcher, SharedDispatcher

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
F = TypeVar("F", bound=Callable[..., Any])

# Spelled out, because a kernel would otherwise inherit them from its first caller, which may be PyTensor.
_INHERITED = {"error_model": "numpy", "fastmath": False, "_nrt": True}
_OPTIONS = _INHERITED | {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}


@cache
def source_digest(file: str) -> str:
    """A hash of a module's source and that of every kernel it imports, at any remove."""
    source = Path(file).read_text(encoding="utf-8")
    imported = re.findall(r"^from pymc_dsge\.kernels\.(\w+) import", source, flags=re.MULTILINE)
    parts = [source_digest(str(Path(__file__).with_name(f"{module}.py"))) for module in imported]
    return hashlib.sha256("".join([source, *parts]).encode()).hexdigest()[:16]


@contextmanager
def cached_by_content(function: Callable[..., Any]) -> Iterator[None]:
    """Point Numba's cache at a folder named by the source of the function's module and of all it imports.

    Numba watches only a function's own file, so after an upgrade it could serve stale code for a callee.
    """
    file = function.__code__.co_filename
    config = vars(numba.config)
    previous = config["CACHE_DIR"]
    config["CACHE_DIR"] = str(cache_root() / f"{Path(file).stem}-{source_digest(file)}")
    try:
        yield
    finally:
        config["CACHE_DIR"] = previous


class _Announcer(event.Listener):
    """Says once that kernels are being compiled, which otherwise looks like a hang."""

    done = False

    def on_start(self, started: Any) -> None:
        if not self.done and isinstance(started.data["dispatcher"], SharedDispatcher):
            self.done = True
            print("Compiling numerical kernels, which are kept for later runs.", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def _compiled(function: F, kind: type[Dispatcher], **options: Any) -> F:
    dispatcher = kind(function, targetoptions=_OPTIONS | options)
    with cached_by_content(function):
        dispatcher.enable_caching()
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and release the GIL."""
    return _compiled(function, SharedDispatcher)


def in_place(function: F) -> F:
    """A kernel that neither makes nor returns an array, and so need not count references, which is slow."""
    return _compiled(function, SharedDispatcher, _nrt=False)


def embedded(function: F) -> F:
    """A kernel that is copied into its callers: one too small for a call, or one that PyTensor's code calls."""
    return _compiled(function, Dispatcher)


def c_function(function: Callable[..., None], arguments: tuple[Any, ...]) -> Any:
    """Compile now, with an `address` that C can call. Numba's own `cfunc` would not load the kernels that it calls."""
    dispatcher: Any = _compiled(function, Dispatcher, no_cfunc_wrapper=False)
    dispatcher.compile(arguments)
    return numba.types.CompileResultWAP(dispatcher.overloads[arguments])
