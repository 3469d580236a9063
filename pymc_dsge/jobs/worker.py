"""What runs in a worker, be that a local process, a cluster's or the caller's own."""

import importlib
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from pymc_dsge import __version__
from pymc_dsge.core.progress import quietly
from pymc_dsge.errors import DSGEError, DSGEWarning

# Compiled PyTensor functions, the warning filters and the BLAS thread count are all shared by a process's threads.
_ONE_AT_A_TIME = threading.RLock()
_BUSY = ContextVar("busy", default=False)


def is_busy() -> bool:
    """Whether the caller is itself part of a task."""
    return _BUSY.get()


def run(advance: Callable[[dict, float], dict], state: dict, seconds: float) -> tuple[dict, list[str]]:
    """The next state, and the warnings meant for the user."""
    notes: list[str] = []
    # The matrices are too small to gain from threads, which would fight the other tasks for cores.
    # Samplers go where numbers overflow, and test for that themselves.
    with _ONE_AT_A_TIME, threadpool_limits(1), warnings.catch_warnings(), np.errstate(all="ignore"), quietly():
        usual, outer = warnings.showwarning, _BUSY.set(True)

        def show(message: Any, category: type[Warning], *rest: Any, **named: Any) -> None:
            notes.append(str(message)) if issubclass(category, DSGEWarning) else usual(
                message, category, *rest, **named
            )

        warnings.simplefilter("always", DSGEWarning)
        warnings.showwarning = show
        try:
            return advance(state, seconds), notes
        finally:
            _BUSY.reset(outer)


def run_packed(version: str, packed: bytes) -> tuple[dict, list[str]]:
    """`run`, for arguments that came from another process."""
    if version != __version__:
        raise DSGEError(f"A worker has pymc_dsge {__version__}, but the job was started with {version}.")
    with _ONE_AT_A_TIME:
        return run(*pickle.loads(packed))


def preload(module: str) -> None:
    importlib.import_module(module)


def serve(parent: int) -> None:
    """Set a local process up: Ctrl-C is the parent's to handle, and the process must not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        # Windows keeps reporting a dead parent, or a launcher in its place, so it is watched by its own number.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and (os.name == "nt" or os.getppid() == parent):
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
