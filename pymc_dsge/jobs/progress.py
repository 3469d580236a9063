"""Progress, as a bar where one can be drawn and as plain lines in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

SECONDS_BETWEEN_LINES = 10


def announcer(shown: bool) -> Callable[[str], None]:
    """A function that names the stage of the work."""
    return Console(stderr=True, quiet=not shown, markup=False, highlight=False, soft_wrap=True).print


@contextmanager
def progress_bar(label: str, shown: bool) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. Nothing shows until that is above zero."""
    console = Console(stderr=True, quiet=not shown)
    if shown and (console.is_terminal or console.is_jupyter):
        bar = Progress(console=console)
        task = bar.add_task(label, total=1.0)

        def draw(share: float) -> None:
            if share:
                bar.start()
                bar.update(task, completed=share)

        try:
            yield draw
        finally:
            if bar.live.is_started:
                bar.stop()
        return
    last = time.monotonic()

    def line(share: float) -> None:
        nonlocal last
        if share and time.monotonic() - last > SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            console.print(f"{label} [{'#' * round(30 * share):-<30}] {share:.0%}", markup=False, highlight=False)

    yield line
