"""Tasks, and jobs: generators that yield a list of tasks, and go on when each has finished or failed."""

import time
from collections.abc import Callable, Generator, Mapping
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.jobs.store import State, Store

T = TypeVar("T")
Job: TypeAlias = Generator[list["Task"], None, T]
# Rows under such names are added to those from before, which need not travel back to a worker.
GROWING = ("draws.", "stats.")


class Task:
    """`advance(state, seconds)` works for about that long, and returns the next state. How the work is cut up must
    not change its result. `share(state)` is 1 when it is done. A task that `counts` moves the progress bar.
    """

    def __init__(
        self,
        store: Store,
        key: str,
        advance: Callable[[State, float], State],
        share: Callable[[State], float] = bool,
        counts: bool = False,
    ) -> None:
        self.store, self.key, self.advance, self.counts, self._share = store, key, advance, counts, share
        self.state, self.error, self.deaths = store.load(key), None, 0
        self.saved, self._saved_at = True, time.monotonic()
        store.notes.extend(self.notes)

    error: BaseException | None

    @classmethod
    def once(
        cls, store: Store, key: str, function: Callable[..., State], *arguments: Any, counts: bool = False
    ) -> "Task":
        """A call that cannot be cut up."""
        return cls(store, key, partial(_call, function, arguments), counts=counts)

    def aim(self, advance: Callable[[State, float], State], share: Callable[[State], float]) -> None:
        """Go on from the present state towards another end."""
        self.advance, self._share = advance, share

    @property
    def share(self) -> float:
        return float(self._share(self.state)) if self.state else 0.0

    @property
    def settled(self) -> bool:
        return self.error is not None or self.share >= 1

    @property
    def notes(self) -> list[str]:
        return [str(note) for note in self.state.get("notes", ())]

    @property
    def carried(self) -> State:
        return {name: value for name, value in self.state.items() if not name.startswith((*GROWING, "notes"))}

    def absorb(self, state: State, notes: list[str]) -> None:
        for name, rows in self.state.items():
            if name.startswith(GROWING):
                state[name] = np.concatenate([rows, state[name]]) if name in state else rows
        if known := list(dict.fromkeys([*self.notes, *notes])):
            state["notes"] = known
        self.saved, self.state, self.deaths = False, state, 0
        self.store.notes.extend(notes)

    def save(self, older_than: float = 0.0) -> None:
        if not self.saved and (self.settled or time.monotonic() - self._saved_at >= older_than):
            self.store.save(self.key, self.state)
            self.saved, self._saved_at = True, time.monotonic()


def _call(function: Callable[..., State], arguments: tuple, state: State, seconds: float) -> State:
    return function(*arguments)


def finished(tasks: list[Task]) -> Job[list[State]]:
    """The tasks' states. If one fails, the job does, once the others are done and saved."""
    yield tasks
    for task in tasks:
        if task.error is not None:
            raise task.error
    return [task.state for task in tasks]


def remembered(store: Store, key: str, job: Callable[[Store], Job[State]]) -> Job[State]:
    """A job's result, which takes the place of its tasks' checkpoints."""
    if not (state := store.load(key)):
        part = store.part(key)
        state = yield from job(part)
        state = {**state, "notes": np.array(list(dict.fromkeys(part.notes)), dtype=str)}
        store.save(key, state)
        part.clear()
    store.notes.extend(map(str, state.get("notes", ())))
    return state


def reason(error: BaseException) -> str:
    return str(error) if isinstance(error, DSGEError) else f"{type(error).__name__}: {error}"


def warn_by_job(notes: Mapping[str, list[str]]) -> None:
    """Each warning once, after the names of the jobs that gave it."""
    for note in dict.fromkeys(note for own in notes.values() for note in own):
        names = listing(name for name, own in notes.items() if note in own)
        warn(f"{names}: {note}" if names else note)
