"""Where PyMC starts a shock's size. A vague prior's centre can be a thousandth of what the data need, and from a log
density of -1e9 chains stick.

The start is the variable's support point. An initval would do too, but PyMC's SMC would put every particle there.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_USUAL = ContextVar("usual", default=False)


@contextmanager
def usual_start() -> Iterator[None]:
    """For whatever must depend on the priors alone."""
    token = _USUAL.set(True)
    try:
        yield
    finally:
        _USUAL.reset(token)


def start_of(op: Any, usual: Any) -> Any:
    start = getattr(op, "start", None)
    return usual if start is None or _USUAL.get() else start
