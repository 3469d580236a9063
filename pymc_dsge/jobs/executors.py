"""Places to run tasks. Each offers slots that hold one task at a time, and keep what they have compiled."""

import copy
import os
import sys
from collections.abc import Hashable
from concurrent.futures import BrokenExecutor, Future
from typing import Any, Protocol

import cloudpickle

from pymc_dsge import __version__
from pymc_dsge.errors import DSGEError
from pymc_dsge.jobs import worker

# Starting a process costs the import of PyMC, so an idle one waits this many seconds for another call.
IDLE_SECONDS = 300
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_idle: dict[Hashable, list[Any]] = {}


class Executor(Protocol):
    def slots(self) -> list[Hashable]: ...

    def submit(self, slot: Any, *arguments: Any) -> Any:
        """A future of `worker.run`."""

    def lost(self, slot: Any, error: BaseException) -> bool:
        """Whether the error was the worker's death, so that the task may be tried again."""

    def close(self) -> None: ...


def packed(arguments: tuple) -> tuple[str, bytes]:
    try:
        return __version__, cloudpickle.dumps(arguments)
    except Exception as error:  # An object may refuse to be pickled in any way it likes.
        raise DSGEError(f"The work cannot be sent to another process ({error}). With cores=1 it stays here.") from error


class Inline:
    """In the caller's process."""

    def slots(self) -> list[Hashable]:
        return [0]

    def submit(self, slot: Any, *arguments: Any) -> Future:
        future, (advance, state, seconds) = Future[Any](), arguments
        try:
            # A copy, so that Ctrl-C cannot leave a state half advanced.
            future.set_result(worker.run(advance, copy.deepcopy(state), seconds))
        except Exception as error:
            future.set_exception(error)
        return future

    def lost(self, slot: Any, error: BaseException) -> bool:
        return False

    def close(self) -> None:
        pass


class Processes:
    """A pool for each process, because a death breaks its whole pool. loky's do not import the caller's script.

    `preload` is imported at once. Processes that run the user's own code are not `shared` with other calls, since
    they would keep an old version of it.
    """

    def __init__(self, count: int, preload: str, shared: bool) -> None:
        self._idle = _idle.setdefault((os.getpid(), *sys.path), []) if shared else None
        self._pools = [self._idle.pop() if self._idle else _pool() for _ in range(count)]
        self._latest: dict[int, Future] = {}
        for slot in range(count):
            self._call(slot, worker.preload, preload)

    def slots(self) -> list[Hashable]:
        return list(range(len(self._pools)))

    def submit(self, slot: Any, *arguments: Any) -> Future:
        return self._call(slot, worker.run_packed, *packed(arguments))

    def _call(self, slot: int, *call: Any) -> Future:
        try:
            self._latest[slot] = self._pools[slot].submit(*call)
        except BrokenExecutor:
            self._pools[slot] = _pool()
            self._latest[slot] = self._pools[slot].submit(*call)
        return self._latest[slot]

    def lost(self, slot: Any, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def close(self) -> None:
        for slot, pool in enumerate(self._pools):
            if self._idle is not None and self._latest[slot].done():
                self._idle.append(pool)
            else:
                pool.shutdown(kill_workers=True)


def _pool() -> Any:
    from loky import ProcessPoolExecutor

    # Loky would take the memory that compiling needs for a leak, and start a worker that must compile again.
    pinned = dict.fromkeys(_THREAD_COUNTS, "1") | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
    return ProcessPoolExecutor(1, timeout=IDLE_SECONDS, initializer=worker.serve, initargs=(os.getpid(),), env=pinned)
