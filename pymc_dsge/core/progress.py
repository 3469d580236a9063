"""Progress, as a bar where one can be drawn and as plain lines in a log."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

SECONDS_BETWEEN_LINES = 10
SECONDS_BEFORE_A_BAR = 3
_IS_QUIET = ContextVar("is_quiet", default=False)


@contextmanager
def quietly(is_quiet: bool = True) -> Iterator[None]:
    """Within it, `slow_work` shows nothing: the caller shows its own progress, or was asked for none."""
    outer = _IS_QUIET.set(is_quiet or _IS_QUIET.get())
    try:
        yield
    finally:
        _IS_QUIET.reset(outer)


@contextmanager
def slow_work(label: str) -> Iterator[Callable[[float], None]]:
    """As `progress_bar`, for work that is usually over in a moment and then shows nothing."""
    is_wanted = not _IS_QUIET.get() and os.environ.get("PYMC_DSGE_PROGRESS") != "0"
    began, draw = time.monotonic(), None
    with ExitStack() as stack:

        def show(share: float) -> None:
            nonlocal draw
            if draw is None and is_wanted and share < 1 and time.monotonic() - began > SECONDS_BEFORE_A_BAR:
                draw = stack.enter_context(progress_bar(label, True))
            if draw:
                draw(share)

        yield show


def announcer(shown: bool) -> Callable[[str], None]:
    """A function that names the stage of the work."""
    return Console(stderr=True, quiet=not shown, markup=False, highlight=False, soft_wrap=True).print


@contextmanager
def progress_bar(label: str, shown: bool) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. Nothing shows until that is above zero."""
    console = Console(stderr=True, quiet=not shown)
    if shown and (console.is_terminal or console.is_jupyter):
        columns = TextColumn(label, markup=False), BarColumn(), TaskProgressColumn(), TextColumn("{task.description}")
        bar, clock = Progress(*columns, console=console), Clock()
        task = bar.add_task("", total=1.0)

        def draw(share: float) -> None:
            if share:
                bar.start()
                bar.update(task, completed=share, description=clock.left(share, time.monotonic()).lstrip(", "))

        try:
            yield draw
        finally:
            if bar.live.is_started:
                bar.stop()
        return
    last, clock = time.monotonic(), Clock()

    def line(share: float) -> None:
        nonlocal last
        left = clock.left(share, time.monotonic())
        if share and time.monotonic() - last > SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            console.print(f"{label} [{'#' * round(30 * share):-<30}] {share:.0%}{left}", markup=False, highlight=False)

    yield line


class Clock:
    """The time left at the pace since the share last fell, as it does when a run finds that it must go on."""

    def __init__(self) -> None:
        self._first, self._last = (0.0, 0.0), (0.0, 0.0)

    def left(self, share: float, now: float) -> str:
        if share < self._last[0] or not self._first[0]:
            self._first = self._last = share, now
        elif share > self._last[0]:
            self._last = share, now
        gained, spent = (last - first for first, last in zip(self._first, self._last, strict=True))
        if not (gained > 0 and share < 1):
            return ""
        seconds = (1 - share) * spent / gained
        return f", about {seconds:.0f} s left" if seconds < 90 else f", about {seconds / 60:.0f} min left"
