"""Where the kernels' machine code is kept, and how processes share it."""

import hashlib
import re
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

from pymc_dsge.caches import cache_root
from pymc_dsge.kernels.runtime.linking import callees_of


@cache
def source_digest(file: str) -> str:
    """A hash of a module's source and that of every kernel it imports, at any remove."""
    source = Path(file).read_text(encoding="utf-8")
    imported = re.findall(r"^from pymc_dsge\.kernels\.(\w+)\.(\w+) import", source, flags=re.MULTILINE)
    parts = [source_digest(str(Path(__file__).parents[1] / folder / f"{module}.py")) for folder, module in imported]
    return hashlib.sha256("".join([source, *parts]).encode()).hexdigest()[:16]


class _WithCallees(CompileResultCacheImpl):
    """A kernel's callees are loaded before it, or its calls would crash. Numba knows nothing of them."""

    def reduce(self, result: Any) -> Any:
        return callees_of(result.library), super().reduce(result)

    def rebuild(self, target_context: Any, payload: Any) -> Any:
        callees, code = payload
        for load in callees:
            load()
        return super().rebuild(target_context, code)


class KernelCache(FunctionCache):
    _impl_class = _WithCallees

    def __init__(self, function: Callable[..., Any]) -> None:
        """The folder is named by `source_digest`: Numba watches one file, and could serve a stale callee."""
        file, config = function.__code__.co_filename, vars(numba.config)
        previous = config["CACHE_DIR"]
        config["CACHE_DIR"] = str(cache_root() / f"{Path(file).stem}-{source_digest(file)}")
        try:
            super().__init__(function)
        finally:
            config["CACHE_DIR"] = previous

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it needs to compile, which is a quarter of a new process's start."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        """One at a time, or two processes could give one file name to code for different types or processors."""
        from filelock import FileLock

        with ExitStack() as stack:
            # Some network disks have no locks.
            with suppress(OSError, NotImplementedError):
                stack.enter_context(FileLock(Path(self.cache_path, "lock"), timeout=30))
            super().save_overload(sig, data)
