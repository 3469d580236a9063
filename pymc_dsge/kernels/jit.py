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

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
F = TypeVar("F", bound=Callable[..., Any])

# fastmath is spelled out because a kernel would otherwise inherit it from a PyTensor caller.
OPTIONS: dict[str, Any] = {"cache": True, "error_model": "numpy", "fastmath": False}
_CALLED_FROM_PYTHON: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}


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
        if not self.done and str(started.data["dispatcher"].py_func.__module__).startswith(__package__):
            self.done = True
            print(
                "Compiling numerical kernels. This is done once per installation.",
                file=sys.stderr,
                flush=True,
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and release the GIL."""
    with cached_by_content(function):
        dispatcher: Any = numba.njit(**OPTIONS, **_CALLED_FROM_PYTHON)(function)
    # Without this, each constant passed from another kernel compiles its own copy of the function.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(numba.types.unliteral, args)), kws)
    return cast(F, dispatcher)
