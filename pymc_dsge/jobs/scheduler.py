"""Hands the tasks of many jobs to an executor, a short stretch at a time, and saves what comes back."""

import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from signal import SIGINT
from typing import Any, Generic

from threadpoolctl import threadpool_limits

from pymc_dsge.core.progress import announcer, progress_bar, quietly
from pymc_dsge.errors import DSGEError
from pymc_dsge.io.runs import WriteError
from pymc_dsge.jobs.cluster import Cluster
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.executors import Executor, Inline, Processes
from pymc_dsge.jobs.tasks import Job, T, Task

# Seconds of work between a task's reports. Sending it off again costs some milliseconds.
STRETCH = 2.0
MOST_DEATHS = 3


def run_jobs(
    jobs: Mapping[str, Job[T]], execution: Execution, label: str, width: int, preload: str, own_code: bool = False
) -> tuple[dict[str, T], dict[str, BaseException]]:
    """The results of the jobs that finish, and the others' errors. If none finishes, the first error is raised.

    `width` is the most tasks that can run at once, and `preload` a module that they need. With `own_code`, they call
    a function of the user's.
    """
    executor: Executor
    if execution.client is not None:
        executor = Cluster(execution.client, announcer(execution.progress))
    else:
        count = execution.processes(width)
        executor = Processes(count, preload, shared=not own_code) if count > 1 else Inline()
    with ExitStack() as stack:
        for job in jobs.values():
            stack.enter_context(closing(job))
        stack.enter_context(closing(executor))
        stack.enter_context(threadpool_limits(1))
        stack.enter_context(quietly())
        scheduler = _Scheduler(jobs, executor, execution.checkpoint_interval)
        scheduler.run(stack.enter_context(progress_bar(label, execution.progress)), stack.enter_context(_interrupts()))
    results, errors = scheduler.results, scheduler.errors
    if errors and not results:
        raise next(errors[name] for name in jobs if name in errors)
    return {name: results[name] for name in jobs if name in results}, {n: errors[n] for n in jobs if n in errors}


@contextmanager
def _interrupts() -> Iterator[threading.Event]:
    """Remembers Ctrl-C, which compiled code may swallow, or turn into an error that would pass for a task's failure."""
    seen = threading.Event()
    if threading.current_thread() is not threading.main_thread() or not callable(usual := signal.getsignal(SIGINT)):
        yield seen
        return

    def remember(*arguments: Any) -> None:
        try:
            usual(*arguments)
        except KeyboardInterrupt:
            seen.set()
            raise

    signal.signal(SIGINT, remember)
    try:
        yield seen
    finally:
        signal.signal(SIGINT, usual)


class _Scheduler(Generic[T]):
    def __init__(self, jobs: Mapping[str, Job[T]], executor: Executor, interval: float) -> None:
        self._jobs, self._executor = jobs, executor
        self._stretch = min(STRETCH, interval / 2)
        # A stretch in hand is not yet saved, so it counts towards the interval.
        self._unsaved = interval - self._stretch
        self._waiting, self._shares = deque(jobs), dict.fromkeys(jobs, 0.0)
        self._active: dict[str, list[Task]] = {}
        self._running: dict[Hashable, tuple[Task, Any]] = {}
        self._served: dict[Hashable, str] = {}
        self._returned: queue.SimpleQueue[Hashable] = queue.SimpleQueue()
        self.results: dict[str, T] = {}
        self.errors: dict[str, BaseException] = {}

    def run(self, show: Callable[[float], None], interrupted: threading.Event) -> None:
        try:
            while self._waiting or self._active:
                for slot in self._executor.slots():
                    if slot not in self._running and (task := self._next(slot)):
                        self._submit(slot, task)
                with suppress(queue.Empty):
                    self._receive(self._returned.get(timeout=0.5 if self._running else 0))
                if interrupted.is_set():
                    raise KeyboardInterrupt
                show(sum(self._shares.values()) / len(self._shares))
        except BaseException:
            for task in (task for tasks in self._active.values() for task in tasks):
                with suppress(WriteError):
                    task.save()
            raise

    def _next(self, slot: Hashable) -> Task | None:
        """A slot keeps to its job, whose model it has compiled, and helps with others only when none is left."""
        busy = [task for task, _ in self._running.values()]
        while True:
            for name in [self._served.get(slot, "")] if self._waiting else [self._served.get(slot, ""), *self._active]:
                for task in self._active.get(name, ()):
                    if not task.settled and task not in busy:
                        self._served[slot] = name
                        return task
            if not self._waiting:
                return None
            self._served[slot] = self._waiting.popleft()
            self._go_on(self._served[slot])

    def _submit(self, slot: Hashable, task: Task) -> None:
        future = self._executor.submit(slot, task.advance, task.carried, self._stretch)
        self._running[slot] = task, future
        future.add_done_callback(partial(lambda slot, _: self._returned.put(slot), slot))

    def _receive(self, slot: Hashable) -> None:
        task, future = self._running.pop(slot)
        try:
            task.absorb(*future.result())
        except (Exception, CancelledError) as error:
            if not self._executor.lost(slot, error):
                task.error = error
            else:
                task.deaths += 1
                if task.deaths == MOST_DEATHS:
                    hint = " Memory may be short: try fewer cores." * isinstance(error, BrokenExecutor)
                    task.error = DSGEError(f"Its worker was lost {MOST_DEATHS} times in a row.{hint}")
        task.save(older_than=self._unsaved)
        self._go_on(self._served[slot])

    def _go_on(self, name: str) -> None:
        """Take the job to its next unfinished tasks, or to its end."""
        try:
            while all(task.settled for task in self._active.get(name, ())):
                self._active[name] = next(self._jobs[name])
        except StopIteration as end:
            self.results[name] = end.value
        except WriteError:
            # With the disk full, the other jobs' work would be lost too.
            raise
        except Exception as error:
            self.errors[name] = error
        else:
            if shares := [task.share for task in self._active[name] if task.counts]:
                self._shares[name] = sum(shares) / len(shares)
            return
        self._active.pop(name, None)
        self._shares[name] = 1.0
