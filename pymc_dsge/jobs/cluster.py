"""Tasks on a Dask cluster, whose workers need the package and nothing else."""

import time
import uuid
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from pymc_dsge.errors import DSGEError
from pymc_dsge.jobs import worker
from pymc_dsge.jobs.executors import packed

SECONDS_BETWEEN_COUNTS = 1.0


class Cluster:
    """A slot for each worker. Workers may join and leave, and Dask gives a dead one's task to another."""

    def __init__(self, client: Any, say: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise DSGEError("A cluster needs Dask: pip install 'dask[distributed]'.") from None
        self._own, self._say = isinstance(client, str), say
        if not (self._own or isinstance(client, Client)):
            raise DSGEError(f"client must be a dask.distributed.Client or a scheduler's address; got {client!r}.")
        try:
            self._client = Client(client, set_as_default=False) if self._own else client
        except (OSError, ValueError, RuntimeError) as error:
            raise DSGEError(f"Cannot reach a Dask scheduler at {client}: {error}") from None
        self._workers: list[Hashable] = []
        self._counted, self._latest = -SECONDS_BETWEEN_COUNTS, dict[Hashable, Any]()

    def slots(self) -> list[Hashable]:
        """With no worker there is still one, so that a cluster that grows on demand sees a task."""
        if self._client.status != "running":
            raise _gone(f"the client is {self._client.status}")
        if time.monotonic() - self._counted >= SECONDS_BETWEEN_COUNTS:
            try:
                workers: list[Hashable] = [*sorted(self._client.nthreads())] or [None]
            except (OSError, CancelledError) as error:
                raise _gone(str(error)) from None
            if workers == [None] != self._workers:
                self._say("Waiting for a Dask worker")
            self._workers, self._counted = workers, time.monotonic()
        return self._workers

    def submit(self, slot: Any, *arguments: Any) -> Any:
        place = {} if slot is None else {"workers": [slot], "allow_other_workers": True}
        key = f"pymc_dsge-{uuid.uuid4().hex}"
        self._latest[slot] = self._client.submit(worker.run_packed, *packed(arguments), key=key, **place)
        return self._latest[slot]

    def lost(self, slot: Any, error: BaseException) -> bool:
        # Dask has itself retried a task whose worker died. It cancels tasks when it restarts or loses touch.
        self._counted = -SECONDS_BETWEEN_COUNTS
        return isinstance(error, CancelledError)

    def close(self) -> None:
        # The scheduler may be gone, which must not hide the error that says so.
        with suppress(Exception):
            for future in self._latest.values():
                future.release()
            if self._own:
                self._client.close()


def _gone(reason: str) -> DSGEError:
    return DSGEError(f"The connection to the Dask scheduler is lost: {reason}.")
